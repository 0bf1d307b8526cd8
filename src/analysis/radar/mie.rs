//! The exact series for a sphere, plain or layered.
//!
//! The algebra follows Bohren and Huffman (1983, chapter 4), whose time factor is exp(−iωt), so
//! materials are conjugated on the way in and amplitudes on the way out.

use std::f64::consts::TAU;

use glam::DVec3;
use ndarray::Array2;
use num_complex::Complex64 as Complex;
use rayon::prelude::*;

use super::rcs::{Pattern, Rcs};
use crate::material::{Field, Material};
use crate::scene::{Direction, PlaneWave, Scene};
use crate::support::error::{Error, Result, positive};
use crate::support::units::{C0, short, si};

/// The largest ka for which the series is summed.
const MAX_SIZE: f64 = 20_000.0;

/// The exact scattering of a sphere at the origin, for the scene's wave, directions and
/// frequencies. Each layer is its outer radius and its material, from the core outwards.
pub(crate) fn mie(scene: &Scene, layers: &[(f64, Material)]) -> Result<Rcs> {
    scene.structure.domain.require_open("the exact answer for a sphere")?;
    let frequencies = scene.structure.grid.frequencies(&scene.frequencies)?;
    let directions = scene.outputs.observed(scene.wave.from);
    let series: Vec<Series> =
        frequencies.par_iter().map(|&f| Series::new(layers, f)).collect::<Result<_>>()?;
    let mut amplitudes = Array2::default((directions.len(), frequencies.len()));
    ndarray::Zip::indexed(&mut amplitudes).par_for_each(|(direction, frequency), amplitude| {
        *amplitude = series[frequency].amplitudes(&scene.wave, directions[direction]);
    });
    let PlaneWave { from: incidence, polarization, .. } = scene.wave;
    Ok(Rcs {
        frequencies,
        patterns: vec![Pattern { incidence, polarization, directions, amplitudes }],
        errors_db: None,
    })
}

/// The scattering coefficients a_n and b_n at one frequency, from n = 1.
struct Series {
    wavenumber: f64,
    terms: Vec<[Complex; 2]>,
}

impl Series {
    fn new(layers: &[(f64, Material)], frequency: f64) -> Result<Self> {
        let wavenumber = TAU * frequency / C0;
        let size = wavenumber * outer_radius(layers)?;
        if size > MAX_SIZE {
            return Err(Error::new(format!(
                "the sphere has ka = {}, and the Mie series is summed only up to {MAX_SIZE}",
                short(size)
            )));
        }
        let count = (size + 4.05 * size.cbrt() + 6.0) as usize;
        let outside = Riccati::new(size.into(), count);
        let terms =
            surface_ratios(layers, frequency, count).into_iter().enumerate().map(|(n, ratios)| {
                let quotient = outside.log_quotient[n].exp();
                ratios.map(|ratio| quotient * outside.mismatch(n, ratio))
            });
        let terms: Vec<_> = terms.collect();
        if !terms.as_flattened().iter().all(|term| term.is_finite()) {
            return Err(Error::new(format!(
                "the Mie series has no finite value at {}",
                si(frequency, "Hz")
            ))
            .hint("a resonance without loss is infinite at its own frequency; give it some"));
        }
        Ok(Self { wavenumber, terms })
    }

    /// The amplitude functions S1 (perpendicular) and S2 (parallel) at a scattering angle.
    fn amplitude_functions(&self, cosine: f64) -> (Complex, Complex) {
        let (mut s1, mut s2, mut before, mut pi) = (Complex::ZERO, Complex::ZERO, 0.0, 1.0);
        for (n, [a, b]) in (1..).map(f64::from).zip(&self.terms) {
            let tau = n * cosine * pi - (n + 1.0) * before;
            let weight = (2.0 * n + 1.0) / (n * (n + 1.0));
            s1 += weight * (a * pi + b * tau);
            s2 += weight * (a * tau + b * pi);
            (before, pi) = (pi, ((2.0 * n + 1.0) * cosine * pi - (n + 1.0) * before) / n);
        }
        (s1, s2)
    }

    fn amplitudes(&self, wave: &PlaneWave, direction: Direction) -> [Complex; 2] {
        let [source, theta_in, phi_in] = wave.from.basis();
        let [out, theta, phi] = direction.basis();
        let normal = source.cross(out);
        let across = if normal.length() > 1e-9 { normal.normalize() } else { phi_in };
        let (parallel_in, parallel_out) = (across.cross(-source), across.cross(out));
        let (s1, s2) = self.amplitude_functions(-source.dot(out));
        let coupling = |sent: DVec3, received: DVec3| {
            let s = s1 * sent.dot(across) * received.dot(across)
                + s2 * sent.dot(parallel_in) * received.dot(parallel_out);
            (s * Complex::I / self.wavenumber).conj()
        };
        let jones = wave.polarization.jones();
        [theta, phi].map(|received| {
            jones[0] * coupling(theta_in, received) + jones[1] * coupling(phi_in, received)
        })
    }
}

