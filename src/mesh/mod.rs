//! The result: flat arrays, and what a solver derives from them.

mod adjacency;
mod background;
mod bad_cells;
mod changes;
mod cleanup;
mod curves;
mod distortion;
mod edges;
mod finder;
mod fit;
mod graph;
pub(crate) mod index;
mod limits;
mod live;
mod locate;
mod locate_solid;
mod locations;
mod marks;
mod mixed;
mod nodes;
mod overlap;
mod ranking;
mod renumber;
mod report;
mod share;
mod sharp;
mod splice;
mod statistics;
mod surface;
mod trail;
mod transfer;
mod unmet;
mod validate;
mod voronoi;
pub(crate) mod walls;

use std::sync::OnceLock;

pub(crate) use background::Background;
pub use bad_cells::{BadCell, CellClass};
pub use changes::Changes;
pub(crate) use cleanup::Cleanup;
pub use curves::OnCurve;
pub(crate) use curves::Stretches;
pub(crate) use distortion::Gauge;
pub(crate) use finder::{Finder, blend};
pub(crate) use graph::Graph;
pub(crate) use limits::CellLimits;
pub(crate) use live::Live;
pub(crate) use locate::{AnyLocator, Locator};
pub(crate) use locate_solid::SolidLocator;
pub use locations::Locations;
pub use mixed::Contact;
pub(crate) use mixed::MOST_SIDES;
pub use nodes::Basis;
pub(crate) use nodes::{Nodes, SIMPLICES};
pub use ranking::WorstCell;
pub use renumber::{Numbering, Renumbering};
pub use report::Report;
pub(crate) use report::{Brief, History};
pub(crate) use share::{Numbers, Share};
pub(crate) use splice::{Excerpt, Splice};
pub use statistics::Measure;
pub use transfer::Transfer;
pub use unmet::{Bound, Cause, Unmet};
pub use voronoi::Voronoi;

use crate::domain::checked_limits;
use crate::error::{Result, refuse};
use crate::geometry::box_tree::BoxTree;
use crate::geometry::complex::{Complex, Kind, complex_accessors};
use crate::geometry::hilbert;
use crate::geometry::vector::{Point2, Point3, advance, sub};
use crate::memory;
use crate::watch;

/// The index that stands for "no such item", as in the neighbour behind a boundary side.
pub const NONE: u32 = u32::MAX;

/// Why a mixed mesh is refused by all that would change its cells.
pub(crate) const REMESHING: &str = "only triangles and tetrahedra can be meshed further; change the mesh that it was made of, and recombine that last";

/// Calls a method whose constant parameter is the dimension of the mesh's cells.
macro_rules! by_dimension {
    ($mesh:ident.$method:ident()) => {
        if $mesh.cell_kind() == Kind::Triangles { $mesh.$method::<2>() } else { $mesh.$method::<3>() }
    };
}
use by_dimension;

/// A mesh of triangles in the plane, of tetrahedra in space, or of a surface: points, cells and
/// constraints, each with a marker.
///
/// Triangles in the plane are counter-clockwise, and tetrahedra have `det(b-a, c-a, d-a) > 0`.
/// Side `i` of a cell is opposite its node `i`. A boundary segment in the plane has the mesh on its
/// left, and a boundary triangle in space points outwards. A constraint inside the mesh is oriented
/// as its input was.
///
/// A mesh in space that has triangles or quadrilaterals and no solid cells is a *surface*. Those are its cells,
/// and its constraints are the segments. It may be open, branch at edges, and have several components.
///
/// A *mixed* mesh has quadrilaterals, hexahedra, prisms or pyramids, as after [`recombine`](Self::recombine). Its cells
/// are numbered through their [kinds](Self::cell_kinds), and so are its constrained triangles and quadrilaterals. It can
/// be examined, renumbered, written and drawn, but not remeshed or searched.
#[derive(Clone, Debug)]
pub struct Mesh {
    pub(crate) complex: Complex,
    /// Unless the order is 1.
    nodes: Option<Box<Nodes>>,
    /// A bound on each cell's area or volume for the next refinement, or empty.
    cell_limits: Vec<f64>,
    /// What the call that made the mesh found and left.
    pub(crate) history: History,
    /// How many threads may copy its arrays out: as many as made it.
    pub(crate) threads: usize,
    derived: Derived,
}

