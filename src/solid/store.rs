//! The tetrahedron store: flat arrays, and the topology that never looks at a coordinate.
//!
//! A cell holds four positively oriented vertices and a link for the side opposite each. As in the
//! plane, a link leads to the side behind it or to a wall, here one hand of a subfacet, and ghost
//! cells close the hull until the domain is carved out.

use super::marks::Marks;
use crate::crew::Crew;
use crate::error::Result;
use crate::geometry::vector::Point3;
use crate::kernel::{
    Cell, Link, MOST_CELLS, Owner, Region, Shared, Side, Territory, Vertex, Wall, too_many_cells,
};
use crate::memory;

/// The corners of each side of a cell, counter-clockwise as seen from outside the cell.
const SIDES: [[u8; 3]; 4] = [[1, 2, 3], [0, 3, 2], [0, 1, 3], [0, 2, 1]];

/// The corners of each edge of a cell, and then the other two, as an even permutation.
pub(crate) const EDGES: [[usize; 4]; 6] =
    [[0, 1, 2, 3], [0, 2, 3, 1], [0, 3, 1, 2], [1, 2, 0, 3], [1, 3, 2, 0], [2, 3, 0, 1]];

/// A pass over the cells asks this many ahead for what it will read.
const LOOK_AHEAD: usize = 12;

/// A triangle with an orientation.
pub(crate) type Face = [Vertex; 3];

/// A constrained face. It is dead when it has no side.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Subfacet {
    /// Behind it and in front of it.
    pub(crate) sides: [Option<Side>; 2],
    /// The facet that it is part of, or [`Subfacet::HULL`].
    pub(crate) facet: u32,
}

impl Subfacet {
    pub(crate) const HULL: u32 = u32::MAX;
}

/// A cell around the edge from `a` to `b`, with its other vertices: `(a, b, from, to)` is positive.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Wedge {
    pub(crate) cell: Cell,
    pub(crate) from: Vertex,
    pub(crate) to: Vertex,
}

/// The wedges around an edge.
struct Ring<'a> {
    mesh: &'a Triangulation,
    first: Cell,
    last: Option<Wedge>,
    next: Option<Wedge>,
}

impl Iterator for Ring<'_> {
    type Item = Wedge;

    #[inline(always)]
    fn next(&mut self) -> Option<Wedge> {
        if let Some(Wedge { cell, from, to }) = self.last {
            let entry = self
                .mesh
                .twin(self.mesh.side_opposite(cell, from))
                .filter(|entry| entry.cell() != self.first)?;
            self.next = Some(Wedge { cell: entry.cell(), from: to, to: self.mesh.apex(entry) });
        }
        self.last = self.next;
        self.next
    }
}

/// A regular or constrained triangulation of points in space, in kernel units.
#[derive(Debug, Default)]
pub(crate) struct Triangulation {
    pub(crate) points: Shared<Point3>,
    /// One for each point, or none.
    pub(crate) weights: Shared<f64>,
    /// Four vertices and four links. Plain words, to become the output's nodes in place.
    pub(crate) cells: Shared<[u32; 8]>,
    /// The part of the domain that each cell is in; empty until they are labelled.
    pub(crate) parts: Shared<u32>,
    pub(crate) regions: Vec<Region>,
    pub(crate) subfacets: Shared<Subfacet>,
    /// For each vertex, a cell that has it; empty unless a stage has asked for them.
    pub(super) anchors: Shared<Cell>,
    /// The slots to use next, the last first.
    pub(super) free_cells: Vec<Cell>,
    pub(super) free_subfacets: Vec<usize>,
    pub(super) free_vertices: Vec<Vertex>,
    /// Whether it is the [fork](super::forks) of a block, and where it may then work.
    pub(crate) is_fork: bool,
    pub(super) territory: Territory<3>,
}

/// The side of a cell with these vertices that is opposite one of them, facing out of the cell.
#[inline(always)]
pub(crate) fn face_of(vertices: [Vertex; 4], opposite: usize) -> Face {
    let [a, b, c] = SIDES[opposite];
    [vertices[usize::from(a) % 4], vertices[usize::from(b) % 4], vertices[usize::from(c) % 4]]
}

/// The same face with its lowest vertex first, as a key.
#[inline]
pub(crate) fn canonical([a, b, c]: Face) -> Face {
    if a < b && a < c {
        [a, b, c]
    } else if b < c {
        [b, c, a]
    } else {
        [c, a, b]
    }
}

#[inline]
pub(crate) fn reversed([a, b, c]: Face) -> Face {
    [a, c, b]
}

/// An edge without its direction, as a key.
#[inline]
pub(crate) fn undirected([a, b]: [Vertex; 2]) -> [Vertex; 2] {
    [a.min(b), a.max(b)]
}

