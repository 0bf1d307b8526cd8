//! A passive material that follows measured values of ε and μ.

mod algebra;
mod search;

use num_complex::Complex64;

use super::Material;
use super::response::{MAX_POLES, Response};
use crate::support::error::{Error, Result, positive};

/// A fit is poor if it misses some value by more than this share.
pub(super) const POOR: f64 = 0.05;
/// A longer table is thinned for the search. The error is still that over all of it.
const MOST_SAMPLES: usize = 400;
/// The infinite-frequency value may fall to this, and shorten the time step, to mend a poor fit.
const LOWEST_FLOOR: f64 = 0.1;

/// A frequency, and the relative ε or μ there.
pub(crate) type Sample = (f64, Complex64);

/// When a fit stops adding poles.
#[derive(Clone, Copy)]
pub(crate) struct Goal {
    /// The most poles, for ε and for μ each.
    pub poles: usize,
    /// The relative misfit, as a root mean square, that is good enough.
    pub tolerance: f64,
}

impl Default for Goal {
    fn default() -> Self {
        Self { poles: 8, tolerance: 0.005 }
    }
}

impl Material {
    /// Fits ε and μ along one axis or along each of three. What has no samples is 1. Loss may have
    /// either sign, if that is the same throughout.
    pub(crate) fn fitted(axes: &[[Vec<Sample>; 2]], goal: Goal) -> Result<Self> {
        positive("the tolerance", goal.tolerance)?;
        if goal.poles > MAX_POLES {
            return Err(Error::new(format!(
                "a fit can have up to {MAX_POLES} poles, not {}",
                goal.poles
            )));
        }
        let all = || axes.iter().flatten().flatten();
        all().try_for_each(|sample| positive("a frequency", sample.0).map(drop))?;
        let sign = loss_sign(all().map(|sample| sample.1))?;
        let of_samples = |samples: &Vec<Sample>| {
            let signed =
                samples.iter().map(|&(f, value)| (f, Complex64::new(value.re, sign * value.im)));
            fit(signed.collect(), goal)
        };
        let fits: Vec<_> = axes.iter().map(|axis| axis.each_ref().map(of_samples)).collect();
        let [eps, mu] =
            [0, 1].map(|field| [0, 1, 2].map(|axis| fits[axis % fits.len()][field].0.clone()));
        let band = all().fold((f64::MAX, 0.0), |(low, high), &(f, _)| (f.min(low), f.max(high)));
        let error = fits.iter().flatten().map(|fit| fit.1).fold(0.0, f64::max);
        Ok(Self { band: Some(band), fit_error: Some(error), ..Self::diagonal(eps, mu) }
            .named("fitted material"))
    }
}

/// What an error at `value` is measured against. Near a zero, that is the value of free space.
fn scale(value: Complex64) -> f64 {
    value.norm().max(1.0)
}

/// The factor that makes loss a negative imaginary part. Noise of the other sign is let pass.
fn loss_sign(values: impl Iterator<Item = Complex64> + Clone) -> Result<f64> {
    let shares = |sign: f64| values.clone().map(move |it| (sign * it.im / scale(it)).max(0.0));
    let sign = if shares(1.0).sum::<f64>() > shares(-1.0).sum() { -1.0 } else { 1.0 };
    let (gain, loss) = (shares(sign).sum::<f64>(), shares(-sign).sum::<f64>());
    if gain > 0.25 * loss && shares(sign).any(|share| share > POOR) {
        return Err(Error::new("the imaginary parts have both signs, so some of them mean gain")
            .hint("write every loss with the same sign, for eps and mu alike"));
    }
    Ok(sign)
}

/// A response, and its largest relative error.
fn fit(mut samples: Vec<Sample>, goal: Goal) -> (Response, f64) {
    if samples.is_empty() {
        return (Response::VACUUM, 0.0);
    }
    samples.sort_by(|a, b| a.0.total_cmp(&b.0));
    let count = samples.len().min(MOST_SAMPLES);
    let few: Vec<_> =
        (0..count).map(|n| samples[n * (samples.len() - 1) / (count - 1).max(1)]).collect();
    let above = |floor| {
        let response = search::response(&few, floor, goal);
        let errors =
            samples.iter().map(|&(f, value)| (response.at(f) - value).norm() / scale(value));
        let error = errors.max_by(f64::total_cmp).unwrap_or(0.0);
        (response, error)
    };
    let usual = above(1.0);
    (usual.1 > POOR)
        .then(|| above(LOWEST_FLOOR))
        .filter(|low| low.1 < usual.1 / 2.0)
        .unwrap_or(usual)
}
