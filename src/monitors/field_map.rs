//! Records a field map: by a running DFT at its frequencies, or frame by frame through time.

use std::io;

use glam::DVec3;
use ndarray::{Array2, Array3, Axis, Zip};
use num_complex::{Complex32, Complex64};

use super::lattice::{MapLattice, in_scene_order};
use crate::analysis::MapFrames;
use crate::discretize::{self, Plan, Site};
use crate::grid::{Block, Component, Grid};
use crate::material::Field;
use crate::scene::{FieldPart, MapRequest, Quantity, Sampling};
use crate::solver::{Incident, Sampler};
use crate::support::error::{Error, Result, Subject};
use crate::support::numerics::dft::{DelayedDft, Tail, narrow, phasor};
use crate::support::numerics::lists::lowest;
use crate::support::numerics::signal::Signal;
use crate::support::state::{State, Tape};
use crate::support::units::{ETA0, si};

/// The most steps that the duration of a map may take.
const LONGEST: f64 = 1e7;

/// About how many values of a map are watched.
const WATCHED: usize = 12;

/// One map on the grid, with what it has recorded so far.
pub(crate) struct MapMonitor<'a> {
    request: &'a MapRequest,
    plan: &'a Plan,
    incident: &'a Incident<'a>,
    field: Field,
    lattice: MapLattice,
    /// The cells whose values are sampled: a margin around the lattice.
    cells: Block,
    sites: Vec<Site>,
    every: usize,
    pub sampler: Sampler,
    accumulator: Accumulator<'a>,
}

enum Accumulator<'a> {
    /// With a few of the values against time, from which to judge whether it has settled.
    Spectra(Box<DelayedDft<'a>>, Vec<Signal>),
    /// The frames so far, and how many are wanted.
    Frames(Vec<Array3<[Complex32; 3]>>, usize),
}

impl State for MapMonitor<'_> {
    fn carry(&mut self, tape: &mut Tape) -> io::Result<()> {
        match &mut self.accumulator {
            Accumulator::Spectra(dft, watched) => {
                dft.carry(tape).and_then(|()| watched.carry(tape))
            }
            Accumulator::Frames(done, _) => done.carry(tape),
        }
    }
}

/// The bytes that a map takes while it is recorded and afterwards.
pub(crate) fn map_memory(request: &MapRequest, plan: &Plan) -> f64 {
    let frames = match &request.sampling {
        Sampling::Frequencies(frequencies) => frequencies.len(),
        Sampling::Time(frames, _) => *frames,
    };
    MapLattice::new(request, plan).nodes.len() as f64 * (48.0 * frames as f64 + 200.0)
}

/// The values in each frame that a running DFT of this map takes.
pub(crate) fn map_values(request: &MapRequest, plan: &Plan) -> usize {
    match request.sampling {
        Sampling::Frequencies(_) => {
            3 * MapLattice::new(request, plan).cells(&plan.grid, margin(request)).len()
        }
        Sampling::Time(..) => 0,
    }
}

/// The cells that are sampled around a map.
fn margin(request: &MapRequest) -> usize {
    if request.quantity == Quantity::SurfaceCurrent { 4 } else { 1 }
}

