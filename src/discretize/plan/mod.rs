//! Everything that is decided before a run.

mod cfl;
mod conductors;
mod dispersion;
mod pulse;
mod resolution;
mod space;

use std::f64::consts::TAU;
use std::sync::Arc;

pub(crate) use pulse::{FAINT, MAX_STEPS};
pub(crate) use resolution::{CellChoice, frequencies_of, middle, resolved_index, sparse};
pub(crate) use space::room;

use super::grid::{Block, Grid};
use super::stamp;
use super::survey::Feature;
use crate::geometry::Bounds;
use crate::material::{Field, Material};
use crate::scene::{Body, Boundary, Region, Resolution, Scene, Waveform};
use crate::support::error::{Error, Result, Subject};
use crate::support::units::{C0, si};
use cfl::{least_index, vacuum_step};
use dispersion::{tuned_frequency, vacuum_speedup};
use pulse::Pulse;
use resolution::{Cell, highest};

/// The grid, the pulse and the time scales that follow from a scene.
#[derive(Clone, Debug)]
pub(crate) struct Plan {
    /// The scene as the grid is to represent it.
    pub scene: Arc<Scene>,
    pub grid: Grid,
    pub cell_choice: CellChoice,
    /// Those that are narrower than a cell at least, the narrowest first.
    pub features: Vec<Feature>,
    /// The cells of the problem space: all but the absorbing layers.
    pub space: Block,
    /// With nothing left to its default.
    pub boundary: Boundary,
    pub frequencies: Vec<f64>,
    pub pulse: Pulse,
    /// The incident field in V/m when the pulse is 1.
    pub amplitude: f64,
    /// The bounds of all that scatters.
    pub object: Bounds,
    /// The cells within the Huygens box.
    pub enclosed: Block,
    /// The bounds of that surface and of the probes. A run starts before the wave gets there.
    pub lit: Bounds,
    /// The time that a wave needs to cross the object and come back, through its materials.
    pub round_trip: f64,
    /// Each distinct material, in the order of first use.
    pub materials: Vec<Material>,
}

impl Plan {
    pub fn new(scene: &Scene) -> Result<Self> {
        check_bodies(scene)?;
        let frequencies = resolution::frequencies_of(scene)?;
        let scene = &Arc::new(conductors::idealized(scene, &frequencies)?);
        let materials = Material::distinct(scene.bodies.iter().map(|body| &body.material)).0;
        let boundary = boundary_of(scene, &materials);
        let shapes =
            object_bounds(scene, &scene.bodies.iter().map(Body::extent).collect::<Vec<_>>());
        let Cell { size: cell, choice: cell_choice, features } =
            resolution::cell_of(scene, &frequencies, shapes);
        let dt = vacuum_step(scene, cell) * least_index(&materials);
        let speedup = vacuum_speedup(cell, dt, tuned_frequency(scene, &frequencies));
        let (grid, space) = space::lay_grid(scene, boundary, shapes, cell, dt, speedup)?;
        let extents = extents(scene, &grid, &space)?;
        let object = object_bounds(scene, &extents);
        check_room(scene, &grid, &space, extents.iter().map(|bounds| bounds.intersection(object)))?;

        let bodies = scene.bodies.iter().zip(&extents);
        let delay = bodies
            .map(|(body, &bounds)| inner_delay(&body.material, bounds, &frequencies))
            .fold(0.0, f64::max);
        let crossing = object.size().max(cell).length() / C0 + delay;
        // A small body needs no long pulse, however low the frequencies.
        let brisk = (0.5 / crossing).min(C0 / (20.0 * cell.max_element()));
        let pulse = pulse_of(scene, &frequencies, brisk, object, dt)
            .map_err(|error| error.about(Subject::Wave))?;
        let enclosed = space::enclosed(&grid, object);
        Ok(Self {
            frequencies: measurable(scene, frequencies, &pulse, &grid)?,
            amplitude: scene.wave.amplitude * scene.wave.polarization.length() * pulse.peak,
            lit: lit_bounds(scene, &grid, &space, grid.bounds(&enclosed)),
            round_trip: 2.0 * crossing,
            scene: Arc::clone(scene),
            grid,
            cell_choice,
            features,
            space,
            boundary,
            pulse,
            object,
            enclosed,
            materials,
        })
    }

    pub fn highest_frequency(&self) -> f64 {
        highest(&self.frequencies)
    }

