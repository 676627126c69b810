//! Voxels on a lattice in space.

use std::array::from_fn;

use super::shape::{Shape, ShapeSource, checked_label};
use crate::error::{Result, refuse};
use crate::geometry::complex::LARGEST_COORDINATE;
use crate::geometry::vector::{Point3, cross_3d, dot, magnitude};
use crate::memory;

/// A larger count is far more likely to be a fault in a header than a scan.
const MOST_VOXELS: usize = u32::MAX as usize;

/// Axes of unit length that span less volume than this are flat, to the precision of most headers.
const LEAST_SPAN: f64 = 1e-6;

/// The values of an image, in the narrowest type that holds them, with the first axis varying fastest.
#[derive(Debug)]
pub(crate) enum Voxels {
    Bytes(Vec<u8>),
    Shorts(Vec<i16>),
    Integers(Vec<i32>),
    Floats(Vec<f32>),
    Doubles(Vec<f64>),
}

/// Finite values at the centres of voxels.
#[derive(Debug)]
pub(crate) struct Image {
    pub(crate) counts: [usize; 3],
    /// The centre of the first voxel.
    pub(crate) origin: Point3,
    /// The step to the next voxel along each axis. They span space.
    pub(crate) axes: [Point3; 3],
    pub(crate) voxels: Voxels,
}

impl Image {
    #[inline]
    pub(crate) fn value(&self, index: usize) -> f64 {
        match &self.voxels {
            Voxels::Bytes(values) => values[index].into(),
            Voxels::Shorts(values) => values[index].into(),
            Voxels::Integers(values) => values[index].into(),
            Voxels::Floats(values) => values[index].into(),
            Voxels::Doubles(values) => values[index],
        }
    }
}

impl Shape {
    /// The materials of a labelled image, in which 0 is the outside. `origin` is the centre of the
    /// first voxel, and x varies fastest in `labels`, which are copied.
    pub fn from_voxels(
        counts: [usize; 3],
        origin: [f64; 3],
        spacing: [f64; 3],
        labels: &[i32],
    ) -> Result<Self> {
        Self::labelled(upright_image(counts, origin, spacing, labels)?)
    }

    /// The part of a grey-level image that is above `level`. The voxels are laid out as for
    /// [`from_voxels`](Self::from_voxels).
    pub fn from_grey_voxels(
        counts: [usize; 3],
        origin: [f64; 3],
        spacing: [f64; 3],
        values: &[f64],
        level: f64,
        label: i32,
    ) -> Result<Self> {
        Self::grey(level, label, || upright_image(counts, origin, spacing, values))
    }

    pub(crate) fn labelled(image: Image) -> Result<Self> {
        if matches!(image.voxels, Voxels::Floats(_) | Voxels::Doubles(_))
            && let Some(at) = (0..image.counts.iter().product()).find(|&at| !is_label(image.value(at)))
        {
            refuse!(
                Argument,
                "{} is {:?}, but a label is a whole number of 32 bits; if this is a grey-level image, \
                 give the level of its surface",
                voxel_name(image.counts, at),
                image.value(at)
            );
        }
        Ok(Self::from(ShapeSource::Labelled(image)))
    }

    /// The image is made last, as that takes long.
    pub(crate) fn grey(level: f64, label: i32, image: impl FnOnce() -> Result<Image>) -> Result<Self> {
        if !level.is_finite() {
            refuse!(Argument, "the level of the image is {level}; it must be finite");
        }
        let label = checked_label(label)?;
        Ok(Self::from(ShapeSource::Grey { image: image()?, level, label }))
    }
}

fn upright_image<T: Copy + Into<f64>>(
    counts: [usize; 3],
    origin: Point3,
    spacing: Point3,
    values: &[T],
) -> Result<Image> {
    if !spacing.iter().all(|&step| step > 0.0 && step.is_finite()) {
        refuse!(Argument, "the spacing of the voxels is {spacing:?}; it must be positive and finite");
    }
    let mut image = ImageBuilder::new(counts, origin, ImageBuilder::upright_axes(spacing))?;
    if values.len() != image.missing() {
        refuse!(Argument, "there are {} values for {counts:?} voxels; give one for each", values.len());
    }
    image.extend(values)?;
    Ok(image.finish())
}

/// An image that gets its voxels in batches, and widens their type when a batch needs that.
pub(crate) struct ImageBuilder {
    image: Image,
    filled: usize,
    /// Whether all values so far fit each type of [`Voxels`] before the last.
    fits: [bool; 4],
}

