//! Range profiles and ISAR images: where on the object the echoes come from.
//!
//! A point scatterer at p answers with the phase k·(r̂_in + r̂_out)·p. Undoing that phase for a
//! trial point and summing over frequencies, and for an image over angles too, makes a peak at p as
//! high as the scatterer's own radar cross section.

use std::f64::consts::{PI, TAU};

use glam::DVec3;
use ndarray::{Array2, ArrayView1, Zip};
use num_complex::Complex64;
use rayon::prelude::*;

use super::rcs::{Rcs, dbsm};
use crate::geometry::Bounds;
use crate::scene::{Direction, Polarization};
use crate::support::error::{Error, Result};
use crate::support::numerics::dft::phasor;
use crate::support::numerics::lists::linspace;
use crate::support::units::{C0, si};

/// Points of a profile or an image for each cell of resolution.
const POINTS_PER_CELL: f64 = 5.0;
/// The most points along a side of an image.
const MAX_SIDE: usize = 400;

/// The taper across frequencies and angles, which trades resolution for lower side lobes.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub enum Window {
    /// No taper: the finest resolution, with side lobes at −13 dB.
    None,
    /// Side lobes at −31 dB, which fall off quickly.
    Hann,
    /// Side lobes at −43 dB.
    #[default]
    Hamming,
    /// Side lobes at −58 dB.
    Blackman,
}

/// The echo against range, for one incidence, polarization and direction.
pub(crate) struct Profile {
    pub incidence: Direction,
    pub polarization: Polarization,
    pub direction: Direction,
    /// From the origin, away from the radar, in metres.
    pub ranges: Vec<f64>,
    pub levels_dbsm: Vec<f64>,
}

/// The echo over the plane of a sweep, for one polarization.
pub(crate) struct Image {
    pub polarization: Polarization,
    /// The name of each axis, and its places in metres.
    pub axes: [(&'static str, Vec<f64>); 2],
    pub levels_dbsm: Array2<f64>,
}

impl Window {
    /// Weights with a sum of 1 for samples at these places, which may be uneven and in any order.
    fn weights(self, places: &[f64]) -> Vec<f64> {
        let (low, high) = extremes(places.iter().copied());
        let margin = (high - low) / (places.len() - 1) as f64 / 2.0;
        let weight = |&place: &f64| {
            let turn = TAU * (place - low + margin) / (high - low + 2.0 * margin);
            match self {
                Self::None => 1.0,
                Self::Hann => 0.5 - 0.5 * turn.cos(),
                Self::Hamming => 0.54 - 0.46 * turn.cos(),
                Self::Blackman => 0.42 - 0.5 * turn.cos() + 0.08 * (2.0 * turn).cos(),
            }
        };
        let total: f64 = places.iter().map(weight).sum();
        places.iter().map(|place| weight(place) / total).collect()
    }
}

fn extremes(values: impl Iterator<Item = f64>) -> (f64, f64) {
    values.fold((f64::MAX, f64::MIN), |(low, high), value| (low.min(value), high.max(value)))
}

/// The widest gap between neighbouring values.
fn widest_gap(values: &[f64]) -> f64 {
    let mut sorted = values.to_vec();
    sorted.sort_by(f64::total_cmp);
    sorted.windows(2).map(|pair| pair[1] - pair[0]).fold(0.0, f64::max)
}

/// The frequencies of an imaging job, with their weights.
struct Band<'a> {
    frequencies: &'a [f64],
    weights: Vec<f64>,
    resolution: f64,
    /// The distance after which a profile repeats.
    period: f64,
}

impl<'a> Band<'a> {
    fn new(frequencies: &'a [f64], window: Window, depth: f64) -> Result<Self> {
        let (low, high) = extremes(frequencies.iter().copied());
        if frequencies.len() < 4 || low == high {
            return Err(Error::new("resolving range needs a band of at least 4 frequencies")
                .hint("ask for one, as in frequencies(2*GHz, 6*GHz, 64)"));
        }
        let period = C0 / (2.0 * widest_gap(frequencies));
        if period < depth {
            let needed = (2.0 * depth * (high - low) / C0).ceil() + 1.0;
            return Err(Error::new(format!(
                "with these frequencies, ranges repeat every {}, but the object is {} deep",
                si(period, "m"),
                si(depth, "m")
            ))
            .hint(format!("use at least {needed} evenly spaced frequencies")));
        }
        Ok(Self {
            frequencies,
            weights: window.weights(frequencies),
            resolution: C0 / (2.0 * (high - low)),
            period,
        })
    }

