//! Working through a round of items in spatial blocks, which threads can take side by side.
//!
//! A *block* is the items of one [tile](super::tiling), and a *phase* is the blocks of one colour. Each block
//! gets a *fork* of the worker: the same code and the same [arrays](super::Shared), with a territory and
//! with slots of its own for new cells and vertices. A cell is a fork's *own* if its territory holds all its
//! vertices. The rule is:
//!
//! - It replaces and marks only its own cells, and moves only a vertex whose cells are all its own.
//! - Besides, it writes only the links and marks of the cells next to those, which no other can be next to.
//! - It follows a link only across a side that has a vertex in its territory. The cell there is not another's.
//!
//! A step that would break the rule is [deferred](crate::error::Error::deferral) to a later tiling, and in the
//! end to the worker itself. (Marot, Pellerin and Remacle, "One machine, one minute, three billion tetrahedra",
//! 2019, have such a rule for one part of space to each thread.) Blocks depend only on the mesh and cannot
//! see each other, so the result is the same in any order, and on any number of threads.

use super::tiling::{SAMPLES_PER_TILE, Territory, Tile, Tiling};
use crate::crew::{CHUNK, Crew};
use crate::error::Result;
use crate::memory;
use crate::watch;

/// A round is divided into about this many blocks for each colour, in the plane and in space, if it has that many
/// grains...
const BLOCKS_PER_COLOUR: [usize; 2] = [12, 32];
/// ...and into more, if they would have over this many items each.
const LARGEST_BLOCK: usize = 1 << 15;
/// With fewer grains than this, the worker does it alone.
const FEWEST_BLOCKS: usize = 8;
/// The points that any block may add.
const SPARE_POINTS: usize = 8;
/// A block is given up once half its steps are deferred, and this many more, as among points on a curve.
const FUTILE_STEPS: usize = 128;
/// The items between two reports of progress, where there are no blocks, and between two beats.
const ITEMS_PER_REPORT: usize = 1024;
const ITEMS_PER_BEAT: usize = 32;

/// What a fork may use. Only a phase makes one, and it drops its forks before their arrays can change.
pub(crate) struct Claim<const D: usize> {
    pub(crate) territory: Territory<D>,
    /// The place of an item in the middle of the block.
    pub(crate) centre: [f64; D],
    /// The most points that it may add.
    pub(crate) points: usize,
    /// Its share of the items that the round has left.
    pub(crate) share: f64,
    _private: (),
}

/// A stage of meshing, with its mesh.
pub(crate) trait Worker<const D: usize>: Sized + Send {
    /// Whether the time limit ends a round, as the mesh is valid without its steps.
    const IS_OPTIONAL: bool = false;

    type Mesh: Sync;

    fn mesh(&self) -> &Self::Mesh;

    /// Grows the arrays for some forks that add so many points in all. False if it had better work alone.
    fn make_room(&mut self, forks: usize, points: usize) -> Result<bool>;

    fn fork(&mut self, claim: &Claim<D>) -> Result<Self>;

    /// Clears up after a step that was deferred.
    fn recover(&mut self) -> Result<()> {
        Ok(())
    }

    /// Whether a fork has left something half done, so that it must take no more steps.
    fn is_stuck(&self) -> bool {
        false
    }

    /// Takes over what a fork has found, and what it has not used.
    fn merge(&mut self, fork: Self) -> Result<()>;

    /// Finishes what the forks of a phase have handed over.
    fn settle(&mut self) -> Result<()> {
        Ok(())
    }
}

/// What a step works on.
pub(crate) trait Item<M, const D: usize>: Copy + Send + Sync {
    /// Whether only its own step changes it. Otherwise its slot may pass to another block.
    const IS_STABLE: bool;

    /// None if it is gone.
    fn place(self, mesh: &M) -> Option<[f64; D]>;

    /// About how long the edges around it are, or 0.
    fn size(self, mesh: &M) -> f64;

    fn is_within(self, mesh: &M, territory: &Territory<D>) -> bool {
        self.place(mesh).is_some_and(|place| territory.holds(&place))
    }
}

type Arrange<'a, M, T> = dyn Fn(&M, &mut Vec<T>) -> Result<()> + Sync + 'a;

