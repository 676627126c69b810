//! Point location in a mesh.

use std::cell::{Cell, OnceCell};

use super::{Mesh, NONE, SolidLocator};
use crate::error::Result;
use crate::geometry::box_tree::{Bounds, BoxTree};
use crate::geometry::frame::rounding;
use crate::geometry::predicates::orientation;
use crate::geometry::triangle::Shape;
use crate::geometry::vector::{Point2, advance, magnitude, projection, segment_distance, spatial};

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
    tree: OnceCell<BoxTree>,
    last: Cell<usize>,
    /// The steps that a walk may take. It follows the cost of the tree, whose boxes overlap
    /// widely where the cells are long and thin.
    patience: Cell<usize>,
}

impl<'a> Locator<'a> {
    /// A locator for a mesh that has cells.
    pub(crate) fn new(mesh: &'a Mesh) -> Result<Self> {
        Ok(Self {
            mesh,
            twins: mesh.twins()?,
            tree: OnceCell::new(),
            last: Cell::new(0),
            patience: Cell::new(32),
        })
    }

    pub(crate) fn locate(&self, point: Point2) -> Result<Location> {
        let cell = match self.walk(point) {
            Some(cell) => cell,
            None => self.search(point)?,
        };
        self.last.set(cell);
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

    fn walk(&self, point: Point2) -> Option<usize> {
        let mut cell = self.last.get();
        for _ in 0..self.patience.get() {
            match side_beyond(self.mesh.corners(cell), point).map(|side| self.twins[cell][side]) {
                None => return Some(cell),
                Some(NONE) => return None,
                Some(twin) => cell = twin as usize / 4,
            }
        }
        None
    }

    fn search(&self, point: Point2) -> Result<usize> {
        let tree = match self.tree.get() {
            Some(tree) => tree,
            None => {
                let bounds = |cell| Bounds::of(self.mesh.corners(cell).map(|corner| spatial(&corner)), 0.0);
                let tree = BoxTree::new((0..self.twins.len()).map(bounds))?;
                self.tree.get_or_init(|| tree)
            }
        };
        let (mut best, mut visits) = ((f64::INFINITY, 0), 0);
        tree.search(spatial(&point), f64::INFINITY, |cell| {
            let corners = self.mesh.corners(cell);
            let gap = side_beyond(corners, point).map_or(0.0, |_| nearest_side(corners, point).1);
            visits += 1;
            if gap < best.0 {
                best = (gap, cell);
            }
            gap
        });
        self.patience.set(32 + 4 * visits);
        Ok(best.1)
    }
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
fn weights(corners: [Point2; 3], point: Point2) -> [f64; 3] {
    let areas = [0, 1, 2].map(|side| orientation(corners[(side + 1) % 3], corners[(side + 2) % 3], point));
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
