//! Point location, and insertion (Bowyer, Watson) in two steps: `dig` reads, and `fill` writes.
//!
//! The layout follows Marot, Pellerin and Remacle, "One machine, one minute, three billion
//! tetrahedra" (2019). A tie between five points is broken as if each had a vanishing extra weight
//! that falls steeply with its index (Devillers and Teillaud, "Perturbations for Delaunay and
//! weighted Delaunay 3D triangulations", 2011), so the result is unique and has no flat cell.

use std::hint::select_unpredictable;

use super::store::{Face, Triangulation, face_of};
use crate::error::Result;
use crate::geometry::predicates::{filtered_powers, orientation_3d, power};
use crate::geometry::random::Random;
use crate::geometry::vector::Point3;
use crate::kernel::{Cell, Link, Side, Vertex};
use crate::memory;

/// The most vertices of a cavity whose new cells find each other through a table.
const TABLE_SIDE: usize = 64;

/// What the search knows of a cell. A cell is outside until a test adds the bit for inside.
const UNSEEN: u8 = 0;
const OUTSIDE: u8 = 1;
const INSIDE: u8 = 3;

/// A face of a cavity, facing out of it.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Rim {
    pub(crate) face: Face,
    pub(super) behind: Link,
}

/// The cells that a new point destroys. After `fill`, `cells` are the new ones: one on each face of
/// the rim, with the new vertex first.
#[derive(Debug, Default)]
pub(crate) struct Cavity {
    /// Room for the cells, for the faces of the rim, and for the cells that the search tests.
    slots: Vec<Cell>,
    faces: Vec<Rim>,
    tested: Vec<Cell>,
    cell_count: usize,
    face_count: usize,
    /// For each cell; all [`UNSEEN`] between searches.
    states: Vec<u8>,
    /// For each vertex and the ghost, its number within the cavity, if it is in it.
    numbers: Vec<u8>,
    /// The numbers of each face's corners.
    corners: Vec<[u8; 3]>,
    /// For two numbers, the new side on the rim's edge from the one to the other.
    table: Vec<Side>,
}

impl Cavity {
    pub(crate) fn cells(&self) -> &[Cell] {
        &self.slots[..self.cell_count]
    }

    pub(crate) fn rim(&self) -> &[Rim] {
        &self.faces[..self.face_count]
    }
}

impl Triangulation {
    /// The cell that holds `point`, or a ghost cell whose hull face sees it, by a remembering
    /// stochastic walk. The triangulation must still have its ghost cells.
    pub(crate) fn locate(&self, point: Point3, mut cell: Cell, random: &mut Random) -> Cell {
        let across = |side: Side| self.link(side).open().or_else(|| self.twin(side)).unwrap_or(side);
        if self.is_ghost(cell) {
            cell = across(self.side_opposite(cell, Vertex::GHOST)).cell();
        }
        let mut entry = 4;
        while !self.is_ghost(cell) {
            let (vertices, first) = (self.vertices(cell), random.below(4));
            let mut exit = None;
            for index in (first..first + 4).map(|index| index % 4).filter(|&index| index != entry) {
                let [a, b, c] = face_of(vertices, index);
                if orientation_3d(self.point(a), self.point(b), self.point(c), point) > 0.0 {
                    exit = Some(index);
                    break;
                }
            }
            let Some(exit) = exit else { break };
            let side = across(cell.side(exit));
            (cell, entry) = (side.cell(), side.index());
        }
        cell
    }

    /// Whether `vertex` is in conflict with a cell, ties broken. For a ghost cell, that is to lie
    /// beyond its hull face, or in that plane and in conflict with the cell behind the face.
    #[inline(never)]
    pub(crate) fn conflicts(&self, cell: Cell, vertex: Vertex) -> bool {
        let vertices @ [a, b, c, d] = self.vertices(cell);
        let at = |vertex: Vertex| self.points.get(vertex.index());
        match (at(a), at(b), at(c), at(d)) {
            (Some(_), Some(_), Some(_), Some(_)) => self.in_sphere(vertices, vertex),
            _ => self.ghost_conflicts(cell, vertex),
        }
    }

    /// Whether `vertex` is in conflict with four others that are positively oriented, ties broken.
    #[inline(always)]
    pub(super) fn in_sphere(&self, [a, b, c, d]: [Vertex; 4], vertex: Vertex) -> bool {
        let at = |vertex: Vertex| &self.points[vertex.index()];
        let points = [at(a), at(b), at(c), at(d), at(vertex)];
        let sign = if self.weights.is_empty() {
            power(points, None)
        } else {
            let weight = |vertex: Vertex| self.weights[vertex.index()];
            power(points, Some([weight(a), weight(b), weight(c), weight(d), weight(vertex)]))
        };
        if sign == 0.0 { self.break_tie([a, b, c, d], vertex) } else { sign > 0.0 }
    }

