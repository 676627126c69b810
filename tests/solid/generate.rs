//! The shapes of refined and improved cells, and what stops refinement.

use std::ops::ControlFlow;

use circum::{Bound, Cause, Domain, ErrorKind, Kind, Measure, Mesh, generate};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::checks::*;
use crate::shapes::*;

fn mesh_of(solid: &Solid, text: &str) -> Mesh {
    generate(&solid.domain(), &options(text)).unwrap()
}

fn causes(mesh: &Mesh) -> Vec<Cause> {
    let mut causes: Vec<_> = mesh.report().unwrap().unmet().iter().map(|unmet| unmet.cause).collect();
    causes.sort_by_key(|cause| cause.name());
    causes.dedup();
    causes
}

#[test]
fn blunt_shapes_get_good_cells_by_either_method() {
    let turn = rotation(&mut ChaCha8Rng::seed_from_u64(1));
    for (solid, volume) in [(cube(), 1.0), (hollow(0.25).map(&turn), 0.875)] {
        let [frontal, ruppert] =
            ["frontal", "ruppert"].map(|method| mesh_of(&solid, &format!("size=0.07 method={method}")));
        for mesh in [&frontal, &ruppert] {
            assert_fills(mesh, &solid, volume, 1e-12);
            assert_sized(mesh, |_| 0.07);
            assert_angles(mesh, 24.0, 143.0);
        }
        assert!(mean_shape(&ruppert) > 0.83 && mean_shape(&frontal) > mean_shape(&ruppert) + 0.02);
    }
}

#[test]
fn refinement_alone_is_delaunay_and_meets_the_radius_edge_bound() {
    let inclusion = cube().and(&cuboid([0.3; 3], [1e-4; 3]));
    for (solid, volume) in
        [(inclusion, 1.0), (hollow(0.1), 0.488), (cuboid([0.0; 3], [1.0, 0.5, 0.03]), 0.015)]
    {
        for (bound, method) in [(2.0, "frontal"), (2.0, "ruppert"), (1.4, "frontal")] {
            let mesh = mesh_of(&solid, &format!("improve=0 radius_edge={bound} method={method}"));
            assert_fills(&mesh, &solid, volume, 1e-12);
            assert_eq!((conflicts(&mesh, &[], 1e-9), causes(&mesh)), (0, vec![]));
            assert!(marked(&mesh).all(|cell| radius_edge_ratio(cell.0) <= bound + 1e-9));
        }
    }
}

#[test]
fn refinement_alone_is_delaunay_at_re_entrant_edges() {
    for wall in (0..8).map(|step| 0.09 + 0.013 * f64::from(step)) {
        for method in ["frontal", "ruppert"] {
            let mesh = mesh_of(&hollow(wall), &format!("improve=0 method={method}"));
            assert_eq!((conflicts(&mesh, &[], 1e-9), causes(&mesh)), (0, vec![]), "{wall} {method}");
        }
    }
}

#[test]
fn refinement_alone_leaves_hardly_a_sliver() {
    let mesh = mesh_of(&cube(), "size=0.08 method=ruppert improve=0");
    let slivers = marked(&mesh).filter(|cell| volume_length_ratio(cell.0) < 0.1).count();
    assert!(slivers * 2000 < mesh.count(Kind::Tetrahedra), "{slivers} slivers");
}

#[test]
fn cutout_and_clipped_cubes_are_good_without_a_size() {
    for domain in
        [0.05, 0.1, 0.15, 0.2, 0.3].map(|wall| hollow(wall).domain()).iter().chain([&clipped_cube(1e-3)])
    {
        assert_angles(&generate(domain, &options("")).unwrap(), 22.0, 145.0);
        assert_angles(&generate(domain, &options("improve=2")).unwrap(), 28.0, 140.0);
    }
}

