//! What a method that places its own points on triangles shares with sampling: their patches and curves, the
//! geometry that improvement keeps to, and the way to a mesh.

use std::sync::Arc;

use super::criteria::Criteria;
use super::curves::Network;
use super::geometry::{Geometry, check_area, check_no_weights};
use super::oracle::Patch;
use super::sampling::Record;
use super::shell::Shell;
use super::triangles::Triangles;
use crate::domain::Domain;
use crate::error::Result;
use crate::geometry::vector::Point3;
use crate::memory;
use crate::mesh::{Bound, Cause, Mesh};
use crate::options::Settings;
use crate::solid::Soup;

/// All of a domain's triangles, mended and oriented. Those that pass through each other know nothing of it.
pub(crate) struct Sheets<'a> {
    pub(crate) geometry: Geometry<'a>,
    triangles: Arc<Triangles>,
}

impl Sheets<'_> {
    /// `distance` says how far improvement may stray from the triangles, in kernel units.
    pub(crate) fn of(
        domain: &Domain,
        settings: &Settings,
        distance: &dyn Fn(&Soup) -> Result<f64>,
    ) -> Result<Self> {
        check_no_weights(domain)?;
        let soup = Soup::of(domain, None, settings)?;
        check_area(&soup)?;
        let (frame, cleanup, distance) = (soup.frame, soup.cleanup, distance(&soup)?);
        let (triangles, survey) = Triangles::new(soup, settings.feature_angle, distance)?;
        let triangles = Arc::new(triangles);
        let geometry = Geometry {
            oracle: triangles.clone(),
            triangles: Some(triangles.clone()),
            survey,
            frame,
            distance,
            cleanup,
            tangles: Vec::new(),
        };
        Ok(Self { geometry, triangles })
    }

    pub(crate) fn soup(&self) -> &Soup {
        &self.triangles.soup
    }

    pub(crate) fn patch(&self, triangle: usize) -> Patch {
        self.triangles.patch(triangle)
    }

    /// Its nodes are the points of the soup. A curve with no patches is off the surface.
    pub(crate) fn network(&self) -> &Network {
        &self.geometry.survey.network
    }

    /// The mesh of a shell on these sheets, which misses some bounds near some points.
    pub(crate) fn mesh(
        &self,
        shell: Shell,
        faults: Vec<(Point3, Bound, Cause)>,
        domain: &Domain,
        criteria: &Criteria,
    ) -> Result<Mesh> {
        let (geometry, network) = (&self.geometry, self.network());
        let corners = network.corners.iter().filter_map(|corner| Some((corner.input?, corner.point)));
        let mut record =
            Record { cleanup: geometry.cleanup, faults, corners: memory::collect(corners)?, spent: None };
        let strays = network.curves.iter().filter(|curve| curve.seam.patches.is_empty());
        record.cleanup.dropped_segments += strays.map(|curve| curve.nodes.len() - 1).sum::<usize>();
        let mut mesh = shell.into_mesh(&*geometry.oracle, geometry.frame, domain.complex.index_base)?;
        record.hand_over(&mut mesh, domain, geometry, criteria, &[])?;
        Ok(mesh)
    }
}
