//! The dual of the regions, and where it is wrong.
//!
//! A junction gives a triangle, and a border along which the regions change their vertices gives one or two. If all
//! regions are sound, that is a cell complex of the model's topology. It is then also a triangulation of it, unless two
//! of its edges or triangles have the same vertices.

use super::model::{Model, Strand};
use super::outlines::{Border, End, Outlines};
use super::region::Far;
use super::triangles::{Triangle, flip_blunt, worse_shape};
use crate::error::Result;
use crate::geometry::frame::rounding;
use crate::geometry::predicates::are_collinear;
use crate::geometry::vector::{Point3, advance, dot, magnitude, norm};
use crate::kernel::Vertex;
use crate::memory;
use crate::restricted::{Form, Shell};
use crate::solid::{Edge, Face, edges_of, undirected};
use crate::sorting;
use crate::watch;

/// The worst first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Flaw {
    /// Also a triangle that is flat, or faces away from its regions.
    Topology,
    Long,
    Blunt,
}

pub(super) struct Dual {
    pub(super) shell: Shell,
    /// For each point, its site.
    pub(super) sites: Vec<u32>,
    /// Each with its remedy.
    pub(super) flaws: Vec<(Flaw, Far)>,
}

/// An edge as the side of a triangle, which goes upwards or not; or as a segment of a line with so many sheets.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Use {
    Side(bool),
    Segment(u32),
}

struct Builder<'a> {
    outlines: &'a Outlines,
    /// Where a site may be added: first those of the regions. The lists below each name one.
    remedies: Vec<Far>,
    triangles: Vec<Triangle>,
    segments: Vec<(Edge, u32, Strand)>,
    flaws: Vec<(Flaw, u32)>,
}

impl Dual {
    /// Its triangles are neither flat nor repeated, whatever its flaws. Edges are to be no longer than `longest`.
    pub(super) fn of(model: &Model, outlines: Outlines, longest: f64) -> Result<Self> {
        let unsound = outlines.regions.iter().zip(0..).filter(|(region, _)| !region.is_sound);
        let flaws = memory::collect(unsound.map(|(_, at)| (Flaw::Topology, at)))?;
        let remedies = memory::collect(outlines.regions.iter().map(|region| region.remedy))?;
        let mut builder =
            Builder { outlines: &outlines, remedies, triangles: Vec::new(), segments: Vec::new(), flaws };
        for at in 0..outlines.borders.len() as u32 {
            watch::tick(at as usize)?;
            if builder.add_border(model, at)?.is_none() {
                memory::push(&mut builder.flaws, (Flaw::Topology, outlines.borders[at as usize].region))?;
            }
        }
        let ends = memory::collect(builder.segments.iter().map(|segment| segment.0))?;
        flip_blunt(&mut builder.triangles, &ends, &outlines.points)?;
        builder.check_triangles(longest)?;
        builder.check_edges()?;
        builder.drop_repeats()?;
        let Builder { remedies, triangles, segments, mut flaws, .. } = builder;
        sorting::sort(&mut flaws)?;
        flaws.dedup();
        let Outlines { points, sites, is_corner: mut is_protected, .. } = outlines;
        let segments =
            memory::collect(segments.iter().filter_map(|&(ends, _, strand)| Some((ends, strand.marker?))))?;
        watch::for_each(segments.iter().flat_map(|segment| segment.0), |end| {
            is_protected[end.index()] = true
        })?;
        let patch = |remedy: u32| model.faces[remedies[remedy as usize].face as usize].patch;
        let shell = Shell {
            points,
            is_protected,
            triangles: memory::collect(triangles.iter().map(|triangle| triangle.corners))?,
            patches: memory::collect(triangles.iter().map(|triangle| patch(triangle.remedy)))?,
            segments,
        };
        let flaws =
            memory::collect(flaws.into_iter().map(|(flaw, remedy)| (flaw, remedies[remedy as usize])))?;
        Ok(Self { shell, sites, flaws })
    }
}

