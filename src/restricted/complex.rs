//! The restricted Delaunay triangulation: the faces whose Voronoi edges meet the surface.
//!
//! Insertion only forgets the facets of its cavity. They are found again for many points at once,
//! which gives the oracle batches and spares it the cells that do not last.

use super::oracle::{Oracle, Patch, Probe, nudged};
use super::protect::{Cover, RADIUS, Ward};
use crate::error::Result;
use crate::geometry::hilbert;
use crate::geometry::predicates::orthocentre;
use crate::geometry::random::Random;
use crate::geometry::vector::{Point3, distance, distance_squared, lerp};
use crate::kernel::{Cell, Side, Vertex};
use crate::memory;
use crate::mesh::NONE;
use crate::options::Settings;
use crate::size::BATCH;
use crate::solid::{Cavity, Face, Fresh, Marks, Triangulation};
use crate::watch;

/// The first vertices are the corners of a box so large that their Voronoi cells miss the surface.
pub(super) const FAR_COUNT: u32 = 8;

/// What a vertex samples.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Role {
    Far,
    Ball(Ward),
    Surface(Patch),
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Sample {
    pub(super) role: Role,
    /// The size that depends on the place.
    pub(super) size: f32,
    /// The gap that it was put into; for the sake of shape, no less than that of its neighbours.
    pub(super) spacing: f32,
}

/// How a facet stands with the criteria.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum State {
    Dead,
    /// It waits for the front.
    Waiting,
    Queued,
    /// It is good, or beyond help.
    Settled,
    /// The audit has seen it.
    Audited,
}

/// A face whose Voronoi edge meets the surface, with its largest surface Delaunay ball.
#[derive(Clone, Copy, Debug)]
pub(super) struct Facet {
    pub(super) centre: Point3,
    /// The squared radius, less the weight at any corner.
    pub(super) power: f64,
    pub(super) patch: Patch,
    pub(super) patch_at_centre: Patch,
    /// It faces as the surface does, out of the cell of `side`.
    pub(super) corners: Face,
    pub(super) side: Side,
    /// The size that applies to it.
    pub(super) size: f32,
    pub(super) state: State,
    pub(super) is_single: bool,
    /// If the Voronoi edge comes back to the side that it left, the face is no part of the result.
    pub(super) is_wall: bool,
    /// Whether the surface around it is known to have the right topology.
    pub(super) is_cleared: bool,
    /// How many points for it have failed to go in.
    pub(super) failures: u8,
}

/// A Voronoi vertex.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Centre {
    pub(super) point: Point3,
    /// The surface is farther from it than this.
    clearance: f32,
    /// Whether its cell is new, and its sides are yet to be probed.
    is_pending: bool,
}

pub(super) struct Complex {
    pub(super) mesh: Triangulation,
    pub(super) samples: Vec<Sample>,
    pub(super) facets: Vec<Facet>,
    free_facets: Vec<u32>,
    /// For each vertex, whether its facets were found sound, and have not changed since.
    pub(super) is_sound: Vec<bool>,
    /// For each cell, its Voronoi vertex, the label there, and the facet on each side.
    pub(super) centres: Vec<Centre>,
    pub(super) labels: Vec<i32>,
    facet_at: Vec<[u32; 4]>,
    fresh: Fresh,
    pub(super) cavity: Cavity,
    seen: Marks,
    star: Vec<Cell>,
    pub(super) random: Random,
}

