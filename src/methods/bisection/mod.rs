//! Meshing by convex parts, after Lawrence, "Mesh generation by domain bisection" (1994).
//!
//! Cuts part the domain, and nodes are sown along them and on the shrunken contours of each part. The thesis
//! triangulates each part and then flips, which ends at the constrained Delaunay triangulation of all nodes. Where it
//! gives each vertex a spacing of its own, refinement grades the mesh here.

mod contours;
mod parts;

use crate::error::{Result, refuse};
use crate::geometry::complex::Complex;
use crate::geometry::frame::Frame;
use crate::geometry::triangle::{Shape, centroid};
use crate::geometry::vector::distance;
use crate::improve::planar::improve;
use crate::kernel::Cell;
use crate::mesh::{Bound, Unmet};
use crate::options::{Method, Settings};
use crate::planar::{self, Criteria, Outcome, Triangulation};
use crate::size::Sizing;
use crate::{memory, sorting, watch};

/// Refinement raises the angles to this many degrees, unless that takes too many cells.
const FAIR_ANGLE: f64 = 20.0;
/// The target, if nothing says how fine the mesh is to be.
const CELLS: usize = 1000;
/// The search for the spacing stops within the first share of the target, and must end within the second.
const TOLERANCES: [f64; 2] = [0.03, 0.15];
/// The most spacings that it tries for each angle.
const TRIALS: usize = 12;

/// A mesh before it is smoothed.
struct Draft {
    cdt: Triangulation,
    outcome: Outcome,
    count: usize,
    /// In the caller's units.
    size: f64,
    angle: f64,
}

struct Bisector<'a> {
    start: Triangulation,
    frame: Frame,
    settings: &'a Settings<'a>,
}

/// Fills a constrained Delaunay triangulation, and returns the cells that miss a bound.
pub(crate) fn bisect(cdt: &mut Triangulation, frame: Frame, settings: &Settings) -> Result<Vec<Unmet>> {
    let bisector = Bisector { start: std::mem::take(cdt), frame, settings };
    let mut draft = match settings.target_cells {
        Some(target) => bisector.to_count(target)?,
        None if settings.size.min(settings.max_area).is_finite() => {
            bisector.draft(settings.size, FAIR_ANGLE)?
        }
        None => bisector.draft(bisector.spacing_for(CELLS), FAIR_ANGLE)?,
    };
    let mut unmet = bisector.with_criteria(draft.size, draft.angle, |criteria, settings| {
        improve(&mut draft.cdt, criteria, settings)?;
        draft.outcome.unmet(&draft.cdt, criteria, settings)
    })?;
    // The caller has asked for no angle.
    unmet.retain(|miss| miss.bound != Bound::Angle);
    *cdt = draft.cdt;
    Ok(unmet)
}

fn twice_area(cdt: &Triangulation, cell: Cell) -> f64 {
    Shape::of(cdt.corners(cell)).twice_area
}

