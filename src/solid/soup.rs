//! A domain's constraints after mending, for sampling.

use super::features::Edge;
use super::surface::{Surface, Triangle};
use crate::domain::{Domain, Item, Source};
use crate::error::Result;
use crate::geometry::box_tree::Bounds;
use crate::geometry::complex::Kind;
use crate::geometry::frame::Frame;
use crate::geometry::vector::Point3;
use crate::kernel::Vertex;
use crate::memory;
use crate::mesh::Cleanup;
use crate::options::Settings;
use crate::sorting;

pub(crate) struct Soup {
    /// In kernel units.
    pub(crate) points: Vec<Point3>,
    /// For each, the domain's point.
    pub(crate) inputs: Vec<u32>,
    pub(crate) triangles: Vec<Triangle>,
    /// With their markers, sorted by their ends.
    pub(crate) segments: Vec<(Edge, i32)>,
    pub(crate) corners: Vec<Vertex>,
    pub(crate) frame: Frame,
    pub(crate) cleanup: Cleanup,
    index_base: usize,
}

impl Soup {
    /// The constraints of a domain, in its own frame unless another is given.
    pub(crate) fn of(domain: &Domain, frame: Option<Frame>, settings: &Settings) -> Result<Self> {
        Self::new(Surface::mended(domain, settings)?, domain, frame)
    }

    /// The same, and each triangle that intersects another.
    pub(crate) fn with_tangles(domain: &Domain, settings: &Settings) -> Result<(Self, Vec<[Point3; 3]>)> {
        let surface = Surface::mended(domain, settings)?;
        let is_facet = |item: &Item| matches!(item.source, Source::Triangle | Source::Facet);
        let mut items = memory::collect(
            surface.intersections(settings)?.into_iter().filter(|pair| pair.iter().all(is_facet)).flatten(),
        )?;
        sorting::sort(&mut items)?;
        let tangled = surface.triangles.iter().filter(|triangle| items.binary_search(&triangle.item).is_ok());
        let tangles = memory::collect(tangled.map(|triangle| surface.positions(triangle.corners)))?;
        Ok((Self::new(surface, domain, None)?, tangles))
    }

    fn new(surface: Surface, domain: &Domain, frame: Option<Frame>) -> Result<Self> {
        let vertices = surface.numbering.vertices()?;
        let Surface { mut points, numbering, triangles, wires, frame: own, index_base, cleanup, .. } =
            surface;
        let frame = frame.unwrap_or(own);
        points.iter_mut().for_each(|point| *point = point.map(|x| x * own.outward * frame.inward));
        let marker = |item: Item| {
            if item.source == Source::Segment {
                domain.markers(Kind::Segments)[item.index as usize]
            } else {
                0
            }
        };
        let mut segments = memory::collect(
            wires
                .iter()
                .filter(|wire| wire.ends[0] != wire.ends[1])
                .map(|wire| (wire.ends, marker(wire.item))),
        )?;
        sorting::sort_stably(&mut segments, |segment| super::undirected(segment.0))?;
        segments.dedup_by_key(|segment| super::undirected(segment.0));
        let corners = memory::collect(domain.corners().iter().map(|&point| vertices[point as usize]))?;
        Ok(Self {
            points,
            inputs: numbering.inputs,
            triangles,
            segments,
            corners,
            frame,
            cleanup,
            index_base,
        })
    }

    #[inline]
    pub(crate) fn positions<const N: usize>(&self, vertices: [Vertex; N]) -> [Point3; N] {
        vertices.map(|vertex| self.points[vertex.index()])
    }

    /// Of the constraints, without any stray points.
    pub(crate) fn bounds(&self) -> [Point3; 2] {
        let corners = self.triangles.iter().flat_map(|triangle| triangle.corners);
        let all = corners
            .chain(self.segments.iter().flat_map(|segment| segment.0))
            .chain(self.corners.iter().copied());
        Bounds::of(all.map(|vertex| self.points[vertex.index()]), 0.0).corners()
    }

    /// If some edge has only one triangle, a clause that says where.
    pub(crate) fn open_edge(&self) -> Result<Option<String>> {
        let mut surface = Surface::on(memory::copied(&self.points)?, self.frame);
        (surface.triangles, surface.numbering.inputs) =
            (memory::copied(&self.triangles)?, memory::copied(&self.inputs)?);
        surface.index_base = self.index_base;
        let open = surface.open_edges()?;
        Ok(open.first().map(|&edge| surface.name_open_edge(edge, open.len())))
    }
}