    /// The frequency at which numerical dispersion is cancelled, or zero if it is not.
    pub fn tuned_frequency(&self) -> f64 {
        tuned_frequency(&self.scene, &self.frequencies)
    }

    /// `material` as the grid must hold it in bulk, for waves to cross it at their true speed.
    pub fn compensated(&self, material: &Material) -> Material {
        dispersion::compensated(material, self.grid.cell, self.tuned_frequency())
    }

    /// The steps after which the whole pulse has crossed the object and its echo has come back.
    pub fn first_echo_steps(&self) -> usize {
        let Self { pulse, round_trip, lit, object, grid, .. } = self;
        let border = 2.0 * (lit.size().length() - object.size().length()) / C0;
        ((pulse.duration + round_trip + border) / grid.dt) as usize
    }

    /// A bound on the refractive index that the fastest wavefront meets.
    pub fn least_index(&self) -> f64 {
        least_index(&self.materials)
    }

    /// Refuses the run if it needs more `bytes` than are left.
    pub fn check_memory(&self, bytes: f64) -> Result<()> {
        space::check_memory(&self.scene, self.object, self.cells().map(|n| n as f64).into(), bytes)
    }

    /// The number of cells, absorbing layers included.
    pub fn cell_count(&self) -> usize {
        self.cells().iter().product()
    }

    pub fn cells(&self) -> [usize; 3] {
        self.space.shape().map(|cells| cells + 2 * self.boundary.layer())
    }

    /// The fewest cells in a wavelength inside `material`, at any of the frequencies.
    pub fn cells_per_wavelength(&self, material: &Material) -> Option<f64> {
        let wavelengths =
            sparse(&self.frequencies).filter_map(|&f| Some(C0 / (f * material.index(f)?.re)));
        Some(wavelengths.reduce(f64::min)? / self.grid.cell.max_element())
    }
}

fn check_bodies(scene: &Scene) -> Result<()> {
    if scene.bodies.is_empty() {
        return Err(Error::new("the scene has no object")
            .hint("put one in it, as in add(sphere([0, 0, 0], 10*cm), pec)"));
    }
    let is_fixed = scene.grid.nodes.is_some() && scene.grid.resolution != Resolution::Automatic;
    match scene.bodies.iter().position(|body| body.shape().is_none()) {
        Some(number) if !is_fixed => Err(Error::new(
            "a body that is built from cells needs a grid with nodes and a cell size",
        )
        .hint("fix them, as in grid(#{ cell: 1*cm, nodes: [49, 52, 49] })")
        .about(Subject::Body(number))),
        None if scene.bodies.iter().all(|body| body.extent().is_empty()) => {
            Err(Error::new("the object is empty: its shapes have no part in common")
                .about(Subject::Body(0)))
        }
        _ => Ok(()),
    }
}

fn boundary_of(scene: &Scene, materials: &[Material]) -> Boundary {
    let acts_on = |field| materials.iter().any(|material| material.acts_on(field));
    match scene.boundary {
        Boundary::Mur { second_order, field: None } => {
            let is_magnetic = acts_on(Field::H) && !acts_on(Field::E);
            Boundary::Mur {
                second_order,
                field: Some(if is_magnetic { Field::H } else { Field::E }),
            }
        }
        boundary => boundary,
    }
}

/// The bounds of every body.
fn extents(scene: &Scene, grid: &Grid, space: &Block) -> Result<Vec<Bounds>> {
    let of_body = |(number, body): (usize, &Body)| match &body.region {
        Region::Shape(shape) => Ok(shape.extent()),
        Region::Cells(cells) => stamp::bounds(cells, &body.material, grid, space)
            .map_err(|error| error.about(Subject::Body(number))),
    };
    scene.bodies.iter().enumerate().map(of_body).collect()
}

/// The bounds of all that scatters, or of all bodies if nothing does.
fn object_bounds(scene: &Scene, extents: &[Bounds]) -> Bounds {
    let scatterers = scene.bodies.iter().zip(extents).filter(|(body, _)| body.material.scatters());
    let object = Bounds::of_all(scatterers.map(|(_, &bounds)| bounds));
    if object.is_empty() { Bounds::of_all(extents.iter().copied()) } else { object }
}

