//! The patches, creases and corners of a surface of triangles.

use super::curves::{Network, Seam, Strand};
use super::oracle::Patch;
use crate::error::Result;
use crate::geometry::elementary::cosine;
use crate::geometry::sets::Sets;
use crate::geometry::vector::{Point3, cross_3d, dot, norm, normal, sub, unit};
use crate::kernel::Vertex;
use crate::memory;
use crate::solid::{Soup, edges_of, undirected};
use crate::sorting;
use crate::watch;

/// A kept curve has a corner where it turns by this many degrees, whatever `feature_angle` is.
const SHARPEST_TURN: f64 = 60.0;

/// The edge of a triangle that starts at one of its corners, as `3 * triangle + corner`.
type Blade = ([Vertex; 2], u32);

/// The cosine of the sharpest turn within a curve.
pub(super) fn least_turn_cosine(feature_angle: f64) -> f64 {
    cosine(feature_angle.min(SHARPEST_TURN)) - 1e-12
}

pub(super) struct Patches {
    /// For each triangle.
    pub(super) numbers: Vec<u32>,
    /// For each patch, one of its triangles.
    pub(super) firsts: Vec<u32>,
    /// Each edge once, and whether the surface bends there.
    pub(super) edges: Vec<(Blade, bool)>,
    pub(super) network: Network,
    /// Whether every edge has two triangles, which run along it in opposite ways.
    pub(super) is_closed: bool,
}

fn blades_of(soup: &Soup) -> Result<Vec<Blade>> {
    let edges = soup.triangles.iter().flat_map(|triangle| edges_of(triangle.corners));
    let mut blades = memory::collect(edges.map(undirected).zip(0..))?;
    sorting::sort_by_key(&mut blades, |&([a, b], at)| (u64::from(a.0) << 32 | u64::from(b.0), at))?;
    Ok(blades)
}

/// The corner that is so many steps on from the start of a blade.
fn corner(soup: &Soup, blade: u32, steps: u32) -> Vertex {
    soup.triangles[blade as usize / 3].corners[(blade + steps) as usize % 3]
}

/// Turns triangles over until neighbours agree, keeping the way that most of them face. The result
/// is their blades, sorted.
pub(crate) fn orient(soup: &mut Soup) -> Result<Vec<Blade>> {
    let blades = blades_of(soup)?;
    let pairs =
        || blades.chunk_by(|a, b| a.0 == b.0).filter(|run| run.len() == 2).map(|run| [run[0].1, run[1].1]);
    let disagree = |[a, b]: [u32; 2]| corner(soup, a, 0) == corner(soup, b, 0);
    if !pairs().any(disagree) {
        return Ok(blades);
    }
    // Twice a triangle's number stands for it as it is, and the next for it turned over.
    let mut sets = Sets::new(2 * soup.triangles.len())?;
    // Those that agree go first, so that a one-sided surface keeps the seam that it came with.
    for pair @ [a, b] in pairs().filter(|&pair| !disagree(pair)).chain(pairs().filter(|&pair| disagree(pair)))
    {
        let (a, b) = (2 * (a / 3), 2 * (b / 3) + u32::from(disagree(pair)));
        if sets.find(a) != sets.find(b ^ 1) {
            sets.join(a, b);
            sets.join(a ^ 1, b ^ 1);
        }
    }
    let roots = memory::collect((0..soup.triangles.len() as u32).map(|at| sets.find(2 * at) as usize))?;
    let mut votes = memory::filled(2 * roots.len(), 0u32)?;
    roots.iter().for_each(|&root| votes[root] += 1);
    for (triangle, root) in soup.triangles.iter_mut().zip(roots) {
        if (votes[root ^ 1], root) > (votes[root], root ^ 1) {
            triangle.corners.swap(1, 2);
        }
    }
    blades_of(soup)
}

