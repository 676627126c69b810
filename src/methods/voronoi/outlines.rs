//! The vertices of the dual, and the borders between regions from which its triangles follow.
//!
//! Each corner has a vertex, and so has each stretch of a line in one cell, unless it leads to a corner. A region
//! takes the vertices on its outline, and has one of its own only if there is none. Pellerin merges them where there
//! are over two, which changes the model; here such a region is *unsound*, and gets another site.

use rustc_hash::FxHashMap;

use super::model::{Across, Role};
use super::pieces::{Limit, Piece, Pieces, Step};
use super::region::{Far, Measures};
use crate::error::Result;
use crate::geometry::vector::{Point3, distance_squared};
use crate::kernel::Vertex;
use crate::memory;
use crate::mesh::NONE;
use crate::watch;

/// A region's next site is a vertex on its outline, if that is this share of its radius from the present one...
const STRAY: f64 = 0.3;
/// ...or else its farthest point on a line, if that is at this share; or else its farthest point.
const LINE_FIRST: f64 = 0.7;

#[derive(Clone, Copy, Debug)]
pub(super) struct Region {
    pub(super) facing: Point3,
    /// Whether it is a disc with one vertex, or two on its outline.
    pub(super) is_sound: bool,
    /// Where to add a site if the dual is wrong here.
    pub(super) remedy: Far,
    /// Whether it meets no line.
    pub(super) is_inland: bool,
}

#[derive(Clone, Copy, Debug)]
pub(super) enum End {
    /// Three regions meet, and this border of the same region follows.
    Junction { next: u32, place: Far },
    /// On a line, at an edge of a face.
    Line { face: u32, edge: u8 },
}

/// A Voronoi edge, with its region on the left.
#[derive(Clone, Copy, Debug)]
pub(super) struct Border {
    pub(super) region: u32,
    /// The vertices that stand for the region at its start and at its end.
    pub(super) vertices: [Vertex; 2],
    /// The border of the region on the right.
    pub(super) twin: u32,
    pub(super) end: End,
}

#[derive(Default)]
pub(super) struct Outlines {
    pub(super) points: Vec<Point3>,
    /// For each of those, its site, and whether it is one of the input's corners.
    pub(super) sites: Vec<u32>,
    pub(super) is_corner: Vec<bool>,
    pub(super) regions: Vec<Region>,
    pub(super) borders: Vec<Border>,
}

struct Tracer<'a> {
    pieces: &'a Pieces<'a>,
    outlines: Outlines,
    /// The vertices that regions share: by a site and the first strand of a stretch, or by `NONE` and a corner.
    shared: FxHashMap<[u32; 2], Vertex>,
    /// For each side that has been traced its border, or [`ON_LINE`].
    borders: Vec<u32>,
    /// The present loop, and its stretches along lines and borders: where each starts, and its vertex on a line.
    steps: Vec<Step>,
    stretches: Vec<(usize, Option<Vertex>)>,
}

const ON_LINE: u32 = NONE - 1;

/// What is known of a region while its outline is traced.
struct Findings<'a> {
    members: &'a [(u32, Piece)],
    measures: Measures,
    /// The vertices on its outline, and the farthest of them.
    anchors: usize,
    stray: Far,
    /// Whether it holds all of a closed line.
    has_loop: bool,
    is_sound: bool,
}

impl Outlines {
    pub(super) fn of(pieces: &Pieces) -> Result<Self> {
        let mut tracer = Tracer {
            pieces,
            outlines: Self::default(),
            shared: FxHashMap::default(),
            borders: memory::filled(pieces.limits.len(), NONE)?,
            steps: Vec::new(),
            stretches: Vec::new(),
        };
        for (step, members) in pieces.by_region()?.chunk_by(|a, b| a.0 == b.0).enumerate() {
            watch::tick(step * members.len().next_power_of_two())?;
            tracer.add_region(members)?;
        }
        let Tracer { mut outlines, borders, .. } = tracer;
        watch::for_each(&mut outlines.borders, |border| {
            border.twin = borders.get(border.twin as usize).copied().unwrap_or(NONE);
        })?;
        Ok(outlines)
    }
}

