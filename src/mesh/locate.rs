//! Point location in a mesh.

use super::trail::{LEAST_GAP, Trail};
use super::{Mesh, NONE, SolidLocator};
use crate::error::Result;
use crate::geometry::frame::rounding;
use crate::geometry::predicates::orientation;
use crate::geometry::triangle::Shape;
use crate::geometry::vector::{
    Point2, advance, cross, magnitude, projection, segment_distance, spatial, sub,
};

/// A cell, and barycentric coordinates in it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Location<const N: usize = 3> {
    pub(crate) cell: usize,
    pub(crate) weights: [f64; N],
}

/// A locator for a mesh of either dimension. In the plane, the last weight is 0.
pub(crate) enum AnyLocator<'a> {
    Planar(Locator<'a>),
    Solid(SolidLocator<'a>),
}

impl<'a> AnyLocator<'a> {
    pub(crate) fn new(mesh: &'a Mesh) -> Result<Self> {
        mesh.refuse_surface("has no cells around a point in space; mesh its volume")?;
        mesh.refuse_mixed(
            "points are found only in triangles and tetrahedra; use the mesh that it was made of",
        )?;
        if mesh.dimension() == 2 {
            Locator::new(mesh).map(Self::Planar)
        } else {
            SolidLocator::new(mesh).map(Self::Solid)
        }
    }

    pub(crate) fn locate(&self, point: &[f64]) -> Result<Location<4>> {
        match self {
            Self::Planar(locator) => {
                let Location { cell, weights: [a, b, c] } = locator.locate([point[0], point[1]])?;
                Ok(Location { cell, weights: [a, b, c, 0.0] })
            }
            Self::Solid(locator) => locator.locate(spatial(point)),
        }
    }
}

/// Finds the cell of a planar mesh that holds a point, or else the nearest one.
///
/// It walks from its last answer, which is quick for points in spatial order, and turns to a tree
/// of the cells when the walk meets the boundary or goes on for long.
pub(crate) struct Locator<'a> {
    mesh: &'a Mesh,
    twins: &'a [[u32; 3]],
    pub(super) trail: Trail,
}

impl<'a> Locator<'a> {
    /// A locator for a mesh that has cells.
    pub(crate) fn new(mesh: &'a Mesh) -> Result<Self> {
        Ok(Self { mesh, twins: mesh.twins()?, trail: Trail::default() })
    }

    /// The cell at a point. It does not depend on the earlier answers, so threads can ask at once.
    pub(crate) fn cell_at(&self, point: Point2) -> Result<usize> {
        let is_inside = |&cell: &usize| {
            let [a, b, c] = self.mesh.corners(cell);
            [[a, b], [b, c], [c, a]].into_iter().all(|[from, to]| orientation(from, to, point) > 0.0)
        };
        self.walk(point)
            .filter(is_inside)
            .map_or_else(|| self.search(point), Ok)
            .inspect(|&cell| self.trail.remember(cell))
    }

    pub(crate) fn locate(&self, point: Point2) -> Result<Location> {
        let cell = match self.walk(point) {
            Some(cell) => cell,
            None => self.search(point)?,
        };
        self.trail.remember(cell);
        Ok(Location { cell, weights: weights(self.mesh.corners(cell), point) })
    }

    /// Locates a point that may lie on a side, and then prefers the cell towards `direction`.
    pub(crate) fn locate_from(&self, point: Point2, direction: Point2) -> Result<Location> {
        if direction != [0.0; 2] {
            let cell = self.locate(advance(point, 1e-4, direction))?.cell;
            let corners = self.mesh.corners(cell);
            if nearest_side(corners, point).1
                <= 4.0 * rounding(corners.map(magnitude).into_iter().fold(0.0, f64::max))
            {
                return Ok(Location { cell, weights: weights(corners, point) });
            }
        }
        self.locate(point)
    }

    pub(super) fn walk(&self, point: Point2) -> Option<usize> {
        let (mut cell, patience) = self.trail.start();
        for _ in 0..patience {
            match side_beyond(self.mesh.corners(cell), point).map(|side| self.twins[cell][side]) {
                None => return Some(cell),
                Some(NONE) => return None,
                Some(twin) => cell = twin as usize / 4,
            }
        }
        None
    }

    pub(super) fn search(&self, point: Point2) -> Result<usize> {
        self.trail.search(self.mesh, spatial(&point), |cell| gap(self.mesh.corners(cell), point))
    }
}

pub(super) fn holds(corners: [Point2; 3], point: Point2) -> bool {
    side_beyond(corners, point).is_none()
}

/// The distance to a triangle. It is 0 only if that holds the point.
pub(super) fn gap(corners: [Point2; 3], point: Point2) -> f64 {
    if holds(corners, point) { 0.0 } else { nearest_side(corners, point).1.max(LEAST_GAP) }
}

/// Twice the area between a point and each side. It is negative exactly if the point is beyond that.
pub(super) fn areas(corners: [Point2; 3], point: Point2) -> [f64; 3] {
    [0, 1, 2].map(|side| {
        let (from, to) = (corners[(side + 1) % 3], corners[(side + 2) % 3]);
        // The last stage of the predicate gives only a sign.
        orientation(from, to, point).min(cross(sub(from, point), sub(to, point)).abs())
    })
}

fn side_beyond(corners: [Point2; 3], point: Point2) -> Option<usize> {
    (0..3).find(|side| orientation(corners[(side + 1) % 3], corners[(side + 2) % 3], point) < 0.0)
}

fn nearest_side(corners: [Point2; 3], point: Point2) -> (usize, f64) {
    let gaps = [0, 1, 2]
        .map(|side| (side, segment_distance(point, corners[(side + 1) % 3], corners[(side + 2) % 3])));
    gaps.into_iter().fold(gaps[0], |best, gap| if gap.1 < best.1 { gap } else { best })
}

/// Barycentric coordinates, none negative. A point outside the triangle, or in one so thin that
/// areas lose their digits, is projected onto the nearest side.
pub(super) fn weights(corners: [Point2; 3], point: Point2) -> [f64; 3] {
    let areas = areas(corners, point);
    if areas.iter().all(|&area| area >= 0.0) && Shape::of(corners).area_length_ratio() > 1e-8 {
        return areas.map(|area| area / areas.iter().sum::<f64>());
    }
    let (side, _) = nearest_side(corners, point);
    let (from, to) = ((side + 1) % 3, (side + 2) % 3);
    let mut weights = [0.0; 3];
    weights[to] = projection(point, corners[from], corners[to]).clamp(0.0, 1.0);
    weights[from] = 1.0 - weights[to];
    weights
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Kind;

    #[test]
    fn a_search_finds_the_cell_of_a_point_within_rounding_of_a_side() {
        let mut mesh = Mesh::new(2).unwrap();
        mesh.add_points(&[0.0, 0.0, 3.0, 0.0, 3.0, 1.0, 0.0, 1.0], None).unwrap();
        mesh.add_elements(Kind::Triangles, &[0, 1, 2, 0, 2, 3], None).unwrap();
        let locator = Locator::new(&mesh).unwrap();
        for point in (1..1000).map(|step| [3.0, 1.0].map(|x| x * (f64::from(step) / 1000.0))) {
            let side = orientation([0.0, 0.0], [3.0, 1.0], point);
            assert!(side == 0.0 || locator.search(point).unwrap() == usize::from(side > 0.0), "{point:?}");
        }
    }
}
