//! Everything that is decided before a run.

mod boundary;
mod cells;
mod conductors;
mod layout;
mod memory;
mod orientation;
mod placement;
mod summary;
mod switches;
mod timing;
mod unit_cell;
pub(super) mod waveform;

use std::sync::Arc;

use glam::DVec3;

use super::axes::GridAxes;
use super::gaps::with_gaps;
use super::survey::Feature;
use crate::geometry::Bounds;
use crate::grid::{Block, Grid, MirrorPlanes, Speedup, Wrap};
use crate::material::Material;
use crate::scene::{Boundary, Ground, Scene, Surfaces, Waveform};
use crate::support::error::{Result, Subject};
use crate::support::numerics::lists::{highest, sparse};
use crate::support::units::C0;
use boundary::boundary_of;
use cells::space::Space;
use cells::waves::material_cells;
use layout::{Layout, watched};
use placement::{check_bodies, extents, placed};
use timing::band::{measurable, pulse_of};
use timing::cfl::{edge_stretch, least_index, vacuum_step};
use timing::crossing::{crossing, ground_delay};
use timing::dispersion::{self, vacuum_speedup};
use timing::pulse::Pulse;

pub(crate) use cells::details::CellChoice;
pub(crate) use cells::resolution::frequencies_of;
pub(crate) use cells::waves::resolved_index;
pub(crate) use orientation::bounds_in;
pub(crate) use placement::room;
pub(super) use timing::band::echo_margin;
pub(crate) use timing::dispersion::tuned_frequency;
pub(crate) use timing::pulse::{FAINT, MAX_STEPS};
pub(crate) use unit_cell::UnitCell;

/// The grid, the pulse and the time scales that follow from a scene. Positions are in the grid's axes.
#[derive(Clone, Debug)]
pub(crate) struct Plan {
    /// The scene as the grid is to represent it. Its wave, probes and maps stay in the scene's own axes.
    pub scene: Arc<Scene>,
    pub axes: GridAxes,
    /// Whether maps, probes or refinements keep the grid from being turned to suit the object.
    pub is_held: bool,
    pub grid: Grid,
    /// The largest cell within the object.
    pub cell: DVec3,
    /// What chose the smallest.
    pub cell_choice: CellChoice,
    /// By axis: whether the object and the grid are their own images about the middle.
    pub mirrors: [bool; 3],
    /// How the grid repeats, if the scene does.
    pub unit_cell: Option<UnitCell>,
    /// Whether metal may cut through cells, which shortens the time step.
    pub cuts_cells: bool,
    /// Those that are narrower than a cell at least, the narrowest first, in the scene's axes.
    pub features: Vec<Feature>,
    /// The cells of the problem space: all but the absorbing layers.
    pub space: Block,
    /// With nothing left to its default.
    pub boundary: Boundary,
    pub frequencies: Vec<f64>,
    pub pulse: Pulse,
    /// The incident field in V/m when the pulse is 1.
    pub amplitude: f64,
    /// The bounds of all that scatters, or of one period of it.
    pub object: Bounds,
    /// The cells within the Huygens box, or between the ports of one period.
    pub enclosed: Block,
    /// The bounds of that surface and of the probes. A run starts before the wave gets there.
    pub lit: Bounds,
    /// The time that a wave needs to cross the object and come back, through its materials.
    pub round_trip: f64,
    /// Each distinct material, in the order of first use.
    pub materials: Vec<Material>,
    /// By body, and then by stratum of the ground: the place of its material in that list.
    pub material_numbers: Vec<usize>,
    /// By material: the largest cell that its waves meet, times their share of the wavenumber along each axis.
    material_cells: Vec<DVec3>,
}

