//! What the driver asks of a series of runs.

use glam::DVec3;

use crate::monitors::Record;
use crate::run::{Description, Job, Legend};
use crate::study::answer::Answer;
use crate::support::error::Result;

/// Runs that come in rounds. Those of one round do not depend on each other, and are numbered from 0.
pub(crate) trait Series<'a> {
    fn outline(&self) -> Outline;

    /// Begins the next round and gives the number of its runs, after so many are `done`. With none, the series is over.
    fn next_round(&mut self, done: usize) -> Result<usize> {
        Ok(self.outline().runs - done)
    }

    fn job(&self, number: usize) -> Job<'a>;

    /// What the `record` of a run is of, to be stored with it.
    fn legend(&self, number: usize, record: &Record) -> Legend;

    /// Takes the `record` of a run. The runs come in order.
    fn add(&mut self, number: usize, record: Record, description: &Description) -> Result<()>;

    fn finish(self: Box<Self>) -> Finding;
}

/// What is known of a series before its grid is filled.
pub(crate) struct Outline {
    /// The number of runs, or a guess if that depends on their results.
    pub runs: usize,
    /// The incidences or ports that they stand for.
    pub incidences: usize,
    /// The grids that each of them steps.
    pub grids: usize,
    /// The unit vectors towards the source and along E of each plane wave, in the grid's axes.
    pub waves: Vec<[DVec3; 2]>,
    /// A line for the plan that says why there are so many runs.
    pub note: Option<String>,
}

impl Outline {
    /// For so many `runs` of a real field with these `waves`.
    pub(super) fn of(runs: usize, waves: Vec<[DVec3; 2]>) -> Self {
        Self { runs, incidences: 1, grids: 1, waves, note: None }
    }
}

/// What a series has come to.
#[derive(Default)]
pub(crate) struct Finding {
    pub answer: Answer,
    /// The record whose echoes, probes and maps are those of the solution.
    pub near_fields: Record,
    /// Reasons to doubt the answer.
    pub doubts: Vec<String>,
    /// Whether those tell already why any run has not settled.
    pub explains_unsettled: bool,
}
