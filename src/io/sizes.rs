//! Sizes in files: values at points, and regular grids.

use std::path::Path;

use super::format::has_extension;
use super::output::write_file;
use super::scanner::Scanner;
use super::source::Source;
use super::{medit, on_file, vtk};
use crate::error::{Result, refuse};
use crate::geometry::complex::Kind;
use crate::geometry::vector::distance;
use crate::memory;
use crate::mesh::Mesh;
use crate::options::Size;

impl Size {
    /// Reads a size function, in the format that the extension names.
    ///
    /// One size [for each point](Self::at_points) comes from `.txt` (one on each line), TetGen's
    /// `.mtr` or Medit's `.sol`. A [grid](Self::on_grid) comes from `.vtk` (`STRUCTURED_POINTS`) or
    /// an Esri `.asc` raster.
    pub fn read(path: impl AsRef<Path>) -> Result<Self> {
        on_file(path.as_ref(), || Self::from_file(path.as_ref()))
    }

    fn from_file(path: &Path) -> Result<Self> {
        let endings = [".txt", ".mtr", ".sol", ".vtk", ".asc"];
        let values = match endings.into_iter().find(|ending| has_extension(path, ending)) {
            Some(".txt") => column(&mut Source::open(path)?.scanner())?,
            Some(".mtr") => counted_column(&mut Source::open(path)?.scanner())?,
            Some(".sol") => medit::read_values(path)?,
            Some(".vtk") => return vtk::legacy::size_grid(path),
            Some(_) => return raster(path),
            None => refuse!(
                Format,
                "{}: the extension is not of a format in which Circum can read sizes; use one of {}",
                path.display(),
                endings.join(", ")
            ),
        };
        if values.is_empty() {
            refuse!(Format, "{}: the file holds no sizes; give one for each point", path.display());
        }
        Self::at_points(&values)
    }
}

/// The sizes that a mesh has, as TetGen's `.mtr` file.
pub(super) fn write_mtr(mesh: &Mesh, path: &Path) -> Result<()> {
    write_file(path, |output| {
        output.field(mesh.count(Kind::Points)).line(1);
        at_points(mesh)?.iter().for_each(|size| output.line(size));
        Ok(())
    })
}

/// The sizes that a mesh has, as Medit's `.sol` file.
pub(super) fn write_sol(mesh: &Mesh, path: &Path) -> Result<()> {
    medit::write_values(mesh.dimension(), &at_points(mesh)?, path)
}

/// The mean length of the edges at each point. A point in no cell gets the largest of those.
fn at_points(mesh: &Mesh) -> Result<Vec<f64>> {
    let mut sums = memory::filled(mesh.count(Kind::Points), (0.0, 0.0f64))?;
    for &[a, b] in mesh.edges()?.as_chunks().0 {
        let length = distance(mesh.complex.spatial(a), mesh.complex.spatial(b));
        for node in [a as usize, b as usize] {
            sums[node] = (sums[node].0 + length, sums[node].1 + 1.0);
        }
    }
    let means = || sums.iter().map(|&(lengths, edges)| lengths / edges.max(1.0));
    let largest = means().fold(0.0, f64::max);
    memory::collect(means().map(|mean| if mean > 0.0 { mean } else { largest }))
}

fn column(scanner: &mut Scanner) -> Result<Vec<f64>> {
    let mut values = Vec::new();
    while scanner.has_more() {
        scanner.begin_record("a size")?;
        memory::push(&mut values, scanner.size()?)?;
        scanner.end_record("a line of one size")?;
    }
    Ok(values)
}

fn counted_column(scanner: &mut Scanner) -> Result<Vec<f64>> {
    scanner.begin_record("the header")?;
    let count = scanner.count("sizes", 1)?;
    if scanner.has_number() && scanner.integer("the size of the metric")? != 1 {
        return scanner.fail("the metric is a tensor; give one size for each point");
    }
    scanner.end_record("the header")?;
    let values = column(scanner)?;
    if values.len() != count {
        return scanner
            .fail(format!("{count} sizes are announced, but there are {}; correct the count", values.len()));
    }
    Ok(values)
}

/// Esri's text raster, whose values lie at the centres of its cells, with the top row first.
fn raster(path: &Path) -> Result<Size> {
    let source = Source::open(path)?;
    let scanner = &mut source.scanner();
    // Each corner is a coordinate, and its distance in cells from the first value.
    let (mut counts, mut corner, mut spacing, mut missing) = ([0; 2], [None; 2], [None; 2], None);
    while !scanner.has_number() {
        let what = "a keyword of the raster, or its first value";
        let token = scanner.token(what)?;
        let keyword = scanner.lower_case(token, what)?;
        let axis = usize::from(keyword.starts_with('y') || keyword == "dy" || keyword == "nrows");
        match keyword.as_str() {
            "ncols" | "nrows" => counts[axis] = scanner.count("cells", 1)?,
            "xllcorner" | "yllcorner" => corner[axis] = Some((scanner.coordinate()?, 0.5)),
            "xllcenter" | "yllcenter" => corner[axis] = Some((scanner.coordinate()?, 0.0)),
            "cellsize" => spacing = [Some(scanner.size()?); 2],
            "dx" | "dy" => spacing[axis] = Some(scanner.size()?),
            "nodata_value" => missing = Some(scanner.real("the value for no data")?),
            _ => return scanner.unexpected(what, token),
        }
    }
    let (false, [Some(x), Some(y)], [Some(dx), Some(dy)]) = (counts.contains(&0), corner, spacing) else {
        return scanner
            .fail("the header is incomplete; give ncols, nrows, xllcorner, yllcorner and cellsize");
    };
    let count = scanner.check_count((counts[0] as i64).saturating_mul(counts[1] as i64), "sizes", 1)?;
    let mut values = memory::filled(count, 0.0)?;
    for value in values.chunks_mut(counts[0]).rev().flatten() {
        *value = scanner.size()?;
        if Some(*value) == missing {
            return scanner.fail("a cell has no data; give every cell a size");
        }
    }
    scanner.end_file("sizes")?;
    Size::on_grid(&[x.0 + x.1 * dx, y.0 + y.1 * dy], &[dx, dy], &counts, &values)
        .map_err(|error| source.name(error))
}