/// The edges of a face, in its direction.
#[inline]
pub(crate) fn edges_of([a, b, c]: Face) -> [[Vertex; 2]; 3] {
    [[a, b], [b, c], [c, a]]
}

/// Reading.
impl Triangulation {
    #[inline(always)]
    pub(crate) fn point(&self, vertex: Vertex) -> Point3 {
        self.points[vertex.index()]
    }

    #[inline(always)]
    pub(crate) fn positions<const N: usize>(&self, vertices: [Vertex; N]) -> [Point3; N] {
        std::array::from_fn(|at| self.point(vertices[at]))
    }

    #[inline(always)]
    pub(crate) fn vertices(&self, cell: Cell) -> [Vertex; 4] {
        let [a, b, c, d] = self.cells.reader().words(cell.index(), 0);
        [Vertex(a), Vertex(b), Vertex(c), Vertex(d)]
    }

    #[inline(always)]
    pub(crate) fn apex(&self, side: Side) -> Vertex {
        Vertex(self.cells.reader().words::<1>(side.cell().index(), side.index())[0])
    }

    /// The corners of a side, facing out of its cell.
    #[inline(always)]
    pub(crate) fn face(&self, side: Side) -> Face {
        let ([a, b, c], cell) = (SIDES[side.index()], side.cell());
        let corner = |at: u8| Vertex(self.cells.reader().words::<1>(cell.index(), usize::from(at) % 4)[0]);
        [corner(a), corner(b), corner(c)]
    }

    #[inline(always)]
    pub(crate) fn link(&self, side: Side) -> Link {
        Link(self.cells.reader().words::<1>(side.cell().index(), 4 + side.index())[0])
    }

    /// The side behind this one, through a wall if need be.
    #[inline]
    pub(crate) fn twin(&self, side: Side) -> Option<Side> {
        let link = self.link(side);
        link.wall().map_or(link.open(), |wall| self.subfacets[wall.index].sides[1 - wall.hand])
    }

    /// The side of a cell that is opposite one of its vertices.
    #[inline]
    pub(crate) fn side_opposite(&self, cell: Cell, vertex: Vertex) -> Side {
        let [_, b, c, d] = self.vertices(cell);
        cell.side(usize::from(b == vertex) + 2 * usize::from(c == vertex) + 3 * usize::from(d == vertex))
    }

    /// The corners of a live subfacet, in its own orientation.
    pub(crate) fn corners_of(&self, subfacet: &Subfacet) -> Option<Face> {
        let [back, front] = subfacet.sides.map(|side| side.map(|side| self.face(side)));
        back.or(front.map(reversed))
    }

    /// The corners and the facet of each live subfacet.
    pub(crate) fn walls(&self) -> impl Iterator<Item = (Face, u32)> {
        self.subfacets.iter().filter_map(|subfacet| Some((self.corners_of(subfacet)?, subfacet.facet)))
    }

    #[inline(always)]
    pub(crate) fn corners(&self, cell: Cell) -> [Point3; 4] {
        self.positions(self.vertices(cell))
    }

    #[inline(always)]
    pub(crate) fn is_alive(&self, cell: Cell) -> bool {
        self.vertices(cell)[0] != Vertex::DEAD
    }

    #[inline(always)]
    pub(crate) fn is_ghost(&self, cell: Cell) -> bool {
        let [a, b, c, d] = self.vertices(cell);
        (a.0 | b.0 | c.0 | d.0) >= Vertex::GHOST.0
    }

    /// Every slot of the array of cells, dead ones included.
    pub(crate) fn slots(&self) -> impl Iterator<Item = Cell> + use<> {
        (0..self.cells.len() as u32).map(Cell)
    }

    pub(crate) fn live_cells(&self) -> impl Iterator<Item = Cell> {
        self.slots().filter(|&cell| self.is_alive(cell))
    }

    /// The cell in a slot, if there is one, for a pass over all slots. The corners of those a little later start
    /// on their way to the cache.
    #[inline(always)]
    pub(crate) fn scan(&self, slot: usize) -> Option<Cell> {
        self.prefetch_corners(slot + LOOK_AHEAD);
        Some(Cell(slot as u32)).filter(|&cell| self.is_alive(cell))
    }

    /// The same for a pass over a list of slots.
    #[inline(always)]
    pub(super) fn scan_list(&self, slots: &[u32], at: usize) -> Cell {
        slots.get(at + 2 * LOOK_AHEAD).inspect(|&&slot| self.cells.reader().prefetch(slot as usize));
        slots.get(at + LOOK_AHEAD).inspect(|&&slot| self.prefetch_corners(slot as usize));
        Cell(slots[at])
    }

