//! Between meshes and domains: the domain that a mesh covers, and domains in formats that cannot
//! say which parts are filled.

mod curves;
mod seeds;

use std::borrow::Cow;
use std::path::Path;

pub(super) use curves::with_curves;
pub(super) use seeds::inner_points;

use super::listing::Listing;
use super::polygons::{self, triangulated};
use super::source::in_file;
use crate::domain::Domain;
use crate::error::{ErrorKind, Result, refuse};
use crate::geometry::complex::{Complex, Kind};
use crate::memory;
use crate::mesh::walls::bare_sides;
use crate::mesh::{MOST_SIDES, Mesh, NONE};
use crate::options::{Fill, Options};

/// The domain that a valid mesh covers: its [`walls`], and seeds for its holes and regions. That
/// of a surface has the same elements.
pub(super) fn of(mesh: &Mesh) -> Result<Domain> {
    if mesh.is_surface() {
        let mut domain = Domain::new(3)?;
        domain.complex = mesh.complex.try_clone()?;
        return Ok(domain);
    }
    with_corners(mesh, &[])
}

/// The domain [`of`] a planar or solid mesh, in which some of the mesh's points are corners.
pub(super) fn with_corners(mesh: &Mesh, corners: &[u32]) -> Result<Domain> {
    mesh.validate()?;
    let split = mesh.is_mixed().then(|| mesh.split()).transpose()?;
    let mesh = split.as_ref().unwrap_or(mesh);
    let mut domain = walls(mesh, corners)?;
    let seeds = seeds::of(&domain, mesh)?;
    add_seeds(&mut domain, seeds)?;
    Ok(domain)
}

fn add_seeds(domain: &mut Domain, seeds: Vec<seeds::Seed>) -> Result<()> {
    for (seed, marker) in seeds {
        let seed = &seed[..domain.dimension()];
        match marker {
            None => domain.add_holes(seed)?,
            Some(0) => {}
            Some(marker) => domain.add_regions(seed, Some(&[marker]))?,
        }
    }
    Ok(())
}

/// The constraints of a mesh, then the rest of its boundary and of the interfaces between its
/// markers, which get the marker 0. The points are theirs, the marked ones and the `corners`.
pub(super) fn walls(mesh: &Mesh, corners: &[u32]) -> Result<Domain> {
    let mut part = Complex::new(mesh.dimension(), mesh.complex.index_base)?;
    part.nodes[Kind::Points as usize] = memory::copied(corners)?;
    for kind in 1..mesh.dimension() {
        part.nodes[kind] = memory::copied(&mesh.complex.nodes[kind])?;
        part.markers[kind] = memory::copied(&mesh.complex.markers[kind])?;
    }
    for side in bare_sides(mesh)? {
        match mesh.dimension() {
            2 => polygons::add(&mut part, Kind::Segments, &mesh.side::<2>(side), 0)?,
            _ => polygons::add(&mut part, Kind::Triangles, &mesh.side::<3>(side), 0)?,
        }
    }
    part.names = mesh.complex.names.try_clone()?;
    on_points_of(&mesh.complex, mesh.markers(Kind::Points), part)
}

/// The same for the faces of a mixed solid, with its quadrilaterals as they are.
pub(super) fn mixed_walls(mesh: &Mesh) -> Result<Complex> {
    let (mut part, sides) = (Complex::new(3, mesh.complex.index_base)?, mesh.mixed_sides()?);
    sides.twins()?;
    for &kind in Kind::Triangles.peers() {
        part.nodes[kind as usize] = memory::copied(mesh.elements(kind))?;
        part.markers[kind as usize] = memory::copied(mesh.markers(kind))?;
    }
    let mut is_covered = memory::filled(MOST_SIDES as usize * mesh.cell_count(), false)?;
    for &side in sides.constraints.as_flattened().iter().filter(|&&side| side != NONE) {
        let twins = sides.both_twins(side).into_iter().filter(|&twin| twin != NONE && mesh.rim(side).1 == 4);
        twins.chain([side]).for_each(|side| is_covered[side as usize] = true);
    }
    let region = |side: u32| mesh.cell_marker((side / MOST_SIDES) as usize);
    for side in mesh.side_labels().filter(|&side| !is_covered[side as usize]) {
        let ((nodes, count), twin) = (mesh.rim(side), sides.twin(side));
        // At a contact, each triangle speaks for itself.
        let is_first = || mesh.rim(twin).1.cmp(&count).then(twin.cmp(&side)).is_gt();
        if twin == NONE || is_first() && region(side) != region(twin) {
            let kind = if count == 3 { Kind::Triangles } else { Kind::Quadrilaterals };
            polygons::add(&mut part, kind, &nodes[..count], 0)?;
        }
    }
    part.names = mesh.complex.names.try_clone()?;
    Ok(on_points_of(&mesh.complex, mesh.markers(Kind::Points), part)?.complex)
}

