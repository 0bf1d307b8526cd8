//! The far field of a run in progress: in time for a few directions, in frequency for many.

use std::sync::Arc;

use ndarray::Array2;
use num_complex::Complex64;
use rayon::prelude::*;

use super::huygens::HuygensBox;
use super::ntff_frequency::FrequencyDomainNtff;
use super::ntff_ground;
use super::ntff_time::{TimeDomainNtff, UNSETTLED};
use crate::analysis::WatchedKind;
use crate::scene::Direction;
use crate::solver::Incident;
use crate::support::dft::{DelayedDft, Tail};
use crate::support::extrapolation::Extrapolator;
use crate::support::signal::Signal;

/// The samples for each frame of an exact time record, and of a rough one.
const SAMPLES: (usize, usize) = (8, 2);

/// What a far field is recorded with, whatever the incident wave.
pub(crate) struct FarFieldRequest<'a> {
    pub huygens: HuygensBox,
    pub frequencies: &'a [f64],
    pub directions: &'a [Direction],
    /// Unless each direction gets its own time record: a coarse box, and a few directions that are
    /// watched on it to see when the pattern has settled.
    pub rough: Option<(HuygensBox, [Direction; 3])>,
}

pub(crate) struct FarFieldMonitor<'a> {
    request: &'a FarFieldRequest<'a>,
    incident: &'a Incident<'a>,
    echoes: Vec<TimeDomainNtff<'a>>,
    spectra: Option<DelayedDft<'a>>,
}

impl<'a> FarFieldMonitor<'a> {
    pub const KIND: WatchedKind = WatchedKind::FarField { unsettled: UNSETTLED };

    /// A spectrum of the box holds `delay` frames back.
    pub fn new(request: &'a FarFieldRequest, incident: &'a Incident, delay: usize) -> Self {
        let FarFieldRequest { huygens, frequencies, directions, rough } = request;
        let echoes = match rough {
            Some((coarse, watched)) => watched
                .iter()
                .map(|&to| TimeDomainNtff::new(coarse, incident, to, SAMPLES.1))
                .collect(),
            None => directions
                .iter()
                .map(|&to| TimeDomainNtff::new(huygens, incident, to, SAMPLES.0))
                .collect(),
        };
        let spectra = rough
            .as_ref()
            .map(|_| DelayedDft::new(frequencies, huygens.interval, huygens.len(), delay));
        Self { request, incident, echoes, spectra }
    }

    /// Adds frames of the Huygens box. The tail counts frames.
    pub fn add(&mut self, frames: Array2<f32>, tail: &Tail) {
        let (Some((coarse, _)), Some(spectra)) = (&self.request.rough, &mut self.spectra) else {
            return self.echoes.par_iter_mut().for_each(|echo| echo.add(frames.view()));
        };
        let means = frames
            .outer_iter()
            .into_par_iter()
            .map(|frame| self.request.huygens.coarsen(coarse, frame.to_slice().unwrap_or(&[])));
        let means = Array2::from_shape_vec(
            (frames.nrows(), coarse.len()),
            means.collect::<Vec<_>>().concat(),
        )
        .expect("frames are whole");
        self.echoes.par_iter_mut().for_each(|echo| echo.add(means.view()));
        spectra.add(frames, tail);
    }

    /// The θ and φ parts of each direction that is recorded in time, one after the other.
    pub fn signals(&self) -> Vec<Signal> {
        self.echoes.par_iter().flat_map_iter(TimeDomainNtff::signals).collect()
    }

    /// The scattering amplitudes by direction and frequency, given the spectrum of the incident `pulse`;
    /// and the time record of each direction, if there is one.
    pub fn finish(
        mut self,
        tail: &Tail,
        pulse: &[Complex64],
    ) -> (Array2<[Complex64; 2]>, Vec<[Signal; 2]>) {
        let FarFieldRequest { huygens, frequencies, directions, .. } = self.request;
        let (mut far, echoes) = match self.spectra.take() {
            Some(spectra) => {
                let (plan, ntff) = (
                    self.incident.plan,
                    FrequencyDomainNtff::new(
                        huygens,
                        self.incident,
                        frequencies,
                        spectra.finish(tail),
                    ),
                );
                let over = |ground| ntff_ground::radiate(&ntff, plan, ground, directions);
                (
                    plan.scene.ground.as_ref().map_or_else(|| ntff.radiate(directions), over),
                    Vec::new(),
                )
            }
            None => {
                let signals = self.signals();
                (
                    amplitudes_of(&signals, frequencies, tail.extrapolator.as_ref()),
                    signals.as_chunks().0.to_vec(),
                )
            }
        };
        let inverse: Vec<Complex64> = pulse.iter().map(Complex64::inv).collect();
        for mut row in far.rows_mut() {
            row.iter_mut()
                .zip(&inverse)
                .for_each(|(parts, inverse)| *parts = parts.map(|part| part * inverse));
        }
        (far, echoes)
    }
}

fn amplitudes_of(
    signals: &[Signal],
    frequencies: &[f64],
    extrapolator: Option<&Arc<Extrapolator>>,
) -> Array2<[Complex64; 2]> {
    let (count, interval) =
        signals.first().map_or((0, 1.0), |signal| (signal.values.len(), signal.interval));
    let spectra = Signal::spectra(
        signals,
        frequencies,
        &Tail::of_record(count, interval, extrapolator, UNSETTLED),
        true,
    );
    Array2::from_shape_fn((signals.len() / 2, frequencies.len()), |(d, f)| {
        [spectra[[2 * d, f]], spectra[[2 * d + 1, f]]]
    })
}
