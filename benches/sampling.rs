//! The speed of sampling, on one thread. Throughput is in triangles, or in tetrahedra for a volume.

#![allow(missing_docs)]

use circum::{Domain, Kind, Mesh, Options, Result, Shape, approximate_surface, approximate_volume};
use criterion::{Criterion, SamplingMode, Throughput, criterion_group, criterion_main};

type Job = fn(&Domain, &Options) -> Result<Mesh>;

/// A bumpy torus, which is negative inside.
fn torus([x, y, z]: [f64; 3]) -> f64 {
    (x.hypot(y) - 1.0).hypot(z) - 0.4 + 0.03 * (9.0 * x).sin() * (7.0 * y).sin()
}

fn sized(size: f64) -> Options {
    let mut options = Options::new();
    options.set_number("size", size).unwrap().set_number("distance", size / 5.0).unwrap();
    options
}

fn sampling(criterion: &mut Criterion) {
    let [mut level_set, mut image, mut triangles] = [3; 3].map(|dimension| Domain::new(dimension).unwrap());
    let function = Shape::level_set([-1.5; 3], [1.5; 3], 1, |points, values| {
        values.iter_mut().zip(points.as_chunks().0).for_each(|(value, &point)| *value = torus(point));
        Ok(())
    });
    level_set.add_shape(&function.unwrap(), &[]).unwrap();
    let centres = (0..150 * 150 * 150).map(|at| [at % 150, at / 150 % 150, at / 22_500]);
    let labels = centres
        .map(|steps| steps.map(|step| 0.02 * f64::from(step) - 1.49))
        .map(|point| if torus(point) < 0.0 { 1 + i32::from(point[0] > point[2]) } else { 0 });
    let voxels = Shape::from_voxels([150; 3], [-1.49; 3], [0.02; 3], &Vec::from_iter(labels));
    image.add_shape(&voxels.unwrap(), &[]).unwrap();
    let scan = approximate_surface(&level_set, &sized(0.03)).unwrap();
    triangles.add_points(scan.points(), None).unwrap();
    triangles.add_triangles(scan.elements(Kind::Triangles), None).unwrap();

    let mut group = criterion.benchmark_group("sampling");
    group.sample_size(10).sampling_mode(SamplingMode::Flat);
    for (name, job, domain, size) in [
        ("triangles", approximate_surface as Job, &triangles, 0.02),
        ("level_set", approximate_surface, &level_set, 0.02),
        ("image_volume", approximate_volume, &image, 0.05),
    ] {
        let options = sized(size);
        let mesh = job(domain, &options).unwrap();
        group.throughput(Throughput::Elements(mesh.count(mesh.cell_kind()) as u64));
        group.bench_function(name, |bencher| bencher.iter(|| job(domain, &options).unwrap()));
    }
    group.finish();
}

criterion_group!(benches, sampling);
criterion_main!(benches);
