//! The edges at which the facets of a triangulation end, meet or bear a segment.

use super::features::{Edge, Wire};
use super::store::{Face, Triangulation, edges_of, undirected};
use crate::error::Result;
use crate::geometry::frame::rounding;
use crate::geometry::vector::{Point3, dot, magnitude, norm, normal, segment_distance, sub};
use crate::kernel::Vertex;
use crate::memory;
use crate::sorting;
use crate::watch;

/// A coordinate of ordinary size in kernel units. A point near the origin has the rounding of the
/// distant ends that it was computed from.
const TYPICAL: f64 = 0.25;

/// What lies along an edge that is a piece.
#[derive(Clone, Copy, Debug)]
pub(super) struct Crease {
    pub(super) ends: Edge,
    pub(super) label: Option<(u32, i32)>,
    /// The number of its walls, and the sum of their facets.
    pub(super) walls: (u32, u64),
    pub(super) is_sharp: bool,
}

impl Crease {
    pub(super) fn other(&self, end: Vertex) -> Vertex {
        self.ends[usize::from(self.ends[0] == end)]
    }

    /// Whether another crease carries this one on in a straight line, past their common vertex.
    pub(super) fn continues(&self, next: &Self, vertex: Vertex, mesh: &Triangulation) -> bool {
        let [a, middle, b] = mesh.positions([self.other(vertex), vertex, next.other(vertex)]);
        let runs_alike = self.label.is_none() || (self.ends[0] == vertex) != (next.ends[0] == vertex);
        let marker = |crease: &Self| crease.label.map(|label| label.1);
        (self.walls, marker(self)) == (next.walls, marker(next))
            && runs_alike
            && dot(sub(a, middle), sub(b, middle)) < 0.0
            && segment_distance(middle, a, b) <= 8.0 * rounding(magnitude(a).max(magnitude(b)).max(TYPICAL))
    }
}

/// The wires, and the edges of walls at which a facet does not simply go on.
pub(super) fn creases(mesh: &Triangulation, wires: &[Wire]) -> Result<Vec<Crease>> {
    let blade = |(face, facet): (Face, u32)| {
        let edges = edges_of(face);
        [0, 1, 2].map(|at| (undirected(edges[at]), facet, edges[at][0], face[(at + 2) % 3]))
    };
    let mut blades = memory::collect(mesh.walls().flat_map(blade))?;
    sorting::sort(&mut blades)?;
    let mut wires = memory::copied(wires)?;
    sorting::sort_by_key(&mut wires, |wire| (undirected(wire.0), wire.1.is_none(), wire.1))?;
    wires.dedup_by_key(|wire| undirected(wire.0));
    let (mut creases, mut has_walls) = (Vec::new(), memory::filled(wires.len(), false)?);
    for (step, run) in blades.chunk_by(|a, b| a.0 == b.0).enumerate() {
        watch::tick(step)?;
        let wire = wires.binary_search_by_key(&run[0].0, |wire| undirected(wire.0)).ok();
        if wire.is_none() && matches!(run, [a, b] if a.1 == b.1 && a.2 != b.2) {
            continue;
        }
        let (ends, label) = wire.map_or((run[0].0, None), |at| wires[at]);
        wire.into_iter().for_each(|at| has_walls[at] = true);
        let [a, b] = mesh.positions(ends);
        let is_sharp = any_acute(run.iter().map(|blade| normal([a, b, mesh.point(blade.3)])));
        let walls = (run.len() as u32, run.iter().map(|blade| u64::from(blade.1)).sum());
        memory::push(&mut creases, Crease { ends, label, walls, is_sharp })?;
    }
    for (&(ends, label), _) in wires.iter().zip(has_walls).filter(|(_, has_walls)| !has_walls) {
        memory::push(&mut creases, Crease { ends, label, walls: (0, 0), is_sharp: false })?;
    }
    Ok(creases)
}

/// Whether two of some directions make less than a right angle, as they must if there are many.
pub(super) fn any_acute(directions: impl ExactSizeIterator<Item = Point3> + Clone) -> bool {
    let is_acute = |a: Point3, b: Point3| dot(a, b) > 1e-6 * norm(a) * norm(b);
    directions.len() > 6
        || directions.clone().enumerate().any(|(at, a)| directions.clone().take(at).any(|b| is_acute(a, b)))
}
