//! The rules that tell the methods apart: where a bad cell's new point goes, and when a wall is
//! split in its place.

use crate::geometry::elementary::sine;
use crate::geometry::frame::shortest_edge;
use crate::geometry::predicates::orientation;
use crate::geometry::triangle::{Shape, circumcentre};
use crate::geometry::vector::{
    Point2, advance, distance_squared, dot, larger, lerp, perpendicular, smaller, sub,
};
use crate::kernel::Owner;
use crate::options::Method;
use crate::planar::criteria::sine_squared;
use crate::planar::store::{Side, Triangulation};

/// Wedges under this many degrees are thin. Filling one takes cells in inverse proportion to its
/// angle, and leaves the worst of them, at the tip, as it was.
const THIN_ANGLE: f64 = 5.0;
/// Aiming a little above the angle bound keeps rounding from putting a new cell just below it.
const AIM: f64 = 1.01;

#[derive(Clone, Copy, Debug)]
pub(super) struct Rule {
    /// Whether points go off-centre, and not at circumcentres.
    pub(super) frontal: bool,
    /// Whether a wall is split as soon as any vertex encroaches on it.
    pub(super) conforming: bool,
    /// Whether splitting a wall first removes the free vertices in its diametral circle.
    pub(super) removes: bool,
    /// A point encroaches on a wall that it sees at an angle with a cosine below minus this.
    lens: f64,
    /// A cell is skinny if the squared sine of its smallest angle is below this.
    pub(super) sine_squared: f64,
    /// A wedge is thin, and is not filled with good cells, if its angle has a sine below this.
    pub(super) thin_sine: f64,
    /// The tangent of the angle to aim at.
    pub(super) tangent: f64,
    /// The petal of an edge is the disc whose points see it at no less than the angle bound. These
    /// are the height of its centre over the edge and its radius, in lengths of the edge.
    petal_centre: f64,
    petal_radius: f64,
}

/// A new point, and whether it makes an ideal cell on the front.
#[derive(Clone, Copy, Debug)]
pub(super) struct Placement {
    pub(super) point: Point2,
    pub(super) advances_front: bool,
}

impl Rule {
    pub(super) fn new(method: Method, off_centres: bool, min_angle: f64) -> Self {
        let aim = (min_angle * AIM).clamp(1e-3, 60.0);
        Self {
            frontal: off_centres,
            conforming: method == Method::Ruppert,
            removes: matches!(method, Method::Frontal | Method::Chew),
            lens: match method {
                Method::Ruppert => 0.0,
                // The points that would make a skinny cell on the wall.
                Method::Frontal => sine(90.0 - 2.0 * min_angle.clamp(20.0, 40.0)),
                _ => 0.5,
            },
            sine_squared: sine_squared(min_angle),
            thin_sine: sine(min_angle.min(THIN_ANGLE)),
            tangent: sine(aim) / sine(90.0 - aim),
            petal_centre: 0.5 * sine(90.0 - aim) / sine(aim),
            petal_radius: 0.5 / sine(aim),
        }
    }

    /// Whether `point` encroaches on the wall from `a` to `b`, and how badly.
    #[inline]
    pub(super) fn encroachment(&self, point: Point2, [a, b]: [Point2; 2]) -> Option<f64> {
        let (u, v) = (sub(a, point), sub(b, point));
        let depth = -dot(u, v) / (dot(u, u) * dot(v, v)).sqrt();
        (depth > self.lens).then_some(depth)
    }

    /// The point for a bad cell whose shortest side is `base`, where edges should be `target` long.
    ///
    /// Every candidate lies on the base's bisector (Engwirda, "Locally optimal Delaunay-refinement
    /// and optimisation-based mesh generation", 2014, section 3.2): the circumcentre, the point
    /// that makes edges of the target length, or the top of the petal (Üngör's off-centre).
    #[inline]
    pub(super) fn place(&self, cdt: &Triangulation, base: Side, target: f64) -> Placement {
        let ([a, b], c) = (cdt.positions(cdt.ends(base)), cdt.point(cdt.apex(base)));
        let length_squared = distance_squared(a, b);
        let at = |height: f64| advance(lerp(a, b, 0.5), height, perpendicular(sub(b, a)));
        let centre = smaller(0.5 * dot(sub(a, c), sub(b, c)) / orientation(a, b, c), 1e12);
        if !self.frontal {
            return Placement { point: at(centre), advances_front: false };
        }
        let sized = larger(target * target / length_squared - 0.25, 0.0).sqrt();
        let shaped = self.petal_centre + self.petal_radius;
        // The last site in a ring of a lattice is its circumcentre too, give or take rounding.
        if 0.5 <= sized && sized <= smaller(1.000001 * centre, shaped) {
            return Placement { point: at(sized), advances_front: true };
        }
        let point = if centre > shaped {
            at(smaller(centre, larger(shaped, 2.0 * shortest_edge(a) / length_squared.sqrt())))
        } else if centre > self.petal_centre {
            let petal = (at(self.petal_centre), self.petal_radius * self.petal_radius * length_squared);
            self.roomiest(cdt, base, at(centre), petal, target)
        } else {
            at(centre)
        };
        Placement { point, advances_front: false }
    }

    /// The point of a petal that is farthest from all vertices, near a cell whose circumcentre is
    /// in that petal (Erten and Üngör, "Quality triangulations with locally optimal Steiner
    /// points", 2009). It is a Voronoi vertex, or where a Voronoi edge leaves the petal.
    #[inline(never)]
    fn roomiest(
        &self,
        cdt: &Triangulation,
        base: Side,
        start: Point2,
        (centre, radius_squared): (Point2, f64),
        target: f64,
    ) -> Point2 {
        let [a, b] = cdt.positions(cdt.ends(base));
        let room = distance_squared(start, a);
        let mut best = (room, start);
        let mut stack = [(base, start); 12];
        (stack[0].0, stack[1].0) = (base.next(), base.previous());
        let mut height = 2;
        for _ in 0..24 {
            if height == 0 {
                break;
            }
            height -= 1;
            let (side, from) = stack[height];
            let Some(behind) = cdt.link(side).open().filter(|&behind| cdt.owns_vertex(cdt.apex(behind)))
            else {
                continue;
            };
            let mut point = circumcentre(cdt.corners(behind.cell()));
            if distance_squared(point, centre) > radius_squared {
                let (step, offset) = (sub(point, from), sub(from, centre));
                let (along, speed) = (dot(step, offset), dot(step, step));
                point = advance(
                    from,
                    ((along * along + speed * (radius_squared - dot(offset, offset))).sqrt() - along) / speed,
                    step,
                );
            } else if height + 2 <= stack.len() {
                (stack[height], stack[height + 1]) = ((behind.next(), point), (behind.previous(), point));
                height += 2;
            }
            let room = distance_squared(point, cdt.point(cdt.ends(side)[0]));
            let longest = larger(distance_squared(point, a), distance_squared(point, b));
            // The point must still destroy the bad cell, and make a good one on the base.
            if room > best.0
                && longest <= target * target
                && distance_squared(point, start) < 0.99 * distance_squared(start, a)
                && Shape::of([a, b, point]).sine_squared() >= self.sine_squared
            {
                best = (room, point);
            }
        }
        best.1
    }
}
