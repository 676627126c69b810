//! Sizes that a solver gives on a mesh of its own.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use crate::error::{Result, refuse};
use crate::geometry::complex::{Complex, Kind};
use crate::geometry::tetrahedron::normalised;
use crate::geometry::vector::{Point3, distance, nearest_in_triangle, spatial, triangle_distance};
use crate::memory;
use crate::mesh::{Finder, Graph, History, Mesh, blend};
use crate::options::{Size, SizeSource};
use crate::watch;

/// How fast sizes from cells may grow along an edge. Refinement samples a size at the midpoints of edges, and
/// the longest edge of a cell has its own within 0.87 lengths of all of the cell. So a large cell cannot hide
/// a small size as long as this is well under 1 / (0.87 × [`LONGEST_EDGE`](super::LONGEST_EDGE)).
const GROWTH: f64 = 0.4;

impl Size {
    /// One finite size for each point of any mesh of simplices, interpolated linearly on its cells. Outside the mesh, the
    /// size at its nearest point applies. The size keeps a copy of the mesh.
    pub fn on_mesh_points(mesh: &Mesh, sizes: &[f64]) -> Result<Self> {
        check(mesh, Kind::Points, sizes)?;
        OnMesh::size(skeleton(mesh)?, memory::copied(sizes)?)
    }

    /// One finite size for each cell of any mesh of simplices. The size keeps a copy of the mesh.
    ///
    /// Each point takes the smallest size of its cells, and is lowered until sizes grow by at most 0.4 of
    /// the length of each edge; the rest is as for [`on_mesh_points`](Self::on_mesh_points). So the size has
    /// no jumps, is nowhere above that of the cell there, and leads refinement to a lone small cell.
    pub fn on_mesh_cells(mesh: &Mesh, sizes: &[f64]) -> Result<Self> {
        check(mesh, mesh.cell_kind(), sizes)?;
        let mut at_points = memory::filled(mesh.count(Kind::Points), f64::INFINITY)?;
        watch::for_each(mesh.cells().zip(sizes), |(nodes, size)| {
            nodes.iter().for_each(|&node| at_points[node as usize] = size.min(at_points[node as usize]));
        })?;
        limit_growth(mesh, &mut at_points)?;
        OnMesh::size(skeleton(mesh)?, at_points)
    }
}

fn check(mesh: &Mesh, kind: Kind, sizes: &[f64]) -> Result<()> {
    if mesh.cell_count() == 0 {
        refuse!(Geometry, "the mesh has no cells to carry sizes; add them first");
    }
    mesh.refuse_mixed("only triangles and tetrahedra carry sizes; use the mesh that it was made of")?;
    if sizes.len() != mesh.count(kind) {
        let (count, items) = (mesh.count(kind), kind.plural());
        refuse!(Argument, "there are {} sizes for {count} {items}; give one for each", sizes.len());
    }
    if let Some(at) = sizes.iter().position(|&size| !(size > 0.0 && size.is_finite())) {
        let (noun, number) = (kind.noun(), at + mesh.index_base());
        refuse!(Argument, "the size of {noun} {number} is {}; sizes must be positive and finite", sizes[at]);
    }
    Ok(())
}

/// A copy of the points and the cells alone.
fn skeleton(mesh: &Mesh) -> Result<Mesh> {
    let mut complex = Complex::new(mesh.dimension(), mesh.index_base())?;
    complex.coordinates = memory::copied(mesh.points())?;
    for kind in [Kind::Points, mesh.cell_kind()] {
        complex.nodes[kind as usize] = memory::copied(mesh.elements(kind))?;
        complex.markers[kind as usize] = memory::copied(mesh.markers(kind))?;
    }
    Ok(Mesh::from_parts(complex, History::default()))
}

/// Lowers the sizes at points until none grows faster than [`GROWTH`], by Dijkstra's method.
fn limit_growth(mesh: &Mesh, sizes: &mut [f64]) -> Result<()> {
    let graph = Graph::of(mesh)?;
    // Positive doubles are ordered as their bits. Each edge lowers one end at most once, so this never grows.
    let mut entries = memory::with_capacity(sizes.len() + graph.edge_count())?;
    entries.extend(sizes.iter().zip(0u32..).map(|(size, point)| Reverse((size.to_bits(), point))));
    let (mut heap, mut step) = (BinaryHeap::from(entries), 0);
    while let Some(Reverse((bits, point))) = heap.pop() {
        step += 1;
        watch::tick(step)?;
        let (size, place) = (sizes[point as usize], mesh.complex.spatial(point));
        for &other in graph.neighbours(point).iter().filter(|_| bits == size.to_bits()) {
            let bound = size + GROWTH * distance(place, mesh.complex.spatial(other));
            if bound < sizes[other as usize] {
                sizes[other as usize] = bound;
                heap.push(Reverse((bound.to_bits(), other)));
            }
        }
    }
    Ok(())
}

/// Sizes at the points of a mesh that has its adjacency and its tree.
struct OnMesh {
    mesh: Mesh,
    sizes: Vec<f64>,
    /// Where the last batch ended. It saves a search, and changes no answer.
    last_cell: AtomicUsize,
}

impl OnMesh {
    fn size(mesh: Mesh, sizes: Vec<f64>) -> Result<Size> {
        if !mesh.is_surface() {
            Finder::new(&mesh)?;
        }
        mesh.cell_tree()?;
        let (dimension, field) = (mesh.dimension(), Self { mesh, sizes, last_cell: AtomicUsize::new(0) });
        let sizes = Box::new(move |_, points: &[f64], sizes: &mut [f64]| field.evaluate(points, sizes));
        Ok(Size::from(SizeSource::OnMesh { dimension, sizes }))
    }

    fn evaluate(&self, points: &[f64], sizes: &mut [f64]) -> Result<()> {
        let finder = (!self.mesh.is_surface()).then(|| Finder::new(&self.mesh)).transpose()?;
        let (mut cell, points) = (self.last_cell.load(Relaxed), points.chunks_exact(self.mesh.dimension()));
        finder.iter().for_each(|finder| finder.start_at(cell));
        for (step, (size, point)) in sizes.iter_mut().zip(points.map(spatial)).enumerate() {
            watch::tick(16 * step)?;
            let weights;
            (cell, weights) = match &finder {
                Some(finder) => finder.find(point).map(|found| (found.cell, found.weights))?,
                None => self.nearest_on_surface(point)?,
            };
            *size = blend(self.mesh.cell_nodes(cell).iter().copied().zip(weights), |node| self.sizes[node]);
        }
        self.last_cell.store(cell, Relaxed);
        Ok(())
    }

    /// The nearest triangle, and the weights of its nearest point.
    fn nearest_on_surface(&self, point: Point3) -> Result<(usize, [f64; 4])> {
        let in_own_unit = |cell: usize| {
            let [a, b, c] = self.mesh.places(self.mesh.triangles()[cell]);
            normalised([point, a, b, c])
        };
        let mut best = (f64::INFINITY, 0);
        self.mesh.cell_tree()?.search(point, f64::INFINITY, |cell| {
            let ([point, corners @ ..], unit) = in_own_unit(cell);
            let gap = unit * triangle_distance(point, corners);
            best = if gap < best.0 { (gap, cell) } else { best };
            gap
        });
        let ([point, corners @ ..], _) = in_own_unit(best.1);
        let [a, b, c] = nearest_in_triangle(point, corners);
        Ok((best.1, [a, b, c, 0.0]))
    }
}
