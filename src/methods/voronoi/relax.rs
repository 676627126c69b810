//! Moves the sites towards the centroids of their cells: Lloyd's steps, and then a quasi-Newton method (Liu and
//! others, "On centroidal Voronoi tessellation: energy smoothness and fast computation", 2009).
//!
//! The energy is the integral of the squared distance to the nearest site, over the surface and, as the boundary
//! term, along the lines. That draws to a line any site whose cell meets it, and spreads the sites that slide on it.

use std::cell::Cell;

use super::clip::Side;
use super::diagram::Diagram;
use super::model::Model;
use super::seeds::{Hold, Seeds};
use crate::crew::Crew;
use crate::error::Result;
use crate::geometry::minimise::minimise;
use crate::geometry::predicates::Fence;
use crate::geometry::vector::{Point3, advance, distance, dot, norm, normal, sub};
use crate::memory;
use crate::watch;

const LLOYD_STEPS: usize = 5;
/// A line weighs as much as a strip of this width, in spacings.
const LINE_WIDTH: f64 = 0.5;
/// The direction of a line is that of a chord of twice this length, in spacings.
const CHORD: f64 = 1e-3;

/// The integrals of 1, of the offset from a site, and of its square.
#[derive(Clone, Copy, Debug, Default)]
struct Moments {
    mass: f64,
    first: Point3,
    second: f64,
}

impl Moments {
    /// Adds a segment or a triangle, whose corners are offsets.
    fn add_simplex(&mut self, mass: f64, corners: &[Point3]) {
        let sum = corners.iter().fold([0.0; 3], |sum, &corner| advance(sum, 1.0, corner));
        let (squares, count) =
            (corners.iter().map(|&corner| dot(corner, corner)).sum::<f64>(), corners.len() as f64);
        self.mass += mass;
        self.first = advance(self.first, mass / count, sum);
        self.second += mass * (squares + dot(sum, sum)) / (count * (count + 1.0));
    }
}

/// Each site has three variables, which are its way from the seed in spacings. On a line, only the first counts.
struct Energy<'a> {
    model: &'a Model<'a>,
    seeds: &'a Seeds,
    crew: &'a Crew,
}

/// The sites after at most so many steps.
pub(super) fn relax(model: &Model, seeds: &Seeds, steps: usize, crew: &Crew) -> Result<Vec<Point3>> {
    let (energy, count, done) = (Energy { model, seeds, crew }, 3 * seeds.sites.len(), Cell::new(0));
    let evaluate = |variables: &[f64], gradient: &mut [f64]| {
        watch::report("relaxation", done.replace(done.get() + 1) as f64 / steps as f64)?;
        energy.evaluate(variables, gradient)
    };
    let (mut variables, mut gradient) = (memory::filled(count, 0.0)?, memory::filled(count, 0.0)?);
    for _ in (0..steps.min(LLOYD_STEPS)).take_while(|_| !watch::must_stop()) {
        let (_, masses) = evaluate(&variables, &mut gradient)?;
        for at in (0..count).filter(|at| masses[at / 3] > 0.0) {
            variables[at] -= 0.5 * gradient[at] / masses[at / 3];
        }
    }
    if steps > LLOYD_STEPS && !watch::must_stop() {
        minimise(&mut variables, steps - LLOYD_STEPS, |variables, gradient| {
            Ok(evaluate(variables, gradient)?.0)
        })?;
    }
    energy.sites(&variables)
}

impl Energy<'_> {
    fn on_line(&self, line: u32, arc: f64, way: f64) -> Point3 {
        let (curve, arc) = (self.model.lines[line as usize], arc + way * self.seeds.spacing);
        let turns = if curve.ends.is_none() { (arc / curve.length()).floor() } else { 0.0 };
        curve.point_at(arc - turns * curve.length())
    }

    fn sites(&self, variables: &[f64]) -> Result<Vec<Point3>> {
        let ways = self.seeds.sites.iter().zip(variables.as_chunks::<3>().0);
        memory::collect(ways.map(|(&(seed, hold), &way)| match hold {
            Hold::Corner => seed,
            Hold::Line { line, arc } => self.on_line(line, arc, way[0]),
            Hold::Free => advance(seed, self.seeds.spacing, way),
        }))
    }

    /// Writes the gradient, and returns the energy and the mass of each cell, all in spacings.
    fn evaluate(&self, variables: &[f64], gradient: &mut [f64]) -> Result<(f64, Vec<f64>)> {
        let sites = self.sites(variables)?;
        let tasks = Diagram::new(self.model, &sites, self.crew)?.sweep(
            &|sums: &mut Vec<(u32, Moments)>, face, site, sides| {
                let mut moments =
                    sums.pop_if(|last| last.0 == site).map_or_else(Moments::default, |last| last.1);
                self.integrate(&mut moments, face, sides);
                memory::push(sums, (site, moments))
            },
        )?;
        let (mut energy, mut masses, gradient) =
            (0.0, memory::filled(sites.len(), 0.0)?, gradient.as_chunks_mut::<3>().0);
        gradient.fill([0.0; 3]);
        watch::for_each(tasks.iter().flatten(), |&(site, moments)| {
            energy += moments.second;
            masses[site as usize] += moments.mass;
            gradient[site as usize] = advance(gradient[site as usize], -2.0, moments.first);
        })?;
        watch::for_each(gradient.iter_mut().zip(&self.seeds.sites).enumerate(), |(at, (slope, site))| {
            match site.1 {
                Hold::Corner => *slope = [0.0; 3],
                Hold::Line { line, arc } => {
                    let [from, to] =
                        [-CHORD, CHORD].map(|step| self.on_line(line, arc, variables[3 * at] + step));
                    *slope = [dot(*slope, sub(to, from)) / (2.0 * CHORD * self.seeds.spacing), 0.0, 0.0];
                }
                Hold::Free => {}
            }
        })?;
        Ok((energy, masses))
    }

    fn integrate(&self, moments: &mut Moments, face: usize, sides: &[Side]) {
        let scale = 1.0 / self.seeds.spacing;
        let start = |at: usize| sides[if at == sides.len() { 0 } else { at }].start.map(|x| x * scale);
        for at in 2..sides.len() {
            let corners = [start(0), start(at - 1), start(at)];
            moments.add_simplex(0.5 * norm(normal(corners)), &corners);
        }
        for (at, side) in sides.iter().enumerate() {
            if matches!(side.fence, Fence::Edge(edge) if self.model.led_strand(face, edge).is_some()) {
                let ends = [start(at), start(at + 1)];
                moments.add_simplex(LINE_WIDTH * distance(ends[0], ends[1]), &ends);
            }
        }
    }
}
