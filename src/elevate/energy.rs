//! The energies of some cells, as functions of their free nodes.

use std::array::from_fn;

use rustc_hash::FxHashMap;

use crate::error::Result;
use crate::geometry::complex::Kind;
use crate::geometry::element::{self, Powers, Samples};
use crate::geometry::minimise::minimise;
use crate::geometry::vector::{Point3, advance, cross_3d, dot, perpendiculars, sub, unit};
use crate::memory;
use crate::mesh::Nodes;
use crate::watch;

/// Lamé's first parameter over the shear modulus, for a Poisson's ratio of 0.4.
const BULK: f64 = 4.0;
/// The share of the distortion that is a change of size, and not of shape.
const SIZE_SHARE: f64 = 0.7;
/// What a change of size weighs beside a shortfall in shape.
const SIZE_WEIGHT: f64 = 0.01;

/// By columns.
type Matrix<const S: usize> = [[f64; S]; S];

/// Each is a function of the gradient of the map from the straight cell, so small cells are as stiff as large ones.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Energy {
    /// Conduction, of the weights.
    Heat,
    /// Linear elasticity. Its gradient is that of the displacement.
    Strain,
    /// A barrier against a vanishing Jacobian, softened so that it also untangles (Garanzha and others, "Foldover-free
    /// maps in 50 lines of code", 2021). It is raised to a power, to go after the worst places.
    Distortion { softness: f64 },
    /// How far a triangle falls short of a shape. Its map is from the equilateral triangle of the same area.
    Shape { aim: f64 },
}

/// The determinant and its gradient.
fn cofactors<const S: usize>(m: &Matrix<S>) -> (f64, Matrix<S>) {
    let column = |at: usize| from_fn(|row| if at < S && row < S { m[at][row] } else { f64::from(at == row) });
    let cofactors: Matrix<S> = from_fn(|at| {
        let normal = cross_3d(column((at + 1) % 3), column((at + 2) % 3));
        from_fn(|row| normal[row])
    });
    (dot(m[0], cofactors[0]), cofactors)
}

fn transposed<const S: usize>(m: &Matrix<S>) -> Matrix<S> {
    from_fn(|at| from_fn(|row| m[row][at]))
}

#[inline(always)]
fn image<const S: usize, const D: usize>(columns: &[[f64; D]; S], vector: [f64; S]) -> [f64; D] {
    (0..S).fold([0.0; D], |sum, k| advance(sum, vector[k], columns[k]))
}

fn product<const S: usize>(a: &Matrix<S>, b: &Matrix<S>) -> Matrix<S> {
    from_fn(|at| image(a, b[at]))
}

impl Energy {
    /// Its value and its gradient.
    #[inline]
    fn density<const S: usize>(self, f: &Matrix<S>) -> (f64, Matrix<S>) {
        let square = |m: &Matrix<S>| m.iter().map(|&column| dot(column, column)).sum::<f64>();
        match self {
            Self::Heat => (0.5 * square(f), *f),
            Self::Strain => {
                let strain: Matrix<S> = from_fn(|i| from_fn(|j| 0.5 * (f[i][j] + f[j][i])));
                let trace: f64 = (0..S).map(|i| strain[i][i]).sum();
                let stress = from_fn(|i| from_fn(|j| 2.0 * strain[i][j] + BULK * trace * f64::from(i == j)));
                (square(&strain) + 0.5 * BULK * trace * trace, stress)
            }
            Self::Shape { aim } => {
                let ((size, cofactors), mean) = (cofactors(f), 0.5 * square(f));
                let excess = (mean / size - 1.0 / aim).max(0.0);
                let value = excess * excess + SIZE_WEIGHT * (size + 1.0 / size - 2.0);
                let by_shape = 2.0 * excess / size;
                let by_size = SIZE_WEIGHT * (1.0 - 1.0 / (size * size)) - by_shape * mean / size;
                let slope = from_fn(|at| advance(f[at].map(|x| by_shape * x), by_size, cofactors[at]));
                (if size > 0.0 { value } else { f64::INFINITY }, slope)
            }
            Self::Distortion { softness } => {
                let ((size, cofactors), mean) = (cofactors(f), square(f) / S as f64);
                let (root, power) =
                    ((size * size + softness * softness).sqrt(), if S == 3 { mean.sqrt() } else { 1.0 });
                let soft =
                    if size > 0.0 { 0.5 * (size + root) } else { 0.5 * softness * softness / (root - size) };
                let value =
                    ((1.0 - SIZE_SHARE) * mean * power + SIZE_SHARE * 0.5 * (1.0 + size * size)) / soft;
                let (by_shape, by_size) =
                    ((1.0 - SIZE_SHARE) * power / soft, SIZE_SHARE * size / soft - value / root);
                let outer = 3.0 * value * value;
                (
                    value * value * value,
                    from_fn(|at| {
                        advance(f[at].map(|x| outer * by_shape * x), outer * by_size, cofactors[at])
                    }),
                )
            }
        }
    }
}

