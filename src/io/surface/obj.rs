//! Wavefront's OBJ: a statement on each line.

use std::path::Path;

use rustc_hash::FxHashMap;

use super::groups;
use crate::error::Result;
use crate::geometry::complex::Kind;
use crate::io::content::{Content, Purpose};
use crate::io::numbers::parse_integer;
use crate::io::scanner::Scanner;
use crate::io::source::{Source, quote};
use crate::memory;

/// The names of groups, objects and materials, each once. The first is that of elements with none.
struct Labels<'a> {
    names: Vec<&'a [u8]>,
    indices: FxHashMap<&'a [u8], usize>,
}

impl<'a> Labels<'a> {
    fn new() -> Result<Self> {
        let mut labels = Self { names: Vec::new(), indices: FxHashMap::default() };
        labels.index(b"").map(|_| labels)
    }

    fn index(&mut self, name: &'a [u8]) -> Result<usize> {
        memory::reserve_entries(&mut self.indices, 1)?;
        let index = *self.indices.entry(name).or_insert(self.names.len());
        if index == self.names.len() {
            memory::push(&mut self.names, name)?;
        }
        Ok(index)
    }
}

pub(in crate::io) fn read(path: &Path, purpose: Purpose) -> Result<Content> {
    let source = Source::open(path)?;
    let scanner = &mut source.scanner();
    let mut content = super::empty(1, purpose)?;
    let (mut labels, mut runs, mut nodes) = ([0; 3], Vec::new(), Vec::new());
    let mut known = Labels::new()?;
    while scanner.has_more() {
        scanner.begin_record("a statement")?;
        let token = scanner.token("a statement")?;
        match scanner.lower_case(token, "a statement, such as v or f")?.as_str() {
            "v" => {
                let point = scanner.point()?;
                content.add_point(point, 0)?;
            }
            statement @ ("f" | "fo" | "l") => {
                if runs.last() != Some(&labels) {
                    memory::push(&mut runs, labels)?;
                }
                let run = runs.len() as i32 - 1;
                corners(scanner, &content, if statement == "l" { 2 } else { 3 }, &mut nodes)?;
                if statement == "l" {
                    nodes.windows(2).try_for_each(|ends| content.add_element(Kind::Segments, ends, run))?;
                } else {
                    content.add_face(&nodes, run)?;
                }
            }
            "g" => labels[0] = known.index(scanner.label())?,
            "o" => labels[1] = known.index(scanner.label())?,
            "usemtl" => labels[2] = known.index(scanner.label())?,
            "curv" | "curv2" | "surf" => {
                return scanner.fail("the file has free-form curves or surfaces; export it as polygons");
            }
            _ => {}
        }
        scanner.skip_record();
    }
    // The markers come from the first kind of label that tells any elements apart.
    let which = (0..3).find(|&which| runs.iter().any(|labels| labels[which] != runs[0][which])).unwrap_or(0);
    let (mut groups, mut names) =
        (memory::filled(known.names.len(), None)?, memory::with_capacity(runs.len())?);
    let runs = memory::collect(runs.iter().map(|labels| {
        *groups[labels[which]].get_or_insert_with(|| {
            names.push(known.names[labels[which]]);
            names.len() - 1
        })
    }))?;
    groups::mark(&mut content.domain, &runs, &names)?;
    Ok(content)
}

/// Reads the rest of a statement as points, each `v`, `v/vt`, `v//vn` or `v/vt/vn`.
fn corners(scanner: &mut Scanner, content: &Content, least: usize, nodes: &mut Vec<u32>) -> Result<()> {
    let what = "the number of a point";
    nodes.clear();
    while nodes.len() < least || scanner.has_more() {
        let token = scanner.token(what)?;
        if token == b"\\" {
            scanner.continue_record(what)?;
            continue;
        }
        let digits = token.split(|&byte| byte == b'/').next().unwrap_or_default();
        let Some(number) = parse_integer(digits) else {
            return scanner.unexpected(what, token);
        };
        let points = content.count(Kind::Points) as i64;
        if number < -points {
            return scanner.fail(format!(
                "{} counts back past the first of {points} points; correct the number",
                quote(digits)
            ));
        }
        memory::push(
            nodes,
            scanner.here(content.node(if number < 0 { points + 1 + number } else { number }))?,
        )?;
    }
    Ok(())
}
