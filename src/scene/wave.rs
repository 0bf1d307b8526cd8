//! Directions, polarizations and the incident plane wave.

use std::f64::consts::FRAC_1_SQRT_2;
use std::fmt;

use glam::DVec3;
use num_complex::Complex64;
use serde::{Deserialize, Serialize};

use super::waveform::Waveform;
use crate::support::error::{Error, Result, finite};
use crate::support::units::short;

/// A direction in space, by the spherical angles θ (from +z) and φ (from +x towards +y).
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Direction {
    pub(crate) theta: f64,
    pub(crate) phi: f64,
}

impl Direction {
    /// The direction at these angles, in degrees. A negative `theta` runs on over the pole.
    pub fn new(theta: f64, phi: f64) -> Result<Self> {
        Ok(Self { theta: finite("theta", theta)?, phi: finite("phi", phi)? })
    }

    /// The direction of a unit vector.
    pub(crate) fn of(vector: DVec3) -> Self {
        Self {
            theta: vector.truncate().length().atan2(vector.z).to_degrees(),
            phi: vector.y.atan2(vector.x).to_degrees(),
        }
    }

    /// The unit vectors r̂, θ̂ and φ̂.
    pub(crate) fn basis(self) -> [DVec3; 3] {
        let ((sin_t, cos_t), (sin_p, cos_p)) = (sin_cos(self.theta), sin_cos(self.phi));
        [
            DVec3::new(sin_t * cos_p, sin_t * sin_p, cos_t),
            DVec3::new(cos_t * cos_p, cos_t * sin_p, -sin_t),
            DVec3::new(-sin_p, cos_p, 0.0),
        ]
    }

    /// Fails if it points beneath the plane z = 0. The error calls it `what`.
    pub(crate) fn require_above_ground(self, what: &str) -> Result<()> {
        if self.basis()[0].z >= 0.0 {
            return Ok(());
        }
        Err(Error::new(format!("{what} at theta {} lies beneath the ground", short(self.theta)))
            .hint("keep theta between -90 and 90"))
    }
}

/// The sine and cosine of an angle in degrees, exact at right angles.
fn sin_cos(degrees: f64) -> (f64, f64) {
    let (sin, cos) = (degrees % 360.0).to_radians().sin_cos();
    if degrees % 90.0 == 0.0 { (sin.round(), cos.round()) } else { (sin, cos) }
}

/// How the incident electric field points.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Polarization {
    /// Along θ̂: vertical.
    #[default]
    Theta,
    /// Along φ̂: horizontal.
    Phi,
    /// Along a mixture of θ̂ and φ̂; see [`Polarization::linear`].
    #[non_exhaustive]
    Linear(f64, f64),
    /// Right-hand circular, as the IEEE defines it.
    RightCircular,
    /// Left-hand circular, as the IEEE defines it.
    LeftCircular,
}

impl Polarization {
    /// The field `e_theta·θ̂ + e_phi·φ̂`.
    pub fn linear(e_theta: f64, e_phi: f64) -> Result<Self> {
        if !finite("e_theta", e_theta)?.hypot(finite("e_phi", e_phi)?).is_normal() {
            return Err(Error::new("the polarization [e_theta, e_phi] must not be zero"));
        }
        Ok(Self::Linear(e_theta, e_phi))
    }

    /// The one that goes by this name, in any letter case. A co-polar channel is named for its wave.
    pub(crate) fn named(name: &str) -> Option<Self> {
        Some(match name.to_lowercase().as_str() {
            "theta" | "v" | "vv" | "vertical" => Self::Theta,
            "phi" | "h" | "hh" | "horizontal" => Self::Phi,
            "rhcp" => Self::RightCircular,
            "lhcp" => Self::LeftCircular,
            _ => return None,
        })
    }

    /// The θ and φ phasors of the field, of length 1 together.
    ///
    /// The wave travels along −r̂, about which φ̂ turns right-handedly into θ̂. So a right-hand
    /// wave has θ̂ lagging φ̂ by a quarter period.
    pub(crate) fn jones(self) -> [Complex64; 2] {
        let (theta, phi) = match self {
            Self::Theta => (1.0, Complex64::ZERO),
            Self::Phi => (0.0, Complex64::ONE),
            Self::Linear(theta, phi) => (theta / self.length(), (phi / self.length()).into()),
            Self::RightCircular => (FRAC_1_SQRT_2, Complex64::I * FRAC_1_SQRT_2),
            Self::LeftCircular => (FRAC_1_SQRT_2, -Complex64::I * FRAC_1_SQRT_2),
        };
        [theta.into(), phi]
    }

    /// The E of each linear wave that makes up this one, when it comes from `from`.
    /// A circular wave is two, a quarter period apart.
    pub(crate) fn linear_parts(self, from: Direction) -> impl Iterator<Item = DVec3> {
        let ([_, theta, phi], [e_theta, e_phi]) = (from.basis(), self.jones());
        [e_theta.re * theta + e_phi.re * phi, e_phi.im * phi]
            .into_iter()
            .filter(|&part| part != DVec3::ZERO)
    }

    pub(crate) fn is_circular(self) -> bool {
        matches!(self, Self::RightCircular | Self::LeftCircular)
    }

    /// The factor by which the polarization scales the wave's amplitude.
    pub(crate) fn length(self) -> f64 {
        if let Self::Linear(theta, phi) = self { theta.hypot(phi) } else { 1.0 }
    }
}

impl fmt::Display for Polarization {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Theta => f.write_str("theta"),
            Self::Phi => f.write_str("phi"),
            Self::Linear(theta, phi) => write!(f, "[{} {}]", short(theta), short(phi)),
            Self::RightCircular => f.write_str("rhcp"),
            Self::LeftCircular => f.write_str("lhcp"),
        }
    }
}

/// The incident wave. It comes from the direction `from`, and so travels along −r̂.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct PlaneWave {
    pub from: Direction,
    pub polarization: Polarization,
    /// The peak field in V/m; not zero.
    pub amplitude: f64,
    pub waveform: Waveform,
}

impl Default for PlaneWave {
    fn default() -> Self {
        Self {
            from: Direction::default(),
            polarization: Polarization::Theta,
            amplitude: 1.0,
            waveform: Waveform::Automatic,
        }
    }
}
