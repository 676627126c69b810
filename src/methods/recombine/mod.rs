//! Recombination: quadrilaterals of triangles, and hexahedra, prisms and pyramids of tetrahedra.

mod hexahedra;
mod quadrilaterals;

use crate::error::{Result, refuse};
use crate::geometry::complex::{Complex, Kind};
use crate::geometry::elementary::sine;
use crate::memory;
use crate::mesh::{History, Mesh, NONE};
use crate::options::Settings;
use crate::watch;

/// The cells of a valid mesh of straight simplices, joined into larger ones.
pub(crate) fn recombine(mesh: &Mesh, settings: &Settings) -> Result<Mesh> {
    let mut history = History {
        pinned: memory::copied(&mesh.history.pinned)?,
        stretches: mesh.history.stretches.try_clone()?,
        interfaces: memory::copied(&mesh.history.interfaces)?,
        ..History::default()
    };
    let mut complex = if mesh.cell_kind() == Kind::Tetrahedra {
        check_solid(settings)?;
        hexahedra::recombine(mesh, settings)?
    } else {
        quadrilaterals::recombine(&mesh.complex, &mut history, settings)?
    };
    watch::report("output", 0.0)?;
    history.point_map = number_points(&mut complex, mesh.cell_kind().peers(), settings.drop_unused)?;
    history.point_map.truncate(mesh.count(Kind::Points));
    history.pinned.iter_mut().for_each(|point| *point = history.point_map[*point as usize]);
    history.pinned.retain(|&point| point != NONE);
    Ok(Mesh::from_parts(complex, history))
}

fn check_solid(settings: &Settings) -> Result<()> {
    if settings.all_quads {
        refuse!(
            Option,
            "option all_quads cannot be honoured: it is for triangles, and the mesh has tetrahedra"
        );
    }
    if settings.improve > 1 {
        refuse!(
            Option,
            "improve=2 cannot be honoured: recombine moves no point of a solid mesh; call improve before it"
        );
    }
    Ok(())
}

/// The least scaled Jacobian of a new cell. A right angle that rounding has bent still counts as one, and no cell is
/// so near to flat that rounding could decide its sign.
fn jacobian_floor(settings: &Settings, default: f64) -> f64 {
    settings.min_jacobian.unwrap_or(default).clamp(1e-6, 1.0 - 1e-12)
}

/// The sine of the angle within which faces count as being in one plane.
fn coplanar_sine(settings: &Settings) -> f64 {
    sine(settings.coplanar_angle) + 1e-12
}

/// The new index of each point that is in a cell, and [`NONE`] for the others.
fn number_points(complex: &mut Complex, cells: &[Kind], drop_unused: bool) -> Result<Vec<u32>> {
    let mut indices = memory::filled(complex.count(Kind::Points), NONE)?;
    for &kind in cells {
        watch::for_each(&complex.nodes[kind as usize], |&node| indices[node as usize] = node)?;
    }
    if drop_unused {
        indices.retain(|&index| index != NONE);
        return complex.reorder_points(&indices);
    }
    Ok(indices)
}

/// Appends an element.
fn add(complex: &mut Complex, kind: Kind, nodes: &[u32], marker: i32) -> Result<()> {
    memory::append(&mut complex.nodes[kind as usize], nodes)?;
    memory::push(&mut complex.markers[kind as usize], marker)
}

/// A copy without the elements of some kinds.
fn without(complex: &Complex, kinds: &[Kind]) -> Result<Complex> {
    let mut copy = complex.try_clone()?;
    for &kind in kinds {
        (copy.nodes[kind as usize], copy.markers[kind as usize]) = Default::default();
    }
    Ok(copy)
}
