//! Nocedal's quasi-Newton method with limited memory (1980).

use std::collections::VecDeque;

use crate::error::Result;
use crate::memory;
use crate::watch;

/// The steps that it remembers.
const MEMORY: usize = 5;
/// It ends when a step gains less than this share of what all have.
const STALL: f64 = 1e-3;

fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(x, y)| x * y).sum()
}

fn add(sum: &mut [f64], factor: f64, terms: &[f64]) {
    sum.iter_mut().zip(terms).for_each(|(x, y)| *x += factor * y);
}

/// Lowers a function of variables whose natural steps are about 1. It returns its value, and writes its gradient.
pub(crate) fn minimise(
    variables: &mut Vec<f64>,
    steps: usize,
    function: impl Fn(&[f64], &mut [f64]) -> Result<f64>,
) -> Result<()> {
    let mut gradient = memory::filled(variables.len(), 0.0)?;
    let mut value = function(variables, &mut gradient)?;
    let (first, mut history) = (value, VecDeque::<(Vec<f64>, Vec<f64>, f64)>::new());
    for step in (0..steps).take_while(|_| !watch::must_stop()) {
        let (mut direction, mut shares) = (memory::copied(&gradient)?, [0.0; MEMORY]);
        for (at, (moved, turned, product)) in history.iter().enumerate().rev() {
            shares[at] = dot(moved, &direction) / product;
            add(&mut direction, -shares[at], turned);
        }
        let steepest = || gradient.iter().fold(1e-300, |most: f64, x| most.max(x.abs()));
        let scale = history
            .back()
            .map_or_else(|| 0.1 / steepest(), |(_, turned, product)| product / dot(turned, turned));
        direction.iter_mut().for_each(|x| *x *= scale);
        for (at, (moved, turned, product)) in history.iter().enumerate() {
            let share = shares[at] - dot(turned, &direction) / product;
            add(&mut direction, share, moved);
        }
        let (slope, mut length) = (dot(&gradient, &direction), 1.0);
        let (mut next, mut turned) = (memory::copied(variables)?, memory::copied(&gradient)?);
        let lower = loop {
            next.copy_from_slice(variables);
            add(&mut next, -length, &direction);
            match function(&next, &mut turned)? {
                lower if lower < value - 1e-4 * length * slope => break lower,
                _ if length < 1e-4 => return Ok(()),
                _ => length *= 0.3,
            }
        };
        *variables = next;
        std::mem::swap(&mut gradient, &mut turned);
        // Both the step and the change of the gradient are kept with the wrong sign.
        add(&mut turned, -1.0, &gradient);
        direction.iter_mut().for_each(|x| *x *= length);
        let product = dot(&direction, &turned);
        if product > 0.0 {
            history.drain(..history.len() / MEMORY);
            history.push_back((direction, turned, product));
        }
        if step > 2 && value - lower < STALL * (first - lower).min(value) {
            break;
        }
        value = lower;
    }
    Ok(())
}
