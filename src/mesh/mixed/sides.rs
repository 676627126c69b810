//! How the cells of a mixed mesh meet. A side is written as `MOST_SIDES * cell + side`.

use std::array::from_fn;

use crate::error::{Error, ErrorKind, Result};
use crate::geometry::cells;
use crate::geometry::complex::Kind;
use crate::mesh::index::{Index, sorted};
use crate::mesh::{Mesh, NONE};
use crate::{memory, sorting, watch};

/// Those of a hexahedron.
pub(crate) const MOST_SIDES: u32 = 6;

/// A place where a mesh is not conforming: a quadrilateral face meets two triangular ones, which share a diagonal of it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Contact {
    /// The cell that has the quadrilateral, and then those that have the triangles, the lower first; from 0. A flat
    /// tetrahedron can have both.
    pub cells: [u32; 3],
    /// Which side of each of those cells it is.
    pub sides: [u32; 3],
}

/// What lies behind each side. A faulty mesh has these too, for its report and its picture.
#[derive(Clone, Debug, Default)]
pub(crate) struct Sides {
    /// The room for each cell in `twins`.
    width: usize,
    twins: Vec<u32>,
    /// For each constraint between cells, the side that faces as it does and the side that faces the other way.
    pub(crate) constraints: Vec<[u32; 2]>,
    /// In the order of their first cells and sides.
    pub(crate) contacts: Vec<Contact>,
    /// The first way in which cells do not fit together.
    pub(super) fault: Option<Error>,
    /// The same, if it leaves a cell with no one neighbour.
    crowding: Option<Error>,
    pub(crate) is_folded: bool,
}

impl Sides {
    /// The side behind a side, or [`NONE`]. Of two, it is the lower.
    pub(crate) fn twin(&self, side: u32) -> u32 {
        self.twins[self.slot(side)]
    }

    /// The same with both; one alone is repeated.
    pub(crate) fn both_twins(&self, side: u32) -> [u32; 2] {
        let labelled = |contact: &Contact, at: usize| MOST_SIDES * contact.cells[at] + contact.sides[at];
        match self.contacts.binary_search_by_key(&side, |contact| labelled(contact, 0)) {
            Ok(found) => [1, 2].map(|at| labelled(&self.contacts[found], at)),
            Err(_) => [self.twin(side); 2],
        }
    }

    /// The [twin](Self::twin) of each side of each cell, unless more than two cells share a side.
    pub(crate) fn twins(&self) -> Result<&[u32]> {
        self.crowding.clone().map_or(Ok(&self.twins), Err)
    }

    fn slot(&self, side: u32) -> usize {
        self.width * (side / MOST_SIDES) as usize + (side % MOST_SIDES) as usize
    }

    fn link(&mut self, side: u32, twin: u32) {
        let slot = self.slot(side);
        self.twins[slot] = twin;
    }
}

/// The nodes of an edge or a face in a form that is the same for all listings that face one way.
fn facing<const N: usize>(mut nodes: [u32; N]) -> [u32; N] {
    if N > 2 {
        let lowest = (0..N).min_by_key(|&at| nodes[at]).unwrap_or(0);
        nodes.rotate_left(lowest);
    }
    nodes
}

/// The same for the listings that face the other way.
fn opposite<const N: usize>(mut nodes: [u32; N]) -> [u32; N] {
    nodes.reverse();
    facing(nodes)
}

/// The triangle at each corner of a quadrilateral. Opposite ones cover it.
fn halves(nodes: [u32; 4]) -> [[u32; 3]; 4] {
    from_fn(|first| from_fn(|at| nodes[(first + at) % 4]))
}

impl Mesh {
    /// The places where a quadrilateral face meets two triangular ones, in the order of the cells that have the former.
    ///
    /// Such a mesh is valid, but a continuous field needs a constraint there, or a pyramid. Only a mesh with
    /// hexahedra, prisms or pyramids can have any.
    pub fn nonconforming_contacts(&self) -> Result<&[Contact]> {
        if self.cell_kind() == Kind::Triangles || !self.is_mixed() {
            return Ok(&[]);
        }
        Ok(&self.mixed_sides()?.contacts)
    }

