//! Writes `.msh` files as text, with one entity and one physical group for each marker.

use std::path::Path;

use super::{OTHER_TYPES, SIMPLEX_TYPES};
use crate::error::{Result, refuse};
use crate::geometry::complex::{Complex, Kind};
use crate::io::listing::Listing;
use crate::io::names::{KINDS, escape};
use crate::io::output::{Output, write_file};
use crate::io::source::{in_file, quote};
use crate::memory;

/// The format's limit on the name of a physical group, in bytes.
const LONGEST_NAME: usize = 127;

pub(in crate::io) fn version_2(listing: &Listing, path: &Path) -> Result<()> {
    let complex = listing.complex;
    file(listing, path, "2.2", |output, groups| {
        output.line("$Nodes");
        output.line(listing.node_count());
        for point in 0..listing.node_count() as u32 {
            output.field(point + 1).fields(listing.spatial(point)).end_line();
        }
        output.line("$EndNodes\n$Elements");
        output.line(element_count(groups));
        let mut tag = 0usize;
        for groups in groups {
            for item in items(complex, groups.kind) {
                let (kind, at) = complex.place_among_peers(groups.kind, item as usize);
                let marker = complex.markers[kind as usize][at];
                let entity = groups.entities.partition_point(|entity| entity.marker <= marker);
                tag += 1;
                output
                    .field(tag)
                    .field(element_type(kind, listing.order))
                    .field(2)
                    .field(marker)
                    .field(entity);
                output.fields(nodes(listing, groups.kind, &item).iter().map(|node| node + 1)).end_line();
            }
        }
    })
}

pub(in crate::io) fn version_4(listing: &Listing, path: &Path) -> Result<()> {
    let complex = listing.complex;
    file(listing, path, "4.1", |output, groups| {
        entities(output, listing, groups);
        // One block keeps the points in order for readers that ignore tags.
        let points = listing.node_count();
        output.line("$Nodes");
        output.fields([1, points, points.min(1), points]).end_line();
        output.field(complex.dimension).field("1 0").line(points);
        (1..=points).for_each(|tag| output.line(tag));
        (0..points as u32).for_each(|point| output.fields(listing.spatial(point)).end_line());
        output.line("$EndNodes\n$Elements");
        let (blocks, total) =
            (groups.iter().map(|groups| groups.blocks(complex).count()).sum(), element_count(groups));
        output.fields([blocks, total, total.min(1), total]).end_line();
        let mut first_tag = 1;
        for groups in groups {
            for (entity, kind, items) in groups.blocks(complex) {
                output
                    .fields([kind.dimension(), entity])
                    .field(element_type(kind, listing.order))
                    .line(items.len());
                for at in items {
                    let item = &groups.items[at];
                    // The tags of segments and cells keep their order.
                    output.field(first_tag + if groups.kind == Kind::Points { at } else { *item as usize });
                    output.fields(nodes(listing, groups.kind, item).iter().map(|node| node + 1)).end_line();
                }
            }
            first_tag += groups.items.len();
        }
    })
}

fn element_type(kind: Kind, order: usize) -> i64 {
    let other = OTHER_TYPES.iter().find(|known| known.0 == kind);
    other.map_or(SIMPLEX_TYPES[order - 1][kind.dimension()], |known| known.1)
}

/// The items of one dimension, which are numbered through their kinds, gathered by marker.
struct Groups {
    /// The simplex.
    kind: Kind,
    items: Vec<u32>,
    /// By rising marker. Their tags count from 1.
    entities: Vec<Entity>,
}

struct Entity {
    marker: i32,
    items: std::ops::Range<usize>,
}

impl Groups {
    fn new(complex: &Complex, kind: Kind) -> Result<Self> {
        let own = &complex.markers[kind as usize];
        let marker = |&item: &u32| {
            own.get(item as usize).copied().unwrap_or_else(|| {
                let (kind, at) = complex.place_among_peers(kind, item as usize);
                complex.markers[kind as usize][at]
            })
        };
        let mut items = memory::collect(items(complex, kind))?;
        items.sort_unstable_by_key(|item| (marker(item), *item));
        let mut end = 0;
        let entities = memory::collect(items.chunk_by(|a, b| marker(a) == marker(b)).map(|run| {
            end += run.len();
            Entity { marker: marker(&run[0]), items: end - run.len()..end }
        }))?;
        Ok(Self { kind, items, entities })
    }

    /// The runs of `items` that have one entity and one kind, each after the tag of the former and the latter.
    fn blocks(&self, complex: &Complex) -> impl Iterator<Item = (usize, Kind, std::ops::Range<usize>)> {
        let kind_of = |&item: &u32| complex.place_among_peers(self.kind, item as usize).0;
        let entities = self.entities.iter().zip(1usize..);
        let all = entities.flat_map(move |(entity, tag)| {
            let (first, own) = (entity.items.start, &self.items[entity.items.clone()]);
            self.kind.peers().iter().map(move |&kind| {
                let start = own.partition_point(|item| kind_of(item) < kind);
                (tag, kind, first + start..first + own.partition_point(|item| kind_of(item) <= kind))
            })
        });
        all.filter(|block| !block.2.is_empty())
    }
}

