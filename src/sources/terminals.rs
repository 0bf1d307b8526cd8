//! The currents that a port or some dipoles impress on a few values.

use super::emission::{Emission, Stage};
use super::incident::Incident;
use crate::discretize::{Terminal, Timing};
use crate::grid::{Parity, Value};
use crate::solver::{Currents, Excitation};

/// The change of an answer at which an antenna has settled, on any grid. Its impedance magnifies that near a full reflection.
const TOLERANCE: f64 = 0.002;

/// `impressed` is what a pulse of 1 adds to each value in a step.
pub(super) fn emission<'a>(stage: Stage<'a>, impressed: &[(Value, f64)]) -> Emission<'a> {
    let Stage { layout, timing, sector, ground, .. } = stage;
    let Timing { pulse, dt, .. } = timing;
    let steps = pulse.duration / dt;
    // A step takes H across its start, and E across its middle.
    let at_step = |step: usize| {
        [0.5, 0.0].map(|more| pulse.at(pulse.start + (step as f64 + more) * dt) as f32)
    };
    let amounts = impressed.iter().map(|&(value, amount)| (value, amount.into()));
    let currents = Currents::new(sector, amounts, (0..=steps as usize).map(at_step).collect());
    let parity =
        Parity(Terminal::parities(impressed, layout.mirror_planes()).map(|it| it.unwrap_or(1.0)));
    Emission {
        excitation: Excitation { incident: None, currents, parity, bloch_phases: None },
        incident: Incident::none(layout, timing, ground.map(|it| it.0), steps as usize + 3),
        strength: impressed.iter().map(|it| it.1.abs() as f32).sum::<f32>() * steps as f32,
        tolerance: Some(TOLERANCE),
    }
}