    #[cold]
    fn break_tie(&self, vertices: [Vertex; 4], vertex: Vertex) -> bool {
        let mut order = [0, 1, 2, 3];
        order.sort_unstable_by_key(|&at| std::cmp::Reverse(vertices[at]));
        // The highest index decides, unless the other four are coplanar.
        for at in order.into_iter().take_while(|&at| vertices[at] > vertex) {
            let mut corners = self.positions(vertices);
            corners[at] = self.point(vertex);
            let volume = orientation_3d(corners[0], corners[1], corners[2], corners[3]);
            if volume != 0.0 {
                return volume > 0.0;
            }
        }
        false
    }

    #[cold]
    fn ghost_conflicts(&self, cell: Cell, vertex: Vertex) -> bool {
        let hull = self.side_opposite(cell, Vertex::GHOST);
        let [a, b, c] = self.positions(self.face(hull));
        let side = orientation_3d(a, b, c, self.point(vertex));
        side < 0.0
            || side == 0.0
                && self.twin(hull).is_some_and(|inner| self.in_sphere(self.vertices(inner.cell()), vertex))
    }

    /// Whether `vertex` is in conflict with each of two cells.
    #[inline(always)]
    fn both_conflict(&self, [first, second]: [Cell; 2], vertex: Vertex) -> [bool; 2] {
        let corners = |cell: Cell| {
            let [a, b, c, d] = self.vertices(cell);
            let at = |vertex: Vertex| self.points.get(vertex.index());
            Some([at(a)?, at(b)?, at(c)?, at(d)?])
        };
        if let (Some(a), Some(b), true) = (corners(first), corners(second), self.weights.is_empty()) {
            let [powers, margins] = filtered_powers(a, b, &self.points[vertex.index()]);
            if (margins[0] > 0.0) & (margins[1] > 0.0) {
                return [powers[0] > 0.0, powers[1] > 0.0];
            }
        }
        let conflicts = self.conflicts(first, vertex);
        [conflicts, if second == first { conflicts } else { self.conflicts(second, vertex) }]
    }

    /// Finds the cavity of a vertex that is in conflict with `first`.
    pub(crate) fn dig(&self, cavity: &mut Cavity, first: Cell, vertex: Vertex) -> Result<()> {
        if cavity.states.len() <= self.cells.len() {
            let length = self.cells.len() + 4096;
            let additional = length - cavity.states.len();
            memory::reserve(&mut cavity.states, additional)?;
            cavity.states.resize(length, UNSEEN);
        }
        while !self.search(cavity, first, vertex) {
            let room = (4 * cavity.tested.len()).max(1024);
            cavity.tested.iter().for_each(|cell| cavity.states[cell.index()] = UNSEEN);
            (cavity.tested, cavity.slots) = (memory::filled(room, first)?, memory::filled(room, first)?);
            cavity.faces = memory::filled(room, Rim::default())?;
        }
        Ok(())
    }

    /// Searches in waves: list the new neighbours of the cells found so far, then test them all.
    /// False if it needs more room.
    ///
    /// Which neighbours are new, and which are in conflict, is as good as random. So nothing branches
    /// on either: an item is always written, and the outcome only moves the end of its list.
    #[inline(never)]
    fn search(&self, cavity: &mut Cavity, first: Cell, vertex: Vertex) -> bool {
        let room = cavity.tested.len();
        let (cells, tested, faces) =
            (&mut cavity.slots[..room], &mut cavity.tested[..], &mut cavity.faces[..room]);
        let states = &mut cavity.states[..];
        // A wall leads to the last state, which stays outside.
        let beyond = states.len() - 1;
        let behind = |side: Side| Side(self.link(side).0).cell().index().min(beyond);
        if room == 0 {
            return false;
        }
        (cells[0], tested[0], states[first.index()], states[beyond]) = (first, first, INSIDE, OUTSIDE);
        let (mut expanded, mut count, mut tested_count) = (0, 1, 1);
        while expanded < count {
            if 4 * count + 8 > room {
                states[beyond] = UNSEEN;
                return false;
            }
            let wave = tested_count;
            for &cell in &cells[expanded..count] {
                for index in 0..4 {
                    let neighbour = behind(cell.side(index));
                    let state = states[neighbour];
                    (tested[tested_count], states[neighbour]) = (Cell(neighbour as u32), state | OUTSIDE);
                    tested_count += usize::from(state == UNSEEN);
                }
            }
            expanded = count;
            let wave = &tested[wave..tested_count];
            // The cells in conflict are a part of those tested, and so have room.
            for at in (0..wave.len()).step_by(2) {
                let pair = [wave[at], wave[(at + 1).min(wave.len() - 1)]];
                let conflicts = self.both_conflict(pair, vertex);
                for (cell, conflicts) in
                    [(pair[0], conflicts[0]), (pair[1], conflicts[1] & (at + 1 < wave.len()))]
                {
                    cells[count] = cell;
                    states[cell.index()] |= select_unpredictable(conflicts, INSIDE, OUTSIDE);
                    count += usize::from(conflicts);
                }
            }
        }
        let mut face_count = 0;
        for &cell in &cells[..count] {
            let vertices = self.vertices(cell);
            for index in 0..4 {
                faces[face_count] =
                    Rim { face: face_of(vertices, index), behind: self.link(cell.side(index)) };
                face_count += usize::from(states[behind(cell.side(index))] == OUTSIDE);
            }
        }
        tested[..tested_count].iter().for_each(|cell| states[cell.index()] = UNSEEN);
        states[beyond] = UNSEEN;
        (cavity.cell_count, cavity.face_count) = (count, face_count);
        true
    }

