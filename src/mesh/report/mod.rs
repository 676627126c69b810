//! What a mesh is like, what its call cleaned up, and which bounds it leaves unmet.

mod summary;

use std::fmt;

pub(crate) use summary::Brief;

use super::distortion::Distortion;
use super::statistics::Statistics;
use super::{BadCell, Bound, CellClass, Cleanup, Contact, Mesh, Share, Stretches, Unmet};
use crate::error::{Result, refuse};
use crate::geometry::complex::Kind;
use crate::memory;
use crate::options::nearest;

/// What only the call that made a mesh can know.
#[derive(Clone, Debug, Default)]
pub(crate) struct History {
    pub(crate) cleanup: Cleanup,
    pub(crate) unmet: Vec<Unmet>,
    pub(crate) point_map: Vec<u32>,
    /// The points that `generate` was given, in any order. They belong to the geometry wherever they lie.
    pub(crate) pinned: Vec<u32>,
    pub(crate) stretches: Stretches,
    /// The marker of some triangles, and the labels behind them and in front of them.
    pub(crate) interfaces: Vec<[i32; 3]>,
    /// Whether `time_limit` stopped any work, which may have been improvement alone.
    pub(crate) is_cut_short: bool,
    /// How it joins the other parts, if it is one of several.
    pub(crate) share: Option<Box<Share>>,
}

impl History {
    pub(super) fn try_clone(&self) -> Result<Self> {
        Ok(Self {
            unmet: memory::copied(&self.unmet)?,
            point_map: memory::copied(&self.point_map)?,
            pinned: memory::copied(&self.pinned)?,
            stretches: self.stretches.try_clone()?,
            interfaces: memory::copied(&self.interfaces)?,
            share: self.share.as_ref().map(|share| share.try_clone().map(Box::new)).transpose()?,
            ..*self
        })
    }
}

/// A mesh's figures by name, the cells that miss a bound, and the bad tetrahedra. It displays as a
/// short summary.
#[derive(Clone, Copy, Debug)]
pub struct Report<'a> {
    mesh: &'a Mesh,
    statistics: &'a Statistics,
    bad_cells: &'a [BadCell],
    contacts: &'a [Contact],
    distortion: Option<&'a Distortion>,
}

