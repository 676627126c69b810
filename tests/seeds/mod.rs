//! What the fuzz tests share. `CIRCUM_FUZZ=first..last` sets their seeds for a longer run.

use std::cell::Cell;
use std::ops::Range;
use std::panic::catch_unwind;

use circum::{Error, ErrorKind, Kind, Mesh, Options};
use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

thread_local! {
    /// How many meshes and refusals [`valid`] has seen.
    static SEEN: Cell<[usize; 2]> = const { Cell::new([0; 2]) };
}

/// Fails with a list of the seeds for which a check panics, or if most calls were refused.
pub(crate) fn try_seeds(usual: Range<u64>, check: fn(&mut ChaCha8Rng)) {
    let seeds = std::env::var("CIRCUM_FUZZ").map_or(usual, |text| {
        let (first, last) = text.split_once("..").expect("CIRCUM_FUZZ is first..last");
        first.parse().unwrap()..last.parse().unwrap()
    });
    let fails = |&seed: &u64| {
        // The last line names a seed that hangs or crashes.
        if std::env::var_os("CIRCUM_FUZZ").is_some() {
            eprintln!("seed {seed}");
        }
        catch_unwind(|| check(&mut ChaCha8Rng::seed_from_u64(seed))).is_err()
    };
    let failed = Vec::from_iter(seeds.filter(fails));
    assert!(failed.is_empty(), "these seeds fail: {failed:?}");
    let [meshes, refusals] = SEEN.take();
    eprintln!("{meshes} meshes, {refusals} refusals");
    assert!(refusals <= meshes + 2);
}

pub(crate) fn pick<T: Copy>(random: &mut ChaCha8Rng, choices: &[T]) -> T {
    *choices.choose(random).unwrap()
}

/// A point of the lattice that divides each side of the unit square or cube into so many steps.
pub(crate) fn lattice_point<const D: usize>(random: &mut ChaCha8Rng, steps: u32) -> [f64; D] {
    [0; D].map(|_| f64::from(random.random_range(0..=steps)) / f64::from(steps))
}

/// How a sketch within ±1 is scaled, moved and then nudged by a few bits.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Pose {
    pub(crate) scale: f64,
    offset: f64,
    /// The most units in the last place of the largest coordinate by which any is nudged.
    bits: i32,
    /// The share of the coordinates that are.
    share: f64,
}

impl Pose {
    pub(crate) fn random(random: &mut ChaCha8Rng, most_scale: f64) -> Self {
        Self {
            scale: pick(random, &[1.0, 1.0, 12.0, 0.3, most_scale, 1.0 / most_scale]),
            offset: pick(random, &[0.0, 0.0, 0.0, -0.5, 1.0, 1000.0, 1e6]),
            bits: pick(random, &[0, 1, 1, 2, 4, 16, 300]),
            share: pick(random, &[0.05, 0.3, 1.0]),
        }
    }

    pub(crate) fn place<const D: usize>(self, point: [f64; D], random: &mut ChaCha8Rng) -> [f64; D] {
        point.map(|x| {
            let bits =
                if random.random_bool(self.share) { random.random_range(-self.bits..=self.bits) } else { 0 };
            self.scale * (x + self.offset) + f64::from(bits) * self.scale * self.bit()
        })
    }

    fn bit(self) -> f64 {
        0.5 * f64::EPSILON * (1.0 + self.offset.abs())
    }

    /// How far a point may be from its place in the sketch, in the sketch's units, generously.
    pub(crate) fn slack(self) -> f64 {
        f64::from(self.bits + 8) * 4.0 * self.bit()
    }
}

/// Sets each option to one of its values, or leaves it for an empty one.
pub(crate) fn any_options(random: &mut ChaCha8Rng, choices: &[(&str, &[&str])]) -> Options {
    let mut options = Options::new();
    for (name, values) in choices {
        if let Some(value) = Some(pick(random, values)).filter(|value| !value.is_empty()) {
            options.set_text(name, value).unwrap();
        }
    }
    options
}

/// The mesh, which passes the validator and has a finite report; or None for a refusal of a kind that may be.
#[track_caller]
pub(crate) fn valid(result: Result<Mesh, Error>, refusals: &[ErrorKind]) -> Option<Mesh> {
    SEEN.set([SEEN.get()[0] + usize::from(result.is_ok()), SEEN.get()[1] + usize::from(result.is_err())]);
    let mesh = result.map_err(|error| assert!(refusals.contains(&error.kind()), "{error:?}")).ok()?;
    mesh.validate().unwrap();
    assert!(mesh.points().iter().chain(mesh.attributes()).all(|x| x.is_finite()));
    let report = mesh.report().unwrap();
    assert!(report.numbers().all(|(_, number)| number.is_finite()), "{report}");
    assert!(report.unmet().iter().all(|unmet| (unmet.cell as usize) < mesh.count(mesh.cell_kind())));
    assert!(mesh.count(Kind::Points) > 2);
    Some(mesh)
}
