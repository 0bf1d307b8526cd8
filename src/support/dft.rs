//! The discrete Fourier transform (DFT) at chosen frequencies, summed while a record grows.
//!
//! A record that ends suddenly spreads whatever still rings at one frequency over all the others,
//! so its end is tapered. The taper w acts on the change from one sample to the next: the record
//! comes smoothly to rest and then stays, and a static field that is left behind does no harm.
//! With z = exp(−jωΔt), summing by parts gives
//!
//! ```text
//! X(ω) = Σ wₙ·(xₙ − xₙ₋₁)·zⁿ/(1 − z) = Σ xₙ·zⁿ·(wₙ − wₙ₊₁·z)/(1 − z).
//! ```

use std::f64::consts::TAU;

use ndarray::linalg::general_mat_mul;
use ndarray::{Array2, ArrayView2, Axis, NdFloat};
use num_complex::{Complex32, Complex64};
use rayon::prelude::*;

/// The channels that one thread transforms at a time.
const CHANNELS_AT_ONCE: usize = 2048;
/// The frames whose phasors are tabulated at a time.
const FRAMES_AT_ONCE: usize = 128;

/// exp(−jωt)
pub(crate) fn phasor(frequency: f64, time: f64) -> Complex64 {
    Complex64::cis(-TAU * frequency * time)
}

/// A phasor in single precision.
pub(crate) fn narrow(value: Complex64) -> Complex32 {
    Complex32::new(value.re as f32, value.im as f32)
}

/// A weight that falls smoothly from 1 to 0 over the `length` before `end`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Taper {
    pub end: f64,
    pub length: f64,
}

impl Taper {
    /// The share of a record that is tapered.
    pub const SHARE: f64 = 0.15;
    /// For a record that dies away by itself, or whose end is not yet known.
    pub const NONE: Self = Self { end: f64::INFINITY, length: 1.0 };

    /// The taper of a record of `count` samples.
    pub fn of_record(count: usize) -> Self {
        Self { end: count as f64, length: Self::SHARE * count as f64 }
    }

    /// The same taper, for a record that keeps one sample in `every`.
    pub fn decimated(self, every: usize) -> Self {
        Self { end: self.end / every as f64, length: self.length / every as f64 }
    }

    pub fn weight(self, sample: usize) -> f64 {
        let left = ((self.end - sample as f64) / self.length).max(0.0);
        if left >= 1.0 { 1.0 } else { left - (TAU * left).sin() / TAU }
    }
}

/// The spectra of many channels that are sampled together, summed in the precision `T`.
pub(crate) struct RunningDft<'a, T> {
    frequencies: &'a [f64],
    interval: f64,
    frames: usize,
    /// The real part for each frequency, then its imaginary part; by channel.
    sums: Array2<T>,
}

impl<'a, T: NdFloat + Into<f64>> RunningDft<'a, T> {
    /// For frames of `channels` values, `interval` apart.
    pub fn new(frequencies: &'a [f64], interval: f64, channels: usize) -> Self {
        let sums = Array2::zeros((2 * frequencies.len(), channels));
        Self { frequencies, interval, frames: 0, sums }
    }

    /// Adds the next frames. The taper counts frames from the first.
    pub fn add(&mut self, frames: ArrayView2<T>, taper: Taper) {
        for frames in frames.axis_chunks_iter(Axis(0), FRAMES_AT_ONCE) {
            let kernel = self.kernel(frames.nrows(), taper);
            let sums = self.sums.axis_chunks_iter_mut(Axis(1), CHANNELS_AT_ONCE).into_par_iter();
            sums.zip(frames.axis_chunks_iter(Axis(1), CHANNELS_AT_ONCE)).for_each(
                |(mut sums, frames)| {
                    general_mat_mul(T::one(), &kernel.t(), &frames, T::one(), &mut sums);
                },
            );
            self.frames += frames.nrows();
        }
    }

    /// X(ω) of a channel at frequency `number`, with time counted from the first frame.
    pub fn sum(&self, number: usize, channel: usize) -> Complex64 {
        let [re, im] = [0, 1].map(|part| self.sums[[2 * number + part, channel]].into());
        Complex64::new(re, im)
    }

    /// The factors of the next `count` frames: by frame, then as the rows of `sums`.
    fn kernel(&self, count: usize, taper: Taper) -> Array2<T> {
        let phasors = |time| self.frequencies.iter().map(move |&f| phasor(f, time));
        let turns: Vec<_> = phasors(self.interval).map(|z| (z, z / (1.0 - z))).collect();
        let mut powers: Vec<_> = phasors(self.frames as f64 * self.interval).collect();
        let mut kernel = vec![[T::zero(); 2]; count * turns.len()];
        for (frame, row) in (self.frames..).zip(kernel.chunks_mut(turns.len().max(1))) {
            let (weight, next) = (taper.weight(frame), taper.weight(frame + 1));
            for ((slot, power), (z, tail)) in row.iter_mut().zip(&mut powers).zip(&turns) {
                let factor = if weight == next {
                    *power * weight
                } else {
                    *power * (weight + (weight - next) * tail)
                };
                *slot = [factor.re, factor.im].map(|part| T::from(part).unwrap_or(T::nan()));
                *power *= z;
            }
        }
        Array2::from_shape_vec((count, 2 * turns.len()), kernel.into_flattened())
            .expect("rows are whole")
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_field_that_stays_behind_has_the_spectrum_of_a_step() {
        // 1 − aⁿ has the transform 1/(1 − z) − 1/(1 − a·z).
        let (decay, frequencies) = (0.9f64, [0.0004, 0.03, 0.31]);
        let record = Array2::from_shape_fn((400, 1), |(n, _)| 1.0 - decay.powi(n as i32));
        let mut dft = RunningDft::new(&frequencies, 1.0, 1);
        record.axis_chunks_iter(Axis(0), 170).for_each(|part| dft.add(part, Taper::of_record(400)));
        for (number, &frequency) in frequencies.iter().enumerate() {
            let z = phasor(frequency, 1.0);
            let exact = 1.0 / (1.0 - z) - 1.0 / (1.0 - decay * z);
            assert!((dft.sum(number, 0) / exact - 1.0).norm() < 1e-9);
        }
    }
}
