//! The far field of a run in progress: in time for a few directions, in frequency for many.

use ndarray::{Array2, ArrayView2};
use num_complex::Complex64;
use rayon::prelude::*;

use super::huygens::HuygensBox;
use super::ntff_frequency::FrequencyDomainNtff;
use super::ntff_time::TimeDomainNtff;
use crate::discretize::Plan;
use crate::scene::Direction;
use crate::solver::Incident;
use crate::support::dft::Taper;
use crate::support::signal::Signal;

/// How many directions of a large pattern are watched to see when it has settled.
const WATCHED: usize = 3;

pub(crate) struct FarFieldMonitor<'a> {
    plan: &'a Plan,
    directions: &'a [Direction],
    /// Of every direction, or of a few if there are `spectra`.
    echoes: Vec<TimeDomainNtff<'a>>,
    spectra: Option<FrequencyDomainNtff<'a>>,
}

impl<'a> FarFieldMonitor<'a> {
    /// With `in_time_domain`, every direction gets its own time record.
    pub fn new(
        plan: &'a Plan,
        huygens: &'a HuygensBox,
        incident: &Incident,
        directions: &'a [Direction],
        in_time_domain: bool,
    ) -> Self {
        let spectra = (!in_time_domain)
            .then(|| FrequencyDomainNtff::new(huygens, incident, &plan.frequencies));
        // Steps of the golden ratio spread the watched directions over any regular pattern.
        let spread = (1..=WATCHED).map(|n| {
            directions[((n as f64 * 0.618_034).fract() * directions.len() as f64) as usize]
        });
        let recorded = if spectra.is_some() { spread.collect() } else { directions.to_vec() };
        let echoes = recorded
            .into_iter()
            .map(|direction| TimeDomainNtff::new(huygens, incident, direction))
            .collect();
        Self { plan, directions, echoes, spectra }
    }

    /// Adds frames of the Huygens box. The taper counts frames.
    pub fn add(&mut self, frames: ArrayView2<f32>, taper: Taper) {
        self.echoes.par_iter_mut().for_each(|echo| echo.add(frames));
        if let Some(spectra) = &mut self.spectra {
            spectra.dft.add(frames, taper);
        }
    }

    /// The θ and φ parts of each direction that is recorded in time.
    pub fn signals(&self) -> Vec<[Signal; 2]> {
        self.echoes.par_iter().map(TimeDomainNtff::signals).collect()
    }

    /// The scattering amplitudes by direction and frequency, given the final [`Self::signals`]
    /// and the spectrum of the incident `pulse`.
    pub fn amplitudes(
        &self,
        signals: &[[Signal; 2]],
        pulse: &[Complex64],
    ) -> Array2<[Complex64; 2]> {
        let Self { plan, directions, .. } = self;
        let mut far = if let Some(spectra) = &self.spectra {
            spectra.radiate(directions)
        } else {
            let spectrum = |signal: &Signal| {
                signal.spectrum_of_rate(&plan.frequencies, Taper::of_record(signal.values.len()))
            };
            let spectra: Vec<_> =
                signals.iter().map(|parts| parts.each_ref().map(spectrum)).collect();
            Array2::from_shape_fn((directions.len(), pulse.len()), |(d, f)| {
                [spectra[d][0][f], spectra[d][1][f]]
            })
        };
        let inverse: Vec<Complex64> = pulse.iter().map(Complex64::inv).collect();
        for mut row in far.rows_mut() {
            row.iter_mut()
                .zip(&inverse)
                .for_each(|(parts, inverse)| *parts = parts.map(|part| part * inverse));
        }
        far
    }
}
