//! How the fields in and around the object die away once the pulse has passed, and the resonances in that.

use std::f64::consts::{PI, TAU};

use nalgebra::DMatrix;
use ndarray::{Array2, ArrayView2, s};
use num_complex::Complex64;
use serde::{Deserialize, Serialize};

use crate::support::numerics::extrapolation::stacked;

/// Modes with less than this share of the strongest one's energy are lost in rounding.
const FAINTEST: f64 = 1e-11;
/// A pole is a resonance if two stretches of the record agree on it within this share of its decay
/// rate, or else within this share of its frequency.
const AGREEMENT: (f64, f64) = (0.2, 1e-4);

/// The changes from frame to frame of values that are spread through the Huygens box. The squares of
/// the values sum to about ½∫(E² + (η0·H)²)·dV.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(crate) struct Ringing {
    pub interval: f64,
    /// By frame and value.
    pub changes: Array2<f32>,
}

/// A natural oscillation of the object.
#[derive(Clone, Copy, Debug, Serialize)]
pub(crate) struct Resonance {
    pub frequency: f64,
    pub q: f64,
}

impl Resonance {
    /// Whether it lives for over `time`, and lies within 1/`time` of any of the `frequencies`.
    pub fn outlasts(self, time: f64, frequencies: &[f64]) -> bool {
        self.q > PI * self.frequency * time
            && frequencies.iter().any(|wanted| (wanted - self.frequency).abs() * time < 1.0)
    }
}

impl Ringing {
    /// The inner product of every two frames.
    pub fn products(&self) -> Array2<f64> {
        let changes = self.changes.mapv(f64::from);
        changes.dot(&changes.t())
    }

    /// Whether a resonance that lives for over `time` rings within 1/`time` of any of the `frequencies`. However
    /// faint it is, it may go on for long enough to matter there.
    pub fn lingers(&self, time: f64, frequencies: &[f64]) -> bool {
        self.resonances().iter().any(|resonance| resonance.outlasts(time, frequencies))
    }

    /// The resonances that both the earlier and the later part of the record show.
    fn resonances(&self) -> Vec<Resonance> {
        let (products, count) = (self.products(), self.changes.nrows());
        let (kept, dropped) = (count - count / 6, count / 6);
        let earlier = poles(products.slice(s![..kept, ..kept]), self.interval);
        let confirmed = |pole: Complex64| {
            let doubt = earlier.iter().map(|other| (other - pole).norm()).reduce(f64::min)?;
            // A decay that is too slow to measure is taken to be as fast as it could be.
            (doubt < (-AGREEMENT.0 * pole.re).max(AGREEMENT.1 * pole.im)).then(|| Resonance {
                frequency: pole.im / TAU,
                q: pole.im / (2.0 * pole.re.abs().max(doubt)),
            })
        };
        let later = poles(products.slice(s![dropped.., dropped..]), self.interval);
        later.into_iter().filter_map(confirmed).collect()
    }
}

/// The resonances in any of these `records` from the `lowest` frequency to the `highest`, in rising order.
/// Modes that differ by a small part of their width count as one.
pub(crate) fn resonances(records: &[Ringing], lowest: f64, highest: f64) -> Vec<Resonance> {
    let all = records.iter().flat_map(Ringing::resonances);
    let mut found: Vec<_> =
        all.filter(|it| (lowest..=highest).contains(&it.frequency) && it.q > PI).collect();
    found.sort_by(|a, b| a.frequency.total_cmp(&b.frequency));
    found.dedup_by(|later, earlier| {
        (later.frequency / earlier.frequency - 1.0) * later.q.max(earlier.q) < 0.1
            && (0.5..2.0).contains(&(later.q / earlier.q))
    });
    found
}

/// The rates s of the terms exp(s·t) that make up the frames with these `products`, as far as they turn forwards.
/// This is the matrix pencil of Hua and Sarkar (1990), over all values at once.
fn poles(products: ArrayView2<f64>, interval: f64) -> Vec<Complex64> {
    let order = 3 * products.nrows() / 4;
    if order < 4 {
        return Vec::new();
    }
    let matrix = |sums: Array2<f64>| DMatrix::from_fn(order, order, |m, n| sums[[m, n]]);
    let now = matrix(stacked(products.slice(s![..-1, ..-1]), order, 0));
    let next = matrix(stacked(products, order, 1));
    let Some(modes) = now.try_symmetric_eigen(f64::EPSILON, 1000 * order) else {
        return Vec::new();
    };
    let strong = (0..order).filter(|&n| modes.eigenvalues[n] > FAINTEST * modes.eigenvalues.max());
    let basis: Vec<_> =
        strong.map(|n| modes.eigenvectors.column(n) / modes.eigenvalues[n].sqrt()).collect();
    if basis.is_empty() {
        return Vec::new();
    }
    let basis = DMatrix::from_columns(&basis);
    let step = (basis.transpose() * next * basis).try_schur(1e-14, 1000 * order);
    let factors = step.iter().flat_map(|step| step.complex_eigenvalues().data.as_vec().clone());
    factors.filter(|factor| factor.im > 0.0).map(|factor| factor.ln() / interval).collect()
}
