//! Integrates a far field over all directions.

use std::f64::consts::{PI, TAU};

use ndarray::ArrayView2;
use num_complex::Complex64;
use serde::{Deserialize, Serialize};

use crate::geometry::Bounds;
use crate::scene::Direction;
use crate::support::units::C0;

/// The further rings over a ground, whose reflection turns quickly near the horizon.
const NEAR_HORIZON: usize = 6;

/// A rule that is exact for the pattern of an object up to some frequency: over the sphere, or over the sky above a ground.
#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct Quadrature {
    pub directions: Vec<Direction>,
    /// The solid angle of each.
    pub weights: Vec<f64>,
}

impl Quadrature {
    pub fn new(object: Bounds, frequency: f64, is_grounded: bool) -> Self {
        let size = object.size().length() / 2.0 * TAU * frequency / C0;
        let around = (size + 2.0 * size.cbrt()) as usize + 4;
        let mut rule = Self { directions: Vec::new(), weights: Vec::new() };
        let rings = if is_grounded { around + NEAR_HORIZON } else { around };
        for (cosine, weight) in (0..rings).map(|ring| gauss_legendre(rings, ring)) {
            let (cosine, weight) =
                if is_grounded { (cosine.midpoint(1.0), weight / 2.0) } else { (cosine, weight) };
            let phis = (0..2 * around).map(|n| 180.0 * n as f64 / around as f64);
            rule.directions
                .extend(phis.map(|phi| Direction { theta: cosine.acos().to_degrees(), phi }));
            rule.weights.resize(rule.directions.len(), weight * PI / around as f64);
        }
        rule
    }

    /// By frequency: the integral of the squares of these `amplitudes`, which are by direction and frequency.
    pub fn integrate(&self, amplitudes: ArrayView2<[Complex64; 2]>) -> Vec<f64> {
        let weighted = |([theta, phi], weight): (&[Complex64; 2], &f64)| {
            weight * (theta.norm_sqr() + phi.norm_sqr())
        };
        let columns = amplitudes.columns().into_iter();
        columns.map(|column| column.iter().zip(&self.weights).map(weighted).sum()).collect()
    }
}

/// Point `n` of the Gauss–Legendre rule with `count` points, and its weight.
fn gauss_legendre(count: usize, n: usize) -> (f64, f64) {
    let (mut x, mut slope) = ((PI * (n as f64 + 0.75) / (count as f64 + 0.5)).cos(), 1.0);
    for _ in 0..6 {
        let next = |(value, before): (f64, f64), k: f64| {
            (((2.0 * k + 1.0) * x * value - k * before) / (k + 1.0), value)
        };
        let (value, before) = (0..count).map(|k| k as f64).fold((1.0, 0.0), next);
        slope = count as f64 * (x * value - before) / (x * x - 1.0);
        x -= value / slope;
    }
    (x, 2.0 / ((1.0 - x * x) * slope * slope))
}