    pub(crate) fn mixed_sides(&self) -> Result<&Sides> {
        if let Some(sides) = self.derived.sides.get() {
            return Ok(sides);
        }
        let width = self.sides_per_cell();
        let twins = memory::filled(width * self.cell_range(MOST_SIDES)?.len(), NONE)?;
        let mut sides = Sides { width, twins, ..Sides::default() };
        if self.cell_kind() == Kind::Triangles {
            self.pair::<2>(Kind::Segments, &mut sides)?;
        } else {
            let triangles = self.pair::<3>(Kind::Triangles, &mut sides)?;
            self.pair::<4>(Kind::Quadrilaterals, &mut sides)?;
            self.find_contacts(&triangles, &mut sides)?;
        }
        Ok(self.derived.sides.get_or_init(|| Box::new(sides)))
    }

    /// Each side of each cell of a mesh whose [`mixed_sides`](Self::mixed_sides) are known.
    pub(crate) fn side_labels(&self) -> impl Iterator<Item = u32> + Clone {
        let of_cell = |((kind, _), cell): ((Kind, &[u32]), u32)| {
            MOST_SIDES * cell..MOST_SIDES * cell + cells::sides(kind).len() as u32
        };
        self.all_cells().zip(0..).flat_map(of_cell)
    }

    /// The nodes of a side, in the order that makes it face out of its cell; and how many they are.
    pub(crate) fn rim(&self, side: u32) -> ([u32; 4], usize) {
        let (kind, nodes) = self.cell((side / MOST_SIDES) as usize);
        let places = cells::sides(kind)[(side % MOST_SIDES) as usize];
        (from_fn(|at| nodes[places[at % places.len()]]), places.len())
    }

    fn rim_of<const N: usize>(&self, side: u32) -> [u32; N] {
        let (nodes, _) = self.rim(side);
        from_fn(|at| nodes[at])
    }

    /// The sides of `N` nodes, each after those.
    fn sides_of<const N: usize>(&self) -> impl Iterator<Item = ([u32; N], u32)> + Clone {
        self.all_cells().zip(0u32..).flat_map(|((kind, nodes), cell)| {
            let sides = cells::sides(kind).iter().zip(MOST_SIDES * cell..);
            sides
                .filter(|side| side.0.len() == N)
                .map(|(places, side)| (from_fn(|at| nodes[places[at]]), side))
        })
    }

    /// Links the sides that have the same `N` nodes, and finds the constraints of that `kind` among them.
    fn pair<const N: usize>(&self, kind: Kind, sides: &mut Sides) -> Result<Index<N>> {
        let (index, is_surface) =
            (Index::new(self.count(Kind::Points), self.sides_of::<N>())?, self.is_surface());
        let constraints = self.elements(kind).as_chunks::<N>().0;
        // A surface with one side has to turn over somewhere, and may do so at a segment.
        let mut seams =
            memory::collect(constraints.iter().filter(|_| is_surface).map(|&nodes| sorted(nodes).0))?;
        sorting::sort(&mut seams)?;
        for (step, (nodes, group)) in index.groups().enumerate() {
            watch::tick(step)?;
            if group.len() > 2 && !is_surface && sides.crowding.is_none() {
                let place = self.describe(&self.rim_of::<N>(group.label(0)));
                let message = format!("{} cells share {place}; at most two may", group.len());
                sides.crowding = Some(Error::new(ErrorKind::Geometry, message));
                sides.fault = sides.crowding.clone();
            }
            if group.len() != 2 {
                continue;
            }
            let pair @ [first, second] = [0, 1].map(|at| group.label(at));
            sides.link(first, second);
            sides.link(second, first);
            let [one, other] = pair.map(|side| self.rim_of::<N>(side));
            if facing(one) != opposite(other) && seams.binary_search(&nodes).is_err() {
                sides.is_folded = true;
                let fault = match (facing(one) == facing(other), is_surface) {
                    (false, _) => "have different edges around",
                    (true, true) => "face opposite ways: both run in the direction of",
                    (true, false) => "overlap: both lie on the same side of",
                };
                self.note(sides, pair, fault);
            }
        }
        memory::reserve(&mut sides.constraints, constraints.len())?;
        watch::for_each(constraints, |&nodes| {
            let with =
                |wanted| index.find(nodes).labels().filter(move |&side| facing(self.rim_of(side)) == wanted);
            sides
                .constraints
                .push([facing(nodes), opposite(nodes)].map(|way| with(way).last().unwrap_or(NONE)));
        })?;
        Ok(index)
    }

