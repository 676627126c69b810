//! One shape of a domain, in kernel units.

use super::materials::State;
use super::oracle::Oracle;
use super::triangles::Triangles;
use crate::domain::{Image, Layer, ShapeSource};
use crate::error::{Result, refuse};
use crate::geometry::frame::Frame;
use crate::geometry::vector::{Point3, advance, cross_3d, distance, dot, sub};
use crate::memory;
use crate::options::Settings;
use crate::size::BATCH;
use crate::solid::Soup;

/// This makes the neck between diagonal voxels about half a voxel wide.
const NECK: f64 = 2.0;

/// The points `origin + i * axes[0] + j * axes[1] + k * axes[2]`, from 0 to below `counts`.
#[derive(Clone, Copy, Debug)]
pub(super) struct Lattice {
    pub(super) origin: Point3,
    pub(super) axes: [Point3; 3],
    pub(super) counts: [usize; 3],
}

impl Lattice {
    #[inline]
    pub(super) fn point(&self, steps: Point3) -> Point3 {
        (0..3).fold(self.origin, |point, axis| advance(point, steps[axis], self.axes[axis]))
    }

    /// The voxels of a shape, or its box as one voxel, in the caller's units. A surface has neither.
    pub(super) fn of(source: &ShapeSource) -> Option<Self> {
        match source {
            ShapeSource::LevelSet { bounds: [low, high], .. }
            | ShapeSource::Labels { bounds: [low, high], .. } => {
                let axes = [0, 1, 2].map(|axis| {
                    [0, 1, 2].map(|other| if other == axis { high[axis] - low[axis] } else { 0.0 })
                });
                Some(Self { origin: advance(*low, 0.5, sub(*high, *low)), axes, counts: [1; 3] })
            }
            ShapeSource::Labelled(image) | ShapeSource::Grey { image, .. } => {
                Some(Self { origin: image.origin, axes: image.axes, counts: image.counts })
            }
            ShapeSource::Surface { .. } | ShapeSource::Planar { .. } => None,
        }
    }

    /// Those of the box that its voxels fill.
    pub(super) fn corners(&self) -> [Point3; 8] {
        std::array::from_fn(|corner| {
            self.point([0, 1, 2].map(|axis| (corner >> axis & 1) as f64 * self.counts[axis] as f64 - 0.5))
        })
    }
}

pub(super) struct Stratum<'a> {
    pub(super) source: &'a ShapeSource,
    pub(super) cuts: &'a [i32],
    pub(super) lattice: Lattice,
    /// The rows that give the steps of the lattice.
    inverse: [Point3; 3],
    surface: Option<Triangles>,
    frame: Frame,
}

impl<'a> Stratum<'a> {
    /// The shape with this number, counted as the domain counts.
    pub(super) fn new(layer: &'a Layer, number: usize, frame: Frame, settings: &Settings) -> Result<Self> {
        let (source, mut surface) = (&*layer.shape.0, None);
        let mut lattice = Lattice { origin: [0.0; 3], axes: [[0.0; 3]; 3], counts: [1; 3] };
        if let Some(own) = Lattice::of(source) {
            let inward = |point: Point3| point.map(|x| x * frame.inward);
            lattice = Lattice { origin: inward(own.origin), axes: own.axes.map(inward), ..own };
        } else if let ShapeSource::Surface { domain, .. } = source {
            let soup = Soup::of(domain, Some(frame), settings)?;
            if let Some(edge) = soup.open_edge()? {
                refuse!(
                    Geometry,
                    "shape {number} encloses no volume, as {edge}; close it, or raise weld if the gaps are narrow"
                );
            }
            let [low, high] = soup.bounds();
            lattice.origin = advance(low, 0.5, sub(high, low));
            (0..3).for_each(|axis| lattice.axes[axis][axis] = 1.001 * (high[axis] - low[axis]) + 1e-12);
            surface = Some(Triangles::new(soup, settings.feature_angle, f64::INFINITY)?.0);
        }
        let [u, v, w] = lattice.axes;
        let inverse = [cross_3d(v, w), cross_3d(w, u), cross_3d(u, v)]
            .map(|row| row.map(|x| x / dot(u, cross_3d(v, w))));
        if !inverse.as_flattened().iter().all(|x| x.abs() < 1e12) {
            refuse!(
                Geometry,
                "shape {number} is too small for double precision, beside the largest coordinate of the domain; move it nearer to the origin"
            );
        }
        Ok(Self { source, cuts: &layer.cuts, lattice, inverse, surface, frame })
    }

