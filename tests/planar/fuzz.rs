//! Seeded random and degenerate domains, under random options.

use circum::{Domain, Kind, Mesh, Size, generate, triangulate};
use rand::Rng;
use rand::seq::IndexedRandom;
use rand_chacha::ChaCha8Rng;

use crate::checks::*;
use crate::seeds::try_seeds;
use crate::shapes::*;

/// Chains and points in the unit square, of one of the kinds that break meshers.
pub(crate) fn mess(random: &mut ChaCha8Rng) -> Sketch {
    let kind = random.random_range(0..6);
    let lattice = f64::from(random.random_range(2..12));
    let nudge = *[0.0, 0.0, 1e-16, 4e-16, 1e-14, 1e-11, 1e-7].choose(random).unwrap();
    let anchors: Vec<Point> = (0..3).map(|_| [0; 2].map(|_| random.random_range(0.1..0.9))).collect();
    let point = |random: &mut ChaCha8Rng| -> Point {
        let (t, [a, b]) = (random.random::<f64>(), [0; 2].map(|_| *anchors.choose(random).unwrap()));
        let exact = match kind {
            0 => [0; 2].map(|_| random.random()),
            1 | 2 => [0; 2].map(|_| (random.random::<f64>() * lattice).round() / lattice),
            3 => [0, 1].map(|axis| a[axis] + t * (b[axis] - a[axis])),
            4 => *circle([0.5; 2], 0.4, 2 * lattice as usize).choose(random).unwrap(),
            _ => a.map(|x| x + 0.1f64.powf(1.0 + 12.0 * t) * random.random_range(-1.0..1.0)),
        };
        exact.map(|x| (x + nudge * f64::from(random.random_range(-2..=2))).clamp(0.0, 1.0))
    };
    let mut sketch = Sketch::of(&SQUARE);
    for _ in 0..random.random_range(1..8) {
        let chain: Vec<_> = (0..random.random_range(2..6)).map(|_| point(random)).collect();
        sketch = match random.random_range(0..4) {
            0 => sketch.points(&chain),
            1 => sketch.ring(&chain),
            _ => sketch.line(&chain),
        };
    }
    sketch
}

/// Every input segment is followed by a chain of the mesh's segments.
pub(crate) fn assert_covers(mesh: &Mesh, domain: &Domain, slack: f64) {
    for &parent in domain.elements(Kind::Segments).as_chunks::<2>().0 {
        let [a, b] = at(mesh, parent);
        for t in [0.02, 0.31, 0.5, 0.77] {
            let point = [0, 1].map(|axis| a[axis] + t * (b[axis] - a[axis]));
            let is_covered =
                a == b || segments(mesh).iter().any(|&ends| distance_to(point, at(mesh, ends)) <= slack);
            assert!(is_covered, "the segment from {a:?} to {b:?} has a gap");
        }
    }
}

fn try_one(random: &mut ChaCha8Rng) {
    let angle = *[0.0, 0.0, 0.3, 1.0].choose(random).unwrap();
    let (scale, offset) =
        *[(1.0, [0.0; 2]), (1.0, [-0.5; 2]), (1e-60, [0.0; 2]), (1e60, [0.0; 2]), (400.0, [4e5, 6e6])]
            .choose(random)
            .unwrap();
    let domain = mess(random).moved(angle, scale, offset).domain();
    let slack = 1e-14 * (2.0 * scale + offset[1].abs());

    let mut coarse = triangulate(&domain, &options("")).unwrap();
    assert_fills(&coarse, &domain, scale * scale);
    assert_covers(&coarse, &domain, slack);
    assert_delaunay(&coarse);

    let min_angle = *[0.0, 20.0, 30.0, 30.0, 30.0, 34.0, 50.0].choose(random).unwrap();
    let method = *["frontal", "frontal", "frontal", "ruppert", "chew"].choose(random).unwrap();
    let mut options = options(&format!(
        "min_angle={min_angle} method={method} improve={} max_points=20000",
        random.random_range(0..3)
    ));
    let (size, max_area) =
        (scale * random.random_range(0.05..0.5), scale * scale * random.random_range(0.002..0.1));
    let bound = random.random_range(0..6);
    match bound {
        0 => options.set_number("size", size).unwrap(),
        1 => options.set_number("max_area", max_area).unwrap(),
        2 => options.add_size(Size::from_fn(
            move |at| if at[0] - offset[0] < 0.3 * scale { size / 3.0 } else { size },
        )),
        _ => &mut options,
    };
    let mesh = if random.random_bool(0.8) {
        generate(&domain, &options).unwrap()
    } else {
        coarse
            .refine(options.set_number("preserve_boundary", random.random_range(0..2).into()).unwrap())
            .unwrap();
        coarse
    };
    assert_fills(&mesh, &domain, scale * scale);
    assert_covers(&mesh, &domain, slack);
    assert_honest(&mesh, min_angle);
    assert!(mesh.count(Kind::Points) <= 20000);
    if figure(&mesh, "unmet_size") + figure(&mesh, "unmet_area") == 0.0 {
        assert!(bound != 0 || size_ratios(&mesh, |_| size).1 <= 1.7);
        assert!(bound != 1 || cells(&mesh).all(|cell| area(cell) <= max_area));
    }
    let mut improved = mesh.clone();
    improved
        .improve(circum::Options::new().set_number("improve", random.random_range(0..3).into()).unwrap())
        .unwrap();
    assert_valid(&improved);
    assert_delaunay(&improved);
    assert_close(total_area(&improved), total_area(&mesh), 1e-9);
    assert_close(total_length(&improved), total_length(&mesh), 1e-9);
    assert!(crate::checks::min_angle(&improved) >= crate::checks::min_angle(&mesh) - 1e-9);
}

#[test]
pub(crate) fn messy_domains_give_sound_meshes() {
    try_seeds(0..100, try_one);
}

/// Chew's method removes points for the split of a wall, which rounding then refuses.
#[test]
fn a_failed_split_leaves_no_stale_side() {
    try_one(&mut seeded(2178));
}
