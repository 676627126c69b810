//! One attempt at the constrained Delaunay triangulation of a complex.
//!
//! Every point is in doubles from the moment that it is made, and every predicate is exact on
//! those, so each state is a valid mesh and nothing is left to round at the end.
//!
//! Rounding takes Steiner points off their facets by a few units in the last place. That matters
//! only where four points are nearly on one circle, as the corners of every rectangle are: they could
//! form a flat cell. So each vertex gets a tiny random weight, which settles such ties by a margin
//! far above the rounding, and eight far points bound the empty spheres that a flat cell would need.

use super::complex::Complex;
use super::marks::Marks;
use super::refill::{Glue, Wrapper};
use super::remove::Mixture;
use super::segments::{Pieces, Steiner};
use super::store::Triangulation;
use super::surface::Surface;
use crate::domain::Item;
use crate::error::{Error, Result};
use crate::geometry::box_tree::{Bounds, BoxTree};
use crate::geometry::random::Random;
use crate::geometry::vector::{distance, lerp};
use crate::kernel::{Cell, Vertex};
use crate::memory;
use crate::options::Settings;
use crate::sorting;
use crate::watch;

/// How many times over the weights of each attempt outdo the rounding.
pub(super) const MARGINS: [f64; 8] = [1e6, 1e6, 1e4, 1e8, 1e2, 1e5, 1e3, 1.0];

/// Why an attempt ended early.
#[derive(Clone, Debug)]
pub(super) enum Stuck {
    /// This item could not be recovered.
    At(Item),
    /// The segments need more points than the attempt may add.
    Budget,
    /// They need more work than that many points should take.
    Effort,
    Failed(Error),
}

impl From<Error> for Stuck {
    fn from(error: Error) -> Self {
        Self::Failed(error)
    }
}

pub(super) type Step<T> = std::result::Result<T, Stuck>;

/// The scale of the weights that break ties.
#[derive(Clone, Copy, Debug)]
pub(super) struct Weights {
    /// The error of a point's place times the size of the domain: what a weight must outdo.
    noise: f64,
    /// How many times over it should do so.
    margin: f64,
}

impl Weights {
    /// A weight for a point whose nearest neighbour is `gap` away and has the weight `near`.
    ///
    /// It is at most a millionth of the squared gap, unless that is too close to the noise. Only
    /// differences count, so a point that a neighbour's weight would hide starts from that weight.
    pub(super) fn draw(&self, gap: f64, near: f64, random: &mut Random) -> f64 {
        let range =
            (1e-6 * gap * gap).max((1e3 * self.noise).min(1e-3 * gap * gap)).min(self.margin * self.noise);
        range * random.below(1 << 30) as f64 / f64::from(1 << 30)
            + if near > 1e-3 * gap * gap { near } else { 0.0 }
    }
}

/// The means of recovery.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Route {
    /// Split segments until they are Delaunay, and gift-wrap the facets.
    #[default]
    Delaunay,
    /// The same, but a facet that rounding keeps from being wrapped is forced in by flips.
    Mixed,
    /// Force everything in by flips, and by vertices at the crossings that they leave.
    Flips,
}

/// How to go about one attempt.
#[derive(Clone, Copy, Debug)]
pub(super) struct Plan {
    /// Each has other weights.
    pub(super) attempt: usize,
    /// The most vertices that it may have.
    pub(super) budget: usize,
    /// Without these, the mesh ends at the convex hull.
    pub(super) far_points: bool,
    pub(super) route: Route,
}

pub(super) struct Recovery<'a> {
    pub(super) mesh: Triangulation,
    pub(super) surface: &'a Surface,
    pub(super) complex: &'a Complex,
    pub(super) settings: &'a Settings<'a>,
    pub(super) weights: Weights,
    pub(super) random: Random,
    pub(super) pieces: Pieces,
    /// The vertices on segments, which are those from `first_steiner` on.
    pub(super) steiner: Vec<Steiner>,
    pub(super) first_steiner: usize,
    /// The vertices of each segment in order, and where each segment's start.
    chains: Vec<Vertex>,
    chain_starts: Vec<usize>,
    /// The vertices that were added inside facets, with their facets.
    pub(super) facet_points: Vec<(Vertex, u32)>,
    /// Those, and the vertices that were added inside the domain.
    pub(super) mixtures: Vec<Mixture>,
    pub(super) seen: Marks,
    pub(super) wrapper: Wrapper,
    pub(super) glue: Glue,
    /// How many flips there have been, which tells whether handles are still good.
    pub(super) flip_count: usize,
}

impl<'a> Recovery<'a> {
    /// Recovers the complex.
    pub(super) fn run(
        (surface, complex): (&'a Surface, &'a Complex),
        settings: &'a Settings<'a>,
        Plan { attempt, budget, far_points, route }: Plan,
    ) -> Step<Self> {
        let margin = MARGINS[attempt];
        let weights = Weights { noise: f64::EPSILON * surface.magnitude() * surface.diagonal(), margin };
        let mut random = Random::default();
        (0..attempt).for_each(|_| _ = random.below(1));
        let mesh = weighted_delaunay(surface, settings, far_points, weights, &mut random)?;
        let (pieces, steiner, chains, chain_starts, mixtures, seen, wrapper, glue) = Default::default();
        let first_steiner = mesh.points.len();
        let mut recovery = Self {
            mesh,
            surface,
            complex,
            settings,
            weights,
            random,
            pieces,
            steiner,
            first_steiner,
            chains,
            chain_starts,
            mixtures,
            seen,
            wrapper,
            glue,
            facet_points: Vec::new(),
            flip_count: 0,
        };
        if route == Route::Flips {
            recovery.force_segments(budget)?
        } else {
            recovery.recover_segments(budget)?
        }
        recovery.link_chains()?;
        recovery.recover_facets(route, budget)?;
        Ok(recovery)
    }

