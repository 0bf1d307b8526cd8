//! Linear interpolation, which never reaches beyond its ends.

use crate::support::error::{Error, Result};

/// A place within this share of a knot is that knot, but for rounding.
const ROUNDING: f64 = 1e-6;

/// Distinct places in rising order, each with the index of its value.
pub(crate) struct Knots<'a> {
    name: &'a str,
    knots: Vec<(f64, usize)>,
}

/// A place between two values, by their indices.
#[derive(Clone, Copy)]
pub(crate) struct Between {
    pub ends: [usize; 2],
    /// Of the way from the first to the second.
    pub share: f64,
}

impl<'a> Knots<'a> {
    /// There must be at least one. `name` is for errors.
    pub fn new(name: &'a str, knots: impl Iterator<Item = (f64, usize)>) -> Result<Self> {
        let mut knots: Vec<_> = knots.collect();
        knots.sort_by(|a, b| a.0.total_cmp(&b.0));
        match knots.windows(2).find(|pair| pair[0].0 == pair[1].0) {
            Some(pair) => Err(Error::new(format!(
                "`{name}` has {} twice, so there is no one curve to follow",
                pair[0].0
            ))),
            None => Ok(Self { name, knots }),
        }
    }

    pub fn around(&self, place: f64) -> Result<Between> {
        let next = self.knots.partition_point(|knot| knot.0 < place);
        let last = self.knots.len() - 1;
        let (low, high) = (self.knots[next.saturating_sub(1)], self.knots[next.min(last)]);
        let (least, most) = (self.knots[0].0, self.knots[last].0);
        let slack = if last == 0 {
            place.abs()
        } else {
            least.abs().max(most.abs()).min(1e3 * (most - least))
        };
        if place < least - ROUNDING * slack || place > most + ROUNDING * slack {
            return Err(Error::new(format!(
                "{place} lies beyond `{}`, which runs from {least} to {most}",
                self.name
            )));
        }
        Ok(match high.0 == place || high.1 == low.1 {
            true => Between { ends: [high.1; 2], share: 0.0 },
            false => Between { ends: [low.1, high.1], share: (place - low.0) / (high.0 - low.0) },
        })
    }
}

impl Between {
    pub fn of(self, values: &[f64]) -> f64 {
        let [low, high] = self.ends.map(|end| values[end]);
        if self.share == 0.0 || low == high { low } else { low + self.share * (high - low) }
    }

    /// The same for phases in degrees, which go the shorter way round.
    pub fn of_phases(self, degrees: &[f64]) -> f64 {
        let wrapped = |angle: f64| 180.0 - (180.0 - angle).rem_euclid(360.0);
        let [low, high] = self.ends.map(|end| degrees[end]);
        if self.share == 0.0 { low } else { wrapped(low + self.share * wrapped(high - low)) }
    }
}
