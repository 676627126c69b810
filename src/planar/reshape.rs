//! Changes to a carved triangulation for the methods that choose their own points and edges.

use super::insert::Cavity;
use super::store::{Cell, Subsegment, Triangulation, Vertex};
use crate::error::Result;
use crate::geometry::complex::{Complex, Kind};
use crate::geometry::frame::{Frame, shortest_edge};
use crate::geometry::vector::{Point2, distance, lerp, projection};
use crate::mesh::Cleanup;
use crate::options::Settings;
use crate::{memory, sorting, watch};

impl Triangulation {
    /// Splits a wall level with a point, unless rounding leaves no room there. It keeps its first half; the second is
    /// the result. The mesh must be constrained Delaunay, and stays so.
    pub(crate) fn split_wall(&mut self, index: usize, near: Point2) -> Result<Option<usize>> {
        self.split_wall_by(Self::dig_split, index, near, &mut Vec::new())
    }

    /// The same in any mesh, if the cells at the wall have room for the point. The new cells go to `cells`.
    pub(crate) fn split_wall_in_place(
        &mut self,
        index: usize,
        near: Point2,
        cells: &mut Vec<Cell>,
    ) -> Result<bool> {
        Ok(self.split_wall_by(Self::dig_split_in_place, index, near, cells)?.is_some())
    }

    fn split_wall_by(
        &mut self,
        dig: fn(&Self, &mut [Cavity; 2], usize, Point2) -> Result<bool>,
        index: usize,
        near: Point2,
        cells: &mut Vec<Cell>,
    ) -> Result<Option<usize>> {
        let wall = self.subsegments[index];
        let [a, b] = self.positions(wall.ends);
        // A share that is close to 1 has lost the digits that matter.
        let (share, rest) = (projection(near, a, b), projection(near, b, a));
        if !(share > 0.0 && rest > 0.0) {
            return Ok(None);
        }
        let point = match (wall.origin.is_bent, share <= rest) {
            (true, _) => self.split_point(&wall, share, None)?,
            (false, true) => lerp(a, b, share),
            (false, false) => lerp(b, a, rest),
        };
        let mut cavities = <[Cavity; 2]>::default();
        if distance(point, a).min(distance(point, b)) < shortest_edge(point) / 8.0
            || !dig(self, &mut cavities, index, point)?
        {
            return Ok(None);
        }
        let vertex = self.new_vertex(point)?;
        let second = self.fill_split(&mut cavities, index, vertex)?;
        for edge in cavities.iter().flat_map(Cavity::rim) {
            self.anchor_cell(edge.cell);
            memory::push(cells, edge.cell)?;
        }
        Ok(Some(second))
    }

    /// Puts as many other cells in the slots of some of one region. They cover the same ground, and have its walls.
    pub(crate) fn retriangulate(&mut self, cells: &[Cell], triangles: &[[Vertex; 3]]) -> Result<()> {
        let sides = || cells.iter().flat_map(|cell| cell.sides());
        let mut old = memory::collect(sides().map(|side| (self.ends(side), self.link(side))))?;
        for (&cell, &vertices) in cells.iter().zip(triangles) {
            self.write(cell, vertices, Default::default(), self.region(cell));
            self.anchor_cell(cell);
        }
        let mut new = memory::collect(sides().map(|side| (self.ends(side), side.into())))?;
        for edges in [&mut old, &mut new] {
            sorting::sort_by_key(edges, |edge| edge.0)?;
        }
        for side in sides() {
            let [a, b] = self.ends(side);
            let [before, twin] = [(&old, [a, b]), (&new, [b, a])].map(|(edges, ends)| {
                edges.binary_search_by_key(&ends, |edge| edge.0).ok().map(|at| edges[at].1)
            });
            if let Some(link) = before.filter(|link| link.wall().is_some()).or(twin).or(before) {
                self.join(side, link);
            }
        }
        Ok(())
    }

