//! How well the mesh covers the given surface. Fitting alone only draws the mesh towards that, and would let ears,
//! fingers and creases shrink away.

use super::clearance::Clearance;
use super::net::{Net, Triangle};
use super::reference::{Reference, foot_on};
use super::witnesses::Witness;
use crate::error::Result;
use crate::geometry::tetrahedron::face_centroid;
use crate::geometry::vector::{
    Point3, advance, distance, distance_squared, is_near_triangle, lerp, sub, triangle_distance, unit,
};
use crate::mesh::NONE;
use crate::{memory, watch};

/// A witness that is more than so many edges from the mesh is on a part that the grid has lost.
const LOST: f64 = 2.5;
/// A triangle keeps to the limit if a few samples are within this share of it. Otherwise a lattice of them decides,
/// with up to so many steps to a side.
const SAFE: f64 = 0.6;
const MOST_STEPS: f64 = 8.0;

/// A witness that draws a vertex until that is level with it.
#[derive(Clone, Copy)]
pub(super) struct Anchor {
    pub(super) point: Point3,
    /// From the mesh to the witness.
    pub(super) direction: Point3,
}

pub(super) struct Cover<'a> {
    witnesses: &'a [Witness],
    /// For each witness, a triangle that it lies at. The first corner of that holds it.
    holders: Vec<Triangle>,
    pub(super) anchors: Vec<Option<Anchor>>,
    /// For each vertex, how far its farthest witness was at the last refresh, or else the tolerance.
    pub(super) gaps: Vec<f64>,
    /// If there is one, no change may take the mesh and the surface farther apart than this.
    pub(super) limit: Option<f64>,
    /// With a limit, each vertex's first witness; and each witness's next, and how far it may be from the mesh.
    firsts: Vec<u32>,
    links: Vec<(u32, f64)>,
}

/// The first of some triangles that is within reach of a point.
fn first_near(
    net: &Net,
    mut triangles: impl Iterator<Item = Triangle>,
    point: Point3,
    reach: f64,
) -> Option<Triangle> {
    triangles.find(|&triangle| is_near_triangle(point, net.corners(triangle), reach))
}

/// A triangle, if it is still there.
fn surviving(net: &Net, triangle @ [a, b, c]: Triangle) -> impl Iterator<Item = Triangle> {
    (a != NONE && net.apex([a, b]) == Some(c)).then_some(triangle).into_iter()
}

impl<'a> Cover<'a> {
    pub(super) fn new(witnesses: &'a [Witness]) -> Result<Self> {
        let holders = memory::filled(witnesses.len(), [NONE; 3])?;
        Ok(Self {
            witnesses,
            holders,
            anchors: Vec::new(),
            gaps: Vec::new(),
            limit: None,
            firsts: Vec::new(),
            links: Vec::new(),
        })
    }

    pub(super) fn anchor(&self, vertex: u32) -> Option<Anchor> {
        self.anchors.get(vertex as usize).copied().flatten()
    }

