//! The full scattering matrix, from the answers to two polarizations.

use num_complex::Complex64;

use super::rcs::{Rcs, dbsm};
use crate::analysis::phasors::phase;
use crate::scene::{Direction, Polarization};
use crate::support::error::{Error, Result};

/// The channels, each named by what is received and then by what is sent. V is θ̂ and H is φ̂.
pub(crate) const CHANNELS: [&str; 8] = ["vv", "hh", "vh", "hv", "rr", "ll", "rl", "lr"];

/// The backscatter in one direction at one frequency.
pub(crate) struct Matrix {
    pub frequency: f64,
    pub direction: Direction,
    /// By what is sent and by what is received, along θ̂ and φ̂.
    entries: [[Complex64; 2]; 2],
}

impl Matrix {
    /// The level in dBsm and the phase in degrees of one of the [`CHANNELS`].
    pub fn channel(&self, name: &str) -> (f64, f64) {
        let antenna = |letter: u8| match letter {
            b'v' => Polarization::Theta,
            b'h' => Polarization::Phi,
            b'r' => Polarization::RightCircular,
            _ => Polarization::LeftCircular,
        };
        // An antenna receives with the same vector that it sends with, unconjugated.
        let [received, sent] = [0, 1].map(|n| antenna(name.as_bytes()[n]).jones());
        let amplitude: Complex64 =
            (0..4).map(|n| sent[n / 2] * self.entries[n / 2][n % 2] * received[n % 2]).sum();
        (dbsm(amplitude.norm_sqr()), phase(amplitude))
    }
}

/// The matrices of a sweep whose `count` polarizations include two independent ones.
pub(crate) fn matrices(rcs: &Rcs, count: usize) -> Result<Vec<Matrix>> {
    let determinant = |a: [Complex64; 2], b: [Complex64; 2]| a[0] * b[1] - a[1] * b[0];
    let jones = |n: usize| rcs.patterns[n].polarization.jones();
    let other =
        (1..count).find(|&n| determinant(jones(0), jones(n)).norm() > 0.1).ok_or_else(|| {
            Error::new("the polarimetric matrix needs a sweep with two polarizations")
                .hint(r#"use monostatic(#{ theta: …, phi: …, polarization: ["theta", "phi"] })"#)
        })?;
    let (a, b) = (jones(0), jones(other));
    let inverse =
        [[b[1], -a[1]], [-b[0], a[0]]].map(|row| row.map(|entry| entry / determinant(a, b)));
    let of_direction = |patterns: &'_ [super::rcs::Pattern]| {
        let answers =
            patterns[0].amplitudes.iter().zip(&patterns[other].amplitudes).zip(&rcs.frequencies);
        let matrix = |((to_a, to_b), &frequency): ((&[Complex64; 2], &[Complex64; 2]), &f64)| {
            let entries = inverse
                .map(|[of_a, of_b]| [0, 1].map(|part| of_a * to_a[part] + of_b * to_b[part]));
            Matrix { frequency, direction: patterns[0].incidence, entries }
        };
        answers.map(matrix).collect::<Vec<_>>()
    };
    Ok(rcs.patterns.chunks(count).flat_map(of_direction).collect())
}
