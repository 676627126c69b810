//! Files and pictures of meshes with quadrilaterals, hexahedra, prisms and pyramids.

use circum::{Colouring, Cut, Domain, ErrorKind, Kind, Mesh, Options, View};

use crate::held::Held;
use crate::mixed_samples::*;
use crate::pictures::Picture;
use crate::shapes::volumes;
use crate::support::*;
use crate::views::{FROM_ABOVE, of_mesh};

fn through(mesh: &Mesh, (format, name): (&str, &str)) -> (Mesh, Domain) {
    let folder = Folder::new();
    mesh.write_as(folder.path(name), format).unwrap();
    (Mesh::read(folder.path(name)).unwrap(), Domain::read(folder.path(name)).unwrap())
}

#[test]
fn a_file_opens_as_the_whole_mesh_and_as_the_domain_that_it_covers() {
    for &format in &MESH_FORMATS[..5] {
        let [solid, plane, surface] = [house(), flag(2), flag(3)].map(|mesh| {
            let (found, domain) = through(&mesh, format);
            assert_same_geometry(&found, &mesh, format.0);
            assert!(format.0 == "medit" || Held::from(&found) == Held::from(&mesh), "{format:?}");
            domain
        });
        let filled = volumes(&circum::triangulate(&solid, &Options::new()).unwrap());
        let sixths =
            Vec::from_iter(filled.iter().map(|&(marker, volume)| (marker, (6e6 * volume).round() / 1e6)));
        assert_eq!(sixths, [(-3, 2.0), (0, 3.0), (7, 8.0)], "{format:?}");
        assert_eq!(meshed_areas(&plane), [(-6, 1.0), (4, 1.5)], "{format:?}");
        assert_eq!((surface.count(Kind::Triangles), surface.facet_count()), (1, 2), "{format:?}");
    }
}

#[test]
fn mirrored_cells_and_their_outer_faces_are_turned_over() {
    for &format in &MESH_FORMATS[..5] {
        let folder = Folder::new();
        house_at(|[x, y, z]| [-x, y, z]).write_as(folder.path(format.1), format.0).unwrap();
        let mesh = Mesh::read(folder.path(format.1)).unwrap();
        mesh.validate().unwrap();
        assert_eq!(mesh.elements(Kind::Quadrilaterals), [4, 5, 6, 7, 0, 1, 2, 3]);
        assert_eq!(mesh.elements(Kind::Triangles), [1, 10, 2, 0, 1, 5]);
    }
}

#[test]
fn the_formats_of_surfaces_get_the_walls_of_a_solid_with_their_quadrilaterals() {
    for format in [("off", "a.off"), ("obj", "a.obj"), ("ply", "a.ply")] {
        // Beside the boundary, there are two interfaces and a constrained triangle.
        let (walls, _) = through(&house(), format);
        assert_eq!([Kind::Triangles, Kind::Quadrilaterals].map(|kind| walls.count(kind)), [10 + 1, 5 + 2]);
        let (plane, _) = through(&flag(2), format);
        assert_eq!(plane.elements(Kind::Quadrilaterals), flag(2).elements(Kind::Quadrilaterals));
    }
}

#[test]
fn the_formats_of_simplices_refuse_and_leave_no_file() {
    let able = "msh41 msh22 medit vtk vtu pvtu svg mtr sol off obj ply";
    let folder = Folder::new();
    for format in Mesh::formats().filter(|&format| !able.split(' ').any(|known| known == format)) {
        for mesh in [house(), flag(2), flag(3)] {
            let words = ["a.dat", "the mesh has", format, ".vtu"];
            assert_refused(mesh.write_as(folder.path("a.dat"), format), ErrorKind::Unsupported, &words);
        }
    }
    assert!(folder.names().is_empty());
}

#[test]
fn voxels_wedges_of_either_hand_and_collapsed_quadrilaterals_are_read() {
    let points = "POINTS 8 float\n0 0 0 1 0 0 0 1 0 1 1 0 0 0 1 1 0 1 0 1 1 1 1 1";
    let grid = |cells: &str| {
        read_mesh(
            "a.vtk",
            format!("# vtk DataFile Version 3.0\n\nASCII\nDATASET UNSTRUCTURED_GRID\n{points}\n{cells}"),
        )
        .unwrap()
    };
    assert_eq!(
        grid("CELLS 1 9\n8 0 1 2 3 4 5 6 7\nCELL_TYPES 1\n11").elements(Kind::Hexahedra),
        [0, 1, 3, 2, 4, 5, 7, 6]
    );
    for wedge in ["0 2 1 4 6 5", "0 1 2 4 5 6"] {
        let mesh = grid(&format!("CELLS 1 7\n6 {wedge}\nCELL_TYPES 1\n13"));
        assert_eq!(mesh.elements(Kind::Prisms), [0, 1, 2, 4, 5, 6]);
    }
    let collapsed = grid("CELLS 4 20\n4 0 0 1 2\n4 0 1 2 2\n4 0 1 2 0\n4 0 1 1 0\nCELL_TYPES 4\n9 9 9 9");
    assert_eq!((collapsed.elements(Kind::Triangles), collapsed.cell_count()), (&[0, 1, 2].repeat(3)[..], 3));
}

#[test]
fn pictures_colour_whole_cells_and_draw_no_diagonals() {
    let kinds = Picture::of(&flag(2), Colouring::Kind);
    kinds.assert_areas(&[0.125, 0.5]);
    assert_eq!(kinds.labels, ["triangles", "quadrilaterals"]);
    Picture::of(&flag(2), Colouring::Region).assert_areas(&[0.25, 0.375]);
    Picture::of(&flag(2), Colouring::CellField(&[1.0, 2.0, 1.0])).assert_areas(&[0.25, 0.375]);
    of_mesh(&flag(3), Colouring::Kind, FROM_ABOVE).assert_areas(&[0.125, 0.25]);
    // With the roof, the pyramid and the tetrahedra in front of the cut, the cube shows one square.
    let view = View::new().with_eye([1.0, 0.0, 0.0]);
    let cut = Cut::Plane { normal: [1.0, -1.0, 1.0], offset: 0.6 };
    of_mesh(&house(), Colouring::Kind, view.with_cut(cut)).assert_areas(&[1.0]);
    let folder = Folder::new();
    for (mesh, view, lines) in
        [(flag(2), View::new(), 9), (house(), view.with_eye([3.0, -2.0, 1.0]).with_cut(cut), 9)]
    {
        mesh.draw_view(folder.path("a.svg"), Colouring::Quality, &view).unwrap();
        let text = folder.text("a.svg");
        let edges = text.split_once(r#"id="edges""#).unwrap().1.split_once("</g>").unwrap().0;
        assert_eq!(edges.matches('m').count(), lines, "{edges}");
    }
    let short = house().draw(folder.path("b.svg"), Colouring::CellField(&[0.0; 2]));
    assert_refused(short, ErrorKind::Argument, &["2 values for 5 cells"]);
}
