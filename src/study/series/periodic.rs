//! The runs of a periodic scene. A run has one wavevector along the layers, so it is right for all frequencies of a
//! wave along z, but for only one of a sloping wave. That gets as many runs as its band needs.

use std::borrow::Cow;

use glam::DVec3;

use super::interface::{Finding, Outline, Series};
use crate::analysis::{Band, Diffraction, LeavingWaves, is_at_onset, leaving_waves};
use crate::discretize::{Floquet, Plan, Timing};
use crate::monitors::Record;
use crate::run::{Description, Job, Legend, Observation};
use crate::scene::{Direction, Period, Polarization, Sweep};
use crate::sources::{Source, wave_vectors};
use crate::study::answer::Answer;
use crate::support::error::Result;

/// About the runs that the band of a sloping wave takes.
const RUNS_PER_BAND: usize = 12;

pub(super) struct PeriodicSeries<'a> {
    plan: &'a Plan,
    /// Each wave's orders against frequency, with the polarization changing fastest and then θ.
    bands: Vec<(Band<'a>, Polarization)>,
    /// The runs of this round, each with the number of its band.
    round: Vec<(usize, Cow<'a, Timing>)>,
    /// Whether a run has not settled, though its frequency is not at the onset of an order.
    still_rings: bool,
}

impl<'a> PeriodicSeries<'a> {
    pub fn new(
        plan: &'a Plan,
        period: Period,
        Sweep { thetas, phis, polarizations }: &Sweep,
    ) -> Self {
        let band = |(phi, theta, polarization): (usize, usize, usize)| {
            let from = Direction { theta: thetas[theta], phi: phis[phi] };
            (Band::new(Floquet::new(plan, period, from)), polarizations[polarization])
        };
        let all = ndarray::indices((phis.len(), thetas.len(), polarizations.len()));
        Self {
            plan,
            bands: all.into_iter().map(band).collect(),
            round: Vec::new(),
            still_rings: false,
        }
    }

    /// The waves that leave in the `record` of a run, each with its frequency.
    fn leaving_waves(&self, number: usize, record: &Record) -> Vec<(f64, LeavingWaves)> {
        let (band, timing) = &self.round[number];
        let (Band { floquet, .. }, polarization) = &self.bands[*band];
        let columns = timing.frequencies.iter().zip(record.amplitudes.columns());
        columns.map(|(&f, fields)| (f, leaving_waves(floquet, *polarization, f, fields))).collect()
    }
}

impl<'a> Series<'a> for PeriodicSeries<'a> {
    fn outline(&self) -> Outline {
        let mut outline = Outline::of(0, Vec::new());
        for &(Band { ref floquet, .. }, polarization) in &self.bands {
            outline.runs +=
                if floquet.is_normal() { 1 } else { floquet.frequencies.len().min(RUNS_PER_BAND) };
            outline.grids = outline.grids.max(1 + usize::from(floquet.is_complex(polarization)));
            // No mirror suits a circular wave, whose parts differ in parity.
            let [from, electric] = wave_vectors(self.plan.layout.axes, floquet.from, polarization);
            outline.waves.push([
                from,
                if polarization.is_circular() { DVec3::ONE.normalize() } else { electric },
            ]);
        }
        let reason = "as a sloping wave needs its own for several frequencies";
        let note =
            (outline.runs > 1).then(|| format!("runs        about {}, {reason}", outline.runs));
        Outline { note, ..outline }
    }

    fn next_round(&mut self, _: usize) -> Result<usize> {
        let timing = &self.plan.timing;
        self.round.clear();
        for (number, (band, _)) in self.bands.iter().enumerate() {
            for wanted in band.wanted() {
                if band.floquet.is_normal() {
                    self.round.push((number, Cow::Borrowed(timing)));
                    break;
                }
                self.round
                    .push((number, Cow::Owned(timing.narrowed_to(band.frequencies[wanted])?)));
            }
        }
        Ok(self.round.len())
    }

    fn job(&self, number: usize) -> Job<'a> {
        let (band, timing) = self.round[number].clone();
        let (Band { floquet, .. }, polarization) = &self.bands[band];
        let source = Source::FloquetSheet(floquet.clone(), *polarization);
        Job { source, observation: Observation::Orders(floquet.clone()), timing }
    }

    fn legend(&self, number: usize, record: &Record) -> Legend {
        let (band, polarization) = &self.bands[self.round[number].0];
        let mut diffraction = Diffraction::default();
        for (frequency, waves) in self.leaving_waves(number, record) {
            diffraction.add(&band.floquet, *polarization, frequency, waves.view());
        }
        Legend::Period(diffraction)
    }

    fn add(&mut self, number: usize, record: Record, _: &Description) -> Result<()> {
        for (frequency, waves) in self.leaving_waves(number, &record) {
            let band = &mut self.bands[self.round[number].0].0;
            self.still_rings |= !record.has_settled() && !is_at_onset(&band.floquet, frequency);
            band.set(frequency, waves);
        }
        Ok(())
    }

    fn finish(self: Box<Self>) -> Finding {
        let mut diffraction = Diffraction::default();
        for (band, polarization) in &self.bands {
            let waves = band.waves();
            for &frequency in band.floquet.frequencies {
                diffraction.add(
                    &band.floquet,
                    *polarization,
                    frequency,
                    waves[band.number(frequency)].view(),
                );
            }
        }
        Finding {
            doubts: diffraction.warnings(self.plan.matter.is_lossless()).collect(),
            explains_unsettled: !self.still_rings && !diffraction.onsets.is_empty(),
            answer: Answer::Diffraction(diffraction),
            ..Finding::default()
        }
    }
}
