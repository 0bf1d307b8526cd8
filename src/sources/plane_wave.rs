//! A plane wave, with all that a bare ground makes of it. Its direct field at the origin is the pulse.

use std::sync::Arc;

use glam::DVec3;

use super::emission::{Emission, Stage};
use super::incident::Incident;
use super::over_ground::OverGround;
use crate::discretize::{GridAxes, Timing};
use crate::grid::{Component, Parity};
use crate::scene::{Direction, Polarization};
use crate::solver::{Arrival, Currents, Excitation};
use crate::support::units::C0;

/// The unit vectors towards the source of a linear wave and along its E, in the grid's `axes`.
pub(crate) fn wave_vectors(
    axes: GridAxes,
    from: Direction,
    polarization: Polarization,
) -> [DVec3; 2] {
    let electric: DVec3 = polarization.linear_parts(from).sum();
    [from.basis()[0], electric.normalize()].map(|vector| axes.to_grid(vector))
}

pub(super) fn emission(stage: Stage, from: Direction, polarization: Polarization) -> Emission {
    let Stage { layout, timing, sector, ground, .. } = stage;
    let Timing { pulse, dt, .. } = timing;
    let [from, electric] = wave_vectors(layout.axes, from, polarization);
    let vectors = [electric, electric.cross(from)];
    // The run starts at the last whole step before the wave reaches any matter.
    let lead = layout
        .lit
        .corners()
        .map(|corner| from.dot(corner) / C0)
        .into_iter()
        .fold(f64::MIN, f64::max);
    let start = ((pulse.start - lead) / dt).floor() * dt;
    let layered = ground
        .map(|(ground, bare)| (OverGround::new(layout, timing, ground, [from, electric]), bare));
    let duration = layered.as_ref().map_or(pulse.duration, |(wave, _)| wave.duration);
    let gone = ((duration + from.abs().dot(layout.lit.size()) / C0) / dt) as usize + 3;
    let arrival = Arrival { grid: &layout.grid, sector, from, elapsed: start - pulse.start, gone };
    let amplitudes = Component::all().map(|it| vectors[it.field as usize][it.axis] as f32);
    let table = Some(Arc::new(match &layered {
        Some((wave, bare)) => wave.table(&arrival, bare),
        None => arrival.in_free_space(amplitudes, duration, |time| pulse.at(pulse.start + time)),
    }));
    let is_cut_short = layered.is_some_and(|(wave, _)| wave.is_cut_short);
    let ground = ground.map(|(ground, _)| ground);
    Emission {
        excitation: Excitation {
            incident: table.clone(),
            currents: Currents::default(),
            parity: Parity::of(electric),
            bloch_phases: None,
        },
        incident: Incident {
            layout,
            timing,
            ground,
            start,
            from,
            vectors,
            table,
            gone,
            is_cut_short,
        },
        strength: 1.0,
        tolerance: None,
    }
}
