//! The far field of a run in progress: in time for a few directions, in frequency for many.
//!
//! Processes that share a grid share this work too, in parts whose bits do not depend on who does them: the time records frame
//! by frame, the spectrum of the box value by value, and its radiation frequency by frequency.

use std::sync::Arc;

use glam::Vec3Swizzles;
use ndarray::{Array1, Array2, ArrayView2, Axis};
use num_complex::Complex64;
use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use super::huygens::HuygensBox;
use super::monitor::{Evidence, Frames, Judged, Monitor};
use super::ntff_frequency::{FrequencyDomainNtff, GROUP};
use super::ntff_ground;
use super::ntff_time::{BLUR, Bins, TimeDomainNtff, UNSETTLED};
use super::record::Record;
use crate::analysis::{Aperture, WatchedKind};
use crate::discretize::Layout;
use crate::parallel::{Communicator, Shares};
use crate::scene::Direction;
use crate::solver::Sampler;
use crate::sources::Incident;
use crate::support::numerics::dft::{CHANNELS_AT_ONCE, DelayedDft, Tail};
use crate::support::numerics::extrapolation::Extrapolator;
use crate::support::numerics::lists::highest;
use crate::support::numerics::signal::Signal;
use crate::support::units::C0;

/// The samples for each frame of an exact time record, and of a rough one.
const SAMPLES: (usize, usize) = (8, 2);

/// The strips of the box on which a pattern is watched are at most this share of a wavelength wide.
const WATCHED_STRIPS: f64 = 0.16;

/// What a far field is recorded with, whatever the source.
pub(crate) struct FarFieldRequest<'a> {
    huygens: HuygensBox,
    frequencies: &'a [f64],
    directions: &'a [Direction],
    /// Unless each direction gets its own time record: a coarse box, and a few directions that are
    /// watched on it to see when the pattern has settled.
    rough: Option<(HuygensBox, [Direction; 3])>,
}

impl<'a> FarFieldRequest<'a> {
    /// With a frame `every` so many steps. If some directions are `watched`, they stand for all and no others are recorded in time.
    pub fn new(
        layout: &Layout,
        frequencies: &'a [f64],
        every: usize,
        directions: &'a [Direction],
        watched: Option<[Direction; 3]>,
    ) -> Self {
        let huygens = HuygensBox::new(layout, every);
        let widest = WATCHED_STRIPS * C0 / highest(frequencies);
        let rough = watched.map(|watched| (huygens.coarsened(widest), watched));
        Self { huygens, frequencies, directions, rough }
    }

    pub fn aperture(&self) -> Aperture {
        let HuygensBox { reach, interval, .. } = self.huygens;
        let lag = BLUR + (2.0 * reach.length() / (C0 * interval)) as usize;
        Aperture { area: 8.0 * reach.dot(reach.yzx()), radius: reach.length(), lag }
    }

    /// The values in each frame that a running DFT takes.
    pub fn transformed(&self) -> usize {
        if self.rough.is_some() { self.huygens.len() } else { 0 }
    }

    /// The bytes that the monitor and its answers take in each of so many `processes`, if a batch has so many `frames`
    /// and a running DFT keeps so many more `held_back`.
    pub fn bytes(&self, frames: usize, held_back: usize, processes: usize) -> f64 {
        let values = (2 * self.frequencies.len() + held_back) as f64 * self.transformed() as f64
            + (frames * self.huygens.len()) as f64;
        4.0 * values / processes as f64
            + 12.0 * self.huygens.len() as f64
            + 150.0 * self.frequencies.len() as f64 * self.directions.len() as f64
    }
}

pub(crate) struct FarFieldMonitor<'a> {
    request: &'a FarFieldRequest<'a>,
    incident: &'a Incident<'a>,
    judged: &'a Judged,
    /// By direction that is recorded in time.
    echoes: Vec<TimeDomainNtff<'a>>,
    /// The frames that the spectrum of the box holds back.
    delay: usize,
    communicator: Communicator,
}

#[derive(Serialize, Deserialize)]
pub(crate) struct FarFieldSums {
    echoes: Vec<Bins>,
    /// The spectrum of this process's share of the box, unless all directions are recorded in time.
    spectra: Option<DelayedDft>,
}

