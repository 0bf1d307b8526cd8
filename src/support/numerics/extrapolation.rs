//! Continues records that still ring, without finding their poles.
//!
//! Once the pulse has passed, every value of the grid is a sum of the same damped modes. A filter b of
//! p frames that passes the frequency ω unchanged and leaves as little as it can of those modes turns
//! the last p partial sums of any record's Fourier transform into their limit. With R the covariance of
//! p successive frames of many records, T the time between frames and eₘ = exp(−jωmT), it is Capon's (1969):
//!
//! ```text
//! b = R⁻¹·e/(eᴴ·R⁻¹·e),    X(ω) = Σ bₘ·eₘ*·(the sum up to frame m).
//! ```
//!
//! That is reduced rank extrapolation (Sidi, 2017). It is exact if there are fewer than p/2 modes, and
//! if there are more it only blurs them.

use nalgebra::DMatrix;
use ndarray::{Array2, ArrayView2, s};
use num_complex::Complex64;
use serde::{Deserialize, Serialize};

/// R gains this share of its largest entry on its diagonal, so that no filter amplifies what the fit has not seen.
const RIDGE: f64 = 1e-10;

#[derive(Debug, Serialize, Deserialize)]
pub(crate) struct Extrapolator {
    /// R⁻¹
    inverse: Array2<f64>,
    pub interval: f64,
}

impl Extrapolator {
    /// The filter of `order` frames, from the `products` of every two frames of a longer stretch.
    pub fn fit(products: ArrayView2<f64>, order: usize, interval: f64) -> Option<Self> {
        let covariance = stacked(products, order, 0);
        let ridge = RIDGE * covariance.diag().fold(0.0, |most, &entry| entry.max(most));
        let matrix = DMatrix::from_fn(order, order, |m, n| {
            covariance[[m, n]] + if m == n { ridge } else { 0.0 }
        });
        let inverse = matrix.cholesky()?.inverse();
        Some(Self {
            inverse: Array2::from_shape_fn((order, order), |index| inverse[index]),
            interval,
        })
    }

    pub fn order(&self) -> usize {
        self.inverse.nrows()
    }

    /// By frequency and frame: the weight that each of the last frames gets in the transform.
    pub fn weights(&self, frequencies: &[f64]) -> Array2<Complex64> {
        let turns = turns(frequencies, self.order(), self.interval);
        let mut weights =
            times_real(turns.view(), self.inverse.view()) * turns.mapv(|turn| turn.conj());
        for mut row in weights.rows_mut() {
            (1..row.len()).rev().for_each(|m| row[m - 1] = row[m - 1] + row[m]);
            let whole = row[0];
            row.mapv_inplace(|weight| weight / whole);
        }
        weights
    }
}

/// The covariance of `order` successive frames with those `lag` later, summed over every shift that the `products` allow.
pub(crate) fn stacked(products: ArrayView2<f64>, order: usize, lag: usize) -> Array2<f64> {
    let shifted =
        |shift: usize| products.slice(s![shift..shift + order, shift + lag..shift + lag + order]);
    (0..=products.nrows() - order - lag)
        .fold(Array2::zeros((order, order)), |sum, shift| sum + shifted(shift))
}

/// By frequency: the square of what the filter with these `weights` leaves of the last frames, whose `products` are given.
pub(crate) fn leftover(
    weights: ArrayView2<Complex64>,
    frequencies: &[f64],
    products: ArrayView2<f64>,
    interval: f64,
) -> Vec<f64> {
    let order = weights.ncols();
    let mut filter = turns(frequencies, order, interval);
    filter.indexed_iter_mut().for_each(|((f, m), tap)| {
        *tap *= weights[[f, m]] - weights.get([f, m + 1]).unwrap_or(&Complex64::ZERO)
    });
    let first = products.nrows() - order;
    let squares = times_real(filter.view(), products.slice(s![first.., first..]))
        * filter.mapv(|tap| tap.conj());
    squares.rows().into_iter().map(|row| row.sum().re.max(0.0)).collect()
}

/// e by frequency and frame.
fn turns(frequencies: &[f64], order: usize, interval: f64) -> Array2<Complex64> {
    Array2::from_shape_fn((frequencies.len(), order), |(f, m)| {
        Complex64::cis(-std::f64::consts::TAU * frequencies[f] * m as f64 * interval)
    })
}

fn times_real(left: ArrayView2<Complex64>, right: ArrayView2<f64>) -> Array2<Complex64> {
    let parts = left.split_complex();
    ndarray::Zip::from(&parts.re.dot(&right))
        .and(&parts.im.dot(&right))
        .map_collect(|&re, &im| Complex64::new(re, im))
}
