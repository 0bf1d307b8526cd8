//! Scattering, absorption and extinction, from the far field.
//!
//! Scattering is the integral of the pattern over the sphere. Extinction follows from the forward
//! field by the optical theorem, and absorption is the difference. Nothing is forced, so the power
//! balance is a free check: no body can absorb less than nothing, and a lossless one nothing at
//! all.

use std::f64::consts::{PI, TAU};

use ndarray::ArrayView2;
use num_complex::Complex64;

use crate::discretize::Plan;
use crate::scene::{Direction, PlaneWave};
use crate::support::units::{C0, short, si};

/// The three cross sections at one frequency, in m².
#[derive(Clone, Copy, Debug)]
pub(crate) struct CrossSections {
    pub frequency: f64,
    pub scattering: f64,
    pub absorption: f64,
    pub extinction: f64,
}

/// The directions that must be observed: forward, and then the points of an exact rule.
pub(crate) struct Quadrature {
    pub directions: Vec<Direction>,
    /// The solid angle of each direction after the first.
    weights: Vec<f64>,
}

impl Quadrature {
    pub fn new(plan: &Plan, wave: &PlaneWave) -> Self {
        let size = plan.object.size().length() / 2.0 * TAU * plan.highest_frequency() / C0;
        let rings = (size + 2.0 * size.cbrt()) as usize + 4;
        let forward = Direction { theta: 180.0 - wave.from.theta, phi: wave.from.phi + 180.0 };
        let (mut directions, mut weights) = (vec![forward], Vec::new());
        for (cosine, weight) in (0..rings).map(|ring| gauss_legendre(rings, ring)) {
            let around = (0..2 * rings).map(|n| 180.0 * n as f64 / rings as f64);
            directions
                .extend(around.map(|phi| Direction { theta: cosine.acos().to_degrees(), phi }));
            weights.resize(directions.len() - 1, weight * PI / rings as f64);
        }
        Self { directions, weights }
    }

    /// `amplitudes` are by direction and frequency.
    pub fn integrate(
        &self,
        plan: &Plan,
        wave: &PlaneWave,
        amplitudes: ArrayView2<[Complex64; 2]>,
    ) -> Vec<CrossSections> {
        let [e_theta, e_phi] = wave.polarization.jones();
        let at_frequency =
            |(amplitudes, &frequency): (ndarray::ArrayView1<[Complex64; 2]>, &f64)| {
                let powers =
                    amplitudes.iter().skip(1).map(|[theta, phi]| theta.norm_sqr() + phi.norm_sqr());
                let scattering: f64 =
                    powers.zip(&self.weights).map(|(power, weight)| power * weight).sum();
                // Straight ahead, θ̂ is that of the incident wave and φ̂ its opposite.
                let forward = amplitudes[0][0] * e_theta.conj() - amplitudes[0][1] * e_phi.conj();
                let extinction = -2.0 * C0 / frequency * forward.im;
                CrossSections {
                    frequency,
                    scattering,
                    absorption: extinction - scattering,
                    extinction,
                }
            };
        amplitudes.columns().into_iter().zip(&plan.frequencies).map(at_frequency).collect()
    }
}

/// A warning, if the power balance fails by more than a tenth of the scattering at some frequency.
pub(crate) fn imbalance(sections: &[CrossSections], is_lossless: bool) -> Option<String> {
    let excess = |it: &CrossSections| {
        (if is_lossless { it.absorption.abs() } else { -it.absorption }) / it.scattering
    };
    let failed = sections.iter().filter(|it| excess(it) > 0.1);
    let worst = failed.clone().max_by(|a, b| excess(a).total_cmp(&excess(b)))?;
    Some(format!(
        "the power balance fails at {} of {} frequencies: at {} the extinction is {} m² and the scattering {} m², \
         but {}; the extinction and the absorption are that uncertain there, so refine the grid, or trust only the scattering",
        failed.count(),
        sections.len(),
        si(worst.frequency, "Hz"),
        short(worst.extinction),
        short(worst.scattering),
        if is_lossless { "a lossless body absorbs nothing" } else { "no body gives out power" },
    ))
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
