//! Deforming the mesh to fit the given surface, one vertex at a time and within the bounds on the angles.
//!
//! Li (2006) minimises the squared distances from the surface and from the centroid of the neighbours. A third term
//! here keeps the angles off their bounds, without which the vertices soon lock each other in place.

use super::audit::Stray;
use super::clearance::Clearance;
use super::cover::Cover;
use super::net::{MOST_NEIGHBOURS, Net, Triangle};
use super::reference::{Reference, foot_on};
use super::region::{HalfSpace, MOST_COSINE, Quadric, cosines};
use super::witnesses::Witness;
use crate::error::Result;
use crate::geometry::vector::{
    Point3, advance, distance_squared, dot, lerp, nearest_in_triangle, norm, normal, perpendiculars,
    projection, sub, unit,
};
use crate::{memory, watch};

/// An angle that has gone this share of the way from 60 degrees to a bound is pushed back so many times harder.
const EASE: f64 = 0.6;
const WALL: f64 = 20.0;
/// The weight of the centroid of the neighbours.
const SMOOTHING: f64 = 4.0;
/// A step stops short of a bound by so much of a cosine, as the constraints are only linear.
const MARGIN: f64 = 0.004;
/// The longest step and the shortest that is worth taking, in edges.
const LONGEST_STEP: f64 = 0.35;
const SHORTEST_STEP: f64 = 0.004;
/// A witness anchors a vertex if it is so many edges from the mesh.
const ANCHORING: f64 = 0.08;
/// A vertex on a border follows one of the surface within so many edges.
const BORDER_REACH: f64 = 2.5;
/// A triangle leans over if its cosine with the surface is below this.
const UPRIGHT: f64 = 0.7;
/// A point that was beyond a limit is drawn within it by this share.
const SPARE: f64 = 0.1;

pub(super) struct Fitter<'a> {
    pub(super) reference: &'a Reference,
    pub(super) net: Net,
    pub(super) cover: Cover<'a>,
    clearance: Clearance,
    is_strict: bool,
    /// The mean length of an edge.
    pub(super) length: f64,
    /// The weight of a distance from the surface, over the square of that length.
    pub(super) weight: f64,
}

/// The cost of an angle, as two terms of the form `weight * (cosine - goal)²`.
fn angle_terms(cosine: f64) -> [[f64; 2]; 2] {
    let range = if cosine < 0.5 { -0.5 } else { MOST_COSINE - 0.5 };
    let (weight, wall) = (1.0 / (range * range), 0.5 + EASE * range);
    [[weight, 0.5], [if (cosine - wall) * range > 0.0 { WALL * weight } else { 0.0 }, wall]]
}

pub(super) fn shape_cost(corners: [Point3; 3]) -> f64 {
    let cost = |cosine: f64| angle_terms(cosine).map(|[weight, goal]| weight * (cosine - goal).powi(2));
    cosines(corners).into_iter().flat_map(|angle| cost(angle.0)).sum()
}

impl<'a> Fitter<'a> {
    pub(super) fn new(
        reference: &'a Reference,
        witnesses: &'a [Witness],
        net: Net,
        is_strict: bool,
    ) -> Result<Self> {
        let (cover, clearance) = (Cover::new(witnesses)?, Clearance::of(&net, is_strict)?);
        let mut fitter = Self { reference, net, cover, clearance, is_strict, length: 0.0, weight: 0.0 };
        fitter.measure().map(|()| fitter)
    }

    fn measure(&mut self) -> Result<()> {
        let mut sum = 0.0;
        watch::for_each(self.net.vertices(), |vertex| sum += self.net.length(vertex))?;
        self.length = sum / self.net.count as f64;
        Ok(())
    }

    /// Brings up to date all that depends on the whole mesh.
    pub(super) fn survey(&mut self) -> Result<()> {
        self.clearance = Clearance::of(&self.net, self.is_strict)?;
        self.measure()?;
        let tolerance = (ANCHORING * self.length).min(0.7 * self.cover.limit.unwrap_or(f64::INFINITY));
        self.cover.refresh(&self.net, &self.clearance, tolerance)
    }

