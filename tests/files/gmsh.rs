//! Gmsh's files.

use circum::{ErrorKind, Kind};

use crate::support::*;

fn version_2(elements: &[&str]) -> String {
    format!(
        "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Comments\n$Nodes 1,5\n$EndComments\n\
         $Nodes\n4\n40 0 4 2\n10 0 0 2\n30 1 1 2\n20 4 0 2\n$EndNodes\n$Elements\n{}\n{}\n$EndElements\n",
        elements.len(),
        elements.join("\n")
    )
}

fn version_4(groups: &str) -> String {
    format!(
        "$MeshFormat\n4.1 0 8\n$EndMeshFormat\n$PhysicalNames\n1\n1 6 \"hot wall\"\n$EndPhysicalNames\n\
         $Entities\n0 1 1 0\n3 0 0 0 1 0 0 {groups} 0\n1 0 0 0 1 1 0 0 1 3\n$EndEntities\n\
         $Nodes\n2 3 1 3\n1 3 1 2\n3\n1\n1 0 0 1\n0 0 0 0\n2 1 0 1\n2\n0 1 0\n$EndNodes\n\
         $Elements\n2 2 1 2\n1 3 1 1\n1 1 3\n2 1 2 1\n2 1 2 3\n$EndElements\n"
    )
}

#[test]
fn sparse_tags_order_the_points_and_a_concave_quadrangle_is_a_domain_but_no_cell() {
    let text = version_2(&["1 15 2 9 1 30", "2 3 2 5 1 20 30 40 10"]);
    let mesh = read_mesh("a.msh", &text).unwrap();
    assert_eq!(mesh.points(), [0.0, 0.0, 4.0, 0.0, 1.0, 1.0, 0.0, 4.0]);
    assert_eq!(mesh.markers(Kind::Points), [0, 0, 9, 0]);
    assert_refused(mesh.validate(), ErrorKind::Geometry, &["quadrilateral 1", "convex"]);
    assert_eq!(meshed_areas(&read_domain("a.msh", text).unwrap()), [(5, 4.0)]);
}

#[test]
fn entities_give_markers_and_clockwise_surfaces_are_turned_over() {
    for groups in ["1 6", "1 -6", "2 6 -6"] {
        let mesh = read_mesh("a.msh", version_4(groups)).unwrap();
        assert_eq!(mesh.points(), [0.0, 0.0, 0.0, 1.0, 1.0, 0.0]);
        assert_eq!(mesh.markers(Kind::Segments), [6]);
        assert_eq!(mesh.marker_name(Kind::Segments, 6), Some("hot wall"));
        assert_eq!(areas(&mesh), [(0, 0.5)]);
    }
}

#[test]
fn what_has_no_place_in_a_mesh_is_refused() {
    let cases = [
        (version_2(&["1 14 0 10 20 30 40 10"]), "tetrahedra"),
        (version_2(&["1 62 0 10 20 30"]), "order 1"),
        (version_2(&["1 2 1 1 10 20 30", "2 2 1 2 10 20 30"]), "groups 1 and 2"),
        (version_4("2 6 7"), "groups 6 and 7"),
        (version_4("0").replace("4.1", "4"), "2.2 or 4.1"),
        (version_4("0") + "$NodeData\n1\n\"u\"\n0\n3\n0\n1\n1\n1 0.5\n$EndNodeData\n", "1 of 3 nodes"),
    ];
    for (text, cause) in cases {
        assert_refused(read_mesh("a.msh", text), ErrorKind::Unsupported, &["a.msh, line", cause]);
    }
}

#[test]
fn wrong_tags_are_refused() {
    assert_refused(
        read_mesh("a.msh", version_2(&["1 1 0 10 11"])),
        ErrorKind::Format,
        &["line 16", "no node 11"],
    );
    assert_refused(
        read_mesh("a.msh", version_2(&[]).replace("40", "10")),
        ErrorKind::Format,
        &["the tag 10"],
    );
}

#[test]
fn a_name_beyond_the_limit_is_refused() {
    let (folder, mut mesh) = (Folder::new(), ring());
    mesh.set_marker_name(Kind::Segments, 4, &"x".repeat(128));
    assert_refused(mesh.write(folder.path("a.msh")), ErrorKind::Unsupported, &["127 bytes"]);
    assert!(folder.names().is_empty());
}
