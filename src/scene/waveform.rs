//! The shape in time that the user asks of the incident wave.

use std::sync::Arc;

use serde::Serialize;

use crate::support::error::{Error, Result, finite};
use crate::support::units::si;

/// Values under this share of the peak count as silence.
pub(crate) const SILENCE: f64 = 1e-7;

/// The incident field at the origin against time, before it is scaled by the amplitude.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub enum Waveform {
    /// A pulse with no DC that covers the frequencies.
    #[default]
    Automatic,
    /// A Gaussian that lasts twice so many steps, or else as long as suits the frequencies.
    Gaussian(Option<f64>),
    /// The sixth power of a sine's first arch, whose length is given in the same way.
    SmoothCosine(Option<f64>),
    /// A curve through points; see [`Waveform::sampled`].
    #[non_exhaustive]
    Sampled(Arc<Samples>),
}

/// A smooth curve through given points, and zero outside them.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Samples {
    pub(crate) times: Vec<f64>,
    pub(crate) values: Vec<f64>,
}

impl Waveform {
    /// The waveform through these points. Silence at either end is dropped.
    pub fn sampled(times: Vec<f64>, values: Vec<f64>) -> Result<Self> {
        times
            .iter()
            .chain(&values)
            .try_for_each(|&x| finite("each time and value of a waveform", x).map(drop))?;
        if times.len() != values.len() || times.len() < 3 {
            return Err(Error::new(
                "a sampled waveform needs at least three times, each with a value",
            ));
        }
        if let Some(pair) = times.windows(2).find(|pair| pair[1] <= pair[0]) {
            let (before, after) = (si(pair[0], "s"), si(pair[1], "s"));
            return Err(Error::new(format!(
                "the times of a waveform must rise, but {after} follows {before}"
            )));
        }
        let all = Samples { times, values };
        let quiet = SILENCE * all.peak();
        let is_loud = |value: &f64| value.abs() > quiet;
        let (Some(first), Some(last)) =
            (all.values.iter().position(is_loud), all.values.iter().rposition(is_loud))
        else {
            return Err(
                Error::new("the waveform is zero at all times").hint("time is in seconds, from 0")
            );
        };
        let kept = first.saturating_sub(1)..all.times.len().min(last + 2);
        Ok(Self::Sampled(Arc::new(Samples {
            times: all.times[kept.clone()].into(),
            values: all.values[kept].into(),
        })))
    }
}

impl Samples {
    pub(crate) fn peak(&self) -> f64 {
        self.values.iter().fold(0.0, |peak, value| value.abs().max(peak))
    }

    /// Interpolates with the cubic through the four nearest points.
    pub(crate) fn at(&self, time: f64) -> f64 {
        let Self { times, values } = self;
        if time < times[0] || time > times[times.len() - 1] {
            return 0.0;
        }
        let first = times
            .partition_point(|&t| t < time)
            .saturating_sub(2)
            .min(times.len().saturating_sub(4));
        let near = first..times.len().min(first + 4);
        let weight = |n: usize| {
            near.clone()
                .filter(|&m| m != n)
                .map(|m| (time - times[m]) / (times[n] - times[m]))
                .product::<f64>()
        };
        near.clone().map(|n| values[n] * weight(n)).sum()
    }
}
