//! The bounds that cells must meet, in kernel units.

use super::store::{Cell, Side, Subsegment, Triangulation, Vertex};
use crate::crew::Crew;
use crate::error::{Result, refuse};
use crate::geometry::elementary::sine;
use crate::geometry::frame::Frame;
use crate::geometry::random::Random;
use crate::geometry::triangle::Shape;
use crate::geometry::vector::{Point2, advance, distance, lerp, sub};
use crate::memory;
use crate::mesh::{Bound, CellLimits, Mesh};
use crate::options::{Method, Settings};
use crate::size::{SIZES, SizeField, sizes_at};
use crate::watch;

/// The longest edge that refinement and improvement allow, in sizes, which leaves a margin.
pub(crate) const LONGEST_WORKING_EDGE: f64 = 1.6;
/// Under an area bound, the front aims at triangles with this share of it. Closer to 1, too many
/// of those where fronts meet exceed the bound and are split into much smaller ones.
const AREA_SHARE: f64 = 0.95;

/// The bounds that hold throughout a region.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Limits {
    pub(crate) size: f64,
    pub(crate) twice_area: f64,
    /// The edge length to aim at, for both.
    pub(crate) target: f64,
}

pub(crate) struct Criteria<'a> {
    crew: &'a Crew,
    frame: Frame,
    sizing: &'a dyn SizeField,
    /// Kernel units in one unit of the sizes.
    size_scale: f64,
    varies: bool,
    /// Whether no vertex may encroach on a wall.
    conforming: bool,
    /// The mesh that is being refined, if its cells have limits.
    limited: Option<CellLimits<'a>>,
    /// By the index of the region.
    pub(crate) regions: Vec<Limits>,
    /// A cell is skinny if the squared sine of its smallest angle is below this.
    pub(crate) sine_squared: f64,
}

/// The bound on the squared sine for an angle. The slack admits an input angle that equals it.
pub(super) fn sine_squared(degrees: f64) -> f64 {
    if degrees > 0.0 { sine(degrees).powi(2) * (1.0 - 1e-10) } else { f64::NEG_INFINITY }
}

impl<'a> Criteria<'a> {
    /// The bounds of `settings`, with every length `coarsening` times as long.
    pub(crate) fn new(
        cdt: &Triangulation,
        frame: Frame,
        settings: &Settings<'a>,
        sizing: &'a dyn SizeField,
        coarsening: f64,
    ) -> Result<Self> {
        let size_scale = frame.inward * coarsening;
        let regions = memory::collect(cdt.regions.iter().map(|region| {
            let size = (sizing.in_region(region.marker) * size_scale).clamp(SIZES.0, SIZES.1);
            let twice_area = twice_area_limit(region.limit.min(settings.max_area), size_scale);
            Limits {
                size,
                twice_area,
                target: size.min(size_for_area(0.5 * twice_area, settings)).max(SIZES.0),
            }
        }))?;
        let sine_squared = sine_squared(settings.min_angle);
        Ok(Self {
            crew: settings.crew,
            frame,
            sizing,
            size_scale,
            varies: sizing.varies(),
            conforming: settings.method == Method::Ruppert,
            limited: None,
            regions,
            sine_squared,
        })
    }

    /// Adds the limits on the cells of a mesh, if it has any.
    pub(crate) fn with_cell_limits(mut self, mesh: &'a Mesh) -> Result<Self> {
        self.limited = CellLimits::of(mesh)?;
        Ok(self)
    }

    pub(super) fn frame(&self) -> Frame {
        self.frame
    }

    /// Whether the size depends on the place.
    #[inline]
    pub(crate) fn varies(&self) -> bool {
        self.varies
    }

    /// Whether some bound depends on the place, so that only a [`Trial`] can check it.
    pub(crate) fn needs_trials(&self) -> bool {
        self.varies || self.limited.is_some()
    }

    pub(super) fn has_cell_limits(&self) -> bool {
        self.limited.is_some()
    }

    pub(crate) fn has_marker_size(&self, wall: &Subsegment) -> bool {
        wall.is_input() && self.sizing.on_constraint(wall.origin.marker).is_finite()
    }

    /// The size along a subsegment, from its marker.
    pub(crate) fn marker_size(&self, wall: &Subsegment) -> f64 {
        let marker =
            if wall.is_input() { self.sizing.on_constraint(wall.origin.marker) } else { f64::INFINITY };
        (marker * self.size_scale).clamp(SIZES.0, SIZES.1)
    }

