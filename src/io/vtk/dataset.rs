//! The arrays of a VTK file, and what they mean as a domain or a mesh.

use super::{
    BEZIER, CUBIC_LINE, HEXAHEDRON, LAGRANGE, LINE, PIXEL, POLY_LINE, POLY_VERTEX, POLYGON, PYRAMID, QUAD,
    QUADRATIC, TETRA, TRIANGLE, TRIANGLE_STRIP, VERTEX, VOXEL, WEDGE, WEIGHTS,
};
use crate::error::{Error, Result, refuse};
use crate::geometry::complex::Kind;
use crate::geometry::element::{HIGHEST_ORDER, node_count};
use crate::geometry::names::Names;
use crate::io::content::{Content, Purpose};
use crate::io::higher::other_elements;
use crate::io::lattice::Convention;
use crate::io::names::kind_of_dimension;
use crate::io::numbers::{checked_marker, whole};
use crate::io::source::quote;
use crate::memory;
use crate::mesh::{Basis, SIMPLICES};
use crate::options::Fill;

/// The arrays that hold markers, best first: Circum's, meshio's and Gmsh's.
const MARKER_ARRAYS: [&str; 4] = ["marker", "gmsh:physical", "medit:ref", "CellEntityIds"];

/// What the values of an array belong to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Owner {
    Dataset,
    Points,
    Cells,
}

pub(super) struct Array {
    pub(super) owner: Owner,
    pub(super) name: String,
    pub(super) components: usize,
    pub(super) is_integer: bool,
    pub(super) values: Vec<f64>,
}

/// Cells as runs of point numbers.
#[derive(Default)]
pub(super) struct Cells {
    pub(super) connectivity: Vec<f64>,
    /// Where each cell ends.
    pub(super) offsets: Vec<f64>,
    pub(super) types: Vec<f64>,
}

#[derive(Default)]
pub(super) struct Dataset {
    /// Three coordinates each.
    pub(super) points: Vec<f64>,
    /// In the order of the cell data.
    pub(super) cells: [Cells; 4],
    pub(super) arrays: Vec<Array>,
}

/// Whether an array means something to Circum, so that it is worth decoding.
pub(super) fn is_wanted(owner: Owner, name: &str) -> bool {
    match owner {
        Owner::Dataset => true,
        Owner::Points => name != "gmsh:dim_tags" && !name.starts_with("vtk"),
        Owner::Cells => MARKER_ARRAYS.iter().any(|known| known.eq_ignore_ascii_case(name)),
    }
}

impl Cells {
    fn check(&self) -> Result<()> {
        if self.types.len() != self.offsets.len() {
            refuse!(
                Format,
                "there are {} cell types for {} cells; give one for each",
                self.types.len(),
                self.offsets.len()
            );
        }
        let length = self.connectivity.len() as f64;
        let rising = self.offsets.is_sorted() && self.offsets.iter().all(|&end| whole(end) >= Some(0));
        if !rising || self.offsets.last().unwrap_or(&0.0) != &length {
            refuse!(
                Format,
                "the offsets of the cells do not rise to {length}, the length of their connectivity; correct them"
            );
        }
        Ok(())
    }

    /// Each cell's type and point numbers.
    fn iter(&self) -> impl Iterator<Item = (f64, &[f64])> {
        let starts = [0.0].iter().chain(&self.offsets);
        let runs =
            starts.zip(&self.offsets).map(|(&start, &end)| &self.connectivity[start as usize..end as usize]);
        self.types.iter().copied().zip(runs)
    }
}

