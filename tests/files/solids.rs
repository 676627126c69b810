//! Meshes and domains in three dimensions, in the formats of elements.

use circum::{Domain, ErrorKind, Kind, Mesh};

use crate::shapes::*;
use crate::support::*;

const ELEMENT_FORMATS: &[(&str, &str)] = MESH_FORMATS.split_at(5).0;

#[test]
fn meshes_survive_to_the_bit_with_their_names_and_attributes() {
    let places: [fn(f64) -> f64; 4] =
        [|x| x / 3.0, |x| 5e6 + x / 7.0, |x| (x - 1.0) * 1e-30 / 3.0, |x| x * 1e30 / 7.0];
    for mesh in places.map(block_at) {
        for (format, name) in MESH_FORMATS {
            let folder = Folder::new();
            mesh.write_as(folder.path(name), format).unwrap();
            let found = Mesh::read(folder.path(name)).unwrap();
            found.validate().unwrap();
            assert_same_geometry(&found, &mesh, format);
            assert!(format == "medit" || found.attributes() == mesh.attributes(), "{format}");
            assert!(
                ["medit", "ele"].contains(&format) || found.marker_names().eq(mesh.marker_names()),
                "{format}"
            );
        }
    }
}

#[test]
fn a_mirrored_mesh_is_turned_over() {
    let folder = Folder::new();
    block_at(|x| -x).write(folder.path("a.vtu")).unwrap();
    let mesh = Mesh::read(folder.path("a.vtu")).unwrap();
    assert_eq!(volumes(&mesh), [(-3, 1.0), (7, 1.0)]);
    assert_eq!(mesh.elements(Kind::Triangles)[..3], [0, 1, 4]);
}

#[test]
fn the_facets_of_a_domain_are_written_as_triangles() {
    let mut domain = cubes(&[([0.0; 3], 0.1), ([1.0; 3], 0.3)]);
    domain.add_segments(&[0, 15], Some(&[9])).unwrap();
    domain.add_points(&[4.0, 4.0, 5.0, 5.0, 4.0, 5.0, 5.0, 6.0, 5.0, 4.0, 6.0, 5.0], None).unwrap();
    domain.add_polygons(&[4], &[16, 17, 18, 19], Some(&[3])).unwrap();
    for &(format, name) in ELEMENT_FORMATS {
        let folder = Folder::new();
        domain.write_as(folder.path(name), format).unwrap();
        let found = Domain::read(folder.path(name)).unwrap();
        assert_eq!((found.points(), found.markers(Kind::Segments)), (domain.points(), &[9][..]), "{format}");
        assert_eq!(
            (&faces(&found)[..24], surface_areas(&found)),
            (&faces(&domain)[..24], surface_areas(&domain)),
            "{format}"
        );
        assert_eq!(Mesh::read(folder.path(name)).unwrap().count(Kind::Triangles), 26, "{format}");
    }
}

#[test]
fn polygons_in_space_are_facets() {
    let points = "0 0 0\n1 0 0\n1 1 1\n0 1 1\n-1 0.5 0.5\n";
    let vtk = format!(
        "# vtk DataFile Version 3.0\nroof\nASCII\nDATASET POLYDATA\nPOINTS 5 float\n{points}POLYGONS 2 11\n4 0 1 2 3\n5 0 1 2 3 4\n"
    );
    let sizes = Vec::from_iter(read_domain("a.vtk", &vtk).unwrap().facets().map(|facet| facet.nodes.len()));
    assert_eq!(sizes, [4, 5]);
    let medit = format!(
        "MeshVersionFormatted 2 Dimension 3 Vertices 5\n{}Quadrilaterals 1\n1 2 3 4 8\n",
        points.replace('\n', " 0\n")
    );
    assert_eq!(read_domain("a.mesh", format!("{medit}End")).unwrap().facet(0).unwrap().marker, 8);
    assert_refused(
        read_mesh(
            "a.vtk",
            vtk.replace("POLYDATA", "UNSTRUCTURED_GRID").replace("POLYGONS", "CELLS")
                + "CELL_TYPES 2\n10 7\n",
        ),
        ErrorKind::Unsupported,
        &["a.vtk", "as triangles"],
    );
}

