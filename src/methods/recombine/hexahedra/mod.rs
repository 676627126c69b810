//! Hex-dominant meshes (Pellerin, "Mesh generation", 2021, chapter 6): find every cell that some tetrahedra make, and
//! choose among those greedily.

mod candidates;
mod faces;
mod interior;
mod peel;
mod search;
mod selection;
#[cfg(test)]
mod tests;

use self::candidates::Candidates;
use self::faces::Faces;
use self::interior::Interior;
use self::selection::Selection;
use crate::error::Result;
use crate::geometry::complex::{Complex, Kind};
use crate::memory;
use crate::mesh::Mesh;
use crate::options::Settings;
use crate::watch;

const DEFAULT_FLOOR: f64 = 0.3;

pub(super) fn recombine(mesh: &Mesh, settings: &Settings) -> Result<Complex> {
    let peeled = peel::peeled(mesh)?;
    let faces = Faces::of(peeled.as_ref().unwrap_or(mesh), super::coplanar_sine(settings))?;
    // A point that a cell swallows would stay as an entry in no cell, which a solver does not expect.
    let mut is_loose = memory::collect(
        mesh.markers(Kind::Points).iter().map(|&marker| settings.drop_unused && marker == 0),
    )?;
    mesh.history.pinned.iter().for_each(|&point| is_loose[point as usize] = false);
    let (mut interior, mut selection) = (Interior::new(&faces, is_loose)?, Selection::new(faces.mesh)?);
    let floor = super::jacobian_floor(settings, DEFAULT_FLOOR);
    let mut shares = [0.0, 0.0];
    for (kind, end) in [(Kind::Hexahedra, 0.8), (Kind::Prisms, 0.9), (Kind::Pyramids, 1.0)] {
        let mut candidates = Candidates::new(&faces, kind, floor);
        while candidates.has_more {
            // Nobody knows how many searches there will be.
            shares = [shares[1], shares[1] + 0.7 * (end - shares[1])];
            let report =
                |done: f64| watch::report("recombination", shares[0] + done * (shares[1] - shares[0]));
            for (step, candidate) in candidates.next(&selection, settings.crew, &report)?.iter().enumerate() {
                watch::tick(step)?;
                let nodes = &candidate.nodes[..kind.node_count()];
                if selection.admits(&faces, kind, nodes) && interior.find(kind, nodes)? {
                    selection.take(kind, nodes, &interior)?;
                }
            }
        }
    }
    selection.into_complex()
}
