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
//!
//! An [`Extrapolator`] takes the place of the taper with weights w that depend on ω.

use std::collections::VecDeque;
use std::f64::consts::TAU;
use std::sync::Arc;

use ndarray::linalg::general_mat_mul;
use ndarray::{Array2, ArrayView2, Axis, NdFloat};
use num_complex::{Complex32, Complex64};
use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use super::extrapolation::Extrapolator;

/// The channels that one thread transforms at a time.
pub(crate) const CHANNELS_AT_ONCE: usize = 2048;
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
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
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

    pub fn weight(self, sample: usize) -> f64 {
        let left = ((self.end - sample as f64) / self.length).max(0.0);
        if left >= 1.0 { 1.0 } else { left - (TAU * left).sin() / TAU }
    }
}

/// How a record ends: under a taper, or with an extrapolator's weights over the same stretch.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Tail {
    pub taper: Taper,
    pub extrapolator: Option<Arc<Extrapolator>>,
}

impl From<Taper> for Tail {
    fn from(taper: Taper) -> Self {
        Self { taper, extrapolator: None }
    }
}

impl Tail {
    /// That of a record of `count` samples, `interval` apart. An extrapolator leaves out the last `unsettled` of its frames.
    pub fn of_record(
        count: usize,
        interval: f64,
        extrapolator: Option<&Arc<Extrapolator>>,
        unsettled: usize,
    ) -> Self {
        let Some(extrapolator) = extrapolator else { return Taper::of_record(count).into() };
        let per_frame = (extrapolator.interval / interval).round();
        let taper = Taper {
            end: count as f64 - unsettled as f64 * per_frame,
            length: extrapolator.order() as f64 * per_frame,
        };
        Self { taper, extrapolator: Some(Arc::clone(extrapolator)) }
    }

    /// The same, for a record that keeps one sample in `every`.
    pub fn decimated(&self, every: usize) -> Self {
        Self {
            taper: Taper {
                end: self.taper.end / every as f64,
                length: self.taper.length / every as f64,
            },
            ..self.clone()
        }
    }
}

/// The spectra of many channels that are sampled together, summed in the precision `T`.
#[derive(Serialize, Deserialize)]
pub(crate) struct RunningDft<T> {
    frequencies: Vec<f64>,
    interval: f64,
    frames: usize,
    /// The real part for each frequency, then its imaginary part; by channel.
    sums: Array2<T>,
    /// Whether the channels are themselves rates of change, on which the weights act as they stand.
    are_rates: bool,
    /// The extrapolator's weights, once they are needed.
    weights: Option<Array2<Complex64>>,
}

impl<T: NdFloat + Into<f64>> RunningDft<T> {
    /// For frames of `channels` values, `interval` apart.
    pub fn new(frequencies: &[f64], interval: f64, channels: usize) -> Self {
        let sums = Array2::zeros((2 * frequencies.len(), channels));
        Self {
            frequencies: frequencies.into(),
            interval,
            frames: 0,
            sums,
            are_rates: false,
            weights: None,
        }
    }

    /// The same for channels that are rates of change, as a far field is of the currents that radiate it.
    pub fn of_rates(self) -> Self {
        Self { are_rates: true, ..self }
    }

    /// Adds the next frames. The tail counts frames from the first.
    pub fn add(&mut self, frames: ArrayView2<T>, tail: &Tail) {
        if let (None, Some(extrapolator)) = (&self.weights, &tail.extrapolator) {
            self.weights = Some(extrapolator.weights(&self.frequencies));
        }
        for frames in frames.axis_chunks_iter(Axis(0), FRAMES_AT_ONCE) {
            let kernel = self.kernel(frames.nrows(), tail.taper);
            let sums = self.sums.axis_chunks_iter_mut(Axis(1), CHANNELS_AT_ONCE).into_par_iter();
            let parts = sums.zip(frames.axis_chunks_iter(Axis(1), CHANNELS_AT_ONCE));
            parts.for_each(|(mut sums, frames)| {
                general_mat_mul(T::one(), &kernel.t(), &frames, T::one(), &mut sums);
            });
            self.frames += frames.nrows();
        }
    }

    /// X(ω) of a channel at frequency `number`, with time counted from the first frame.
    pub fn sum(&self, number: usize, channel: usize) -> Complex64 {
        let [re, im] = [0, 1].map(|part| self.sums[[2 * number + part, channel]].into());
        Complex64::new(re, im)
    }

    /// The real parts for each frequency and then its imaginary parts, by channel.
    pub fn into_sums(self) -> Array2<T> {
        self.sums
    }

