//! The far field of a run in progress: in time for a few directions, in frequency for many.
//!
//! Processes that share a grid share this work too, in parts whose bits do not depend on who does them: the time records frame
//! by frame, the spectrum of the box value by value, and its radiation frequency by frequency.

use std::io;
use std::sync::Arc;

use ndarray::{Array2, ArrayView2, Axis};
use num_complex::Complex64;
use rayon::prelude::*;

use super::huygens::HuygensBox;
use super::ntff_frequency::{FrequencyDomainNtff, GROUP};
use super::ntff_ground;
use super::ntff_time::{TimeDomainNtff, UNSETTLED};
use crate::analysis::WatchedKind;
use crate::parallel::{Communicator, Shares};
use crate::scene::Direction;
use crate::solver::Incident;
use crate::support::numerics::dft::{CHANNELS_AT_ONCE, DelayedDft, Tail};
use crate::support::numerics::extrapolation::Extrapolator;
use crate::support::numerics::signal::Signal;
use crate::support::state::{State, Tape};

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
    /// Of this process's share of the box.
    spectra: Option<DelayedDft<'a>>,
    communicator: Communicator,
}

impl State for FarFieldMonitor<'_> {
    fn carry(&mut self, tape: &mut Tape) -> io::Result<()> {
        self.echoes.carry(tape)?;
        self.spectra.as_mut_slice().carry(tape)
    }
}

impl<'a> FarFieldMonitor<'a> {
    pub const KIND: WatchedKind = WatchedKind::FarField { unsettled: UNSETTLED };

    /// A spectrum of the box holds `delay` frames back.
    pub fn new(
        request: &'a FarFieldRequest,
        incident: &'a Incident,
        delay: usize,
        communicator: Communicator,
    ) -> Self {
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
        let spectra = rough.as_ref().map(|_| {
            DelayedDft::new(
                frequencies,
                huygens.interval,
                communicator.share(huygens.len(), CHANNELS_AT_ONCE).len(),
                delay,
            )
        });
        Self { request, incident, echoes, spectra, communicator }
    }

    /// Adds frames of the Huygens box, of which the processes have taken these `shares`. The tail counts frames.
    pub fn add(&mut self, frames: Array2<f32>, shares: &Shares, tail: &Tail) {
        let (count, length) = (frames.nrows(), shares.columns());
        if !self.echoes.is_empty() {
            self.add_to_echoes(
                shares.deal(frames.view().into(), |it| [it.share(count, 1), 0..length]).view(),
            );
        }
        if let Some(spectra) = &mut self.spectra {
            spectra.add(
                shares
                    .deal(frames.into(), |it| [0..count, it.share(length, CHANNELS_AT_ONCE)])
                    .into_owned(),
                tail,
            );
        }
    }

    /// From this process's share of whole `frames`.
    fn add_to_echoes(&mut self, frames: ArrayView2<f32>) {
        let FarFieldRequest { huygens, rough, .. } = self.request;
        let means = rough.as_ref().map(|(coarse, _)| {
            let means = frames
                .outer_iter()
                .into_par_iter()
                .map(|frame| huygens.coarsen(coarse, frame.to_slice().unwrap_or(&[])));
            Array2::from_shape_vec(
                (frames.nrows(), coarse.len()),
                means.collect::<Vec<_>>().concat(),
            )
            .expect("frames are whole")
        });
        let frames = means.as_ref().map_or(frames.view(), |means| means.view());
        let own: Vec<_> = self.echoes.par_iter().map(|echo| echo.binned(frames)).collect();
        for by_echo in self.communicator.all_gather(own) {
            for (echo, binned) in self.echoes.iter_mut().zip(by_echo) {
                binned.iter().for_each(|frame| echo.add(frame));
            }
        }
    }

    /// By direction and frequency, from this process's `sums` of the box.
    fn radiate(&self, sums: Array2<f32>) -> Array2<[Complex64; 2]> {
        let (FarFieldRequest { huygens, frequencies, directions, .. }, plan) =
            (self.request, self.incident.plan);
        let mut shares = Shares::new(self.communicator);
        for rank in 0..self.communicator.size {
            shares.push(
                Communicator { rank, ..self.communicator }
                    .share(huygens.len(), CHANNELS_AT_ONCE)
                    .len(),
                rank,
            );
        }
        let numbers = |process: Communicator| process.share(frequencies.len(), GROUP);
        let sums = shares
            .deal(sums.into(), |it| [2 * numbers(it).start..2 * numbers(it).end, 0..huygens.len()])
            .into_owned();
        let ntff = FrequencyDomainNtff::new(
            huygens,
            self.incident,
            &frequencies[numbers(self.communicator)],
            sums,
        );
        let over = |ground| ntff_ground::radiate(&ntff, plan, ground, directions);
        let mut parts = self
            .communicator
            .all_gather(plan.scene.ground.as_ref().map_or_else(|| ntff.radiate(directions), over));
        let mut far = parts.remove(0);
        parts.iter().for_each(|part| {
            far.append(Axis(1), part.view()).expect("all have the same directions")
        });
        far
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
        let (mut far, echoes) = match self.spectra.take() {
            Some(spectra) => (self.radiate(spectra.finish(tail).into_sums()), Vec::new()),
            None => {
                let signals = self.signals();
                (
                    amplitudes_of(&signals, self.request.frequencies, tail.extrapolator.as_ref()),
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
