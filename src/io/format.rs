//! The one table of formats. A new format is a module and a row here.

use std::path::Path;

use super::content::{Content, Purpose};
use super::listing::Listing;
use super::output::Output;
use super::source::in_file;
use super::{Colouring, View, drawing, geojson, gmsh, medit, outline, sizes, surface, svg, triangle, vtk};
use crate::domain::Domain;
use crate::error::{Result, refuse};
use crate::geometry::element::HIGHEST_ORDER;
use crate::mesh::Mesh;

type Reader = fn(&Path, Purpose) -> Result<Content>;
pub(super) type Writer<T> = fn(&T, &Path) -> Result<()>;

pub(super) struct Format {
    pub(super) name: &'static str,
    /// In lower case. Of the formats that share one, the first is the default.
    extensions: &'static [&'static str],
    pub(super) read: Option<Reader>,
    pub(super) write_domain: Option<Writer<Domain>>,
    pub(super) write_mesh: Option<Writer<Mesh>>,
    /// Whether a domain keeps its segments and their markers.
    pub(super) marks_segments: bool,
    /// A mesh of a higher order would lose its nodes.
    highest_order: usize,
    /// Whether a mixed mesh keeps its quadrilaterals and its other cells.
    takes_mixed: bool,
    /// Refuses a path that `write_mesh` would refuse.
    pub(super) check: fn(&Path) -> Result<()>,
}

