//! Meshes that are large enough for blocks: the same on any number of threads.

use circum::{Domain, Kind, Mesh, Options, Result, Shape, Size, approximate_volume, generate, triangulate};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::checks::*;
use crate::shapes::*;

fn on_any_threads(text: &str, job: impl Fn(&mut Options) -> Result<Mesh>) -> Mesh {
    let [alone, shared] =
        [1, 3].map(|threads| job(&mut options(&format!("{text} threads={threads}"))).unwrap());
    assert!(points(&alone) == points(&shared) && elements::<4>(&alone) == elements::<4>(&shared), "{text}");
    assert!(
        elements::<3>(&alone) == elements::<3>(&shared) && alone.point_map() == shared.point_map(),
        "{text}"
    );
    assert_valid(&shared);
    shared
}

#[test]
fn point_sets_do_not_depend_on_them() {
    let mut random = ChaCha8Rng::seed_from_u64(5);
    // A slab has blocks side by side with fewer points than a cube.
    let mut slab = || [random.random(), random.random(), 0.1 * random.random::<f64>()];
    let uniform = Vec::from_iter((0..26_000).flat_map(|_| slab()));
    let lattice = Vec::from_iter(
        (0..26_000).flat_map(|at| [at % 80, at / 80 % 80, at / 6400 % 3].map(|x| 0.1 * f64::from(x))),
    );
    for (coordinates, repeats) in [(uniform, 0.0), (lattice, 6800.0)] {
        let mut domain = Domain::new(3).unwrap();
        domain.add_points(&coordinates, None).unwrap();
        let mesh = on_any_threads("", |options| triangulate(&domain, options));
        assert_eq!((conflicts(&mesh, &[], 1e-9), figure(&mesh, "repeated_points")), (0, repeats));
    }
}

#[test]
fn refinement_and_improvement_do_not_depend_on_them() {
    let (slab, linear) = (cuboid([0.0; 3], [1.0, 1.0, 0.15]), |[x, y, _]: Point| 0.02 + 0.01 * (x + y));
    let even = on_any_threads("size=0.03", |options| generate(&slab.domain(), options));
    assert_sized(&even, |_| 0.03);
    assert_fills(&even, &slab, 0.15, 1e-12);
    let size = Size::from_fn(move |point| linear([point[0], point[1], point[2]]));
    let graded = on_any_threads("", |options| generate(&slab.domain(), options.add_size(size.clone())));
    assert_sized(&graded, linear);
    assert_angles(&graded, 22.0, 145.0);
    let spent = on_any_threads("size=0.03 max_points=5000", |options| generate(&slab.domain(), options));
    assert!(!spent.is_complete() && spent.count(Kind::Points) <= 5000);
}

#[test]
fn rough_facets_do_not_depend_on_them() {
    let hills = terrain(24, &mut ChaCha8Rng::seed_from_u64(2));
    let text = format!("max_volume={}", hills.volume() / 12_000.0);
    let mesh = on_any_threads(&text, |options| generate(&hills.domain(), options));
    assert_near(total_volume(&mesh), hills.volume(), 1e-9);
}

#[test]
fn solids_that_share_an_edge_do_not_depend_on_them() {
    let sides = [1.0, 1.0, 0.15];
    let pair = cuboid([0.0; 3], sides).and(&cuboid([1.0, 1.0, 0.0], sides));
    let mesh = on_any_threads("size=0.045", |options| generate(&pair.domain(), options));
    assert_near(total_volume(&mesh), 0.3, 1e-12);
}

#[test]
fn a_sampled_volume_does_not_depend_on_them() {
    let lens = Shape::level_set([-1.2; 3], [1.2; 3], 1, |points, values| {
        for (value, [x, y, z]) in values.iter_mut().zip(points.as_chunks().0) {
            *value = x * x + y * y + 9.0 * z * z - 1.0;
        }
        Ok(())
    });
    let mut domain = Domain::new(3).unwrap();
    domain.add_shape(&lens.unwrap(), &[]).unwrap();
    let text = "size=0.08 distance=0.01 probe_spacing=0.1 thread_safe_callbacks=1";
    let mesh = on_any_threads(text, |options| approximate_volume(&domain, options));
    assert_near(total_volume(&mesh), 4.0 / 9.0 * std::f64::consts::PI, 0.03);
}
