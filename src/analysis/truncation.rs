//! Judges whether a record is long enough.
//!
//! The energy in the grid is a poor guide: a static or grid-scale residue can hold it up for ever,
//! and a weak late echo hides beneath it. So the answers themselves are watched. They have settled
//! when leaving out the end of the record changes them little. That end is the last fifth, or 0.6
//! of a round trip through the object if that is longer.

use num_complex::Complex64;

use crate::support::dft::Taper;
use crate::support::signal::Signal;

/// The change, as a share of each value, that counts as settled on average over the frequencies.
pub(crate) const MEAN_CHANGE: f64 = 0.003;
/// The same for the worst frequency.
const WORST_CHANGE: f64 = 0.02;
/// A value counts as no smaller than this share of the peak around it, so that the bottom of a
/// null does not hold up the run.
const FLOOR: f64 = 0.03;

/// A probe that reads less than this share of the incident field need not settle any further.
const PROBE_FLOOR: f64 = 0.01;

/// How the spectrum of a kind of signal is taken.
type Spectrum = fn(&Signal, &[f64], Taper) -> Vec<Complex64>;

/// Gives the residual of a record: how much its answers still change, where 1 or less is settled.
pub(crate) struct TruncationTest<'a> {
    pub frequencies: &'a [f64],
    /// The spectrum of the incident wave.
    pub pulse: &'a [Complex64],
    pub round_trip: f64,
}

impl TruncationTest<'_> {
    /// The residual of the θ and φ parts of the far field in some directions.
    pub fn of_far_field(&self, echoes: &[[Signal; 2]]) -> f64 {
        let compared = echoes.iter().map(|parts| self.compare(parts, Signal::spectrum_of_rate));
        self.residual(&compared.collect::<Vec<_>>(), 0.0)
    }

    pub fn of_probe(&self, channels: &[Signal]) -> f64 {
        self.residual(&[self.compare(channels, Signal::spectrum)], PROBE_FLOOR)
    }

    /// From the sizes and the changes of some vectors of one kind. No size counts as under `least`.
    fn residual(&self, compared: &[Vec<(f64, f64)>], least: f64) -> f64 {
        // Small bodies scatter as the square of the frequency, and the floor follows them down.
        let peaks = compared
            .iter()
            .flat_map(|values| values.iter().zip(self.frequencies).map(|(value, f)| (value.0, f)));
        let (peak, &at) = peaks.max_by(|a, b| a.0.total_cmp(&b.0)).unwrap_or((0.0, &1.0));
        let of_one = |values: &Vec<(f64, f64)>| {
            let floor = |frequency: f64| {
                (FLOOR * peak * (frequency / at).powi(2).min(1.0)).max(least).max(f64::MIN_POSITIVE)
            };
            let changes = values
                .iter()
                .zip(self.frequencies)
                .map(|(&(size, change), &f)| change / size.max(floor(f)));
            let (sum, worst) =
                changes.fold((0.0, 0.0), |(sum, worst), change| (sum + change, change.max(worst)));
            (sum / values.len() as f64 / MEAN_CHANGE).max(worst / WORST_CHANGE)
        };
        compared.iter().map(of_one).fold(0.0, f64::max)
    }

    /// By frequency: the size of a vector, and by how much the end of its record changed it.
    fn compare(&self, parts: &[Signal], spectrum: Spectrum) -> Vec<(f64, f64)> {
        let mut squares = vec![(0.0, 0.0); self.pulse.len()];
        for signal in parts {
            let count = signal.values.len();
            let left_out =
                (count / 5).max((0.6 * self.round_trip / signal.interval) as usize).min(count);
            let [now, before] = [count, count - left_out]
                .map(|count| spectrum(signal, self.frequencies, Taper::of_record(count)));
            for (square, (now, before)) in squares.iter_mut().zip(now.iter().zip(before)) {
                *square = (square.0 + now.norm_sqr(), square.1 + (now - before).norm_sqr());
            }
        }
        let per_volt = |(square, pulse): (&(f64, f64), &Complex64)| {
            (square.0.sqrt() / pulse.norm(), square.1.sqrt() / pulse.norm())
        };
        squares.iter().zip(self.pulse).map(per_volt).collect()
    }
}