    #[inline(always)]
    fn prefetch_corners(&self, slot: usize) {
        if let Some([vertices @ .., _, _, _, _]) = self.cells.get(slot) {
            vertices.iter().for_each(|&vertex| self.points.reader().prefetch(vertex as usize));
        }
    }

    /// The live cells that pass a test, in order.
    pub(crate) fn select_cells(&self, crew: &Crew, test: impl Fn(Cell) -> bool + Sync) -> Result<Vec<Cell>> {
        crew.select(self.cells.len(), |slot| self.scan(slot).filter(|&cell| test(cell)))
    }

    pub(crate) fn part(&self, cell: Cell) -> usize {
        self.parts.get(cell.index()).map_or(0, |&part| part as usize)
    }

    /// A cell that has this vertex, unless it is in none. Anchors must be on.
    pub(crate) fn anchor(&self, vertex: Vertex) -> Option<Cell> {
        Some(self.anchors[vertex.index()]).filter(|&cell| self.has(cell, [vertex]))
    }

    /// Whether a slot holds a cell with all these vertices.
    #[inline]
    pub(crate) fn has<const N: usize>(&self, cell: Cell, vertices: [Vertex; N]) -> bool {
        let [a, b, c, d] = self.vertices(cell);
        vertices.iter().fold(a != Vertex::DEAD, |all, &v| all & ((v == a) | (v == b) | (v == c) | (v == d)))
    }

    /// The cells around an edge of `first`, in the turn from `from` to `to`. It passes through
    /// walls, and ends where the mesh does.
    #[inline(always)]
    pub(crate) fn ring(&self, first: Cell, [a, b]: [Vertex; 2]) -> impl Iterator<Item = Wedge> {
        let [c, d, e] = self.face(self.side_opposite(first, a));
        let (from, to) = if c == b {
            (d, e)
        } else if d == b {
            (e, c)
        } else {
            (c, d)
        };
        Ring { mesh: self, first, last: None, next: Some(Wedge { cell: first, from, to }) }
    }

    /// Appends to `cells` those around a vertex that `first` reaches: through walls, or not. As in the search
    /// for a cavity, nothing branches on whether a cell is new.
    pub(crate) fn gather_star(
        &self,
        vertex: Vertex,
        first: Cell,
        through_walls: bool,
        seen: &mut Marks,
        cells: &mut Vec<Cell>,
    ) -> Result<()> {
        self.require(first)?;
        seen.fit(self.cells.len())?;
        seen.insert(first.index());
        // Until its turn, a cell is listed as the side by which it was entered.
        memory::push(cells, Cell(self.side_opposite(first, vertex).0))?;
        let (mut at, mut count) = (cells.len() - 1, cells.len());
        while at < count {
            if cells.len() < count + 3 {
                memory::grow_to(cells, count + 40, first)?;
            }
            let entry = Side(cells[at].0);
            self.require_vertex(self.apex(entry))?;
            cells[at] = entry.cell();
            let base = self.side_opposite(entry.cell(), vertex);
            for side in [Side(base.0 ^ 1), Side(base.0 ^ 2), Side(base.0 ^ 3)] {
                let behind = self
                    .link(side)
                    .open()
                    .or_else(|| self.twin(side).filter(|_| through_walls))
                    .unwrap_or(side);
                cells[count] = Cell(behind.0);
                count += usize::from(seen.insert(behind.cell().index()));
            }
            at += 1;
        }
        cells.truncate(count);
        Ok(())
    }
}

/// Writing.
impl Triangulation {
    pub(crate) fn new_vertex(&mut self, point: Point3, weight: f64) -> Result<Vertex> {
        if let Some(vertex) = self.free_vertices.pop() {
            self.points[vertex.index()] = point;
            return Ok(vertex);
        }
        self.require_whole()?;
        if !self.anchors.is_empty() {
            memory::push(&mut self.anchors, Cell(0))?;
        }
        if !self.weights.is_empty() {
            memory::push(&mut self.weights, weight)?;
        }
        memory::push(&mut self.points, point)?;
        Ok(Vertex(self.points.len() as u32 - 1))
    }

    /// Takes back the last vertex, which is in no cell.
    pub(crate) fn drop_last_vertex(&mut self) {
        self.points.pop();
        let count = self.points.len();
        self.weights.truncate(count);
        self.anchors.truncate(count);
    }

