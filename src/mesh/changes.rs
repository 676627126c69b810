//! What an edit did to a mesh.

use crate::geometry::complex::Kind;

/// The changes to the items of one kind.
#[derive(Clone, Debug, Default)]
pub(crate) struct Rows {
    pub(crate) changed: Vec<u32>,
    pub(crate) sources: Vec<u32>,
    pub(crate) removed: Vec<u32>,
    /// The content of each that has changed.
    pub(crate) nodes: Vec<u32>,
    pub(crate) markers: Vec<i32>,
}

/// What an edit did to a mesh, with indices from 0.
///
/// A copy of the mesh's arrays is brought up to date by giving it the mesh's new counts, and then writing the
/// [`changed`](Self::changed) items.
#[derive(Clone, Debug, Default)]
pub struct Changes {
    /// By [`Kind`], up to triangles.
    pub(crate) rows: [Rows; 3],
    pub(crate) coordinates: Vec<f64>,
    pub(crate) attributes: Vec<f64>,
    pub(crate) inserted: Vec<u32>,
}

static UNCHANGED: Rows = Rows {
    changed: Vec::new(),
    sources: Vec::new(),
    removed: Vec::new(),
    nodes: Vec::new(),
    markers: Vec::new(),
};

impl Changes {
    fn of(&self, kind: Kind) -> &Rows {
        self.rows.get(kind as usize).unwrap_or(&UNCHANGED)
    }

    /// For each point that the edit was given the coordinates of, its index in the mesh. It is
    /// [`NONE`](crate::NONE) for a corner of a hole that lies outside the mesh.
    pub fn indices(&self) -> &[u32] {
        &self.inserted
    }

    /// The indices, in rising order, of the items that are new or have a new place, shape, marker or index.
    pub fn changed(&self, kind: Kind) -> &[u32] {
        &self.of(kind).changed
    }

    /// For each changed item, the index that it had before, or [`NONE`](crate::NONE) if it is new. An element is
    /// the same item as long as it has the same nodes and marker.
    pub fn sources(&self, kind: Kind) -> &[u32] {
        &self.of(kind).sources
    }

    /// The former indices, in rising order, of the items that are gone. A changed item may have one of them now.
    /// A point that is gone stays as an entry in no cell, until a new one takes its index.
    pub fn removed(&self, kind: Kind) -> &[u32] {
        &self.of(kind).removed
    }

    /// The coordinates of the changed points, interleaved.
    pub fn points(&self) -> &[f64] {
        &self.coordinates
    }

    /// The attributes of the changed points, interleaved.
    pub fn attributes(&self) -> &[f64] {
        &self.attributes
    }

    /// The nodes of the changed elements of a kind, interleaved.
    pub fn elements(&self, kind: Kind) -> &[u32] {
        &self.of(kind).nodes
    }

    /// The marker of each changed item of a kind.
    pub fn markers(&self, kind: Kind) -> &[i32] {
        &self.of(kind).markers
    }
}
