//! Files. Each format is a module; all read through one scanner and write through one output.

mod binary;
mod content;
mod defects;
mod drawing;
mod encoding;
mod format;
mod geojson;
mod gmsh;
mod gzip;
mod higher;
mod image;
mod input;
mod lattice;
mod layout;
mod listing;
mod medit;
mod names;
mod numbers;
mod outline;
mod output;
mod polygons;
mod replacement;
mod scanner;
mod sizes;
mod source;
mod surface;
mod svg;
mod triangle;
mod view;
mod vtk;

use std::path::Path;

pub use view::{Cut, View};

use self::content::{Content, Purpose};
use self::format::{FORMATS, Format, Writer};
use self::source::in_file;
use crate::domain::{Domain, Shape};
use crate::error::{Error, ErrorKind, Result, refuse};
use crate::mesh::Mesh;

/// The extensions of compressed files.
const ARCHIVES: [&str; 5] = [".gz", ".zip", ".xz", ".zst", ".bz2"];

/// What the colours of a picture show.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Colouring<'a> {
    /// The marker of each cell.
    Region,
    /// The [shape](crate::Measure::Shape) of each cell: 1 for a regular one and 0 for a flat one.
    Quality,
    /// One value for each point, interpolated linearly and drawn in bands.
    PointField(&'a [f64]),
    /// One value for each cell.
    CellField(&'a [f64]),
    /// The [kind](crate::Kind) of each cell.
    Kind,
}

impl Domain {
    /// Reads a domain, in the format that the extension names: `.poly`, `.smesh`, `.node`, `.ele`,
    /// `.stl`, `.off`, `.obj`, `.ply`, `.msh`, `.mesh`, `.vtk`, `.vtu`, `.pvtu`, `.svg`, `.geojson` or `.json`.
    /// A file with cells gives the domain that they cover, with a curve for each curved edge that bounds it.
    /// An image gives a domain with one shape, as [`Shape::read`] makes it.
    /// A GDSII file is refused with a list of its layers; it is for [`Layout::read`](crate::Layout::read).
    ///
    /// The domain's index base is that of the file.
    pub fn read(path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref();
        if layout::is_layout(path) {
            return layout::refuse_without_stack(path);
        }
        if !image::is_image(path) {
            return read(path, Purpose::Domain, Content::into_domain);
        }
        let mut domain = Self::new(3)?;
        domain.add_shape(&Shape::read(path)?, &[])?;
        Ok(domain)
    }

    /// Writes the domain, in the format that the extension names. An existing file is replaced
    /// only once the new one is whole. No format holds shapes, patches or curves, so a domain that has
    /// any is refused; only a picture shows curves.
    pub fn write(&self, path: impl AsRef<Path>) -> Result<()> {
        self.write_file(path.as_ref(), None)
    }

    /// Writes the domain in the named format, such as `msh22`, whatever the extension.
    pub fn write_as(&self, path: impl AsRef<Path>, format: &str) -> Result<()> {
        self.write_file(path.as_ref(), Some(format))
    }

    fn write_file(&self, path: &Path, format: Option<&str>) -> Result<()> {
        let (name, write) =
            format::find(path, format, "write a domain", |format| Some((format.name, format.write_domain?)))?;
        self.refuse_shapes(path)?;
        if !self.curves().is_empty() && name != "svg" {
            refuse!(
                Unsupported,
                "{}: the format has no place for the domain's curves; mesh it, at order 2 or more to keep them \
                 curved, and write that mesh",
                path.display()
            );
        }
        on_file(path, || write(self, path))
    }

    fn refuse_shapes(&self, path: &Path) -> Result<()> {
        if self.shape_count() + self.patch_count() > 0 {
            let what = if self.shape_count() > 0 { "an image or another shape" } else { "patches" };
            refuse!(
                Unsupported,
                "{}: the domain has {what}, which cannot be written or drawn; \
                 approximate its surface or its volume, and write that mesh",
                path.display()
            );
        }
        Ok(())
    }

    /// Draws the domain as an SVG picture, whatever the extension. In three dimensions, it shows the
    /// facets by their markers. A planar domain takes the default view only.
    pub fn draw_view(&self, path: impl AsRef<Path>, view: &View) -> Result<()> {
        self.refuse_shapes(path.as_ref())?;
        on_file(path.as_ref(), || svg::domain(self, path.as_ref(), view))
    }
}

impl Shape {
    /// Reads a labelled image, in which 0 is the outside: `.inr`, `.nrrd`, `.nhdr`, `.nii`, `.hdr` or
    /// `.img`, each also with `.gz`. Any other file that [`Domain::read`] takes must hold closed
    /// surfaces, and what they enclose gets the label 1.
    pub fn read(path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref();
        if image::is_image(path) {
            Self::labelled(image::read(path)?)
        } else {
            Self::from_surface(&Domain::read(path)?, 1)
        }
        .map_err(|error| in_file(path, image::as_fault_of_file(error)))
    }

    /// Reads a grey-level image, of which the shape is the part above `level`.
    pub fn read_grey(path: impl AsRef<Path>, level: f64, label: i32) -> Result<Self> {
        Self::grey(level, label, || image::read(path.as_ref()))
    }
}

impl Mesh {
    /// Reads a mesh, in the format that the extension names: `.ele` (or another of Triangle's or
    /// TetGen's files of the same stem), `.msh`, `.mesh`, `.vtk`, `.vtu` or `.pvtu`. Triangles and
    /// quadrilaterals in space with no solid cells, larger polygons or seeds are a surface, which may also be in a `.stl`, `.off`,
    /// `.obj`, `.ply`, `.smesh` or `.poly` file.
    ///
    /// Elements may have any one order up to 5; their corners become the points.
    /// Inverted cells are turned over unless they fold over their neighbours, but the mesh is not
    /// [validated](Self::validate). Its index base is that of the file. A sound file with no cells
    /// is refused with [`ErrorKind::Geometry`](crate::ErrorKind::Geometry).
    pub fn read(path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref();
        if image::is_image(path) {
            refuse!(
                Geometry,
                "{}: an image holds no cells, so it is not a mesh; read it as a domain, and approximate \
                 its surface or its volume",
                path.display()
            );
        }
        if layout::is_layout(path) {
            refuse!(Geometry, "{}: a layout is not a mesh; mesh it first, with its stack", path.display());
        }
        read(path, Purpose::Mesh, Content::into_mesh)
    }

    /// Writes the mesh, in the format that the extension names. An existing file is replaced only
    /// once the new one is whole.
    ///
    /// A format that cannot hold the mesh's [order](Self::order) or its kinds of cell is refused. In one that cannot hold
    /// its Bézier elements, they become the Lagrange elements that interpolate them.
    pub fn write(&self, path: impl AsRef<Path>) -> Result<()> {
        self.write_file(path.as_ref(), None)
    }

    /// Writes the mesh in one of the [`formats`](Self::formats), whatever the extension. A format
    /// of several files puts their own extensions in the place of the path's.
    pub fn write_as(&self, path: impl AsRef<Path>, format: &str) -> Result<()> {
        self.write_file(path.as_ref(), Some(format))
    }

    fn write_file(&self, path: &Path, format: Option<&str>) -> Result<()> {
        let (format, write) = mesh_format(path, format)?;
        format.check_order(self.order(), path)?;
        format.check_kinds(self, path)?;
        on_file(path, || write(self, path))
    }

    /// The names that [`write_as`](Self::write_as) takes.
    pub fn formats() -> impl Iterator<Item = &'static str> {
        FORMATS.iter().filter(|format| format.write_mesh.is_some()).map(|format| format.name)
    }

    /// Refuses a path or a format that writing a mesh would refuse, and changes nothing. Call it
    /// before a long run. It returns the name of the format, which is by default the extension's.
    pub fn check_output(path: impl AsRef<Path>, format: Option<&str>) -> Result<&'static str> {
        let (format, _) = mesh_format(path.as_ref(), format)?;
        (format.check)(path.as_ref())?;
        Ok(format.name)
    }

    /// Refuses a format that cannot hold elements of an order, as writing would. The format is chosen as in
    /// [`check_output`](Self::check_output).
    pub fn check_output_order(path: impl AsRef<Path>, format: Option<&str>, order: usize) -> Result<()> {
        mesh_format(path.as_ref(), format)?.0.check_order(order, path.as_ref())
    }

    /// Draws the mesh as an SVG picture, whatever the extension. Cells where a field is NaN or
    /// infinite are grey. A mesh of tetrahedra is cut open, in the default [`View`].
    pub fn draw(&self, path: impl AsRef<Path>, colouring: Colouring<'_>) -> Result<()> {
        self.draw_view(path, colouring, &View::new())
    }

    /// Draws the mesh as [`draw`](Self::draw) does, from a chosen direction and with a chosen cut.
    /// A planar mesh takes the default view only.
    pub fn draw_view(&self, path: impl AsRef<Path>, colouring: Colouring<'_>, view: &View) -> Result<()> {
        on_file(path.as_ref(), || svg::mesh(self, path.as_ref(), colouring, view))
    }
}

