//! The order in which cells are tried, and the next stretch of it.
//!
//! A mesh can have many times more possible cells than tetrahedra. So a search keeps only the best, and another
//! follows among the tetrahedra that those have left.

use super::faces::Faces;
use super::search::Search;
use super::selection::Selection;
use crate::crew::Crew;
use crate::error::Result;
use crate::geometry::cells::{CellShape, edges};
use crate::geometry::complex::Kind;
use crate::geometry::vector::{Point3, dot, larger, sub};
use crate::memory;
use crate::mesh::{Mesh, NONE};
use crate::sorting;
use crate::watch;

/// The points of one task, and those between two looks at the clock and at the number of candidates.
const TASK: usize = 32;
const BATCH: usize = 32 * TASK;

/// The body-centred lattice inside a generated mesh has nearly equal cells in four orientations, and only those of one
/// fit together. So a shortfall counts up to twice as the cell's edges run along this unit vector, which has no symmetry.
const GRAIN: Point3 = [2.0 / 7.0, 3.0 / 7.0, 6.0 / 7.0];

/// A cell whose corners meet the floor. The least goes first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Candidate {
    /// The bits of what its scaled Jacobian lacks to 1, weighted by the [`GRAIN`].
    shortfall: u64,
    pub(super) nodes: [u32; 8],
}

impl Candidate {
    pub(super) fn of(mesh: &Mesh, kind: Kind, nodes: &[u32], floor: f64) -> Option<Self> {
        let jacobian = CellShape::of(&mesh.complex, kind, nodes).scaled_jacobian();
        let (along, all) = edges(kind).iter().fold((0.0, f64::MIN_POSITIVE), |(along, all), &[from, to]| {
            let [from, to] = mesh.places([nodes[from], nodes[to]]);
            let edge = sub(to, from);
            (along + dot(edge, GRAIN).powi(2), all + dot(edge, edge))
        });
        (jacobian >= floor).then(|| Self {
            shortfall: ((1.0 - jacobian) * (1.0 + along / all)).to_bits(),
            nodes: std::array::from_fn(|at| *nodes.get(at).unwrap_or(&NONE)),
        })
    }
}

/// The candidates of one kind, in stretches of their order.
pub(super) struct Candidates<'a> {
    faces: &'a Faces<'a>,
    kind: Kind,
    floor: f64,
    /// How many the next stretch may be cut to, and the last of the one before.
    quota: usize,
    last: Option<Candidate>,
    pub(super) has_more: bool,
}

impl<'a> Candidates<'a> {
    pub(super) fn new(faces: &'a Faces, kind: Kind, floor: f64) -> Self {
        Self { faces, kind, floor, quota: faces.mesh.cell_count() / 4 + 1, last: None, has_more: true }
    }

    /// The next of those that fit a selection. `report` hears how far the search is.
    pub(super) fn next(
        &mut self,
        selection: &Selection,
        crew: &Crew,
        report: &dyn Fn(f64) -> Result<()>,
    ) -> Result<Vec<Candidate>> {
        let Self { faces, kind, last, .. } = *self;
        let (is_open, points) = (selection.open_sides(faces.twins)?, faces.mesh.count(Kind::Points));
        let (mut kept, mut cut) = (Vec::new(), None::<Candidate>);
        for first in (0..points).step_by(BATCH).take_while(|_| !watch::must_stop()) {
            report(first as f64 / points as f64)?;
            let floor =
                cut.map_or(self.floor, |cut| larger(self.floor, 1.0 - f64::from_bits(cut.shortfall) - 1e-15));
            let is_due =
                |&candidate: &Candidate| Some(candidate) > last && cut.is_none_or(|cut| candidate < cut);
            let lists = crew.stretches((points - first).min(BATCH), TASK, |stretch| {
                let (mut search, mut found) = (Search::new(faces, kind, floor, &is_open), Vec::new());
                for point in stretch {
                    search.at((first + point) as u32, &mut |nodes| {
                        let fitting = selection
                            .admits(faces, kind, nodes)
                            .then(|| Candidate::of(faces.mesh, kind, nodes, floor));
                        memory::append(&mut found, fitting.flatten().filter(is_due).as_slice())
                    })?;
                }
                Ok(found)
            })?;
            lists.iter().try_for_each(|list| memory::append(&mut kept, list))?;
            if kept.len() > 2 * self.quota {
                sorting::sort(&mut kept)?;
                kept.truncate(self.quota);
                cut = kept.last().copied();
            }
        }
        (self.last, self.has_more, self.quota) = (cut, cut.is_some(), 2 * self.quota);
        sorting::sort(&mut kept).map(|()| kept)
    }
}
