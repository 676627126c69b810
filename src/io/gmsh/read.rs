//! Reads `.msh` files, as text or binary.

use std::path::Path;

use rustc_hash::FxHashMap;

use super::{OTHER_TYPES, SIMPLEX_TYPES};
use crate::error::{Error, ErrorKind, Result};
use crate::geometry::complex::{KIND_COUNT, Kind};
use crate::geometry::element::{HIGHEST_ORDER, node_count};
use crate::geometry::names::Names;
use crate::io::binary::{Endian, Scalar};
use crate::io::content::{Content, Purpose};
use crate::io::higher::other_elements;
use crate::io::lattice::Convention;
use crate::io::names::{KINDS, kind_of_dimension, unescape};
use crate::io::numbers::checked_marker;
use crate::io::scanner::Scanner;
use crate::io::source::{Source, quote};
use crate::memory;
use crate::mesh::Basis;

/// The nodes of a tetrahedron of the highest order.
const MOST_NODES: usize = (HIGHEST_ORDER + 1) * (HIGHEST_ORDER + 2) * (HIGHEST_ORDER + 3) / 6;

/// In bytes; far more than any section of Gmsh's has in its name.
const LONGEST_SECTION: usize = 256;

pub(in crate::io) fn file(path: &Path, purpose: Purpose) -> Result<Content> {
    let source = Source::open(path)?;
    let mut reader = Reader {
        scanner: source.scanner(),
        content: Content::with_purpose(1, purpose)?,
        version: None,
        endian: None,
        size_type: Scalar::Unsigned(8),
        groups: FxHashMap::default(),
        listed: FxHashMap::default(),
        names: Vec::new(),
        tags: Default::default(),
        fields: Vec::new(),
        has_elements: false,
    };
    while reader.version.is_none() || reader.scanner.has_more() {
        reader.section()?;
    }
    reader.finish()
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Version {
    Two,
    Four,
}

struct Reader<'a> {
    scanner: Scanner<'a>,
    content: Content,
    version: Option<Version>,
    /// `None` in a text file.
    endian: Option<Endian>,
    size_type: Scalar,
    /// The first two physical groups of each entity, by its dimension and tag.
    groups: FxHashMap<(i64, i64), (i32, Option<i32>)>,
    /// The dimension and the tag of each group in `$PhysicalNames`.
    listed: FxHashMap<(i64, i32), ()>,
    names: Vec<(Kind, i32, String)>,
    /// The tag of each item, by kind. Those of the points are sorted.
    tags: [Vec<i64>; KIND_COUNT],
    /// For each `$NodeData` section, its number of components and its values.
    fields: Vec<(usize, Vec<f64>)>,
    has_elements: bool,
}

