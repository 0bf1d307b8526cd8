//! The one medium that stands for several materials in a cell.
//!
//! With shares fᵢ of permittivities εᵢ, the strongest first, and the share a = n² of the interface's
//! normal that lies along the field,
//!
//! ```text
//! 1/ε = Σ a·fᵢ/εᵢ + r²/(f₀·ε₀ + Σ (1 − a)·fᵢ·εᵢ),    r = 1 − Σ a·fᵢ,    sums over i > 0.
//! ```
//!
//! That is Maxwell Garnett's rule for the depolarization factor a: the arithmetic mean along an
//! interface, and the harmonic mean across it. μ is mixed in the same way.

use glam::DVec3;
use smallvec::SmallVec;

use crate::discretize::medium::Medium;
use crate::material::Response;

/// A sloping interface is drawn up to this many times sharper than a plain average would draw it.
/// This and the next two were fitted on lossy spheres, against the Mie series.
const SHARPEST: f64 = 4.0;
/// The sine of the slope at which that is reached.
const FULL_TILT: f64 = 0.6;
/// Layers thinner than this many cells keep their exact volume, and those a cell thicker are bulk.
const THIN: f64 = 1.5;

/// The materials in the cube of one component, each with its share of the volume.
pub(crate) type Parts<'a> = SmallVec<[(&'a Response, f64); 3]>;

/// The interface in the cube of one component.
pub(crate) struct Interface<'a> {
    /// The squares of the components of its normal.
    pub normal_squared: DVec3,
    /// The sine of its angle to the nearest grid plane. The corners of an upright box have none.
    pub tilt: f64,
    /// The thinnest layer that it bounds, and the thickness of that in cells.
    pub thinnest: (&'a Response, f64),
}

/// Mixes `parts` for the field along `axis`. They are ranked by their response at `frequency`.
///
/// A plain average is exact for an interface that is parallel to a grid plane. On a slope it makes
/// a body of high contrast too fat, since a trace of a good conductor already acts as one. There
/// the shares are pushed away from one half, which on the whole keeps the volume.
///
/// A thin layer of the stronger material must carry its current on from one edge to the next. So
/// it stays in parallel unless the field is very nearly normal to it.
pub(crate) fn mix(parts: Parts, interface: &Interface, axis: usize, frequency: f64) -> Medium {
    let mut parts = ranked(parts, frequency);
    let (layer, thickness) = interface.thinnest;
    let bulk = (thickness - THIN).clamp(0.0, 1.0);
    if let [strong, weak] = &mut parts[..] {
        let sharpness = 1.0 + (SHARPEST - 1.0) * (interface.tilt / FULL_TILT).min(1.0) * bulk;
        strong.1 = (0.5 + (strong.1 - 0.5) * sharpness).clamp(0.0, 1.0);
        weak.1 = 1.0 - strong.1;
    }
    let mut across = interface.normal_squared[axis];
    if layer == parts[0].0 {
        let unbroken = (10.0 * across - 9.0).max(0.0);
        across = unbroken + bulk * (across - unbroken);
    }
    in_series_and_parallel(parts, across)
}

/// The parts from the strongest response at `frequency` to the weakest.
pub(crate) fn ranked(mut parts: Parts, frequency: f64) -> Parts {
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
    medium.add_layer(
        &Response::sum(parts.iter().map(|&(response, share)| (response, share / rest))),
        rest,
    );
    medium
}
