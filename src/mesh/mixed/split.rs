//! A mesh of simplices that stands for a mixed one, where only its walls and its topology matter.

use super::MOST_SIDES;
use crate::error::Result;
use crate::geometry::cells;
use crate::geometry::complex::{Complex, Kind};
use crate::mesh::index::sorted;
use crate::mesh::{History, Mesh};
use crate::{memory, sorting, watch};

impl Mesh {
    /// Each cell that is no simplex becomes the cones from the mean of its nodes to its sides. The points and the
    /// simplices keep their indices.
    ///
    /// The result is conforming, but a cone in a distorted cell may be inverted.
    pub(crate) fn split(&self) -> Result<Self> {
        let (simplex, diagonals) = (self.cell_kind(), self.diagonals()?);
        let mut complex = self.complex.try_clone()?;
        let base = std::mem::take(&mut complex.index_base);
        // The cells on both hands of a face must choose the same diagonal.
        let cut = |nodes: [u32; 4]| {
            let key = sorted(nodes).0;
            let end = diagonals
                .binary_search_by_key(&key, |diagonal| diagonal.0)
                .map_or(key[0], |at| diagonals[at].1);
            let first = nodes.iter().position(|&node| node == end).unwrap_or(0);
            [[0, 1, 2], [0, 2, 3]].map(|half| half.map(|step| nodes[(first + step) % 4]))
        };
        let add = |complex: &mut Complex, kind, nodes: &[u32], marker| {
            complex.add_elements(kind, nodes, Some(&[marker]))
        };
        for cell in self.count(simplex)..self.cell_count() {
            watch::tick(16 * cell)?;
            let ((kind, nodes), marker) = (self.cell(cell), self.cell_marker(cell));
            let centre = complex.count(Kind::Points) as u32;
            complex.add_points(&self.centroid(cell)[..self.dimension()], None)?;
            for side in cells::sides(kind) {
                match **side {
                    [a, b] => add(&mut complex, simplex, &[nodes[a], nodes[b], centre], marker),
                    [a, b, c] => add(&mut complex, simplex, &[centre, nodes[a], nodes[b], nodes[c]], marker),
                    _ => cut(std::array::from_fn(|at| nodes[side[at]]))
                        .into_iter()
                        .try_for_each(|[a, b, c]| add(&mut complex, simplex, &[centre, a, b, c], marker)),
                }?;
            }
        }
        if simplex == Kind::Tetrahedra {
            let faces = self.elements(Kind::Quadrilaterals).as_chunks().0;
            for (step, (&nodes, &marker)) in faces.iter().zip(self.markers(Kind::Quadrilaterals)).enumerate()
            {
                watch::tick(step)?;
                cut(nodes).iter().try_for_each(|half| add(&mut complex, Kind::Triangles, half, marker))?;
            }
        }
        complex.nodes[Kind::Quadrilaterals as usize..].fill(Vec::new());
        complex.markers[Kind::Quadrilaterals as usize..].fill(Vec::new());
        complex.index_base = base;
        let interfaces = memory::copied(self.interfaces())?;
        Ok(Self::from_parts(complex, History { interfaces, ..History::default() }))
    }

    /// For each contact, its nodes in rising order and an end of its diagonal; sorted.
    fn diagonals(&self) -> Result<Vec<([u32; 4], u32)>> {
        let mut diagonals = memory::collect(self.nonconforming_contacts()?.iter().map(|contact| {
            let [whole, one, other] =
                [0, 1, 2].map(|at| self.rim(MOST_SIDES * contact.cells[at] + contact.sides[at]).0);
            (sorted(whole).0, one.into_iter().find(|node| other.contains(node)).unwrap_or(whole[0]))
        }))?;
        sorting::sort(&mut diagonals)?;
        Ok(diagonals)
    }
}
