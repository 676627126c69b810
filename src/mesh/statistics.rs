//! Measures of the cells, one by one and in summary.

use super::Mesh;
use super::mixed::Polytope;
use super::surface::Topology;
use crate::error::{Result, refuse};
use crate::geometry::complex::Kind;
use crate::geometry::tetrahedron::{Tetrahedron, face_area};
use crate::geometry::triangle::Shape;
use crate::geometry::vector::distance_squared;
use crate::{memory, watch};

/// A measure of one cell. Those of a triangle serve for a quadrilateral, and those of a tetrahedron for the other solid
/// cells, except for the ratios of radii and the solid angle.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Measure {
    /// The smallest angle of a triangle, or dihedral angle of a tetrahedron, in degrees.
    MinAngle,
    /// The largest angle of a triangle, or dihedral angle of a tetrahedron, in degrees.
    MaxAngle,
    /// The area-length ratio of a triangle, or the volume-length ratio of a tetrahedron: 1 for a
    /// regular cell and 0 for a flat one.
    Shape,
    /// The area of a triangle.
    Area,
    /// The volume of a tetrahedron.
    Volume,
    /// The inradius over the circumradius, times the dimension: 1 for a regular cell and 0 for a flat
    /// one.
    RadiusRatio,
    /// The circumradius over the shortest edge: 0.577 for a regular triangle, 0.612 for a regular
    /// tetrahedron, and infinity for a flat cell.
    RadiusEdge,
    /// The smallest solid angle of a tetrahedron, in steradians: 0.551 for a regular one.
    MinSolidAngle,
    /// The [lower bound](Mesh::scaled_jacobians) on the least Jacobian over the greatest: 1 for a straight cell. The
    /// other measures see only the corners. For a cell that is no simplex, it is the least determinant of the unit edges
    /// at a corner, over that of the regular cell.
    ScaledJacobian,
}

/// A cell with `N` edges, and as many angles.
trait Cell<const N: usize> {
    fn angles(&self) -> [f64; N];
    fn lengths(&self) -> [f64; N];
    fn shape(&self) -> f64;
    /// The area or the volume.
    fn content(&self) -> f64;
    fn radius_ratio(&self) -> f64;
    fn radius_edge(&self) -> f64;
    /// Of a tetrahedron only.
    fn min_solid_angle(&self) -> f64;

    fn measure(&self, measure: Measure) -> f64 {
        match measure {
            Measure::MinAngle => self.angles().into_iter().fold(f64::INFINITY, f64::min),
            Measure::MaxAngle => self.angles().into_iter().fold(0.0, f64::max),
            Measure::Shape => self.shape(),
            Measure::Area | Measure::Volume => self.content(),
            Measure::RadiusRatio => self.radius_ratio(),
            Measure::RadiusEdge => self.radius_edge(),
            Measure::MinSolidAngle => self.min_solid_angle(),
            Measure::ScaledJacobian => 1.0,
        }
    }
}

impl Cell<3> for Shape {
    fn angles(&self) -> [f64; 3] {
        Shape::angles(self)
    }

    fn lengths(&self) -> [f64; 3] {
        self.sides_squared.map(f64::sqrt)
    }

    fn shape(&self) -> f64 {
        self.area_length_ratio()
    }

    fn content(&self) -> f64 {
        self.twice_area / 2.0
    }

    fn radius_ratio(&self) -> f64 {
        Shape::radius_ratio(self)
    }

    fn radius_edge(&self) -> f64 {
        self.radius_edge_ratio()
    }

    fn min_solid_angle(&self) -> f64 {
        0.0
    }
}

impl Cell<6> for Tetrahedron {
    fn angles(&self) -> [f64; 6] {
        Tetrahedron::angles(self)
    }

    fn lengths(&self) -> [f64; 6] {
        Tetrahedron::lengths(self)
    }

    fn shape(&self) -> f64 {
        self.volume_length_ratio()
    }

    fn content(&self) -> f64 {
        self.volume()
    }

    fn radius_ratio(&self) -> f64 {
        Tetrahedron::radius_ratio(self)
    }

    fn radius_edge(&self) -> f64 {
        self.radius_edge_ratio()
    }

    fn min_solid_angle(&self) -> f64 {
        self.solid_angles().into_iter().fold(f64::INFINITY, f64::min)
    }
}

/// The extremes and the sum of some values; all zero if there are none.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Spread {
    pub(super) least: f64,
    pub(super) most: f64,
    pub(super) sum: f64,
    count: usize,
}

impl Spread {
    fn add(&mut self, value: f64) {
        if self.count == 0 {
            (self.least, self.most) = (value, value);
        }
        self.least = self.least.min(value);
        self.most = self.most.max(value);
        self.sum += value;
        self.count += 1;
    }

    pub(super) fn is_empty(&self) -> bool {
        self.count == 0
    }

    pub(super) fn mean(&self) -> f64 {
        self.sum / self.count.max(1) as f64
    }
}