impl Format {
    const fn new(name: &'static str, extensions: &'static [&'static str], write_mesh: Writer<Mesh>) -> Self {
        Self { write_mesh: Some(write_mesh), ..Self::unwritten(name, extensions) }
    }

    const fn unwritten(name: &'static str, extensions: &'static [&'static str]) -> Self {
        Self {
            name,
            extensions,
            read: None,
            write_domain: None,
            write_mesh: None,
            marks_segments: true,
            highest_order: HIGHEST_ORDER,
            takes_mixed: true,
            check: Output::probe,
        }
    }

    const fn reads(self, read: Reader) -> Self {
        Self { read: Some(read), ..self }
    }

    const fn writes_domains(self, write: Writer<Domain>) -> Self {
        Self { write_domain: Some(write), ..self }
    }

    const fn without_markers(self) -> Self {
        Self { marks_segments: false, ..self }
    }

    const fn up_to_order(self, highest_order: usize) -> Self {
        Self { highest_order, ..self }
    }

    const fn of_simplices(self) -> Self {
        Self { takes_mixed: false, ..self }
    }

    const fn triangle(name: &'static str, extensions: &'static [&'static str], read: Reader) -> Self {
        Self { check: triangle::write::check_mesh, ..Self::new(name, extensions, triangle::write::mesh) }
            .reads(read)
            .up_to_order(2)
            .of_simplices()
    }

    pub(super) fn check_kinds(&self, mesh: &Mesh, path: &Path) -> Result<()> {
        if self.takes_mixed {
            return Ok(());
        }
        let reason = format!(
            "the {} format is for triangles and tetrahedra; write a .msh, .mesh, .vtu or .vtk file",
            self.name
        );
        mesh.refuse_mixed(&reason).map_err(|error| in_file(path, error))
    }

    pub(super) fn check_order(&self, order: usize, path: &Path) -> Result<()> {
        let Self { name, highest_order, .. } = self;
        if order > *highest_order {
            refuse!(
                Unsupported,
                "{}: the {name} format holds elements up to order {highest_order}, but the mesh has order {order}; \
                 write a .msh, .vtu or .vtk file, or set order={highest_order}",
                path.display()
            );
        }
        Ok(())
    }
}

/// A format that holds points and elements alone, for domains and meshes alike.
macro_rules! of_elements {
    ($name:literal, $extension:literal, $read:path, $write:path, $list:path) => {
        Format::new($name, &[$extension], |mesh, path| $write(&$list(mesh)?, path))
            .reads($read)
            .writes_domains(|domain, path| outline::write(domain, path, $write))
    };
}

/// A format that holds a surface, of triangles only unless it has polygons.
macro_rules! of_surface {
    (
        $name:literal, $extension:literal, $reader:ident, $write:ident,
        polygons: $polygons:literal, lines: $lines:literal
    ) => {
        Format::new($name, &[$extension], |mesh, path| {
            surface::write::mesh(mesh, path, surface::write::$write, $lines)
        })
        .reads(surface::$reader::read)
        .writes_domains(|domain, path| {
            surface::write::domain(domain, path, surface::write::$write, $polygons)
        })
        .up_to_order(1)
    };
}

/// As a `static`, it would have every reader and the whole mesher compiled again for the unit tests.
pub(super) const FORMATS: &[Format] = &[
    of_elements!("msh41", ".msh", gmsh::read::file, gmsh::write::version_4, Listing::lagrange),
    of_elements!("msh22", ".msh", gmsh::read::file, gmsh::write::version_2, Listing::lagrange),
    Format::new("medit", &[".mesh"], |mesh, path| medit::write(&Listing::lagrange(mesh)?, &[], path))
        .up_to_order(2)
        .reads(medit::read)
        .writes_domains(|domain, path| {
            outline::write(domain, path, |listing, path| medit::write(listing, domain.corners(), path))
        }),
    of_elements!("vtk", ".vtk", vtk::legacy::file, vtk::write::legacy, vtk::write::without_weights),
    of_elements!("vtu", ".vtu", vtk::xml::file, vtk::write::xml, Listing::exact),
    Format {
        check: vtk::pieces::check,
        ..Format::new("pvtu", &[".pvtu"], |mesh, path| vtk::pieces::write(mesh, path, || Ok(())))
    }
    .reads(vtk::pieces::read),
    Format::new("svg", &[".svg"], |mesh, path| svg::mesh(mesh, path, Colouring::Region, &View::new()))
        .reads(drawing::read)
        .writes_domains(|domain, path| svg::domain(domain, path, &View::new())),
    Format::triangle("poly", &[".poly"], triangle::read::poly).writes_domains(triangle::write::poly),
    Format::triangle("node", &[".node"], triangle::read::node)
        .writes_domains(triangle::write::node)
        .without_markers(),
    Format::triangle("ele", &[".ele"], triangle::read::mesh),
    Format::new("area", &[".area"], triangle::write::area).reads(triangle::read::mesh).of_simplices(),
    Format::new("edge", &[".edge"], triangle::write::edge).up_to_order(2).of_simplices(),
    Format::new("neigh", &[".neigh"], triangle::write::neigh).of_simplices(),
    Format::new("voronoi", &[".v.node", ".v.edge"], triangle::write::voronoi).of_simplices(),
    Format::new("smesh", &[".smesh"], |mesh, path| triangle::write::smesh(&outline::of(mesh)?, path))
        .reads(triangle::read::smesh)
        .writes_domains(triangle::write::smesh)
        .up_to_order(1)
        .of_simplices(),
    Format::new("face", &[".face"], triangle::write::face)
        .reads(triangle::read::mesh)
        .up_to_order(2)
        .of_simplices(),
    Format::new("vol", &[".vol"], triangle::write::vol).reads(triangle::read::mesh).of_simplices(),
    Format::new("mtr", &[".mtr"], sizes::write_mtr),
    Format::new("sol", &[".sol"], sizes::write_sol),
    of_surface!("stl", ".stl", stl, stl, polygons: false, lines: false).without_markers().of_simplices(),
    of_surface!("stl_binary", ".stl", stl, stl_binary, polygons: false, lines: false)
        .without_markers()
        .of_simplices(),
    of_surface!("off", ".off", off, off, polygons: true, lines: false).without_markers(),
    of_surface!("obj", ".obj", obj, obj, polygons: true, lines: true),
    of_surface!("ply", ".ply", ply, ply, polygons: true, lines: false),
    Format::unwritten("geojson", &[".geojson", ".json"]).reads(geojson::read),
];

/// What `ability` gives for the format with this name or, without one, for the path's longest
/// known extension. `action` completes "Circum can ...".
pub(super) fn find<T>(
    path: &Path,
    name: Option<&str>,
    action: &str,
    ability: impl Fn(&'static Format) -> Option<T>,
) -> Result<T> {
    let able = || FORMATS.iter().filter(|format| ability(format).is_some());
    if let Some(name) = name {
        if let Some(found) = able().find(|format| format.name.eq_ignore_ascii_case(name)).and_then(&ability) {
            return Ok(found);
        }
        let names: Vec<_> = able().map(|format| format.name).collect();
        refuse!(
            Format,
            "{name:?} is not a format in which Circum can {action}; use one of {}",
            names.join(", ")
        );
    }
    let known = || able().flat_map(|format| format.extensions.iter().map(move |&ending| (ending, format)));
    let matches = known().filter(|(ending, _)| has_extension(path, ending));
    if let Some(found) =
        matches.min_by_key(|(ending, _)| !ending.len()).and_then(|(_, format)| ability(format))
    {
        return Ok(found);
    }
    let mut endings: Vec<_> = known().map(|(ending, _)| ending).collect();
    endings.dedup();
    refuse!(
        Format,
        "{}: the extension is not of a format in which Circum can {action}; use one of {}",
        path.display(),
        endings.join(", ")
    )
}

/// Whether the path ends in `ending`, in any case.
pub(super) fn has_extension(path: &Path, ending: &str) -> bool {
    let path = path.as_os_str().as_encoded_bytes();
    path[path.len().saturating_sub(ending.len())..].eq_ignore_ascii_case(ending.as_bytes())
}
