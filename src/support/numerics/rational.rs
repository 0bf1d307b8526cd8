//! Rational interpolation of vectors, whose parts share their poles.
//!
//! With a denominator q, the interpolant through the values fⱼ at n nodes xⱼ has the barycentric form
//!
//! ```text
//! r(x) = Σ wⱼ·fⱼ/(x − xⱼ) / Σ wⱼ/(x − xⱼ),    wⱼ = q(xⱼ)/Π(xⱼ − xᵢ).
//! ```
//!
//! Its numerator loses L degrees if Σ wⱼ·xⱼˡ·fⱼ = 0 for all l < L (Berrut and Mittelmann, 1997). q is fitted to that, with as
//! many poles as degrees are lost. A ridge leaves out those that only noise would ask for.

use nalgebra::{DMatrix, DVector};
use ndarray::{Array1, ArrayView1};
use num_complex::Complex64;

pub(crate) struct Rational<'a> {
    /// Each with its weight and its value.
    nodes: Vec<(Complex64, Complex64, ArrayView1<'a, Complex64>)>,
}

impl<'a> Rational<'a> {
    /// The function through `points` at different places around 0, about 1 from it at most. Their values are right to this `noise`.
    pub fn new(points: &[(Complex64, ArrayView1<'a, Complex64>)], noise: f64) -> Self {
        let product = |x: Complex64| {
            let others = points.iter().filter(|other| other.0 != x);
            others.map(|other| x - other.0).product::<Complex64>()
        };
        let plain: Vec<Complex64> = points.iter().map(|point| product(point.0).inv()).collect();
        let (poles, parts) = ((points.len() - 1) / 2, points[0].1.len());
        let weighted = || points.iter().zip(&plain);
        let scale = |power: usize| {
            let terms = weighted().map(|((x, _), weight)| weight * x.powu(power as u32));
            terms.map(|term| term.norm_sqr()).sum::<f64>().sqrt()
        };
        let moment = |row: usize, degree: usize| {
            let (lost, part) = (row / parts, row % parts);
            let power = (lost + degree) as u32;
            let terms = weighted().map(|((x, value), weight)| weight * x.powu(power) * value[part]);
            terms.sum::<Complex64>() / scale(lost)
        };
        let matrix = DMatrix::from_fn(poles * parts, poles, |row, column| moment(row, column + 1));
        let wanted = DVector::from_fn(poles * parts, |row, _| -moment(row, 0));
        let ridge = DMatrix::from_diagonal_element(poles, poles, Complex64::from(noise * noise));
        let fitted =
            (matrix.ad_mul(&matrix) + ridge).cholesky().map(|it| it.solve(&matrix.ad_mul(&wanted)));
        let denominator = |x: Complex64| {
            let terms = (1..).zip(fitted.iter().flatten());
            1.0 + terms.map(|(degree, factor)| factor * x.powu(degree)).sum::<Complex64>()
        };
        let nodes = weighted().map(|(&(x, value), weight)| (x, weight * denominator(x), value));
        Self { nodes: nodes.collect() }
    }

    /// Its value at any place but a node.
    pub fn at(&self, x: Complex64) -> Array1<Complex64> {
        let (mut sum, mut whole) = (Array1::zeros(self.nodes[0].2.len()), Complex64::ZERO);
        for (node, weight, value) in &self.nodes {
            sum.scaled_add(weight / (x - node), value);
            whole += weight / (x - node);
        }
        sum / whole
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn resonances_between_the_nodes_are_found() {
        let poles = [Complex64::new(0.13, 0.004), Complex64::new(-0.5, 0.1)];
        let exact = |x: Complex64| {
            ndarray::array![
                0.004 / (x - poles[0]) + 0.3 * x,
                0.1 / (x - poles[1]) - 0.002 / (x - poles[0])
            ]
        };
        let places = (0..7).map(|n| Complex64::from(f64::from(n) / 3.0 - 1.0));
        let values: Vec<_> = places.map(|x| (x, exact(x))).collect();
        let points: Vec<_> = values.iter().map(|(x, value)| (*x, value.view())).collect();
        let rational = Rational::new(&points, 1e-9);
        for x in [-0.9, -0.5, 0.125, 0.13, 0.77].map(Complex64::from) {
            assert!((rational.at(x) - exact(x)).iter().all(|error| error.norm() < 1e-5), "at {x}");
        }
    }
}
