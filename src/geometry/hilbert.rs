//! Orders of points along a Hilbert curve, in two or three dimensions.
//!
//! The curve is that of Hamilton and Rau-Chaplin, "Compact Hilbert indices" (2008), tabulated
//! for several levels at a time. Keys are short, so a radix sort is quick; points that share a key
//! are sorted again within their own box, which suits clusters of any scale.

use std::array::from_fn;

use super::random::Random;
use super::vector::{larger, smaller};
use crate::crew::{CHUNK, Crew};
use crate::error::Result;
use crate::memory;

const KEY_BITS: usize = 24;
/// Points that share a key stay as they are, up to this many.
const LONGEST_TIE: usize = 16;
/// A box is long if it is this many times as long as it is wide.
const LONG_BOX: f64 = 64.0;
/// Each round of insertion holds this many times the points of the round before it.
const ROUND_GROWTH: usize = 8;

/// The indices of `points`, along the curve.
pub(crate) fn curve_order<const D: usize>(points: &[[f64; D]]) -> Result<Vec<u32>> {
    curve_order_with(points, &Crew::alone())
}

/// The same, on threads. Many points are first dealt into boxes, each of which is then sorted in the cache.
pub(crate) fn curve_order_with<const D: usize>(points: &[[f64; D]], crew: &Crew) -> Result<Vec<u32>> {
    let boxes = crew.map(points.chunks(4 * CHUNK), |points| Ok(corners(points.iter())))?;
    let Some(grid) = Grid::over(corners(boxes.as_flattened().iter())).filter(|_| boxes.len() > 1) else {
        let mut items = memory::collect(0..points.len() as u64)?;
        sort_runs(points, &mut items, false)?;
        return memory::collect(items.iter().map(|&item| item as u32));
    };
    let dealt = crew.stretches(points.len(), 4 * CHUNK, |stretch| {
        let items = memory::collect(stretch.map(|index| grid.item(points, index as u32)))?;
        let mut sorted = memory::filled(items.len(), 0)?;
        let ends = sort_by_byte(&items, &mut sorted, KEY_BITS / 8 - 1);
        Ok((sorted, ends))
    })?;
    let pieces = |byte: usize| {
        dealt.iter().map(move |(items, ends)| {
            &items[byte.checked_sub(1).map_or(0, |before| ends[before] as usize)..ends[byte] as usize]
        })
    };
    let mut order = crew.tabulate(points.len(), |_| 0)?;
    let mut rest = &mut order[..];
    let parts =
        (0..256).filter_map(|byte| Some((byte, rest.split_off_mut(..pieces(byte).map(<[_]>::len).sum())?)));
    crew.map(parts, |(byte, part): (usize, &mut [u32])| {
        let mut items = memory::with_capacity(part.len())?;
        pieces(byte).for_each(|piece| items.extend_from_slice(piece));
        sort_runs(points, &mut items, true)?;
        part.iter_mut().zip(items).for_each(|(index, item)| *index = item as u32);
        Ok(())
    })?;
    Ok(order)
}

/// Sorts items, which are a key in the high half and an index in the low half. If they `have_keys`, those
/// all start with the same byte.
fn sort_runs<const D: usize>(points: &[[f64; D]], items: &mut [u64], mut have_keys: bool) -> Result<()> {
    let mut spare = memory::filled(items.len(), 0)?;
    let mut unsorted = vec![(0, items.len())];
    while let Some((start, end)) = unsorted.pop() {
        let (run, spare) = (&mut items[start..end], &mut spare[start..end]);
        if !have_keys {
            let Some(grid) = Grid::over(corners(run.iter().map(|&item| &points[item as u32 as usize])))
            else {
                continue;
            };
            run.iter_mut().for_each(|item| *item = grid.item(points, *item as u32));
        }
        if run.len() < 128 {
            run.sort_unstable();
        } else {
            sort_by_byte(run, spare, 0);
            sort_by_byte(spare, run, 1);
            if !have_keys {
                sort_by_byte(run, spare, 2);
                run.copy_from_slice(spare);
            }
        }
        let mut first = start;
        for tie in run.chunk_by(|a, b| a >> 32 == b >> 32) {
            if tie.len() > LONGEST_TIE {
                memory::push(&mut unsorted, (first, first + tie.len()))?;
            }
            first += tie.len();
        }
        have_keys = false;
    }
    Ok(())
}

