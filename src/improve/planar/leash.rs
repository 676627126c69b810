//! How far the points of a given mesh may stray.
//!
//! Such a mesh has no size function, and smoothing alone would even out its grading. So each point
//! stays in an ellipse about its first place, shaped by the second moments of the edges near it.
//! Those of its neighbours count too: a lone thin cell is then free to open, and a layer is not.

use crate::error::Result;
use crate::geometry::vector::{Point2, advance, sub};
use crate::memory;
use crate::planar::Triangulation;
use crate::watch;

/// How many edge lengths a point may go, where edges are alike in all directions.
const REACH: f64 = 0.5;

/// The room of one point.
#[derive(Clone, Copy)]
pub(super) struct Leash {
    home: Point2,
    /// The coefficients of x², xy and y² in the form that is 1 on the ellipse.
    form: [f64; 3],
}

/// A leash for each vertex that is free to move.
pub(super) fn leashes(cdt: &Triangulation, is_free: &[bool]) -> Result<Vec<Option<Leash>>> {
    let edges = || cdt.live_cells().flat_map(|cell| cell.sides()).map(|side| cdt.ends(side));
    // The sums of x², xy and y² over some edges, and their number.
    let mut own = memory::filled(is_free.len(), [0.0; 4])?;
    for (step, ends) in edges().enumerate() {
        watch::tick(step)?;
        let [x, y] = sub(cdt.point(ends[1]), cdt.point(ends[0]));
        for end in ends {
            own[end.index()] = advance(own[end.index()], 1.0, [x * x, x * y, y * y, 1.0]);
        }
    }
    let mut near = memory::copied(&own)?;
    for (step, [a, b]) in edges().map(|ends| ends.map(|end| end.index())).enumerate() {
        watch::tick(step)?;
        (near[a], near[b]) = (advance(near[a], 0.5, own[b]), advance(near[b], 0.5, own[a]));
    }
    memory::collect(near.iter().zip(cdt.points.iter()).zip(is_free).map(
        |((&[xx, xy, yy, count], &home), &is_free)| {
            let scale = count / (2.0 * REACH * REACH * (xx * yy - xy * xy));
            let form = [yy, -2.0 * xy, xx].map(|moment| moment * scale);
            (is_free && scale > 0.0 && scale.is_finite()).then_some(Leash { home, form })
        },
    ))
}

impl Leash {
    /// The last point within reach on the way from home to `point`.
    #[inline]
    pub(super) fn restrain(&self, point: Point2) -> Point2 {
        let (step @ [x, y], [xx, xy, yy]) = (sub(point, self.home), self.form);
        let squared = xx * x * x + xy * x * y + yy * y * y;
        if squared > 1.0 { advance(self.home, 1.0 / squared.sqrt(), step) } else { point }
    }
}
