//! The flat tetrahedra that rounding leaves on a flat boundary, as on the convex hull of a tilted lattice.
//!
//! They lie across the faces of several cells, so no cell could take them in, and they hide the boundary from those.

use super::super::{add, without};
use super::faces::{BARE, OPEN, sorted_segments, walls};
use crate::error::Result;
use crate::geometry::complex::Kind;
use crate::geometry::frame::rounding;
use crate::geometry::tetrahedron::{EDGES, FACES, Tetrahedron, face_area};
use crate::geometry::vector::{larger, magnitude};
use crate::memory;
use crate::mesh::index::sorted;
use crate::mesh::{History, Mesh, NONE};
use crate::sorting;
use crate::watch;

/// The faces under a flake have its area, but for what rounding adds by wrinkling them.
const SPREAD: f64 = 1.001;

/// Flat tetrahedra that hang together by their faces, and reach the boundary.
#[derive(Default)]
struct Flake {
    cells: Vec<u32>,
    /// Their sides on the boundary, and the sides of other cells that they cover.
    outer: Vec<u32>,
    covered: Vec<u32>,
}

/// The mesh without its flakes, if it has any that can go with no loss of a marker, a segment or a point.
pub(super) fn peeled(mesh: &Mesh) -> Result<Option<Mesh>> {
    let twins = mesh.side_twins()?;
    let noise = 4.0
        * rounding(mesh.points().as_chunks::<3>().0.iter().map(|&point| magnitude(point)).fold(0.0, larger));
    let is_flat = |cell: u32| {
        let corners = mesh.solid_corners(cell as usize);
        let (shape, areas) =
            (Tetrahedron::of(corners), FACES.map(|face| face_area(face.map(|at| corners[at]))));
        let longest = shape.lengths().into_iter().fold(0.0, larger);
        // The second term is for a needle, whose faces are as uncertain as its volume.
        3.0 * shape.volume() <= noise * (areas.into_iter().fold(0.0, larger) + noise * longest)
            && longest > 1e3 * noise
    };
    let (mut is_peeled, mut flakes) = (memory::filled(mesh.cell_count(), false)?, Vec::new());
    for (step, seed) in (0..twins.len() as u32).filter(|&side| twins[side as usize] == NONE).enumerate() {
        watch::tick(step)?;
        if !is_peeled[seed as usize / 4] && is_flat(seed / 4) {
            memory::push(&mut flakes, Flake::grow(seed / 4, twins, &is_flat, &mut is_peeled)?)?;
        }
    }
    if flakes.is_empty() {
        return Ok(None);
    }

    let (walls, segments) = (walls(mesh)?, sorted_segments(mesh)?);
    let mut complex = without(&mesh.complex, &[Kind::Triangles, Kind::Tetrahedra])?;
    let mut is_replaced = memory::filled(mesh.count(Kind::Triangles), false)?;
    for flake in &flakes {
        let marker = |side: &u32| mesh.markers(Kind::Triangles).get(walls[*side as usize] as usize).copied();
        let label = marker(&flake.outer[0]);
        let is_alike =
            |side: &u32| marker(side) == label && (label.is_some() || walls[*side as usize] == BARE);
        let mut sides = flake.cells.iter().flat_map(|cell| 4 * cell..4 * cell + 4);
        let has_no_wall = sides.all(|side| twins[side as usize] == NONE || walls[side as usize] == OPEN);
        if !(flake.outer.iter().all(is_alike) && has_no_wall && flake.is_skin(mesh, &segments)?) {
            flake.cells.iter().for_each(|&cell| is_peeled[cell as usize] = false);
        } else if let Some(marker) = label {
            flake.outer.iter().for_each(|&side| is_replaced[walls[side as usize] as usize] = true);
            for &side in &flake.covered {
                add(&mut complex, Kind::Triangles, &mesh.side::<3>(side), marker)?;
            }
        }
    }
    for (kind, is_gone) in [(Kind::Triangles, is_replaced), (Kind::Tetrahedra, is_peeled)] {
        let elements = mesh.elements(kind).chunks(kind.node_count()).zip(mesh.markers(kind));
        for ((nodes, &marker), _) in elements.zip(is_gone).filter(|(_, is_gone)| !is_gone) {
            add(&mut complex, kind, nodes, marker)?;
        }
    }
    Ok(Some(Mesh::from_parts(complex, History::default())))
}

impl Flake {
    fn grow(seed: u32, twins: &[u32], is_flat: &dyn Fn(u32) -> bool, is_taken: &mut [bool]) -> Result<Self> {
        let (mut flake, mut next) = (Self { cells: memory::filled(1, seed)?, ..Self::default() }, 0);
        is_taken[seed as usize] = true;
        while let Some(&cell) = flake.cells.get(next) {
            watch::tick(next)?;
            next += 1;
            for side in 4 * cell..4 * cell + 4 {
                match twins[side as usize] {
                    NONE => memory::push(&mut flake.outer, side)?,
                    twin if is_taken[twin as usize / 4] => {}
                    twin if is_flat(twin / 4) => {
                        is_taken[twin as usize / 4] = true;
                        memory::push(&mut flake.cells, twin / 4)?;
                    }
                    twin => memory::push(&mut flake.covered, twin)?,
                }
            }
        }
        Ok(flake)
    }

    /// Whether the faces that it covers have all its points and segments, and are not the banks of a slit.
    fn is_skin(&self, mesh: &Mesh, segments: &[[u32; 2]]) -> Result<bool> {
        let faces = self.covered.iter().map(|&side| sorted(mesh.side(side)).0);
        // A point is listed as an edge to itself.
        let mut kept =
            memory::collect(faces.flat_map(|[a, b, c]| [[a, a], [b, b], [c, c], [a, b], [a, c], [b, c]]))?;
        sorting::sort(&mut kept)?;
        let stays = |&cell: &u32| {
            let nodes = sorted(mesh.tetrahedra()[cell as usize]).0;
            let own = EDGES.map(|ends| ends.map(|end| nodes[end])).into_iter();
            let mut parts =
                own.filter(|ends| segments.binary_search(ends).is_ok()).chain(nodes.map(|node| [node; 2]));
            parts.all(|part| kept.binary_search(&part).is_ok())
        };
        let area =
            |sides: &[u32]| sides.iter().map(|&side| face_area(mesh.places(mesh.side(side)))).sum::<f64>();
        Ok(self.cells.iter().all(stays) && area(&self.covered) <= SPREAD * area(&self.outer))
    }
}