/// The summary behind a report, computed when it is first asked for.
#[derive(Clone, Debug, Default)]
pub(super) struct Statistics {
    pub(super) angles: Spread,
    /// Of the cells' edges, so an edge counts once for each cell that has it.
    pub(super) lengths: Spread,
    /// Of the triangles and quadrilaterals: the cells, or the constraints of a solid mesh.
    pub(super) areas: Spread,
    pub(super) volumes: Spread,
    pub(super) shapes: Spread,
    /// Of the simplices.
    pub(super) max_radius_edge: f64,
    /// Of the cells that are no simplices, as is their area or their volume.
    pub(super) jacobians: Spread,
    pub(super) other_content: f64,
    pub(super) unused_points: usize,
    /// All zero unless the mesh is a surface.
    pub(super) topology: Topology,
}

impl Statistics {
    /// Takes in some cells, and returns the spread of their areas or volumes.
    fn add_cells<const N: usize>(&mut self, cells: impl Iterator<Item = impl Cell<N>>) -> Spread {
        let mut contents = Spread::default();
        for cell in cells {
            cell.angles().into_iter().for_each(|angle| self.angles.add(angle));
            cell.lengths().into_iter().for_each(|length| self.lengths.add(length));
            self.shapes.add(cell.shape());
            self.max_radius_edge = self.max_radius_edge.max(cell.radius_edge());
            contents.add(cell.content());
        }
        contents
    }

    fn add_polytope(&mut self, cell: &Polytope, is_solid: bool) {
        cell.angles(|angle| self.angles.add(angle));
        cell.lengths().for_each(|length| self.lengths.add(length));
        self.shapes.add(cell.shape());
        self.jacobians.add(cell.scaled_jacobian());
        let content = cell.content();
        self.other_content += content;
        if is_solid { self.volumes.add(content) } else { self.areas.add(content) }
    }
}

impl Mesh {
    /// A measure of every cell. The area of tetrahedra is refused, and so are the volume and the solid
    /// angle of triangles. A mixed mesh has no ratios of radii and no solid angles.
    pub fn measure(&self, measure: Measure) -> Result<Vec<f64>> {
        if matches!(measure, Measure::RadiusRatio | Measure::RadiusEdge | Measure::MinSolidAngle) {
            self.refuse_mixed(
                "only triangles and tetrahedra have that measure; use the scaled Jacobian or the shape",
            )?;
        }
        let cells = if self.is_mixed() {
            ["polygons", "solids"][self.cell_kind().dimension() - 2]
        } else {
            self.cell_kind().plural()
        };
        let values = match (self.cell_kind(), measure) {
            (_, Measure::ScaledJacobian) => return self.scaled_jacobians(),
            (Kind::Triangles, Measure::Volume) => {
                refuse!(Argument, "the cells are {cells}; measure their area, not volume")
            }
            (Kind::Triangles, Measure::MinSolidAngle) => {
                refuse!(Argument, "the cells are triangles; measure their smallest angle, not solid angle")
            }
            (Kind::Triangles, _) => {
                memory::collect(self.triangular_cells().map(|cell| cell.measure(measure)))
            }
            (_, Measure::Area) => {
                refuse!(Argument, "the cells are {cells}; measure their volume, not area")
            }
            _ => memory::collect(self.solid_cells().map(|cell| cell.measure(measure))),
        };
        self.with_polytopes(values?, measure)
    }

    /// Appends the measures of the other cells to those of the simplices.
    pub(super) fn with_polytopes(&self, mut values: Vec<f64>, measure: Measure) -> Result<Vec<f64>> {
        memory::reserve(&mut values, self.cell_count() - self.count(self.cell_kind()))?;
        watch::for_each(self.polytopes(self.cell_kind()), |cell| values.push(cell.measure(measure)))?;
        Ok(values)
    }

    fn triangular_cells(&self) -> impl Iterator<Item = Shape> {
        self.triangles().iter().map(|&nodes| {
            if self.dimension() == 2 {
                return Shape::of(self.places(nodes));
            }
            let corners @ [a, b, c] = self.places(nodes);
            let sides_squared = [distance_squared(b, c), distance_squared(c, a), distance_squared(a, b)];
            Shape { sides_squared, twice_area: 2.0 * face_area(corners) }
        })
    }

    fn solid_cells(&self) -> impl Iterator<Item = Tetrahedron> {
        (0..self.count(Kind::Tetrahedra)).map(|cell| Tetrahedron::of(self.solid_corners(cell)))
    }

    pub(super) fn statistics(&self) -> Result<&Statistics> {
        if let Some(statistics) = self.derived.statistics.get() {
            return Ok(statistics);
        }
        let mut statistics = Statistics::default();
        if self.cell_kind() == Kind::Triangles {
            statistics.areas = statistics.add_cells(self.triangular_cells());
        } else {
            statistics.volumes = statistics.add_cells(self.solid_cells());
            self.triangles().iter().for_each(|&nodes| statistics.areas.add(face_area(self.places(nodes))));
            self.polytopes(Kind::Triangles).for_each(|face| statistics.areas.add(face.content()));
        }
        let is_solid = self.cell_kind() == Kind::Tetrahedra;
        watch::for_each(self.polytopes(self.cell_kind()), |cell| statistics.add_polytope(&cell, is_solid))?;
        if self.is_surface() {
            // Four triangles around its middle have the same volume behind them as a bilinear quadrilateral.
            statistics.topology = if self.is_mixed() { self.split()?.topology() } else { self.topology() }?;
        }
        let used = self.used_points()?;
        statistics.unused_points = used.iter().filter(|&&used| !used).count();
        Ok(self.derived.statistics.get_or_init(|| Box::new(statistics)))
    }
}
