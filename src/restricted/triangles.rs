//! The oracle of a surface of triangles.

use std::sync::OnceLock;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use super::clearance::{CELLS, Clearance};
use super::loops::{loops, parts_within};
use super::oracle::{Hit, Oracle, Patch, Probe, Site, Survey, nudged};
use super::patches::{Patches, characteristics};
use crate::error::Result;
use crate::geometry::box_tree::{Bounds, BoxTree};
use crate::geometry::hilbert;
use crate::geometry::predicates::orientation_3d;
use crate::geometry::segment_tree::SegmentTree;
use crate::geometry::tetrahedron::{face_area, face_centroid, six_volumes};
use crate::geometry::vector::{
    Point3, advance, distance, distance_squared, dot, is_near_triangle, lerp, nearest_in_triangle, normal,
    sub, triangle_distance, unit,
};
use crate::memory;
use crate::solid::Soup;
use crate::watch;

/// Along an edge where the surface bends, witnesses are this many times `distance` apart...
const WITNESS_STEP: f64 = 2.0;
/// ...unless that takes more than this many.
const MOST_WITNESSES: f64 = 64.0;

/// Two sheets run side by side if the cosine of the angle between them is over this.
const SIDE_BY_SIDE: f64 = 0.6;
/// The direction of the rays that tell the inside of a closed surface.
const RAY: Point3 = [0.969_536, 0.201_327, 0.139_521];

pub(crate) struct Triangles {
    pub(super) soup: Soup,
    corners: Vec<[Point3; 3]>,
    patches: Vec<u32>,
    /// For each patch, one of its triangles.
    firsts: Vec<u32>,
    tree: BoxTree,
    segments: SegmentTree,
    /// It is made once there have been enough probes for it to pay.
    clearance: OnceLock<Clearance>,
    probed: AtomicUsize,
    pub(super) is_closed: bool,
    /// If it is closed and passes through itself, the sign of its volume. Only its outside then counts.
    pub(super) winding: Option<i32>,
}

impl Triangles {
    pub(super) fn new(mut soup: Soup, feature_angle: f64, tolerance: f64) -> Result<(Self, Survey)> {
        let Patches { numbers: patches, firsts, edges, network, is_closed } =
            Patches::of(&mut soup, feature_angle)?;
        let corners =
            memory::collect(soup.triangles.iter().map(|triangle| soup.positions(triangle.corners)))?;
        let patch = |triangle: u32| Patch(patches[triangle as usize].into());
        let (mut witnesses, mut is_listed) = (Vec::new(), memory::filled(soup.points.len(), false)?);
        for (step, ((edge, blade), bends)) in edges.into_iter().enumerate() {
            watch::tick(step)?;
            let ([a, b], patch) = (soup.positions(edge), patch(blade / 3));
            for end in edge.into_iter().filter(|end| !std::mem::replace(&mut is_listed[end.index()], true)) {
                memory::push(&mut witnesses, Site { point: soup.points[end.index()], patch })?;
            }
            let steps = (distance(a, b) / (WITNESS_STEP * tolerance)).ceil().min(if bends {
                MOST_WITNESSES
            } else {
                2.0
            });
            for step in 1..steps as u32 {
                memory::push(&mut witnesses, Site { point: lerp(a, b, f64::from(step) / steps), patch })?;
            }
        }
        for (&triangle, at) in corners.iter().zip(0..) {
            watch::tick(at as usize)?;
            let is_wide = face_area(triangle) > (WITNESS_STEP * tolerance).powi(2);
            if is_wide || firsts[patches[at as usize] as usize] == at {
                memory::push(&mut witnesses, Site { point: face_centroid(triangle), patch: patch(at) })?;
            }
        }
        let order = hilbert::curve_order(&memory::collect(witnesses.iter().map(|witness| witness.point))?)?;
        let faces = soup.triangles.iter().zip(0..).map(|(triangle, at)| (triangle.corners, patch(at)));
        let survey = Survey {
            bounds: soup.bounds(),
            witnesses: memory::collect(order.into_iter().map(|at| witnesses[at as usize]))?,
            network,
            volume: if is_closed { enclosed(&corners).abs() } else { 0.0 },
            area: corners.iter().map(|&triangle| face_area(triangle)).sum(),
            characteristics: characteristics(faces, firsts.len())?,
            tangles: None,
            tracing_step: None,
            has_all_curves: true,
        };
        let tree = BoxTree::new(corners.iter().map(|&triangle| Bounds::of(triangle, 0.0)))?;
        let segments = SegmentTree::of(&tree, |at| Bounds::of(corners[at], 0.0))?;
        let (clearance, probed) = Default::default();
        Ok((
            Self {
                soup,
                corners,
                patches,
                firsts,
                tree,
                segments,
                clearance,
                probed,
                is_closed,
                winding: None,
            },
            survey,
        ))
    }

