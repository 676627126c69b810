//! What a mesh takes over from the one that it improves.

use super::Planar;
use crate::error::Result;
use crate::geometry::complex::{Complex, Kind};
use crate::geometry::hilbert;
use crate::geometry::vector::{perpendicular, sub};
use crate::memory;
use crate::mesh::{Background, Locator, Mesh};
use crate::watch;

impl Planar {
    /// The points of the mesh that this triangulation came from, where they are now, with the
    /// attributes that the mesh has at those places.
    pub(crate) fn moved_points(&self, old: &Mesh) -> Result<Complex> {
        let (mut moved, width) = (old.complex.try_clone()?, old.attribute_count());
        let points =
            memory::collect(self.cdt.points.iter().map(|point| point.map(|x| x * self.frame.outward)))?;
        if width > 0 {
            // The banks of a slit coincide, and each keeps its own values.
            let mut inward = memory::filled(points.len(), [0.0; 2])?;
            for wall in self.cdt.subsegments.iter().filter(|wall| wall.sides[1].is_none()) {
                let [a, b] = wall.ends.map(|end| end.index());
                inward[a] = perpendicular(sub(points[b], points[a]));
            }
            let (background, locator) = (Background::of_mesh(old), Locator::new(old)?);
            let order = hilbert::curve_order(&points)?.into_iter().map(|at| at as usize);
            for (step, at) in order.filter(|&at| points[at] != old.planar_points()[at]).enumerate() {
                watch::tick(16 * step)?;
                let location = locator.locate_from(points[at], inward[at])?;
                for (column, value) in moved.attributes[width * at..][..width].iter_mut().enumerate() {
                    *value =
                        background.interpolate(location, |point| old.attributes()[width * point + column]);
                }
            }
        }
        moved.coordinates = points.into_flattened();
        Ok(moved)
    }
}

/// Gives a mesh the segments of the old one, in their order and direction, and no others.
pub(crate) fn inherit_segments(mesh: &mut Mesh, old: &Mesh) -> Result<()> {
    let nodes = old.elements(Kind::Segments).iter().map(|&node| mesh.point_map()[node as usize]);
    mesh.complex.nodes[Kind::Segments as usize] = memory::collect(nodes)?;
    mesh.complex.markers[Kind::Segments as usize] = memory::copied(old.markers(Kind::Segments))?;
    Ok(())
}
