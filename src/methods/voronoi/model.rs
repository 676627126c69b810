//! The input's triangles in spatial order, with what lies across their edges.

use crate::error::Result;
use crate::geometry::hilbert;
use crate::geometry::sets::Sets;
use crate::geometry::tetrahedron::{face_area, face_centroid};
use crate::geometry::vector::Point3;
use crate::kernel::Vertex;
use crate::memory;
use crate::restricted::{Curve, Patch, Sheets};
use crate::solid::{edges_of, undirected};
use crate::sorting;
use crate::watch;

/// A *blade* is the edge of a face that starts at one of its corners, as `3 * face + corner`.
#[derive(Clone, Copy, Debug)]
pub(super) enum Across {
    Blade(u32),
    Strand(u32),
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Face {
    pub(super) corners: [Vertex; 3],
    pub(super) across: [Across; 3],
    /// Of each fan that goes right round its vertex and meets no line, one corner is marked.
    pub(super) is_hub: [bool; 3],
    pub(super) patch: Patch,
    pub(super) area: f64,
}

/// An edge that is part of a line.
#[derive(Clone, Copy, Debug)]
pub(super) struct Strand {
    /// That of its segments. A [rib](super::ribs) has none.
    pub(super) marker: Option<i32>,
    pub(super) sheets: u32,
    /// Where it starts, in the direction of the line.
    pub(super) from: Vertex,
    /// The one of its blades that stands for all.
    pub(super) blade: u32,
}

/// What a point is to the mesh. All but the plain ones get a site and a vertex.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Role {
    Plain,
    Corner,
    EndOfRib,
}

pub(super) struct Model<'a> {
    pub(super) points: &'a [Point3],
    pub(super) roles: Vec<Role>,
    pub(super) faces: Vec<Face>,
    pub(super) lines: Vec<&'a Curve>,
    pub(super) strands: Vec<Strand>,
    pub(super) area: f64,
}

impl<'a> Model<'a> {
    pub(super) fn of(sheets: &'a Sheets) -> Result<Self> {
        let (soup, network) = (sheets.soup(), sheets.network());
        let places = |at: usize| soup.positions(soup.triangles[at].corners);
        let centroids = memory::collect((0..soup.triangles.len()).map(|at| face_centroid(places(at))))?;
        let faces = memory::collect(hilbert::curve_order(&centroids)?.into_iter().map(|at| Face {
            corners: soup.triangles[at as usize].corners,
            across: [Across::Blade(0); 3],
            is_hub: [false; 3],
            patch: sheets.patch(at as usize),
            area: face_area(places(at as usize)),
        }))?;
        let mut roles = memory::filled(soup.points.len(), Role::Plain)?;
        watch::for_each(faces.iter().flat_map(|face| face.corners), |vertex| {
            if network.nodes.binary_search(&vertex.0).is_ok() {
                roles[vertex.index()] = Role::Corner;
            }
        })?;
        let lines = memory::collect(network.curves.iter().filter(|curve| !curve.seam.patches.is_empty()))?;
        let area = faces.iter().map(|face| face.area).sum();
        let mut model = Self { points: &soup.points, roles, faces, lines, strands: Vec::new(), area };
        model.link()?;
        Ok(model)
    }

    /// An edge that is in no line has two blades, which run in opposite ways.
    fn link(&mut self) -> Result<()> {
        let mut kept = memory::collect(self.lines.iter().flat_map(|curve| {
            let edges = curve.nodes.windows(2).map(|pair| [Vertex(pair[0]), Vertex(pair[1])]);
            edges.map(move |edge| (undirected(edge), curve.seam.marker, edge[0]))
        }))?;
        sorting::sort(&mut kept)?;
        let edges = self.faces.iter().flat_map(|face| edges_of(face.corners));
        let mut blades = memory::collect(edges.map(undirected).zip(0u32..))?;
        sorting::sort(&mut blades)?;
        let (mut fans, mut open) = (Sets::new(blades.len())?, Vec::new());
        for (step, run) in blades.chunk_by(|a, b| a.0 == b.0).enumerate() {
            watch::tick(step)?;
            let strand = kept.binary_search_by_key(&run[0].0, |entry| entry.0).ok();
            for (&(_, blade), &(_, other)) in run.iter().zip(run.iter().rev()) {
                self.faces[blade as usize / 3].across[blade as usize % 3] = if strand.is_some() {
                    memory::push(&mut open, blade)?;
                    Across::Strand(self.strands.len() as u32)
                } else {
                    fans.join(blade, other / 3 * 3 + (other + 1) % 3);
                    Across::Blade(other)
                };
            }
            if let Some((_, marker, from)) = strand.map(|at| kept[at]) {
                let strand = Strand { marker: Some(marker), sheets: run.len() as u32, from, blade: run[0].1 };
                memory::push(&mut self.strands, strand)?;
            }
        }
        watch::for_each(fans.leaders(), |corner| self.faces[corner / 3].is_hub[corner % 3] = true)?;
        watch::for_each(open.into_iter().map(|blade| fans.find(blade) as usize), |corner| {
            self.faces[corner / 3].is_hub[corner % 3] = false;
        })
    }

    pub(super) fn places(&self, face: usize) -> [Point3; 3] {
        self.faces[face].corners.map(|corner| self.points[corner.index()])
    }

    /// The strand at an edge of a face, if that blade is the one that stands for it.
    pub(super) fn led_strand(&self, face: usize, edge: usize) -> Option<Strand> {
        let Across::Strand(strand) = self.faces[face].across[edge] else { return None };
        Some(self.strands[strand as usize]).filter(|strand| strand.blade as usize == 3 * face + edge)
    }
}
