//! Reads the facets of TetGen's `.poly` and `.smesh` files.

use super::read::{header, optional_marker, records};
use crate::error::Result;
use crate::geometry::complex::Kind;
use crate::io::content::Content;
use crate::io::numbers::checked_marker;
use crate::io::scanner::Scanner;
use crate::memory;

/// Reads the section of facets. In a `.smesh` file, which is `simple`, each is one polygon.
pub(super) fn read(scanner: &mut Scanner, content: &mut Content, simple: bool) -> Result<()> {
    let (count, [markers]) = header(scanner, "facets", 2, [0])?;
    let (mut sizes, mut nodes, mut holes) = (Vec::new(), Vec::new(), Vec::new());
    for _ in 0..count {
        sizes.clear();
        nodes.clear();
        holes.clear();
        let marker = if simple {
            scanner.begin_record("the last facet")?;
            memory::push(&mut sizes, polygon(scanner, content, &mut nodes)?)?;
            let marker = optional_marker(scanner, markers != 0)?;
            scanner.end_record("a facet")?;
            marker
        } else {
            let (polygons, [seeds, marker]) = header(scanner, "polygons of a facet", 2, [0, 0])?;
            let seeds = scanner.check_count(seeds, "holes of a facet", 8)?;
            let marker = scanner.here(checked_marker(if markers != 0 { marker as f64 } else { 0.0 }))?;
            if polygons == 0 {
                return scanner.fail("the facet has no polygon; remove it");
            }
            for _ in 0..polygons {
                scanner.begin_record("the last polygon")?;
                memory::push(&mut sizes, polygon(scanner, content, &mut nodes)?)?;
                scanner.end_record("a polygon")?;
            }
            records(scanner, seeds, "hole of a facet", |scanner| memory::push(&mut holes, scanner.point()?))?;
            marker
        };
        if sizes == [2] && holes.is_empty() {
            content.add_element(Kind::Segments, &nodes, marker)?;
        } else {
            content.add_facet(&sizes, &nodes, holes.as_flattened(), marker)?;
        }
    }
    // Triangles and facets are numbered apart, and either way a message gives the file's number.
    let domain = &mut content.domain;
    if domain.facets().all(|facet| facet.sizes == [3] && facet.holes.is_empty()) {
        let facets = std::mem::take(&mut domain.facets);
        domain.complex.nodes[Kind::Triangles as usize] = facets.nodes;
        domain.complex.markers[Kind::Triangles as usize] = facets.markers;
    }
    Ok(())
}

/// Appends the corners of a polygon, which may run over several lines, and counts them.
fn polygon(scanner: &mut Scanner, content: &Content, nodes: &mut Vec<u32>) -> Result<u32> {
    let size = scanner.count("corners", 1)?;
    if size == 0 {
        return scanner.fail("the polygon has no corners; remove it");
    }
    for _ in 0..size {
        if !scanner.has_more() {
            scanner.continue_record("the last corner")?;
        }
        memory::push(nodes, content.read_nodes::<1>(scanner)?[0])?;
    }
    Ok(size as u32)
}
