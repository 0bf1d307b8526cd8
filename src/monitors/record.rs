//! What one run found.

use std::f64::consts::SQRT_2;

use ndarray::Array2;
use num_complex::{Complex32, Complex64};
use serde::{Deserialize, Serialize};

use crate::analysis::{MapFrames, ProbeRecord, Ringing};
use crate::support::numerics::signal::Signal;

/// What was found for an incident wave of 1 V/m.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(crate) struct Record {
    /// The steps of the longest run.
    pub steps: usize,
    /// The time-domain solutions that went into it.
    pub runs: usize,
    /// How much the answers were still changing, where 1 or less is settled.
    pub residual: f64,
    /// By direction and frequency: the θ and φ parts of the scattering amplitude.
    pub amplitudes: Array2<[Complex64; 2]>,
    /// By direction: those parts against time, if each direction has a time record.
    pub echoes: Vec<[Signal; 2]>,
    /// What each probe read, and then each port or dipole.
    pub probe_records: Vec<ProbeRecord>,
    pub maps: Vec<MapFrames>,
    /// The runs that ended while they still rang.
    pub extrapolated_runs: usize,
    /// By frequency: how much the far field's amplitude was still changing.
    pub truncation: Vec<f64>,
    /// Late-time samples of the longest few runs, from which resonances are fitted.
    pub ringing: Vec<Ringing>,
}

impl Record {
    pub fn has_settled(&self) -> bool {
        self.residual <= 1.0
    }

    /// Takes note of how the runs of `other` ended.
    pub fn count_in(&mut self, other: &Self) {
        const KEPT: usize = 4;
        self.steps = self.steps.max(other.steps);
        self.runs += other.runs;
        self.extrapolated_runs += other.extrapolated_runs;
        self.residual = self.residual.max(other.residual);
        self.truncation.resize(other.truncation.len(), 0.0);
        self.truncation
            .iter_mut()
            .zip(&other.truncation)
            .for_each(|(own, other)| *own = own.max(*other));
        self.ringing.extend_from_slice(&other.ringing);
        self.ringing.sort_by_key(|ringing| std::cmp::Reverse(ringing.changes.nrows()));
        self.ringing.truncate(KEPT);
    }

    /// Makes its fields those of a circular wave, whose `other` part is a quarter period ahead at every frequency.
    pub fn add_in_quadrature(&mut self, other: &Self) {
        self.amplitudes.zip_mut_with(&other.amplitudes, |sum, part| {
            *sum = [0, 1].map(|n| (sum[n] + Complex64::I * part[n]) / SQRT_2)
        });
        for (sum, part) in self.echoes.iter_mut().flatten().zip(other.echoes.iter().flatten()) {
            *sum = sum.plus_quadrature(part).scaled(1.0 / SQRT_2);
        }
        for (sum, part) in self.maps.iter_mut().zip(&other.maps) {
            sum.values.zip_mut_with(&part.values, |sum, part| {
                *sum = [0, 1, 2].map(|n| (sum[n] + Complex32::I * part[n]) / SQRT_2 as f32)
            });
        }
        self.probe_records
            .iter_mut()
            .zip(&other.probe_records)
            .for_each(|(sum, part)| sum.add_in_quadrature(part));
    }
}
