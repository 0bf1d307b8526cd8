//! The runs of an antenna: one for each port, or one for all dipoles.

use ndarray::s;

use super::model::{Model, drives};
use super::observer::Observer;
use super::record::Record;
use super::setup::{Excitation, Setup};
use crate::analysis::{Antenna, Drive, ProbeRecord, Quadrature};
use crate::discretize::Plan;
use crate::scene::{Direction, Scene};
use crate::support::error::{Error, Result, Subject};

/// The degrees between the directions of the whole sphere, and between those of a band of more frequencies than this.
const SPACING: (usize, usize, usize) = (5, 10, 25);

/// The far field of an antenna.
pub(super) struct Radiation {
    /// Those that are wanted, and then those of the rule.
    pub observed: Vec<Direction>,
    rule: Option<Quadrature>,
}

pub(super) fn check(scene: &Scene) -> Result<()> {
    if !scene.can_transmit() {
        return Err(Error::new("the scene has no port or dipole to transmit with")
            .hint("add one, as in port(\"feed\", [0, 0, -1*mm], [0, 0, 1*mm])"));
    }
    Ok(())
}

impl Radiation {
    /// It has no directions unless it `is_wanted`.
    pub fn new(plan: &Plan, is_wanted: bool) -> Self {
        let (scene, rule) = (&plan.scene, is_wanted.then(|| Quadrature::new(plan)));
        let (spacing, last) = (
            if plan.frequencies.len() > SPACING.2 { SPACING.1 } else { SPACING.0 },
            if scene.ground.is_some() { 90 } else { 180 },
        );
        let sphere = (0..360).step_by(spacing).flat_map(|phi| {
            (0..=last)
                .step_by(spacing)
                .map(move |theta| Direction { theta: f64::from(theta), phi: f64::from(phi) })
        });
        let wanted =
            if scene.directions.is_empty() { sphere.collect() } else { scene.directions.clone() };
        Self {
            observed: rule
                .iter()
                .flat_map(|rule| wanted.iter().chain(&rule.directions))
                .copied()
                .collect(),
            rule,
        }
    }

    /// Solves each drive in turn. The record is that of the first, and tells how all ended.
    pub fn solve(
        &self,
        setup: &Setup,
        model: &Model,
        observer: &dyn Observer,
    ) -> Result<(Antenna, Record)> {
        let (plan, wanted) = (
            setup.plan,
            self.observed.len() - self.rule.as_ref().map_or(0, |rule| rule.directions.len()),
        );
        let (names, resistances): (Vec<&str>, Vec<f64>) = plan
            .scene
            .ports()
            .filter_map(|port| Some((port.port.as_deref()?, port.circuit.ohms?)))
            .unzip();
        let mut antenna = Antenna {
            frequencies: plan.frequencies.clone(),
            directions: self.observed[..wanted].into(),
            drives: Vec::new(),
        };
        let mut first = None::<Record>;
        for (number, impressed) in drives(plan, &model.terminals).iter().enumerate() {
            let mut record =
                setup.recall_or_run(model, Excitation::Currents(impressed), observer)?;
            let spectra: Vec<_> = record.probe_records[setup.probes.len()..]
                .iter()
                .map(ProbeRecord::spectrum)
                .collect();
            let drive = names.get(number).map_or_else(
                || Drive::of_dipoles(&spectra),
                |name| Drive::of_port(name, number, &resistances, &spectra),
            );
            if names.is_empty() && drive.accepted.iter().all(|&power| power == 0.0) {
                return Err(Error::new(
                    "the dipoles radiate nothing: they lie in metal, or cancel",
                )
                .about(Subject::Dipole(0)));
            }
            let amplitudes = std::mem::take(&mut record.amplitudes);
            antenna.drives.push(match &self.rule {
                Some(rule) => drive.radiating(
                    amplitudes.slice(s![..wanted, ..]).to_owned(),
                    rule.integrate(amplitudes.slice(s![wanted.., ..])),
                ),
                None => drive,
            });
            match &mut first {
                Some(first) => first.count_in(&record),
                None => first = Some(record),
            }
        }
        Ok((antenna, first.unwrap_or_default()))
    }
}
