//! What stays the same from one incident wave to the next.

use num_complex::Complex64;

use crate::discretize::Plan;
use crate::monitors::{HuygensBox, map_memory};
use crate::scene::{Direction, MapRequest, Probe};

/// The frames of the Huygens box that are taken between two meetings of all threads.
pub(super) const FRAMES_PER_BATCH: usize = 8;

/// What stays the same from one incident wave to the next.
pub(super) struct Setup<'a> {
    pub plan: &'a Plan,
    pub huygens: HuygensBox,
    /// The spectrum of the incident wave.
    pub pulse: Vec<Complex64>,
    pub directions: &'a [Direction],
    /// Whether each direction gets its own time record.
    pub in_time_domain: bool,
    pub probes: &'a [Probe],
    pub maps: &'a [MapRequest],
    /// The exact number of steps, if the user gave one.
    pub steps: Option<usize>,
}

impl<'a> Setup<'a> {
    pub fn new(plan: &'a Plan, directions: &'a [Direction], steps: Option<usize>) -> Self {
        // A time record costs about as much as the spectrum of the whole Huygens box at 12
        // frequencies.
        let in_time_domain = directions.len() <= (plan.frequencies.len() / 12).max(8);
        let pulse = plan.pulse.spectrum(&plan.frequencies);
        Self {
            plan,
            huygens: HuygensBox::new(plan),
            pulse,
            directions,
            in_time_domain,
            probes: &[],
            maps: &[],
            steps,
        }
    }

    /// The bytes that the table of the incident wave, the monitors and the answers take.
    pub fn memory(&self) -> f64 {
        let (frequencies, values) = (self.plan.frequencies.len() as f64, self.huygens.len() as f64);
        let spectra = if self.in_time_domain { 0.0 } else { 8.0 * frequencies };
        let table = 512.0 * self.plan.pulse.duration / self.plan.grid.dt;
        table
            + values * (spectra + 4.0 * FRAMES_PER_BATCH as f64 + 12.0)
            + 150.0 * frequencies * self.directions.len() as f64
            + self.maps.iter().map(|request| map_memory(request, self.plan)).sum::<f64>()
    }
}
