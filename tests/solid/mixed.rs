//! Meshes with quadrilaterals, hexahedra, prisms and pyramids, from arrays.

use std::collections::BTreeSet;
use std::fmt::Debug;

use circum::{ErrorKind, Kind, Measure, Mesh, NONE, Numbering, Options, Result, Size, Transfer};

use crate::mixed_samples::{flag, house, house_at};

const N: u32 = NONE;

fn figure(mesh: &Mesh, name: &str) -> f64 {
    mesh.report().unwrap().number(name).unwrap()
}

#[track_caller]
fn assert_near(found: &[f64], expected: &[f64]) {
    let is_near = |(a, b): (&f64, &f64)| (a - b).abs() <= 1e-8 * b.abs();
    assert!(
        found.len() == expected.len() && found.iter().zip(expected).all(is_near),
        "{found:?}, not {expected:?}"
    );
}

#[track_caller]
fn assert_refused<T: Debug>(result: Result<T>, kind: ErrorKind, words: &str) {
    let error = result.unwrap_err();
    assert!(error.kind() == kind && error.to_string().contains(words), "{error}");
}

/// The points of a mesh, and some more, with other elements.
fn rebuilt(mesh: &Mesh, points: &[f64], elements: &[(Kind, &[u32])]) -> Mesh {
    let mut other = Mesh::new(mesh.dimension()).unwrap();
    other.add_points(&[mesh.points(), points].concat(), None).unwrap();
    elements.iter().for_each(|&(kind, nodes)| other.add_elements(kind, nodes, None).unwrap());
    other
}

#[test]
fn solid_cells_are_numbered_by_kind_and_know_their_neighbours() {
    let mesh = house();
    assert_eq!((mesh.cell_kind(), mesh.cell_count(), mesh.sides_per_cell()), (Kind::Tetrahedra, 5, 6));
    let behind =
        [[N, 1, N, 2, N, N], [N, N, 0, 2, N, N], [N, 0, 4, N, N, 3], [N, N, N, 2, N, N], [2, N, N, N, N, N]];
    assert_eq!(mesh.neighbours().unwrap(), behind.as_flattened());
    let contacts = mesh.nonconforming_contacts().unwrap();
    assert_eq!(
        Vec::from_iter(contacts.iter().map(|contact| (contact.cells, contact.sides))),
        [([2, 0, 1], [1, 3, 3])]
    );
    assert_eq!(
        mesh.constraint_cells().unwrap(),
        (vec![4, N, 2, 0, 2, 3, 2, N], vec![1, N, 1, 3, 5, 3, 0, N])
    );
    let (edges, markers) = (mesh.edges().unwrap(), mesh.edge_markers().unwrap());
    let marked = Vec::from_iter(edges.chunks(2).zip(markers).filter(|edge| edge.1 != 0));
    assert_eq!((mesh.edge_count().unwrap(), marked), (26, vec![(&[8, 9][..], 9)]));
    assert_eq!(mesh.marker_name(Kind::Prisms, 7), Some("brick"));
    assert_eq!(
        Vec::from_iter(mesh.marker_names()),
        [(Kind::Triangles, 4, "floor"), (Kind::Tetrahedra, 7, "brick")]
    );
    assert_eq!((mesh.nodes_per_element(Kind::Prisms), mesh.element_nodes(Kind::Prisms).len()), (6, 6));
    assert_eq!(mesh.reference_nodes(Kind::Quadrilaterals), [1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1]);
    assert_eq!((mesh.global_count(Kind::Pyramids), mesh.owned_count(Kind::Hexahedra)), (1, 1));
}

#[test]
fn polygons_know_their_neighbours_in_the_plane_and_in_space() {
    for mesh in [flag(2), flag(3)] {
        mesh.validate().unwrap();
        assert_eq!(
            (mesh.cell_kind(), mesh.cell_count(), mesh.face_count().unwrap()),
            (Kind::Triangles, 3, 0)
        );
        assert_eq!(mesh.neighbours().unwrap(), [N, N, 1, N, N, 2, 0, N, N, N, N, 1]);
        assert_eq!(mesh.constraint_cells().unwrap(), (vec![1, 2], vec![1, 3]));
        let (edges, markers) = (mesh.edges().unwrap(), mesh.edge_markers().unwrap());
        let found = BTreeSet::from_iter(
            edges
                .chunks(2)
                .zip(markers)
                .map(|(ends, marker)| (ends[0].min(ends[1]), ends[0].max(ends[1]), marker)),
        );
        let free = [(0, 1), (0, 3), (1, 4), (2, 3), (2, 5), (2, 6), (3, 6), (4, 5)].map(|(a, b)| (a, b, 0));
        assert_eq!((found, mesh.edge_count().unwrap()), (free.into_iter().chain([(1, 2, 9)]).collect(), 9));
        assert_near(&mesh.measure(Measure::Area).unwrap(), &[0.5, 1.0, 1.0]);
        assert_near(&mesh.measure(Measure::MinAngle).unwrap(), &[45.0, 90.0, 90.0]);
        assert_near(
            &["total_area", "non_simplex_share", "mean_jacobian"].map(|name| figure(&mesh, name)),
            &[2.5, 0.8, 1.0],
        );
    }
}

