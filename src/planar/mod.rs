//! The triangle kernel: its store, insertion, constraints and refinement.

mod arrangement;
mod bends;
mod carve;
mod collapse;
mod criteria;
mod delaunay;
mod export;
mod facet;
mod flip;
mod forks;
mod freedom;
mod given;
mod import;
mod inherit;
mod insert;
mod locate;
mod placement;
mod polygon;
mod rays;
mod refine;
mod reshape;
mod segments;
mod snap;
mod star;
mod store;
mod subdivide;

pub(crate) use arrangement::{Arrangement, Piece};
pub(crate) use bends::{Bend, Course};
pub(crate) use criteria::{Criteria, LONGEST_WORKING_EDGE, Trial, size_for_area};
pub(crate) use facet::{sides, triangulate_facet};
pub(crate) use freedom::free_vertices;
pub(crate) use inherit::inherit_segments;
pub(crate) use placement::{Fan, Sector};
pub(crate) use refine::{Outcome, limit_gradient, refine, refine_walls};
pub(crate) use star::{Score, Star};
pub(crate) use store::{Side, Triangulation, Vertex};

use crate::domain::Domain;
use crate::error::Result;
use crate::geometry::complex::Kind;
use crate::geometry::frame::Frame;
use crate::kernel::Numbering;
use crate::memory;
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
        Self::from_domain_with_aids(domain, usize::MAX, settings)
    }

    /// The same, but the segments after the first `count` only become edges: they bound nothing, and are no walls.
    pub(crate) fn from_domain_with_aids(domain: &Domain, count: usize, settings: &Settings) -> Result<Self> {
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
        for at in 0..cdt.subsegments.len() {
            if cdt.subsegments[at].origin.segment as usize >= count {
                cdt.release(at);
            }
        }
        cdt.carve(domain, &vertices, fill, frame, &mut cleanup)?;
        cdt.fixed_count = cdt.points.len();
        Ok(Self { cdt, frame, numbering, cleanup })
    }

    /// A valid mesh, flipped to be constrained Delaunay.
    pub(crate) fn from_mesh(mesh: &Mesh) -> Result<Self> {
        let mut planar = Self::from_mesh_as_it_is(mesh)?;
        planar.cdt.legalise_all()?;
        Ok(planar)
    }

    /// A valid mesh, with each cell in the slot of its number.
    pub(crate) fn from_mesh_as_it_is(mesh: &Mesh) -> Result<Self> {
        let (frame, mut cleanup) = (Frame::of(mesh.points())?, Cleanup::default());
        let (mut cdt, numbering) = Triangulation::from_mesh(mesh, frame, &mut cleanup)?;
        cdt.fixed_count = cdt.points.len();
        let (mut planar, curves) = (Self { cdt, frame, numbering, cleanup }, &mesh.history.stretches.curves);
        if !curves.is_empty() {
            planar.bend(curves, Course::of_mesh(mesh)?)?;
        }
        Ok(planar)
    }

    /// Lets those points of the mesh move or go that do not belong to its geometry, and are not `held`. If it is a
    /// part of a larger one, `magnitude` is that of the whole.
    pub(crate) fn loosen(
        &mut self,
        mesh: &Mesh,
        held: impl Iterator<Item = u32>,
        magnitude: f64,
        settings: &Settings,
    ) -> Result<()> {
        self.cdt.start_anchors()?;
        let (markers, magnitude) = (mesh.markers(Kind::Points), magnitude * self.frame.inward);
        let mut is_loose = free_vertices(&self.cdt, markers, !settings.preserve_boundary, magnitude)?;
        mesh.history.pinned.iter().copied().chain(held).for_each(|point| is_loose[point as usize] = false);
        self.cdt.stop_anchors();
        self.cdt.loosen(is_loose);
        Ok(())
    }

    /// The vertex that stands for each input point.
    pub(crate) fn input_vertices(&self) -> Result<Vec<Vertex>> {
        self.numbering.vertices()
    }

    /// A copy, which does not know of repeated points and crossings.
    pub(crate) fn try_clone(&self) -> Result<Self> {
        let numbering = Numbering { inputs: memory::copied(&self.numbering.inputs)?, ..Numbering::default() };
        Ok(Self { cdt: self.cdt.try_clone()?, numbering, ..*self })
    }

    /// Splits subsegments at the vertices that lie on them to within rounding.
    pub(crate) fn snap(&mut self) -> Result<()> {
        self.cdt.snap_to_walls(&mut self.cleanup)
    }
}
