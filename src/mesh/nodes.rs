//! The nodes of elements of a higher order.

use std::array::from_fn;

use super::Mesh;
use super::index::{Index, sorted};
use crate::error::{Result, refuse};
use crate::geometry::complex::{Kind, rows};
use crate::geometry::element::{self, Powers};
use crate::geometry::vector::{Point3, advance, spatial, sub};
use crate::memory;
use crate::watch;

/// The kinds that have nodes.
pub(crate) const SIMPLICES: [Kind; 3] = [Kind::Segments, Kind::Triangles, Kind::Tetrahedra];

/// What the [nodes](Mesh::nodes) of a mesh stand for.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Basis {
    /// Each element passes through its nodes.
    #[default]
    Lagrange = 0,
    /// They are the control points of rational Bézier elements, and have [weights](Mesh::weights).
    Bezier = 1,
}

/// The first nodes are the mesh's points, and the first nodes of an element its corners.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Nodes {
    pub(crate) dimension: usize,
    pub(crate) order: usize,
    pub(crate) basis: Basis,
    pub(crate) coordinates: Vec<f64>,
    /// One for each node of a Bézier mesh. Only in the plane may they differ from 1.
    pub(crate) weights: Vec<f64>,
    /// By [`Kind`], in Gmsh's order.
    pub(crate) elements: [Vec<u32>; 4],
}

impl Nodes {
    /// The Lagrange nodes of a mesh's straight elements: its points, and then those inside edges, faces and cells.
    pub(crate) fn straight(mesh: &Mesh, order: usize) -> Result<Self> {
        let (dimension, coordinates) = (mesh.dimension(), memory::copied(mesh.points())?);
        let (basis, weights, elements) = Default::default();
        let mut nodes = Self { dimension, order, basis, coordinates, weights, elements };
        let total: usize = SIMPLICES.iter().map(|&kind| mesh.count(kind) * nodes.width(kind)).sum();
        if total >= i32::MAX as usize {
            refuse!(
                Limit,
                "the elements would list {total} nodes at order {order}, which is beyond 32-bit indices"
            );
        }
        for kind in SIMPLICES {
            let mut all = memory::filled(mesh.count(kind) * nodes.width(kind), 0)?;
            let pairs = all
                .chunks_exact_mut(nodes.width(kind))
                .zip(mesh.elements(kind).chunks_exact(kind.node_count()));
            watch::for_each(pairs, |(own, corners)| own.iter_mut().zip(corners).for_each(|(a, b)| *a = *b))?;
            nodes.elements[kind as usize] = all;
        }
        nodes.fill::<2>(mesh)?;
        nodes.fill::<3>(mesh)?;
        nodes.fill::<4>(mesh)?;
        Ok(nodes)
    }

    /// Adds the nodes inside the simplices of `N` corners, each once for all the elements that have it.
    fn fill<const N: usize>(&mut self, mesh: &Mesh) -> Result<()> {
        let Some(rest) = self.order.checked_sub(N) else { return Ok(()) };
        let inner = Vec::from_iter(
            element::nodes(N - 1, rest).into_iter().map(|powers| from_fn(|at| powers[at] + 1)),
        );
        let insides = SIMPLICES.map(|kind| Inside::<N>::all(kind as usize, self.order));
        // A label counts through the kinds and their elements, and has a few low bits for the simplices of each.
        let bits = insides.each_ref().map(|own| own.len().next_power_of_two().trailing_zeros());
        let counts = [0, 1, 2].map(|at| if insides[at].is_empty() { 0 } else { mesh.count(SIMPLICES[at]) });
        let mut starts = [0; 4];
        (0..3).for_each(|at| starts[at + 1] = starts[at] + ((counts[at] as u32) << bits[at]));
        let simplices = (0..3).flat_map(|at| {
            let (elements, insides) = (mesh.elements(SIMPLICES[at]).chunks_exact(at + 2), &insides[at]);
            let (start, bits) = (starts[at], bits[at]);
            elements.take(counts[at]).zip(0u32..).flat_map(move |(nodes, number)| {
                insides.iter().map(|inside| inside.corners.map(|c| nodes[c])).zip(start + (number << bits)..)
            })
        });
        let (index, widths) =
            (Index::new(mesh.count(Kind::Points), simplices)?, SIMPLICES.map(|kind| self.width(kind)));
        let uses: usize = (0..3).map(|at| counts[at] * insides[at].len()).sum();
        memory::reserve(&mut self.coordinates, uses / N * inner.len() * self.dimension)?;
        let mut next = self.count() as u32;
        for (step, (corners, group)) in index.groups().enumerate() {
            watch::tick(step)?;
            let first = next;
            next += inner.len() as u32;
            let places = corners.map(|corner| mesh.complex.spatial(corner));
            for &powers in &inner {
                let shares =
                    (1..N).map(|at| (f64::from(powers[at]) / self.order as f64, sub(places[at], places[0])));
                let offset = shares.fold([0.0; 3], |sum, (share, edge)| advance(sum, share, edge));
                memory::append(&mut self.coordinates, &advance(places[0], 1.0, offset)[..self.dimension])?;
            }
            for label in group.labels() {
                let at = usize::from(label >= starts[1]) + usize::from(label >= starts[2]);
                let number = (label - starts[at]) as usize;
                let inside = &insides[at][number & ((1 << bits[at]) - 1)];
                let element = &mut self.elements[at + 1][widths[at] * (number >> bits[at])..];
                if let [(slot, _)] = inside.nodes[..] {
                    element[slot] = first;
                    continue;
                }
                let ranks = sorted::<N>(from_fn(|corner| corner as u32)).0.map(|corner| {
                    let key = |corner: usize| (element[inside.corners[corner]], corner);
                    (0..N).filter(|&other| key(other) < key(corner as usize)).count()
                });
                for &(slot, powers) in &inside.nodes {
                    let is_it = |other: &[u8; N]| (0..N).all(|corner| other[ranks[corner]] == powers[corner]);
                    element[slot] = first + inner.iter().position(is_it).unwrap_or(0) as u32;
                }
            }
        }
        Ok(())
    }