    pub(super) fn corners(&self) -> [Point3; 8] {
        self.lattice.corners()
    }

    /// The steps of the lattice to a point, and the side of the box that it is farthest beyond, or 0.
    #[inline]
    fn steps(&self, point: Point3) -> (Point3, u64) {
        let (steps, mut farthest) =
            (self.inverse.map(|row| dot(row, sub(point, self.lattice.origin))), (0.0, 0));
        for (axis, &step) in steps.iter().enumerate() {
            let beyond = (-0.5 - step).max(step + 0.5 - self.lattice.counts[axis] as f64);
            if beyond > 0.0 {
                let gap = beyond * beyond / dot(self.inverse[axis], self.inverse[axis]);
                farthest = if gap >= farthest.0 {
                    (gap, 1 + 2 * axis as u64 + u64::from(step > 0.0))
                } else {
                    farthest
                };
            }
        }
        (steps, farthest.1)
    }

    /// The label at each point. With a `reach`, a point inside a surface is tagged with the nearest
    /// patch, and one that the box cuts off with the side of the box.
    pub(super) fn states(
        &self,
        points: impl ExactSizeIterator<Item = Point3>,
        reach: Option<f64>,
    ) -> Result<Vec<State>> {
        let (mut states, mut asked, mut coordinates) =
            (memory::with_capacity(points.len())?, Vec::new(), Vec::new());
        // The nodes of a grid come in rows, so most are in a ball around an earlier one that is clear of the surface.
        let (margin, mut clear) = (reach.filter(|_| points.len() >= 256), ([0.0; 3], 0.0, 0));
        for point in points {
            let (steps, side) = self.steps(point);
            let label = match self.source {
                _ if side != 0 && (reach.is_none() || self.surface.is_some()) => 0,
                ShapeSource::Labelled(image) => label_in(image, steps),
                &ShapeSource::Grey { ref image, level, label } => {
                    let value: f64 =
                        voxels_around(image, steps).into_iter().map(|(value, weight)| weight * value).sum();
                    if value > level { label } else { 0 }
                }
                ShapeSource::LevelSet { bounds: [low, high], .. }
                | ShapeSource::Labels { bounds: [low, high], .. } => {
                    memory::push(&mut asked, states.len())?;
                    memory::push(
                        &mut coordinates,
                        [0, 1, 2].map(|axis| (point[axis] * self.frame.outward).clamp(low[axis], high[axis])),
                    )?;
                    0
                }
                ShapeSource::Planar { .. } => 0,
                ShapeSource::Surface { .. } if distance(point, clear.0) < clear.1 => clear.2,
                &ShapeSource::Surface { label, .. } => {
                    let inside = self.surface.as_ref().filter(|surface| surface.encloses(point));
                    if let Some((surface, margin)) = self.surface.as_ref().zip(margin) {
                        let gap = surface
                            .nearest(point, 16.0 * margin, |_| true)
                            .map_or(16.0 * margin, |near| near.1);
                        let (radius, label) = if inside.is_some() { (gap - margin, label) } else { (gap, 0) };
                        clear = (point, 0.999 * radius, label);
                    }
                    let patch =
                        inside.zip(reach).and_then(|(surface, reach)| surface.nearest_patch(point, reach));
                    states
                        .push(inside.map_or((0, 0), |_| (label, patch.map_or(0, |patch| 8 * (patch.0 + 1)))));
                    continue;
                }
            };
            states.push((label, side));
        }
        for (asked, points) in asked.chunks(BATCH).zip(coordinates.chunks(BATCH)) {
            asked.iter().zip(self.call(points)?).for_each(|(&at, label)| states[at].0 = label);
        }
        for state in states.iter_mut().filter(|state| state.1 % 8 != 0) {
            *state = (0, if state.0 == 0 { 0 } else { state.1 });
        }
        Ok(states)
    }

