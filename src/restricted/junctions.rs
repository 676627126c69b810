//! The curves along which three or more states of shapes meet.
//!
//! Each is found exactly where it passes through the planes of the probing grid. Points with the same
//! states are joined into chains, the shortest chords first; and each chain is followed on to its corners.

use super::curves::{Network, Seam, Strand};
use super::meetings::{Finder, Meeting, Ring, Walk};
use super::patches::least_turn_cosine;
use crate::error::Result;
use crate::geometry::box_tree::{Bounds, BoxTree};
use crate::geometry::elementary::sine;
use crate::geometry::sets::Sets;
use crate::geometry::vector::{Point3, advance, distance, lerp, segment_distance, sub, unit};
use crate::memory;
use crate::solid::Soup;
use crate::sorting;

/// The shortest and the longest chord between the points in the planes, in steps of the grid.
const CHORDS: [f64; 2] = [0.4, 2.3];
/// A chord is halved up to so many times, until its curve is within this share of a step from it.
const HALVINGS: usize = 8;
const FLATNESS: f64 = 3e-4;
/// The ring that a curve must go through is this share of a chord's length around its middle.
const RING: f64 = 0.25;
/// Where two shapes or a shape and its box meet, a turn of so many degrees is a crease. The curve is
/// known, and to follow it takes far fewer points than to come near it.
const LEAST_TURN: f64 = 10.0;
/// In an image, curves that are fewer steps long than this in all are noise.
const SHORTEST_IN_IMAGE: f64 = 6.0;

/// A straight piece of a curve.
#[derive(Clone, Copy, Debug)]
struct Chord {
    ends: [u32; 2],
    key: u64,
    /// The narrowest angle of a material there, in degrees.
    narrowest: f64,
}

pub(super) struct Tracer<'a> {
    finder: Finder<'a>,
    given: &'a Soup,
    feature_angle: f64,
    /// False for voxels, whose curves have bends at every step that mean nothing.
    is_exact: bool,
    /// Corners that are nearer than this become one.
    merging: f64,
    /// The domain's own come first.
    points: Vec<Point3>,
    chords: Vec<Chord>,
}

impl<'a> Tracer<'a> {
    /// `given` has the domain's own curves and corners.
    pub(super) fn new(
        finder: Finder<'a>,
        given: &'a Soup,
        feature_angle: f64,
        distance: f64,
    ) -> Result<Self> {
        let is_exact = finder.precision < FLATNESS * finder.step;
        let merging = if is_exact { distance.min(0.5 * finder.step) } else { 0.75 * finder.step };
        let points = memory::copied(&given.points)?;
        Ok(Self { finder, given, feature_angle, is_exact, merging, points, chords: Vec::new() })
    }

    /// The curves that some searches lead to, with the domain's own.
    pub(super) fn trace(mut self, walks: &[Walk]) -> Result<Network> {
        let meetings = self.find_points(walks)?;
        self.join(&meetings)?;
        self.drop_smooth(&meetings)?;
        self.halve(0, true)?;
        let known = self.chords.len();
        let corners = self.extend()?;
        self.bridge(&corners)?;
        self.halve(known, false)?;
        self.weld(&corners)?;
        if !self.is_exact {
            self.drop_short()?;
        }
        let own = self.given.segments.iter().map(|&segment| Strand::given(segment));
        let strands = memory::collect(own.chain(self.chords.iter().map(|chord| Strand {
            ends: chord.ends,
            seam: Seam::default(),
            opening: sine(chord.narrowest.min(90.0)),
            is_exact: self.is_exact,
        })))?;
        let pinned = memory::collect(self.given.corners.iter().map(|corner| corner.0))?;
        let mut network =
            Network::link(&self.points, &strands, &pinned, least_turn_cosine(self.feature_angle))?;
        for (corner, &node) in network.corners.iter_mut().zip(&network.nodes) {
            corner.input = self.given.inputs.get(node as usize).copied();
        }
        Ok(network)
    }

    fn places(&self, chord: &Chord) -> [Point3; 2] {
        chord.ends.map(|end| self.points[end as usize])
    }

    fn add_point(&mut self, point: Point3) -> Result<u32> {
        memory::push(&mut self.points, point)?;
        Ok(self.points.len() as u32 - 1)
    }

