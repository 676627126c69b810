//! VTK's files.

use circum::{Domain, ErrorKind, Kind};

use crate::support::*;

/// The corners of nested squares, with sides of 6, 4 and 2.
fn squares(dataset: &str, cells: &str) -> String {
    let corners = [3, 2, 1].map(|r| format!("-{r} -{r} 0 {r} -{r} 0 {r} {r} 0 -{r} {r} 0\n")).concat();
    format!(
        "# vtk DataFile Version 1.0\nASCII art\nASCII\nDATASET {dataset}\nPOINTS 12 float\n{corners}{cells}\n"
    )
}

const LOOPS: &str = "3 15\n4 0 1 2 3\n4 7 6 5 4\n4 8 9 10 11\n";

#[test]
fn nested_polygons_and_closed_polylines_alternate() {
    let files = [
        squares("POLYDATA", &format!("POLYGONS {LOOPS}")),
        squares("UNSTRUCTURED_GRID", &format!("CELLS {LOOPS}CELL_TYPES 3\n7 7 7")),
        squares("POLYDATA", "LINES 3 18\n5 0 1 2 3 0\n5 4 5 6 7 4\n5 8 9 10 11 8"),
        squares(
            "POLYDATA",
            "POLYGONS 4 12\nOFFSETS vtktypeint64\n0 4 8 12\nCONNECTIVITY vtktypeint64\n0 1 2 3 4 5 6 7 8 9 10 11",
        ),
    ];
    for text in files {
        let domain =
            read_domain("a.vtk", text + "CELL_DATA 3\nSCALARS marker int\nLOOKUP_TABLE default\n1 2 3\n")
                .unwrap();
        assert_eq!(domain.markers(Kind::Segments), [[1; 4], [2; 4], [3; 4]].concat());
        assert_eq!(meshed_areas(&domain), [(0, 36.0 - 16.0 + 4.0)]);
    }
}

#[test]
fn alternating_polygons_keep_their_area_in_every_format() {
    let domain = read_domain("a.vtk", squares("POLYDATA", &format!("POLYGONS {LOOPS}"))).unwrap();
    for name in ["a.poly", "a.msh", "a.mesh", "a.vtk", "a.vtu"] {
        let folder = Folder::new();
        domain.write(folder.path(name)).unwrap();
        assert_eq!(meshed_areas(&Domain::read(folder.path(name)).unwrap()), [(0, 24.0)], "{name}");
    }
}

#[test]
fn polygons_that_tile_a_domain_are_all_filled() {
    let halves = "POLYGONS 2 14\n6 0 1 2 6 5 4\n6 2 3 0 4 7 6";
    assert_eq!(meshed_areas(&read_domain("a.vtk", squares("POLYDATA", halves)).unwrap()), [(0, 20.0)]);
}

#[test]
fn strips_quads_pixels_and_small_polygons_are_cells() {
    let files = [
        squares("POLYDATA", "TRIANGLE_STRIPS 1 6\n5 3 0 2 1 1"),
        squares("POLYDATA", "POLYGONS 2 8\n3 0 1 2\n3 0 2 3"),
        squares("UNSTRUCTURED_GRID", "CELLS 1 5\n4 0 1 2 3\nCELL_TYPES 1\n9"),
        squares("UNSTRUCTURED_GRID", "CELLS 1 5\n4 0 1 3 2\nCELL_TYPES 1\n8"),
    ];
    for (text, cells) in files.into_iter().zip([2, 2, 1, 1]) {
        let mesh = read_mesh("a.vtk", &text).unwrap();
        mesh.validate().unwrap();
        assert_eq!((mesh.cell_count(), areas(&mesh)), (cells, vec![(0, 36.0)]));
        assert_eq!(read_domain("a.vtk", text).unwrap().count(Kind::Segments), 4);
    }
}

#[test]
fn cell_data_follows_the_order_of_the_cell_lists() {
    let cells = "POLYGONS 1 4\n3 0 1 2\nLINES 1 3\n2 0 1\nVERTICES 1 2\n1 2\nCELL_DATA 3\nFIELD data 1\nmarker 1 3 int\n4 5 6";
    let mesh = read_mesh("a.vtk", squares("POLYDATA", cells)).unwrap();
    assert_eq!(
        [mesh.markers(Kind::Points)[2], mesh.markers(Kind::Segments)[0], mesh.markers(Kind::Triangles)[0]],
        [4, 5, 6]
    );
}