#[test]
fn the_report_holds_at_any_scale_turn_and_offset() {
    let turn = |[x, y, z]: [f64; 3]| [0.6 * x - 0.8 * z, y, 0.8 * x + 0.6 * z];
    for (scale, offset) in [(1.0, 0.0), (1e-30, 0.0), (1e30, 0.0), (1.0, 5e6)] {
        let mesh = house_at(|point| turn(point).map(|x| scale * x + offset));
        mesh.validate().unwrap();
        let volumes = [1.0, 1.0, 6.0, 3.0, 2.0].map(|sixths| sixths / 6.0 * scale.powi(3));
        assert_near(&mesh.measure(Measure::Volume).unwrap(), &volumes);
        // The roof's sharpest corner has the sine 0.8, and the pyramid's slanting edges the length √1.5.
        let [roof, pyramid] = [0.8 / 0.75f64.sqrt(), 1.0];
        assert_near(&mesh.scaled_jacobians().unwrap(), &[1.0, 1.0, 1.0, roof, pyramid]);
        let slope = 2f64.atan().to_degrees();
        assert_near(&mesh.measure(Measure::MinAngle).unwrap()[2..], &[90.0, 180.0 - 2.0 * slope, slope]);
        assert_near(
            &mesh.measure(Measure::MaxAngle).unwrap()[2..],
            &[90.0, 90.0, (-0.2f64).acos().to_degrees()],
        );
        let shapes = mesh.measure(Measure::Shape).unwrap();
        assert!(
            (shapes[2] - 1.0).abs() < 1e-8 && shapes[3..].iter().all(|shape| (0.95..1.0).contains(shape)),
            "{shapes:?}"
        );
        let expected = [
            ("total_volume", 13.0 / 6.0 * scale.powi(3)),
            ("total_area", (2.5 + 1.25f64.sqrt() / 2.0) * scale * scale),
            ("max_edge", 2f64.sqrt() * scale),
            ("non_simplex_share", 11.0 / 13.0),
            ("min_jacobian", roof),
            ("mean_jacobian", (1.0 + roof + pyramid) / 3.0),
            ("nonconforming_contacts", 1.0),
            ("quadrilaterals", 2.0),
            ("unused_points", 0.0),
        ];
        assert_near(&expected.map(|(name, _)| figure(&mesh, name)), &expected.map(|(_, value)| value));
        assert_eq!(mesh.worst_cells(Measure::ScaledJacobian, 1).unwrap()[0].cell, 3);
    }
    let summary = house().report().unwrap().to_string();
    let counts = "12 points, 2 tetrahedra, 1 hexahedra, 1 prisms, 1 pyramids, 2 triangles, 2 quadrilaterals, 1 segments";
    assert!(
        [counts, "84.6% of the volume", "\n1 nonconforming contact,"]
            .iter()
            .all(|words| summary.contains(words)),
        "{summary}"
    );
}

#[test]
fn a_closed_surface_has_its_topology_and_the_volume_behind_its_warped_faces() {
    // Raising one corner of a unit cube adds a quarter of that height.
    let points = house_at(|[x, y, z]| [x, y, z + 0.4 * x * y * z]);
    let faces = [0, 3, 2, 1, 0, 1, 5, 4, 1, 2, 6, 5, 2, 3, 7, 6, 3, 0, 4, 7, 4, 5, 6, 7];
    let names = ["components", "euler_characteristic", "open_edges", "enclosed_volume", "unused_points"];
    let mesh = rebuilt(&points, &[], &[(Kind::Quadrilaterals, &faces)]);
    mesh.validate().unwrap();
    assert_near(&names.map(|name| figure(&mesh, name)), &[1.0, 2.0, 0.0, 1.1, 4.0]);
    assert_near(&names.map(|name| figure(&flag(3), name)), &[1.0, 1.0, 7.0, 0.0, 0.0]);
}

#[test]
fn a_flat_tetrahedron_may_cover_a_whole_face_and_is_a_bad_cell() {
    let points = house_at(|[x, y, z]| [x, y, z + 0.01 * x * y * z]);
    let mesh = rebuilt(
        &points,
        &[],
        &[(Kind::Hexahedra, &[0, 1, 2, 3, 4, 5, 6, 7]), (Kind::Tetrahedra, &[4, 5, 7, 6])],
    );
    mesh.validate().unwrap();
    assert_eq!(mesh.nonconforming_contacts().unwrap()[0].cells, [1, 0, 0]);
    assert_eq!(
        Vec::from_iter(mesh.report().unwrap().bad_cells().iter().map(|bad| (bad.cell, bad.forced))),
        [(0, false)]
    );
}

