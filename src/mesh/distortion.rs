//! The validity, the shape and the content of curved cells.

use super::Mesh;
use super::nodes::{Basis, Nodes};
use crate::error::{Result, refuse};
use crate::geometry::complex::Kind;
use crate::geometry::element::{self, Powers, Samples, Transform};
use crate::geometry::jacobian::Certifier;
use crate::geometry::tetrahedron::{six_volumes, volume_length_ratio};
use crate::geometry::triangle::shape_in_space;
use crate::geometry::vector::{
    Point3, advance, cross_3d, dot, larger, magnitude, norm, normal, perpendiculars, sub, unit,
};
use crate::memory;
use crate::watch;

/// A cell is straight if its nodes are within this many roundings of their places.
const STRAY: f64 = 8.0;
/// Rounding cannot harm a straight cell that is this many roundings thick.
const THICK: f64 = 1e7;

/// What it takes to measure the cells of one kind and order.
pub(crate) struct Gauge {
    pub(crate) kind: Kind,
    pub(crate) lattice: Vec<Powers>,
    pub(crate) to_bezier: Transform,
    pub(crate) to_lagrange: Transform,
    certifier: Certifier,
}

impl Gauge {
    pub(crate) fn new(kind: Kind, order: usize) -> Self {
        let lattice = element::nodes(kind as usize, order);
        let (to_bezier, to_lagrange) = (Transform::to_bezier(&lattice), Transform::to_lagrange(&lattice));
        Self { kind, lattice, to_bezier, to_lagrange, certifier: Certifier::new(kind as usize, order) }
    }

    /// A certain lower bound on a cell's least Jacobian over its greatest. That of a triangle in space is taken in the
    /// plane of its corners.
    pub(crate) fn scaled_jacobian(&self, nodes: &Nodes, cell: usize) -> f64 {
        let own = nodes.of(self.kind, cell);
        let mut controls = nodes.local(own).0;
        if nodes.basis == Basis::Lagrange {
            let is_rational = own.iter().any(|&node| nodes.weight(node) != 1.0);
            controls = self.to_bezier.apply(&controls);
            controls.iter_mut().filter(|_| !is_rational).for_each(|control| control[3] = 1.0);
        }
        if nodes.dimension > self.kind as usize {
            let offset = |control: &[f64; 4]| [control[0], control[1], control[2]];
            let [u, v] = perpendiculars(unit(cross_3d(offset(&controls[1]), offset(&controls[2]))));
            controls.iter_mut().for_each(|at| *at = [dot(offset(at), u), dot(offset(at), v), 0.0, at[3]]);
        }
        self.certifier.scaled_jacobian(&controls)
    }

    /// The place that a cell's node has if the cell is straight.
    pub(crate) fn straight_place(&self, nodes: &Nodes, own: &[u32], slot: usize) -> Point3 {
        let (origin, shares) = (nodes.place(own[0]), element::place(self.lattice[slot]));
        let edges = (1..self.kind.node_count()).map(|at| (shares[at], sub(nodes.place(own[at]), origin)));
        advance(origin, 1.0, edges.fold([0.0; 3], |sum, (share, edge)| advance(sum, share, edge)))
    }

    /// Whether a node is within rounding of that place.
    pub(crate) fn is_in_place(&self, nodes: &Nodes, own: &[u32], slot: usize) -> bool {
        let stray = STRAY * rounding(own[..self.kind.node_count()].iter().map(|&node| nodes.place(node)));
        nodes.weight(own[slot]) == nodes.weight(own[0])
            && magnitude(sub(nodes.place(own[slot]), self.straight_place(nodes, own, slot))) <= stray
    }

    pub(crate) fn is_straight(&self, nodes: &Nodes, cell: usize) -> bool {
        let own = nodes.of(self.kind, cell);
        (1..self.kind.node_count()).all(|slot| nodes.weight(own[slot]) == nodes.weight(own[0]))
            && (self.kind.node_count()..own.len()).all(|slot| self.is_in_place(nodes, own, slot))
    }
}

fn rounding(corners: impl Iterator<Item = Point3>) -> f64 {
    f64::EPSILON * corners.map(magnitude).fold(0.0, larger)
}

/// The figures of the curved cells together.
#[derive(Clone, Copy, Debug)]
pub(super) struct Distortion {
    pub(super) least_jacobian: f64,
    pub(super) mean_jacobian: f64,
    pub(super) least_shape: f64,
    pub(super) mean_shape: f64,
    /// Their area or their volume.
    pub(super) content: f64,
}

impl Mesh {
    /// Whether a cell is so thick that it stays valid when the nodes of its straight form are rounded.
    #[inline]
    pub(crate) fn is_thick(&self, cell: usize) -> bool {
        if self.dimension() == 2 {
            let corners @ [a, b, c] = self.corners(cell);
            let [u, v] = [sub(b, a), sub(c, a)];
            let size = corners.into_iter().map(magnitude).fold(0.0, larger);
            return crate::geometry::vector::cross(u, v)
                > THICK * f64::EPSILON * size * larger(magnitude(u), magnitude(v));
        }
        let nodes = self.cell_nodes(cell);
        let corners: [Point3; 4] = std::array::from_fn(|at| self.complex.spatial(nodes[at % nodes.len()]));
        let size = corners.iter().map(|&corner| magnitude(sub(corner, corners[0]))).fold(0.0, larger);
        let scaled @ [a, b, c, _] = corners.map(|corner| sub(corner, corners[0]).map(|x| x / size));
        let content = if nodes.len() == 4 { six_volumes(scaled) } else { norm(normal([a, b, c])) };
        content * size > THICK * rounding(corners.into_iter())
    }

