//! The loops of a level set's border, as a grid sees them.

use super::level_set::{LevelSet, Sample};
use crate::error::{Result, refuse};
use crate::geometry::vector::{Point2, lerp};
use crate::{memory, sorting, watch};

/// The most nodes of the grid.
const MOST_NODES: f64 = (1u64 << 28) as f64;
/// The grid starts so many spacings before the box. They are irrational, so that it is not aligned with the shapes.
const LEAD: Point2 = [0.618_033_988_749_895, 0.414_213_562_373_095];

/// A piece of the border in one square, between two edges of the grid.
#[derive(Clone, Copy)]
struct Piece {
    edges: [u64; 2],
    start: Point2,
}

/// The points at which each loop crosses the edges of a grid. The inside is on its left.
pub(super) fn loops(set: &LevelSet, spacing: f64) -> Result<Vec<Vec<Point2>>> {
    let [low, high] = set.bounds;
    let counts = [0, 1].map(|axis| ((high[axis] - low[axis]) / spacing).ceil() + 2.0);
    if counts[0] * counts[1] > MOST_NODES {
        refuse!(
            Limit,
            "probe_spacing = {spacing:e} would take {:.1e} probes; raise it",
            counts[0] * counts[1]
        );
    }
    let [columns, rows] = counts.map(|count| count as usize);
    let row_of = |row: usize| -> Result<Vec<Sample>> {
        let place = |axis: usize, step: usize| low[axis] + (step as f64 - LEAD[axis]) * spacing;
        let points = memory::collect((0..columns).map(|column| [place(0, column), place(1, row)]))?;
        memory::collect(points.iter().copied().zip(set.values(&points)?))
    };
    let (mut pieces, mut below) = (Vec::new(), row_of(0)?);
    for row in 1..rows {
        watch::report("probing", row as f64 / rows as f64)?;
        let above = row_of(row)?;
        for column in 1..columns {
            let corners = [below[column - 1], below[column], above[column], above[column - 1]];
            // A node numbers the edge to its right, and the one above it.
            let node = 2 * ((row - 1) * columns + column - 1) as u64;
            cross_square(set, corners, [node, node + 3, node + 2 * columns as u64, node + 1], &mut pieces)?;
        }
        below = above;
    }
    sorting::sort_by_key(&mut pieces, |piece| piece.edges[0])?;
    let (mut loops, mut is_taken) = (Vec::new(), memory::filled(pieces.len(), false)?);
    for first in 0..pieces.len() {
        let (mut points, mut at) = (Vec::new(), first);
        while is_taken.get(at) == Some(&false) {
            is_taken[at] = true;
            memory::push(&mut points, pieces[at].start)?;
            at = pieces.partition_point(|piece| piece.edges[0] < pieces[at].edges[1]);
        }
        if !points.is_empty() {
            memory::push(&mut loops, points)?;
        }
    }
    Ok(loops)
}

/// The corners are counter-clockwise, each with the edge that starts at it.
fn cross_square(
    set: &LevelSet,
    corners: [Sample; 4],
    edges: [u64; 4],
    pieces: &mut Vec<Piece>,
) -> Result<()> {
    let is_inside = corners.map(|corner| corner.1 < 0.0);
    let is_saddle = (0..4).all(|at| is_inside[at] != is_inside[(at + 1) % 4]);
    let is_parted = is_saddle && set.sample(lerp(corners[0].0, corners[2].0, 0.5))?.1 >= 0.0;
    for at in (0..4).filter(|&at| is_inside[at] && !is_inside[(at + 1) % 4]) {
        let next = (at + 1..at + 4).find(|&other| is_inside[(other + 1) % 4]).filter(|_| !is_parted);
        let start = set.border_between([corners[at], corners[(at + 1) % 4]])?;
        memory::push(pieces, Piece { edges: [edges[at], edges[next.unwrap_or(at + 3) % 4]], start })?;
    }
    Ok(())
}
