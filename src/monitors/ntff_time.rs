//! The near-to-far-field transform (NTFF) in the time domain, for one direction.
//!
//! Each sample of the surface is dropped, as an impulse, into fine bins of arrival time. Since the
//! frames resolve the pulse, one low-pass filter over the bins rebuilds the smooth signal, and the
//! same filter takes its derivative.

use std::f64::consts::PI;

use ndarray::ArrayView2;
use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use super::huygens::{CurrentSheet, HuygensBox, Strip, tangents};
use crate::material::Field;
use crate::scene::Direction;
use crate::sources::Incident;
use crate::support::numerics::signal::Signal;
use crate::support::units::C0;

/// Bins per sample of the rebuilt signal.
const BINS: usize = 8;
/// The standard deviation of the filter's Gaussian window, in frames.
const WINDOW: f64 = 2.4;
/// Half the length of the filter, in frames.
const HALF_FILTER: usize = 13;

/// The frames at the end of a signal that lack a little of what later frames would add.
pub(super) const UNSETTLED: usize = HALF_FILTER - HALF_FILTER / 2;
/// The frames of the box by which a signal is behind and ahead of them, as far as that matters.
pub(super) const BLUR: usize = HALF_FILTER + 8;

/// A frame, sorted by delay. Each entry holds the θ and φ shares of a bin and of the next one.
type Binned = Vec<[f32; 4]>;

/// When the values of one sheet are heard.
struct SheetDelays {
    number: usize,
    /// Of the θ and φ parts.
    weights: [f32; 2],
    /// That of a value is the sum of its row's and its column's, in 2⁻³² of a bin.
    delays: [Vec<i64>; 2],
}

/// The growing record of one direction.
#[derive(Clone, Default, Serialize, Deserialize)]
pub(crate) struct Bins {
    frames: usize,
    /// The θ and φ parts.
    sums: Vec<[f64; 2]>,
}

/// The transform for one direction.
pub(super) struct TimeDomainNtff<'a> {
    huygens: &'a HuygensBox,
    /// Of the sheets that radiate this way at all.
    sheets: Vec<SheetDelays>,
    /// The bins that one frame spans.
    span: usize,
    /// See [`HuygensBox::dispersion_correction`].
    dispersion_correction: f64,
    /// The time of bin 0 and of sample 0: when the first frame's nearest point is heard.
    start: f64,

    samples_per_frame: usize,
}

impl<'a> TimeDomainNtff<'a> {
    /// The signal gets up to `samples` for each frame.
    pub fn new(
        huygens: &'a HuygensBox,
        incident: &Incident,
        direction: Direction,
        samples: usize,
    ) -> Self {
        let (basis, first) = (huygens.axes.basis(direction), incident.time(Field::H, 0));
        let start = first - (basis[0].dot(huygens.center) + basis[0].abs().dot(huygens.reach)) / C0;
        let samples_per_frame = huygens.every.min(samples);
        let rate = (samples_per_frame * BINS) as f64 / huygens.interval;
        let slowness = basis[0] * rate / C0;
        let middle = slowness.abs().dot(huygens.reach);
        let lag = |field| (incident.time(field, 0) - first) * rate;
        let of_sheet = |(number, sheet): (usize, &CurrentSheet)| {
            let own = [
                middle + lag(sheet.component.field) - slowness[sheet.normal] * sheet.level + 1e-4,
                0.0,
            ];
            let delays = [0, 1].map(|n| {
                let delay =
                    |strip: &Strip| own[n] - slowness[tangents(sheet.normal)[n]] * strip.position;
                sheet.strips[n].iter().map(|strip| (delay(strip) * 2f64.powi(32)) as i64).collect()
            });
            SheetDelays {
                number,
                weights: sheet
                    .weights(basis)
                    .map(|weight| (weight / huygens.unit().powi(2)) as f32),
                delays,
            }
        };
        Self {
            sheets: huygens
                .sheets
                .iter()
                .enumerate()
                .map(of_sheet)
                .filter(|sheet| sheet.weights != [0.0; 2])
                .collect(),
            span: (2.0 * middle + lag(Field::E)) as usize + 2,
            dispersion_correction: huygens.dispersion_correction(incident.from, basis[0]),
            huygens,
            start,
            samples_per_frame,
        }
    }

