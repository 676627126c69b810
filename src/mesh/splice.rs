//! Putting a changed patch back into its mesh. All that can fail comes first, and only reads.

use super::changes::{Changes, Rows};
use super::index::sorted;
use super::live::{Atlas, Live};
use super::{Derived, Mesh, NONE, Unmet};
use crate::error::Result;
use crate::geometry::complex::{Kind, rows};
use crate::geometry::vector::magnitude;
use crate::memory;
use crate::sorting;
use crate::watch;

/// The items of a mesh that a patch has copies of. Each list rises.
pub(crate) struct Excerpt {
    pub(crate) points: Vec<u32>,
    pub(crate) segments: Vec<u32>,
    pub(crate) cells: Vec<u32>,
}

/// All that changes in a mesh.
pub(crate) struct Splice {
    pub(crate) changes: Changes,
    /// By [`Kind`], how many items there will be.
    counts: [usize; 3],
    /// For each changed point, its size in the ledger; and for each changed cell, its limit, if there are limits.
    sizes: Vec<f64>,
    limits: Vec<f64>,
    /// The points that become pinned, and those that cease to be.
    pins: [Vec<u32>; 2],
    /// How many of the ledger's free indices are taken, and those that it gains.
    taken: usize,
    freed: Vec<u32>,
    unmet: Vec<Unmet>,
    pub(crate) is_cut_short: bool,
}

impl Live<'_> {
    /// The changes that put `patch` in the place of an excerpt. Its first points are those of the excerpt, whether
    /// they are still in a cell or not; its last attribute is the size; and the caller asks for the `named` ones.
    pub(crate) fn splice(self, excerpt: &Excerpt, patch: &Mesh, named: &[u32]) -> Result<Splice> {
        let (mesh, is_used) = (self.mesh, patch.points_of(Kind::Triangles)?);
        let gone = excerpt.points.iter().zip(&is_used).filter(|entry| !entry.1);
        let removed = memory::collect(gone.map(|(&point, _)| point))?;
        let (first, count) = (excerpt.points.len(), mesh.count(Kind::Points));
        let mut slots = removed.iter().chain(self.ledger.free.iter().rev()).copied().chain(count as u32..);
        let indices = memory::collect(is_used.iter().enumerate().map(|(at, &is_used)| match is_used {
            false => NONE,
            true => excerpt.points.get(at).copied().or_else(|| slots.next()).unwrap_or(NONE),
        }))?;
        let added = is_used[first..].iter().filter(|&&is_used| is_used).count();
        let taken = added.saturating_sub(removed.len()).min(self.ledger.free.len());

        let has_moved = |at: usize| at >= first || patch.planar_points()[at] != self.point(indices[at]);
        let is_changed = |&at: &u32| {
            let (at, markers) = (at as usize, [patch, mesh].map(|mesh| mesh.markers(Kind::Points)));
            is_used[at] && (has_moved(at) || markers[0][at] != markers[1][indices[at] as usize])
        };
        let mut order = memory::collect((0..indices.len() as u32).filter(is_changed))?;
        sorting::sort_by_key(&mut order, |&at| indices[at as usize])?;
        let values = rows(patch.attributes(), patch.attribute_count(), &order)?;
        let values = || values.chunks_exact(patch.attribute_count()).filter_map(<[f64]>::split_last);
        let points = Rows {
            changed: rows(&indices, 1, &order)?,
            sources: memory::collect(
                order.iter().map(|&at| excerpt.points.get(at as usize).copied().unwrap_or(NONE)),
            )?,
            markers: rows(patch.markers(Kind::Points), 1, &order)?,
            ..Rows::default()
        };

        // A segment that has lost the cell on its left turns round. At the rim of the patch, it only seems to.
        let is_turned = |old: [u32; 2], new: [u32; 2]| {
            old != new && self.cell_on(old).is_some_and(|cell| excerpt.cells.binary_search(&cell).is_ok())
        };
        let renewal = Renewal { mesh, patch, first, indices: &indices, has_moved: &has_moved };
        let (segments, _) = renewal.rows::<2>(Kind::Segments, &excerpt.segments, is_turned)?;
        let (cells, origins) =
            renewal.rows::<3>(Kind::Triangles, &excerpt.cells, |old, new| sorted(old) != sorted(new))?;
        let limit = |(&origin, &source): (&u32, &u32)| {
            patch
                .cell_limits
                .get(origin as usize)
                .copied()
                .unwrap_or_else(|| mesh.cell_limits[source as usize])
        };
        let limits = origins.iter().zip(&cells.sources).filter(|_| !mesh.cell_limits.is_empty()).map(limit);
        let new_count = |kind: Kind, rows: &Rows| {
            mesh.count(kind) + rows.sources.iter().filter(|&&source| source == NONE).count()
                - rows.removed.len()
        };
        let mut is_pinned = memory::filled(indices.len(), false)?;
        patch.history.pinned.iter().for_each(|&at| is_pinned[at as usize] = is_used[at as usize]);
        let was_pinned = |at: usize| at < first && self.ledger.is_pinned[excerpt.points[at] as usize];
        Ok(Splice {
            counts: [
                count + added.saturating_sub(removed.len() + taken),
                new_count(Kind::Segments, &segments),
                new_count(Kind::Triangles, &cells),
            ],
            sizes: memory::collect(values().map(|row| *row.0))?,
            limits: memory::collect(limits)?,
            pins: [
                memory::collect(
                    (0..indices.len()).filter(|&at| is_pinned[at] && !was_pinned(at)).map(|at| indices[at]),
                )?,
                memory::collect(
                    (0..first).filter(|&at| was_pinned(at) && !is_pinned[at]).map(|at| excerpt.points[at]),
                )?,
            ],
            taken,
            freed: memory::copied(&removed[added.min(removed.len())..])?,
            unmet: renewal.unmet(&cells, &origins)?,
            is_cut_short: false,
            changes: Changes {
                coordinates: rows(patch.points(), 2, &order)?,
                attributes: memory::collect(values().flat_map(|row| row.1).copied())?,
                inserted: rows(&indices, 1, named)?,
                rows: [Rows { removed, ..points }, segments, cells],
            },
        })
    }
}

