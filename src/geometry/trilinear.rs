//! Proof that the Jacobian of a hexahedron or a prism is positive everywhere (Johnen, Weill and Remacle, "Robust and
//! efficient validation of the linear hexahedral element", 2017). Positive corners are not enough.
//!
//! The determinant is quadratic in each reference coordinate. It is no less than its least Bernstein coefficient, and
//! those close in on it as the cell is halved. The points are of moderate size.

use std::array::from_fn;

use super::vector::{Point3, cross_3d, dot, larger, magnitude, sub};

/// Rounding moves a coefficient by less than this share of the largest product of edges, also after every halving.
const ROUNDING: f64 = 1e-12;
/// The most halvings that lead to one part, and the most for one cell. A cell that needs more fails.
const DEPTH: usize = 48;
const BUDGET: usize = 4000;

/// More than rounding and underflow can put into a determinant with one column from each family.
fn noise(families: [&[Point3]; 3]) -> f64 {
    let longest = |edges: &[Point3]| edges.iter().map(|&edge| magnitude(edge)).fold(0.0, larger);
    ROUNDING * families.map(longest).iter().product::<f64>() + 1e-290
}

/// The Jacobian of a prism is linear across it, so it is least on one of the three edges between its triangles.
pub(super) fn is_prism_positive(points: [Point3; 6]) -> bool {
    let [along, across] = [1, 2].map(|to| [0, 3].map(|from| sub(points[from + to], points[from])));
    let rising: [Point3; 3] = from_fn(|at| sub(points[at + 3], points[at]));
    let noise = noise([&along, &across, &rising]);
    rising.iter().all(|&edge| {
        let term = |i: usize, j: usize| dot(cross_3d(along[i], across[j]), edge) - noise;
        let (low, middle, high) = (term(0, 0), 0.5 * (term(0, 1) + term(1, 0)), term(1, 1));
        low > 0.0 && high > 0.0 && -middle < low.sqrt() * high.sqrt()
    })
}

pub(super) fn is_hexahedron_positive(points: &[Point3; 8]) -> bool {
    let (mut part, mut depth, mut waiting) = (coefficients(points), 0, Vec::new());
    for _ in 0..BUDGET {
        if part.iter().all(|&coefficient| coefficient > 0.0) {
            let Some(next) = waiting.pop() else { return true };
            (part, depth) = next;
        } else if depth < DEPTH && [0, 2, 6, 8, 18, 20, 24, 26].iter().all(|&corner| part[corner] > 0.0) {
            depth += 1;
            waiting.push((halve(&mut part), depth));
        } else {
            break;
        }
    }
    false
}

/// The Bernstein coefficients of a hexahedron's Jacobian, less the noise, at `i + 3 j + 9 k`.
fn coefficients(points: &[Point3; 8]) -> [f64; 27] {
    let family = |ends: [[usize; 2]; 4]| ends.map(|[from, to]| sub(points[to], points[from]));
    // The low bit of an edge's position is its place on the earlier of the other two axes.
    let along = family([[0, 1], [3, 2], [4, 5], [7, 6]]);
    let across = family([[0, 3], [1, 2], [4, 7], [5, 6]]);
    let rising = family([[0, 4], [1, 5], [3, 7], [2, 6]]);
    let mut sums = [0.0; 27];
    for (u, v) in (0..16).map(|pair| (pair / 4, pair % 4)) {
        let normal = cross_3d(along[u], across[v]);
        for (w, &edge) in rising.iter().enumerate() {
            sums[v % 2 + w % 2 + 3 * (u % 2 + w / 2) + 9 * (u / 2 + v / 2)] += dot(normal, edge);
        }
    }
    let (noise, share) = (noise([&along, &across, &rising]), [1.0, 0.5, 1.0]);
    from_fn(|at| sums[at] * share[at % 3] * share[at / 3 % 3] * share[at / 9] - noise)
}