    /// Links each quadrilateral to the two triangles that cover it. Any other face that has three of its nodes is a fault.
    fn find_contacts(&self, triangles: &Index<3>, sides: &mut Sides) -> Result<()> {
        let mut bare = Vec::new();
        for (step, (nodes, side)) in self.sides_of::<4>().enumerate() {
            watch::tick(step)?;
            let (halves, is_alone) = (halves(nodes), sides.twin(side) == NONE);
            let groups = halves.map(|half| triangles.find(half));
            let cover = |at: usize| {
                let found = groups[at].labels().next().filter(|&found| sides.twin(found) == NONE)?;
                (is_alone && facing(self.rim_of(found)) == opposite(halves[at])).then_some(found)
            };
            // The far faces of a flat tetrahedron on the quadrilateral lie along its other diagonal.
            if let Some([one, other]) = (0..2).find_map(|at| Some([cover(at)?, cover(at + 2)?])) {
                let all = [side, one.min(other), one.max(other)];
                [(side, all[1]), (one, side), (other, side)].into_iter().for_each(|(a, b)| sides.link(a, b));
                let (cells, own) = (all.map(|side| side / MOST_SIDES), all.map(|side| side % MOST_SIDES));
                memory::push(&mut sides.contacts, Contact { cells, sides: own })?;
            } else if let Some(other) = groups.iter().find_map(|group| group.labels().next()) {
                self.note(sides, [side, other], "do not fit: a triangle of the second has three nodes of");
            } else if is_alone {
                memory::append(&mut bare, &halves.map(|half| (half, side)))?;
            }
        }
        let index = Index::new(self.count(Kind::Points), bare.iter().copied())?;
        if let Some((_, group)) = index.groups().find(|(_, group)| group.len() > 1) {
            let pair = [group.label(0), group.label(1)];
            self.note(sides, pair, "do not fit: a quadrilateral of the second has only three nodes of");
        }
        // A constraint at a contact has the nodes of a side on one hand only.
        let mut constraints = std::mem::take(&mut sides.constraints);
        watch::for_each(&mut constraints, |pair| match *pair {
            [NONE, NONE] => {}
            [NONE, side] => pair[0] = sides.twin(side),
            [side, NONE] => pair[1] = sides.twin(side),
            _ => {}
        })?;
        sides.constraints = constraints;
        Ok(())
    }

    /// Keeps the first fault. Its words stand between the two cells and the side of the first.
    fn note(&self, sides: &mut Sides, pair: [u32; 2], fault: &str) {
        sides.fault.get_or_insert_with(|| {
            let [first, second] = pair.map(|side| self.name_cell((side / MOST_SIDES) as usize));
            let (nodes, count) = self.rim(pair[0]);
            let message = format!("{first} and {second} {fault} {}", self.describe(&nodes[..count]));
            Error::new(ErrorKind::Geometry, message)
        });
    }

    /// One side on each edge of a planar mesh.
    pub(crate) fn mixed_edge_sides(&self) -> Result<impl Iterator<Item = u32>> {
        let sides = self.mixed_sides()?;
        sides.twins()?;
        Ok(self.side_labels().filter(|&side| side < sides.twin(side)))
    }
}
