//! The mesh of a finished triangulation, in the caller's numbering and units.

use std::borrow::Cow;

use super::Planar;
use super::store::{Subsegment, Triangulation};
use crate::crew::Crew;
use crate::error::Result;
use crate::geometry::complex::{Complex, Kind};
use crate::geometry::vector::{dot, projection, spatial, sub};
use crate::kernel::{Output, into_nodes, renumber, used_vertices};
use crate::memory;
use crate::mesh::{Background, History, Mesh, Stretches, Unmet};
use crate::sorting;
use crate::watch;

impl Planar {
    /// A copy of the triangulation of a domain, before any refinement.
    pub(crate) fn background(&self, input: &Complex, crew: &Crew) -> Result<Background<'static>> {
        let (first, used) = (self.numbering.inputs.len(), self.cdt.used_vertices(crew)?);
        let crossings = self.numbering.crossings.iter().zip(first..).filter(|&(_, vertex)| used[vertex]);
        let mixtures = memory::collect(crossings.map(|(&segment, vertex)| {
            let ends: [u32; 2] = input.nodes[Kind::Segments as usize].as_chunks().0[segment as usize];
            let point = spatial(&self.cdt.points[vertex].map(|x| x * self.frame.outward));
            let share = projection(point, input.spatial(ends[0]), input.spatial(ends[1])).clamp(0.0, 1.0);
            vec![(ends[0], 1.0 - share), (ends[1], share)]
        }))?;
        let mesh = self.try_clone()?.into_mesh(input, Vec::new(), false, crew)?;
        Ok(Background { mesh: Cow::Owned(mesh), mixtures, points_are_features: true })
    }

    /// The mesh of a triangulation that came from `old`, with those of its points that have moved in their new places.
    pub(crate) fn into_changed_mesh(self, old: &Mesh, unmet: Vec<Unmet>, crew: &Crew) -> Result<Mesh> {
        let points = self.cdt.points.as_slice()[..self.numbering.inputs.len()].as_flattened();
        let places = memory::collect(points.iter().map(|x| x * self.frame.outward))?;
        let mut mesh = self.into_mesh(&old.complex, unmet, false, crew)?;
        mesh.complex.coordinates[..places.len()].copy_from_slice(&places);
        Ok(mesh)
    }

    /// The mesh, without attributes. Input points keep their indices, unless `drop_unused` removes
    /// those in no cell; new points follow. `unmet` is ordered by the slots of its cells.
    pub(crate) fn into_mesh(
        self,
        input: &Complex,
        mut unmet: Vec<Unmet>,
        drop_unused: bool,
        crew: &Crew,
    ) -> Result<Mesh> {
        let Self { mut cdt, frame, numbering, cleanup } = self;
        let Output { mut complex, indices, point_map, first_new } =
            numbering.into_output(input, &cdt.points, &cdt.used_vertices(crew)?, frame, drop_unused, crew)?;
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
        let mut stretches =
            Stretches { curves: memory::collect(cdt.curves().iter().cloned())?, segments: Vec::new() };
        for wall in walls.iter().filter(|_| !stretches.curves.is_empty()) {
            watch::tick(16 * stretches.segments.len())?;
            let mut stretch = cdt.stretch_of(wall)?;
            stretch
                .iter_mut()
                .filter(|_| wall.sides[0].is_none())
                .for_each(|stretch| stretch.parameters.reverse());
            memory::push(&mut stretches.segments, stretch)?;
        }
        cdt.points.take();
        renumber(&cdt.cells, unmet.iter_mut().map(|unmet| &mut unmet.cell));
        let marker = |_, &[.., region]: &[u32; 7]| cdt.regions[region as usize].marker;
        (complex.nodes[Kind::Triangles as usize], complex.markers[Kind::Triangles as usize]) =
            into_nodes::<7, 3>(cdt.cells.take(), &indices, marker, crew)?;
        Ok(Mesh::from_parts(complex, History { cleanup, unmet, point_map, stretches, ..History::default() }))
    }
}

impl Triangulation {
    pub(crate) fn used_vertices(&self, crew: &Crew) -> Result<Vec<bool>> {
        used_vertices::<7, 3>(&self.cells, self.points.len(), crew)
    }

    /// The live subsegments, in the order of the input's segments and along each of them.
    fn ordered_walls(&self) -> Result<Vec<Subsegment>> {
        let mut walls = memory::collect(self.subsegments.iter().copied().filter(Subsegment::is_alive))?;
        sorting::sort_by_key(&mut walls, |wall| (wall.origin.segment, wall.ends))?;
        for run in walls.chunk_by_mut(|a, b| a.origin.segment == b.origin.segment) {
            let [a, b] = self.positions(run[0].ends);
            let along = |wall: &Subsegment| dot(sub(self.point(wall.ends[0]), a), sub(b, a));
            run.sort_unstable_by(|x, y| along(x).total_cmp(&along(y)).then(x.ends.cmp(&y.ends)));
        }
        Ok(walls)
    }
}