/// Cuts a part across the axis along which its coefficients bend most. It keeps one half, and returns the other.
fn halve(part: &mut [f64; 27]) -> [f64; 27] {
    let lines = |stride: usize| (0..27).filter(move |at| (at / stride).is_multiple_of(3));
    let bend = |&stride: &usize| {
        let bends =
            lines(stride).map(|at| (part[at] - 2.0 * part[at + stride] + part[at + 2 * stride]).abs());
        bends.fold(0.0, larger).to_bits()
    };
    let (stride, mut other) = ([1, 3, 9].into_iter().max_by_key(bend).unwrap_or(1), *part);
    for at in lines(stride) {
        let [first, second] = [at, at + stride].map(|at| 0.5 * (part[at] + part[at + stride]));
        let middle = 0.5 * (first + second);
        (part[at + stride], part[at + 2 * stride]) = (first, middle);
        (other[at], other[at + stride]) = (middle, second);
    }
    other
}

#[cfg(test)]
mod tests {
    use rand::{Rng, SeedableRng};

    use super::*;

    const CUBE: [[usize; 3]; 8] =
        [[0, 0, 0], [1, 0, 0], [1, 1, 0], [0, 1, 0], [0, 0, 1], [1, 0, 1], [1, 1, 1], [0, 1, 1]];

    /// The least Jacobian on a grid, from the derivatives of the shape functions.
    fn least_sample(steps: usize, gradient: impl Fn(Point3, usize) -> Point3, points: &[Point3]) -> f64 {
        let jacobian = |place: Point3| {
            let column = |axis: usize| -> Point3 {
                from_fn(|i| {
                    points.iter().enumerate().map(|(node, p)| gradient(place, node)[axis] * p[i]).sum()
                })
            };
            dot(cross_3d(column(0), column(1)), column(2))
        };
        let place = |at: usize| {
            [at, at / (steps + 1), at / (steps + 1).pow(2)].map(|i| (i % (steps + 1)) as f64 / steps as f64)
        };
        (0..(steps + 1).pow(3)).map(|at| jacobian(place(at))).fold(f64::INFINITY, f64::min)
    }

    fn in_hexahedron(place: Point3, node: usize) -> Point3 {
        let weight = |axis: usize| if CUBE[node][axis] == 1 { place[axis] } else { 1.0 - place[axis] };
        from_fn(|axis| {
            (2.0 * CUBE[node][axis] as f64 - 1.0) * weight((axis + 1) % 3) * weight((axis + 2) % 3)
        })
    }

    fn in_prism([u, v, w]: Point3, node: usize) -> Point3 {
        let [value, du, dv] =
            [[(1.0 - u) * (1.0 - v), -1.0, -1.0], [u, 1.0, 0.0], [(1.0 - u) * v, 0.0, 1.0]][node % 3];
        if node < 3 { [du * (1.0 - w), dv * (1.0 - w), -value] } else { [du * w, dv * w, value] }
    }

    #[test]
    fn the_proof_agrees_with_samples_where_the_corners_are_positive() {
        let mut random = rand_chacha::ChaCha8Rng::seed_from_u64(1);
        // By kind: how many cells failed, and how many passed.
        let mut counts = [[0; 2]; 2];
        for round in 0..2000 {
            let cube = CUBE.map(|corner| corner.map(|x| x as f64 + random.random_range(-0.9..0.9)));
            let prism = [0, 1, 3, 4, 5, 7].map(|at| cube[at]);
            let least = |steps| match round % 4 {
                0 => least_sample(steps, in_prism, &prism),
                _ => least_sample(steps, in_hexahedron, &cube),
            };
            let is_positive =
                if round % 4 == 0 { is_prism_positive(prism) } else { is_hexahedron_positive(&cube) };
            if least(1) > 0.0 {
                assert!(
                    if is_positive {
                        least(2) > 0.0
                    } else {
                        [2, 6, 20].into_iter().any(|steps| least(steps) < 2e-3)
                    },
                    "round {round}"
                );
                counts[usize::from(round % 4 > 0)][usize::from(is_positive)] += 1;
            } else {
                assert!(!is_positive, "round {round}");
            }
        }
        assert!(counts.as_flattened().iter().all(|&count| count > 0), "{counts:?}");
    }
}