    /// Adds those of some points that are inside the mesh, and makes it constrained Delaunay.
    ///
    /// No walk can cross a hole, so this triangulates all points anew, and takes the regions from the walls.
    pub(crate) fn add_points(&mut self, extra: &[Point2], settings: &Settings) -> Result<()> {
        let is_used = self.used_vertices(settings.crew)?;
        let old = memory::collect((0..is_used.len() as u32).map(Vertex).filter(|old| is_used[old.index()]))?;
        let points =
            memory::collect(old.iter().map(|&vertex| self.point(vertex)).chain(extra.iter().copied()))?;
        let walls = memory::collect(self.subsegments.iter().copied().filter(Subsegment::is_alive))?;
        let mut input = Complex::new(2, 0)?;
        let nodes = walls
            .iter()
            .flat_map(|wall| wall.ends)
            .map(|end| old.partition_point(|&other| other < end) as u32);
        input.nodes[Kind::Segments as usize] = memory::collect(nodes)?;
        input.markers[Kind::Segments as usize] = memory::filled(walls.len(), 0)?;
        let (mut fresh, vertices) = watch::muted(|| -> Result<_> {
            let (mut fresh, numbering) =
                Self::from_points(&points, Frame { inward: 1.0, outward: 1.0 }, settings)?;
            let vertices = numbering.vertices()?;
            fresh.insert_segments(&input, &vertices, settings, &mut Cleanup::default())?;
            Ok((fresh, vertices))
        })?;
        self.hand_regions_to(&mut fresh, &walls)?;

        let mut names = memory::filled(fresh.points.len(), None)?;
        vertices.iter().zip(&old).for_each(|(vertex, &old)| names[vertex.index()] = Some(old));
        for (at, is_used) in fresh.used_vertices(settings.crew)?.into_iter().enumerate() {
            if is_used && names[at].is_none() {
                names[at] = Some(self.new_vertex(fresh.points[at])?);
            }
        }
        let name = |vertex: Vertex| names.get(vertex.index()).copied().flatten().unwrap_or(vertex);
        watch::for_each(fresh.cells.iter_mut(), |record| {
            record[..3].iter_mut().for_each(|vertex| *vertex = name(Vertex(*vertex)).0)
        })?;
        fresh.subsegments.iter_mut().for_each(|wall| wall.ends = wall.ends.map(name));
        (self.cells, self.subsegments, self.free_cells) = (fresh.cells, fresh.subsegments, fresh.free_cells);
        Ok(())
    }

    /// Carves a triangulation whose segments are some of the walls of this one.
    fn hand_regions_to(&self, fresh: &mut Self, walls: &[Subsegment]) -> Result<()> {
        let mut regions = memory::filled(fresh.label_parts(fresh.ghosts()?[0])?, None)?;
        for at in 0..fresh.subsegments.len() {
            let wall = fresh.subsegments[at];
            let old = &walls[wall.origin.segment as usize];
            for (side, old) in wall.sides.into_iter().zip(old.sides).filter_map(|(new, old)| new.zip(old)) {
                regions[fresh.region(side.cell())] = Some(self.region(old.cell()));
            }
            fresh.subsegments[at].origin = old.origin;
        }
        for cell in fresh.slots() {
            watch::tick(cell.index())?;
            if fresh.is_alive(cell) {
                match regions[fresh.region(cell)] {
                    Some(region) => fresh.set_region(cell, region),
                    None => fresh.remove_cell(cell)?,
                }
            }
        }
        Ok(())
    }

    /// A copy with straight walls, and without the vertices that pass a test, as far as its cells stay valid. Those
    /// may have two walls, which become one, or none.
    pub(crate) fn sketch(&self, goes: impl Fn(Vertex) -> bool) -> Result<Self> {
        let mut sketch = Self { bends: None, fixed_count: 0, ..self.try_clone()? };
        // As on a curve, such a vertex may be off the line between its neighbours.
        sketch.subsegments.iter_mut().for_each(|wall| wall.origin.is_bent = true);
        watch::muted(|| sketch.dissolve(goes))?;
        sketch.subsegments.iter_mut().for_each(|wall| wall.origin.is_bent = false);
        Ok(sketch)
    }
}
