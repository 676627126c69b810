//! Which points may move, in which directions and how far, so that the geometry and the grading stay as they are.

use super::polygons::{Polygons, rim};
use crate::error::Result;
use crate::geometry::complex::Kind;
use crate::geometry::frame::rounding;
use crate::geometry::tetrahedron::normalised;
use crate::geometry::vector::{
    Point3, advance, distance, dot, larger, magnitude, normal, perpendiculars, segment_distance, smaller,
    sub, unit,
};
use crate::memory;
use crate::mesh::{History, NONE};
use crate::options::Settings;
use crate::sorting;
use crate::watch;

/// A point goes at most this share of the way to the border of its cells.
const REACH: f64 = 0.5;
/// However coarse the doubles are, a straight run strays by no more than this share of an edge.
const STRAIGHTNESS: f64 = 1e-6;

/// The sides that start at each point.
pub(super) struct Stars {
    starts: Vec<u32>,
    sides: Vec<u32>,
}

impl Stars {
    pub(super) fn of(polygons: &Polygons) -> Result<Self> {
        let mut starts = memory::filled(polygons.point_count() + 1, 0)?;
        watch::for_each(polygons.sides(), |side| starts[polygons.node(side, 0) as usize] += 1)?;
        (1..starts.len()).for_each(|point| starts[point] += starts[point - 1]);
        let mut sides = memory::filled(starts[starts.len() - 1] as usize, 0)?;
        watch::for_each(polygons.sides(), |side| {
            let start = &mut starts[polygons.node(side, 0) as usize];
            *start -= 1;
            sides[*start as usize] = side;
        })?;
        Ok(Self { starts, sides })
    }

    pub(super) fn at(&self, point: u32) -> &[u32] {
        &self.sides[self.starts[point as usize] as usize..self.starts[point as usize + 1] as usize]
    }

    /// The triangles from a point to the far sides of its cells.
    pub(super) fn fan(&self, polygons: &Polygons, point: u32) -> impl Iterator<Item = [u32; 3]> {
        self.at(point).iter().flat_map(move |&side| {
            let steps = 1..rim(&polygons.cells[side as usize / 4]).len() - 1;
            steps.map(move |step| [point, polygons.node(side, step), polygons.node(side, step + 1)])
        })
    }
}

/// A point may be at its home plus any combination of the axes whose coefficients are within the unit circle.
#[derive(Clone, Copy)]
pub(super) struct Room {
    pub(super) point: u32,
    pub(super) home: Point3,
    /// At right angles, and as long as the reach. The second is zero on a wall.
    pub(super) axes: [Point3; 2],
    pub(super) reach: f64,
}

#[derive(Clone, Copy)]
enum Freedom {
    Fixed,
    Inner,
    /// Along the line between two neighbours.
    Sliding([u32; 2]),
}

/// The room of each point that has any.
pub(super) fn rooms(
    polygons: &Polygons,
    stars: &Stars,
    history: &History,
    settings: &Settings,
) -> Result<Vec<Room>> {
    let (complex, tilt) = (&polygons.complex, super::super::coplanar_sine(settings));
    let freedoms = freedoms(polygons, history, !settings.preserve_boundary)?;
    settings.crew.select(freedoms.len(), |point| {
        let (marker, point) = (complex.markers[0][point], point as u32);
        let (home, region) =
            (complex.spatial(point), polygons.markers[*stars.at(point).first()? as usize / 4]);
        let fan = || stars.fan(polygons, point).map(|nodes| nodes.map(|node| complex.spatial(node)));
        let normals = || fan().map(|corners| unit(normal(normalised(corners).0)));
        let axes = match freedoms[point as usize] {
            Freedom::Sliding([a, b]) => [unit(sub(complex.spatial(b), complex.spatial(a))), [0.0; 3]],
            Freedom::Inner if complex.dimension == 2 && marker == 0 => [[1.0, 0.0, 0.0], [0.0, 1.0, 0.0]],
            // The points of a surface may have the marker of its cells.
            Freedom::Inner if complex.dimension == 3 && (marker == 0 || marker == region) => {
                perpendiculars(normals().fold([0.0; 3], |sum, facing| advance(sum, 1.0, facing)))
            }
            _ => return None,
        };
        let is_level =
            |facing: Point3| axes.iter().map(|&axis| dot(axis, facing).powi(2)).sum::<f64>() <= tilt * tilt;
        let reach = REACH * fan().map(|[_, a, b]| segment_distance(home, a, b)).fold(f64::INFINITY, smaller);
        let has_room =
            reach > 16.0 * rounding(magnitude(home)) && (complex.dimension == 2 || normals().all(is_level));
        has_room.then(|| Room { point, home, axes: axes.map(|axis| axis.map(|x| x * reach)), reach })
    })
}

/// What the walls leave to each point.
fn freedoms(polygons: &Polygons, history: &History, may_slide: bool) -> Result<Vec<Freedom>> {
    let (complex, edges) = (&polygons.complex, polygons.edges()?);
    let mut links = polygons.links(&edges)?;
    // Each end of each wall, with the other end and the marker of the segment there.
    let mut ends = Vec::new();
    for (&[a, b], &marker) in polygons.segments().iter().zip(&complex.markers[Kind::Segments as usize]) {
        memory::append(&mut ends, &[(a, b, Some(marker)), (b, a, Some(marker))])?;
        edges.find([a, b]).labels().for_each(|side| links[side as usize] = side);
    }
    for ([a, b], _) in edges.groups().filter(|(_, sides)| links[sides.label(0) as usize] == NONE) {
        memory::append(&mut ends, &[(a, b, None), (b, a, None)])?;
    }
    // By place, so that the banks of a slit fall into one group, and stay face to face.
    let place = |point: u32| complex.spatial(point).map(|x| (x + 0.0).to_bits());
    sorting::sort_by_key(&mut ends, |end| place(end.0))?;
    let noise = 2.0 * rounding(ends.iter().map(|end| magnitude(complex.spatial(end.0))).fold(0.0, larger));
    let mut freedoms = memory::filled(polygons.point_count(), Freedom::Inner)?;
    watch::for_each(ends.chunk_by(|a, b| place(a.0) == place(b.0)), |group| {
        group.iter().for_each(|end| freedoms[end.0 as usize] = Freedom::Fixed);
        let &[(point, first, label), (same, second, other_label)] = group else { return };
        let [marker, before, after] = [point, first, second].map(|node| complex.markers[0][node as usize]);
        let is_singled_out = marker != 0 && Some(marker) != label && (before, after) != (marker, marker);
        let [middle, a, b] = [point, first, second].map(|node| complex.spatial(node));
        let tolerance = smaller(noise, STRAIGHTNESS * smaller(distance(middle, a), distance(middle, b)));
        let is_straight =
            dot(sub(a, middle), sub(b, middle)) < 0.0 && segment_distance(middle, a, b) <= tolerance;
        if may_slide && (point, label) == (same, other_label) && is_straight && !is_singled_out {
            freedoms[point as usize] = Freedom::Sliding([first, second]);
        }
    })?;
    let curved = polygons.segments().iter().zip(&history.stretches.segments).filter(|pair| pair.1.is_some());
    let held = curved.flat_map(|(ends, _)| ends).chain(&history.pinned);
    watch::for_each(held, |&point| freedoms[point as usize] = Freedom::Fixed)?;
    Ok(freedoms)
}