impl Builder<'_> {
    /// Of some remedies, the one that is farthest from its site.
    fn widest(&self, remedies: impl IntoIterator<Item = u32>) -> u32 {
        remedies
            .into_iter()
            .max_by_key(|&remedy| self.remedies[remedy as usize].radius.to_bits())
            .unwrap_or(0)
    }

    fn facing(&self, regions: &[u32]) -> Point3 {
        regions
            .iter()
            .fold([0.0; 3], |sum, &region| advance(sum, 1.0, self.outlines.regions[region as usize].facing))
    }

    /// Adds what belongs to a border and to its end. The result is `None` if it lacks a neighbour.
    fn add_border(&mut self, model: &Model, at: u32) -> Result<Option<()>> {
        let borders = &self.outlines.borders;
        let left = borders[at as usize];
        let Some(right) = borders.get(left.twin as usize) else { return Ok(None) };
        let ([a, d], [c, b], regions) = (left.vertices, right.vertices, [left.region, right.region]);
        if at < left.twin {
            match (a != d, b != c) {
                (true, true) => self.add_quadrilateral([a, b, c, d], regions)?,
                (true, false) => self.add_triangle([a, b, d], &regions, None)?,
                (false, true) => self.add_triangle([a, b, c], &regions, None)?,
                (false, false) => {}
            }
        }
        match left.end {
            End::Line { face, edge } => {
                if let Some(strand) = model.led_strand(face as usize, edge.into()) {
                    let is_forwards = model.faces[face as usize].corners[usize::from(edge)] == strand.from;
                    let segment = (if is_forwards { [c, d] } else { [d, c] }, self.widest(regions), strand);
                    memory::push(&mut self.segments, segment)?;
                }
            }
            End::Junction { next, place } => {
                let third = borders[next as usize].twin;
                let Some(&Border { region, vertices: [_, apex], .. }) = borders.get(third as usize) else {
                    return Ok(None);
                };
                // The three regions are of different cells, so one comes first.
                if left.region < right.region.min(region) {
                    self.add_triangle([d, c, apex], &[left.region, right.region, region], Some(place))?;
                }
            }
        }
        Ok(Some(()))
    }

    fn add_quadrilateral(&mut self, [a, b, c, d]: [Vertex; 4], regions: [u32; 2]) -> Result<()> {
        let facing = self.facing(&regions);
        let worst = |halves: [Face; 2]| {
            worse_shape(halves.map(|corners| Triangle { corners, facing, remedy: 0 }), &self.outlines.points)
        };
        let [first, second] = [[[a, b, c], [a, c, d]], [[a, b, d], [b, c, d]]];
        let halves = if worst(first) >= worst(second) { first } else { second };
        halves.into_iter().try_for_each(|face| self.add_triangle(face, &regions, None))
    }

    /// A site at its junction is sure to replace a triangle. Near a line, that would make a blunt one.
    fn add_triangle(&mut self, face: Face, regions: &[u32], junction: Option<Far>) -> Result<()> {
        let is_inland = regions.iter().all(|&region| self.outlines.regions[region as usize].is_inland);
        let remedy = match junction.filter(|_| is_inland) {
            Some(place) => {
                memory::push(&mut self.remedies, place).map(|()| self.remedies.len() as u32 - 1)?
            }
            None => self.widest(regions.iter().copied()),
        };
        let triangle = Triangle { corners: face, facing: self.facing(regions), remedy };
        memory::push(&mut self.triangles, triangle)
    }

    /// It drops those that are flat.
    fn check_triangles(&mut self, longest: f64) -> Result<()> {
        let (points, mut kept) = (&self.outlines.points, 0);
        for at in 0..self.triangles.len() {
            watch::tick(at)?;
            let triangle = self.triangles[at];
            let corners @ [a, b, c] = triangle.places(points);
            let (form, is_flat, is_blunt) =
                (Form::of(corners), are_collinear(a, b, c), triangle.blunt_edge(points).is_some());
            let length = form.longest_squared().sqrt();
            // An angle that is straight but for rounding is as good as flat.
            let is_thin = norm(form.normal) < 64.0 * rounding(magnitude(a)) * length;
            let flaw = if is_flat || is_blunt && is_thin || dot(form.normal, triangle.facing) <= 0.0 {
                Some(Flaw::Topology)
            } else if length > longest {
                Some(Flaw::Long)
            } else {
                is_blunt.then_some(Flaw::Blunt)
            };
            flaw.map_or(Ok(()), |flaw| memory::push(&mut self.flaws, (flaw, triangle.remedy)))?;
            self.triangles[kept] = triangle;
            kept += usize::from(!is_flat);
        }
        self.triangles.truncate(kept);
        Ok(())
    }

    /// An edge is to be one segment with a triangle for each sheet of its line, or have two triangles that agree.
    fn check_edges(&mut self) -> Result<()> {
        let segments = self
            .segments
            .iter()
            .map(|&(ends, remedy, strand)| (undirected(ends), Use::Segment(strand.sheets), remedy));
        let sides = self.triangles.iter().flat_map(|&Triangle { corners, remedy, .. }| {
            edges_of(corners).map(|edge| (undirected(edge), Use::Side(edge[0] < edge[1]), remedy))
        });
        let mut uses = memory::collect(sides.chain(segments))?;
        sorting::sort(&mut uses)?;
        for (step, run) in uses.chunk_by(|a, b| a.0 == b.0).enumerate() {
            watch::tick(step)?;
            let is_right = match *run {
                [(_, Use::Side(false), _), (_, Use::Side(true), _)] => true,
                [.., (_, Use::Side(_), _), (_, Use::Segment(sheets), _)] => run.len() == sheets as usize + 1,
                _ => false,
            };
            if !is_right {
                let remedy = self.widest(run.iter().map(|entry| entry.2));
                memory::push(&mut self.flaws, (Flaw::Topology, remedy))?;
            }
        }
        Ok(())
    }

    fn drop_repeats(&mut self) -> Result<()> {
        let key = |&Triangle { corners: [a, b, c], .. }: &Triangle| {
            [a.min(b).min(c), a.min(b).max(a.max(b).min(c)), a.max(b).max(c)]
        };
        sorting::sort_by_key(&mut self.triangles, key)?;
        for run in self.triangles.chunk_by(|a, b| key(a) == key(b)).filter(|run| run.len() > 1) {
            let remedy = self.widest(run.iter().map(|triangle| triangle.remedy));
            memory::push(&mut self.flaws, (Flaw::Topology, remedy))?;
        }
        self.triangles.dedup_by_key(|triangle| key(triangle));
        sorting::sort_by_key(&mut self.segments, |segment| undirected(segment.0))?;
        self.segments.dedup_by_key(|segment| undirected(segment.0));
        Ok(())
    }
}
