//! The parts, holes and handles that a surface of triangles has within a ball.

use crate::error::Result;
use crate::geometry::sets::Sets;
use crate::geometry::vector::{Point3, distance, is_near_triangle, segment_distance};
use crate::kernel::Vertex;
use crate::memory;
use crate::solid::{Face, edges_of, undirected};
use crate::sorting;

/// The connected parts of some triangles within a ball, less their Euler characteristic: 0 for discs,
/// more for each hole or handle, and less for each closed part.
pub(super) fn loops(mut faces: Vec<Face>, points: &[Point3], centre: Point3, radius: f64) -> Result<i64> {
    faces.retain(|face| is_near_triangle(centre, face.map(|corner| points[corner.index()]), radius));
    let (parts, characteristic) = parts_within(&faces, points, centre, radius)?;
    Ok(parts.leaders().count() as i64 - characteristic)
}

/// The connected parts of some triangles that all reach into a ball, and their Euler characteristic there.
///
/// A ball cuts every closed simplex in a convex piece or not at all, so its interior counts 1 less what
/// its faces do.
pub(super) fn parts_within(
    faces: &[Face],
    points: &[Point3],
    centre: Point3,
    radius: f64,
) -> Result<(Sets, i64)> {
    let place = |vertex: Vertex| points[vertex.index()];
    let blades =
        faces.iter().zip(0..).flat_map(|(&face, at)| edges_of(face).map(|edge| (undirected(edge), at)));
    let mut blades = memory::collect(
        blades.filter(|&([a, b], _)| segment_distance(centre, place(a), place(b)) <= radius),
    )?;
    sorting::sort(&mut blades)?;
    let is_in = |vertex: &Vertex| distance(place(*vertex), centre) <= radius;
    let mut corners = memory::collect(
        faces
            .iter()
            .zip(0..)
            .flat_map(|(face, at)| face.map(|corner| (corner, at)))
            .filter(|corner| is_in(&corner.0)),
    )?;
    sorting::sort(&mut corners)?;
    let (mut parts, mut characteristic) = (Sets::new(faces.len())?, faces.len() as i64);
    for run in blades.chunk_by(|a, b| a.0 == b.0) {
        characteristic -=
            (run.len() as i64 - 1) * (1 - run[0].0.iter().filter(|end| is_in(end)).count() as i64);
        run.iter().for_each(|blade| parts.join(run[0].1, blade.1));
    }
    for run in corners.chunk_by(|a, b| a.0 == b.0) {
        characteristic -= run.len() as i64 - 1;
        run.iter().for_each(|corner| parts.join(run[0].1, corner.1));
    }
    Ok((parts, characteristic))
}