impl Complex {
    /// The triangulation of the balls of a cover, which follow the far vertices, and of some points.
    pub(super) fn new(
        bounds: [Point3; 2],
        cover: &Cover,
        points: &[(Point3, Sample)],
        settings: &Settings,
    ) -> Result<Self> {
        let (middle, reach) = (lerp(bounds[0], bounds[1], 0.5), 2.0 * distance(bounds[0], bounds[1]));
        let far = (0..FAR_COUNT).map(|corner| {
            // An uneven box makes no ties with symmetric input.
            let offset = |axis: usize| reach * (1.0 + 0.013 * f64::from((7 * corner + 3 * axis as u32) % 11));
            let point = [0, 1, 2].map(|axis| {
                middle[axis] + if corner >> axis & 1 == 1 { offset(axis) } else { -offset(axis) }
            });
            (point, Sample { role: Role::Far, size: f32::INFINITY, spacing: f32::INFINITY })
        });
        let balls = cover.balls.iter().map(|ball| {
            (
                ball.centre,
                Sample {
                    role: Role::Ball(ball.ward),
                    size: f32::INFINITY,
                    spacing: (ball.radius / RADIUS) as f32,
                },
            )
        });
        let all = far.chain(balls).chain(points.iter().copied());
        let mut mesh = Triangulation::default();
        mesh.points = memory::collect(all.clone().map(|(point, _)| point))?.into();
        if !cover.balls.is_empty() {
            mesh.weights = memory::filled(mesh.points.len(), 0.0)?.into();
            for (weight, ball) in mesh.weights.iter_mut().skip(FAR_COUNT as usize).zip(&cover.balls) {
                *weight = ball.radius * ball.radius;
            }
        }
        let order = hilbert::curve_order(&mesh.points.as_slice()[FAR_COUNT as usize..])?;
        let order = memory::collect(order.into_iter().map(|at| Vertex(at + FAR_COUNT)))?;
        mesh.insert_all(&[0, 1, 2, 4, 3, 5, 6, 7].map(Vertex), order, settings)?;
        mesh.start_anchors()?;
        let mut fresh = Fresh::default();
        mesh.live_cells().try_for_each(|cell| fresh.add(cell.index()))?;
        let (facets, free_facets, centres, labels, cavity, seen, star, random) = Default::default();
        let (samples, facet_at) =
            (memory::collect(all.map(|(_, sample)| sample))?, memory::filled(mesh.cells.len(), [NONE; 4])?);
        Ok(Self {
            is_sound: memory::filled(mesh.points.len(), false)?,
            mesh,
            samples,
            facets,
            free_facets,
            centres,
            labels,
            facet_at,
            fresh,
            cavity,
            seen,
            star,
            random,
        })
    }

    #[inline]
    pub(super) fn weight(&self, vertex: Vertex) -> f64 {
        self.mesh.weights.get(vertex.index()).copied().unwrap_or(0.0)
    }

    /// The squared distance from a vertex to a point, less its weight.
    #[inline]
    pub(super) fn power(&self, vertex: Vertex, point: Point3) -> f64 {
        distance_squared(self.mesh.point(vertex), point) - self.weight(vertex)
    }

    #[inline]
    pub(super) fn facet_on(&self, side: Side) -> Option<u32> {
        Some(self.facet_at[side.cell().index()][side.index()]).filter(|&facet| facet != NONE)
    }

    /// The facets that are part of the result.
    pub(super) fn walls(&self) -> impl Iterator<Item = (u32, &Facet)> + Clone {
        (0..).zip(&self.facets).filter(|(_, facet)| facet.state != State::Dead && facet.is_wall)
    }

    /// The other facets at an edge of one.
    pub(super) fn neighbours(&self, facet: u32, edge: [Vertex; 2]) -> impl Iterator<Item = u32> {
        let sides = self
            .mesh
            .ring(self.facets[facet as usize].side.cell(), edge)
            .map(|wedge| self.mesh.side_opposite(wedge.cell, wedge.from));
        sides.filter_map(|side| self.facet_on(side)).filter(move |&other| other != facet)
    }

    pub(super) fn locate(&mut self, point: Point3, near: Vertex) -> Cell {
        let start = self.mesh.anchor(near).or(self.mesh.anchor(Vertex(0))).unwrap_or_default();
        self.mesh.locate(point, start, &mut self.random)
    }

    /// The cells at a vertex.
    pub(super) fn star(&mut self, vertex: Vertex) -> Result<(&Self, &[Cell])> {
        self.seen.clear();
        self.star.clear();
        if let Some(anchor) = self.mesh.anchor(vertex) {
            self.mesh.gather_star(vertex, anchor, true, &mut self.seen, &mut self.star)?;
        }
        Ok((self, &self.star))
    }

