//! Probes: weighted sums of grid values, recorded through a run.

use glam::DVec3;
use rayon::prelude::*;

use super::monitor::{Evidence, Frames, Judged, Monitor};
use super::record::Record;
use crate::analysis::{ProbeRecord, WatchedKind};
use crate::discretize::{Layout, Terminal, Timing, stencil};
use crate::grid::{Component, Grid};
use crate::material::Field;
use crate::scene::{FieldPart, Probe, Sensor};
use crate::solver::{Operator, Sampler};
use crate::sources::Incident;
use crate::support::numerics::dft::Tail;
use crate::support::units::ETA0;

/// One probe on the grid.
pub(crate) struct ProbeMonitor<'a> {
    incident: &'a Incident<'a>,
    judged: &'a Judged,
    part: FieldPart,
    channels: Vec<Channel>,
    /// What turns the channels into the quantity; see [`ProbeRecord`].
    weights: Vec<f64>,
    /// The steps from one frame to the next.
    every: usize,
}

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
        operator: &Operator,
        incident: &'a Incident,
        judged: &'a Judged,
        sparse: usize,
    ) -> Self {
        let Layout { grid, axes, .. } = incident.layout;
        let bounds = axes.bounds_in_grid(probe.sensor.bounds());
        let along = |axis: usize| axes.to_grid(DVec3::AXES[axis]);
        let [low, high] = [bounds.low, bounds.high].map(|corner| grid.place(corner));
        let normal = bounds.size().min_position();
        let (mut channels, weights): (Vec<Channel>, Vec<f64>) = match probe.sensor {
            Sensor::Field(field, axis, _) => (
                vec![Channel::along(incident, field, along(axis as usize), bounds.low)],
                vec![[1.0, 1.0 / ETA0][field as usize]],
            ),
            Sensor::Current(axis, _) => {
                let axis = axes.order()[axis as usize];
                let offset = Component { field: Field::E, axis }.offset();
                let edge = (low - offset + 1e-6).round() + offset;
                circulation(incident, axis, edge, edge)
            }
            Sensor::Loop(..) => circulation(incident, normal, low, high),
            Sensor::Poynting(axis, _) => {
                products(incident, [1, 2].map(|turn| along((axis as usize + turn) % 3)), |_| {
                    vec![(bounds.low, 1.0)]
                })
            }
            Sensor::Window(..) => {
                let axes = [1, 2].map(|turn| (normal + turn) % 3);
                products(incident, axes.map(|axis| DVec3::AXES[axis]), |n| {
                    patches(grid, Component { field: Field::E, axis: axes[n] }, normal, low, high)
                })
            }
        };
        let every = if matches!(probe.sensor, Sensor::Window(..)) { sparse } else { 1 };
        let is_filled = |channel: &Channel| {
            channel.taps.iter().any(|tap| operator.coefficients.fills(tap.0, tap.1))
        };
        let filled = operator.communicator().any(channels.iter().map(is_filled));
        for (channel, is_filled) in channels.iter_mut().zip(filled) {
            channel.in_matter = is_filled;
        }
        Self { incident, judged, part: probe.part, channels, weights, every }
    }

    /// For the voltage of a port, or the reaction on a dipole. Its channel is a field, as every other is.
    pub fn of_terminal(
        Terminal { taps }: &Terminal,
        incident: &'a Incident,
        judged: &'a Judged,
    ) -> Self {
        let size: f64 = taps.iter().map(|tap| tap.1.abs()).sum();
        let taps =
            taps.iter().map(|&((component, index), weight)| (component, index, weight / size));
        let channels = vec![Channel { taps: taps.collect(), point: None, in_matter: false }];
        Self { incident, judged, part: FieldPart::Total, channels, weights: vec![size], every: 1 }
    }
}

impl Monitor for ProbeMonitor<'_> {
    type State = ProbeRecord;

    fn sampler(&self) -> Sampler {
        let taps = self.channels.iter().flat_map(|channel| &channel.taps);
        Sampler::of_values(self.every, taps.map(|tap| (tap.0, tap.1)))
    }

    fn start(&self) -> ProbeRecord {
        let starts = self.channels.iter().map(|it| self.incident.time(it.taps[0].0.field, 0));
        ProbeRecord::new(
            starts.collect(),
            self.every as f64 * self.incident.timing.dt,
            self.weights.clone(),
        )
    }

    fn add(&self, readings: &mut ProbeRecord, frames: Frames, _: &Tail) {
        let frames = frames.whole();
        let first = readings.frames();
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
        values.iter().for_each(|frame| readings.push(frame));
    }

    fn show<'a>(&'a self, readings: &ProbeRecord, evidence: &mut Evidence<'a>) {
        evidence.watched.extend(self.judged.watch(readings.watched(), WatchedKind::NearField));
    }

    fn finish(&self, mut readings: ProbeRecord, tail: &Tail, record: &mut Record) {
        let Timing { frequencies, pulse, .. } = self.incident.timing;
        readings.finish(frequencies, &pulse.spectrum(frequencies), tail.extrapolator.as_ref());
        record.probe_records.push(readings);
    }
}

impl Channel {
    /// The part of `field` along a unit vector. Each component is taken from the values around `position`.
    fn along(incident: &Incident, field: Field, direction: DVec3, position: DVec3) -> Self {
        let components =
            (0..3).filter(|&axis| direction[axis] != 0.0).map(|axis| Component { field, axis });
        let taps = components.flat_map(|component| {
            stencil(&incident.layout.grid, incident.ground, component, position)
                .into_iter()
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
fn circulation(
    incident: &Incident,
    normal: usize,
    low: DVec3,
    high: DVec3,
) -> (Vec<Channel>, Vec<f64>) {
    let grid = &incident.layout.grid;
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
                    Channel::along(incident, Field::H, DVec3::AXES[along], grid.position(place));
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
    incident: &Incident,
    vectors: [DVec3; 2],
    positions: impl Fn(usize) -> Vec<(DVec3, f64)>,
) -> (Vec<Channel>, Vec<f64>) {
    let (mut channels, mut weights) = (Vec::new(), Vec::new());
    for (n, sign) in [(0, 1.0), (1, -1.0)] {
        for (position, weight) in positions(n) {
            channels.extend([
                Channel::along(incident, Field::E, vectors[n], position),
                Channel::along(incident, Field::H, vectors[1 - n], position),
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