/// Tables whose rows stand for points of a rule that is exact for quadratic energies, with the weight 1.
///
/// They are the Bernstein coefficients of the gradients, times a Cholesky factor of their mass matrix.
pub(super) fn exact_samples(lattice: &[Powers], dimension: usize, order: usize) -> Samples {
    let lower = element::nodes(dimension, order - 1);
    let (count, width) = (lower.len(), lattice.len());
    let (at_nodes, to_bezier) =
        (Samples::on_lattice(lattice, dimension, order - 1), element::Transform::to_bezier(&lower));
    let mass = |i: usize, j: usize| {
        element::multinomial(lower[i]) * element::multinomial(lower[j])
            / element::multinomial(from_fn(|k| lower[i][k] + lower[j][k]))
    };
    let mut factor = vec![vec![0.0f64; count]; count];
    for (i, j) in (0..count).flat_map(|i| (0..=i).map(move |j| (i, j))) {
        let rest = mass(i, j) - (0..j).map(|k| factor[i][k] * factor[j][k]).sum::<f64>();
        factor[i][j] = if i == j { rest.sqrt() } else { rest / factor[j][j] };
    }
    let (mut slopes, values) = (vec![[0.0; 3]; count * width], Vec::new());
    for node in 0..width {
        let coefficients =
            to_bezier.apply(&Vec::from_iter((0..count).map(|row| at_nodes.slopes[row * width + node])));
        for row in 0..count {
            slopes[row * width + node] =
                (row..count).fold([0.0; 3], |sum, k| advance(sum, factor[k][row], coefficients[k]));
        }
    }
    Samples { width, values, slopes }
}

/// A node that may move. One on a surface has its normal, and slides across that.
pub(super) type Freedom = (u32, Option<Point3>);

/// Unit vectors across a normal, or else along the axes.
fn axes<const S: usize>(normal: Option<Point3>) -> [Point3; S] {
    let across = normal.map(perpendiculars);
    from_fn(|at| match across {
        Some(across) => across.get(at).copied().unwrap_or_default(),
        None => from_fn(|axis| f64::from(axis == at)),
    })
}

/// A triangle in space counts as its shadow on the plane of its corners.
struct Cell<const S: usize> {
    /// Of the straight cell's map.
    inverse: Matrix<S>,
    /// The slots of its free nodes, with their variables and the way that each of those moves the node.
    free: Vec<(usize, usize, Matrix<S>)>,
    /// At each sample, the derivatives of its map before any node moves.
    tangents: Vec<Matrix<S>>,
    /// The derivatives of its own basis, if it is rational.
    slopes: Vec<[f64; 3]>,
}

pub(super) struct Problem<'a, const S: usize> {
    samples: &'a Samples,
    cells: Vec<Cell<S>>,
    /// The free nodes, each with its natural steps.
    free: Vec<(u32, [Point3; S])>,
    variables: Vec<f64>,
    energy: Energy,
}