#[test]
fn the_measure_that_is_chosen_is_the_one_that_rises() {
    for (name, measure) in [
        ("volume_length", Measure::Shape),
        ("radius_ratio", Measure::RadiusRatio),
        ("solid_angle", Measure::MinSolidAngle),
    ] {
        let [plain, other, chosen] =
            ["improve=0", "improve=2", &format!("improve=2 quality={name}")].map(|text| {
                let mesh = generate(&clipped_cube(1e-3), &options(text)).unwrap();
                assert_valid(&mesh);
                mesh.measure(measure).unwrap().into_iter().fold(f64::INFINITY, f64::min)
            });
        assert!(chosen > other && chosen > 1.5 * plain, "{name}: {plain}, {other}, {chosen}");
    }
}

#[test]
fn points_do_not_pile_up_at_sharp_angles() {
    let needle = prism(5, 0.0).map(|[x, y, z]| [x, y, z].map(|v| v * 0.004 * (1.001 - z)).map(|v| v + z));
    for solid in [wedge(0.2), wedge(0.01), wedge(1e-3), wedge(1e-7), needle] {
        let mesh = mesh_of(&solid, "");
        assert_fills(&mesh, &solid, solid.volume(), 1e-8);
        assert!(mesh.is_complete() && mesh.count(Kind::Points) < 6000, "{}", mesh.report().unwrap());
    }
    let mesh = mesh_of(&wedge(0.01), "size=0.1");
    assert_eq!(causes(&mesh), [Cause::SharpCorner]);
    assert!(edge_ratios(&mesh, |_| 0.1)[1] <= 1.7);
}

#[test]
fn a_thin_plate_is_resolved_and_a_hairline_is_reported() {
    assert_angles(&mesh_of(&cuboid([0.0; 3], [1.0, 1.0, 0.02]), ""), 22.0, 145.0);
    let foil = cuboid([0.0; 3], [1.0, 1.0, 1e-6]);
    let mesh = mesh_of(&foil, "");
    assert_fills(&mesh, &foil, 1e-6, 1e-9);
    assert!(mesh.is_complete() && mesh.count(Kind::Points) < 1000);
    assert_eq!(causes(&mesh), [Cause::NarrowGap]);
}

#[test]
fn gaps_that_would_take_too_many_points_are_left_and_wider_ones_still_resolved() {
    let sheet = |z: f64, thickness: f64| cuboid([0.0, 0.0, z], [1.0, 1.0, thickness]);
    let solid = [-2.0, -1.0, 0.0].into_iter().fold(sheet(2.0, 0.03), |solid, z| solid.and(&sheet(z, 0.0015)));
    let mesh = mesh_of(&solid, "");
    assert!(mesh.count(Kind::Points) < 5000 && causes(&mesh) == [Cause::NarrowGap]);
    let thick = marked::<4>(&mesh).filter(|cell| cell.0[0][2] > 1.5);
    assert!(thick.flat_map(|cell| dihedrals(cell.0)).all(|angle| (22.0..145.0).contains(&angle)));
}

#[test]
fn contacts_cracks_and_inner_segments_are_refined() {
    let crack = Solid::new(&[[0.2, 0.3, 0.4], [0.8, 0.25, 0.5], [0.45, 0.8, 0.7]], &[[0, 1, 2]]);
    for (solid, volume) in [
        (cube().and(&cuboid([1.0, 1.0, 0.0], [1.0; 3])), 2.0),
        (cube().and(&cuboid([1.0; 3], [1.0; 3])), 2.0),
        (cube().and(&crack), 1.0),
    ] {
        let mut domain = solid.domain();
        let first = solid.points.len() as u32;
        domain.add_points(&[0.1, 0.1, 0.15, 0.9, 0.15, 0.1, 0.2, 0.5, 1.0, 0.8, 0.6, 1.0], None).unwrap();
        domain.add_segments(&[first, first + 1, first + 3, first + 2], Some(&[7, 8])).unwrap();
        let mesh = generate(&domain, &options("size=0.12")).unwrap();
        assert_fills(&mesh, &solid, volume, 1e-12);
        assert_sized(&mesh, |_| 0.12);
        assert_angles(&mesh, 22.0, 145.0);
        // The pieces follow each other from the first end of each segment to the last.
        let pieces = elements::<2>(&mesh);
        let turn = pieces.iter().position(|piece| piece[0] == first + 3).unwrap();
        assert_eq!(
            [pieces[0][0], pieces[turn - 1][1], pieces[pieces.len() - 1][1]],
            [first, first + 1, first + 2]
        );
        assert!(
            [&pieces[..turn], &pieces[turn..]]
                .iter()
                .all(|run| run.len() > 3 && run.windows(2).all(|pair| pair[0][1] == pair[1][0]))
        );
        assert_near(
            marked::<2>(&mesh).filter(|piece| piece.1 == 8).map(|piece| longest(piece.0)).sum(),
            0.37f64.sqrt(),
            1e-13,
        );
    }
}