    pub(super) fn try_clone(&self) -> Result<Self> {
        let [_, a, b, c] = &self.elements;
        Ok(Self {
            coordinates: memory::copied(&self.coordinates)?,
            weights: memory::copied(&self.weights)?,
            elements: [Vec::new(), memory::copied(a)?, memory::copied(b)?, memory::copied(c)?],
            ..*self
        })
    }

    pub(crate) fn count(&self) -> usize {
        self.coordinates.len() / self.dimension
    }

    /// The number of nodes of one element.
    pub(crate) fn width(&self, kind: Kind) -> usize {
        element::node_count(kind as usize, self.order)
    }

    pub(crate) fn of(&self, kind: Kind, element: usize) -> &[u32] {
        let width = self.width(kind);
        &self.elements[kind as usize][width * element..][..width]
    }

    pub(crate) fn place(&self, node: u32) -> Point3 {
        spatial(&self.coordinates[self.dimension * node as usize..][..self.dimension])
    }

    pub(crate) fn set_place(&mut self, node: u32, place: Point3) {
        self.coordinates[self.dimension * node as usize..][..self.dimension]
            .copy_from_slice(&place[..self.dimension]);
    }

    pub(crate) fn weight(&self, node: u32) -> f64 {
        self.weights.get(node as usize).copied().unwrap_or(1.0)
    }

    /// Some nodes in homogeneous form, measured from the first in a unit of their size; and that unit.
    pub(crate) fn local(&self, nodes: &[u32]) -> (Vec<[f64; 4]>, f64) {
        let origin = self.place(nodes[0]);
        let offsets = || nodes.iter().map(|&node| (sub(self.place(node), origin), self.weight(node)));
        let size = offsets().flat_map(|offset| offset.0).fold(1e-200, |most: f64, x| most.max(x.abs()));
        let unit = f64::from_bits(size.to_bits() & (0x7ff << 52));
        let scaled = offsets()
            .map(|(offset, weight)| from_fn(|at| offset.get(at).map_or(weight, |x| x / unit * weight)));
        (scaled.collect(), unit)
    }

    /// The same nodes, for points and cells in a new order.
    pub(super) fn permuted(&self, old_points: &[u32], kind: Kind, old_cells: &[u32]) -> Result<Self> {
        let mut elements = self.try_clone()?.elements;
        elements[kind as usize] = rows(&self.elements[kind as usize], self.width(kind), old_cells)?;
        // The other nodes follow in the order in which the cells have them.
        let (mut order, mut new) =
            (memory::with_capacity(self.count())?, memory::filled(self.count(), super::NONE)?);
        for node in old_points.iter().chain(&elements[kind as usize]).copied().chain(0..self.count() as u32) {
            if new[node as usize] == super::NONE {
                new[node as usize] = order.len() as u32;
                order.push(node);
            }
        }
        elements.iter_mut().flatten().for_each(|node| *node = new[*node as usize]);
        Ok(Self {
            coordinates: rows(&self.coordinates, self.dimension, &order)?,
            weights: rows(&self.weights, usize::from(!self.weights.is_empty()), &order)?,
            elements,
            ..*self
        })
    }
}