/// The items that become elements. A point does only if it is marked, and no other node does.
fn items(complex: &Complex, kind: Kind) -> impl Iterator<Item = u32> {
    let markers = kind.peers().iter().flat_map(|&kind| &complex.markers[kind as usize]).zip(0..);
    markers.filter(move |&(&marker, _)| kind != Kind::Points || marker != 0).map(|(_, item)| item)
}

fn nodes<'a>(listing: &'a Listing, kind: Kind, item: &'a u32) -> &'a [u32] {
    match kind {
        Kind::Points => std::slice::from_ref(item),
        _ => {
            let (kind, at) = listing.complex.place_among_peers(kind, *item as usize);
            listing.element(kind, at)
        }
    }
}

fn element_count(groups: &[Groups]) -> usize {
    groups.iter().map(|groups| groups.items.len()).sum()
}

/// What both versions share. `body` writes from the entities to the last element.
fn file(
    listing: &Listing,
    path: &Path,
    version: &str,
    body: impl FnOnce(&mut Output, &[Groups]),
) -> Result<()> {
    let complex = listing.complex;
    let groups = KINDS.iter().map(|&kind| Groups::new(complex, kind)).collect::<Result<Vec<_>>>()?;
    write_file(path, |output| {
        output.line("$MeshFormat");
        output.field(version).line("0 8\n$EndMeshFormat");
        names(output, complex, &groups).map_err(|error| in_file(path, error))?;
        body(output, &groups);
        output.line("$EndElements");
        for attribute in 0..complex.attribute_count {
            output.put("$NodeData\n1\n\"attribute_").put(attribute + 1).put("\"\n1\n0.0\n3\n0\n1\n");
            output.line(listing.node_count());
            for node in 0..listing.node_count() {
                output.field(node + 1).line(listing.attributes(node)[attribute]);
            }
            output.line("$EndNodeData");
        }
        Ok(())
    })
}

fn names(output: &mut Output, complex: &Complex, groups: &[Groups]) -> Result<()> {
    let mut names =
        memory::collect(complex.names.iter().map(|(kind, marker, name)| (kind, marker, Some(name))))?;
    for Groups { kind, entities, .. } in groups {
        for entity in entities.iter().take_while(|entity| entity.marker < 0) {
            if complex.names.get(*kind, entity.marker).is_none() {
                memory::push(&mut names, (*kind, entity.marker, None))?;
            }
        }
    }
    names.sort_unstable();
    if names.is_empty() {
        return Ok(());
    }
    output.line("$PhysicalNames");
    output.line(names.len());
    for (kind, marker, name) in names {
        let number = marker.to_string();
        // A negative marker's own number stands for no name.
        let reserved = if name == Some(&number) { "-" } else { "\"\\" };
        let name = name.unwrap_or(&number);
        if escape(name, reserved).map(char::len_utf8).sum::<usize>() > LONGEST_NAME {
            let name = quote(name.as_bytes());
            refuse!(
                Unsupported,
                "the name {name} is longer than Gmsh's limit of {LONGEST_NAME} bytes; shorten it"
            );
        }
        output
            .field(kind as usize)
            .field(marker)
            .field("\"")
            .letters(escape(name, reserved))
            .put("\"")
            .end_line();
    }
    output.line("$EndPhysicalNames");
    Ok(())
}

fn entities(output: &mut Output, listing: &Listing, groups: &[Groups]) {
    let complex = listing.complex;
    let mut counts = [0, 1, 2, 3].map(|dimension| groups[dimension].entities.len());
    let lacks_cells = counts[complex.dimension] == 0;
    counts[complex.dimension] += usize::from(lacks_cells);
    output.line("$Entities");
    output.fields(counts).end_line();
    for groups in groups {
        for (entity, tag) in groups.entities.iter().zip(1usize..) {
            let nodes =
                groups.items[entity.items.clone()].iter().flat_map(|item| nodes(listing, groups.kind, item));
            let mut corners = nodes.map(|&node| listing.spatial(node));
            let first = corners.next().unwrap_or_default();
            output.field(tag);
            if groups.kind == Kind::Points {
                output.fields(first).field(1).line(entity.marker);
                continue;
            }
            let (mut low, mut high) = (first, first);
            for corner in corners {
                low = std::array::from_fn(|axis| low[axis].min(corner[axis]));
                high = std::array::from_fn(|axis| high[axis].max(corner[axis]));
            }
            // Marker 0 is a group too: meshio refuses a file in which only some entities have one.
            output.fields(low).fields(high).field(1).field(entity.marker).line(0);
        }
    }
    if lacks_cells {
        // The nodes need an entity to belong to.
        output.line("1 0 0 0 0 0 0 0 0");
    }
    output.line("$EndEntities");
}