/// A patch beside its mesh.
struct Renewal<'a> {
    mesh: &'a Mesh,
    patch: &'a Mesh,
    /// The first point of the patch that is new.
    first: usize,
    /// For each point of the patch, its index in the mesh to be, and whether it is new or has moved.
    indices: &'a [u32],
    has_moved: &'a dyn Fn(usize) -> bool,
}

impl Renewal<'_> {
    /// The changes to the `old` elements of a kind, and for each changed one its index in the patch, if it is there.
    /// New elements take the places of those that are gone, and the mesh's last ones fill the gaps that are left.
    /// One on the same nodes as before is the same, unless it `is_turned`.
    fn rows<const N: usize>(
        &self,
        kind: Kind,
        old: &[u32],
        is_turned: impl Fn([u32; N], [u32; N]) -> bool,
    ) -> Result<(Rows, Vec<u32>)> {
        let row = |mesh: &Mesh, at: u32| {
            (mesh.elements(kind).as_chunks::<N>().0[at as usize], mesh.markers(kind)[at as usize])
        };
        let key = |(nodes, marker): ([u32; N], i32)| (sorted(nodes).0, marker);
        let mut keys = memory::collect(old.iter().map(|&at| (key(row(self.mesh, at)), at, false)))?;
        sorting::sort(&mut keys)?;
        // Each has its index, its source, its origin in the patch, and its content.
        let (mut changed, mut fresh) = (Vec::new(), Vec::new());
        for origin in 0..self.patch.count(kind) as u32 {
            watch::tick(origin as usize)?;
            let (local, marker) = row(self.patch, origin);
            let content = (local.map(|node| self.indices[node as usize]), marker);
            let found = keys.partition_point(|entry| entry.0 < key(content));
            // A new point may have the index of one that is gone.
            let is_old = |node: &u32| (*node as usize) < self.first;
            match keys.get_mut(found).filter(|entry| {
                entry.0 == key(content)
                    && local.iter().all(is_old)
                    && !is_turned(row(self.mesh, entry.1).0, content.0)
            }) {
                Some((_, source, is_kept)) => {
                    *is_kept = true;
                    if local.iter().any(|&node| (self.has_moved)(node as usize)) {
                        memory::push(&mut changed, (*source, *source, origin, row(self.mesh, *source)))?;
                    }
                }
                None => memory::push(&mut fresh, (origin, content))?,
            }
        }
        watch::beat()?;
        let mut removed = memory::collect(keys.iter().filter(|entry| !entry.2).map(|entry| entry.1))?;
        sorting::sort(&mut removed)?;
        let (count, mut gaps) = (self.mesh.count(kind) as u32, removed.iter().copied());
        let end = count + fresh.len() as u32 - removed.len() as u32;
        sorting::sort(&mut changed)?;
        let reshaped = changed.len();
        for source in (end..count).filter(|source| removed.binary_search(source).is_err()) {
            let gap = gaps.next().unwrap_or(NONE);
            match changed[..reshaped].binary_search_by_key(&source, |entry| entry.1) {
                Ok(at) => changed[at].0 = gap,
                Err(_) => memory::push(&mut changed, (gap, source, NONE, row(self.mesh, source)))?,
            }
        }
        for ((origin, content), index) in fresh.into_iter().zip(gaps.chain(count..)) {
            memory::push(&mut changed, (index, NONE, origin, content))?;
        }
        sorting::sort(&mut changed)?;
        let rows = Rows {
            changed: memory::collect(changed.iter().map(|entry| entry.0))?,
            sources: memory::collect(changed.iter().map(|entry| entry.1))?,
            removed,
            nodes: memory::collect(changed.iter().map(|entry| entry.3.0))?.into_flattened(),
            markers: memory::collect(changed.iter().map(|entry| entry.3.1))?,
        };
        Ok((rows, memory::collect(changed.iter().map(|entry| entry.2))?))
    }

    /// The cells of the whole mesh that will miss a bound.
    fn unmet(&self, cells: &Rows, origins: &[u32]) -> Result<Vec<Unmet>> {
        let mut left = memory::collect(cells.sources.iter().chain(&cells.removed).copied())?;
        sorting::sort(&mut left)?;
        let stays = |miss: &Unmet| left.binary_search(&miss.cell).is_err();
        let mut unmet = memory::collect(self.mesh.history.unmet.iter().copied().filter(stays))?;
        for ((&cell, &source), &origin) in cells.changed.iter().zip(&cells.sources).zip(origins) {
            let misses =
                if origin == NONE { self.mesh.unmet_at(source) } else { self.patch.unmet_at(origin) };
            misses.iter().try_for_each(|&miss| memory::push(&mut unmet, Unmet { cell, ..miss }))?;
        }
        sorting::sort_by_key(&mut unmet, |miss| (miss.cell, miss.bound as u8))?;
        Ok(unmet)
    }
}