#[test]
fn every_fault_is_named_and_still_has_a_report() {
    use Kind::{Hexahedra, Prisms, Pyramids, Quadrilaterals, Segments, Tetrahedra, Triangles};
    const CUBE: (Kind, &[u32]) = (Hexahedra, &[0, 1, 2, 3, 4, 5, 6, 7]);
    let (solid, plane, surface) = (house(), flag(2), flag(3));
    let inner = [0.5, 0.5, 0.5, 1.0, 1.5, 1.5];
    let faults = [
        (
            rebuilt(&solid, &[], &[(Hexahedra, &[4, 5, 6, 7, 0, 1, 2, 3])]),
            "hexahedron 0 at [0.5, 0.5, 0.5] is not valid",
        ),
        (rebuilt(&solid, &[], &[CUBE, (Prisms, &[4, 8, 5, 9, 7, 6])]), "prism 0 at"),
        (rebuilt(&solid, &[], &[(Pyramids, &[3; 5])]), "pyramid 0 at"),
        (
            rebuilt(&solid, &inner, &[CUBE, (Pyramids, &[0, 1, 2, 3, 12])]),
            "hexahedron 0 and pyramid 0 overlap",
        ),
        (rebuilt(&solid, &[], &[CUBE, (Pyramids, &[1, 2, 6, 5, 10].repeat(2))]), "3 cells share the face"),
        (
            rebuilt(&solid, &[], &[CUBE, (Tetrahedra, &[0, 1, 5, 11])]),
            "a triangle of the second has three nodes",
        ),
        (rebuilt(&solid, &inner, &[CUBE, (Tetrahedra, &[0, 5, 1, 12, 0, 4, 5, 12])]), "do not fit"),
        (rebuilt(&solid, &inner, &[CUBE, (Pyramids, &[1, 2, 13, 5, 10])]), "has only three nodes"),
        (rebuilt(&solid, &[], &[CUBE, (Triangles, &[0, 2, 1])]), "triangle 0, on the face"),
        (
            rebuilt(&solid, &[], &[CUBE, (Quadrilaterals, &[0, 1, 2, 3, 0, 2, 1, 3])]),
            "quadrilateral 1, on the face",
        ),
        (rebuilt(&solid, &[], &[CUBE, (Segments, &[0, 2])]), "not an edge of any cell"),
        (rebuilt(&plane, &[], &[(Quadrilaterals, &[0, 3, 2, 1])]), "convex and counter-clockwise"),
        (rebuilt(&plane, &[], &[(Quadrilaterals, &[0, 4, 2, 6])]), "convex and counter-clockwise"),
        (rebuilt(&plane, &[], &[(Quadrilaterals, &[0, 1, 2, 3]), (Triangles, &[0, 1, 6])]), "overlap"),
        (
            rebuilt(&plane, &[], &[(Quadrilaterals, &[0, 1, 2, 3]), (Segments, &[0, 2])]),
            "segment 0, on the edge",
        ),
        (rebuilt(&surface, &[], &[(Quadrilaterals, &[0, 1, 2, 3, 2, 5, 4, 1])]), "face opposite ways"),
        (
            rebuilt(&surface, &[], &[(Quadrilaterals, &[0, 1, 2, 3, 3, 2, 1, 0])]),
            "quadrilateral 1 repeats quadrilateral 0",
        ),
    ];
    for (mesh, words) in faults {
        assert_refused(mesh.validate(), ErrorKind::Geometry, words);
        assert!(mesh.report().unwrap().numbers().all(|(_, value)| value.is_finite()), "{words}");
        assert!(!words.contains("share") || mesh.neighbours().is_err());
    }
    // One unit in the last place decides.
    rebuilt(&plane, &[1.0, 1f64.next_up()], &[(Quadrilaterals, &[0, 4, 7, 6])]).validate().unwrap();
    rebuilt(&surface, &[], &[(Quadrilaterals, &[0, 1, 2, 3, 2, 5, 4, 1]), (Segments, &[1, 2])])
        .validate()
        .unwrap();
}

