//! The problem as the user states it, in SI units and degrees.

mod body;
mod cells;
mod ground;
mod layered_wave;
mod load;
mod map;
mod period;
mod probe;
mod settings;
mod wave;
mod waveform;

pub(crate) use body::{Body, Region};
pub(crate) use cells::Cells;
pub(crate) use ground::{Ground, Stratum};
pub(crate) use layered_wave::{LayeredWave, Phasors};
pub(crate) use load::{Circuit, Dipole, Load};
pub(crate) use map::{MapRequest, Quantity, Sampling};
pub(crate) use period::Period;
pub(crate) use probe::{FieldPart, Probe, Sensor};
pub(crate) use settings::{Boundary, GridSettings, Refinement, Resolution, Surfaces};
pub(crate) use wave::PlaneWave;
pub use wave::{Direction, Polarization};
pub(crate) use waveform::{SILENCE, Samples, Waveform};

use glam::{DMat3, DVec3};

use crate::geometry::{Bounds, Shape};
use crate::material::Material;
use crate::support::error::{Error, Result, Subject, positive};

/// How many frequencies a band is given when the user names only its ends.
pub(crate) const BAND_POINTS: usize = 201;

/// An object, the wave that lights it, and the results that are wanted.
#[derive(Clone, Debug, Default)]
pub struct Scene {
    pub(crate) bodies: Vec<Body>,
    pub(crate) ground: Option<Ground>,
    pub(crate) period: Option<Period>,
    pub(crate) loads: Vec<Load>,
    pub(crate) dipoles: Vec<Dipole>,
    /// Whether its ports or dipoles drive it, in place of its wave.
    pub(crate) transmits: bool,
    /// In the user's order; empty if none were given.
    pub(crate) frequencies: Vec<f64>,
    pub(crate) grid: GridSettings,
    pub(crate) refinements: Vec<Refinement>,
    pub(crate) boundary: Boundary,
    pub(crate) wave: PlaneWave,
    /// Where the far field is observed; empty for backscatter.
    pub(crate) directions: Vec<Direction>,
    pub(crate) probes: Vec<Probe>,
    pub(crate) maps: Vec<MapRequest>,
}

impl Scene {
    /// An empty scene, lit from +z.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds a body. Where bodies overlap, the later one wins.
    pub fn add(&mut self, shape: Shape, material: Material) {
        self.bodies.push(Body { region: Region::Shape(shape), material });
    }

    /// Sets the frequencies, in hertz, at which results are wanted.
    pub fn set_frequencies(&mut self, frequencies: &[f64]) -> Result<()> {
        if frequencies.is_empty() {
            return Err(Error::new("the list of frequencies is empty"));
        }
        self.frequencies =
            frequencies.iter().map(|&f| positive("a frequency", f)).collect::<Result<_>>()?;
        Ok(())
    }

    /// Fixes the size of a cell along x, y and z, which otherwise follows from the rest.
    pub fn set_cell(&mut self, cell: [f64; 3]) -> Result<()> {
        self.set_grid(GridSettings {
            resolution: Resolution::Cell(cell),
            align: Some(false),
            ..self.grid.clone()
        })
    }

    /// Lights the scene with a plane wave that comes from `from`.
    pub fn set_plane_wave(&mut self, from: Direction, polarization: Polarization) {
        self.wave = PlaneWave { from, polarization, ..self.wave.clone() };
    }

    /// Adds a direction in which to observe the far field. With none, it is the backscatter.
    pub fn observe(&mut self, direction: Direction) {
        self.directions.push(direction);
    }

    /// Adds a body that is given by the numbers of its nodes.
    pub(crate) fn add_cells(&mut self, cells: Cells, material: Material) -> Result<()> {
        cells.check(&material)?;
        self.bodies.push(Body { region: Region::Cells(cells), material });
        Ok(())
    }

    pub(crate) fn add_probe(&mut self, probe: Probe) -> Result<()> {
        probe.sensor.check()?;
        self.check_name(&probe.name)?;
        self.probes.push(probe);
        Ok(())
    }

    pub(crate) fn add_load(&mut self, load: Load) -> Result<()> {
        load.port.iter().try_for_each(|name| self.check_name(name))?;
        self.loads.push(load);
        Ok(())
    }

