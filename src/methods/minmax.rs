//! The triangulation of given points and walls whose largest angle is least.
//!
//! It is the edge insertion of Edelsbrunner, Tan and Waupotitsch, "An O(n² log n) time algorithm for the minmax angle
//! triangulation" (1992), after Yvinec's "Triangulations and meshes" (2006). A better triangulation has an edge that
//! splits the largest angle. If one can be inserted so that all new cells have smaller angles, it is. If none can, the
//! cell is *final*, and the next largest angle has its turn.

use std::collections::BinaryHeap;

use crate::error::{Result, refuse};
use crate::geometry::predicates::orientation;
use crate::geometry::vector::{Point2, dot, larger, smaller, sub};
use crate::kernel::Cell;
use crate::planar::{Side, Triangulation, Vertex};
use crate::{memory, watch};

/// The most points that `method=minmax_angle` takes.
const MOST_POINTS: usize = 1_000_000;
/// The searches may visit this many cells in all, and [`VISITS_PER_CELL`] more for each that there is. Scattered points
/// take about 3 for each. Those along a few arcs can take as many as their square.
const VISITS: usize = 1 << 23;
const VISITS_PER_CELL: usize = 32;
const VISITS_PER_BEAT: usize = 1 << 12;

/// Refuses an input that is too large for the method.
pub(crate) fn check_count(points: usize) -> Result<()> {
    if points > MOST_POINTS {
        refuse!(
            Limit,
            "the input has {points} points, but method=minmax_angle takes at most {MOST_POINTS}, as its time can grow \
             faster than their square; leave the method unset, or call generate with method=overlay_stitch"
        );
    }
    Ok(())
}

/// Makes the largest angle as small as it can be; then the next largest, and so on, while there are visits left.
pub(crate) fn minimise_angles(cdt: &mut Triangulation) -> Result<()> {
    let mut is_least = false;
    minimise_above(cdt, f64::NEG_INFINITY, &mut |_, _, _| {
        is_least = true;
        Ok(())
    })?;
    if !is_least {
        refuse!(
            Limit,
            "method=minmax_angle has reached its limit of {VISITS} steps and {VISITS_PER_CELL} more for each cell; it is \
             slow where many points lie along a few arcs, so give fewer of those, or leave the method unset"
        );
    }
    Ok(())
}

/// Hears of a corner that no edge can split. It may change the mesh, and then lists the cells that it wrote.
pub(super) type Remedy<'a> = dyn FnMut(&mut Triangulation, Side, &mut Vec<Cell>) -> Result<()> + 'a;

/// The same for the angles whose [`bluntness`] is above a floor. False if the visits run out.
pub(super) fn minimise_above(cdt: &mut Triangulation, floor: f64, remedy: &mut Remedy) -> Result<bool> {
    let entry = |cdt: &Triangulation, cell: Cell| {
        Some(bluntness(cdt.corners(cell)).0).filter(|&value| value > floor).map(|value| (rank(value), cell.0))
    };
    let mut queue = BinaryHeap::from(memory::collect(cdt.live_cells().filter_map(|cell| entry(cdt, cell)))?);
    let (mut search, count) = (Search::default(), queue.len());
    let (mut is_final, mut done) = (memory::filled(cdt.slots().len(), false)?, 0);
    while let Some(worst) = queue.pop() {
        let cell = Cell(worst.1);
        if is_final[cell.index()] || entry(cdt, cell) != Some(worst) {
            continue;
        }
        let (bound, corner) = bluntness(cdt.corners(cell));
        search.most_visits = VISITS + VISITS_PER_CELL * is_final.len();
        let is_split = search.run(cdt, cell.side(corner), bound, &is_final)?;
        if search.visits > search.most_visits {
            return Ok(false);
        }
        if is_split {
            cdt.retriangulate(&search.cells, &search.ears)?;
        } else {
            is_final[cell.index()] = true;
            search.cells.clear();
            remedy(cdt, cell.side(corner), &mut search.cells)?;
            memory::grow_to(&mut is_final, cdt.slots().len(), false)?;
            done += 1;
            watch::step("edges", done, count)?;
        }
        if queue.capacity() - queue.len() < search.cells.len() {
            let mut entries = queue.into_vec();
            memory::reserve(&mut entries, search.cells.len())?;
            queue = entries.into();
        }
        search.cells.iter().for_each(|cell| is_final[cell.index()] = false);
        search.cells.iter().filter_map(|&cell| entry(cdt, cell)).for_each(|entry| queue.push(entry));
    }
    Ok(true)
}