#[test]
fn renumbering_keeps_each_cell_among_its_kind() {
    let mut old = house();
    old.add_points(&[0.0, 2.0, 0.0, 1.0, 2.0, 0.0, 0.0, 2.0, 1.0, 1.0, 2.0, 1.0], None).unwrap();
    old.add_elements(Kind::Hexahedra, &[3, 2, 13, 12, 7, 6, 15, 14], Some(&[8])).unwrap();
    let cells = |mesh: &Mesh| {
        let of_kind = |&kind: &Kind| {
            let corners = |nodes: &[u32]| {
                Vec::from_iter(
                    nodes.iter().flat_map(|&node| mesh.points()[3 * node as usize..][..3].to_vec()),
                )
            };
            Vec::from_iter(
                mesh.elements(kind).chunks(kind.node_count()).map(corners).zip(mesh.markers(kind).to_vec()),
            )
        };
        Vec::from_iter(mesh.cell_kinds().iter().flat_map(of_kind))
    };
    let has_moved = [Numbering::Hilbert, Numbering::ReverseCuthillMcKee].map(|numbering| {
        let (mut new, before) = (old.clone(), cells(&old));
        let done = new.renumber(numbering).unwrap();
        new.validate().unwrap();
        assert_eq!(
            cells(&new),
            Vec::from_iter(done.old_cells.iter().map(|&cell| before[cell as usize].clone()))
        );
        done.old_cells[2..4] == [3, 2]
    });
    assert!(has_moved.contains(&true));
}

#[test]
fn a_mixed_mesh_takes_fields_from_one_of_simplices() {
    let source = rebuilt(&flag(2), &[], &[(Kind::Triangles, &[0, 1, 3, 1, 2, 3, 1, 4, 5, 1, 5, 2, 3, 2, 6])]);
    let heights = Vec::from_iter(source.points().chunks(2).map(|point| point[1]));
    assert_eq!(source.transfer(&flag(2), Transfer::Points, 1, &heights).unwrap(), heights);
    let values = [1.0, 1.0, 2.0, 2.0, 3.0];
    assert_eq!(source.transfer(&flag(2), Transfer::Cells, 1, &values).unwrap(), [3.0, 1.0, 2.0]);
    let conserved = source.transfer(&flag(2), Transfer::CellsConservative, 1, &values);
    assert_refused(conserved, ErrorKind::Unsupported, "in the target: the mesh has quadrilaterals");
}

#[test]
fn what_needs_simplices_is_refused() {
    let options = Options::new();
    for mut mesh in [house(), flag(2), flag(3)] {
        let (target, place) = (mesh.clone(), vec![0.5; mesh.dimension()]);
        let (at_points, at_cells) = (vec![1.0; mesh.count(Kind::Points)], vec![1.0; mesh.cell_count()]);
        let mut results = vec![
            mesh.refine(&options),
            mesh.improve(&options),
            mesh.adapt(&options),
            mesh.simplify(&options),
            mesh.elevate(&options),
            mesh.recombine(&options),
            mesh.insert_points(&place, None, &options).map(drop),
            mesh.remove_hole(0, &options).map(drop),
            mesh.set_cell_limits(&at_cells),
            mesh.mark_cells(&[0], 0.5),
            mesh.locate(&place).map(drop),
            mesh.transfer(&target, Transfer::Points, 1, &at_points).map(drop),
            mesh.voronoi().map(drop),
            mesh.measure(Measure::RadiusRatio).map(drop),
            Size::on_mesh_points(&mesh, &at_points).map(drop),
            Size::on_mesh_cells(&mesh, &at_cells).map(drop),
        ];
        if mesh.cell_kind() == Kind::Tetrahedra {
            results.extend([
                mesh.face_count().map(drop),
                mesh.faces().map(drop),
                mesh.face_markers().map(drop),
            ]);
        }
        results.into_iter().for_each(|result| assert_refused(result, ErrorKind::Unsupported, "mesh "));
    }
    assert_refused(flag(2).add_elements(Kind::Pyramids, &[0; 5], None), ErrorKind::Argument, "2 dimensions");
}

#[test]
fn a_mesh_of_simplices_has_none_of_the_other_kinds_at_any_order() {
    let mut mesh = rebuilt(&flag(2), &[], &[(Kind::Triangles, &[0, 1, 3, 1, 2, 3])]);
    let changes = mesh.insert_points(&[0.5, 0.25], None, &Options::new()).unwrap();
    mesh.elevate(Options::new().set_number("order", 3.0).unwrap()).unwrap();
    for kind in [Kind::Quadrilaterals, Kind::Hexahedra, Kind::Prisms, Kind::Pyramids] {
        assert!(changes.changed(kind).is_empty() && mesh.element_nodes(kind).is_empty());
        assert_eq!(mesh.reference_nodes(kind).len(), mesh.nodes_per_element(kind) * kind.node_count());
    }
    assert_refused(mesh.recombine(&Options::new()), ErrorKind::Unsupported, "order 3");
    assert_refused(Mesh::new(2).unwrap().recombine(&Options::new()), ErrorKind::Geometry, "no cells");
}