impl Plan {
    pub fn new(scene: &Scene) -> Result<Self> {
        check_bodies(scene)?;
        let frequencies = frequencies_of(scene)?;
        let scene = conductors::idealized(scene, &frequencies)?;
        let (materials, material_numbers) = Material::distinct(
            scene
                .bodies
                .iter()
                .map(|body| &body.material)
                .chain(scene.ground.iter().flat_map(Ground::materials)),
        );
        let (boundary, period) = (boundary_of(&scene, &materials)?, scene.unit_cell());
        let (layout, unit_cell) = match period {
            Some(period) => unit_cell::layout(&scene, period, boundary, &frequencies)
                .map(|(layout, cell)| (layout, Some(cell)))?,
            None => (Layout::new(&scene, boundary, &frequencies)?, None),
        };
        let Layout { scene, axes, is_held, space, cell_choice, features, mirrors, cuts_cells } =
            layout;
        let (grid, space) = timed(&scene, space, cuts_cells, &materials, &frequencies);
        let extents = extents(&scene, &grid, &space)?;
        let (object, enclosed) = match period {
            Some(period) => unit_cell::placed(&scene, period, &grid, &space),
            None => placed(&scene, &grid, axes, &space, &extents)?,
        };

        let cell = grid.coarsest_in(object);
        let crossing = crossing(&scene, object, &extents, cell, &frequencies);
        // A small body needs no long pulse, however low the frequencies.
        let brisk =
            (0.5 / crossing).min(C0 / (20.0 * grid.coarsest_in(grid.bounds(&space)).max_element()));
        let pulse = pulse_of(&scene, &frequencies, brisk, object, grid.dt)
            .map_err(|error| error.about(Subject::Wave))?;

        let frequencies = measurable(&scene, frequencies, &pulse, cell.max_element())?;
        Ok(Self {
            amplitude: scene.wave.amplitude * scene.wave.polarization.length() * pulse.peak,
            lit: watched(&scene, axes, grid.bounds(&space))
                .fold(grid.bounds(&enclosed), |lit, it| {
                    lit.union(it.1.grown(grid.coarsest_in(it.1).max_element()))
                }),
            round_trip: 2.0 * crossing,
            material_cells: material_cells(&scene, &grid, &material_numbers, highest(&frequencies)),
            scene: Arc::new(with_gaps(scene, &grid)?),
            axes,
            is_held,
            grid,
            cell,
            cell_choice,
            mirrors,
            unit_cell,
            cuts_cells,
            features,
            space,
            boundary,
            frequencies,
            pulse,
            object,
            enclosed,
            materials,
            material_numbers,
        })
    }

    pub fn highest_frequency(&self) -> f64 {
        highest(&self.frequencies)
    }

    /// Whether nothing but a port can take up power.
    pub fn is_lossless(&self) -> bool {
        self.materials.iter().all(Material::is_lossless)
            && self.scene.loads.iter().all(|load| load.port.is_some() || load.circuit.is_lossless())
    }

    pub fn mirror_planes(&self) -> MirrorPlanes {
        MirrorPlanes {
            middles: [0, 1, 2].map(|axis| self.mirrors[axis].then_some(self.grid.cells[axis])),
            walls: [0, 1, 2]
                .map(|axis| self.wrap().filter(|_| self.mirrors[axis]).map(|wrap| wrap.wall(axis))),
        }
    }

    /// `material`, which stands for the one of this `number`, as the grid must hold it in bulk for waves to
    /// cross it at their true speed. A staircase keeps Yee's plain scheme.
    pub fn compensated(&self, material: &Material, number: usize) -> Material {
        match self.scene.grid.surfaces {
            Surfaces::Conformal => dispersion::compensated(
                material,
                self.material_cells[number],
                tuned_frequency(&self.frequencies),
            ),
            Surfaces::Staircase => material.clone(),
        }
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
        memory::check_memory(&self.scene, self.object, self.cells().map(|n| n as f64).into(), bytes)
    }

    /// The number of cells, absorbing layers included.
    pub fn cell_count(&self) -> usize {
        self.cells().iter().product()
    }

    /// Their number along each axis, in the order of the scene's.
    pub fn cells(&self) -> [usize; 3] {
        self.axes
            .order()
            .map(|axis| self.space.shape()[axis] + self.layers(axis).iter().sum::<usize>())
    }

    /// The cells of the absorbing layers at the low and the high end of `axis`.
    pub fn layers(&self, axis: usize) -> [usize; 2] {
        match self.unit_cell {
            Some(_) if axis < 2 => [0; 2],
            _ => [self.space.0[axis].start, self.boundary.layer()],
        }
    }

