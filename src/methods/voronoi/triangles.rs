//! The triangles of the dual, and flips for those that are blunt.
//!
//! Where a cell just reaches over a line, its vertex there is in line with its neighbours'. A site would mend that
//! too, but in a narrow face it would do the same to the next cells.

use rustc_hash::FxHashMap;

use crate::error::Result;
use crate::geometry::vector::{Point3, advance, dot, smaller};
use crate::memory;
use crate::restricted::Form;
use crate::solid::{Edge, Face, edges_of, undirected};
use crate::watch;

/// The cosine of the largest angle that is let be. No input forces one, as a site could go opposite.
const BLUNT: f64 = -0.94;
/// A triangle is flipped at most once in each.
const PASSES: usize = 8;

#[derive(Clone, Copy, Debug)]
pub(super) struct Triangle {
    pub(super) corners: Face,
    /// The way that its regions face.
    pub(super) facing: Point3,
    /// Where a site is to go if it is wrong.
    pub(super) remedy: u32,
}

impl Triangle {
    pub(super) fn places(&self, points: &[Point3]) -> [Point3; 3] {
        self.corners.map(|corner| points[corner.index()])
    }

    /// If its largest angle is blunt, the corner at which the edge opposite starts.
    pub(super) fn blunt_edge(&self, points: &[Point3]) -> Option<usize> {
        let squares = Form::of(self.places(points)).squares;
        (0..3).find(|at| {
            let [own, next, last] = [0, 1, 2].map(|step| squares[(at + step) % 3]);
            next + last - own < 2.0 * BLUNT * (next * last).sqrt()
        })
    }
}

/// A measure of the worse of two triangles, which is negative if that faces away.
pub(super) fn worse_shape(pair: [Triangle; 2], points: &[Point3]) -> f64 {
    let [first, second] = pair.map(|triangle| {
        let form = Form::of(triangle.places(points));
        dot(form.normal, triangle.facing) / form.squares.iter().sum::<f64>()
    });
    smaller(first, second)
}

/// Flips the long edges of blunt triangles where that pays and keeps the topology.
pub(super) fn flip_blunt(triangles: &mut [Triangle], segments: &[Edge], points: &[Point3]) -> Result<()> {
    for _ in 0..PASSES {
        let all = triangles.iter().enumerate();
        let blunt =
            memory::collect(all.filter_map(|(at, triangle)| Some((at, triangle.blunt_edge(points)?))))?;
        let mut is_near = memory::filled(points.len(), false)?;
        watch::for_each(blunt.iter().flat_map(|entry| triangles[entry.0].corners), |corner| {
            is_near[corner.index()] = true
        })?;
        // For each edge near those, how many triangles it has and the sum of their numbers. A segment counts as many.
        let mut uses = FxHashMap::<Edge, (u32, usize)>::default();
        let sides = triangles
            .iter()
            .enumerate()
            .flat_map(|(at, triangle)| edges_of(triangle.corners).map(|edge| (edge, 1, at)));
        for (step, (edge, count, at)) in sides.chain(segments.iter().map(|&edge| (edge, 3, 0))).enumerate() {
            watch::tick(step)?;
            if edge.iter().any(|end| is_near[end.index()]) {
                memory::reserve_entries(&mut uses, 1)?;
                let entry = uses.entry(undirected(edge)).or_default();
                *entry = (entry.0 + count, entry.1 + at);
            }
        }
        let mut is_flipped = memory::filled(triangles.len(), false)?;
        for (step, (own, start)) in blunt.into_iter().enumerate() {
            watch::tick(step)?;
            let [a, b, c] = [0, 1, 2].map(|step| triangles[own].corners[(start + step) % 3]);
            let Some(&(2, sum)) = uses.get(&undirected([a, b])).filter(|_| !is_flipped[own]) else {
                continue;
            };
            let other = sum - own;
            let Some(at) = edges_of(triangles[other].corners).iter().position(|&edge| edge == [b, a]) else {
                continue;
            };
            let (d, facing) = (
                triangles[other].corners[(at + 2) % 3],
                advance(triangles[own].facing, 1.0, triangles[other].facing),
            );
            let old = [own, other].map(|at| Triangle { facing, ..triangles[at] });
            let new = [Triangle { corners: [c, a, d], ..old[0] }, Triangle { corners: [d, b, c], ..old[1] }];
            let pays = worse_shape(new, points) > worse_shape(old, points);
            if pays && !is_flipped[other] && c != d && !uses.contains_key(&undirected([c, d])) {
                [triangles[own], triangles[other]] = new;
                (is_flipped[own], is_flipped[other]) = (true, true);
                memory::reserve_entries(&mut uses, 1)?;
                uses.insert(undirected([c, d]), (2, own + other));
            }
        }
        if !is_flipped.contains(&true) {
            break;
        }
    }
    Ok(())
}