    fn call(&self, points: &[Point3]) -> Result<Vec<i32>> {
        let mut labels = memory::filled(points.len(), 0)?;
        match self.source {
            ShapeSource::Labels { function, .. } => function(points.as_flattened(), &mut labels)?,
            ShapeSource::LevelSet { function, label, .. } => {
                let mut values = memory::filled(points.len(), f64::NAN)?;
                function(points.as_flattened(), &mut values)?;
                if let Some(at) = values.iter().position(|value| value.is_nan()) {
                    refuse!(
                        Callback,
                        "the level set gave NaN at {:?}; it must give a number for every point of its box",
                        points[at]
                    );
                }
                labels
                    .iter_mut()
                    .zip(values)
                    .for_each(|(found, value)| *found = if value < 0.0 { *label } else { 0 });
            }
            _ => {}
        }
        Ok(labels)
    }
}

/// The values of the eight voxels around a place, with their trilinear weights. The outermost voxels
/// go on beyond their centres.
#[inline]
fn voxels_around(image: &Image, steps: Point3) -> [(f64, f64); 8] {
    let (mut nodes, mut stride) = ([(0, 1.0); 8], 1);
    for (axis, step) in steps.into_iter().enumerate() {
        let last = image.counts[axis] - 1;
        let position = step.clamp(0.0, last as f64);
        let low = position as usize;
        let fraction = position - low as f64;
        for at in 0..1 << axis {
            let (node, weight) = nodes[at];
            nodes[at] = (node + stride * low, weight * (1.0 - fraction));
            nodes[at + (1 << axis)] = (node + stride * last.min(low + 1), weight * fraction);
        }
        stride *= last + 1;
    }
    nodes.map(|(node, weight)| (image.value(node), weight))
}

/// The label whose voxels weigh most at a place.
///
/// Two labels on the diagonals of a face would tie at its centre, where each would touch itself. The
/// one that [a patch](super::materials::patch_between) has behind it gets a neck there.
#[inline]
fn label_in(image: &Image, steps: Point3) -> i32 {
    const FACES: [[usize; 4]; 6] =
        [[0, 3, 1, 2], [4, 7, 5, 6], [0, 5, 1, 4], [2, 7, 3, 6], [0, 6, 2, 4], [1, 7, 3, 5]];
    let mut voxels = voxels_around(image, steps);
    if voxels.iter().all(|voxel| voxel.0 == voxels[0].0) {
        return voxels[0].0 as i32;
    }
    let (labels, weights) = (voxels.map(|voxel| voxel.0), voxels.map(|voxel| voxel.1));
    for [a, b, c, d] in FACES {
        if labels[a] == labels[b] && labels[c] == labels[d] && labels[a] != labels[c] {
            let wins = (labels[a] != 0.0, labels[a]) > (labels[c] != 0.0, labels[c]);
            let [p, q] = if wins { [a, b] } else { [c, d] };
            voxels[p].1 += NECK * weights[p] * weights[q];
        }
    }
    let weight =
        |label: f64| voxels.iter().map(|voxel| if voxel.0 == label { voxel.1 } else { 0.0 }).sum::<f64>();
    let (mut best, mut last) = ((weight(labels[0]), labels[0]), labels[0]);
    for label in labels {
        if label != best.1 && label != std::mem::replace(&mut last, label) && (weight(label), label) > best {
            best = (weight(label), label);
        }
    }
    best.1 as i32
}
