//! Whether a vertex is in conflict with a cell: one at a time, or many in the lanes of vectors.
//!
//! A tie between five points is broken as if each had a vanishing extra weight that falls steeply with its
//! index (Devillers and Teillaud, "Perturbations for Delaunay and weighted Delaunay 3D triangulations",
//! 2011), so the result is unique and has no flat cell.

use std::array::from_fn;

use super::store::Triangulation;
use crate::geometry::predicates::{Lanes, filtered_powers, orientation_3d, power};
use crate::geometry::vector::Point3;
use crate::kernel::{Cell, Reader, Side, Vertex};

impl Triangulation {
    /// Whether `vertex` is in conflict with a cell, ties broken. For a ghost cell, that is to lie
    /// beyond its hull face, or in that plane and in conflict with the cell behind the face.
    #[inline(never)]
    pub(crate) fn conflicts(&self, cell: Cell, vertex: Vertex) -> bool {
        if self.is_ghost(cell) {
            self.ghost_conflicts(cell, vertex)
        } else {
            self.in_sphere(self.vertices(cell), vertex)
        }
    }

    /// Whether `vertex` is in conflict with four others that are positively oriented, ties broken.
    #[inline(always)]
    pub(super) fn in_sphere(&self, [a, b, c, d]: [Vertex; 4], vertex: Vertex) -> bool {
        let at = |vertex: Vertex| &self.points[vertex.index()];
        let points = [at(a), at(b), at(c), at(d), at(vertex)];
        let sign = if self.weights.is_empty() {
            power(points, None)
        } else {
            let weight = |vertex: Vertex| self.weights[vertex.index()];
            power(points, Some([weight(a), weight(b), weight(c), weight(d), weight(vertex)]))
        };
        if sign == 0.0 { self.break_tie([a, b, c, d], vertex) } else { sign > 0.0 }
    }

    #[cold]
    fn break_tie(&self, vertices: [Vertex; 4], vertex: Vertex) -> bool {
        let mut keys = [0, 1, 2, 3].map(|at| u64::from(vertices[at].0) << 2 | at as u64);
        // The highest index decides, unless the other four are coplanar.
        loop {
            let highest = keys[0].max(keys[1]).max(keys[2].max(keys[3]));
            if highest >> 2 <= vertex.0.into() {
                return false;
            }
            let (mut corners, at) = (self.positions(vertices), highest as usize % 4);
            (corners[at], keys[at]) = (self.point(vertex), 0);
            let volume = orientation_3d(corners[0], corners[1], corners[2], corners[3]);
            if volume != 0.0 {
                return volume > 0.0;
            }
        }
    }

    #[cold]
    fn ghost_conflicts(&self, cell: Cell, vertex: Vertex) -> bool {
        let hull = self.side_opposite(cell, Vertex::GHOST);
        let [a, b, c] = self.positions(self.face(hull));
        let side = orientation_3d(a, b, c, self.point(vertex));
        side < 0.0
            || side == 0.0
                && self.twin(hull).is_some_and(|inner| self.in_sphere(self.vertices(inner.cell()), vertex))
    }
}

/// What it takes to [filter](filtered_powers) many cells for one vertex.
#[derive(Clone, Copy)]
pub(super) struct Filter<'a> {
    cells: Reader<'a, [u32; 8]>,
    points: Reader<'a, Point3>,
    /// All weights and that of the vertex, if there are any.
    weights: Option<(Reader<'a, f64>, f64)>,
    point: Point3,
    room: f64,
}

impl<'a> Filter<'a> {
    #[inline(always)]
    pub(super) fn new(mesh: &'a Triangulation, vertex: Vertex) -> Self {
        let (point, weights) =
            (mesh.point(vertex), mesh.weights.get(vertex.index()).map(|&own| (mesh.weights.reader(), own)));
        Self {
            cells: mesh.cells.reader(),
            points: mesh.points.reader(),
            weights,
            point,
            room: mesh.territory.room_squared(&point),
        }
    }

    /// The verdicts on the cells of some sides. It is sure of none if one is a ghost.
    #[inline(always)]
    pub(super) fn judge<L: Lanes<N>, const N: usize, const IS_WEIGHTED: bool>(
        &self,
        sides: &[u32; N],
    ) -> [u32; 2] {
        let vertices: [[u32; 4]; N] = from_fn(|lane| self.cells.words(Side(sides[lane]).cell().index(), 0));
        let Some(points) = self.points.get_all::<L, N>(&vertices) else { return [0; 2] };
        let excess = self.weights.filter(|_| IS_WEIGHTED).and_then(|(weights, own)| {
            weights
                .get_all::<L, N>(&vertices)
                .map(|weights| from_fn(|corner| from_fn(|lane| weights[lane][corner] - own)))
        });
        filtered_powers::<L, N>(
            from_fn(|corner| from_fn(|lane| points[lane][corner])),
            excess,
            &self.point,
            self.room,
        )
    }
}
