//! The key of a run in the archive: a hash of all that affects it. Keys must keep their meaning.

use glam::DVec3;
use sha2::{Digest, Sha256};

use super::period_run::PeriodRun;
use super::setup::{Excitation, Setup};
use super::stop::tolerance;
use crate::discretize::Plan;
use crate::material::Field;
use crate::monitors::FarFieldRequest;
use crate::run::model::Model;
use crate::run::store::{Key, NUMERICS_VERSION};
use crate::scene::{Boundary, Ground, MapRequest, Probe, Quantity, Sampling, Sensor, Stratum};

trait ToBytes: serde::Serialize + Sized {
    fn to_bytes(&self) -> Vec<u8> {
        crate::support::encoding::encode(self)
    }
}
impl<T: serde::Serialize> ToBytes for T {}

/// The key of one run. The object counts as the solver has it, cell by cell, so the key changes
/// with a mesh's contents and not with how a script is worded.
pub(crate) fn key(setup: &Setup, model: &Model, excitation: Excitation) -> Key {
    let ([from, electric], impressed) = match excitation {
        Excitation::Wave(wave) => (wave, &[][..]),
        Excitation::Currents(impressed) => ([DVec3::ZERO; 2], impressed),
    };
    let FarFieldRequest { directions, rough, .. } = &setup.far_field;
    let (plan, pulse) = (setup.plan, &setup.plan.pulse);
    let boundary = match plan.boundary {
        Boundary::Pml { .. } => [0, plan.boundary.layer()],
        Boundary::Mur { second_order, field } => {
            [1 + usize::from(second_order), field.map_or(0, |field| field as usize)]
        }
    };
    // Single precision leaves out the last bits, in which mathematical libraries differ.
    let waveform = (0..=(2.0 * pulse.duration / plan.grid.dt) as usize)
        .map(|n| pulse.at(pulse.start + n as f64 * plan.grid.dt / 2.0) as f32);
    let vectors =
        [plan.axes.axis(0), plan.axes.axis(1), plan.lit.low, plan.lit.high, from, electric];
    let parts = [
        NUMERICS_VERSION.to_bytes(),
        [
            plan.grid.cells,
            model.coefficients.sector.first(),
            plan.enclosed.first(),
            plan.enclosed.shape(),
        ]
        .to_bytes(),
        boundary.to_bytes(),
        vectors.map(|vector| vector.as_vec3().to_array()).to_bytes(),
        of_planes(plan).to_bytes(),
        [plan.grid.dt, plan.grid.speedup.slope, plan.round_trip, pulse.start, tolerance(plan)]
            .to_bytes(),
        waveform.collect::<Vec<_>>().to_bytes(),
        plan.frequencies.to_bytes(),
        directions
            .iter()
            .chain(rough.iter().flat_map(|it| &it.1))
            .map(|direction| [direction.theta, direction.phi])
            .collect::<Vec<_>>()
            .to_bytes(),
        [
            setup.steps.unwrap_or(0),
            rough.is_some().into(),
            setup.extrapolates.into(),
            setup.incidences,
        ]
        .to_bytes(),
        setup.probes.iter().map(of_probe).collect::<Vec<_>>().to_bytes(),
        setup.maps.iter().map(|map| of_map(map, plan.amplitude)).collect::<Vec<_>>().to_bytes(),
        model.coefficients.fingerprint().to_vec(),
        plan.scene
            .ground
            .iter()
            .flat_map(|ground| of_ground(ground, &plan.frequencies).to_bytes())
            .collect(),
        model
            .terminals
            .iter()
            .flat_map(|terminal| &terminal.taps)
            .chain(impressed)
            .flat_map(|&((component, index), weight)| {
                [component.half_node(index).to_bytes(), (weight as f32).to_bytes()].concat()
            })
            .collect(),
    ];
    Sha256::digest(parts.concat()).into()
}

/// The same for a run of a periodic scene.
pub(crate) fn period_key(
    PeriodRun { plan, floquet, polarization, steps }: &PeriodRun,
    model: &Model,
) -> Key {
    let ([from, theta, _], jones) = (floquet.from.basis(), polarization.jones());
    let orders: Vec<[f32; 2]> = floquet.orders.iter().map(|order| order.as_vec2().into()).collect();
    let parts = [
        NUMERICS_VERSION.to_bytes(),
        b"periodic".into(),
        [
            plan.enclosed.first(),
            plan.enclosed.shape(),
            plan.space.first(),
            model.coefficients.sector.first(),
        ]
        .to_bytes(),
        of_planes(plan).to_bytes(),
        [
            plan.grid.dt,
            plan.grid.speedup.slope,
            plan.round_trip,
            plan.pulse.duration,
            plan.bottom_index(),
        ]
        .to_bytes(),
        [from, theta].map(|vector| vector.as_vec3().to_array()).to_bytes(),
        jones.to_bytes(),
        orders.to_bytes(),
        plan.frequencies.to_bytes(),
        steps.unwrap_or(0).to_bytes(),
        model.coefficients.fingerprint().to_vec(),
    ];
    Sha256::digest(parts.concat()).into()
}

fn of_planes(plan: &Plan) -> [Vec<f64>; 3] {
    [0, 1, 2].map(|axis| {
        (0..=plan.grid.cells[axis])
            .map(|node| plan.grid.lines[axis].position(node as f64))
            .collect()
    })
}

/// The incident wave knows more of a ground than its cells do.
fn of_ground(ground: &Ground, frequencies: &[f64]) -> Vec<f32> {
    let mut values = Vec::new();
    for Stratum { material, top, .. } in &ground.strata {
        let responses = Field::BOTH.into_iter().filter_map(|field| material.response(field, 0));
        let constants = responses
            .flat_map(|response| frequencies.iter().map(|&frequency| response.at(frequency)));
        values.extend(
            constants.flat_map(|it| [it.re, it.im]).chain([*top]).map(|value| value as f32),
        );
    }
    values
}

fn of_probe(probe: &Probe) -> Vec<f64> {
    let kind = match probe.sensor {
        Sensor::Field(field, axis, _) => 3 * field as usize + axis,
        Sensor::Current(axis, _) => 6 + axis,
        Sensor::Poynting(axis, _) => 9 + axis,
        Sensor::Loop(..) => 12,
        Sensor::Window(..) => 13,
    };
    let bounds = probe.sensor.bounds();
    [[kind as f64, probe.part as usize as f64, 0.0], bounds.low.into(), bounds.high.into()].concat()
}

fn of_map(map: &MapRequest, amplitude: f64) -> Vec<f64> {
    let quantity = match map.quantity {
        Quantity::Field(field) => field as usize,
        Quantity::SurfaceCurrent => 2,
    };
    let sampling = match &map.sampling {
        Sampling::Frequencies(frequencies) => frequencies.clone(),
        Sampling::Time(frames, duration) => {
            vec![-(*frames as f64), duration.unwrap_or(0.0), amplitude]
        }
    };
    let ranges = map.ranges.map(|range| range.map_or([1.0, -1.0], <[f64; 2]>::from));
    [&[quantity as f64, map.part as usize as f64], ranges.as_flattened(), &sampling].concat()
}
