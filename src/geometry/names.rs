//! The names of markers.

use std::cmp::Reverse;

use super::complex::Kind;
use crate::error::Result;
use crate::memory;

/// A name for some pairs of a kind and a marker, in their order. A file can give any number of names,
/// and a tree could not be allocated fallibly. A simplex stands for all kinds of its dimension.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Names(Vec<(Kind, i32, String)>);

impl Names {
    /// Of several names for one marker, the last applies.
    pub(crate) fn new(mut entries: Vec<(Kind, i32, String)>) -> Result<Self> {
        let keys = entries.iter().enumerate().map(|(at, &(kind, marker, _))| (kind, marker, Reverse(at)));
        let mut keys = memory::collect(keys)?;
        keys.sort_unstable();
        keys.dedup_by_key(|&mut (kind, marker, _)| (kind, marker));
        let entry = |(kind, marker, Reverse(at)): (_, _, Reverse<usize>)| {
            (kind, marker, std::mem::take(&mut entries[at].2))
        };
        memory::collect(keys.into_iter().map(entry)).map(Self)
    }

    /// A copy that fails, rather than abort as `clone` does, when memory runs out.
    pub(crate) fn try_clone(&self) -> Result<Self> {
        let mut entries = memory::with_capacity(self.0.len())?;
        for (kind, marker, name) in self.iter() {
            entries.push((kind, marker, memory::copied_text(name)?));
        }
        Ok(Self(entries))
    }

    pub(crate) fn get(&self, kind: Kind, marker: i32) -> Option<&str> {
        self.find(kind, marker).ok().map(|at| self.0[at].2.as_str())
    }

    pub(crate) fn set(&mut self, kind: Kind, marker: i32, name: &str) {
        match self.find(kind, marker) {
            Ok(at) => name.clone_into(&mut self.0[at].2),
            Err(at) => self.0.insert(at, (kind.simplex(), marker, name.to_owned())),
        }
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = (Kind, i32, &str)> {
        self.0.iter().map(|(kind, marker, name)| (*kind, *marker, name.as_str()))
    }

    fn find(&self, kind: Kind, marker: i32) -> Result<usize, usize> {
        self.0.binary_search_by_key(&(kind.simplex(), marker), |entry| (entry.0, entry.1))
    }
}
