//! The triangle kernel: its store, insertion, constraints and refinement.

mod carve;
mod criteria;
mod delaunay;
mod export;
mod facet;
mod flip;
mod forks;
mod import;
mod inherit;
mod insert;
mod locate;
mod polygon;
mod refine;
mod segments;
mod snap;
mod star;
mod store;
mod subdivide;

pub(crate) use criteria::{Criteria, LONGEST_WORKING_EDGE, Trial};
pub(crate) use facet::{sides, triangulate_facet};
pub(crate) use inherit::inherit_segments;
pub(crate) use refine::{limit_gradient, refine};
pub(crate) use star::{Score, Star};
pub(crate) use store::{Side, Triangulation, Vertex};

use crate::domain::Domain;
use crate::error::Result;
use crate::geometry::complex::Kind;
use crate::geometry::frame::Frame;
use crate::kernel::Numbering;
use crate::mesh::{Cleanup, Mesh};
use crate::options::{Fill, Settings};

/// A constrained Delaunay triangulation of a domain, with what it takes to hand it back.
pub(crate) struct Planar {
    pub(crate) cdt: Triangulation,
    pub(crate) frame: Frame,
    numbering: Numbering,
    cleanup: Cleanup,
}

impl Planar {
    /// The constrained Delaunay triangulation of a planar domain.
    pub(crate) fn from_domain(domain: &Domain, settings: &Settings) -> Result<Self> {
        let frame = Frame::of(domain.points())?;
        let (mut cdt, mut numbering) =
            Triangulation::from_points(domain.points().as_chunks().0, frame, settings)?;
        let mut cleanup = Cleanup { repeated_points: numbering.repeats.len(), ..Cleanup::default() };
        let (mut vertices, mut fill) = (Vec::new(), Fill::Hull);
        if domain.count(Kind::Segments) > 0 {
            vertices = numbering.vertices()?;
            fill = settings.fill.unwrap_or(domain.default_fill);
            numbering.crossings = cdt.insert_segments(&domain.complex, &vertices, settings, &mut cleanup)?;
        }
        cdt.carve(domain, &vertices, fill, frame, &mut cleanup)?;
        cdt.fixed_count = cdt.points.len();
        Ok(Self { cdt, frame, numbering, cleanup })
    }

    /// A valid mesh, flipped to be constrained Delaunay.
    pub(crate) fn from_mesh(mesh: &Mesh) -> Result<Self> {
        let (frame, mut cleanup) = (Frame::of(mesh.points())?, Cleanup::default());
        let (mut cdt, numbering) = Triangulation::from_mesh(mesh, frame, &mut cleanup)?;
        cdt.legalise_all()?;
        cdt.fixed_count = cdt.points.len();
        Ok(Self { cdt, frame, numbering, cleanup })
    }

    /// Splits subsegments at the vertices that lie on them to within rounding.
    pub(crate) fn snap(&mut self) -> Result<()> {
        self.cdt.snap_to_walls(&mut self.cleanup)
    }
}