    /// Finds the holders anew, and anchors each vertex to its farthest witness if that is beyond a tolerance. An old
    /// anchor stays while it is near, or the vertex would drift back.
    pub(super) fn refresh(&mut self, net: &Net, clearance: &Clearance, tolerance: f64) -> Result<()> {
        memory::grow_to(&mut self.anchors, net.knots.len(), None)?;
        watch::for_each(net.vertices(), |vertex| {
            let is_far = |anchor: &mut Anchor| {
                distance_squared(anchor.point, net.point(vertex)) > net.length(vertex).powi(2)
            };
            self.anchors[vertex as usize].take_if(is_far);
        })?;
        let mut farthest = memory::filled(net.knots.len(), tolerance)?;
        self.firsts = memory::filled(if self.limit.is_some() { net.knots.len() } else { 0 }, NONE)?;
        self.links.clear();
        let (limit, mut last) = (self.limit.unwrap_or(f64::INFINITY), net.vertices().next().unwrap_or(0));
        for (at, &Witness { point, .. }) in self.witnesses.iter().enumerate() {
            watch::tick(at)?;
            let remoteness = |vertex: &u32| distance_squared(point, net.point(*vertex)).to_bits();
            let is_there = |&corner: &u32| corner != NONE && !net.ring(corner).is_empty();
            let start = self.holders[at].into_iter().find(is_there).unwrap_or(last);
            let start =
                net.ring(start).iter().copied().chain([start]).min_by_key(remoteness).unwrap_or(start);
            let likely = surviving(net, self.holders[at]).chain(net.star(start));
            let (mut triangle, gap) =
                match first_near(net, likely, point, farthest[start as usize].min(limit)) {
                    Some(triangle) => (triangle, 0.0),
                    None => {
                        let own = net
                            .star(start)
                            .map(|triangle| (triangle_distance(point, net.corners(triangle)), triangle));
                        let (gap, triangle) = clearance.nearest(
                            net,
                            point,
                            own.min_by_key(|own| own.0.to_bits()).unwrap_or_default(),
                        );
                        (triangle, gap)
                    }
                };
            let corner = (0..3).min_by_key(|&corner| remoteness(&triangle[corner])).unwrap_or(0);
            triangle.rotate_left(corner);
            let holder = triangle[0];
            if gap > farthest[holder as usize] && gap < LOST * net.length(holder) {
                let direction = unit(sub(point, foot_on(net.corners(triangle), point)));
                (farthest[holder as usize], self.anchors[holder as usize]) =
                    (gap, Some(Anchor { point, direction }));
            }
            (self.holders[at], last) = (triangle, holder);
            if self.limit.is_some() {
                memory::push(
                    &mut self.links,
                    (std::mem::replace(&mut self.firsts[holder as usize], at as u32), limit.max(gap)),
                )?;
            }
        }
        self.gaps = farthest;
        Ok(())
    }

    /// Whether the triangles at some vertices that have changed keep to the limit both ways. If so, the change must
    /// be kept, as the witnesses have gone over to the new triangles.
    pub(super) fn admits(&mut self, net: &Net, reference: &Reference, vertices: &[u32]) -> Result<bool> {
        let Some(limit) = self.limit else { return Ok(true) };
        let changed = Vec::from_iter(net.stars(vertices));
        for &triangle in &changed {
            let (corners @ [a, b, c], mut hint) = (net.corners(triangle), net.knot(triangle[0]).foot);
            let mut samples =
                [face_centroid(corners), lerp(a, b, 0.5), lerp(a, c, 0.5), lerp(b, c, 0.5), a].into_iter();
            if samples.all(|point| reference.is_near(point, SAFE * limit, &mut hint)) {
                continue;
            }
            let steps = (distance(a, b).max(distance(a, c)) / limit).ceil().clamp(4.0, MOST_STEPS) as u32;
            let share = |step: u32| f64::from(step) / f64::from(steps);
            let shares =
                (0..=steps).flat_map(|row| (0..=steps - row).map(move |column| [row, column].map(share)));
            if !shares
                .map(|[u, v]| advance(lerp(a, b, u), v, sub(c, a)))
                .all(|point| reference.is_near(point, limit, &mut hint))
            {
                return Ok(false);
            }
        }
        memory::grow_to(&mut self.firsts, net.knots.len(), NONE)?;
        let mut touched = Vec::from_iter(
            vertices.iter().chain(vertices.iter().flat_map(|&vertex| net.ring(vertex))).copied(),
        );
        touched.sort_unstable();
        touched.dedup();
        let mut moves = Vec::new();
        for &holder in &touched {
            let mut at = self.firsts[holder as usize];
            while at != NONE {
                let (point, (next, allowed)) = (self.witnesses[at as usize].point, self.links[at as usize]);
                let mut heir = self.holders[at as usize];
                if heir.iter().any(|corner| vertices.contains(corner)) {
                    let candidates =
                        surviving(net, heir).chain(net.star(holder)).chain(changed.iter().copied());
                    let Some(near) = first_near(net, candidates, point, allowed) else { return Ok(false) };
                    heir = near;
                }
                memory::push(&mut moves, (std::mem::replace(&mut at, next), heir))?;
            }
        }
        touched.into_iter().for_each(|holder| self.firsts[holder as usize] = NONE);
        for (at, heir) in moves {
            self.links[at as usize].0 = std::mem::replace(&mut self.firsts[heir[0] as usize], at);
            self.holders[at as usize] = heir;
        }
        Ok(true)
    }
}
