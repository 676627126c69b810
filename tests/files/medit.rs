//! Medit's files.

use circum::{Domain, ErrorKind, Kind};

use crate::shapes::cubes;
use crate::support::*;

fn file(sections: &str) -> String {
    format!(
        "MeshVersionFormatted 1\nDimension 3\nVertices 4\n0 0 5 1\n2 0 5 0\n2 1 5 0\n0 1 5 0\n{sections}\nEnd\n"
    )
}

#[test]
fn quadrilaterals_stay_and_other_sections_pass() {
    let sections = "Identifier\n\"Edges 3\"\nCorners 2 1 2\nTetrahedra 0\nQUADRILATERALS\n1\n1 2 3 4 8\nNormals 1\n0 0 -.1e1";
    let mesh = read_mesh("a.mesh", file(sections)).unwrap();
    assert_eq!((mesh.count(Kind::Quadrilaterals), areas(&mesh)), (1, vec![(8, 2.0)]));
    assert_eq!(mesh.markers(Kind::Points), [1, 0, 0, 0]);
}

#[test]
fn edges_alone_are_an_outline() {
    let text = file("Edges 4\n1 2 1\n2 3 2\n3 4 3\n4 1 4");
    let domain = read_domain("a.mesh", &text).unwrap();
    assert_eq!((domain.markers(Kind::Segments), meshed_areas(&domain)), (&[1, 2, 3, 4][..], vec![(0, 2.0)]));
    assert_refused(read_mesh("a.mesh", text), ErrorKind::Geometry, &["no cells"]);
}

#[test]
fn curved_pyramids_high_orders_and_wrong_counts_are_refused() {
    assert_refused(
        read_mesh("a.mesh", file("PyramidsP2 1\n1 2 3 4 1 0")),
        ErrorKind::Unsupported,
        &["line 8", "tetrahedra"],
    );
    assert_refused(
        read_mesh("a.mesh", file("EdgesP3 1\n1 2 3 4 0")),
        ErrorKind::Unsupported,
        &["up to order 2"],
    );
    assert_refused(
        read_mesh("a.mesh", file("Triangles 1\n1 2 3 0\n1 3 4 0")),
        ErrorKind::Format,
        &["line 10"],
    );
    assert_refused(read_mesh("a.mesh", "MFEM mesh v1.0\n"), ErrorKind::Format, &["MeshVersionFormatted"]);
}

#[test]
fn corners_and_ridges_travel_with_a_domain() {
    let folder = Folder::new();
    let mut domain = cubes(&[([0.0; 3], 1.0)]);
    domain.add_segments(&[0, 1, 1, 3], Some(&[4, 0])).unwrap();
    domain.add_corners(&[7, 0]).unwrap();
    domain.write(folder.path("a.mesh")).unwrap();
    assert!(folder.text("a.mesh").ends_with("Corners\n2\n8\n1\n\nRidges\n2\n1\n2\n\nEnd\n"));
    let found = Domain::read(folder.path("a.mesh")).unwrap();
    assert_eq!((found.corners(), found.elements(Kind::Segments)), (&[7, 0][..], &[0, 1, 1, 3][..]));
    assert_refused(read_domain("a.mesh", file("Corners 1\n5")), ErrorKind::Format, &["line 9", "no point 5"]);
}

#[test]
fn the_domain_of_a_mesh_keeps_its_corners() {
    let text = "MeshVersionFormatted 2 Dimension 3 Vertices 6 9 9 9 0 1 1 1 0 0 0 0 0 4 0 0 0 0 4 0 0 0 0 4 0
                Tetrahedra 4 2 4 5 6 0 3 2 5 6 0 3 4 2 6 0 3 4 5 2 0 Corners 2 6 2 End";
    let domain = read_domain("a.mesh", text).unwrap();
    let places = domain.corners().iter().map(|&corner| &domain.points()[3 * corner as usize..][..3]);
    assert_eq!(Vec::from_iter(places), [[0.0, 0.0, 4.0], [1.0; 3]]);
    assert_eq!(domain.count(Kind::Points), 5);
}