#[test]
fn the_domain_of_a_mesh_has_its_walls_and_regions() {
    let folder = Folder::new();
    block().write(folder.path("a.msh")).unwrap();
    block().write(folder.path("a.poly")).unwrap();
    for name in ["a.msh", "a.poly"] {
        let domain = Domain::read(folder.path(name)).unwrap();
        assert_eq!(surface_areas(&domain), [(-1, 0.5), (0, 9.5), (4, 1.0)]);
        assert_eq!((domain.markers(Kind::Segments), domain.holes()), (&[6, 0][..], &[][..]));
        assert_eq!(domain.region_markers(), [7, -3]);
        assert_eq!(
            Vec::from_iter(domain.region_seeds().iter().map(|x| x.floor())),
            [0.0, 0.0, 0.0, 1.0, 0.0, 0.0]
        );
    }
}

fn meshed_volumes(path: std::path::PathBuf) -> Vec<(i32, f64)> {
    volumes(&circum::triangulate(&Domain::read(path).unwrap(), &circum::Options::new()).unwrap())
}

#[test]
fn the_domain_of_a_mesh_keeps_its_voids_and_islands() {
    let folder = Folder::new();
    let island = lattice(
        [5; 3],
        |x| x,
        |at| [Some(4), None, Some(0)][at.map(|x| x.abs_diff(2)).into_iter().fold(0, u32::max) as usize],
    );
    // The void touches the notch along an edge, so the boundary is one surface.
    let notched = lattice([3; 3], |x| x, |at| (at != [1, 1, 1] && at != [0, 0, 1]).then_some(2));
    for mesh in [island, notched] {
        for name in ["a.vtu", "a.poly", "a.smesh"] {
            mesh.write(folder.path(name)).unwrap();
            assert_eq!(meshed_volumes(folder.path(name)), volumes(&mesh), "{name}");
        }
    }
}

#[test]
fn seeds_and_the_voids_of_a_surface_pass_through_every_format() {
    let folder = Folder::new();
    cubes(&[([0.0; 3], 5.0), ([1.0; 3], 3.0), ([2.0; 3], 1.0)]).write(folder.path("nest.stl")).unwrap();
    let nest = Domain::read(folder.path("nest.stl")).unwrap();
    for name in ["a.poly", "a.smesh", "a.msh", "a.mesh", "a.vtk", "a.vtu"] {
        duct().write(folder.path(name)).unwrap();
        assert_eq!(meshed_volumes(folder.path(name)), [(10, 9.0), (20, 8.0)], "{name}");
        nest.write(folder.path(name)).unwrap();
        assert_eq!(meshed_volumes(folder.path(name)), [(0, 99.0)], "{name}");
    }
    for name in ["a.stl", "a.off", "a.obj", "a.ply"] {
        nest.write(folder.path(name)).unwrap();
        assert_eq!(meshed_volumes(folder.path(name)), [(0, 99.0)], "{name}");
    }
}

#[test]
fn a_surface_without_voids_stays_a_surface_even_if_it_is_faulty() {
    let folder = Folder::new();
    for second in [0.5, 2.0] {
        cubes(&[([0.0; 3], 1.0), ([second; 3], 1.0)]).write(folder.path("a.ply")).unwrap();
        let domain = Domain::read(folder.path("a.ply")).unwrap();
        domain.write(folder.path("a.vtu")).unwrap();
        assert_eq!(faces(&Domain::read(folder.path("a.vtu")).unwrap()), faces(&domain));
        assert_eq!(Mesh::read(folder.path("a.vtu")).unwrap().cell_kind(), Kind::Triangles);
    }
}
