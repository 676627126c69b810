//! Which triangles form one flat facet, whose inner edges are free.

use rustc_hash::FxHashMap;

use super::refill::is_flat;
use super::store::{Face, edges_of, undirected};
use super::surface::{Surface, Triangle};
use crate::domain::Source;
use crate::error::Result;
use crate::geometry::vector::{distance, dot, norm, normal, sub};
use crate::kernel::Vertex;
use crate::memory;
use crate::mesh::NONE;
use crate::options::Settings;
use crate::sorting;
use crate::watch;

impl Surface {
    /// Sorts the triangles into groups, which are numbered from 0.
    pub(super) fn form_groups(&mut self, settings: &Settings) -> Result<()> {
        if !settings.preserve_boundary {
            self.join_coplanar_triangles()?;
        }
        self.divide_bent_groups(settings.preserve_boundary)?;
        self.is_merged = !settings.preserve_boundary && self.merge_groups(settings.coplanar_angle)?;
        Ok(())
    }

    /// Puts input triangles into one group where they continue each other in one plane, with one
    /// marker. The long diagonals that CAD programs draw across flat faces bound nothing, and would
    /// take several times the input's points to make Delaunay.
    fn join_coplanar_triangles(&mut self) -> Result<()> {
        let neighbours = self.neighbours()?;
        let (mut joined, mut stack) = (memory::filled(self.triangles.len(), false)?, Vec::new());
        let mut groups = self.triangles.iter().map(|triangle| triangle.group).max().unwrap_or(0)..;
        groups.next();
        for seed in 0..self.triangles.len() {
            watch::tick(seed)?;
            if self.triangles[seed].item.source != Source::Triangle
                || std::mem::replace(&mut joined[seed], true)
            {
                continue;
            }
            let group = groups.next().unwrap_or(0);
            stack.push(seed);
            while let Some(at) = stack.pop() {
                self.triangles[at].group = group;
                for other in neighbours[at].map(|other| other as usize) {
                    if joined.get(other) == Some(&false)
                        && self.continues(&self.triangles[at], &self.triangles[other])
                    {
                        joined[other] = true;
                        memory::push(&mut stack, other)?;
                    }
                }
            }
        }
        Ok(())
    }

    /// For each edge of each triangle, the only other triangle there, if that runs along it the
    /// other way and no wire does; else [`NONE`].
    pub(super) fn neighbours(&self) -> Result<Vec<[u32; 3]>> {
        let mut uses: FxHashMap<[Vertex; 2], (u32, [u32; 2])> = FxHashMap::default();
        memory::reserve_entries(&mut uses, 3 * self.triangles.len())?;
        for (triangle, at) in self.triangles.iter().zip(0..) {
            watch::tick(at as usize)?;
            for edge in edges_of(triangle.corners) {
                let (count, hands) = uses.entry(undirected(edge)).or_insert((0, [NONE; 2]));
                (*count, hands[usize::from(edge[0] < edge[1])]) = (*count + 1, at);
            }
        }
        self.wires.iter().for_each(|wire| _ = uses.remove(&undirected(wire.ends)));
        let across = |edge: [Vertex; 2]| match uses.get(&undirected(edge)) {
            Some(&(2, hands)) => hands[usize::from(edge[0] > edge[1])],
            _ => NONE,
        };
        memory::collect(self.triangles.iter().map(|triangle| edges_of(triangle.corners).map(across)))
    }

    fn continues(&self, first: &Triangle, second: &Triangle) -> bool {
        let far = second
            .corners
            .into_iter()
            .find(|corner| !first.corners.contains(corner))
            .unwrap_or(second.corners[0]);
        let [a, b, c] = first.corners;
        (first.marker, first.odd, first.item.source) == (second.marker, second.odd, second.item.source)
            && is_flat(self.positions([a, b, c, far]))
            && dot(normal(self.positions(first.corners)), normal(self.positions(second.corners))) > 0.0
    }

    /// Sorts the triangles by group, and gives each its own where a group is not flat to within
    /// rounding or has lost a part to a repeat. Their edges are then constraints, so a facet may be
    /// as far from planar as it likes.
    fn divide_bent_groups(&mut self, divides_all: bool) -> Result<()> {
        if !self.triangles.is_sorted_by_key(|triangle| triangle.group) {
            sorting::sort_by_key(&mut self.triangles, |triangle| (triangle.group, triangle.corners))?;
        }
        let (mut triangles, mut next) = (std::mem::take(&mut self.triangles), 0);
        for group in triangles.chunk_by_mut(|a, b| a.group == b.group) {
            if let [triangle] = group {
                (triangle.group, next) = (next, next + 1);
                continue;
            }
            let plane = self.plane_of(group);
            let (facing, origin) = (normal(self.positions(plane)), self.points[plane[0].index()]);
            let slack = 4.0 * self.slack(plane) * norm(facing);
            let fits = |triangle: &Triangle| {
                triangle.odd == group[0].odd
                    && self
                        .positions(triangle.corners)
                        .iter()
                        .all(|&corner| dot(facing, sub(corner, origin)).abs() <= slack)
            };
            let is_flat = !divides_all && group.iter().all(fits);
            for triangle in group.iter_mut() {
                triangle.group = next;
                next += u32::from(!is_flat);
            }
            next += u32::from(is_flat);
        }
        self.triangles = triangles;
        Ok(())
    }

    /// Three vertices of a group that span a large triangle, with the group's orientation.
    pub(super) fn plane_of(&self, group: &[Triangle]) -> Face {
        let [a, ..] = group[0].corners;
        if group.len() == 1 {
            return group[0].corners;
        }
        let best = |measure: &dyn Fn(Vertex) -> f64| {
            group
                .iter()
                .flat_map(|triangle| triangle.corners)
                .max_by(|&x, &y| measure(x).total_cmp(&measure(y)))
                .unwrap_or(a)
        };
        let apart = |from: Vertex, to: Vertex| distance(self.points[from.index()], self.points[to.index()]);
        let a = best(&|vertex| apart(a, vertex));
        let b = best(&|vertex| apart(a, vertex));
        let c = best(&|vertex| norm(normal(self.positions([a, b, vertex]))));
        let facing = normal(self.positions([a, b, c]));
        let agreement: f64 =
            group.iter().map(|triangle| dot(facing, normal(self.positions(triangle.corners)))).sum();
        if agreement < 0.0 { [a, c, b] } else { [a, b, c] }
    }
}
