//! Records a field map: by a running DFT at its frequencies, or frame by frame through time.

use std::f64::consts::TAU;

use glam::DVec3;
use ndarray::{Array3, ArrayView2, Axis, Zip};
use num_complex::{Complex32, Complex64};

use crate::analysis::MapFrames;
use crate::discretize::{self, Block, Component, Plan, Site};
use crate::material::Field;
use crate::scene::{FieldPart, MapRequest, Quantity, Sampling};
use crate::solver::{Incident, Sampler};
use crate::support::dft::{RunningDft, Taper, narrow, phasor};
use crate::support::error::{Error, Result, Subject};
use crate::support::units::{C0, ETA0, si};

/// The most steps that the duration of a map may take.
const LONGEST: f64 = 1e7;

/// One map on the grid, with what it has recorded so far.
pub(crate) struct MapMonitor<'a> {
    request: &'a MapRequest,
    plan: &'a Plan,
    incident: &'a Incident,
    field: Field,
    nodes: Block,
    /// The cells whose values are sampled: a margin around the nodes.
    cells: Block,
    sites: Vec<Site>,
    every: usize,
    pub sampler: Sampler,
    accumulator: Accumulator<'a>,
}

enum Accumulator<'a> {
    Spectra(RunningDft<'a, f32>),
    /// The frames so far, and how many are wanted.
    Frames(Vec<Array3<[Complex32; 3]>>, usize),
}

/// The nodes that `request` covers.
fn nodes_of(request: &MapRequest, plan: &Plan) -> Block {
    Block([0, 1, 2].map(|axis| {
        let node =
            |place: f64| ((place - plan.grid.origin[axis]) / plan.grid.cell[axis]).round() as usize;
        let space = &plan.space.0[axis];
        request.ranges[axis]
            .map_or(space.start + 2..space.end - 1, |(low, high)| node(low)..node(high) + 1)
    }))
}

/// The bytes that a map takes while it is recorded and afterwards.
pub(crate) fn map_memory(request: &MapRequest, plan: &Plan) -> f64 {
    let frames = match &request.sampling {
        Sampling::Frequencies(frequencies) => frequencies.len(),
        Sampling::Time { frames, .. } => *frames,
    };
    nodes_of(request, plan).len() as f64 * (48.0 * frames as f64 + 200.0)
}

/// Checks that a run can give this map.
pub(crate) fn check_map(
    request: &MapRequest,
    plan: &Plan,
    is_circular: bool,
    number: usize,
) -> Result<()> {
    let (lowest, highest) =
        (plan.frequencies.iter().copied().fold(f64::MAX, f64::min), plan.highest_frequency());
    let error = match &request.sampling {
        Sampling::Frequencies(frequencies) => frequencies
            .iter()
            .find(|&&f| f < 0.999_999 * lowest || f > 1.000_001 * highest)
            .map(|&frequency| {
                Error::new(format!("{} lies outside the scene's frequencies", si(frequency, "Hz")))
                    .hint("widen the call to frequencies to include it")
            }),
        Sampling::Time { duration: Some(time), .. } if time / plan.grid.dt > LONGEST => {
            let (time, dt) = (si(*time, "s"), si(plan.grid.dt, "s"));
            Some(
                Error::new(format!("a duration of {time} is over {LONGEST} steps of {dt}"))
                    .hint("check its unit, as in 5*ns"),
            )
        }
        Sampling::Time { .. } => is_circular.then(|| {
            Error::new("a map through time needs a linearly polarized wave")
                .hint("give the map a frequency")
        }),
    };
    let has_no_metal = || {
        request.quantity == Quantity::SurfaceCurrent
            && discretize::sites(plan, &nodes_of(request, plan)).is_empty()
    };
    let error = error.or_else(|| {
        has_no_metal()
            .then(|| Error::new("no surface of a metal shape lies in this map of currents"))
    });
    error.map_or(Ok(()), |error| Err(error.about(Subject::Map(number))))
}

