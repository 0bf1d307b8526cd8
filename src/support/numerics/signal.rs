//! Evenly sampled signals and their spectra.

use ndarray::{Array2, Axis};
use num_complex::Complex64;
use rayon::prelude::*;
use rustfft::FftPlanner;
use serde::{Deserialize, Serialize};

use super::dft::{RunningDft, Tail, Taper, phasor};

/// A quantity against time.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Signal {
    pub start: f64,
    pub interval: f64,
    pub values: Vec<f64>,
}

impl Signal {
    pub fn time(&self, sample: usize) -> f64 {
        self.start + sample as f64 * self.interval
    }

    pub fn scaled(mut self, factor: f64) -> Self {
        self.values.iter_mut().for_each(|value| *value *= factor);
        self
    }

    /// The value at any time. It is zero outside the record.
    pub fn at(&self, time: f64) -> f64 {
        let place = (time - self.start) / self.interval;
        if place < 0.0 || place > self.values.len() as f64 - 1.0 {
            return 0.0;
        }
        self.weigh(place as isize, &stencil(place.fract()))
    }

    /// The same number of samples, starting at the nearby time `start`.
    pub fn shifted_to(&self, start: f64) -> Self {
        let shift = (start - self.start) / self.interval;
        let (whole, weights) = (shift.floor() as isize, stencil(shift - shift.floor()));
        let values = (0..self.values.len() as isize).map(|n| self.weigh(n + whole, &weights));
        Self { start, values: values.collect(), ..*self }
    }

    /// Applies a [`stencil`] after sample `before`. The end samples stand for those beyond them.
    fn weigh(&self, before: isize, weights: &[f64; STENCIL]) -> f64 {
        let sample = |n: isize| self.values[n.clamp(0, self.values.len() as isize - 1) as usize];
        let first = before + 1 - STENCIL as isize / 2;
        (first..).zip(weights).map(|(n, weight)| weight * sample(n)).sum()
    }

    /// This signal plus `other`, on the same times, advanced by a quarter period at every
    /// frequency.
    pub fn plus_quadrature(&self, other: &Self) -> Self {
        let count = self.values.len().max(other.values.len());
        let mut bins = other.bins(2 * count);
        let size = bins.len();
        for (n, bin) in bins.iter_mut().enumerate() {
            *bin *= if 0 < n && 2 * n < size {
                Complex64::new(0.0, 2.0 / size as f64)
            } else {
                Complex64::ZERO
            };
        }
        FftPlanner::new().plan_fft_inverse(size).process(&mut bins);
        let sum = |n: usize| self.values.get(n).unwrap_or(&0.0) + bins[n].re;
        Self { values: (0..count).map(sum).collect(), ..*self }
    }

    /// The spacing of the bins of an FFT with at least `padding` times the samples, and the
    /// spectrum in them up to half the sampling rate, with phases referred to the first sample.
    pub fn fft(&self, padding: usize) -> (f64, Vec<Complex64>) {
        let bins = self.bins(padding * self.values.len());
        let spectrum = bins[..=bins.len() / 2].iter().map(|bin| bin * self.interval).collect();
        (1.0 / (bins.len() as f64 * self.interval), spectrum)
    }

    fn bins(&self, least: usize) -> Vec<Complex64> {
        let mut bins: Vec<Complex64> = self.values.iter().map(Complex64::from).collect();
        bins.resize(least.next_power_of_two(), Complex64::ZERO);
        FftPlanner::new().plan_fft_forward(bins.len()).process(&mut bins);
        bins
    }

    /// ∫ signal(t)·exp(−jωt) dt at each frequency, for a signal that has died away.
    pub fn spectrum(&self, frequencies: &[f64]) -> Vec<Complex64> {
        Self::spectra(std::slice::from_ref(self), frequencies, &Taper::NONE.into(), false)
            .row(0)
            .to_vec()
    }

    /// The spectra, by signal and frequency, of `signals` of one length and interval that end in this `tail`.
    /// That acts on their changes, unless they `are_rates` of change already.
    pub fn spectra(
        signals: &[Self],
        frequencies: &[f64],
        tail: &Tail,
        are_rates: bool,
    ) -> Array2<Complex64> {
        let Some(Self { interval, values, .. }) = signals.first() else {
            return Array2::default((0, frequencies.len()));
        };
        let count = values.len().min(tail.taper.end.ceil() as usize);
        let samples =
            Array2::from_shape_fn((count, signals.len()), |(n, own)| signals[own].values[n]);
        let mut spectra = Array2::default((signals.len(), frequencies.len()));
        let blocks = spectra.axis_chunks_iter_mut(Axis(1), 32).into_par_iter();
        blocks.zip(frequencies.par_chunks(32)).for_each(|(mut spectra, group)| {
            let dft = RunningDft::new(group, *interval, signals.len());
            let mut dft = if are_rates { dft.of_rates() } else { dft };
            dft.add(samples.view(), tail);
            spectra.indexed_iter_mut().for_each(|((own, f), value)| {
                *value = dft.sum(f, own) * phasor(group[f], signals[own].start) * interval
            });
        });
        spectra
    }
}

/// The samples that one interpolation uses.
const STENCIL: usize = 8;

/// Lagrange's weights for the point that lies `fraction` of the way between the middle two samples.
fn stencil(fraction: f64) -> [f64; STENCIL] {
    let place = (STENCIL / 2 - 1) as f64 + fraction;
    let factor =
        |n: usize, m: usize| if m == n { 1.0 } else { (place - m as f64) / (n as f64 - m as f64) };
    std::array::from_fn(|n| (0..STENCIL).map(|m| factor(n, m)).product())
}