/// What is computed from the arrays when it is first asked for.
#[derive(Clone, Debug, Default)]
struct Derived {
    /// For each side of each cell, the side behind it as `4 * cell + side`.
    twins: OnceLock<Vec<u32>>,
    /// What a mixed mesh has in the place of those.
    sides: OnceLock<Box<mixed::Sides>>,
    /// The edges of a mesh in space, sorted.
    edges: OnceLock<Vec<[u32; 2]>>,
    statistics: OnceLock<Box<statistics::Statistics>>,
    bad_cells: OnceLock<Vec<BadCell>>,
    distortion: OnceLock<distortion::Distortion>,
    /// Whether it is known to pass validation, as what a job or an edit has made does.
    is_valid: bool,
    /// These two alone outlast an edit, which keeps them up to date.
    atlas: OnceLock<Box<live::Atlas>>,
    ledger: OnceLock<Box<live::Ledger>>,
    tree: OnceLock<BoxTree>,
    /// Set once every cell is known to be positively oriented.
    is_oriented: OnceLock<()>,
}

impl Mesh {
    /// An empty mesh in 2 or 3 dimensions, to be filled from the caller's arrays, whose points are
    /// numbered from 0.
    pub fn new(dimension: usize) -> Result<Self> {
        Self::with_index_base(dimension, 0)
    }

    /// An empty mesh whose items are numbered from `index_base`, which is 0 or 1, in the
    /// arguments of [`add_elements`](Self::add_elements) and in error messages.
    pub fn with_index_base(dimension: usize, index_base: usize) -> Result<Self> {
        Ok(Self::from_parts(Complex::new(dimension, index_base)?, History::default()))
    }

    pub(crate) fn from_parts(complex: Complex, history: History) -> Self {
        Self {
            complex,
            nodes: None,
            cell_limits: Vec::new(),
            history,
            threads: 1,
            derived: Derived::default(),
        }
    }

    /// A copy that fails, rather than abort as `clone` does, when memory runs out.
    pub(crate) fn try_clone(&self) -> Result<Self> {
        let mesh = Self::from_parts(self.complex.try_clone()?, self.history.try_clone()?);
        let nodes = self.nodes.as_ref().map(|nodes| nodes.try_clone().map(Box::new)).transpose()?;
        Ok(Self { nodes, cell_limits: memory::copied(&self.cell_limits)?, threads: self.threads, ..mesh })
    }

    /// Appends points with interleaved coordinates. No markers means 0.
    pub fn add_points(&mut self, coordinates: &[f64], markers: Option<&[i32]>) -> Result<()> {
        self.refuse_part()?;
        self.refuse_nodes("takes no more points or elements")?;
        self.complex.add_points(coordinates, markers)?;
        self.forget_derived();
        Ok(())
    }

    /// Appends cells or constraints on points that were added before. No markers means
    /// 0. Only the indices are checked here; [`validate`](Self::validate) checks the geometry.
    pub fn add_elements<I: Copy + Into<i64>>(
        &mut self,
        kind: Kind,
        nodes: &[I],
        markers: Option<&[i32]>,
    ) -> Result<()> {
        self.refuse_part()?;
        self.refuse_nodes("takes no more points or elements")?;
        let (limited, cell_kind) = (!self.cell_limits.is_empty(), self.cell_kind());
        if limited {
            memory::reserve(&mut self.cell_limits, nodes.len() / kind.node_count())?;
        }
        let end: usize =
            kind.peers().iter().filter(|&&peer| peer <= kind).map(|&peer| self.count(peer)).sum();
        self.complex.add_elements(kind, nodes, markers)?;
        if limited {
            self.cell_limits.resize(self.cell_count(), f64::INFINITY);
        }
        if self.cell_kind() != cell_kind {
            // These name triangles of a surface, which are no longer the cells.
            self.history.unmet.clear();
        } else if kind.simplex() == cell_kind {
            // The cells of later kinds make room.
            let later = self.history.unmet.iter_mut().rev().take_while(|unmet| unmet.cell as usize >= end);
            later.for_each(|unmet| unmet.cell += (nodes.len() / kind.node_count()) as u32);
        }
        self.forget_derived();
        Ok(())
    }

