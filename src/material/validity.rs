//! Where a material's model holds, and how well.

use super::Material;
use super::fit::{LOSS_LENIENCE, POOR};
use crate::support::error::{Error, Result, not_negative};
use crate::support::units::{band_in_words, short, si};

/// A frequency may pass the end of a band by this share, which is rounding.
const SLACK: f64 = 1e-6;

impl Material {
    /// The material, known to hold only from `low` to `high` hertz.
    pub fn within(&self, low: f64, high: f64) -> Result<Self> {
        if not_negative("the low end of the band", low)? > high {
            return Err(Error::new("a band must be written [low, high]"));
        }
        Ok(Self { band: Some((low, high)), ..self.clone() })
    }

    pub(crate) fn band(&self) -> Option<(f64, f64)> {
        self.band
    }

    /// The largest relative error against the table that it was fitted to: of its value, or of its loss alone.
    pub(crate) fn fit_error(&self) -> Option<f64> {
        self.fit_error.map(|error| error.whole.max(error.loss))
    }

    /// A warning, if a fitted material follows its table poorly.
    pub(crate) fn poor_fit(&self) -> Option<String> {
        let error =
            self.fit_error.filter(|it| it.whole > POOR || it.loss > LOSS_LENIENCE * POOR)?;
        Some(format!(
            "{} misses its table by up to {}, and its loss by up to {}; the table may be noisy, or be one that no passive material can follow; compare it with eps_mu, and fit a narrower band or more poles",
            self.label(),
            percent(error.whole),
            percent(error.loss)
        ))
    }

    /// The reasons to doubt it at these frequencies.
    pub(crate) fn doubts(&self, frequencies: &[f64]) -> impl Iterator<Item = String> + use<> {
        let outside = self.band.and_then(|band @ (low, high)| {
            let excess = |f: &f64| (low / f).max(f / high);
            let farthest = frequencies.iter().max_by(|a, b| excess(a).total_cmp(&excess(b)))?;
            (excess(farthest) > 1.0 + SLACK).then(|| {
                let (label, band, farthest) = (self.label(), band_in_words(band), si(*farthest, "Hz"));
                format!("{label} is known only {band}, but the frequencies reach {farthest}; outside that band its values are a guess")
            })
        });
        outside.into_iter().chain(self.poor_fit())
    }

    /// The band and the error of a material's fit, as they are printed after its parameters.
    pub(super) fn validity(&self) -> String {
        let band = self.band.map(|band| format!(", {}", band_in_words(band)));
        let error = self.fit_error.map(|error| {
            let [whole, loss] = [error.whole, error.loss].map(percent);
            format!(", within {whole} of its table and {loss} of its loss")
        });
        band.into_iter().chain(error).collect()
    }
}

fn percent(share: f64) -> String {
    format!("{} %", short((share * 1e4).ceil() / 100.0))
}
