//! Probes: weighted sums of grid values, recorded through a run.

use glam::DVec3;
use rayon::prelude::*;

use crate::analysis::ProbeRecord;
use crate::discretize::{Plan, Terminal};
use crate::grid::{Block, Component, Grid};
use crate::material::Field;
use crate::scene::{FieldPart, Probe, Sensor};
use crate::solver::{Incident, Sampler, UpdateCoefficients};
use crate::support::state::state_struct;
use crate::support::units::ETA0;

/// One probe on the grid, with what it has recorded so far.
pub(crate) struct ProbeMonitor<'a> {
    incident: &'a Incident<'a>,
    part: FieldPart,
    channels: Vec<Channel>,
    every: usize,
    pub sampler: Sampler,
    pub record: ProbeRecord,
}

state_struct!(ProbeMonitor<'_> { record });

/// A weighted sum of values of one field.
struct Channel {
    taps: Vec<(Component, [usize; 3], f64)>,
    /// The unit vector and the position that the sum stands for, if it is an interpolation.
    point: Option<[DVec3; 2]>,
    /// In matter the total field is the smooth one, and in free space the scattered field.
    in_matter: bool,
}

impl<'a> ProbeMonitor<'a> {
    /// `sparse` is the number of steps between samples of a probe that has very many channels.
    pub fn new(
        probe: &Probe,
        plan: &Plan,
        coefficients: &UpdateCoefficients,
        incident: &'a Incident,
        sparse: usize,
    ) -> Self {
        let grid = &plan.grid;
        let (bounds, along) = (plan.axes.bounds_in_grid(probe.sensor.bounds()), |axis: usize| {
            plan.axes.to_grid(DVec3::AXES[axis])
        });
        let (low, high, normal) =
            (grid.place(bounds.low), grid.place(bounds.high), bounds.size().min_position());
        let (channels, weights): (Vec<Channel>, Vec<f64>) = match probe.sensor {
            Sensor::Field(field, axis, _) => (
                vec![Channel::along(grid, field, along(axis), bounds.low)],
                vec![[1.0, 1.0 / ETA0][field as usize]],
            ),
            Sensor::Current(axis, _) => {
                let axis = plan.axes.order()[axis];
                let offset = Component { field: Field::E, axis }.offset();
                let edge = (low - offset + 1e-6).round() + offset;
                circulation(grid, axis, edge, edge)
            }
            Sensor::Loop(..) => circulation(grid, normal, low, high),
            Sensor::Poynting(axis, _) => {
                products(grid, [1, 2].map(|turn| along((axis + turn) % 3)), |_| {
                    vec![(bounds.low, 1.0)]
                })
            }
            Sensor::Window(..) => {
                let axes = [1, 2].map(|turn| (normal + turn) % 3);
                products(grid, axes.map(|axis| DVec3::AXES[axis]), |n| {
                    patches(grid, Component { field: Field::E, axis: axes[n] }, normal, low, high)
                })
            }
        };
        let every = if matches!(probe.sensor, Sensor::Window(..)) { sparse } else { 1 };
        Self::of_channels(channels, weights, probe.part, every, coefficients, incident)
    }

    /// For the voltage of a port, or the reaction on a dipole. Its channel is a field, as every other is.
    pub fn of_terminal(
        Terminal { taps }: &Terminal,
        coefficients: &UpdateCoefficients,
        incident: &'a Incident,
    ) -> Self {
        let size: f64 = taps.iter().map(|tap| tap.1.abs()).sum();
        let taps = taps
            .iter()
            .map(|&((component, index), weight)| (component, index, weight / size))
            .collect();
        Self::of_channels(
            vec![Channel { taps, point: None, in_matter: false }],
            vec![size],
            FieldPart::Total,
            1,
            coefficients,
            incident,
        )
    }

    fn of_channels(
        mut channels: Vec<Channel>,
        weights: Vec<f64>,
        part: FieldPart,
        every: usize,
        coefficients: &UpdateCoefficients,
        incident: &'a Incident,
    ) -> Self {
        let is_filled = |channel: &Channel| {
            channel.taps.iter().any(|&(component, index, _)| coefficients.fills(component, index))
        };
        let filled = coefficients.subdomain.communicator.any(channels.iter().map(is_filled));
        channels
            .iter_mut()
            .zip(filled)
            .for_each(|(channel, is_filled)| channel.in_matter = is_filled);
        let taps = channels.iter().flat_map(|channel| &channel.taps);
        let sampler = Sampler {
            every,
            blocks: taps
                .map(|&(component, index, _)| (component, Block(index.map(|n| n..n + 1))))
                .collect(),
        };
        let starts =
            channels.iter().map(|channel| incident.time(channel.taps[0].0.field, 0)).collect();
        let record = ProbeRecord::new(starts, every as f64 * incident.plan.grid.dt, weights);
        Self { incident, part, channels, every, sampler, record }
    }

    pub fn add(&mut self, frames: ndarray::ArrayView2<f32>) {
        let first = self.record.frames();
        let of_frame = |(n, frame): (usize, ndarray::ArrayView1<f32>)| {
            let mut samples = frame.iter().map(|&value| f64::from(value));
            let step = (first + n) * self.every;
            self.channels
                .iter()
                .map(|channel| channel.value(&mut samples, self.incident, self.part, step) as f32)
                .collect()
        };
        let least = 1 + 1000 / self.channels.len();
        let values: Vec<Vec<f32>> = frames
            .outer_iter()
            .into_par_iter()
            .enumerate()
            .with_min_len(least)
            .map(of_frame)
            .collect();
        values.iter().for_each(|frame| self.record.push(frame));
    }
}

impl Channel {
    /// The part of `field` along a unit vector. Each component is interpolated linearly between the eight values around `position`.
    fn along(grid: &Grid, field: Field, direction: DVec3, position: DVec3) -> Self {
        let components =
            (0..3).filter(|&axis| direction[axis] != 0.0).map(|axis| Component { field, axis });
        let taps = components.flat_map(|component| {
            grid.around(component, position)
                .map(move |(index, weight)| (component, index, weight * direction[component.axis]))
        });
        Self { taps: taps.collect(), point: Some([direction, position]), in_matter: false }
    }

    /// Takes this channel's taps off the front of `samples`.
    fn value(
        &self,
        samples: &mut impl Iterator<Item = f64>,
        wave: &Incident,
        part: FieldPart,
        step: usize,
    ) -> f64 {
        let scattered: f64 =
            self.taps.iter().zip(samples).map(|(tap, sample)| tap.2 * sample).sum();
        let on_grid = || {
            self.taps
                .iter()
                .map(|&(component, index, weight)| weight * wave.on_grid(component, index, step))
                .sum()
        };
        let field = self.taps[0].0.field;
        let exact = self
            .point
            .and_then(|[direction, position]| wave.exact(field, direction, position, step));
        let incident = exact.unwrap_or_else(on_grid);
        let total =
            scattered + if self.in_matter && exact.is_some() { on_grid() } else { incident };
        match part {
            FieldPart::Total => total,
            FieldPart::Scattered => total - incident,
            FieldPart::Incident => incident,
        }
    }
}

/// ∮H·dl around the nodes from `low` to `high`, half a cell outside the outermost of them.
fn circulation(grid: &Grid, normal: usize, low: DVec3, high: DVec3) -> (Vec<Channel>, Vec<f64>) {
    let (b, c) = ((normal + 1) % 3, (normal + 2) % 3);
    let (mut first, mut last) = ((low - 1e-3).ceil(), (high + 1e-3).floor());
    for axis in [b, c].into_iter().filter(|&axis| first[axis] > last[axis]).collect::<Vec<_>>() {
        first[axis] = ((low[axis] + high[axis]) / 2.0).round();
        last[axis] = first[axis];
    }
    let sides = grid.position(last + 0.5) - grid.position(first - 0.5);
    let perimeter = 2.0 * (sides[b] + sides[c]);
    let mut taps = Vec::new();
    for (along, across, sign) in [(c, b, 1.0), (b, c, -1.0)] {
        for (side, outward) in [(last[across] + 0.5, 1.0), (first[across] - 0.5, -1.0)] {
            for node in first[along] as usize..=last[along] as usize {
                let mut place = low;
                (place[along], place[across]) = (node as f64, side);
                let share = sign * outward * grid.cell_at(place)[along] / perimeter;
                let piece =
                    Channel::along(grid, Field::H, DVec3::AXES[along], grid.position(place));
                taps.extend(
                    piece
                        .taps
                        .into_iter()
                        .map(|(component, index, weight)| (component, index, weight * share)),
                );
            }
        }
    }
    (vec![Channel { taps, point: None, in_matter: false }], vec![perimeter / ETA0])
}

/// The pairs of E and H whose products make up E × H along the cross product of two unit vectors.
/// `positions` gives the points at which E along the first or the second is wanted, each with its weight.
fn products(
    grid: &Grid,
    vectors: [DVec3; 2],
    positions: impl Fn(usize) -> Vec<(DVec3, f64)>,
) -> (Vec<Channel>, Vec<f64>) {
    let (mut channels, mut weights) = (Vec::new(), Vec::new());
    for (n, sign) in [(0, 1.0), (1, -1.0)] {
        for (position, weight) in positions(n) {
            channels.extend([
                Channel::along(grid, Field::E, vectors[n], position),
                Channel::along(grid, Field::H, vectors[1 - n], position),
            ]);
            weights.push(sign * weight / ETA0);
        }
    }
    (channels, weights)
}

/// Where `component` is sampled on a rectangle, and the area that each sample stands for.
fn patches(
    grid: &Grid,
    component: Component,
    normal: usize,
    low: DVec3,
    high: DVec3,
) -> Vec<(DVec3, f64)> {
    let [along_b, along_c] = [1, 2].map(|turn| {
        let axis = (normal + turn) % 3;
        let offset = component.offset()[axis];
        let samples = ((low[axis] - offset).round() as usize
            ..=(high[axis] - offset).round() as usize)
            .map(move |n| n as f64 + offset);
        let with_width = samples.map(move |at| {
            let [from, to] = [(at - 0.5).max(low[axis]), (at + 0.5).min(high[axis])]
                .map(|end| grid.lines[axis].position(end));
            (at * DVec3::AXES[axis], to - from)
        });
        with_width.filter(|sample| sample.1 > 0.0)
    });
    let plane = low[normal] * DVec3::AXES[normal];
    along_b
        .flat_map(|b| along_c.clone().map(move |c| (grid.position(plane + b.0 + c.0), b.1 * c.1)))
        .collect()
}
