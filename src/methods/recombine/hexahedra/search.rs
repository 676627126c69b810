//! Every hexahedron, prism and pyramid whose faces are made of faces of the mesh.
//!
//! Each is found once, from its lowest node, and is given up as soon as a corner is too poor. The paper tries all
//! triples of that node's neighbours. Here its quadrilaterals are listed first, and the cells are built of those.

use super::faces::{Faces, is_crowded, side_towards};
use crate::error::Result;
use crate::geometry::cells::ideal_corner;
use crate::geometry::complex::Kind;
use crate::geometry::vector::{Point3, cross_3d, dot, sub, unit};
use crate::memory;
use crate::sorting;
use crate::watch;

/// A quadrilateral at the lowest node, in one of its two directions.
#[derive(Clone, Copy)]
struct Leaf {
    /// The next node, the previous one and the opposite one.
    nodes: [u32; 3],
    /// The unit vectors from the lowest node to the first two, and from those to the third.
    edges: [Point3; 4],
}

/// The nodes of a leaf and its index as one number, which compares without branches.
#[inline]
fn key([a, b, c]: [u32; 3], index: usize) -> u128 {
    u128::from(a) << 96 | u128::from(b) << 64 | u128::from(c) << 32 | index as u128
}

type Visit<'a> = &'a mut dyn FnMut(&[u32]) -> Result<()>;

pub(super) struct Search<'a> {
    faces: &'a Faces<'a>,
    kind: Kind,
    /// The least determinant of the unit edges at a corner, with a margin for rounding.
    least: f64,
    /// For each side, whether a cell may have it as a face.
    is_open: &'a [bool],
    /// Those at the present node, and their sorted keys.
    leaves: Vec<Leaf>,
    keys: Vec<u128>,
}

impl<'a> Search<'a> {
    pub(super) fn new(faces: &'a Faces, kind: Kind, floor: f64, is_open: &'a [bool]) -> Self {
        let least = floor * ideal_corner(kind) - 1e-12;
        Self { faces, kind, least, is_open, leaves: Vec::new(), keys: Vec::new() }
    }

    /// Visits the cells whose lowest node is `a`. It remains to check the other corners of each.
    pub(super) fn at(&mut self, a: u32, visit: Visit) -> Result<()> {
        self.list_leaves(a)?;
        for (step, leaf) in self.keys.iter().map(|&key| &self.leaves[key as u32 as usize]).enumerate() {
            watch::tick(step)?;
            match self.kind {
                Kind::Hexahedra => self.hexahedra(a, leaf, visit),
                Kind::Prisms => self.prisms(a, leaf, visit),
                _ => self.pyramids(a, leaf, visit),
            }?;
        }
        Ok(())
    }

    #[inline]
    fn direction(&self, from: u32, to: u32) -> Point3 {
        let [from, to] = self.faces.mesh.places([from, to]);
        unit(sub(to, from))
    }

    #[inline]
    fn is_corner(&self, u: Point3, v: Point3, w: Point3) -> bool {
        dot(cross_3d(u, v), w) >= self.least
    }

