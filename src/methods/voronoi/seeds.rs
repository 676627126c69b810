//! The first sites: one on each corner, even rows along the lines, and darts thrown at the rest.
//!
//! Sites keep their distance in space, so sheets and lines that run close together share theirs.

use super::model::{Model, Role};
use crate::error::Result;
use crate::geometry::box_tree::{Bounds, BoxTree};
use crate::geometry::hilbert;
use crate::geometry::random::Random;
use crate::geometry::vector::{Point3, advance, distance, smaller, sub};
use crate::memory;
use crate::watch;

/// The area for each point of a triangular lattice with edges of 1.
pub(super) const CELL_AREA: f64 = 0.866_025_403_784_438_6;
/// So many darts are thrown for each site.
const DARTS: f64 = 8.0;
/// Darts that keep this share of the spacing apart are about as dense as the lattice.
const RADIUS: f64 = 0.715;
/// Each pass over the darts lowers the radius by this factor, and so many come before it is [`RADIUS`].
const SHRINKAGE: f64 = 0.95;
const EARLY_PASSES: i32 = 10;
const MOST_PASSES: i32 = 200;
/// A site on a corner or a line stands for what is within this share of the spacing.
const CROWDING: f64 = 0.5;
/// The spacing for a number of sites is guessed at most so many times.
const GUESSES: usize = 4;

/// How a site may move.
#[derive(Clone, Copy, Debug)]
pub(super) enum Hold {
    Corner,
    Line { line: u32, arc: f64 },
    Free,
}

/// At least so many sites, which are at most so far apart.
#[derive(Clone, Copy, Debug)]
pub(super) struct Request {
    pub(super) count: usize,
    pub(super) size: f64,
}

pub(super) struct Seeds {
    pub(super) sites: Vec<(Point3, Hold)>,
    pub(super) spacing: f64,
}

impl Seeds {
    pub(super) fn sow(model: &Model, request: Request) -> Result<Self> {
        let mut seeds =
            Self { sites: Vec::new(), spacing: request.size.min(first_guess(model, request.count)) };
        // How many sites the sheets share shows only now, and the lines are to be divided as finely as those.
        for _ in 0..GUESSES {
            let counted = seeds.on_features(model)?;
            let found = request.size.min(seeds.on_faces(model, request, counted)?);
            let fits = model.lines.is_empty() || (found / seeds.spacing - 1.0).abs() < 0.08;
            seeds.spacing = found.max(0.25 * seeds.spacing);
            if fits {
                break;
            }
        }
        let order = hilbert::curve_order(&memory::collect(seeds.sites.iter().map(|site| site.0))?)?;
        Ok(Self { sites: memory::collect(order.into_iter().map(|at| seeds.sites[at as usize]))?, ..seeds })
    }

    /// Starts anew with the corners and the lines. The result is how many of their sites count towards the
    /// request: corners and small loops need theirs however crowded they are, and the surface is not to pay for that.
    fn on_features(&mut self, model: &Model) -> Result<usize> {
        let corners = model.points.iter().zip(&model.roles).filter(|(_, role)| **role == Role::Corner);
        let mut wanted = memory::collect(corners.map(|(&point, _)| (point, Hold::Corner, true)))?;
        for (curve, line) in model.lines.iter().zip(0..) {
            let steps = ((curve.length() / self.spacing).round() as usize).max(1);
            let is_small_loop = curve.is_closed() && steps < 3;
            let steps = if is_small_loop { 3 } else { steps };
            for step in usize::from(curve.ends.is_some())..steps {
                let arc = curve.length() * step as f64 / steps as f64;
                memory::push(&mut wanted, (curve.point_at(arc), Hold::Line { line, arc }, is_small_loop))?;
            }
        }
        let mut gaps = Gaps::new(memory::collect(wanted.iter().map(|site| site.0))?)?;
        let (reach, mut counted) = (CROWDING * self.spacing, 0);
        self.sites.clear();
        for (at, &(point, hold, is_needed)) in wanted.iter().enumerate() {
            watch::tick(at)?;
            let is_clear = gaps.values[at] >= reach;
            if is_clear {
                gaps.cover(point, reach)?;
                counted += 1;
            }
            if is_clear || is_needed {
                memory::push(&mut self.sites, (point, hold))?;
            }
        }
        Ok(counted)
    }