impl Mesh {
    /// Makes the changes of a splice that was made for this mesh, or fails for want of memory and makes none.
    pub(crate) fn apply(&mut self, splice: Splice) -> Result<Changes> {
        self.make_room(&splice)?;
        let Splice { changes, counts, sizes, limits, pins: [pinned, unpinned], taken, freed, unmet, .. } =
            splice;
        let Derived { mut atlas, mut ledger, .. } = std::mem::take(&mut self.derived);
        // An atlas that runs out of memory or of room is dropped, and the next edit makes another.
        let is_covered =
            |atlas: &Atlas| changes.coordinates.as_chunks().0.iter().all(|&point| atlas.tree.covers(point));
        let mut kept = atlas.take().filter(|atlas| is_covered(atlas));
        kept = kept.and_then(|mut atlas| self.forget_rows(&mut atlas, &changes).ok().map(|()| atlas));

        let (complex, points) = (&mut self.complex, &changes.rows[0].changed);
        write_rows(&mut complex.coordinates, (counts[0], 2), points, &changes.coordinates);
        write_rows(
            &mut complex.attributes,
            (counts[0], complex.attribute_count),
            points,
            &changes.attributes,
        );
        for (kind, (rows, count)) in changes.rows.iter().zip(counts).enumerate() {
            write_rows(&mut complex.markers[kind], (count, 1), &rows.changed, &rows.markers);
            write_rows(&mut complex.nodes[kind], (count, [0, 2, 3][kind]), &rows.changed, &rows.nodes);
        }
        if !self.cell_limits.is_empty() {
            write_rows(&mut self.cell_limits, (counts[2], 1), &changes.rows[2].changed, &limits);
        }
        if !unpinned.is_empty() {
            self.history.pinned.retain(|point| unpinned.binary_search(point).is_err());
        }
        self.history.pinned.extend(&pinned);
        (self.history.unmet, self.history.point_map) = (unmet, Vec::new());
        self.history.is_cut_short |= splice.is_cut_short;
        if let Some(ledger) = ledger.get_mut() {
            write_rows(&mut ledger.sizes, (counts[0], 1), points, &sizes);
            ledger.is_pinned.resize(counts[0], false);
            unpinned.iter().for_each(|&point| ledger.is_pinned[point as usize] = false);
            pinned.iter().for_each(|&point| ledger.is_pinned[point as usize] = true);
            ledger.free.truncate(ledger.free.len() - taken);
            ledger.free.extend(freed);
        }
        kept = kept.and_then(|mut atlas| self.learn_rows(&mut atlas, &changes).ok().map(|()| atlas));
        self.derived = Derived {
            atlas: kept.map(Into::into).unwrap_or_default(),
            ledger,
            is_valid: true,
            ..Derived::default()
        };
        Ok(changes)
    }

