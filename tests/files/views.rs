//! Pictures in three dimensions, read back as polygons and lines.

use circum::{Colouring, Cut, Domain, ErrorKind, Kind, Mesh, View};

use crate::pictures::Picture;
use crate::shapes::*;
use crate::support::*;

pub(crate) const FROM_ABOVE: View = View::new().with_eye([0.0, 0.0, 1.0]).with_cut(Cut::None);

pub(crate) fn of_mesh(mesh: &Mesh, colouring: Colouring, view: View) -> Picture {
    let folder = Folder::new();
    mesh.draw_view(folder.path("a.svg"), colouring, &view).unwrap();
    Picture::parse(&folder.text("a.svg"))
}

fn of_domain(domain: &Domain, view: View) -> Picture {
    let folder = Folder::new();
    domain.draw_view(folder.path("a.svg"), &view).unwrap();
    Picture::parse(&folder.text("a.svg"))
}

/// Quadrilaterals with markers from 1.
fn sheets(sheets: &[[Point; 4]]) -> Domain {
    let mut domain = Domain::new(3).unwrap();
    for (corners, at) in sheets.iter().zip(0..) {
        domain.add_points(corners.as_flattened(), None).unwrap();
        domain.add_polygons(&[4], &[0, 1, 2, 3].map(|node| 4 * at + node), Some(&[at + 1])).unwrap();
    }
    domain
}

#[test]
fn a_cube_shows_three_shaded_sides_at_any_offset_and_scale() {
    let places: [fn(f64) -> f64; 4] = [|x| x, |x| 5e6 + x / 1024.0, |x| x * 1e-30, |x| x * 1e30];
    for place in places {
        let view = View::new().with_eye([1e-200; 3]).with_cut(Cut::None);
        let picture = of_mesh(&lattice([3; 3], place, |_| Some(1)), Colouring::Region, view);
        // A regular hexagon of height 1.
        picture.assert_areas(&[3f64.sqrt() / 8.0; 3]);
    }
}

#[test]
fn sheets_that_overlap_in_a_cycle_each_hide_the_next() {
    // Four strips round a square, each of which rises along its length.
    let turned = |turns: u32| {
        let strip = [[-2.0, -2.0, 0.0], [2.0, -2.0, 1.0], [2.0, -1.0, 1.0], [-2.0, -1.0, 0.0]];
        strip.map(|point| (0..turns).fold(point, |[x, y, z], _| [-y, x, z]))
    };
    of_domain(&sheets(&[0, 1, 2, 3].map(turned)), FROM_ABOVE).assert_areas(&[3.0 / 16.0; 4]);
}

#[test]
fn sheets_that_intersect_are_split_where_they_do_and_hide_lines() {
    let sheet = |left, right| [[0.0, 0.0, left], [4.0, 0.0, right], [4.0, 4.0, right], [0.0, 4.0, left]];
    let mut domain = sheets(&[sheet(0.0, 0.0), sheet(-1.0, 3.0)]);
    of_domain(&domain, FROM_ABOVE).assert_areas(&[0.25, 0.75]);
    domain.add_points(&[0.5, 1.0, 1.0, 3.5, 1.0, 1.0, 1.0, 2.0, -2.0, 3.0, 2.0, -2.0], None).unwrap();
    domain.add_segments(&[8, 9, 10, 11], None).unwrap();
    let picture = of_domain(&domain, FROM_ABOVE);
    assert_eq!((picture.segments, (picture.segment_length * 400.0).round()), (1, 150.0));
}

#[test]
fn a_cut_bares_whole_cells_on_the_far_side() {
    let mesh = lattice([4; 3], |x| x, |at| Some(i32::from(at[0] == 1 && at[1] == 1 && at[2] < 2)));
    of_mesh(&mesh, Colouring::Region, FROM_ABOVE).assert_areas(&[1.0]);
    for (normal, offset) in [([0.0, 0.0, 1.0], 2.1), ([0.0, 0.0, -10.0], -19.0)] {
        let view = FROM_ABOVE.with_cut(Cut::Plane { normal, offset });
        of_mesh(&mesh, Colouring::Region, view).assert_areas(&[1.0 / 16.0, 15.0 / 16.0]);
    }
    of_mesh(&mesh, Colouring::Region, FROM_ABOVE.with_cut(Cut::Automatic))
        .assert_areas(&[1.0 / 16.0, 15.0 / 16.0]);
}

