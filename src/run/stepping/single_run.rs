//! One time-domain solution in open space, for a wave or for impressed currents.

use glam::DVec3;
use ndarray::Array2;
use num_complex::Complex64;

use super::key::key;
use super::setup::{Excitation, JUDGED, Setup};
use super::stop::StopCriterion;
use super::time_loop::{Ending, Monitors, TimeLoop};
use crate::analysis::{Ringing, Watched, WatchedKind};
use crate::discretize::Plan;
use crate::monitors::{FarFieldMonitor, MapMonitor, ProbeMonitor, RingingMonitor};
use crate::parallel::Shares;
use crate::run::description::{Description, Illumination, Legend};
use crate::run::model::Model;
use crate::run::observer::Observer;
use crate::run::record::Record;
use crate::run::store::Archive;
use crate::scene::{Direction, Polarization};
use crate::solver::{Currents, Incident, Sampler, Solver, Source};
use crate::support::error::Result;
use crate::support::numerics::dft::Tail;
use crate::support::state::state_struct;

/// The linear waves that make up one of this `polarization`: the unit vectors towards the source and
/// along E, in the grid's axes. A circular wave is two, a quarter period apart.
pub(crate) fn linear_waves(
    plan: &Plan,
    from: Direction,
    polarization: Polarization,
) -> Vec<[DVec3; 2]> {
    polarization
        .linear_parts(from)
        .map(|electric| {
            [from.basis()[0], electric.normalize()].map(|vector| plan.axes.to_grid(vector))
        })
        .collect()
}

impl Setup<'_> {
    /// Solves for the [`linear_waves`] of one incident wave, or takes them from the archive.
    pub fn solve(
        &self,
        model: &Model,
        wave: &Illumination,
        observer: &dyn Observer,
    ) -> Result<Record> {
        let waves = linear_waves(self.plan, wave.from, wave.polarization);
        let run = |part: usize, polarization| {
            self.recall_or_run(
                model,
                Excitation::Wave(waves[part]),
                || Legend::Wave(Illumination { polarization, ..wave.clone() }),
                observer,
            )
        };
        let in_quadrature = match wave.polarization {
            Polarization::RightCircular => Polarization::Phi,
            Polarization::LeftCircular => Polarization::Linear(0.0, -1.0),
            linear => return run(0, linear),
        };
        let mut record = run(0, Polarization::Theta)?;
        record.add_in_quadrature(&run(1, in_quadrature)?);
        Ok(record)
    }

    /// Takes a run from the archive, or else solves it and puts it there with its `legend`.
    pub fn recall_or_run(
        &self,
        model: &Model,
        excitation: Excitation,
        legend: impl FnOnce() -> Legend,
        observer: &dyn Observer,
    ) -> Result<Record> {
        let key = || key(self, model, excitation);
        if let Some(record) = observer.recall(key) {
            return Ok(record);
        }
        // A signal that comes after the last step waits until the run is kept.
        let _hold = observer.archive().and_then(Archive::hold);
        let record = self.run(model, excitation, observer)?;
        let mut description = Description::new(self.plan, model);
        description.probes.drain(self.probes.len()..self.plan.scene.probes.len());
        description.maps.truncate(self.maps.len());
        observer.keep(key, &record, || (description, legend()));
        Ok(record)
    }

    pub fn run(
        &self,
        model: &Model,
        excitation: Excitation,
        observer: &dyn Observer,
    ) -> Result<Record> {
        let (plan, coefficients) = (self.plan, &model.coefficients);
        let (incident, currents) = match excitation {
            Excitation::Wave(wave) => (Incident::new(plan, coefficients, wave), None),
            Excitation::Currents(impressed) => (
                Incident::dark(plan, coefficients),
                Some(Currents::new(plan, coefficients.sector, impressed)),
            ),
        };
        let source = currents.as_ref().map_or(Source::Wave(&incident), Source::Currents);
        let mut monitors = OpenMonitors::new(self, model, &incident);
        let solver = Solver::new(plan, coefficients, source, &monitors.samplers(model))?;
        let stop = StopCriterion::new(
            self,
            excitation,
            monitors
                .maps
                .iter()
                .map(MapMonitor::least_steps)
                .fold(incident.least_steps(), usize::max),
        );
        let Ending { steps, verdict, tail } = TimeLoop::new(solver, &mut monitors, stop)
            .run(|| key(self, model, excitation), observer)?;
        let truncation = verdict
            .changes
            .iter()
            .flat_map(|&change| std::iter::repeat_n(change, monitors.stride))
            .take(plan.frequencies.len())
            .collect();
        Ok(Record {
            steps,
            runs: 1,
            residual: if incident.is_cut_short { f64::INFINITY } else { verdict.residual },
            truncation,
            ..monitors.finish(&tail)
        })
    }
}

