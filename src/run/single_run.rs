//! One run, for any domain and any source.

use serde::Serialize;

use super::discretization::Discretization;
use super::observer::Observer;
use super::setup::{Job, Observation, Setup};
use super::stop::{FINEST_TOLERANCE, StopRule};
use super::store::{Key, NUMERICS_VERSION};
use super::time_loop::TimeLoop;
use crate::analysis::TruncationTest;
use crate::monitors::{
    FarFieldMonitor, FloquetMonitor, Judged, MapMonitor, ProbeMonitor, Record, RingingMonitor,
    started,
};
use crate::solver::{Sampler, Solver};
use crate::sources::Stage;
use crate::support::encoding::digest;
use crate::support::error::Result;

/// All that a run can read. So the hash of this is its key, and no input can be left out of that.
#[derive(Serialize)]
pub(crate) struct Run<'a> {
    pub setup: &'a Setup<'a>,
    pub discretization: &'a Discretization,
    pub job: Job<'a>,
}

impl Run<'_> {
    /// The key of the run in the archive. The object counts as the solver has it, cell by cell, so the key changes
    /// with a mesh's contents and not with how a script is worded.
    pub fn key(&self) -> Key {
        digest(&(NUMERICS_VERSION, self))
    }

    pub fn solve(&self, observer: &dyn Observer) -> Result<Record> {
        let Self { setup, discretization, job } = self;
        let Discretization { operator, ground, ringing, terminals, feeds } = discretization;
        let (layout, timing) = (setup.layout, &*job.timing);
        let ground = setup.ground.zip(ground.as_deref());
        let emission =
            job.source.emission(Stage { layout, timing, sector: operator.sector(), ground, feeds });
        let incident = &emission.incident;
        let judged = &Judged::at(Judged::among(&timing.frequencies), &timing.pulse);
        let far_field = setup.far_field(job);
        let (every, delay) = (setup.frame_steps(timing), setup.delay(far_field.as_ref()));

        let (outermost, aperture, can_settle) = match (&far_field, &job.observation) {
            (_, Observation::Orders(floquet)) => {
                let monitor = FloquetMonitor::new(floquet, timing);
                let (aperture, can_settle) = (monitor.aperture(), monitor.can_settle);
                (started(monitor), aperture, can_settle)
            }
            (request, Observation::FarField(..)) => {
                let request = request.as_ref().expect("a far field has its request");
                let monitor =
                    FarFieldMonitor::new(request, incident, judged, delay, operator.communicator());
                (started(monitor), request.aperture(), true)
            }
        };
        let mut monitors =
            vec![outermost, started(RingingMonitor { points: ringing, incident, every })];
        let probes = setup
            .probes
            .iter()
            .map(|probe| ProbeMonitor::new(probe, operator, incident, judged, every.div_ceil(2)));
        let ports = terminals.iter().map(|it| ProbeMonitor::of_terminal(it, incident, judged));
        monitors.extend(probes.chain(ports).map(started));
        let mut least_steps = incident.least_steps();
        for map in &setup.maps {
            let monitor = MapMonitor::new(map, incident, every, delay, setup.steps);
            least_steps = least_steps.max(monitor.least_steps());
            monitors.push(started(monitor));
        }

        let extrapolates = setup.steps.is_none() && !setup.keeps_traces;
        let stop = StopRule {
            steps: setup.steps,
            least_steps,
            can_settle,
            every,
            delay,
            timing,
            test: TruncationTest {
                round_trip: timing.round_trip,
                aperture,
                extrapolates,
                lines: &setup.lines,
            },
            tolerances: emission
                .tolerance
                .map_or((FINEST_TOLERANCE, setup.tolerance), |own| (own, own)),
            work: (layout.cell_count() * setup.incidences) as f64,
            strength: emission.strength,
            operator,
        };
        let samplers: Vec<Sampler> = monitors.iter().map(|monitor| monitor.sampler()).collect();
        let solver = Solver::new(operator, &emission.excitation, setup.scales(timing), &samplers)?;
        let mut record = TimeLoop::new(solver, monitors, stop).run(|| self.key(), observer)?;
        if incident.is_cut_short {
            record.residual = f64::INFINITY;
        }
        Ok(record)
    }
}
