//! Small meshes that have every kind of cell.

use circum::{Kind, Mesh};

pub(crate) fn house() -> Mesh {
    house_at(|point| point)
}

/// A cube under a roof, with a pyramid on one wall and two tetrahedra on another. Its volume is 13/6.
pub(crate) fn house_at(place: impl Fn([f64; 3]) -> [f64; 3]) -> Mesh {
    let mut mesh = Mesh::new(3).unwrap();
    let cube = [0.0, 1.0].map(|z| [[0.0, 0.0, z], [1.0, 0.0, z], [1.0, 1.0, z], [0.0, 1.0, z]]);
    let tips = [[0.5, 0.0, 2.0], [0.5, 1.0, 2.0], [2.0, 0.5, 0.5], [0.5, -1.0, 0.5]];
    for (point, at) in cube.into_iter().flatten().chain(tips).zip(0..) {
        mesh.add_points(&place(point), Some(&[5 * i32::from(at == 10)])).unwrap();
    }
    let elements: [(Kind, &[u32], &[i32]); 7] = [
        (Kind::Pyramids, &[1, 2, 6, 5, 10], &[-3]),
        (Kind::Prisms, &[4, 8, 5, 7, 9, 6], &[0]),
        (Kind::Hexahedra, &[0, 1, 2, 3, 4, 5, 6, 7], &[7]),
        (Kind::Tetrahedra, &[0, 1, 5, 11, 0, 5, 4, 11], &[7, 7]),
        (Kind::Triangles, &[1, 2, 10, 0, 1, 5], &[4, -1]),
        (Kind::Quadrilaterals, &[4, 5, 6, 7, 0, 3, 2, 1], &[6, 4]),
        (Kind::Segments, &[8, 9], &[9]),
    ];
    for (kind, nodes, markers) in elements {
        mesh.add_elements(kind, nodes, Some(markers)).unwrap();
    }
    mesh.set_attributes(1, &Vec::from_iter((0..12).map(|point| f64::from(point) / 8.0))).unwrap();
    mesh.set_marker_name(Kind::Hexahedra, 7, "brick");
    mesh.set_marker_name(Kind::Quadrilaterals, 4, "floor");
    mesh
}

/// Two unit squares side by side, with a triangle of half that area on the first. In space, the second stands upright.
pub(crate) fn flag(dimension: usize) -> Mesh {
    let mut mesh = Mesh::new(dimension).unwrap();
    let [x, z] = if dimension == 2 { [2.0, 0.0] } else { [1.0; 2] };
    let first = [[0.0, 0.0, 0.0], [1.0, 0.0, 0.0], [1.0, 1.0, 0.0], [0.0, 1.0, 0.0]];
    for point in first.into_iter().chain([[x, 0.0, z], [x, 1.0, z], [0.0, 2.0, 0.0]]) {
        mesh.add_points(&point[..dimension], None).unwrap();
    }
    mesh.add_elements(Kind::Quadrilaterals, &[0, 1, 2, 3, 1, 4, 5, 2], Some(&[4, -6])).unwrap();
    mesh.add_elements(Kind::Triangles, &[3, 2, 6], Some(&[4])).unwrap();
    mesh.add_elements(Kind::Segments, &[1, 2], Some(&[9])).unwrap();
    mesh.set_marker_name(Kind::Triangles, 4, "cloth");
    mesh
}
