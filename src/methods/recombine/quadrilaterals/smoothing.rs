//! Smoothing of triangles and quadrilaterals: Gauss-Newton steps, point by point, on the cotangents of their angles.

use super::freedom::{Room, Stars, rooms};
use super::polygons::{Polygons, rim};
use crate::error::Result;
use crate::geometry::cells::ideal_corner;
use crate::geometry::complex::Kind;
use crate::geometry::tetrahedron::normalised;
use crate::geometry::vector::{
    Point2, Point3, advance, cross_3d, dot, larger, nearest_in_triangle, norm, smaller, sub,
    triangle_distance, unit,
};
use crate::memory;
use crate::mesh::{History, blend};
use crate::options::Settings;
use crate::watch;

/// The worst scaled Jacobian at a point may fall, for a better mean, while it is above this.
const FAIR: f64 = 0.7;
/// A scaled Jacobian above this is positive whatever the rounding.
const SURE: f64 = 1e-9;
/// The energy of a point at the end of its reach. Angles alone would not keep the cells from growing long and thin.
const SPRING: f64 = 0.3;
/// What the angles of a triangle count, against those of a quadrilateral.
const TRIANGLE_WEIGHT: f64 = 0.5;
/// A point rests if its step would be shorter than this share of its reach.
const REST: f64 = 0.02;

/// The cells at a point, with the point at one place.
#[derive(Default)]
struct Assessment {
    energy: f64,
    /// Half the gradient along the room's axes, and the entries xx, xy and yy of half the Hessian.
    gradient: Point2,
    hessian: [f64; 3],
    /// The scaled Jacobian of each cell, and whether that is a quadrilateral.
    jacobians: Vec<(f64, bool)>,
}

struct Smoother<'a> {
    polygons: &'a mut Polygons,
    stars: &'a Stars,
    /// On a surface, the normal that each cell had.
    facings: Vec<Point3>,
    floor: f64,
}

/// Moves the points that are free. Every cell stays convex, none that meets the floor falls below it, and neither
/// the worst triangle nor the worst quadrilateral gets worse unless it is fair.
pub(super) fn smooth(
    polygons: &mut Polygons,
    history: &History,
    floor: f64,
    settings: &Settings,
) -> Result<()> {
    if settings.improve == 0 || watch::must_stop() {
        return Ok(());
    }
    let stars = Stars::of(polygons)?;
    let rooms = rooms(polygons, &stars, history, settings)?;
    let facings = polygons.facings()?;
    let (mut offsets, mut is_stirred) =
        (memory::filled(rooms.len(), [0.0; 2])?, memory::filled(polygons.point_count(), true)?);
    let mut smoother = Smoother { polygons, stars: &stars, facings, floor };
    let (sweeps, mut assessments) = (if settings.improve == 1 { 4 } else { 20 }, Default::default());
    for (step, at) in (0..sweeps).flat_map(|_| 0..rooms.len()).enumerate() {
        if watch::is_due(step) && watch::must_stop() {
            break;
        }
        watch::step("improvement", step, sweeps * rooms.len())?;
        let room = &rooms[at];
        if std::mem::take(&mut is_stirred[room.point as usize])
            && smoother.step(room, &mut offsets[at], &mut assessments)?
        {
            let cells = stars.at(room.point).iter().map(|&side| &smoother.polygons.cells[side as usize / 4]);
            cells.flat_map(rim).for_each(|&node| is_stirred[node as usize] = true);
        }
    }
    carry_attributes(polygons, &stars, &rooms)
}

