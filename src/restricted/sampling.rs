//! A finished sampling: its facets as the walls of the triangulation, and the parts that they bound.

use super::complex::{FAR_COUNT, Role};
use super::criteria::Form;
use super::geometry::Geometry;
use super::oracle::Patch;
use super::sampler::Sampler;
use super::shell::Shell;
use crate::domain::Domain;
use crate::error::{Result, refuse};
use crate::geometry::tetrahedron::face_centroid;
use crate::geometry::vector::{Point3, dot};
use crate::kernel::{OUTSIDE, Region, Side, Vertex, apply_seeds, kept_parts};
use crate::memory;
use crate::mesh::{Bound, Cause, Cleanup};
use crate::options::Settings;
use crate::size::LONGEST_EDGE;
use crate::solid::{Body, Edge, Triangulation, edges_of, reversed, undirected};
use crate::sorting;
use crate::watch;

/// What the mesh of a sampling is to say of it.
#[derive(Debug, Default)]
pub(crate) struct Record {
    pub(super) cleanup: Cleanup,
    /// Where a bound is missed, and why.
    pub(super) faults: Vec<(Point3, Bound, Cause)>,
    /// The domain's points that are corners, and their places.
    pub(super) corners: Vec<(u32, Point3)>,
    pub(super) spent: Option<Cause>,
}

pub(crate) struct Sampling {
    /// The facet of each wall is an index into `patches`.
    mesh: Triangulation,
    pub(crate) patches: Vec<Patch>,
    /// For each part, whether it is inside.
    kept: Vec<bool>,
    is_protected: Vec<bool>,
    /// The pieces of the curves, with their markers.
    segments: Vec<(Edge, i32)>,
    pub(crate) record: Record,
}

impl Sampler<'_> {
    fn record(&mut self, geometry: &Geometry) -> Result<Record> {
        let cause = |bound: Bound| match bound {
            Bound::Topology | Bound::Distance if !geometry.tangles.is_empty() => Cause::SelfIntersection,
            // Shapes may well be pinched where they are thinner than the sampling looks.
            Bound::Topology if geometry.triangles.is_none() => Cause::NarrowGap,
            _ => Cause::Unreachable,
        };
        let mut faults = std::mem::take(&mut self.faults);
        for (step, (_, facet)) in self.complex.walls().enumerate() {
            watch::tick(step)?;
            let corners = self.complex.mesh.positions(facet.corners);
            let form = Form::of(corners);
            if form.breaks(facet.size.into(), if self.bounds_area { 0.0 } else { f64::INFINITY }) {
                let limits = self.criteria.limits(self.oracle, facet.patch);
                let misses = [
                    form.longest_squared() > (LONGEST_EDGE * limits.size).powi(2),
                    dot(form.normal, form.normal) > limits.content.powi(2),
                ];
                for (bound, _) in [Bound::Size, Bound::Area].into_iter().zip(misses).filter(|miss| miss.1) {
                    memory::push(&mut faults, (face_centroid(corners), bound))?;
                }
            }
        }
        let tangles = geometry.tangles.iter().map(|&point| (point, Bound::Topology, Cause::SelfIntersection));
        let corners =
            self.survey.network.corners.iter().filter_map(|corner| Some((corner.input?, corner.point)));
        Ok(Record {
            cleanup: geometry.cleanup,
            faults: memory::collect(
                faults
                    .into_iter()
                    .map(|(point, bound)| (point, bound, self.spent.unwrap_or(cause(bound))))
                    .chain(tangles),
            )?,
            corners: memory::collect(corners)?,
            spent: self.spent,
        })
    }

    /// The pieces that are edges of the triangulation.
    fn segments(&mut self) -> Result<Vec<(Edge, i32)>> {
        let mut segments = Vec::new();
        for (step, piece) in self.cover.pieces.iter().enumerate() {
            watch::tick(step)?;
            let ends = piece.ends.map(|end| Vertex(end + FAR_COUNT));
            let marker = self.survey.network.curves[piece.curve as usize].seam.marker;
            let (complex, star) = self.complex.star(ends[0])?;
            if star.iter().any(|&cell| complex.mesh.has(cell, ends)) {
                memory::push(&mut segments, (ends, marker))?;
            }
        }
        Ok(segments)
    }

    pub(super) fn finish(
        mut self,
        geometry: &Geometry,
        domain: &Domain,
        settings: &Settings,
    ) -> Result<Sampling> {
        let (mut record, segments, mut complex) = (self.record(geometry)?, self.segments()?, self.complex);
        let mut walls = memory::collect(complex.walls().map(|(_, facet)| (facet.patch, facet.side.0)))?;
        if let Some(budget) = record.spent.filter(|_| walls.is_empty()) {
            refuse!(Limit, "{} is too low for a single triangle of this surface; raise it", budget.name());
        } else if walls.is_empty() {
            refuse!(
                Geometry,
                "the surface is too thin or too small for any triangle to stand for it; lower size and distance"
            );
        }
        (complex.facets, complex.centres) = Default::default();
        sorting::sort(&mut walls)?;
        let (mesh, mut patches) = (&mut complex.mesh, Vec::new());
        for run in walls.chunk_by(|a, b| a.0 == b.0) {
            run.iter().enumerate().try_for_each(|(step, &(_, side))| {
                watch::tick(step)?;
                mesh.constrain(Side(side), Side(mesh.link(Side(side)).0), patches.len() as u32)
            })?;
            memory::push(&mut patches, run[0].0)?;
        }
        let ghost = mesh.ghosts(settings.crew)?[0];
        let count = mesh.label_parts(ghost)?;
        let mut kept;
        if geometry.triangles.is_some() {
            let walls = mesh
                .subfacets
                .iter()
                .map(|wall| (mesh.parts_at(wall), geometry.oracle.is_odd(patches[wall.facet as usize])));
            kept = kept_parts(settings.fill.unwrap_or(domain.default_fill), count, walls)?;
            if kept.contains(&true) {
                let part_at = |seed| mesh.part(mesh.locate(seed, ghost, &mut complex.random));
                mesh.regions = apply_seeds(domain, geometry.frame, &mut kept, &mut record.cleanup, part_at)?;
            }
        } else {
            mesh.regions = memory::filled(count, Region::PLAIN)?;
            for cell in mesh.select_cells(settings.crew, |cell| mesh.part(cell) != OUTSIDE)? {
                let part = mesh.part(cell);
                mesh.regions[part].marker = complex.labels[cell.index()];
            }
            kept = memory::collect(mesh.regions.iter().map(|region| region.marker != 0))?;
        }
        let is_protected =
            memory::collect(complex.samples.iter().map(|sample| matches!(sample.role, Role::Ball(_))))?;
        Ok(Sampling { mesh: complex.mesh, patches, kept, is_protected, segments, record })
    }
}

