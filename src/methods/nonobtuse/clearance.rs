//! Keeping the mesh from passing through itself while it changes.

use super::net::{Net, Triangle};
use crate::error::Result;
use crate::geometry::box_tree::{Bounds, BoxTree};
use crate::geometry::vector::{Point3, dot, magnitude, norm, normal, sub, triangle_distance, unit};
use crate::mesh::NONE;
use crate::solid::triangles_meet;
use crate::{memory, watch};

/// Two sheets first touch where they face each other, so those whose cosine is above this are taken to stay apart.
const ALIKE: f64 = 0.4;
/// A vertex is crowded by one within about so many of its edges whose normal has a cosine below [`CROWDING`].
const REACH: f64 = 1.2;
const CROWDING: f64 = 0.1;
/// Two triangles at an edge are folded over if their cosine is below this, which is about 25 degrees from touching.
const FOLDED: f64 = -0.9;

/// A tree over the vertices, each with a box around the triangles that it owns. The boxes only grow.
pub(super) struct Clearance {
    tree: BoxTree,
    vertices: Vec<u32>,
    boxes: Vec<Bounds>,
    /// For each vertex, its item and the place of that in the order of the tree.
    slots: Vec<[u32; 2]>,
    /// For each vertex its normal, or 0 if it is crowded. One that is not needs no test while its triangles face so.
    facings: Vec<Point3>,
    /// Whether every pair of triangles is tested, however they face.
    is_strict: bool,
}

/// [`triangles_meet`], after a quick look for a plane between them.
fn meet(first: [Point3; 3], second: [Point3; 3]) -> bool {
    // The plane of one triangle, or one upright on it through a side, has the other's own corners all to one side.
    let is_clear = |own @ [a, b, c]: [Point3; 3], other: [Point3; 3]| {
        let beyond = |origin: Point3, way: Point3, on_plane: &[Point3]| {
            other.iter().filter(|corner| !on_plane.contains(corner)).all(|&corner| {
                let offset = sub(corner, origin);
                dot(offset, way) > 1e-9 * magnitude(offset) * magnitude(way)
            })
        };
        let facing = normal(own);
        [[a, b], [b, c], [c, a]]
            .iter()
            .any(|ends @ &[from, to]| beyond(from, normal([[0.0; 3], sub(to, from), facing]), ends))
            || beyond(a, facing, &own)
            || beyond(a, facing.map(|x| -x), &own)
    };
    !is_clear(first, second) && !is_clear(second, first) && triangles_meet(first, second)
}

/// Whether a triangle at some vertices is folded onto a neighbour.
pub(super) fn is_folded(net: &Net, vertices: &[u32]) -> bool {
    net.stars(vertices).any(|triangle @ [a, b, c]| {
        let facing = unit(normal(net.corners(triangle)));
        [[b, a], [c, b], [a, c]].into_iter().any(|edge @ [from, to]| {
            net.apex(edge).is_some_and(|apex| {
                let other = normal(net.corners([from, to, apex]));
                dot(facing, other) < 0.0 && dot(facing, unit(other)) < FOLDED
            })
        })
    })
}

impl Clearance {
    pub(super) fn of(net: &Net, is_strict: bool) -> Result<Self> {
        let vertices = memory::collect(net.vertices())?;
        let boxes = memory::collect(vertices.iter().map(|&vertex| {
            Bounds::of(net.owned(vertex).flatten().chain([vertex]).map(|corner| net.point(corner)), 0.0)
        }))?;
        let (tree, mut slots) =
            (BoxTree::new(boxes.iter().copied())?, memory::filled(net.knots.len(), [NONE; 2])?);
        tree.order()
            .iter()
            .zip(0..)
            .for_each(|(&item, place)| slots[vertices[item as usize] as usize] = [item, place]);
        let facings = memory::collect(vertices.iter().map(|&vertex| net.facing(vertex)))?;
        let mut is_crowded = memory::filled(net.knots.len(), is_strict)?;
        for &item in tree.order() {
            watch::tick(item as usize)?;
            let (vertex, facing) = (vertices[item as usize], facings[item as usize]);
            let around = Bounds::around(net.point(vertex), REACH * net.length(vertex));
            tree.overlapping(&around, |other| {
                if (dot(facing, facings[other]) < CROWDING || net.knot(vertices[other]).is_on_border)
                    && boxes[other].touches(&around)
                {
                    (is_crowded[vertex as usize], is_crowded[vertices[other] as usize]) = (true, true);
                }
                Ok(())
            })?;
        }
        let facing = |(&is_crowded, slot): (&bool, &[u32; 2])| {
            if is_crowded || slot[0] == NONE { [0.0; 3] } else { facings[slot[0] as usize] }
        };
        let facings = memory::collect(is_crowded.iter().zip(&slots).map(facing))?;
        Ok(Self { tree, vertices, boxes, slots, facings, is_strict })
    }