impl Tracer<'_> {
    fn add_region(&mut self, members: &[(u32, Piece)]) -> Result<()> {
        let measures = self.pieces.measure(members);
        let (stray, is_sound) = (Far::default(), measures.is_disc);
        let mut findings = Findings { members, measures, anchors: 0, stray, has_loop: false, is_sound };
        for step in members.iter().flat_map(|&(_, piece)| piece.sides().map(move |side| (piece, side))) {
            if self.borders[step.1] == NONE && !self.pieces.is_inner(step) {
                self.trace(step)?;
                self.find_anchors(&mut findings)?;
                self.add_borders(&findings)?;
            }
        }
        let (Findings { anchors, stray, has_loop, is_sound, .. }, radius) =
            (findings, measures.farthest.radius);
        let is_crowded = anchors > 2 || measures.tips > usize::from(anchors == 0);
        let remedy = if has_loop {
            measures.farthest_on_line
        } else if stray.radius > STRAY * radius || is_crowded && stray.radius > 0.0 {
            stray
        } else if measures.farthest_on_line.radius > LINE_FIRST * radius {
            measures.farthest_on_line
        } else {
            measures.farthest
        };
        let is_sound = is_sound && !is_crowded && !has_loop;
        memory::push(
            &mut self.outlines.regions,
            Region { facing: measures.facing, is_sound, remedy, is_inland: anchors == 0 },
        )
    }

    /// The site across a side of an outline, if it is not on a line.
    fn rival(&self, (_, side): Step) -> Option<u32> {
        if let Limit::Cell(site) = self.pieces.limits[side] { Some(site) } else { None }
    }

    /// Lists the loop through a side, from the start of a stretch, which is on a line if any is.
    fn trace(&mut self, first: Step) -> Result<()> {
        self.steps.clear();
        self.stretches.clear();
        let mut next = Some(first);
        while let Some(step) = next.filter(|step| self.borders[step.1] == NONE) {
            self.borders[step.1] = ON_LINE;
            memory::push(&mut self.steps, step)?;
            next = self.pieces.next_on_outline(step);
        }
        let count = self.steps.len();
        let starts_stretch = |tracer: &Self, at: usize| {
            tracer.rival(tracer.steps[at]) != tracer.rival(tracer.steps[(at + count - 1) % count])
        };
        let start =
            (0..count).filter(|&at| starts_stretch(self, at)).min_by_key(|&at| self.rival(self.steps[at]));
        self.steps.rotate_left(start.unwrap_or(0));
        for at in 0..count {
            if starts_stretch(self, at) {
                memory::push(&mut self.stretches, (at, None))?;
            }
        }
        Ok(())
    }

    fn stretch(&self, at: usize) -> &[Step] {
        &self.steps[self.stretches[at].0..self.stretches.get(at + 1).map_or(self.steps.len(), |next| next.0)]
    }

    fn find_anchors(&mut self, findings: &mut Findings) -> Result<()> {
        let (pieces, site) = (self.pieces, self.steps[0].0.site);
        if self.stretches.is_empty() {
            findings.is_sound = false;
            findings.has_loop |= self.rival(self.steps[0]).is_none();
        }
        for at in 0..self.stretches.len() {
            let stretch = self.stretch(at);
            let strands = stretch.iter().filter_map(|&step| match pieces.across(step)? {
                Across::Strand(strand) => Some(strand),
                Across::Blade(_) => None,
            });
            let Some(first) = strands.min() else { continue };
            let mut corners = stretch[1..].iter().filter_map(|&(piece, side)| {
                let Limit::Edge(edge) = pieces.limits[side] else { return None };
                let vertex = pieces.model.faces[piece.face as usize].corners[usize::from(edge)];
                (pieces.model.roles[vertex.index()] != Role::Plain).then_some(vertex)
            });
            let (corner, face) = (corners.next(), stretch[0].0.face);
            findings.has_loop |= corners.next().is_some();
            let vertex = match corner {
                Some(corner) => self.corner_vertex(corner, site)?,
                None => self.shared_vertex([site, first], site, pieces.place_on_line(stretch))?,
            };
            // A region that meets one vertex from two sides would lose the way round between them.
            findings.is_sound &= self.stretches[..at].iter().take(8).all(|other| other.1 != Some(vertex));
            findings.stray.offer(self.outlines.points[vertex.index()], pieces.sites[site as usize], face);
            findings.anchors += 1;
            self.stretches[at].1 = Some(vertex);
        }
        Ok(())
    }

    fn add_vertex(&mut self, point: Point3, site: u32) -> Result<Vertex> {
        memory::push(&mut self.outlines.points, point)?;
        memory::push(&mut self.outlines.sites, site)?;
        memory::push(&mut self.outlines.is_corner, false)?;
        Ok(Vertex(self.outlines.points.len() as u32 - 1))
    }

    fn shared_vertex(&mut self, key: [u32; 2], site: u32, point: Point3) -> Result<Vertex> {
        if let Some(&vertex) = self.shared.get(&key) {
            return Ok(vertex);
        }
        let vertex = self.add_vertex(point, site)?;
        memory::reserve_entries(&mut self.shared, 1)?;
        self.shared.insert(key, vertex);
        Ok(vertex)
    }

    fn corner_vertex(&mut self, corner: Vertex, site: u32) -> Result<Vertex> {
        let vertex = self.shared_vertex([NONE, corner.0], site, self.pieces.model.points[corner.index()])?;
        self.outlines.is_corner[vertex.index()] = self.pieces.model.roles[corner.index()] == Role::Corner;
        Ok(vertex)
    }

    /// Between two vertices on the outline, the junctions go to the first until one is nearer to the second.
    fn add_borders(&mut self, findings: &Findings) -> Result<()> {
        let (pieces, site, count) = (self.pieces, self.steps[0].0.site, self.stretches.len());
        let mut present = match (self.stretches.first(), findings.measures.tip) {
            (None, _) => return Ok(()),
            (Some(&(_, Some(anchor))), _) => anchor,
            (_, Some(tip)) => self.corner_vertex(tip, site)?,
            _ => self.add_vertex(pieces.place_inside(findings.members, &findings.measures), site)?,
        };
        let (first, home, region) =
            (self.outlines.borders.len() as u32, present, self.outlines.regions.len() as u32);
        let mut ahead = home;
        for at in 0..count {
            if self.stretches[at].1.is_some() {
                ahead = self.stretches[at + 1..].iter().find_map(|stretch| stretch.1).unwrap_or(home);
                continue;
            }
            let (number, from, last) =
                (self.outlines.borders.len() as u32, present, self.stretch(at).len() - 1);
            let (piece, side) = self.stretch((at + 1) % count)[0];
            let gap =
                |vertex: Vertex| distance_squared(pieces.starts[side], self.outlines.points[vertex.index()]);
            let end = match pieces.limits[side] {
                Limit::Edge(edge) => End::Line { face: piece.face, edge },
                Limit::Cell(_) => {
                    let mut place = Far::default();
                    place.offer(pieces.starts[side], pieces.sites[site as usize], piece.face);
                    End::Junction { next: if at + 1 == count { first } else { number + 1 }, place }
                }
            };
            if matches!(end, End::Line { .. }) || gap(ahead) < gap(present) {
                present = ahead;
            }
            // Until all borders are there, the twin is the side at which it starts.
            let twin = pieces.twin(self.stretch(at)[last]).map_or(NONE, |twin| twin.1 as u32);
            let start = self.stretch(at)[0].1;
            self.borders[start] = number;
            memory::push(
                &mut self.outlines.borders,
                Border { region, vertices: [from, present], twin, end },
            )?;
        }
        Ok(())
    }
}
