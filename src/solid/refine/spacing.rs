//! The floors on distances that make refinement end.
//!
//! A point for the sake of shape keeps a share of its inherited [spacing](Body::spacings) from the
//! vertices around it. Only a gap between disjoint features lowers a spacing.

use super::place::{Placed, Urge};
use super::refiner::Refiner;
use crate::error::Result;
use crate::geometry::frame::shortest_edge;
use crate::geometry::vector::{
    distance_squared, dot, norm, normal, segment_distance, sub, triangle_distance,
};
use crate::kernel::Vertex;
use crate::mesh::Cause;
use crate::solid::body::Body;
use crate::solid::features::Locus;
use crate::solid::split::Host;

/// On a constraint with no sharp angle, this share of a point's gap is enough.
const BLUNT_SHARE: f64 = 0.25;
/// Below a feature's finest length, spacings grow by this factor, so that no front runs along it.
const FINE_GROWTH: f64 = 1.2;

/// How a vertex lies to a new one: beside it, or across a gap of some kind.
const BESIDE: usize = 0;
const RESOLVED: usize = 1;
const WEDGE: usize = 2;
const HAIRLINE: usize = 3;

impl Refiner<'_> {
    /// The distances from a wall or a piece to the nearest vertices beside it: across a gap that is
    /// to be resolved, and across a wedge or a hairline.
    pub(super) fn gaps_at(&mut self, host: Host) -> Result<[f64; 2]> {
        let Body { mesh, features, .. } = &self.body;
        let mut gaps = [f64::INFINITY; 2];
        let mut add = |vertex: Vertex, locus: Locus, gap: f64, height: f64| match features.locus(vertex) {
            theirs if features.is_resolved(theirs, locus, height) => gaps[0] = gaps[0].min(gap),
            theirs if theirs != locus && (features.is_sharp(theirs) || features.are_apart(theirs, locus)) => {
                gaps[1] = gaps[1].min(height)
            }
            _ => {}
        };
        match host {
            Host::Wall(index) => {
                let wall = &mesh.subfacets[index];
                for side in wall.sides.into_iter().flatten() {
                    let (apex, corners) = (mesh.apex(side), mesh.positions(mesh.face(side)));
                    let gap = triangle_distance(mesh.point(apex), corners);
                    // Another facet reaches on from its vertex, over this wall.
                    let height =
                        dot(normal(corners), sub(corners[0], mesh.point(apex))) / norm(normal(corners));
                    add(
                        apex,
                        Locus::Facet(wall.facet),
                        gap,
                        if matches!(features.locus(apex), Locus::Facet(_)) { height } else { gap },
                    );
                }
            }
            Host::Piece(edge) => {
                let (locus, [a, b]) =
                    (features.segment_of(edge).map_or(Locus::Free, Locus::Segment), mesh.positions(edge));
                self.body.gather_cells_at(edge, &mut self.patch.seen, &mut self.patch.old)?;
                for vertex in self
                    .patch
                    .old
                    .iter()
                    .flat_map(|&cell| mesh.vertices(cell))
                    .filter(|vertex| !edge.contains(vertex))
                {
                    let gap = segment_distance(mesh.point(vertex), a, b);
                    add(vertex, locus, gap, gap);
                }
            }
            Host::Cell(_) => {}
        }
        Ok(gaps)
    }

    /// Refuses a vertex that is too near another, and otherwise gives it its spacing.
    pub(super) fn keep_distance(&mut self, vertex: Vertex, urge: Urge) -> Placed {
        let (mesh, features) = (&self.body.mesh, &self.body.features);
        let (point, locus) = (mesh.point(vertex), features.locus(vertex));
        // The nearest vertex of each kind.
        let mut nearest = [(f64::INFINITY, Locus::Free); 4];
        for &other in &self.patch.corners {
            let gap = distance_squared(point, mesh.point(other));
            if gap < nearest[BESIDE].0 {
                let theirs = features.locus(other);
                let kind = match (locus, theirs) {
                    (Locus::Free, _) | (_, Locus::Free) => BESIDE,
                    _ if features.is_resolved(locus, theirs, gap.sqrt()) => RESOLVED,
                    (_, Locus::Corner(_)) => BESIDE,
                    _ if locus == theirs => BESIDE,
                    _ if gap < features.finest(locus).min(features.finest(theirs)).powi(2) => HAIRLINE,
                    _ => WEDGE,
                };
                nearest[kind] = if gap < nearest[kind].0 { (gap, theirs) } else { nearest[kind] };
            }
        }
        let [beside, resolved, wedge, hairline] = nearest.map(|entry| entry.0.sqrt());
        let is_sharp = |kind: usize| features.is_sharp(locus) || features.is_sharp(nearest[kind].1);
        // A constraint that is split for a point's sake may be nearer its vertices than that point is.
        let least = |kind: usize| {
            if locus == Locus::Free || urge.is_for_size || is_sharp(kind) {
                urge.gap
            } else {
                BLUNT_SHARE * urge.gap
            }
        };
        for (kind, gap) in
            [(BESIDE, beside), (WEDGE, wedge)].into_iter().take(if urge.is_for_size { 1 } else { 2 })
        {
            if gap < least(kind) {
                return Err(if is_sharp(kind) { Cause::SharpCorner } else { Cause::Unreachable });
            }
        }
        if !urge.is_for_size && hairline < urge.gap {
            return Err(if features.are_apart(locus, nearest[HAIRLINE].1) {
                Cause::NarrowGap
            } else {
                Cause::Unreachable
            });
        }
        if beside.min(resolved).min(wedge).min(hairline) < 4.0 * shortest_edge(point) {
            return Err(Cause::Precision);
        }
        let growth = if urge.spacing < features.finest(locus) { FINE_GROWTH } else { 1.0 };
        self.body.spacings[vertex.index()] = beside.max(growth * urge.spacing).min(resolved) as f32;
        Ok(())
    }
}
