//! What a mesh is like, what its call cleaned up, and which bounds it leaves unmet.

use std::fmt;

use super::distortion::Distortion;
use super::statistics::Statistics;
use super::surface::Topology;
use super::{BadCell, CellClass, Cleanup, Contact, Mesh, Share, Stretches};
use crate::error::{Result, refuse};
use crate::geometry::complex::Kind;
use crate::memory;
use crate::options::nearest;

/// A bound that a cell can miss.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Bound {
    /// `min_angle`.
    Angle = 0,
    /// An edge is longer than 1.7 times the size at its midpoint.
    Size = 1,
    /// `max_area`, or the limit of a region, a cell or a facet. In three dimensions, the cell is the
    /// tetrahedron behind the constrained triangle that is too large.
    Area = 2,
    /// `max_volume`, or the limit of a region or a cell.
    Volume = 3,
    /// `radius_edge`.
    RadiusEdge = 4,
    /// `distance`. In a mesh of tetrahedra, the cell is one behind the triangle that is too far.
    Distance = 5,
    /// The sampled surface lacks the input's topology here, or one of its creases.
    Topology = 6,
    /// A positive Jacobian. The cell was made straighter to have one, so its nodes are off the curve or surface.
    Jacobian = 7,
    /// The largest angle that `method=overlay_stitch` promises.
    MaxAngle = 8,
    /// Under `method=force`, a point of the cell has not come to rest.
    Equilibrium = 9,
    /// Decimation stopped above `target_points`. The smallest triangle stands for the mesh.
    TargetPoints = 10,
}

/// Why a cell misses a bound.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Cause {
    /// Two constraints meet at a small angle.
    SharpCorner = 0,
    /// Meeting the bound would split a constraint, and `preserve_boundary` forbids that.
    PreservedBoundary = 1,
    /// The cell is too small to split in double precision.
    Precision = 2,
    /// Meeting the bound would take more than `max_points`.
    MaxPoints = 3,
    /// Refinement did not converge, as for too high a `min_angle` or too low a `radius_edge`.
    Unreachable = 4,
    /// Two constraints run side by side, too near for well-shaped cells to fill the gap.
    NarrowGap = 5,
    /// The input's surface passes through itself.
    SelfIntersection = 6,
    /// Meeting the bound would put a point too near the triangles of a sampled surface.
    SampledSurface = 7,
    /// `time_limit` stopped the work.
    TimeLimit = 8,
    /// The mesh that the call was given missed the bound here, and the call was not to mend that.
    Inherited = 9,
    /// `max_iterations` stopped the work.
    MaxIterations = 10,
    /// The grid of `method=nonobtuse` is too coarse for the surface here.
    CoarseGrid = 11,
}

impl Bound {
    /// By number.
    pub(crate) const ALL: [Self; 11] = [
        Self::Angle,
        Self::Size,
        Self::Area,
        Self::Volume,
        Self::RadiusEdge,
        Self::Distance,
        Self::Topology,
        Self::Jacobian,
        Self::MaxAngle,
        Self::Equilibrium,
        Self::TargetPoints,
    ];

    /// The name in reports, such as `radius_edge`.
    pub fn name(self) -> &'static str {
        [
            "angle",
            "size",
            "area",
            "volume",
            "radius_edge",
            "distance",
            "topology",
            "jacobian",
            "max_angle",
            "equilibrium",
            "target_points",
        ][self as usize]
    }
}

impl Cause {
    /// By number.
    pub(crate) const ALL: [Self; 12] = [
        Self::SharpCorner,
        Self::PreservedBoundary,
        Self::Precision,
        Self::MaxPoints,
        Self::Unreachable,
        Self::NarrowGap,
        Self::SelfIntersection,
        Self::SampledSurface,
        Self::TimeLimit,
        Self::Inherited,
        Self::MaxIterations,
        Self::CoarseGrid,
    ];

