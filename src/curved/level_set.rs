//! The shapes of a planar domain as one function, which is negative inside.

use crate::domain::{Domain, Layer, ShapeSource};
use crate::error::{Result, refuse};
use crate::geometry::box_tree::{Bounds, BoxTree};
use crate::geometry::frame::rounding;
use crate::geometry::vector::{Point2, advance, distance, larger, lerp, magnitude, smaller, spatial};
use crate::{memory, sorting};

/// Values are clamped to this, so that their differences are finite.
const LARGEST_VALUE: f64 = 1e150;

/// A point, and the function's value there.
pub(super) type Sample = (Point2, f64);

pub(super) struct LevelSet {
    layers: Vec<Layer>,
    /// Their boxes, with a margin in which the values are still good for secants.
    tree: BoxTree,
    index_base: usize,
    /// That of all shapes that do not cut.
    pub(super) label: i32,
    /// Around those.
    pub(super) bounds: [Point2; 2],
}

impl LevelSet {
    pub(super) fn of(domain: &Domain) -> Result<Self> {
        let (mut solid, mut boxes): (Option<(i32, [Point2; 2])>, _) = (None, Vec::new());
        for (layer, number) in domain.layers.iter().zip(domain.index_base()..) {
            let ShapeSource::Planar { bounds, label, .. } = *layer.shape.0 else {
                refuse!(Internal, "shape {number} is not planar")
            };
            let corners = [-0.25, 1.25].map(|share| spatial(&lerp(bounds[0], bounds[1], share)));
            memory::push(&mut boxes, Bounds::of(corners, 0.0))?;
            if layer.cuts.contains(&label) {
                continue;
            }
            let (first, [low, high]) = *solid.get_or_insert((label, bounds));
            if label != first {
                refuse!(
                    Unsupported,
                    "shape {number} has the label {label} and an earlier one {first}, but level sets in the plane make \
                     one material; give them one label, or draw the materials with curves"
                );
            }
            let low = [0, 1].map(|axis| smaller(low[axis], bounds[0][axis]));
            solid = Some((label, [low, [0, 1].map(|axis| larger(high[axis], bounds[1][axis]))]));
        }
        let Some((label, bounds)) = solid else {
            refuse!(
                Geometry,
                "all the shapes cut, so nothing is left to mesh; add the one that they cut from"
            )
        };
        Ok(Self {
            layers: memory::collect(domain.layers.iter().cloned())?,
            tree: BoxTree::new(boxes)?,
            index_base: domain.index_base(),
            label,
            bounds,
        })
    }

    pub(super) fn extent(&self) -> f64 {
        distance(self.bounds[0], self.bounds[1])
    }

    /// How far rounding may move a point of the shapes.
    pub(super) fn rounding(&self) -> f64 {
        rounding(larger(magnitude(self.bounds[0]), magnitude(self.bounds[1])))
    }

    /// The shapes that are near the box around some points, in order. All others are positive there.
    fn layers_near(&self, points: &[Point2]) -> Result<Vec<usize>> {
        let mut near = Vec::new();
        let bounds = Bounds::of(points.iter().map(|point| spatial(point)), 0.0);
        self.tree.overlapping(&bounds, |at| memory::push(&mut near, at))?;
        sorting::sort(&mut near)?;
        Ok(near)
    }

    /// The label of one shape, and its values. Its function is asked only within its box.
    fn layer_values(&self, at: usize, points: &[Point2]) -> Result<(i32, Vec<f64>)> {
        let ShapeSource::Planar { function, bounds: [low, high], label } = &*self.layers[at].shape.0 else {
            refuse!(Internal, "shape {} is not planar", at + self.index_base)
        };
        let beyond =
            |&[x, y]: &Point2| larger(larger(low[0] - x, x - high[0]), larger(low[1] - y, y - high[1]));
        let mut values = memory::collect(points.iter().map(beyond))?;
        let within = memory::collect(points.iter().copied().filter(|point| beyond(point) < 0.0))?;
        let mut answers = memory::filled(within.len(), f64::NAN)?;
        if !within.is_empty() {
            function(within.as_flattened(), &mut answers)?;
        }
        for ((value, answer), point) in
            values.iter_mut().filter(|value| **value < 0.0).zip(answers).zip(&within)
        {
            if answer.is_nan() {
                refuse!(
                    Callback,
                    "the level set of shape {} is NaN at {point:?}; it must be a number",
                    at + self.index_base
                );
            }
            *value = smaller(larger(*value, answer), LARGEST_VALUE);
        }
        Ok((*label, values))
    }

    pub(super) fn values(&self, points: &[Point2]) -> Result<Vec<f64>> {
        let mut values = memory::filled(points.len(), LARGEST_VALUE)?;
        for at in self.layers_near(points)?.into_iter().rev() {
            let (layer, (label, own)) = (&self.layers[at], self.layer_values(at, points)?);
            for (value, own) in values.iter_mut().zip(own) {
                *value =
                    if layer.cuts.contains(&label) { larger(*value, -own) } else { smaller(*value, own) };
            }
        }
        Ok(values)
    }

    pub(super) fn sample(&self, point: Point2) -> Result<Sample> {
        Ok((point, self.values(&[point])?[0]))
    }

    /// The label of the first shape whose border passes between two points.
    pub(super) fn label_between(&self, points: [Point2; 2]) -> Result<i32> {
        for at in self.layers_near(&points)? {
            let (label, values) = self.layer_values(at, &points)?;
            if (values[0] < 0.0) != (values[1] < 0.0) {
                return Ok(label);
            }
        }
        Ok(self.label)
    }

    /// The border between a sample inside and one outside, in either order. Secants make it quick for a smooth function,
    /// and bisection sure for any other.
    pub(super) fn border_between(&self, mut ends: [Sample; 2]) -> Result<Point2> {
        let (tolerance, mut last) = (0.25 * self.rounding(), 2);
        for step in 1..400 {
            let [(a, first), (b, second)] = ends;
            let margin = tolerance / distance(a, b);
            if margin >= 0.5 {
                break;
            }
            let share =
                if step % 4 == 0 { 0.5 } else { (first / (first - second)).clamp(margin, 1.0 - margin) };
            let sample = self.sample(lerp(a, b, share))?;
            let own = usize::from((sample.1 < 0.0) == (second < 0.0));
            let other = 0.5 * ends[1 - own].1;
            ends[1 - own].1 = if own == last && other != 0.0 { other } else { ends[1 - own].1 };
            (ends[own], last) = (sample, own);
        }
        Ok(ends[usize::from(ends[0].1 < 0.0)].0)
    }

    /// The border that is next to a point along a line, within `reach` times the vector `outwards`.
    pub(super) fn border_near(&self, point: Point2, outwards: Point2, reach: f64) -> Result<Option<Point2>> {
        let (mut near, mut share) = (self.sample(point)?, 1.0 / 512.0);
        let sense = if near.1 < 0.0 { 1.0 } else { -1.0 };
        while share <= reach {
            let far = self.sample(advance(point, sense * share, outwards))?;
            if (far.1 < 0.0) != (near.1 < 0.0) {
                return self.border_between([near, far]).map(Some);
            }
            (near, share) = (far, 2.0 * share);
        }
        Ok(None)
    }
}
