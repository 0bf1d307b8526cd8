//! The time loop, from the first step or from a checkpoint to the last.

use std::io;

use ndarray::{Array2, Axis};
use serde::{Deserialize, Serialize};

use super::observer::Observer;
use super::setup::FRAMES_PER_BATCH;
use super::stop::{Progress, StopRule};
use super::store::Key;
use crate::analysis::Verdict;
use crate::monitors::{Evidence, Frames, Judged, Record, Recording};
use crate::solver::Solver;
use crate::support::error::Result;
use crate::support::state::{State, Tape};

pub(super) struct TimeLoop<'a> {
    solver: Solver<'a>,
    /// The first is watched for growth.
    monitors: Vec<Box<dyn Recording + 'a>>,
    stop: StopRule<'a>,
    state: LoopState,
}

/// All that changes in the loop itself.
#[derive(Serialize, Deserialize)]
struct LoopState {
    progress: Progress,
    /// By monitor and by part of the field: the frames that it has yet to get. The bits of its result depend on the batches,
    /// and so those are the same however the steps are taken.
    batch: Vec<Vec<Array2<f32>>>,
    batch_end: usize,
}

impl State for TimeLoop<'_> {
    fn carry(&mut self, tape: &mut Tape) -> io::Result<()> {
        let Self { solver, monitors, state, stop: _ } = self;
        solver.carry(tape)?;
        state.carry(tape)?;
        monitors.iter_mut().try_for_each(|monitor| monitor.carry(tape))
    }
}

impl<'a> TimeLoop<'a> {
    /// The `solver` has the sampler of each of the `monitors`.
    pub fn new(
        solver: Solver<'a>,
        monitors: Vec<Box<dyn Recording + 'a>>,
        stop: StopRule<'a>,
    ) -> Self {
        let state = LoopState { progress: stop.start(), batch: Vec::new(), batch_end: 0 };
        Self { solver, monitors, stop, state }
    }

    /// The `key` is that of the run in the archive.
    pub fn run(mut self, key: impl FnOnce() -> Key, observer: &dyn Observer) -> Result<Record> {
        let stride = self.solver.stride(observer.is_waiting());
        let tell = |notice| observer.notice(notice);
        let communicator = self.solver.communicator();
        let mut checkpoint =
            observer.archive().and_then(|archive| archive.checkpoint(key, communicator, &tell));
        checkpoint.iter().try_for_each(|checkpoint| checkpoint.restore(&mut self))?;
        while self.solver.steps() < self.state.progress.expected() {
            self.advance(stride).inspect_err(|_| checkpoint.iter().for_each(|it| it.discard()))?;
            let steps = self.solver.steps();
            let outcome = observer.progress(steps, self.state.progress.expected());
            match &mut checkpoint {
                Some(checkpoint) => checkpoint.attend(&mut self, steps, outcome)?,
                None => outcome?,
            }
        }
        Ok(self.finish())
    }

    /// Takes up to `stride` steps, and hands on the batch if they complete it.
    fn advance(&mut self, stride: usize) -> Result<()> {
        let Self { solver, monitors, stop, state: LoopState { progress, batch, batch_end } } = self;
        if batch.is_empty() {
            *batch_end = progress.expected().min(solver.steps() + FRAMES_PER_BATCH * stop.every);
        }
        let sampled = solver.advance(stride.min(*batch_end - solver.steps()));
        if batch.is_empty() {
            *batch = sampled;
        } else {
            for (all, more) in batch.iter_mut().flatten().zip(sampled.iter().flatten()) {
                all.append(Axis(0), more.view()).expect("frames are alike");
            }
        }
        let steps = solver.steps();
        if steps == *batch_end {
            stop.check_growth(progress, batch[0][0].view(), steps)?;
            for ((monitor, parts), shares) in
                monitors.iter_mut().zip(batch.drain(..)).zip(solver.shares())
            {
                monitor.add(Frames { parts, shares }, &progress.tail);
            }
            if progress.is_due(steps) {
                stop.check(progress, steps, &evidence(monitors));
            }
        }
        Ok(())
    }

    fn finish(self) -> Record {
        let Self { solver, monitors, stop, state: LoopState { mut progress, .. } } = self;
        let steps = solver.steps();
        // The monitors need memory to finish in, and the fields are no longer wanted.
        drop(solver);
        let Verdict { residual, changes, .. } =
            stop.verdict(&mut progress, steps, || evidence(&monitors));
        let count = stop.timing.frequencies.len();
        let truncation = changes
            .into_iter()
            .flat_map(|change| std::iter::repeat_n(change, Judged::stride(count)));
        let mut record = Record {
            steps,
            runs: 1,
            residual,
            extrapolated_runs: progress.tail.extrapolator.is_some().into(),
            truncation: truncation.take(count).collect(),
            ..Record::default()
        };
        monitors.into_iter().for_each(|monitor| monitor.finish(&progress.tail, &mut record));
        record
    }
}

fn evidence<'a>(monitors: &'a [Box<dyn Recording + '_>]) -> Evidence<'a> {
    let mut evidence = Evidence::default();
    monitors.iter().for_each(|monitor| monitor.show(&mut evidence));
    evidence
}
