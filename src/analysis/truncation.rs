//! Judges whether a record is long enough.
//!
//! The energy in the grid alone is a poor guide: a static or grid-scale residue can hold it up for ever.
//! So the answers themselves are watched. They have settled when the latest stretch of the record has
//! changed them little, either as it stands or as it is extrapolated. An extrapolation is thereby
//! checked against frames that it had not seen.
//!
//! An echo that is still on its way changes nothing yet. So what is left in the grid at each frequency,
//! and is not accounted for by the extrapolation, counts as a change too. A sharp resonance changes little
//! in any one stretch, and so a record in which one lingers must be extrapolated.

use std::f64::consts::PI;
use std::sync::Arc;

use ndarray::{Array2, Axis};
use num_complex::Complex64;
use serde::{Deserialize, Serialize};

use super::ringing::{Resonance, Ringing};
use crate::support::numerics::dft::{Tail, Taper, phasor};
use crate::support::numerics::extrapolation::{Extrapolator, leftover};
use crate::support::numerics::signal::Signal;
use crate::support::units::C0;

/// The worst frequency may change by this many times what the mean may.
const WORST: f64 = 6.0;
/// A value counts as no smaller than this share of the peak around it, so that the bottom of a
/// null does not hold up the run.
const FLOOR: f64 = 0.03;
/// A probe that reads less than this share of the incident field need not settle any further.
const PROBE_FLOOR: f64 = 0.01;
/// The latest stretch is this share of the record, or this share of a round trip if that is longer.
const LATEST: f64 = 0.125;
const OF_ROUND_TRIP: f64 = 0.25;
/// The share of what is left in the grid that counts, in amplitude. Most of it never comes this way.
const ESCAPING: f64 = 0.3;
/// The residual of a record in which a resonance lingers, and how many times as long a run may go on for that.
const UNSETTLED: f64 = 2.0;
const LINGERING: f64 = 8.0;
/// The fewest frames that are worth an extrapolator.
const LEAST_ORDER: usize = 8;

/// Records of one kind whose spectra must settle.
pub(crate) struct Watched<'a> {
    pub signals: Vec<Signal>,
    pub kind: WatchedKind,
    pub frequencies: &'a [f64],
    /// The spectrum of the incident wave there.
    pub pulse: &'a [Complex64],
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum WatchedKind {
    /// The θ and φ parts of each direction in turn. So many frames at their end are not yet exact.
    FarField { unsettled: usize },
    /// The channels of a probe or a map.
    NearField,
}

/// What a check of the records has found.
#[derive(Clone, Default, Serialize, Deserialize)]
pub(crate) struct Verdict {
    /// How much the answers still change, where 1 or less is settled.
    pub residual: f64,
    /// What they must be continued with for that.
    pub extrapolator: Option<Arc<Extrapolator>>,
    /// By frequency: the largest change of the far field's amplitude, in metres.
    pub changes: Vec<f64>,
}

/// What is fixed in the judging of a run.
pub(crate) struct TruncationTest<'a> {
    pub round_trip: f64,
    pub aperture: Aperture,
    /// Whether a record may be extrapolated.
    pub extrapolates: bool,
    /// The sharp lines of the materials, whose energy the fields do not show.
    pub lines: &'a [Resonance],
}

/// The surface through which the field leaves the object.
#[derive(Clone, Copy)]
pub(crate) struct Aperture {
    pub area: f64,
    /// Half its diagonal, or infinity if it has no end.
    pub radius: f64,
    /// The frames of the [`Ringing`] that must come before those that a far field is extrapolated from.
    pub lag: usize,
}

/// What the checks of a run have found so far.
#[derive(Default, Serialize, Deserialize)]
pub(crate) struct History {
    /// The length of the run when only a resonance first kept it from having settled.
    lingering_since: Option<f64>,
    /// The length of the run at each extrapolation so far, and the spectra that it gave.
    extrapolated: Vec<(f64, Vec<Array2<Complex64>>)>,
}

