//! The far field of a solution against time.

use super::driver;
use super::solution::{Provenance, Solution};
use crate::analysis::{FarField, Trace};
use crate::monitors::Record;
use crate::run::{Description, Observer, QuietObserver};
use crate::scene::Problem;
use crate::support::error::{Error, Result};
use crate::support::system::memory;
use crate::support::units::C0;

/// The most directions for which it is given.
const MOST_TRACES: usize = 10_000;

impl Solution {
    /// The far field against time, with any warning about it.
    /// A large pattern keeps no time records, and a run that was extrapolated has too short ones, so those are solved again.
    pub(crate) fn traces(&self, observer: &dyn Observer) -> Result<(FarField, Vec<String>)> {
        let Description { pulse, amplitude, object, .. } = &self.description;
        let directions = &self.answer.rcs()?.patterns[0].directions;
        if self.sweep().is_some() {
            return Err(Error::new("a sweep keeps no far field against time")
                .hint("use range_profile(), or run() for one direction"));
        }
        // A trace runs from the echo to the incident pulse at the origin, however far apart they are.
        let samples = 4.0 * object.center().length() / (C0 * pulse.interval);
        memory::require(
            "a far field against time, with the object so far from [0, 0, 0],",
            60.0 * samples * directions.len() as f64,
        )?;
        let is_extrapolated = self.record.extrapolated_runs > 0;
        let again = match &self.provenance {
            Some(provenance) if is_extrapolated || self.record.echoes.is_empty() => {
                Some(solve_in_time(
                    provenance,
                    (!is_extrapolated).then_some(self.record.steps),
                    observer,
                )?)
            }
            None if self.record.echoes.is_empty() => {
                return Err(Error::new(
                    "this stored run holds its far field only against frequency",
                )
                .hint("use rcs() or range_profile()"));
            }
            _ => None,
        };
        let Record { echoes, steps, .. } = again.as_ref().unwrap_or(&self.record);
        let rings = is_extrapolated && !again.as_ref().is_some_and(Record::has_settled);
        let warning = rings.then(|| format!("the far field still rang after {steps} steps, so an RCS that is taken from it has its sharp resonances blurred"));
        let trace = |(&direction, echo)| Trace::new(pulse, *amplitude, direction, echo);
        let traces = directions.iter().zip(echoes).map(trace).collect();
        Ok((FarField { traces }, Vec::from_iter(warning)))
    }
}

/// Solves again on the same grid, for so many `steps` or until all is quiet, with a time record for each direction.
fn solve_in_time(
    Provenance { problem, plan, .. }: &Provenance,
    steps: Option<usize>,
    observer: &dyn Observer,
) -> Result<Record> {
    let domain = &problem.structure.domain;
    domain
        .require_open("the far field against time")
        .map_err(|error| error.hint("use range_profile()"))?;
    let count = problem.outputs.directions.len();
    if count > MOST_TRACES {
        return Err(Error::new(format!(
            "the far field against time can be had for up to {MOST_TRACES} directions, not {count}"
        )));
    }
    let again = Problem { outputs: problem.outputs.far_field_alone(), steps, ..problem.clone() };
    Ok(driver::solve_as_planned(again, plan.clone(), true, &QuietObserver(observer))?.record)
}
