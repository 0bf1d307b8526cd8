//! The runs of a sweep, and the sums of their answers.

use super::incidences::{Incidences, Job};
use super::sharing::{Runs, Sharing, WholeJob};
use crate::analysis::Pattern;
use crate::discretize::Plan;
use crate::run::description::{Description, Illumination, Legend};
use crate::run::model::Model;
use crate::run::observer::Observer;
use crate::run::record::Record;
use crate::run::stepping::key::key;
use crate::run::stepping::setup::{Excitation, Setup};
use crate::run::store::Key;
use crate::scene::Direction;
use crate::support::error::Result;

/// Beside its own direction, a run of a sweep watches those this many degrees to either side.
const WATCHED_ASIDE: f64 = 15.0;

pub(crate) struct SweepRuns<'a> {
    pub plan: &'a Plan,
    pub incidences: &'a Incidences<'a>,
    pub model: &'a Model,
    pub steps: Option<usize>,
}

/// Calls `work` with the setup of one job.
pub(crate) fn with_setup<T>(
    plan: &Plan,
    incidences: &Incidences,
    job: &Job,
    steps: Option<usize>,
    work: impl FnOnce(&Setup) -> T,
) -> T {
    let watched = [0.0, -WATCHED_ASIDE, WATCHED_ASIDE]
        .map(|aside| Direction { phi: job.from.phi + aside, ..job.from });
    let observed = incidences.observed(job);
    work(&Setup {
        incidences: incidences.count(),
        ..Setup::watching(plan, &observed, watched, steps)
    })
}

impl SweepRuns<'_> {
    /// The record holds how the runs ended.
    pub fn solve(
        &self,
        sharing: Sharing,
        observer: &dyn Observer,
    ) -> Result<(Vec<Pattern>, Record)> {
        let (mut sums, mut all) = (self.incidences.empty_sums(), Record::default());
        sharing.solve(self, &WholeJob::new(observer, self.count()), |number, record| {
            self.incidences.add(&self.incidences.jobs[number], &record.amplitudes, &mut sums);
            all.count_in(&record);
        })?;
        Ok((self.incidences.patterns(&sums), all))
    }
}

impl Runs for SweepRuns<'_> {
    fn count(&self) -> usize {
        self.incidences.jobs.len()
    }

    fn key(&self, number: usize) -> Key {
        let job = &self.incidences.jobs[number];
        with_setup(self.plan, self.incidences, job, self.steps, |setup| {
            key(setup, self.model, Excitation::Wave(job.wave))
        })
    }

    fn run(&self, number: usize, observer: &dyn Observer) -> Result<Record> {
        let job = &self.incidences.jobs[number];
        with_setup(self.plan, self.incidences, job, self.steps, |setup| {
            setup.run(self.model, Excitation::Wave(job.wave), observer)
        })
    }

    fn meaning(&self, number: usize, _: &Record) -> (Description, Legend) {
        let job = &self.incidences.jobs[number];
        let wave = Illumination {
            from: job.from,
            polarization: job.polarization,
            directions: self.incidences.observed(job),
            rule: None,
        };
        (Description::new(self.plan, self.model), Legend::Wave(wave))
    }
}