    /// The weight of a frame, by the number of the frequency.
    fn weight(&self, taper: Taper, frame: usize) -> impl Fn(usize) -> Complex64 {
        let way = (frame as f64 + 0.5 - taper.end) / taper.length + 1.0;
        let plain = if self.weights.is_some() { f64::from(way < 0.0) } else { taper.weight(frame) };
        let weights = self.weights.as_ref().filter(|_| (0.0..1.0).contains(&way));
        move |number| {
            weights.map_or(plain.into(), |weights| {
                weights[[number, (way * weights.ncols() as f64) as usize]]
            })
        }
    }

    /// The factors of the next `count` frames: by frame, then as the rows of `sums`.
    fn kernel(&self, count: usize, taper: Taper) -> Array2<T> {
        let phasors = |time| self.frequencies.iter().map(move |&f| phasor(f, time));
        let turns: Vec<_> = phasors(self.interval).map(|z| (z, z / (1.0 - z))).collect();
        let mut powers: Vec<_> = phasors(self.frames as f64 * self.interval).collect();
        let mut kernel = vec![[T::zero(); 2]; count * turns.len()];
        for (frame, row) in (self.frames..).zip(kernel.chunks_mut(turns.len().max(1))) {
            let (own, after) = (self.weight(taper, frame), self.weight(taper, frame + 1));
            let slots = row.iter_mut().zip(&mut powers).zip(&turns);
            for (number, ((slot, power), (z, rest))) in slots.enumerate() {
                let (weight, next) = (own(number), after(number));
                let is_plain = weight == next || self.are_rates;
                let factor =
                    *power * if is_plain { weight } else { weight + (weight - next) * rest };
                *slot = [factor.re, factor.im].map(|part| T::from(part).unwrap_or(T::nan()));
                *power *= z;
            }
        }
        Array2::from_shape_vec((count, 2 * turns.len()), kernel.into_flattened())
            .expect("rows are whole")
    }
}

/// A running DFT that holds its latest frames back, so that the tail can still be put on them.
#[derive(Serialize, Deserialize)]
pub(crate) struct DelayedDft {
    dft: RunningDft<f32>,
    backlog: VecDeque<Array2<f32>>,
    /// The fewest frames that are held back.
    delay: usize,
}

impl DelayedDft {
    pub fn new(frequencies: &[f64], interval: f64, channels: usize, delay: usize) -> Self {
        Self {
            dft: RunningDft::new(frequencies, interval, channels),
            backlog: VecDeque::new(),
            delay,
        }
    }

    pub fn add(&mut self, frames: Array2<f32>, tail: &Tail) {
        self.backlog.push_back(frames);
        let mut held: usize = self.backlog.iter().map(Array2::nrows).sum();
        while let Some(oldest) =
            self.backlog.pop_front_if(|oldest| held - oldest.nrows() >= self.delay)
        {
            held -= oldest.nrows();
            self.dft.add(oldest.view(), tail);
        }
    }

    pub fn finish(mut self, tail: &Tail) -> RunningDft<f32> {
        self.backlog.into_iter().for_each(|frames| self.dft.add(frames.view(), tail));
        self.dft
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
        record
            .axis_chunks_iter(Axis(0), 170)
            .for_each(|part| dft.add(part, &Taper::of_record(400).into()));
        for (number, &frequency) in frequencies.iter().enumerate() {
            let z = phasor(frequency, 1.0);
            let exact = 1.0 / (1.0 - z) - 1.0 / (1.0 - decay * z);
            assert!((dft.sum(number, 0) / exact - 1.0).norm() < 1e-9);
        }
    }

    #[test]
    fn modes_that_still_ring_are_continued_exactly() {
        // Re(pⁿ) has the transform (1/(1 − p·z) + 1/(1 − p*·z))/2. The record ends long before any has died.
        let poles = [(0.9995, 0.5), (0.999, 0.53), (0.99, 1.2)]
            .map(|(size, turn)| Complex64::from_polar(size, turn));
        let share = |channel: usize, mode: usize| ((1 + channel * (mode + 2)) as f64).sin();
        let record = Array2::from_shape_fn((80, 4), |(n, channel)| {
            (0..3).map(|mode| share(channel, mode) * poles[mode].powu(n as u32).re).sum::<f64>()
        });
        let extrapolator = Extrapolator::fit(record.dot(&record.t()).view(), 50, 1.0).map(Arc::new);
        let frequencies = [0.01, 0.5 / TAU, 0.082, 0.3];
        let mut dft = RunningDft::new(&frequencies, 1.0, 4);
        dft.add(record.view(), &Tail::of_record(80, 1.0, extrapolator.as_ref(), 0));
        for (number, &frequency) in frequencies.iter().enumerate() {
            let z = phasor(frequency, 1.0);
            let transform = |p: Complex64| 0.5 / (1.0 - p * z) + 0.5 / (1.0 - p.conj() * z);
            let exact: Complex64 = (0..3).map(|mode| share(1, mode) * transform(poles[mode])).sum();
            assert!((dft.sum(number, 1) / exact - 1.0).norm() < 1e-3);
        }
    }
}