/// Checks that a run can give this map.
pub(crate) fn check_map(
    request: &MapRequest,
    plan: &Plan,
    is_circular: bool,
    number: usize,
) -> Result<()> {
    let (lowest, highest) = (lowest(&plan.frequencies), plan.highest_frequency());
    let error = match &request.sampling {
        Sampling::Frequencies(frequencies) => frequencies
            .iter()
            .find(|&&f| f < 0.999_999 * lowest || f > 1.000_001 * highest)
            .map(|&frequency| {
                Error::new(format!("{} lies outside the scene's frequencies", si(frequency, "Hz")))
                    .hint("widen the call to frequencies to include it")
            }),
        Sampling::Time(_, Some(time)) if time / plan.grid.dt > LONGEST => {
            let (time, dt) = (si(*time, "s"), si(plan.grid.dt, "s"));
            Some(
                Error::new(format!("a duration of {time} is over {LONGEST} steps of {dt}"))
                    .hint("check its unit, as in 5*ns"),
            )
        }
        Sampling::Time(..) => is_circular.then(|| {
            Error::new("a map through time needs a linearly polarized wave")
                .hint("give the map a frequency")
        }),
    };
    let has_no_metal = || {
        let MapLattice { grid, nodes } = MapLattice::new(request, plan);
        request.quantity == Quantity::SurfaceCurrent
            && discretize::sites(&plan.scene, &grid, &nodes).is_empty()
    };
    let error = error.or_else(|| {
        has_no_metal().then(|| {
            Error::new("no surface of a metal shape lies in this map of currents")
                .hint("sheets and solids of pec have them; for a wire, use probe_current")
        })
    });
    error.map_or(Ok(()), |error| Err(error.about(Subject::Map(number))))
}

impl<'a> MapMonitor<'a> {
    /// Spectra are sampled `every` so many steps, and hold `delay` frames back. A map through time with no duration of its own
    /// spans the `steps` of the run, or else its first echo.
    pub fn new(
        request: &'a MapRequest,
        plan: &'a Plan,
        incident: &'a Incident,
        [every, delay]: [usize; 2],
        steps: Option<usize>,
    ) -> Self {
        let lattice = MapLattice::new(request, plan);
        let (field, sites) = match request.quantity {
            Quantity::Field(field) => (field, Vec::new()),
            Quantity::SurfaceCurrent => {
                (Field::H, discretize::sites(&plan.scene, &lattice.grid, &lattice.nodes))
            }
        };
        let cells = lattice.cells(&plan.grid, margin(request));
        let (every, accumulator) = match &request.sampling {
            Sampling::Frequencies(frequencies) => {
                let interval = every as f64 * plan.grid.dt;
                let watched = vec![Signal { interval, ..Signal::default() }; WATCHED];
                (
                    every,
                    Accumulator::Spectra(
                        Box::new(DelayedDft::new(frequencies, interval, 3 * cells.len(), delay)),
                        watched,
                    ),
                )
            }
            Sampling::Time(frames, duration) => {
                let every = match (duration, steps) {
                    (Some(time), _) => {
                        (time / plan.grid.dt / (frames - 1).max(1) as f64).ceil() as usize
                    }
                    (None, Some(steps)) => steps / frames,
                    (None, None) => plan.first_echo_steps().div_ceil(*frames),
                };
                (every.max(1), Accumulator::Frames(Vec::new(), *frames))
            }
        };
        let sampler = Sampler {
            every,
            blocks: (0..3).map(|axis| (Component { field, axis }, cells.clone())).collect(),
        };
        Self { request, plan, incident, field, lattice, cells, sites, every, sampler, accumulator }
    }

    /// The steps that the run must last for the sake of this map.
    pub fn least_steps(&self) -> usize {
        if let Accumulator::Frames(_, wanted) = self.accumulator {
            (wanted - 1) * self.every + 1
        } else {
            0
        }
    }

    /// A few of its values against time, and the frequencies at which they must settle.
    pub fn watched(&self) -> Option<(Vec<Signal>, &'a [f64])> {
        match (&self.accumulator, &self.request.sampling) {
            (Accumulator::Spectra(_, watched), Sampling::Frequencies(frequencies)) => {
                Some((watched.clone(), frequencies))
            }
            _ => None,
        }
    }

