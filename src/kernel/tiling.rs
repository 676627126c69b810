//! Dividing space into tiles that hold about equal numbers of items.
//!
//! Space is cut into strips across the first axis, each strip across the next, and so on. A tile's
//! *colour* has the parity of its strip on each axis. Its *territory* reaches half way into the strips
//! beside it, so those of one colour are disjoint, and nearly all work on a tile's items stays inside.

use crate::error::Result;
use crate::geometry::vector::{larger, smaller};
use crate::memory;

/// The samples that stand for the items of one tile.
pub(super) const SAMPLES_PER_TILE: usize = 24;
/// A strip is at least this many times as wide as its items.
const NARROWEST: f64 = 5.0;

/// A box, without its upper faces.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Territory<const D: usize> {
    low: [f64; D],
    high: [f64; D],
}

impl<const D: usize> Default for Territory<D> {
    fn default() -> Self {
        Self::ALL
    }
}

impl<const D: usize> Territory<D> {
    const ALL: Self = Self { low: [f64::NEG_INFINITY; D], high: [f64::INFINITY; D] };

    #[inline(always)]
    pub(crate) fn holds(&self, point: &[f64; D]) -> bool {
        (0..D).fold(true, |all, axis| all & (self.low[axis] <= point[axis]) & (point[axis] < self.high[axis]))
    }

    /// It holds all that is nearer to a point than the root of this.
    #[inline(always)]
    pub(crate) fn room_squared(&self, point: &[f64; D]) -> f64 {
        let gaps = (0..D).map(|axis| smaller(point[axis] - self.low[axis], self.high[axis] - point[axis]));
        0.99 * larger(gaps.fold(f64::INFINITY, smaller), 0.0).powi(2)
    }
}

/// Where an item is, and how large.
pub(super) type Sample<const D: usize> = ([f64; D], f64);

#[derive(Clone, Copy, Debug)]
pub(super) struct Tile<const D: usize> {
    pub(super) core: Territory<D>,
    pub(super) territory: Territory<D>,
    pub(super) colour: usize,
}

pub(super) struct Tiling<const D: usize> {
    /// For each axis, the cuts of all the strips of the last, and where those of each start.
    levels: [(Vec<f64>, Vec<usize>); D],
    pub(super) tiles: Vec<Tile<D>>,
}

impl<const D: usize> Tiling<D> {
    pub(super) fn new(samples: &mut [Sample<D>]) -> Result<Self> {
        let mut levels = std::array::from_fn(|_| (Vec::new(), vec![0]));
        let mut parts =
            vec![(0..samples.len(), Tile { core: Territory::ALL, territory: Territory::ALL, colour: 0 })];
        for (axis, (cuts, starts)) in levels.iter_mut().enumerate() {
            for (range, whole) in std::mem::take(&mut parts) {
                let samples = &mut samples[range.clone()];
                samples.sort_unstable_by(|a, b| a.0[axis].total_cmp(&b.0[axis]));
                let ends = strip_ends(samples, axis)?;
                let at = |rank: usize| samples[rank].0[axis];
                let cut = |strip: usize| 0.5 * (at(ends[strip] - 1) + at(ends[strip]));
                // The median suits graded items, but it may be a whole facet that lies next to a cut.
                let middle = |strip: usize| {
                    let (low, high) = (cut(strip), cut(strip + 1));
                    let margin = 0.3 * (high - low);
                    smaller(larger(at((ends[strip] + ends[strip + 1]) / 2), low + margin), high - margin)
                };
                let last = ends.len() - 2;
                for strip in 0..=last {
                    let mut tile = Tile { colour: 2 * whole.colour + strip % 2, ..whole };
                    if strip > 0 {
                        memory::push(cuts, cut(strip))?;
                        tile.core.low[axis] = cut(strip);
                    }
                    tile.core.high[axis] = if strip < last { cut(strip + 1) } else { f64::INFINITY };
                    tile.territory.low[axis] = if strip > 1 { middle(strip - 1) } else { f64::NEG_INFINITY };
                    tile.territory.high[axis] =
                        if strip + 1 < last { middle(strip + 1) } else { f64::INFINITY };
                    memory::push(
                        &mut parts,
                        (range.start + ends[strip]..range.start + ends[strip + 1], tile),
                    )?;
                }
                memory::push(starts, cuts.len())?;
            }
        }
        Ok(Self { levels, tiles: memory::collect(parts.into_iter().map(|part| part.1))? })
    }