#[test]
fn cracks_and_fins_keep_their_area() {
    for seed in 0..12 {
        let random = &mut ChaCha8Rng::seed_from_u64(seed);
        let corners = [0; 3].map(|_| [0; 3].map(|_| random.random_range(0.15..0.85)));
        let mut solid = cube().and(&Solid::new(&corners, &[[0, 1, 2]]));
        if seed % 2 == 1 {
            solid.triangles[12].0 = [0, 1, 8];
        }
        let mut mesh = mesh_of(&solid, ["", "size=0.3 improve=0", "size=0.17"][seed as usize % 3]);
        assert_fills(&mesh, &solid, 1.0, 1e-12);
        mesh.refine(&options("size=0.14")).unwrap();
        assert_fills(&mesh, &solid, 1.0, 1e-12);
    }
}

#[test]
fn rounding_leaves_no_flat_cells_between_the_hull_and_facets_on_it() {
    for (seed, digits) in (0..4).flat_map(|seed| [(seed, 1e17), (seed, 1e5)]) {
        let solid = cube().numbered().map(rotation(&mut ChaCha8Rng::seed_from_u64(seed)));
        let solid = solid.map(|point| point.map(|x| (x * digits).round() / digits));
        let mesh = mesh_of(&solid, "fill=hull size=0.25");
        assert_valid(&mesh);
        assert_near(total_volume(&mesh), 1.0, 1e-4);
        assert_angles(&mesh, 22.0, 145.0);
    }
}

#[test]
fn a_point_set_is_meshed_to_its_hull() {
    let mut domain = Solid::new(&cube().points, &[]).domain();
    domain.add_points(&[0.4, 0.5, 0.6, 0.41, 0.5, 0.6], None).unwrap();
    let mesh = generate(&domain, &options("size=0.2")).unwrap();
    assert_valid(&mesh);
    assert_near(total_volume(&mesh), 1.0, 1e-13);
    assert_angles(&mesh, 22.0, 145.0);
    assert_eq!(figure(&mesh, "unused_points"), 0.0);
}

#[test]
fn a_preserved_boundary_is_filled_and_what_it_prevents_is_reported() {
    let solid = skin(&mesh_of(&cube(), "size=0.1"));
    let on_skin = |point: &Point| point.iter().any(|x| *x == 0.0 || *x == 1.0);
    let solid = Solid {
        points: solid.points.iter().map(|point| if on_skin(point) { *point } else { [0.0; 3] }).collect(),
        ..solid
    };
    let mesh = mesh_of(&solid, "size=0.1 preserve_boundary=1");
    assert_fills(&mesh, &solid, 1.0, 1e-12);
    assert_preserved(&mesh, &solid);
    assert_sized(&mesh, |_| 0.1);
    assert_angles(&mesh, 22.0, 145.0);

    let mesh = mesh_of(&solid, "size=0.04 preserve_boundary=1");
    assert_preserved(&mesh, &solid);
    assert!(mesh.is_complete() && causes(&mesh) == [Cause::PreservedBoundary]);
    let unmet = mesh.report().unwrap().unmet();
    for (cell, (corners, _)) in marked::<4>(&mesh).enumerate() {
        let is_listed = unmet.iter().any(|unmet| unmet.cell as usize == cell && unmet.bound == Bound::Size);
        assert_eq!(is_listed, longest(corners) > 1.7 * 0.04);
        assert!(!is_listed || mean(corners).iter().any(|x| (x - 0.5).abs() > 0.38));
    }
    for solid in [tube(16), prism(9, 0.4), cube()] {
        assert_preserved(&mesh_of(&solid, "size=0.2 preserve_boundary=1"), &solid);
    }
}

