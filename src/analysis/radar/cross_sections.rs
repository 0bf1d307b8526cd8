//! Scattering, absorption and extinction, from the far field.
//!
//! Scattering is the integral of the pattern over the sphere. Extinction follows from the forward
//! field by the optical theorem, and absorption is the difference. Nothing is forced, so the power
//! balance is a free check: no body can absorb less than nothing, and a lossless one nothing at
//! all.

use ndarray::ArrayView2;
use num_complex::Complex64;

use crate::analysis::quadrature::Quadrature;
use crate::scene::{Direction, Polarization};
use crate::support::units::{C0, short, si};

/// The three cross sections at one frequency, in m².
#[derive(Clone, Copy, Debug)]
pub(crate) struct CrossSections {
    pub frequency: f64,
    pub scattering: f64,
    pub absorption: f64,
    pub extinction: f64,
}

impl CrossSections {
    /// The directions that must be observed: forward, and then those of the `rule`.
    pub fn directions(from: Direction, rule: &Quadrature) -> impl Iterator<Item = Direction> {
        let forward = Direction { theta: 180.0 - from.theta, phi: from.phi + 180.0 };
        [forward].into_iter().chain(rule.directions.iter().copied())
    }

    /// The cross sections by frequency, from the `amplitudes` by [`Self::directions`] and by frequency.
    pub fn all(
        frequencies: &[f64],
        polarization: Polarization,
        rule: &Quadrature,
        amplitudes: ArrayView2<[Complex64; 2]>,
    ) -> Vec<Self> {
        let [e_theta, e_phi] = polarization.jones();
        let at_frequency =
            |((&frequency, [theta, phi]), scattering): ((&f64, &[Complex64; 2]), f64)| {
                // Straight ahead, θ̂ is that of the incident wave and φ̂ its opposite.
                let extinction =
                    -2.0 * C0 / frequency * (theta * e_theta.conj() - phi * e_phi.conj()).im;
                Self { frequency, scattering, absorption: extinction - scattering, extinction }
            };
        let scattering = rule.integrate(amplitudes.slice(ndarray::s![1.., ..]));
        frequencies.iter().zip(amplitudes.row(0)).zip(scattering).map(at_frequency).collect()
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
