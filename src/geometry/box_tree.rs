//! A tree of bounding boxes, for finding the item of least cost near a point.

use super::vector::{Point3, dot, larger, magnitude, smaller};
use crate::error::Result;
use crate::memory;
use crate::watch;

const LEAF_ITEMS: usize = 4;

/// A box, and the least cost of what it holds.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Bounds {
    low: Point3,
    high: Point3,
    cost: f64,
}

impl Bounds {
    const EMPTY: Self = Self { low: [f64::INFINITY; 3], high: [f64::NEG_INFINITY; 3], cost: f64::INFINITY };

    /// The bounds of an item whose cost at a point is at least `cost` plus its distance.
    pub(crate) fn of(corners: impl IntoIterator<Item = Point3>, cost: f64) -> Self {
        corners
            .into_iter()
            .fold(Self::EMPTY, |all, corner| all.union(&Self { low: corner, high: corner, cost }))
    }

    /// The box around a ball.
    pub(crate) fn around(centre: Point3, radius: f64) -> Self {
        Self { low: centre.map(|x| x - radius), high: centre.map(|x| x + radius), cost: 0.0 }
    }

    #[inline]
    pub(crate) fn touches(&self, other: &Self) -> bool {
        (0..3).fold(true, |all, axis| {
            all & (self.low[axis] <= other.high[axis]) & (other.low[axis] <= self.high[axis])
        })
    }

    pub(crate) fn corners(&self) -> [Point3; 2] {
        [self.low, self.high]
    }

    pub(crate) fn union(&self, other: &Self) -> Self {
        Self {
            low: [0, 1, 2].map(|axis| smaller(self.low[axis], other.low[axis])),
            high: [0, 1, 2].map(|axis| larger(self.high[axis], other.high[axis])),
            cost: smaller(self.cost, other.cost),
        }
    }

    #[inline]
    fn least_cost(&self, point: Point3) -> f64 {
        let gap = [0, 1, 2]
            .map(|axis| larger(larger(self.low[axis] - point[axis], point[axis] - self.high[axis]), 0.0));
        self.cost + dot(gap, gap).sqrt()
    }
}

/// A balanced tree: node `n` has the children `2n` and `2n + 1`, which halve its range of items.
#[derive(Clone, Debug)]
pub(crate) struct BoxTree {
    nodes: Vec<Bounds>,
    items: Vec<u32>,
}

#[derive(Clone, Copy, Default)]
pub(super) struct Span {
    node: usize,
    start: usize,
    end: usize,
}

impl Span {
    pub(super) fn children(self) -> Option<[Self; 2]> {
        let Self { node, start, end } = self;
        let middle = (start + end) / 2;
        (end - start > LEAF_ITEMS).then_some([
            Self { node: 2 * node, start, end: middle },
            Self { node: 2 * node + 1, start: middle, end },
        ])
    }
}

impl BoxTree {
    /// A tree over the items that have these bounds, split at the median of their longest axis.
    pub(crate) fn new(bounds: impl IntoIterator<Item = Bounds>) -> Result<Self> {
        let mut items = memory::collect(bounds.into_iter().zip(0u32..))?;
        if items.len() > 4096 {
            watch::beat()?;
        }
        let mut nodes =
            memory::filled(2 * items.len().div_ceil(LEAF_ITEMS).next_power_of_two(), Bounds::EMPTY)?;
        let mut pending = vec![Span { node: 1, start: 0, end: items.len() }];
        while let Some(span) = pending.pop() {
            if span.end - span.start > 4096 {
                watch::beat()?;
            }
            let held = &mut items[span.start..span.end];
            let all = held.iter().fold(Bounds::EMPTY, |all, item| all.union(&item.0));
            nodes[span.node] = all;
            if let Some(children) = span.children() {
                let extent = |axis: usize| all.high[axis] - all.low[axis];
                let axis = [1, 2]
                    .into_iter()
                    .fold(0, |best, axis| if extent(axis) > extent(best) { axis } else { best });
                let centre = |item: &(Bounds, u32)| item.0.low[axis] + item.0.high[axis];
                let order = |a: &_, b: &_| centre(a).total_cmp(&centre(b)).then(a.1.cmp(&b.1));
                held.select_nth_unstable_by(children[0].end - span.start, order);
                pending.extend(children);
            }
        }
        Ok(Self { nodes, items: memory::collect(items.iter().map(|item| item.1))? })
    }