fn check_room(
    scene: &Scene,
    grid: &Grid,
    space: &Block,
    bodies: impl Iterator<Item = Bounds>,
) -> Result<()> {
    for (number, bounds) in bodies.enumerate().filter(|(_, bounds)| !bounds.is_empty()) {
        space::check_body(scene, grid, space, bounds)
            .map_err(|error| error.about(Subject::Body(number)))?;
    }
    let middle =
        Bounds::of_points([grid.node(space.0.clone().map(|cells| (cells.start + cells.end) / 2))]);
    scene.watched(middle).try_for_each(|(subject, bounds)| {
        space::check_probe(grid, space, bounds).map_err(|error| error.about(subject))
    })
}

/// The bounds of the far-field `surface` and of all else that is recorded.
fn lit_bounds(scene: &Scene, grid: &Grid, space: &Block, surface: Bounds) -> Bounds {
    scene
        .watched(grid.bounds(space))
        .fold(surface, |lit, (_, bounds)| lit.union(bounds.grown(grid.cell.max_element())))
}

/// The scene's pulse, covering the frequencies and at least `brisk`. Where the default one, which
/// has no DC, would leave the lowest frequency too faint, a Gaussian takes its place.
fn pulse_of(
    scene: &Scene,
    frequencies: &[f64],
    brisk: f64,
    object: Bounds,
    dt: f64,
) -> Result<Pulse> {
    let cover = highest(frequencies).max(brisk);
    let pulse = Pulse::new(&scene.wave.waveform, cover, dt)?;
    let lowest = frequencies.iter().copied().fold(f64::MAX, f64::min);
    if scene.wave.waveform == Waveform::Automatic && echo_margin(&pulse, object, lowest) < 10.0 {
        return Pulse::new(&Waveform::Gaussian { beta: None }, cover, dt);
    }
    Ok(pulse)
}

/// How far the echo of a small object at `frequency` is above what single precision can be trusted
/// with. That echo falls off as (ka)², while the near field, and so the rounding, does not.
pub(super) fn echo_margin(pulse: &Pulse, object: Bounds, frequency: f64) -> f64 {
    const TRUSTED: f64 = 5e-7;
    let size = TAU * frequency / C0 * object.size().max_element() / 2.0;
    pulse.strength(frequency) * size.min(1.0).powi(2) / TRUSTED
}

/// The frequencies that the pulse and the grid can measure at. Any other that the user asked for
/// is an error, and any other of the default band is left out.
fn measurable(
    scene: &Scene,
    frequencies: Vec<f64>,
    pulse: &Pulse,
    grid: &Grid,
) -> Result<Vec<f64>> {
    let (top, cell) = (highest(&frequencies), grid.cell.max_element());
    if top * 2.0 * cell > C0 {
        let (top, cell, needed) = (si(top, "Hz"), si(cell, "m"), si(C0 / (10.0 * top), "m"));
        return Err(Error::new(format!(
            "cells of {cell} are too large to carry any wave at {top}"
        ))
        .hint(format!("10 cells per wavelength need a cell of {needed}"))
        .about(Subject::Grid));
    }
    let (reached, missed): (Vec<_>, Vec<_>) =
        frequencies.iter().zip(pulse.reaches(&frequencies)).partition(|pair| pair.1);
    match missed.first() {
        Some(&(&frequency, _)) if !scene.frequencies.is_empty() || reached.is_empty() => {
            Err(Error::new(format!("the pulse has no energy at {}, so the result there would be noise", si(frequency, "Hz")))
                .hint(format!(
                    "its spectrum ends at {}; change the frequencies, or beta, or leave the waveform to its default",
                    si(pulse.bandwidth, "Hz")
                ))
                .about(Subject::Frequencies))
        }
        _ => Ok(reached.into_iter().map(|pair| *pair.0).collect()),
    }
}

/// How much longer a wave takes through a body than through vacuum, as far as it is not absorbed.
fn inner_delay(material: &Material, bounds: Bounds, frequencies: &[f64]) -> f64 {
    /// An echo that has lost this many nepers each way no longer counts.
    const FADED: f64 = 3.0;
    let thickness = resolution::thickness(bounds);
    let delay_at = |&frequency: &f64| {
        let index = material.index(frequency)?;
        let reach = FADED * C0 / (TAU * frequency * index.im.abs());
        (reach > thickness).then(|| (index.re - 1.0) * thickness / C0)
    };
    delay_at(&highest(frequencies)).unwrap_or(0.0).max(0.0)
}
