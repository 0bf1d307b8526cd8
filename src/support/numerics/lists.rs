//! Plain lists of numbers, such as frequencies.

use crate::support::error::{Error, Result};

/// `count` evenly spaced numbers, with both ends exact.
pub(crate) fn linspace(first: f64, last: f64, count: usize) -> Vec<f64> {
    let intervals = count.saturating_sub(1).max(1);
    let at = |n| {
        if n == intervals { last } else { first + (last - first) * n as f64 / intervals as f64 }
    };
    (0..count).map(at).collect()
}

/// The highest of some frequencies.
pub(crate) fn highest(frequencies: &[f64]) -> f64 {
    frequencies.iter().copied().fold(0.0, f64::max)
}

/// The lowest of some frequencies.
pub(crate) fn lowest(frequencies: &[f64]) -> f64 {
    frequencies.iter().copied().fold(f64::MAX, f64::min)
}

/// At most about 64 of the frequencies, the highest among them.
pub(crate) fn sparse(frequencies: &[f64]) -> impl Iterator<Item = &f64> {
    let top = frequencies.iter().max_by(|a, b| a.total_cmp(b));
    frequencies.iter().step_by(frequencies.len().div_ceil(64)).chain(top)
}

/// Far above any real sweep, and far below what would exhaust memory.
pub(crate) const LONGEST_LIST: usize = 10_000_000;

/// A [`linspace`] of the `count` that a user asks for.
pub(crate) fn checked_linspace(first: f64, last: f64, count: usize) -> Result<Vec<f64>> {
    let fewest = if first == last { 1 } else { 2 };
    if !(fewest..=LONGEST_LIST).contains(&count) {
        let message = format!("`count` must be from {fewest} to {LONGEST_LIST}, not {count}");
        return Err(Error::new(message).hint("it is the number of values, both ends included"));
    }
    Ok(linspace(first, last, count))
}
