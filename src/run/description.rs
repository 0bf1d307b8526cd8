//! What gives the numbers of a record their meaning. It is stored with them.

use std::f64::consts::PI;

use ndarray::s;
use serde::{Deserialize, Serialize};

use super::discretization::Discretization;
use super::setup::Setup;
use crate::analysis::{
    Antenna, CrossSections, Diffraction, Feeding, Pattern, ProbeRecord, Quadrature, Rcs, Trace,
};
use crate::discretize::Timing;
use crate::geometry::Bounds;
use crate::monitors::Record;
use crate::scene::{Direction, MapRequest, Polarization};
use crate::support::numerics::signal::Signal;

/// What is known of every run, whatever drove it.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Description {
    pub frequencies: Vec<f64>,
    pub dt: f64,
    /// The number of cells that were stepped.
    pub cells: usize,
    /// Where the echoes seem to come from.
    pub object: Bounds,
    /// The incident field in V/m when the pulse is 1.
    pub amplitude: f64,
    /// The pulse at the times of a trace.
    pub pulse: Signal,
    /// The names of the probes, and then those of the ports.
    pub probes: Vec<String>,
    pub maps: Vec<MapRequest>,
}

/// What the amplitudes of a record are of.
#[derive(Serialize, Deserialize)]
pub(crate) enum Legend {
    /// The far field that is scattered from a plane wave.
    Wave(Illumination),
    /// The far field of an antenna, with the number of the port that was driven.
    Feed(Radiation, usize),
    /// The fields at the Floquet ports of a periodic cell, with the orders that they come to.
    Period(Diffraction),
}

/// A plane wave, and where it was observed.
#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct Illumination {
    pub from: Direction,
    pub polarization: Polarization,
    /// The directions that are wanted. The ones for the cross sections follow, if there is a rule.
    pub directions: Vec<Direction>,
    pub rule: Option<Quadrature>,
}

/// The ports of an antenna, and where it was observed.
#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct Radiation {
    /// The directions that are wanted. The ones of the rule follow, if there is a far field at all.
    pub directions: Vec<Direction>,
    pub rule: Option<Quadrature>,
    /// The resistance of each port.
    pub resistances: Vec<f64>,
    /// Whether all that is accepted must be radiated, or reach another port.
    pub is_lossless: bool,
    /// That of a sphere that holds the antenna, as waves measure it.
    pub radius: f64,
}

impl Description {
    /// For a run with this `timing`.
    pub fn new(setup: &Setup, discretization: &Discretization, timing: &Timing) -> Self {
        let probes = setup.probes.iter().map(|probe| probe.name.as_str());
        Self {
            frequencies: timing.frequencies.clone(),
            dt: timing.dt,
            cells: discretization.operator.sector().cell_count(),
            object: setup.apparent_object,
            amplitude: timing.amplitude,
            pulse: Trace::pulse(&timing.pulse, setup.layout.cell),
            probes: probes.chain(setup.ports.iter().copied()).map(String::from).collect(),
            maps: setup.maps.iter().map(|map| map.request.clone()).collect(),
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
    pub fn answer(
        self,
        frequencies: &[f64],
        record: &mut Record,
    ) -> (Rcs, Option<Vec<CrossSections>>) {
        let Self { from: incidence, polarization, directions, rule } = self;
        let mut amplitudes = std::mem::take(&mut record.amplitudes);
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
    pub fn feeding(
        &self,
        Description { frequencies, dt, probes, .. }: &Description,
        driven: usize,
        record: &mut Record,
    ) -> Feeding {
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
        let feeding = match probes.get(first + driven) {
            Some(name) => Feeding::of_port(name, driven, &self.resistances, &spectra),
            None => Feeding::of_dipoles(&spectra),
        };
        let (amplitudes, wanted) = (std::mem::take(&mut record.amplitudes), self.directions.len());
        match &self.rule {
            Some(rule) => feeding.radiating(
                amplitudes.slice(s![..wanted, ..]).to_owned(),
                rule.integrate(amplitudes.slice(s![wanted.., ..])),
            ),
            None => feeding,
        }
    }

    /// The antenna of these `feedings`, and the reasons to doubt it.
    pub fn antenna(self, frequencies: &[f64], feedings: Vec<Feeding>) -> (Antenna, Vec<String>) {
        let mut antenna =
            Antenna { frequencies: frequencies.into(), directions: self.directions, feedings };
        let doubts = antenna.balance(self.is_lossless, self.radius);
        (antenna, doubts)
    }
}