    /// What each of these `frames` adds to the record.
    pub fn binned(&self, frames: ArrayView2<f32>) -> Vec<Binned> {
        frames
            .outer_iter()
            .into_par_iter()
            .map(|frame| self.bin(frame.to_slice().unwrap_or(&[])))
            .collect()
    }

    /// Adds the next frame.
    pub fn add(&self, record: &mut Bins, pairs: &Binned) {
        let first = record.frames * self.samples_per_frame * BINS;
        record.sums.resize(first + pairs.len() + 1, [0.0; 2]);
        for (n, pair) in pairs.iter().enumerate() {
            for part in 0..2 {
                record.sums[first + n][part] += f64::from(pair[part]);
                record.sums[first + n + 1][part] += f64::from(pair[2 + part]);
            }
        }
        record.frames += 1;
    }

    fn bin(&self, frame: &[f32]) -> Binned {
        let mut pairs = vec![glam::Vec4::ZERO; self.span];
        for &SheetDelays { number, weights: [theta, phi], delays: [ref of_rows, ref of_columns] } in
            &self.sheets
        {
            let CurrentSheet { values, strips: [rows, columns], .. } = &self.huygens.sheets[number];
            for ((values, row), first) in
                frame[values.clone()].chunks(columns.len()).zip(rows).zip(of_rows)
            {
                let whole = glam::vec4(theta, phi, 0.0, 0.0) * row.width;
                let handed_on = glam::vec4(-theta, -phi, theta, phi) * row.width;
                for ((value, column), more) in values.iter().zip(columns).zip(of_columns) {
                    let late = (first + more) as u32 as f32 * 2f32.powi(-32);
                    pairs[((first + more) >> 32) as usize] +=
                        (whole + handed_on * late) * (value * column.width);
                }
            }
        }
        pairs.iter().map(glam::Vec4::to_array).collect()
    }

    /// r·E along θ̂ and φ̂, for as long as the whole surface has been heard.
    pub fn signals(&self, record: &Bins) -> [Signal; 2] {
        let (per_frame, interval) = (self.samples_per_frame * BINS, self.huygens.interval);
        let half = HALF_FILTER * per_frame;
        let scale = -self.huygens.unit().powi(2) / (4.0 * PI * C0 * interval);
        // ω² is minus the second derivative.
        let dispersion_correction = self.dispersion_correction / interval.powi(2);
        let h = 1.0 / 64.0;
        let corrected = |x: f64| {
            slope(x)
                - dispersion_correction * (slope(x - h) - 2.0 * slope(x) + slope(x + h)) / (h * h)
        };
        let filter: Vec<f64> = (0..=2 * half)
            .map(|n| scale * corrected((half as f64 - n as f64) / per_frame as f64))
            .collect();
        let sample = |n: usize| {
            let bins = &record.sums[(n * BINS).saturating_sub(half)..];
            let filter = &filter[half.saturating_sub(n * BINS)..];
            bins.iter().zip(filter).fold([0.0; 2], |sum, (bin, weight)| {
                [sum[0] + bin[0] * weight, sum[1] + bin[1] * weight]
            })
        };
        let count = record.frames.saturating_sub(HALF_FILTER / 2).max(record.frames.min(1))
            * self.samples_per_frame;
        let samples: Vec<[f64; 2]> =
            (0..count).into_par_iter().with_min_len(64).map(sample).collect();
        let interval = interval / self.samples_per_frame as f64;
        [0, 1].map(|part| Signal {
            start: self.start,
            interval,
            values: samples.iter().map(|s| s[part]).collect(),
        })
    }
}

/// The derivative of a sinc under a Gaussian window, `x` frames from its centre.
fn slope(x: f64) -> f64 {
    if x.abs() < 1e-9 {
        return 0.0;
    }
    let (sin, cos) = (PI * x).sin_cos();
    let sinc = sin / (PI * x);
    ((cos - sinc) / x - sinc * x / WINDOW.powi(2)) * (-0.5 * (x / WINDOW).powi(2)).exp()
}
