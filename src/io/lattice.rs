//! The nodes of one element: their order in each format, those on its sides, and the shape that they give it.

use crate::geometry::complex::Kind;
use crate::geometry::element::{self, Powers, slots_on};
use crate::geometry::vector::{Point3, advance, sub};
use crate::mesh::{Basis, Nodes};

/// An order in which files list the nodes of an element. All start with the corners.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Convention {
    /// That of a mesh.
    Gmsh,
    /// Medit's too, for simplices of order 2.
    Vtk,
    Triangle,
    TetGen,
}

impl Convention {
    /// For each place in a file's list, the slot of that node in a mesh's element.
    pub(super) fn slots(self, kind: Kind, order: usize) -> Vec<usize> {
        match (self, kind) {
            // For meshio, and VTK up to 9.6, a wedge starts with a triangle that is counter-clockwise from outside.
            (Self::Vtk, Kind::Prisms) => return vec![0, 2, 1, 3, 5, 4],
            _ if kind != kind.simplex() => return Vec::from_iter(0..kind.node_count()),
            _ => {}
        }
        let lattice = element::nodes(kind as usize, order);
        let (edges, faces): (&[[usize; 2]], &[[usize; 3]]) = match (self, kind) {
            (Self::Vtk, Kind::Tetrahedra) => (
                &[[0, 1], [1, 2], [2, 0], [0, 3], [1, 3], [2, 3]],
                &[[0, 1, 3], [2, 3, 1], [0, 3, 2], [0, 2, 1]],
            ),
            (Self::TetGen, Kind::Tetrahedra) => (&[[2, 3], [0, 3], [0, 1], [1, 2], [1, 3], [2, 0]], &[]),
            (Self::Triangle, Kind::Triangles) => (&[[1, 2], [2, 0], [0, 1]], &[]),
            _ => (&[], &[]),
        };
        let mut slots = Vec::from_iter(0..kind.node_count());
        for part in edges.iter().map(|edge| &edge[..]).chain(faces.iter().map(|face| &face[..])) {
            let is_inside = |&slot: &usize| part.iter().all(|&corner| lattice[slot][corner] > 0);
            slots.extend(slots_on(kind, order, part).into_iter().filter(is_inside));
        }
        slots.extend(slots.len()..lattice.len());
        slots
    }
}

/// The maps from the reference simplex to the elements of one kind.
pub(super) struct Maps<'a> {
    nodes: &'a Nodes,
    kind: Kind,
    lattice: Vec<Powers>,
}

impl<'a> Maps<'a> {
    pub(super) fn new(nodes: &'a Nodes, kind: Kind) -> Self {
        Self { nodes, kind, lattice: element::nodes(kind as usize, nodes.order) }
    }

    /// The point at some barycentric coordinates.
    pub(super) fn point(&self, element: usize, at: [f64; 4]) -> Point3 {
        self.point_from([0.0; 3], element, at)
    }

    /// The same, measured from an `origin`. One that is near keeps the digits that an offset would take.
    pub(super) fn point_from(&self, origin: Point3, element: usize, at: [f64; 4]) -> Point3 {
        let own = self.nodes.of(self.kind, element);
        let (first, mut sum, mut total) = (self.nodes.place(own[0]), [0.0; 3], 0.0);
        for (&node, &powers) in own.iter().zip(&self.lattice) {
            let share = match self.nodes.basis {
                Basis::Bezier => element::bernstein(powers, at) * self.nodes.weight(node),
                Basis::Lagrange => element::lagrange(powers, at).0,
            };
            (sum, total) = (advance(sum, share, sub(self.nodes.place(node), first)), total + share);
        }
        advance(sub(first, origin), 1.0 / total, sum)
    }
}
