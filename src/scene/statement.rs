//! The scene, and the calls that build it. Each checks what it can by itself.

use super::body::{Body, Region};
use super::cells::Cells;
use super::domain::Domain;
use super::ground::Ground;
use super::load::{Circuit, Dipole, Load};
use super::map::MapRequest;
use super::outputs::Outputs;
use super::period::Period;
use super::probe::{FieldPart, Probe, Sensor};
use super::settings::{GridSettings, Refinement};
use super::structure::Structure;
use super::wave::{Direction, PlaneWave, Polarization};
use super::waveform::Waveform;
use crate::geometry::Shape;
use crate::material::{Field, Material};
use crate::solver::Boundary;
use crate::support::error::{Error, Result, at_most, finite, positive};
use crate::support::numerics::lists::checked_linspace;
use crate::support::units::si;

pub(crate) const MOST_FREQUENCIES: usize = 100_000;
pub(super) const MOST_DIRECTIONS: usize = 5_000_000;

/// An object, the wave that lights it, and the results that are wanted.
///
/// Lengths are in metres, frequencies in hertz and angles in degrees. All but the object and the frequencies has a
/// default. A scene is solved by [`run`](Self::run), [`monostatic`](Self::monostatic) or [`transmit`](Self::transmit),
/// and is left as it was, so that one setting can be changed for the next run.
#[derive(Clone, Debug, Default)]
pub struct Scene {
    pub(crate) structure: Structure,
    /// In the user's order; empty if none were given.
    pub(crate) frequencies: Vec<f64>,
    pub(crate) wave: PlaneWave,
    pub(crate) outputs: Outputs,
}

/// # The object
impl Scene {
    /// An empty scene, lit from +z.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds a body. Where bodies overlap, the later one wins.
    pub fn add(&mut self, shape: Shape, material: Material) {
        self.structure.bodies.push(Body { region: Region::Shape(shape), material });
    }

    /// Adds a body that is given by the numbers of its nodes.
    pub(crate) fn add_cells(&mut self, cells: Cells, material: Material) -> Result<()> {
        cells.check(&material)?;
        self.structure.bodies.push(Body { region: Region::Cells(cells), material });
        Ok(())
    }

    /// Fills z < 0 without end: with the `layers` from z = 0 down, each with its thickness, and then with the `backing`.
    pub fn set_ground(&mut self, backing: Material, layers: &[(Material, f64)]) -> Result<()> {
        let ground = Ground::new(layers, backing)?;
        self.structure.domain = Domain::new(self.structure.period(), Some(ground));
        Ok(())
    }

    /// Repeats the scene without end, with these periods along x and y.
    pub fn set_periods(&mut self, periods: [f64; 2]) -> Result<()> {
        let ground = self.structure.ground().cloned();
        self.structure.domain = Domain::Periodic(Period::new(periods)?, ground);
        Ok(())
    }

    /// Adds a feed of so many `ohms` between two points on metal. In a wire or a strip it cuts its own gap.
    /// Under a plane wave it is a load, whose voltage is recorded as a probe of this `name`.
    pub fn add_port(&mut self, name: &str, from: [f64; 3], to: [f64; 3], ohms: f64) -> Result<()> {
        let circuit = Circuit::series(Some(positive("the impedance", ohms)?), None, None)?;
        let port = Load::new([from, to], circuit, Some(name.into()))?;
        self.check_name(name)?;
        self.structure.loads.push(port);
        Ok(())
    }

    /// Adds a lumped load between two points on metal. Loads between the same two points are in parallel.
    pub fn add_load(&mut self, from: [f64; 3], to: [f64; 3], circuit: Circuit) -> Result<()> {
        self.structure.loads.push(Load::new([from, to], circuit, None)?);
        Ok(())
    }

    /// Adds a point source for [`transmit`](Self::transmit): an electric `moment` in A·m if the `field` is E, or a
    /// magnetic one in V·m if it is H.
    pub fn add_dipole(&mut self, point: [f64; 3], moment: [f64; 3], field: Field) -> Result<()> {
        self.structure.dipoles.push(Dipole::new(point, moment, field)?);
        Ok(())
    }
}

/// # The wave, and what is recorded
impl Scene {
    /// Sets the frequencies at which results are wanted.
    pub fn set_frequencies(&mut self, frequencies: &[f64]) -> Result<()> {
        if frequencies.is_empty() {
            return Err(Error::new("the list of frequencies is empty"));
        }
        self.frequencies =
            frequencies.iter().map(|&f| positive("a frequency", f)).collect::<Result<_>>()?;
        Ok(())
    }

