//! The oracle of a domain, and all that is known of it before sampling.

use std::sync::Arc;

use super::materials::Materials;
use super::oracle::{Oracle, Survey};
use super::sampler::Depth;
use super::stratum::{Lattice, Stratum};
use super::tangles::Tangles;
use super::triangles::Triangles;
use crate::domain::{Domain, ShapeSource};
use crate::error::{Result, refuse};
use crate::geometry::box_tree::Bounds;
use crate::geometry::complex::Kind;
use crate::geometry::frame::Frame;
use crate::geometry::tetrahedron::face_centroid;
use crate::geometry::vector::{Point3, distance, norm};
use crate::memory;
use crate::mesh::Cleanup;
use crate::options::Settings;
use crate::solid::Soup;

/// The default of `distance`, as a share of the diagonal.
pub(crate) const DEFAULT_DISTANCE: f64 = 1e-3;

pub(crate) struct Geometry<'a> {
    pub(crate) oracle: Arc<dyn Oracle + 'a>,
    /// The same, if the domain has triangles.
    pub(super) triangles: Option<Arc<Triangles>>,
    pub(super) survey: Survey,
    pub(super) frame: Frame,
    pub(super) distance: f64,
    pub(super) cleanup: Cleanup,
    /// Where the surface passes through itself.
    pub(super) tangles: Vec<Point3>,
}

pub(super) fn check_no_weights(domain: &Domain) -> Result<()> {
    if domain.weights().iter().any(|&weight| weight != 0.0) {
        refuse!(Unsupported, "sampling cannot honour weights; remove them, or call triangulate");
    }
    Ok(())
}

pub(super) fn check_area(soup: &Soup) -> Result<()> {
    if soup.triangles.is_empty() {
        refuse!(Geometry, "none of the triangles and facets has an area, so there is no surface to sample");
    }
    Ok(())
}

impl<'a> Geometry<'a> {
    pub(crate) fn of(domain: &'a Domain, settings: &Settings<'a>) -> Result<Self> {
        check_no_weights(domain)?;
        match (domain.count(Kind::Triangles) + domain.facet_count(), domain.shape_count()) {
            (0, 0) => refuse!(
                Geometry,
                "the domain has no triangles, facets, patches or shapes, so there is no surface to sample"
            ),
            (_, 0) => Self::of_triangles(domain, settings),
            (0, _) => Self::of_shapes(domain, settings),
            _ => refuse!(
                Unsupported,
                "the domain has both facets and shapes; make a shape of the closed surface, and add that"
            ),
        }
    }

    fn of_triangles(domain: &Domain, settings: &Settings) -> Result<Self> {
        if settings.probe_spacing.is_some() {
            refuse!(
                Option,
                "option probe_spacing cannot be honoured: it is for shapes, and the domain has none"
            );
        }
        let (soup, tangles) = Soup::with_tangles(domain, settings)?;
        check_area(&soup)?;
        let (frame, cleanup, [low, high]) = (soup.frame, soup.cleanup, soup.bounds());
        let distance =
            settings.distance.map_or(DEFAULT_DISTANCE * distance(low, high), |given| given * frame.inward);
        let (mut triangles, mut survey) = Triangles::new(soup, settings.feature_angle, distance)?;
        // Seeds and `fill` may leave out any part.
        survey.volume =
            if domain.holes().is_empty() && settings.fill.is_none() { survey.volume } else { 0.0 };
        let centroids = memory::collect(tangles.iter().map(|&corners| face_centroid(corners)))?;
        if !tangles.is_empty() {
            triangles.bury(&mut survey)?;
            survey.tangles = triangles.winding.is_none().then(|| Tangles::new(tangles)).transpose()?;
        }
        let triangles = Arc::new(triangles);
        Ok(Self {
            oracle: triangles.clone(),
            triangles: Some(triangles),
            survey,
            frame,
            distance,
            cleanup,
            tangles: centroids,
        })
    }

    fn of_shapes(domain: &'a Domain, settings: &Settings<'a>) -> Result<Self> {
        if !(domain.holes().is_empty() && domain.region_seeds().is_empty() && settings.fill.is_none()) {
            refuse!(
                Unsupported,
                "the labels of shapes say what is meshed, so fill and the seeds of holes and regions cannot be honoured; add a shape that cuts"
            );
        }
        let mut largest = memory::copied(domain.points())?;
        for layer in &domain.layers {
            let corners = Lattice::of(&layer.shape.0).map(|lattice| lattice.corners()).unwrap_or_default();
            let own = if let ShapeSource::Surface { domain, .. } = &*layer.shape.0 {
                domain.points()
            } else {
                corners.as_flattened()
            };
            memory::push(&mut largest, own.iter().fold(0.0, |most, x| x.abs().max(most)))?;
        }
        let frame = Frame::of(&largest)?;
        let strata = domain
            .layers
            .iter()
            .zip(domain.complex.index_base..)
            .map(|(layer, number)| Stratum::new(layer, number, frame, settings));
        let (materials, given) = (
            Materials::new(strata.collect::<Result<_>>()?, settings),
            Soup::of(domain, Some(frame), settings)?,
        );
        // Labelled voxels place their surface no better than to half of one. More than their
        // shortest side would lose what is one voxel thin.
        let labelled =
            materials.strata.iter().filter(|stratum| matches!(stratum.source, ShapeSource::Labelled(_)));
        let half_voxel = labelled
            .map(|stratum| stratum.lattice.axes.map(norm))
            .map(|[u, v, w]| (0.5 * u.max(v).max(w)).min(u.min(v).min(w)))
            .fold(0.0, f64::max);
        let default = (DEFAULT_DISTANCE * distance(materials.bounds[0], materials.bounds[1])).max(half_voxel);
        let spacing = settings.probe_spacing.map(|spacing| spacing * frame.inward);
        let distance = settings.distance.map_or(default, |given| given * frame.inward);
        let mut survey =
            materials.survey(&given, spacing, [settings.size * frame.inward, distance], settings)?;
        survey.bounds = Bounds::of(given.points.iter().copied().chain(survey.bounds), 0.0).corners();
        Ok(Self {
            oracle: Arc::new(materials),
            triangles: None,
            survey,
            frame,
            distance,
            cleanup: given.cleanup,
            tangles: Vec::new(),
        })
    }

    /// How far to go for the topology, where the edges are to be about so long.
    ///
    /// That of sound triangles is known, and is worth a deep search. Functions may have sharp edges and
    /// pinches that no curve protects, and images and tangles do; refinement would never settle those.
    pub(super) fn depth(&self, size: f64) -> Depth {
        let unit = self.distance.min(size / 10.0);
        if !self.survey.has_all_curves || !self.tangles.is_empty() {
            Depth { fine: unit, finest: unit / 4.0, budget: [2, 20_000], piece: unit }
        } else if self.triangles.is_none() {
            Depth { fine: unit / 2.0, finest: unit / 16.0, budget: [4, 50_000], piece: unit / 2.0 }
        } else {
            Depth { fine: unit / 2.0, finest: unit / 500.0, budget: [20, 100_000], piece: unit / 500.0 }
        }
    }
}