    pub(super) fn patch(&self, triangle: usize) -> Patch {
        Patch(self.patches[triangle].into())
    }

    /// Visits each triangle that a segment crosses, with the point and whether it goes forwards.
    fn crossings(&self, ends: [Point3; 2], visit: impl FnMut(usize, Point3, bool)) {
        self.crossings_within(ends, ends, visit);
    }

    /// The same, if they are all in one part of it.
    #[inline]
    fn crossings_within(
        &self,
        ends: [Point3; 2],
        part: [Point3; 2],
        mut visit: impl FnMut(usize, Point3, bool),
    ) {
        self.segments.along(part, |at| {
            if let Some((point, is_forwards)) = crossing(ends, &self.corners[at]) {
                visit(at, point, is_forwards);
            }
        });
    }

    /// How often the surface winds around a point, leaving out one triangle; and whether the
    /// even-odd rule puts the point inside.
    fn winding_at(&self, point: Point3, skipped: usize, direction: Option<Point3>) -> (i32, bool) {
        let (mut winding, mut is_odd) = (0, false);
        self.crossings(
            [nudged(point), advance(point, 8.0 * self.tree.magnitude(), direction.unwrap_or(RAY))],
            |at, _, is_forwards| {
                if at != skipped {
                    winding += if is_forwards { 1 } else { -1 };
                    is_odd ^= self.soup.triangles[at].odd;
                }
            },
        );
        (winding, is_odd)
    }

    /// Whether a point of a triangle is inside the solid that the surface winds around.
    pub(super) fn is_buried(&self, triangle: usize, point: Point3) -> bool {
        self.winding.is_some_and(|sign| {
            let outwards = unit(normal(self.corners[triangle])).map(|x| x * f64::from(sign));
            self.winding_at(advance(point, 1e-12, outwards), triangle, Some(outwards)).0 != 0
        })
    }

    /// The nearest triangle within `reach` that passes a test, and its distance.
    pub(super) fn nearest(
        &self,
        point: Point3,
        reach: f64,
        counts: impl Fn(usize) -> bool,
    ) -> Option<(usize, f64)> {
        let mut best = None;
        self.tree.search(point, reach, |at| {
            let gap = if counts(at) { triangle_distance(point, self.corners[at]) } else { f64::INFINITY };
            if gap < best.map_or(reach, |(_, least)| least) {
                best = Some((at, gap));
            }
            gap
        });
        best
    }

    /// The patch that is nearest to a point within `reach`. At a crease, it is the one whose plane
    /// is farther, so that the two meet at their bisector.
    pub(super) fn nearest_patch(&self, point: Point3, reach: f64) -> Option<Patch> {
        let (_, gap) = self.nearest(point, reach, |_| self.firsts.len() > 1)?;
        let (limit, mut best) = ((1.0 + 1e-9) * gap + 1e-14, (f64::NEG_INFINITY, Patch::default()));
        self.tree.search(point, limit, |at| {
            let height = dot(unit(normal(self.corners[at])), sub(point, self.corners[at][0])).abs();
            if height > best.0 && is_near_triangle(point, self.corners[at], limit) {
                best = (height, self.patch(at));
            }
            limit
        });
        Some(best.1)
    }

    /// The domain's points around the place of the surface that is nearest to a point in the caller's
    /// units, with their weights there.
    pub(super) fn blend(&self, point: Point3) -> [(usize, f64); 3] {
        let point = point.map(|x| x * self.soup.frame.inward);
        let at = self.nearest(point, f64::INFINITY, |_| true).map_or(0, |(at, _)| at);
        let weights = nearest_in_triangle(point, self.corners[at]);
        [0, 1, 2].map(|corner| {
            (self.soup.inputs[self.soup.triangles[at].corners[corner].index()] as usize, weights[corner])
        })
    }

