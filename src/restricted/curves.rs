//! The curves and corners that a sampling keeps.

use super::oracle::Patch;
use crate::error::Result;
use crate::geometry::vector::{Point3, distance, dot, lerp, norm, sub};
use crate::memory;
use crate::sorting;

/// What lies along a curve.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Seam {
    /// The patch of each sheet that ends here, sorted; empty if they are not known.
    pub(crate) patches: Vec<Patch>,
    /// That of its segments.
    pub(crate) marker: i32,
}

/// A straight piece of a curve, between two of some points.
#[derive(Clone, Debug)]
pub(super) struct Strand {
    pub(super) ends: [u32; 2],
    pub(super) seam: Seam,
    /// The sine of the narrowest angle between its sheets, or 1 if none is acute.
    pub(super) opening: f64,
    /// Whether it is the curve itself, rather than a chord, so that a bend at its end is real.
    pub(super) is_exact: bool,
}

#[derive(Debug)]
pub(crate) struct Curve {
    pub(super) points: Vec<Point3>,
    /// The number of each among the points that the strands joined.
    pub(crate) nodes: Vec<u32>,
    /// The length up to each point.
    pub(super) arcs: Vec<f64>,
    /// Its first and last corner. A loop may have none.
    pub(crate) ends: Option<[u32; 2]>,
    pub(crate) seam: Seam,
    pub(super) opening: f64,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Corner {
    pub(super) point: Point3,
    /// Those that touch it, sorted; empty if they are not known.
    pub(super) patches: Vec<Patch>,
    /// How many parts of the surface touch here, if that is known.
    pub(super) fans: Option<u32>,
    /// The least [opening](Strand::opening) of its curves, and sine of an acute angle between them.
    pub(super) opening: f64,
    /// The point of the domain that it is.
    pub(super) input: Option<u32>,
}

#[derive(Debug, Default)]
pub(crate) struct Network {
    pub(crate) curves: Vec<Curve>,
    pub(super) corners: Vec<Corner>,
    /// For each corner, its number among the points that the strands joined.
    pub(crate) nodes: Vec<u32>,
}

impl Curve {
    pub(crate) fn length(&self) -> f64 {
        self.arcs[self.arcs.len() - 1]
    }

    pub(crate) fn is_closed(&self) -> bool {
        self.ends.is_none_or(|[first, last]| first == last)
    }

    pub(crate) fn point_at(&self, arc: f64) -> Point3 {
        let to = self.arcs.partition_point(|&other| other < arc).clamp(1, self.arcs.len() - 1);
        let span = (self.arcs[to] - self.arcs[to - 1]).max(f64::MIN_POSITIVE);
        lerp(self.points[to - 1], self.points[to], ((arc - self.arcs[to - 1]) / span).clamp(0.0, 1.0))
    }

    /// Its own points that lie between two arcs.
    pub(super) fn points_between(&self, from: f64, to: f64) -> &[Point3] {
        let [first, last] = [from, to].map(|arc| self.arcs.partition_point(|&other| other < arc));
        &self.points[first..last.max(first)]
    }
}

impl Network {
    /// Joins strands into curves. A point is a corner if it is `pinned`, if the seam does not simply
    /// go on there, or if the cosine of the turn between exact strands is under `least_cosine`.
    pub(super) fn link(
        points: &[Point3],
        strands: &[Strand],
        pinned: &[u32],
        least_cosine: f64,
    ) -> Result<Self> {
        let mut spokes = memory::collect(
            strands.iter().zip(0u32..).flat_map(|(strand, at)| strand.ends.map(|end| (end, at))),
        )?;
        sorting::sort(&mut spokes)?;
        let spokes_at = |node: u32| {
            &spokes[spokes.partition_point(|spoke| spoke.0 < node)
                ..spokes.partition_point(|spoke| spoke.0 <= node)]
        };
        let other = |(node, at): (u32, u32)| {
            let [from, to] = strands[at as usize].ends;
            if from == node { to } else { from }
        };
        let cosine = |first: (u32, u32), second: (u32, u32)| {
            let [u, v] =
                [first, second].map(|spoke| sub(points[other(spoke) as usize], points[spoke.0 as usize]));
            dot(u, v) / (norm(u) * norm(v))
        };
        let goes_on = |run: &[(u32, u32)]| {
            let &[first, second] = run else { return false };
            let [a, b] = [first, second].map(|spoke| &strands[spoke.1 as usize]);
            a.seam == b.seam && !(a.is_exact && b.is_exact && -cosine(first, second) < least_cosine)
        };
        let breaks = spokes.chunk_by(|a, b| a.0 == b.0).filter(|run| !goes_on(run)).map(|run| run[0].0);
        let mut nodes = memory::collect(breaks.chain(pinned.iter().copied()))?;
        sorting::sort(&mut nodes)?;
        nodes.dedup();
        let corners = memory::collect(nodes.iter().map(|&node| {
            let run = spokes_at(node);
            let wedges = run
                .iter()
                .enumerate()
                .flat_map(|(at, &a)| run[..at].iter().take(16).map(move |&b| cosine(a, b)));
            let sines =
                wedges.filter(|&cosine| cosine > 0.0).map(|cosine| (1.0 - cosine * cosine).max(0.0).sqrt());
            let opening =
                run.iter().map(|spoke| strands[spoke.1 as usize].opening).chain(sines).fold(1.0, f64::min);
            Corner { point: points[node as usize], opening, ..Corner::default() }
        }))?;

        let (mut curves, mut is_taken) = (Vec::new(), memory::filled(strands.len(), false)?);
        let corner_at = |node: u32| nodes.binary_search(&node).ok().map(|at| at as u32);
        let starts = strands.iter().zip(0..).map(|(strand, at)| (strand.ends[0], at));
        let from_corners =
            starts.clone().chain(spokes.iter().copied()).filter(|spoke| corner_at(spoke.0).is_some());
        for start in from_corners.chain(starts) {
            if is_taken[start.1 as usize] {
                continue;
            }
            let (mut path, mut opening, mut spoke) = (vec![start.0], 1.0, start);
            let end = loop {
                let node = other(spoke);
                is_taken[spoke.1 as usize] = true;
                opening = strands[spoke.1 as usize].opening.min(opening);
                memory::push(&mut path, node)?;
                match spokes_at(node).iter().find(|next| !is_taken[next.1 as usize]) {
                    Some(&next) if corner_at(node).is_none() => spoke = next,
                    _ => break node,
                }
            };
            let chain = memory::collect(path.iter().map(|&node| points[node as usize]))?;
            let steps = chain.windows(2).map(|pair| distance(pair[0], pair[1]));
            let arcs = memory::collect([0.0].into_iter().chain(steps).scan(0.0, |arc, step| {
                *arc += step;
                Some(*arc)
            }))?;
            let ends = corner_at(start.0).zip(corner_at(end)).map(|(first, last)| [first, last]);
            let seam = strands[start.1 as usize].seam.clone();
            memory::push(&mut curves, Curve { points: chain, nodes: path, arcs, ends, seam, opening })?;
        }
        Ok(Self { curves, corners, nodes })
    }
}
