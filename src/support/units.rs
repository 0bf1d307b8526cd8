//! Physical constants (CODATA 2018), and quantities written as engineers write them.

use glam::DVec3;

/// The speed of light in vacuum, in m/s.
pub(crate) const C0: f64 = 299_792_458.0;
/// The permeability of vacuum, in H/m.
pub(crate) const MU0: f64 = 1.256_637_062_12e-6;
/// The permittivity of vacuum, in F/m.
pub(crate) const EPS0: f64 = 1.0 / (MU0 * C0 * C0);
/// The impedance of vacuum, in Ω.
pub(crate) const ETA0: f64 = MU0 * C0;

/// Writes `value` to four significant digits, without trailing zeros.
pub(crate) fn short(value: f64) -> String {
    let rounded: f64 = format!("{value:.3e}").parse().unwrap_or(value);
    if rounded == 0.0 || (1e-4..1e7).contains(&rounded.abs()) {
        format!("{}", rounded + 0.0)
    } else {
        format!("{rounded:e}")
    }
}

/// Writes a quantity with an SI prefix: `si(3e9, "Hz")` is `3 GHz`.
pub(crate) fn si(value: f64, unit: &str) -> String {
    const PREFIXES: [&str; 12] = ["f", "p", "n", "µ", "m", "", "k", "M", "G", "T", "P", "E"];
    let thousands = ((value.abs() * 1.00005).log10() / 3.0).floor();
    if !(-5.0..=6.0).contains(&thousands) {
        return format!("{} {unit}", short(value));
    }
    let prefix = PREFIXES[(thousands + 5.0) as usize];
    format!("{} {prefix}{unit}", short(value / 1000f64.powf(thousands)))
}

/// A measured length to two digits.
pub(crate) fn to_digits(length: f64) -> f64 {
    let step = 10f64.powf(length.log10().floor() - 1.0);
    (length / step).round() * step
}

/// A position for a message, about as exactly as `size` calls for.
pub(crate) fn point(position: DVec3, size: f64) -> String {
    let step = 10f64.powf(size.log10().floor() - 1.0);
    coordinates(position.map(|x| (x / step).round() * step + 0.0))
}

/// A range of a quantity, or one value if its ends are written alike.
pub(crate) fn si_range(ends: [f64; 2], unit: &str) -> String {
    match ends.map(|end| si(end, unit)) {
        [least, most] if least == most => least,
        [least, most] => format!("{least} to {most}"),
    }
}

/// Where a band of frequencies lies, in words.
pub(crate) fn band_in_words((low, high): (f64, f64)) -> String {
    match [low, high].map(|end| si(end, "Hz")) {
        [low, high] if low == high => format!("at {low}"),
        [low, high] => format!("from {low} to {high}"),
    }
}

/// A position as it is.
pub(crate) fn coordinates(position: DVec3) -> String {
    format!("[{}]", position.to_array().map(|x| si(x, "m")).join(", "))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn quantities_get_the_nearest_prefix() {
        assert_eq!(si(3e9, "Hz"), "3 GHz");
        assert_eq!(si(0.0125, "m"), "12.5 mm");
        assert_eq!(si(0.999_999, "m"), "1 m");
        assert_eq!(si(0.0, "s"), "0 s");
        assert_eq!(si(-2e-30, "s"), "-2e-30 s");
    }
}