    /// The ends of the searches, without those beside the domain's own curves or too near an earlier one.
    fn find_points(&self, walks: &[Walk]) -> Result<Vec<Meeting>> {
        let step = self.finder.step;
        let walks = memory::collect(walks.iter().map(|&walk| (walk, 0.02 * step)))?;
        let segments =
            memory::collect(self.given.segments.iter().map(|segment| self.given.positions(segment.0)))?;
        let tree = BoxTree::new(segments.iter().map(|&ends| Bounds::of(ends, 0.0)))?;
        let is_new = |meeting: &Meeting| {
            let gap = |at: usize| segment_distance(meeting.point, segments[at][0], segments[at][1]);
            tree.search(meeting.point, step, gap) > 0.5 * step
        };
        let all = memory::collect(self.finder.finish(&walks, 0.0)?.into_iter().flatten().filter(is_new))?;
        let mut is_kept = memory::filled(all.len(), true)?;
        pairs_within(&all, CHORDS[0] * step, |first, second| {
            is_kept[second] &= !is_kept[first];
            Ok(())
        })?;
        memory::collect(
            all.into_iter().zip(is_kept).filter(|(_, is_kept)| *is_kept).map(|(meeting, _)| meeting),
        )
    }

    /// Makes chains of the points, and closes those whose ends are near each other for their length.
    fn join(&mut self, meetings: &[Meeting]) -> Result<()> {
        let (mut pairs, first) = (Vec::new(), self.points.len() as u32);
        pairs_within(meetings, CHORDS[1] * self.finder.step, |a, b| {
            memory::push(
                &mut pairs,
                (distance(meetings[a].point, meetings[b].point).to_bits(), [a as u32, b as u32]),
            )
        })?;
        pairs.sort_unstable();
        meetings.iter().try_for_each(|meeting| self.add_point(meeting.point).map(|_| ()))?;
        let (mut chains, mut lengths) = (Sets::new(meetings.len())?, memory::filled(meetings.len(), 0.0)?);
        let mut degrees = memory::filled(meetings.len(), 0u8)?;
        for (length, ends) in pairs {
            let (length, [a, b]) = (f64::from_bits(length), ends.map(|end| chains.find(end) as usize));
            if ends.iter().all(|&end| degrees[end as usize] < 2) && (a != b || lengths[a] > 2.5 * length) {
                lengths[a.min(b)] = lengths[a] + lengths[b] + length;
                chains.join(ends[0], ends[1]);
                ends.into_iter().for_each(|end| degrees[end as usize] += 1);
                let key = meetings[ends[0] as usize].key;
                memory::push(
                    &mut self.chords,
                    Chord { ends: ends.map(|end| first + end), key, narrowest: 90.0 },
                )?;
            }
        }
        Ok(())
    }

    fn is_sharp(&self, meeting: &Meeting) -> bool {
        meeting.labels > 2
            || self.feature_angle < 180.0 && 180.0 - meeting.narrowest > self.feature_angle.min(LEAST_TURN)
    }

    /// For each pair of points, where a curve passes midway between them.
    fn middles(&self, pairs: impl Iterator<Item = [Point3; 2]>) -> Result<Vec<Option<Meeting>>> {
        let ring = |[a, b]: [Point3; 2]| Ring::around(lerp(a, b, 0.5), sub(b, a), RING * distance(a, b));
        self.finder.within(&memory::collect(pairs.map(ring))?, 0.1 * FLATNESS)
    }

    /// The sets of points that chords join.
    fn components(&self) -> Result<Sets> {
        let mut sets = Sets::new(self.points.len())?;
        self.chords.iter().for_each(|chord| sets.join(chord.ends[0], chord.ends[1]));
        Ok(sets)
    }

    /// Measures the angles, and drops each chain at which only two materials meet, mostly at no crease.
    fn drop_smooth(&mut self, meetings: &[Meeting]) -> Result<()> {
        let middles = self.middles(self.chords.iter().map(|chord| self.places(chord)))?;
        let (mut chains, mut votes) = (self.components()?, memory::filled(self.points.len(), 0i64)?);
        for (at, middle) in middles.into_iter().enumerate() {
            let start = self.chords[at].ends[0];
            let is_triple = meetings[start as usize - self.given.points.len()].labels > 2;
            let is_sharp = if is_triple { Some(true) } else { middle.map(|middle| self.is_sharp(&middle)) };
            votes[chains.find(start) as usize] +=
                is_sharp.map_or(0, |is_sharp| if is_sharp { 3 } else { -1 });
            self.chords[at].narrowest = middle.map_or(90.0, |middle| middle.narrowest);
        }
        self.chords.retain(|chord| votes[chains.find(chord.ends[0]) as usize] > 0);
        Ok(())
    }

