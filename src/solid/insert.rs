//! Point insertion (Bowyer, Watson) in two steps: `dig` reads, and `fill` writes.
//!
//! The layout follows Marot, Pellerin and Remacle, "One machine, one minute, three billion
//! tetrahedra" (2019).

use super::conflict::Filter;
use super::store::{Face, Triangulation};
use crate::error::{Error, Result};
use crate::geometry::predicates::{Batch, Lanes, Width};
use crate::kernel::{Cell, Claim, Link, Owner, Shared, Side, Vertex, Writer};
use crate::memory;

/// New cells find each other through a table of this side, if the cavity has five cells fewer.
const TABLE_SIDE: usize = 64;

/// Whether the search has met a cell.
const UNSEEN: u8 = 0;
const SEEN: u8 = 1;

/// A face of a cavity, facing out of it.
#[derive(Clone, Copy, Debug, Default)]
#[repr(C)]
pub(crate) struct Rim {
    pub(crate) face: Face,
    pub(super) behind: Link,
}

/// The cells that a new point destroys. After `fill`, `cells` are the new ones: one on each face of
/// the rim, with the new vertex first.
#[derive(Debug, Default)]
pub(crate) struct Cavity {
    /// Room for the cells, and for the faces of the rim.
    slots: Vec<Cell>,
    faces: Vec<Rim>,
    cell_count: usize,
    face_count: usize,
    /// Room for the lists of sides that the search makes. The third has the side by which it enters each cell.
    lists: [Vec<u32>; 5],
    /// For each cell; all [`UNSEEN`] between searches.
    states: Shared<u8>,
    /// For each vertex, a number that no other of the cavity has.
    numbers: Shared<u8>,
    /// For two numbers, the new side on the rim's edge from the one to the other.
    table: Vec<Side>,
    pub(super) width: Width,
}

impl Cavity {
    pub(crate) fn cells(&self) -> &[Cell] {
        &self.slots[..self.cell_count]
    }

    pub(crate) fn rim(&self) -> &[Rim] {
        &self.faces[..self.face_count]
    }

    /// The vertices of the cells that were dug, a few of them twice.
    #[inline]
    pub(crate) fn vertices<'a>(&'a self, mesh: &'a Triangulation) -> impl Iterator<Item = Vertex> + 'a {
        mesh.face(Side(self.entries()[0]))
            .into_iter()
            .chain(self.entries().iter().map(|&entry| mesh.apex(Side(entry))))
    }

    #[inline(always)]
    fn entries(&self) -> &[u32] {
        &self.lists[2][..self.cell_count]
    }

    #[inline]
    pub(super) fn make_room(&mut self, mesh: &Triangulation) -> Result<()> {
        if self.states.len() < mesh.cells.len() {
            self.states.grow_to(mesh.cells.len() + 4096, UNSEEN)?;
        }
        self.numbers.grow_to(mesh.points.len(), 0)
    }

    pub(super) fn fork(&mut self, claim: &Claim<3>) -> Self {
        Self {
            states: self.states.view(claim),
            numbers: self.numbers.view(claim),
            width: self.width,
            ..Self::default()
        }
    }

    #[cold]
    fn grow(&mut self) -> Result<()> {
        let room = (4 * self.slots.len()).max(256);
        for list in &mut self.lists {
            *list = memory::filled(room, 0)?;
        }
        (self.slots, self.faces) = (memory::filled(room, Cell(0))?, memory::filled(room, Rim::default())?);
        memory::grow_to(&mut self.table, TABLE_SIDE * TABLE_SIDE, Side(0))
    }
}

/// The search for the cavity of a vertex that is in conflict with a first cell.
struct Search<'a, const IS_WEIGHTED: bool>(&'a Triangulation, &'a mut Cavity, Cell, Vertex);

#[derive(Clone, Copy, PartialEq, Eq)]
enum Ending {
    Found,
    NeedsRoom,
    LeavesTerritory,
}

