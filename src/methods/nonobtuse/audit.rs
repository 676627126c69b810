//! Where a mesh is too far from the given surface, or lacks its topology.

use super::net::Net;
use super::reference::Reference;
use crate::error::Result;
use crate::geometry::box_tree::{Bounds, BoxTree};
use crate::geometry::sets::Sets;
use crate::geometry::tetrahedron::{face_area, face_centroid};
use crate::geometry::vector::{Point3, advance, distance, is_near_triangle, lerp, sub, triangle_distance};
use crate::mesh::{Bound, Cause, Unmet};
use crate::{memory, watch};

/// A piece is not divided further once it is this share of the distance or of a cell across. Its corners decide.
const FINEST: f64 = 0.1;

/// The triangles of a mesh, ready for searches.
pub(super) struct Skin {
    corners: Vec<[Point3; 3]>,
    tree: BoxTree,
}

/// A point of either surface, and how far it is from the other.
pub(super) type Stray = (Point3, f64);

fn nearest(tree: &BoxTree, corners: &[[Point3; 3]], point: Point3, hint: usize) -> (usize, f64) {
    let mut best = (hint, triangle_distance(point, corners[hint]));
    tree.search(point, best.1, |at| {
        if is_near_triangle(point, corners[at], best.1) {
            best = (at, triangle_distance(point, corners[at]));
        }
        best.1
    });
    best
}

impl Skin {
    pub(super) fn of(net: &Net) -> Result<Self> {
        let corners = memory::collect(net.triangles().map(|triangle| net.corners(triangle)))?;
        Ok(Self { tree: BoxTree::new(corners.iter().map(|&triangle| Bounds::of(triangle, 0.0)))?, corners })
    }

    /// Points of either surface that are more than a distance from the other: about one for each cell where any is.
    pub(super) fn strays(&self, reference: &Reference, limit: f64, spacing: f64) -> Result<Vec<Stray>> {
        let (mut strays, mut hint) = (Vec::new(), 0);
        let mut search = Search { tree: &reference.tree, corners: &reference.corners, limit, spacing };
        for (step, &at) in self.tree.order().iter().enumerate() {
            watch::step("checking", step, 2 * self.corners.len())?;
            search
                .run(self.corners[at as usize], &mut hint, &mut |stray| memory::push(&mut strays, stray))?;
        }
        (search.tree, search.corners, hint) = (&self.tree, &self.corners, 0);
        for (step, &at) in reference.tree.order().iter().enumerate() {
            watch::step("checking", reference.corners.len() + step, 2 * reference.corners.len())?;
            search.run(reference.corners[at as usize], &mut hint, &mut |stray| {
                if reference.is_buried(at, stray.0)? { Ok(()) } else { memory::push(&mut strays, stray) }
            })?;
        }
        Ok(strays)
    }
}

struct Search<'a> {
    tree: &'a BoxTree,
    corners: &'a [[Point3; 3]],
    limit: f64,
    spacing: f64,
}

impl Search<'_> {
    /// Halves a triangle until each piece is within the limit of one other triangle, as it is if its corners are.
    fn run(
        &self,
        triangle: [Point3; 3],
        hint: &mut usize,
        found: &mut dyn FnMut(Stray) -> Result<()>,
    ) -> Result<()> {
        let is_near = |point: &Point3, at: usize| is_near_triangle(*point, self.corners[at], self.limit);
        if triangle.iter().all(|corner| is_near(corner, *hint)) {
            return Ok(());
        }
        let (mut pending, mut steps) = (vec![triangle.to_vec()], 0);
        while let Some(piece) = pending.pop() {
            steps += 1;
            watch::tick(steps)?;
            let share = 1.0 / piece.len() as f64;
            let centre =
                piece.iter().fold(piece[0], |sum, &corner| advance(sum, share, sub(corner, piece[0])));
            let radius = piece.iter().map(|&corner| distance(corner, centre)).fold(0.0, f64::max);
            let gap;
            (*hint, gap) = nearest(self.tree, self.corners, centre, *hint);
            if gap + radius <= self.limit || piece.iter().all(|corner| is_near(corner, *hint)) {
                continue;
            } else if gap > self.limit && radius < self.spacing {
                found((centre, gap))?;
            } else if radius < FINEST * self.limit.max(self.spacing).min(4.0 * self.spacing) {
                let doubtful = piece.iter().filter(|corner| !is_near(corner, *hint));
                let mut gaps =
                    doubtful.map(|&corner| (corner, nearest(self.tree, self.corners, corner, *hint).1));
                gaps.find(|stray| stray.1 > self.limit).map_or(Ok(()), &mut *found)?;
            } else {
                pending.extend(halves(&piece).into_iter().filter(|half| !half.is_empty()));
            }
        }
        Ok(())
    }
}

