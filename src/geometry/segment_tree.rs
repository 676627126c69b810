//! A tree of boxes for finding what a segment may meet. Each node holds four boxes in single precision,
//! which the compiler tests at once.

use std::array::from_fn;

use super::box_tree::{Bounds, BoxTree, Span};
use super::vector::{Point3, distance, larger, lerp, magnitude, smaller, sub};
use crate::error::Result;
use crate::memory;

/// The boxes are scaled to within ±1, where this is far more than the rounding of a test.
const MARGIN: f32 = 4e-6;
/// This bit tells an item from a node.
const ITEM: u32 = 1 << 31;

#[derive(Clone, Copy, Debug)]
struct Node {
    /// The low and the high sides along each axis.
    sides: [[[f32; 4]; 2]; 3],
    children: [u32; 4],
}

impl Node {
    /// A bit for each box that a segment meets, from its start and the inverse of its direction.
    #[inline(always)]
    fn lanes(&self, from: [f32; 3], inverse: [f32; 3]) -> u32 {
        let least =
            |a: [f32; 4], b: [f32; 4]| from_fn(|lane| if a[lane] < b[lane] { a[lane] } else { b[lane] });
        let most =
            |a: [f32; 4], b: [f32; 4]| from_fn(|lane| if a[lane] > b[lane] { a[lane] } else { b[lane] });
        let (mut entries, mut exits) = ([0.0; 4], [1.0; 4]);
        for (axis, [lows, highs]) in self.sides.iter().enumerate() {
            let a = from_fn(|lane| (lows[lane] - from[axis]) * inverse[axis]);
            let b = from_fn(|lane| (highs[lane] - from[axis]) * inverse[axis]);
            (entries, exits) = (most(least(a, b), entries), least(most(a, b), exits));
        }
        (0..4).map(|lane| u32::from(entries[lane] <= exits[lane]) << lane).sum()
    }
}

#[derive(Debug)]
pub(crate) struct SegmentTree {
    nodes: Vec<Node>,
    centre: Point3,
    scale: f64,
}

impl SegmentTree {
    /// With the divisions of another tree, whose items have these bounds.
    pub(crate) fn of(tree: &BoxTree, bounds: impl Fn(usize) -> Bounds) -> Result<Self> {
        const EMPTY: Node = Node { sides: [[[4.0; 4]; 2]; 3], children: [0; 4] };
        let [low, high] = tree.bounds(tree.root()).corners();
        let (centre, scale) =
            (lerp(low, high, 0.5), 1.0 / distance(low, high).max(1e-8 * tree.magnitude()).max(1e-100));
        let (mut nodes, mut pending) = (vec![EMPTY], vec![(0, tree.root())]);
        while let Some((number, span)) = pending.pop() {
            let mut children = Vec::new();
            match span.children() {
                None => {
                    children.extend(tree.items(span).iter().map(|&item| (ITEM | item, bounds(item as usize))))
                }
                Some(halves) => {
                    let quarters =
                        |half: Span| half.children().map_or([Some(half), None], |both| both.map(Some));
                    for part in halves.into_iter().flat_map(quarters).flatten() {
                        children.push((nodes.len() as u32, tree.bounds(part)));
                        pending.push((nodes.len(), part));
                        memory::push(&mut nodes, EMPTY)?;
                    }
                }
            }
            for (lane, (child, bounds)) in children.into_iter().enumerate() {
                let ([low, high], node) = (bounds.corners(), &mut nodes[number]);
                node.children[lane] = child;
                for (axis, [lows, highs]) in node.sides.iter_mut().enumerate() {
                    lows[lane] = ((low[axis] - centre[axis]) * scale) as f32 - MARGIN;
                    highs[lane] = ((high[axis] - centre[axis]) * scale) as f32 + MARGIN;
                }
            }
        }
        Ok(Self { nodes, centre, scale })
    }

    /// The part of a segment that is within ±1 when scaled, as its start and its direction.
    #[inline]
    fn clipped(&self, ends: [Point3; 2]) -> Option<[Point3; 2]> {
        let [a, b] = ends.map(|end| sub(end, self.centre).map(|x| x * self.scale));
        let (from, way) = if magnitude(a) < magnitude(b) { (a, sub(b, a)) } else { (b, sub(a, b)) };
        if larger(magnitude(a), magnitude(b)) <= 1.0 {
            return Some([from, way]);
        }
        let mut range = [0.0, 1.0];
        for axis in 0..3 {
            let inverse = 1.0 / if way[axis].abs() > 1e-300 { way[axis] } else { 1e-300 };
            let [p, q] = [(-1.0 - from[axis]) * inverse, (1.0 - from[axis]) * inverse];
            range = [larger(range[0], smaller(p, q)), smaller(range[1], larger(p, q))];
        }
        (range[0] < range[1]).then(|| {
            [[0, 1, 2].map(|axis| from[axis] + range[0] * way[axis]), way.map(|x| x * (range[1] - range[0]))]
        })
    }

    /// Visits the items whose boxes a segment meets, and some near them.
    #[inline]
    pub(crate) fn along(&self, ends: [Point3; 2], mut visit: impl FnMut(usize)) {
        let Some([from, way]) = self.clipped(ends) else { return };
        let (from, inverse) =
            (from.map(|x| x as f32), way.map(|x| 1.0 / if x.abs() > 1e-30 { x as f32 } else { 1e-30 }));
        // Each of at most 16 levels leaves three nodes behind.
        let (mut stack, mut height) = ([0u32; 64], 1);
        while height > 0 {
            height -= 1;
            let number = stack[height % 64];
            if number & ITEM != 0 {
                visit((number ^ ITEM) as usize);
                continue;
            }
            let node = &self.nodes[number as usize];
            let mut lanes = node.lanes(from, inverse);
            while lanes != 0 {
                stack[height % 64] = node.children[lanes.trailing_zeros() as usize % 4];
                (height, lanes) = (height + 1, lanes & (lanes - 1));
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::random::Random;
    use crate::geometry::vector::advance;

    #[test]
    fn a_segment_through_a_point_finds_it_and_few_others() {
        let mut random = Random::default();
        let mut point = || [0; 3].map(|_| random.below(1001) as f64 - 500.0);
        for count in [1, 4, 5, 9, 17, 3000] {
            let items = Vec::from_iter((0..count).map(|_| point().map(|x| 1e7 + x)));
            let bounds = |at: usize| Bounds::of([items[at]], 0.0);
            let tree = SegmentTree::of(&BoxTree::new((0..count).map(bounds)).unwrap(), bounds).unwrap();
            for (at, &item) in items.iter().enumerate() {
                let way = if at % 2 == 0 { point() } else { [0.0, 0.0, 1.0] };
                for reaches in [[0.0, 1e-3], [-0.5, 1e12], [-1e5, 1e5]] {
                    let mut found = Vec::new();
                    tree.along(reaches.map(|reach| advance(item, reach, way)), |other| found.push(other));
                    assert!(found.contains(&at) && found.len() < 4, "{found:?} for {at}");
                }
            }
        }
    }
}
