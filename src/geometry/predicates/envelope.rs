//! The lower envelope of linear functions on a triangle.
//!
//! Ties are broken as if each function were lowered by an infinitesimal, the more the lower its number. The answer
//! on an edge depends only on the heights at its ends, so triangles that share it agree.

use num_bigint::BigInt;

use super::numbers::{integer, sign};
use super::{orientation, orientation_3d};

/// A linear function, by its values at the corners.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Heights {
    pub(crate) number: u32,
    pub(crate) values: [f64; 3],
}

/// A side of the convex polygon in which one function is the lowest.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Fence {
    /// The edge from this corner to the next.
    Edge(usize),
    /// Where another function is as low.
    Rival(Heights),
}

/// Whether `other` is lower than `own` at the point where one fence of its polygon ends and the next starts.
#[inline]
pub(crate) fn is_lower(other: &Heights, own: &Heights, fences: [&Fence; 2]) -> bool {
    let along = |from: usize, rival: &Heights| {
        let ends = |heights: &Heights| [heights.values[from], heights.values[(from + 1) % 3]];
        orientation(ends(own), ends(rival), ends(other))
    };
    let excess = match fences {
        [Fence::Edge(_), &Fence::Edge(corner)] => {
            return (other.values[corner], other.number) < (own.values[corner], own.number);
        }
        [&Fence::Edge(from), Fence::Rival(rival)] => along(from, rival),
        [Fence::Rival(rival), &Fence::Edge(from)] => -along(from, rival),
        [Fence::Rival(first), Fence::Rival(second)] => {
            orientation_3d(own.values, first.values, second.values, other.values)
        }
    };
    if excess == 0.0 {
        perturbed(own, [*fences[0], *fences[1], Fence::Rival(*other)]) < 0.0
    } else {
        excess < 0.0
    }
}

/// Each fence is a linear form in the barycentric coordinates, and the excess is the determinant of the three.
/// That is zero, and linear in the lowering of any one function, so a unit of that shows its derivative.
#[cold]
fn perturbed(own: &Heights, fences: [Fence; 3]) -> f64 {
    let mut numbers =
        fences.map(|fence| if let Fence::Rival(rival) = fence { rival.number } else { own.number });
    numbers.sort_unstable();
    let derivative = |lowered: u32| {
        let height =
            |heights: &Heights, at: usize| integer(heights.values[at]) - u8::from(heights.number == lowered);
        let [u, v, w] = fences.map(|fence| {
            [0, 1, 2].map(|at| match &fence {
                Fence::Edge(from) => BigInt::from(u8::from(at == (from + 2) % 3)),
                Fence::Rival(rival) => height(rival, at) - height(own, at),
            })
        });
        sign(
            [[0, 1, 2], [1, 2, 0], [2, 0, 1]]
                .iter()
                .map(|&[x, y, z]| &u[x] * (&v[y] * &w[z] - &v[z] * &w[y]))
                .sum(),
        )
    };
    let (before, after) = numbers.split_at(numbers.partition_point(|&number| number < own.number));
    let order = before.iter().chain([&own.number]).chain(after);
    order.map(|&number| derivative(number)).find(|&sign| sign != 0.0).unwrap_or(0.0)
}

#[test]
fn ties_go_as_if_the_functions_were_lowered() {
    let (mut random, mut ties) = (crate::geometry::random::Random::default(), 0);
    for _ in 0..3000 {
        let (first, step) = (random.below(4), 1 + 2 * random.below(2));
        let tied: [Heights; 4] = std::array::from_fn(|at| Heights {
            number: ((first + step * at) % 4) as u32,
            values: [0; 3].map(|_| random.below(3) as f64),
        });
        let lowered = tied.map(|Heights { number, values }| Heights {
            number,
            values: values.map(|x| x - 1.0 / (256u64 << (8 * number)) as f64),
        });
        let edge = random.below(3);
        let answers = |[own, left, right, other]: [Heights; 4]| {
            let (left, right, edge) = (Fence::Rival(left), Fence::Rival(right), Fence::Edge(edge));
            [[&edge, &left], [&left, &edge], [&left, &right]].map(|fences| is_lower(&other, &own, fences))
        };
        let [a, b, c, d] = tied.map(|heights| heights.values);
        ties += usize::from(orientation_3d(a, b, c, d) == 0.0);
        assert_eq!(answers(tied), answers(lowered), "{tied:?}");
    }
    assert!(ties > 300);
}