pub(crate) struct Round<'a, W: Worker<D>, T, const D: usize> {
    pub(crate) crew: &'a Crew,
    /// The fewest items that are worth a block.
    pub(crate) grain: usize,
    /// How many points an item adds, or a little more.
    pub(crate) points_per_item: f64,
    /// Orders the items of a block.
    pub(crate) arrange: &'a Arrange<'a, W::Mesh, T>,
    pub(crate) step: &'a (dyn Fn(&mut W, T) -> Result<()> + Sync),
    /// It hears of the share that is done.
    pub(crate) report: &'a (dyn Fn(f64) -> Result<()> + Sync),
}

struct Block<T, const D: usize> {
    tile: Tile<D>,
    items: Vec<T>,
}

impl<W: Worker<D>, T: Item<W::Mesh, D>, const D: usize> Round<'_, W, T, D> {
    /// Takes a step for each item.
    pub(crate) fn run(&self, worker: &mut W, mut items: Vec<T>) -> Result<()> {
        let (total, mut done) = (items.len(), 0);
        while let Some(phases) = self.divide(worker.mesh(), &items)? {
            let before = std::mem::take(&mut items).len();
            for blocks in phases {
                if W::IS_OPTIONAL && watch::must_stop() {
                    return Ok(());
                }
                let count = blocks.iter().map(|block| block.items.len()).sum::<usize>() + items.len();
                self.run_phase(worker, blocks, &mut items, [done, total])?;
                done += count - items.len();
            }
            if 3 * items.len() > 2 * before {
                break;
            }
        }
        (self.arrange)(worker.mesh(), &mut items)?;
        for (items, first) in items.chunks(ITEMS_PER_REPORT).zip((done..).step_by(ITEMS_PER_REPORT)) {
            (self.report)(first as f64 / total as f64)?;
            for items in items.chunks(ITEMS_PER_BEAT) {
                if W::IS_OPTIONAL && watch::must_stop() {
                    return Ok(());
                }
                items.iter().try_for_each(|&item| (self.step)(worker, item))?;
                watch::beat()?;
            }
        }
        Ok(())
    }

    /// The blocks of each phase. None if they would hardly be side by side.
    fn divide(&self, mesh: &W::Mesh, items: &[T]) -> Result<Option<Vec<Vec<Block<T, D>>>>> {
        let size = (items.len() / (BLOCKS_PER_COLOUR[D - 2] << D)).clamp(self.grain, LARGEST_BLOCK);
        if items.len() < FEWEST_BLOCKS * size {
            return Ok(None);
        }
        let count = items.len() * SAMPLES_PER_TILE / size;
        let mut samples = self.crew.select(count, |rank| {
            let item = items[((2 * rank + 1) as u64 * items.len() as u64 / (2 * count) as u64) as usize];
            Some((item.place(mesh)?, item.size(mesh)))
        })?;
        let tiling = Tiling::new(&mut samples)?;
        if tiling.tiles.len() < FEWEST_BLOCKS {
            return Ok(None);
        }
        // The tile of each run of items, and its length.
        let runs = self.crew.map(items.chunks(CHUNK / 4), |items| {
            let (mut runs, mut tile): (Vec<(u32, u32)>, _) = (Vec::new(), 0);
            let mut length = 0;
            for place in items.iter().map(|item| item.place(mesh)) {
                if let Some(place) = place.filter(|place| !tiling.tiles[tile].core.holds(place)) {
                    memory::push(&mut runs, (tile as u32, std::mem::take(&mut length)))?;
                    tile = tiling.tile_at(&place);
                }
                length += 1;
            }
            memory::push(&mut runs, (tile as u32, length)).map(|()| runs)
        })?;
        let mut counts = memory::filled(tiling.tiles.len(), 0)?;
        runs.iter().flatten().for_each(|&(tile, length)| counts[tile as usize] += length as usize);
        let mut blocks = memory::with_capacity(counts.len())?;
        for (&tile, count) in tiling.tiles.iter().zip(counts) {
            blocks.push(Block { tile, items: memory::with_capacity(count)? });
        }
        let mut rest = items.iter().copied();
        for &(tile, length) in runs.iter().flatten() {
            blocks[tile as usize].items.extend(rest.by_ref().take(length as usize));
        }
        let mut phases = Vec::from_iter((0..1 << D).map(|_| Vec::new()));
        for block in blocks.into_iter().filter(|block| !block.items.is_empty()) {
            memory::push(&mut phases[block.tile.colour], block)?;
        }
        phases.retain(|blocks| !blocks.is_empty());
        Ok(Some(phases))
    }

    fn run_phase(
        &self,
        worker: &mut W,
        mut blocks: Vec<Block<T, D>>,
        deferred: &mut Vec<T>,
        [done, total]: [usize; 2],
    ) -> Result<()> {
        let mut defer = |items: &[T]| memory::append(deferred, items);
        if !T::IS_STABLE {
            let mesh = worker.mesh();
            let strays = self.crew.map(&mut blocks, |Block { tile, items }| {
                let strays = items.extract_if(.., |item| !item.is_within(mesh, &tile.territory));
                memory::collect(strays.filter(|item| item.place(mesh).is_some()))
            })?;
            strays.iter().try_for_each(|strays| defer(strays))?;
            blocks.retain(|block| !block.items.is_empty());
        }
        let points =
            |block: &Block<T, D>| (self.points_per_item * block.items.len() as f64) as usize + SPARE_POINTS;
        if !worker.make_room(blocks.len(), blocks.iter().map(points).sum())? {
            return blocks.iter().try_for_each(|block| defer(&block.items));
        }
        // Forks are made and merged in the order of their tiles, so that walks from one to the next are short.
        let mut forks = memory::with_capacity(blocks.len())?;
        for (rank, block) in blocks.into_iter().enumerate() {
            let count = block.items.len();
            let claim = Claim {
                territory: block.tile.territory,
                centre: block.items[count / 2].place(worker.mesh()).unwrap_or([0.0; D]),
                points: points(&block),
                share: count as f64 / (total - done) as f64,
                _private: (),
            };
            forks.push((rank, worker.fork(&claim)?, block.items));
        }
        forks.sort_unstable_by_key(|(rank, _, items)| (std::cmp::Reverse(items.len()), *rank));
        let mut end = done;
        let tasks = forks.into_iter().map(|(rank, fork, items)| {
            end += items.len();
            (end - items.len(), rank, fork, items)
        });
        let mut results = self.crew.map(tasks, |(started, rank, mut fork, mut items)| {
            #[cfg(audit_blocks)]
            super::audit::close();
            (self.report)(started as f64 / total as f64)?;
            let left = self.run_block(&mut fork, &mut items)?;
            #[cfg(audit_blocks)]
            let left = (left, super::audit::close());
            Ok(((rank, fork), left))
        })?;
        results.sort_unstable_by_key(|((rank, _), _)| *rank);
        #[cfg(audit_blocks)]
        let results = {
            let (results, ledgers): (Vec<_>, Vec<_>) =
                results.into_iter().map(|(fork, (left, ledger))| ((fork, left), ledger)).unzip();
            super::audit::compare(ledgers.into_iter(), std::any::type_name::<Self>());
            results
        };
        for ((_, fork), left) in results {
            worker.merge(fork)?;
            defer(&left)?;
        }
        worker.settle()
    }

    /// The result is the items that were deferred.
    fn run_block(&self, fork: &mut W, items: &mut Vec<T>) -> Result<Vec<T>> {
        (self.arrange)(fork.mesh(), items)?;
        let mut left = Vec::new();
        let mut is_futile = false;
        for (done, &item) in items.iter().enumerate() {
            if done % ITEMS_PER_BEAT == ITEMS_PER_BEAT - 1 {
                watch::beat()?;
            }
            if !is_futile && !fork.is_stuck() {
                match (self.step)(fork, item) {
                    Ok(()) => continue,
                    Err(error) if error.is_deferral() => fork.recover()?,
                    Err(error) => return Err(error),
                }
            }
            memory::push(&mut left, item)?;
            is_futile |= left.len() > FUTILE_STEPS + done / 2;
        }
        Ok(left)
    }
}

/// For [`Round::arrange`], if the items are in order.
pub(crate) fn as_listed<M, T>(_mesh: &M, _items: &mut Vec<T>) -> Result<()> {
    Ok(())
}

/// Takes the slots for a fork from a list of free ones.
pub(crate) fn hand_out<T: Copy>(free: &mut Vec<T>, count: usize) -> Result<Vec<T>> {
    let taken = memory::copied(&free[free.len() - count..])?;
    free.truncate(free.len() - count);
    Ok(taken)
}

/// Lists new slots from `first` on as free, until `count` are. The result is the end of all slots.
pub(crate) fn stock_up<T>(
    free: &mut Vec<T>,
    count: usize,
    first: usize,
    slot: impl Fn(usize) -> T,
) -> Result<usize> {
    let end = first + count.saturating_sub(free.len());
    memory::reserve(free, end - first)?;
    free.extend((first..end).rev().map(slot));
    Ok(end)
}