    pub(crate) fn try_clone(&self) -> Result<Self> {
        Ok(Self {
            points: self.points.try_clone()?,
            weights: self.weights.try_clone()?,
            cells: self.cells.try_clone()?,
            free_cells: memory::copied(&self.free_cells)?,
            parts: self.parts.try_clone()?,
            regions: memory::copied(&self.regions)?,
            subfacets: self.subfacets.try_clone()?,
            free_subfacets: memory::copied(&self.free_subfacets)?,
            anchors: self.anchors.try_clone()?,
            free_vertices: memory::copied(&self.free_vertices)?,
            ..*self
        })
    }

    /// A slot for a cell, which the caller then writes.
    #[inline(always)]
    pub(crate) fn new_cell(&mut self) -> Result<Cell> {
        if let Some(cell) = self.free_cells.pop() {
            return Ok(cell);
        }
        if self.cells.len() >= MOST_CELLS {
            return too_many_cells();
        }
        if !self.parts.is_empty() {
            memory::push(&mut self.parts, 0)?;
        }
        memory::push(&mut self.cells, [Vertex::DEAD.0; 8])?;
        Ok(Cell(self.cells.len() as u32 - 1))
    }

    /// Several at once.
    #[inline(always)]
    pub(super) fn new_cells(&mut self, cells: &mut [Cell]) -> Result<()> {
        let Some(left) = self.free_cells.len().checked_sub(cells.len()) else {
            return cells.iter_mut().try_for_each(|cell| self.new_cell().map(|new| *cell = new));
        };
        cells.iter_mut().zip(self.free_cells[left..].iter().rev()).for_each(|(cell, &free)| *cell = free);
        self.free_cells.truncate(left);
        Ok(())
    }

    #[inline]
    pub(crate) fn free_cell(&mut self, cell: Cell) -> Result<()> {
        self.cells.writer().set_words(cell.index(), 0, [Vertex::DEAD.0]);
        memory::push(&mut self.free_cells, cell)
    }

    #[inline(always)]
    pub(crate) fn set_vertices(&mut self, cell: Cell, [a, b, c, d]: [Vertex; 4]) {
        self.cells.writer().set_words(cell.index(), 0, [a.0, b.0, c.0, d.0]);
    }

    #[inline(always)]
    pub(crate) fn set_link(&mut self, side: Side, link: Link) {
        self.cells.writer().set_words(side.cell().index(), 4 + side.index(), [link.0]);
    }

    /// Joins a side and what lies behind `link`, both ways.
    #[inline(always)]
    pub(crate) fn join(&mut self, side: Side, link: Link) {
        self.set_link(side, link);
        match link.wall() {
            None => self.set_link(Side(link.0), side.into()),
            Some(wall) => self.subfacets[wall.index].sides[wall.hand] = Some(side),
        }
    }

    /// Adds a subfacet with no cells yet, and returns its index.
    pub(crate) fn new_subfacet(&mut self, facet: u32) -> Result<usize> {
        if let Some(index) = self.free_subfacets.pop() {
            self.subfacets[index].facet = facet;
            return Ok(index);
        }
        memory::push(&mut self.subfacets, Subfacet { sides: [None; 2], facet })?;
        Ok(self.subfacets.len() - 1)
    }

    pub(crate) fn free_subfacet(&mut self, index: usize) -> Result<()> {
        self.subfacets[index].sides = [None; 2];
        memory::push(&mut self.free_subfacets, index)
    }

    /// Puts a subfacet between two sides that are joined; it faces away from the cell of `back`.
    pub(crate) fn constrain(&mut self, back: Side, front: Side, facet: u32) -> Result<()> {
        let index = self.new_subfacet(facet)?;
        self.join(back, Wall { index, hand: 0 }.into());
        self.join(front, Wall { index, hand: 1 }.into());
        Ok(())
    }

    /// Finds an anchor for every vertex. From here on, whoever writes a cell anchors it.
    pub(crate) fn start_anchors(&mut self) -> Result<()> {
        self.anchors = memory::filled(self.points.len(), Cell(0))?.into();
        for cell in self.slots() {
            if self.is_alive(cell) {
                self.anchor_cell(cell);
            }
        }
        Ok(())
    }

    #[inline]
    pub(crate) fn anchor_cell(&mut self, cell: Cell) {
        self.anchor_at(cell, self.vertices(cell));
    }

    #[inline(always)]
    pub(super) fn anchor_at<const N: usize>(&mut self, cell: Cell, vertices: [Vertex; N]) {
        for vertex in vertices {
            if let Some(anchor) = self.anchors.get_mut(vertex.index()) {
                *anchor = cell;
            }
        }
    }
}

impl Cell {
    /// The sides of a tetrahedron.
    #[inline(always)]
    pub(crate) fn faces(self) -> [Side; 4] {
        [self.side(0), self.side(1), self.side(2), self.side(3)]
    }
}