    /// The third nodes of a ring that a cell from `a` may have.
    #[inline]
    fn thirds(&self, a: u32, ring: &'a [[u32; 2]]) -> impl Iterator<Item = u32> + use<'a> {
        let is_open = self.is_open;
        let ring = if is_crowded(ring) { &[] } else { ring };
        ring.iter().filter(move |&&[third, side]| third > a && is_open[side as usize]).map(|face| face[0])
    }

    fn list_leaves(&mut self, a: u32) -> Result<()> {
        let faces = self.faces;
        self.leaves.clear();
        for (x, ring) in faces.above(a) {
            for y in self.thirds(a, ring) {
                // The face a, x, y with another at the diagonal from a to x, or at that from x to y.
                for z in self.thirds(a, ring).filter(|&z| z > y) {
                    self.add_leaves([a, y, x, z])?;
                }
                for z in self.thirds(a, if x < y { faces.ring(x, y) } else { &[] }) {
                    self.add_leaves([a, x, z, y])?;
                }
            }
        }
        if faces.above(a).any(|(_, ring)| is_crowded(ring)) {
            self.leaves.retain(|leaf| !leaf.nodes[..2].iter().any(|&end| is_crowded(faces.ring(a, end))));
        }
        self.keys.clear();
        memory::reserve(&mut self.keys, self.leaves.len())?;
        self.keys.extend(self.leaves.iter().enumerate().map(|(index, leaf)| key(leaf.nodes, index)));
        sorting::sort(&mut self.keys)?;
        // One that has both diagonals came twice.
        self.keys.dedup_by_key(|key| *key >> 32);
        Ok(())
    }

    #[inline]
    fn add_leaves(&mut self, [a, b, c, d]: [u32; 4]) -> Result<()> {
        // No corner is better than the sine of an angle at it.
        let is_wide = |u, v| 1.0 - dot(u, v) * dot(u, v) >= self.least * self.least - 1e-14;
        let (ab, ad) = (self.direction(a, b), self.direction(a, d));
        let (bc, dc) = (self.direction(b, c), self.direction(d, c));
        if is_wide(ab, ad) && is_wide(ab, bc) && is_wide(ad, dc) && is_wide(bc, dc) {
            memory::push(&mut self.leaves, Leaf { nodes: [b, d, c], edges: [ab, ad, bc, dc] })?;
            memory::push(&mut self.leaves, Leaf { nodes: [d, b, c], edges: [ad, ab, dc, bc] })?;
        }
        Ok(())
    }

    /// The leaves with a next node, from some previous node on.
    #[inline]
    fn leaves_from(&self, next: u32, previous: u32) -> impl Iterator<Item = &Leaf> {
        let first = self.keys.partition_point(|&other| other < key([next, previous, 0], 0));
        let keys = self.keys[first..].iter().take_while(move |&&key| key >> 96 == u128::from(next));
        keys.map(|&key| &self.leaves[key as u32 as usize])
    }

    /// Those with the face a, b, c, d, where b is the lowest of the three neighbours of a.
    fn hexahedra(&self, a: u32, base: &Leaf, visit: Visit) -> Result<()> {
        let (&Leaf { nodes: [b, d, c], edges: [ab, ad, bc, dc] }, faces) = (base, self.faces);
        if d < b {
            return Ok(());
        }
        let around = faces.ring(b, c);
        for &Leaf { nodes: [_, e, h], edges: [_, ae, dh, eh] } in self.leaves_from(d, b + 1) {
            if !self.is_corner(ab, ad, ae) || !self.is_corner(dc, ad, dh) || e == c || h == b || h == c {
                continue;
            }
            for leaf in self.leaves_from(e, b).take_while(|leaf| leaf.nodes[1] == b) {
                let &Leaf { nodes: [_, _, f], edges: [_, _, ef, bf] } = leaf;
                if !self.is_corner(ab, bc, bf) || !self.is_corner(ef, eh, ae) || [c, d, h].contains(&f) {
                    continue;
                }
                // The face b, c, g, f has the diagonal from c to f, or that from b to g.
                let across =
                    Some(faces.ring(c, f)).filter(|ring| side_towards(ring, b).is_some()).unwrap_or(&[]);
                let beside = faces.ring(b, f);
                let is_new =
                    |&g: &u32| side_towards(beside, g).is_some() && side_towards(across, g).is_none();
                for g in self.thirds(a, across).chain(self.thirds(a, around).filter(is_new)) {
                    if ![b, d, e, h].contains(&g)
                        && faces.has_quadrilateral([d, c, g, h])
                        && faces.has_quadrilateral([e, f, g, h])
                    {
                        visit(&[a, b, c, d, e, f, g, h])?;
                    }
                }
            }
        }
        Ok(())
    }

    /// Those with the face a, d, e, b, where d is over a.
    fn prisms(&self, a: u32, side: &Leaf, visit: Visit) -> Result<()> {
        let (&Leaf { nodes: [d, b, e], edges: [ad, ab, de, _] }, faces) = (side, self.faces);
        for c in self.thirds(a, faces.ring(a, b)).filter(|&c| c != d && c != e) {
            for leaf in self.leaves_from(d, c).take_while(|leaf| leaf.nodes[1] == c) {
                let &Leaf { nodes: [_, _, f], edges: [_, ac, df, _] } = leaf;
                if self.is_corner(ab, ac, ad)
                    && self.is_corner(de, df, ad)
                    && f != b
                    && side_towards(faces.ring(d, e), f).is_some()
                    && faces.has_quadrilateral([b, c, f, e])
                {
                    visit(&[a, b, c, d, e, f])?;
                }
            }
        }
        Ok(())
    }

    /// Those on the base a, b, c, d. The apex may be lower than a.
    fn pyramids(&self, a: u32, base: &Leaf, visit: Visit) -> Result<()> {
        let (&Leaf { nodes: [b, d, c], edges: [ab, ad, ..] }, faces) = (base, self.faces);
        let far = faces.ring(c, d);
        for &[apex, _] in faces.ring(a, b) {
            if side_towards(far, apex).is_some()
                && self.is_corner(ab, ad, self.direction(a, apex))
                && [[b, c], [d, a]]
                    .iter()
                    .all(|&[from, to]| side_towards(faces.ring(from, to), apex).is_some())
            {
                visit(&[a, b, c, d, apex])?;
            }
        }
        Ok(())
    }
}