impl<'a> FarFieldMonitor<'a> {
    pub fn new(
        request: &'a FarFieldRequest,
        incident: &'a Incident,
        judged: &'a Judged,
        delay: usize,
        communicator: Communicator,
    ) -> Self {
        let FarFieldRequest { huygens, directions, rough, .. } = request;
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
        Self { request, incident, judged, echoes, delay, communicator }
    }

    /// Adds this process's share of whole `frames` to the time `records`.
    fn add_to_echoes(&self, records: &mut [Bins], frames: ArrayView2<f32>) {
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
            for ((echo, record), binned) in self.echoes.iter().zip(&mut *records).zip(by_echo) {
                binned.iter().for_each(|frame| echo.add(record, frame));
            }
        }
    }

    /// By direction and frequency, from this process's `sums` of the box.
    fn radiate(&self, sums: Array2<f32>) -> Array2<[Complex64; 2]> {
        let FarFieldRequest { huygens, frequencies, directions, .. } = self.request;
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
        let over = |ground| ntff_ground::radiate(&ntff, self.incident.layout, ground, directions);
        let mut parts = self
            .communicator
            .all_gather(self.incident.ground.map_or_else(|| ntff.radiate(directions), over));
        let mut far = parts.remove(0);
        parts.iter().for_each(|part| {
            far.append(Axis(1), part.view()).expect("all have the same directions")
        });
        far
    }

    /// The θ and φ parts of each direction that is recorded in time, one after the other.
    fn signals(&self, records: &[Bins]) -> Vec<Signal> {
        self.echoes
            .par_iter()
            .zip(records)
            .flat_map_iter(|(echo, record)| echo.signals(record))
            .collect()
    }
}

impl Monitor for FarFieldMonitor<'_> {
    type State = FarFieldSums;

    fn sampler(&self) -> Sampler {
        self.request.huygens.sampler()
    }

    fn start(&self) -> FarFieldSums {
        let FarFieldRequest { huygens, frequencies, rough, .. } = self.request;
        let channels = self.communicator.share(huygens.len(), CHANNELS_AT_ONCE).len();
        let spectra = rough
            .as_ref()
            .map(|_| DelayedDft::new(frequencies, huygens.interval, channels, self.delay));
        FarFieldSums { echoes: vec![Bins::default(); self.echoes.len()], spectra }
    }

    fn add(&self, sums: &mut FarFieldSums, Frames { mut parts, shares }: Frames, tail: &Tail) {
        let frames = parts.swap_remove(0);
        let (count, length) = (frames.nrows(), shares.columns());
        if !self.echoes.is_empty() {
            let own = shares.deal(frames.view().into(), |it| [it.share(count, 1), 0..length]);
            self.add_to_echoes(&mut sums.echoes, own.view());
        }
        if let Some(spectra) = &mut sums.spectra {
            let own =
                shares.deal(frames.into(), |it| [0..count, it.share(length, CHANNELS_AT_ONCE)]);
            spectra.add(own.into_owned(), &tail.decimated(self.request.huygens.every));
        }
    }

    fn show<'a>(&'a self, sums: &FarFieldSums, evidence: &mut Evidence<'a>) {
        let kind = WatchedKind::FarField { unsettled: UNSETTLED };
        evidence.watched.extend(self.judged.watch(self.signals(&sums.echoes), kind));
    }

    fn finish(&self, sums: FarFieldSums, tail: &Tail, record: &mut Record) {
        let FarFieldRequest { huygens, frequencies, .. } = self.request;
        if let Some(spectra) = sums.spectra {
            record.amplitudes =
                self.radiate(spectra.finish(&tail.decimated(huygens.every)).into_sums());
        } else {
            let signals = self.signals(&sums.echoes);
            record.amplitudes = amplitudes_of(&signals, frequencies, tail.extrapolator.as_ref());
            record.echoes = signals.as_chunks().0.to_vec();
        }
        let pulse = self.incident.timing.pulse.spectrum(frequencies);
        let inverse = Array1::from_iter(pulse.iter().map(Complex64::inv));
        record
            .amplitudes
            .zip_mut_with(&inverse, |parts, inverse| *parts = parts.map(|part| part * inverse));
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