    pub(super) fn steiner_of(&self, vertex: Vertex) -> Option<Steiner> {
        self.steiner.get(vertex.index().checked_sub(self.first_steiner)?).copied()
    }

    /// The vertices of a segment, from its first end to its last.
    pub(super) fn chain(&self, segment: usize) -> &[Vertex] {
        &self.chains[self.chain_starts[segment]..self.chain_starts[segment + 1]]
    }

    fn link_chains(&mut self) -> Result<()> {
        let vertices = (self.first_steiner as u32..).map(Vertex);
        let mut inner = memory::collect(
            self.steiner
                .iter()
                .zip(vertices)
                .map(|(steiner, vertex)| (steiner.segment, steiner.along.to_bits(), vertex)),
        )?;
        sorting::sort(&mut inner)?;
        self.chains = memory::with_capacity(2 * self.complex.segments.len() + inner.len())?;
        self.chain_starts = memory::with_capacity(self.complex.segments.len() + 1)?;
        let mut inner = inner.into_iter().peekable();
        for (segment, index) in self.complex.segments.iter().zip(0..) {
            self.chain_starts.push(self.chains.len());
            self.chains.push(segment.ends[0]);
            self.chains
                .extend(std::iter::from_fn(|| inner.next_if(|next| next.0 == index)).map(|next| next.2));
            self.chains.push(segment.ends[1]);
        }
        self.chain_starts.push(self.chains.len());
        Ok(())
    }

    /// A cell that has an edge: `hint`, or else one from around an end. Both are searched in turn, ever
    /// further, as either may have very many cells.
    pub(super) fn find_edge(&mut self, edge: [Vertex; 2], hint: Cell) -> Result<Option<Cell>> {
        let (mesh, seen) = (&self.mesh, &mut self.seen);
        if mesh.has(hint, edge) {
            return Ok(Some(hint));
        }
        seen.fit(mesh.cells.len())?;
        for turn in 0.. {
            let end = if turn % 2 == 0 { edge[0].max(edge[1]) } else { edge[0].min(edge[1]) };
            let (mut star, mut at) = (Vec::from_iter(mesh.anchor(end)), 0);
            seen.clear();
            while let Some(&cell) = star.get(at).filter(|_| at < 64 << turn) {
                if mesh.has(cell, edge) {
                    return Ok(Some(cell));
                }
                let sides = cell.faces().into_iter().filter(|&side| mesh.apex(side) != end);
                for behind in sides
                    .filter_map(|side| mesh.twin(side))
                    .filter(|behind| seen.insert(behind.cell().index()))
                {
                    memory::push(&mut star, behind.cell())?;
                }
                at += 1;
            }
            if at == star.len() {
                break;
            }
        }
        Ok(None)
    }
}

/// The regular triangulation of the surface's distinct vertices, with anchors.
fn weighted_delaunay(
    surface: &Surface,
    settings: &Settings,
    far_points: bool,
    weights: Weights,
    random: &mut Random,
) -> Result<Triangulation> {
    let vertices = surface.distinct_vertices()?;
    let mut mesh = Triangulation::default();
    (mesh.points, mesh.weights) =
        (memory::copied(&surface.points)?.into(), memory::filled(surface.points.len(), 0.0)?.into());
    let tree = BoxTree::new(vertices.iter().map(|&vertex| Bounds::around(mesh.point(vertex), 0.0)))?;
    // A weight is the same for any gap above this one.
    let far = (1e6 * weights.margin * weights.noise).sqrt();
    for (at, &vertex) in vertices.iter().enumerate() {
        watch::tick(at)?;
        let gap_to = |other: usize| {
            if other == at { far } else { distance(mesh.point(vertex), mesh.point(vertices[other])) }
        };
        let gap = tree.search(mesh.point(vertex), gap_to(at.saturating_sub(1)).min(far), gap_to);
        mesh.weights[vertex.index()] = weights.draw(gap, 0.0, random);
    }
    let mut first = Vec::new();
    for corner in (0..8).filter(|_| far_points) {
        let (centre, reach) = (lerp(surface.bounds[0], surface.bounds[1], 0.5), surface.diagonal());
        let mut offset = |axis: usize| {
            (if corner >> axis & 1 == 0 { -reach } else { reach })
                * (1.5 + random.below(1000) as f64 / 4000.0)
        };
        first.push(mesh.new_vertex([0, 1, 2].map(|axis| centre[axis] + offset(axis)), 0.0)?);
    }
    mesh.insert_all(&first, vertices, settings)?;
    mesh.start_anchors()?;
    Ok(mesh)
}