impl<const IS_WEIGHTED: bool> Batch for Search<'_, IS_WEIGHTED> {
    type Output = Ending;

    /// Searches in waves: list the new neighbours of the cells found so far, then test them all.
    ///
    /// Which neighbours are new, and which are in conflict, is as good as random. So nothing branches
    /// on either: an item is always written, and the outcome only moves the end of its list.
    #[inline(always)]
    fn run<L: Lanes<N>, const N: usize>(self) -> Ending {
        let Self(mesh, Cavity { slots, faces, cell_count, face_count, lists, states, .. }, first, vertex) =
            self;
        let room = slots.len();
        let [tested, repeated, entries, around, walls] = lists.each_mut().map(|list| &mut list[..room]);
        if room == 0 {
            return Ending::NeedsRoom;
        }
        let (filter, cells, mut states) = (Filter::new(mesh, vertex), mesh.cells.reader(), states.writer());
        let mut met = Met { tested, repeated, walls, counts: [0; 3] };
        entries[0] = first.side(0).0;
        states.set(first.index(), SEEN);
        met.add(&mut states, first.side(0), mesh.link(first.side(0)).0);
        let (mut expanded, mut count, mut outside, mut wave) = (0, 1, 0, 0);
        let ending = 'search: loop {
            if expanded == count {
                break Ending::Found;
            } else if 3 * count + 2 * N + 4 > room {
                break Ending::NeedsRoom;
            }
            for &entry in &entries[expanded..count] {
                let links = cells.words(Side(entry).cell().index(), 4);
                let [_, a, b, c] = L::pick(links, &OTHERS[Side(entry).index()]);
                [a, b, c].into_iter().for_each(|link| cells.prefetch(Side(link).cell().index()));
                met.add(&mut states, Side(entry ^ 1), a);
                met.add(&mut states, Side(entry ^ 2), b);
                met.add(&mut states, Side(entry ^ 3), c);
            }
            expanded = count;
            let end = met.counts[0];
            met.tested[end..end + 4].fill(entries[0]);
            while wave < end {
                let (sides, lanes) = (met.tested[wave..].as_chunks::<4>().0[0], (1 << N.min(end - wave)) - 1);
                let [mut inside, clear] =
                    filter.judge::<L, N, IS_WEIGHTED>(&met.tested[wave..].as_chunks().0[0]);
                let doubtful = lanes & !(inside | clear);
                if doubtful != 0 {
                    let Some(found) = mesh.settle_conflicts(&met.tested[wave..], doubtful, vertex) else {
                        break 'search Ending::LeavesTerritory;
                    };
                    inside |= found;
                }
                let (inside, clear) = (lanes & inside, lanes & !inside);
                entries[count..count + 4].copy_from_slice(&L::pick(sides, &SET_BITS[inside as usize % 16]));
                around[outside..outside + 4].copy_from_slice(&L::pick(sides, &SET_BITS[clear as usize % 16]));
                (count, outside, wave) =
                    (count + inside.count_ones() as usize, outside + clear.count_ones() as usize, wave + N);
            }
            wave = end;
        };
        for (slot, &entry) in slots.iter_mut().zip(&entries[..count]) {
            *slot = Side(entry).cell();
            states.set(slot.index(), UNSEEN);
        }
        if ending != Ending::Found {
            met.tested[..met.counts[0]]
                .iter()
                .for_each(|&side| states.set(Side(side).cell().index(), UNSEEN));
            return ending;
        }
        // A cell outside may have several faces on the rim.
        for &side in &met.repeated[..met.counts[1]] {
            around[outside] = side;
            outside += states.reader().get(Side(side).cell().index()).map_or(0, |&state| state.into());
        }
        for (rim, &side) in faces.iter_mut().zip(&around[..outside]) {
            let [a, b, c, _] =
                L::pick(cells.words(Side(side).cell().index(), 0), &INWARDS[Side(side).index()]);
            *rim = Rim { face: [Vertex(a), Vertex(b), Vertex(c)], behind: Link(side) };
            states.set(Side(side).cell().index(), UNSEEN);
        }
        faces[outside..]
            .iter_mut()
            .zip(&met.walls[..met.counts[2]])
            .for_each(|(rim, &side)| *rim = mesh.rim_at(Side(side)));
        (*cell_count, *face_count) = (count, outside + met.counts[2]);
        ending
    }
}

/// For each side of a cell: itself and the others, and its corners as seen from inside.
const OTHERS: [[u32; 4]; 4] = [[0, 1, 2, 3], [1, 0, 3, 2], [2, 3, 0, 1], [3, 2, 1, 0]];
const INWARDS: [[u32; 4]; 4] = [[1, 3, 2, 0], [0, 2, 3, 1], [0, 3, 1, 2], [0, 1, 2, 3]];

/// For each set of four bits, where they are.
const SET_BITS: [[u32; 4]; 16] = {
    let (mut table, mut at) = ([[0; 4]; 16], 0u32);
    while at < 64 {
        let (bits, place) = (at / 4, at % 4);
        table[bits as usize][(bits % (1 << place)).count_ones() as usize] = place;
        at += 1;
    }
    table
};

/// What lies behind the sides of the cells in conflict, and how many of each.
struct Met<'a> {
    /// The sides of the cells there, as each is met for the first time, and again.
    tested: &'a mut [u32],
    repeated: &'a mut [u32],
    /// The sides that are on walls.
    walls: &'a mut [u32],
    counts: [usize; 3],
}

impl Met<'_> {
    #[inline(always)]
    fn add(&mut self, states: &mut Writer<u8>, side: Side, link: u32) {
        let [tested, repeated, walls] = &mut self.counts;
        // The link to a wall is beyond all cells.
        if let Some(state) = states.get_mut(Side(link).cell().index()) {
            let is_repeated = usize::from(std::mem::replace(state, SEEN));
            (self.tested[*tested], self.repeated[*repeated]) = (link, link);
            (*tested, *repeated) = (*tested + 1 - is_repeated, *repeated + is_repeated);
        } else {
            self.walls[*walls] = side.0;
            *walls += 1;
        }
    }
}