    /// Adds frames. The tail counts steps.
    pub fn add(&mut self, frames: Array2<f32>, tail: &Tail) {
        let (first, wanted) = match &mut self.accumulator {
            Accumulator::Spectra(dft, watched) => {
                for (n, signal) in watched.iter_mut().enumerate() {
                    let value =
                        ((0.5 + n as f64 * 0.618_034).fract() * frames.ncols() as f64) as usize;
                    signal
                        .values
                        .extend(frames.column(value).iter().map(|&value| f64::from(value)));
                }
                return dft.add(frames, &tail.decimated(self.every));
            }
            Accumulator::Frames(done, wanted) => (done.len(), *wanted),
        };
        let of_frame = |(frame, values): (usize, ndarray::ArrayView1<f32>)| {
            let (wave, step) = (self.incident, frame * self.every);
            let incident = |component @ Component { field, axis }, position| {
                let on_grid = || {
                    self.plan
                        .grid
                        .around(component, position)
                        .map(|(index, weight)| weight * wave.on_grid(component, index, step))
                        .sum()
                };
                wave.exact(field, DVec3::AXES[axis], position, step).unwrap_or_else(on_grid).into()
            };
            self.on_lattice(self.plan.amplitude, |n| f64::from(values[n]).into(), incident)
        };
        let new: Vec<_> = (first..wanted).zip(frames.outer_iter()).map(of_frame).collect();
        if let Accumulator::Frames(done, _) = &mut self.accumulator {
            done.extend(new);
        }
    }

    /// The tail counts steps.
    pub fn finish(mut self, tail: &Tail) -> MapFrames {
        let accumulator =
            std::mem::replace(&mut self.accumulator, Accumulator::Frames(Vec::new(), 0));
        let (labels, values): (Vec<f64>, Vec<_>) = match (accumulator, &self.request.sampling) {
            (Accumulator::Spectra(dft, _), Sampling::Frequencies(frequencies)) => {
                let dft = dft.finish(&tail.decimated(self.every));
                frequencies
                    .iter()
                    .enumerate()
                    .map(|(number, &f)| (f, self.at_frequency(|n| dft.sum(number, n), f)))
                    .unzip()
            }
            (Accumulator::Frames(done, _), _) => (0..)
                .zip(done)
                .map(|(frame, values)| (self.incident.time(self.field, frame * self.every), values))
                .unzip(),
            (Accumulator::Spectra(..), Sampling::Time(..)) => {
                unreachable!("the accumulator follows the sampling")
            }
        };
        let values =
            ndarray::stack(Axis(0), &values.iter().map(|frame| frame.view()).collect::<Vec<_>>())
                .expect("a run has a first frame");
        let (MapLattice { grid, nodes }, axes) = (&self.lattice, self.plan.axes);
        MapFrames {
            origin: axes.to_scene(grid.node(nodes.first())),
            spacing: axes.to_scene(grid.finest()),
            labels,
            values,
        }
    }

    fn at_frequency(
        &self,
        sum: impl Fn(usize) -> Complex64 + Sync,
        frequency: f64,
    ) -> Array3<[Complex32; 3]> {
        let start = phasor(frequency, self.incident.time(self.field, 0));
        let scale = start * self.every as f64 * self.plan.grid.dt
            / self.plan.pulse.spectrum(&[frequency])[0];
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
        let (first, shape, part) = (self.cells.first(), self.cells.shape(), self.request.part);
        let scale = amplitude * [1.0, 1.0 / ETA0][self.field as usize];
        let grid = &self.plan.grid;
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

        let (corner, mut values) =
            (self.lattice.nodes.first(), Array3::default(self.lattice.nodes.shape()));
        if self.request.quantity == Quantity::SurfaceCurrent {
            for site in &self.sites {
                let value: &mut [Complex32; 3] =
                    &mut values[[0, 1, 2].map(|a| site.node[a] - corner[a])];
                value
                    .iter_mut()
                    .zip(surface_current(grid, site, vector_at))
                    .for_each(|(sum, part)| *sum += narrow(part));
            }
        } else {
            Zip::indexed(&mut values).par_for_each(|(i, j, k), value| {
                *value = vector_at(self.lattice.grid.node([
                    corner[0] + i,
                    corner[1] + j,
                    corner[2] + k,
                ]))
                .map(narrow);
            });
        }
        in_scene_order(&values, self.plan.axes)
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