/// An edge, a face or the whole of an element.
struct Inside<const N: usize> {
    corners: [usize; N],
    /// The element's nodes that lie strictly inside it, each with its powers of those corners.
    nodes: Vec<(usize, [u8; N])>,
}

impl<const N: usize> Inside<N> {
    fn all(dimension: usize, order: usize) -> Vec<Self> {
        let mut all: Vec<Self> = Vec::new();
        for (slot, powers) in element::nodes(dimension, order).into_iter().enumerate() {
            let support = Vec::from_iter((0..4).filter(|&corner| powers[corner] > 0));
            let Ok(corners) = <[usize; N]>::try_from(support) else { continue };
            let node = (slot, corners.map(|corner| powers[corner]));
            match all.last_mut().filter(|last| last.corners == corners) {
                Some(last) => last.nodes.push(node),
                None => all.push(Self { corners, nodes: vec![node] }),
            }
        }
        all
    }
}

/// Elements of any order.
///
/// The points, the [`elements`](Self::elements) and all that derives from them are the corners, whatever the order.
impl Mesh {
    /// The degree of the elements: 1 for straight ones with no nodes but their corners.
    pub fn order(&self) -> usize {
        self.nodes.as_ref().map_or(1, |nodes| nodes.order)
    }

    /// What the nodes stand for.
    pub fn basis(&self) -> Basis {
        self.nodes.as_ref().map_or(Basis::Lagrange, |nodes| nodes.basis)
    }

    /// The coordinates of all nodes, interleaved. The first nodes are the points.
    pub fn nodes(&self) -> &[f64] {
        self.nodes.as_ref().map_or(self.points(), |nodes| &nodes.coordinates)
    }

    /// The weight of each node of a [Bézier](Basis::Bezier) mesh. Any other has none.
    pub fn weights(&self) -> &[f64] {
        self.nodes.as_ref().map_or(&[], |nodes| &nodes.weights)
    }

    /// The number of nodes of each element of a kind.
    pub fn nodes_per_element(&self, kind: Kind) -> usize {
        if kind == kind.simplex() {
            element::node_count(kind as usize, self.order())
        } else {
            kind.node_count()
        }
    }

    /// All the nodes of the elements of a kind, interleaved and numbered from 0. Those of each are in Gmsh's order,
    /// which starts with its corners.
    pub fn element_nodes(&self, kind: Kind) -> &[u32] {
        let higher = self.nodes.as_ref().and_then(|nodes| nodes.elements.get(kind as usize));
        higher.map_or(self.elements(kind), |nodes| nodes)
    }

    /// For each node of an element of a kind, its barycentric coordinates times the order: one for each corner.
    pub fn reference_nodes(&self, kind: Kind) -> Vec<u32> {
        if kind != kind.simplex() {
            let corners = || 0..kind.node_count();
            let row =
                |node| corners().map(move |corner| if corner == node { self.order() as u32 } else { 0 });
            return corners().flat_map(row).collect();
        }
        let nodes = if kind == Kind::Points { vec![[self.order() as u8; 4]] } else { self.lattice(kind) };
        nodes
            .iter()
            .flat_map(|powers| powers[..kind.node_count()].iter().map(|&power| power.into()))
            .collect()
    }

    pub(crate) fn lattice(&self, kind: Kind) -> Vec<Powers> {
        element::nodes(kind as usize, self.order())
    }

    pub(crate) fn higher_nodes(&self) -> Option<&Nodes> {
        self.nodes.as_deref()
    }

    /// Gives the mesh nodes that agree with its points and elements, or takes them away.
    pub(crate) fn set_nodes(&mut self, nodes: Option<Nodes>) {
        self.nodes = nodes.map(Box::new);
        self.derived.distortion = Default::default();
    }

    /// Leaves the straight mesh of its corners.
    pub(crate) fn take_nodes(&mut self) -> Option<Nodes> {
        self.derived.distortion = Default::default();
        self.nodes.take().map(|nodes| *nodes)
    }

    /// Refuses a mesh of a higher order. `reason` completes "the mesh has order 2, and ...".
    pub(crate) fn refuse_nodes(&self, reason: &str) -> Result<()> {
        if self.order() > 1 {
            refuse!(
                Unsupported,
                "the mesh has order {}, and {reason}; elevate it with order=1 first",
                self.order()
            );
        }
        Ok(())
    }
}
