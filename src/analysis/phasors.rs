//! A phasor as a level in dB and a phase in degrees.

use num_complex::Complex64;

/// What an exact zero is written as, in dB.
pub(crate) const ZERO_DB: f64 = -300.0;

/// Unlike `max`, `clamp` lets NaN through.
pub(crate) fn level(amplitude: Complex64) -> f64 {
    (20.0 * amplitude.norm().log10()).clamp(ZERO_DB, f64::INFINITY)
}

/// Half a turn is 180°, whichever way it is rounded, and a zero of either sign has none.
pub(crate) fn phase(amplitude: Complex64) -> f64 {
    match amplitude.arg().to_degrees() {
        _ if amplitude == Complex64::ZERO => 0.0,
        degrees if degrees < 1e-6 - 180.0 => 180.0,
        degrees => degrees,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_sign_of_a_zero_does_not_show_in_a_phase() {
        for zero in [0.0, -0.0] {
            assert_eq!(phase(Complex64::new(-1.0, zero)), 180.0);
            assert_eq!(phase(Complex64::new(-0.0, zero)), 0.0);
        }
        assert_eq!(phase(-Complex64::I), -90.0);
    }
}
