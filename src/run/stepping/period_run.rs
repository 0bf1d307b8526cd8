//! One time-domain solution of a periodic cell. It has one wavevector along the layers, and so is right for one frequency
//! of a sloping wave, or for all of one that comes along z.

use ndarray::Array2;
use num_complex::Complex64;

use super::setup::JUDGED;
use super::stop::StopCriterion;
use super::time_loop::{Ending, Monitors, TimeLoop};
use crate::analysis::{LeavingWaves, Ringing, Watched, WatchedKind, is_at_onset, leaving_waves};
use crate::discretize::{Floquet, Plan};
use crate::monitors::{FloquetMonitor, RingingMonitor};
use crate::parallel::Shares;
use crate::run::model::Model;
use crate::run::observer::Observer;
use crate::run::record::Record;
use crate::run::store::Key;
use crate::scene::Polarization;
use crate::solver::{SheetCurrent, Solver, Source};
use crate::support::error::Result;
use crate::support::numerics::dft::Tail;
use crate::support::state::state_struct;

pub(crate) struct PeriodRun<'a> {
    /// With the frequencies and the pulse of this run.
    pub plan: Plan,
    pub floquet: &'a Floquet<'a>,
    pub polarization: Polarization,
    /// The exact number of steps, if the user gave one.
    pub steps: Option<usize>,
}

impl PeriodRun<'_> {
    /// The amplitudes of the record are those of the [`FloquetMonitor`]. The `key` is that of the run in the archive.
    pub fn run(
        &self,
        model: &Model,
        key: impl FnOnce() -> Key,
        observer: &dyn Observer,
    ) -> Result<Record> {
        let (plan, every) = (&self.plan, self.plan.frame_steps());
        let sheet =
            SheetCurrent::new(plan, model.coefficients.sector, self.floquet, self.polarization);
        let ((frequencies, can_settle), interval) = (self.judged(), every as f64 * plan.grid.dt);
        let mut monitors = PeriodMonitors {
            orders: FloquetMonitor::new(self.floquet, plan.highest_frequency(), every),
            ringing: RingingMonitor::new(
                &model.ringing,
                interval,
                (plan.pulse.duration / interval) as usize + 1,
            ),
            pulse: plan.pulse.spectrum(&frequencies),
            frequencies,
        };
        let samplers = [monitors.orders.sampler.clone(), model.ringing.sampler(every)];
        let solver = Solver::new(plan, &model.coefficients, Source::Sheet(&sheet), &samplers)?;
        let stop = StopCriterion::of_period(plan, self.floquet.from, self.steps, can_settle);
        let Ending { steps, verdict, tail } =
            TimeLoop::new(solver, &mut monitors, stop).run(key, observer)?;
        Ok(Record {
            steps,
            runs: 1,
            residual: if can_settle { verdict.residual } else { 0.0 },
            amplitudes: monitors.orders.finish(&plan.frequencies, &tail),
            extrapolated_runs: tail.extrapolator.is_some().into(),
            ringing: vec![monitors.ringing()],
            ..Record::default()
        })
    }

    /// Those of its `record`, each with its frequency.
    pub fn leaving_waves(&self, record: &Record) -> impl Iterator<Item = (f64, LeavingWaves)> {
        let columns = self.plan.frequencies.iter().zip(record.amplitudes.columns());
        columns.map(|(&frequency, fields)| {
            (frequency, leaving_waves(self.floquet, self.polarization, frequency, fields))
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

struct PeriodMonitors<'a> {
    orders: FloquetMonitor<'a>,
    ringing: RingingMonitor,
    /// Those that are judged, and the pulse's spectrum there.
    frequencies: Vec<f64>,
    pulse: Vec<Complex64>,
}

state_struct!(PeriodMonitors<'_> { orders, ringing });

impl Monitors for PeriodMonitors<'_> {
    /// One process holds the whole cell.
    fn add(&mut self, sampled: Vec<Array2<f32>>, _: &[&Shares], _: &Tail) {
        self.orders.add(sampled[0].view(), sampled.get(2).map(|frames| frames.view()));
        // Whatever rings in either part rings in their sum.
        self.ringing.add(
            sampled.get(3).map_or_else(|| sampled[1].clone(), |other| other + &sampled[1]).view(),
        );
    }

    fn watched(&self) -> Vec<Watched<'_>> {
        vec![Watched {
            signals: self.orders.signals.clone(),
            kind: WatchedKind::NearField,
            frequencies: &self.frequencies,
            pulse: &self.pulse,
        }]
    }

    fn ringing(&self) -> Ringing {
        self.ringing.record()
    }
}
