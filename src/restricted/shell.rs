//! A sampled surface on its own, with no cells.

use super::oracle::{Oracle, Patch};
use crate::error::Result;
use crate::geometry::complex::{Complex, Kind};
use crate::geometry::frame::Frame;
use crate::geometry::vector::Point3;
use crate::kernel::Vertex;
use crate::memory;
use crate::mesh::{History, Mesh, NONE};
use crate::solid::{Edge, Face, edges_of, order_in_space, undirected};
use crate::sorting;

pub(crate) struct Shell {
    /// Some are in no triangle.
    pub(crate) points: Vec<Point3>,
    /// For each point, whether it is a corner or on a curve.
    pub(crate) is_protected: Vec<bool>,
    /// One that is gone has only dead corners.
    pub(crate) triangles: Vec<Face>,
    pub(crate) patches: Vec<Patch>,
    /// The pieces of the curves, with their markers.
    pub(crate) segments: Vec<(Edge, i32)>,
}

impl Shell {
    /// Makes a segment of each edge at which two triangles face opposite ways, as they may where the
    /// topology is wrong.
    pub(crate) fn add_seams(&mut self) -> Result<()> {
        let edges = self.triangles.iter().flat_map(|&face| edges_of(face));
        let mut edges = memory::collect(edges.map(|edge| (undirected(edge), Some(edge))))?;
        memory::reserve(&mut edges, self.segments.len())?;
        edges.extend(self.segments.iter().map(|segment| (undirected(segment.0), None)));
        sorting::sort(&mut edges)?;
        for run in edges.chunk_by(|a, b| a.0 == b.0).filter(|run| matches!(run, [a, b] if a == b)) {
            run[0].0.into_iter().for_each(|end| self.is_protected[end.index()] = true);
            memory::push(&mut self.segments, (run[0].0, 0))?;
        }
        Ok(())
    }

    /// The mesh, with its points and the triangles of each patch in spatial order.
    pub(crate) fn into_mesh(self, oracle: &dyn Oracle, frame: Frame, index_base: usize) -> Result<Mesh> {
        let live = || self.triangles.iter().zip(&self.patches).filter(|(face, _)| face[0] != Vertex::DEAD);
        let mut indices = memory::filled(self.points.len(), NONE)?;
        live().flat_map(|(face, _)| face).for_each(|corner| indices[corner.index()] = 0);
        let mut used = memory::collect((0..indices.len() as u32).filter(|&at| indices[at as usize] == 0))?;
        order_in_space(&mut used, |at| self.points[at as usize])?;
        used.iter().zip(0..).for_each(|(&at, index)| indices[at as usize] = index);
        let mut faces = memory::collect(
            live().map(|(face, &patch)| (patch, face.map(|corner| indices[corner.index()]))),
        )?;
        sorting::sort(&mut faces)?;
        let edges = live()
            .flat_map(|(&face, _)| edges_of(face))
            .filter(|edge| edge.iter().all(|end| self.is_protected[end.index()]));
        let mut edges = memory::collect(edges.map(undirected))?;
        sorting::sort(&mut edges)?;
        let segments =
            || self.segments.iter().filter(|segment| edges.binary_search(&undirected(segment.0)).is_ok());

        let mut complex = Complex::new(3, index_base)?;
        complex.coordinates =
            memory::collect(used.iter().flat_map(|&at| self.points[at as usize].map(|x| x * frame.outward)))?;
        complex.markers[Kind::Points as usize] = memory::filled(used.len(), 0)?;
        complex.nodes[Kind::Triangles as usize] = memory::collect(faces.iter().flat_map(|face| face.1))?;
        let markers = faces
            .chunk_by(|a, b| a.0 == b.0)
            .flat_map(|run| std::iter::repeat_n(oracle.marker(run[0].0), run.len()));
        complex.markers[Kind::Triangles as usize] = memory::collect(markers)?;
        complex.nodes[Kind::Segments as usize] =
            memory::collect(segments().flat_map(|segment| segment.0.map(|end| indices[end.index()])))?;
        complex.markers[Kind::Segments as usize] = memory::collect(segments().map(|segment| segment.1))?;
        complex.mark_points(0);
        let mut history = History::default();
        history.cleanup.dropped_segments = self.segments.len() - complex.count(Kind::Segments);
        Ok(Mesh::from_parts(complex, history))
    }
}
