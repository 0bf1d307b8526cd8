//! The list of what can drive a run. Each source has a file that makes its [`Emission`].

mod emission;
mod floquet_sheet;
mod incident;
mod over_ground;
mod plane_wave;
mod terminals;

use serde::Serialize;

use crate::discretize::Floquet;
use crate::scene::{Direction, Polarization};

pub(crate) use emission::{Emission, Stage};
pub(crate) use incident::Incident;
pub(crate) use plane_wave::wave_vectors;

#[derive(Clone, Serialize)]
pub(crate) enum Source<'a> {
    /// A linearly polarized plane wave. The grid holds the field that matter scatters from it.
    PlaneWave(Direction, Polarization),
    /// The currents of the feed with this number: one port, or all dipoles. The grid holds the total field.
    Feed(usize),
    /// The sheet of current that sends a plane wave onto a periodic cell. The grid holds the total field.
    FloquetSheet(Floquet<'a>, Polarization),
}

impl Source<'_> {
    pub fn emission<'s>(&self, stage: Stage<'s>) -> Emission<'s> {
        match *self {
            Self::PlaneWave(from, polarization) => plane_wave::emission(stage, from, polarization),
            Self::Feed(number) => terminals::emission(stage, &stage.feeds[number]),
            Self::FloquetSheet(ref floquet, polarization) => {
                floquet_sheet::emission(stage, floquet, polarization)
            }
        }
    }
}
