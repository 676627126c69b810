//! How a picture looks at a domain or a mesh in three dimensions.

use crate::error::{Result, refuse};
use crate::geometry::vector::{Point3, cross_3d, dot, magnitude, norm};

/// Where a picture in three dimensions is seen from, and what is cut away.
///
/// ```
/// use circum::{Cut, View};
///
/// let view = View::new().with_eye([1.0, 1.0, 0.5]).with_cut(Cut::Plane { normal: [1.0, 0.0, 0.0], offset: 0.25 });
/// assert_ne!(view, View::new());
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct View {
    eye: Point3,
    pub(super) cut: Cut,
}

/// The part of a domain or a mesh that a picture leaves out, to show the inside.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Cut {
    /// The nearer half of a mesh of tetrahedra, or of a domain that has seeds; nothing of a surface or
    /// of another domain.
    Automatic,
    /// Nothing.
    None,
    /// All on the viewer's side of the plane `normal · x = offset`. A cell of a mesh stays whole, and
    /// goes by its centroid. If the plane is seen edge on, the side that the normal points to goes.
    Plane {
        /// A normal of the plane, of any length but zero.
        normal: [f64; 3],
        /// The product of the normal and any point in the plane.
        offset: f64,
    },
}

impl View {
    /// The view from the direction (0.6, -1, 0.7), with [`Cut::Automatic`].
    pub const fn new() -> Self {
        Self { eye: [0.6, -1.0, 0.7], cut: Cut::Automatic }
    }

    /// Sets the direction from the object towards the viewer, of any length but zero. The projection
    /// is parallel. The z axis points up the page, and y does when the view is along z.
    #[must_use]
    pub const fn with_eye(self, direction: [f64; 3]) -> Self {
        Self { eye: direction, ..self }
    }

    /// Sets what is cut away.
    #[must_use]
    pub const fn with_cut(self, cut: Cut) -> Self {
        Self { cut, ..self }
    }

    /// Refuses numbers that are no direction or plane, and any choice for a picture of the plane.
    pub(super) fn check(&self, dimension: usize) -> Result<()> {
        let is_direction = |vector: Point3| vector.iter().all(|x| x.is_finite()) && vector != [0.0; 3];
        if dimension == 2 && *self != Self::new() {
            refuse!(Argument, "a view and a cut are for 3 dimensions, but the input has 2; leave them out");
        }
        if !is_direction(self.eye) {
            refuse!(Argument, "the direction of the view is {:?}; it must be finite and not zero", self.eye);
        }
        match self.cut {
            Cut::Plane { normal, offset } if !is_direction(normal) || !offset.is_finite() => refuse!(
                Argument,
                "the cut has the normal {normal:?} and the offset {offset}; they must be finite, and the normal not zero"
            ),
            _ => Ok(()),
        }
    }

    /// Unit vectors to the right of the page, up it, and towards the viewer.
    pub(super) fn axes(&self) -> [Point3; 3] {
        let towards = unit(self.eye);
        let level = cross_3d([0.0, 0.0, 1.0], towards);
        let right = if dot(level, level) < 1e-18 { [towards[2].signum(), 0.0, 0.0] } else { unit(level) };
        [right, cross_3d(towards, right), towards]
    }
}

impl Default for View {
    fn default() -> Self {
        Self::new()
    }
}

/// The direction of a vector of any magnitude but zero.
pub(super) fn unit(vector: Point3) -> Point3 {
    let scaled = vector.map(|x| x / magnitude(vector));
    scaled.map(|x| x / norm(scaled))
}