/// Where the rounds of so many items end, from the last.
pub(crate) fn round_ends(count: usize) -> impl Iterator<Item = usize> {
    std::iter::successors(Some(count), |&count| {
        (count > 2 * ROUND_GROWTH).then(|| count.div_ceil(ROUND_GROWTH))
    })
}

/// Reorders a sequence that follows the curve into biased randomised rounds (Amenta, Choi and
/// Rote, "Incremental constructions con BRIO", 2003).
///
/// A round is drawn from the next by one random pick in each stretch of the curve, so it covers
/// the points evenly. Rounds run in alternate directions, so that each starts where the last ended.
pub(crate) fn into_rounds<T: Copy>(order: &mut [T]) -> Result<()> {
    let mut random = Random::default();
    let mut picked = memory::with_capacity(order.len().div_ceil(ROUND_GROWTH))?;
    let mut count = order.len();
    while count > 2 * ROUND_GROWTH {
        let mut end = count;
        picked.clear();
        for start in (0..count).step_by(ROUND_GROWTH).rev() {
            let stop = count.min(start + ROUND_GROWTH);
            let pick = start + random.below(stop - start);
            picked.push(order[pick]);
            for at in (start..stop - 1).rev() {
                end -= 1;
                order[end] = order[at + usize::from(at >= pick)];
            }
        }
        count = picked.len();
        order[..count].copy_from_slice(&picked);
    }
    Ok(())
}

/// The lowest and the highest corner of the box around some points.
#[inline]
fn corners<'a, const D: usize>(points: impl Iterator<Item = &'a [f64; D]>) -> [[f64; D]; 2] {
    points.fold([[f64::INFINITY; D], [f64::NEG_INFINITY; D]], |[low, high], point| {
        [from_fn(|axis| smaller(low[axis], point[axis])), from_fn(|axis| larger(high[axis], point[axis]))]
    })
}

/// A cube, divided into as many cells as there are keys; or a long box, divided into slices.
struct Grid<const D: usize> {
    low: [f64; D],
    scale: f64,
    /// The axis of a long box, and the step from one slice's key to the next. The curve of a cube would jump
    /// back and forth along it.
    slices: Option<(usize, u32)>,
}

impl<const D: usize> Grid<D> {
    /// None if the box is a point.
    fn over([low, high]: [[f64; D]; 2]) -> Option<Self> {
        let extents: [f64; D] = from_fn(|axis| high[axis] - low[axis]);
        let long = (1..D).fold(0, |long, axis| if extents[axis] > extents[long] { axis } else { long });
        let width = (0..D).filter(|&axis| axis != long).map(|axis| extents[axis]).fold(0.0, larger);
        let (mut count, mut slices) = (1 << (KEY_BITS / D), None);
        if extents[long] > LONG_BOX * width {
            count = ((extents[long] / width) as u32).min(1 << KEY_BITS);
            slices = Some((long, (1 << KEY_BITS) / count));
        }
        let scale = (f64::from(count) - 0.5) / extents[long];
        (scale.is_finite() && scale > 0.0).then_some(Self { low, scale, slices })
    }

    #[inline]
    fn item(&self, points: &[[f64; D]], index: u32) -> u64 {
        let point = points[index as usize];
        let place = |axis: usize| ((point[axis] - self.low[axis]) * self.scale) as u32;
        let key =
            self.slices.map_or_else(|| Curve::<D>::key(from_fn(place)), |(axis, step)| place(axis) * step);
        u64::from(key) << 32 | u64::from(index)
    }
}

/// A stable sort by one byte of the keys. The result is where the items with each value of it end.
fn sort_by_byte(items: &[u64], sorted: &mut [u64], place: usize) -> [u32; 256] {
    let (digit, mut starts) = (|item: u64| usize::from((item >> (32 + 8 * place)) as u8), [0u32; 256]);
    items.iter().for_each(|&item| starts[digit(item)] += 1);
    starts.iter_mut().fold(0, |sum, start| sum + std::mem::replace(start, sum));
    for &item in items {
        let start = &mut starts[digit(item)];
        sorted[*start as usize] = item;
        *start += 1;
    }
    starts
}

struct Curve<const D: usize>;

impl<const D: usize> Curve<D> {
    /// The levels of the curve that one look-up covers.
    const LEVELS: usize = 8 / D;
    const BITS: usize = D * Self::LEVELS;