impl Bisector<'_> {
    /// The side of so many equilateral triangles that have the domain's area, or that line its walls if that is longer.
    fn spacing_for(&self, cells: usize) -> f64 {
        let twice_area: f64 = self.start.live_cells().map(|cell| twice_area(&self.start, cell)).sum();
        let sides = self.start.subsegments.iter().flat_map(|wall| wall.live_sides());
        let length: f64 =
            sides.map(|side| self.start.positions(self.start.ends(side))).map(|[a, b]| distance(a, b)).sum();
        (twice_area / cells as f64 / 0.75f64.sqrt()).sqrt().max(length / cells as f64) * self.frame.outward
    }

    fn with_criteria<T>(
        &self,
        size: f64,
        min_angle: f64,
        work: impl FnOnce(&Criteria, &Settings) -> Result<T>,
    ) -> Result<T> {
        let settings = &Settings { size, min_angle, method: Method::Frontal, ..*self.settings };
        let sizing = Sizing::bind(settings, &Complex::new(2, 0)?, &[], None)?;
        work(&Criteria::new(&self.start, self.frame, settings, &sizing, 1.0)?, settings)
    }

    fn draft(&self, size: f64, angle: f64) -> Result<Draft> {
        self.with_criteria(size, angle, |criteria, settings| {
            let mut cdt = self.start.try_clone()?;
            criteria.check_budget(&cdt, settings.max_points)?;
            let parts = parts::convex_parts(&cdt, criteria)?;
            watch::muted(|| planar::refine_walls(&mut cdt, criteria, settings))?;
            let mut nodes = contours::sow(&cdt, &parts, criteria)?;
            nodes.truncate(settings.max_points.saturating_sub(cdt.points.len()));
            cdt.add_points(&nodes, settings)?;
            // A thin part can take any number of cells for a fair angle, and a draft far over the target is of no use.
            let room =
                settings.target_cells.filter(|_| angle > 0.0).map_or(usize::MAX, |target| 2 * target + 16);
            let max_points = settings.max_points.min(room.saturating_add(cdt.points.len()));
            let outcome = planar::refine(&mut cdt, criteria, &Settings { max_points, ..*settings })?;
            Ok(Draft { count: cdt.live_cells().count(), cdt, outcome, size, angle })
        })
    }

    fn to_count(&self, target: usize) -> Result<Draft> {
        let misses =
            |draft: &Draft| draft.count.abs_diff(target) as f64 > (TOLERANCES[1] * target as f64).max(1.0);
        let mut draft = self.search(target, FAIR_ANGLE)?;
        if draft.count > target && misses(&draft) {
            draft = self.search(target, 0.0)?;
        }
        if draft.count > target && misses(&draft) {
            refuse!(
                Option,
                "target_cells={target} cannot be honoured: the points and the bounds of the domain need {} triangles",
                draft.count
            );
        }
        Ok(draft)
    }

    /// The draft that comes nearest to a count.
    fn search(&self, target: usize, angle: f64) -> Result<Draft> {
        let is_near = |count: usize| count.abs_diff(target) as f64 <= TOLERANCES[0] * target as f64;
        let mut last = self.draft(self.spacing_for(target), angle)?;
        // The last draft on the other side of the target.
        let (mut other, mut boldness): (Option<Draft>, _) = (None, 0.5);
        for _ in 1..TRIALS {
            if is_near(last.count) || last.outcome.shortfall.is_some() && last.count < target {
                return Ok(last);
            }
            // Where the input's own points make most of the cells, the count hardly follows the spacing.
            let factor = libm::pow(last.count as f64 / target as f64, boldness).clamp(0.7, 1e3);
            let size = other
                .as_ref()
                .map_or(last.size * factor, |other| last.size * (other.size / last.size).sqrt());
            let next = self.draft(size, angle)?;
            let is_across = (next.count > target) != (last.count > target);
            let previous = std::mem::replace(&mut last, next);
            (other, boldness) = (if is_across { Some(previous) } else { other }, 2.0 * boldness);
        }
        match other {
            _ if is_near(last.count) => Ok(last),
            Some(other) if other.count < target => self.topped_up(other, target),
            _ if last.count < target => self.topped_up(last, target),
            _ => Ok(last),
        }
    }

    /// Puts nodes at the centroids of the largest cells. The count of a small or a symmetric mesh jumps with the spacing.
    fn topped_up(&self, mut draft: Draft, target: usize) -> Result<Draft> {
        loop {
            let (cdt, before) = (&mut draft.cdt, draft.count);
            let mut cells = memory::collect(cdt.live_cells().map(|cell| (twice_area(cdt, cell), cell)))?;
            sorting::sort_by(&mut cells, |a, b| b.0.total_cmp(&a.0))?;
            let room = self.settings.max_points.saturating_sub(cdt.points.len());
            let chosen =
                cells.iter().take((target.saturating_sub(before) / 2).min(before.div_ceil(4)).min(room));
            cdt.add_points(
                &memory::collect(chosen.map(|&(_, cell)| centroid(cdt.corners(cell))))?,
                self.settings,
            )?;
            draft.count = cdt.live_cells().count();
            if draft.count == before {
                return Ok(draft);
            }
        }
    }
}
