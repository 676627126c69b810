//! Inserting a point set, round by round.

use super::{Item, Round, Vertex, Worker};
use crate::error::Result;
use crate::geometry::hilbert;
use crate::memory;
use crate::options::Settings;
use crate::watch;

/// Inserts the vertices of an order from the `first` on. Its last `ordered` are in
/// [rounds](hilbert::into_rounds), and `grain` of them are worth a block.
pub(crate) fn insert_in_rounds<W: Worker<D>, const D: usize>(
    inserter: &mut W,
    order: &[Vertex],
    [mut first, ordered]: [usize; 2],
    (settings, grain): (&Settings, usize),
    insert: impl Fn(&mut W, Vertex) -> Result<()> + Sync,
) -> Result<()>
where
    Vertex: Item<W::Mesh, D>,
{
    let ends = Vec::from_iter(hilbert::round_ends(ordered).map(|end| end + order.len() - ordered));
    for end in ends.into_iter().rev() {
        let vertices = memory::copied(&order[first.min(end)..end])?;
        let count = vertices.len() as f64;
        let report =
            |share| watch::report("triangulation", (first as f64 + share * count) / order.len() as f64);
        Round {
            crew: settings.crew,
            grain,
            points_per_item: 1.0,
            arrange: &warm_up,
            step: &insert,
            report: &report,
        }
        .run(inserter, vertices)?;
        first = first.max(end);
    }
    Ok(())
}

/// Reads the points of a block, with the misses of the cache side by side. Those of the earlier rounds lie
/// between them.
#[allow(clippy::ptr_arg)]
fn warm_up<M, const D: usize>(mesh: &M, vertices: &mut Vec<Vertex>) -> Result<()>
where
    Vertex: Item<M, D>,
{
    std::hint::black_box(
        vertices
            .iter()
            .filter_map(|vertex| vertex.place(mesh))
            .fold(0, |bits, place| bits ^ place[0].to_bits()),
    );
    Ok(())
}
