//! Taking Steiner points off the boundary again: those that a constrained Delaunay triangulation
//! turns out not to need, or all of them, so that the input's triangles come back.
//!
//! A point on a segment has a *sector* of cells between each two facets there. Without the point,
//! each facet has a polygon to triangulate, and each sector a cavity to fill. Its own vertices often
//! do. If not, a point just off the segment sees all of its faces (George, Borouchaki and Saltel,
//! "'Ultimate' robustness in meshing an arbitrary polyhedron", 2003). Those inner points are then
//! removed in the same way, as far as they can be.

use super::insert::Rim;
use super::recovery::Recovery;
use super::refill::{Tetrahedron, is_flat};
use super::segments::Steiner;
use super::store::{Face, canonical, face_of, reversed};
use crate::domain::Item;
use crate::error::Result;
use crate::geometry::frame::rounding;
use crate::geometry::vector::{Point3, advance, distance, dot, lerp, norm, normal, projection, sub};
use crate::kernel::{Cell, Vertex, Wall};
use crate::memory;
use crate::watch;

/// A vertex with more cells than this stays if it may, since the work of filling its cavity grows
/// with their square.
const LARGEST_STAR: usize = 64;
/// With more Steiner points than this for each of the input's, and than that in all, they crowd along
/// edges that are a hair apart, and trying each one would take many times as long as the recovery.
const CROWDED: [usize; 2] = [12, 10_000];

/// The cells around a vertex between some walls, and what is to replace them.
#[derive(Default)]
struct Sector {
    old: Vec<Cell>,
    /// The faces opposite the vertex, and then those of the new subfacets.
    rim: Vec<Rim>,
    new: Vec<Tetrahedron>,
    /// The sum of the inward unit normals of its facets.
    inward: Point3,
}

/// An old subfacet at the vertex, by its far edge, and the sectors behind and in front of it.
#[derive(Clone, Copy)]
struct Blade {
    subfacet: usize,
    edge: [Vertex; 2],
    sectors: [Option<usize>; 2],
}

/// A vertex inside the domain, as a mean of earlier ones.
pub(super) type Mixture = (Vertex, [(Vertex, f64); 4]);

/// What may take the place of a vertex's cells.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Means {
    /// Cells that keep the mesh constrained Delaunay.
    Delaunay,
    /// Any cells on the vertices that there are.
    Any,
    /// Those, or cells around a new inner vertex.
    NewVertex,
}

