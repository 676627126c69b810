//! Labelling the parts that the walls bound, and removing those outside the domain.

use super::store::{Subfacet, Triangulation};
use crate::crew::Crew;
use crate::error::Result;
use crate::kernel::{Cell, Vertex};
use crate::memory;
use crate::watch;

const UNLABELLED: u32 = u32::MAX;

impl Triangulation {
    pub(crate) fn ghosts(&self, crew: &Crew) -> Result<Vec<Cell>> {
        crew.select(self.cells.len(), |slot| {
            Some(Cell(slot as u32)).filter(|&cell| self.is_ghost(cell) && self.is_alive(cell))
        })
    }

    /// Makes walls of the faces of the hull that are none yet.
    pub(super) fn constrain_hull(&mut self, ghosts: &[Cell]) -> Result<()> {
        for &ghost in ghosts {
            let outer = self.side_opposite(ghost, Vertex::GHOST);
            if let Some(inner) = self.link(outer).open() {
                self.constrain(inner, outer, Subfacet::HULL)?;
            }
        }
        Ok(())
    }

    /// Numbers the connected parts, from that of a ghost cell, and returns how many there are.
    pub(crate) fn label_parts(&mut self, ghost: Cell) -> Result<usize> {
        self.parts = memory::filled(self.cells.len(), UNLABELLED)?.into();
        let (mut count, mut stack) = (0, Vec::new());
        let mut steps = 0..;
        for seed in [ghost].into_iter().chain(self.slots()) {
            if !self.is_alive(seed) || self.parts[seed.index()] != UNLABELLED {
                continue;
            }
            self.parts[seed.index()] = count;
            stack.push(seed);
            while let Some(cell) = stack.pop() {
                watch::tick(steps.next().unwrap_or(0))?;
                for side in cell.faces() {
                    if let Some(behind) = self
                        .link(side)
                        .open()
                        .filter(|behind| self.parts[behind.cell().index()] == UNLABELLED)
                    {
                        self.parts[behind.cell().index()] = count;
                        memory::push(&mut stack, behind.cell())?;
                    }
                }
            }
            count += 1;
        }
        Ok(count as usize)
    }

    /// The parts behind and in front of a subfacet that has both its cells.
    pub(crate) fn parts_at(&self, subfacet: &Subfacet) -> [usize; 2] {
        subfacet.sides.map(|side| side.map_or(0, |side| self.part(side.cell())))
    }

    /// Frees a cell, and takes it from its walls.
    pub(crate) fn remove_cell(&mut self, cell: Cell) -> Result<()> {
        for wall in cell.faces().map(|side| self.link(side).wall()).into_iter().flatten() {
            self.subfacets[wall.index].sides[wall.hand] = None;
        }
        self.free_cell(cell)
    }
}
