//! Size from the local feature size of a body (Ollivier-Gooch and Boivin, "Guaranteed-quality
//! simplicial mesh generation with cell size and grading control", 2001).

use std::ops::Range;

use super::body::Body;
use super::features::{Features, Locus};
use super::store::{Triangulation, edges_of, undirected};
use crate::error::Result;
use crate::geometry::box_tree::{Bounds, BoxTree};
use crate::geometry::frame::{Frame, rounding};
use crate::geometry::vector::{
    Point3, distance, dot, norm, normal, segment_distance, spatial, sub, triangle_distance,
};
use crate::kernel::Vertex;
use crate::memory;
use crate::size::{Cones, SizeField};
use crate::sorting;
use crate::watch;

/// So many of the walls at a corner tell whether it is convex.
const MOST_WALLS: usize = 32;

/// A subfacet; or a piece or a corner, with its last point repeated.
struct Element {
    corners: [Point3; 3],
    locus: Locus,
    /// The outward normals of the boundary there.
    normals: Range<usize>,
    /// Whether the domain is behind all of those, and not just one or another.
    is_convex: bool,
    /// How far a point of the domain may seem to be beyond them.
    slack: f64,
}

/// The radius of the smallest ball that touches two disjoint features, over the resolution.
///
/// A feature of the boundary counts only from the side that the domain is on, so the two banks of
/// a narrow gap do not refine each other.
pub(crate) struct LocalFeatureSize {
    features: Features,
    elements: Vec<Element>,
    normals: Vec<Point3>,
    tree: BoxTree,
    frame: Frame,
    resolution: f64,
}

impl LocalFeatureSize {
    pub(crate) fn new(Body { mesh, features, frame, .. }: &Body, resolution: f64) -> Result<Self> {
        // The vertices of each element, with each outer wall that has it and whether that faces out.
        let mut uses = Vec::new();
        for wall in mesh.subfacets.iter() {
            let Some(face) = mesh.corners_of(wall) else { continue };
            let outer = wall.sides.contains(&None).then(|| (face, wall.facet, wall.sides[0].is_some()));
            memory::reserve(&mut uses, 7)?;
            uses.push((Locus::Facet(wall.facet), face, outer));
            for [a, b] in edges_of(face).map(undirected) {
                uses.extend(
                    features.segment_of([a, b]).map(|segment| (Locus::Segment(segment), [a, b, b], outer)),
                );
            }
            uses.extend(
                face.into_iter()
                    .filter(|&corner| features.locus(corner) == Locus::Corner(corner))
                    .map(|corner| (Locus::Corner(corner), [corner; 3], outer)),
            );
        }
        features.pieces.iter().try_for_each(|(&[a, b], &segment)| {
            memory::push(&mut uses, (Locus::Segment(segment), [a, b, b], None))
        })?;
        for vertex in (0..mesh.points.len() as u32).map(Vertex).filter(|&vertex| {
            features.locus(vertex) == Locus::Corner(vertex) && mesh.anchor(vertex).is_some()
        }) {
            memory::push(&mut uses, (Locus::Corner(vertex), [vertex; 3], None))?;
        }
        sorting::sort(&mut uses)?;
        let (mut elements, mut normals, bends) = (Vec::new(), Vec::new(), bends(mesh, features)?);
        for run in uses.chunk_by(|a, b| (a.0, a.1) == (b.0, b.1)) {
            let (corners, walls, first) =
                (mesh.positions(run[0].1), run.iter().filter_map(|entry| entry.2), normals.len());
            let outward = |(_, facet, faces_out): (_, u32, bool)| {
                features.facets[facet as usize].facing.map(|x| if faces_out { x } else { -x })
            };
            memory::reserve(&mut normals, run.len())?;
            normals.extend(walls.clone().map(outward));
            let slack =
                walls.clone().map(|wall| bends[wall.1 as usize]).fold(0.0, f64::max) + 16.0 * rounding(1.0);
            let is_behind = |point: Point3| {
                normals[first..]
                    .iter()
                    .take(MOST_WALLS)
                    .all(|&facing| dot(facing, sub(point, corners[0])) <= slack)
            };
            let is_convex = walls.take(MOST_WALLS).flat_map(|wall| mesh.positions(wall.0)).all(is_behind);
            memory::push(
                &mut elements,
                Element { corners, locus: run[0].0, normals: first..normals.len(), is_convex, slack },
            )?;
        }
        let tree = BoxTree::new(elements.iter().map(|element| Bounds::of(element.corners, 0.0)))?;
        Ok(Self { features: features.try_clone()?, elements, normals, tree, frame: *frame, resolution })
    }

