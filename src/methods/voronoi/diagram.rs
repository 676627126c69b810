//! The Voronoi diagram of some sites, restricted to the model: a convex piece for each face and each cell that meet.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::clip::{Polygon, Side};
use super::model::Model;
use crate::crew::Crew;
use crate::error::Result;
use crate::geometry::box_tree::{Bounds, BoxTree};
use crate::geometry::predicates::Fence;
use crate::geometry::vector::{Point3, distance, distance_squared};
use crate::memory;
use crate::mesh::NONE;
use crate::watch;

/// So many of the nearest sites are listed for each. A regular cell needs about eight.
const NEIGHBOURS: usize = 10;
/// The pieces of one task, roughly.
const PIECES_PER_TASK: f64 = 2048.0;
/// So many cells of a face are told apart without a map.
const FEW: usize = 16;

/// What is done with each piece: it gets the result of its task, the face, the site and the sides.
pub(super) type Visit<'a, T> = &'a (dyn Fn(&mut T, usize, u32, &[Side]) -> Result<()> + Sync);

/// The same within one task.
type Sink<'a> = &'a mut dyn FnMut(usize, u32, &[Side]) -> Result<()>;

pub(super) struct Diagram<'a> {
    model: &'a Model<'a>,
    sites: &'a [Point3],
    tree: BoxTree,
    /// The nearest first, and then `NONE` if there are too few.
    neighbours: Vec<[u32; NEIGHBOURS]>,
    crew: &'a Crew,
}

impl<'a> Diagram<'a> {
    pub(super) fn new(model: &'a Model, sites: &'a [Point3], crew: &'a Crew) -> Result<Self> {
        let tree = BoxTree::new(sites.iter().map(|&site| Bounds::of([site], 0.0)))?;
        let neighbours = crew.select(sites.len(), |own| {
            let mut nearest = [(f64::INFINITY, NONE); NEIGHBOURS];
            tree.search(sites[own], f64::INFINITY, |other| {
                let (gap, mut at) = (distance(sites[own], sites[other]), NEIGHBOURS - 1);
                if other != own && gap < nearest[at].0 {
                    while at > 0 && gap < nearest[at - 1].0 {
                        nearest[at] = nearest[at - 1];
                        at -= 1;
                    }
                    nearest[at] = (gap, other as u32);
                }
                nearest[NEIGHBOURS - 1].0
            });
            Some(nearest.map(|entry| entry.1))
        })?;
        Ok(Self { model, sites, tree, neighbours, crew })
    }

    /// Visits the pieces face by face. The tasks do not depend on the number of threads.
    pub(super) fn sweep<T: Default + Send>(&self, visit: Visit<T>) -> Result<Vec<T>> {
        let (mut tasks, mut first, mut load) = (Vec::new(), 0, 0.0);
        let density = self.sites.len() as f64 / self.model.area;
        for (face, end) in self.model.faces.iter().zip(1..) {
            load += 1.0 + density * face.area;
            if load > PIECES_PER_TASK || end == self.model.faces.len() {
                memory::push(&mut tasks, first..end)?;
                (first, load) = (end, 0.0);
            }
        }
        self.crew.map(tasks, |faces| {
            let mut result = T::default();
            self.flood(faces, &mut |face, site, sides| visit(&mut result, face, site, sides))?;
            Ok(result)
        })
    }

    /// On each face, goes from one cell to those across its sides.
    fn flood(&self, faces: Range<usize>, visit: Sink) -> Result<()> {
        let (mut polygon, mut cells, mut last_faces) = (Polygon::new(), Vec::new(), FxHashMap::default());
        for face in faces {
            let corners = self.model.places(face);
            // The last face is near, so its first cell often serves again.
            cells.truncate(1);
            if cells.is_empty() || !self.cut(&mut polygon, corners, cells[0])? {
                cells = vec![self.nearest(corners[0])];
                self.cut(&mut polygon, corners, cells[0])?;
            }
            for done in 1.. {
                watch::tick(4 * done)?;
                visit(face, cells[done - 1], &polygon.sides)?;
                for side in &polygon.sides {
                    let Fence::Rival(rival) = side.fence else { continue };
                    let is_new = !cells.iter().take(FEW).any(|&cell| cell == rival.number)
                        && (cells.len() < FEW || {
                            memory::reserve_entries(&mut last_faces, 1)?;
                            last_faces.insert(rival.number, face) != Some(face)
                        });
                    if is_new {
                        memory::push(&mut cells, rival.number)?;
                    }
                }
                let Some(&next) = cells.get(done) else { break };
                self.cut(&mut polygon, corners, next)?;
            }
        }
        Ok(())
    }

    /// The site whose cell has a corner of a face, by the heights and the ties of the clipping.
    fn nearest(&self, corner: Point3) -> u32 {
        let mut best = (f64::INFINITY, 0);
        self.tree.search(corner, f64::INFINITY, |at| {
            let own = (distance_squared(corner, self.sites[at]), at as u32);
            best = if own < best { own } else { best };
            best.0.sqrt() * (1.0 + 1e-9) + 1e-150
        });
        best.1
    }

    /// Makes the piece of a triangle in one cell, and says whether there is any.
    fn cut(&self, polygon: &mut Polygon, corners: [Point3; 3], own: u32) -> Result<bool> {
        let (site, neighbours) = (self.sites[own as usize], &self.neighbours[own as usize]);
        polygon.reset(corners, own, site);
        for &other in neighbours {
            if other == NONE || !polygon.clip(other, self.sites[other as usize])? {
                return Ok(!polygon.sides.is_empty());
            }
        }
        // A large cell beside many small ones would need them all, so each corner in doubt asks for its nearest.
        let (listed, mut at) = (distance(site, self.sites[neighbours[NEIGHBOURS - 1] as usize]), 0);
        while at < polygon.sides.len() {
            let mut best = (f64::INFINITY, NONE);
            if polygon.sides[at].reach >= listed {
                let (centre, radius) = polygon.ball(at);
                self.tree.search(centre, radius, |other| {
                    let gap = distance(centre, self.sites[other]);
                    if gap < radius.min(best.0)
                        && polygon.loses(at, &polygon.heights(other as u32, self.sites[other]))
                    {
                        best = (gap, other as u32);
                    }
                    best.0
                });
            }
            at = if best.1 != NONE && polygon.cut_off(at, best.1, self.sites[best.1 as usize])? {
                0
            } else {
                at + 1
            };
        }
        Ok(!polygon.sides.is_empty())
    }
}