impl Dataset {
    pub(super) fn into_content(mut self, purpose: Purpose) -> Result<Content> {
        let mut content = Content::with_purpose(0, purpose)?;
        self.arrays.retain(|array| is_wanted(array.owner, &array.name));
        self.check()?;
        let markers = self.take_markers(Owner::Points)?;
        for (index, &point) in self.points.as_chunks().0.iter().enumerate() {
            let marker = markers.get(index).copied().unwrap_or(0);
            content.add_point(point, marker).map_err(|error| within("point", index, error))?;
        }
        let markers = self.take_markers(Owner::Cells)?;
        let outlines = content.dimension() == 2 && self.has_outlines(purpose)?;
        let mut nodes = Vec::new();
        for (index, (cell_type, numbers)) in self.cells().enumerate() {
            nodes.clear();
            let marker = markers.get(index).copied().unwrap_or(0);
            let added = numbers
                .iter()
                .try_for_each(|&number| memory::push(&mut nodes, content.node(whole(number).unwrap_or(-1))?));
            added
                .and_then(|()| add_cell(&mut content, cell_type, &nodes, marker, outlines))
                .map_err(|error| within("cell", index, error))?;
        }
        let (mut fields, mut names) = (Vec::new(), Vec::new());
        for array in self.arrays {
            match (array.owner, &array.values[..]) {
                (Owner::Points, _) if array.name == WEIGHTS && content.higher.is_bezier() => {
                    if array.components != 1 {
                        refuse!(
                            Format,
                            "the weights have {} components; give one for each point",
                            array.components
                        );
                    }
                    content.higher.set_weights(array.values, content.dimension())?;
                }
                (Owner::Points, _) => memory::push(&mut fields, (array.components, array.values))?,
                (Owner::Dataset, &[marker, dimension]) if array.is_integer => {
                    if let (Ok(marker), Some(kind)) =
                        (checked_marker(marker), kind_of_dimension(dimension as i64))
                    {
                        memory::push(&mut names, (kind, marker, array.name))?;
                    }
                }
                _ => {}
            }
        }
        content.complex().names = Names::new(names)?;
        content.set_fields(&fields)?;
        Ok(content)
    }

    fn cells(&self) -> impl Iterator<Item = (f64, &[f64])> {
        self.cells.iter().flat_map(Cells::iter)
    }

    /// Refuses arrays whose lengths do not fit each other.
    pub(super) fn check(&self) -> Result<()> {
        self.cells.iter().try_for_each(Cells::check)?;
        let cells = self.cells().count();
        for Array { owner, name, components, values, .. } in &self.arrays {
            let (count, items) = match owner {
                Owner::Dataset => continue,
                Owner::Points => (self.points.len() / 3, "points"),
                Owner::Cells => (cells, "cells"),
            };
            if count.checked_mul(*components) != Some(values.len()) {
                refuse!(
                    Format,
                    "the array {} has {} values, but there are {count} {items} with {components} each; correct it",
                    quote(name.as_bytes()),
                    values.len()
                );
            }
        }
        Ok(())
    }

    /// Removes the array of markers and returns it; empty if there is none.
    fn take_markers(&mut self, owner: Owner) -> Result<Vec<i32>> {
        let position = |name: &&str| {
            self.arrays.iter().position(|array| array.owner == owner && array.name.eq_ignore_ascii_case(name))
        };
        let Some(at) = MARKER_ARRAYS.iter().find_map(position) else { return Ok(Vec::new()) };
        let Array { name, components, values, .. } = self.arrays.remove(at);
        if components != 1 {
            refuse!(Format, "the array {name:?} has {components} components; a marker is one number");
        }
        let mut markers = memory::with_capacity(values.len())?;
        for (index, value) in values.into_iter().enumerate() {
            markers.push(checked_marker(value).map_err(|error| within("marker", index, error))?);
        }
        Ok(markers)
    }

    /// Whether the polygons bound a domain. They are cells among other cells, and where all are
    /// small and either a mesh is asked for or some share a point.
    fn has_outlines(&self, purpose: Purpose) -> Result<bool> {
        let polygons = || self.cells().filter(|cell| cell.0 == f64::from(POLYGON)).map(|cell| cell.1);
        if self.cells().any(|cell| matches!(cell.0 as u8, TRIANGLE | TRIANGLE_STRIP | PIXEL | QUAD)) {
            return Ok(false);
        }
        if polygons().any(|corners| corners.len() > 4 || corners.first() == corners.last()) {
            return Ok(true);
        }
        let mut used = memory::filled(self.points.len() / 3, false)?;
        let mut reuses =
            |&number: &f64| used.get_mut(number as usize).is_some_and(|used| std::mem::replace(used, true));
        Ok(purpose == Purpose::Domain && !polygons().flatten().any(&mut reuses))
    }
}

