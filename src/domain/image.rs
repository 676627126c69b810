//! Voxels on a lattice in space.

use crate::geometry::vector::Point3;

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