    /// The name in reports, such as `sharp_corner`.
    pub fn name(self) -> &'static str {
        [
            "sharp_corner",
            "preserved_boundary",
            "precision",
            "max_points",
            "unreachable",
            "narrow_gap",
            "self_intersection",
            "sampled_surface",
            "time_limit",
            "inherited",
            "max_iterations",
            "coarse_grid",
        ][self as usize]
    }

    /// Whether the input itself forces the cell, which leaves the mesh complete.
    pub fn is_forced(self) -> bool {
        matches!(
            self,
            Self::SharpCorner
                | Self::PreservedBoundary
                | Self::NarrowGap
                | Self::SampledSurface
                | Self::Inherited
        )
    }

    fn explanation(self, bound: Bound) -> &'static str {
        match self {
            Self::SharpCorner => "forced by sharp corners of the input",
            Self::PreservedBoundary => "forced by preserve_boundary",
            Self::NarrowGap => "forced by narrow gaps of the input",
            Self::SelfIntersection => "where the input passes through itself",
            Self::SampledSurface => "forced by the triangles of the surface",
            Self::Inherited => "as in the mesh that was given",
            Self::Precision => "at the limit of precision",
            Self::MaxPoints => "for want of points; raise max_points",
            Self::TimeLimit => "for want of time; raise time_limit",
            Self::MaxIterations => "for want of steps; raise max_iterations",
            Self::CoarseGrid => "as the grid is too coarse there; ask for a smaller size",
            Self::Unreachable => match bound {
                Bound::TargetPoints => {
                    "as no more edges can collapse; raise target_points, or distance if it is set"
                }
                Bound::MaxAngle | Bound::Equilibrium => "as the method did not converge; try another",
                Bound::Angle => "as refinement did not converge; lower min_angle",
                Bound::RadiusEdge => "as refinement did not converge; raise radius_edge",
                Bound::Size => "as refinement did not converge; ask for larger sizes",
                Bound::Area => "as refinement did not converge; allow larger areas",
                Bound::Volume => "as refinement did not converge; allow larger volumes",
                Bound::Jacobian => {
                    "even after untangling, and so stray from the geometry; ask for smaller sizes there"
                }
                Bound::Distance | Bound::Topology => {
                    "as refinement did not converge at a sharp edge or a thin part; lower feature_angle, or give the creases"
                }
            },
        }
    }
}

/// A cell that misses a bound. A cell that misses several is listed once for each.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Unmet {
    /// The index of the cell, from 0.
    pub cell: u32,
    /// The bound that it misses.
    pub bound: Bound,
    /// Why.
    pub cause: Cause,
}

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

    fn write_mixture(&self, formatter: &mut fmt::Formatter<'_>, content: &str) -> fmt::Result {
        if self.statistics.jacobians.is_empty() {
            return Ok(());
        }
        let kinds = self.mesh.cell_kinds()[1..].iter().filter(|&&kind| self.mesh.count(kind) > 0);
        let ([least, mean], share) = (self.jacobians(), 100.0 * self.non_simplex_share());
        write!(
            formatter,
            "\n{}: {share:.1}% of the {content}; scaled Jacobian {mean:.3} on average, {least:.3} at worst",
            Vec::from_iter(kinds.map(|kind| kind.plural())).join(", ")
        )?;
        let Some(first) = self.contacts.first() else { return Ok(()) };
        write!(
            formatter,
            "\n{} nonconforming contact{}, where a quadrilateral meets two triangles (first at the cell at {})",
            self.contacts.len(),
            if self.contacts.len() == 1 { "" } else { "s" },
            self.place(first.cells[0])
        )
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

    fn write_topology(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let topology @ Topology { components, euler_characteristic, .. } = self.statistics.topology;
        let plural = if components == 1 { "" } else { "s" };
        write!(
            formatter,
            "\nsurface of {components} component{plural}; Euler characteristic {euler_characteristic}"
        )?;
        if let Some(volume) = topology.enclosed_volume {
            write!(formatter, "; enclosed volume {}", Brief(volume, 7))?;
        }
        let counts = [
            (topology.open_edges, "open edges"),
            (topology.non_manifold_edges, "non-manifold edges"),
            (topology.pinched_points, "pinched points"),
        ];
        let mut counts = counts.iter().filter(|(count, _)| *count > 0);
        counts.try_for_each(|(count, what)| write!(formatter, "; {what}: {count}"))
    }

    fn write_cleanup(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let cleanup = self.cleanup();
        let counts = [
            (cleanup.repeated_points, "repeated points"),
            (cleanup.welded_points, "welded points"),
            (self.statistics.unused_points, "points in no cell"),
            (cleanup.degenerate_segments, "segments of no length"),
            (cleanup.overlaps, "overlaps of segments"),
            (cleanup.crossings, "crossings of segments"),
            (cleanup.junctions, "points inside segments"),
            (cleanup.dropped_segments, "segments dropped outside the mesh"),
            (cleanup.repeated_facets, "repeated facets"),
            (cleanup.degenerate_facets, "facets of no area"),
            (cleanup.dropped_facets, "facets dropped outside the mesh"),
            (cleanup.ignored_seeds, "seeds outside the mesh or overridden"),
            (cleanup.dropped_node_values, "nodes between corners whose markers or values were dropped"),
        ];
        write_counts(formatter, "input", &counts)?;
        cleanup.repair.write(formatter)?;
        let added = [
            (cleanup.boundary_steiner_points, "on constraints"),
            (cleanup.interior_steiner_points, "inside"),
        ];
        write_counts(formatter, "Steiner points", &added)
    }

    fn write_bad_cells(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let counted =
            |count: usize, one: &str, many: &str| format!("{count} {}", if count == 1 { one } else { many });
        let classes = CellClass::ALL.map(|class| (self.count_class(class), class.name()));
        let classes = classes.iter().filter(|(count, _)| *count > 0);
        let classes = Vec::from_iter(classes.map(|&(count, name)| counted(count, name, &format!("{name}s"))));
        if classes.is_empty() {
            return Ok(());
        }
        let all = counted(self.bad_cells.len(), "bad tetrahedron", "bad tetrahedra");
        write!(formatter, "\n{all}: {}; the input forces {}", classes.join(", "), self.count_forced())?;
        match self.bad_cells.iter().find(|bad| !bad.forced) {
            Some(bad) => write!(formatter, " (first unforced at {})", self.place(bad.cell)),
            None => Ok(()),
        }
    }

    /// The centroid of a cell, as text.
    fn place(&self, cell: u32) -> String {
        self.mesh.centroid(cell as usize).map(|x| Brief(x, 9).to_string())[..self.mesh.dimension()].join(", ")
    }

    fn write_unmet(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut groups: Vec<(Unmet, usize)> = Vec::new();
        for &unmet in self.unmet() {
            match groups
                .iter_mut()
                .find(|(first, _)| (first.bound, first.cause) == (unmet.bound, unmet.cause))
            {
                Some((_, count)) => *count += 1,
                None => groups.push((unmet, 1)),
            }
        }
        for (first, count) in groups {
            let [one, many] = self.mesh.cell_nouns();
            let (cells, miss) = if count == 1 { (one, "misses") } else { (many, "miss") };
            write!(
                formatter,
                "\n{count} {cells} {miss} the {} bound, {} (first at {})",
                first.bound.name(),
                first.cause.explanation(first.bound),
                self.place(first.cell)
            )?;
        }
        Ok(())
    }
}