/// Makes a domain of elements that are numbered as in `whole`. It has only the points that they use
/// and those whose entry in `markers` is not 0. Elements of one node become its corners.
pub(super) fn on_points_of(whole: &Complex, markers: &[i32], mut part: Complex) -> Result<Domain> {
    let mut indices = memory::collect(markers.iter().map(|&marker| if marker == 0 { NONE } else { 0 }))?;
    part.nodes.iter().flatten().for_each(|&node| indices[node as usize] = 0);
    let mut attributes = Vec::new();
    for (point, index) in indices.iter_mut().enumerate().filter(|(_, index)| **index != NONE) {
        *index = part.count(Kind::Points) as u32;
        part.add_points(whole.point(point), Some(&markers[point..=point]))?;
        memory::reserve(&mut attributes, whole.attribute_count)?;
        attributes
            .extend_from_slice(&whole.attributes[point * whole.attribute_count..][..whole.attribute_count]);
    }
    part.set_attributes(whole.attribute_count, &attributes)?;
    part.nodes.iter_mut().flatten().for_each(|node| *node = indices[*node as usize]);
    let mut domain = Domain::new(part.dimension)?;
    let (corners, base) = (std::mem::take(&mut part.nodes[Kind::Points as usize]), part.index_base as u32);
    domain.complex = part;
    corners.iter().try_for_each(|corner| domain.add_corners(&[corner + base]))?;
    Ok(domain)
}

/// The holes that stand for a domain's fill rule, in a format that fills all that is enclosed.
pub(super) fn implied_holes(domain: &Domain) -> Result<Vec<f64>> {
    if domain.default_fill == Fill::Enclosed || domain.dimension() == 3 && seeds::is_one_shell(domain)? {
        return Ok(Vec::new());
    }
    let mesh = match crate::triangulate(domain, &Options::new()) {
        // A faulty surface has no inside to keep, and is often converted just to be looked at.
        Err(error) if domain.dimension() == 3 && error.kind() == ErrorKind::Geometry => return Ok(Vec::new()),
        mesh => mesh?,
    };
    let holes = seeds::of(domain, &mesh)?.into_iter().filter(|(_, marker)| marker.is_none());
    memory::collect(holes.flat_map(|(seed, _)| seed.into_iter().take(domain.dimension())))
}

/// Writes a domain in a format of simplices alone. Where the constraints do not say all, their
/// triangulation does: it reads back as the same space and regions.
pub(super) fn write(
    domain: &Domain,
    path: &Path,
    write: impl Fn(&Listing, &Path) -> Result<()>,
) -> Result<()> {
    write(&Listing::linear(&*simplices(domain).map_err(|error| in_file(path, error))?), path)
}

fn simplices(domain: &Domain) -> Result<Cow<'_, Complex>> {
    if domain.region_limits().iter().any(|limit| limit.is_finite()) {
        let measure = if domain.dimension() == 2 { "area" } else { "volume" };
        refuse!(
            Unsupported,
            "the format has no place for the {measure} limits of regions; write a .poly file"
        );
    }
    if !domain.facet_limits.is_empty() {
        refuse!(Unsupported, "the format has no place for the area limits of facets; write a .poly file");
    }
    let seeded = !domain.holes().is_empty() || !domain.region_seeds().is_empty();
    let fills_all = || match domain.dimension() {
        2 => Ok(domain.default_fill == Fill::Enclosed),
        _ => implied_holes(domain).map(|holes| holes.is_empty()),
    };
    if !seeded && fills_all()? {
        return triangulated(domain);
    }
    Ok(Cow::Owned(crate::triangulate(domain, &Options::new())?.complex))
}
