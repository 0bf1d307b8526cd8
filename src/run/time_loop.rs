//! One time-domain solution, from the first step to the last.

use glam::DVec3;
use ndarray::Array2;
use num_complex::Complex64;

use super::key::key;
use super::model::Model;
use super::observer::Observer;
use super::record::Record;
use super::setup::{Excitation, FRAMES_PER_BATCH, JUDGED, Setup};
use super::stop::StopCriterion;
use crate::analysis::{Watched, WatchedKind};
use crate::discretize::Plan;
use crate::monitors::{FarFieldMonitor, MapMonitor, ProbeMonitor, RingingMonitor};
use crate::scene::{Direction, Polarization};
use crate::solver::{Currents, Incident, Sampler, Solver, Source};
use crate::support::dft::Tail;
use crate::support::error::Result;

/// The linear waves that make up one of this `polarization`: the unit vectors towards the source and
/// along E, in the grid's axes. A circular wave is two, a quarter period apart.
pub(super) fn linear_waves(
    plan: &Plan,
    from: Direction,
    polarization: Polarization,
) -> Vec<[DVec3; 2]> {
    polarization
        .linear_parts(from)
        .map(|electric| [from.basis()[0], electric].map(|vector| plan.frame.to_grid(vector)))
        .collect()
}

impl Setup<'_> {
    /// Solves for the [`linear_waves`] of one incident wave, or takes them from the archive.
    pub fn solve(
        &self,
        model: &Model,
        waves: &[[DVec3; 2]],
        observer: &dyn Observer,
    ) -> Result<Record> {
        let run = |wave: [DVec3; 2]| self.recall_or_run(model, Excitation::Wave(wave), observer);
        let mut record = run(waves[0])?;
        if let Some(&in_quadrature) = waves.get(1) {
            record.add_in_quadrature(&run(in_quadrature)?);
        }
        Ok(record)
    }

    /// Takes a run from the archive, or else solves it and puts it there.
    pub fn recall_or_run(
        &self,
        model: &Model,
        excitation: Excitation,
        observer: &dyn Observer,
    ) -> Result<Record> {
        let key = || key(self, model, excitation);
        observer.recall(key).map_or_else(
            || {
                self.time_loop(model, excitation, observer)
                    .inspect(|record| observer.keep(key, record))
            },
            Ok,
        )
    }

    pub fn time_loop(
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
        let mut monitors = Monitors::new(self, model, &incident);
        let mut solver = Solver::new(plan, coefficients, source, &monitors.samplers(model))?;
        let mut stop = StopCriterion::new(
            self,
            excitation,
            monitors
                .maps
                .iter()
                .map(MapMonitor::least_steps)
                .fold(incident.least_steps(), usize::max),
        );
        while let left @ 1.. = stop.left(solver.steps()) {
            let sampled = solver.advance(left.min(FRAMES_PER_BATCH * self.far_field.huygens.every));
            stop.check_growth(sampled[0].view(), solver.steps())?;
            monitors.add(sampled, &stop.tail);
            if stop.is_due(solver.steps()) {
                stop.check(
                    solver.steps(),
                    &monitors.watched(),
                    &monitors.ringing.record(),
                    coefficients.subdomain.communicator,
                );
            }
            observer.progress(solver.steps(), stop.expected())?;
        }
        let steps = solver.steps();
        drop(solver);
        let verdict = stop.verdict.take().unwrap_or_else(|| {
            stop.judge_cut_off(steps, &monitors.watched(), &monitors.ringing.record())
        });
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
            ..monitors.finish(&stop.tail)
        })
    }
}

/// All that one run records.
struct Monitors<'a> {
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

impl<'a> Monitors<'a> {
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
            far_field: FarFieldMonitor::new(&setup.far_field, incident, delay),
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

    /// The tail counts steps.
    fn add(&mut self, sampled: Vec<Array2<f32>>, tail: &Tail) {
        let mut sampled = sampled.into_iter();
        let mut next = || sampled.next().expect("each sampler has its frames");
        self.far_field.add(next(), &tail.decimated(self.setup.far_field.huygens.every));
        self.ringing.add(next().view());
        self.probes.iter_mut().for_each(|probe| probe.add(next().view()));
        self.maps.iter_mut().for_each(|map| map.add(next(), tail));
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
