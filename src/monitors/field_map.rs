//! Records a field map: by a running DFT at its frequencies, or frame by frame through time.

use glam::DVec3;
use ndarray::{Array3, ArrayView1, Zip};
use num_complex::{Complex32, Complex64};
use serde::{Deserialize, Serialize};

use super::lattice::{MapLattice, in_scene_order};
use super::monitor::{Evidence, Frames, Judged, Monitor};
use super::placed_map::PlacedMap;
use super::record::Record;
use crate::analysis::{MapFrames, WatchedKind};
use crate::discretize::Site;
use crate::grid::{Component, Grid};
use crate::material::Field;
use crate::scene::{FieldPart, Quantity, Sampling};
use crate::solver::Sampler;
use crate::sources::Incident;
use crate::support::numerics::dft::{DelayedDft, Tail, narrow, phasor};
use crate::support::numerics::signal::Signal;
use crate::support::units::ETA0;

/// About how many values of a map are watched.
const WATCHED: usize = 12;

pub(crate) struct MapMonitor<'a> {
    map: &'a PlacedMap,
    incident: &'a Incident<'a>,
    field: Field,
    /// The steps from one frame to the next, and the frames that its running DFT holds back.
    every: usize,
    delay: usize,
    /// Its own frequencies; none if it is a map through time.
    judged: Judged,
}

#[derive(Default, Serialize, Deserialize)]
pub(crate) struct MapSums {
    /// At frequencies: the spectra, and a few of the values against time, from which to judge whether they have settled.
    spectra: Option<DelayedDft>,
    watched: Vec<Signal>,
    /// Through time: the frames so far.
    frames: Vec<Array3<[Complex32; 3]>>,
}

impl Monitor for MapMonitor<'_> {
    type State = MapSums;

    fn sampler(&self) -> Sampler {
        let block = |axis| (Component { field: self.field, axis }, self.map.cells.clone());
        Sampler { every: self.every, blocks: (0..3).map(block).collect() }
    }

    fn start(&self) -> MapSums {
        let Sampling::Frequencies(frequencies) = &self.map.request.sampling else {
            return MapSums::default();
        };
        let interval = self.every as f64 * self.incident.timing.dt;
        MapSums {
            spectra: Some(DelayedDft::new(
                frequencies,
                interval,
                self.map.transformed(),
                self.delay,
            )),
            watched: vec![Signal { interval, ..Signal::default() }; WATCHED],
            frames: Vec::new(),
        }
    }

    fn add(&self, sums: &mut MapSums, frames: Frames, tail: &Tail) {
        let frames = frames.whole();
        for (n, signal) in sums.watched.iter_mut().enumerate() {
            let value = ((0.5 + n as f64 * 0.618_034).fract() * frames.ncols() as f64) as usize;
            signal.values.extend(frames.column(value).iter().map(|&value| f64::from(value)));
        }
        if let Some(spectra) = &mut sums.spectra {
            return spectra.add(frames, &tail.decimated(self.every));
        }
        for (frame, values) in (sums.frames.len()..self.instants()).zip(frames.outer_iter()) {
            sums.frames.push(self.at_step(values, frame * self.every));
        }
    }

    fn show<'a>(&'a self, sums: &MapSums, evidence: &mut Evidence<'a>) {
        evidence.watched.extend(self.judged.watch(sums.watched.clone(), WatchedKind::NearField));
    }

    fn finish(&self, sums: MapSums, tail: &Tail, record: &mut Record) {
        let (labels, frames): (Vec<f64>, Vec<_>) = match (sums.spectra, &self.map.request.sampling)
        {
            (Some(spectra), Sampling::Frequencies(frequencies)) => {
                let dft = spectra.finish(&tail.decimated(self.every));
                let frame = |(number, &f)| (f, self.at_frequency(|n| dft.sum(number, n), f));
                frequencies.iter().enumerate().map(frame).unzip()
            }
            _ => (0..)
                .map(|frame| self.incident.time(self.field, frame * self.every))
                .zip(sums.frames)
                .unzip(),
        };
        let views: Vec<_> = frames.iter().map(|frame| frame.view()).collect();
        let (MapLattice { grid, nodes }, axes) = (&self.map.lattice, self.incident.layout.axes);
        record.maps.push(MapFrames {
            origin: axes.to_scene(grid.node(nodes.first())),
            spacing: axes.to_scene(grid.finest()),
            labels,
            values: ndarray::stack(ndarray::Axis(0), &views).expect("a run has a first frame"),
        });
    }
}

impl<'a> MapMonitor<'a> {
    /// Spectra are sampled `every` so many steps, and hold `delay` frames back. A map through time with no duration of its own
    /// spans the `steps` of the run, or else its first echo.
    pub fn new(
        map: &'a PlacedMap,
        incident: &'a Incident,
        every: usize,
        delay: usize,
        steps: Option<usize>,
    ) -> Self {
        let timing = incident.timing;
        let field = match map.request.quantity {
            Quantity::Field(field) => field,
            Quantity::SurfaceCurrent => Field::H,
        };
        let (every, frequencies) = match (&map.request.sampling, steps) {
            (Sampling::Frequencies(frequencies), _) => (every, frequencies.clone()),
            (Sampling::Time(frames, Some(time)), _) => {
                ((time / timing.dt / (frames - 1).max(1) as f64).ceil() as usize, vec![])
            }
            (Sampling::Time(frames, None), Some(steps)) => (steps / frames, vec![]),
            (Sampling::Time(frames, None), None) => {
                (timing.first_echo_steps().div_ceil(*frames), vec![])
            }
        };
        let judged = Judged::at(frequencies, &timing.pulse);
        Self { map, incident, field, every: every.max(1), delay, judged }
    }