#[test]
fn a_cut_goes_through_the_facets_of_a_domain() {
    let domain = cubes(&[([0.0; 3], 4.0), ([1.0; 3], 2.0)]);
    of_domain(&domain, FROM_ABOVE.with_cut(Cut::Automatic)).assert_areas(&[1.0]);
    let picture =
        of_domain(&domain, FROM_ABOVE.with_cut(Cut::Plane { normal: [0.0, 0.0, 1.0], offset: 2.0 }));
    picture.assert_areas(&[0.25, 0.75]);
    assert_eq!(
        (picture.labels, (picture.segment_length * 100.0).round()),
        (vec!["marker 1".into(), "marker 2".into()], 600.0)
    );
}

#[test]
fn a_cut_leaves_the_far_points_of_a_point_set_and_the_far_sides_of_a_flat_facet() {
    let (folder, mut domain) = (Folder::new(), Domain::new(3).unwrap());
    let view = View::new().with_cut(Cut::Plane { normal: [0.0, 0.0, 1.0], offset: 0.5 });
    let figures = |domain: &Domain| {
        domain.draw_view(folder.path("a.svg"), &view).unwrap();
        folder
            .text("a.svg")
            .split(" d=\"")
            .skip(1)
            .map(|path| path.split('"').next().unwrap().matches('m').count())
            .sum::<usize>()
    };
    domain.add_points([4, 5, 0, 1, 2].map(corner).as_flattened(), None).unwrap();
    assert_eq!(figures(&domain), 3);
    domain.add_polygons(&[4], &[0, 4, 0, 4], None).unwrap();
    assert_eq!(figures(&domain), 1);
}

#[test]
fn fields_and_quality_colour_the_faces() {
    let mesh = lattice([2; 3], |x| x, |_| Some(0));
    let field = Vec::from_iter(mesh.points().chunks(3).map(|point| point[0] / 5.0 - 0.1));
    of_mesh(&mesh, Colouring::PointField(&field), FROM_ABOVE).assert_areas(&[0.05; 20]);
    let field = Vec::from_iter((0..mesh.count(Kind::Tetrahedra)).map(|cell| f64::from(cell < 42)));
    of_mesh(&mesh, Colouring::CellField(&field), FROM_ABOVE).assert_areas(&[0.25, 0.75]);
    assert!(of_mesh(&mesh, Colouring::Quality, View::new()).labels.last().unwrap().contains("volume-length"));
}

#[test]
fn faulty_and_tiny_meshes_are_drawn() {
    of_mesh(&block_at(|x| -x), Colouring::Region, FROM_ABOVE).assert_areas(&[0.25, 0.25]);
    let mut crowded = block();
    crowded.add_elements(Kind::Tetrahedra, &block().elements(Kind::Tetrahedra)[..4], Some(&[7])).unwrap();
    of_mesh(&crowded, Colouring::Region, FROM_ABOVE).assert_areas(&[0.25, 0.25]);
    let mut single = Mesh::new(3).unwrap();
    single.add_points([0, 1, 2, 4].map(corner).as_flattened(), None).unwrap();
    single.add_elements(Kind::Tetrahedra, &[0, 1, 2, 3], None).unwrap();
    of_mesh(&single, Colouring::Region, View::new().with_eye([0.0, 0.0, -1.0])).assert_areas(&[0.5]);
    of_mesh(&Mesh::new(3).unwrap(), Colouring::Quality, View::new()).assert_areas(&[]);
}

#[test]
fn views_that_show_nothing_are_refused() {
    let folder = Folder::new();
    let plane = |normal, offset| View::new().with_cut(Cut::Plane { normal, offset });
    let cases = [
        (View::new().with_eye([0.0; 3]), "not zero"),
        (View::new().with_eye([f64::NAN, 1.0, 1.0]), "finite"),
        (plane([0.0; 3], 1.0), "not zero"),
        (plane([1.0; 3], f64::INFINITY), "finite"),
        (plane([0.0, 0.0, 1.0], -1.0), "nothing lies behind"),
    ];
    for (view, cause) in cases {
        assert_refused(
            block().draw_view(folder.path("a.svg"), Colouring::Region, &view),
            ErrorKind::Argument,
            &[cause],
        );
        assert_refused(duct().draw_view(folder.path("a.svg"), &view), ErrorKind::Argument, &[cause]);
    }
    assert_refused(
        ring().draw_view(folder.path("a.svg"), Colouring::Region, &FROM_ABOVE),
        ErrorKind::Argument,
        &["3 dimensions"],
    );
    assert!(folder.names().is_empty());
}
