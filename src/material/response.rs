//! One relative permittivity or permeability, as a function of frequency.

use std::f64::consts::TAU;
use std::fmt;

use num_complex::Complex64;
use serde::Serialize;

use super::pole::Pole;
use crate::support::error::{Error, Result, finite, not_negative, positive};
use crate::support::units::{short, si};

/// The most poles in one model. Each costs memory and time in every cell that it fills.
pub(super) const MAX_POLES: usize = 64;
/// More poles than this are counted, not listed, when a model is printed.
const LISTED_POLES: usize = 8;

/// A relative permittivity or permeability: a constant, or a dispersion model.
///
/// With s = jω it is `infinite + conduction/s + Σ poles(s)`. Every response is passive.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Response {
    pub(crate) infinite: f64,
    /// σ/ε0 or σ_m/μ0, in 1/s.
    pub(crate) conduction: f64,
    pub(crate) poles: Vec<Pole>,
}

impl Response {
    /// The response of free space: 1 at every frequency.
    pub const VACUUM: Self = Self { infinite: 1.0, conduction: 0.0, poles: Vec::new() };

    /// The same value at every frequency.
    pub fn constant(value: f64) -> Result<Self> {
        let infinite = positive("a constant eps or mu", value).map_err(|error| {
            error.hint("for a metal use pec, or a conductivity: material(#{ sigma: 5.8e7 })")
        })?;
        Ok(Self { infinite, ..Self::VACUUM })
    }

    /// The Debye relaxation `infinite + (at_rest − infinite) / (1 + jωτ)`, with `tau` in seconds.
    pub fn debye(infinite: f64, at_rest: f64, tau: f64) -> Result<Self> {
        let strength = strength(infinite, at_rest, "debye(infinite, static, tau)")?;
        let tau = positive("the relaxation time", tau)?;
        Ok(Self::with_pole(infinite, Pole::debye(strength, tau)))
    }

    /// The plasma `infinite − plasma² / (f² − j·f·collision)`, with all frequencies in hertz.
    pub fn drude(infinite: f64, plasma: f64, collision: f64) -> Result<Self> {
        let plasma = positive("the plasma frequency", plasma)?;
        let collision = not_negative("the collision frequency", collision)?;
        let pole = Pole::drude(TAU * plasma, TAU * collision);
        Ok(Self::with_pole(positive("the infinite-frequency value", infinite)?, pole))
    }

    /// The resonance `infinite + (at_rest − infinite)·resonance² / (resonance² − f² + j·f·width)`,
    /// with all frequencies in hertz.
    pub fn lorentz(infinite: f64, at_rest: f64, resonance: f64, width: f64) -> Result<Self> {
        let strength = strength(infinite, at_rest, "lorentz(infinite, static, resonance, width)")?;
        let resonance = positive("the resonant frequency", resonance)?;
        let width = positive("the width of the resonance", width)?;
        Ok(Self::with_pole(infinite, Pole::lorentz(strength, TAU * resonance, TAU * width)))
    }

    /// `infinite` plus the dispersive part of each of `models`.
    pub fn of_poles(infinite: f64, models: &[Self]) -> Result<Self> {
        let sum = Self::sum(models.iter().map(|model| (model, 1.0)));
        if sum.poles.len() > MAX_POLES {
            let count = sum.poles.len();
            let message = format!("a model can have up to {MAX_POLES} poles, not {count}");
            let hint = "fit_material finds a few poles that follow a table";
            return Err(Error::new(message).hint(hint));
        }
        Ok(Self { infinite: positive("the infinite-frequency value", infinite)?, ..sum })
    }

    /// The simplest response that is `real` + j·`imaginary` at `frequency`. Loss makes the imaginary part negative.
    pub fn complex(real: f64, imaginary: f64, frequency: f64) -> Result<Self> {
        let real = finite("the real part", real)?;
        Self::through(Complex64::new(real, finite("the imaginary part", imaginary)?), frequency)
    }

    /// The simplest response with this value at `frequency`: a constant and a conductivity, or a
    /// plasma if the real part is not positive.
    pub(crate) fn through(value: Complex64, frequency: f64) -> Result<Self> {
        positive("the frequency", frequency)?;
        let real = finite("the real part", value.re)?;
        let loss = 0.0 - finite("the imaginary part", value.im)?;
        if loss < 0.0 {
            return Err(Error::new("a positive imaginary part would amplify").hint(format!(
                "the time factor is exp(+jωt), so loss is negative: complex({real}, {loss})"
            )));
        }
        if real > 0.0 {
            return Ok(Self { infinite: real, conduction: TAU * frequency * loss, ..Self::VACUUM });
        }
        let collision = frequency * loss / (1.0 - real);
        Self::drude(1.0, (1.0 - real).sqrt() * frequency.hypot(collision), collision)
    }

