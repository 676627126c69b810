//! Adds sites where the dual is wrong, a round at a time.

use super::dual::{Dual, Flaw};
use super::model::Model;
use super::outlines::Outlines;
use super::pieces::Pieces;
use super::region::Far;
use super::seeds::Gaps;
use crate::error::{Result, refuse};
use crate::geometry::frame::shortest_edge;
use crate::geometry::vector::Point3;
use crate::memory;
use crate::mesh::Cause;
use crate::options::Settings;
use crate::sorting;
use crate::watch;

/// Each round about halves the cells at a flaw. Only a few are spent on blunt triangles.
const ROUNDS: usize = 64;
const ROUNDS_FOR_SHAPE: usize = 10;
/// Most flaws are accidents, which a site or two mend.
const ROUNDS_WITHOUT_RIBS: usize = 2;
/// The sites that may be added: so many for each of the first sites and each face, and some more.
const BUDGET: [usize; 2] = [2, 5000];
/// A new site keeps this share of its distance from the old ones from the others of its round.
const APART: f64 = 0.9;

/// The dual with the fewest flaws, and the cause of those.
pub(super) fn mended_dual(
    model: &mut Model,
    mut sites: Vec<Point3>,
    longest: f64,
    settings: &Settings,
) -> Result<(Dual, Cause)> {
    let most_sites = sites.len() + BUDGET[0] * (sites.len() + model.faces.len()) + BUDGET[1];
    let (mut best, mut cause, mut rounds_for_shape) = (None::<Dual>, Cause::Unreachable, 0);
    let rank = |dual: &Dual| {
        [Flaw::Topology, Flaw::Long, Flaw::Blunt]
            .map(|kind| dual.flaws.iter().filter(|flaw| flaw.0 == kind).count())
    };
    for round in 0..ROUNDS {
        watch::report("dual", round as f64 / ROUNDS as f64)?;
        let outlines = Outlines::of(&Pieces::new(model, &sites, settings.crew)?)?;
        let dual = Dual::of(model, outlines, longest)?;
        let count = dual.shell.points.len();
        if count > settings.max_points {
            if best.is_none() {
                refuse!(
                    Limit,
                    "the sheets, lines and corners of the surface need {count} points at this spacing, more than \
                     max_points = {}; ask for fewer, or raise max_points",
                    settings.max_points
                );
            }
            cause = Cause::MaxPoints;
            break;
        }
        let is_right = dual.flaws.iter().all(|flaw| flaw.0 == Flaw::Blunt);
        let is_for_shape = (is_right || round < ROUNDS_FOR_SHAPE / 2) && rounds_for_shape < ROUNDS_FOR_SHAPE;
        rounds_for_shape += usize::from(is_for_shape);
        let due = dual.flaws.iter().filter(|flaw| flaw.0 != Flaw::Blunt || is_for_shape);
        let remedies = memory::collect(due.map(|flaw| flaw.1))?;
        let stubborn =
            dual.flaws.iter().filter(|flaw| flaw.0 == Flaw::Topology && round >= ROUNDS_WITHOUT_RIBS);
        let faces = memory::collect(stubborn.map(|flaw| flaw.1.face))?;
        if !dual.shell.triangles.is_empty() && best.as_ref().is_none_or(|best| rank(&dual) < rank(best)) {
            best = Some(dual);
        }
        if remedies.is_empty() || sites.len() > most_sites {
            break;
        } else if best.is_some() && watch::must_stop() {
            cause = Cause::TimeLimit;
            break;
        }
        let strands = model.strands.len();
        model.add_ribs(&faces, &mut sites)?;
        if model.strands.len() == strands && !add_sites(&mut sites, remedies)? {
            cause = Cause::Precision;
            break;
        }
    }
    let Some(best) = best else {
        refuse!(
            Geometry,
            "the surface is too thin or too small for its distance from the origin to have a triangle between its Voronoi cells; move it nearer, or use another method"
        );
    };
    Ok((best, cause))
}

/// Says whether there was room for any.
fn add_sites(sites: &mut Vec<Point3>, mut remedies: Vec<Far>) -> Result<bool> {
    remedies.retain(|remedy| remedy.radius > shortest_edge(remedy.point));
    sorting::sort_by(&mut remedies, |a, b| b.radius.total_cmp(&a.radius))?;
    let mut gaps = Gaps::new(memory::collect(remedies.iter().map(|remedy| remedy.point))?)?;
    for (at, remedy) in remedies.iter().enumerate() {
        watch::tick(at)?;
        if gaps.values[at] > APART * remedy.radius {
            gaps.cover(remedy.point, APART * remedy.radius)?;
            memory::push(sites, remedy.point)?;
        }
    }
    Ok(!remedies.is_empty())
}
