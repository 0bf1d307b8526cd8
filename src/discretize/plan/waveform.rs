//! A waveform that is given as a function of time, sampled finely enough for the grid.

use super::{MAX_STEPS, Plan};
use crate::scene::{Problem, SILENCE, Waveform};
use crate::support::error::{Error, Result, Subject};
use crate::support::units::C0;

/// Samples a function of time from 0 until it has died out, or for all that the problem's steps can see of it.
pub(crate) fn sample_waveform(
    problem: &Problem,
    function: &mut impl FnMut(f64) -> Result<f64>,
) -> Result<Waveform> {
    const PER_STEP: usize = 2;
    /// A function that has been silent for this many steps, and for as long as it took to fall
    /// silent, has ended.
    const QUIET: usize = 5_000;
    /// Without `steps`, a function that goes on for longer than this is taken to be endless.
    const ENDLESS: usize = 100_000;
    let plain = Problem { waveform: Waveform::Automatic, ..problem.clone() };
    let steps = problem.steps;
    let grid = Plan::new(&plain)?.layout.grid;
    let interval = grid.dt / PER_STEP as f64;
    // The run starts before the wave reaches the origin, and the far side sees it later still.
    let lead = (grid.node([0; 3]).length() / (C0 * grid.dt)) as usize
        + 4 * grid.cells.iter().sum::<usize>();
    let limit = PER_STEP
        * steps.map_or(ENDLESS, |steps| steps.saturating_add(lead).min(MAX_STEPS as usize - 1));
    let (mut values, mut peak, mut last_loud) = (Vec::new(), 0.0, None);
    while values.len() < limit
        && last_loud.is_none_or(|last: usize| values.len() < last + last.max(PER_STEP * QUIET))
    {
        let value = function(values.len() as f64 * interval)?;
        peak = value.abs().max(peak);
        if value.abs() > SILENCE * peak {
            last_loud = Some(values.len());
        }
        values.push(value);
    }
    if steps.is_none() && last_loud.is_some_and(|last| last + PER_STEP * QUIET > limit) {
        return Err(Error::new(format!(
            "the waveform has not died out after {ENDLESS} steps, so the run would never settle"
        ))
        .hint("let it fall to zero, or fix the length with run(#{ steps })")
        .about(Subject::Wave));
    }
    let times = (0..values.len()).map(|n| n as f64 * interval).collect();
    Waveform::sampled(times, values).map_err(|error| error.about(Subject::Wave))
}
