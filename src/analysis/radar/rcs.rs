//! Scattering amplitudes, and the radar cross section that follows from them.

use std::f64::consts::PI;

use ndarray::Array2;
use num_complex::Complex64;

use crate::analysis::phasors::{ZERO_DB, phase};
use crate::scene::{Direction, Polarization};

/// The far field of every incidence that was solved, in the frequency domain.
#[derive(Clone, Debug, Default)]
pub(crate) struct Rcs {
    pub frequencies: Vec<f64>,
    pub patterns: Vec<Pattern>,
    /// By row: how far the level may be out, if that was estimated.
    pub errors_db: Option<Vec<f64>>,
}

/// The far field of one incident wave.
#[derive(Clone, Debug)]
pub(crate) struct Pattern {
    pub incidence: Direction,
    pub polarization: Polarization,
    pub directions: Vec<Direction>,
    /// By direction and frequency: the θ and φ parts of r·exp(jkr)·E_scattered / E_incident, in m.
    pub amplitudes: Array2<[Complex64; 2]>,
}

/// What is scattered from one incident wave into one direction at one frequency.
#[derive(Clone, Copy, Debug)]
pub struct Scattering {
    pub(crate) frequency: f64,
    pub(crate) incidence: Direction,
    pub(crate) direction: Direction,
    pub(crate) amplitudes: [Complex64; 2],
}

impl Rcs {
    /// One item per incidence, polarization, direction and frequency, the last changing fastest.
    pub fn rows(&self) -> impl Iterator<Item = Scattering> + '_ {
        self.patterns.iter().flat_map(move |pattern| {
            pattern.amplitudes.indexed_iter().map(move |((direction, frequency), &amplitudes)| {
                Scattering {
                    frequency: self.frequencies[frequency],
                    incidence: pattern.incidence,
                    direction: pattern.directions[direction],
                    amplitudes,
                }
            })
        })
    }
}

impl Scattering {
    /// The frequency in hertz.
    pub fn frequency(&self) -> f64 {
        self.frequency
    }

    /// The radar cross section of both received polarizations together, in dB above 1 m².
    pub fn rcs_dbsm(&self) -> f64 {
        dbsm(self.amplitudes[0].norm_sqr() + self.amplitudes[1].norm_sqr())
    }

    /// The radar cross section received along θ̂ and along φ̂, in dB above 1 m².
    pub fn polarized_rcs_dbsm(&self) -> [f64; 2] {
        self.amplitudes.map(|amplitude| dbsm(amplitude.norm_sqr()))
    }

    /// The phase received along θ̂ and along φ̂, in degrees, referred to the origin.
    pub fn phases(&self) -> [f64; 2] {
        self.amplitudes.map(phase)
    }
}

/// σ = 4π·|amplitude|², in dB.
pub(crate) fn dbsm(amplitude_squared: f64) -> f64 {
    (10.0 * (4.0 * PI * amplitude_squared).log10()).clamp(ZERO_DB, f64::INFINITY)
}