impl Triangulation {
    /// Finds the cavity of a vertex that is in conflict with `first`.
    pub(crate) fn dig(&self, cavity: &mut Cavity, first: Cell, vertex: Vertex) -> Result<()> {
        self.require(first)?;
        cavity.make_room(self)?;
        loop {
            let ending = if self.weights.is_empty() {
                cavity.width.run(Search::<false>(self, cavity, first, vertex))
            } else {
                cavity.width.run(Search::<true>(self, cavity, first, vertex))
            };
            match ending {
                Ending::Found => return Ok(()),
                Ending::NeedsRoom => cavity.grow()?,
                Ending::LeavesTerritory => return Err(Error::deferral()),
            }
        }
    }

    /// The bits of those `lanes` whose cells are in conflict. None if one of those is not this fork's own.
    #[inline(never)]
    fn settle_conflicts(&self, entries: &[u32], mut lanes: u32, vertex: Vertex) -> Option<u32> {
        let mut found = 0;
        while lanes != 0 {
            let (lane, entry) = (lanes.trailing_zeros(), Side(entries[lanes.trailing_zeros() as usize]));
            let conflicts = self.conflicts(entry.cell(), vertex);
            if conflicts & !self.owns_vertex(self.apex(entry)) {
                return None;
            }
            (found, lanes) = (found | u32::from(conflicts) << lane, lanes & (lanes - 1));
        }
        Some(found)
    }

    /// Fills a cavity with a ball of cells around `vertex`.
    #[inline(never)]
    pub(crate) fn fill(&mut self, cavity: &mut Cavity, vertex: Vertex) -> Result<()> {
        let (old, new) = (cavity.cell_count, cavity.face_count);
        self.require_slots(new.saturating_sub(old), 0)?;
        let has_table = old + 5 <= TABLE_SIDE && new <= 2 * TABLE_SIDE;
        if has_table {
            self.number_vertices(cavity);
        }
        self.new_cells(&mut cavity.slots[old..new.max(old)])?;
        cavity.slots[new..old.max(new)].iter().try_for_each(|&cell| self.free_cell(cell))?;
        cavity.cell_count = new;
        if has_table {
            self.join_by_table(cavity, vertex);
            return Ok(());
        }
        for (&cell, &Rim { face: [a, b, c], behind }) in cavity.cells().iter().zip(cavity.rim()) {
            self.set_vertices(cell, [vertex, a, b, c]);
            self.join(cell.side(0), behind);
        }
        self.join_by_sorting(cavity)
    }

    /// Each cell brings at most one vertex, its apex. One that comes twice keeps its later number.
    #[inline(always)]
    fn number_vertices(&self, Cavity { lists: [_, _, entries, ..], cell_count, numbers, .. }: &mut Cavity) {
        let (cells, mut numbers) = (self.cells.reader(), numbers.writer());
        let mut number = |side: Side, number: usize| {
            if let Some(stored) =
                numbers.get_mut(cells.words::<1>(side.cell().index(), side.index())[0] as usize)
            {
                *stored = number as u8;
            }
        };
        (1..4).for_each(|at| number(Side(entries[0]).cell().side(at), at));
        entries[..*cell_count].iter().zip(4..).for_each(|(&entry, at)| number(Side(entry), at));
    }

    /// Writes the new cells. The side opposite corner `i` of a rim's face stands on the edge of the other two,
    /// and its twin on the same edge the other way.
    #[inline(always)]
    fn join_by_table(
        &mut self,
        Cavity { slots, faces, face_count, numbers, table, .. }: &mut Cavity,
        vertex: Vertex,
    ) {
        let (slots, rim, mut cells) = (&slots[..*face_count], &faces[..*face_count], self.cells.writer());
        let (table, numbers) = (&mut table[..TABLE_SIDE * TABLE_SIDE], numbers.reader());
        // The ghost's number is 0.
        let number = |vertex: Vertex| {
            numbers.get(vertex.index()).map_or(0, |&number| usize::from(number) % TABLE_SIDE)
        };
        for (cell, &Rim { face, behind }) in slots.iter().zip(rim) {
            let (a, b, c) = (number(face[0]), number(face[1]), number(face[2]));
            let slot = |from: usize, to: usize| from * TABLE_SIDE + to;
            (table[slot(b, c)], table[slot(c, a)], table[slot(a, b)]) =
                (cell.side(1), cell.side(2), cell.side(3));
            // Until they are known, the links hold where in the table they will be.
            let [x, y, z] = [slot(c, b) as u32, slot(a, c) as u32, slot(b, a) as u32];
            cells.set(cell.index(), [vertex.0, face[0].0, face[1].0, face[2].0, behind.0, x, y, z]);
            match behind.wall() {
                None => cells.set_words(
                    Side(behind.0).cell().index(),
                    4 + Side(behind.0).index(),
                    [cell.side(0).0],
                ),
                Some(wall) => self.subfacets[wall.index].sides[wall.hand] = Some(cell.side(0)),
            }
        }
        for cell in slots {
            let [a, b, c] = cells.reader().words(cell.index(), 5);
            let twin = |slot: u32| table[slot as usize % (TABLE_SIDE * TABLE_SIDE)].0;
            cells.set_words(cell.index(), 5, [twin(a), twin(b), twin(c)]);
        }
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
