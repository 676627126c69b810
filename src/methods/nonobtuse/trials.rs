//! Flips, collapses and splits, on trial.
//!
//! Hardly any of them keeps the angles within bounds by itself: two good triangles have a good flip only if they
//! form a rectangle or a fold. So the vertices around a change may move, through bad angles if need be, and the whole
//! is undone unless they end with good ones.

use super::clearance::is_folded;
use super::fit::{Fitter, shape_cost};
use super::net::Net;
use crate::error::Result;
use crate::geometry::tetrahedron::face_centroid;
use crate::geometry::vector::{advance, distance_squared, dot, lerp, normal, unit};

/// The vertices of a change all move so many times, and then those of bad triangles up to so many more.
const SWEEPS: usize = 2;
const MENDING: usize = 5;
/// A flip that only evens out valences is not made across an edge whose triangles have a cosine below this.
const CREASE: f64 = 0.7;
/// The cost of each neighbour that a vertex has too few or too many.
const BAD_VALENCE: f64 = 4.0;
/// The cost of a triangle that leans over, for each unit by which its cosine with the surface is below a half.
const TILT: f64 = 10.0;

#[derive(Clone, Copy)]
pub(super) enum Change {
    Flip([u32; 2]),
    /// The first end goes.
    Collapse([u32; 2]),
    Split([u32; 2]),
    /// Cuts off a vertex of the border that has one triangle, or closes the notch at one that has more.
    Straighten(u32),
}

impl Net {
    /// How many neighbours a vertex has above the best number.
    pub(super) fn excess(&self, vertex: u32) -> i32 {
        let knot = self.knot(vertex);
        if knot.ring().is_empty() {
            0
        } else {
            knot.ring().len() as i32 - if knot.is_on_border { 4 } else { 6 }
        }
    }

    /// How many neighbours a vertex has too few or too many to lie flat with room to move. Li (2006) allows up to 11,
    /// which leaves next to none.
    pub(super) fn badness(&self, vertex: u32) -> i32 {
        let excess = self.excess(vertex);
        (excess - excess.clamp(-1, if self.knot(vertex).is_on_border { 1 } else { 2 })).abs()
    }

    /// What a flip adds to the sum of the squared excesses, if there are two triangles to flip.
    pub(super) fn flip_cost(&self, [a, b]: [u32; 2]) -> Option<i32> {
        let [c, d] = [self.apex([a, b])?, self.apex([b, a])?];
        Some(4 + 2 * (self.excess(c) + self.excess(d) - self.excess(a) - self.excess(b)))
    }

    fn flip(&mut self, [a, b]: [u32; 2]) -> bool {
        let (Some(c), Some(d)) = (self.apex([a, b]), self.apex([b, a])) else { return false };
        self.replace(&[[a, b, c], [b, a, d]], &[[a, d, c], [d, b, c]], None)
    }

    /// Flips the edges at and around the changed vertices wherever that evens out their valences.
    fn even_out(&mut self) -> bool {
        for vertex in self.changed() {
            let knot = *self.knot(vertex);
            if self.excess(vertex) == 0 {
                continue;
            }
            let edges = knot.rim().map(|[a, b]| if self.excess(vertex) < 0 { [a, b] } else { [vertex, a] });
            let is_free = |&(_, [a, b]): &(i32, [u32; 2])| {
                let (Some(c), Some(d)) = (self.apex([a, b]), self.apex([b, a])) else { return false };
                let [left, right] =
                    [[a, b, c], [b, a, d]].map(|triangle| unit(normal(self.corners(triangle))));
                !self.ring(c).contains(&d) && (dot(left, right) > CREASE || self.badness(vertex) > 0)
            };
            let gains = edges.filter_map(|edge| Some((self.flip_cost(edge).filter(|&cost| cost < 0)?, edge)));
            if let Some((_, edge)) = gains.filter(is_free).min()
                && !self.flip(edge)
            {
                return false;
            }
        }
        true
    }
}

