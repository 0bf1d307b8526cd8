//! The pulse that suits the frequencies, and the frequencies that it can measure at.

use std::f64::consts::TAU;

use super::pulse::Pulse;
use crate::geometry::Bounds;
use crate::scene::{Problem, Waveform};
use crate::support::error::{Error, Result, Subject};
use crate::support::numerics::lists::{highest, lowest};
use crate::support::units::{C0, si};

/// The pulse of a `problem`, covering the frequencies and at least `brisk`. Where the default one, which
/// has no DC, would leave the lowest frequency too faint, a Gaussian takes its place.
pub(crate) fn pulse_of(
    problem: &Problem,
    frequencies: &[f64],
    brisk: f64,
    object: Bounds,
    dt: f64,
) -> Result<Pulse> {
    let cover = highest(frequencies).max(brisk);
    let pulse = Pulse::new(&problem.waveform, cover, dt)?;

    if problem.waveform == Waveform::Automatic
        && !problem.drive.transmits()
        && echo_margin(&pulse, object, lowest(frequencies)) < 10.0
    {
        return Pulse::new(&Waveform::Gaussian(None), cover, dt);
    }
    Ok(pulse)
}

/// How far the echo of a small object at `frequency` is above what single precision can be trusted
/// with. That echo falls off as (ka)², while the near field, and so the rounding, does not.
pub(crate) fn echo_margin(pulse: &Pulse, object: Bounds, frequency: f64) -> f64 {
    const TRUSTED: f64 = 5e-7;
    let size = TAU * frequency / C0 * object.size().max_element() / 2.0;
    pulse.strength(frequency) * size.min(1.0).powi(2) / TRUSTED
}

/// The frequencies that the pulse and the grid can measure at. Any other that the user asked for
/// is an error, and any other of the default band is left out.
pub(crate) fn measurable(
    problem: &Problem,
    frequencies: Vec<f64>,
    pulse: &Pulse,
    cell: f64,
) -> Result<Vec<f64>> {
    let top = highest(&frequencies);
    if top * 2.0 * cell > C0 {
        let (top, cell, needed) = (si(top, "Hz"), si(cell, "m"), si(C0 / (10.0 * top), "m"));
        return Err(Error::new(format!(
            "cells of {cell} are too large to carry any wave at {top}"
        ))
        .hint(format!("10 cells per wavelength need a cell of {needed}"))
        .about(Subject::Grid));
    }
    let (reached, missed): (Vec<_>, Vec<_>) =
        frequencies.iter().zip(pulse.reaches(&frequencies)).partition(|pair| pair.1);
    match missed.first() {
        Some(&(&frequency, _)) if !problem.frequencies.is_empty() || reached.is_empty() => {
            Err(Error::new(format!("the pulse has no energy at {}, so the result there would be noise", si(frequency, "Hz")))
                .hint(match problem.waveform {
                    Waveform::Automatic => "the object is tiny beside that wavelength; check the units, as in 900*MHz".into(),
                    _ => format!("its spectrum ends at {}; change the frequencies, or beta, or leave the waveform to its default", si(pulse.bandwidth, "Hz")),
                })
                .about(Subject::Frequencies))
        }
        _ => Ok(reached.into_iter().map(|pair| *pair.0).collect()),
    }
}