    /// The kind of the cells: triangles in the plane and on a surface, and otherwise tetrahedra. A
    /// mesh in space that is given its triangles first is a surface until it gets a solid cell.
    ///
    /// For a mixed mesh it is the simplex among the [`cell_kinds`](Self::cell_kinds), even if no cell is one.
    pub fn cell_kind(&self) -> Kind {
        if self.dimension() == 2 || self.is_surface() { Kind::Triangles } else { Kind::Tetrahedra }
    }

    /// Bounds the area or volume of the cells that the next [`refine`](Self::refine) leaves in the
    /// place of each cell: a new cell has the bound of the old one under its centroid, and of any that is too
    /// large and whose centroid it holds. Zero, a negative value or infinity means no bound. A surface takes no limits.
    pub fn set_cell_limits(&mut self, limits: &[f64]) -> Result<()> {
        self.refuse_surface(
            "takes no limits on its cells; add any tetrahedra first, or sample it with a size",
        )?;
        self.refuse_mixed(REMESHING)?;
        self.cell_limits = checked_limits("cell", self.cell_count(), self.complex.index_base, limits)?;
        Ok(())
    }

    /// Gives each cell the limit of the cell of `old` under its centroid.
    pub(crate) fn inherit_cell_limits(&mut self, old: &Self) -> Result<()> {
        if old.cell_limits.is_empty() {
            return Ok(());
        }
        let centroids = memory::collect((0..self.cell_count()).map(|cell| self.centroid(cell)))?;
        let (locator, mut limits) = (AnyLocator::new(old)?, memory::filled(centroids.len(), 0.0)?);
        for (step, cell) in
            hilbert::curve_order(&centroids)?.into_iter().map(|cell| cell as usize).enumerate()
        {
            watch::tick(step)?;
            limits[cell] = old.cell_limits[locator.locate(&centroids[cell])?.cell];
        }
        self.cell_limits = limits;
        Ok(())
    }

    /// The bounds from [`set_cell_limits`](Self::set_cell_limits), with infinity for no bound;
    /// empty if none were set.
    pub fn cell_limits(&self) -> &[f64] {
        &self.cell_limits
    }

    /// For each input point of the call that made this mesh, the point that stands for it: a
    /// repeated point maps to its first copy, and a point outside the mesh to [`NONE`]. It is
    /// empty for a mesh that was read from a file or built from arrays.
    pub fn point_map(&self) -> &[u32] {
        &self.history.point_map
    }

    /// For a sampling of shapes, each marker that triangles have, with the labels behind those and in
    /// front of them; 0 is the outside. It is empty for any other mesh.
    pub fn interfaces(&self) -> &[[i32; 3]] {
        &self.history.interfaces
    }

    /// False if a budget or the limit of precision stopped the call that made this mesh. The mesh
    /// is valid either way, and its [`report`](Self::report) says what is unmet.
    pub fn is_complete(&self) -> bool {
        let History { is_cut_short, unmet, share, .. } = &self.history;
        !is_cut_short
            && unmet.iter().all(|unmet| unmet.cause.is_forced())
            && share.as_ref().is_none_or(|share| share.is_complete)
    }

    complex_accessors!();

