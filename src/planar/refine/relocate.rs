//! Mending a skinny cell by moving one of its vertices, before a new one is spent on it (Erten and
//! Üngör, "Computing triangulations without small and large angles", 2009).
//!
//! Above 30 degrees a lattice depends on this. A point in one of its cells makes angles of 30
//! degrees in the next, so insertion alone would spread a finer lattice over all of it.

use super::refiner::Refiner;
use crate::error::Result;
use crate::geometry::triangle::Shape;
use crate::geometry::vector::Point2;
use crate::kernel::Owner;
use crate::memory;
use crate::planar::star::Star;
use crate::planar::store::{Cell, Side};

/// A move is not tried if the squared sine of a star's smallest angle is under this share of the
/// bound's: it would seldom succeed.
const LEAST_PROMISE: f64 = 0.45;

impl Refiner<'_> {
    /// Moves a vertex of the cell so that all its cells are good. False if there is no such move.
    #[inline(never)]
    pub(super) fn relocate(&mut self, cell: Cell, shape: &Shape) -> Result<bool> {
        if shape.is_skinny(LEAST_PROMISE * self.rule.sine_squared) || !self.may_move() {
            return Ok(false);
        }
        let mut star = std::mem::take(&mut self.star);
        let mut moved = false;
        let apex = cell.side(shape.shortest_side());
        for corner in [apex, apex.next(), apex.previous()] {
            if let Some(point) = self.better_place(&mut star, corner)? {
                self.shift(&star, corner, point)?;
                moved = true;
                break;
            }
        }
        self.star = star;
        Ok(moved)
    }

    /// A move can undo another through the flips that follow it, so moves are rationed.
    pub(super) fn may_move(&self) -> bool {
        self.moved_count <= 4 * self.cdt.points.len()
    }

    fn better_place(&self, star: &mut Star, corner: Side) -> Result<Option<Point2>> {
        if self.cdt.is_fixed(self.cdt.apex(corner)) {
            return Ok(None);
        }
        star.gather(&self.cdt, corner)?;
        let centre = self.cdt.point(self.cdt.apex(corner));
        let limit = self.criteria.regions[self.cdt.region(corner.cell())].twice_area;
        let suits = |&point: &Point2| {
            star.is_valid(point)
                && star.sides.iter().zip(star.shapes(point)).all(|(&side, shape)| {
                    !self.gauge(side.cell(), &shape).is_bad(&shape)
                        && self.criteria.admits_at(&self.cdt, side, &shape)
                })
        };
        if star.shapes(centre).any(|shape| shape.is_skinny(LEAST_PROMISE * self.rule.sine_squared)) {
            return Ok(None);
        }
        Ok(star.fit(centre, self.rule.tangent, limit).filter(suits))
    }

    fn shift(&mut self, star: &Star, corner: Side, point: Point2) -> Result<()> {
        star.sides.iter().try_for_each(|side| self.cdt.require(side.cell()))?;
        let vertex = self.cdt.apex(corner);
        self.cdt.points[vertex.index()] = point;
        self.moved_count += 1;
        self.suspects.extend(star.sides.iter().flat_map(|&side| [side, side.next()]));
        self.flip_suspects()
    }

    pub(super) fn flip_suspects(&mut self) -> Result<()> {
        let mut changed = Vec::new();
        self.cdt.legalise(&mut self.suspects, |cell| memory::push(&mut changed, cell))?;
        for cell in changed {
            self.consider(cell)?;
            for wall in cell.sides().map(|side| self.cdt.link(side).wall()).into_iter().flatten() {
                memory::push(&mut self.urgent, wall.index)?;
            }
        }
        Ok(())
    }
}