    /// Of the facets at a vertex, walls or not, the one with the largest ball.
    pub(super) fn largest_facet_at(&mut self, vertex: Vertex) -> Result<Option<u32>> {
        let (complex, star) = self.star(vertex)?;
        let sides =
            star.iter().flat_map(|cell| cell.faces()).filter(|&side| complex.mesh.apex(side) != vertex);
        let power = |at: &u32| complex.facets[*at as usize].power;
        Ok(sides.filter_map(|side| complex.facet_on(side)).max_by(|a, b| power(a).total_cmp(&power(b))))
    }

    /// The vertex of least power at a point, and that power.
    pub(super) fn nearest(&mut self, point: Point3, near: Vertex) -> Result<(Vertex, f64)> {
        let cell = self.locate(point, near);
        let mut best = (
            self.mesh
                .vertices(cell)
                .into_iter()
                .filter(|&vertex| vertex != Vertex::GHOST)
                .max()
                .unwrap_or(near),
            f64::INFINITY,
        );
        loop {
            let (start, (complex, star)) = (best.0, self.star(best.0)?);
            for vertex in star
                .iter()
                .flat_map(|&cell| complex.mesh.vertices(cell))
                .filter(|&vertex| vertex != Vertex::GHOST)
            {
                let power = complex.power(vertex, point);
                best = if power < best.1 { (vertex, power) } else { best };
            }
            if best.0 == start {
                return Ok(best);
            }
        }
    }

    /// Inserts a point if `admit` gives it a sample, from the cavity that it would have. The walk
    /// starts at a facet that may be gone, or else at a vertex.
    pub(super) fn insert(
        &mut self,
        point: Point3,
        (facet, near): (u32, Vertex),
        admit: impl FnOnce(&Self) -> Option<Sample>,
    ) -> Result<bool> {
        let vertex = self.mesh.new_vertex(point, 0.0)?;
        let sides = self
            .facets
            .get(facet as usize)
            .filter(|facet| facet.state != State::Dead)
            .map(|facet| [Some(facet.side), self.mesh.twin(facet.side)]);
        let beside = sides
            .into_iter()
            .flatten()
            .flatten()
            .map(Side::cell)
            .find(|&cell| self.mesh.conflicts(cell, vertex));
        let first = beside
            .or_else(|| Some(self.locate(point, near)).filter(|&cell| self.mesh.conflicts(cell, vertex)));
        first.map(|first| self.mesh.dig(&mut self.cavity, first, vertex)).transpose()?;
        let Some(sample) = first.and_then(|_| admit(self)) else {
            self.mesh.drop_last_vertex();
            return Ok(false);
        };
        memory::push(&mut self.samples, sample)?;
        memory::push(&mut self.is_sound, false)?;
        for at in 0..self.cavity.cells().len() {
            let cell = self.cavity.cells()[at];
            if self.facet_at[cell.index()] != [NONE; 4] {
                cell.faces().into_iter().try_for_each(|side| self.forget(side))?;
            }
        }
        self.mesh.fill(&mut self.cavity, vertex)?;
        memory::grow_to(&mut self.facet_at, self.mesh.cells.len(), [NONE; 4])?;
        for &cell in self.cavity.cells() {
            self.mesh.anchor_cell(cell);
            self.fresh.add(cell.index())?;
        }
        Ok(true)
    }

    fn set_facet(&mut self, side: Side, facet: u32) {
        for side in [side, Side(self.mesh.link(side).0)] {
            self.facet_at[side.cell().index()][side.index()] = facet;
        }
    }

    fn forget(&mut self, side: Side) -> Result<()> {
        let Some(facet) = self.facet_on(side) else { return Ok(()) };
        self.set_facet(side, NONE);
        self.facets[facet as usize].state = State::Dead;
        self.facets[facet as usize]
            .corners
            .into_iter()
            .for_each(|corner| self.is_sound[corner.index()] = false);
        memory::push(&mut self.free_facets, facet)
    }

    fn add_facet(&mut self, facet: Facet) -> Result<u32> {
        let number = self.free_facets.pop().unwrap_or(self.facets.len() as u32);
        memory::grow_to(&mut self.facets, number as usize + 1, facet)?;
        self.facets[number as usize] = facet;
        self.set_facet(facet.side, number);
        facet.corners.into_iter().for_each(|corner| self.is_sound[corner.index()] = false);
        Ok(number)
    }

    #[inline]
    fn cells_at(&self, side: Side) -> [usize; 2] {
        [side.cell().index(), Side(self.mesh.link(side).0).cell().index()]
    }