/// The parts of a convex polygon in the two halves of its box. Slivers are cut across, and so make few pieces.
fn halves(polygon: &[Point3]) -> [Vec<Point3>; 2] {
    let [low, high] = Bounds::of(polygon.iter().copied(), 0.0).corners();
    let axis = (0..3).max_by_key(|&axis| (high[axis] - low[axis]).to_bits()).unwrap_or(0);
    let (middle, mut halves) = (0.5 * (low[axis] + high[axis]), [Vec::new(), Vec::new()]);
    for (&from, &to) in polygon.iter().zip(polygon.iter().cycle().skip(1)) {
        halves[usize::from(from[axis] > middle)].push(from);
        if (from[axis] > middle) != (to[axis] > middle) {
            let point = lerp(from, to, (middle - from[axis]) / (to[axis] - from[axis]));
            halves.iter_mut().for_each(|half| half.push(point));
        }
    }
    halves
}

/// For each component of the surface, by how much the mesh of it differs in its number of pieces and in its Euler
/// characteristic. That of a component which touches or crosses any is not known.
pub(super) fn mismatches(net: &Net, reference: &Reference) -> Result<Vec<u64>> {
    let mut pieces = Sets::new(net.knots.len())?;
    watch::for_each(net.vertices(), |vertex| {
        net.ring(vertex).iter().for_each(|&other| pieces.join(vertex, other))
    })?;
    // Each vertex adds six times its share of the characteristic.
    let mut sums = memory::filled(reference.components.len(), [0i64; 2])?;
    watch::for_each(net.vertices(), |vertex| {
        let leader = pieces.find(vertex);
        let sum = &mut sums[reference.numbers[net.knot(leader).foot as usize] as usize];
        *sum = [sum[0] + i64::from(leader == vertex), sum[1] - i64::from(net.excess(vertex))];
    })?;
    memory::collect(reference.components.iter().zip(sums).map(|(component, [pieces, sixfold])| {
        let known = component.characteristic.filter(|_| component.tangle.is_none());
        known.map_or(0, |own| pieces.abs_diff(1) + own.abs_diff(sixfold / 6))
    }))
}

/// For each component whose topology the mesh lacks, the likeliest place: its triangle that is farthest from the mesh.
fn lost_topology(mismatches: &[u64], skin: &Skin, reference: &Reference) -> Result<Vec<Point3>> {
    let (mut worst, mut hint) = (memory::filled(mismatches.len(), None::<Stray>)?, 0);
    watch::for_each(reference.tree.order(), |&at| {
        let number = reference.numbers[at as usize] as usize;
        if mismatches[number] > 0 {
            let point = face_centroid(reference.corners[at as usize]);
            let gap;
            (hint, gap) = nearest(&skin.tree, &skin.corners, point, hint);
            worst[number] = worst[number].filter(|worst| worst.1 >= gap).or(Some((point, gap)));
        }
    })?;
    memory::collect(worst.into_iter().flatten().map(|worst| worst.0))
}

/// All that a mesh misses, on its triangles in the order of [`Net::triangles`].
pub(super) fn unmet(
    net: &Net,
    reference: &Reference,
    strays: &[Stray],
    mismatches: &[u64],
    misses_target: bool,
) -> Result<Vec<Unmet>> {
    // Solids that cross have an outside to follow. Open sheets have none, and are torn.
    let open = reference.components.iter().filter(|component| component.is_open);
    let torn =
        open.filter_map(|component| Some((component.tangle?, Bound::Topology, Cause::SelfIntersection)));
    if !misses_target
        && strays.is_empty()
        && torn.clone().next().is_none()
        && mismatches.iter().all(|&own| own == 0)
    {
        return Ok(Vec::new());
    }
    let skin = Skin::of(net)?;
    let hurried = |cause: Cause| if watch::is_cut_short() { Cause::TimeLimit } else { cause };
    let far = strays.iter().map(|stray| (stray.0, Bound::Distance, hurried(Cause::CoarseGrid)));
    let lost = lost_topology(mismatches, &skin, reference)?;
    let lost = lost.into_iter().map(|place| (place, Bound::Topology, Cause::CoarseGrid));
    let smallest = skin.corners.iter().filter(|_| misses_target).min_by_key(|&&own| face_area(own).to_bits());
    let spare = smallest.map(|&own| (face_centroid(own), Bound::TargetPoints, hurried(Cause::Unreachable)));
    memory::collect(far.chain(torn).chain(lost).chain(spare).map(|(place, bound, cause)| Unmet {
        cell: nearest(&skin.tree, &skin.corners, place, 0).0 as u32,
        bound,
        cause,
    }))
}