    /// Whether a proposed cell keeps the bounds on size and area that do not depend on the place.
    /// Its side `i` will have the link that `sides[i]` has now, or be free.
    #[inline]
    pub(crate) fn admits(
        &self,
        cdt: &Triangulation,
        shape: &Shape,
        region: usize,
        sides: [Option<Side>; 3],
    ) -> bool {
        let (limits, squares) = (&self.regions[region], shape.sides_squared);
        let fits = |length_squared: f64, size: f64| length_squared <= (LONGEST_WORKING_EDGE * size).powi(2);
        let wall_fits = |at: usize| {
            sides[at].and_then(|side| cdt.link(side).wall()).is_none_or(|wall| {
                let encroached = 2.0 * squares[at] > squares.iter().sum();
                !(self.conforming && encroached)
                    && fits(squares[at], self.marker_size(&cdt.subsegments[wall.index]))
            })
        };
        shape.twice_area <= limits.twice_area
            && fits(shape.longest_squared(), limits.size)
            && (0..3).all(wall_fits)
    }

    /// Whether a cell may take a new shape, whose corners start at the apex of `side`.
    #[inline]
    pub(crate) fn admits_at(&self, cdt: &Triangulation, side: Side, shape: &Shape) -> bool {
        self.admits(
            cdt,
            shape,
            cdt.region(side.cell()),
            [Some(side), Some(side.next()), Some(side.previous())],
        )
    }

    /// The length to aim at along a subsegment, from its marker and its regions.
    pub(crate) fn wall_target(&self, cdt: &Triangulation, wall: &Subsegment) -> f64 {
        wall.live_sides()
            .map(|side| self.regions[cdt.region(side.cell())].target)
            .fold(self.marker_size(wall), f64::min)
    }

    /// The sizes that depend on the place, at some points.
    pub(crate) fn sizes_at(&self, points: &[Point2]) -> Result<Vec<f64>> {
        sizes_at(self.sizing, points, self.frame, self.size_scale)
    }

    /// For each vertex, the length that its edges should have; infinite if it is in no cell.
    pub(crate) fn vertex_sizes(&self, cdt: &Triangulation) -> Result<Vec<f64>> {
        let mut sizes = memory::filled(cdt.points.len(), f64::INFINITY)?;
        let mut lower = |vertices: &[Vertex], size: f64| {
            vertices.iter().for_each(|vertex| sizes[vertex.index()] = sizes[vertex.index()].min(size))
        };
        watch::for_each(cdt.live_cells(), |cell| {
            lower(&cdt.vertices(cell), self.regions[cdt.region(cell)].target)
        })?;
        cdt.subsegments
            .iter()
            .filter(|wall| wall.is_alive())
            .for_each(|wall| lower(&wall.ends, self.marker_size(wall)));
        let used = memory::collect((0..sizes.len()).filter(|&vertex| sizes[vertex].is_finite()))?;
        let varying = self.sizes_at(&memory::collect(used.iter().map(|&vertex| cdt.points[vertex]))?)?;
        used.iter().zip(varying).for_each(|(&vertex, size)| sizes[vertex] = sizes[vertex].min(size));
        Ok(sizes)
    }

    /// Refuses bounds that clearly need more than `max_points`. Otherwise the result estimates the
    /// points that they need.
    pub(crate) fn check_budget(&self, cdt: &Triangulation, max_points: usize) -> Result<usize> {
        // A point stands for two equilateral triangles.
        let density = |size: f64| 0.5 / (0.75f64.sqrt() * size * size);
        let twice_area = |cell: Cell| Shape::of(cdt.corners(cell)).twice_area;
        let in_cells: f64 = cdt
            .live_cells()
            .map(|cell| twice_area(cell) * density(self.regions[cdt.region(cell)].target))
            .sum();
        let on_walls = cdt.subsegments.iter().filter(|wall| wall.is_alive()).map(|wall| {
            let [a, b] = cdt.positions(wall.ends);
            distance(a, b) / self.wall_target(cdt, wall)
        });
        let mut needed = in_cells.max(on_walls.sum());
        if let Some(CellLimits { mesh, .. }) = self.limited {
            let cells = mesh.cell_limits().iter().enumerate();
            needed = needed.max(
                cells.map(|(cell, limit)| Shape::of(mesh.corners(cell)).twice_area / (4.0 * limit)).sum(),
            );
        }
        if self.varies {
            let (samples, weight) = spread_samples(cdt)?;
            let mut sizes = self.sizes_at(&samples)?;
            // A sample that hits a pinpoint of tiny sizes says little about the area around it.
            sizes.sort_unstable_by(f64::total_cmp);
            needed = needed.max(sizes.iter().skip(8).map(|&size| weight * density(size)).sum());
        }
        if needed > 2.0 * max_points as f64 {
            refuse!(
                Limit,
                "the size and area bounds need about {needed:.1e} points, far more than max_points = {max_points}; \
                 ask for larger cells, or raise max_points"
            );
        }
        Ok(needed as usize)
    }
}

