//! Checks of the whole mesh against its bounds.

use rustc_hash::FxHashMap;

use super::gauge::Need;
use super::queue::Entry;
use super::refiner::Refiner;
use crate::error::Result;
use crate::geometry::triangle::Shape;
use crate::geometry::vector::lerp;
use crate::memory;
use crate::mesh::{Bound, Cause, Unmet};
use crate::options::Settings;
use crate::planar::criteria::{Criteria, LONGEST_WORKING_EDGE, Trial};
use crate::planar::store::{Cell, Side, Triangulation, Vertex};
use crate::size::{BATCH, LONGEST_EDGE};
use crate::sorting;
use crate::watch;

/// What refinement left undone.
#[derive(Debug, Default)]
pub(crate) struct Outcome {
    /// The vertices of the cells that were left bad, and why.
    pub(super) blame: FxHashMap<Vertex, Cause>,
    /// Why any other cell may be bad, if one may.
    pub(crate) shortfall: Option<Cause>,
}

/// What tells a cell from a later one in its slot: its vertices and, as those may move, twice its area.
type Print = ([Vertex; 3], f64);
const UNSEEN: Print = ([Vertex::DEAD; 3], 0.0);

impl Refiner<'_> {
    /// Refines what the sizes at the vertices did not reveal: an edge that is too long for the size
    /// at its midpoint, and a cell that is over the limit of the old cell beneath it.
    ///
    /// The limits of cells take many audits, so `passed` then has by slot the cells that need no other.
    pub(super) fn audit(&mut self, passed: &mut Vec<Print>) -> Result<()> {
        let mut faults = Vec::new();
        let cdt = &self.cdt;
        let print = |cell: Cell| match cdt.is_alive(cell) {
            true => (cdt.vertices(cell), Shape::of(cdt.corners(cell)).twice_area),
            false => UNSEEN,
        };
        let is_open = |cell: Cell| {
            !cdt.is_settled(cell) && passed.get(cell.index()).is_none_or(|&old| old != print(cell))
        };
        for_each_fault(cdt, self.criteria, (LONGEST_WORKING_EDGE, is_open), self.settings, |side, bound| {
            memory::push(&mut faults, (side, cdt.vertices(side.cell()), bound))
        })?;
        if self.criteria.has_cell_limits() {
            *passed = self.settings.crew.tabulate(cdt.slots().len(), |slot| print(Cell(slot as u32)))?;
            faults.iter().for_each(|fault| passed[fault.0.cell().index()] = UNSEEN);
        }
        for (side, vertices, bound) in faults {
            if self.cdt.vertices(side.cell()) != vertices || self.halt.is_some() {
                continue;
            }
            let entry = Entry { cell: side.cell(), first: vertices[0] };
            let [a, b] = self.cdt.positions(self.cdt.ends(side));
            if bound == Bound::Area {
                self.refine_cell(entry, None, Some((Need::Area, None)))?;
            } else if self.cdt.link(side).wall().is_none() {
                self.refine_cell(entry, None, Some((Need::Size, Some(lerp(a, b, 0.5)))))?;
            } else if let Err(cause) = self.split_side(side, Need::Size)? {
                self.give_up(vertices, cause)?;
            }
            self.settle_walls()?;
        }
        self.size_new_vertices()
    }
}

/// Tries the cells that are open, and their edges, against the bounds that depend on the place.
fn for_each_fault(
    cdt: &Triangulation,
    criteria: &Criteria,
    (longest, is_open): (f64, impl Fn(Cell) -> bool + Sync),
    settings: &Settings,
    mut failed: impl FnMut(Side, Bound) -> Result<()>,
) -> Result<()> {
    // A cell has one and a half edges.
    let (count, chunk) = (cdt.slots().len(), BATCH / 2);
    let at_once = chunk * if settings.crew.threads() > 1 { 4 * settings.crew.threads() } else { 1 };
    for first in (0..count).step_by(at_once) {
        watch::report("checking", first as f64 / count as f64)?;
        let trials = settings.crew.stretches((count - first).min(at_once), chunk, |slots| {
            let mut trial = Trial::new();
            for cell in slots
                .map(|slot| Cell((first + slot) as u32))
                .filter(|&cell| cdt.is_alive(cell) && is_open(cell))
            {
                trial.add_cell(criteria, cell.side(0), cdt.corners(cell))?;
                for side in cell.sides() {
                    if cdt
                        .twin(side)
                        .is_none_or(|twin| twin.cell().index() > cell.index() || !is_open(twin.cell()))
                    {
                        trial.add_edge(criteria, side, cdt.positions(cdt.ends(side)))?;
                    }
                }
            }
            Ok(trial)
        })?;
        trials.into_iter().try_for_each(|mut trial| trial.run(criteria, longest, &mut failed))?;
    }
    Ok(())
}

