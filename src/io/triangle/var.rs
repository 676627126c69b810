//! TetGen's `.var` file beside a domain: limits on the area of triangles, by the markers of facets.

use std::path::Path;

use super::beside;
use super::read::{header, limit, records};
use crate::domain::Domain;
use crate::error::{Error, ErrorKind, Result, refuse};
use crate::geometry::vector::distance;
use crate::io::content::Content;
use crate::io::output::{Output, commit, commit_and_remove};
use crate::io::scanner::Scanner;
use crate::io::source::Source;
use crate::memory;

/// Adds the limits in the `.var` file beside `path`, if there is one.
pub(super) fn read(path: &Path, content: &mut Content) -> Result<()> {
    let var = beside(path, "var");
    if !var.exists() {
        return Ok(());
    }
    let source = Source::open(&var)?;
    let scanner = &mut source.scanner();
    content.domain.facet_limits = facet_limits(scanner)?;
    if scanner.has_more() {
        let (count, []) = header(scanner, "segment constraints", 4, [])?;
        records(scanner, count, "segment constraint", |scanner| segment_limit(scanner, content))?;
    }
    scanner.end_file("constraints")
}

/// In the order of the markers. Of several limits for one marker, the smallest applies.
fn facet_limits(scanner: &mut Scanner) -> Result<Vec<(i32, f64)>> {
    let ((count, []), mut limits) = (header(scanner, "facet constraints", 3, [])?, Vec::new());
    records(scanner, count, "facet constraint", |scanner| {
        memory::push(&mut limits, (scanner.marker()?, limit(scanner)?))
    })?;
    limits.retain(|&(_, limit)| limit > 0.0 && limit.is_finite());
    limits.sort_unstable_by(|a, b| a.0.cmp(&b.0).then(a.1.total_cmp(&b.1)));
    limits.dedup_by_key(|&mut (marker, _)| marker);
    Ok(limits)
}

/// A domain has no place for a limit on one edge, so only one that asks for nothing can be honoured.
fn segment_limit(scanner: &mut Scanner, content: &Content) -> Result<()> {
    let (ends, limit, complex) =
        (content.read_nodes::<2>(scanner)?, limit(scanner)?, &content.domain.complex);
    if limit <= 0.0 || distance(complex.spatial(ends[0]), complex.spatial(ends[1])) <= limit {
        return Ok(());
    }
    let [a, b] = ends.map(|end| end as usize + complex.index_base);
    let message = format!(
        "the limit on the length of the segment from point {a} to point {b} cannot be honoured; remove \
         it, list the segment as a facet of two points with a marker, and give that marker a size"
    );
    Err(scanner.locate(Error::new(ErrorKind::Unsupported, message)))
}

/// Writes a domain's own file, and leaves beside it a `.var` file of its limits or none.
pub(super) fn write_with(
    domain: &Domain,
    path: &Path,
    write: impl FnOnce(&mut Output) -> Result<()>,
) -> Result<()> {
    let (var, limits) = (beside(path, "var"), &domain.facet_limits);
    let changes = domain.dimension() == 3 && !holds(&var, limits);
    // The file may be another domain's, or the caller's own, unless it goes with the one replaced.
    let has_sibling = ["poly", "smesh"]
        .map(|extension| beside(path, extension))
        .iter()
        .any(|other| other != path && other.exists());
    if changes && (var == path || var.exists() && (has_sibling || !path.exists())) {
        refuse!(
            Io,
            "cannot write {}: it would be read with the limits in {}, which are another domain's; \
             choose another name",
            path.display(),
            var.display()
        );
    }
    let mut output = Output::create(path)?;
    write(&mut output)?;
    if !changes {
        return commit([output]);
    }
    if limits.is_empty() {
        return commit_and_remove([output], Some(&var));
    }
    let mut bounds = Output::create(&var)?;
    bounds.line(limits.len());
    for (&(marker, limit), number) in limits.iter().zip(domain.complex.index_base..) {
        bounds.field(number).field(marker).line(limit);
    }
    bounds.line(0);
    commit([output, bounds])
}

/// Whether a `.var` file, or the lack of one, says just this.
fn holds(var: &Path, limits: &[(i32, f64)]) -> bool {
    if !var.exists() {
        return limits.is_empty();
    }
    Source::open(var).is_ok_and(|source| {
        let scanner = &mut source.scanner();
        facet_limits(scanner).is_ok_and(|found| found == limits)
            && (!scanner.has_more() || matches!(header(scanner, "segment constraints", 4, []), Ok((0, []))))
    })
}