    /// The steps that the run must last for the sake of this map.
    pub fn least_steps(&self) -> usize {
        self.instants().checked_sub(1).map_or(0, |intervals| intervals * self.every + 1)
    }

    /// The frames that are wanted through time.
    fn instants(&self) -> usize {
        if let Sampling::Time(frames, _) = self.map.request.sampling { frames } else { 0 }
    }

    /// One frame through time, from the `values` that were sampled when step number `step` was done.
    fn at_step(&self, values: ArrayView1<f32>, step: usize) -> Array3<[Complex32; 3]> {
        let wave = self.incident;
        let incident = |component @ Component { field, axis }, position| {
            let around = wave.layout.grid.around(component, position);
            let on_grid = || {
                around.map(|(index, weight)| weight * wave.on_grid(component, index, step)).sum()
            };
            wave.exact(field, DVec3::AXES[axis], position, step).unwrap_or_else(on_grid).into()
        };
        self.on_lattice(wave.timing.amplitude, |n| f64::from(values[n]).into(), incident)
    }

    fn at_frequency(
        &self,
        sum: impl Fn(usize) -> Complex64 + Sync,
        frequency: f64,
    ) -> Array3<[Complex32; 3]> {
        let start = phasor(frequency, self.incident.time(self.field, 0));
        let scale = start * self.every as f64 * self.incident.timing.dt
            / self.incident.timing.pulse.spectrum(&[frequency])[0];
        let scattered = |n: usize| scale * sum(n);
        self.on_lattice(1.0, scattered, self.incident.phasors(frequency))
    }

    /// One frame, from the `scattered` field by its place in the sampler's frame, and the
    /// `incident` wave by component and position.
    fn on_lattice(
        &self,
        amplitude: f64,
        scattered: impl Fn(usize) -> Complex64 + Sync,
        incident: impl Fn(Component, DVec3) -> Complex64 + Sync,
    ) -> Array3<[Complex32; 3]> {
        let (first, shape, part) =
            (self.map.cells.first(), self.map.cells.shape(), self.map.request.part);
        let scale = amplitude * [1.0, 1.0 / ETA0][self.field as usize];
        let grid = &self.incident.layout.grid;
        let vector_at = |position: DVec3| {
            [0, 1, 2].map(|axis| {
                let component = Component { field: self.field, axis };
                let term = |(index, weight): ([usize; 3], f64)| {
                    let [i, j, k] =
                        [0, 1, 2].map(|a| index[a].saturating_sub(first[a]).min(shape[a] - 1));
                    let own = scattered(((axis * shape[0] + i) * shape[1] + j) * shape[2] + k);
                    weight
                        * if part == FieldPart::Total {
                            own + incident(component, grid.position(component.place(index)))
                        } else {
                            own
                        }
                };
                scale
                    * if part == FieldPart::Incident {
                        incident(component, position)
                    } else {
                        grid.around(component, position).map(term).sum()
                    }
            })
        };

        let corner = self.map.lattice.nodes.first();
        let mut values = Array3::default(self.map.lattice.nodes.shape());
        if self.map.request.quantity == Quantity::SurfaceCurrent {
            for site in &self.map.sites {
                let value: &mut [Complex32; 3] =
                    &mut values[[0, 1, 2].map(|a| site.node[a] - corner[a])];
                value
                    .iter_mut()
                    .zip(surface_current(grid, site, vector_at))
                    .for_each(|(sum, part)| *sum += narrow(part));
            }
        } else {
            Zip::indexed(&mut values).par_for_each(|(i, j, k), value| {
                *value = vector_at(self.map.lattice.grid.node([
                    corner[0] + i,
                    corner[1] + j,
                    corner[2] + k,
                ]))
                .map(narrow);
            });
        }
        in_scene_order(&values, self.incident.layout.axes)
    }
}

/// n × H. That is carried back to the surface from two places, the nearer just far enough out that no value from within the
/// metal is used.
fn surface_current(
    grid: &Grid,
    &Site { position, normal, .. }: &Site,
    h_at: impl Fn(DVec3) -> [Complex64; 3],
) -> [Complex64; 3] {
    let clear = 0.8 * normal.abs().element_sum() - 0.3;
    let [near, far] = [clear, clear + 1.0]
        .map(|distance| h_at(grid.position(grid.place(position) + normal * distance)));
    let h = [0, 1, 2].map(|a| near[a] + clear * (near[a] - far[a]));
    [[1, 2], [2, 0], [0, 1]].map(|[b, c]| normal[b] * h[c] - normal[c] * h[b])
}
