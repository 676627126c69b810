//! Cuts that leave a domain in convex parts.
//!
//! Each reflex corner gets one, within its *inner cone*, where both angles that it leaves are convex. A hole has at
//! least three such corners, so it needs no bridge of its own.

use std::iter::successors;

use crate::error::Result;
use crate::geometry::elementary::direction;
use crate::geometry::predicates::orientation;
use crate::geometry::vector::{
    Point2, advance, cross, distance, dot, larger, lerp, norm, perpendicular, segment_distance, smaller, sub,
};
use crate::planar::{Criteria, Side, Triangulation, Vertex};
use crate::{memory, sorting, watch};

/// Details of the boundary under this share of the spacing get no cuts.
const DETAIL: f64 = 0.25;
/// In degrees: the largest angle that counts as convex, the least that a cut leaves at its corner, the most between two
/// rays, and the one beyond which no cut is better.
const CONVEX: f64 = 181.0;
const NARROW: f64 = 30.0;
const FAN: f64 = 25.0;
const WIDE: f64 = 75.0;
/// A ray runs into a vertex that is within this share of its length.
const GRAZE: f64 = 1e-9;
/// One vertex can face a whole row of holes. So the far end of a cut is judged by at most so many cells on each hand, and
/// a ray crosses no more unless there is no other cut.
const CROWD: usize = 64;

/// A triangulation whose walls bound the parts.
pub(super) struct Parts {
    pub(super) cdt: Triangulation,
}

impl Parts {
    /// One side of each wall that is a cut.
    pub(super) fn cuts(&self) -> impl Iterator<Item = Side> {
        self.cdt.subsegments.iter().filter(|wall| wall.origin.is_kept).filter_map(|wall| wall.sides[0])
    }
}

pub(super) fn convex_parts(domain: &Triangulation, criteria: &Criteria) -> Result<Parts> {
    let spacing =
        domain.live_cells().map(|cell| criteria.regions[domain.region(cell)].target).fold(f64::MAX, smaller);
    let is_detail = details(domain, DETAIL * spacing)?;
    let mut cdt = domain.sketch(|vertex| is_detail[vertex.index()])?;
    cdt.keep_walls(|_| false);
    // New walls are appended, and so have their turn too.
    let mut wall = 0;
    while wall < cdt.subsegments.len() {
        watch::step("parts", 16 * wall, 16 * cdt.subsegments.len())?;
        for hand in 0..2 {
            resolve(&mut cdt, wall, hand, spacing)?;
        }
        wall += 1;
    }
    Ok(Parts { cdt })
}

/// For each vertex, whether it has no wall, or two that can become one within a tolerance.
fn details(cdt: &Triangulation, tolerance: f64) -> Result<Vec<bool>> {
    // For each, its first two neighbours along walls, with how far the input strays from the way there.
    let (mut links, mut degrees) =
        (memory::filled(cdt.points.len(), [(0, 0.0); 2])?, memory::filled(cdt.points.len(), 0)?);
    for [a, b] in
        cdt.subsegments.iter().filter(|wall| wall.is_alive()).map(|wall| wall.ends.map(Vertex::index))
    {
        for (own, other) in [(a, b), (b, a)] {
            links[own][degrees[own] % 2].0 = other;
            degrees[own] += 1;
        }
    }
    let mut is_detail = memory::collect(degrees.iter().map(|&degree| degree == 0))?;
    let mut open = memory::collect((0..degrees.len()).filter(|&vertex| degrees[vertex] == 2))?;
    // No two neighbours go in one round, so that the error grows with the depth of a balanced tree.
    let mut touched = memory::filled(degrees.len(), 0)?;
    for round in 1.. {
        watch::beat()?;
        let count = open.len();
        open.retain(|&vertex| {
            let [(a, first), (b, second)] = links[vertex];
            let stray =
                larger(first, second) + segment_distance(cdt.points[vertex], cdt.points[a], cdt.points[b]);
            if touched[vertex] == round
                || stray > tolerance
                || a == b
                || links[a].iter().any(|link| link.0 == b)
            {
                return true;
            }
            for (own, other) in [(a, b), (b, a)] {
                links[own].iter_mut().filter(|link| link.0 == vertex).for_each(|link| *link = (other, stray));
                touched[own] = round;
            }
            is_detail[vertex] = true;
            false
        });
        if 64 * (count - open.len()) <= count {
            break;
        }
    }
    Ok(is_detail)
}

/// The angle in degrees from one direction to another, counter-clockwise, above 0 and up to 360.
fn angle(from: Point2, to: Point2) -> f64 {
    let degrees = libm::atan2(cross(from, to), dot(from, to)).to_degrees();
    if degrees > 0.0 { degrees } else { degrees + 360.0 }
}

