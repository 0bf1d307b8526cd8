//! The numbers of a stored run that does not say what they are of. Directions and frequencies are counted from 0.

use ndarray::Array2;
use num_complex::Complex64;

use crate::analysis::{MapFrames, dbsm, phase};
use crate::support::numerics::signal::Signal;
use crate::table::Table;

impl Table {
    pub(crate) fn of_bare_amplitudes(amplitudes: &Array2<[Complex64; 2]>) -> Self {
        let indices = || amplitudes.indexed_iter().map(|(index, _)| index);
        let numbers = |value: fn(&[Complex64; 2]) -> f64| amplitudes.iter().map(value).collect();
        Self::new([
            ("direction_number", indices().map(|index| index.0 as f64).collect()),
            ("frequency_number", indices().map(|index| index.1 as f64).collect()),
            ("rcs_dbsm", numbers(|[theta, phi]| dbsm(theta.norm_sqr() + phi.norm_sqr()))),
            ("rcs_theta_dbsm", numbers(|parts| dbsm(parts[0].norm_sqr()))),
            ("rcs_phi_dbsm", numbers(|parts| dbsm(parts[1].norm_sqr()))),
            ("phase_theta_deg", numbers(|parts| phase(parts[0]))),
            ("phase_phi_deg", numbers(|parts| phase(parts[1]))),
        ])
    }

    pub(crate) fn of_bare_echoes(echoes: &[[Signal; 2]]) -> Self {
        let rows = echoes.iter().enumerate().flat_map(|(direction, [theta, phi])| {
            let samples = theta.values.iter().zip(&phi.values).enumerate();
            samples.map(move |(n, (&along_theta, &along_phi))| {
                [direction as f64, theta.time(n), along_theta, along_phi]
            })
        });
        let names =
            ["direction_number", "time_s", "r_e_theta_v", "r_e_phi_v"].into_iter().enumerate();
        Self::new(names.map(|(column, name)| (name, rows.clone().map(|row| row[column]).collect())))
    }

    pub(crate) fn of_bare_spectrum(phasors: &[Complex64]) -> Self {
        Self::new([
            ("frequency_number", (0..phasors.len()).map(|number| number as f64).collect()),
            ("magnitude", phasors.iter().map(|phasor| phasor.norm()).collect()),
            ("phase_deg", phasors.iter().copied().map(phase).collect()),
        ])
    }

    /// Its `frame` is a frequency or a time.
    pub(crate) fn of_bare_map(frames: &MapFrames) -> Self {
        Self::of_frames(frames, "frame", "", true)
    }
}
