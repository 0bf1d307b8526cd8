//! The far field against time as users save it, and the radar cross section that follows from it.

use glam::DVec3;
use ndarray::Array2;
use num_complex::Complex64;

use super::rcs::{Pattern, Rcs};
use crate::discretize::{FAINT, Pulse};
use crate::scene::{Direction, PlaneWave};
use crate::support::error::{Error, Result};
use crate::support::numerics::dft::Taper;
use crate::support::numerics::signal::Signal;
use crate::support::units::{C0, si};

/// Samples are a Courant step of the largest cell apart, Δ/(c·√3), whatever step the run took. So
/// a saved far field tells its cell, and this many samples make a period at 10 cells per
/// wavelength.
const SAMPLES_PER_PERIOD: f64 = 10.0 * 1.732_050_807_568_877_2;

/// The far field in every observed direction.
#[derive(Clone, Debug)]
pub(crate) struct FarField {
    pub traces: Vec<Trace>,
}

/// The far field in one direction. Its three signals share one time axis.
#[derive(Clone, Debug)]
pub(crate) struct Trace {
    pub direction: Direction,
    /// r·E along θ̂ and φ̂, in volts, at the time t − r/c.
    pub parts: [Signal; 2],
    /// The incident field at the origin.
    pub incident: Signal,
}

impl Trace {
    /// The `pulse` at the times of a trace, for a grid whose largest cell is this.
    pub fn pulse(pulse: &Pulse, cell: DVec3) -> Signal {
        let interval = 10.0 * cell.max_element() / (C0 * SAMPLES_PER_PERIOD);
        let [first, last] = [pulse.start, pulse.start + pulse.duration]
            .map(|time| (time / interval).floor() as i64);
        Signal {
            start: first as f64 * interval,
            interval,
            values: (first..=last).map(|n| pulse.at(n as f64 * interval)).collect(),
        }
    }

    /// Puts an echo on a time axis that also holds the whole `pulse`, for a wave of this `amplitude`.
    pub fn new(pulse: &Signal, amplitude: f64, direction: Direction, echo: &[Signal; 2]) -> Self {
        let (interval, begins) = (pulse.interval, (pulse.start / pulse.interval).round() as i64);
        let heard = [0, echo[0].values.len().saturating_sub(1)]
            .map(|n| (echo[0].time(n) / interval).floor() as i64);
        let first = heard[0].min(begins);
        let last = heard[1].max(begins + pulse.values.len() as i64 - 1);
        let sampled = |value: &dyn Fn(i64) -> f64| Signal {
            start: first as f64 * interval,
            interval,
            values: (first..=last).map(|n| amplitude * value(n)).collect(),
        };
        let parts = echo.each_ref().map(|part| sampled(&|n| part.at(n as f64 * interval)));
        Self {
            direction,
            parts,
            incident: sampled(&|n| pulse.values.get((n - begins) as usize).copied().unwrap_or(0.0)),
        }
    }

    /// The spectra of the parts, tapered where the echo ends, as a run tapers its own records.
    fn spectra(&self, frequencies: &[f64]) -> [Vec<Complex64>; 2] {
        let heard = |part: &Signal| {
            part.values.iter().rposition(|&value| value != 0.0).map_or(0, |last| last + 1)
        };
        let end = heard(&self.parts[0]).max(heard(&self.parts[1]));
        self.parts.each_ref().map(|part| {
            let silence = part.values.iter().take(end).take_while(|&&value| value == 0.0).count();
            let heard = Signal {
                start: part.time(silence),
                values: part.values[silence..end].into(),
                ..*part
            };
            Signal::spectra(&[heard], frequencies, &Taper::of_record(end - silence).into(), true)
                .row(0)
                .to_vec()
        })
    }
}

impl FarField {
    /// The scattering at `frequencies`. With none, at the bins of an FFT up to 10 cells per
    /// wavelength, as far as the incident pulse has energy there.
    pub fn rcs(&self, frequencies: &[f64], wave: &PlaneWave) -> Result<Rcs> {
        let pulses = self.traces.iter().map(|trace| &trace.incident);
        let longest = pulses.max_by_key(|signal| signal.values.len());
        let longest = longest.filter(|signal| signal.values.iter().any(|&value| value != 0.0));
        let longest = longest
            .ok_or_else(|| Error::new("the far field holds no incident pulse to compare with"))?;
        let (spacing, bins) = longest.fft(4);
        let faint = (FAINT * peak(&bins)).max(aliasing(longest));
        let frequencies = if frequencies.is_empty() {
            let count = (1.0 / (SAMPLES_PER_PERIOD * longest.interval * spacing)) as usize;
            (1..=count).filter(|&n| bins[n].norm() > faint).map(|n| n as f64 * spacing).collect()
        } else {
            frequencies.to_vec()
        };
        let mut amplitudes =
            Array2::<[Complex64; 2]>::default((self.traces.len(), frequencies.len()));
        for (trace, mut row) in self.traces.iter().zip(amplitudes.rows_mut()) {
            let incident = trace.incident.spectrum(&frequencies);
            let parts = trace.spectra(&frequencies);
            for (n, &frequency) in frequencies.iter().enumerate() {
                if incident[n].norm() <= faint || frequency * trace.incident.interval >= 0.5 {
                    return Err(Error::new(format!(
                        "the pulse of this far field has no energy at {}",
                        si(frequency, "Hz")
                    ))
                    .hint("ask for frequencies that the run covered"));
                }
                row[n] = parts.each_ref().map(|part| part[n] / incident[n]);
            }
        }
        let directions = self.traces.iter().map(|trace| trace.direction).collect();
        let (incidence, polarization) = (wave.from, wave.polarization);
        let pattern = Pattern { incidence, polarization, directions, amplitudes };
        Ok(Rcs { frequencies, patterns: vec![pattern], errors_db: None })
    }
}

/// What the spectrum of a `pulse` has near its Nyquist frequency. About as much is aliased onto every other, so the nulls of a
/// pulse that has jumps are lost beneath this.
pub(crate) fn aliasing(pulse: &Signal) -> f64 {
    let (spacing, bins) = pulse.fft(4);
    let nyquist = ((0.5 / (pulse.interval * spacing)) as usize).min(bins.len());
    peak(&bins[nyquist - nyquist / 4..nyquist])
}

fn peak(spectrum: &[Complex64]) -> f64 {
    spectrum.iter().fold(0.0, |most, value| value.norm().max(most))
}