    /// At a stiffness of 1, a distance of one edge costs about as much as a poor angle.
    pub(super) fn set_stiffness(&mut self, stiffness: f64) {
        self.weight = stiffness / (self.length * self.length);
    }

    pub(super) fn is_tangled(&self) -> Result<bool> {
        Clearance::of(&self.net, true)?.is_tangled(&self.net)
    }

    /// The cost of a vertex's distances from the surface and its anchor after a step, and the triangle below it.
    pub(super) fn attraction(&self, vertex: u32, facing: Point3) -> (Quadric, u32) {
        let (knot, borders, mut quadric) =
            (self.net.knot(vertex), &self.reference.borders, Quadric::default());
        let (foot, place) = self.reference.foot(knot.point, facing, self.length, knot.foot);
        let mut draw = |direction: Point3, place: Point3| {
            quadric.add(self.weight, direction, dot(direction, sub(knot.point, place)));
        };
        if let Some(wire) =
            knot.is_on_border.then(|| borders.nearest(knot.point, BORDER_REACH * self.length)).flatten()
        {
            let [a, b] = borders.pieces[wire];
            let place = lerp(a, b, projection(knot.point, a, b).clamp(0.0, 1.0));
            let offset = sub(knot.point, place);
            // Beyond a corner, the way along the border is across the offset.
            let along = advance(
                sub(b, a),
                -dot(sub(b, a), offset) / dot(offset, offset).max(self.net.quantum.powi(2)),
                offset,
            );
            perpendiculars(if norm(along) > 0.0 { along } else { sub(b, a) })
                .into_iter()
                .for_each(|across| draw(across, place));
        } else if distance_squared(knot.point, place) > (64.0 * self.net.quantum).powi(2) {
            draw(unit(sub(knot.point, place)), place);
        } else {
            draw(self.reference.normals[foot as usize], place);
        }
        if let Some(anchor) = self.cover.anchor(vertex)
            && dot(anchor.direction, sub(anchor.point, knot.point)) > -SHORTEST_STEP * self.length
        {
            draw(anchor.direction, anchor.point);
        }
        (quadric, foot)
    }

    /// The step of Gauss and Newton for a vertex, and the triangle below it. If it `is_bounded`, it keeps to the
    /// half-spaces that touch the region where the angles are good.
    pub(super) fn step(&self, vertex: u32, is_bounded: bool) -> (Point3, u32) {
        let (knot, facing, length) =
            (self.net.knot(vertex), self.net.facing(vertex), self.net.length(vertex));
        let (mut quadric, foot) = self.attraction(vertex, facing);
        let (mut walls, mut count) = ([HalfSpace::default(); 3 * MOST_NEIGHBOURS], 0);
        for triangle in self.net.star(vertex) {
            for (cosine, gradient) in cosines(self.net.corners(triangle)) {
                let [[first, goal], [second, wall]] = angle_terms(cosine);
                quadric.add(
                    first + second,
                    gradient,
                    cosine - (first * goal + second * wall) / (first + second),
                );
                let (sign, room) = if cosine < 0.5 { (1.0, cosine) } else { (-1.0, MOST_COSINE - cosine) };
                walls[count] =
                    HalfSpace { normal: gradient.map(|x| sign * x), least: (MARGIN - room).min(0.0) };
                count += usize::from(is_bounded);
            }
        }
        // On a border, the two neighbours along it count.
        let stride = if knot.is_on_border { knot.ring().len() - 1 } else { 1 };
        let offsets = knot.ring().iter().step_by(stride).map(|&other| sub(self.net.point(other), knot.point));
        let share = 1.0 / offsets.len() as f64;
        let centroid = offsets.fold([0.0; 3], |sum, offset| advance(sum, share, offset));
        quadric.add_point(SMOOTHING / (length * length), advance(centroid, -dot(centroid, facing), facing));
        let step = quadric.minimum(&walls[..count]);
        let share = (LONGEST_STEP * length / norm(step)).min(1.0);
        (step.map(|x| share * x), foot)
    }

