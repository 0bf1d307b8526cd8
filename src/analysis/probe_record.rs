//! What a probe recorded, against time and against frequency.

use std::f64::consts::SQRT_2;
use std::sync::Arc;

use ndarray::{Array2, ArrayView2};
use num_complex::{Complex32, Complex64};
use serde::{Deserialize, Serialize};

use crate::support::numerics::dft::{RunningDft, Tail, narrow, phasor};
use crate::support::numerics::extrapolation::Extrapolator;
use crate::support::numerics::signal::Signal;

/// The channels of one probe, for an incident wave of 1 V/m.
///
/// With one channel, the quantity is that channel times its weight. Otherwise it is a power: the
/// channels are pairs of E and H, and it is the weighted sum of their products.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct ProbeRecord {
    /// The time of each channel's first sample.
    pub starts: Vec<f64>,
    pub interval: f64,
    pub weights: Vec<f64>,
    /// By frame and channel.
    pub values: Vec<f32>,
    /// By frequency and channel, once the run is over.
    pub spectra: Array2<Complex32>,
}

impl ProbeRecord {
    pub fn new(starts: Vec<f64>, interval: f64, weights: Vec<f64>) -> Self {
        Self { starts, interval, weights, values: Vec::new(), spectra: Array2::default((0, 0)) }
    }

    pub fn push(&mut self, frame: &[f32]) {
        self.values.extend(frame);
    }

    pub fn frames(&self) -> usize {
        self.values.len() / self.starts.len()
    }

    fn table(&self) -> ArrayView2<'_, f32> {
        ArrayView2::from_shape((self.frames(), self.starts.len()), &self.values)
            .expect("frames are whole")
    }

    fn channel(&self, number: usize) -> Signal {
        let values = self.table().column(number).iter().map(|&value| value.into()).collect();
        Signal { start: self.starts[number], interval: self.interval, values }
    }

    /// A few channels, from which to judge whether the probe has settled.
    pub fn watched(&self) -> Vec<Signal> {
        let count = self.starts.len();
        (0..count).step_by((count / 8) | 1).map(|number| self.channel(number)).collect()
    }

    /// Takes the spectra, when the last frame is in. `pulse` is the spectrum of the incident wave.
    pub fn finish(
        &mut self,
        frequencies: &[f64],
        pulse: &[Complex64],
        extrapolator: Option<&Arc<Extrapolator>>,
    ) {
        let mut dft = RunningDft::new(frequencies, self.interval, self.starts.len());
        dft.add(self.table(), &Tail::of_record(self.frames(), self.interval, extrapolator, 0));
        self.spectra =
            Array2::from_shape_fn((frequencies.len(), self.starts.len()), |(f, channel)| {
                let scale = self.interval * phasor(frequencies[f], self.starts[channel]) / pulse[f];
                narrow(dft.sum(f, channel) * scale)
            });
    }

    /// Makes it that of a circular wave, whose `other` part is a quarter period ahead at every frequency.
    pub fn add_in_quadrature(&mut self, other: &Self) {
        self.spectra.zip_mut_with(&other.spectra, |own, other| {
            *own = (*own + Complex32::I * other) / SQRT_2 as f32
        });
        let sums: Vec<Signal> = (0..self.starts.len())
            .map(|n| self.channel(n).plus_quadrature(&other.channel(n)).scaled(1.0 / SQRT_2))
            .collect();
        self.values = (0..sums[0].values.len())
            .flat_map(|frame| sums.iter().map(move |sum| sum.values[frame] as f32))
            .collect();
    }

    /// The quantity against time, for an incident wave of this amplitude. A power is given at the
    /// times of E.
    pub fn signal(&self, amplitude: f64) -> Signal {
        if let [weight] = self.weights[..]
            && self.starts.len() == 1
        {
            return self.channel(0).scaled(weight * amplitude);
        }
        let mut power = Signal { values: vec![0.0; self.frames()], ..self.channel(0) };
        for (pair, weight) in self.weights.iter().enumerate() {
            let e = self.channel(2 * pair);
            let h = self.channel(2 * pair + 1).shifted_to(power.start);
            for (sum, (e, h)) in power.values.iter_mut().zip(e.values.iter().zip(&h.values)) {
                *sum += weight * e * h;
            }
        }
        power.scaled(amplitude * amplitude)
    }

    /// The phasor at each frequency. For a power it is ½·E × H*, whose real part is the mean flow.
    pub fn spectrum(&self) -> Vec<Complex64> {
        let of_frequency = |channels: ndarray::ArrayView1<Complex32>| {
            let at = |n: usize| Complex64::new(channels[n].re.into(), channels[n].im.into());
            let flow = |(pair, weight): (usize, &f64)| {
                0.5 * weight * at(2 * pair) * at(2 * pair + 1).conj()
            };
            match channels.len() {
                1 => self.weights[0] * at(0),
                _ => self.weights.iter().enumerate().map(flow).sum(),
            }
        };
        self.spectra.outer_iter().map(of_frequency).collect()
    }
}
