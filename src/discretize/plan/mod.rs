//! Everything that is decided before a run.

mod boundary;
mod cells;
mod conductors;
mod draft;
mod layout;
mod matter;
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
use crate::geometry::Bounds;
use crate::grid::{Block, Grid, Sector, Speedup};
use crate::material::Material;
use crate::scene::{Ground, Problem, Structure, Surfaces};
use crate::support::error::{Result, Subject};
use crate::support::numerics::lists::{highest, lowest, sparse};
use crate::support::units::C0;
use boundary::boundary_of;
use cells::space::Space;
use cells::waves::material_cells;
use draft::{Draft, Reasons, watched};
use placement::{check_bodies, extents, placed};
use timing::band::{measurable, pulse_of};
use timing::cfl::{edge_stretch, least_index, vacuum_step};
use timing::crossing::{crossing, ground_delay};
use timing::dispersion::{tuned_frequency, vacuum_speedup};

pub(crate) use cells::details::CellChoice;

pub(crate) use cells::waves::resolved_index;
pub(crate) use orientation::bounds_in;
pub(crate) use placement::room;
pub(super) use timing::band::echo_margin;

pub(crate) use layout::Layout;
pub(crate) use matter::Matter;
pub(crate) use timing::Timing;
pub(crate) use timing::pulse::{FAINT, MAX_STEPS, Pulse};
pub(super) use unit_cell::with_copies;

/// All that is chosen for a scene. Each later stage is given only the parts that it needs.
#[derive(Clone, Debug)]
pub(crate) struct Plan {
    pub matter: Matter,
    pub layout: Layout,
    pub timing: Timing,
    pub reasons: Reasons,
}

impl Plan {
    pub fn new(problem: &Problem) -> Result<Self> {
        check_bodies(&problem.structure)?;
        let frequencies = problem.structure.grid.frequencies(&problem.frequencies)?;
        let structure = conductors::idealized(&problem.structure, &frequencies)?;
        let (materials, material_numbers) = Material::distinct(
            structure
                .bodies
                .iter()
                .map(|body| &body.material)
                .chain(structure.ground().into_iter().flat_map(Ground::materials)),
        );
        let (boundary, period) = (boundary_of(&structure, &materials)?, structure.unit_cell());
        let Draft { structure, axes, space, reasons, mirrors, cuts_cells, repetition } =
            match period {
                Some(period) => unit_cell::draft(&structure, period, boundary, &frequencies)?,
                None => Draft::new(problem, &structure, boundary, &frequencies)?,
            };
        let (grid, space) = timed(&structure, space, cuts_cells, &materials, &frequencies);
        let extents = extents(&structure, &grid, &space)?;
        let (object, enclosed) = match period {
            Some(period) => unit_cell::placed(&structure, period, &grid, &space),
            None => placed(&structure, &problem.outputs, &grid, axes, &space, &extents)?,
        };

        let cell = grid.coarsest_in(object);
        let crossing = crossing(&structure, object, &extents, cell, &frequencies, &problem.drive);
        // A small body needs no long pulse, however low the frequencies.
        let brisk =
            (0.5 / crossing).min(C0 / (20.0 * grid.coarsest_in(grid.bounds(&space)).max_element()));
        let pulse = pulse_of(problem, &frequencies, brisk, object, grid.dt)
            .map_err(|error| error.about(Subject::Wave))?;

        let frequencies = measurable(problem, frequencies, &pulse, cell.max_element())?;
        let lit = watched(&problem.outputs, axes, grid.bounds(&space))
            .fold(grid.bounds(&enclosed), |lit, it| {
                lit.union(it.1.grown(grid.coarsest_in(it.1).max_element()))
            });
        let amplitude = problem.amplitude * pulse.peak;
        let approach = 2.0 * (lit.size().length() - object.size().length()) / C0;
        let (wrap, copies) = repetition.unzip();
        Ok(Self {
            matter: Matter {
                material_cells: material_cells(
                    &structure,
                    &grid,
                    &material_numbers,
                    highest(&frequencies),
                ),
                structure: Arc::new(with_gaps(structure, &grid)?),
                copies: copies.map(Arc::new),
                materials,
                material_numbers,
                tuned_frequency: tuned_frequency(&frequencies),
                lowest_frequency: lowest(&frequencies),
            },
            timing: Timing {
                frequencies,
                pulse,
                amplitude,
                dt: grid.dt,
                round_trip: 2.0 * crossing,
                approach,
            },
            layout: Layout {
                grid,
                axes,
                space,
                enclosed,
                object,
                lit,
                cell,
                mirrors,
                wrap,
                boundary,
                cuts_cells,
            },
            reasons,
        })
    }