    /// Finds the facets of the cells that are new, and returns them.
    pub(super) fn restrict(&mut self, oracle: &dyn Oracle) -> Result<Vec<u32>> {
        let mut cells = memory::collect(self.fresh.take().into_iter().map(Cell))?;
        cells.retain(|&cell| self.mesh.is_alive(cell) && !self.mesh.is_ghost(cell));
        let is_labelled = self.find_centres(&cells, oracle)?;
        let (mut found, mut sides) = (Vec::new(), Vec::new());
        for cells in cells.chunks(if is_labelled { BATCH / 4 } else { 128 }) {
            watch::beat()?;
            memory::grow_to(&mut sides, 4 * cells.len(), Side(0))?;
            let mut count = 0;
            for &cell in cells {
                let (own, is_far) =
                    (self.centres[cell.index()], self.mesh.vertices(cell).map(|corner| corner.0 < FAR_COUNT));
                let far_count = is_far.iter().filter(|&&is_far| is_far).count();
                for (side, is_far) in cell.faces().into_iter().zip(is_far) {
                    let [inner, outer] = self.cells_at(side);
                    let other = &self.centres[outer];
                    let is_clear = distance_squared(own.point, other.point)
                        < f64::from(own.clearance + other.clearance).powi(2);
                    // A side between two new cells is probed from the later.
                    let is_idle = other.is_pending | is_clear | (far_count > usize::from(is_far));
                    sides[count] = side;
                    count +=
                        usize::from(!(is_idle | (is_labelled && self.labels[inner] == self.labels[outer])));
                }
                self.centres[cell.index()].is_pending = false;
            }
            sides.truncate(count);
            // In a loop with no branch, the reads that miss the cache overlap.
            let probes = memory::collect(sides.iter().map(|&side| Probe {
                ends: self.cells_at(side).map(|cell| self.centres[cell].point),
                labels: is_labelled.then(|| self.cells_at(side).map(|cell| self.labels[cell])),
                away_from: Some(self.mesh.point(self.mesh.face(side)[0])),
            }))?;
            for (&side, hit) in sides.iter().zip(oracle.intersect(&probes)?) {
                let Some(hit) = hit else { continue };
                let side = if hit.is_forwards { side } else { Side(self.mesh.link(side).0) };
                let (corners, centre) = (self.mesh.face(side), hit.site.point);
                let facet = Facet {
                    centre,
                    power: corners
                        .into_iter()
                        .map(|corner| self.power(corner, centre))
                        .fold(f64::INFINITY, f64::min),
                    patch: hit.patch,
                    patch_at_centre: hit.site.patch,
                    corners,
                    side,
                    size: 0.0,
                    state: State::Settled,
                    is_single: hit.is_single,
                    is_wall: hit.separates,
                    is_cleared: false,
                    failures: 0,
                };
                let number = self.add_facet(facet)?;
                memory::push(&mut found, number)?;
            }
        }
        Ok(found)
    }

    /// True if the oracle has labelled them.
    fn find_centres(&mut self, cells: &[Cell], oracle: &dyn Oracle) -> Result<bool> {
        memory::grow_to(&mut self.centres, self.mesh.cells.len(), Centre::default())?;
        let points = memory::collect(cells.iter().map(|&cell| {
            let vertices = self.mesh.vertices(cell);
            let weights = if self.mesh.weights.is_empty() {
                [0.0; 4]
            } else {
                vertices.map(|vertex| self.weight(vertex))
            };
            nudged(orthocentre(self.mesh.positions(vertices), weights))
        }))?;
        for ((cell, &point), clearance) in cells.iter().zip(&points).zip(oracle.clearances(&points)?) {
            self.centres[cell.index()] = Centre { point, clearance, is_pending: true };
        }
        if oracle.labels(&[])?.is_none() {
            return Ok(false);
        }
        memory::grow_to(&mut self.labels, self.mesh.cells.len(), 0)?;
        let labels = oracle.labels(&points)?;
        cells
            .iter()
            .zip(labels.unwrap_or_default())
            .for_each(|(cell, label)| self.labels[cell.index()] = label);
        Ok(true)
    }
}