impl Fitter<'_> {
    /// Makes a change and the flips that follow from it, to be kept or undone. It fails if that leaves no manifold.
    pub(super) fn begin(&mut self, change: Change) -> Result<bool> {
        let net = &mut self.net;
        let is_made = match change {
            Change::Flip(edge) => net.flip(edge),
            Change::Collapse([gone, kept]) => {
                let rank = |vertex: u32| (net.knot(vertex).is_on_border, self.cover.anchor(vertex).is_some());
                let [gone, kept] = if rank(gone) > rank(kept) { [kept, gone] } else { [gone, kept] };
                let share = if rank(gone) == rank(kept) { 0.5 } else { 0.0 };
                let old = Vec::from_iter(net.star(gone));
                let new =
                    old.iter().filter(|triangle| !triangle.contains(&kept)).map(|&[_, a, b]| [kept, a, b]);
                net.place(kept, lerp(net.point(kept), net.point(gone), share), net.knot(kept).foot);
                net.replace(&old, &Vec::from_iter(new), Some(gone))
            }
            Change::Straighten(vertex) => match *net.ring(vertex) {
                [a, b] => net.replace(&[[vertex, a, b]], &[], Some(vertex)),
                [first, .., last] => net.replace(&[], &[[vertex, last, first]], Some(vertex)),
                _ => false,
            },
            Change::Split([a, b]) => {
                let middle = net.add(lerp(net.point(a), net.point(b), 0.5), net.knot(a).foot)?;
                let sides = [[a, b], [b, a]].into_iter();
                let old =
                    Vec::from_iter(sides.filter_map(|[from, to]| Some([from, to, net.apex([from, to])?])));
                let new = old.iter().flat_map(|&[from, to, apex]| [[from, middle, apex], [middle, to, apex]]);
                net.replace(&old, &Vec::from_iter(new), None)
            }
        };
        Ok(is_made && net.even_out())
    }

    /// Moves the changed vertices. The result has all that have changed by then, if their triangles are good.
    pub(super) fn settle(&mut self) -> Option<Vec<u32>> {
        let mut moving = self.net.changed();
        moving.retain(|&vertex| !self.net.ring(vertex).is_empty());
        for round in 1..=SWEEPS + MENDING {
            for &vertex in &moving {
                let (step, foot) = self.step(vertex, false);
                self.net.place(vertex, advance(self.net.point(vertex), 1.0, step), foot);
            }
            if round >= SWEEPS {
                let changed = self.net.changed();
                moving = Vec::from_iter(
                    self.net.stars(&changed).filter(|&triangle| !self.net.is_good(triangle)).flatten(),
                );
                if moving.is_empty() {
                    return Some(changed).filter(|changed| !is_folded(&self.net, changed));
                }
                moving.sort_unstable();
                moving.dedup();
            }
        }
        None
    }

    /// A measure of the changed vertices, less what it was before the change.
    pub(super) fn increase(&mut self, vertices: &[u32], measure: impl Fn(&Self, &[u32]) -> f64) -> f64 {
        let after = measure(self, vertices);
        self.net.toggle();
        let before = measure(self, vertices);
        self.net.toggle();
        after - before
    }

    /// The cost of some vertices and their triangles.
    pub(super) fn cost(&self, vertices: &[u32]) -> f64 {
        let net = &self.net;
        let of_vertices = vertices.iter().filter(|&&vertex| !net.ring(vertex).is_empty()).map(|&vertex| {
            let valence = BAD_VALENCE * f64::from(net.badness(vertex));
            valence
                + TILT * self.pleats(vertex) as f64
                + self.attraction(vertex, net.facing(vertex)).0.at([0.0; 3])
        });
        let of_triangles = net.stars(vertices).map(|triangle| {
            let (corners, hint) = (net.corners(triangle), net.knot(triangle[0]).foot);
            let (centroid, facing) = (face_centroid(corners), unit(normal(corners)));
            let (below, foot) = self.reference.foot(centroid, facing, self.length, hint);
            let tilt = (0.5 - dot(facing, self.reference.normals[below as usize])).max(0.0);
            shape_cost(corners) + self.weight * distance_squared(centroid, foot) + TILT * tilt
        });
        of_vertices.chain(of_triangles).sum()
    }
}
