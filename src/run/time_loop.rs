//! One time-domain solution, from the first step to the last.

use glam::DVec3;

use super::archive::Key;
use super::key::key;
use super::observer::Observer;
use super::record::Record;
use super::setup::{FRAMES_PER_BATCH, Setup};
use super::stop::StopCriterion;
use crate::analysis::{ProbeRecord, TruncationTest};
use crate::discretize::Plan;
use crate::monitors::{FarFieldMonitor, MapMonitor, ProbeMonitor};
use crate::scene::{Direction, Polarization};
use crate::solver::{Incident, Solver, UpdateCoefficients};
use crate::support::error::Result;
use crate::support::signal::Signal;

impl Setup<'_> {
    /// Solves for one incident wave. A circular one is two linear ones, a quarter period apart.
    pub fn solve(
        &self,
        coefficients: &UpdateCoefficients,
        from: Direction,
        polarization: Polarization,
        observer: &dyn Observer,
    ) -> Result<Record> {
        let [from, in_phase, in_quadrature] = vectors(from, polarization);
        let mut record = self.run(coefficients, from, in_phase, observer)?;
        if in_quadrature != DVec3::ZERO {
            record.add_in_quadrature(&self.run(coefficients, from, in_quadrature, observer)?);
        }
        Ok(record)
    }

    /// The key under which the run of a linearly polarized wave is archived.
    pub fn key(
        &self,
        coefficients: &UpdateCoefficients,
        from: Direction,
        polarization: Polarization,
    ) -> Key {
        let [from, electric, _] = vectors(from, polarization);
        key(self, coefficients, from, electric)
    }

    /// The run of the wave that comes from the unit vector `from`, with E along `electric`.
    fn run(
        &self,
        coefficients: &UpdateCoefficients,
        from: DVec3,
        electric: DVec3,
        observer: &dyn Observer,
    ) -> Result<Record> {
        let key = || key(self, coefficients, from, electric);
        if let Some(record) = observer.recall(key) {
            return Ok(record);
        }
        self.time_loop(coefficients, from, electric, observer)
            .inspect(|record| observer.keep(key, record))
    }

    fn time_loop(
        &self,
        coefficients: &UpdateCoefficients,
        from: DVec3,
        electric: DVec3,
        observer: &dyn Observer,
    ) -> Result<Record> {
        let (plan, every) = (self.plan, self.huygens.every);
        let incident = Incident::new(plan, from, electric);
        let mut far_field = FarFieldMonitor::new(
            plan,
            &self.huygens,
            &incident,
            self.directions,
            self.in_time_domain,
        );
        let mut probes: Vec<_> = self
            .probes
            .iter()
            .map(|probe| ProbeMonitor::new(probe, plan, coefficients, &incident, every.div_ceil(2)))
            .collect();
        let mut maps: Vec<_> = self
            .maps
            .iter()
            .map(|request| MapMonitor::new(request, plan, &incident, every, self.steps))
            .collect();
        let huygens_sampler = self.huygens.sampler(&plan.grid);
        let mut solver = Solver::new(plan, coefficients, &incident)?;
        let mut stop =
            StopCriterion::new(self, maps.iter().map(MapMonitor::least_steps).max().unwrap_or(0));
        while let left @ 1.. = stop.left(solver.steps()) {
            let near = probes
                .iter()
                .map(|probe| &probe.sampler)
                .chain(maps.iter().map(|map| &map.sampler));
            let samplers: Vec<_> = [&huygens_sampler].into_iter().chain(near).collect();
            let sampled = solver.advance(left.min(FRAMES_PER_BATCH * every), &samplers);
            stop.check_growth(sampled[0].view(), solver.steps())?;
            far_field.add(sampled[0].view(), stop.taper.decimated(every));
            probes
                .iter_mut()
                .zip(&sampled[1..])
                .for_each(|(probe, frames)| probe.add(frames.view()));
            maps.iter_mut()
                .zip(&sampled[1 + probes.len()..])
                .for_each(|(map, frames)| map.add(frames.view(), stop.taper));
            stop.check(solver.steps(), || {
                coefficients
                    .subdomain
                    .communicator
                    .agree(self.residual(&far_field.signals(), &probes))
            });
            observer.progress(solver.steps(), stop.expected())?;
        }
        let steps = solver.steps();
        drop(solver);

        let echoes = far_field.signals();
        let residual = stop.residual.unwrap_or_else(|| self.residual(&echoes, &probes));
        let residual = if steps < self.plan.first_echo_steps() { f64::INFINITY } else { residual };
        let mut probe_records: Vec<ProbeRecord> =
            probes.into_iter().map(|probe| probe.record).collect();
        probe_records
            .iter_mut()
            .for_each(|probe_record| probe_record.finish(&plan.frequencies, &self.pulse));
        let amplitudes = far_field.amplitudes(&echoes, &self.pulse);
        Ok(Record {
            steps,
            runs: 1,
            residual,
            amplitudes,
            echoes: if self.in_time_domain { echoes } else { Vec::new() },
            probe_records,
            maps: maps.into_iter().map(MapMonitor::finish).collect(),
        })
    }

    fn residual(&self, echoes: &[[Signal; 2]], probes: &[ProbeMonitor]) -> f64 {
        let Plan { frequencies, round_trip, .. } = self.plan;
        let test = TruncationTest { frequencies, pulse: &self.pulse, round_trip: *round_trip };
        let near = probes.iter().map(|probe| test.of_probe(&probe.record.watched()));
        near.fold(test.of_far_field(echoes), f64::max)
    }
}

/// Where a wave comes from, and the two parts of its E that are a quarter period apart.
fn vectors(from: Direction, polarization: Polarization) -> [DVec3; 3] {
    let ([from, theta, phi], [e_theta, e_phi]) = (from.basis(), polarization.jones());
    [from, e_theta.re * theta + e_phi.re * phi, e_phi.im * phi]
}
