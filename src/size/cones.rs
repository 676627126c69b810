//! Sizes that grow linearly with the distance from some sources.

use super::SizeField;
use crate::error::{Result, refuse};
use crate::geometry::box_tree::{Bounds, BoxTree};
use crate::geometry::complex::{Complex, Kind};
use crate::geometry::tetrahedron::normalised;
use crate::geometry::vector::{Point3, segment_distance, spatial, triangle_distance};
use crate::memory;
use crate::watch;

/// The lower envelope of cones of one slope, each over a point, a segment or a triangle.
///
/// Over samples of another field, this is gradient limiting (Persson, "Mesh size functions for
/// implicit geometries and PDE-based gradient limiting", 2006), in closed form.
pub(crate) struct Cones {
    /// The corners of each source, with the last repeated for a segment or a point, and the size there.
    sources: Vec<([Point3; 3], f64)>,
    slope: f64,
    tree: BoxTree,
}

impl Cones {
    pub(crate) fn new(sources: Vec<([Point3; 3], f64)>, slope: f64) -> Result<Self> {
        // The tree prices a source in units of distance.
        let slope = slope.max(1e-100);
        let tree = BoxTree::new(sources.iter().map(|&(ends, size)| Bounds::of(ends, size / slope)))?;
        Ok(Self { sources, slope, tree })
    }

    /// Cones over the points and constraints of `input` that have a marker.
    pub(super) fn near_marker(input: &Complex, marker: i32, size: f64, growth: f64) -> Result<Self> {
        let marked =
            |kind: Kind| (0..input.count(kind)).filter(move |&at| input.markers[kind as usize][at] == marker);
        let points = marked(Kind::Points).map(|at| [at as u32; 3]);
        let segments = marked(Kind::Segments)
            .map(|at| input.nodes[Kind::Segments as usize].as_chunks().0[at])
            .map(|[a, b]| [a, b, b]);
        let triangles = marked(Kind::Triangles)
            .filter(|_| input.dimension == 3)
            .map(|at| input.nodes[Kind::Triangles as usize].as_chunks().0[at]);
        let sources = memory::collect(
            points.chain(segments).chain(triangles).map(|ends| (ends.map(|end| input.spatial(end)), size)),
        )?;
        if sources.is_empty() {
            refuse!(Option, "a size grows from marker {marker}, but no point or constraint has that marker");
        }
        Self::new(sources, growth)
    }
}

impl SizeField for Cones {
    fn lower(&self, dimension: usize, points: &[f64], sizes: &mut [f64]) -> Result<()> {
        for (step, (size, point)) in sizes.iter_mut().zip(points.chunks_exact(dimension)).enumerate() {
            watch::tick(64 * step)?;
            let point = spatial(point);
            self.tree.search(point, *size / self.slope, |source| {
                let ([a, b, c], at_source) = self.sources[source];
                let gap = if b == c {
                    segment_distance(point, a, b)
                } else {
                    let ([point, corners @ ..], unit) = normalised([point, a, b, c]);
                    unit * triangle_distance(point, corners)
                };
                *size = size.min(at_source + self.slope * gap);
                *size / self.slope
            });
        }
        Ok(())
    }
}