    /// Takes the darts that are clear of all sites, by a radius that shrinks until the request is met. The result
    /// is the spacing that the last radius stands for.
    fn on_faces(&mut self, model: &Model, request: Request, mut counted: usize) -> Result<f64> {
        let expected = (model.area / (CELL_AREA * self.spacing * self.spacing)).max(request.count as f64);
        let mut gaps = Gaps::new(darts(model, (DARTS * expected) as usize + 16)?)?;
        let mut spacing = (0..EARLY_PASSES).fold(self.spacing, |spacing, _| spacing / SHRINKAGE);
        for (step, site) in self.sites.iter().enumerate() {
            watch::tick(step)?;
            gaps.cover(site.0, RADIUS * spacing)?;
        }
        for pass in 0..MOST_PASSES {
            let is_for_size = spacing > request.size * (1.0 - 1e-9);
            for at in 0..gaps.points.len() {
                watch::tick(at)?;
                if gaps.values[at] >= RADIUS * spacing && (is_for_size || counted < request.count) {
                    memory::push(&mut self.sites, (gaps.points[at], Hold::Free))?;
                    gaps.cover(gaps.points[at], RADIUS * spacing)?;
                    counted += 1;
                }
            }
            watch::report("sites", f64::from(pass) / f64::from(EARLY_PASSES))?;
            if counted >= request.count && spacing < request.size * (1.0 + 1e-9) {
                break;
            }
            spacing *= SHRINKAGE;
        }
        Ok(spacing)
    }
}

/// The spacing of a lattice of so many points. A row on a line has half a cell in each of its sheets.
fn first_guess(model: &Model, count: usize) -> f64 {
    let (mut length, mut rows) = (0.0, 0.0);
    for curve in &model.lines {
        length += curve.length();
        rows += curve.length() * (1.0 - 0.5 * curve.seam.patches.len() as f64);
    }
    if count == 0 {
        return f64::INFINITY;
    }
    let count = count as f64;
    let spacing = (rows + (rows * rows + 4.0 * count * model.area / CELL_AREA).sqrt()) / (2.0 * count);
    // The area says nothing of a model that is all lines.
    spacing.max(length / (8.0 * count))
}

/// Random points, one from each of so many equal shares of the area, in random order.
fn darts(model: &Model, count: usize) -> Result<Vec<Point3>> {
    let (mut random, mut darts) = (Random::default(), memory::with_capacity(count)?);
    let (mut face, mut passed) = (0, model.faces[0].area);
    for at in 0..count {
        watch::tick(at)?;
        let [share, u, v] = [0; 3].map(|_| (random.below(1 << 30) as f64 + 0.5) / f64::from(1 << 30));
        while passed < model.area * (at as f64 + share) / count as f64 && face + 1 < model.faces.len() {
            face += 1;
            passed += model.faces[face].area;
        }
        let ([a, b, c], [u, v]) = (model.places(face), if u + v > 1.0 { [1.0 - u, 1.0 - v] } else { [u, v] });
        darts.push(advance(advance(a, u, sub(b, a)), v, sub(c, a)));
        darts.swap(at, random.below(at + 1));
    }
    Ok(darts)
}

/// Some points, and for each the distance to the nearest that has covered it.
pub(super) struct Gaps {
    points: Vec<Point3>,
    pub(super) values: Vec<f64>,
    tree: BoxTree,
}

impl Gaps {
    pub(super) fn new(points: Vec<Point3>) -> Result<Self> {
        let tree = BoxTree::new(points.iter().map(|&point| Bounds::of([point], 0.0)))?;
        Ok(Self { values: memory::filled(points.len(), f64::INFINITY)?, points, tree })
    }

    pub(super) fn cover(&mut self, point: Point3, reach: f64) -> Result<()> {
        self.tree.overlapping(&Bounds::around(point, reach), |at| {
            self.values[at] = smaller(self.values[at], distance(point, self.points[at]));
            Ok(())
        })
    }
}