    /// The θ and φ parts of the echo from this range.
    fn focus(&self, amplitudes: ArrayView1<[Complex64; 2]>, range: f64) -> [Complex64; 2] {
        let terms = amplitudes.iter().zip(self.frequencies).zip(&self.weights);
        terms.fold([Complex64::ZERO; 2], |sum, ((parts, &frequency), weight)| {
            let factor = weight * phasor(frequency, -2.0 * range / C0);
            [sum[0] + factor * parts[0], sum[1] + factor * parts[1]]
        })
    }
}

/// The vector whose product with a point is that point's range: half its path, less the origin's.
fn line_of_sight(incidence: Direction, direction: Direction) -> DVec3 {
    -(incidence.basis()[0] + direction.basis()[0]) / 2.0
}

fn span(object: Bounds, along: DVec3) -> (f64, f64) {
    extremes(object.corners().into_iter().map(|corner| corner.dot(along)))
}

/// A profile for every pattern and direction. It runs on behind the object, for delayed echoes.
pub(crate) fn range_profiles(rcs: &Rcs, object: Bounds, window: Window) -> Result<Vec<Profile>> {
    let cuts = rcs.patterns.iter().flat_map(|pattern| {
        pattern.directions.iter().zip(pattern.amplitudes.rows()).map(move |cut| (pattern, cut))
    });
    let cuts: Vec<_> = cuts.collect();
    let spans = cuts.iter().map(|(pattern, (direction, _))| {
        span(object, line_of_sight(pattern.incidence, **direction))
    });
    let (near, far) = extremes(spans.flat_map(|span| [span.0, span.1]));
    let band = Band::new(&rcs.frequencies, window, far - near)?;
    let margin = (4.0 * band.resolution).min((band.period - (far - near)) / 2.0);
    let length = (2.0 * (far - near + margin)).min(band.period);
    let count = (length / band.resolution * POINTS_PER_CELL).max(200.0) as usize + 1;
    let ranges = linspace(near - margin, near - margin + length, count);
    let profile = |&(pattern, (&direction, amplitudes)): &(
        &super::rcs::Pattern,
        (&Direction, ArrayView1<[Complex64; 2]>),
    )| {
        let level = |&range: &f64| {
            dbsm(band.focus(amplitudes, range).iter().map(Complex64::norm_sqr).sum())
        };
        Profile {
            incidence: pattern.incidence,
            polarization: pattern.polarization,
            direction,
            ranges: ranges.clone(),
            levels_dbsm: ranges.iter().map(level).collect(),
        }
    };
    Ok(cuts.par_iter().map(profile).collect())
}

/// An image for every polarization of a sweep that turns through θ alone or through φ alone.
pub(crate) fn isar_images(rcs: &Rcs, object: Bounds, window: Window) -> Result<Vec<Image>> {
    let mut polarizations: Vec<Polarization> = Vec::new();
    for pattern in &rcs.patterns {
        if !polarizations.contains(&pattern.polarization) {
            polarizations.push(pattern.polarization);
        }
    }
    let of_polarization = |polarization| {
        let patterns = rcs.patterns.iter().filter(|pattern| pattern.polarization == polarization);
        let looks: Vec<_> =
            patterns.map(|pattern| (pattern.incidence, pattern.amplitudes.row(0))).collect();
        let (axes, levels_dbsm) = Aperture::new(&looks, rcs, object, window)?.image(&looks, object);
        Ok(Image { polarization, axes, levels_dbsm })
    };
    polarizations.into_iter().map(of_polarization).collect()
}

type Look<'a> = (Direction, ArrayView1<'a, [Complex64; 2]>);

