//! A sheet of current just outside the lit port of a periodic cell. It sends a wave of about 1 V/m to both sides.

use glam::{DVec3, IVec2};
use num_complex::Complex64;

use super::emission::{Emission, Stage};
use super::incident::Incident;
use crate::discretize::{Floquet, Timing};
use crate::grid::{Component, Parity};
use crate::material::Field;
use crate::scene::Polarization;
use crate::solver::{Currents, Excitation};

/// The change of a periodic cell's fields at which it has settled, for a wave along z. The flatter a wave is, the weaker
/// are the tangential fields that tell what comes from what leaves, so this falls with cos θ.
const TOLERANCE: f64 = 5e-4;

/// The wave has its true direction at the highest frequency of the run.
pub(super) fn emission<'a>(
    stage: Stage<'a>,
    floquet: &Floquet,
    polarization: Polarization,
) -> Emission<'a> {
    let Stage { layout, timing, sector, .. } = stage;
    let (Timing { pulse, dt, .. }, grid) = (timing, &layout.grid);
    let port = &floquet.ports[0];
    let k = port.cells[0].wrapping_add_signed(port.outward as isize);
    let wavevector = floquet.wavevector(IVec2::ZERO, timing.highest_frequency());
    let [from, theta, phi] = floquet.from.basis();
    let [e_theta, e_phi] = polarization.jones();
    // The current is twice the tangential H of its wave, turned by a right angle.
    let strengths = [0, 1].map(|axis| {
        2.0 * grid.courant(2, k as f64)
            * (e_theta * theta[axis] / from.z.abs() + e_phi * phi[axis] * from.z.abs())
    });
    let ([i, j, _], [nx, ny, _]) = (sector.first(), sector.shape());
    let amounts = ndarray::indices((nx, ny, 2)).into_iter().map(|(di, dj, axis)| {
        let (component, index) = (Component { field: Field::E, axis }, [i + di, j + dj, k]);
        let phase = wavevector.dot(grid.position(component.place(index)).truncate());
        ((component, index), strengths[axis] * Complex64::cis(-phase))
    });
    let at_step = |step: usize| [pulse.at(pulse.start + step as f64 * dt) as f32, 0.0];
    let samples = (0..=(pulse.duration / dt) as usize).map(at_step).collect();
    let mut currents = Currents::new(sector, amounts, samples);
    currents.is_in_vacuum = true;
    let period = grid.bounds(&layout.space).size().truncate();
    let every = timing.frame_steps();
    let frames = (pulse.duration / (every as f64 * dt)) as usize + 1;
    Emission {
        excitation: Excitation {
            incident: None,
            currents,
            parity: Parity::of(
                DVec3::new(strengths[0].norm(), strengths[1].norm(), 0.0).normalize(),
            ),
            bloch_phases: floquet.is_complex(polarization).then_some(wavevector * period),
        },
        incident: Incident::none(layout, timing, None, frames * every),
        strength: 1.0,
        tolerance: Some(TOLERANCE * from.z.abs()),
    }
}
