//! Pictures. Three layers lie on a white page: the cells' colours, their edges, and the segments.

mod bends;
mod canvas;
mod defects;
mod facets;
mod fill;
mod grid;
mod hiding;
mod legend;
mod lines;
mod palette;
mod planar;
mod scene;
mod solid;

use std::borrow::Cow;
use std::path::Path;

use self::canvas::Canvas;
use self::defects::Overlay;
use self::fill::Tint;
use self::legend::Legend;
use self::palette::Scale;
use super::output::{Output, write_file};
use super::{Colouring, View};
use crate::domain::Domain;
use crate::error::{Result, refuse};
use crate::geometry::complex::Kind;
use crate::memory;
use crate::mesh::{Measure, Mesh};

pub(super) fn mesh(mesh: &Mesh, path: &Path, colouring: Colouring, view: &View) -> Result<()> {
    view.check(mesh.dimension())?;
    let paint = Paint::new(mesh, colouring)?;
    if mesh.dimension() == 2 {
        planar::picture(mesh, path, &paint, true, |_, _| {})
    } else {
        solid::mesh(mesh, path, &paint, view)
    }
}

pub(super) fn domain(domain: &Domain, path: &Path, view: &View) -> Result<()> {
    view.check(domain.dimension())?;
    if domain.dimension() == 2 { planar::domain(domain, path) } else { solid::domain(domain, path, view) }
}

/// A domain with some segments and triangles over it, whose markers have names.
pub(super) fn defects(domain: &Domain, defects: &Domain, path: &Path) -> Result<()> {
    let draw = if domain.dimension() == 2 { planar::defects } else { solid::defects };
    draw(domain, &Overlay::of(defects), path)
}

/// A colouring, with its values at hand.
struct Paint<'a> {
    legend: Legend,
    /// Markers need none. Kinds are given by their numbers.
    values: Cow<'a, [f64]>,
    at_points: bool,
}

impl<'a> Paint<'a> {
    fn of_markers(legend: Legend) -> Self {
        Self { legend, values: Cow::Borrowed(&[]), at_points: false }
    }

    fn new(mesh: &Mesh, colouring: Colouring<'a>) -> Result<Self> {
        let kind = mesh.cell_kind();
        Ok(match colouring {
            Colouring::Region => {
                let markers =
                    memory::collect(mesh.cell_kinds().iter().flat_map(|&kind| mesh.markers(kind)).copied())?;
                let noun = if mesh.is_surface() { "marker" } else { "region" };
                Self::of_markers(Legend::of_markers(markers, noun, |marker| mesh.marker_name(kind, marker)))
            }
            Colouring::Kind => {
                let kinds = mesh.cell_kinds().iter().zip(palette::KINDS).filter(|key| mesh.count(*key.0) > 0);
                let keys = Vec::from_iter(kinds.map(|(&kind, colour)| (kind as i32, kind.plural(), colour)));
                let values = memory::collect(mesh.all_cells().map(|(kind, _)| f64::from(kind as i32)))?;
                Self { legend: Legend::of_keys(&keys), values: values.into(), at_points: false }
            }
            Colouring::Quality => {
                let shapes = mesh.measure(Measure::Shape)?;
                let scale = Scale::of(shapes.iter().map(|&shape| shape.min(1.0)).chain([0.9, 1.0]));
                let title = match kind {
                    Kind::Triangles => "Shape of the cells (area-length ratio)",
                    _ => "Shape of the cells (volume-length ratio)",
                };
                Self { legend: Legend::Bar(scale, title), values: shapes.into(), at_points: false }
            }
            Colouring::PointField(values) => {
                check_field(mesh.count(Kind::Points), "points", values)?;
                // Points outside the mesh may hold anything.
                let scale = Scale::of(mesh.nodes_of_cells().map(|&node| values[node as usize]));
                Self { legend: Legend::Bar(scale, ""), values: values.into(), at_points: true }
            }
            Colouring::CellField(values) => {
                check_field(mesh.cell_count(), mesh.cell_nouns()[1], values)?;
                Self {
                    legend: Legend::Bar(Scale::of(values.iter().copied()), ""),
                    values: values.into(),
                    at_points: false,
                }
            }
        })
    }

    /// The value of a point field, and otherwise 0.
    fn at_point(&self, node: u32) -> f64 {
        if self.at_points { self.values[node as usize] } else { 0.0 }
    }

    fn tint(&self, marker: i32, cell: usize, at_corners: impl FnOnce() -> [f64; 3]) -> Tint {
        match self.legend {
            Legend::Regions(_) => {
                Tint::Plain(self.legend.colour_of(self.values.get(cell).map_or(marker, |&kind| kind as i32)))
            }
            Legend::Bar(..) if self.at_points => Tint::Graded(at_corners()),
            Legend::Bar(ref scale, _) => Tint::Plain(scale.colour_of(self.values[cell])),
        }
    }
}

/// The triangles that show a polygon of three or four nodes.
fn fan(nodes: &[u32]) -> impl Iterator<Item = [u32; 3]> {
    nodes[1..].windows(2).map(|pair| [nodes[0], pair[0], pair[1]])
}

fn check_field(count: usize, items: &str, values: &[f64]) -> Result<()> {
    if values.len() != count {
        refuse!(Argument, "the field has {} values for {count} {items}; give one for each", values.len());
    }
    Ok(())
}

/// Writes a page, on which `layers` draws above the key.
fn page(
    path: &Path,
    canvas: &Canvas,
    legend: &Legend,
    layers: impl FnOnce(&mut Output) -> Result<()>,
) -> Result<()> {
    write_file(path, |output| {
        let [width, height] = [canvas.page[0], canvas.page[1] + legend.height(canvas.page[0])];
        output.line(format!(
            r#"<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" viewBox="0 0 {width} {height}">"#
        ));
        output.line(format!(r##"<rect width="{width}" height="{height}" fill="#fff"/>"##));
        output.line(format!(
            r#"<g transform="scale({})" stroke-linejoin="round" stroke-linecap="round">"#,
            1.0 / canvas.unit
        ));
        layers(output)?;
        output.line("</g>");
        legend.write(output, canvas.page);
        output.line("</svg>");
        Ok(())
    })
}
