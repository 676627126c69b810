//! Finding the edges or faces of cells by their nodes.

use crate::error::Result;
use crate::memory;
use crate::watch;

/// Simplices of `N` nodes with a label each, grouped by their lowest node and sorted by the others.
///
/// The groups are sorted, never searched pair by pair, so a node of high degree costs little.
pub(crate) struct Index<const N: usize> {
    starts: Vec<u32>,
    /// The other nodes in rising order, and then the label.
    entries: Vec<[u32; N]>,
}

/// The entries of the simplices that have the same nodes, in the order of their labels.
#[derive(Clone, Copy)]
pub(crate) struct Group<'a, const N: usize>(&'a [[u32; N]]);

impl<const N: usize> Group<'_, N> {
    pub(crate) fn len(self) -> usize {
        self.0.len()
    }

    pub(crate) fn label(self, at: usize) -> u32 {
        self.0[at][N - 1]
    }

    pub(crate) fn labels(self) -> impl Iterator<Item = u32> {
        (0..self.len()).map(move |at| self.label(at))
    }
}

impl<const N: usize> Index<N> {
    /// Indexes fewer than 2³² simplices on `points` points.
    pub(crate) fn new(
        points: usize,
        simplices: impl Iterator<Item = ([u32; N], u32)> + Clone,
    ) -> Result<Self> {
        let mut starts = memory::filled(points + 1, 0u32)?;
        watch::for_each(simplices.clone(), |(nodes, _)| starts[sorted(nodes).0[0] as usize] += 1)?;
        for node in 1..starts.len() {
            starts[node] += starts[node - 1];
        }
        let mut entries = memory::filled(starts[points] as usize, [0; N])?;
        watch::for_each(simplices, |(nodes, label)| {
            let nodes = sorted(nodes).0;
            let start = &mut starts[nodes[0] as usize];
            *start -= 1;
            entries[*start as usize] =
                std::array::from_fn(|at| if at + 1 < N { nodes[at + 1] } else { label });
        })?;
        watch::for_each(starts.windows(2), |range| {
            entries[range[0] as usize..range[1] as usize].sort_unstable_by_key(|&entry| number(&entry));
        })?;
        Ok(Self { starts, entries })
    }

    /// The simplices that have these nodes, in any order.
    pub(crate) fn find(&self, nodes: [u32; N]) -> Group<'_, N> {
        let nodes = sorted(nodes).0;
        let (entries, key) = (self.entries_of(nodes[0] as usize), number(&nodes[1..]));
        let entries = &entries[entries.partition_point(|entry| number(&entry[..N - 1]) < key)..];
        Group(&entries[..entries.partition_point(|entry| number(&entry[..N - 1]) == key)])
    }

    /// Each set of nodes once, in rising order, with the simplices that have it.
    pub(crate) fn groups(&self) -> impl Iterator<Item = ([u32; N], Group<'_, N>)> {
        (0..self.starts.len() - 1).flat_map(move |lowest| {
            self.entries_of(lowest).chunk_by(|a, b| a[..N - 1] == b[..N - 1]).map(move |entries| {
                let nodes =
                    std::array::from_fn(|at| if at == 0 { lowest as u32 } else { entries[0][at - 1] });
                (nodes, Group(entries))
            })
        })
    }

    fn entries_of(&self, lowest: usize) -> &[[u32; N]] {
        &self.entries[self.starts[lowest] as usize..self.starts[lowest + 1] as usize]
    }
}

/// Some words as the digits of one number, which compares without branches.
#[inline(always)]
fn number(words: &[u32]) -> u128 {
    words.iter().fold(0, |number, &word| number << 32 | u128::from(word))
}

/// The nodes in rising order, and whether that took an odd number of swaps. Two listings of a
/// simplex have the same orientation if the results are equal.
#[inline(always)]
pub(crate) fn sorted<const N: usize>(mut nodes: [u32; N]) -> ([u32; N], bool) {
    let mut odd = false;
    for end in (1..N).rev() {
        for at in 0..end {
            let (a, b) = (nodes[at], nodes[at + 1]);
            odd ^= a > b;
            (nodes[at], nodes[at + 1]) = (a.min(b), a.max(b));
        }
    }
    (nodes, odd)
}