    /// Takes in the triangles at some vertices, and says whether they are clear of all others.
    pub(super) fn admits(&mut self, net: &Net, vertices: &[u32]) -> Result<bool> {
        let mut is_free = true;
        for triangle @ [a, b, c] in net.stars(vertices) {
            // Only a vertex that is in the tree can own a triangle.
            let Some(&[item, place]) = self.slots.get(a.min(b).min(c) as usize) else { return Ok(false) };
            let (own, corners) = (&mut self.boxes[item as usize], net.corners(triangle));
            let facing = normal(corners);
            is_free &=
                self.facings.get(a as usize).is_some_and(|&old| dot(old, facing) > ALIKE * norm(facing));
            let wider = own.union(&Bounds::of(corners, 0.0));
            if wider.corners() != own.corners() {
                *own = wider;
                self.tree.widen(place as usize, &wider);
            }
        }
        if is_free {
            return Ok(true);
        }
        // Borders can slide over each other, whichever way they face.
        let is_on_border = |&vertex: &u32| net.knot(vertex).is_on_border;
        let is_strict =
            self.is_strict || net.stars(vertices).any(|triangle| triangle.iter().any(is_on_border));
        Ok(!is_folded(net, vertices) && self.clashes(net, net.stars(vertices), is_strict)?.is_none())
    }

    /// One of some triangles that meets another of the net.
    fn clashes(
        &self,
        net: &Net,
        triangles: impl Iterator<Item = Triangle>,
        is_strict: bool,
    ) -> Result<Option<Triangle>> {
        let own = Vec::from_iter(triangles.map(|triangle| {
            let corners = net.corners(triangle);
            (triangle, corners, Bounds::of(corners, 0.0), unit(normal(corners)))
        }));
        let (all, mut found) = (own.iter().fold(Bounds::of([], 0.0), |all, own| all.union(&own.2)), None);
        self.tree.overlapping(&all, |item| {
            if found.is_some() || !self.boxes[item].touches(&all) {
                return Ok(());
            }
            for other in net.owned(self.vertices[item]) {
                let places = net.corners(other);
                let (bounds, facing) = (Bounds::of(places, 0.0), unit(normal(places)));
                let clash = own.iter().find(|(triangle, corners, own_bounds, own_facing)| {
                    (is_strict || dot(facing, *own_facing) < ALIKE)
                        && bounds.touches(own_bounds)
                        && !other.iter().all(|corner| triangle.contains(corner))
                        && meet(*corners, places)
                });
                found = found.or(clash.map(|own| own.0));
            }
            Ok(())
        })?;
        Ok(found)
    }

    /// Whether any two triangles meet, by exact tests of all pairs.
    pub(super) fn is_tangled(&self, net: &Net) -> Result<bool> {
        for (step, &item) in self.tree.order().iter().enumerate() {
            watch::step("checking", step, self.vertices.len())?;
            if self.clashes(net, net.owned(self.vertices[item as usize]), true)?.is_some() {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// The nearest triangle that is nearer than some, with its distance.
    pub(super) fn nearest(&self, net: &Net, point: Point3, mut best: (f64, Triangle)) -> (f64, Triangle) {
        self.tree.search(point, best.0, |item| {
            if self.boxes[item].touches(&Bounds::around(point, best.0)) {
                for triangle in net.owned(self.vertices[item]) {
                    let gap = triangle_distance(point, net.corners(triangle));
                    best = if gap < best.0 { (gap, triangle) } else { best };
                }
            }
            best.0
        });
        best
    }
}