/// Writes a line of the counts that are not zero, if there are any.
fn write_counts(formatter: &mut fmt::Formatter<'_>, title: &str, counts: &[(usize, &str)]) -> fmt::Result {
    for (at, (count, what)) in counts.iter().filter(|(count, _)| *count > 0).enumerate() {
        match at {
            0 => write!(formatter, "\n{title}: {what}: {count}")?,
            _ => write!(formatter, "; {what}: {count}")?,
        }
    }
    Ok(())
}

impl fmt::Display for Report<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Statistics { angles, lengths, areas, volumes, shapes, .. } = self.statistics;
        let (angle, content, total) = match self.mesh.cell_kind() {
            Kind::Triangles => ("angles", "area", areas.sum),
            _ => ("dihedral angles", "volume", volumes.sum),
        };
        let kinds = [Kind::Points, Kind::Tetrahedra, Kind::Triangles, Kind::Segments]
            .into_iter()
            .flat_map(Kind::peers);
        let is_told = |kind: &&Kind| **kind <= self.mesh.cell_kind() || self.mesh.count(**kind) > 0;
        let counts =
            kinds.filter(is_told).map(|&kind| format!("{} {}", self.mesh.count(kind), kind.plural()));
        writeln!(formatter, "{}", Vec::from_iter(counts).join(", "))?;
        writeln!(
            formatter,
            "{angle} {} to {} degrees; shape {:.3} on average, {:.3} at worst",
            Brief(angles.least, 4),
            Brief(angles.most, 4),
            shapes.mean(),
            shapes.least
        )?;
        write!(
            formatter,
            "edges {} to {}, {} on average; {content} {}",
            Brief(lengths.least, 4),
            Brief(lengths.most, 4),
            Brief(lengths.mean(), 4),
            Brief(total, 7)
        )?;
        self.write_mixture(formatter, content)?;
        if let Some(all) = self.distortion {
            write!(
                formatter,
                "\norder {}, {} {}; scaled Jacobian at least {}; curved shape {:.3} at worst; curved {content} {}",
                self.mesh.order(),
                self.mesh.nodes().len() / self.mesh.dimension(),
                if self.mesh.weights().is_empty() { "nodes" } else { "control points" },
                Brief(all.least_jacobian, 3),
                all.least_shape,
                Brief(all.content, 7)
            )?;
        }
        if self.mesh.is_surface() {
            self.write_topology(formatter)?;
        }
        self.write_cleanup(formatter)?;
        self.write_bad_cells(formatter)?;
        if self.mesh.history.is_cut_short {
            write!(formatter, "\ntime_limit stopped the work")?;
        }
        let (history, is_forced) = (&self.mesh.history, |miss: &Unmet| miss.cause.is_forced());
        if !self.mesh.is_complete() && !history.is_cut_short && history.unmet.iter().all(is_forced) {
            write!(formatter, "\nanother part is incomplete")?;
        }
        self.write_unmet(formatter)
    }
}

/// A number, rounded to so many significant digits.
pub(crate) struct Brief(pub(crate) f64, pub(crate) usize);

impl fmt::Display for Brief {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let rounded: f64 = format!("{:.*e}", self.1 - 1, self.0).parse().unwrap_or(self.0);
        if rounded == 0.0 || (1e-4..1e9).contains(&rounded.abs()) {
            write!(formatter, "{rounded}")
        } else {
            write!(formatter, "{rounded:e}")
        }
    }
}
