//! What the runs on one grid have in common, and what each has of its own.

use std::borrow::Cow;

use serde::Serialize;

use super::stop::{grid_tolerance, resonant_lines};
use crate::analysis::Resonance;
use crate::discretize::{Floquet, Layout, Plan, Timing};
use crate::geometry::Bounds;
use crate::monitors::{FarFieldRequest, MOST_FRAMES, PlacedMap};
use crate::scene::{Direction, Ground, Probe, Problem, Sensor};
use crate::solver::{IncidentTable, WaveScales};
use crate::sources::Source;
use crate::support::error::{Result, Subject};

/// The frames that are taken between two meetings of all threads.
pub(super) const FRAMES_PER_BATCH: usize = 8;
/// The running DFTs may hold back this many bytes of frames, or on a large grid this many for each cell.
const BACKLOG_BYTES: f64 = 40e6;
const BACKLOG_PER_CELL: f64 = 2.0;
/// A time record of one direction costs about as much as the spectrum of the whole Huygens box at so many frequencies.
const FREQUENCIES_PER_RECORD: usize = 12;
/// So many directions are recorded in time at any cost.
const FEW_DIRECTIONS: usize = 8;

/// What stays the same from one run to the next.
#[derive(Serialize)]
pub(crate) struct Setup<'a> {
    pub layout: &'a Layout,
    pub ground: Option<&'a Ground>,
    pub probes: &'a [Probe],
    pub maps: Vec<PlacedMap>,
    /// The names of the ports.
    pub ports: Vec<&'a str>,
    /// Where the echoes seem to come from, in the scene's axes.
    pub apparent_object: Bounds,
    /// The exact number of steps, if the user gave one.
    pub steps: Option<usize>,
    /// Whether every direction gets a time record, to its very end. Otherwise a run may stop while it still rings.
    pub keeps_traces: bool,
    /// The incidences or ports that all runs together stand for. A small job can afford to settle further.
    pub incidences: usize,
    /// The truncation error that is small beside the grid's own.
    pub(super) tolerance: f64,
    /// The resonant poles of all materials.
    pub(super) lines: Vec<Resonance>,
}

/// What one run has of its own.
#[derive(Serialize)]
pub(crate) struct Job<'a> {
    pub source: Source<'a>,
    pub observation: Observation<'a>,
    pub timing: Cow<'a, Timing>,
}

/// What is recorded of the field that leaves.
#[derive(Serialize)]
pub(crate) enum Observation<'a> {
    /// The far field in these directions. If those are too many to record in time, the stop rule watches only the three that follow.
    FarField(Vec<Direction>, [Direction; 3]),
    /// The diffraction orders of a periodic cell.
    Orders(Floquet<'a>),
}

impl Observation<'_> {
    /// The far field in these `directions`, three of which stand for all.
    pub fn of(directions: Vec<Direction>) -> Self {
        // Steps of the golden ratio spread the three over any regular pattern.
        let spread = |n: f64| ((n * 0.618_034).fract() * directions.len() as f64) as usize;
        let watched =
            [1.0, 2.0, 3.0].map(|n| directions.get(spread(n)).copied().unwrap_or_default());
        Self::FarField(directions, watched)
    }
}

impl<'a> Setup<'a> {
    pub fn new(
        problem: &'a Problem,
        plan: &'a Plan,
        incidences: usize,
        keeps_traces: bool,
    ) -> Result<Self> {
        let Plan { matter, layout, timing, .. } = plan;
        let placed = |(number, request)| {
            PlacedMap::new(request, &matter.structure, layout, timing)
                .map_err(|error| error.about(Subject::Map(number)))
        };
        Ok(Self {
            layout,
            ground: matter.structure.ground(),
            probes: &problem.outputs.probes,
            maps: problem.outputs.maps.iter().enumerate().map(placed).collect::<Result<_>>()?,
            ports: matter.structure.loads.iter().filter_map(|load| load.port.as_deref()).collect(),
            apparent_object: plan.apparent_object(),
            steps: problem.steps,
            keeps_traces,
            incidences,
            tolerance: grid_tolerance(
                plan.cells_per_wavelength().map(|it| it.1).fold(f64::MAX, f64::min),
            ),
            lines: resonant_lines(&matter.materials),
        })
    }

    /// The steps from one frame of a far field to the next. A window of power is sampled twice in each, and needs an even number.
    pub(super) fn frame_steps(&self, timing: &Timing) -> usize {
        let has_window = self.probes.iter().any(|probe| matches!(probe.sensor, Sensor::Window(..)));
        (timing.frame_steps() & !usize::from(has_window)).max(1)
    }

    /// The waves that the boundary must absorb in a run with this `timing`.
    pub(super) fn scales(&self, timing: &Timing) -> WaveScales {
        let highest_frequency = timing.highest_frequency();
        let index = self.ground.and_then(|it| it.backing().material.index(highest_frequency));
        let bottom_index = index.map_or(1.0, |index| index.re.max(1.0));
        WaveScales { highest_frequency, round_trip: timing.round_trip, bottom_index }
    }

    /// How the far field of a `job` is recorded, if it has one.
    pub(super) fn far_field<'j>(&self, job: &'j Job) -> Option<FarFieldRequest<'j>> {
        let Observation::FarField(directions, watched) = &job.observation else { return None };
        let frequencies = &job.timing.frequencies;
        // Over a ground a time record is no far field, and serves only to be watched.
        let most = if self.ground.is_some() {
            0
        } else {
            (frequencies.len() / FREQUENCIES_PER_RECORD).max(FEW_DIRECTIONS)
        };
        let watched = (directions.len() > most && !self.keeps_traces).then_some(*watched);
        Some(FarFieldRequest::new(
            self.layout,
            frequencies,
            self.frame_steps(&job.timing),
            directions,
            watched,
        ))
    }

    /// The frames that the running DFTs hold back, so that a run need not go on for its tail.
    pub(super) fn delay(&self, far_field: Option<&FarFieldRequest>) -> usize {
        let of_maps: usize = self.maps.iter().map(PlacedMap::transformed).sum();
        let transformed = of_maps + far_field.map_or(0, FarFieldRequest::transformed);
        let bytes = BACKLOG_BYTES.max(BACKLOG_PER_CELL * self.layout.cell_count() as f64);
        match self.steps {
            Some(_) => 0,
            None if transformed == 0 => usize::MAX,
            None => ((bytes / 4.0) as usize / transformed).min(MOST_FRAMES),
        }
    }

    /// The bytes that a `job` takes beside its fields, in each of the `processes` that share the grid.
    pub fn bytes(&self, job: &Job, processes: usize) -> f64 {
        let Some(far_field) = self.far_field(job) else { return 0.0 };
        let (Layout { grid, enclosed, .. }, timing) = (self.layout, &job.timing);
        let held_back = self
            .delay(Some(&far_field))
            .min(2 * timing.first_echo_steps() / self.frame_steps(timing));
        IncidentTable::bytes(grid, timing.pulse.duration, self.ground.map(|_| enclosed.shape()[2]))
            + far_field.bytes(FRAMES_PER_BATCH, held_back, processes)
            + self.maps.iter().map(|map| map.bytes(held_back)).sum::<f64>()
    }
}