impl TruncationTest<'_> {
    /// The verdict on a run that has lasted `time`. Each value may change by the share `tolerance`, on average
    /// over the frequencies.
    pub fn judge(
        &self,
        history: &mut History,
        time: f64,
        tolerance: f64,
        watched: &[Watched],
        ringing: &Ringing,
    ) -> Verdict {
        let latest = (LATEST * time).max(OF_ROUND_TRIP * self.round_trip);
        let (products, interval) = (&ringing.products(), ringing.interval);
        let spectra = |left_out: f64, by: Option<&Arc<Extrapolator>>| {
            watched.iter().map(|it| it.spectra(left_out, by)).collect::<Vec<_>>()
        };
        let whole = spectra(0.0, None);
        let since = |left_out: f64| {
            self.verdict(tolerance, watched, &whole, &spectra(left_out, None), |frequencies| {
                let weights = taper_weights(time, frequencies.len(), interval, products.nrows());
                unaccounted(&weights, frequencies, products, interval)
            })
        };
        let mut tapered = since(latest);
        if tapered.residual <= 1.0 {
            // An answer that swings slowly is the same on both sides of a turning point.
            tapered.residual = tapered.residual.max(since(latest / 2.0).residual);
        }
        if tapered.residual <= 1.0 && self.lingers(history, time, watched, ringing) {
            tapered.residual = UNSETTLED;
        }
        let is_due = history.extrapolated.last().is_none_or(|last| time - last.0 >= latest / 2.0);
        let fitted = Some(self.aperture.lag)
            .filter(|_| self.extrapolates && tapered.residual > 1.0 && is_due)
            .and_then(|lag| {
                let order =
                    products.nrows().checked_sub(lag).filter(|&order| order >= LEAST_ORDER)?;
                Extrapolator::fit(products.view(), order, interval).map(Arc::new)
            });
        let Some(extrapolator) = fitted else { return tapered };
        let now = spectra(0.0, Some(&extrapolator));
        let earlier = history.extrapolated.iter().rfind(|it| time - it.0 >= 0.9 * latest);
        let continued = earlier.map(|(_, before)| {
            self.verdict(tolerance, watched, &now, before, |frequencies| {
                unaccounted(&extrapolator.weights(frequencies), frequencies, products, interval)
            })
        });
        history.extrapolated.push((time, now));
        match continued {
            Some(verdict) if verdict.residual < tapered.residual => {
                Verdict { extrapolator: Some(extrapolator), ..verdict }
            }
            _ => tapered,
        }
    }

    /// Whether a resonance is reason to go on. One that no extrapolation comes to terms with is given up in the end.
    fn lingers(
        &self,
        history: &mut History,
        time: f64,
        watched: &[Watched],
        ringing: &Ringing,
    ) -> bool {
        let frequencies: Vec<f64> = watched.iter().flat_map(|it| it.frequencies).copied().collect();
        let lingers = self.lines.iter().any(|line| line.outlasts(time, &frequencies))
            || ringing.lingers(time, &frequencies);
        lingers && time < LINGERING * *history.lingering_since.get_or_insert(time)
    }

    /// From the spectra `now` and `before`, and from what is `left` in the grid at some frequencies.
    fn verdict(
        &self,
        tolerance: f64,
        watched: &[Watched],
        now: &[Array2<Complex64>],
        before: &[Array2<Complex64>],
        left: impl Fn(&[f64]) -> Vec<f64>,
    ) -> Verdict {
        let mut verdict = Verdict::default();
        for ((own, now), before) in watched.iter().zip(now).zip(before) {
            let (sizes, mut changes) = (own.lengths(now), own.lengths(&(now - before)));
            for (f, square) in left(own.frequencies).into_iter().enumerate() {
                // A small body radiates little of its near field.
                let radiating =
                    (2.0 * PI * own.frequencies[f] / C0 * self.aperture.radius).min(1.0).powi(2);
                let spread =
                    if own.kind == WatchedKind::NearField { self.aperture.area } else { 4.0 * PI };
                let late = ESCAPING * radiating * (square / spread).sqrt() / own.pulse[f].norm();
                changes.column_mut(f).mapv_inplace(|change| change.max(late));
            }
            verdict.residual = verdict.residual.max(own.share(&sizes, &changes) / tolerance);
            if own.kind != WatchedKind::NearField {
                verdict.changes =
                    changes.fold_axis(Axis(0), 0.0, |most, &change| change.max(*most)).to_vec();
            }
        }
        verdict
    }
}

