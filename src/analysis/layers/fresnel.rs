//! The exact reflection of flat layers.

use num_complex::Complex64;
use serde::{Deserialize, Serialize};

use crate::scene::{Direction, Ground, LayeredWave, PlaneWave, Polarization, Scene};
use crate::support::error::{Result, Subject};

/// What a surface without end makes of one wave.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub(crate) struct Reflection {
    pub frequency: f64,
    pub incidence: Direction,
    pub polarization: Polarization,
    /// Reflected and transmitted: the co-polar horizontal E over the incident one, referred to z = 0.
    pub amplitudes: [Complex64; 2],
    /// Their shares of the power.
    pub shares: [f64; 2],
    /// How far the level of the reflection may be out, if that was estimated.
    pub error_db: Option<f64>,
}

/// For the wave and the frequencies of the `scene`.
pub(crate) fn fresnel(scene: &Scene, layers: &Ground) -> Result<Vec<Reflection>> {
    let PlaneWave { from: incidence, polarization, .. } = scene.wave;
    incidence
        .require_above_ground("the wave's source")
        .map_err(|error| error.about(Subject::Wave))?;
    let [theta, phi] = polarization.jones().map(|part| part.norm_sqr());
    let at = |frequency: f64| {
        let wave = LayeredWave::at_frequency(layers, incidence, frequency);
        let parts = [wave.reflection().map(|it| (it, it.norm_sqr())), wave.transmission()];
        Reflection {
            frequency,
            incidence,
            polarization,
            amplitudes: parts.map(|[a, b]| theta * a.0 + phi * b.0),
            shares: parts.map(|[a, b]| theta * a.1 + phi * b.1),
            error_db: None,
        }
    };
    Ok(scene.structure.grid.frequencies(&scene.frequencies)?.into_iter().map(at).collect())
}
