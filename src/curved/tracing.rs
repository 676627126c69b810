//! The border of a planar domain's shapes, as curves.
//!
//! A grid finds its loops. Their polygons are halved wherever they turn, which runs into each corner. The curve between
//! two corners finds its points on the border itself, across that polygon.

use std::sync::Arc;

use super::level_set::LevelSet;
use super::marching;
use crate::domain::{Curve, Domain};
use crate::error::{Result, refuse};
use crate::geometry::box_tree::{Bounds, BoxTree};
use crate::geometry::complex::Kind;
use crate::geometry::vector::{
    Point2, advance, cross, distance, dot, larger, lerp, norm, perpendicular, projection, segment_distance,
    smaller, spatial, sub,
};
use crate::options::{Fill, Settings};
use crate::{memory, watch};

/// By default, the diagonal has so many steps of the grid.
const PROBES: f64 = 512.0;
/// The cosine of 8 degrees. A polygon is halved where it turns by more.
const SMOOTH: f64 = 0.990_268;
/// The border is then within this share of each side.
const STRAY: f64 = 0.03;
/// A corner is found to this share of the diagonal.
const GRAIN: f64 = 1e-11;
/// The tip of a cusp may be cut off where it is narrower than this share of the spacing.
const BLUNT: f64 = 0.01;
/// The most rounds of halving, and the most points that they make of each that the grid found.
const ROUNDS: usize = 256;
const GROWTH: usize = 256;

/// A domain with curves in the place of its shapes, and the label of their material.
pub(crate) fn traced(domain: &Domain, settings: &Settings) -> Result<(Domain, i32)> {
    let drawn = domain.count(Kind::Segments) + domain.curves().len() + domain.holes().len();
    if drawn + domain.region_markers().len() > 0 || settings.fill.is_some() {
        refuse!(
            Unsupported,
            "shapes alone say what is inside, so their domain takes points, but no segments, curves, seeds or fill"
        );
    }
    let set = Arc::new(LevelSet::of(domain)?);
    let spacing = settings.probe_spacing.unwrap_or(set.extent() / PROBES);
    let tracer = Tracer { set: &set, spacing, grain: larger(GRAIN * set.extent(), 1024.0 * set.rounding()) };
    let mut loops = Vec::new();
    for points in marching::loops(&set, spacing)? {
        memory::push(&mut loops, tracer.follow(points)?)?;
    }
    tracer.compare(&mut loops, domain.points().as_chunks().0)?;

    let mut traced = domain.try_clone()?;
    (traced.layers, traced.default_fill) = (Vec::new(), Fill::EvenOdd);
    for polygon in loops.into_iter().filter(|polygon| !polygon.is_repeat) {
        for (points, is_border) in tracer.runs(polygon)? {
            let at = points.len() / 2;
            let run = Run::new(points, is_border.then(|| set.clone()))?;
            let (middle, outwards) = (run.point(0.5 * run.length())?, run.normal(at));
            let sides = [-1.0, 1.0].map(|sense| advance(middle, sense * tracer.grain, outwards));
            let curve = Curve::from_callback([0.0, run.length()], move |parameters, points| {
                let mut pairs = parameters.iter().zip(points.as_chunks_mut().0);
                pairs.try_for_each(|(&t, point)| run.point(t).map(|found| *point = found))
            })?;
            traced.add_curve(&curve, set.label_between(sides)?)?;
        }
    }
    if traced.curves().is_empty() {
        refuse!(
            Geometry,
            "no probe is inside the shapes; check their boxes and that the functions are negative inside, or set \
             probe_spacing below {spacing:e}"
        );
    }
    Ok((traced, set.label))
}

#[derive(Clone, Copy)]
struct Station {
    point: Point2,
    /// Whether no border was found across the side that starts here.
    is_stuck: bool,
}

/// A closed polygon on the border.
struct Loop {
    stations: Vec<Station>,
    /// How many edges of the grid it crosses, and a point on one.
    crossings: (usize, Point2),
    /// Whether it is a part of a larger one. The grid sees a sharp tip as a row of islands.
    is_repeat: bool,
    /// The side that one of the domain's points lies on, and that point.
    pin: Option<(usize, Point2)>,
}

impl Loop {
    fn point(&self, at: usize) -> Point2 {
        self.stations[at % self.stations.len()].point
    }

    /// The side that starts at a station.
    fn side(&self, at: usize) -> Point2 {
        sub(self.point(at + 1), self.point(at))
    }

