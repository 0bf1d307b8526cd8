//! What gives the numbers of a record their meaning. It is stored with them.

use std::f64::consts::PI;

use ndarray::s;
use serde::{Deserialize, Serialize};

use super::model::Model;
use super::record::Record;
use crate::analysis::{
    Antenna, CrossSections, Diffraction, Drive, Pattern, ProbeRecord, Quadrature, Rcs, Trace,
};
use crate::discretize::Plan;
use crate::geometry::Bounds;
use crate::scene::{Direction, MapRequest, Polarization};
use crate::support::numerics::signal::Signal;

/// What every run has.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Description {
    pub frequencies: Vec<f64>,
    pub dt: f64,
    /// Those that were stepped.
    pub cells: usize,
    /// Where its echoes seem to come from.
    pub object: Bounds,
    /// The incident field in V/m when the pulse is 1.
    pub amplitude: f64,
    /// At the times of a trace.
    pub pulse: Signal,
    /// The names of the probes, and then those of the ports.
    pub probes: Vec<String>,
    pub maps: Vec<MapRequest>,
}

/// What its amplitudes are.
#[derive(Serialize, Deserialize)]
pub(crate) enum Legend {
    Wave(Illumination),
    /// With the number of the port that was driven.
    Feed(Radiation, usize),
    /// They are the fields at the ports of a periodic cell, and come to this.
    Period(Diffraction),
}

/// A plane wave, and where it was observed.
#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct Illumination {
    pub from: Direction,
    pub polarization: Polarization,
    /// Those that are wanted. The ones for the cross sections follow, if there is a rule.
    pub directions: Vec<Direction>,
    pub rule: Option<Quadrature>,
}

/// The ports of an antenna, and where it was observed.
#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct Radiation {
    /// Those that are wanted. The ones of the rule follow, if there is a far field at all.
    pub directions: Vec<Direction>,
    pub rule: Option<Quadrature>,
    /// By port.
    pub resistances: Vec<f64>,
    /// Whether all that is accepted must be radiated, or reach another port.
    pub is_lossless: bool,
    pub radius: f64,
}

impl Description {
    pub(super) fn new(plan: &Plan, model: &Model) -> Self {
        Self {
            frequencies: plan.frequencies.clone(),
            dt: plan.grid.dt,
            cells: model.coefficients.sector.cell_count(),
            object: plan.apparent_object(),
            amplitude: plan.amplitude,
            pulse: Trace::pulse(plan),
            probes: plan.scene.probe_names().map(String::from).collect(),
            maps: plan.scene.maps.clone(),
        }
    }
}

impl Illumination {
    /// The directions of the amplitudes.
    pub fn observed(&self) -> Vec<Direction> {
        let more = self.rule.iter().flat_map(|rule| CrossSections::directions(self.from, rule));
        self.directions.iter().copied().chain(more).collect()
    }

    /// Takes the amplitudes out of a `record`.
    pub(super) fn answer(
        self,
        frequencies: &[f64],
        record: &mut Record,
    ) -> (Rcs, Option<Vec<CrossSections>>) {
        let (Self { from: incidence, polarization, directions, rule }, mut amplitudes) =
            (self, std::mem::take(&mut record.amplitudes));
        let cross_sections = rule.map(|rule| {
            CrossSections::all(
                frequencies,
                polarization,
                &rule,
                amplitudes.slice(s![directions.len().., ..]),
            )
        });
        amplitudes.slice_collapse(s![..directions.len(), ..]);
        let patterns = vec![Pattern { incidence, polarization, directions, amplitudes }];
        (Rcs { frequencies: frequencies.into(), patterns, errors_db: None }, cross_sections)
    }
}

impl Radiation {
    /// The directions of the amplitudes.
    pub fn observed(&self) -> Vec<Direction> {
        self.directions
            .iter()
            .chain(self.rule.iter().flat_map(|rule| &rule.directions))
            .copied()
            .collect()
    }

    /// Takes the amplitudes out of the `record` of port number `driven`, or of the dipoles.
    pub(super) fn drive(
        &self,
        Description { frequencies, dt, probes, .. }: &Description,
        driven: usize,
        record: &mut Record,
    ) -> Drive {
        // A current works against the mean of the voltages before and after its step. The difference is slight, but
        // so is what a mismatched port accepts.
        let centred = |record: &ProbeRecord| {
            let factors = frequencies.iter().map(|frequency| (PI * frequency * dt).cos());
            Vec::from_iter(
                record
                    .spectrum()
                    .into_iter()
                    .zip(factors)
                    .map(|(voltage, factor)| voltage * factor),
            )
        };
        let first = probes.len() - self.resistances.len();
        let spectra: Vec<_> = record.probe_records[first..].iter().map(centred).collect();
        let drive = match probes.get(first + driven) {
            Some(name) => Drive::of_port(name, driven, &self.resistances, &spectra),
            None => Drive::of_dipoles(&spectra),
        };
        let (amplitudes, wanted) = (std::mem::take(&mut record.amplitudes), self.directions.len());
        match &self.rule {
            Some(rule) => drive.radiating(
                amplitudes.slice(s![..wanted, ..]).to_owned(),
                rule.integrate(amplitudes.slice(s![wanted.., ..])),
            ),
            None => drive,
        }
    }

    /// The antenna of these `drives`, and the reasons to doubt it.
    pub(super) fn antenna(self, frequencies: &[f64], drives: Vec<Drive>) -> (Antenna, Vec<String>) {
        let mut antenna =
            Antenna { frequencies: frequencies.into(), directions: self.directions, drives };
        let doubts = antenna.balance(self.is_lossless, self.radius);
        (antenna, doubts)
    }
}
