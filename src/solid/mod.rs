//! The tetrahedron kernel: its store, insertion, constraints and refinement.

mod body;
mod carve;
mod complex;
mod conflict;
mod constrained;
mod contract;
mod creases;
mod criteria;
mod delaunay;
mod export;
mod facets;
mod feature_size;
mod features;
mod flips;
mod force;
mod forks;
mod groups;
mod guide;
mod holds;
mod import;
mod insert;
mod intersect;
mod legalise;
mod locate;
mod marks;
mod mend;
mod mended;
mod merge;
mod patch;
mod peel;
mod reconnect;
mod recovery;
mod refill;
mod refine;
mod remove;
mod segments;
mod sewn;
mod soup;
mod split;
mod store;
mod surface;
mod thin;
mod walk;

pub(crate) use body::Body;
use body::Origin;
use constrained::Recovered;
pub(crate) use criteria::{Criteria, LATTICE_VOLUME, size_for_area, size_for_volume};
pub(crate) use feature_size::LocalFeatureSize;
pub(crate) use features::{Edge, Locus, Relief};
pub(crate) use insert::Cavity;
pub(crate) use intersect::{pierces, triangles_meet};
pub(crate) use marks::{Fresh, Marks};
pub(crate) use mended::Mended;
pub(crate) use patch::Patch;
pub(crate) use refill::Tetrahedron;
pub(crate) use refine::{
    Outcome, Queue, arrange_in_space, limit_gradient, order_in_space, refine, refine_constraints,
};
pub(crate) use sewn::Sewn;
pub(crate) use soup::Soup;
pub(crate) use split::{Host, Reach};
pub(crate) use store::{EDGES, Face, Triangulation, edges_of, reversed, undirected};
use surface::Surface;
pub(crate) use walk::Arrival;

use crate::domain::Domain;
use crate::error::{Result, refuse};
use crate::geometry::complex::Kind;
use crate::geometry::random::Random;
use crate::kernel::{Vertex, apply_seeds};
use crate::memory;
use crate::mesh::Mesh;
use crate::options::Settings;
use crate::watch;

/// The Delaunay, regular or constrained Delaunay triangulation of a domain in three dimensions.
pub(crate) fn triangulate(domain: &Domain, settings: &Settings) -> Result<Mesh> {
    let recovered = recover(domain, settings)?;
    watch::report("output", 0.0)?;
    recovered.into_mesh(&domain.complex, settings)
}

fn recover(domain: &Domain, settings: &Settings) -> Result<Recovered> {
    if domain.count(Kind::Segments) + domain.count(Kind::Triangles) + domain.facet_count() == 0 {
        return point_set(domain, settings);
    }
    if domain.weights().iter().any(|&weight| weight != 0.0) {
        refuse!(
            Unsupported,
            "weights apply to a point set, but this domain has constraints; remove one or the other"
        );
    }
    constrained::recover(domain, settings)
}

fn point_set(domain: &Domain, settings: &Settings) -> Result<Recovered> {
    let Surface { points, mut numbering, frame, mut cleanup, .. } = Surface::of_points(domain, settings)?;
    let mut mesh = Triangulation { points: points.into(), ..Triangulation::default() };
    if !domain.weights().is_empty() {
        let weight = |&input: &u32| {
            domain.weights().get(input as usize).map_or(0.0, |weight| weight * frame.inward * frame.inward)
        };
        mesh.weights = memory::collect(numbering.inputs.iter().map(weight))?.into();
        if let Some(vertex) = mesh.weights.iter().position(|weight| weight.abs() > 1e30) {
            let point = numbering.inputs[vertex] as usize + domain.complex.index_base;
            refuse!(
                Argument,
                "the weight of point {point} is over 1e30 times the square of the largest coordinate; it should be a squared length"
            );
        }
    }
    let order = memory::collect((0..mesh.points.len() as u32).map(Vertex))?;
    mesh.insert_all(&[], order, settings)?
        .into_iter()
        .try_for_each(|[repeat, kept]| numbering.merge(repeat, kept))?;
    cleanup.repeated_points = numbering.repeats.len();
    let ghosts = mesh.ghosts(settings.crew)?;
    mesh.constrain_hull(&ghosts)?;
    let (mut last, mut random) = (ghosts[0], Random::default());
    let regions = apply_seeds(domain, frame, &mut [false, true], &mut cleanup, |seed| {
        last = mesh.locate(seed, last, &mut random);
        usize::from(!mesh.is_ghost(last))
    })?;
    mesh.regions = memory::copied(&regions[1..])?;
    ghosts.into_iter().try_for_each(|ghost| mesh.remove_cell(ghost))?;
    let origin = Origin { numbering, cleanup, mixtures: Vec::new() };
    Ok(Recovered { mesh, facet_markers: Vec::new(), wires: Vec::new(), origin, frame, is_merged: false })
}