impl ImageBuilder {
    /// Checks the lattice. Nothing is allocated before the first batch.
    pub(crate) fn new(counts: [usize; 3], origin: Point3, axes: [Point3; 3]) -> Result<Self> {
        match counts.iter().fold(1, |total: usize, &count| total.saturating_mul(count)) {
            0 => refuse!(Argument, "the image has {counts:?} voxels; it needs at least one along each axis"),
            total if total > MOST_VOXELS => refuse!(
                Limit,
                "the image has {counts:?} voxels, which is more than {MOST_VOXELS} in all; check the \
                 counts, or crop the image"
            ),
            _ => {}
        }
        let reach = |x: usize| (0..3).map(|axis| counts[axis] as f64 * axes[axis][x].abs()).sum::<f64>();
        if !(0..3).all(|x| origin[x].abs() + reach(x) <= LARGEST_COORDINATE) {
            refuse!(
                Argument,
                "the image has the origin {origin:?} and the axes {axes:?}; it must be finite and within \
                 ±{LARGEST_COORDINATE:e}"
            );
        }
        let [a, b, c] = axes.map(|axis| axis.map(|x| x / magnitude(axis).max(f64::MIN_POSITIVE)));
        if dot(a, cross_3d(b, c)).abs() < LEAST_SPAN {
            refuse!(
                Argument,
                "the axes of the image are {axes:?}, which do not span space; correct its spacing or its \
                 orientation"
            );
        }
        let image = Image { counts, origin, axes, voxels: Voxels::Bytes(Vec::new()) };
        Ok(Self { image, filled: 0, fits: [true; 4] })
    }

    /// Steps along x, y and z.
    pub(crate) fn upright_axes(spacing: Point3) -> [Point3; 3] {
        from_fn(|axis| from_fn(|x| if x == axis { spacing[axis] } else { 0.0 }))
    }

    /// The number of voxels still to come.
    pub(crate) fn missing(&self) -> usize {
        self.image.counts.iter().product::<usize>() - self.filled
    }

    /// The voxel that comes after `skipped` more, for messages.
    pub(crate) fn next_name(&self, skipped: usize) -> String {
        voxel_name(self.image.counts, self.filled + skipped)
    }

    pub(crate) fn extend<T: Copy + Into<f64>>(&mut self, batch: &[T]) -> Result<()> {
        let values = || batch.iter().map(|&value| -> f64 { value.into() });
        if let Some((at, value)) = values().enumerate().find(|(_, value)| !value.is_finite()) {
            refuse!(Argument, "{} is {value}; replace it by a finite value", self.next_name(at));
        }
        let [bytes, shorts, integers, floats] = &mut self.fits;
        *bytes = *bytes && values().all(|value| f64::from(value as u8) == value);
        *shorts = *bytes || *shorts && values().all(|value| f64::from(value as i16) == value);
        *integers = *shorts || *integers && values().all(is_label);
        *floats = *shorts || *floats && values().all(|value| f64::from(value as f32) == value);

        let total = self.filled + self.missing();
        macro_rules! store {
            ($variant:ident, $type:ty) => {
                match &mut self.image.voxels {
                    Voxels::$variant(stored) if self.filled > 0 => {
                        stored.extend(values().map(|x| x as $type))
                    }
                    _ => {
                        let mut stored = memory::with_capacity(total)?;
                        stored.extend((0..self.filled).map(|at| self.image.value(at) as $type));
                        stored.extend(values().map(|x| x as $type));
                        self.image.voxels = Voxels::$variant(stored);
                    }
                }
            };
        }
        match self.fits {
            [true, ..] => store!(Bytes, u8),
            [_, true, ..] => store!(Shorts, i16),
            [_, _, true, _] => store!(Integers, i32),
            [.., true] => store!(Floats, f32),
            _ => store!(Doubles, f64),
        }
        self.filled += batch.len();
        Ok(())
    }

    pub(crate) fn finish(self) -> Image {
        debug_assert_eq!(self.missing(), 0);
        self.image
    }
}

fn is_label(value: f64) -> bool {
    f64::from(value as i32) == value
}

fn voxel_name([across, rows, _]: [usize; 3], index: usize) -> String {
    let (i, j, k) = (index % across, index / across % rows, index / across / rows);
    format!("voxel ({i}, {j}, {k}), counted from 0,")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn voxels_take_the_narrowest_type_in_any_batches() {
        for (values, name) in [
            ([0.0, 255.0, 7.0], "Bytes"),
            ([255.0, -1.0, 7.0], "Shorts"),
            ([1.0, -1.0, 16_777_217.0], "Integers"),
            ([1.0, 40_000.0, 0.5], "Floats"),
            ([1.0, 16_777_217.0, 0.5], "Doubles"),
            ([0.5, 3.0, 0.1], "Doubles"),
        ] {
            for batch in 1..=3 {
                let axes = ImageBuilder::upright_axes([1.0; 3]);
                let mut image = ImageBuilder::new([1, 3, 1], [0.0; 3], axes).unwrap();
                values.chunks(batch).for_each(|values| image.extend(values).unwrap());
                let image = image.finish();
                assert!(format!("{:?}", image.voxels).starts_with(name), "{image:?}");
                assert_eq!(from_fn(|index| image.value(index)), values);
            }
        }
    }
}
