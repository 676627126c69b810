//! The defects of a domain as a file that a viewer shows.

use std::path::Path;

use super::polygons::{add, sketch};
use super::{format, on_file, outline, svg};
use crate::domain::{Defects, Domain, Item, Source};
use crate::error::{Result, refuse};
use crate::geometry::complex::{Complex, Kind};
use crate::memory;

/// The markers, and their names.
pub(super) const INTERSECTING: (i32, &str) = (1, "intersecting");
pub(super) const OPEN: (i32, &str) = (2, "open edge");

impl Defects {
    /// Writes the defects of `domain` alone, to be shown over it in a viewer. The items that
    /// intersect have the marker 1, and the open edges the marker 2.
    ///
    /// The extension names the format, which must have markers: `.vtu`, `.vtk`, `.msh`, `.mesh`,
    /// `.obj`, `.ply`, `.poly` or `.smesh`. An `.svg` picture shows the defects on the domain.
    pub fn write(&self, domain: &Domain, path: impl AsRef<Path>) -> Result<()> {
        let path = path.as_ref();
        let (name, write) = format::find(path, None, "write defects", |format| {
            Some((format.name, format.write_domain.filter(|_| format.marks_segments)?))
        })?;
        on_file(path, || {
            let defects = self.as_domain(domain)?;
            if name == "svg" { svg::defects(domain, &defects, path) } else { write(&defects, path) }
        })
    }

    fn as_domain(&self, domain: &Domain) -> Result<Domain> {
        if domain.dimension() != 3 {
            refuse!(Argument, "defects are those of a domain in 3 dimensions, but this one has 2");
        }
        let mut items = memory::copied(self.intersections.as_flattened())?;
        items.sort_unstable();
        items.dedup();
        let ends = self.open_edges.iter().flatten().map(|&index| Item { source: Source::Point, index });
        items.iter().copied().chain(ends).try_for_each(|item| check_item(domain, item))?;
        let mut part = Complex::new(3, domain.complex.index_base)?;
        let mut points = memory::filled(domain.count(Kind::Points), 0)?;
        for Item { source, index } in items {
            let (index, marker) = (index as usize, INTERSECTING.0);
            match kind_of(source) {
                Some(Kind::Points) => points[index] = marker,
                Some(kind) => add(
                    &mut part,
                    kind,
                    &domain.elements(kind)[index * kind.node_count()..][..kind.node_count()],
                    marker,
                )?,
                None => sketch(domain, index)?
                    .iter()
                    .try_for_each(|nodes| add(&mut part, Kind::Triangles, nodes, marker))?,
            }
        }
        self.open_edges.iter().try_for_each(|ends| add(&mut part, Kind::Segments, ends, OPEN.0))?;
        let mut defects = outline::on_points_of(&domain.complex, &points, part)?;
        for kind in [Kind::Points, Kind::Segments, Kind::Triangles] {
            for (marker, name) in [INTERSECTING, OPEN] {
                if defects.markers(kind).contains(&marker) {
                    defects.set_marker_name(kind, marker, name);
                }
            }
        }
        Ok(defects)
    }
}

/// `None` for the facets.
fn kind_of(source: Source) -> Option<Kind> {
    match source {
        Source::Point => Some(Kind::Points),
        Source::Segment => Some(Kind::Segments),
        Source::Triangle => Some(Kind::Triangles),
        Source::Facet => None,
    }
}

fn check_item(domain: &Domain, Item { source, index }: Item) -> Result<()> {
    let count = kind_of(source).map_or(domain.facet_count(), |kind| domain.count(kind));
    if index as usize >= count {
        let (noun, number) = (source.name(), index as usize + domain.complex.index_base);
        refuse!(
            Argument,
            "the defects name {noun} {number}, but the domain has {count}; give the domain that was checked"
        );
    }
    Ok(())
}