#[test]
fn other_cells_are_refused() {
    let grid = |cells: &str| read_mesh("a.vtk", squares("UNSTRUCTURED_GRID", cells));
    assert_refused(
        grid("CELLS 1 6\n5 0 1 2 3 4\nCELL_TYPES 1\n42"),
        ErrorKind::Unsupported,
        &["cell 0", "tetrahedra"],
    );
    assert_refused(grid("CELLS 1 4\n3 0 1 2\nCELL_TYPES 1\n22"), ErrorKind::Unsupported, &["order 1"]);
    assert_refused(
        grid("CELLS 2 10\n3 0 1 2\n5 0 1 2 3 4\nCELL_TYPES 2\n5 7"),
        ErrorKind::Unsupported,
        &["cell 1", "5 corners"],
    );
    assert_refused(grid("CELLS 1 4\n3 0 1 12\nCELL_TYPES 1\n5"), ErrorKind::Format, &["no point 12"]);
    assert_refused(
        grid("CELLS 2 4\n3 0 1 2\nCELL_TYPES 2\n5 5"),
        ErrorKind::Format,
        &["line 9", "not 2 cells"],
    );
}

const XML: &str = r#"<VTKFile type="UnstructuredGrid"><UnstructuredGrid><Piece NumberOfPoints="3" NumberOfCells="1">
<Points><DataArray type="Float32" NumberOfComponents="3" format="ascii">0 0 0 1.5 0 0 0 2 0
  <InformationKey name="range"><Value index="0">7</Value></InformationKey></DataArray></Points>
<Cells><DataArray type="Int32" Name="connectivity" format="ascii">0 1 2</DataArray>
<DataArray type="Int32" Name="offsets" format="ascii">3</DataArray>
<DataArray type="UInt8" Name="types" format="ascii">5</DataArray></Cells>
<PointData><DataArray type="Int8" Name="u" NumberOfComponents="2" format="ascii">1 2 3 4 5 6</DataArray></PointData>
<CellData><DataArray type="Float64" Name="marker" format="ascii">-4.0</DataArray></CellData>
</Piece></UnstructuredGrid></VTKFile>"#;

#[test]
fn xml_arrays_may_be_text() {
    let mesh = read_mesh("a.vtu", XML).unwrap();
    assert_eq!(areas(&mesh), [(-4, 1.5)]);
    assert_eq!((mesh.attribute_count(), mesh.attributes()), (2, &[1.0, 2.0, 3.0, 4.0, 5.0, 6.0][..]));
}

#[test]
fn xml_values_may_be_broken_by_comments_references_and_sections() {
    let broken =
        XML.replace("1.5 0 0 0", "1.5 <!-- 9 --> 0&#13;\n<![CDATA[0 0]]>").replace("\"1\">", "\"&#49;\">");
    assert_same_geometry(
        &read_mesh("a.vtu", broken).unwrap(),
        &read_mesh("a.vtu", XML).unwrap(),
        "broken values",
    );
}

#[test]
fn faults_in_xml_are_named() {
    let changed = |from, to| read_mesh("a.vtu", XML.replace(from, to));
    assert_refused(changed("1.5", "1,5"), ErrorKind::Format, &["line 2", "decimal comma"]);
    assert_refused(changed("Points=\"3", "Points=\"4"), ErrorKind::Format, &["line 2", "9 values", "12"]);
    assert_refused(changed(">3<", ">4<"), ErrorKind::Format, &["offsets"]);
    assert_refused(changed("-4.0", "0.5"), ErrorKind::Format, &["whole number"]);
    assert_refused(changed("</Piece>", "</Piece><Piece/>"), ErrorKind::Unsupported, &["line 9", "pieces"]);
    assert_refused(
        changed("<VTKFile", "<VTKFile compressor='vtkLZ4DataCompressor'"),
        ErrorKind::Unsupported,
        &["zlib"],
    );
}
