//! The pieces of a diagram, and the *regions* that they form: the connected parts of a cell between the lines.

use std::ops::Range;

use super::diagram::Diagram;
use super::model::{Across, Model};
use crate::crew::Crew;
use crate::error::{Result, refuse};
use crate::geometry::predicates::Fence;
use crate::geometry::sets::Sets;
use crate::geometry::vector::{Point3, advance};
use crate::memory;
use crate::mesh::NONE;
use crate::sorting;
use crate::watch;

/// What a side of a piece lies on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Limit {
    /// The edge of its face that starts at this corner.
    Edge(u8),
    /// The border to the cell of this site.
    Cell(u32),
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Piece {
    pub(super) face: u32,
    pub(super) site: u32,
    first: u32,
    count: u32,
}

impl Piece {
    pub(super) fn sides(self) -> Range<usize> {
        self.first as usize..(self.first + self.count) as usize
    }

    /// The side that follows one of its own.
    pub(super) fn after(self, side: usize) -> usize {
        if side + 1 == self.sides().end { self.sides().start } else { side + 1 }
    }
}

/// A piece, and one of its sides.
pub(super) type Step = (Piece, usize);

pub(super) struct Pieces<'a> {
    pub(super) model: &'a Model<'a>,
    pub(super) sites: &'a [Point3],
    /// By face, and then by site.
    list: Vec<Piece>,
    /// For each face, where its pieces start; and the end.
    firsts: Vec<u32>,
    /// For each side, the point at which it starts, and what it lies on.
    pub(super) starts: Vec<Point3>,
    pub(super) limits: Vec<Limit>,
}

impl<'a> Pieces<'a> {
    pub(super) fn new(model: &'a Model, sites: &'a [Point3], crew: &Crew) -> Result<Self> {
        type Task = (Vec<Piece>, Vec<Point3>, Vec<Limit>);
        let tasks = Diagram::new(model, sites, crew)?.sweep(
            &|(list, starts, limits): &mut Task, face, site, sides| {
                let (first, count) = (starts.len() as u32, sides.len() as u32);
                for side in sides {
                    memory::push(starts, advance(sites[site as usize], 1.0, side.start))?;
                    let limit = match side.fence {
                        Fence::Edge(edge) => Limit::Edge(edge as u8),
                        Fence::Rival(rival) => Limit::Cell(rival.number),
                    };
                    memory::push(limits, limit)?;
                }
                memory::push(list, Piece { face: face as u32, site, first, count })
            },
        )?;
        let count: usize = tasks.iter().map(|task| task.1.len()).sum();
        if count >= NONE as usize {
            refuse!(Limit, "the Voronoi diagram has {count} sides, too many to number; ask for fewer points");
        }
        let (mut list, mut starts, mut limits) =
            (Vec::new(), memory::with_capacity(count)?, memory::with_capacity(count)?);
        for mut task in tasks {
            task.0.retain(|piece| piece.count > 0);
            task.0.iter_mut().for_each(|piece| piece.first += starts.len() as u32);
            sorting::sort_by_key(&mut task.0, |piece| (piece.face, piece.site))?;
            memory::append(&mut list, &task.0)?;
            memory::append(&mut starts, &task.1)?;
            memory::append(&mut limits, &task.2)?;
        }
        let mut firsts = memory::filled(model.faces.len() + 1, 0)?;
        watch::for_each(&list, |piece| firsts[piece.face as usize + 1] += 1)?;
        watch::for_each(1..firsts.len(), |face| firsts[face] += firsts[face - 1])?;
        Ok(Self { model, sites, list, firsts, starts, limits })
    }

    fn find(&self, face: u32, site: u32) -> Option<usize> {
        let [first, end] = [face, face + 1].map(|face| self.firsts[face as usize] as usize);
        Some(first + self.list[first..end].binary_search_by_key(&site, |piece| piece.site).ok()?)
    }

    /// What is across a side, if that lies on an edge of its face.
    pub(super) fn across(&self, (piece, side): Step) -> Option<Across> {
        let Limit::Edge(edge) = self.limits[side] else { return None };
        Some(self.model.faces[piece.face as usize].across[usize::from(edge)])
    }

    /// The same side as the piece across it has it. Every side has one, unless it is on a line.
    pub(super) fn twin(&self, step @ (piece, side): Step) -> Option<Step> {
        let (other, limit) = match (self.limits[side], self.across(step)) {
            (Limit::Cell(site), _) => (self.find(piece.face, site)?, Limit::Cell(piece.site)),
            (_, Some(Across::Blade(blade))) => {
                (self.find(blade / 3, piece.site)?, Limit::Edge((blade % 3) as u8))
            }
            _ => return None,
        };
        let other = self.list[other];
        Some((other, other.sides().find(|&side| self.limits[side] == limit)?))
    }

    /// Whether a side is within its region.
    pub(super) fn is_inner(&self, step: Step) -> bool {
        matches!(self.across(step), Some(Across::Blade(_)))
    }

    /// The side of a region's outline that follows another.
    pub(super) fn next_on_outline(&self, (piece, side): Step) -> Option<Step> {
        let mut next = (piece, piece.after(side));
        while self.is_inner(next) {
            next = self.twin(next).map(|(piece, side)| (piece, piece.after(side)))?;
        }
        Some(next)
    }

    /// The pieces, with those of each region in a row, and a number that these share.
    pub(super) fn by_region(&self) -> Result<Vec<(u32, Piece)>> {
        let mut sets = Sets::new(self.list.len())?;
        watch::for_each(self.list.iter().zip(0..), |(&piece, at)| {
            for side in piece.sides() {
                if let Some(Across::Blade(blade)) = self.across((piece, side))
                    && blade / 3 < piece.face
                    && let Some(other) = self.find(blade / 3, piece.site)
                {
                    sets.join(at, other as u32);
                }
            }
        })?;
        let mut members =
            memory::collect(self.list.iter().zip(0..).map(|(&piece, at)| (sets.find(at), piece)))?;
        sorting::sort_by_key(&mut members, |&(region, piece)| (region, piece.face))?;
        Ok(members)
    }
}
