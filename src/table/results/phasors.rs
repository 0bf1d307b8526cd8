//! A phasor as a level in dB and a phase in degrees.

use num_complex::Complex64;

use crate::analysis::ZERO_DB;

pub(super) fn level(amplitude: Complex64) -> f64 {
    (20.0 * amplitude.norm().log10()).clamp(ZERO_DB, f64::INFINITY)
}

/// Half a turn is 180°, whichever way it is rounded.
pub(super) fn phase(amplitude: Complex64) -> f64 {
    let degrees = amplitude.arg().to_degrees();
    if degrees < 1e-6 - 180.0 { 180.0 } else { degrees }
}