    /// Whether the cells are polygons in space.
    pub(crate) fn is_surface(&self) -> bool {
        self.dimension() == 3 && !self.complex.has_solids() && self.complex.has_polygons()
    }

    /// Refuses a surface. `reason` completes "the mesh is a surface, which ...".
    pub(crate) fn refuse_surface(&self, reason: &str) -> Result<()> {
        if self.is_surface() {
            refuse!(Unsupported, "the mesh is a surface, which {reason}");
        }
        Ok(())
    }

    /// The kind of the constraints that lie between cells.
    pub(crate) fn side_kind(&self) -> Kind {
        if self.cell_kind() == Kind::Triangles { Kind::Segments } else { Kind::Triangles }
    }

    /// The nodes of each cell of a mesh that is not mixed.
    pub(crate) fn cells(&self) -> std::slice::ChunksExact<'_, u32> {
        debug_assert!(!self.is_mixed());
        self.elements(self.cell_kind()).chunks_exact(self.cell_kind().node_count())
    }

    pub(crate) fn cell_nodes(&self, cell: usize) -> &[u32] {
        let kind = self.cell_kind();
        let own = kind.node_count() * cell..kind.node_count() * (cell + 1);
        self.elements(kind).get(own).unwrap_or_else(|| self.cell(cell).1)
    }

    /// The cells of a solid mesh.
    pub(crate) fn tetrahedra(&self) -> &[[u32; 4]] {
        self.elements(Kind::Tetrahedra).as_chunks().0
    }

    /// The cells of a planar mesh or a surface, or the constrained faces of a solid one.
    pub(crate) fn triangles(&self) -> &[[u32; 3]] {
        self.elements(Kind::Triangles).as_chunks().0
    }

    /// The constrained segments.
    pub(crate) fn segments(&self) -> &[[u32; 2]] {
        self.elements(Kind::Segments).as_chunks().0
    }

    /// The points of a planar mesh.
    pub(crate) fn planar_points(&self) -> &[Point2] {
        self.points().as_chunks().0
    }

    /// The corners of a cell of a planar mesh.
    pub(crate) fn corners(&self, cell: usize) -> [Point2; 3] {
        self.places(self.triangles()[cell])
    }

    /// The corners of a cell of a solid mesh.
    pub(crate) fn solid_corners(&self, cell: usize) -> [Point3; 4] {
        self.places(self.tetrahedra()[cell])
    }

    /// The coordinates of some points of a mesh in `D` dimensions.
    #[inline]
    pub(crate) fn places<const D: usize, const N: usize>(&self, nodes: [u32; N]) -> [[f64; D]; N] {
        debug_assert_eq!(self.dimension(), D);
        nodes.map(|node| self.points().as_chunks().0[node as usize])
    }

    /// The mean of a cell's nodes; its third coordinate is 0 in the plane.
    pub(crate) fn centroid(&self, cell: usize) -> Point3 {
        let nodes = self.cell_nodes(cell);
        let (origin, width) = (self.complex.spatial(nodes[0]), nodes.len());
        let offsets = nodes[1..].iter().map(|&node| sub(self.complex.spatial(node), origin));
        offsets.fold(origin, |sum, offset| advance(sum, 1.0 / width as f64, offset))
    }

    /// For each point, whether an element of this kind has it.
    pub(crate) fn points_of(&self, kind: Kind) -> Result<Vec<bool>> {
        let mut used = memory::filled(self.count(Kind::Points), false)?;
        self.elements(kind).iter().for_each(|&node| used[node as usize] = true);
        Ok(used)
    }

    pub(crate) fn vouch(&mut self) {
        self.derived.is_valid = true;
    }

    /// Validates the straight cells of a mesh, unless it is as a job or an edit left it.
    pub(crate) fn require_valid(&self) -> Result<()> {
        if self.derived.is_valid { Ok(()) } else { self.validate_corners() }
    }

    fn forget_derived(&mut self) {
        self.derived = Derived::default();
    }
}