/// The direction of the first wall of a corner's sector, and the angle from there to the last. The sector ends after
/// `reach` cells on either hand.
fn opening(cdt: &Triangulation, corner: Side, reach: usize) -> (Point2, f64) {
    let [first, last] = [Triangulation::turn_right, Triangulation::turn_left].map(|turn| {
        successors(Some(corner), |&corner| turn(cdt, corner)).take(reach).last().unwrap_or(corner)
    });
    let ends = [cdt.ends(first)[0], cdt.ends(last)[1]];
    let [from, to] = cdt.positions(ends).map(|end| sub(end, cdt.point(cdt.apex(corner))));
    (from, angle(from, to))
}

/// Where a cut ends.
#[derive(Clone, Copy)]
enum End {
    Vertex(Vertex),
    Wall(usize, Point2),
}

/// Cuts the corner at which a hand of a wall starts, if it is reflex.
fn resolve(cdt: &mut Triangulation, wall: usize, hand: usize, spacing: f64) -> Result<()> {
    let Some(corner) = cdt.subsegments[wall].sides[hand].map(Side::next) else { return Ok(()) };
    let (origin, (first, whole)) = (cdt.point(cdt.apex(corner)), opening(cdt, corner, usize::MAX));
    if whole <= CONVEX {
        return Ok(());
    }
    let [low, high] = [larger(whole - 180.0, NARROW), smaller(180.0, whole - NARROW)];
    let mut cuts = Vec::new();
    let offer = |cuts: &mut Vec<_>, end: End, point: Point2, merit: f64| {
        let own = angle(first, sub(point, origin));
        let merit = merit * smaller(smaller(own, whole - own), WIDE) / distance(origin, point).sqrt().sqrt();
        if (low - 0.5..=high + 0.5).contains(&own) { memory::push(cuts, (merit, end)) } else { Ok(()) }
    };
    for far in cdt.sector(corner).map(Side::previous) {
        offer(&mut cuts, End::Vertex(cdt.apex(far)), cdt.point(cdt.apex(far)), merit_at(cdt, far, origin))?;
    }
    let (steps, along) = (((high - low) / FAN).ceil().max(1.0), first.map(|x| x / norm(first)));
    for step in 0..=steps as usize {
        let [x, y] = direction(low + (high - low) * step as f64 / steps);
        let towards = advance(advance(origin, x, along), y, perpendicular(along));
        let reach = if cuts.is_empty() { usize::MAX } else { CROWD };
        if let Some((end, point, merit)) = cast(cdt, corner, towards, spacing, reach) {
            offer(&mut cuts, end, point, merit)?;
        }
    }
    sorting::sort_by(&mut cuts, |a, b| b.0.total_cmp(&a.0))?;
    for (_, end) in cuts {
        let target = match end {
            End::Vertex(vertex) => Some(vertex),
            End::Wall(hit, point) => {
                cdt.split_wall(hit, point)?.map(|second| cdt.subsegments[second].ends[0])
            }
        };
        if let (Some(target), Some(side)) = (target, cdt.subsegments[wall].sides[hand])
            && let Some(cut) = cdt.add_wall(side.next(), target)?
        {
            cdt.subsegments[cut].origin.is_kept = true;
            break;
        }
    }
    Ok(())
}

/// How good a corner is as the end of a cut from `origin`. It is best if it needs one too.
fn merit_at(cdt: &Triangulation, corner: Side, origin: Point2) -> f64 {
    let (first, whole) = opening(cdt, corner, CROWD);
    let own = angle(first, sub(origin, cdt.point(cdt.apex(corner))));
    let is_resolved = whole > CONVEX && larger(own, whole - own) <= CONVEX;
    smaller(smaller(own, whole - own), WIDE) * if is_resolved { 1.6 } else { 1.1 }
}

/// Where a ray ends within `reach` cells, and how good that is. It is worse for coming close to a vertex.
fn cast(
    cdt: &Triangulation,
    corner: Side,
    towards: Point2,
    spacing: f64,
    reach: usize,
) -> Option<(End, Point2, f64)> {
    let origin = cdt.point(cdt.apex(corner));
    let mut clearance = spacing;
    for side in cdt.ray(corner, towards).take(reach) {
        let places = cdt.positions(cdt.ends(side));
        let heights = places.map(|place| orientation(origin, towards, place).abs());
        for (at, far) in [side.next(), side.previous()].into_iter().enumerate() {
            let length = distance(origin, places[at]);
            if heights[at] <= GRAZE * length && dot(sub(places[at], origin), sub(towards, origin)) > 0.0 {
                return Some((End::Vertex(cdt.apex(far)), places[at], merit_at(cdt, far, origin)));
            }
            clearance = smaller(clearance, if length > spacing { heights[at] } else { spacing });
        }
        if let Some(wall) = cdt.link(side).wall() {
            let point = lerp(places[0], places[1], heights[0] / (heights[0] + heights[1]));
            let own = angle(sub(places[1], places[0]), sub(origin, point));
            let merit = smaller(smaller(own, 180.0 - own), WIDE) * (0.3 + 0.7 * clearance / spacing);
            return Some((End::Wall(wall.index, point), point, merit));
        }
    }
    None
}