    /// Brings the chords from `first` on close to their curves. One that no curve follows goes across a
    /// kink or a gap, and is dropped if it `cuts`.
    fn halve(&mut self, first: usize, cuts: bool) -> Result<()> {
        let mut open = if self.is_exact { self.chords.split_off(first) } else { Vec::new() };
        for level in 1..=HALVINGS {
            let middles = self.middles(open.iter().map(|chord| self.places(chord)))?;
            for (chord, middle) in std::mem::take(&mut open).into_iter().zip(middles) {
                let [a, b] = self.places(&chord);
                match middle.filter(|middle| middle.key == chord.key).map(|middle| middle.point) {
                    None if cuts => {}
                    Some(point)
                        if level < HALVINGS
                            && segment_distance(point, a, b) > FLATNESS * self.finder.step =>
                    {
                        let (middle, [from, to]) = (self.add_point(point)?, chord.ends);
                        memory::push(&mut open, Chord { ends: [from, middle], ..chord })?;
                        memory::push(&mut open, Chord { ends: [middle, to], ..chord })?;
                    }
                    _ => memory::push(&mut self.chords, chord)?,
                }
            }
        }
        Ok(())
    }

    /// Follows each chain in ever shorter strides, for as long as the same states meet, and returns its ends.
    fn extend(&mut self) -> Result<Vec<u32>> {
        let mut degrees = memory::filled(self.points.len(), 0u8)?;
        self.chords.iter().flat_map(|chord| chord.ends).for_each(|end| degrees[end as usize] += 1);
        let both_ways = self
            .chords
            .iter()
            .flat_map(|&chord| [chord, Chord { ends: [chord.ends[1], chord.ends[0]], ..chord }]);
        let lasts = memory::collect(both_ways.filter(|chord| degrees[chord.ends[1] as usize] == 1))?;
        let (step, least) = (self.finder.step, 64.0 * self.finder.precision);
        // Each has its place, its direction and its stride.
        let mut tips = memory::collect(
            lasts.iter().map(|last| self.places(last)).map(|[a, b]| (b, unit(sub(b, a)), 0.5 * step)),
        )?;
        let mut open = memory::collect(0..tips.len())?;
        for _ in 0..256 {
            let ring = |&at: &usize| {
                let (tip, ahead, stride) = tips[at];
                Ring::around(advance(tip, stride, ahead), ahead, RING * stride)
            };
            let mut found = self.finder.within(&memory::collect(open.iter().map(ring))?, 0.01)?.into_iter();
            open.retain(|&at| {
                let ((tip, ahead, stride), start) = (&mut tips[at], self.points[lasts[at].ends[1] as usize]);
                match found.next().flatten().filter(|meeting| meeting.key == lasts[at].key) {
                    Some(meeting) => (*tip, *ahead) = (meeting.point, unit(sub(meeting.point, *tip))),
                    None => *stride *= 0.5,
                }
                // A curve that goes on so far has a chain of its own there.
                if distance(*tip, start) > CHORDS[1] * step {
                    (*tip, *stride) = (start, 0.0);
                }
                *stride > least
            });
            if open.is_empty() {
                break;
            }
        }
        let mut corners = memory::with_capacity(tips.len())?;
        for (last, (tip, ..)) in lasts.into_iter().zip(tips) {
            let end = last.ends[1];
            corners.push(if tip == self.points[end as usize] { end } else { self.add_point(tip)? });
            let ends = [end, corners[corners.len() - 1]];
            if ends[0] != ends[1] {
                memory::push(&mut self.chords, Chord { ends, ..last })?;
            }
        }
        Ok(corners)
    }

