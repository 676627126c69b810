//! Only quadrilaterals: each cell is split into one for each corner, by a point on each edge and one in its middle.

use super::super::add;
use super::polygons::{Polygons, rim};
use crate::error::{Result, refuse};
use crate::geometry::complex::{Complex, Kind};
use crate::geometry::path::level_with;
use crate::geometry::vector::{Point2, advance, lerp, spatial, sub};
use crate::memory;
use crate::mesh::index::Index;
use crate::mesh::{Bound, Cause, History, NONE, OnCurve, Unmet, blend};
use crate::options::Settings;
use crate::watch;

pub(super) fn split(polygons: &mut Polygons, history: &mut History, settings: &Settings) -> Result<()> {
    let edges = polygons.edges()?;
    let count = polygons.point_count() + edges.groups().count() + polygons.cells.len();
    if count > settings.max_points {
        refuse!(
            Limit,
            "all_quads needs {count} points, more than max_points = {}; raise it",
            settings.max_points
        );
    }
    // For each old side, the point on it, and then the new cell at its start.
    let mut middles = memory::filled(4 * polygons.cells.len(), NONE)?;
    let mut children = memory::copied(&middles)?;
    let (is_surface, complex) = (polygons.complex.dimension == 3, &mut polygons.complex);
    let marker_in = |cell: usize| if is_surface { polygons.markers[cell] } else { 0 };
    for (step, (ends, sides)) in edges.groups().enumerate() {
        watch::tick(step)?;
        let middle = add_mean(complex, &ends, marker_in(sides.label(0) as usize / 4))?;
        sides.labels().for_each(|side| middles[side as usize] = middle);
    }
    let (mut cells, mut markers) = (Vec::new(), Vec::new());
    for (cell, nodes) in polygons.cells.iter().map(rim).enumerate() {
        watch::tick(cell)?;
        let (centre, own) = (add_mean(complex, nodes, marker_in(cell))?, &middles[4 * cell..]);
        for (at, &node) in nodes.iter().enumerate() {
            children[4 * cell + at] = cells.len() as u32;
            memory::push(&mut cells, [node, own[at], centre, own[(at + nodes.len() - 1) % nodes.len()]])?;
            memory::push(&mut markers, polygons.markers[cell])?;
        }
    }
    (polygons.cells, polygons.markers) = (cells, markers);
    for (step, cell) in polygons.cells.iter().enumerate() {
        watch::tick(step)?;
        if !polygons.shape(cell).is_valid() {
            refuse!(
                Geometry,
                "the cell at {:?} is too thin to split into convex quadrilaterals in double precision; \
                 recombine a mesh from generate, or unset all_quads",
                polygons.complex.point(cell[2] as usize)
            );
        }
    }
    split_segments(polygons, history, &edges, (&middles, &children))
}

/// Appends the mean of some points.
fn add_mean(complex: &mut Complex, nodes: &[u32], marker: i32) -> Result<u32> {
    let terms = || nodes.iter().map(|&node| (node, 1.0 / nodes.len() as f64));
    for (values, width) in
        [(&mut complex.coordinates, complex.dimension), (&mut complex.attributes, complex.attribute_count)]
    {
        for column in 0..width {
            let mean = blend(terms(), |node| values[width * node + column]);
            memory::push(values, mean)?;
        }
    }
    memory::push(&mut complex.markers[0], marker).map(|()| complex.count(Kind::Points) as u32 - 1)
}

/// Replaces each segment by its halves, which meet on its curve if it has one.
fn split_segments(
    polygons: &mut Polygons,
    history: &mut History,
    edges: &Index<2>,
    (middles, children): (&[u32], &[u32]),
) -> Result<()> {
    let segments = std::mem::take(&mut polygons.complex.nodes[Kind::Segments as usize]);
    let markers = std::mem::take(&mut polygons.complex.markers[Kind::Segments as usize]);
    let mut stretches = Vec::new();
    for (at, (&ends, marker)) in segments.as_chunks::<2>().0.iter().zip(markers).enumerate() {
        watch::tick(16 * at)?;
        let sides = edges.find(ends);
        let middle = middles[sides.label(0) as usize];
        polygons.complex.markers[0][middle as usize] = marker;
        for half in [[ends[0], middle], [middle, ends[1]]] {
            add(&mut polygons.complex, Kind::Segments, &half, marker)?;
        }
        let Some(OnCurve { curve, parameters }) = history.stretches.of(at) else { continue };
        let chord: [Point2; 2] = ends.map(|end| polygons.complex.spatial(end)).map(|[x, y, _]| [x, y]);
        let path = |t| history.stretches.curves[curve as usize].point(t);
        let (parameter, place) = level_with(&path, parameters, chord, lerp(chord[0], chord[1], 0.5))?;
        let families = sides.labels().flat_map(|side| &children[side as usize / 4 * 4..][..4]);
        let cells = Vec::from_iter(families.copied().filter(|&cell| cell != NONE));
        if bend(polygons, middle, place, &cells) {
            memory::grow_to(&mut stretches, 2 * at, None)?;
            let halves = [[parameters[0], parameter], [parameter, parameters[1]]];
            memory::append(&mut stretches, &halves.map(|parameters| Some(OnCurve { curve, parameters })))?;
        } else {
            let cell = children[sides.label(0) as usize];
            memory::push(
                &mut history.unmet,
                Unmet { cell, bound: Bound::Jacobian, cause: Cause::Unreachable },
            )?;
        }
    }
    history.stretches.segments = stretches;
    history.unmet.sort_unstable_by_key(|unmet| unmet.cell);
    Ok(())
}

/// Moves the middle of an edge, if the children of its cells stay convex. Their centres follow as far as that needs.
fn bend(polygons: &mut Polygons, middle: u32, place: Point2, cells: &[u32]) -> bool {
    let start = polygons.complex.spatial(middle);
    let centres = cells.iter().map(|&cell| polygons.cells[cell as usize][2]);
    let centres = Vec::from_iter(centres.map(|centre| (centre, polygons.complex.spatial(centre))));
    let mut is_valid_at = |place, share: f64| {
        polygons.place(middle, place);
        for &(centre, home) in &centres {
            polygons.place(centre, advance(home, share, sub(place, start)));
        }
        cells.iter().all(|&cell| polygons.shape(&polygons.cells[cell as usize]).is_valid())
    };
    let is_bent = [0.0, 0.5, 0.25, 0.75].into_iter().any(|share| is_valid_at(spatial(&place), share));
    is_bent || !is_valid_at(start, 0.0)
}