    /// Keeps the changes at some vertices, whose angles are good, if they leave the mesh clear of itself and within
    /// its limit. Otherwise it undoes them.
    pub(super) fn conclude(&mut self, vertices: &[u32]) -> Result<bool> {
        let is_kept = self.clearance.admits(&self.net, vertices)?
            && self.cover.admits(&self.net, self.reference, vertices)?;
        if is_kept {
            self.net.keep()
        } else {
            self.net.undo()
        }
        Ok(is_kept)
    }

    /// How many triangles at a vertex lean over at a border. One that is longer than the surface's would rather
    /// fall into pleats than have bad angles.
    pub(super) fn pleats(&self, vertex: u32) -> usize {
        let facing = self.reference.normals[self.net.knot(vertex).foot as usize];
        let is_at_border =
            |triangle: &Triangle| triangle.iter().any(|&corner| self.net.knot(corner).is_on_border);
        let leans = |triangle: &Triangle| dot(unit(normal(self.net.corners(*triangle))), facing) < UPRIGHT;
        self.net.star(vertex).filter(is_at_border).filter(leans).count()
    }

    /// Whether the vertex has moved.
    fn relocate(&mut self, vertex: u32) -> Result<bool> {
        let (start, (step, foot)) = (self.net.point(vertex), self.step(vertex, true));
        self.net.knots[vertex as usize].foot = foot;
        let pleats = self.pleats(vertex);
        for share in [1.0, 0.5, 0.2] {
            if share * norm(step) < SHORTEST_STEP * self.length {
                break;
            }
            self.net.place(vertex, advance(start, share, step), foot);
            if !self.net.star(vertex).all(|triangle| self.net.is_good(triangle))
                || self.pleats(vertex) > pleats
            {
                self.net.undo();
            } else if self.conclude(&[vertex])? {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Shifts the triangle at each of some points, where the mesh and the surface are just too far apart.
    pub(super) fn draw_in(&mut self, strays: &[Stray], limit: f64) -> Result<()> {
        self.cover.limit = Some(limit);
        self.survey()?;
        let Some(first) = self.net.triangles().next() else { return Ok(()) };
        for (step, &(point, _)) in strays.iter().enumerate() {
            watch::tick(16 * step)?;
            let (_, triangle) = self.clearance.nearest(&self.net, point, (f64::INFINITY, first));
            let (corners, below) = (self.net.corners(triangle), self.reference.nearest(point));
            let offset = sub(foot_on(self.reference.corners[below as usize], point), foot_on(corners, point));
            let (weights, excess) =
                (nearest_in_triangle(point, corners), norm(offset) - (1.0 - SPARE) * limit);
            let subsets = [[1.0; 3], weights, [1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [0.0, 0.0, 1.0]];
            for shares in subsets.into_iter().filter(|_| excess > 0.0) {
                let length = excess / dot(shares, weights);
                if length > LONGEST_STEP * self.net.length(triangle[0]) {
                    continue;
                }
                for ((vertex, corner), share) in triangle.into_iter().zip(corners).zip(shares) {
                    self.net.place(
                        vertex,
                        advance(corner, share * length, unit(offset)),
                        self.net.knot(vertex).foot,
                    );
                }
                if !self.net.stars(&triangle).all(|triangle| self.net.is_good(triangle)) {
                    self.net.undo();
                } else if self.conclude(&triangle)? {
                    break;
                }
            }
        }
        Ok(())
    }

    /// Moves every vertex, and then again those around which any has moved. Sweeps alternate in direction, so that
    /// slack spreads both ways.
    pub(super) fn sweep(&mut self, sweeps: usize) -> Result<()> {
        let mut is_due = memory::filled(self.net.knots.len(), true)?;
        let mut vertices = memory::collect(self.net.vertices())?;
        for _ in 0..sweeps {
            for (step, &vertex) in vertices.iter().enumerate() {
                watch::tick(4 * step)?;
                if watch::is_due(4 * step) && watch::must_stop() {
                    return Ok(());
                }
                if std::mem::take(&mut is_due[vertex as usize]) && self.relocate(vertex)? {
                    self.net
                        .ring(vertex)
                        .iter()
                        .chain([&vertex])
                        .for_each(|&other| is_due[other as usize] = true);
                }
            }
            vertices.reverse();
        }
        Ok(())
    }
}
