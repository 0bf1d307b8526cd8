//! The time step and the pulse.

pub(super) mod band;
pub(super) mod cfl;
pub(super) mod crossing;
pub(super) mod dispersion;
pub(super) mod pulse;

use serde::Serialize;

use crate::scene::Waveform;
use crate::support::error::{Result, Subject};
use crate::support::numerics::lists::highest;
use pulse::Pulse;

/// The frequencies, the pulse and the time scales of a plan.
#[derive(Clone, Debug, Serialize)]
pub(crate) struct Timing {
    /// Those at which results are wanted, in the user's order.
    pub frequencies: Vec<f64>,
    pub pulse: Pulse,
    /// The incident field in V/m when the pulse is 1.
    pub amplitude: f64,
    /// The time step.
    pub dt: f64,
    /// The time that a wave needs to cross the object and come back, through its materials.
    pub round_trip: f64,
    /// The time that it needs to reach the object from the monitors around it, and to come back.
    pub(super) approach: f64,
}

impl Timing {
    pub fn highest_frequency(&self) -> f64 {
        highest(&self.frequencies)
    }

    /// The steps after which the whole pulse has crossed the object and its echo has come back.
    pub fn first_echo_steps(&self) -> usize {
        ((self.pulse.duration + self.round_trip + self.approach) / self.dt) as usize
    }

    /// The steps from one frame of a far field to the next. Nothing in the pulse is aliased, and the wanted
    /// frequencies lie well within the pass band of the filter that rebuilds the signal.
    pub fn frame_steps(&self) -> usize {
        let rate = (2.0 * self.pulse.bandwidth).max(3.8 * self.highest_frequency());
        ((1.0 / (rate * self.dt)) as usize).max(1)
    }

    /// The timing of a run that is wanted at one `frequency` alone.
    pub fn narrowed_to(&self, frequency: f64) -> Result<Self> {
        let pulse = Pulse::new(&Waveform::Automatic, 1.5 * frequency, self.dt)
            .map_err(|error| error.about(Subject::Frequencies))?;
        Ok(Self { frequencies: vec![frequency], pulse, ..self.clone() })
    }
}
