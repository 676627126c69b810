//! Size from the local feature size (Ollivier-Gooch and Boivin, "Guaranteed-quality simplicial
//! mesh generation with cell size and grading control", 2001).

use super::{Cones, SizeField};
use crate::error::Result;
use crate::geometry::box_tree::{Bounds, BoxTree};
use crate::geometry::complex::Complex;
use crate::geometry::frame::rounding;
use crate::geometry::vector::{
    Point3, distance, dot, magnitude, perpendicular, projection, segment_distance, spatial, sub,
};
use crate::memory;
use crate::mesh::{Background, Mesh, NONE};
use crate::sorting;
use crate::watch;

/// A point or a segment of the input.
#[derive(Clone, Copy, Default)]
struct Feature {
    /// The same node twice, for a point.
    nodes: [u32; 2],
    /// On the boundary, the unit normal that points into the domain; elsewhere zero.
    inward: Point3,
    /// The same for the next side at each end, if the corner there is convex.
    corners: [Point3; 2],
}

/// The radius of the smallest ball that touches two disjoint features, over the resolution.
///
/// A feature of the boundary counts only from the side that the domain is on, so the two banks of
/// a narrow gap do not refine each other.
pub(super) struct LocalFeatureSize<'a> {
    complex: &'a Complex,
    features: Vec<Feature>,
    tree: BoxTree,
    resolution: f64,
}

impl<'a> LocalFeatureSize<'a> {
    pub(super) fn new(background: &'a Background, resolution: f64) -> Result<Self> {
        let (complex, features) = (&background.mesh.complex, planar_features(background)?);
        let bounds = |feature: &Feature| Bounds::of(feature.nodes.map(|node| complex.spatial(node)), 0.0);
        let tree = BoxTree::new(features.iter().map(bounds))?;
        Ok(Self { complex, features, tree, resolution })
    }

    /// Cones over the points of the input, from the size at each.
    pub(super) fn cones(&self, slope: f64) -> Result<Cones> {
        let mut nodes = memory::collect(self.features.iter().map(|feature| feature.nodes[0]))?;
        sorting::sort(&mut nodes)?;
        nodes.dedup();
        let mut near = Vec::new();
        let points = nodes.into_iter().map(|node| self.complex.spatial(node));
        Cones::new(
            memory::collect(points.map(|point| ([point; 3], self.at(point, f64::INFINITY, &mut near))))?,
            slope,
        )
    }

    /// The size at a point, or `limit` if that is smaller.
    fn at(&self, point: Point3, limit: f64, near: &mut Vec<([u32; 2], f64)>) -> f64 {
        let mut radius = limit * self.resolution;
        near.clear();
        self.tree.search(point, radius, |feature| {
            let feature = &self.features[feature];
            let [a, b] = feature.nodes.map(|node| self.complex.spatial(node));
            let gap = segment_distance(point, a, b);
            if gap < radius && feature.faces(point, [a, b]) {
                for &(other, other_gap) in near.iter() {
                    // Points that coincide, as on the banks of a slit, are not apart.
                    let touch = other.iter().any(|&node| [a, b].contains(&self.complex.spatial(node)));
                    radius = if touch { radius } else { radius.min(gap.max(other_gap)) };
                }
                near.retain(|&(other, gap)| gap < radius && other != feature.nodes);
                near.push((feature.nodes, gap));
            }
            radius
        });
        limit.min(radius / self.resolution)
    }
}

impl Feature {
    fn faces(&self, point: Point3, [a, b]: [Point3; 2]) -> bool {
        // The slack keeps a point on the boundary in view of its own line, despite rounding.
        let slack = 4.0 * rounding(magnitude(a).max(magnitude(b)).max(magnitude(point)));
        let in_front = |normal: Point3, of: Point3| dot(normal, sub(point, of)) >= -slack;
        let along = projection(point, a, b);
        in_front(self.inward, a)
            && (along > 0.0 || in_front(self.corners[0], a))
            && (along < 1.0 || in_front(self.corners[1], b))
    }
}

impl SizeField for LocalFeatureSize<'_> {
    fn lower(&self, dimension: usize, points: &[f64], sizes: &mut [f64]) -> Result<()> {
        let mut near = Vec::new();
        for (step, (size, point)) in sizes.iter_mut().zip(points.chunks_exact(dimension)).enumerate() {
            watch::tick(64 * step)?;
            *size = self.at(spatial(point), *size, &mut near);
        }
        Ok(())
    }
}

/// The segments, the sides of the boundary, their ends, and the inner points that count.
fn planar_features(background: &Background) -> Result<Vec<Feature>> {
    let mesh = &*background.mesh;
    let mut features = Vec::new();
    for (&nodes, sides) in mesh.segments().iter().zip(mesh.segment_sides()?) {
        if !sides.contains(&NONE) {
            memory::push(&mut features, Feature { nodes, ..Feature::default() })?;
        }
    }
    for (side, _) in mesh.edge_sides()?.filter(|&(_, twin)| twin == NONE) {
        let nodes @ [a, b] = mesh.nodes_of_side(side);
        let (before, after) = (
            mesh.nodes_of_side(along_boundary(mesh, side, 2)?),
            mesh.nodes_of_side(along_boundary(mesh, side, 1)?),
        );
        let if_convex = |other: [u32; 2], [near, far]: [u32; 2]| {
            let normal = inward(mesh, other);
            if dot(normal, sub(mesh.complex.spatial(far), mesh.complex.spatial(near))) > 0.0 {
                normal
            } else {
                [0.0; 3]
            }
        };
        let corners = [if_convex(before, [a, b]), if_convex(after, [b, a])];
        memory::push(&mut features, Feature { nodes, inward: inward(mesh, nodes), corners })?;
    }
    let mut loose = memory::filled(mesh.planar_points().len(), false)?;
    mesh.triangles()
        .as_flattened()
        .iter()
        .for_each(|&node| loose[node as usize] = background.points_are_features);
    for at in 0..features.len() {
        let Feature { nodes, inward, corners } = features[at];
        for (node, corner) in nodes.into_iter().zip(corners) {
            loose[node as usize] = false;
            memory::push(&mut features, Feature { nodes: [node; 2], inward, corners: [corner; 2] })?;
        }
    }
    for node in (0..loose.len() as u32).filter(|&node| loose[node as usize]) {
        memory::push(&mut features, Feature { nodes: [node; 2], ..Feature::default() })?;
    }
    Ok(features)
}

/// The next side of the boundary, for a step of 1, or the one before, for a step of 2.
fn along_boundary(mesh: &Mesh, mut side: u32, step: u32) -> Result<u32> {
    let twins = mesh.twins()?;
    loop {
        let (cell, index) = (side / 4, (side % 4 + step) % 3);
        match twins[cell as usize][index as usize] {
            NONE => return Ok(4 * cell + index),
            twin => side = twin,
        }
    }
}

fn inward(mesh: &Mesh, nodes: [u32; 2]) -> Point3 {
    let [a, b] = nodes.map(|node| mesh.planar_points()[node as usize]);
    spatial(&perpendicular(sub(b, a)).map(|x| x / distance(a, b)))
}
