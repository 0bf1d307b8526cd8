//! The one medium that stands for several materials in a cell.
//!
//! With shares fᵢ of permittivities εᵢ, the strongest first, and the share a = n² of the
//! interface's normal that lies along the field,
//!
//! ```text
//! 1/ε = Σ a·fᵢ/εᵢ + r²/(f₀·ε₀ + Σ (1 − a)·fᵢ·εᵢ),    r = 1 − Σ a·fᵢ,    sums over i > 0.
//! ```
//!
//! That is Maxwell Garnett's rule for the depolarization factor a: the arithmetic mean along an
//! interface, and the harmonic mean across it. μ is mixed in the same way.

use num_complex::Complex64;
use smallvec::SmallVec;

use super::tally::Shares;
use crate::discretize::scan::MaterialId;
use crate::grid::{Component, Medium, response_of};
use crate::material::{Material, Response};

/// Layers thinner than this many cells may be the only way for a current, and those a cell thicker are bulk.
pub(super) const THIN: f64 = 1.5;

/// The materials in the cube of one component, each with its share of the volume.
pub(crate) type Parts<'a> = SmallVec<[(&'a Response, f64); 3]>;

/// The responses of `shares` to `component`, from the strongest at `frequency` to the weakest.
pub(crate) fn ranked<'a>(
    materials: &'a [Material],
    shares: &Shares,
    component: Component,
    frequency: f64,
) -> Parts<'a> {
    let response = |material| response_of(&materials[material as usize], component);
    let mut parts: Parts = shares.0.iter().map(|&(it, share)| (response(it), share)).collect();
    parts.sort_by(|a, b| b.0.at(frequency).norm_sqr().total_cmp(&a.0.at(frequency).norm_sqr()));
    parts
}

/// Along an interface materials act in parallel, and across it in series. In between, the share
/// `across` of each weaker material is a gap in series with a parallel mixture of all the rest.
/// The parts are [`ranked`].
///
/// This is the Maxwell Garnett rule: exact at both ends, and to second order in the contrast.
pub(crate) fn in_series_and_parallel(mut parts: Parts, across: f64) -> Medium {
    let mut medium = Medium::default();
    let mut rest = 1.0;
    for (response, share) in parts.iter_mut().skip(1).take(Medium::MAX_LAYERS - 1) {
        let gap = across * *share;
        medium.add_layer(response, gap);
        *share -= gap;
        rest -= gap;
    }
    let parallel = Response::sum(parts.iter().map(|&(response, share)| (response, share / rest)));
    medium.add_layer(&parallel, rest);
    medium
}

/// A medium that is no single material.
#[derive(Clone)]
pub(crate) struct Blend {
    pub medium: Medium,
    /// What takes up most of the cell, metal left aside.
    pub main: MaterialId,
}

/// ⟨ε⟩ and g = ⟨1/ε⟩ − 1/⟨ε⟩, by this `value` of each response.
pub(super) fn means(
    parts: &[(&Response, f64)],
    value: impl Fn(&Response) -> Complex64,
) -> (Complex64, Complex64) {
    let mean: Complex64 = parts.iter().map(|part| part.1 * value(part.0)).sum();
    (mean, parts.iter().map(|part| part.1 / value(part.0)).sum::<Complex64>() - 1.0 / mean)
}

/// g, and how it is shared between the elements that couple the axes and the diagonal.
pub(super) struct Excess {
    pub whole: Complex64,
    /// What the elements take: the part that a sudden change meets as well.
    pub constant: f64,
    /// The share that is left on the diagonal.
    pub left: f64,
    /// |ε₁ − ε₂|/|ε₁ + ε₂|, up to 1.
    pub contrast: f64,
}

impl Excess {
    /// Over a band, of which `frequencies` are a high and a low one.
    pub fn new(parts: &[(&Response, f64)], frequencies: [f64; 2], has_elements: bool) -> Self {
        let wholes = frequencies.map(|frequency| means(parts, |response| response.at(frequency)).1);
        let instant = means(parts, |response| response.infinite.into()).1.re;
        let constant =
            if has_elements { wholes[0].re.min(wholes[1].re).min(instant).max(0.0) } else { 0.0 };
        let [high, low] =
            wholes.map(|whole| ((whole.re - constant).abs() / whole.re.abs().max(1e-12)).min(1.0));
        let contrast = |frequency: f64| {
            let [a, b] = [0, parts.len() - 1].map(|n| parts[n].0.at(frequency));
            ((a - b) / (a + b)).norm().min(1.0)
        };
        Self {
            whole: wholes[0],
            constant,
            left: high.midpoint(low),
            contrast: contrast(frequencies[0]).midpoint(contrast(frequencies[1])),
        }
    }

    /// How far the diagonal is taken as that of a cut cell: wholly, for a high contrast of which most is left to it.
    pub fn cut_weight(&self) -> f64 {
        self.left * (2.0 - self.left) * self.contrast
    }
}
