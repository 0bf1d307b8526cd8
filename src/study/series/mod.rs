//! The runs that a problem needs on one grid, and how their records add up. This file lists the kinds.

mod incidences;
mod interface;
mod periodic;
mod sweep;
mod transmit;
mod wave;

use crate::discretize::Plan;
use crate::scene::{Drive, Problem};

pub(super) use interface::{Finding, Outline, Series};

pub(super) fn series_for<'a>(problem: &'a Problem, plan: &'a Plan) -> Box<dyn Series<'a> + 'a> {
    let outputs = &problem.outputs;
    if let Some((period, waves)) = problem.structure.period().zip(problem.drive.waves()) {
        return Box::new(periodic::PeriodicSeries::new(plan, period, &waves));
    }
    match problem.drive {
        Drive::Wave(from, polarization) => {
            Box::new(wave::WaveSeries::new(plan, outputs, from, polarization))
        }
        Drive::Sweep(ref sweep) => Box::new(sweep::SweepSeries::new(plan, sweep)),
        Drive::Ports | Drive::Dipoles => Box::new(transmit::FeedSeries::new(plan, outputs)),
    }
}
