//! What stays the same from one incident wave to the next.

use glam::DVec3;
use num_complex::Complex64;

use crate::discretize::Plan;
use crate::grid::Value;
use crate::monitors::{FarFieldRequest, HuygensBox, MOST_FRAMES, map_memory, map_values};
use crate::parallel::Communicator;
use crate::scene::{Direction, MapRequest, Probe};
use crate::support::units::C0;

/// The frames of the Huygens box that are taken between two meetings of all threads.
pub(super) const FRAMES_PER_BATCH: usize = 8;

/// The most frequencies at which a run is judged.
pub(super) const JUDGED: usize = 512;
/// The strips of the box on which a pattern is watched are at most this share of a wavelength wide.
const WATCHED_STRIPS: f64 = 0.16;
/// The running DFTs may hold back this many bytes of frames, or this many for each cell.
const BACKLOG_BYTES: (f64, f64) = (40e6, 2.0);

/// What drives one run.
#[derive(Clone, Copy)]
pub(crate) enum Excitation<'a> {
    /// The unit vectors towards the source of a plane wave and along its E, in the grid's axes.
    Wave([DVec3; 2]),
    /// What a pulse of 1 adds to some values.
    Currents(&'a [(Value, f64)]),
}

/// What stays the same from one incident wave to the next.
pub(crate) struct Setup<'a> {
    pub plan: &'a Plan,
    pub far_field: FarFieldRequest<'a>,
    /// The spectrum of the incident wave.
    pub pulse: Vec<Complex64>,
    pub probes: &'a [Probe],
    pub maps: &'a [MapRequest],
    /// The exact number of steps, if the user gave one.
    pub steps: Option<usize>,
    /// Whether a run may end while it still rings.
    pub extrapolates: bool,
    /// Those that the whole job is made of.
    pub incidences: usize,
}

impl<'a> Setup<'a> {
    /// For a far field in these `directions`.
    pub fn new(plan: &'a Plan, directions: &'a [Direction], steps: Option<usize>) -> Self {
        // Steps of the golden ratio spread the watched directions over any regular pattern.
        let spread = |n: f64| {
            directions
                .get(((n * 0.618_034).fract() * directions.len() as f64) as usize)
                .copied()
                .unwrap_or_default()
        };
        Self::watching(plan, directions, [1.0, 2.0, 3.0].map(spread), steps)
    }

    /// The same, where the `watched` directions stand for all if those are too many to record in time.
    pub fn watching(
        plan: &'a Plan,
        directions: &'a [Direction],
        watched: [Direction; 3],
        steps: Option<usize>,
    ) -> Self {
        // A time record costs about as much as the spectrum of the whole Huygens box at 12 frequencies.
        // Over a ground it is no far field, and serves only to be watched.
        let most =
            if plan.scene.ground.is_some() { 0 } else { (plan.frequencies.len() / 12).max(8) };
        let (huygens, in_time_domain) = (HuygensBox::new(plan), directions.len() <= most);
        let rough = (!in_time_domain)
            .then(|| (huygens.coarsened(WATCHED_STRIPS * C0 / plan.highest_frequency()), watched));
        let far_field =
            FarFieldRequest { huygens, frequencies: &plan.frequencies, directions, rough };
        Self {
            plan,
            far_field,
            pulse: plan.pulse.spectrum(&plan.frequencies),
            probes: &[],
            maps: &[],
            steps,
            extrapolates: true,
            incidences: 1,
        }
    }

    /// The values in a frame that go into running DFTs.
    fn transformed(&self) -> usize {
        let of_box = if self.far_field.rough.is_some() { self.far_field.huygens.len() } else { 0 };
        of_box + self.maps.iter().map(|request| map_values(request, self.plan)).sum::<usize>()
    }

    /// The frames that the running DFTs hold back, so that a run need not go on for its tail.
    pub fn delay(&self) -> usize {
        let bytes = BACKLOG_BYTES.0.max(BACKLOG_BYTES.1 * self.plan.cell_count() as f64);
        match self.steps {
            Some(_) => 0,
            None if self.transformed() == 0 => usize::MAX,
            None => ((bytes / 4.0) as usize / self.transformed()).min(MOST_FRAMES),
        }
    }

    /// The bytes that the monitors and the answers take in each of the processes that share the grid.
    pub fn memory(&self, communicator: Communicator) -> f64 {
        let FarFieldRequest { huygens, frequencies, directions, rough } = &self.far_field;
        let held_back =
            4.0 * self.delay().min(2 * self.plan.first_echo_steps() / huygens.every) as f64;
        let spectra =
            if rough.is_some() { 8.0 * frequencies.len() as f64 + held_back } else { 0.0 };
        let of_map = |request| {
            map_memory(request, self.plan) + held_back * map_values(request, self.plan) as f64
        };
        huygens.len() as f64
            * ((spectra + 4.0 * FRAMES_PER_BATCH as f64) / communicator.size as f64 + 12.0)
            + 150.0 * frequencies.len() as f64 * directions.len() as f64
            + self.maps.iter().map(of_map).sum::<f64>()
    }
}
