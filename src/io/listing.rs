//! The nodes and elements of a domain or of a mesh of any order, as files list them.

use std::borrow::Cow;

use super::lattice::Maps;
use crate::error::Result;
use crate::geometry::complex::{Complex, Kind};
use crate::geometry::element;
use crate::geometry::vector::{Point3, spatial};
use crate::mesh::{Basis, Mesh, Nodes, SIMPLICES};
use crate::{memory, watch};

/// The points come first among the nodes.
pub(super) struct Listing<'a> {
    /// For the names, and the markers of the elements.
    pub(super) complex: &'a Complex,
    pub(super) order: usize,
    pub(super) basis: Basis,
    coordinates: Cow<'a, [f64]>,
    pub(super) weights: &'a [f64],
    elements: &'a [Vec<u32>],
    pub(super) markers: Cow<'a, [i32]>,
    attributes: Cow<'a, [f64]>,
}

impl<'a> Listing<'a> {
    pub(super) fn linear(complex: &'a Complex) -> Self {
        Self {
            complex,
            order: 1,
            basis: Basis::Lagrange,
            coordinates: complex.coordinates[..].into(),
            weights: &[],
            elements: &complex.nodes,
            markers: complex.markers[Kind::Points as usize][..].into(),
            attributes: complex.attributes[..].into(),
        }
    }

    /// In the mesh's own basis.
    pub(super) fn exact(mesh: &'a Mesh) -> Result<Self> {
        let Some(nodes) = mesh.higher_nodes() else { return Ok(Self::linear(&mesh.complex)) };
        Ok(Self {
            complex: &mesh.complex,
            order: nodes.order,
            basis: nodes.basis,
            coordinates: nodes.coordinates[..].into(),
            weights: &nodes.weights,
            elements: &nodes.elements,
            markers: markers(&mesh.complex, nodes)?.into(),
            attributes: attributes(&mesh.complex, nodes)?.into(),
        })
    }

    /// Bézier elements become the Lagrange ones that agree with them at the nodes.
    pub(super) fn lagrange(mesh: &'a Mesh) -> Result<Self> {
        let mut listing = Self::exact(mesh)?;
        if let Some(nodes) = mesh.higher_nodes().filter(|nodes| nodes.basis == Basis::Bezier) {
            let mut coordinates = memory::copied(&nodes.coordinates)?;
            let maps = [Kind::Points, Kind::Segments, Kind::Triangles, Kind::Tetrahedra]
                .map(|kind| Maps::new(nodes, kind));
            for_each_further(&mesh.complex, nodes, |node, kind, element, at| {
                let point = maps[kind as usize].point(element, at);
                coordinates[nodes.dimension * node..][..nodes.dimension]
                    .copy_from_slice(&point[..nodes.dimension]);
            })?;
            (listing.basis, listing.coordinates, listing.weights) =
                (Basis::Lagrange, coordinates.into(), &[]);
        }
        Ok(listing)
    }

    pub(super) fn node_count(&self) -> usize {
        self.markers.len()
    }

    pub(super) fn place(&self, node: usize) -> &[f64] {
        &self.coordinates[self.complex.dimension * node..][..self.complex.dimension]
    }

    /// The third coordinate is 0 in the plane.
    pub(super) fn spatial(&self, node: u32) -> Point3 {
        spatial(self.place(node as usize))
    }

    pub(super) fn attributes(&self, node: usize) -> &[f64] {
        &self.attributes[self.complex.attribute_count * node..][..self.complex.attribute_count]
    }

    /// The number of nodes of one element.
    pub(super) fn width(&self, kind: Kind) -> usize {
        if self.order == 1 { kind.node_count() } else { element::node_count(kind.dimension(), self.order) }
    }

    /// The nodes of each element, in Gmsh's order.
    pub(super) fn elements(&self, kind: Kind) -> std::slice::ChunksExact<'a, u32> {
        self.elements.get(kind as usize).map_or(&[][..], |nodes| nodes).chunks_exact(self.width(kind))
    }

    pub(super) fn element(&self, kind: Kind, element: usize) -> &'a [u32] {
        let width = self.width(kind);
        &self.elements[kind as usize][width * element..][..width]
    }
}

/// Calls `visit` once for each node that is no point, with an element of the lowest kind that has it, and its
/// barycentric coordinates there.
fn for_each_further(
    complex: &Complex,
    nodes: &Nodes,
    mut visit: impl FnMut(usize, Kind, usize, [f64; 4]),
) -> Result<()> {
    let mut seen = memory::filled(nodes.count(), false)?;
    for kind in SIMPLICES {
        let lattice = element::nodes(kind as usize, nodes.order);
        watch::for_each(0..complex.count(kind), |element| {
            for (&node, &powers) in nodes.of(kind, element).iter().zip(&lattice).skip(kind.node_count()) {
                if !std::mem::replace(&mut seen[node as usize], true) {
                    visit(node as usize, kind, element, element::place(powers));
                }
            }
        })?;
    }
    Ok(())
}

/// A node that is no point has the marker of a segment or else, in space, of a triangle at it, as a new point has.
fn markers(complex: &Complex, nodes: &Nodes) -> Result<Vec<i32>> {
    let mut markers = memory::filled(nodes.count(), 0)?;
    markers[..complex.count(Kind::Points)].copy_from_slice(&complex.markers[Kind::Points as usize]);
    for &kind in &SIMPLICES[..complex.dimension - 1] {
        watch::for_each(complex.markers[kind as usize].iter().enumerate(), |(element, &marker)| {
            for &node in &nodes.of(kind, element)[kind.node_count()..] {
                let own = &mut markers[node as usize];
                *own = if *own == 0 { marker } else { *own };
            }
        })?;
    }
    Ok(markers)
}

/// Attributes are linear on the reference simplex.
fn attributes(complex: &Complex, nodes: &Nodes) -> Result<Vec<f64>> {
    let (count, known) = (complex.attribute_count, &complex.attributes);
    if count == 0 {
        return Ok(Vec::new());
    }
    let mut values = memory::filled(count.saturating_mul(nodes.count()), 0.0)?;
    values[..known.len()].copy_from_slice(known);
    for_each_further(complex, nodes, |node, kind, element, at| {
        for attribute in 0..count {
            let corners = nodes.of(kind, element).iter().zip(at).filter(|corner| corner.1 > 0.0);
            let terms = corners.map(|(&corner, share)| (known[count * corner as usize + attribute], share));
            // A running mean keeps a constant exact.
            let mean = terms.reduce(|(mean, total), (value, share)| {
                let part = share / (total + share);
                (if value == mean { mean } else { (1.0 - part) * mean + part * value }, total + share)
            });
            values[count * node + attribute] = mean.map_or(0.0, |mean| mean.0);
        }
    })?;
    Ok(values)
}