fn add_cell(content: &mut Content, cell_type: f64, nodes: &[u32], marker: i32, outlines: bool) -> Result<()> {
    match (cell_type as u8, nodes) {
        (0, []) => Ok(()),
        // A vertex with no marker of its own leaves that of its point.
        (VERTEX | POLY_VERTEX, _) if marker == 0 => Ok(()),
        (VERTEX | POLY_VERTEX, _) => {
            nodes.chunks(1).try_for_each(|node| content.add_element(Kind::Points, node, marker))
        }
        (LINE, [_, _]) | (POLY_LINE, [_, _, ..]) => {
            let (first, last) = (nodes[0] as usize, nodes[nodes.len() - 1] as usize);
            let is_closed =
                nodes.len() > 3 && content.domain.complex.point(first) == content.domain.complex.point(last);
            if is_closed && content.dimension() == 2 {
                content.domain.default_fill = Fill::EvenOdd;
            }
            nodes.windows(2).try_for_each(|ends| content.add_element(Kind::Segments, ends, marker))
        }
        (POLYGON, &[first, _, .., last]) if outlines => {
            content.domain.default_fill = Fill::EvenOdd;
            let closing = [last, first];
            let mut sides = nodes.windows(2).chain((first != last).then_some(&closing[..]));
            sides.try_for_each(|ends| content.add_element(Kind::Segments, ends, marker))
        }
        (TRIANGLE | POLYGON, [_, _, _]) => content.add_element(Kind::Triangles, nodes, marker),
        (QUAD | POLYGON, &[a, b, c, d]) | (PIXEL, &[a, b, d, c]) => {
            content.add_quadrilateral([a, b, c, d], marker)
        }
        (TRIANGLE_STRIP, [_, _, _, ..]) => content.add_strip(nodes, marker),
        (TETRA, [_, _, _, _]) => content.add_element(Kind::Tetrahedra, nodes, marker),
        (HEXAHEDRON, &[a, b, c, d, e, f, g, h]) | (VOXEL, &[a, b, d, c, e, f, h, g]) => {
            content.add_element(Kind::Hexahedra, &[a, b, c, d, e, f, g, h], marker)
        }
        (WEDGE, &[a, c, b, d, f, e]) => content.add_element(Kind::Prisms, &[a, b, c, d, e, f], marker),
        (PYRAMID, [_, _, _, _, _]) => content.add_element(Kind::Pyramids, nodes, marker),
        (POLYGON, [_, _, _, _, _, ..]) if content.dimension() == 3 => content.add_face(nodes, marker),
        (POLYGON, [_, _, _, _, _, ..]) => {
            refuse!(
                Unsupported,
                "a polygon of {} corners lies among the cells; triangulate it first",
                nodes.len()
            )
        }
        (0..=PYRAMID, _) => {
            refuse!(Format, "a cell of type {cell_type} cannot have {} points; correct it", nodes.len())
        }
        (15 | 16 | 41 | 42, _) => refuse!(
            Unsupported,
            "the file has cells of type {cell_type}, but the only solids that Circum reads are tetrahedra, hexahedra, \
             prisms on triangles and pyramids; split them first"
        ),
        (known @ 21..=81, _) => add_curved(content, known, nodes, marker),
        _ => refuse!(Format, "{cell_type} is not a type of cell; correct it"),
    }
}

fn add_curved(content: &mut Content, cell_type: u8, nodes: &[u32], marker: i32) -> Result<()> {
    let kind_in = |types: &[u8]| Some(SIMPLICES[types.iter().position(|&known| known == cell_type)?]);
    let families = [
        (&QUADRATIC[..], 2..=2, Basis::Lagrange),
        (&[CUBIC_LINE], 3..=3, Basis::Lagrange),
        (&LAGRANGE, 1..=HIGHEST_ORDER, Basis::Lagrange),
        (&BEZIER, 1..=HIGHEST_ORDER, Basis::Bezier),
    ];
    let form = families.into_iter().find_map(|(types, mut orders, basis)| {
        let kind = kind_in(types)?;
        Some((kind, orders.find(|&order| node_count(kind as usize, order) == nodes.len())?, basis))
    });
    match form {
        Some(form) => content.add_of_order(form, Convention::Vtk, nodes, marker),
        None => Err(other_elements(&format!("a cell of type {cell_type} with {} points", nodes.len()))),
    }
}

fn within(noun: &str, index: usize, error: Error) -> Error {
    Error::new(error.kind(), format!("{noun} {index}: {error}"))
}
