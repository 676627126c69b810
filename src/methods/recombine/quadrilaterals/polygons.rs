//! Triangles and quadrilaterals in one array, and the walls between them.

use super::super::{add, without};
use crate::error::{Result, refuse};
use crate::geometry::cells::CellShape;
use crate::geometry::complex::{Complex, Kind};
use crate::geometry::elementary::cosine;
use crate::geometry::tetrahedron::normalised;
use crate::geometry::vector::{Point3, cross_3d, dot, sub, unit};
use crate::memory;
use crate::mesh::NONE;
use crate::mesh::index::Index;
use crate::watch;

/// Where a surface turns by more degrees than this, it has a crease, whether or not a segment lies there.
const CREASE: f64 = 20.0;

/// A side is written as `4 * cell + corner`, and starts at that corner.
pub(super) struct Polygons {
    /// The points and the segments.
    pub(super) complex: Complex,
    /// A triangle's last node is [`NONE`].
    pub(super) cells: Vec<[u32; 4]>,
    pub(super) markers: Vec<i32>,
}

/// The nodes of a triangle or a quadrilateral.
#[inline]
pub(super) fn rim(cell: &[u32; 4]) -> &[u32] {
    &cell[..if cell[3] == NONE { 3 } else { 4 }]
}

fn kind_of(cell: &[u32; 4]) -> Kind {
    if cell[3] == NONE { Kind::Triangles } else { Kind::Quadrilaterals }
}

impl Polygons {
    pub(super) fn of(input: &Complex) -> Result<Self> {
        let triangles = input.nodes[Kind::Triangles as usize].as_chunks().0.iter();
        Ok(Self {
            complex: without(input, &[Kind::Triangles])?,
            cells: memory::collect(triangles.map(|&[a, b, c]| [a, b, c, NONE]))?,
            markers: memory::copied(&input.markers[Kind::Triangles as usize])?,
        })
    }

    pub(super) fn into_complex(mut self) -> Result<Complex> {
        for (cell, &marker) in self.cells.iter().zip(&self.markers) {
            add(&mut self.complex, kind_of(cell), rim(cell), marker)?;
        }
        Ok(self.complex)
    }

    pub(super) fn point_count(&self) -> usize {
        self.complex.count(Kind::Points)
    }

    pub(super) fn segments(&self) -> &[[u32; 2]] {
        self.complex.nodes[Kind::Segments as usize].as_chunks().0
    }

    pub(super) fn place(&mut self, point: u32, place: Point3) {
        let dimension = self.complex.dimension;
        self.complex.coordinates[dimension * point as usize..][..dimension]
            .copy_from_slice(&place[..dimension]);
    }

    pub(super) fn shape(&self, cell: &[u32; 4]) -> CellShape {
        CellShape::of(&self.complex, kind_of(cell), rim(cell))
    }

    /// The mean unit normal of each cell of a surface. It is empty in the plane.
    pub(super) fn facings(&self) -> Result<Vec<Point3>> {
        memory::collect(self.cells.iter().filter(|_| self.complex.dimension == 3).map(|cell| {
            let places = cell.map(|node| self.complex.spatial(if node == NONE { cell[0] } else { node }));
            let [a, b, c, d] = normalised(places).0;
            unit(cross_3d(sub(c, a), sub(d, b)))
        }))
    }

    pub(super) fn sides(&self) -> impl Iterator<Item = u32> + Clone {
        (0..4 * self.cells.len() as u32).filter(|&side| self.cells.as_flattened()[side as usize] != NONE)
    }

    /// The node so many corners after the start of a side.
    #[inline]
    pub(super) fn node(&self, side: u32, steps: usize) -> u32 {
        let (cell, at) = (&self.cells[side as usize / 4], side as usize % 4 + steps);
        cell[if cell[3] == NONE { at % 3 } else { at % 4 }]
    }

    #[inline]
    pub(super) fn ends(&self, side: u32) -> [u32; 2] {
        [self.node(side, 0), self.node(side, 1)]
    }

    /// The sides, by their ends.
    pub(super) fn edges(&self) -> Result<Index<2>> {
        let (count, most) = (self.cells.len(), NONE as usize / 4);
        if count > most {
            refuse!(Limit, "the mesh has {count} cells; adjacency is limited to {most}");
        }
        Index::new(self.point_count(), self.sides().map(|side| (self.ends(side), side)))
    }

    /// For each side, the one behind it, or [`NONE`] at a *wall*: the boundary, a segment, a border between
    /// markers, a crease, or an edge at which a surface branches.
    pub(super) fn links(&self, edges: &Index<2>) -> Result<Vec<u32>> {
        let (mut links, least) = (memory::filled(4 * self.cells.len(), NONE)?, cosine(CREASE));
        let facings = self.facings()?;
        watch::for_each(edges.groups().filter(|(_, sides)| sides.len() == 2), |(_, sides)| {
            let (near, far) = (sides.label(0), sides.label(1));
            let [first, second] = [near, far].map(|side| side as usize / 4);
            if self.markers[first] == self.markers[second]
                && self.node(near, 0) != self.node(far, 0)
                && (facings.is_empty() || dot(facings[first], facings[second]) >= least)
            {
                (links[near as usize], links[far as usize]) = (far, near);
            }
        })?;
        watch::for_each(self.segments(), |&ends| {
            edges.find(ends).labels().for_each(|side| links[side as usize] = NONE);
        })?;
        Ok(links)
    }
}
