//! Merging flat groups that lie nearly in one plane, so that their edges no longer bound cells.
//!
//! Groups join the largest one near them while they stay in a thin slab around its plane. No point
//! moves, and each new one is a mean of others in the slab, so the surface cannot drift.

use super::surface::{Surface, Triangle};
use crate::error::Result;
use crate::geometry::elementary::sine;
use crate::geometry::vector::{Point3, advance, distance, dot, lerp, norm, normal, sub};
use crate::memory;
use crate::sorting;

/// How far a merged group's vertices may be from its plane, as a share of the diagonal.
pub(super) const HALF_SLAB: f64 = 5e-5;
/// The most noise that is put down to single precision, as a share of the diagonal.
const MOST_NOISE: f64 = 1e-6;

/// The chord of 45 degrees. No noise excuses more, or the triangle could fold over.
const STEEPEST: f64 = 0.765;

/// A flat group: a range of the triangles, and the sum of their normals.
struct Plate {
    triangles: std::ops::Range<usize>,
    facing: Point3,
}

impl Surface {
    /// Merges groups of one marker that are within `degrees` of one plane. True if any were.
    pub(super) fn merge_groups(&mut self, degrees: f64) -> Result<bool> {
        if degrees == 0.0 {
            return Ok(false);
        }
        let (plates, neighbours) = (self.plates()?, self.neighbours()?);
        let mut order = memory::collect(0..plates.len())?;
        sorting::sort_by_key(&mut order, |&plate| {
            (std::cmp::Reverse(norm(plates[plate].facing).to_bits()), plate)
        })?;
        let (slab, tilt) = (HALF_SLAB * self.diagonal(), sine(degrees));
        let noise = (2.0 * f64::from(f32::EPSILON) * self.magnitude()).min(MOST_NOISE * self.diagonal());
        let (mut owners, mut stack, mut merged) = (memory::filled(plates.len(), None)?, Vec::new(), false);
        for seed in order {
            if owners[seed].is_some() {
                continue;
            }
            let (first, facing) = (self.triangles[plates[seed].triangles.start], plates[seed].facing);
            let (origin, unit) = (self.points[first.corners[0].index()], facing.map(|x| x / norm(facing)));
            let mut cone = Cone { axis: unit, spread: 0.0 };
            let widen = |cone: Cone, triangle: &Triangle| {
                let corners = self.positions(triangle.corners);
                let fits = (triangle.marker, triangle.odd) == (first.marker, first.odd)
                    && corners.iter().all(|&corner| dot(unit, sub(corner, origin)).abs() <= slab);
                cone.around(corners, noise).filter(|cone| fits && cone.spread <= tilt)
            };
            owners[seed] = Some(seed);
            stack.push(seed);
            while let Some(plate) = stack.pop() {
                for &other in neighbours[plates[plate].triangles.clone()].as_flattened() {
                    let Some(other) = self.triangles.get(other as usize).map(|other| other.group as usize)
                    else {
                        continue;
                    };
                    if owners[other].is_none()
                        && let Some(wider) =
                            self.triangles[plates[other].triangles.clone()].iter().try_fold(cone, widen)
                    {
                        (owners[other], merged, cone) = (Some(seed), true, wider);
                        memory::push(&mut stack, other)?;
                    }
                }
            }
        }
        for triangle in &mut self.triangles {
            triangle.group = owners[triangle.group as usize].map_or(triangle.group, |owner| owner as u32);
        }
        sorting::sort_by_key(&mut self.triangles, |triangle| {
            (triangle.group, triangle.item, triangle.corners)
        })?;
        for (group, index) in self.triangles.chunk_by_mut(|a, b| a.group == b.group).zip(0..) {
            group.iter_mut().for_each(|triangle| triangle.group = index);
        }
        Ok(merged)
    }

    fn plates(&self) -> Result<Vec<Plate>> {
        let mut end = 0;
        memory::collect(self.triangles.chunk_by(|a, b| a.group == b.group).map(|group| {
            end += group.len();
            let normals = group.iter().map(|triangle| normal(self.positions(triangle.corners)));
            Plate {
                triangles: end - group.len()..end,
                facing: normals.fold([0.0; 3], |sum, next| advance(sum, 1.0, next)),
            }
        }))
    }
}

/// A cone that holds the normals of some triangles.
#[derive(Clone, Copy)]
struct Cone {
    axis: Point3,
    /// The chord from its axis to its side.
    spread: f64,
}

impl Cone {
    /// The cone that also holds a triangle's normal, as far as `noise` in its corners does not
    /// account for that. None if the triangle stands steeply on the plane.
    fn around(self, corners @ [a, b, c]: [Point3; 3], noise: f64) -> Option<Self> {
        let (facing, longest) = (normal(corners), distance(a, b).max(distance(b, c)).max(distance(c, a)));
        let unit = facing.map(|x| x / norm(facing));
        let chord = distance(unit, self.axis);
        let excess = (chord - self.spread - noise * longest / norm(facing)).max(0.0);
        let axis = if excess > 0.0 { lerp(self.axis, unit, 0.5 * excess / chord) } else { self.axis };
        (chord < STEEPEST)
            .then(|| Self { axis: axis.map(|x| x / norm(axis)), spread: self.spread + 0.5 * excess })
    }
}