impl Reader<'_> {
    fn section(&mut self) -> Result<()> {
        let what = if self.version.is_some() { "a section, such as $Nodes" } else { "Gmsh's $MeshFormat" };
        let token = self.scanner.token(what)?;
        let name = token.strip_prefix(b"$").filter(|name| name.len() <= LONGEST_SECTION);
        let Some(name) = name.and_then(|name| std::str::from_utf8(name).ok()) else {
            return self.scanner.unexpected(what, token);
        };
        let end = format!("$End{name}");
        match (name.to_ascii_lowercase().as_str(), self.version) {
            ("meshformat", _) => self.format()?,
            ("nodes" | "elements" | "nod", None) => return self.scanner.unexpected(what, token),
            ("physicalnames", _) => self.names()?,
            ("entities", Some(Version::Four)) => self.entities()?,
            ("nodes", Some(version)) => self.nodes(version)?,
            ("elements", Some(Version::Two)) => self.element_list()?,
            ("elements", Some(Version::Four)) => self.element_blocks()?,
            ("nodedata", Some(_)) => self.node_data()?,
            ("partitionedentities", _) => return self.unsupported("the mesh is partitioned; save it whole"),
            ("parametricnodes", _) => return self.unsupported("the nodes are parametric; save them plain"),
            _ => return self.scanner.skip_past(&end),
        }
        self.scanner.keyword(&end)
    }

    fn format(&mut self) -> Result<()> {
        self.version = Some(match self.scanner.real("the version")? {
            2.0..3.0 => Version::Two,
            4.1 => Version::Four,
            other => {
                return self.unsupported(&format!("the version is {other}; save the file as 2.2 or 4.1"));
            }
        });
        let binary = self.scanner.integer("0 for text or 1 for binary")? != 0;
        let width = self.scanner.integer("the data size")?;
        if binary {
            if width != 8 && (width != 4 || self.version == Some(Version::Two)) {
                return self.unsupported(&format!("the data size is {width}; save the file as text"));
            }
            self.size_type = Scalar::Unsigned(width as usize);
            self.scanner.rest_of_line();
            self.endian = Some(match self.scanner.take(4, "the binary 1")? {
                [1, 0, 0, 0] => Endian::Little,
                [0, 0, 0, 1] => Endian::Big,
                other => return self.scanner.unexpected("a binary 1", other),
            });
        }
        Ok(())
    }

    fn names(&mut self) -> Result<()> {
        for _ in 0..self.scanner.count("physical names", 3)? {
            let dimension = self.scanner.integer("the dimension of a physical group")?;
            let marker = self.scanner.marker()?;
            let name = self.scanner.text_line("the name of a physical group")?;
            memory::reserve_entries(&mut self.listed, 1)?;
            self.listed.insert((dimension, marker), ());
            let is_named = marker >= 0 || name != marker.to_string().as_bytes();
            if let Some(kind) = kind_of_dimension(dimension).filter(|_| is_named) {
                memory::push(&mut self.names, (kind, marker, unescape(name)?))?;
            }
        }
        Ok(())
    }

    fn entities(&mut self) -> Result<()> {
        self.start_data();
        let mut counts = [0; 4];
        for count in &mut counts {
            *count = self.count("entities", 5)?;
        }
        for (count, dimension) in counts.into_iter().zip(0..) {
            for _ in 0..count {
                let tag = self.int("the tag of an entity")?;
                self.skip(Scalar::Double, if dimension == 0 { 3 } else { 6 }, "the extent of an entity")?;
                for _ in 0..self.count("physical groups", 1)? {
                    let marker = self.group(dimension)?;
                    memory::reserve_entries(&mut self.groups, 1)?;
                    let (first, second) = self.groups.entry((dimension, tag)).or_insert((marker, None));
                    *second = second.or(Some(marker).filter(|marker| marker != first));
                }
                if dimension > 0 {
                    let bounds = self.count("bounding entities", 1)?;
                    self.skip(Scalar::Signed(4), bounds, "a bounding entity")?;
                }
            }
        }
        Ok(())
    }

    /// The marker for an entity's next physical tag.
    fn group(&mut self, dimension: i64) -> Result<i32> {
        let marker = self.marker()?;
        Ok(if self.listed.contains_key(&(dimension, marker)) { marker } else { marker.saturating_abs() })
    }

    fn nodes(&mut self, version: Version) -> Result<()> {
        if !self.tags[0].is_empty() {
            return self.unsupported("there is a second $Nodes section; save the mesh again, as one");
        }
        if version == Version::Two {
            let count = self.scanner.count("nodes", 4)?;
            self.start_data();
            for _ in 0..count {
                let tag = self.int("the tag of a node")?;
                memory::push(&mut self.tags[0], tag)?;
                self.point()?;
            }
        } else {
            self.blocks("nodes", |reader, [dimension, _, parametric], count| {
                for _ in 0..count {
                    let tag = reader.tag("the tag of a node")?;
                    memory::push(&mut reader.tags[0], tag)?;
                }
                let parameters = if parametric == 0 { 0 } else { dimension.clamp(0, 3) as usize };
                (0..count).try_for_each(|_| {
                    reader.point()?;
                    reader.skip(Scalar::Double, parameters, "a parametric coordinate")
                })
            })?;
        }
        sort_by_tag(&self.tags[0], &mut self.content.complex().coordinates)?;
        self.tags[0].sort_unstable();
        match self.tags[0].windows(2).find(|pair| pair[0] == pair[1]) {
            Some(pair) => {
                self.scanner.fail(format!("two nodes above have the tag {}; give each its own", pair[0]))
            }
            None => Ok(()),
        }
    }

    fn point(&mut self) -> Result<()> {
        let mut point = [0.0; 3];
        for x in &mut point {
            *x = self.scanner.number(Scalar::Double, self.endian, "a coordinate")?;
        }
        self.scanner.here(self.content.add_point(point, 0))
    }

    /// The body of a section of version 4.1. `read` gets each block's header and count.
    fn blocks(&mut self, items: &str, read: impl Fn(&mut Self, [i64; 3], usize) -> Result<()>) -> Result<()> {
        self.start_data();
        let (blocks, total) = (self.count("blocks", 4)?, self.count(items, 2)?);
        let header = self.scanner.clone();
        self.skip(self.size_type, 2, "the range of the tags")?;
        let mut found = 0;
        for _ in 0..blocks {
            let what = "the header of a block";
            let block = [self.int(what)?, self.int(what)?, self.int(what)?];
            let count = self.count(items, 2)?;
            read(self, block, count)?;
            found += count;
        }
        if found != total {
            return header.fail(format!(
                "{total} {items} are announced, but the blocks hold {found}; correct the count"
            ));
        }
        Ok(())
    }

    fn element_blocks(&mut self) -> Result<()> {
        self.has_elements = true;
        self.blocks("elements", |reader, [dimension, entity, element_type], count| {
            let marker = match reader.groups.get(&(dimension, entity)) {
                Some(&(first, Some(second))) => return reader.two_groups(first, second),
                groups => groups.map_or(0, |groups| groups.0),
            };
            (0..count).try_for_each(|_| {
                let tag = reader.tag("the tag of an element")?;
                reader.element(element_type, tag, marker).map(drop)
            })
        })
    }

    fn element_list(&mut self) -> Result<()> {
        self.has_elements = true;
        let mut left = self.scanner.count("elements", 2)?;
        self.start_data();
        let mut previous = None;
        // Binary files put one header before a run of elements of one type.
        let (mut run, mut element_type, mut labels) = (0, 0, 0);
        while left > 0 {
            if self.endian.is_some() && run <= 0 {
                let what = "the header of some elements";
                (element_type, run, labels) = (self.int(what)?, self.int(what)?, self.int(what)?);
                continue;
            }
            let tag = self.int("the tag of an element")?;
            if self.endian.is_none() {
                (element_type, labels) = (self.int("the type of an element")?, self.int("a number of tags")?);
            }
            let labels = self.scanner.check_count(labels, "tags", 2)?;
            let marker = if labels > 0 { self.marker()? } else { 0 };
            let entity = if labels > 1 { self.int("the tag of an entity")? } else { 0 };
            self.skip(Scalar::Signed(4), labels.saturating_sub(2), "a tag")?;
            // Gmsh repeats an element for each physical group of its entity.
            let element = (element_type, entity, self.element(element_type, tag, marker)?);
            match previous.replace((element, marker)) {
                Some((same, other)) if same == element && other != marker => {
                    return self.two_groups(other, marker);
                }
                _ => (left, run) = (left - 1, run - 1),
            }
        }
        Ok(())
    }

    /// Reads an element's nodes, adds it, and returns the first of them, which are all its corners.
    fn element(&mut self, element_type: i64, tag: i64, marker: i32) -> Result<[u32; 8]> {
        let simplex = SIMPLEX_TYPES.as_flattened().iter().position(|&known| known == element_type);
        let simplex = simplex.map(|at| (KINDS[at % 4], at / 4 + 1, node_count(at % 4, at / 4 + 1)));
        let other = || {
            OTHER_TYPES
                .iter()
                .find(|known| known.1 == element_type)
                .map(|&(kind, _)| (kind, 1, kind.node_count()))
        };
        let (kind, order, width) = match (simplex.or_else(other), element_type) {
            (Some(form), _) => form,
            (_, 20 | 22 | 24 | 32 | 33 | 137) => {
                let what = format!("incomplete (serendipity) elements of type {element_type}");
                return self.scanner.here(Err(other_elements(&what)));
            }
            (_, 8..=140) => {
                return self.scanner.here(Err(other_elements(&format!("elements of type {element_type}"))));
            }
            _ => {
                return self
                    .scanner
                    .unexpected("the type of an element", element_type.to_string().as_bytes());
            }
        };
        let mut nodes = [0; MOST_NODES];
        for node in &mut nodes[..width] {
            let tag = self.tag("the tag of a node")?;
            *node = self.node(tag)?;
        }
        let added = if kind == Kind::Quadrilaterals {
            self.content.add_quadrilateral(std::array::from_fn(|at| nodes[at]), marker)
        } else {
            self.content.add_of_order(
                (kind, order, Basis::Lagrange),
                Convention::Gmsh,
                &nodes[..width],
                marker,
            )
        };
        self.scanner.here(added)?;
        // A quadrilateral may have become triangles.
        for kind in [kind, kind.simplex()] {
            memory::grow_to(&mut self.tags[kind as usize], self.content.count(kind), tag)?;
        }
        Ok(std::array::from_fn(|at| nodes[at]))
    }

    fn node(&self, tag: i64) -> Result<u32> {
        let tags = &self.tags[0];
        let usual = (tag as usize).wrapping_sub(1);
        match if tags.get(usual) == Some(&tag) { Ok(usual) } else { tags.binary_search(&tag) } {
            Ok(index) => Ok(index as u32),
            Err(_) => self.scanner.fail(format!("there is no node {tag} before this place; correct the tag")),
        }
    }

    fn node_data(&mut self) -> Result<()> {
        let mut name: &[u8] = b"";
        for _ in 0..self.scanner.count("string tags", 1)? {
            let text = self.scanner.text_line("a string tag")?;
            name = if name.is_empty() { text } else { name };
        }
        for _ in 0..self.scanner.count("real tags", 1)? {
            self.scanner.real("a real tag")?;
        }
        let mut integers = [0; 4];
        for at in 0..self.scanner.count("integer tags", 1)? {
            integers[at.min(3)] = self.scanner.integer("an integer tag")?;
        }
        let (points, [_, components, count, _]) = (self.tags[0].len(), integers);
        if count != points as i64 {
            let name = quote(name);
            return self.unsupported(&format!(
                "the data {name} covers {count} of {points} nodes; give every node a value, or remove the section"
            ));
        }
        let components = self.scanner.check_count(components, "components", 2 * points.max(1))?;
        let mut values = memory::filled(components * points, 0.0)?;
        self.start_data();
        for _ in 0..points {
            let tag = self.int("the tag of a node")?;
            for value in &mut values[self.node(tag)? as usize * components..][..components] {
                *value = self.scanner.number(Scalar::Double, self.endian, "a value")?;
            }
        }
        memory::push(&mut self.fields, (components, values))
    }

    fn finish(mut self) -> Result<Content> {
        if !self.has_elements {
            return self
                .scanner
                .fail("the file ends with no $Elements section; it is cut short, so save it again");
        }
        self.content.set_fields(&self.fields)?;
        let complex = &mut self.content.domain.complex;
        for (tags, nodes) in self.tags.iter().zip(&mut self.content.higher.elements).skip(1) {
            sort_by_tag(tags, nodes)?;
        }
        for kind in 1..KIND_COUNT {
            sort_by_tag(&self.tags[kind], &mut complex.nodes[kind])?;
            sort_by_tag(&self.tags[kind], &mut complex.markers[kind])?;
        }
        complex.names = Names::new(self.names)?;
        Ok(self.content)
    }

    /// Binary data starts on the next line.
    fn start_data(&mut self) {
        if self.endian.is_some() {
            self.scanner.rest_of_line();
        }
    }

    fn int(&mut self, what: &str) -> Result<i64> {
        self.scanner.whole_number(Scalar::Signed(4), self.endian, what)
    }

    fn marker(&mut self) -> Result<i32> {
        let tag = self.int("the tag of a physical group")?;
        self.scanner.here(checked_marker(tag as f64))
    }

    fn tag(&mut self, what: &str) -> Result<i64> {
        let scalar = if self.version == Some(Version::Two) { Scalar::Signed(4) } else { self.size_type };
        self.scanner.whole_number(scalar, self.endian, what)
    }

    fn count(&mut self, items: &str, fields: usize) -> Result<usize> {
        let count = self.tag(&format!("the number of {items}"))?;
        self.scanner.check_count(count, items, 2 * fields)
    }

    fn skip(&mut self, scalar: Scalar, count: usize, what: &str) -> Result<()> {
        (0..count).try_for_each(|_| self.scanner.number(scalar, self.endian, what).map(drop))
    }

    fn two_groups<T>(&self, first: i32, second: i32) -> Result<T> {
        self.unsupported(&format!(
            "an element is in the physical groups {first} and {second}, but has room for one marker; put each \
             entity in one group"
        ))
    }

    fn unsupported<T>(&self, message: &str) -> Result<T> {
        self.scanner.here(Err(Error::new(ErrorKind::Unsupported, message)))
    }
}

/// Orders items, each of the same number of values, by their tags. Blocks scatter them by entity.
fn sort_by_tag<T: Copy>(tags: &[i64], values: &mut Vec<T>) -> Result<()> {
    if !tags.is_sorted() {
        let mut order = memory::collect(0..tags.len())?;
        order.sort_unstable_by_key(|&item| (tags[item], item));
        let width = values.len() / tags.len();
        *values =
            memory::collect((0..values.len()).map(|at| values[order[at / width] * width + at % width]))?;
    }
    Ok(())
}