fn outer_radius(layers: &[(f64, Material)]) -> Result<f64> {
    let mut inner = 0.0;
    for (radius, material) in layers {
        if positive("the radius", *radius)? <= inner {
            return Err(Error::new(
                "the radii of a layered sphere must rise from the core outwards",
            ));
        }
        if material.sheet_resistance().is_some() {
            return Err(Error::new("the Mie series needs solid materials")
                .hint("use a thin layer whose sigma is 1/(resistance·thickness)"));
        }
        let differs = |field| {
            (1..3).any(|axis| material.response(field, axis) != material.response(field, 0))
        };
        if Field::BOTH.into_iter().any(differs) {
            return Err(Error::new("the Mie series needs isotropic materials"));
        }
        inner = *radius;
    }
    positive("the radius", inner)
}

/// A quotient that may be infinite, as its numerator and denominator.
type Ratio = (Complex, Complex);

/// For each order, the ratio of the tangential fields that is continuous across an interface, at
/// the outer surface: Z·f′/f for the electric mode and f′/(Z·f) for the magnetic one, where f is
/// the radial function and Z the relative impedance.
fn surface_ratios(layers: &[(f64, Material)], frequency: f64, count: usize) -> Vec<[Ratio; 2]> {
    let (one, zero) = (Complex::ONE, Complex::ZERO);
    let mut ratios = vec![[(zero, one), (one, zero)]; count];
    let core = layers.iter().rposition(|(_, material)| material.is_pec());
    for layer in core.map_or(0, |core| core + 1)..layers.len() {
        let (radius, material) = &layers[layer];
        let root = |field| {
            material.response(field, 0).map_or(one, |response| passive_root(response.at(frequency)))
        };
        let wavenumber = TAU * frequency / C0 * root(Field::E) * root(Field::H);
        let impedance = root(Field::H) / root(Field::E);
        let outer = Riccati::new(wavenumber * radius, count);
        let inner =
            layer.checked_sub(1).map(|below| Riccati::new(wavenumber * layers[below].0, count));
        for (n, pair) in ratios.iter_mut().enumerate() {
            for (ratio, scale) in pair.iter_mut().zip([impedance, impedance.inv()]) {
                // In this layer f = ψ − A·ξ, and `share` is A·ξ/ψ at its outer surface.
                let share = inner.as_ref().map_or(zero, |inner| {
                    let carried = (inner.log_quotient[n] - outer.log_quotient[n]).exp();
                    carried * inner.mismatch(n, (ratio.0, ratio.1 * scale))
                });
                *ratio =
                    (scale * (outer.regular[n] - share * outer.outgoing[n]) / (1.0 - share), one);
            }
        }
    }
    ratios
}

/// The root of ε or μ, for exp(−iωt), that makes a wave die away even where there is no loss to tell the branch.
/// Zero is approached and not reached.
fn passive_root(relative: Complex) -> Complex {
    const NEAR_ZERO: f64 = 1e-12;
    if relative.norm() < NEAR_ZERO {
        NEAR_ZERO.into()
    } else {
        Complex::new(relative.re, relative.im.abs())
    }
    .sqrt()
}

/// The Riccati–Bessel functions ψ_n and ξ_n at one argument, in forms that cannot overflow.
/// Entry 0 is for n = 1.
struct Riccati {
    /// ψ′/ψ
    regular: Vec<Complex>,
    /// ξ′/ξ
    outgoing: Vec<Complex>,
    /// ln(ψ/ξ)
    log_quotient: Vec<Complex>,
}

impl Riccati {
    fn new(z: Complex, count: usize) -> Self {
        let regular = regular_log_derivatives(z, count);
        let (mut outgoing, mut log_quotient) = (Vec::new(), Vec::new());
        // ψ/ξ follows from the Wronskian, ψ·ξ′ − ψ′·ξ = i, once ξ is known.
        let (mut derivative, mut log_xi) = (Complex::I, Complex::I * z + (-Complex::I).ln());
        for (n, regular) in (1..).map(f64::from).zip(&regular) {
            let step = n / z - derivative;
            derivative = step.inv() - n / z;
            log_xi += step.ln();
            outgoing.push(derivative);
            log_quotient.push((Complex::I / (derivative - regular)).ln() - 2.0 * log_xi);
        }
        Self { regular, outgoing, log_quotient }
    }

    /// A·ξ/ψ for the function f = ψ − A·ξ whose f′/f is `ratio` here.
    fn mismatch(&self, n: usize, (over, under): Ratio) -> Complex {
        (over - under * self.regular[n]) / (over - under * self.outgoing[n])
    }
}

/// ψ′/ψ for n = 1 to `count`, by the recurrence in whichever direction is stable.
fn regular_log_derivatives(z: Complex, count: usize) -> Vec<Complex> {
    if z.norm() > 100.0 * (count as f64).powi(2).min(1e5) {
        let wave = (2.0 * Complex::I * z).exp();
        let cotangent = Complex::I * (wave + 1.0) / (wave - 1.0);
        let rise = |d: &mut Complex, n: usize| {
            *d = (n as f64 / z - *d).inv() - n as f64 / z;
            Some(*d)
        };
        return (1..=count).scan(cotangent, rise).collect();
    }
    let start = count.max((z.norm() + 8.0 * z.norm().cbrt()) as usize) + 30;
    let (mut values, mut d) = (vec![Complex::ZERO; count], Complex::ZERO);
    for n in (2..=start).rev() {
        d = n as f64 / z - (d + n as f64 / z).inv();
        if let Some(value) = values.get_mut(n - 2) {
            *value = d;
        }
    }
    values
}