    /// From a state and some bits of each coordinate, to the next state and those bits of the key.
    /// A state is the corner where the curve enters a box, and the axis along which it leaves.
    const TABLE: &'static [u16; 2048] = &{
        let mut table = [0; 2048];
        let mut row = 0;
        while row < D << D << Self::BITS {
            let (mut entry, mut axis) = ((row >> Self::BITS) % (1 << D), row >> Self::BITS >> D);
            let (mut level, mut key) = (Self::LEVELS, 0);
            while level > 0 {
                level -= 1;
                let (mut corner, mut i) = (0, 0);
                while i < D {
                    corner |= (row >> (i * Self::LEVELS + level) & 1) << i;
                    i += 1;
                }
                let gray = Self::rotate(corner ^ entry, D - (axis + 1) % D);
                let rank = gray ^ gray >> 1 ^ gray >> 2;
                let (even, odd) = if rank == 0 { (0, 0) } else { ((rank - 1) & !1, (rank - 1) | 1) };
                entry ^= Self::rotate(even ^ even >> 1, (axis + 1) % D);
                axis = (axis + usize::trailing_ones(odd) as usize + 1) % D;
                key = key << D | rank;
            }
            table[row] = ((axis << D | entry) << Self::BITS | key) as u16;
            row += 1;
        }
        table
    };

    const fn rotate(bits: usize, by: usize) -> usize {
        (bits << by | bits >> (D - by)) % (1 << D)
    }

    #[inline]
    fn key(cell: [u32; D]) -> u32 {
        let (mut state, mut key) = (0, 0);
        for step in (0..KEY_BITS / Self::BITS).rev() {
            let bits = |axis: usize| (cell[axis] as usize >> (step * Self::LEVELS)) % (1 << Self::LEVELS);
            let row = (0..D).fold(state, |row, axis| row | bits(axis) << (axis * Self::LEVELS));
            let next = usize::from(Self::TABLE[row % 2048]);
            key = key << Self::BITS | (next % (1 << Self::BITS)) as u32;
            state = next >> Self::BITS << Self::BITS;
        }
        key
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::vector::distance;

    fn assert_visits_neighbours<const D: usize>(side: usize) {
        let coordinate = |index: usize, axis: usize| (index / side.pow(axis as u32) % side) as f64;
        let points: Vec<[f64; D]> = (0..side.pow(D as u32))
            .map(|index| std::array::from_fn(|axis| coordinate(index, axis)))
            .collect();
        let order = curve_order(&points).unwrap();
        for pair in order.windows(2) {
            assert_eq!(distance(points[pair[0] as usize], points[pair[1] as usize]), 1.0);
        }
    }

    #[test]
    fn the_curve_steps_between_neighbours_of_a_lattice() {
        assert_visits_neighbours::<2>(32);
        assert_visits_neighbours::<3>(16);
    }

    #[test]
    fn a_tiny_cluster_is_sorted_too() {
        let mut points: Vec<_> = (0..500).map(|i| [1e-12 * (i * 7 % 500) as f64, 0.0]).collect();
        points.push([1.0, 1.0]);
        let order = curve_order(&points).unwrap();
        let cluster: Vec<_> = order.iter().filter(|&&i| i < 500).map(|&i| points[i as usize]).collect();
        let path: f64 = cluster.windows(2).map(|pair| distance(pair[0], pair[1])).sum();
        assert!(path < 1e-9, "{path}");
    }

    #[test]
    fn the_curve_does_not_jump_along_a_bar() {
        let mut random = Random::default();
        for axis in 0..3 {
            let point =
                |_| from_fn(|at| 1e-3 * random.below(if at == axis { 1_000_000 } else { 1000 }) as f64);
            let points: Vec<[f64; 3]> = (0..20_000).map(point).collect();
            let order = curve_order(&points).unwrap();
            let steps =
                order.windows(2).map(|pair| distance(points[pair[0] as usize], points[pair[1] as usize]));
            assert!(steps.fold(0.0, larger) < 3.0);
        }
    }

    #[test]
    fn rounds_are_a_permutation() {
        for count in [0, 1, 16, 17, 64, 1001] {
            let mut order: Vec<u32> = (0..count).collect();
            into_rounds(&mut order).unwrap();
            order.sort_unstable();
            assert!(order.into_iter().eq(0..count));
        }
    }
}