type Figure = (&'static str, fn(&Report) -> f64);

const FIGURES: &[Figure] = &[
    ("points", |r| r.mesh.count(Kind::Points) as f64),
    ("segments", |r| r.mesh.count(Kind::Segments) as f64),
    ("triangles", |r| r.mesh.count(Kind::Triangles) as f64),
    ("tetrahedra", |r| r.mesh.count(Kind::Tetrahedra) as f64),
    ("quadrilaterals", |r| r.mesh.count(Kind::Quadrilaterals) as f64),
    ("hexahedra", |r| r.mesh.count(Kind::Hexahedra) as f64),
    ("prisms", |r| r.mesh.count(Kind::Prisms) as f64),
    ("pyramids", |r| r.mesh.count(Kind::Pyramids) as f64),
    ("non_simplex_share", |r| r.non_simplex_share()),
    ("nonconforming_contacts", |r| r.contacts.len() as f64),
    ("complete", |r| f64::from(r.mesh.is_complete())),
    ("min_angle", |r| r.statistics.angles.least),
    ("max_angle", |r| r.statistics.angles.most),
    ("min_shape", |r| r.statistics.shapes.least),
    ("mean_shape", |r| r.statistics.shapes.mean()),
    // Every figure is finite, even of a flat cell.
    ("max_radius_edge", |r| r.statistics.max_radius_edge.min(f64::MAX)),
    ("min_edge", |r| r.statistics.lengths.least),
    ("mean_edge", |r| r.statistics.lengths.mean()),
    ("max_edge", |r| r.statistics.lengths.most),
    ("min_area", |r| r.statistics.areas.least),
    ("max_area", |r| r.statistics.areas.most),
    ("total_area", |r| r.statistics.areas.sum),
    ("min_volume", |r| r.statistics.volumes.least),
    ("max_volume", |r| r.statistics.volumes.most),
    ("total_volume", |r| r.statistics.volumes.sum),
    ("components", |r| r.statistics.topology.components as f64),
    ("euler_characteristic", |r| r.statistics.topology.euler_characteristic as f64),
    ("open_edges", |r| r.statistics.topology.open_edges as f64),
    ("non_manifold_edges", |r| r.statistics.topology.non_manifold_edges as f64),
    ("pinched_points", |r| r.statistics.topology.pinched_points as f64),
    ("enclosed_volume", |r| r.statistics.topology.enclosed_volume.unwrap_or(0.0)),
    ("unmet_angle", |r| r.count(|unmet| unmet.bound == Bound::Angle)),
    ("unmet_size", |r| r.count(|unmet| unmet.bound == Bound::Size)),
    ("unmet_area", |r| r.count(|unmet| unmet.bound == Bound::Area)),
    ("unmet_volume", |r| r.count(|unmet| unmet.bound == Bound::Volume)),
    ("unmet_radius_edge", |r| r.count(|unmet| unmet.bound == Bound::RadiusEdge)),
    ("unmet_distance", |r| r.count(|unmet| unmet.bound == Bound::Distance)),
    ("unmet_topology", |r| r.count(|unmet| unmet.bound == Bound::Topology)),
    ("unmet_forced", |r| r.count(|unmet| unmet.cause.is_forced())),
    ("bad_cells", |r| r.bad_cells.len() as f64),
    ("bad_slivers", |r| r.count_class(CellClass::Sliver) as f64),
    ("bad_needles", |r| r.count_class(CellClass::Needle) as f64),
    ("bad_wedges", |r| r.count_class(CellClass::Wedge) as f64),
    ("bad_caps", |r| r.count_class(CellClass::Cap) as f64),
    ("bad_forced", |r| r.count_forced() as f64),
    ("unused_points", |r| r.statistics.unused_points as f64),
    ("repeated_points", |r| r.cleanup().repeated_points as f64),
    ("degenerate_segments", |r| r.cleanup().degenerate_segments as f64),
    ("overlaps", |r| r.cleanup().overlaps as f64),
    ("crossings", |r| r.cleanup().crossings as f64),
    ("junctions", |r| r.cleanup().junctions as f64),
    ("dropped_segments", |r| r.cleanup().dropped_segments as f64),
    ("ignored_seeds", |r| r.cleanup().ignored_seeds as f64),
    ("welded_points", |r| r.cleanup().welded_points as f64),
    ("repeated_facets", |r| r.cleanup().repeated_facets as f64),
    ("degenerate_facets", |r| r.cleanup().degenerate_facets as f64),
    ("dropped_facets", |r| r.cleanup().dropped_facets as f64),
    ("boundary_steiner_points", |r| r.cleanup().boundary_steiner_points as f64),
    ("interior_steiner_points", |r| r.cleanup().interior_steiner_points as f64),
    ("dropped_node_values", |r| r.cleanup().dropped_node_values as f64),
    ("order", |r| r.mesh.order() as f64),
    ("nodes", |r| (r.mesh.nodes().len() / r.mesh.dimension()) as f64),
    ("min_jacobian", |r| r.jacobians()[0]),
    ("mean_jacobian", |r| r.jacobians()[1]),
    ("min_curved_shape", |r| r.distortion.map_or(r.statistics.shapes.least, |all| all.least_shape)),
    ("mean_curved_shape", |r| r.distortion.map_or(r.statistics.shapes.mean(), |all| all.mean_shape)),
    ("curved_area", |r| r.content(Kind::Triangles, r.statistics.areas.sum)),
    ("curved_volume", |r| r.content(Kind::Tetrahedra, r.statistics.volumes.sum)),
    ("unmet_jacobian", |r| r.count(|unmet| unmet.bound == Bound::Jacobian)),
    ("unmet_max_angle", |r| r.count(|unmet| unmet.bound == Bound::MaxAngle)),
    ("unmet_equilibrium", |r| r.count(|unmet| unmet.bound == Bound::Equilibrium)),
    ("unmet_target_points", |r| r.count(|unmet| unmet.bound == Bound::TargetPoints)),
    ("repair_tolerance", |r| r.cleanup().repair.tolerance),
    ("repair_distance", |r| r.cleanup().repair.distance),
    ("repair_area_change", |r| r.cleanup().repair.area_change),
    ("repair_lost_regions", |r| r.cleanup().repair.lost_regions as f64),
    ("repair_solids", |r| r.cleanup().repair.solids as f64),
    ("repair_overlap_volume", |r| r.cleanup().repair.overlap_volume),
    ("repair_split_facets", |r| r.cleanup().repair.split_facets as f64),
    ("repair_flipped_facets", |r| r.cleanup().repair.flipped_facets as f64),
    ("repair_dropped_area", |r| r.cleanup().repair.dropped_area),
    ("repair_holes", |r| r.cleanup().repair.holes as f64),
    ("repair_hole_area", |r| r.cleanup().repair.hole_area),
];

impl Mesh {
    /// The bounds that a cell misses.
    pub(crate) fn unmet_at(&self, cell: u32) -> &[Unmet] {
        let unmet = &self.history.unmet[self.history.unmet.partition_point(|miss| miss.cell < cell)..];
        &unmet[..unmet.partition_point(|miss| miss.cell == cell)]
    }

    /// The mesh's report.
    pub fn report(&self) -> Result<Report<'_>> {
        Ok(Report {
            mesh: self,
            statistics: self.statistics()?,
            bad_cells: self.bad_cells()?,
            contacts: self.nonconforming_contacts()?,
            distortion: self.distortion()?,
        })
    }
}