    /// For each cell, a lower bound on its least Jacobian over its greatest, which is 1 for a straight cell.
    ///
    /// The bound comes from Bernstein coefficients, allows for rounding, and is within about 0.02 of the true value. A
    /// positive one proves the cell valid. On a surface, it is that of the cell's shadow on the plane of its corners.
    ///
    /// A cell that is no simplex has the least determinant of the unit edges at a corner, over that of the regular cell.
    /// That proves nothing; [`validate`](Self::validate) does.
    pub fn scaled_jacobians(&self) -> Result<Vec<f64>> {
        let Some(nodes) = self.higher_nodes() else {
            return self.with_polytopes(
                memory::filled(self.count(self.cell_kind()), 1.0)?,
                super::Measure::ScaledJacobian,
            );
        };
        let (gauge, mut bounds) =
            (Gauge::new(self.cell_kind(), nodes.order), memory::with_capacity(self.cell_count())?);
        watch::for_each(0..self.cell_count(), |cell| {
            let is_plain = self.is_thick(cell) && gauge.is_straight(nodes, cell);
            bounds.push(if is_plain { 1.0 } else { gauge.scaled_jacobian(nodes, cell) });
        })?;
        Ok(bounds)
    }

    pub(crate) fn has_curved_cells(&self) -> Result<bool> {
        let Some(nodes) = self.higher_nodes() else { return Ok(false) };
        let (gauge, mut is_curved) = (Gauge::new(self.cell_kind(), nodes.order), false);
        watch::for_each(0..self.cell_count(), |cell| {
            is_curved = is_curved || !gauge.is_straight(nodes, cell)
        })?;
        Ok(is_curved)
    }

    pub(super) fn check_jacobians(&self) -> Result<()> {
        let bounds = if self.order() > 1 { self.scaled_jacobians()? } else { Vec::new() };
        let mut faults = (0..bounds.len()).filter(|&cell| bounds[cell] <= 0.0);
        if let Some(cell) = faults.next() {
            refuse!(
                Geometry,
                "{} {} at {:?} is curved so that its Jacobian is not positive everywhere, as are {} others",
                self.cell_kind().noun(),
                cell + self.complex.index_base,
                &self.centroid(cell)[..self.dimension()],
                faults.count()
            );
        }
        Ok(())
    }

    /// The figures of a mesh of a higher order.
    pub(super) fn distortion(&self) -> Result<Option<&Distortion>> {
        let Some(nodes) = self.higher_nodes() else { return Ok(None) };
        if let Some(known) = self.derived.distortion.get() {
            return Ok(Some(known));
        }
        let (gauge, dimension) = (Gauge::new(self.cell_kind(), nodes.order), self.cell_kind() as usize);
        // A Jacobian that is a polynomial takes few points; a quotient or a root takes more.
        let is_polynomial = dimension == nodes.dimension && nodes.weights.iter().all(|&weight| weight == 1.0);
        let rule = element::quadrature(
            dimension,
            if is_polynomial { (dimension * nodes.order).div_ceil(2) } else { 10 },
        );
        let at_rule = Samples::at(&gauge.lattice, rule.iter().map(|point| point.0));
        let on_lattice = Samples::on_lattice(&gauge.lattice, dimension, (5 - dimension) * nodes.order);
        let content_of = |[u, v, w]: [Point3; 3]| match (dimension, nodes.dimension) {
            (3, _) => dot(cross_3d(u, v), w),
            (_, 2) => cross_3d(u, v)[2],
            _ => norm(cross_3d(u, v)),
        };
        let shape_of = |tangents @ [u, v, w]: [Point3; 3]| match dimension {
            3 => volume_length_ratio([[0.0; 3], u, v, w]),
            _ => shape_in_space(u, v).copysign(content_of(tangents)),
        };
        let (least_jacobian, sum) = self
            .scaled_jacobians()?
            .into_iter()
            .fold((1.0, 0.0), |(least, sum), bound| (bound.min(least), sum + bound));
        let mean_jacobian = sum / self.cell_count().max(1) as f64;
        let mut all =
            Distortion { least_jacobian, mean_jacobian, least_shape: 1.0, mean_shape: 0.0, content: 0.0 };
        // Kahan's compensation keeps the sum of many cells good to a few roundings.
        let mut lost = 0.0;
        for cell in 0..self.cell_count() {
            watch::tick(16 * cell)?;
            let (own, is_straight) = (nodes.of(gauge.kind, cell), gauge.is_straight(nodes, cell));
            let (mut local, unit) = nodes.local(if is_straight { &own[..=dimension] } else { own });
            let (shape, content) = if is_straight {
                let edge =
                    |at: usize| local.get(at + 1).map_or([0.0; 3], |&[x, y, z, w]| [x / w, y / w, z / w]);
                let edges = std::array::from_fn(edge);
                (shape_of(edges), content_of(edges) / if dimension == 3 { 6.0 } else { 2.0 })
            } else {
                local = if nodes.basis == Basis::Bezier { gauge.to_lagrange.apply(&local) } else { local };
                let terms = at_rule
                    .tangents(&local)
                    .zip(&rule)
                    .map(|(tangents, point)| point.1 * content_of(tangents));
                (on_lattice.tangents(&local).map(shape_of).fold(1.0, f64::min), terms.sum())
            };
            all.least_shape = all.least_shape.min(shape);
            all.mean_shape += shape / self.cell_count() as f64;
            let term = content * unit.powi(dimension as i32) - lost;
            (lost, all.content) = (all.content + term - all.content - term, all.content + term);
        }
        Ok(Some(self.derived.distortion.get_or_init(|| all)))
    }
}