    /// The tile whose core holds a point.
    pub(super) fn tile_at(&self, point: &[f64; D]) -> usize {
        self.levels.iter().zip(point).fold(0, |part, ((cuts, starts), x)| {
            part + starts[part] + cuts[starts[part]..starts[part + 1]].partition_point(|cut| cut <= x)
        })
    }
}

/// Where the strips of samples that are sorted along an axis start and end.
fn strip_ends<const D: usize>(samples: &[Sample<D>], axis: usize) -> Result<Vec<usize>> {
    let (share, mut ends) = (samples.len().div_ceil(strip_count(samples, axis)), vec![0]);
    let (mut start, mut inverse_sizes) = (0, 0.0);
    for rank in 1..samples.len().saturating_sub(share / 2) {
        inverse_sizes += 1.0 / samples[rank - 1].1;
        let [first, before, x] = [start, rank - 1, rank].map(|rank| samples[rank].0[axis]);
        if rank - start >= share
            && x > before
            && (x - first) * inverse_sizes >= NARROWEST * (rank - start) as f64
        {
            memory::push(&mut ends, rank)?;
            (start, inverse_sizes) = (rank, 0.0);
        }
    }
    // Two strips would only take turns.
    ends.truncate(if ends.len() < 3 { 1 } else { ends.len() });
    memory::push(&mut ends, samples.len()).map(|()| ends)
}

/// How many strips make tiles that are about as long on this axis as on the later ones.
fn strip_count<const D: usize>(samples: &[Sample<D>], axis: usize) -> usize {
    let extents: [f64; D] = std::array::from_fn(|axis| {
        let values = samples.iter().map(|sample| sample.0[axis]);
        values.clone().fold(f64::NEG_INFINITY, larger) - values.fold(f64::INFINITY, smaller)
    });
    let mut counts = [1; D];
    loop {
        let length = |axis: usize| extents[axis] / counts[axis] as f64;
        let longest =
            (axis + 1..D).fold(axis, |best, next| if length(next) > length(best) { next } else { best });
        counts[longest] = (counts[longest] + 2).max(4);
        if 2 * counts.iter().product::<usize>() * SAMPLES_PER_TILE > 3 * samples.len() {
            return if longest != axis {
                counts[axis]
            } else if counts[axis] == 4 {
                1
            } else {
                counts[axis] - 2
            };
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::random::Random;

    #[test]
    fn territories_hold_their_items_and_keep_apart_within_a_colour() {
        let mut random = Random::default();
        let shapes: [fn([f64; 3]) -> [f64; 3]; 4] = [
            |p| p,
            |[x, y, z]| [x.round(), y, z],
            |p| p.map(|x| x.powi(9)),
            |[x, y, z]| [1e-3 * x, y, 1e3 * z],
        ];
        for shape in shapes {
            let mut sample = || (shape([0; 3].map(|_| random.below(1 << 20) as f64 / 1_048_576.0)), 0.0);
            let mut samples = Vec::from_iter((0..300 * SAMPLES_PER_TILE).map(|_| sample()));
            let tiling = Tiling::new(&mut samples).unwrap();
            assert!(tiling.tiles.len() > 50, "{}", tiling.tiles.len());
            for point in (0..5000).map(|_| sample().0) {
                let own = &tiling.tiles[tiling.tile_at(&point)];
                assert!(own.core.holds(&point) && own.territory.holds(&point));
                let mut colours = Vec::from_iter(
                    tiling.tiles.iter().filter(|tile| tile.territory.holds(&point)).map(|tile| tile.colour),
                );
                colours.sort_unstable();
                assert!(colours.windows(2).all(|pair| pair[0] != pair[1]));
            }
        }
    }
}