struct OpenMonitors<'a> {
    setup: &'a Setup<'a>,
    far_field: FarFieldMonitor<'a>,
    ringing: RingingMonitor,
    probes: Vec<ProbeMonitor<'a>>,
    maps: Vec<MapMonitor<'a>>,
    /// One frequency in so many is judged. These are they, and the pulse's spectrum there.
    stride: usize,
    judged: (Vec<f64>, Vec<Complex64>),
    /// By map: the pulse's spectrum at its own frequencies.
    map_pulses: Vec<Vec<Complex64>>,
}

state_struct!(OpenMonitors<'_> { far_field, ringing, probes, maps });

impl<'a> OpenMonitors<'a> {
    fn new(setup: &'a Setup, model: &Model, incident: &'a Incident) -> Self {
        let (plan, huygens, delay) = (setup.plan, &setup.far_field.huygens, setup.delay());
        let maps: Vec<_> = setup
            .maps
            .iter()
            .map(|request| {
                MapMonitor::new(request, plan, incident, [huygens.every, delay], setup.steps)
            })
            .collect();
        let stride = plan.frequencies.len().div_ceil(JUDGED);
        Self {
            far_field: FarFieldMonitor::new(
                &setup.far_field,
                incident,
                delay,
                model.coefficients.subdomain.communicator,
            ),
            ringing: RingingMonitor::new(
                &model.ringing,
                huygens.interval,
                incident.gone / huygens.every,
            ),
            probes: setup
                .probes
                .iter()
                .map(|probe| {
                    ProbeMonitor::new(
                        probe,
                        plan,
                        &model.coefficients,
                        incident,
                        huygens.every.div_ceil(2),
                    )
                })
                .chain(model.terminals.iter().map(|terminal| {
                    ProbeMonitor::of_terminal(terminal, &model.coefficients, incident)
                }))
                .collect(),
            judged: plan
                .frequencies
                .iter()
                .zip(&setup.pulse)
                .step_by(stride)
                .map(|(&f, &pulse)| (f, pulse))
                .unzip(),
            map_pulses: maps
                .iter()
                .map(|map| map.watched().map_or_else(Vec::new, |it| plan.pulse.spectrum(it.1)))
                .collect(),
            setup,
            maps,
            stride,
        }
    }

    /// In the order in which [`Self::add`] takes their frames.
    fn samplers(&self, model: &Model) -> Vec<Sampler> {
        let huygens = &self.setup.far_field.huygens;
        let near = self
            .probes
            .iter()
            .map(|probe| &probe.sampler)
            .chain(self.maps.iter().map(|map| &map.sampler));
        [huygens.sampler(), model.ringing.sampler(huygens.every)]
            .into_iter()
            .chain(near.cloned())
            .collect()
    }

    fn finish(self, tail: &Tail) -> Record {
        let Setup { plan, pulse, far_field, .. } = self.setup;
        let (amplitudes, echoes) =
            self.far_field.finish(&tail.decimated(far_field.huygens.every), pulse);
        let mut probe_records: Vec<_> = self.probes.into_iter().map(|probe| probe.record).collect();
        probe_records
            .iter_mut()
            .for_each(|record| record.finish(&plan.frequencies, pulse, tail.extrapolator.as_ref()));
        Record {
            maps: self.maps.into_iter().map(|map| map.finish(tail)).collect(),
            extrapolated_runs: tail.extrapolator.is_some().into(),
            ringing: vec![self.ringing.record()],
            amplitudes,
            echoes,
            probe_records,
            ..Record::default()
        }
    }
}

impl Monitors for OpenMonitors<'_> {
    fn add(&mut self, sampled: Vec<Array2<f32>>, shares: &[&Shares], tail: &Tail) {
        let mut sampled = sampled.into_iter().zip(shares);
        let mut next = || sampled.next().expect("each sampler has its frames");
        let (frames, shares) = next();
        self.far_field.add(frames, shares, &tail.decimated(self.setup.far_field.huygens.every));
        let mut whole = || {
            let (frames, shares) = next();
            shares.gather(frames)
        };
        self.ringing.add(whole().view());
        self.probes.iter_mut().for_each(|probe| probe.add(whole().view()));
        self.maps.iter_mut().for_each(|map| map.add(whole(), tail));
    }

    fn watched(&self) -> Vec<Watched<'_>> {
        let (frequencies, pulse) = (&self.judged.0[..], &self.judged.1[..]);
        let far = Watched {
            signals: self.far_field.signals(),
            kind: FarFieldMonitor::KIND,
            frequencies,
            pulse,
        };
        let probes = self.probes.iter().map(|probe| Watched {
            signals: probe.record.watched(),
            kind: WatchedKind::NearField,
            frequencies,
            pulse,
        });
        let maps = self.maps.iter().zip(&self.map_pulses).filter_map(|(map, pulse)| {
            map.watched().map(|(signals, frequencies)| Watched {
                signals,
                kind: WatchedKind::NearField,
                frequencies,
                pulse,
            })
        });
        [far].into_iter().chain(probes).chain(maps).filter(|it| !it.signals.is_empty()).collect()
    }

    fn ringing(&self) -> Ringing {
        self.ringing.record()
    }
}