    /// A port's voltage is read as a probe is, so they share their names.
    fn check_name(&self, name: &str) -> Result<()> {
        let kind = match self.probe_names().position(|other| other == name) {
            Some(number) if number < self.probes.len() => "probe",
            Some(_) => "port",
            None => return Ok(()),
        };
        Err(Error::new(format!("there is already a {kind} `{name}`"))
            .hint(format!("give each {kind} its own name, or start again with reset()")))
    }

    /// Those of the probes, and then those of the ports.
    pub(crate) fn probe_names(&self) -> impl Iterator<Item = &str> {
        self.probes
            .iter()
            .map(|probe| probe.name.as_str())
            .chain(self.loads.iter().filter_map(|load| load.port.as_deref()))
    }

    pub(crate) fn ports(&self) -> impl Iterator<Item = &Load> {
        self.loads.iter().filter(|load| load.port.is_some())
    }

    /// Whether it has any port or dipole.
    pub(crate) fn can_transmit(&self) -> bool {
        self.ports().next().is_some() || !self.dipoles.is_empty()
    }

    /// Whether point dipoles are its source.
    pub(crate) fn drives_dipoles(&self) -> bool {
        self.transmits && self.ports().next().is_none()
    }

    /// The bounds of its loads and its dipoles.
    pub(crate) fn feeds(&self) -> Bounds {
        Bounds::of_points(
            self.loads
                .iter()
                .flat_map(|load| load.ends)
                .chain(self.dipoles.iter().map(|dipole| dipole.position)),
        )
    }

    pub(crate) fn add_map(&mut self, map: MapRequest) -> Result<()> {
        if self.maps.iter().any(|other| other.name == map.name) {
            return Err(Error::new(format!("there is already a field map `{}`", map.name))
                .hint("give each map its own name, or start again with reset()"));
        }
        self.maps.push(map);
        Ok(())
    }

    /// The scene with nothing but its far field recorded.
    pub(crate) fn without_near_fields(&self) -> Self {
        Self { probes: Vec::new(), maps: Vec::new(), ..self.clone() }
    }

    /// What each probe and each map needs the problem space to hold, if that holds `object`.
    pub(crate) fn watched(&self, object: Bounds) -> impl Iterator<Item = (Subject, Bounds)> {
        let probes = self
            .probes
            .iter()
            .enumerate()
            .map(|(number, probe)| (Subject::Probe(number), probe.sensor.bounds()));
        probes.chain(
            self.maps
                .iter()
                .enumerate()
                .map(move |(number, map)| (Subject::Map(number), map.bounds(object))),
        )
    }

    pub(crate) fn set_grid(&mut self, grid: GridSettings) -> Result<()> {
        self.grid = grid.checked()?;
        Ok(())
    }

    pub(crate) fn refine(&mut self, shape: Shape, cell: [f64; 3]) -> Result<()> {
        cell.into_iter().try_for_each(|size| positive("the cell size", size).map(drop))?;
        if shape.extent().is_empty() {
            return Err(Error::new("the shape to refine is empty"));
        }
        self.refinements.push(Refinement { shape, cell });
        Ok(())
    }

    /// The scene with its bodies and its grid turned about the origin. The wave and all that is recorded
    /// stay in their own axes.
    pub(crate) fn turned(&self, turn: DMat3) -> Result<Self> {
        let mut scene = self.clone();
        if turn == DMat3::IDENTITY {
            return Ok(scene);
        }
        for body in &mut scene.bodies {
            if let Region::Shape(shape) = &mut body.region {
                *shape = shape.turned(turn)?;
            }
        }
        scene.loads.iter_mut().for_each(|load| load.ends = load.ends.map(|end| turn * end));
        for Dipole { position, moment, .. } in &mut scene.dipoles {
            (*position, *moment) = (turn * *position, turn * *moment);
        }
        for Refinement { shape, cell } in &mut scene.refinements {
            *shape = shape.turned(turn)?;
            if cell.iter().any(|&size| size != cell[0]) {
                *cell = (turn * DVec3::from(*cell)).into();
            }
        }
        Ok(scene)
    }

