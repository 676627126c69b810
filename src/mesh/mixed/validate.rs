//! The checks of a mixed mesh, and the turning of its cells.

use crate::error::{Result, refuse};
use crate::geometry::cells::CellShape;
use crate::geometry::complex::Kind;
use crate::mesh::index::Index;
use crate::mesh::{Mesh, NONE};
use crate::watch;

impl Mesh {
    /// All but the segments of a solid mesh.
    pub(in crate::mesh) fn check_mixed(&self) -> Result<()> {
        self.check_shapes()?;
        if self.is_surface() {
            self.check_repeats::<3>(Kind::Triangles, 0)?;
            self.check_repeats::<4>(Kind::Quadrilaterals, self.count(Kind::Triangles))?;
        }
        let sides = self.mixed_sides()?;
        sides.fault.clone().map_or(Ok(()), Err)?;
        if let Some(loose) = sides.constraints.iter().position(|&pair| pair == [NONE; 2]) {
            let (kind, at) = self.complex.place_among_peers(self.side_kind(), loose);
            refuse!(
                Geometry,
                "{} {}, on {}, is not a side of any cell",
                kind.noun(),
                at + self.index_base(),
                self.describe(&self.elements(kind)[kind.node_count() * at..][..kind.node_count()])
            );
        }
        Ok(())
    }

    fn check_shapes(&self) -> Result<()> {
        let (mut first, mut count) = (None, 0);
        for (cell, (kind, nodes)) in self.all_cells().enumerate() {
            watch::tick(16 * cell)?;
            if !CellShape::of(&self.complex, kind, nodes).is_valid() {
                (first, count) = (first.or(Some(cell)), count + 1);
            }
        }
        let Some(cell) = first else { return Ok(()) };
        let rule = match (self.cell(cell).0, self.dimension()) {
            (Kind::Triangles, 2) => "it must be counter-clockwise",
            (Kind::Triangles, _) => "it must have an area",
            (Kind::Quadrilaterals, 2) => "it must be convex and counter-clockwise",
            (Kind::Quadrilaterals, _) => "it must be convex, as seen along its normal",
            _ => "its Jacobian must be positive everywhere, so check the order of its nodes",
        };
        refuse!(
            Geometry,
            "{} at {:?} is not valid, as are {count} of {} cells in all; {rule}",
            self.name_cell(cell),
            &self.centroid(cell)[..self.dimension()],
            self.cell_count()
        )
    }

    /// Among the cells of a kind, which are numbered from `first`.
    fn check_repeats<const N: usize>(&self, kind: Kind, first: usize) -> Result<()> {
        let cells = self.elements(kind).as_chunks::<N>().0.iter().copied();
        let index = Index::new(self.count(Kind::Points), cells.zip(self.cell_range(1)?))?;
        if let Some((_, copies)) = index.groups().find(|(_, copies)| copies.len() > 1) {
            let [one, other] = [0, 1].map(|copy| first + copies.label(copy) as usize);
            let (place, [one, other]) = (self.centroid(one), [one, other].map(|cell| self.name_cell(cell)));
            refuse!(Geometry, "{other} repeats {one}, at {place:?}; keep one of them");
        }
        Ok(())
    }

    /// A cell by its kind and its number among those, as the caller gave it.
    pub(super) fn name_cell(&self, cell: usize) -> String {
        let (kind, at) = self.complex.place_among_peers(self.cell_kind(), cell);
        format!("{} {}", kind.noun(), at + self.index_base())
    }

    /// Makes the mirror image of a cell or a face. Its first node stays.
    pub(crate) fn mirror(&mut self, (kind, at): (Kind, usize)) {
        let swaps: &[[usize; 2]] = match kind {
            Kind::Points | Kind::Segments => &[],
            Kind::Triangles | Kind::Tetrahedra => &[[1, 2]],
            Kind::Quadrilaterals | Kind::Pyramids => &[[1, 3]],
            Kind::Hexahedra => &[[1, 3], [5, 7]],
            Kind::Prisms => &[[1, 2], [4, 5]],
        };
        let nodes = &mut self.complex.nodes[kind as usize][kind.node_count() * at..];
        swaps.iter().for_each(|&[a, b]| nodes.swap(a, b));
    }
}