    /// Visits the items whose boxes touch `bounds`, and some near them.
    pub(crate) fn overlapping(&self, bounds: &Bounds, visit: impl FnMut(usize) -> Result<()>) -> Result<()> {
        self.overlapping_from(0, bounds, visit)
    }

    /// The items, with those that are close in space close together.
    pub(crate) fn order(&self) -> &[u32] {
        &self.items
    }

    /// The same, among the items from the `first` of that order on.
    pub(crate) fn overlapping_from(
        &self,
        first: usize,
        bounds: &Bounds,
        visit: impl FnMut(usize) -> Result<()>,
    ) -> Result<()> {
        self.select(first, |node| node.touches(bounds), visit)
    }

    /// The same for any test that a box passes if one inside it does.
    #[inline]
    pub(crate) fn select(
        &self,
        first: usize,
        test: impl Fn(&Bounds) -> bool,
        mut visit: impl FnMut(usize) -> Result<()>,
    ) -> Result<()> {
        let mut stack = [Span::default(); 34];
        stack[0] = self.root();
        let mut height = 1;
        while height > 0 {
            height -= 1;
            let span = stack[height];
            match span.children() {
                _ if span.end <= first || !test(&self.nodes[span.node]) => {}
                Some(children) => {
                    stack[height..height + 2].copy_from_slice(&children);
                    height += 2;
                }
                None => self.items[span.start.max(first)..span.end]
                    .iter()
                    .try_for_each(|&item| visit(item as usize))?,
            }
        }
        Ok(())
    }

    /// Makes room for more bounds in the item at some place of that order.
    pub(crate) fn widen(&mut self, place: usize, bounds: &Bounds) {
        let mut next = Some(self.root());
        while let Some(span) = next {
            self.nodes[span.node] = self.nodes[span.node].union(bounds);
            next = span.children().map(|children| children[usize::from(place >= children[1].start)]);
        }
    }

    /// The largest magnitude of a coordinate of its box.
    pub(crate) fn magnitude(&self) -> f64 {
        larger(magnitude(self.nodes[1].low), magnitude(self.nodes[1].high))
    }

    pub(super) fn root(&self) -> Span {
        Span { node: 1, start: 0, end: self.items.len() }
    }

    pub(super) fn bounds(&self, span: Span) -> Bounds {
        self.nodes[span.node]
    }

    pub(super) fn items(&self, span: Span) -> &[u32] {
        &self.items[span.start..span.end]
    }

    /// Visits the items whose cost at `point` may be under the limit, the likeliest first. `visit`
    /// returns a new limit, and the least of all limits is the result.
    pub(crate) fn search(&self, point: Point3, mut limit: f64, mut visit: impl FnMut(usize) -> f64) -> f64 {
        let priced = |span: Span| (span, self.nodes[span.node].least_cost(point));
        let mut stack = [(Span::default(), 0.0); 34];
        stack[0] = priced(self.root());
        let mut height = 1;
        while height > 0 {
            height -= 1;
            let (span, cost) = stack[height];
            if cost >= limit {
                continue;
            }
            match span.children().map(|children| children.map(priced)) {
                Some([a, b]) => {
                    [stack[height], stack[height + 1]] = if a.1 < b.1 { [b, a] } else { [a, b] };
                    height += 2;
                }
                None => {
                    for &item in &self.items[span.start..span.end] {
                        limit = smaller(limit, visit(item as usize));
                    }
                }
            }
        }
        limit
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::random::Random;
    use crate::geometry::vector::distance;

    #[test]
    fn a_search_equals_brute_force() {
        let mut random = Random::default();
        let mut point = || [0; 3].map(|_| random.below(1000) as f64);
        for count in [0, 1, 4, 5, 9, 333] {
            let items: Vec<_> = (0..count).map(|_| (point(), point()[0] / 5.0)).collect();
            let tree = BoxTree::new(items.iter().map(|&(at, cost)| Bounds::of([at], cost))).unwrap();
            for _ in 0..50 {
                let query = point();
                let cost = |item: usize| items[item].1 + distance(items[item].0, query);
                assert_eq!(
                    tree.search(query, f64::INFINITY, cost),
                    (0..count).map(cost).fold(f64::INFINITY, f64::min)
                );
            }
        }
    }
}
