//! Markers in formats that group their elements by name alone.

use crate::domain::Domain;
use crate::error::Result;
use crate::geometry::complex::{Complex, Kind};
use crate::geometry::names::Names;
use crate::io::names::{escape, unescape};
use crate::io::output::Output;
use crate::memory;

/// The group of a marker that has no name is called this, and the number.
const UNNAMED: &str = "marker_";

/// Ends a line with the name of a marker's group, as one word.
pub(super) fn write_name(output: &mut Output, complex: &Complex, kind: Kind, marker: i32) {
    match complex.names.get(kind, marker).filter(|name| !name.is_empty()) {
        Some(name) => {
            let reserved = if name.starts_with(UNNAMED) { " #\\,;m" } else { " #\\,;" };
            output.field("").letters(escape(name, reserved))
        }
        None => output.field(UNNAMED).put(marker),
    }
    .end_line();
}

/// Replaces the marker of each element, which is an index into `runs`, by that of the run's group.
/// Groups count from 1 and give their names, but a lone group is no reason for a marker.
pub(super) fn mark(domain: &mut Domain, runs: &[usize], names: &[&[u8]]) -> Result<()> {
    let number = |name: &&[u8]| std::str::from_utf8(name).ok()?.strip_prefix(UNNAMED)?.parse::<i32>().ok();
    let mut taken = memory::collect(names.iter().filter_map(number))?;
    taken.sort_unstable();
    let mut free = (1..).filter(|marker| taken.binary_search(marker).is_err());
    let markers = memory::collect(names.iter().map(|name| match number(name) {
        Some(marker) => (marker, None),
        None if names.len() == 1 => (0, None),
        None => (free.next().unwrap_or_default(), Some(*name).filter(|name| !name.is_empty())),
    }))?;
    let [_, segments, triangles, _, quadrilaterals, ..] = &mut domain.complex.markers;
    let lists = [
        (Kind::Segments, segments),
        (Kind::Triangles, triangles),
        (Kind::Triangles, quadrilaterals),
        (Kind::Triangles, &mut domain.facets.markers),
    ];
    let (mut entries, mut is_entered) = (Vec::new(), memory::filled(names.len(), [false; 4])?);
    for (kind, list) in lists {
        for run in list.chunk_by_mut(|a, b| a == b) {
            let group = runs[run[0] as usize];
            let (marker, name) = markers[group];
            run.fill(marker);
            if let Some(name) =
                name.filter(|_| !std::mem::replace(&mut is_entered[group][kind as usize], true))
            {
                memory::push(&mut entries, (kind, marker, unescape(name)?))?;
            }
        }
    }
    domain.complex.names = Names::new(entries)?;
    Ok(())
}
