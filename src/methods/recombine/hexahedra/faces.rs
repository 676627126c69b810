//! The faces of a tetrahedral mesh by their edges, its walls, and the quadrilaterals that two faces make.

use crate::error::Result;
use crate::geometry::complex::Kind;
use crate::geometry::frame::rounding;
use crate::geometry::predicates::orientation_3d;
use crate::geometry::tetrahedron::{normalised, six_volumes};
use crate::geometry::vector::{distance, dot, larger, magnitude, norm, normal};
use crate::memory;
use crate::mesh::index::sorted;
use crate::mesh::{Mesh, NONE};
use crate::sorting;
use crate::watch;

/// The search passes over an edge with more faces than this, as its quadrilaterals grow with the square of their number.
pub(super) const CROWD: usize = 64;

/// In place of a constraint's number: no wall; the boundary or a border between markers; several constraints.
pub(super) const OPEN: u32 = NONE;
pub(super) const BARE: u32 = NONE - 1;
pub(super) const SHARED: u32 = NONE - 2;

pub(super) struct Faces<'a> {
    pub(super) mesh: &'a Mesh,
    pub(super) twins: &'a [u32],
    /// For each side, the constraint on it, or [`OPEN`], [`BARE`] or [`SHARED`].
    pub(super) walls: Vec<u32>,
    /// For each point, its first edge to a higher one.
    starts: Vec<u32>,
    /// For each edge, its higher end and the start of its ring.
    edges: Vec<(u32, usize)>,
    /// For each face at each edge, its third node and one of its sides, in rising order.
    rings: Vec<[u32; 2]>,
    segments: Vec<[u32; 2]>,
    is_on_segment: Vec<bool>,
    coplanar_sine: f64,
}

/// The walls of a mesh, as in [`Faces`].
pub(super) fn walls(mesh: &Mesh) -> Result<Vec<u32>> {
    let regions = mesh.markers(Kind::Tetrahedra);
    let mut walls = memory::collect(mesh.side_twins()?.iter().enumerate().map(|(side, &twin)| {
        if regions.get(twin as usize / 4) == Some(&regions[side / 4]) { OPEN } else { BARE }
    }))?;
    for (sides, constraint) in mesh.segment_sides()?.into_iter().zip(0..) {
        for side in sides.into_iter().filter(|&side| side != NONE) {
            walls[side as usize] = if walls[side as usize] >= BARE { constraint } else { SHARED };
        }
    }
    Ok(walls)
}

/// The segments, each with its lower end first.
pub(super) fn sorted_segments(mesh: &Mesh) -> Result<Vec<[u32; 2]>> {
    let mut segments = memory::collect(mesh.segments().iter().map(|&ends| sorted(ends).0))?;
    sorting::sort(&mut segments).map(|()| segments)
}

/// A face of a new cell, as the mesh has it.
#[derive(Clone, Copy)]
pub(super) struct Quadrilateral {
    /// The two sides that face out of the cell.
    pub(super) sides: [u32; 2],
    /// The tetrahedron on the four nodes, which lies in front of those, or [`NONE`].
    pub(super) sliver: u32,
    /// Two constraints that it replaces.
    pub(super) constraints: Option<[u32; 2]>,
}

impl<'a> Faces<'a> {
    pub(super) fn of(mesh: &'a Mesh, coplanar_sine: f64) -> Result<Self> {
        let points = mesh.count(Kind::Points);
        let entries = || -> Result<_> {
            Ok(mesh.edge_sides()?.flat_map(|(side, _)| {
                let [a, b, c] = sorted(mesh.side(side)).0;
                [(a, [b, c, side]), (a, [c, b, side]), (b, [c, a, side])]
            }))
        };
        let mut firsts = memory::filled(points + 1, 0)?;
        watch::for_each(entries()?, |(low, _)| firsts[low as usize] += 1)?;
        (1..=points).for_each(|point| firsts[point] += firsts[point - 1]);
        let mut table = memory::filled(firsts[points], [0; 3])?;
        watch::for_each(entries()?, |(low, entry)| {
            firsts[low as usize] -= 1;
            table[firsts[low as usize]] = entry;
        })?;
        let (mut starts, mut edges) = (memory::with_capacity(points + 1)?, Vec::new());
        let mut rings = memory::with_capacity(table.len())?;
        for (point, range) in firsts.windows(2).enumerate() {
            watch::tick(16 * point)?;
            starts.push(edges.len() as u32);
            let own = &mut table[range[0]..range[1]];
            sorting::sort_by_key(own, |&[high, third, _]| u64::from(high) << 32 | u64::from(third))?;
            for ring in own.chunk_by(|a, b| a[0] == b[0]) {
                memory::push(&mut edges, (ring[0][0], rings.len()))?;
                rings.extend(ring.iter().map(|&[_, third, side]| [third, side]));
            }
        }
        starts.push(edges.len() as u32);
        memory::push(&mut edges, (NONE, rings.len()))?;
        let (twins, walls, segments) = (mesh.side_twins()?, walls(mesh)?, sorted_segments(mesh)?);
        let is_on_segment = mesh.points_of(Kind::Segments)?;
        Ok(Self { mesh, twins, walls, starts, edges, rings, segments, is_on_segment, coplanar_sine })
    }

    /// The higher neighbours of a point, in rising order, each with the ring of their edge.
    #[inline]
    pub(super) fn above(&self, point: u32) -> impl Iterator<Item = (u32, &[[u32; 2]])> {
        let edges =
            &self.edges[self.starts[point as usize] as usize..=self.starts[point as usize + 1] as usize];
        edges.windows(2).map(|pair| (pair[0].0, &self.rings[pair[0].1..pair[1].1]))
    }