impl Outcome {
    /// That of work which makes no miss worse, and mends none.
    pub(crate) fn inherited() -> Self {
        Self { shortfall: Some(Cause::Inherited), ..Self::default() }
    }

    /// Passes the blame of a vertex on to the one that it merges into.
    pub(crate) fn merge_vertices(&mut self, gone: Vertex, keeper: Vertex) -> Result<()> {
        if let Some(cause) = self.blame.remove(&gone) {
            memory::reserve_entries(&mut self.blame, 1)?;
            self.blame.entry(keeper).or_insert(cause);
        }
        Ok(())
    }

    /// The cells that miss a bound, by their slots, in order.
    pub(crate) fn unmet(
        &self,
        cdt: &Triangulation,
        criteria: &Criteria,
        settings: &Settings,
    ) -> Result<Vec<Unmet>> {
        let mut unmet = Vec::new();
        if self.blame.is_empty() && self.shortfall.is_none() && !cdt.has_settled_cells() {
            return Ok(unmet);
        }
        // Improvement may reshape a settled cell that misses a bound, which refinement never saw.
        let unblamed = if cdt.has_settled_cells() { Cause::Inherited } else { Cause::Precision };
        let mut failed = |side: Side, bound: Bound| {
            let cause = if cdt.is_settled(side.cell()) {
                Cause::Inherited
            } else {
                self.cause(cdt.vertices(side.cell()), bound).unwrap_or(unblamed)
            };
            memory::push(&mut unmet, Unmet { cell: side.cell().0, bound, cause })
        };
        let misses = |cell: Cell| {
            let (shape, limits) = (Shape::of(cdt.corners(cell)), &criteria.regions[cdt.region(cell)]);
            [
                shape.is_skinny(criteria.sine_squared * (1.0 - 1e-12)),
                shape.longest_squared() > (LONGEST_EDGE * limits.size).powi(2),
                shape.twice_area > limits.twice_area,
            ]
        };
        for cell in cdt.select_cells(settings.crew, |cell| misses(cell) != [false; 3])? {
            let bounds = [Bound::Angle, Bound::Size, Bound::Area].into_iter().zip(misses(cell));
            bounds.filter(|miss| miss.1).try_for_each(|(bound, _)| failed(cell.side(0), bound))?;
        }
        for wall in cdt.subsegments.iter() {
            for side in wall.live_sides() {
                if Shape::of(cdt.corners(side.cell())).sides_squared[side.index()]
                    > (LONGEST_EDGE * criteria.marker_size(wall)).powi(2)
                {
                    failed(side, Bound::Size)?;
                }
            }
        }
        if criteria.needs_trials() {
            for_each_fault(cdt, criteria, (LONGEST_EDGE, |_| true), settings, |side, bound| {
                let twin = cdt.twin(side).filter(|_| bound == Bound::Size);
                [side].into_iter().chain(twin).try_for_each(|side| failed(side, bound))
            })?;
        }
        sorting::sort_by_key(&mut unmet, |unmet| (unmet.cell, unmet.bound as u8))?;
        unmet.dedup();
        Ok(unmet)
    }

    /// The cause that all the vertices of a cell were blamed for, or else the run as a whole.
    fn cause(&self, vertices: [Vertex; 3], bound: Bound) -> Option<Cause> {
        let blames = vertices.map(|vertex| self.blame.get(&vertex).copied());
        let fitting = blames
            .into_iter()
            .flatten()
            .filter(|&cause| bound == Bound::Angle || cause != Cause::SharpCorner);
        let own = fitting.min_by_key(|cause| cause.is_forced());
        if blames.contains(&None) { self.shortfall.or(own) } else { own.or(self.shortfall) }
    }
}
