//! The time loop, from the first step or from a checkpoint to the last.

use std::io;

use ndarray::{Array2, Axis};

use super::setup::FRAMES_PER_BATCH;
use super::stop::StopCriterion;
use crate::analysis::{Ringing, Verdict, Watched};
use crate::parallel::Shares;
use crate::run::observer::Observer;
use crate::run::store::Key;
use crate::solver::Solver;
use crate::support::error::Result;
use crate::support::numerics::dft::Tail;
use crate::support::state::{State, Tape};

/// All that a run records.
pub(super) trait Monitors: State {
    /// Takes this process's share of a batch of frames, by sampler. The tail counts steps.
    fn add(&mut self, sampled: Vec<Array2<f32>>, shares: &[&Shares], tail: &Tail);

    /// The records that must settle.
    fn watched(&self) -> Vec<Watched<'_>>;

    fn ringing(&self) -> Ringing;
}

/// How a run has ended.
pub(super) struct Ending {
    pub steps: usize,
    pub verdict: Verdict,
    pub tail: Tail,
}

pub(super) struct TimeLoop<'a> {
    solver: Solver<'a>,
    monitors: &'a mut dyn Monitors,
    stop: StopCriterion,
    /// By sampler: the frames that the monitors have yet to get. Their bits depend on the batches, and so those are the same
    /// however the steps are taken.
    batch: Vec<Array2<f32>>,
    batch_end: usize,
}

impl State for TimeLoop<'_> {
    fn carry(&mut self, tape: &mut Tape) -> io::Result<()> {
        let Self { solver, monitors, stop, batch, batch_end } = self;
        let parts: [&mut dyn State; 5] = [solver, *monitors, stop, batch, batch_end];
        parts.into_iter().try_for_each(|part| part.carry(tape))
    }
}

impl<'a> TimeLoop<'a> {
    /// The first sampler of the `solver` is watched for growth.
    pub fn new(solver: Solver<'a>, monitors: &'a mut dyn Monitors, stop: StopCriterion) -> Self {
        Self { solver, monitors, stop, batch: Vec::new(), batch_end: 0 }
    }

    /// The `key` is that of the run in the archive.
    pub fn run(mut self, key: impl FnOnce() -> Key, observer: &dyn Observer) -> Result<Ending> {
        let (stride, communicator, tell) =
            (self.solver.stride(observer.is_waiting()), self.solver.communicator(), |notice| {
                observer.notice(notice)
            });
        let mut checkpoint =
            observer.archive().and_then(|archive| archive.checkpoint(key, communicator, &tell));
        checkpoint.iter().try_for_each(|checkpoint| checkpoint.restore(&mut self))?;
        while self.solver.steps() < self.stop.expected() {
            self.advance(stride).inspect_err(|_| checkpoint.iter().for_each(|it| it.discard()))?;
            let steps = self.solver.steps();
            let outcome = observer.progress(steps, self.stop.expected());
            match &mut checkpoint {
                Some(checkpoint) => checkpoint.attend(&mut self, steps, outcome)?,
                None => outcome?,
            }
        }
        let Self { solver, monitors, mut stop, .. } = self;
        let steps = solver.steps();
        let verdict = stop
            .verdict
            .take()
            .unwrap_or_else(|| stop.judge_cut_off(steps, &monitors.watched(), &monitors.ringing()));
        Ok(Ending { steps, verdict, tail: stop.tail })
    }

    /// Takes up to `stride` steps, and hands on the batch if they complete it.
    fn advance(&mut self, stride: usize) -> Result<()> {
        let Self { solver, monitors, stop, batch, batch_end } = self;
        if batch.is_empty() {
            *batch_end = stop.expected().min(solver.steps() + FRAMES_PER_BATCH * stop.every);
        }
        let sampled = solver.advance(stride.min(*batch_end - solver.steps()));
        if batch.is_empty() {
            *batch = sampled;
        } else {
            batch.iter_mut().zip(sampled).for_each(|(all, more)| {
                all.append(Axis(0), more.view()).expect("frames are alike")
            });
        }
        let (steps, communicator) = (solver.steps(), solver.communicator());
        if steps == *batch_end {
            stop.check_growth(batch[0].view(), steps, communicator)?;
            monitors.add(std::mem::take(batch), &Vec::from_iter(solver.shares()), &stop.tail);
            if stop.is_due(steps) {
                stop.check(steps, &monitors.watched(), &monitors.ringing(), communicator);
            }
        }
        Ok(())
    }
}