    /// The scene with the copies of its bodies and refinements that its period puts within the sides of `region`.
    pub(crate) fn repeated(&self, region: Bounds) -> Result<Self> {
        let mut scene = Self { refinements: Vec::new(), ..self.clone() };
        let Some(period) = self.period else { return Ok(self.clone()) };
        for (number, body) in scene.bodies.iter_mut().enumerate() {
            if let Region::Shape(shape) = &mut body.region {
                *shape = period
                    .repeated(shape, region)
                    .map_err(|error| error.about(Subject::Body(number)))?;
            }
        }
        for Refinement { shape, cell } in &self.refinements {
            for shift in
                period.shifts(shape.extent(), region).map_err(|error| error.about(Subject::Grid))?
            {
                scene.refine(shape.translate(shift.into())?, *cell)?;
            }
        }
        Ok(scene)
    }

    /// One period of the scene, around those of its bodies that do not span it. With no body it lies at z = 0.
    pub(crate) fn unit_cell(&self) -> Option<Bounds> {
        let (Period(period), extents) = (self.period?, self.bodies.iter().map(Body::extent));
        let all = Some(self.extent())
            .filter(|all| !all.is_empty())
            .unwrap_or(Bounds::of_points([DVec3::ZERO]));
        let middle = |axis: usize| {
            let narrow =
                Bounds::of_all(extents.clone().filter(|it| it.size()[axis] < 0.999 * period[axis]));
            if narrow.is_empty() { all } else { narrow }.center()[axis]
        };
        Some(Bounds::around(
            DVec3::new(middle(0), middle(1), all.center().z),
            period.extend(all.size().z) / 2.0,
        ))
    }

    /// The directions in which the far field is observed.
    pub(crate) fn observed(&self) -> Vec<Direction> {
        if self.directions.is_empty() { vec![self.wave.from] } else { self.directions.clone() }
    }

    /// Those of its ground, if it has one.
    pub(crate) fn strata(&self) -> impl Iterator<Item = &Stratum> {
        self.ground.iter().flat_map(|ground| &ground.strata)
    }

    /// The parts of its ground within `bounds` as bodies, and then its own.
    pub(crate) fn bodies_on_slabs(&self, bounds: Bounds) -> Vec<Body> {
        let slabs =
            self.strata().filter(|_| !bounds.is_empty()).filter_map(|stratum| stratum.slab(bounds));
        slabs.chain(self.bodies.iter().cloned()).collect()
    }

    /// Whether `body` reaches into a ground.
    pub(crate) fn buries(&self, body: &Body) -> bool {
        self.ground.is_some() && body.extent().low.z < -1e-9 * body.extent().size().max_element()
    }

    /// The `object` with all interfaces of the ground above and below it.
    pub(crate) fn with_interfaces(&self, object: Bounds) -> Bounds {
        object.union(Bounds::of_points(
            self.strata().map(|stratum| object.center().with_z(stratum.top)),
        ))
    }

    pub(crate) fn buries_any(&self) -> bool {
        self.bodies.iter().any(|body| self.buries(body))
            || self.ground.is_some() && self.dipoles.iter().any(|dipole| dipole.position.z < 0.0)
    }

    /// The bounds of all shapes.
    pub(crate) fn extent(&self) -> Bounds {
        Bounds::of_all(self.bodies.iter().map(Body::extent))
    }

    /// Whether `body` may differ from what would be there without it. In a ground, vacuum does.
    pub(crate) fn is_scatterer(&self, body: &Body) -> bool {
        body.material.scatters() || self.buries(body)
    }

    /// Fails if there is a ground or a period, with which `what` cannot be had.
    pub(crate) fn require_free_space(&self, what: &str) -> Result<()> {
        let refusal = |place: &str, hint: &str| {
            Err(Error::new(format!("{what} cannot be had {place}")).hint(hint))
        };
        match (&self.ground, self.period) {
            (_, Some(_)) => {
                refusal("for a periodic scene", "reflection() has its shares of the power")
            }
            (Some(_), _) => {
                refusal("over a ground", "use rcs(), or solve the object in free space")
            }
            _ => Ok(()),
        }
    }
}