    /// How its rows repeat, if they do.
    pub fn wrap(&self) -> Option<Wrap> {
        self.unit_cell.as_ref().map(|cell| cell.wrap)
    }

    /// The same grid for a run that is wanted at one `frequency` alone.
    pub fn narrowed_to(&self, frequency: f64) -> Result<Self> {
        let pulse = Pulse::new(&Waveform::Automatic, 1.5 * frequency, self.grid.dt)
            .map_err(|error| error.about(Subject::Frequencies))?;
        Ok(Self { frequencies: vec![frequency], pulse, ..self.clone() })
    }

    /// The steps from one frame of a far field to the next. Nothing in the pulse is aliased, and the wanted
    /// frequencies lie well within the pass band of the filter that rebuilds the signal.
    pub fn frame_steps(&self) -> usize {
        let rate = (2.0 * self.pulse.bandwidth).max(3.8 * self.highest_frequency());
        ((1.0 / (rate * self.grid.dt)) as usize).max(1)
    }

    /// Vacuum and each other material, with the largest cell that its waves must make do with.
    pub fn media(&self) -> impl Iterator<Item = (Material, f64)> {
        let own = self
            .materials
            .iter()
            .zip(&self.material_cells)
            .filter(|it| *it.0 != Material::vacuum());
        [(Material::vacuum(), self.cell.max_element())]
            .into_iter()
            .chain(own.map(|(material, cell)| (material.clone(), cell.max_element())))
    }

    /// Each of those that waves travel in, with the fewest cells in a wavelength at any of the frequencies.
    pub fn cells_per_wavelength(&self) -> impl Iterator<Item = (Material, f64)> {
        self.media().filter_map(|(material, cell)| {
            let wavelengths =
                sparse(&self.frequencies).filter_map(|&f| Some(C0 / (f * material.index(f)?.re)));
            let count = wavelengths.reduce(f64::min)? / cell;
            Some((material, count))
        })
    }

    /// The bounds of all that scatters, in the scene's own axes.
    pub fn object_in_scene(&self) -> Bounds {
        if self.axes.is_oblique() {
            bounds_in(&self.scene, GridAxes(self.axes.0.transpose()))
        } else {
            self.axes.bounds_in_scene(self.object)
        }
    }

    /// Where its echoes seem to come from. A ground adds its image, and makes what is buried seem deeper.
    pub fn apparent_object(&self) -> Bounds {
        let object = self.object_in_scene();
        let Some(ground) = &self.scene.ground else { return object };
        let deepest = self.scene.with_interfaces(object);
        let lowest = (2.0 * ground.backing().top - object.high.z).min(deepest.low.z)
            - C0 * ground_delay(&self.scene, deepest, &self.frequencies);
        Bounds { low: object.low.with_z(lowest), ..object }
    }

    /// The refractive index of what the bottom of the grid lies in.
    pub fn bottom_index(&self) -> f64 {
        let index = self
            .scene
            .ground
            .as_ref()
            .and_then(|ground| ground.backing().material.index(self.highest_frequency()));
        index.map_or(1.0, |index| index.re.max(1.0))
    }
}

/// The grid of `space` with its time step, and the problem space within it.
fn timed(
    scene: &Scene,
    space: Space,
    cuts_cells: bool,
    materials: &[Material],
    frequencies: &[f64],
) -> (Grid, Block) {
    let Space { lines, inner, cells } = space;
    let finest = DVec3::from(lines.each_ref().map(|lines| lines.finest));
    let dt = vacuum_step(finest, cuts_cells.then(|| edge_stretch(scene, finest)))
        * least_index(materials);
    let typical = |axis: usize| {
        let [low, high] =
            [inner.0[axis].start, inner.0[axis].end].map(|node| lines[axis].position(node as f64));
        lines[axis].typical_between(low, high)
    };
    let speedup = match scene.grid.surfaces {
        Surfaces::Conformal => {
            vacuum_speedup([0, 1, 2].map(typical).into(), dt, tuned_frequency(frequencies))
        }
        Surfaces::Staircase => Speedup::default(),
    };
    (Grid { cells, lines, dt, speedup }, inner)
}