impl<'a> Report<'a> {
    /// The figure with this name. An unknown name is refused with the nearest known one.
    pub fn number(&self, name: &str) -> Result<f64> {
        match FIGURES.iter().find(|figure| figure.0 == name) {
            Some((_, figure)) => Ok(figure(self)),
            None => {
                let known = nearest(name, FIGURES.iter().map(|figure| figure.0));
                refuse!(Argument, "the report has no figure \"{name}\"; the nearest is \"{known}\"")
            }
        }
    }

    /// Every figure, with its name.
    pub fn numbers(&self) -> impl Iterator<Item = (&'static str, f64)> {
        FIGURES.iter().map(|(name, figure)| (*name, figure(self)))
    }

    /// The cells that miss a bound, in the order of the cells.
    pub fn unmet(&self) -> &'a [Unmet] {
        &self.mesh.history.unmet
    }

    /// The bad tetrahedra, in the order of the cells. A mesh of triangles has none.
    pub fn bad_cells(&self) -> &'a [BadCell] {
        self.bad_cells
    }

    /// The area or the volume of the cells as they are curved, if they are of this kind, and otherwise 0.
    fn content(&self, kind: Kind, straight: f64) -> f64 {
        if self.mesh.cell_kind() == kind { self.distortion.map_or(straight, |all| all.content) } else { 0.0 }
    }

    /// The least and the mean scaled Jacobian. Straight simplices would only flatter the mean of a mixed mesh.
    fn jacobians(&self) -> [f64; 2] {
        match (self.distortion, &self.statistics.jacobians) {
            (Some(all), _) => [all.least_jacobian, all.mean_jacobian],
            (None, others) if others.is_empty() => [1.0; 2],
            (None, others) => [others.least, others.mean()],
        }
    }

    fn non_simplex_share(&self) -> f64 {
        let Statistics { areas, volumes, other_content, .. } = self.statistics;
        let total = if self.mesh.cell_kind() == Kind::Triangles { areas.sum } else { volumes.sum };
        if total == 0.0 { 0.0 } else { (other_content / total).clamp(0.0, 1.0) }
    }

    fn count_class(&self, class: CellClass) -> usize {
        self.bad_cells.iter().filter(|bad| bad.class == class).count()
    }

    fn count_forced(&self) -> usize {
        self.bad_cells.iter().filter(|bad| bad.forced).count()
    }

    fn count(&self, test: impl Fn(&Unmet) -> bool) -> f64 {
        self.unmet().iter().filter(|unmet| test(unmet)).count() as f64
    }

    fn cleanup(&self) -> &Cleanup {
        &self.mesh.history.cleanup
    }
}

impl fmt::Display for Report<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.write_summary(formatter)
    }
}