/// Writes a part's share of a `.pvtu` file. `agree` fails if another part could not be written.
pub(crate) fn write_part(part: &Mesh, path: &Path, agree: impl FnOnce() -> Result<()>) -> Result<()> {
    if !format::has_extension(path, ".pvtu") {
        refuse!(Format, "{}: the parts of a mesh are written together only as .pvtu", path.display());
    }
    on_file(path, || vtk::pieces::write(part, path, agree))
}

fn read<T>(path: &Path, purpose: Purpose, finish: fn(Content) -> Result<T>) -> Result<T> {
    if ARCHIVES.iter().any(|ending| format::has_extension(path, ending)) {
        refuse!(
            Format,
            "{}: only images and layouts are read from archives, and only from gzip; unpack it first",
            path.display()
        );
    }
    let read =
        format::find(path, None, "read a domain or a mesh", |format| format.read).map_err(|error| {
            match purpose {
                Purpose::Domain => {
                    Error::new(error.kind(), format!("{error}, or for an image {}", image::endings()))
                }
                Purpose::Mesh => error,
            }
        })?;
    on_file(path, || finish(read(path, purpose)?).map_err(|error| in_file(path, error)))
}

/// Runs a reader or a writer. A lack of memory, wherever in it that arises, names the file.
fn on_file<T>(path: &Path, work: impl FnOnce() -> Result<T>) -> Result<T> {
    work().map_err(|error| match error.kind() {
        ErrorKind::Memory => in_file(path, Error::new(ErrorKind::Memory, "out of memory; free some memory")),
        _ => error,
    })
}

fn mesh_format(path: &Path, name: Option<&str>) -> Result<(&'static Format, Writer<Mesh>)> {
    format::find(path, name, "write a mesh", |format| Some((format, format.write_mesh?)))
}