    /// Makes one patch of all that have the same marker, and returns the new patch for each old one.
    pub(super) fn merge_patches(&mut self) -> Result<Vec<Patch>> {
        let mut firsts = rustc_hash::FxHashMap::default();
        memory::reserve_entries(&mut firsts, self.firsts.len())?;
        let old = (0..self.firsts.len() as u64).map(Patch);
        let merged = memory::collect(old.map(|patch| *firsts.entry(self.marker(patch)).or_insert(patch)))?;
        self.patches.iter_mut().for_each(|patch| *patch = merged[*patch as usize].0 as u32);
        Ok(merged)
    }

    pub(super) fn corners(&self) -> &[[Point3; 3]] {
        &self.corners
    }
}

impl Oracle for Triangles {
    fn intersect(&self, probes: &[Probe]) -> Result<Vec<Option<Hit>>> {
        // Only the thread whose probes pass the mark makes the grid. It changes no answer.
        if self.clearance.get().is_none()
            && (CELLS / 16)
                .checked_sub(self.probed.fetch_add(probes.len(), Relaxed))
                .is_some_and(|left| left < probes.len())
        {
            _ = self.clearance.set(Clearance::of(&self.corners, self.soup.bounds())?);
        }
        let mut parts = memory::collect(probes.iter().map(|probe| probe.ends).enumerate())?;
        self.clearance.get().into_iter().for_each(|grid| grid.trim(&mut parts));
        let mut hits = memory::filled(probes.len(), None)?;
        for (number, part) in parts {
            let Probe { ends, away_from, .. } = probes[number];
            let (mut best, mut count, mut balance) = (None, 0, 0);
            self.crossings_within(ends, part, |at, point, is_forwards| {
                if self.is_buried(at, point) {
                    return;
                }
                let rank = match away_from {
                    Some(origin) => distance_squared(origin, point),
                    None => -distance_squared(lerp(ends[0], ends[1], 0.5), point),
                };
                (count, balance) = (count + 1, balance + if is_forwards { 1 } else { -1 });
                if best.is_none_or(|(highest, _)| rank > highest) {
                    best = Some((rank, Site { point, patch: self.patch(at) }));
                }
            });
            hits[number] = best.map(|(_, site)| Hit {
                site,
                patch: site.patch,
                is_single: count == 1,
                separates: count % 2 == 1,
                is_forwards: balance > 0,
            });
        }
        Ok(hits)
    }

    fn clearances(&self, points: &[Point3]) -> Result<Vec<f32>> {
        let grid = self.clearance.get();
        memory::collect(points.iter().map(|&point| grid.map_or(0.0, |grid| grid.at(point).min(1e30) as f32)))
    }

    fn are_near(&self, samples: &[[Point3; 2]], distance: f64) -> Result<Vec<bool>> {
        // Samples come in clusters, so the last triangle often serves again.
        let mut last = 0;
        memory::collect(samples.iter().map(|&[point, facing]| {
            let mut is_near = is_near_triangle(point, self.corners[last], distance);
            // Otherwise it is most likely straight above or below, which is quicker to search.
            if !is_near {
                self.segments.along(
                    [advance(point, -distance, facing), advance(point, distance, facing)],
                    |at| {
                        if !is_near && is_near_triangle(point, self.corners[at], distance) {
                            (is_near, last) = (true, at);
                        }
                    },
                );
            }
            self.tree.search(point, if is_near { 0.0 } else { distance }, |at| {
                if !is_near && is_near_triangle(point, self.corners[at], distance) {
                    (is_near, last) = (true, at);
                }
                if is_near { 0.0 } else { distance }
            });
            is_near
        }))
    }

    fn marker(&self, patch: Patch) -> i32 {
        self.soup.triangles[self.firsts[patch.0 as usize] as usize].marker
    }

    fn is_concurrent(&self) -> bool {
        true
    }

    fn is_odd(&self, patch: Patch) -> bool {
        self.soup.triangles[self.firsts[patch.0 as usize] as usize].odd
    }

