//! One term of a dispersion model.

use num_complex::Complex64;
use serde::Serialize;

/// The susceptibility `strength / (rest + damping·s + inertia·s²)`, with s = jω.
///
/// No coefficient is negative, which makes it passive. Debye's pole has no inertia, and Drude's
/// nothing at rest.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
pub(crate) struct Pole {
    pub strength: f64,
    pub rest: f64,
    pub damping: f64,
    pub inertia: f64,
}

impl Pole {
    pub fn debye(strength: f64, tau: f64) -> Self {
        Self { strength, rest: 1.0, damping: tau, inertia: 0.0 }
    }

    /// With the plasma and the collision frequency in radians per second.
    pub fn drude(plasma: f64, collision: f64) -> Self {
        Self {
            strength: 1.0,
            rest: 0.0,
            damping: collision / plasma.powi(2),
            inertia: plasma.powi(-2),
        }
    }

    /// With the resonance and its full width in radians per second.
    pub fn lorentz(strength: f64, resonance: f64, width: f64) -> Self {
        Self {
            strength,
            rest: 1.0,
            damping: width / resonance.powi(2),
            inertia: resonance.powi(-2),
        }
    }

    pub fn at(&self, s: Complex64) -> Complex64 {
        self.strength / (self.rest + s * (self.damping + s * self.inertia))
    }

    /// The response `time` after an impulse, in 1/s.
    pub fn impulse_response(&self, time: f64) -> f64 {
        let Self { strength, rest, damping, inertia } = *self;
        if inertia == 0.0 {
            return strength / damping * (-time * rest / damping).exp();
        }
        let decay = damping / (2.0 * inertia);
        let spread = Complex64::from(decay * decay - rest / inertia).sqrt();
        let swing = if spread == Complex64::ZERO {
            time * (-decay * time).exp()
        } else {
            ((((spread - decay) * time).exp() - ((-spread - decay) * time).exp()) / (2.0 * spread))
                .re
        };
        strength / inertia * swing
    }
}
