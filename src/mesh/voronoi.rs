//! The Voronoi dual.

use super::adjacency::cell_of;
use super::index::Group;
use super::{Mesh, NONE};
use crate::error::Result;
use crate::geometry::exact;
use crate::geometry::predicates::orientation;
use crate::geometry::tetrahedron::{Tetrahedron, normalised};
use crate::geometry::triangle::{Shape, circumcentre};
use crate::geometry::vector::{Point2, Point3, advance, dot, magnitude, norm, normal, perpendicular, sub};
use crate::memory;

/// Below this shape, cancellation takes more than six digits from a centre or a normal.
const THIN: f64 = 1e-6;

/// The circumcentric dual of a mesh. It is the Voronoi diagram of the points wherever the mesh is
/// Delaunay: after `triangulate` on a point set without weights, or with `method=ruppert` and
/// `improve=0`.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Voronoi {
    /// The circumcentre of each cell, with interleaved coordinates.
    pub points: Vec<f64>,
    /// The dual points on the left and the right of each of a planar mesh's [`edges`](Mesh::edges),
    /// or behind and in front of each of a solid mesh's [`faces`](Mesh::faces). The second is
    /// [`NONE`] at the boundary, where the dual edge is a ray.
    pub edges: Vec<u32>,
    /// For each dual edge, its unit direction, with interleaved coordinates: the normal of the
    /// mesh's edge or face, from the first dual point to the second. Rays leave the mesh along it.
    pub directions: Vec<f64>,
    /// For each of a solid mesh's [`edges`](Mesh::edges), the number of entries that its dual
    /// polygon has in [`face_nodes`](Self::face_nodes). It is empty in the plane.
    pub face_sizes: Vec<u32>,
    /// The dual points of one polygon after another, in the right-handed sense about the mesh's
    /// edge. At the boundary a polygon is unbounded, and [`NONE`] stands for the gap between its
    /// rays, after the last point. Where parts of the mesh touch along the edge, each has a gap.
    pub face_nodes: Vec<u32>,
}

impl Mesh {
    /// The Voronoi dual. That of a surface or a mixed mesh is refused.
    pub fn voronoi(&self) -> Result<Voronoi> {
        self.refuse_surface("has no Voronoi dual; triangulate its points for theirs")?;
        self.refuse_mixed("so has no Voronoi dual; take that of the mesh that it was made of")?;
        let edges = self.edge_sides()?.map(|(side, twin)| [side / 4, cell_of(twin)]);
        let edges = memory::collect(edges)?.into_flattened();
        let (cells, sides) = (0..self.cell_count(), self.edge_sides()?.map(|(side, _)| side));
        if self.dimension() == 2 {
            let points = flattened(cells.map(|cell| planar_centre(self.corners(cell))))?;
            let directions = flattened(sides.map(|side| planar_direction(self.places(self.side(side)))))?;
            return Ok(Voronoi { points, edges, directions, face_sizes: Vec::new(), face_nodes: Vec::new() });
        }
        let points = flattened(cells.map(|cell| solid_centre(self.solid_corners(cell))))?;
        let directions = flattened(sides.map(|side| solid_direction(self.places(self.side(side)))))?;
        let (mut face_sizes, mut face_nodes) = (Vec::new(), Vec::new());
        for (ends, cells) in self.edge_index()?.groups() {
            let start = face_nodes.len();
            self.walk_around(ends, cells, &mut face_nodes)?;
            memory::push(&mut face_sizes, (face_nodes.len() - start) as u32)?;
        }
        Ok(Voronoi { points, edges, directions, face_sizes, face_nodes })
    }

    /// Appends the cells at the edge from `a` to `b` in turn, with [`NONE`] after each open fan.
    fn walk_around(&self, [a, b]: [u32; 2], cells: Group<2>, ring: &mut Vec<u32>) -> Result<()> {
        let twins = self.side_twins()?;
        // The way on is through the face whose outline runs along the edge.
        let next = |cell: u32, ends: [u32; 2]| {
            let runs_along = |[p, q, r]: [u32; 3]| [[p, q], [q, r], [r, p]].contains(&ends);
            let face = (4 * cell..4 * cell + 4).find(|&face| runs_along(self.side(face)));
            face.map_or(NONE, |face| cell_of(twins[face as usize]))
        };
        let mut starts = cells.labels().filter(|&cell| next(cell, [b, a]) == NONE);
        let mut cell = starts.next().unwrap_or(cells.label(0));
        memory::reserve(ring, 2 * cells.len())?;
        // Counting the cells ends the walk on a mesh that is not valid, too.
        for _ in 0..cells.len() {
            ring.push(cell);
            cell = next(cell, [a, b]);
            if cell == NONE {
                ring.push(NONE);
                let Some(start) = starts.next() else { break };
                cell = start;
            }
        }
        Ok(())
    }
}

fn flattened<const D: usize>(points: impl Iterator<Item = [f64; D]>) -> Result<Vec<f64>> {
    Ok(memory::collect(points)?.into_flattened())
}

/// The circumcentre, also of a triangle so thin that its area cancels in floating point.
fn planar_centre(corners: [Point2; 3]) -> Point2 {
    let shape = Shape::of(corners);
    if shape.area_length_ratio() > THIN {
        return circumcentre(corners);
    }
    let apex = shape.shortest_side();
    let [c, a, b] = [0, 1, 2].map(|step| corners[(apex + step) % 3]);
    let cotangent = dot(sub(a, c), sub(b, c)) / orientation(a, b, c);
    advance(advance(a, 0.5, sub(b, a)), 0.5 * cotangent, perpendicular(sub(b, a)))
}

fn planar_direction([from, to]: [Point2; 2]) -> Point2 {
    let normal = perpendicular(sub(from, to));
    normal.map(|x| x / normal[0].hypot(normal[1]))
}

/// The circumcentre, also of the slivers that rounding leaves in a turned lattice, where floating
/// point would divide noise by noise.
fn solid_centre(corners: [Point3; 4]) -> Point3 {
    let tetrahedron = Tetrahedron::of(corners);
    if tetrahedron.volume_length_ratio() > THIN {
        tetrahedron.circumcentre()
    } else {
        exact::circumcentre(corners)
    }
}

fn solid_direction(corners: [Point3; 3]) -> Point3 {
    let rounded = normal(normalised(corners).0);
    let normal = if magnitude(rounded) > THIN { rounded } else { exact::normal(corners) };
    normal.map(|x| x / norm(normal))
}
