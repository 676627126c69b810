//! How a part of a mesh joins the parts that other ranks have.

use super::Mesh;
use crate::error::{Result, refuse};
use crate::geometry::complex::Kind;
use crate::memory;

#[derive(Clone, Debug)]
pub(crate) struct Share {
    pub(crate) rank: usize,
    pub(crate) rank_count: usize,
    /// By [`Kind`], for the simplices; a part has no others.
    pub(crate) kinds: [Numbers; 4],
    /// Whether all the parts are complete.
    pub(crate) is_complete: bool,
    /// Each other rank with each point that it has too.
    pub(crate) shared: Vec<[u32; 2]>,
}

/// The global numbers of the items of one kind. Those that the part owns come first.
#[derive(Clone, Debug, Default)]
pub(crate) struct Numbers {
    total: u64,
    pub(crate) first: u64,
    owned: usize,
    /// The number and the owner of each of the others.
    pub(crate) others: Vec<(u64, u32)>,
}

impl Numbers {
    /// `counts` has how many each rank owns.
    pub(crate) fn new(counts: &[u64], rank: usize) -> Self {
        let (total, first) = (counts.iter().sum(), counts[..rank].iter().sum());
        Self { total, first, owned: counts[rank] as usize, others: Vec::new() }
    }

    pub(crate) fn of(&self, item: usize) -> u64 {
        item.checked_sub(self.owned).map_or(self.first + item as u64, |other| self.others[other].0)
    }
}

impl Share {
    pub(super) fn try_clone(&self) -> Result<Self> {
        let mut kinds = <[Numbers; 4]>::default();
        for (copy, numbers) in kinds.iter_mut().zip(&self.kinds) {
            *copy = Numbers { others: memory::copied(&numbers.others)?, ..*numbers };
        }
        Ok(Self { kinds, shared: memory::copied(&self.shared)?, ..*self })
    }
}

/// A mesh that no [`Group`](crate::Group) of several ranks made is the only part of itself.
impl Mesh {
    /// The rank whose part this is, from 0.
    pub fn rank(&self) -> usize {
        self.history.share.as_ref().map_or(0, |share| share.rank)
    }

    /// The number of parts of the whole mesh.
    pub fn rank_count(&self) -> usize {
        self.history.share.as_ref().map_or(1, |share| share.rank_count)
    }

    /// The number of items of a kind in the whole mesh.
    pub fn global_count(&self, kind: Kind) -> u64 {
        self.numbers(kind).map_or(self.count(kind) as u64, |numbers| numbers.total)
    }

    /// The number of items of a kind that this part owns: those that no lower rank has. They come first, and their
    /// global numbers follow on from those of the rank before.
    pub fn owned_count(&self, kind: Kind) -> usize {
        self.numbers(kind).map_or(self.count(kind), |numbers| numbers.owned)
    }

    /// The number of each item of a kind in the whole mesh, from 0.
    pub fn global_numbers(&self, kind: Kind) -> impl ExactSizeIterator<Item = u64> {
        let numbers = self.numbers(kind);
        (0..self.count(kind)).map(move |item| numbers.map_or(item as u64, |numbers| numbers.of(item)))
    }

    /// The rank that owns each item of a kind.
    pub fn owners(&self, kind: Kind) -> impl ExactSizeIterator<Item = u32> {
        let (rank, owned) = (self.rank() as u32, self.owned_count(kind));
        let others = self.numbers(kind).map_or(&[][..], |numbers| &numbers.others);
        (0..self.count(kind)).map(move |item| item.checked_sub(owned).map_or(rank, |other| others[other].1))
    }

    /// Each other rank with each point of this part that it has too. They are in the order of the ranks and then of the
    /// global numbers, so two ranks list their common points alike.
    pub fn shared_points(&self) -> &[[u32; 2]] {
        self.history.share.as_ref().map_or(&[], |share| &share.shared)
    }

    fn numbers(&self, kind: Kind) -> Option<&Numbers> {
        self.history.share.as_ref().and_then(|share| share.kinds.get(kind as usize))
    }

    /// Refuses to change one of several parts.
    pub(crate) fn refuse_part(&self) -> Result<()> {
        if self.history.share.is_some() {
            refuse!(
                Unsupported,
                "the mesh is part {} of {}, and would no longer fit the others; generate them all anew, or change a \
                 mesh that is made from its arrays",
                self.rank(),
                self.rank_count()
            );
        }
        Ok(())
    }
}