    fn is_sharp(&self, at: usize) -> bool {
        let [before, after] = [at + self.stations.len() - 1, at].map(|at| self.side(at));
        dot(before, after) <= SMOOTH * norm(before) * norm(after)
    }
}

struct Tracer<'a> {
    set: &'a LevelSet,
    spacing: f64,
    grain: f64,
}

impl Tracer<'_> {
    fn follow(&self, mut points: Vec<Point2>) -> Result<Loop> {
        let crossings = (points.len(), points[0]);
        // Near a node of the grid, two crossings can be too close to give a direction.
        let gap = if points.len() > 8 { 0.1 * self.spacing } else { self.grain };
        points.dedup_by(|a, b| distance(*a, *b) < gap);
        points.truncate(points.len() - usize::from(distance(points[0], points[points.len() - 1]) < gap));
        let stations = memory::collect(points.into_iter().map(|point| Station { point, is_stuck: false }))?;
        let mut polygon = Loop { is_repeat: stations.len() < 3, stations, crossings, pin: None };
        for _ in (0..ROUNDS).filter(|_| !polygon.is_repeat) {
            let mut finer = Vec::new();
            for (at, &station) in polygon.stations.iter().enumerate() {
                watch::tick(at)?;
                let (side, length) = (polygon.side(at), norm(polygon.side(at)));
                let is_due = !station.is_stuck
                    && length > self.grain
                    && (polygon.is_sharp(at) || polygon.is_sharp(at + 1));
                let reach = smaller(64.0, 16.0 * self.spacing / length);
                let outwards = perpendicular(side).map(|x| -x);
                let middle =
                    is_due.then(|| self.set.border_near(advance(station.point, 0.5, side), outwards, reach));
                match middle.transpose()? {
                    Some(Some(point)) => {
                        memory::append(&mut finer, &[station, Station { point, is_stuck: false }])?
                    }
                    found => memory::push(
                        &mut finer,
                        Station { is_stuck: station.is_stuck || found.is_some(), ..station },
                    )?,
                }
            }
            let is_done = finer.len() == polygon.stations.len() || finer.len() > GROWTH * (crossings.0 + 64);
            polygon.stations = finer;
            if is_done {
                break;
            }
        }
        Ok(polygon)
    }

    /// Finds the loops that repeat others, and the points of the domain that lie on each.
    fn compare(&self, loops: &mut [Loop], points: &[Point2]) -> Result<()> {
        let sides = loops.iter().enumerate().flat_map(|(own, polygon)| {
            (0..polygon.stations.len()).map(move |at| (own, at, [at, at + 1].map(|at| polygon.point(at))))
        });
        let sides = memory::collect(sides)?;
        let tree = BoxTree::new(sides.iter().map(|side| Bounds::of(side.2.map(|end| spatial(&end)), 0.0)))?;
        let beside = |point: Point2, visit: &mut dyn FnMut(usize, usize)| {
            tree.overlapping(&Bounds::around(spatial(&point), 2.0 * STRAY * self.spacing), |side| {
                let (own, at, [a, b]) = sides[side];
                if segment_distance(point, a, b) <= STRAY * distance(a, b) {
                    visit(own, at);
                }
                Ok(())
            })
        };
        for own in 0..loops.len() {
            beside(loops[own].crossings.1, &mut |other, _| {
                loops[own].is_repeat |= (loops[other].crossings.0, other) > (loops[own].crossings.0, own);
            })?;
        }
        points.iter().try_for_each(|&point| {
            beside(point, &mut |own, at| _ = loops[own].pin.get_or_insert((at, point)))
        })
    }

    /// The runs between the corners of a loop, each with whether it follows the border. One that does not cuts off the
    /// tip of a cusp.
    fn runs(&self, polygon: Loop) -> Result<Vec<(Vec<Point2>, bool)>> {
        let count = polygon.stations.len();
        let is_tiny = |at: usize| norm(polygon.side(at)) <= 4.0 * self.grain;
        let is_gap = |at: usize| polygon.is_sharp(at) && polygon.is_sharp(at + 1) && !is_tiny(at);
        if let Some(at) = (0..count).find(|&at| {
            (polygon.stations[at].is_stuck || is_gap(at)) && norm(polygon.side(at)) > BLUNT * self.spacing
        }) {
            refuse!(
                Geometry,
                "the shapes are too thin or too rough near {:?} for a probe_spacing of {:e}; lower it",
                polygon.point(at),
                self.spacing
            );
        }
        // All stations on tiny sides stand for one, which is a corner if any of them is.
        let Some(first) = (0..count).find(|&at| !is_tiny(at)) else { return Ok(Vec::new()) };
        let (mut stops, mut start) = (Vec::new(), first + 1);
        for at in (first + 1..=first + count).filter(|&at| !is_tiny(at)) {
            let is_corner = (start..=at).any(|at| polygon.is_sharp(at));
            let point = if is_corner { self.corner(&polygon, [start, at]) } else { polygon.point(at) };
            memory::push(
                &mut stops,
                (point, is_corner, is_gap(at) || polygon.stations[at % count].is_stuck),
            )?;
            start = at + 1;
        }
        if !stops.iter().any(|stop| stop.1) {
            self.open_at_pin(&polygon, &mut stops)?;
        }
        let first = stops.iter().position(|stop| stop.1).unwrap_or(0);
        stops.rotate_left(first);
        let (mut runs, mut run, mut is_border) = (Vec::new(), Vec::new(), true);
        for (at, &(point, is_corner, is_gap)) in stops.iter().chain(stops.first()).enumerate() {
            memory::push(&mut run, point)?;
            if at > 0 && (is_corner || at == stops.len()) {
                let done = std::mem::replace(&mut run, memory::copied(&[point])?);
                let follows = is_border || done.len() > 2;
                memory::push(&mut runs, (done, follows))?;
            }
            is_border = !is_gap;
        }
        Ok(runs)
    }

    /// Where the sides before and after some stations meet.
    fn corner(&self, polygon: &Loop, [first, last]: [usize; 2]) -> Point2 {
        let ([a, b], [u, v]) =
            ([first, last].map(|at| polygon.point(at)), [first - 1, last].map(|at| polygon.side(at)));
        let point = advance(a, cross(sub(b, a), v) / cross(u, v), u);
        if distance(point, a) <= 256.0 * self.grain { point } else { a }
    }

    /// The start of a smooth loop becomes a point of the mesh, so it had better be one that the domain has.
    fn open_at_pin(&self, polygon: &Loop, stops: &mut [(Point2, bool, bool)]) -> Result<()> {
        let Some((at, pin)) = polygon.pin else { return Ok(()) };
        let Some(point) = self.set.border_near(pin, perpendicular(polygon.side(at)).map(|x| -x), 0.1)? else {
            return Ok(());
        };
        let side = |at: usize| [at, at + 1].map(|at| stops[at % stops.len()].0);
        let gap = |at: usize| segment_distance(point, side(at)[0], side(at)[1]);
        let at = (0..stops.len()).min_by(|&a, &b| gap(a).total_cmp(&gap(b))).unwrap_or(0);
        let nearer = (at + usize::from(projection(point, side(at)[0], side(at)[1]) > 0.5)) % stops.len();
        stops[nearer] = (point, true, false);
        Ok(())
    }
}

