//! What a probe recorded, and the resonances of a run, as tables.

use num_complex::Complex64;

use crate::analysis::{Resonance, phase};
use crate::support::numerics::signal::Signal;
use crate::table::Table;

impl Table {
    pub(crate) fn of_signal(signal: &Signal) -> Self {
        Self::new([
            ("time_s", (0..signal.values.len()).map(|sample| signal.time(sample)).collect()),
            ("value", signal.values.iter().copied().collect()),
        ])
    }

    /// The magnitude and phase of one phasor for each frequency.
    pub(crate) fn of_spectrum(frequencies: &[f64], phasors: &[Complex64]) -> Self {
        Self::new([
            ("frequency_hz", frequencies.iter().copied().collect()),
            ("magnitude", phasors.iter().map(|z| z.norm()).collect()),
            ("phase_deg", phasors.iter().copied().map(phase).collect()),
        ])
    }

    pub(crate) fn of_resonances(resonances: &[Resonance]) -> Self {
        Self::new([
            ("frequency_hz", resonances.iter().map(|it| it.frequency).collect()),
            ("q", resonances.iter().map(|it| it.q).collect()),
        ])
    }
}