/// For each of `count` frequencies: the taper of a record that has lasted `time`, over the last of its `frames`.
fn taper_weights(time: f64, count: usize, interval: f64, frames: usize) -> Array2<Complex64> {
    let length = (Taper::SHARE * time / interval).min(frames as f64);
    let taper = Taper { end: length.floor() + 1.0, length };
    Array2::from_shape_fn((count, length as usize), |(_, frame)| taper.weight(frame + 1).into())
}

/// By frequency: the integral of |E(ω)|² over a closed surface, if all that a filter of these `weights` leaves in the grid went out through it.
fn unaccounted(
    weights: &Array2<Complex64>,
    frequencies: &[f64],
    products: &Array2<f64>,
    interval: f64,
) -> Vec<f64> {
    let squares = leftover(weights.view(), frequencies, products.view(), interval)
        .into_iter()
        .zip(frequencies);
    squares
        .map(|(square, &f)| {
            square / (1.0 - phasor(f, interval)).norm_sqr() * weights.ncols() as f64 * interval / C0
        })
        .collect()
}

impl Watched<'_> {
    /// The spectra by signal and frequency, for an incident wave of 1 V/m, with the last `left_out` seconds left out.
    fn spectra(
        &self,
        left_out: f64,
        extrapolator: Option<&Arc<Extrapolator>>,
    ) -> Array2<Complex64> {
        let (count, interval) = (self.signals[0].values.len(), self.signals[0].interval);
        let unsettled =
            if let WatchedKind::FarField { unsettled } = self.kind { unsettled } else { 0 };
        let kept = count.saturating_sub((left_out / interval) as usize);
        let tail = Tail::of_record(kept, interval, extrapolator, unsettled);
        Signal::spectra(&self.signals, self.frequencies, &tail, self.kind != WatchedKind::NearField)
            / ndarray::aview1(self.pulse)
    }

    /// By vector and frequency: the length of the vectors that these `spectra` are the parts of.
    fn lengths(&self, spectra: &Array2<Complex64>) -> Array2<f64> {
        let parts = if self.kind == WatchedKind::NearField { spectra.nrows() } else { 2 };
        let length = |(vector, f): (usize, usize)| {
            let squares = (0..parts).map(|part| spectra[[vector * parts + part, f]].norm_sqr());
            squares.sum::<f64>().sqrt()
        };
        Array2::from_shape_fn((spectra.nrows() / parts, spectra.ncols()), length)
    }

    /// For the worst vector: the mean of its `changes` as shares of its `sizes`, or the largest over [`WORST`].
    fn share(&self, sizes: &Array2<f64>, changes: &Array2<f64>) -> f64 {
        let least =
            if self.kind == WatchedKind::NearField { PROBE_FLOOR } else { f64::MIN_POSITIVE };
        // Small bodies scatter as the square of the frequency, and the floor follows them down.
        let all = sizes.indexed_iter().map(|((_, f), &size)| (size, self.frequencies[f]));
        let (peak, at) = all.max_by(|a, b| a.0.total_cmp(&b.0)).unwrap_or((0.0, 1.0));
        let floor =
            |f: usize| (FLOOR * peak * (self.frequencies[f] / at).powi(2).min(1.0)).max(least);
        let of_vector = |vector: usize| {
            let shares =
                (0..sizes.ncols()).map(|f| changes[[vector, f]] / sizes[[vector, f]].max(floor(f)));
            let (sum, worst) =
                shares.fold((0.0, 0.0), |(sum, worst), share| (sum + share, share.max(worst)));
            if sum.is_nan() {
                f64::INFINITY
            } else {
                (sum / sizes.ncols() as f64).max(worst / WORST)
            }
        };
        (0..sizes.nrows()).map(of_vector).fold(0.0, f64::max)
    }
}
