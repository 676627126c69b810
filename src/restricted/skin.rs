//! What holds a mesh to the surface that it samples, while improvement changes it.

use super::criteria::{Criteria, Form};
use super::geometry::Geometry;
use super::oracle::{Oracle, Patch, Probe, Site};
use crate::error::Result;
use crate::geometry::box_tree::{Bounds, BoxTree};
use crate::geometry::tetrahedron::face_centroid;
use crate::geometry::vector::{Point3, advance, dot, is_near_triangle, lerp, smaller, unit};
use crate::memory;

/// A change may leave a triangle turned from the mean of the old ones by the angle of this cosine, or
/// as far as one of those was.
const LEAST_COSINE: f64 = 0.8;

pub(crate) struct Skin<'a> {
    oracle: &'a dyn Oracle,
    pub(crate) criteria: &'a Criteria<'a>,
    witnesses: &'a [Site],
    tree: BoxTree,
}

impl<'a> Skin<'a> {
    pub(crate) fn new(geometry: &'a Geometry, criteria: &'a Criteria) -> Result<Self> {
        let witnesses = &geometry.survey.witnesses;
        let tree = BoxTree::new(witnesses.iter().map(|witness| Bounds::of([witness.point], 0.0)))?;
        Ok(Self { oracle: &*geometry.oracle, criteria, witnesses, tree })
    }

    pub(crate) fn limits(&self, patch: Patch) -> super::Limits {
        self.criteria.limits(self.oracle, patch)
    }

    /// For each site that is near its patch, the point of that patch within a reach to either side.
    pub(crate) fn project(&self, sites: &[(Site, Point3)]) -> Result<Vec<Option<Point3>>> {
        let hits = self.oracle.intersect(&memory::collect(
            sites.iter().map(|&(site, reach)| Probe::through(site.point, reach)),
        )?)?;
        memory::collect(
            hits.into_iter()
                .zip(sites)
                .map(|(hit, (site, _))| Some(hit.filter(|hit| hit.site.patch == site.patch)?.site.point)),
        )
    }

    /// Whether some triangles may take the place of others with the same outline: they face the same
    /// way, their angles keep the bound or get no worse, and the distance holds both ways.
    pub(crate) fn admits(&self, old: &[[Point3; 3]], new: &[[Point3; 3]]) -> Result<bool> {
        let facing =
            unit(old.iter().fold([0.0; 3], |sum, &corners| advance(sum, 1.0, Form::of(corners).normal)));
        let worst = |triangles: &[[Point3; 3]], start: [f64; 2]| {
            triangles.iter().map(|&corners| Form::of(corners)).fold(start, |[cosine, sine], form| {
                [smaller(cosine, dot(unit(form.normal), facing)), smaller(sine, form.sine_squared())]
            })
        };
        let (before, after) = (worst(old, [LEAST_COSINE, self.criteria.sine_squared]), worst(new, [1.0; 2]));
        if !(after[0] >= before[0].max(0.05) && after[1] >= before[1] && after[1] > 0.0) {
            return Ok(false);
        }
        let (distance, mut samples) = (self.criteria.distance, memory::with_capacity(4 * new.len())?);
        let has_edge = |triangles: &[[Point3; 3]], a: Point3, b: Point3| {
            triangles.iter().any(|corners| corners.contains(&a) && corners.contains(&b))
        };
        for (at, &corners @ [a, b, c]) in new.iter().enumerate() {
            let edges = [[a, b], [b, c], [c, a]]
                .into_iter()
                .filter(|&[p, q]| !has_edge(old, p, q) && !has_edge(&new[..at], p, q));
            let normal = unit(Form::of(corners).normal);
            samples.extend(
                edges
                    .map(|[p, q]| lerp(p, q, 0.5))
                    .chain([face_centroid(corners)])
                    .map(|point| [point, normal]),
            );
        }
        if self.oracle.are_near(&samples, distance)?.contains(&false) {
            return Ok(false);
        }
        let [low, high] = Bounds::of(old.as_flattened().iter().copied(), 0.0).corners();
        let (reach, mut keeps_all) =
            (Bounds::of([low.map(|x| x - distance), high.map(|x| x + distance)], 0.0), true);
        self.tree.overlapping(&reach, |at| {
            let is_near = |triangles: &[[Point3; 3]]| {
                triangles.iter().any(|&corners| is_near_triangle(self.witnesses[at].point, corners, distance))
            };
            keeps_all = keeps_all && (is_near(new) || !is_near(old));
            Ok(())
        })?;
        Ok(keeps_all)
    }
}