impl Patches {
    /// Orients the triangles, and divides them at borders, at the edges where markers change or
    /// more than two meet, at the domain's segments and at creases.
    pub(super) fn of(soup: &mut Soup, feature_angle: f64) -> Result<Self> {
        let blades = orient(soup)?;
        let (soup, count) = (&*soup, soup.triangles.len());
        let normals = memory::collect(
            soup.triangles.iter().map(|triangle| unit(normal(soup.positions(triangle.corners)))),
        )?;
        let least_cosine = if feature_angle < 180.0 { cosine(feature_angle) - 1e-12 } else { -2.0 };
        let given = |edge| soup.segments.binary_search_by_key(&edge, |segment| undirected(segment.0)).ok();
        let (mut sheets, mut fans) = (Sets::new(count)?, Sets::new(3 * count)?);
        let (mut creases, mut edges, mut is_closed) =
            (Vec::new(), memory::with_capacity(blades.len() / 2)?, true);
        for (step, run) in blades.chunk_by(|a, b| a.0 == b.0).enumerate() {
            watch::tick(step)?;
            let end = |blade: u32, vertex: Vertex| {
                if corner(soup, blade, 0) == vertex { blade } else { blade / 3 * 3 + (blade + 1) % 3 }
            };
            for &(edge, blade) in &run[1..] {
                edge.into_iter().for_each(|vertex| fans.join(end(run[0].1, vertex), end(blade, vertex)));
            }
            let [first, last] = [run[0].1, run[run.len() - 1].1];
            let [a, b] = [first, last].map(|blade| blade as usize / 3);
            let agree = run.len() == 2 && corner(soup, first, 0) != corner(soup, last, 0);
            let kind = |at: usize| (soup.triangles[at].marker, soup.triangles[at].odd);
            let bend = if normals[a] == [0.0; 3] || normals[b] == [0.0; 3] {
                1.0
            } else {
                dot(normals[a], normals[b])
            };
            is_closed &= agree;
            memory::push(&mut edges, (run[0], bend < 1.0 - 1e-9))?;
            if agree && kind(a) == kind(b) && bend >= least_cosine && given(run[0].0).is_none() {
                sheets.join(a as u32, b as u32);
            } else {
                memory::push(&mut creases, run)?;
            }
        }
        let (mut numbers, mut firsts) = (memory::filled(count, 0)?, Vec::new());
        for at in 0..count as u32 {
            let root = sheets.find(at);
            numbers[at as usize] = if root == at { firsts.len() as u32 } else { numbers[root as usize] };
            if root == at {
                memory::push(&mut firsts, at)?;
            }
        }

        let (mut strands, mut is_crease) = (Vec::new(), memory::filled(soup.segments.len(), false)?);
        for run in creases {
            let mut patches =
                memory::collect(run.iter().map(|blade| Patch(numbers[blade.1 as usize / 3].into())))?;
            patches.sort_unstable();
            given(run[0].0).into_iter().for_each(|at| is_crease[at] = true);
            let (ends, marker) = given(run[0].0).map_or((run[0].0, 0), |at| soup.segments[at]);
            let (ends, seam) = (ends.map(|end| end.0), Seam { patches, marker });
            memory::push(&mut strands, Strand { ends, seam, opening: opening(soup, run), is_exact: true })?;
        }
        for (&segment, _) in soup.segments.iter().zip(is_crease).filter(|(_, is_crease)| !is_crease) {
            memory::push(&mut strands, Strand::given(segment))?;
        }

        let mut fan_counts = memory::filled(soup.points.len(), 0u32)?;
        for blade in (0..3 * count as u32).filter(|&blade| fans.find(blade) == blade) {
            fan_counts[corner(soup, blade, 0).index()] += 1;
        }
        let mut is_bare = memory::filled(soup.points.len(), true)?;
        strands.iter().flat_map(|strand| strand.ends).for_each(|end| is_bare[end as usize] = false);
        let (sums, nodes) = (angle_sums(soup)?, 0..soup.points.len() as u32);
        let is_tip = tip_test(feature_angle);
        let is_special = |at: usize| is_bare[at] && is_tip(sums[at]) || fan_counts[at] > 1;
        let given = soup.corners.iter().map(|corner| corner.0);
        let pinned = memory::collect(nodes.filter(|&at| is_special(at as usize)).chain(given))?;
        let mut network = Network::link(&soup.points, &strands, &pinned, least_turn_cosine(feature_angle))?;
        for (triangle, &number) in soup.triangles.iter().zip(&numbers) {
            for at in triangle.corners.iter().filter_map(|corner| network.nodes.binary_search(&corner.0).ok())
            {
                memory::push(&mut network.corners[at].patches, Patch(number.into()))?;
            }
        }
        for (corner, &node) in network.corners.iter_mut().zip(&network.nodes) {
            corner.patches.sort_unstable();
            corner.patches.dedup();
            corner.fans = Some(fan_counts[node as usize]).filter(|&fans| fans > 0);
            corner.input = Some(soup.inputs[node as usize]);
        }
        Ok(Self { numbers, firsts, edges, network, is_closed })
    }
}

