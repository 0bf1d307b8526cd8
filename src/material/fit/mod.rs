//! A passive material that follows measured values of ε and μ.

mod algebra;
mod search;

use num_complex::Complex64;
use serde::Serialize;

use super::Material;
use super::response::{MAX_POLES, Response};
use crate::support::error::{Error, Result, positive};

/// A fit is poor if it misses some value by more than this share.
pub(super) const POOR: f64 = 0.05;
/// An error in the loss alone, as a share of the loss, counts this much less.
pub(super) const LOSS_LENIENCE: f64 = 4.0;
/// A loss tangent below this counts as this, and so does a loss that is not this many times the table's noise.
const LEAST_TANGENT: f64 = 1e-4;
const ABOVE_NOISE: f64 = 20.0;
/// A longer table is thinned for the search. The error is still that over all of it.
const MOST_SAMPLES: usize = 400;
/// The infinite-frequency value may fall to this, and shorten the time step, to mend a poor fit.
const LOWEST_FLOOR: f64 = 0.1;

/// A frequency, and the relative ε or μ there.
pub(crate) type Sample = (f64, Complex64);

/// The largest relative errors of a fit.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize)]
pub(crate) struct FitError {
    /// Of the complex value, and of its loss alone.
    pub whole: f64,
    pub loss: f64,
}

impl FitError {
    fn max(self, other: Self) -> Self {
        Self { whole: self.whole.max(other.whole), loss: self.loss.max(other.loss) }
    }
}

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
            let poles = goal.poles;
            return Err(Error::new(format!("a fit can have up to {MAX_POLES} poles, not {poles}")));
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
        let error = fits.iter().flatten().map(|fit| fit.1).fold(FitError::default(), FitError::max);
        Ok(Self { band: Some(band), fit_error: Some(error), ..Self::diagonal(eps, mu) }
            .named("fitted material"))
    }
}

/// What an error at `value` is measured against. Near a zero, that is the value of free space.
fn scale(value: Complex64) -> f64 {
    value.norm().max(1.0)
}

/// What an error in the loss at `value` is measured against, in a table of this `noise`. A loss of exactly zero is taken for one that was not measured.
fn loss_scale(value: Complex64, noise: f64) -> f64 {
    if value.im == 0.0 {
        scale(value)
    } else {
        (-value.im).max(LEAST_TANGENT * scale(value)).max(ABOVE_NOISE * noise)
    }
}

/// By how much the loss of a typical sample strays from the cubic through its four neighbours.
fn noise(samples: &[Sample]) -> f64 {
    let stray = |five: &[Sample]| {
        let others = || [0, 1, 3, 4].into_iter();
        let weight = |own: usize| -> f64 {
            let factor = |n: usize| (five[2].0 / five[n].0).ln() / (five[own].0 / five[n].0).ln();
            others().filter(|&n| n != own).map(factor).product()
        };
        (five[2].1.im - others().map(|n| weight(n) * five[n].1.im).sum::<f64>()).abs()
    };
    let mut strays: Vec<f64> =
        samples.windows(5).map(stray).filter(|stray| stray.is_finite()).collect();
    strays.sort_by(f64::total_cmp);
    strays.get(strays.len() / 2).copied().unwrap_or(0.0)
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

fn fit(mut samples: Vec<Sample>, goal: Goal) -> (Response, FitError) {
    if samples.is_empty() {
        return (Response::VACUUM, FitError::default());
    }
    samples.sort_by(|a, b| a.0.total_cmp(&b.0));
    let (count, noise) = (samples.len().min(MOST_SAMPLES), noise(&samples));
    let few: Vec<_> =
        (0..count).map(|n| samples[n * (samples.len() - 1) / (count - 1).max(1)]).collect();
    let above = |floor| {
        let response = search::response(&few, noise, floor, goal);
        let error = |&(f, value): &Sample| {
            let miss = response.at(f) - value;
            let whole = miss.norm() / scale(value);
            FitError { whole, loss: miss.im.abs() / loss_scale(value, noise) }
        };
        let error = samples.iter().map(error).fold(FitError::default(), FitError::max);
        (response, error)
    };
    let usual = above(1.0);
    let low = (usual.1.whole > POOR).then(|| above(LOWEST_FLOOR));
    low.filter(|low| low.1.whole < usual.1.whole / 2.0).unwrap_or(usual)
}
