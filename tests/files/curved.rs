//! Curved meshes, made as the text of files.

use std::collections::BTreeMap;
use std::f64::consts::FRAC_1_SQRT_2;
use std::fmt::Write;

use circum::{Kind, Mesh, Options};

use crate::support::*;

/// Gmsh's types of segments, triangles and tetrahedra, from order 2.
const TYPES: [[u32; 3]; 4] = [[8, 9, 11], [26, 21, 29], [27, 23, 30], [28, 25, 31]];

pub(crate) type Warp = fn([f64; 3]) -> [f64; 3];

/// Both keep areas and volumes, and elements of any higher order follow them exactly.
pub(crate) const SAG: Warp = |[x, y, z]| [x, y + x * (x - 3.0) / 8.0, z];
pub(crate) const TWIST: Warp = |[x, y, z]| [x, y + x * x / 8.0, z + x * y / 4.0];

fn lattices(order: usize) -> [Vec<u32>; KINDS.len()] {
    let mut mesh = simplex();
    mesh.elevate(Options::new().set_number("order", order as f64).unwrap()).unwrap();
    KINDS.map(|kind| mesh.reference_nodes(kind))
}

/// One tetrahedron, with a constraint of each kind.
pub(crate) fn simplex() -> Mesh {
    let mut mesh = Mesh::new(3).unwrap();
    mesh.add_points(&[0.0, 0.0, 0.0, 3.0, 0.0, 0.0, 0.0, 3.0, 0.0, 0.0, 0.0, 3.0], None).unwrap();
    mesh.add_elements(Kind::Tetrahedra, &[0, 1, 2, 3], Some(&[7])).unwrap();
    mesh.add_elements(Kind::Triangles, &[1, 2, 3], Some(&[4])).unwrap();
    mesh.add_elements(Kind::Segments, &[3, 1], Some(&[6])).unwrap();
    mesh
}

/// Two triangles, with a segment and an attribute.
pub(crate) fn square() -> Mesh {
    let mut mesh = Mesh::new(2).unwrap();
    mesh.add_points(&[0.0, 0.0, 3.0, 0.0, 3.0, 3.0, 0.0, 3.0], Some(&[5, 0, 0, 0])).unwrap();
    mesh.add_elements(Kind::Triangles, &[0, 1, 2, 2, 3, 0], Some(&[7, -3])).unwrap();
    mesh.add_elements(Kind::Segments, &[0, 1], Some(&[4])).unwrap();
    mesh.set_attributes(1, &[1.0, 2.0, 4.0, 8.0]).unwrap();
    mesh
}

/// Gmsh 2.2 for the image of a straight mesh, with its points first.
pub(crate) fn text_of(mesh: &Mesh, order: usize, warp: Warp) -> String {
    let (points, lattices) = (Vec::from_iter(mesh.points().chunks(mesh.dimension())), lattices(order));
    let mut nodes =
        Vec::from_iter((0..points.len() as u32).map(|point| BTreeMap::from([(point, order as u32)])));
    let marked = mesh.markers(Kind::Points).iter().zip(1..).filter(|point| *point.0 != 0);
    let mut elements = Vec::from_iter(marked.map(|(marker, tag)| format!("15 1 {marker} {tag}")));
    for kind in &KINDS[1..4] {
        for (corners, marker) in mesh.elements(*kind).chunks(kind.node_count()).zip(mesh.markers(*kind)) {
            let mut line = format!("{} 1 {marker}", TYPES[order - 2][*kind as usize - 1]);
            for powers in lattices[*kind as usize].chunks(corners.len()) {
                let mut node = BTreeMap::from_iter(corners.iter().copied().zip(powers.iter().copied()));
                node.retain(|_, power| *power > 0);
                if !nodes.contains(&node) {
                    nodes.push(node.clone());
                }
                write!(line, " {}", 1 + nodes.iter().position(|known| *known == node).unwrap()).unwrap();
            }
            elements.push(line);
        }
    }
    let mut text = format!("$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n{}\n", nodes.len());
    let mean = |node: &BTreeMap<u32, u32>, value: &dyn Fn(usize) -> f64| {
        node.iter().map(|(&point, &power)| value(point as usize) * f64::from(power)).sum::<f64>()
            / order as f64
    };
    for (node, tag) in nodes.iter().zip(1..) {
        let [x, y, z] =
            warp([0, 1, 2].map(|axis| mean(node, &|point| *points[point].get(axis).unwrap_or(&0.0))));
        writeln!(text, "{tag} {x:e} {y:e} {z:e}").unwrap();
    }
    writeln!(text, "$EndNodes\n$Elements\n{}", elements.len()).unwrap();
    elements.iter().zip(1..).for_each(|(line, tag)| writeln!(text, "{tag} {line}").unwrap());
    text += "$EndElements\n";
    for attribute in 0..mesh.attribute_count() {
        writeln!(text, "$NodeData\n0\n0\n3\n0\n1\n{}", nodes.len()).unwrap();
        let value = |point: usize| mesh.attributes()[point * mesh.attribute_count() + attribute];
        nodes.iter().zip(1..).for_each(|(node, tag)| writeln!(text, "{tag} {}", mean(node, &value)).unwrap());
        text += "$EndNodeData\n";
    }
    text
}

pub(crate) fn warped(mesh: &Mesh, order: usize, warp: Warp) -> Mesh {
    read_mesh("a.msh", text_of(mesh, order, warp)).unwrap()
}

/// A quarter of the unit disc as one rational cell, whose corners are not the first points. The control point of its arc
/// has this height and weight.
pub(crate) fn quadrant_text(height: f64, weight: f64) -> String {
    let array =
        |label: &str, values: &str| format!("<DataArray type=\"Float64\" {label}>{values}</DataArray>");
    format!(
        "<VTKFile type=\"UnstructuredGrid\"><UnstructuredGrid><Piece NumberOfPoints=\"6\" NumberOfCells=\"2\">\n\
         <Points>{}</Points>\n<Cells>{}{}{}</Cells>\n<CellData>{}</CellData>\n\
         <PointData RationalWeights=\"w\">{}</PointData>\n</Piece></UnstructuredGrid></VTKFile>",
        array("", &format!("1 1 {height} 0 0 0 0.5 0 0 1 0 0 0 1 0 0 0.5 0")),
        array("Name=\"connectivity\"", "1 3 4 2 0 5 3 4 0"),
        array("Name=\"offsets\"", "6 9"),
        array("Name=\"types\"", "76 75"),
        array("Name=\"marker\"", "7 4"),
        array("Name=\"w\"", &format!("{weight} 1 1 1 1 1")),
    )
}

pub(crate) fn quadrant() -> Mesh {
    read_mesh("a.vtu", quadrant_text(0.0, FRAC_1_SQRT_2)).unwrap()
}
