//! Marching through the cubes that have a cut edge.

use std::array::from_fn;

use rustc_hash::FxHashMap;

use super::cases::{Disc, corners_of, discs, midpoint};
use super::grid::{Cuts, Edge, Grid, Node, shifted};
use super::lines::others;
use super::net::{Knot, Net};
use super::reference::Reference;
use crate::error::Result;
use crate::geometry::box_tree::Bounds;
use crate::geometry::sets::Sets;
use crate::geometry::vector::lerp;
use crate::mesh::NONE;
use crate::{memory, sorting, watch};

fn corner_of(cube: Node, corner: usize) -> Node {
    from_fn(|axis| cube[axis] + (corner >> axis & 1) as i32)
}

/// The mesh on the midpoints of the cut edges. A cube that a border of the surface passes through stays empty.
pub(super) fn march(reference: &Reference, grid: &Grid, cuts: &Cuts) -> Result<Net> {
    let edges = cuts.edges.iter().filter(|(_, cut)| cut.way % 2 != 0);
    let mut cubes = memory::collect(edges.flat_map(|(&(node, axis), _)| {
        let [u, v] = others(axis);
        [[0, 0], [0, -1], [-1, 0], [-1, -1]].map(|steps| shifted(shifted(node, u, steps[0]), v, steps[1]))
    }))?;
    sorting::sort(&mut cubes)?;
    cubes.dedup();
    let (mut cases, mut numbers) = (FxHashMap::<_, Vec<Disc>>::default(), FxHashMap::default());
    memory::reserve_entries(&mut numbers, cuts.edges.len())?;
    let (mut knots, mut triangles) = (Vec::new(), Vec::new());
    for (step, &cube) in cubes.iter().enumerate() {
        watch::step("cubes", step, cubes.len())?;
        let edge = |(corner, axis): (usize, usize)| (corner_of(cube, corner), axis);
        let Some(pattern) = pattern(|own| cuts.way(edge(own)) % 2 != 0) else { continue };
        let mut joins = 0;
        for face in 0..6 {
            let [a, b, c, d] = corners_of(face).map(|corner| pattern >> corner & 1);
            if a == c && b == d && a != b {
                let lowest = corner_of(cube, corners_of(face)[0]);
                joins |= u8::from(joins_lowest(reference, grid, cuts, lowest, face / 2)?) << face;
            }
        }
        for disc in &*cases.entry((pattern, joins)).or_insert_with(|| discs(pattern, joins)) {
            // Each edge votes on which side is the inside. Only open sheets can disagree, and leave a hole.
            let vote = |&own: &(usize, usize)| (cuts.way(edge(own)) > 0) == (pattern >> own.0 & 1 == 1);
            let is_upright = vote(&disc.rim[0]);
            if disc.rim.iter().any(|own| vote(own) != is_upright) {
                continue;
            }
            let hub = disc.hub(cube.map(|x| x & 1));
            let (mut rim, mut centre) = ([NONE; 12], NONE);
            for (number, &own) in rim.iter_mut().zip(&disc.rim) {
                *number = *numbers.entry(edge(own)).or_insert(knots.len() as u32);
                if *number == knots.len() as u32 {
                    let point = grid.place(cube, midpoint(own));
                    memory::push(&mut knots, Knot::at(point, cuts.edges[&edge(own)].triangle))?;
                }
                centre = if midpoint(own) == hub { *number } else { centre };
            }
            if centre == NONE {
                centre = knots.len() as u32;
                let knot = Knot::at(grid.place(cube, hub), knots[rim[0] as usize].foot);
                memory::push(&mut knots, knot)?;
            }
            for [a, b] in disc.fan(hub) {
                let [a, b] = if is_upright { [a, b] } else { [b, a] };
                memory::push(&mut triangles, [centre, rim[a], rim[b]])?;
            }
        }
    }
    Net::new(knots, triangles, grid.quantum)
}

/// The corners on the other side from corner 0, unless the way to some corner decides its side.
fn pattern(is_cut: impl Fn((usize, usize)) -> bool) -> Option<u8> {
    let mut pattern = 0;
    for corner in 1..8 {
        let mut sides = (0..3).filter(|axis| corner >> axis & 1 == 1).map(|axis| {
            let before = corner ^ 1 << axis;
            (pattern >> before & 1 == 1) != is_cut((before, axis))
        });
        let side = sides.next()?;
        if sides.any(|other| other != side) {
            return None;
        }
        pattern |= u8::from(side) << corner;
    }
    Some(pattern)
}

/// Whether a face with four cut edges joins its lowest corner to its highest. The curves that the surface draws on
/// it decide, unless a thin part or gap passes through a corner.
fn joins_lowest(reference: &Reference, grid: &Grid, cuts: &Cuts, lowest: Node, axis: usize) -> Result<bool> {
    let [u, v] = others(axis);
    let [second, fourth] = [u, v].map(|along| shifted(lowest, along, 1));
    let highest = shifted(second, v, 1);
    let corners = [(lowest, true), (highest, true), (second, false), (fourth, false)];
    let turned = corners.iter().filter_map(|(node, is_own)| Some((*cuts.turned.get(node)?, *is_own)));
    if let Some((_, is_own)) = turned.max() {
        return Ok(is_own);
    }
    let ([low, high], mut near) = ([lowest, highest].map(|node| grid.point(node)), Vec::new());
    reference.tree.overlapping(&Bounds::of([low, high], 0.0), |at| memory::push(&mut near, at as u32))?;
    sorting::sort(&mut near)?;
    let mut curves = Sets::new(near.len())?;
    for (&triangle, at) in near.iter().zip(0..) {
        let [a, b, c] = reference.corners[triangle as usize];
        for ([from, to], other) in
            [[a, b], [b, c], [c, a]].into_iter().zip(reference.neighbours[triangle as usize])
        {
            let point = lerp(from, to, (low[axis] - from[axis]) / (to[axis] - from[axis]));
            if (from[axis] > low[axis]) != (to[axis] > low[axis])
                && [u, v].iter().all(|&own| low[own] <= point[own] && point[own] <= high[own])
                && let Ok(other) = near.binary_search(&other)
            {
                curves.join(at, other as u32);
            }
        }
    }
    let edges: [Edge; 4] = [(lowest, u), (second, v), (fourth, u), (lowest, v)];
    let [a, b, c, d] = edges
        .map(|edge| near.binary_search(&cuts.edges[&edge].triangle).ok().map(|at| curves.find(at as u32)));
    Ok(u8::from(a == b) + u8::from(c == d) > u8::from(b == c) + u8::from(d == a))
}