    /// Sets `count` evenly spaced frequencies, with both ends.
    pub fn set_band(&mut self, low: f64, high: f64, count: usize) -> Result<()> {
        if low > high {
            let [low, high] = [low, high].map(|end| si(end, "Hz"));
            return Err(Error::new(format!("the band runs backwards, from {low} to {high}"))
                .hint("give the lower frequency first"));
        }
        at_most(MOST_FREQUENCIES, count as f64, "frequencies").map_err(|error| {
            error.hint("the third argument is their number, and not their spacing")
        })?;
        self.set_frequencies(&checked_linspace(low, high, count)?)
    }

    /// Lights the scene with a plane wave that comes from `from`.
    pub fn set_plane_wave(&mut self, from: Direction, polarization: Polarization) {
        self.wave = PlaneWave { from, polarization, ..self.wave.clone() };
    }

    /// Sets the plane wave's shape in time, and its `amplitude` in V/m. They show only in records against time.
    pub fn set_waveform(&mut self, waveform: Waveform, amplitude: f64) -> Result<()> {
        if finite("`amplitude`", amplitude)? == 0.0 {
            return Err(Error::new("`amplitude` must not be zero"));
        }
        self.wave = PlaneWave { waveform, amplitude, ..self.wave };
        Ok(())
    }

    /// Adds a direction in which to observe the far field. With none, it is the backscatter.
    pub fn observe(&mut self, direction: Direction) {
        self.outputs.directions.push(direction);
    }

    /// Adds the direction of every one of the `thetas` with every one of the `phis`.
    pub fn observe_all(&mut self, thetas: &[f64], phis: &[f64]) -> Result<()> {
        let count = self.outputs.directions.len() as f64 + thetas.len() as f64 * phis.len() as f64;
        at_most(MOST_DIRECTIONS, count, "directions")
            .map_err(|error| error.hint("every theta goes with every phi"))?;
        let pairs = phis
            .iter()
            .flat_map(|&phi| thetas.iter().map(move |&theta| Direction::new(theta, phi)));
        self.outputs.directions.extend(pairs.collect::<Result<Vec<_>>>()?);
        Ok(())
    }

    /// Records what a `sensor` reads of this `part` of the field.
    pub fn add_probe(&mut self, name: &str, sensor: Sensor, part: FieldPart) -> Result<()> {
        sensor.check()?;
        self.check_name(name)?;
        self.outputs.probes.push(Probe { name: name.into(), part, sensor });
        Ok(())
    }

    /// Records a field over a plane or a volume.
    pub fn add_field_map(&mut self, map: MapRequest) -> Result<()> {
        map.check()?;
        if self.outputs.maps.iter().any(|other| other.name == map.name) {
            return Err(Error::new(format!("there is already a field map `{}`", map.name))
                .hint("give each map its own name, or start again with reset()"));
        }
        self.outputs.maps.push(map);
        Ok(())
    }

    /// A port's voltage is read as a probe is, so they share their names.
    fn check_name(&self, name: &str) -> Result<()> {
        let kind = if self.outputs.probes.iter().any(|probe| probe.name == name) {
            "probe"
        } else if self.structure.loads.iter().any(|load| load.port.as_deref() == Some(name)) {
            "port"
        } else {
            return Ok(());
        };
        Err(Error::new(format!("there is already a {kind} `{name}`"))
            .hint(format!("give each {kind} its own name, or start again with reset()")))
    }
}

/// # The grid
impl Scene {
    /// Sets the grid. What the settings leave open is chosen to suit the scene.
    pub fn set_grid(&mut self, grid: GridSettings) -> Result<()> {
        self.structure.grid = grid.checked()?;
        Ok(())
    }

    /// Fixes the size of a cell along x, y and z, which otherwise follows from the rest.
    pub fn set_cell(&mut self, cell: [f64; 3]) -> Result<()> {
        self.set_grid(self.structure.grid.clone().cell(cell).align(false))
    }

    /// Asks for cells no larger than `cell` along x, y and z within the bounds of `shape`.
    pub fn refine(&mut self, shape: Shape, cell: [f64; 3]) -> Result<()> {
        cell.into_iter().try_for_each(|size| positive("the cell size", size).map(drop))?;
        if shape.extent().is_empty() {
            return Err(Error::new("the shape to refine is empty"));
        }
        self.structure.refinements.push(Refinement { shape, cell });
        Ok(())
    }

    /// Sets the absorbing boundary, which is a PML by default.
    pub fn set_boundary(&mut self, boundary: Boundary) {
        self.structure.boundary = boundary;
    }
}
