//! Solids that are known by the label at each point.

use std::fmt;
use std::sync::Arc;

use super::Domain;
use super::image::Image;
use crate::error::{Result, refuse};
use crate::geometry::complex::{Kind, LARGEST_COORDINATE};
use crate::geometry::vector::{Point2, Point3};
use crate::memory;
use crate::watch;

pub(crate) type ShapeFn<T> = dyn Fn(&[f64], &mut [T]) -> Result<()> + Send + Sync;

/// A solid of one or several materials, for [`approximate_surface`](crate::approximate_surface) and
/// [`approximate_volume`](crate::approximate_volume). Each point has a label, which is 0 outside.
///
/// A function gets a batch of interleaved coordinates, all within its box, and writes one value for
/// each point. It runs on the calling thread, unless `thread_safe_callbacks` is set. An error stops the
/// call, which returns that error.
#[derive(Clone)]
pub struct Shape(pub(crate) Arc<ShapeSource>);

pub(crate) enum ShapeSource {
    LevelSet {
        function: Box<ShapeFn<f64>>,
        bounds: [Point3; 2],
        label: i32,
    },
    Planar {
        function: Box<ShapeFn<f64>>,
        bounds: [Point2; 2],
        label: i32,
    },
    Labels {
        function: Box<ShapeFn<i32>>,
        bounds: [Point3; 2],
    },
    /// Every value is a whole number of 32 bits.
    Labelled(Image),
    /// It is inside where the value is above the level.
    Grey {
        image: Image,
        level: f64,
        label: i32,
    },
    Surface {
        domain: Box<Domain>,
        label: i32,
    },
}

/// A shape in a domain, with those of its labels that cut.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Layer {
    pub(crate) shape: Shape,
    pub(crate) cuts: Vec<i32>,
}

impl Shape {
    /// The part of the box from `low` to `high` in which a function is negative.
    pub fn level_set(
        low: [f64; 3],
        high: [f64; 3],
        label: i32,
        function: impl Fn(&[f64], &mut [f64]) -> Result<()> + Send + Sync + 'static,
    ) -> Result<Self> {
        let (bounds, label) = (checked_box(low, high)?, checked_label(label)?);
        Ok(Self::from(ShapeSource::LevelSet { function: watched(function), bounds, label }))
    }

    /// The same in the plane, for [`generate`](crate::generate). The function need not be a distance. The mesh keeps
    /// it, and calls it again when it is refined.
    pub fn planar_level_set(
        low: [f64; 2],
        high: [f64; 2],
        label: i32,
        function: impl Fn(&[f64], &mut [f64]) -> Result<()> + Send + Sync + 'static,
    ) -> Result<Self> {
        let (bounds, label) = (checked_box(low, high)?, checked_label(label)?);
        Ok(Self::from(ShapeSource::Planar { function: watched(function), bounds, label }))
    }

    /// The materials that a function names, in the box from `low` to `high`.
    pub fn from_labels(
        low: [f64; 3],
        high: [f64; 3],
        function: impl Fn(&[f64], &mut [i32]) -> Result<()> + Send + Sync + 'static,
    ) -> Result<Self> {
        Ok(Self::from(ShapeSource::Labels { function: watched(function), bounds: checked_box(low, high)? }))
    }

    /// What the closed surfaces of a domain enclose, by the even-odd rule. The domain is copied.
    pub fn from_surface(surface: &Domain, label: i32) -> Result<Self> {
        if surface.dimension() != 3 || surface.count(Kind::Triangles) + surface.facet_count() == 0 {
            refuse!(Argument, "the domain has no triangles or facets in 3 dimensions, so it bounds no shape");
        }
        let (domain, label) = (Box::new(surface.try_clone()?), checked_label(label)?);
        Ok(Self::from(ShapeSource::Surface { domain, label }))
    }

    pub(crate) fn from(source: ShapeSource) -> Self {
        Self(Arc::new(source))
    }
}

impl PartialEq for Shape {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}

impl fmt::Debug for Shape {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &*self.0 {
            ShapeSource::LevelSet { bounds, .. } => write!(formatter, "a level set in {bounds:?}"),
            ShapeSource::Planar { bounds, .. } => write!(formatter, "a level set in {bounds:?}"),
            ShapeSource::Labels { bounds, .. } => write!(formatter, "labels in {bounds:?}"),
            ShapeSource::Labelled(image) => write!(formatter, "{:?} labelled voxels", image.counts),
            ShapeSource::Grey { image, level, .. } => {
                write!(formatter, "{:?} voxels above {level}", image.counts)
            }
            ShapeSource::Surface { .. } => write!(formatter, "a closed surface"),
        }
    }
}

impl Domain {
    /// Appends a shape to a domain of its dimension. At each point, the earliest shape whose
    /// label is not 0 gives the material. If that label is one of its `cuts`, the point is outside:
    /// such a material cuts itself out of all later shapes.
    pub fn add_shape(&mut self, shape: &Shape, cuts: &[i32]) -> Result<()> {
        let (own, given) =
            (if matches!(*shape.0, ShapeSource::Planar { .. }) { 2 } else { 3 }, self.dimension());
        if own != given {
            refuse!(Argument, "the shape fills a domain in {own} dimensions, but this one has {given}");
        }
        memory::push(&mut self.layers, Layer { shape: shape.clone(), cuts: memory::copied(cuts)? })
    }

    /// The number of shapes.
    pub fn shape_count(&self) -> usize {
        self.layers.len()
    }

    /// Makes corners of some points that were added before. Sampling keeps them as vertices.
    pub fn add_corners<I: Copy + Into<i64>>(&mut self, points: &[I]) -> Result<()> {
        let (base, count) = (self.complex.index_base as i64, self.count(Kind::Points) as i64);
        let numbers = || points.iter().map(|&point| point.into());
        if let Some((at, point)) =
            numbers().enumerate().find(|(_, point)| !(base..base + count).contains(point))
        {
            refuse!(
                Argument,
                "corner {} refers to point {point}, but there are {count} points, numbered from {base}; \
                 add the points first, and check the index base",
                self.corners.len() + at + self.complex.index_base
            );
        }
        memory::reserve(&mut self.corners, points.len())?;
        self.corners.extend(numbers().map(|point| (point - base) as u32));
        Ok(())
    }

    /// The points from [`add_corners`](Self::add_corners), numbered from 0.
    pub fn corners(&self) -> &[u32] {
        &self.corners
    }
}

fn watched<T: 'static>(
    function: impl Fn(&[f64], &mut [T]) -> Result<()> + Send + Sync + 'static,
) -> Box<ShapeFn<T>> {
    Box::new(move |points, answers| watch::consult(|| function(points, answers)))
}

fn checked_box<const D: usize>(low: [f64; D], high: [f64; D]) -> Result<[[f64; D]; 2]> {
    let is_sound = |axis: usize| {
        -LARGEST_COORDINATE <= low[axis] && low[axis] < high[axis] && high[axis] <= LARGEST_COORDINATE
    };
    if !(0..D).all(is_sound) {
        refuse!(
            Argument,
            "the box of a shape goes from {low:?} to {high:?}; it must be finite, and longer than 0 along each axis"
        );
    }
    Ok([low, high])
}

pub(super) fn checked_label(label: i32) -> Result<i32> {
    if label == 0 {
        refuse!(Argument, "the label of a shape is 0, which stands for the outside; give another");
    }
    Ok(label)
}
