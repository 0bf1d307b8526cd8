//! Reflection and transmission as a table.

use num_complex::Complex64;

use crate::analysis::{Reflection, ZERO_DB};
use crate::table::{Column, Table};

impl From<&[Reflection]> for Table {
    fn from(rows: &[Reflection]) -> Self {
        let numbers =
            |value: fn(&Reflection) -> f64| Column::Numbers(rows.iter().map(value).collect());
        Self::new([
            ("frequency_hz", numbers(|row| row.frequency)),
            ("theta_inc_deg", numbers(|row| row.incidence.theta)),
            ("phi_inc_deg", numbers(|row| row.incidence.phi)),
            (
                "polarization",
                Column::Text(rows.iter().map(|row| row.polarization.to_string().into()).collect()),
            ),
            ("reflection_db", numbers(|row| level(row.amplitudes[0]))),
            ("reflection_phase_deg", numbers(|row| phase(row.amplitudes[0]))),
            ("transmission_db", numbers(|row| level(row.amplitudes[1]))),
            ("transmission_phase_deg", numbers(|row| phase(row.amplitudes[1]))),
            ("reflected", numbers(|row| row.shares[0])),
            ("transmitted", numbers(|row| row.shares[1])),
            ("absorbed", numbers(|row| 1.0 - row.shares[0] - row.shares[1])),
        ])
    }
}

fn level(amplitude: Complex64) -> f64 {
    (20.0 * amplitude.norm().log10()).clamp(ZERO_DB, f64::INFINITY)
}

/// Half a turn is 180°, whichever way it is rounded.
fn phase(amplitude: Complex64) -> f64 {
    let degrees = amplitude.arg().to_degrees();
    if degrees < 1e-6 - 180.0 { 180.0 } else { degrees }
}