/// The edge length to aim at under a bound on area.
pub(crate) fn size_for_area(limit: f64, settings: &Settings) -> f64 {
    // Higher angles are reached by moving vertices, which needs room under the bound.
    let share = match settings.min_angle - 30.0 {
        ..=0.0 => AREA_SHARE,
        excess => (0.85 - 0.04 * excess).max(0.65),
    };
    (share * 2.0 * limit / 0.75f64.sqrt()).sqrt()
}

/// The slack covers the rounding of areas, so that the bound holds however they are computed.
fn twice_area_limit(max_area: f64, scale: f64) -> f64 {
    2.0 * max_area * scale * scale * (1.0 - 1e-12)
}

/// Points spread evenly over the cells, and twice the area that each stands for.
fn spread_samples(cdt: &Triangulation) -> Result<(Vec<Point2>, f64)> {
    const COUNT: usize = 1024;
    let twice_area = |cell: Cell| Shape::of(cdt.corners(cell)).twice_area.max(0.0);
    let weight = cdt.live_cells().map(twice_area).sum::<f64>() / COUNT as f64;
    let (mut samples, mut random, mut swept) = (memory::with_capacity(COUNT)?, Random::default(), 0.0);
    for cell in cdt.live_cells() {
        swept += twice_area(cell);
        while samples.len() < COUNT && (samples.len() as f64 + 0.5) * weight < swept {
            let [a, b, c] = cdt.corners(cell);
            let [u, v] = [0; 2].map(|_| (random.below(1 << 20) as f64 + 0.5) / f64::from(1 << 20));
            let (u, v) = if u + v > 1.0 { (1.0 - u, 1.0 - v) } else { (u, v) };
            samples.push(advance(lerp(a, b, u), v, sub(c, a)));
        }
    }
    Ok((samples, weight))
}

/// Edges and cells, real or proposed, to check in one batch against the bounds that depend on the
/// place. Each has an owner, by which the caller knows it again.
pub(crate) struct Trial<T> {
    middles: Vec<Point2>,
    edges: Vec<(T, f64)>,
    cells: Vec<(T, [Point2; 3])>,
}

impl<T: Copy + Send + Sync> Trial<T> {
    pub(crate) fn new() -> Self {
        Self { middles: Vec::new(), edges: Vec::new(), cells: Vec::new() }
    }

    pub(crate) fn merge(&mut self, other: Self) -> Result<()> {
        memory::append(&mut self.middles, &other.middles)?;
        memory::append(&mut self.edges, &other.edges)?;
        memory::append(&mut self.cells, &other.cells)
    }

    pub(crate) fn add_edge(&mut self, criteria: &Criteria, owner: T, [a, b]: [Point2; 2]) -> Result<()> {
        if criteria.varies {
            memory::push(&mut self.middles, lerp(a, b, 0.5))?;
            memory::push(&mut self.edges, (owner, distance(a, b)))?;
        }
        Ok(())
    }

    pub(crate) fn add_cell(&mut self, criteria: &Criteria, owner: T, corners: [Point2; 3]) -> Result<()> {
        if criteria.limited.is_some() {
            memory::push(&mut self.cells, (owner, corners))?;
        }
        Ok(())
    }

    /// Empties the trial, and tells `failed` of each edge that is over `longest` times its size and
    /// each cell that is over its limit.
    pub(crate) fn run(
        &mut self,
        criteria: &Criteria,
        longest: f64,
        mut failed: impl FnMut(T, Bound) -> Result<()>,
    ) -> Result<()> {
        for ((owner, length), size) in self.edges.drain(..).zip(criteria.sizes_at(&self.middles)?) {
            if length > longest * size {
                failed(owner, Bound::Size)?;
            }
        }
        self.middles.clear();
        let Some(limits) = &criteria.limited else { return Ok(()) };
        let bulky = criteria.crew.gather(self.cells.len(), |at, bulky| {
            let (owner, corners) = self.cells[at];
            let exceeds =
                |limit: f64| Shape::of(corners).twice_area > twice_area_limit(limit, criteria.size_scale);
            let outward = corners.map(|corner| corner.map(|x| x * criteria.frame.outward));
            let is_bulky = exceeds(limits.range[0])
                && (exceeds(limits.range[1]) || exceeds(limits.on_triangle(outward)?));
            if is_bulky { memory::push(bulky, owner) } else { Ok(()) }
        })?;
        self.cells.clear();
        bulky.into_iter().try_for_each(|owner| failed(owner, Bound::Area))
    }
}
