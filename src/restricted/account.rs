//! What the mesh of a sampling takes over from its domain, and what it reports.

use rustc_hash::FxHashMap;

use super::criteria::{Criteria, Form};
use super::geometry::Geometry;
use super::oracle::Patch;
use super::sampling::Record;
use crate::domain::Domain;
use crate::error::Result;
use crate::geometry::box_tree::{Bounds, BoxTree};
use crate::geometry::complex::{Complex, Kind};
use crate::geometry::vector::{Point3, triangle_distance};
use crate::memory;
use crate::mesh::{Bound, Cause, Cleanup, Mesh, NONE, Unmet};
use crate::sorting;

impl Record {
    /// Completes a mesh whose triangles are those of some patches.
    pub(crate) fn hand_over(
        mut self,
        mesh: &mut Mesh,
        domain: &Domain,
        geometry: &Geometry,
        criteria: &Criteria,
        patches: &[Patch],
    ) -> Result<()> {
        let inward = |point: Point3| point.map(|x| x * geometry.frame.inward);
        let dropped_segments = self.cleanup.dropped_segments
            + if mesh.count(Kind::Tetrahedra) == 0 { mesh.history.cleanup.dropped_segments } else { 0 };
        // The pieces of curves that sampling found are no loss of the input's.
        let dropped_segments = if domain.count(Kind::Segments) > 0 { dropped_segments } else { 0 };
        mesh.history.cleanup = Cleanup { dropped_segments, ..self.cleanup };
        mesh.complex.names = domain.complex.names.try_clone()?;
        let sides = patches.iter().filter_map(|&patch| {
            geometry.oracle.sides(patch).map(|[back, front]| [geometry.oracle.marker(patch), back, front])
        });
        mesh.history.interfaces = memory::collect(sides)?;
        mesh.history.interfaces.sort_unstable();
        mesh.history.interfaces.dedup();

        let mut is_protected = self.map_corners(mesh, domain, geometry)?;
        mesh.elements(Kind::Segments).iter().for_each(|&node| is_protected[node as usize] = true);
        if let Some(triangles) = geometry.triangles.as_ref().filter(|_| domain.attribute_count() > 0) {
            let (width, values) = (domain.attribute_count(), &domain.complex.attributes);
            let blends = (0..is_protected.len() as u32).map(|at| triangles.blend(mesh.complex.spatial(at)));
            let columns = blends.flat_map(|blend| {
                (0..width).map(move |column| {
                    blend.iter().map(|&(input, weight)| weight * values[width * input + column]).sum()
                })
            });
            (mesh.complex.attributes, mesh.complex.attribute_count) = (memory::collect(columns)?, width);
        }

        let corners = memory::collect(mesh.triangles().iter().map(|&nodes| mesh.places(nodes).map(inward)))?;
        let mut misses = self.faults_on(&corners)?;
        // Improvement can pass the poor angle next to a curve on to its neighbours.
        let mut is_beside = is_protected;
        for _ in 0..2 {
            let was_beside = memory::copied(&is_beside)?;
            let touching =
                mesh.triangles().iter().filter(|nodes| nodes.iter().any(|&node| was_beside[node as usize]));
            touching.flatten().for_each(|&node| is_beside[node as usize] = true);
        }
        for (at, nodes) in
            mesh.triangles().iter().enumerate().filter(|&(at, _)| {
                Form::of(corners[at]).sine_squared() < criteria.sine_squared * (1.0 - 1e-9)
            })
        {
            let cause = match nodes.iter().any(|&node| is_beside[node as usize]) {
                // A miss of over 30 degrees may well have happened with no curve.
                true if Form::of(corners[at]).sine_squared() < 0.25 => Cause::SharpCorner,
                _ => Cause::Unreachable,
            };
            memory::push(&mut misses, (at, Bound::Angle, self.spent.unwrap_or(cause)))?;
        }
        let sides = (mesh.count(Kind::Tetrahedra) > 0 && !misses.is_empty())
            .then(|| mesh.segment_sides())
            .transpose()?;
        let cell = |triangle: usize| {
            sides.as_ref().map_or(triangle as u32, |sides| sides[triangle][0].min(sides[triangle][1]) / 4)
        };
        let unmet = &mut mesh.history.unmet;
        // The triangles of the surface are what refinement of the cells had to preserve.
        unmet
            .iter_mut()
            .filter(|unmet| unmet.cause == Cause::PreservedBoundary)
            .for_each(|unmet| unmet.cause = Cause::SampledSurface);
        memory::reserve(unmet, misses.len())?;
        unmet.extend(misses.into_iter().map(|(triangle, bound, cause)| Unmet {
            cell: cell(triangle),
            bound,
            cause,
        }));
        sorting::sort_stably(unmet, |unmet| (unmet.cell, unmet.bound as u8, unmet.cause.is_forced()))?;
        unmet.dedup_by_key(|unmet| (unmet.cell, unmet.bound));
        Ok(())
    }

    /// Gives the mesh its point map and the markers of the corners, and says of each point whether it is one.
    /// A corner that was asked for and is in no triangle or cell is a fault.
    fn map_corners(&mut self, mesh: &mut Mesh, domain: &Domain, geometry: &Geometry) -> Result<Vec<bool>> {
        let place = |complex: &Complex, at: u32| complex.spatial(at).map(|x| x * geometry.frame.inward);
        let key = |point: Point3| point.map(|x| (x + 0.0).to_bits());
        let given = domain.corners().iter().map(|&input| (input, place(&domain.complex, input)));
        let (corners, mut nodes) = (self.corners.iter().copied().chain(given.clone()), FxHashMap::default());
        memory::reserve_entries(&mut nodes, corners.clone().count())?;
        nodes.extend(corners.clone().map(|(_, point)| (key(point), NONE)));
        let mut is_corner = memory::filled(mesh.count(Kind::Points), false)?;
        for (at, is_corner) in (0..).zip(&mut is_corner) {
            if let Some(node) = nodes.get_mut(&key(place(&mesh.complex, at))) {
                (*node, *is_corner) = (at, true);
            }
        }
        mesh.history.point_map = memory::filled(domain.count(Kind::Points), NONE)?;
        for (input, point) in corners {
            let (node, own) = (nodes[&key(point)], domain.markers(Kind::Points)[input as usize]);
            mesh.history.point_map[input as usize] = node;
            if node != NONE && own != 0 {
                mesh.complex.markers[Kind::Points as usize][node as usize] = own;
            }
        }
        // One that welding has moved is at neither place.
        for (_, point) in
            given.filter(|corner| nodes[&key(corner.1)] == NONE && self.cleanup.welded_points == 0)
        {
            memory::push(&mut self.faults, (point, Bound::Topology, Cause::Unreachable))?;
        }
        Ok(is_corner)
    }

    /// The faults, each on the triangle that is nearest to it.
    fn faults_on(&self, triangles: &[[Point3; 3]]) -> Result<Vec<(usize, Bound, Cause)>> {
        if self.faults.is_empty() {
            return Ok(Vec::new());
        }
        let tree = BoxTree::new(triangles.iter().map(|&corners| Bounds::of(corners, 0.0)))?;
        memory::collect(self.faults.iter().map(|&(point, bound, cause)| {
            let mut nearest = (f64::INFINITY, 0);
            tree.search(point, f64::INFINITY, |at| {
                let gap = triangle_distance(point, triangles[at]);
                nearest = if gap < nearest.0 { (gap, at) } else { nearest };
                gap
            });
            (nearest.1, bound, cause)
        }))
    }
}