impl Strand {
    /// One of the domain's segments, which need not lie on its surface.
    pub(super) fn given((ends, marker): ([Vertex; 2], i32)) -> Self {
        Self {
            ends: ends.map(|end| end.0),
            seam: Seam { patches: Vec::new(), marker },
            opening: 1.0,
            is_exact: true,
        }
    }
}

/// The [opening](Strand::opening) between the triangles at an edge.
fn opening(soup: &Soup, run: &[Blade]) -> f64 {
    let [a, b] = soup.positions(run[0].0);
    let across = |blade: &Blade| unit(normal([a, b, soup.points[corner(soup, blade.1, 2).index()]]));
    let pairs = run
        .iter()
        .enumerate()
        .flat_map(|(at, first)| run[..at].iter().take(16).map(move |second| [first, second]));
    let sine = |[u, v]: [Point3; 2]| if dot(u, v) > 0.0 { norm(cross_3d(u, v)) } else { 1.0 };
    pairs.map(|pair| sine(pair.map(across))).fold(1.0, f64::min)
}

/// The sum of the angles at a vertex as a point of the unit circle, and whether it has passed a full turn.
type AngleSum = ([f64; 2], bool);

fn angle_sums(soup: &Soup) -> Result<Vec<AngleSum>> {
    let mut sums = memory::filled(soup.points.len(), ([1.0, 0.0], false))?;
    for corners in soup.triangles.iter().map(|triangle| triangle.corners) {
        let rays = edges_of(corners).map(|edge| soup.positions(edge)).map(|[a, b]| unit(sub(b, a)));
        for at in 0..3 {
            let (u, v, ([p, q], has_turned)) = (rays[at], rays[(at + 2) % 3], sums[corners[at].index()]);
            let [x, y] = [-dot(u, v), norm(cross_3d(u, v))];
            let sum = [p * x - q * y, p * y + q * x];
            sums[corners[at].index()] = (sum, has_turned || q < 0.0 && sum[1] >= 0.0);
        }
    }
    Ok(sums)
}

/// Whether a vertex is the tip of a cone whose opposite normals differ by more than `turn`. The angles
/// around such a tip add up to a full turn times the cosine of half that.
fn tip_test(turn: f64) -> impl Fn(AngleSum) -> bool {
    let least = (360.0 * cosine(turn / 2.0) - 1e-3).max(0.0);
    let bound = cosine(least.min(360.0 - least));
    move |([x, y], has_turned)| {
        !has_turned && if least <= 180.0 { y > 0.0 && x > bound } else { y > 0.0 || x < bound }
    }
}

/// The Euler characteristic of each of `count` patches.
pub(super) fn characteristics(
    triangles: impl Iterator<Item = ([Vertex; 3], Patch)> + Clone,
    count: usize,
) -> Result<Vec<i64>> {
    // Each corner goes into the bucket of its vertex, and so does each edge into that of its lower end.
    let entries =
        triangles.clone().flat_map(|(corners, patch)| edges_of(corners).map(|[a, b]| (a, b, patch.0)));
    let vertices = entries.clone().map(|entry| entry.0.index() + 1).max().unwrap_or(0);
    let entries = entries.flat_map(|(a, b, patch)| [(a, Vertex::GHOST, patch), (a.min(b), a.max(b), patch)]);
    let mut starts = memory::filled(vertices + 2, 0usize)?;
    watch::for_each(entries.clone(), |entry| starts[entry.0.index() + 2] += 1)?;
    (2..starts.len()).for_each(|at| starts[at] += starts[at - 1]);
    let (mut keys, mut sums) = (memory::filled(starts[vertices + 1], 0u64)?, memory::filled(count, 0)?);
    watch::for_each(entries, |(vertex, other, patch)| {
        keys[starts[vertex.index() + 1]] = u64::from(other.0) << 32 | patch;
        starts[vertex.index() + 1] += 1;
    })?;
    triangles.for_each(|(_, patch)| sums[patch.0 as usize] += 1);
    for (step, range) in starts.windows(2).enumerate() {
        watch::tick(step)?;
        let bucket = &mut keys[range[0]..range[1]];
        bucket.sort_unstable();
        for run in bucket.chunk_by(|a, b| a == b) {
            sums[run[0] as u32 as usize] += if run[0] >> 32 == Vertex::GHOST.0.into() { 1 } else { -1 };
        }
    }
    Ok(sums)
}