    fn nearest_other(&self, point: Point3, reach: f64, own: &[Patch]) -> Result<Option<(Patch, f64)>> {
        let other = self.nearest(point, reach, |at| own.binary_search(&self.patch(at)).is_err());
        let (reach, mut near) = (other.map_or(reach, |(_, gap)| gap), Vec::new());
        self.tree.overlapping(&Bounds::around(point, reach), |at| {
            let gap = triangle_distance(point, self.corners[at]);
            if gap < reach { memory::push(&mut near, (at, gap)) } else { Ok(()) }
        })?;
        near.sort_unstable_by_key(|&(at, gap)| (gap.to_bits(), at));
        let faces = memory::collect(near.iter().map(|&(at, _)| self.soup.triangles[at].corners))?;
        let (mut parts, _) = parts_within(&faces, &self.soup.points, point, reach)?;
        let apart = near.into_iter().zip(0..).find(|&(_, number)| parts.find(number) != 0);
        Ok(apart.map(|(nearest, _)| nearest).or(other).map(|(at, gap)| (self.patch(at), gap)))
    }

    fn sites_between(&self, points: &[Point3]) -> Result<Vec<Site>> {
        memory::collect(points.iter().filter_map(|&point| {
            let (at, _) = self.nearest(point, f64::INFINITY, |_| true)?;
            let ([a, b, c], [_, u, v]) = (self.corners[at], nearest_in_triangle(point, self.corners[at]));
            let point = advance(advance(a, u, sub(b, a)), v, sub(c, a));
            (!self.is_buried(at, point)).then(|| Site { point, patch: self.patch(at) })
        }))
    }

    fn opposite(&self, site: Site, reach: f64) -> Option<Site> {
        if self.firsts.len() == 1 {
            return None;
        }
        let (own, _) = self.nearest(site.point, 1e-9 * reach + 1e-14, |at| self.patch(at) == site.patch)?;
        let facing = unit(normal(self.corners[own]));
        let across = |direction: Point3| {
            let mut nearest = (f64::INFINITY, None);
            self.crossings(Probe::through(site.point, direction.map(|x| x * reach)).ends, |at, point, _| {
                let (gap, other) = (distance(point, site.point), unit(normal(self.corners[at])));
                if at != own
                    && gap > 1e-12
                    && gap < nearest.0
                    && dot(other, facing).abs() > SIDE_BY_SIDE
                    && !self.is_buried(at, point)
                {
                    nearest = (gap, Some((Site { point, patch: self.patch(at) }, other)));
                }
            });
            nearest.1
        };
        let (_, other) = across(facing)?;
        let (image, _) = across(unit(advance(facing, dot(other, facing).signum(), other)))?;
        (image.patch != site.patch).then_some(image)
    }

    fn encloses(&self, point: Point3) -> bool {
        self.winding_at(point, usize::MAX, None).1
    }

    fn loops(&self, patch: Patch, centre: Point3, radius: f64) -> Result<i64> {
        let mut faces = Vec::new();
        self.tree.overlapping(&Bounds::around(centre, radius), |at| {
            if self.patch(at) == patch {
                memory::push(&mut faces, self.soup.triangles[at].corners)
            } else {
                Ok(())
            }
        })?;
        loops(faces, &self.soup.points, centre, radius)
    }
}

/// The signed volume behind the triangles of a closed surface.
pub(super) fn enclosed(triangles: &[[Point3; 3]]) -> f64 {
    triangles.iter().map(|&[a, b, c]| six_volumes([triangles[0][0], a, b, c])).sum::<f64>() / 6.0
}

/// Where a segment crosses a triangle, and whether towards its front. The signs are exact and ties go
/// the same way for both triangles at an edge, so no segment slips between them.
#[inline]
fn crossing([p, q]: [Point3; 2], &[a, b, c]: &[Point3; 3]) -> Option<(Point3, bool)> {
    let is_forwards = orientation_3d(a, b, c, q) > 0.0;
    if is_forwards == (orientation_3d(a, b, c, p) > 0.0) {
        return None;
    }
    let share = |from: Point3, to: Point3| {
        let turn = orientation_3d(from, to, p, q);
        ((turn > 0.0 || turn == 0.0 && from < to) == is_forwards).then_some(turn.abs())
    };
    let [u, v, w] = [share(b, c)?, share(c, a)?, share(a, b)?];
    let sum = (u + v + w).max(f64::MIN_POSITIVE);
    Some((advance(advance(a, v / sum, sub(b, a)), w / sum, sub(c, a)), is_forwards))
}