#[test]
fn attributes_and_markers_reach_the_new_points() {
    let (linear, solid) = (|[x, y, z]: Point| 1.0 + x - 2.0 * y + 3.0 * z, prism(7, 0.5));
    let mut domain = solid.domain();
    domain.add_points(&[5.0; 3], None).unwrap();
    domain
        .set_attributes(1, &domain.points().as_chunks().0.iter().copied().map(linear).collect::<Vec<_>>())
        .unwrap();
    for text in ["size=0.3", "size=0.3 drop_unused=1", "size=0.3 preserve_boundary=1"] {
        let mesh = generate(&domain, &options(text)).unwrap();
        assert!(
            points(&mesh)
                .iter()
                .zip(mesh.attributes())
                .all(|(&point, value)| (value - linear(point)).abs() < 1e-10)
        );
        assert!(
            elements::<3>(&mesh)
                .as_flattened()
                .iter()
                .all(|&node| node < 14 || mesh.markers(Kind::Points)[node as usize] == 1)
        );
        assert_eq!(points(&mesh).contains(&[5.0; 3]), !text.contains("drop"));
    }
}

#[test]
fn the_budget_of_points_leaves_a_valid_mesh() {
    let mesh = mesh_of(&cube(), "size=0.1 max_points=900");
    assert_fills(&mesh, &cube(), 1.0, 1e-12);
    assert!(!mesh.is_complete() && mesh.count(Kind::Points) <= 900 && causes(&mesh) == [Cause::MaxPoints]);
    assert_eq!(
        generate(&cube().domain(), &options("max_volume=1e-15")).unwrap_err().kind(),
        ErrorKind::Limit
    );
}

#[test]
fn options_of_the_other_dimension_are_refused() {
    let mut square = Domain::new(2).unwrap();
    square.add_points(&[0.0, 0.0, 1.0, 0.0, 0.0, 1.0], None).unwrap();
    for (domain, texts) in [
        (cube().domain(), ["min_angle=20", "method=chew", "method=uniform"]),
        (square, ["max_volume=1", "radius_edge=2", "quality=solid_angle"]),
    ] {
        for text in texts {
            let error = generate(&domain, &options(text)).unwrap_err();
            assert!(
                error.kind() == ErrorKind::Option
                    && error.to_string().contains(text.split('=').next().unwrap()),
                "{error}"
            );
        }
    }
}

#[test]
fn the_mesh_is_the_same_on_every_run_and_every_stage_can_be_cancelled() {
    let work = || mesh_of(&prism(9, 0.4), "size=0.25 improve=2");
    let (first, second) =
        (work(), std::thread::Builder::new().stack_size(128 << 10).spawn(work).unwrap().join().unwrap());
    assert!(first.points() == second.points() && elements::<4>(&first) == elements::<4>(&second));
    for stop in ["flips", "refinement", "slivers", "improvement", "worst cells", "audit", "output"] {
        let mut options = options("size=0.25");
        options.set_progress(
            move |stage, _| if stage == stop { ControlFlow::Break(()) } else { ControlFlow::Continue(()) },
        );
        assert_eq!(
            generate(&prism(9, 0.4).domain(), &options).unwrap_err().kind(),
            ErrorKind::Cancelled,
            "{stop}"
        );
    }
}