    /// Adds the curves between corners that are too short to have a chain.
    fn bridge(&mut self, corners: &[u32]) -> Result<()> {
        let unkeyed =
            |&at: &u32| Meeting { point: self.points[at as usize], key: 0, labels: 0, narrowest: 0.0 };
        let (ends, mut pairs) = (memory::collect(corners.iter().map(unkeyed))?, Vec::new());
        let mut is_first = memory::filled(ends.len(), true)?;
        pairs_within(&ends, self.merging, |first, second| {
            is_first[second] &= !is_first[first];
            Ok(())
        })?;
        pairs_within(&ends, 1.5 * CHORDS[1] * self.finder.step, |a, b| {
            if is_first[a] && is_first[b] {
                memory::push(&mut pairs, [corners[a], corners[b]])
            } else {
                Ok(())
            }
        })?;
        let places = |ends: &[u32; 2]| ends.map(|end| self.points[end as usize]);
        let (middles, mut bridges) = (self.middles(pairs.iter().map(places))?, Vec::<Chord>::new());
        let tree = BoxTree::new(self.chords.iter().map(|chord| Bounds::of(self.places(chord), 0.0)))?;
        for (ends, middle) in pairs.into_iter().zip(middles) {
            let Some(middle) = middle.filter(|middle| self.is_sharp(middle)) else { continue };
            let reach = 0.4 * distance(places(&ends)[0], places(&ends)[1]);
            let gap = |at: usize| {
                let [a, b] = self.places(&self.chords[at]);
                if self.chords[at].key == middle.key { segment_distance(middle.point, a, b) } else { reach }
            };
            if tree.search(middle.point, reach, gap) >= reach {
                memory::push(&mut bridges, Chord { ends, key: middle.key, narrowest: middle.narrowest })?;
            }
        }
        bridges.into_iter().try_for_each(|bridge| memory::push(&mut self.chords, bridge))
    }

    /// Merges into each corner, and first into the domain's own points, the points that are near it.
    fn weld(&mut self, corners: &[u32]) -> Result<()> {
        let tree = BoxTree::new(self.points.iter().map(|&point| Bounds::of([point], 0.0)))?;
        let given = self
            .given
            .segments
            .iter()
            .flat_map(|segment| segment.0)
            .chain(self.given.corners.iter().copied());
        let mut targets = memory::filled(self.points.len(), None)?;
        for corner in given.map(|point| point.0).chain(corners.iter().copied()) {
            let place = self.points[corner as usize];
            if targets[corner as usize].is_none() {
                tree.overlapping(&Bounds::around(place, self.merging), |at| {
                    if at >= self.given.points.len() && distance(place, self.points[at]) <= self.merging {
                        targets[at].get_or_insert(corner);
                    }
                    Ok(())
                })?;
            }
        }
        for chord in &mut self.chords {
            let [a, b] = chord.ends.map(|end| targets[end as usize].unwrap_or(end));
            chord.ends = [a.min(b), a.max(b)];
        }
        self.chords.retain(|chord| chord.ends[0] != chord.ends[1]);
        sorting::sort_stably(&mut self.chords, |chord| chord.ends)?;
        self.chords.dedup_by_key(|chord| chord.ends);
        Ok(())
    }

    fn drop_short(&mut self) -> Result<()> {
        let (mut sets, mut lengths) = (self.components()?, memory::filled(self.points.len(), 0.0)?);
        for chord in &self.chords {
            let [a, b] = self.places(chord);
            lengths[sets.find(chord.ends[0]) as usize] += distance(a, b);
        }
        let shortest = SHORTEST_IN_IMAGE * self.finder.step;
        self.chords.retain(|chord| lengths[sets.find(chord.ends[0]) as usize] >= shortest);
        Ok(())
    }
}

/// Visits the pairs with one key that are within a distance, each with its lower index first, in
/// the order of those.
fn pairs_within(
    meetings: &[Meeting],
    reach: f64,
    mut visit: impl FnMut(usize, usize) -> Result<()>,
) -> Result<()> {
    let tree = BoxTree::new(meetings.iter().map(|meeting| Bounds::of([meeting.point], 0.0)))?;
    meetings.iter().enumerate().try_for_each(|(at, first)| {
        tree.overlapping(&Bounds::around(first.point, reach), |other| {
            let second = &meetings[other];
            let is_pair =
                other > at && second.key == first.key && distance(first.point, second.point) <= reach;
            if is_pair { visit(at, other) } else { Ok(()) }
        })
    })
}
