//! Turning a store's cells into the output's nodes, in place.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use super::Vertex;
use crate::crew::{CHUNK, Crew};
use crate::error::Result;
use crate::memory;

/// For each of `count` vertices, whether it is one of the first `N` words of a live cell.
pub(crate) fn used_vertices<const W: usize, const N: usize>(
    cells: &[[u32; W]],
    count: usize,
    crew: &Crew,
) -> Result<Vec<bool>> {
    let used = memory::collect((0..count).map(|_| AtomicBool::new(false)))?;
    crew.map(cells.chunks(4 * CHUNK), |cells| {
        for cell in cells.iter().filter(|cell| cell[0] != Vertex::DEAD.0) {
            cell[..N].iter().for_each(|&vertex| used[vertex as usize].store(true, Relaxed));
        }
        Ok(())
    })?;
    memory::collect(used.into_iter().map(AtomicBool::into_inner))
}

/// Turns some slots, which do not fall, into the numbers of their cells among the live ones.
pub(crate) fn renumber<'a, const W: usize>(cells: &[[u32; W]], slots: impl Iterator<Item = &'a mut u32>) {
    let (mut last, mut dead) = (0, 0);
    for slot in slots {
        dead += cells[last..*slot as usize].iter().filter(|cell| cell[0] == Vertex::DEAD.0).count() as u32;
        (last, *slot) = (*slot as usize, *slot - dead);
    }
}

/// The nodes of the live cells, which take over their memory, and their markers. `indices` has the point of
/// each vertex, and `marker` gets a slot and its cell.
pub(crate) fn into_nodes<const W: usize, const N: usize>(
    cells: Vec<[u32; W]>,
    indices: &[u32],
    marker: impl Fn(usize, &[u32; W]) -> i32 + Sync,
    crew: &Crew,
) -> Result<(Vec<u32>, Vec<i32>)> {
    let mut markers = crew.tabulate(cells.len(), |_| 0)?;
    let mut words = cells.into_flattened();
    // Each chunk is packed to its own start, and then they are moved together.
    let chunks = words.chunks_mut(W * CHUNK).zip(markers.chunks_mut(CHUNK)).zip((0..).step_by(CHUNK));
    let counts = crew.map(chunks, |((words, markers), first): (_, usize)| {
        let mut count = 0;
        for slot in 0..markers.len() {
            let cell = words.as_chunks::<W>().0[slot];
            if cell[0] != Vertex::DEAD.0 {
                words.as_chunks_mut::<N>().0[count] = std::array::from_fn(|at| indices[cell[at] as usize]);
                markers[count] = marker(first + slot, &cell);
                count += 1;
            }
        }
        Ok(count)
    })?;
    let mut total = 0;
    for (count, first) in counts.into_iter().zip((0..).step_by(CHUNK)) {
        words.copy_within(W * first..W * first + N * count, N * total);
        if first > total {
            markers.copy_within(first..first + count, total);
        }
        total += count;
    }
    words.truncate(N * total);
    words.shrink_to_fit();
    markers.truncate(total);
    Ok((words, markers))
}