/// The border along a polyline, by the length of that.
struct Run {
    points: Vec<Point2>,
    /// At each point.
    lengths: Vec<f64>,
    /// With none, it is the polyline itself.
    set: Option<Arc<LevelSet>>,
}

impl Run {
    fn new(points: Vec<Point2>, set: Option<Arc<LevelSet>>) -> Result<Self> {
        let mut length = 0.0;
        let ends = points.windows(2).map(|pair| {
            length += distance(pair[0], pair[1]);
            length
        });
        Ok(Self { lengths: memory::collect([0.0].into_iter().chain(ends))?, points, set })
    }

    fn length(&self) -> f64 {
        self.lengths[self.lengths.len() - 1]
    }

    /// Outwards, at a point of the polyline.
    fn normal(&self, at: usize) -> Point2 {
        let along = sub(self.points[(at + 1).min(self.points.len() - 1)], self.points[at.saturating_sub(1)]);
        perpendicular(along).map(|x| -x / norm(along))
    }

    fn point(&self, t: f64) -> Result<Point2> {
        let next = self.lengths.partition_point(|&length| length <= t).clamp(1, self.points.len() - 1);
        let length = self.lengths[next] - self.lengths[next - 1];
        let share = (t - self.lengths[next - 1]) / length;
        if !(share > 0.0 && share < 1.0) {
            return Ok(self.points[if share > 0.0 { next } else { next - 1 }]);
        }
        let point = lerp(self.points[next - 1], self.points[next], share);
        let outwards = lerp(self.normal(next - 1), self.normal(next), share).map(|x| x * length);
        let found = self.set.as_ref().map(|set| set.border_near(point, outwards, 0.25)).transpose()?;
        Ok(found.flatten().unwrap_or(point))
    }
}