    /// The faces at an edge, by their third nodes. There are none if the points are not neighbours.
    #[inline]
    pub(super) fn ring(&self, a: u32, b: u32) -> &[[u32; 2]] {
        let (low, high) = (a.min(b) as usize, a.max(b));
        let first = self.starts[low] as usize;
        match self.edges[first..self.starts[low + 1] as usize].binary_search_by_key(&high, |edge| edge.0) {
            Ok(at) => &self.rings[self.edges[first + at].1..self.edges[first + at + 1].1],
            Err(_) => &[],
        }
    }

    #[inline]
    pub(super) fn is_segment(&self, a: u32, b: u32) -> bool {
        self.is_on_segment[a as usize] && self.segments.binary_search(&sorted([a, b]).0).is_ok()
    }

    /// The side that faces as a triangle does, and so has its tetrahedron behind it.
    pub(super) fn behind(&self, nodes @ [a, b, c]: [u32; 3]) -> Option<u32> {
        let side = side_towards(self.ring(a, b), c)?;
        let own =
            if sorted(self.mesh.side(side)) == sorted(nodes) { side } else { self.twins[side as usize] };
        (own != NONE).then_some(own)
    }

    /// The sides of two faces that meet at the diagonal from the first node to the third.
    #[inline]
    fn halves(&self, [a, b, c, d]: [u32; 4]) -> Option<[u32; 2]> {
        let ring = self.ring(a, c);
        Some([side_towards(ring, b)?, side_towards(ring, d)?])
    }

    #[inline]
    pub(super) fn has_quadrilateral(&self, [a, b, c, d]: [u32; 4]) -> bool {
        self.halves([a, b, c, d]).is_some() || self.halves([b, c, d, a]).is_some()
    }

    /// Whether a quadrilateral is made of faces on the boundary.
    pub(super) fn is_on_boundary(&self, [a, b, c, d]: [u32; 4]) -> bool {
        let mut pairs = [[a, b, c, d], [b, c, d, a]].into_iter().filter_map(|nodes| self.halves(nodes));
        pairs.any(|sides| sides.iter().all(|&side| self.twins[side as usize] == NONE))
    }

    /// The quadrilateral that is counter-clockwise from outside a cell, if it may replace its triangles.
    pub(super) fn quadrilateral(&self, [a, b, c, d]: [u32; 4]) -> Option<Quadrilateral> {
        let mut splits = [[a, b, c, d], [b, c, d, a]];
        let pairs = splits.map(|nodes| self.halves(nodes));
        let mut walls = None;
        for (nodes, sides) in splits.into_iter().zip(pairs) {
            let Some(sides) = sides else { continue };
            let (ring, own) = (self.ring(nodes[0], nodes[2]), sides.map(|side| self.walls[side as usize]));
            if is_crowded(ring) || self.is_segment(nodes[0], nodes[2]) {
                return None;
            }
            match ring.iter().filter(|face| self.walls[face[1] as usize] != OPEN).count() {
                0 => {}
                2 if walls.is_none() && self.are_alike(own, nodes) && self.is_flat(nodes) => {
                    walls = Some(own)
                }
                _ => return None,
            }
        }
        // With both diagonals, the cell ends at the one that is further in.
        let ([p, q, r, s], has_both) = (self.mesh.places([a, b, c, d]), pairs.iter().all(Option::is_some));
        if pairs[0].is_none() || has_both && orientation_3d(p, q, r, s) < 0.0 {
            splits.reverse();
        }
        let [a, b, c, d] = splits[0];
        let sides = [self.behind([a, b, c])?, self.behind([a, c, d])?];
        let front = self.twins[sides[0] as usize];
        // Anything else between the diagonals would be in the cells on both sides.
        if has_both && self.mesh.tetrahedra().as_flattened().get(front as usize) != Some(&d) {
            return None;
        }
        let constraints = walls.filter(|walls| walls[0] != BARE);
        Some(Quadrilateral { sides, sliver: if has_both { front / 4 } else { NONE }, constraints })
    }

    /// Whether the halves of a quadrilateral are both bare, or constraints of one marker that face the same way.
    fn are_alike(&self, walls: [u32; 2], [a, b, c, d]: [u32; 4]) -> bool {
        let label = |wall: u32, nodes: [u32; 3]| {
            let own = *self.mesh.triangles().get(wall as usize)?;
            Some((self.mesh.markers(Kind::Triangles)[wall as usize], sorted(own) == sorted(nodes)))
        };
        walls == [BARE; 2]
            || label(walls[0], [a, b, c]).is_some_and(|own| Some(own) == label(walls[1], [a, c, d]))
    }

    /// Whether the halves of a quadrilateral are in one plane, to within the angle or to within rounding.
    fn is_flat(&self, nodes: [u32; 4]) -> bool {
        let corners @ [a, b, c, d] = normalised(self.mesh.places(nodes)).0;
        let (first, second, diagonal) = (normal([a, b, c]), normal([a, c, d]), distance(a, c));
        let noise = 4.0 * rounding(corners.map(magnitude).into_iter().fold(1.0, larger));
        let by_angle = self.coplanar_sine * norm(first) * norm(second) / diagonal;
        dot(first, second) > 0.0
            && six_volumes(corners).abs() <= by_angle + noise * (norm(first) + norm(second))
    }
}

#[inline]
pub(super) fn is_crowded(ring: &[[u32; 2]]) -> bool {
    ring.len() > CROWD
}

/// A side of the face of a ring that has this third node.
#[inline]
pub(super) fn side_towards(ring: &[[u32; 2]], third: u32) -> Option<u32> {
    ring.binary_search_by_key(&third, |face| face[0]).ok().map(|at| ring[at][1])
}
