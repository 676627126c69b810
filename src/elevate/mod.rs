//! Raising the order of a mesh (Barroso, "High-order mesh generation for isogeometric analysis using rational Bézier
//! elements", 2022).
//!
//! The corners stay, so the straight mesh keeps its bounds. All stages work on Lagrange nodes, which for a rational
//! element have weights too, and Bézier control points are made of those at the end.

mod blend;
mod curves;
mod energy;
mod smooth;
mod surfaces;

pub(crate) use curves::snap_to_curves;
pub(crate) use surfaces::{Foothold, Support, Wires, snap_to_surfaces};

use self::smooth::Smoother;
use crate::error::Result;
use crate::geometry::vector::advance;
use crate::memory;
use crate::mesh::{Basis, Bound, Cause, Gauge, Mesh, Nodes, Unmet};
use crate::options::Settings;
use crate::sorting;
use crate::watch;

/// The elements to make.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Plan {
    pub(crate) order: usize,
    pub(crate) basis: Basis,
    /// Whether the nodes off the constraints may move. If not, they are those of a straight Bézier element.
    pub(crate) is_smoothed: bool,
}

/// The nodes of a mesh while they are put in place.
pub(crate) struct Draft<'a, 's> {
    pub(crate) mesh: &'a Mesh,
    pub(crate) nodes: Nodes,
    /// For each node, whether it has been put in place, off the straight mesh.
    pub(crate) is_moved: Vec<bool>,
    /// The cells with a node that was to be on the geometry, and for which no place was found.
    strays: Vec<u32>,
    /// The surfaces, if there are any; and the nodes that lie on them and on no curve, sorted.
    support: Option<&'s dyn Support>,
    footholds: Vec<(u32, Foothold)>,
    plan: Plan,
}

/// Gives a mesh its nodes. `snap` moves those on the constraints onto the geometry. The result has the curved cells,
/// each with the scaled Jacobian that it reached there. Those that were not valid have been straightened.
pub(crate) fn elevate<'s>(
    mesh: &mut Mesh,
    plan: Plan,
    settings: &Settings,
    snap: impl FnOnce(&mut Draft<'_, 's>) -> Result<()>,
) -> Result<Vec<(u32, f64)>> {
    mesh.set_nodes(None);
    mesh.history.unmet.retain(|unmet| unmet.bound != Bound::Jacobian);
    if plan.order == 1 {
        return Ok(Vec::new());
    }
    watch::report("elevation", 0.0)?;
    let mut nodes = Nodes::straight(mesh, plan.order)?;
    if plan.basis == Basis::Bezier {
        nodes.weights = memory::filled(nodes.count(), 1.0)?;
    }
    let (is_moved, (strays, support, footholds)) =
        (memory::filled(nodes.count(), false)?, Default::default());
    let mut draft = Draft { mesh, nodes, is_moved, strays, support, footholds, plan };
    snap(&mut draft)?;
    let (kind, gauge) = (draft.mesh.cell_kind(), Gauge::new(draft.mesh.cell_kind(), plan.order));
    let (width, all) = (draft.nodes.width(kind), &draft.nodes.elements[kind as usize]);
    let curved = settings.crew.select(draft.mesh.cell_count(), |cell| {
        let is_curved = all[width * cell..][..width].iter().any(|&node| draft.is_moved[node as usize]);
        (is_curved || !draft.mesh.is_thick(cell)).then_some(cell as u32)
    })?;
    if plan.is_smoothed {
        draft.blend(kind, &curved)?;
    }
    let Draft { mut nodes, strays, support, footholds, .. } = draft;
    let mut smoother = Smoother::new(mesh, &mut nodes, &gauge, &curved, (support, &footholds), settings)?;
    if plan.is_smoothed && settings.improve > 0 {
        smoother.smooth()?;
    }
    let reached = smoother.curved()?;
    let mut faults = smoother.straighten()?;
    let curved = smoother.curved()?;
    if plan.basis == Basis::Bezier && nodes.basis == Basis::Lagrange {
        to_bezier(&mut nodes, &gauge, &curved)?;
    }
    let stray = |cell: u32| Unmet { cell, bound: Bound::Distance, cause: Cause::Unreachable };
    memory::append(&mut faults, &memory::collect(strays.into_iter().map(stray))?)?;
    if !faults.is_empty() {
        let unmet = &mut mesh.history.unmet;
        memory::append(unmet, &faults)?;
        sorting::sort_stably(unmet, |unmet| (unmet.cell, unmet.bound as u8))?;
        unmet.dedup_by_key(|unmet| (unmet.cell, unmet.bound));
    }
    mesh.set_nodes(Some(nodes));
    Ok(reached)
}

/// Replaces the nodes of the curved cells by control points. Those of a straight cell are its nodes.
fn to_bezier(nodes: &mut Nodes, gauge: &Gauge, curved: &[(u32, f64)]) -> Result<()> {
    let old = Nodes {
        coordinates: memory::copied(&nodes.coordinates)?,
        weights: memory::copied(&nodes.weights)?,
        elements: Default::default(),
        ..*nodes
    };
    nodes.basis = Basis::Bezier;
    for (step, &(cell, _)) in curved.iter().enumerate() {
        watch::tick(16 * step)?;
        let own = nodes.of(gauge.kind, cell as usize).to_vec();
        let (local, unit) = old.local(&own);
        for (slot, &node) in own.iter().enumerate().skip(gauge.kind.node_count()) {
            let row = &gauge.to_bezier.0[slot];
            let [x, y, z, weight] = gauge.to_bezier.row(slot, &local);
            let weight = if row.iter().all(|entry| local[entry.0][3] == 1.0) { 1.0 } else { weight };
            let place = advance(old.place(own[0]), unit / weight, [x, y, z]);
            let is_straight = weight == 1.0 && row.iter().all(|entry| gauge.is_in_place(&old, &own, entry.0));
            nodes.set_place(node, if is_straight { old.place(node) } else { place });
            nodes.weights[node as usize] = weight;
        }
    }
    Ok(())
}
