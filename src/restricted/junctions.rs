//! The curves along which three states of shapes meet, traced through a grid and then found exactly.

use super::curves::{Curve, Network, Seam, Strand};
use super::materials::{Materials, State};
use super::patches::least_turn_cosine;
use super::stratum::Lattice;
use crate::error::Result;
use crate::geometry::box_tree::{Bounds, BoxTree};
use crate::geometry::elementary::{cosine, sine};
use crate::geometry::vector::{Point3, advance, distance, lerp, norm, perpendiculars, segment_distance, sub};
use crate::memory;
use crate::options::Settings;
use crate::solid::Soup;

/// A search halves its cells this many times, and has found its point if it gets through this many.
const ZOOMS: usize = 22;
const LEAST_ZOOMS: usize = 4;
/// A chord is halved up to so many times, until its curve is within this share of a step from it.
const HALVINGS: usize = 3;
const FLATNESS: f64 = 1e-3;
/// The angles at a curve are measured in this many steps around it.
const SECTORS: usize = 72;

/// Two cubes of the grid, with a curve through the face between them.
pub(super) struct Passage(pub(super) [[usize; 3]; 2]);

struct Tracer<'a> {
    materials: &'a Materials<'a>,
    /// The longest step of the grid.
    step: f64,
}

/// The curves through some passages, with the domain's own.
pub(super) fn trace(
    materials: &Materials,
    grid: &Lattice,
    passages: &[Passage],
    given: &Soup,
    settings: &Settings,
) -> Result<Network> {
    let tracer = Tracer { materials, step: grid.axes.map(norm).into_iter().fold(0.0, f64::max) };
    let mut cubes = memory::collect(passages.iter().flat_map(|passage| passage.0))?;
    cubes.sort_unstable();
    cubes.dedup();
    let centres = memory::collect(cubes.iter().map(|cube| grid.point(cube.map(|x| x as f64 + 0.5))))?;
    let chord =
        |ends: [u32; 2], opening: f64| Strand { ends, seam: Seam::default(), opening, is_exact: false };
    let number = |cube: [usize; 3]| cubes.partition_point(|other| *other < cube) as u32;
    let rough = Network::link(
        &centres,
        &memory::collect(passages.iter().map(|passage| chord(passage.0.map(number), 1.0)))?,
        &[],
        -1.0,
    )?;

    let mut points = memory::copied(&given.points)?;
    let mut strands = memory::collect(given.segments.iter().map(|&segment| Strand::given(segment)))?;
    let corners = tracer.place_corners(&rough, &mut points)?;
    let (mut chords, given_parts) =
        (Vec::new(), memory::collect(given.segments.iter().map(|segment| given.positions(segment.0)))?);
    let tree = BoxTree::new(given_parts.iter().map(|&ends| Bounds::of(ends, 0.0)))?;
    let is_given = |&point: &Point3| {
        tree.search(point, tracer.step, |at| segment_distance(point, given_parts[at][0], given_parts[at][1]))
            < 0.5 * tracer.step
    };
    for (curve, at) in rough.curves.iter().zip(0..) {
        settings.monitor.step("junctions", 64 * at, 64 * rough.curves.len())?;
        let ends = curve.ends.map(|ends| ends.map(|end| corners[end as usize]));
        let inner = tracer.follow(curve, ends.map(|ends| ends.map(|end| points[end as usize])))?;
        let is_blip = ends.is_none_or(|[first, last]| first == last) && inner.len() < 3;
        let path = memory::collect(
            ends.map(|ends| points[ends[0] as usize])
                .into_iter()
                .chain(inner.iter().copied())
                .chain(ends.map(|ends| points[ends[1] as usize])),
        )?;
        if is_blip || path.iter().all(is_given) {
            continue;
        }
        let Some(opening) = tracer.opening(&path, settings.feature_angle)? else { continue };
        let first = points.len() as u32;
        memory::reserve(&mut points, inner.len())?;
        points.extend(inner);
        let nodes = ends
            .map(|ends| ends[0])
            .into_iter()
            .chain(first..points.len() as u32)
            .chain([ends.map_or(first, |ends| ends[1])]);
        for (from, to) in nodes.clone().zip(nodes.skip(1)) {
            memory::push(&mut chords, chord([from.min(to), from.max(to)], opening))?;
        }
    }
    chords.sort_by_key(|chord| chord.ends);
    chords.dedup_by_key(|chord| chord.ends);
    memory::reserve(&mut strands, chords.len())?;
    strands.extend(chords);
    let pinned = memory::collect(given.corners.iter().map(|corner| corner.0))?;
    let mut network = Network::link(&points, &strands, &pinned, least_turn_cosine(settings.feature_angle))?;
    for (corner, &node) in network.corners.iter_mut().zip(&network.nodes) {
        corner.input = given.inputs.get(node as usize).copied();
    }
    Ok(network)
}

