//! Hex-dominant meshes (Pellerin, "Mesh generation", 2021, chapter 6): find every cell that some tetrahedra make, and
//! choose among those greedily.

mod faces;
mod interior;
mod peel;
mod search;
mod selection;
#[cfg(test)]
mod tests;

use self::faces::Faces;
use self::interior::Interior;
use self::search::{Candidate, Search};
use self::selection::Selection;
use crate::error::Result;
use crate::geometry::complex::{Complex, Kind};
use crate::memory;
use crate::mesh::Mesh;
use crate::options::Settings;
use crate::sorting;
use crate::watch;

const DEFAULT_FLOOR: f64 = 0.3;
/// The points of one task, and the tasks between two looks at the clock.
const TASK: usize = 64;
const BATCH: usize = 64;

pub(super) fn recombine(mesh: &Mesh, settings: &Settings) -> Result<Complex> {
    let peeled = peel::peeled(mesh)?;
    let faces = Faces::of(peeled.as_ref().unwrap_or(mesh), super::coplanar_sine(settings))?;
    // A point that a cell swallows would stay as an entry in no cell, which a solver does not expect.
    let mut is_loose = memory::collect(
        mesh.markers(Kind::Points).iter().map(|&marker| settings.drop_unused && marker == 0),
    )?;
    mesh.history.pinned.iter().for_each(|&point| is_loose[point as usize] = false);
    let (mut interior, mut selection) = (Interior::new(&faces, is_loose)?, Selection::new(faces.mesh)?);
    let (floor, points) = (super::jacobian_floor(settings, DEFAULT_FLOOR), mesh.count(Kind::Points));
    // One kind at a time, so that only what fits among the larger cells has to be kept.
    for (round, kind) in [Kind::Hexahedra, Kind::Prisms, Kind::Pyramids].into_iter().enumerate() {
        let (is_open, mut candidates) = (selection.open_sides(faces.twins)?, Vec::new());
        for first in (0..points).step_by(TASK * BATCH).take_while(|_| !watch::must_stop()) {
            watch::report("recombination", (round as f64 + first as f64 / points as f64) / 3.0)?;
            let lists = settings.crew.stretches((points - first).min(TASK * BATCH), TASK, |stretch| {
                let (mut search, mut found) = (Search::new(&faces, kind, floor, &is_open), Vec::new());
                for point in stretch {
                    search.at((first + point) as u32, &mut |nodes| {
                        let candidate = selection
                            .admits(&faces, kind, nodes)
                            .then(|| Candidate::of(mesh, kind, nodes, floor));
                        candidate.flatten().map_or(Ok(()), |candidate| memory::push(&mut found, candidate))
                    })?;
                }
                Ok(found)
            })?;
            lists.iter().try_for_each(|list| memory::append(&mut candidates, list))?;
        }
        sorting::sort_by(&mut candidates, |a, b| {
            b.jacobian.total_cmp(&a.jacobian).then(a.nodes.cmp(&b.nodes))
        })?;
        for (step, candidate) in candidates.iter().enumerate() {
            watch::tick(step)?;
            let nodes = &candidate.nodes[..kind.node_count()];
            if selection.admits(&faces, kind, nodes) && interior.find(kind, nodes)? {
                selection.take(kind, nodes, &interior)?;
            }
        }
    }
    selection.into_complex()
}
