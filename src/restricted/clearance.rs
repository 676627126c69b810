//! A lower bound on the distance to a surface of triangles, from a grid.
//!
//! Most Voronoi edges are short and lie near the medial axis. The bound rules them out with no search,
//! and cuts the others down to the part that is near the surface.

use crate::error::Result;
use crate::geometry::box_tree::Bounds;
use crate::geometry::elementary::cube_root;
use crate::geometry::vector::{Point3, advance, distance, distance_squared, larger, lerp, smaller, sub};
use crate::memory;

/// The grid has about this many cells, and knows distances of up to this many.
pub(super) const CELLS: usize = 1 << 21;
const REACH: usize = 15;
/// A segment is cut this many times at each end.
const CUTS: usize = 2;

pub(super) struct Clearance {
    low: Point3,
    step: f64,
    counts: [usize; 3],
    /// For each cell, the squared distance in steps to the nearest that a triangle may touch.
    squares: Vec<u8>,
}

impl Clearance {
    pub(super) fn of(triangles: &[[Point3; 3]], [low, high]: [Point3; 2]) -> Result<Self> {
        let extent = sub(high, low).map(|length| length.max(distance(low, high) / 64.0));
        let step = cube_root(extent.iter().product::<f64>() / CELLS as f64);
        let counts = extent.map(|length| (length / step) as usize + 1);
        let mut grid = Self { low, step, counts, squares: memory::filled(counts.iter().product(), u8::MAX)? };
        let mut pending = Vec::new();
        for &triangle in triangles {
            pending.push(triangle);
            while let Some(corners) = pending.pop() {
                let [from, to] =
                    Bounds::of(corners, 0.0).corners().map(|corner| grid.cell(grid.steps(corner)));
                if (0..3).map(|axis| to[axis] + 1 - from[axis]).product::<usize>() > 256 {
                    let length = |at: &usize| distance_squared(corners[*at], corners[(at + 1) % 3]).to_bits();
                    let longest = (0..3).max_by_key(length).unwrap_or(0);
                    let [a, b, c] = [0, 1, 2].map(|at| corners[(longest + at) % 3]);
                    pending.extend([[a, lerp(a, b, 0.5), c], [lerp(a, b, 0.5), b, c]]);
                    continue;
                }
                for (j, k) in (from[2]..=to[2]).flat_map(|k| (from[1]..=to[1]).map(move |j| (j, k))) {
                    let row = counts[0] * (j + counts[1] * k);
                    grid.squares[row + from[0]..=row + to[0]].fill(0);
                }
            }
        }
        let mut stride = 1;
        for count in counts {
            grid.spread(stride, count)?;
            stride *= count;
        }
        Ok(grid)
    }

    /// Adds the gaps along the axis that has so many cells, each a `stride` after the last.
    fn spread(&mut self, stride: usize, count: usize) -> Result<()> {
        let known = memory::copied(&self.squares)?;
        for (squares, known) in self.squares.chunks_mut(stride * count).zip(known.chunks(stride * count)) {
            for shift in 1..count.min(REACH + 2) {
                let (gap, shift) = (((shift - 1) * (shift - 1)) as u8, shift * stride);
                let lower =
                    |(square, &other): (&mut u8, &u8)| *square = other.saturating_add(gap).min(*square);
                squares.iter_mut().zip(&known[shift..]).for_each(lower);
                squares[shift..].iter_mut().zip(known).for_each(lower);
            }
        }
        Ok(())
    }

    #[inline]
    fn steps(&self, point: Point3) -> Point3 {
        sub(point, self.low).map(|x| x * (1.0 / self.step))
    }

    #[inline]
    fn cell(&self, steps: Point3) -> [usize; 3] {
        [0, 1, 2]
            .map(|axis| smaller(larger(steps[axis], 0.0), self.counts[axis] as f64 - 0.5) as i32 as usize)
    }

    /// The surface is farther than this from a point. The margin is for rounding.
    #[inline]
    pub(super) fn at(&self, point: Point3) -> f64 {
        let steps = self.steps(point);
        let [i, j, k] = self.cell(steps);
        let beyond =
            |axis: usize| larger(larger(-steps[axis], steps[axis] - self.counts[axis] as f64), 0.0).powi(2);
        let within = f64::from(self.squares[i + self.counts[0] * (j + self.counts[1] * k)]);
        0.99 * self.step * (within + beyond(0) + beyond(1) + beyond(2)).sqrt()
    }

    /// Cuts some segments down to the parts that may meet the surface, and drops those with none. They
    /// go in step and with no branch, so that the reads that miss the cache overlap.
    pub(super) fn trim(&self, segments: &mut Vec<(usize, [Point3; 2])>) {
        for _ in 0..CUTS {
            let mut kept = 0;
            for at in 0..segments.len() {
                let (number, [a, b]) = segments[at];
                let (gaps, length) = ([self.at(a), self.at(b)], distance(a, b));
                let way = sub(b, a).map(|x| x * (1.0 / larger(length, 1e-200)));
                segments[kept] = (number, [advance(a, gaps[0], way), advance(b, -gaps[1], way)]);
                kept += usize::from(gaps[0] + gaps[1] <= length);
            }
            segments.truncate(kept);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::random::Random;
    use crate::geometry::vector::triangle_distance;

    #[test]
    fn the_bound_is_below_the_distance_and_close_to_it() {
        let mut random = Random::default();
        let mut point = |reach: f64| [0; 3].map(|_| reach * (random.below(2001) as f64 / 1000.0 - 1.0));
        let triangles = Vec::from_iter((0..5).map(|_| [point(1.0), point(1.0), point(1.0)]));
        let bounds = Bounds::of(triangles.as_flattened().iter().copied(), 0.0).corners();
        let grid = Clearance::of(&triangles, bounds).unwrap();
        for query in (0..5000).map(|_| point(1.5)) {
            let gap =
                triangles.iter().map(|&corners| triangle_distance(query, corners)).fold(f64::MAX, f64::min);
            assert!(grid.at(query) <= gap && (grid.at(query) > 0.0 || gap < 14.0 * grid.step), "{query:?}");
        }
    }
}
