//! The mesh of a finished triangulation, in the caller's numbering and units.

use std::borrow::Cow;

use super::Planar;
use super::store::{Subsegment, Triangulation, Vertex};
use crate::error::Result;
use crate::geometry::complex::{Complex, Kind};
use crate::geometry::vector::{dot, projection, spatial, sub};
use crate::kernel::{Numbering, Output};
use crate::memory;
use crate::mesh::{Background, History, Mesh, Unmet};

impl Planar {
    /// A copy of the triangulation of a domain, before any refinement.
    pub(crate) fn background(&self, input: &Complex) -> Result<Background<'static>> {
        let (first, used) = (self.numbering.inputs.len(), self.cdt.used_vertices()?);
        let crossings = self.numbering.crossings.iter().zip(first..).filter(|&(_, vertex)| used[vertex]);
        let mixtures = memory::collect(crossings.map(|(&segment, vertex)| {
            let ends: [u32; 2] = input.nodes[Kind::Segments as usize].as_chunks().0[segment as usize];
            let point = spatial(&self.cdt.points[vertex].map(|x| x * self.frame.outward));
            let share = projection(point, input.spatial(ends[0]), input.spatial(ends[1])).clamp(0.0, 1.0);
            vec![(ends[0], 1.0 - share), (ends[1], share)]
        }))?;
        let numbering = Numbering { inputs: memory::copied(&self.numbering.inputs)?, ..Numbering::default() };
        let mesh =
            Self { cdt: self.cdt.try_clone()?, numbering, ..*self }.into_mesh(input, Vec::new(), false)?;
        Ok(Background { mesh: Cow::Owned(mesh), mixtures, points_are_features: true })
    }

    /// The mesh, without attributes. Input points keep their indices, unless `drop_unused` removes
    /// those in no cell; new points follow. `unmet` is ordered by the slots of its cells.
    pub(crate) fn into_mesh(self, input: &Complex, mut unmet: Vec<Unmet>, drop_unused: bool) -> Result<Mesh> {
        let Self { mut cdt, frame, numbering, cleanup } = self;
        let Output { mut complex, indices, point_map, first_new } =
            numbering.into_output(input, &cdt.points, &cdt.used_vertices()?, frame, drop_unused)?;
        let markers = &mut complex.markers[Kind::Points as usize];

        let walls = cdt.ordered_walls()?;
        let nodes = |wall: &Subsegment| {
            let [a, b] = wall.ends.map(|end| indices[end.index()]);
            if wall.sides[0].is_some() { [a, b] } else { [b, a] }
        };
        for wall in &walls {
            for node in nodes(wall).into_iter().map(|node| node as usize).filter(|&node| node >= first_new) {
                markers[node] = if markers[node] == 0 { wall.origin.marker } else { markers[node] };
            }
        }
        complex.nodes[Kind::Segments as usize] = memory::collect(walls.iter().map(nodes))?.into_flattened();
        complex.markers[Kind::Segments as usize] =
            memory::collect(walls.iter().map(|wall| wall.origin.marker))?;
        cdt.points = Vec::new();
        (complex.nodes[Kind::Triangles as usize], complex.markers[Kind::Triangles as usize]) =
            cdt.into_triangles(&indices, &mut unmet)?;
        Ok(Mesh::from_parts(complex, History { cleanup, unmet, point_map, interfaces: Vec::new() }))
    }
}

impl Triangulation {
    fn used_vertices(&self) -> Result<Vec<bool>> {
        let mut used = memory::filled(self.points.len(), false)?;
        for cell in self.live_cells() {
            let [a, b, c] = self.vertices(cell);
            (used[a.index()], used[b.index()], used[c.index()]) = (true, true, true);
        }
        Ok(used)
    }

    /// The live subsegments, in the order of the input's segments and along each of them.
    fn ordered_walls(&self) -> Result<Vec<Subsegment>> {
        let mut walls = memory::collect(self.subsegments.iter().copied().filter(Subsegment::is_alive))?;
        walls.sort_unstable_by_key(|wall| (wall.origin.segment, wall.ends));
        for run in walls.chunk_by_mut(|a, b| a.origin.segment == b.origin.segment) {
            let [a, b] = self.positions(run[0].ends);
            let along = |wall: &Subsegment| dot(sub(self.point(wall.ends[0]), a), sub(b, a));
            run.sort_unstable_by(|x, y| along(x).total_cmp(&along(y)).then(x.ends.cmp(&y.ends)));
        }
        Ok(walls)
    }

    /// The nodes and markers of the live cells. The nodes take over the memory of the cells, and
    /// the cells in `unmet` are renumbered to match.
    fn into_triangles(self, indices: &[u32], unmet: &mut [Unmet]) -> Result<(Vec<u32>, Vec<i32>)> {
        let mut markers = memory::with_capacity(self.cells.len())?;
        let mut words = self.cells.into_flattened();
        let mut unmet = unmet.iter_mut().peekable();
        for slot in 0..words.len() / 7 {
            let [a, b, c, .., region] = words.as_chunks::<7>().0[slot];
            if a == Vertex::DEAD.0 {
                continue;
            }
            while let Some(unmet) = unmet.next_if(|unmet| unmet.cell as usize == slot) {
                unmet.cell = markers.len() as u32;
            }
            words.as_chunks_mut::<3>().0[markers.len()] =
                [indices[a as usize], indices[b as usize], indices[c as usize]];
            markers.push(self.regions[region as usize].marker);
        }
        words.truncate(3 * markers.len());
        words.shrink_to_fit();
        Ok((words, markers))
    }
}
