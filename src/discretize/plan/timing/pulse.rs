//! The incident wave's shape in time, once the time step is known.

use std::f64::consts::{E, PI};
use std::sync::Arc;

use num_complex::Complex64;
use serde::Serialize;

use crate::scene::{Samples, Waveform};
use crate::support::error::{Error, Result, positive};
use crate::support::numerics::signal::Signal;
use crate::support::units::{short, si};

/// A spectrum under this share of its peak holds too little energy to measure with.
pub(crate) const FAINT: f64 = 1e-4;
/// A spectrum is aliased if it changes by this share with the instants at which it is sampled. That is 0.09 dB.
const ALIASED: f64 = 0.01;
/// The most steps that a pulse may last.
pub(crate) const MAX_STEPS: f64 = 2e6;

/// The incident field at the origin against time, scaled to a peak of 1.
#[derive(Clone, Debug, Serialize)]
pub(crate) struct Pulse {
    form: Form,
    /// The pulse is zero before this time, and again from `duration` later.
    pub start: f64,
    pub duration: f64,
    /// The peak of the waveform as the user gave it.
    pub peak: f64,
    /// The frequency above which the spectrum stays faint.
    pub bandwidth: f64,
    /// The largest magnitude of the spectrum. Its last bits depend on the processor, so keys leave it out.
    #[serde(skip)]
    strongest: f64,
    dt: f64,
}

#[derive(Clone, Debug, Serialize)]
enum Form {
    /// The derivative of a Gaussian, which has no DC.
    Doublet,
    Gaussian,
    SmoothCosine,
    Sampled(Arc<Samples>),
}

impl Pulse {
    /// Where the length is left open, the spectrum at `cover` is about a fifth of its peak.
    pub fn new(waveform: &Waveform, cover: f64, dt: f64) -> Result<Self> {
        let length = |beta: Option<f64>, periods: f64| {
            Ok::<_, Error>(
                2.0 * dt
                    * positive(
                        "beta",
                        beta.unwrap_or((periods / (2.0 * cover * dt)).round().max(2.0)),
                    )?,
            )
        };
        let (form, start, duration, peak) = match waveform {
            Waveform::Automatic => (Form::Doublet, 0.0, 4.7 / cover, 1.0),
            Waveform::Gaussian(beta) => (Form::Gaussian, 0.0, length(*beta, 3.4)?, 1.0),
            Waveform::SmoothCosine(beta) => (Form::SmoothCosine, 0.0, length(*beta, 2.2)?, 1.0),
            Waveform::Sampled(samples) => {
                let (first, last) = (samples.times[0], samples.times[samples.times.len() - 1]);
                (Form::Sampled(samples.clone()), first, last - first, samples.peak())
            }
        };
        if !(2.0..=MAX_STEPS).contains(&(duration / dt)) {
            let (steps, duration, dt) = (short(duration / dt), si(duration, "s"), si(dt, "s"));
            return Err(Error::new(format!(
                "the pulse lasts {duration}, which is {steps} steps of {dt}; it must last from 2 to {MAX_STEPS} steps"
            ))
            .hint("check the units of the times, the frequencies and the cell"));
        }
        let mut pulse = Self { form, start, duration, peak, dt, bandwidth: 0.0, strongest: 0.0 };
        let (spacing, spectrum) = pulse.signal(0.0).fft(8);
        pulse.strongest = spectrum.iter().fold(0.0, |most, value| value.norm().max(most));
        let last = spectrum.iter().rposition(|value| value.norm() > FAINT * pulse.strongest);
        pulse.bandwidth = spacing * last.map_or(1, |last| last + 1) as f64;
        Ok(pulse)
    }

    pub fn at(&self, time: f64) -> f64 {
        let part = (time - self.start) / self.duration;
        let from_middle = 2.0 * part - 1.0;
        match &self.form {
            _ if from_middle.abs() > 1.0 => 0.0,
            Form::Doublet => {
                -(2.0 * E).sqrt() * 4.2 * from_middle * (-(4.2 * from_middle).powi(2)).exp()
            }
            Form::Gaussian => (-(4.0 * from_middle).powi(2)).exp(),
            Form::SmoothCosine => (PI * part).sin().powi(6),
            Form::Sampled(samples) => samples.at(time) / self.peak,
        }
    }

    pub fn spectrum(&self, frequencies: &[f64]) -> Vec<Complex64> {
        self.signal(0.0).spectrum(frequencies)
    }

    /// For each frequency, whether the pulse has enough energy there to measure with.
    pub fn reaches(&self, frequencies: &[f64]) -> Vec<bool> {
        let spectrum = self.spectrum(frequencies).into_iter().zip(frequencies);
        spectrum
            .map(|(value, &f)| f < self.bandwidth && value.norm() > FAINT * self.strongest)
            .collect()
    }

    /// Whether the spectrum at any of the `frequencies` depends on where the time steps fall. Each cell meets the pulse with a
    /// delay of its own, so no spectrum can be measured there. That is so near the nulls of a pulse that has jumps.
    pub fn is_aliased(&self, frequencies: &[f64]) -> bool {
        let whole = self.spectrum(frequencies);
        let shifted = [0.25, 0.5, 0.75].map(|share| self.signal(share).spectrum(frequencies));
        shifted
            .iter()
            .flat_map(|it| it.iter().zip(&whole))
            .any(|(a, b)| (a - b).norm() > ALIASED * b.norm())
    }

    /// The spectrum at `frequency`, as a share of its peak.
    pub fn strength(&self, frequency: f64) -> f64 {
        self.spectrum(&[frequency])[0].norm() / self.strongest
    }

    /// The pulse at this `share` of every step.
    fn signal(&self, share: f64) -> Signal {
        let steps = (self.start / self.dt).floor() as i64
            ..=((self.start + self.duration) / self.dt).ceil() as i64;
        let start = (*steps.start() as f64 + share) * self.dt;
        Signal {
            start,
            interval: self.dt,
            values: steps.map(|n| self.at((n as f64 + share) * self.dt)).collect(),
        }
    }
}