    fn make_room(&mut self, Splice { counts, pins, freed, .. }: &Splice) -> Result<()> {
        fn fit<T>(items: &mut Vec<T>, count: usize) -> Result<()> {
            memory::reserve(items, count.saturating_sub(items.len()))
        }
        let complex = &mut self.complex;
        fit(&mut complex.coordinates, 2 * counts[0])?;
        fit(&mut complex.attributes, complex.attribute_count * counts[0])?;
        for (kind, &count) in counts.iter().enumerate() {
            fit(&mut complex.markers[kind], count)?;
            fit(&mut complex.nodes[kind], [0, 2, 3][kind] * count)?;
        }
        if !self.cell_limits.is_empty() {
            fit(&mut self.cell_limits, counts[2])?;
        }
        if let Some(ledger) = self.derived.ledger.get_mut() {
            fit(&mut ledger.sizes, counts[0])?;
            fit(&mut ledger.is_pinned, counts[0])?;
            memory::reserve(&mut ledger.free, freed.len())?;
        }
        memory::reserve(&mut self.history.pinned, pins[0].len())
    }

    fn forget_rows(&self, atlas: &mut Atlas, changes: &Changes) -> Result<()> {
        let old = |kind: Kind| {
            changes.sources(kind).iter().chain(changes.removed(kind)).copied().filter(|&at| at != NONE)
        };
        old(Kind::Segments)
            .for_each(|segment| atlas.segments.remove(segment, self.segments()[segment as usize]));
        old(Kind::Triangles).try_for_each(|cell| {
            atlas.cells.remove(cell, self.triangles()[cell as usize]);
            atlas.tree.remove(cell, self.corners(cell as usize))
        })
    }

    fn learn_rows(&self, atlas: &mut Atlas, changes: &Changes) -> Result<()> {
        atlas.magnitude = changes
            .coordinates
            .as_chunks::<2>()
            .0
            .iter()
            .map(|&point| magnitude(point))
            .fold(atlas.magnitude, f64::max);
        for &segment in changes.changed(Kind::Segments) {
            atlas.segments.insert(segment, self.segments()[segment as usize])?;
        }
        changes.changed(Kind::Triangles).iter().try_for_each(|&cell| {
            atlas.cells.insert(cell, self.triangles()[cell as usize])?;
            atlas.tree.insert(cell, self.corners(cell as usize))
        })
    }
}

/// Gives a table so many rows of a width, for which it has room, and writes some of them.
fn write_rows<T: Copy + Default>(
    table: &mut Vec<T>,
    (count, width): (usize, usize),
    rows: &[u32],
    values: &[T],
) {
    table.resize(count * width, T::default());
    for (at, &row) in rows.iter().enumerate() {
        table[width * row as usize..][..width].copy_from_slice(&values[width * at..][..width]);
    }
}
