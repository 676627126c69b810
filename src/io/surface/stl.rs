//! STL, in text and binary: triangles that each repeat the coordinates of their corners.

use std::path::Path;

use super::groups;
use crate::error::Result;
use crate::geometry::complex::Kind;
use crate::io::binary::{Endian, Scalar};
use crate::io::content::{Content, Purpose};
use crate::io::numbers::checked_coordinate;
use crate::io::scanner::Scanner;
use crate::io::source::{Source, refuse_archive};
use crate::memory;

/// The bytes of a binary file's title, of that and its count, and of each triangle.
const TITLE: usize = 80;
const HEADER: usize = TITLE + 4;
const RECORD: usize = 50;

/// The triangles of a file, each with the index of its solid.
#[derive(Default)]
struct Soup<'a> {
    corners: Vec<[f64; 3]>,
    solids: Vec<i32>,
    names: Vec<&'a [u8]>,
}

pub(in crate::io) fn read(path: &Path, purpose: Purpose) -> Result<Content> {
    let mut source = Source::raw(path)?;
    // A binary file's title can be anything, the word "solid" included, so its length is the test.
    let whole = announced(&source.bytes)
        .is_some_and(|count| HEADER as f64 + RECORD as f64 * count == source.bytes.len() as f64);
    if !whole {
        refuse_archive(&source.bytes).map_err(|error| source.name(error))?;
    }
    let soup = if whole || looks_binary(&source.bytes) {
        binary(&mut source.scanner())?
    } else {
        source = source.into_text()?;
        text(&mut source.scanner())?
    };
    let mut content = super::empty(0, purpose)?;
    let nodes = merge(&soup.corners, &mut content)?;
    content.complex().add_elements(Kind::Triangles, &nodes, Some(&soup.solids))?;
    groups::mark(&mut content.domain, &memory::collect(0..soup.names.len())?, &soup.names)?;
    Ok(content)
}

fn announced(bytes: &[u8]) -> Option<f64> {
    Some(Scalar::Unsigned(4).decode(bytes.get(TITLE..HEADER)?, Endian::Little))
}

/// Whether the start has zero bytes that are not those of UTF-16.
fn looks_binary(bytes: &[u8]) -> bool {
    let start = &bytes[..bytes.len().min(HEADER + RECORD)];
    let wide = matches!(start, [0xff, 0xfe, ..] | [0xfe, 0xff, ..])
        || !start.chunks(2).any(|pair| pair == [0, 0])
            && start[..start.len().min(10)].chunks(2).all(|pair| pair.contains(&0));
    start.contains(&0) && !wide
}

fn binary<'a>(scanner: &mut Scanner<'a>) -> Result<Soup<'a>> {
    scanner.take(TITLE, "the end of the title")?;
    let count = scanner.whole_number(Scalar::Unsigned(4), Some(Endian::Little), "the number of triangles")?;
    let count = scanner.check_count(count, "triangles", RECORD)?;
    let mut corners = memory::with_capacity(3 * count)?;
    for _ in 0..count {
        let record = scanner.take(RECORD, "the last triangle")?;
        for corner in record[12..48].as_chunks::<12>().0 {
            let [x, y, z] = [0, 4, 8]
                .map(|at| checked_coordinate(Scalar::Float.decode(&corner[at..at + 4], Endian::Little)));
            corners.push([scanner.here(x)?, scanner.here(y)?, scanner.here(z)?]);
        }
    }
    scanner.end_binary(RECORD, "triangles")?;
    Ok(Soup { corners, solids: memory::filled(count, 0)?, names: vec![b""] })
}

fn text<'a>(scanner: &mut Scanner<'a>) -> Result<Soup<'a>> {
    let mut soup = Soup::default();
    while soup.names.is_empty() || scanner.has_more() {
        scanner.keyword("solid")?;
        let name = scanner.label();
        while !(scanner.accept("endsolid") || scanner.accept("end") && scanner.accept("solid")) {
            facet(scanner, &mut soup.corners)?;
            memory::push(&mut soup.solids, soup.names.len() as i32)?;
        }
        scanner.rest_of_line();
        memory::push(&mut soup.names, name)?;
    }
    Ok(soup)
}

fn facet(scanner: &mut Scanner, corners: &mut Vec<[f64; 3]>) -> Result<()> {
    let what = "facet or endsolid";
    let token = scanner.token(what)?;
    if !token.eq_ignore_ascii_case(b"facet") {
        return scanner.unexpected(what, token);
    }
    // The normal of a flat triangle is written in many ways that are not numbers, such as -1.#IND.
    if scanner.accept("normal") {
        for _ in 0..3 {
            if !scanner.clone().accept("outer") {
                scanner.word("the normal")?;
            }
        }
    }
    scanner.keyword("outer")?;
    scanner.keyword("loop")?;
    for _ in 0..3 {
        scanner.keyword("vertex")?;
        memory::push(corners, scanner.point()?)?;
    }
    scanner.keyword("endloop")?;
    scanner.keyword("endfacet")
}

/// Adds each distinct corner as a point, in the order of first appearance, and gives every corner's.
fn merge(corners: &[[f64; 3]], content: &mut Content) -> Result<Vec<u32>> {
    // Adding zero makes -0 and 0 one key.
    let keys = corners.iter().map(|corner| corner.map(|x| (x + 0.0).to_bits()));
    let mut sorted = memory::collect(keys.zip(0usize..))?;
    sorted.sort_unstable();
    let mut firsts = memory::filled(corners.len(), 0)?;
    for equal in sorted.chunk_by(|a, b| a.0 == b.0) {
        equal.iter().for_each(|&(_, corner)| firsts[corner] = equal[0].1);
    }
    let mut nodes: Vec<u32> = memory::with_capacity(corners.len())?;
    for (corner, &first) in firsts.iter().enumerate() {
        nodes.push(if first < corner { nodes[first] } else { content.count(Kind::Points) as u32 });
        if first == corner {
            content.add_point(corners[corner], 0)?;
        }
    }
    Ok(nodes)
}