impl Smoother<'_> {
    /// Moves a point, which is at `offset` in its room, if that is a gain.
    fn step(&mut self, room: &Room, offset: &mut Point2, [old, new]: &mut [Assessment; 2]) -> Result<bool> {
        let start = self.polygons.complex.spatial(room.point);
        self.assess(room, *offset, old)?;
        let ([x, y], [xx, xy, yy]) = (old.gradient, old.hessian);
        let newton = [xy * y - yy * x, xy * x - xx * y].map(|term| term / (xx * yy - xy * xy));
        for share in [1.0, 0.3] {
            let aim = advance(*offset, share, newton);
            let aim = aim.map(|x| x / larger(norm(aim), 1.0));
            if !norm(aim).is_finite() || norm(sub(aim, *offset)) < REST {
                break;
            }
            let shift = advance(room.axes[0].map(|x| x * aim[0]), aim[1], room.axes[1]);
            self.polygons.place(room.point, advance(room.home, 1.0, shift));
            self.assess(room, aim, new)?;
            if new.energy < old.energy && self.is_allowed(&old.jacobians, &new.jacobians) {
                *offset = aim;
                return Ok(true);
            }
        }
        self.polygons.place(room.point, start);
        Ok(false)
    }

    fn is_allowed(&self, old: &[(f64, bool)], new: &[(f64, bool)]) -> bool {
        let mut least = [FAIR; 2];
        for &(jacobian, kind) in old {
            least[usize::from(kind)] = smaller(least[usize::from(kind)], jacobian);
        }
        old.iter().zip(new).all(|(&(before, kind), &(after, _))| {
            // The margin covers the difference between two ways to compute one value.
            let keeps_floor = !kind || before < self.floor - SURE || after >= self.floor + SURE;
            after >= larger(least[usize::from(kind)], SURE) && keeps_floor
        })
    }

    /// Lengths are in units of the reach, so that nothing overflows.
    fn assess(&self, room: &Room, offset: Point2, result: &mut Assessment) -> Result<()> {
        let (polygons, inward) = (&*self.polygons, 1.0 / room.reach);
        let axes = room.axes.map(|axis| axis.map(|x| x * inward));
        (result.energy, result.gradient) = (SPRING * dot(offset, offset), offset.map(|x| SPRING * x));
        result.hessian = [SPRING, 0.0, SPRING];
        result.jacobians.clear();
        for &side in self.stars.at(room.point) {
            let count = rim(&polygons.cells[side as usize / 4]).len();
            let places: [Point3; 5] =
                std::array::from_fn(|at| polygons.complex.spatial(polygons.node(side, at)));
            let edges: [Point3; 4] =
                std::array::from_fn(|at| sub(places[at + 1], places[at]).map(|x| x * inward));
            let (inverses, last) = (edges.map(|edge| 1.0 / norm(edge)), count - 1);
            let facing = self.facings.get(side as usize / 4).map_or([0.0, 0.0, 1.0], |&home| {
                let own = unit(cross_3d(advance(edges[0], 1.0, edges[1]), advance(edges[1], 1.0, edges[2])));
                // A cell that turns over then has no Jacobian.
                if dot(own, home) > 0.0 { own } else { [0.0; 3] }
            });
            // How fast the two edges at the point turn left as it moves along each axis.
            let [leaving, arriving] = [(0, -1.0), (last, 1.0)].map(|(at, sign)| {
                axes.map(|axis| sign * dot(cross_3d(facing, edges[at]), axis) * inverses[at] * inverses[at])
            });
            let (kind, weight, ideal) = match count {
                3 => (Kind::Triangles, TRIANGLE_WEIGHT, 1.0 / 3f64.sqrt()),
                _ => (Kind::Quadrilaterals, 1.0, 0.0),
            };
            let mut least = 1.0;
            for at in 0..count {
                let before = if at == 0 { last } else { at - 1 };
                let area = dot(cross_3d(edges[before], edges[at]), facing);
                least = smaller(least, area * inverses[before] * inverses[at]);
                let cotangent = -dot(edges[before], edges[at]) / area;
                // The cotangent grows as the edge after the corner turns left, or that before it right.
                let turning = |edge: usize| {
                    if edge == 0 {
                        leaving
                    } else if edge == last {
                        arriving
                    } else {
                        [0.0; 2]
                    }
                };
                let [x, y] =
                    sub(turning(at), turning(before)).map(|rate| rate * (1.0 + cotangent * cotangent));
                let residual = cotangent - ideal;
                result.energy += weight * residual * residual;
                result.gradient = advance(result.gradient, weight * residual, [x, y]);
                result.hessian = advance(result.hessian, weight, [x * x, x * y, y * y]);
            }
            memory::push(&mut result.jacobians, (least / ideal_corner(kind), count == 4))?;
        }
        Ok(())
    }
}

/// Interpolates the attributes of each point that has moved, in its cells as they were. It has not left those.
fn carry_attributes(polygons: &mut Polygons, stars: &Stars, rooms: &[Room]) -> Result<()> {
    let (complex, width) = (&polygons.complex, polygons.complex.attribute_count);
    if width == 0 {
        return Ok(());
    }
    let mut homes = memory::collect((0..polygons.point_count() as u32).map(|point| complex.spatial(point)))?;
    watch::for_each(rooms, |room| homes[room.point as usize] = room.home)?;
    let mut attributes = memory::copied(&complex.attributes)?;
    watch::for_each(rooms.iter().filter(|room| complex.spatial(room.point) != room.home), |room| {
        let trials = stars.fan(polygons, room.point).map(|nodes| {
            let [a, b, c] = nodes.map(|node| homes[node as usize]);
            let ([a, b, c, place], unit) = normalised([a, b, c, complex.spatial(room.point)]);
            (triangle_distance(place, [a, b, c]) * unit, nodes, nearest_in_triangle(place, [a, b, c]))
        });
        let Some((_, nodes, weights)) = trials.min_by(|a, b| a.0.total_cmp(&b.0)) else { return };
        for (column, value) in attributes[width * room.point as usize..][..width].iter_mut().enumerate() {
            *value = blend(nodes.into_iter().zip(weights), |node| complex.attributes[width * node + column]);
        }
    })?;
    polygons.complex.attributes = attributes;
    Ok(())
}