/// The plane and the weights of a sweep.
struct Aperture<'a> {
    band: Band<'a>,
    axes: [(&'static str, DVec3); 2],
    weights: Vec<f64>,
    /// The finer of the resolutions along and across range.
    resolution: f64,
    /// The shortest wavelength.
    wavelength: f64,
    /// The coarser of the two resolutions.
    blur: f64,
}

impl<'a> Aperture<'a> {
    fn new(looks: &[Look], rcs: &'a Rcs, object: Bounds, window: Window) -> Result<Self> {
        let (thetas, phis): (Vec<f64>, Vec<f64>) =
            looks.iter().map(|(from, _)| (from.theta, from.phi)).unzip();
        let (angles, axes, lever) = match (widest_gap(&thetas) > 0.0, widest_gap(&phis) > 0.0) {
            (false, true) if looks.len() >= 4 => {
                (phis, [("x_m", DVec3::X), ("y_m", DVec3::Y)], thetas[0].to_radians().sin().abs())
            }
            (true, false) if looks.len() >= 4 => {
                (thetas, [horizontal(phis[0]), ("z_m", DVec3::Z)], 1.0)
            }
            _ => {
                return Err(Error::new("an ISAR image needs a sweep of at least 4 angles, in theta alone or in phi alone")
                    .hint("use monostatic(#{ theta: 90, phi: linspace(-20, 20, 41) })"));
            }
        };
        let width = axes.map(|(_, along)| span(object, along)).map(|(low, high)| high - low);
        let width = width[0].hypot(width[1]) * lever;
        let band = Band::new(&rcs.frequencies, window, width)?;
        let wavelength = C0 / extremes(rcs.frequencies.iter().copied()).1;
        let finest_step = (wavelength / (2.0 * width)).to_degrees();
        if widest_gap(&angles) > finest_step || lever < 1e-6 {
            return Err(Error::new("the angles are too far apart, or too near the pole, to tell the object's parts across range")
                .hint(format!("take steps of at most {finest_step:.2}°; in a sweep, more angles cost no more runs")));
        }
        let (first, last) = extremes(angles.iter().copied());
        let across = wavelength / (2.0 * (last - first).to_radians().min(PI * 0.75));
        let is_full_circle = last - first + widest_gap(&angles) >= 359.99;
        let weights = if is_full_circle { Window::None } else { window }.weights(&angles);
        Ok(Self {
            resolution: band.resolution.min(across) / lever,
            blur: band.resolution.max(across) / lever,
            band,
            axes,
            weights,
            wavelength,
        })
    }

    /// Projects each look's profile back over the plane through the object's centre.
    fn image(
        &self,
        looks: &[Look],
        object: Bounds,
    ) -> ([(&'static str, Vec<f64>); 2], Array2<f64>) {
        let [(_, a), (_, b)] = self.axes;
        let margin = (3.0 * self.blur).min(object.size().length());
        let axes = self.axes.map(|(name, along)| {
            let (low, high) = span(object, along);
            let count = ((high - low + 2.0 * margin) / self.resolution * POINTS_PER_CELL) as usize;
            (name, linspace(low - margin, high + margin, count.clamp(64, MAX_SIDE)))
        });
        let level = object.center().project_onto_normalized(a.cross(b));
        let point = |u: f64, v: f64| level + u * a + v * b;
        let end = |axis: usize, side: usize| axes[axis].1[side * (axes[axis].1.len() - 1)];
        let corners = [0, 1, 2, 3].map(|n| point(end(0, n % 2), end(1, n / 2)));
        let step = self.wavelength / 32.0;
        let profile = |(&(from, amplitudes), weight): (&Look, &f64)| {
            let sight = line_of_sight(from, from);
            let (near, far) = extremes(corners.iter().map(|corner| corner.dot(sight)));
            let ranges = (0..((far - near) / step) as usize + 3).map(|n| near + n as f64 * step);
            let focused = |range| self.band.focus(amplitudes, range).map(|part| part * weight);
            (sight, near, ranges.map(focused).collect::<Vec<_>>())
        };
        let profiles: Vec<_> = looks.par_iter().zip(&self.weights).map(profile).collect();
        let mut levels = Array2::zeros((axes[0].1.len(), axes[1].1.len()));
        Zip::indexed(&mut levels).par_for_each(|(u, v), level| {
            let mut sum = [Complex64::ZERO; 2];
            for (sight, near, values) in &profiles {
                let place =
                    ((point(axes[0].1[u], axes[1].1[v]).dot(*sight) - near) / step).max(0.0);
                let (before, after, share) =
                    (values[place as usize], values[place as usize + 1], place.fract());
                sum = [0, 1].map(|n| sum[n] + before[n] + share * (after[n] - before[n]));
            }
            *level = dbsm(sum[0].norm_sqr() + sum[1].norm_sqr());
        });
        (axes, levels)
    }
}

/// The level axis of the upright plane at `phi`: x or y if it is one of them.
fn horizontal(phi: f64) -> (&'static str, DVec3) {
    match phi.rem_euclid(180.0) {
        0.0 => ("x_m", DVec3::X),
        90.0 => ("y_m", DVec3::Y),
        _ => ("rho_m", Direction { theta: 90.0, phi }.basis()[0]),
    }
}
