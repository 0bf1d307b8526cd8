//! One time-domain solution of a periodic cell. It has one wavevector along the layers, and so is right for one frequency
//! of a sloping wave, or for all of one that comes along z.

use super::model::Model;
use super::observer::Observer;
use super::record::Record;
use super::setup::{FRAMES_PER_BATCH, JUDGED};
use super::stop::StopCriterion;
use crate::analysis::{Watched, WatchedKind, is_at_onset};
use crate::discretize::{Floquet, Plan};
use crate::monitors::{FloquetMonitor, RingingMonitor};
use crate::parallel::Communicator;
use crate::scene::Polarization;
use crate::solver::{SheetCurrent, Solver, Source};
use crate::support::error::Result;

pub(super) struct PeriodRun<'a> {
    /// With the frequencies and the pulse of this run.
    pub plan: Plan,
    pub floquet: &'a Floquet<'a>,
    pub polarization: Polarization,
    /// The exact number of steps, if the user gave one.
    pub steps: Option<usize>,
}

impl PeriodRun<'_> {
    /// The amplitudes of the record are those of the [`FloquetMonitor`].
    pub fn time_loop(&self, model: &Model, observer: &dyn Observer) -> Result<Record> {
        let (plan, every) = (&self.plan, self.plan.frame_steps());
        let sheet =
            SheetCurrent::new(plan, model.coefficients.sector, self.floquet, self.polarization);
        let mut orders = FloquetMonitor::new(self.floquet, plan.highest_frequency(), every);
        let interval = every as f64 * plan.grid.dt;
        let mut ringing = RingingMonitor::new(
            &model.ringing,
            interval,
            (plan.pulse.duration / interval) as usize + 1,
        );
        let samplers = [orders.sampler.clone(), model.ringing.sampler(every)];
        let mut solver = Solver::new(plan, &model.coefficients, Source::Sheet(&sheet), &samplers)?;

        let (frequencies, can_settle) = self.judged();
        let (pulse, mut stop) = (
            plan.pulse.spectrum(&frequencies),
            StopCriterion::of_period(plan, self.floquet.from, self.steps, can_settle),
        );
        let watched = |orders: &FloquetMonitor| {
            [Watched {
                signals: orders.signals.clone(),
                kind: WatchedKind::NearField,
                frequencies: &frequencies,
                pulse: &pulse,
            }]
        };
        while let left @ 1.. = stop.left(solver.steps()) {
            let sampled = solver.advance(left.min(FRAMES_PER_BATCH * every));
            stop.check_growth(sampled[0].view(), solver.steps())?;
            orders.add(sampled[0].view(), sampled.get(2).map(|frames| frames.view()));
            // Whatever rings in either part rings in their sum.
            ringing.add(
                sampled
                    .get(3)
                    .map_or_else(|| sampled[1].clone(), |other| other + &sampled[1])
                    .view(),
            );
            if stop.is_due(solver.steps()) {
                stop.check(
                    solver.steps(),
                    &watched(&orders),
                    &ringing.record(),
                    Communicator::ALONE,
                );
            }
            observer.progress(solver.steps(), stop.expected())?;
        }
        let (steps, ringing) = (solver.steps(), ringing.record());
        let verdict = stop
            .verdict
            .take()
            .unwrap_or_else(|| stop.judge_cut_off(steps, &watched(&orders), &ringing));
        Ok(Record {
            steps,
            runs: 1,
            residual: if can_settle { verdict.residual } else { 0.0 },
            amplitudes: orders.finish(&plan.frequencies, &stop.tail),
            extrapolated_runs: stop.tail.extrapolator.is_some().into(),
            ringing: vec![ringing],
            ..Record::default()
        })
    }

    /// The frequencies that the run waits for, and whether they can settle. Those at an onset count only if there are no others.
    fn judged(&self) -> (Vec<f64>, bool) {
        let spread = self
            .plan
            .frequencies
            .iter()
            .copied()
            .step_by(self.plan.frequencies.len().div_ceil(JUDGED));
        let (at_onsets, others): (Vec<f64>, Vec<f64>) =
            spread.partition(|&frequency| is_at_onset(self.floquet, frequency));
        if others.is_empty() { (at_onsets, false) } else { (others, true) }
    }
}