    /// Refuses the run if it needs more `bytes` than are left.
    pub fn check_memory(&self, bytes: f64) -> Result<()> {
        memory::check_memory(
            &self.matter.structure,
            self.layout.object,
            self.timing.highest_frequency(),
            self.layout.cells().map(|n| n as f64).into(),
            bytes,
        )
    }

    /// The part of the grid that must be stepped for all of the `waves`, if these `mirrors` hold. Each wave is the unit
    /// vectors towards its source and along its E.
    pub fn sector(&self, mirrors: [bool; 3], waves: &[[DVec3; 2]]) -> Sector {
        let sector = Sector::new(self.layout.grid.cells, mirrors, waves);
        self.layout.wrap.map_or(sector, |wrap| sector.within(wrap))
    }

    /// Vacuum and each other material, with the largest cell that its waves must make do with.
    pub fn media(&self) -> impl Iterator<Item = (Material, f64)> {
        let own = self
            .matter
            .materials
            .iter()
            .zip(&self.matter.material_cells)
            .filter(|it| *it.0 != Material::vacuum());
        [(Material::vacuum(), self.layout.cell.max_element())]
            .into_iter()
            .chain(own.map(|(material, cell)| (material.clone(), cell.max_element())))
    }

    /// Each of those that waves travel in, with the fewest cells in a wavelength at any of the frequencies.
    pub fn cells_per_wavelength(&self) -> impl Iterator<Item = (Material, f64)> {
        self.media().filter_map(|(material, cell)| {
            let wavelengths = sparse(&self.timing.frequencies)
                .filter_map(|&f| Some(C0 / (f * material.index(f)?.re)));
            let count = wavelengths.reduce(f64::min)? / cell;
            Some((material, count))
        })
    }

    /// The bounds of all that scatters, in the scene's own axes.
    pub fn object_in_scene(&self) -> Bounds {
        if self.layout.axes.is_oblique() {
            bounds_in(&self.matter.structure, GridAxes(self.layout.axes.0.transpose()))
        } else {
            self.layout.axes.bounds_in_scene(self.layout.object)
        }
    }

    /// Where its echoes seem to come from. A ground adds its image, and makes what is buried seem deeper.
    pub fn apparent_object(&self) -> Bounds {
        let object = self.object_in_scene();
        let Some(ground) = self.matter.structure.ground() else { return object };
        let deepest = self.matter.structure.with_interfaces(object);
        let lowest = (2.0 * ground.backing().top - object.high.z).min(deepest.low.z)
            - C0 * ground_delay(&self.matter.structure, deepest, &self.timing.frequencies);
        Bounds { low: object.low.with_z(lowest), ..object }
    }
}

/// The grid of `space` with its time step, and the problem space within it.
fn timed(
    structure: &Structure,
    space: Space,
    cuts_cells: bool,
    materials: &[Material],
    frequencies: &[f64],
) -> (Grid, Block) {
    let Space { lines, inner, cells } = space;
    let finest = DVec3::from(lines.each_ref().map(|lines| lines.finest));
    let dt = vacuum_step(finest, cuts_cells.then(|| edge_stretch(structure, finest)))
        * least_index(materials);
    let typical = |axis: usize| {
        let [low, high] =
            [inner.0[axis].start, inner.0[axis].end].map(|node| lines[axis].position(node as f64));
        lines[axis].typical_between(low, high)
    };
    let speedup = match structure.grid.surfaces {
        Surfaces::Conformal => {
            vacuum_speedup([0, 1, 2].map(typical).into(), dt, tuned_frequency(frequencies))
        }
        Surfaces::Staircase => Speedup::default(),
    };
    (Grid { cells, lines, dt, speedup }, inner)
}