impl<'a, const S: usize> Problem<'a, S> {
    pub(super) fn new(
        nodes: &Nodes,
        cells: &[u32],
        free: &[Freedom],
        (samples, lattice): (&'a Samples, &[Powers]),
        energy: Energy,
    ) -> Result<Self> {
        let (kind, mut numbers) =
            (if S == 2 { Kind::Triangles } else { Kind::Tetrahedra }, FxHashMap::default());
        memory::reserve_entries(&mut numbers, free.len())?;
        numbers.extend(free.iter().map(|free| free.0).zip(0..));
        let mut problem = Self {
            samples,
            cells: memory::with_capacity(cells.len())?,
            free: memory::collect(free.iter().map(|&(node, normal)| (node, axes(normal))))?,
            variables: memory::filled(S * free.len(), 0.0)?,
            energy,
        };
        let mut stiffnesses = memory::filled(free.len(), 0.0)?;
        for own in cells.iter().map(|&cell| nodes.of(kind, cell as usize)) {
            watch::tick(64 * problem.cells.len())?;
            let edge = |slot: usize| sub(nodes.place(own[slot]), nodes.place(own[0]));
            let frame: [Point3; S] =
                axes((nodes.dimension > S).then(|| unit(cross_3d(unit(edge(1)), unit(edge(2))))));
            let offset = |slot: usize| frame.map(|axis| dot(axis, edge(slot)));
            let unit = (1..=S).flat_map(offset).fold(0.0, |most: f64, x: f64| most.max(x.abs()));
            let mut ideal: Matrix<S> = from_fn(|at| offset(at + 1).map(|x| x / unit));
            if let Energy::Shape { .. } = energy {
                let (height, area) = (0.75f64.sqrt(), cofactors(&ideal).0);
                ideal = from_fn(|at| {
                    from_fn(|axis| [[1.0, 0.0], [0.5, height]][at % 2][axis % 2] * (area / height).sqrt())
                });
            }
            let (size, cofactors) = cofactors(&ideal);
            let inverse = transposed(&cofactors).map(|column| column.map(|x| x / size / unit));
            let is_rational = matches!(energy, Energy::Distortion { .. })
                && own.iter().any(|&node| nodes.weight(node) != 1.0);
            let slopes = if is_rational {
                rational_slopes(samples, &Vec::from_iter(own.iter().map(|&node| nodes.weight(node))))?
            } else {
                Vec::new()
            };
            let values = Vec::from_iter((0..own.len()).map(|slot| match energy {
                Energy::Heat => from_fn(|axis| if axis == 0 { nodes.weight(own[slot]) - 1.0 } else { 0.0 }),
                Energy::Strain => (0..S).fold(offset(slot), |rest: [f64; S], k| {
                    advance(rest, -element::place(lattice[slot])[k + 1], offset(k + 1))
                }),
                _ => offset(slot),
            }));
            let rows = || if is_rational { &slopes } else { &samples.slopes }.chunks(samples.width);
            let tangents = memory::collect(rows().map(|row| {
                from_fn(|k| {
                    values
                        .iter()
                        .zip(row)
                        .fold([0.0; S], |sum, (&value, slope)| advance(sum, slope[k], value))
                })
            }))?;
            let free = memory::collect(own.iter().enumerate().filter_map(|(slot, node)| {
                let variable: usize = *numbers.get(node)?;
                Some((slot, variable, problem.free[variable].1.map(|way| frame.map(|axis| dot(axis, way)))))
            }))?;
            for (row, &(slot, variable, _)) in rows().flat_map(|row| free.iter().map(move |free| (row, free)))
            {
                let slope: [f64; S] = from_fn(|k| row[slot][k]);
                stiffnesses[variable] +=
                    inverse.iter().map(|&column| dot(column, slope).powi(2)).sum::<f64>();
            }
            problem.cells.push(Cell { inverse, free, tangents, slopes });
        }
        for (free, stiffness) in problem.free.iter_mut().zip(&stiffnesses) {
            free.1.as_flattened_mut().iter_mut().for_each(|x| *x /= stiffness.sqrt());
        }
        for (_, variable, ways) in problem.cells.iter_mut().flat_map(|cell| &mut cell.free) {
            ways.as_flattened_mut().iter_mut().for_each(|x| *x /= stiffnesses[*variable].sqrt());
        }
        Ok(problem)
    }

    /// Writes the gradient of a sum over the samples. `slope` gives that of one term, from the gradient of the map.
    #[inline]
    fn differentiate(
        &self,
        variables: &[f64],
        gradient: &mut [f64],
        mut slope: impl FnMut(&Matrix<S>) -> Matrix<S>,
    ) -> Result<()> {
        gradient.fill(0.0);
        let (variables, gradient) = (variables.as_chunks::<S>().0, gradient.as_chunks_mut::<S>().0);
        // The slot, the move and the force of each free node of a cell.
        let mut movers: Vec<(usize, [f64; S], [f64; S])> = Vec::new();
        for (step, cell) in self.cells.iter().enumerate() {
            watch::tick(64 * step)?;
            movers.clear();
            movers.extend(
                cell.free
                    .iter()
                    .map(|(slot, variable, ways)| (*slot, image(ways, variables[*variable]), [0.0; S])),
            );
            let slopes = if cell.slopes.is_empty() { &self.samples.slopes } else { &cell.slopes };
            let back = transposed(&cell.inverse);
            for (&(mut tangents), row) in cell.tangents.iter().zip(slopes.chunks(self.samples.width)) {
                for &(slot, moved, _) in &movers {
                    tangents = from_fn(|k| advance(tangents[k], row[slot][k], moved));
                }
                let stress = product(&slope(&product(&tangents, &cell.inverse)), &back);
                for (slot, _, force) in &mut movers {
                    *force = (0..S).fold(*force, |sum, k| advance(sum, row[*slot][k], stress[k]));
                }
            }
            for ((_, variable, ways), &(.., force)) in cell.free.iter().zip(&movers) {
                gradient[*variable] = advance(gradient[*variable], 1.0, ways.map(|way| dot(way, force)));
            }
        }
        Ok(())
    }

    /// The least Jacobian at the samples, over that of the straight cell.
    pub(super) fn least_size(&self) -> Result<f64> {
        let mut least = f64::INFINITY;
        self.differentiate(&self.variables, &mut memory::copied(&self.variables)?, |map| {
            least = least.min(cofactors(map).0);
            *map
        })?;
        Ok(least)
    }

    pub(super) fn lower(&mut self, energy: Energy, steps: usize) -> Result<()> {
        let mut variables = std::mem::take(&mut self.variables);
        minimise(&mut variables, steps, |variables, gradient| {
            let mut total = 0.0;
            self.differentiate(variables, gradient, |map| {
                let (value, slope) = energy.density(map);
                total += value;
                slope
            })?;
            Ok(total)
        })?;
        self.variables = variables;
        Ok(())
    }

    pub(super) fn apply(&self, nodes: &mut Nodes) {
        for (&(node, ways), &step) in self.free.iter().zip(self.variables.as_chunks::<S>().0) {
            let moved = image(&ways, step);
            if self.energy == Energy::Heat {
                nodes.weights[node as usize] += moved[0];
            } else {
                nodes.set_place(node, advance(nodes.place(node), 1.0, moved));
            }
        }
    }
}

fn rational_slopes(samples: &Samples, weights: &[f64]) -> Result<Vec<[f64; 3]>> {
    let rows = samples.values.chunks(samples.width).zip(samples.slopes.chunks(samples.width));
    memory::collect(rows.flat_map(|(values, slopes)| {
        let total: f64 = values.iter().zip(weights).map(|(value, weight)| value * weight).sum();
        let rise =
            slopes.iter().zip(weights).fold([0.0; 3], |sum, (&slope, &weight)| advance(sum, weight, slope));
        (0..weights.len())
            .map(move |at| advance(slopes[at], -values[at] / total, rise).map(|x| x * weights[at] / total))
    }))
}