impl<'a> MapMonitor<'a> {
    /// Spectra are sampled `every` so many steps. A map through time with no duration of its own
    /// spans the `steps` of the run, or else its first echo.
    pub fn new(
        request: &'a MapRequest,
        plan: &'a Plan,
        incident: &'a Incident,
        every: usize,
        steps: Option<usize>,
    ) -> Self {
        let nodes = nodes_of(request, plan);
        let (field, margin, sites) = match request.quantity {
            Quantity::Field(field) => (field, 1, Vec::new()),
            Quantity::SurfaceCurrent => (Field::H, 4, discretize::sites(plan, &nodes)),
        };
        let cells = Block([0, 1, 2].map(|axis| {
            nodes.0[axis].start.saturating_sub(margin)
                ..(nodes.0[axis].end + margin).min(plan.grid.cells[axis])
        }));
        let (every, accumulator) = match &request.sampling {
            Sampling::Frequencies(frequencies) => (
                every,
                Accumulator::Spectra(RunningDft::new(
                    frequencies,
                    every as f64 * plan.grid.dt,
                    3 * cells.len(),
                )),
            ),
            Sampling::Time { frames, duration } => {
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
        let sampler = Sampler::new(
            &plan.grid,
            every,
            (0..3).map(|axis| (Component { field, axis }, cells.clone())),
        );
        Self { request, plan, incident, field, nodes, cells, sites, every, sampler, accumulator }
    }

    /// The steps that the run must last for the sake of this map.
    pub fn least_steps(&self) -> usize {
        if let Accumulator::Frames(_, wanted) = self.accumulator {
            (wanted - 1) * self.every + 1
        } else {
            0
        }
    }

    /// Adds frames. The taper counts steps.
    pub fn add(&mut self, frames: ArrayView2<f32>, taper: Taper) {
        let (first, wanted) = match &mut self.accumulator {
            Accumulator::Spectra(dft) => {
                return dft.add(frames, taper.decimated(self.every));
            }
            Accumulator::Frames(done, wanted) => (done.len(), *wanted),
        };
        let of_frame = |(frame, values): (usize, ndarray::ArrayView1<f32>)| {
            let scattered = |n: usize| Complex64::from(f64::from(values[n]));
            let incident = |component: Component, place| {
                self.incident.exact(component, place, frame * self.every).into()
            };
            self.on_nodes(self.plan.amplitude, scattered, incident)
        };
        let new: Vec<_> = (first..wanted).zip(frames.outer_iter()).map(of_frame).collect();
        if let Accumulator::Frames(done, _) = &mut self.accumulator {
            done.extend(new);
        }
    }

    pub fn finish(self) -> MapFrames {
        let (labels, values): (Vec<f64>, Vec<_>) = match (&self.accumulator, &self.request.sampling)
        {
            (Accumulator::Spectra(dft), Sampling::Frequencies(frequencies)) => frequencies
                .iter()
                .enumerate()
                .map(|(number, &f)| (f, self.at_frequency(|n| dft.sum(number, n), f)))
                .unzip(),
            (Accumulator::Frames(done, _), _) => (0..)
                .zip(done)
                .map(|(frame, values)| {
                    (self.incident.time(self.field, frame * self.every), values.clone())
                })
                .unzip(),
            (Accumulator::Spectra(_), Sampling::Time { .. }) => {
                unreachable!("the accumulator follows the sampling")
            }
        };
        let values =
            ndarray::stack(Axis(0), &values.iter().map(|frame| frame.view()).collect::<Vec<_>>())
                .expect("a run has a first frame");
        MapFrames {
            origin: self.plan.grid.node(self.nodes.first()),
            spacing: self.plan.grid.cell,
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
        let incident = |component: Component, place: DVec3| {
            let lead = self.incident.from.dot(self.plan.grid.position(place)) / C0;
            Complex64::from_polar(self.incident.amplitude(component), TAU * frequency * lead)
        };
        self.on_nodes(1.0, scattered, incident)
    }

    /// One frame, from the `scattered` field by its place in the sampler's frame, and the
    /// `incident` field by component and place.
    fn on_nodes(
        &self,
        amplitude: f64,
        scattered: impl Fn(usize) -> Complex64 + Sync,
        incident: impl Fn(Component, DVec3) -> Complex64 + Sync,
    ) -> Array3<[Complex32; 3]> {
        let (first, shape, part) = (self.cells.first(), self.cells.shape(), self.request.part);
        let scale = amplitude * [1.0, 1.0 / ETA0][self.field as usize];
        let vector_at = |place: DVec3| {
            [0, 1, 2].map(|axis| {
                let component = Component { field: self.field, axis };
                let term = |(index, weight): ([usize; 3], f64)| {
                    let [i, j, k] =
                        [0, 1, 2].map(|a| index[a].saturating_sub(first[a]).min(shape[a] - 1));
                    let own = scattered(((axis * shape[0] + i) * shape[1] + j) * shape[2] + k);
                    weight
                        * if part == FieldPart::Total {
                            own + incident(component, component.place(index))
                        } else {
                            own
                        }
                };
                scale
                    * if part == FieldPart::Incident {
                        incident(component, place)
                    } else {
                        component.around(place).map(term).sum()
                    }
            })
        };

        let (corner, mut values) = (self.nodes.first(), Array3::default(self.nodes.shape()));
        if self.request.quantity == Quantity::SurfaceCurrent {
            for &Site { node, place, normal } in &self.sites {
                // H is carried back to the surface from two places, the nearer just far enough out
                // that no value from within the metal is used.
                let clear = 0.8 * normal.abs().element_sum() - 0.3;
                let [near, far] =
                    [clear, clear + 1.0].map(|distance| vector_at(place + normal * distance));
                let h = [0, 1, 2].map(|a| near[a] + clear * (near[a] - far[a]));
                let value: &mut [Complex32; 3] =
                    &mut values[[0, 1, 2].map(|a| node[a] - corner[a])];
                (0..3).for_each(|a| {
                    value[a] += narrow(
                        normal[(a + 1) % 3] * h[(a + 2) % 3] - normal[(a + 2) % 3] * h[(a + 1) % 3],
                    )
                });
            }
        } else {
            Zip::indexed(&mut values).par_for_each(|(i, j, k), value| {
                *value = vector_at(DVec3::from(
                    [corner[0] + i, corner[1] + j, corner[2] + k].map(|n| n as f64),
                ))
                .map(narrow);
            });
        }
        values
    }
}