impl Sampling {
    /// Each patch with each region that it bounds.
    pub(super) fn borders(&self) -> impl Iterator<Item = (Patch, Region)> {
        self.mesh.subfacets.iter().flat_map(|wall| {
            let parts = self.mesh.parts_at(wall).into_iter().filter(|&part| self.kept[part]);
            parts.map(|part| (self.patches[wall.facet as usize], self.mesh.regions[part]))
        })
    }

    /// The triangles alone. Those between the inside and the outside face outwards.
    pub(crate) fn into_shell(self) -> Result<(Shell, Record)> {
        let Self { mut mesh, patches, kept, is_protected, segments, record } = self;
        let triangles = memory::collect(mesh.subfacets.iter().map(|wall| {
            let (corners, [back, front]) =
                (mesh.corners_of(wall).unwrap_or_default(), mesh.parts_at(wall).map(|part| kept[part]));
            if front && !back { reversed(corners) } else { corners }
        }))?;
        let patches = memory::collect(mesh.subfacets.iter().map(|wall| patches[wall.facet as usize]))?;
        let mut shell = Shell { points: mesh.points.take(), is_protected, triangles, patches, segments };
        if !record.faults.is_empty() {
            shell.add_seams()?;
        }
        Ok((shell, record))
    }

    /// The cells inside. Its facets are the patches.
    pub(crate) fn into_body(self, geometry: &Geometry) -> Result<(Body, Vec<Patch>, Record)> {
        let Self { mut mesh, patches, kept, is_protected, mut segments, mut record } = self;
        let leaks = mesh.subfacets.iter().any(|wall| mesh.parts_at(wall) == [OUTSIDE; 2]);
        let open = geometry
            .triangles
            .as_ref()
            .filter(|_| leaks)
            .map(|triangles| triangles.soup.open_edge())
            .transpose()?
            .flatten();
        if let Some(edge) = open {
            refuse!(
                Geometry,
                "the surface is not closed, so some of it encloses no volume: {edge}; close it, raise weld if the gaps are narrow, or call approximate_surface"
            );
        }
        if !kept.contains(&true) {
            let remedy = record
                .spent
                .map_or("lower size and distance".into(), |budget| format!("raise {}", budget.name()));
            refuse!(Geometry, "the sampled surface encloses no volume; {remedy}");
        }
        let mut edges = Vec::new();
        for cell in mesh.slots() {
            watch::tick(cell.index())?;
            if mesh.is_alive(cell) && !kept[mesh.part(cell)] {
                mesh.remove_cell(cell)?;
            } else if mesh.is_alive(cell) && !segments.is_empty() {
                let sides = [0, 1, 2].map(|side| edges_of(mesh.face(cell.side(side))));
                let mut pieces = sides
                    .into_iter()
                    .flatten()
                    .filter(|edge| edge.iter().all(|end| is_protected[end.index()]));
                pieces.try_for_each(|edge| memory::push(&mut edges, undirected(edge)))?;
            }
        }
        sorting::sort(&mut edges)?;
        let count = segments.len();
        segments.retain(|segment| edges.binary_search(&undirected(segment.0)).is_ok());
        record.cleanup.dropped_segments += count - segments.len();
        let markers = memory::collect(patches.iter().map(|&patch| geometry.oracle.marker(patch)))?;
        let body =
            Body::from_sampling(mesh, &markers, &segments, &is_protected, geometry.frame, record.cleanup)?;
        Ok((body, patches, record))
    }
}