impl Tracer<'_> {
    /// Finds the corners of a rough network, and gives those that coincide one of `points`.
    fn place_corners(&self, rough: &Network, points: &mut Vec<Point3>) -> Result<Vec<u32>> {
        let axes = [[1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [0.0, 0.0, 1.0]];
        let mut places = memory::collect(rough.corners.iter().map(|corner| corner.point))?;
        let mut open = memory::collect(0..places.len())?;
        for wanted in [4, 3] {
            let mut found =
                self.zoom(&memory::collect(open.iter().map(|&at| (places[at], axes)))?, wanted)?.into_iter();
            open.retain(|&at| {
                found
                    .next()
                    .flatten()
                    .filter(|&point| distance(point, places[at]) < 2.5 * self.step)
                    .map(|point| places[at] = point)
                    .is_none()
            });
        }
        let tree = BoxTree::new(places.iter().map(|&place| Bounds::of([place], 0.0)))?;
        let mut numbers = memory::filled(places.len(), u32::MAX)?;
        for (at, &place) in places.iter().enumerate() {
            if numbers[at] == u32::MAX {
                tree.overlapping(&Bounds::around(place, self.step), |other| {
                    let joins =
                        numbers[other] == u32::MAX && distance(place, places[other]) < 0.5 * self.step;
                    numbers[other] = if joins { points.len() as u32 } else { numbers[other] };
                    Ok(())
                })?;
                memory::push(points, place)?;
            }
        }
        Ok(numbers)
    }

    /// Points of the true curve between the ends of a rough one.
    fn follow(&self, rough: &Curve, ends: Option<[Point3; 2]>) -> Result<Vec<Point3>> {
        let count =
            (rough.length() / (2.0 * self.step)).round().max(if rough.is_closed() { 4.0 } else { 2.0 });
        let window = |index: usize| {
            let at = |offset: f64| {
                let arc = (index as f64 + offset) / count * rough.length();
                rough.point_at(if ends.is_none() { arc.rem_euclid(rough.length()) } else { arc })
            };
            (lerp(at(-0.3), at(0.3), 0.5), perpendiculars(sub(at(1.0), at(-1.0))))
        };
        let windows = memory::collect((usize::from(ends.is_some())..count as usize).map(window))?;
        let mut path: Vec<Point3> = ends.map(|ends| ends[0]).into_iter().collect();
        for point in self.zoom(&windows, 3)?.into_iter().flatten() {
            let others = path.iter().rev().take(2).chain(ends.iter().flatten());
            if others.into_iter().all(|&other| distance(point, other) > 0.5 * self.step) {
                memory::push(&mut path, point)?;
            }
        }
        let Some(last) = ends.map(|ends| ends[1]).or(path.first().copied()) else { return Ok(path) };
        memory::push(&mut path, last)?;
        let mut path = memory::collect(path.into_iter().map(|point| (point, true)))?;
        for _ in 0..HALVINGS {
            let open = |pair: &&[(Point3, bool)]| pair[0].1 && pair[0].0 != pair[1].0;
            let windows = path
                .windows(2)
                .filter(open)
                .map(|pair| (lerp(pair[0].0, pair[1].0, 0.5), perpendiculars(sub(pair[1].0, pair[0].0))));
            let (mut found, mut finer) = (
                self.zoom(&memory::collect(windows)?, 3)?.into_iter(),
                memory::with_capacity(2 * path.len())?,
            );
            for pair in path.windows(2) {
                let (a, b) = (pair[0].0, pair[1].0);
                let bulges = |&point: &Point3| {
                    (FLATNESS * self.step..0.4 * distance(a, b)).contains(&segment_distance(point, a, b))
                };
                let middle = if open(&pair) { found.next().flatten().filter(bulges) } else { None };
                finer.extend([a].into_iter().chain(middle).map(|point| (point, middle.is_some())));
            }
            finer.push((last, false));
            path = finer;
        }
        memory::collect(path[usize::from(ends.is_some())..path.len() - 1].iter().map(|node| node.0))
    }

    /// From each start, in the span of its unit vectors, closes in on the nearest point where so
    /// many states meet. Each window is wider than the cell that it refines, as a narrow wedge can
    /// reach through a cell and have its tip outside.
    fn zoom<const D: usize>(
        &self,
        starts: &[(Point3, [Point3; D])],
        wanted: usize,
    ) -> Result<Vec<Option<Point3>>> {
        let side: usize = if D == 2 { 8 } else { 6 };
        let digits =
            |node: usize| -> [usize; D] { std::array::from_fn(|axis| node / side.pow(axis as u32) % side) };
        let offsets = |node: usize, shift: f64| {
            digits(node).map(|digit| digit as f64 + shift - 0.5 * (side - 1) as f64)
        };
        let place = |(centre, axes): (Point3, [Point3; D]), offsets: [f64; D], cell: f64| {
            (0..D).fold(centre, |point, axis| advance(point, cell * offsets[axis], axes[axis]))
        };
        let nodes = Vec::from_iter((0..side.pow(D as u32)).map(|node| offsets(node, 0.0)));
        let mut cells = Vec::from_iter(
            (0..nodes.len()).filter(|&node| digits(node).iter().all(|&digit| digit + 1 < side)),
        );
        cells.sort_by_key(|&node| norm(offsets(node, 0.5)).to_bits());
        let strides = Vec::from_iter((0..1 << D).map(|corner: usize| {
            (0..D).map(|axis| (corner >> axis & 1) * side.pow(axis as u32)).sum::<usize>()
        }));
        let is_meeting = |states: &[State], cell: usize| {
            let state = |corner: usize| states[cell + strides[corner]];
            (1..1 << D).any(|corner| state(corner).0 != state(0).0)
                && (0..1 << D)
                    .filter(|&corner| (0..corner).all(|other| state(other) != state(corner)))
                    .count()
                    >= wanted
        };
        let mut found = memory::filled(starts.len(), None)?;
        for (starts, found) in starts.chunks(64).zip(found.chunks_mut(64)) {
            let (mut open, mut cell) = (Vec::from_iter(starts.iter().copied().enumerate()), 0.7 * self.step);
            for level in 0..ZOOMS {
                let points = open
                    .iter()
                    .flat_map(|&(_, window)| nodes.iter().map(move |&offsets| place(window, offsets, cell)));
                let states = self.materials.states(&memory::collect(points)?, Some(3.0 * self.step))?;
                let mut windows = states.chunks(nodes.len());
                open.retain_mut(|(at, window)| {
                    let meeting = windows
                        .next()
                        .and_then(|states| cells.iter().find(|&&cell| is_meeting(states, cell)));
                    let Some(&meeting) = meeting else { return false };
                    window.0 = place(*window, offsets(meeting, 0.5), cell);
                    found[*at] = (level + 1 >= LEAST_ZOOMS).then_some(window.0);
                    true
                });
                cell *= 0.5;
            }
        }
        Ok(found)
    }

    /// The [opening](Strand::opening) of the materials along a path, unless only two meet there, at
    /// no crease.
    fn opening(&self, path: &[Point3], feature_angle: f64) -> Result<Option<f64>> {
        let degrees = 360.0 / SECTORS as f64;
        let turn = Vec::from_iter((0..SECTORS).map(|at| {
            let angle = (at as f64 + 0.37) * degrees - 180.0;
            [cosine(angle.abs()), sine(90.0 - (90.0 - angle.abs()).abs()).copysign(angle)]
        }));
        let middle = [path[0], lerp(path[0], path[1], 0.5), path[1]];
        let circle = |run: &[Point3]| {
            let ([u, v], centre, radius) = (perpendiculars(sub(run[2], run[0])), run[1], 0.05 * self.step);
            turn.iter().map(move |&[x, y]| advance(advance(centre, radius * x, u), radius * y, v))
        };
        let runs = if path.len() == 2 { &middle } else { path }.windows(3).step_by(path.len() / 16 + 1);
        let labels = self.materials.labels_at(&memory::collect(runs.flat_map(circle))?)?;
        let (mut sharp, mut narrowest) = (0, 90.0f64);
        for ring in labels.chunks(SECTORS) {
            let changes = Vec::from_iter((0..SECTORS).filter(|&at| ring[at] != ring[(at + 1) % SECTORS]));
            let sectors = changes
                .iter()
                .zip(changes.iter().cycle().skip(1))
                .map(|(from, to)| ((to + SECTORS - from) % SECTORS) as f64 * degrees);
            let least = sectors.fold(180.0, f64::min);
            sharp += usize::from(changes.len() != 2 || 180.0 - least > feature_angle);
            narrowest = narrowest.min(least);
        }
        Ok((4 * SECTORS * sharp >= labels.len()).then(|| sine(narrowest)))
    }
}