    /// Fills a cavity with a ball of cells around `vertex`.
    #[inline(never)]
    pub(crate) fn fill(&mut self, cavity: &mut Cavity, vertex: Vertex) -> Result<()> {
        let (old, new) = (cavity.cell_count, cavity.face_count);
        for slot in &mut cavity.slots[old..new.max(old)] {
            *slot = self.new_cell()?;
        }
        cavity.slots[new..old.max(new)].iter().try_for_each(|&cell| self.free_cell(cell))?;
        cavity.cell_count = new;
        for (&cell, &Rim { face: [a, b, c], behind }) in cavity.cells().iter().zip(cavity.rim()) {
            self.set_vertices(cell, [vertex, a, b, c]);
            self.join(cell.side(0), behind);
        }
        // A sphere of f triangles has f / 2 + 2 vertices.
        if new / 2 + 2 < TABLE_SIDE { self.join_by_table(cavity) } else { self.join_by_sorting(cavity) }
    }

    /// Joins the new cells to each other. The side opposite corner `i` of a rim's face stands on
    /// the edge of the other two, and its twin on the same edge the other way.
    #[inline(always)]
    fn join_by_table(&mut self, cavity: &mut Cavity) -> Result<()> {
        let Cavity { slots, faces, face_count, numbers, corners, table, .. } = cavity;
        let (cells, rim) = (&slots[..*face_count], &faces[..*face_count]);
        if numbers.len() <= self.points.len() {
            *numbers = memory::filled(2 * self.points.len(), 0)?;
            *table = memory::filled(TABLE_SIDE * TABLE_SIDE, Side(0))?;
            *corners = memory::filled(2 * TABLE_SIDE, [0; 3])?;
        }
        let (table, numbers) = (&mut table[..TABLE_SIDE * TABLE_SIDE], &mut numbers[..]);
        let slot =
            |from: u8, to: u8| (usize::from(from) * TABLE_SIDE + usize::from(to)) % (TABLE_SIDE * TABLE_SIDE);
        let (mut known, mut count, ghost) = ([Vertex::DEAD; TABLE_SIDE], 0, numbers.len() - 1);
        let mut number = |vertex: Vertex| {
            let stored = &mut numbers[vertex.index().min(ghost)];
            let is_new = known[usize::from(*stored) % TABLE_SIDE] != vertex;
            *stored = select_unpredictable(is_new, count, *stored);
            known[usize::from(*stored) % TABLE_SIDE] = vertex;
            count += u8::from(is_new);
            *stored
        };
        for ((cell, Rim { face, .. }), corners) in cells.iter().zip(rim.iter()).zip(corners.iter_mut()) {
            let (a, b, c) = (number(face[0]), number(face[1]), number(face[2]));
            (table[slot(b, c)], table[slot(c, a)], table[slot(a, b)]) =
                (cell.side(1), cell.side(2), cell.side(3));
            *corners = [a, b, c];
        }
        for (cell, &[a, b, c]) in cells.iter().zip(corners.iter()) {
            let links = [table[slot(c, b)].0, table[slot(a, c)].0, table[slot(b, a)].0];
            self.cells[cell.index()][5..].copy_from_slice(&links);
        }
        Ok(())
    }

    #[cold]
    fn join_by_sorting(&mut self, cavity: &Cavity) -> Result<()> {
        let mut sides = memory::collect(cavity.cells().iter().zip(cavity.rim()).flat_map(
            |(cell, &Rim { face: [a, b, c], .. })| {
                [(b, c, 1), (c, a, 2), (a, b, 3)].map(|(from, to, index)| {
                    (u64::from(from.min(to).0) << 32 | u64::from(from.max(to).0), cell.side(index))
                })
            },
        ))?;
        sides.sort_unstable_by_key(|side| side.0);
        sides.as_chunks::<2>().0.iter().for_each(|[first, second]| self.join(first.1, second.1.into()));
        Ok(())
    }
}