    /// Cones over the corners, from the size at each.
    pub(crate) fn cones(&self, slope: f64) -> Result<Cones> {
        let (mut near, outward) = (Vec::new(), self.frame.outward);
        let corners = self
            .elements
            .iter()
            .filter(|element| matches!(element.locus, Locus::Corner(_)))
            .map(|element| element.corners[0]);
        let tips = corners.map(|point| {
            (
                [point.map(|x| x * outward); 3],
                self.radius(point, f64::INFINITY, &mut near) * outward / self.resolution,
            )
        });
        Cones::new(memory::collect(tips)?, slope)
    }

    /// The local feature size at a point in kernel units, or `radius` if that is smaller.
    fn radius(&self, point: Point3, mut radius: f64, near: &mut Vec<(Locus, f64)>) -> f64 {
        near.clear();
        self.tree.search(point, radius, |element| {
            let element = &self.elements[element];
            if let Some(gap) = self.gap(element, point).filter(|&gap| gap < radius) {
                for &(other, other_gap) in near.iter() {
                    if other_gap < radius && self.features.are_apart(element.locus, other) {
                        radius = gap.max(other_gap);
                    }
                }
                near.retain(|&(other, other_gap)| {
                    other_gap < radius && (other != element.locus || other_gap < gap)
                });
                near.push((element.locus, gap));
            }
            radius
        })
    }

    /// The distance to an element that is in view. One whose nearest point is on its outline does
    /// not count, since the feature there is as near.
    fn gap(&self, element: &Element, point: Point3) -> Option<f64> {
        let (corners @ [a, b, _], normals) = (element.corners, &self.normals[element.normals.clone()]);
        let (gap, least) = match element.locus {
            Locus::Facet(_) => (
                triangle_distance(point, corners),
                dot(normal(corners), sub(point, a)).abs() / norm(normal(corners)),
            ),
            Locus::Segment(_) => {
                (segment_distance(point, a, b), norm(normal([a, b, point])) / distance(a, b))
            }
            _ => (distance(point, a), f64::INFINITY),
        };
        let is_behind = |&facing: &Point3| dot(facing, sub(point, a)) <= element.slack;
        let in_view =
            if element.is_convex { normals.iter().all(is_behind) } else { normals.iter().any(is_behind) };
        (in_view && (1.0 - 1e-12) * gap <= least + element.slack).then_some(gap)
    }
}

impl SizeField for LocalFeatureSize {
    fn lower(&self, dimension: usize, points: &[f64], sizes: &mut [f64]) -> Result<()> {
        let (mut near, scale) = (Vec::new(), self.frame.inward * self.resolution);
        for (step, (size, point)) in sizes.iter_mut().zip(points.chunks_exact(dimension)).enumerate() {
            watch::tick(64 * step)?;
            *size = size.min(
                self.radius(spatial(point).map(|x| x * self.frame.inward), *size * scale, &mut near) / scale,
            );
        }
        Ok(())
    }
}

/// The thickness of the slab that holds each facet.
fn bends(mesh: &Triangulation, features: &Features) -> Result<Vec<f64>> {
    let mut spans = memory::filled(features.facets.len(), [f64::INFINITY, f64::NEG_INFINITY])?;
    for (face, facet) in mesh.walls() {
        for height in mesh.positions(face).map(|corner| dot(corner, features.facets[facet as usize].facing)) {
            let [low, high] = &mut spans[facet as usize];
            (*low, *high) = (low.min(height), high.max(height));
        }
    }
    memory::collect(spans.into_iter().map(|[low, high]| high - low))
}
