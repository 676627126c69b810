//! A matching of the triangles with a high sum of scaled Jacobians.
//!
//! Pairs are taken greedily, in a walk from each to its neighbours (Lawrence, "Mesh generation by domain
//! bisection", 1994). Alternating paths then take in the triangles that were left over.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::polygons::Polygons;
use crate::error::Result;
use crate::geometry::vector::{cross_3d, norm};
use crate::memory;
use crate::mesh::NONE;
use crate::options::Settings;
use crate::sorting;
use crate::watch;

/// The share of its shortfall that counts against a pair which continues a pattern of rows.
const FAVOUR: f64 = 0.25;
/// By `improve`, the most pairs on an alternating path. The search grows exponentially with it.
const LONGEST_PATH: [usize; 3] = [8, 8, 12];

/// A pair is known by its diagonal, which is a side of either triangle.
struct Matching {
    links: Vec<u32>,
    /// For each side, the scaled Jacobian of the pair across it, or 0 if there may be none.
    values: Vec<f64>,
    /// For each cell, its diagonal, or [`NONE`].
    diagonals: Vec<u32>,
}

/// The side so many steps further round a triangle.
#[inline]
fn turned(side: u32, steps: u32) -> u32 {
    side / 4 * 4 + (side % 4 + steps) % 3
}

pub(super) fn pair(polygons: &mut Polygons, floor: f64, settings: &Settings) -> Result<()> {
    watch::report("recombination", 0.0)?;
    let links = polygons.links(&polygons.edges()?)?;
    let joined = |side: u32, twin: u32| {
        [polygons.node(side, 0), polygons.node(twin, 2), polygons.node(side, 1), polygons.node(side, 2)]
    };
    let mut values = settings.crew.tabulate(links.len(), |side| {
        let (side, twin) = (side as u32, links[side]);
        let is_open = twin != NONE && side < twin;
        let value = if is_open { polygons.shape(&joined(side, twin)).scaled_jacobian() } else { 0.0 };
        if value >= floor { value } else { 0.0 }
    })?;
    watch::for_each(
        links.iter().enumerate().filter(|&(side, &twin)| (twin as usize) < side),
        |(side, &twin)| {
            values[side] = values[twin as usize];
        },
    )?;
    let mut matching = Matching { links, values, diagonals: memory::filled(polygons.cells.len(), NONE)? };
    let (facings, tilt) = (polygons.facings()?, super::super::coplanar_sine(settings));
    let is_flat =
        |near: usize, far: usize| facings.is_empty() || norm(cross_3d(facings[near], facings[far])) <= tilt;
    matching.walk(&|near, far| settings.improve > 0 && is_flat(near, far))?;
    // Short paths go first, as they undo the least.
    (2..=LONGEST_PATH[settings.improve]).step_by(2).try_for_each(|length| matching.augment(length))?;

    let (mut cells, mut markers) = (Vec::new(), Vec::new());
    for (cell, &side) in matching.diagonals.iter().enumerate() {
        let twin = matching.links.get(side as usize).copied().unwrap_or(NONE);
        if side <= twin {
            memory::push(&mut cells, if side == NONE { polygons.cells[cell] } else { joined(side, twin) })?;
            memory::push(&mut markers, polygons.markers[cell])?;
        }
    }
    (polygons.cells, polygons.markers) = (cells, markers);
    Ok(())
}

impl Matching {
    fn is_single(&self, side: u32) -> bool {
        self.diagonals[side as usize / 4] == NONE
    }

    fn is_free(&self, side: u32) -> bool {
        self.values[side as usize] > 0.0 && self.is_single(side) && self.is_single(self.links[side as usize])
    }

    fn join(&mut self, side: u32) {
        let twin = self.links[side as usize];
        (self.diagonals[side as usize / 4], self.diagonals[twin as usize / 4]) = (side, twin);
    }