    fn with_pole(infinite: f64, pole: Pole) -> Self {
        Self {
            infinite,
            conduction: 0.0,
            poles: [pole].into_iter().filter(|pole| pole.strength > 0.0).collect(),
        }
    }

    /// The weighted sum of several responses.
    pub(crate) fn sum<'a>(terms: impl IntoIterator<Item = (&'a Self, f64)>) -> Self {
        let mut sum = Self { infinite: 0.0, ..Self::VACUUM };
        for (response, weight) in terms.into_iter().filter(|term| term.1 > 0.0) {
            sum.infinite += weight * response.infinite;
            sum.conduction += weight * response.conduction;
            let weighted = |&pole: &Pole| Pole { strength: weight * pole.strength, ..pole };
            sum.poles.extend(response.poles.iter().map(weighted));
        }
        sum
    }

    pub(crate) fn is_constant(&self) -> bool {
        self.conduction == 0.0 && self.poles.is_empty()
    }

    /// The complex value at `frequency`. Loss makes its imaginary part negative.
    pub(crate) fn at(&self, frequency: f64) -> Complex64 {
        self.at_rate(Complex64::new(0.0, TAU * frequency))
    }

    /// The same for the time factor exp(s·t).
    pub(crate) fn at_rate(&self, s: Complex64) -> Complex64 {
        let poles = self.poles.iter().map(|pole| pole.at(s));
        self.infinite + self.conduction / s + poles.sum::<Complex64>()
    }

    /// The constant and the conduction that have this response's value at `frequency`.
    pub(super) fn matched(&self, frequency: f64) -> Self {
        let value = self.at(frequency);
        Self { infinite: value.re, conduction: 0.0 - TAU * frequency * value.im, ..Self::VACUUM }
    }

    /// χ(t) in 1/s: the response of the poles, `time` after an impulse.
    pub(crate) fn susceptibility(&self, time: f64) -> f64 {
        let decay = |pole: &Pole| pole.impulse_response(time);
        if time < 0.0 { 0.0 } else { self.poles.iter().map(decay).sum::<f64>() + 0.0 }
    }
}

/// The strength of a pole between two values. `usage` shows the order of a call's arguments.
fn strength(infinite: f64, at_rest: f64, usage: &str) -> Result<f64> {
    if finite("the static value", at_rest)? < positive("the infinite-frequency value", infinite)? {
        return Err(Error::new(format!(
            "the static value {at_rest} is below the infinite-frequency value {infinite}, which would amplify"
        ))
        .hint(format!("the order is {usage}")));
    }
    Ok(at_rest - infinite)
}

impl fmt::Display for Response {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.poles[..] {
            [] => f.write_str(&short(self.infinite)),
            [Pole { strength, damping: tau, inertia: 0.0, .. }] => {
                let (infinite, at_rest) = (short(self.infinite), short(self.infinite + strength));
                write!(f, "debye({infinite}, {at_rest}, {})", si(tau, "s"))
            }
            [Pole { strength, rest, damping, inertia }] => {
                let (infinite, width) = (short(self.infinite), si(damping / inertia / TAU, "Hz"));
                if rest == 0.0 {
                    let plasma = si((strength / inertia).sqrt() / TAU, "Hz");
                    write!(f, "drude({infinite}, {plasma}, {width})")
                } else {
                    let at_rest = short(self.infinite + strength);
                    let resonance = si(inertia.powf(-0.5) / TAU, "Hz");
                    write!(f, "lorentz({infinite}, {at_rest}, {resonance}, {width})")
                }
            }
            _ if self.poles.len() > LISTED_POLES => {
                write!(f, "{} plus {} poles", short(self.infinite), self.poles.len())
            }
            _ => {
                let models = self.poles.iter().map(|&pole| Self::with_pole(1.0, pole).to_string());
                let models = models.collect::<Vec<_>>().join(", ");
                write!(f, "poles({}, [{models}])", short(self.infinite))
            }
        }
    }
}