impl Recovery<'_> {
    /// Removes the vertices on segments without which the domain is still constrained Delaunay.
    /// Many only kept out a vertex across a gap, or one that another split has since hidden.
    pub(super) fn thin_out(&mut self) -> Result<()> {
        for at in (0..self.facet_points.len()).rev() {
            self.remove(self.facet_points[at].0, None, Means::Any)?;
        }
        if self.steiner.len() > (CROWDED[0] * self.first_steiner).max(CROWDED[1]) {
            return Ok(());
        }
        self.remove_all(&[Means::Delaunay]).map(|_| ())
    }

    /// Removes every vertex on a segment, and returns the items whose vertices would not go.
    pub(super) fn restore_boundary(&mut self) -> Result<Vec<Item>> {
        let first_inner = self.mixtures.len();
        let mut in_facets = std::mem::take(&mut self.facet_points);
        for means in [Means::Any, Means::NewVertex, Means::NewVertex] {
            for (vertex, facet) in std::mem::take(&mut in_facets).into_iter().rev() {
                if !self.remove(vertex, None, means)? {
                    memory::push(&mut in_facets, (vertex, facet))?;
                }
            }
        }
        let on_segments = self.remove_all(&[Means::Any, Means::NewVertex])?;
        for at in (first_inner..self.mixtures.len()).rev() {
            self.remove(self.mixtures[at].0, None, Means::Any)?;
        }
        let of_segment =
            |vertex: Vertex| Some(self.complex.segments[self.steiner_of(vertex)?.segment as usize].item);
        let of_facet = |(_, facet): (Vertex, u32)| {
            self.surface.triangles[self.complex.facets[facet as usize].triangles.start].item
        };
        memory::collect(
            on_segments.into_iter().filter_map(of_segment).chain(in_facets.into_iter().map(of_facet)),
        )
    }

    /// Sweeps over the vertices on segments, by each of the means for as long as that pays, and
    /// returns those that are left.
    fn remove_all(&mut self, means: &[Means]) -> Result<Vec<Vertex>> {
        let first = self.first_steiner;
        let vertices = (first as u32..).map(Vertex).take(self.steiner.len());
        let mut neighbours = memory::collect(self.steiner.iter().map(|steiner| steiner.between))?;
        let relink = |neighbours: &mut [[Vertex; 2]], vertex: Vertex, old: Vertex, new: Vertex| {
            let links = vertex.index().checked_sub(first).into_iter().flat_map(|at| [(at, 0), (at, 1)]);
            links.for_each(|(at, hand)| {
                neighbours[at][hand] = if neighbours[at][hand] == old { new } else { neighbours[at][hand] }
            });
        };
        for (vertex, &Steiner { between: [a, b], .. }) in vertices.clone().zip(&self.steiner) {
            relink(&mut neighbours, a, b, vertex);
            relink(&mut neighbours, b, a, vertex);
        }
        // The newest go first: each was put in among the older ones.
        let mut left = memory::collect(vertices)?;
        left.reverse();
        for &means in means {
            let mut before = usize::MAX;
            while left.len() < before - if means == Means::NewVertex { 0 } else { before / 8 } {
                before = left.len();
                for (step, vertex) in std::mem::take(&mut left).into_iter().enumerate() {
                    watch::step("boundary", step, before)?;
                    let ends @ [a, b] = neighbours[vertex.index() - first];
                    if self.remove(vertex, Some(ends), means)? {
                        relink(&mut neighbours, a, vertex, b);
                        relink(&mut neighbours, b, vertex, a);
                    } else {
                        memory::push(&mut left, vertex)?;
                    }
                }
            }
        }
        Ok(left)
    }

    /// Removes a vertex, which may lie between `ends` on a segment. False, with nothing changed,
    /// if it cannot.
    fn remove(&mut self, vertex: Vertex, ends: Option<[Vertex; 2]>, means: Means) -> Result<bool> {
        let Some(anchor) = self.mesh.anchor(vertex) else { return Ok(true) };
        let (mut sectors, blades) = self.sectors(vertex, anchor)?;
        if means == Means::Delaunay && sectors.iter().any(|sector| sector.old.len() > LARGEST_STAR) {
            return Ok(false);
        }
        let first_subfacet = self.mesh.subfacets.len();
        // A vertex inside a facet has one closed fan, which ends at any edge of its outline.
        let mut done = match ends.or(blades.first().map(|blade| blade.edge)) {
            Some(ends) => self.close_facets(&blades, ends, &mut sectors)?,
            None => true,
        };
        for sector in &mut sectors {
            done = done && self.refill(vertex, sector, means)?;
        }
        // With no facet to hold it, the segment must be among the new edges.
        let has = |cell: &Tetrahedron, ends: [Vertex; 2]| ends.iter().all(|end| cell.contains(end));
        if !done
            || blades.is_empty()
                && ends.is_some_and(|ends| !sectors[0].new.iter().any(|cell| has(cell, ends)))
        {
            self.mesh.subfacets.truncate(first_subfacet);
            return Ok(false);
        }
        blades.iter().for_each(|blade| self.mesh.subfacets[blade.subfacet].sides = [None; 2]);
        sectors.iter().try_for_each(|sector| {
            self.mesh.replace(&sector.old, &sector.rim, &sector.new, &mut self.glue)
        })?;
        Ok(true)
    }

    fn sectors(&mut self, vertex: Vertex, anchor: Cell) -> Result<(Vec<Sector>, Vec<Blade>)> {
        let (mut sectors, mut blades, mut seeds) = (Vec::new(), Vec::<Blade>::new(), vec![anchor]);
        self.seen.clear();
        while let Some(seed) = seeds.pop() {
            if self.seen.contains(seed.index()) {
                continue;
            }
            let mut sector = Sector::default();
            self.mesh.gather_star(vertex, seed, false, &mut self.seen, &mut sector.old)?;
            for side in sector.old.iter().flat_map(|cell| cell.faces()) {
                if self.mesh.apex(side) == vertex {
                    memory::push(&mut sector.rim, self.mesh.rim_at(side))?;
                } else if let Some(Wall { index, hand }) = self.mesh.link(side).wall() {
                    let mut face =
                        if hand == 0 { self.mesh.face(side) } else { reversed(self.mesh.face(side)) };
                    while face[0] != vertex {
                        face.rotate_left(1);
                    }
                    let at = blades.iter().position(|blade| blade.subfacet == index).unwrap_or(blades.len());
                    if at == blades.len() {
                        memory::push(
                            &mut blades,
                            Blade { subfacet: index, edge: [face[1], face[2]], sectors: [None; 2] },
                        )?;
                    }
                    blades[at].sectors[hand] = Some(sectors.len());
                    seeds.extend(self.mesh.twin(side).map(|twin| twin.cell()));
                }
            }
            sectors.push(sector);
        }
        Ok((sectors, blades))
    }

    /// Triangulates the polygon that each fan of blades leaves, from one of `ends` to the other,
    /// and gives the new subfacets to the sectors on both hands.
    fn close_facets(&mut self, blades: &[Blade], ends: [Vertex; 2], sectors: &mut [Sector]) -> Result<bool> {
        let facet_of = |recovery: &Self, blade: &Blade| recovery.mesh.subfacets[blade.subfacet].facet;
        let mut used = 0;
        for first in blades.iter().filter(|blade| ends.contains(&blade.edge[0])) {
            let (facet, mut path) = (facet_of(self, first), first.edge.to_vec());
            while let Some(&last) = path.last().filter(|last| !ends.contains(last)) {
                let next =
                    blades.iter().find(|blade| blade.edge[0] == last && facet_of(self, blade) == facet);
                let Some(next) = next.filter(|_| path.len() <= blades.len()) else { return Ok(false) };
                path.push(next.edge[1]);
            }
            used += path.len() - 1;
            if path.len() == 2 {
                continue;
            }
            let plane =
                self.complex.facets.get(facet as usize).map(|facet| normal(self.mesh.positions(facet.plane)));
            let Some(facing) = plane.map(|facing| facing.map(|x| x / norm(facing))) else { return Ok(false) };
            let Some(faces) = self.triangulate_path(&path, facing)? else { return Ok(false) };
            for (hand, sector) in
                first.sectors.into_iter().enumerate().filter_map(|(hand, sector)| Some((hand, sector?)))
            {
                sectors[sector].inward = advance(sectors[sector].inward, [-1.0, 1.0][hand], facing);
            }
            for face in faces {
                let index = self.mesh.new_subfacet(facet)?;
                for (hand, sector) in
                    first.sectors.into_iter().enumerate().filter_map(|(hand, sector)| Some((hand, sector?)))
                {
                    let rim = Rim { face: [face, reversed(face)][hand], behind: Wall { index, hand }.into() };
                    memory::push(&mut sectors[sector].rim, rim)?;
                }
            }
        }
        Ok(used == blades.len())
    }

    /// Triangles between a path and its chord, counter-clockwise about `facing`. Each takes the
    /// widest angle on its base of the vertices that it can reach, which makes them Delaunay.
    fn triangulate_path(&self, path: &[Vertex], facing: Point3) -> Result<Option<Vec<Face>>> {
        let turn = |face: Face| dot(facing, normal(self.mesh.positions(face)));
        let slack = rounding(self.surface.magnitude());
        let (mut faces, mut pending) = (memory::with_capacity(path.len())?, vec![path]);
        while let Some(path) = pending.pop() {
            let (from, to) = (path[0], path[path.len() - 1]);
            let candidates = (1..path.len() - 1).filter_map(|at| {
                let ([a, apex, b], area) =
                    (self.mesh.positions([from, path[at], to]), turn([from, path[at], to]));
                (area > slack * (distance(a, apex) + distance(apex, b)))
                    .then(|| (dot(sub(a, apex), sub(b, apex)) / area, at))
            });
            let mut candidates = memory::collect(candidates)?;
            candidates.sort_unstable_by(|a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)));
            let cross = |[a, b]: [Vertex; 2], [c, d]: [Vertex; 2]| {
                ![c, d].contains(&a)
                    && ![c, d].contains(&b)
                    && turn([a, b, c]) * turn([a, b, d]) < 0.0
                    && turn([c, d, a]) * turn([c, d, b]) < 0.0
            };
            let is_clear = |&at: &usize| {
                !path
                    .windows(2)
                    .any(|side| [from, to].into_iter().any(|end| cross([end, path[at]], [side[0], side[1]])))
            };
            let Some(at) = candidates.into_iter().map(|candidate| candidate.1).find(is_clear) else {
                return Ok(None);
            };
            faces.push([from, path[at], to]);
            pending.extend([&path[..=at], &path[at..]].into_iter().filter(|part| part.len() > 2));
        }
        Ok(Some(faces))
    }

    /// Plans the cells of a sector without `vertex`.
    fn refill(&mut self, vertex: Vertex, sector: &mut Sector, means: Means) -> Result<bool> {
        let boundary = memory::collect(sector.rim.iter().map(|rim| rim.face))?;
        if self.wrapper.wrap(&self.mesh, (&boundary, &[]), |_| false, false, &mut sector.new)? {
            return Ok(means != Means::Delaunay || self.is_delaunay(sector));
        }
        if means == Means::Delaunay {
            return Ok(false);
        }
        let mut corners = memory::copied(boundary.as_flattened())?;
        corners.sort_unstable();
        corners.dedup();
        for apex in corners.into_iter().filter(|&apex| is_closed_by(&boundary, apex)) {
            if let Some(cells) = self.mesh.cone(&boundary, apex) {
                sector.new = memory::collect(cells)?;
                if !sector.new.iter().any(|&cell| is_flat(self.mesh.positions(cell))) {
                    return Ok(true);
                }
            }
        }
        if means != Means::NewVertex || self.mesh.points.len() >= self.settings.max_points {
            return Ok(false);
        }
        let point = self.deepest_point(&boundary, self.mesh.point(vertex), sector.inward);
        if !point.iter().all(|x| x.is_finite()) {
            return Ok(false);
        }
        let apex = self.mesh.new_vertex(point, self.mesh.weights[vertex.index()])?;
        let Some(cells) = self.mesh.cone(&boundary, apex) else { return Ok(false) };
        sector.new = memory::collect(cells)?;
        let shares = sector.old.iter().map(|&cell| self.barycentric(cell, point));
        let least =
            |shares: &[(Vertex, f64); 4]| shares.iter().map(|share| share.1).fold(f64::INFINITY, f64::min);
        let shares = shares.max_by(|a, b| least(a).total_cmp(&least(b))).unwrap_or([(vertex, 0.25); 4]);
        memory::push(&mut self.mixtures, (apex, shares))?;
        Ok(true)
    }

    /// Whether every free face of a sector's new cells is locally Delaunay.
    fn is_delaunay(&self, sector: &Sector) -> bool {
        let mut faces: Vec<_> = sector
            .new
            .iter()
            .flat_map(|&cell| (0..4).map(move |at| (canonical(face_of(cell, at)), cell, cell[at])))
            .collect();
        faces.sort_unstable();
        let holder = |face: Face| {
            faces.binary_search_by_key(&canonical(face), |entry| entry.0).ok().map(|at| faces[at].1)
        };
        let is_wall = |face: Face| sector.rim.iter().any(|rim| canonical(rim.face) == face);
        let outer =
            sector.rim.iter().filter_map(|rim| Some((holder(rim.face)?, self.mesh.apex(rim.behind.open()?))));
        let inner = faces.iter().filter_map(|&(face, _, apex)| {
            Some((holder(reversed(face)).filter(|_| face[1] < face[2] && !is_wall(face))?, apex))
        });
        !outer.chain(inner).any(|(cell, apex)| self.mesh.in_sphere(cell, apex))
    }

    fn barycentric(&self, cell: Cell, point: Point3) -> [(Vertex, f64); 4] {
        let volumes = cell.faces().map(|side| {
            let corners = self.mesh.positions(self.mesh.face(side));
            (self.mesh.apex(side), dot(normal(corners), sub(corners[0], point)))
        });
        let total = volumes.iter().map(|volume| volume.1).sum::<f64>().max(f64::MIN_POSITIVE);
        volumes.map(|(vertex, volume)| (vertex, volume / total))
    }

    /// A point far behind the planes of all the faces, found by climbing from `start`: first along
    /// `direction`, then away from the planes that are nearest.
    fn deepest_point(&self, boundary: &[Face], start: Point3, mut direction: Point3) -> Point3 {
        let planes: Vec<_> = boundary
            .iter()
            .map(|&face| self.mesh.positions(face))
            .map(|corners| {
                let inward = normal(corners).map(|x| -x / norm(normal(corners)));
                (inward, dot(inward, sub(start, corners[0])))
            })
            .collect();
        let mut offset = [0.0; 3];
        for _ in 0..6 {
            let lines =
                planes.iter().map(|&(inward, depth)| (depth + dot(inward, offset), dot(inward, direction)));
            // The least depth peaks where a falling line first meets the lowest of the rising ones.
            let (rising, falling) =
                (lines.clone().filter(|line| line.1 > 0.0), lines.filter(|line| line.1 <= 0.0));
            let meets = |(depth, rate): (f64, f64)| {
                rising.clone().map(|line| (depth - line.0) / (line.1 - rate)).fold(0.0, f64::max)
            };
            offset = advance(offset, falling.map(meets).fold(f64::INFINITY, f64::min), direction);
            let depth = |plane: &(Point3, f64)| plane.1 + dot(plane.0, offset);
            let least = planes.iter().map(depth).fold(f64::INFINITY, f64::min);
            let mut nearest =
                planes.iter().filter(|plane| depth(plane) <= 1.2 * least.abs()).map(|plane| plane.0);
            // The shortest mean of their normals points away from all of them (Gilbert's algorithm).
            let all = nearest.clone();
            direction = nearest.next().unwrap_or(direction);
            for _ in 0..12 {
                let worst = all
                    .clone()
                    .min_by(|a, b| dot(*a, direction).total_cmp(&dot(*b, direction)))
                    .unwrap_or(direction);
                direction = lerp(direction, worst, projection([0.0; 3], direction, worst).clamp(0.0, 1.0));
            }
            if !all.clone().all(|inward| dot(inward, direction) > 0.0) {
                break;
            }
        }
        advance(start, 1.0, offset)
    }
}

/// Whether a cone from a corner of the boundary ends on that corner's faces, as it does unless the
/// boundary has a face on both hands.
fn is_closed_by(boundary: &[Face], apex: Vertex) -> bool {
    let own = boundary.iter().filter(|face| face.contains(&apex)).map(|&face| canonical(face));
    own.clone().all(|face| own.clone().all(|other| other != reversed(face)))
}