    /// Takes the pairs by their shortfall from a rectangle, with [favour](FAVOUR) where two cells `will_be_smoothed`.
    ///
    /// Equilateral triangles make rhombi, which smoothing can set upright only if they lie in rows that lean left and
    /// right in turn. So a pair is favoured if it repeats its neighbour in the row, or mirrors that in the next one.
    /// The rows run along the sides that are `row` steps after the diagonal, in both triangles.
    fn walk(&mut self, will_be_smoothed: &dyn Fn(usize, usize) -> bool) -> Result<()> {
        let entry = |values: &[f64], share: f64, side: u32, row: u32| {
            (((1.0 - values[side as usize]) * share).to_bits(), side, row)
        };
        let sides = (0..self.links.len() as u32).filter(|&side| self.values[side as usize] > 0.0);
        let mut seeds =
            memory::collect(sides.filter(|&side| side < self.links[side as usize]).map(|side| {
                let halves = [side, self.links[side as usize]];
                let runs_along_wall = halves.iter().any(|&half| self.links[turned(half, 2) as usize] == NONE);
                entry(&self.values, 1.0, side, 1 + u32::from(runs_along_wall))
            }))?;
        sorting::sort(&mut seeds)?;
        // Each pair adds at most four entries.
        let mut front = BinaryHeap::from(memory::with_capacity(2 * self.diagonals.len())?);
        let mut next = 0;
        for step in 0.. {
            if watch::is_due(step) && watch::must_stop() {
                break;
            }
            watch::step("recombination", step, 3 * seeds.len())?;
            let (_, side, row) = match (front.peek(), seeds.get(next)) {
                (None, None) => break,
                (Some(&Reverse(near)), seed) if seed.is_none_or(|&seed| near <= seed) => {
                    front.pop();
                    near
                }
                _ => {
                    next += 1;
                    seeds[next - 1]
                }
            };
            if !self.is_free(side) {
                continue;
            }
            self.join(side);
            for (half, steps) in
                [side, self.links[side as usize]].into_iter().flat_map(|half| [(half, 1), (half, 2)])
            {
                let beyond = self.links[turned(half, steps) as usize];
                if beyond != NONE
                    && self.is_free(turned(beyond, row))
                    && will_be_smoothed(half as usize / 4, beyond as usize / 4)
                {
                    let its_row = if steps == row { 3 - row } else { row };
                    front.push(Reverse(entry(&self.values, FAVOUR, turned(beyond, row), its_row)));
                }
            }
        }
        Ok(())
    }

    /// From each single triangle, follows the best alternating path that makes up to `length` pairs and ends at another.
    fn augment(&mut self, length: usize) -> Result<()> {
        let mut search = Search { path: Vec::new(), best: Vec::new(), gain: 0.0, length };
        let singles = (0..self.diagonals.len() as u32).filter(|&cell| self.diagonals[cell as usize] == NONE);
        for (step, cell) in memory::collect(singles)?.into_iter().enumerate() {
            if watch::is_due(64 * step) && watch::must_stop() {
                break;
            }
            watch::tick(64 * step)?;
            if self.is_single(4 * cell) {
                search.gain = 0.0;
                self.extend(&mut search, cell, 0.0);
                search.best.drain(..).for_each(|side| self.join(side));
            }
        }
        Ok(())
    }

    /// Tries each new mate for a cell that has none, or has lost its own. Whole paths are searched, so odd cycles need
    /// no care, and the depth is at most the search's length.
    fn extend(&self, search: &mut Search, cell: u32, gain: f64) {
        for side in (4 * cell..4 * cell + 3).filter(|&side| self.values[side as usize] > 0.0) {
            let other = self.links[side as usize] / 4;
            if search.path.iter().any(|&past| past / 4 == other || self.links[past as usize] / 4 == other) {
                continue;
            }
            let (gain, old) = (gain + self.values[side as usize], self.diagonals[other as usize]);
            search.path.push(side);
            if old == NONE && gain > search.gain {
                search.best.clone_from(&search.path);
                search.gain = gain;
            } else if old != NONE && search.path.len() < search.length {
                self.extend(search, self.links[old as usize] / 4, gain - self.values[old as usize]);
            }
            search.path.pop();
        }
    }
}

/// Paths, by their new diagonals.
struct Search {
    path: Vec<u32>,
    best: Vec<u32>,
    /// What the best adds to the sum of scaled Jacobians.
    gain: f64,
    length: usize,
}