/// The negative cotangent of a positive cell's largest angle, which rises with it, and the corner of that. It does not
/// depend on which corner is first, so no rounding can make the insertions go round in circles.
pub(super) fn bluntness(corners: [Point2; 3]) -> (f64, usize) {
    let from = |at: usize| [corners[at], corners[(at + 1) % 3], corners[(at + 2) % 3]];
    let products = [0, 1, 2].map(from).map(|[a, b, c]| dot(sub(b, a), sub(c, a)));
    let least = smaller(smaller(products[0], products[1]), products[2]);
    (0..3).filter(|&at| products[at] == least).fold((f64::MIN, 0), |(most, _), at| {
        let [a, b, c] = from(at);
        (larger(most, -least / larger(orientation(a, b, c), f64::MIN_POSITIVE)), at)
    })
}

/// An integer in the order of the doubles.
fn rank(value: f64) -> i64 {
    let bits = (value + 0.0).to_bits() as i64;
    if bits < 0 { bits ^ i64::MAX } else { bits }
}

const RIGHT: usize = 0;
const LEFT: usize = 1;

/// The search for an edge that splits a corner. It goes from cell to cell within a cone that narrows.
#[derive(Default)]
struct Search {
    /// The cells that the edge crosses.
    cells: Vec<Cell>,
    /// Their border on each hand, from the corner on, less the ears.
    chains: [Vec<Vertex>; 2],
    ears: Vec<[Vertex; 3]>,
    visits: usize,
    next_beat: usize,
    /// Beyond this, a search gives up.
    most_visits: usize,
}

impl Search {
    /// Whether there is an edge with which the `ears` can take the place of the `cells`, all less blunt than `bound`.
    fn run(&mut self, cdt: &Triangulation, corner: Side, bound: f64, is_final: &[bool]) -> Result<bool> {
        let (apex, mut side) = (cdt.apex(corner), corner);
        let (origin, mut cone) = (cdt.point(apex), cdt.positions(cdt.ends(corner)));
        self.ears.clear();
        self.cells.clear();
        memory::push(&mut self.cells, corner.cell())?;
        for (chain, end) in self.chains.iter_mut().zip(cdt.ends(corner)) {
            chain.clear();
            memory::append(chain, &[apex, end])?;
        }
        while let Some(entry) = cdt.link(side).open().filter(|entry| !is_final[entry.cell().index()]) {
            self.visits += 1;
            // The visits grow by jumps, which a tick would miss.
            if self.visits >= self.next_beat {
                self.next_beat = self.visits + VISITS_PER_BEAT;
                watch::beat()?;
            }
            if self.visits > self.most_visits {
                break;
            }
            memory::push(&mut self.cells, entry.cell())?;
            let (far, point) = (cdt.apex(entry), cdt.point(cdt.apex(entry)));
            let hand = if orientation(origin, cone[RIGHT], point) <= 0.0 {
                RIGHT
            } else if orientation(origin, cone[LEFT], point) >= 0.0 {
                LEFT
            } else {
                // If one hand of the edge to `far` cannot be filled, neither can that of an edge further to that hand.
                let hand = match [RIGHT, LEFT].map(|hand| self.remainder(cdt, hand, far, bound) == 1) {
                    [true, true] => {
                        self.extend(cdt, RIGHT, far, bound)?;
                        return self.extend(cdt, LEFT, far, bound).map(|()| true);
                    }
                    [false, true] => RIGHT,
                    [true, false] => LEFT,
                    [false, false] => return Ok(false),
                };
                cone[hand] = point;
                hand
            };
            self.extend(cdt, hand, far, bound)?;
            side = if hand == RIGHT { entry.previous() } else { entry.next() };
        }
        Ok(false)
    }

    /// The cell between `far` and the edge of a chain that ends at its vertex `at`.
    fn ear(&self, hand: usize, at: usize, far: Vertex) -> [Vertex; 3] {
        let [before, tip] = [at - 1, at].map(|at| self.chains[hand][at]);
        if hand == RIGHT { [before, tip, far] } else { [before, far, tip] }
    }

    /// How many vertices of a chain are left, once the good ears that end at `far` are cut.
    fn remainder(&mut self, cdt: &Triangulation, hand: usize, far: Vertex, bound: f64) -> usize {
        let is_good =
            |corners @ [a, b, c]: [Point2; 3]| orientation(a, b, c) > 0.0 && bluntness(corners).0 < bound;
        let count = self.chains[hand].len();
        let cut = (1..count).rev().take_while(|&at| is_good(cdt.positions(self.ear(hand, at, far)))).count();
        self.visits += cut;
        count - cut
    }

    fn extend(&mut self, cdt: &Triangulation, hand: usize, far: Vertex, bound: f64) -> Result<()> {
        let left = self.remainder(cdt, hand, far, bound);
        for at in left..self.chains[hand].len() {
            let ear = self.ear(hand, at, far);
            memory::push(&mut self.ears, ear)?;
        }
        self.chains[hand].truncate(left);
        memory::push(&mut self.chains[hand], far)
    }
}
