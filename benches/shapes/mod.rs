//! Inputs that several benchmarks use.

use std::f64::consts::TAU;

use circum::{Domain, Options};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

pub(crate) fn options(text: &str) -> Options {
    let mut options = Options::new();
    for (name, value) in text.split_whitespace().filter_map(|word| word.split_once('=')) {
        options.set_text(name, value).unwrap();
    }
    options
}

pub(crate) fn cloud(dimension: usize, count: usize) -> Domain {
    let (mut domain, random) = (Domain::new(dimension).unwrap(), &mut ChaCha8Rng::seed_from_u64(1));
    domain.add_points(&Vec::from_iter((0..dimension * count).map(|_| random.random())), None).unwrap();
    domain
}

/// A bumpy torus of six times the square of `rows` triangles.
pub(crate) fn torus(rows: u32) -> Domain {
    let (mut domain, mut nodes) = (Domain::new(3).unwrap(), Vec::new());
    let node = |column: u32, row: u32| column % (3 * rows) * rows + row % rows;
    for (column, row) in (0..3 * rows).flat_map(|column| (0..rows).map(move |row| (column, row))) {
        let [u, v] = [f64::from(column) / 3.0, f64::from(row)].map(|steps| TAU * steps / f64::from(rows));
        let tube = 0.4 + 0.03 * (5.0 * u + 1.0).sin() * (3.0 * v + u).sin();
        let radius = 1.0 + tube * v.cos();
        domain.add_points(&[radius * u.cos(), radius * u.sin(), tube * v.sin()], None).unwrap();
        nodes
            .extend([[0, 0], [1, 0], [1, 1], [0, 0], [1, 1], [0, 1]].map(|[i, j]| node(column + i, row + j)));
    }
    domain.add_triangles(&nodes, None).unwrap();
    domain
}
