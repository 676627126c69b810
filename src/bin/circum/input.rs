//! Reading an input as a domain or as a mesh, for the jobs that do not sample.

use std::path::Path;

use circum::{Domain, Error, ErrorKind, Kind, Mesh};
use clap::ArgMatches;

use crate::layouts;

/// The extensions of the formats that are made for meshes.
const OF_MESHES: [&str; 6] = ["msh", "mesh", "vtk", "vtu", "pvtu", "ele"];

/// The input of a job that takes either.
pub(crate) enum Input {
    Domain(Box<Domain>),
    Mesh(Box<Mesh>),
}

/// Whether some flag makes sense only for a domain, and whether one does only for a mesh.
#[derive(Clone, Copy)]
pub(crate) struct Wish {
    pub(crate) domain: bool,
    pub(crate) mesh: bool,
}

impl Input {
    /// Triangles in space are both a surface mesh and a domain. The flags decide, or else the format.
    pub(crate) fn read(path: &Path, matches: &ArgMatches, wish: Wish) -> circum::Result<Self> {
        let takes_surface = wish.mesh || has_extension(path, &OF_MESHES) && !wish.domain;
        match (!matches.get_flag("domain") && !matches.contains_id("stack")).then(|| Mesh::read(path)) {
            Some(Ok(mesh)) if takes_surface || !is_surface(&mesh) => return Ok(Self::Mesh(Box::new(mesh))),
            // A file that is sound, but has no cells, is refused for its geometry.
            Some(Err(error)) if error.kind() != ErrorKind::Geometry => return Err(error),
            _ => {}
        }
        read_domain(path, matches).map(|domain| Self::Domain(Box::new(domain)))
    }
}

pub(crate) fn has_extension(path: &Path, extensions: &[&str]) -> bool {
    extensions.iter().any(|known| path.extension().unwrap_or_default().eq_ignore_ascii_case(known))
}

/// Refuses an image. The library would too, but with its own calls as the remedy.
pub(crate) fn read_domain(path: &Path, matches: &ArgMatches) -> circum::Result<Domain> {
    let domain = layouts::read_domain(path, matches)?;
    if domain.shape_count() > 0 {
        let advice = "is an image, which must be sampled first; run circum surface or circum volume on it";
        return Err(Error::new(ErrorKind::Unsupported, format!("{} {advice}", path.display())));
    }
    Ok(domain)
}

/// Refuses a surface, whose remedy is another subcommand.
pub(crate) fn read_filled_mesh(path: &Path) -> circum::Result<Mesh> {
    let mesh = Mesh::read(path)?;
    if is_surface(&mesh) {
        let advice = "is a surface; sample it anew with circum surface, or fill it with circum generate";
        return Err(Error::new(ErrorKind::Unsupported, format!("{} {advice}", path.display())));
    }
    Ok(mesh)
}

fn is_surface(mesh: &Mesh) -> bool {
    mesh.dimension() == 3 && mesh.cell_kind() == Kind::Triangles
}
