//! The runs of a sweep, and the sums of their answers.

use std::borrow::Cow;

use super::incidences::{Incidences, SolvedIncidence, Sums};
use super::interface::{Finding, Outline, Series};
use crate::analysis::Rcs;
use crate::discretize::{Plan, Timing};
use crate::monitors::Record;
use crate::run::{Description, Illumination, Job, Legend, Observation};
use crate::scene::{Direction, Sweep};
use crate::sources::Source;
use crate::study::answer::Answer;
use crate::support::error::Result;

/// Beside its own direction, a run of a sweep watches those this many degrees to either side.
const WATCHED_ASIDE: f64 = 15.0;

pub(super) struct SweepSeries<'a> {
    timing: &'a Timing,
    incidences: Incidences<'a>,
    sums: Sums,
}

impl<'a> SweepSeries<'a> {
    pub fn new(plan: &'a Plan, sweep: &'a Sweep) -> Self {
        let incidences = Incidences::new(sweep, plan);
        Self { timing: &plan.timing, sums: incidences.empty_sums(), incidences }
    }
}

impl<'a> Series<'a> for SweepSeries<'a> {
    fn outline(&self) -> Outline {
        let (solved, incidences) = (&self.incidences.solved, self.incidences.count());
        let mut note =
            format!("sweep       {} runs for {} directions", solved.len(), self.sums[0].nrows());
        if incidences > solved.len() {
            note += &format!(", and {} more as their mirror images", incidences - solved.len());
        }
        let waves = solved.iter().map(|it| it.wave).collect();
        Outline { incidences, note: Some(note), ..Outline::of(solved.len(), waves) }
    }

    fn job(&self, number: usize) -> Job<'a> {
        let solved @ &SolvedIncidence { from, polarization, .. } = &self.incidences.solved[number];
        let watched = [0.0, -WATCHED_ASIDE, WATCHED_ASIDE]
            .map(|aside| Direction { phi: from.phi + aside, ..from });
        Job {
            source: Source::PlaneWave(from, polarization),
            observation: Observation::FarField(self.incidences.observed(solved), watched),
            timing: Cow::Borrowed(self.timing),
        }
    }

    fn legend(&self, number: usize, _: &Record) -> Legend {
        let solved @ &SolvedIncidence { from, polarization, .. } = &self.incidences.solved[number];
        Legend::Wave(Illumination {
            from,
            polarization,
            directions: self.incidences.observed(solved),
            rule: None,
        })
    }

    fn add(&mut self, number: usize, record: Record, _: &Description) -> Result<()> {
        self.incidences.add(&self.incidences.solved[number], &record.amplitudes, &mut self.sums);
        Ok(())
    }

    fn finish(self: Box<Self>) -> Finding {
        let patterns = self.incidences.patterns(&self.sums);
        let rcs = Rcs { frequencies: self.timing.frequencies.clone(), patterns, errors_db: None };
        Finding { answer: Answer::Scattering(Some(rcs), None), ..Finding::default() }
    }
}
