//! One question about a scene: what drives it, and what is recorded. Any method of solving starts from here.

use super::map::Sampling;
use super::outputs::Outputs;
use super::statement::{MOST_DIRECTIONS, Scene};
use super::structure::Structure;
use super::wave::{Direction, PlaneWave, Polarization};
use super::waveform::Waveform;
use crate::support::error::{Error, Result, Subject, at_most, finite};
use crate::support::units::short;

const MOST_STEPS: usize = 1_000_000_000;
/// The most pairs of a direction and a frequency in one result.
const MOST_ROWS: usize = 50_000_000;
/// A wave must rise from a periodic scene by this many degrees. A flatter one takes thousands of periods to tell from one along it.
const FLATTEST: f64 = 2.0;

/// A study that repeats a problem copies it whole and changes one part, so that no option is lost.
#[derive(Clone, Debug)]
pub(crate) struct Problem {
    pub structure: Structure,
    /// In the user's order; empty if they follow from the cell.
    pub frequencies: Vec<f64>,
    pub drive: Drive,
    /// The drive against time, and what multiplies that.
    pub waveform: Waveform,
    pub amplitude: f64,
    pub outputs: Outputs,
    /// The exact number of time steps. By default a run goes on until it has settled.
    pub steps: Option<usize>,
}

/// Where the field comes from.
#[derive(Clone, Debug)]
pub(crate) enum Drive {
    /// The plane wave from one direction.
    Wave(Direction, Polarization),
    /// Many plane waves in turn, each observed in its backscatter.
    Sweep(Sweep),
    /// Each port in turn, with 1 V behind its resistance.
    Ports,
    /// All point dipoles together.
    Dipoles,
}

/// The directions and polarizations of a sweep. Every θ goes with every φ.
#[derive(Clone, Debug)]
pub(crate) struct Sweep {
    pub thetas: Vec<f64>,
    pub phis: Vec<f64>,
    pub polarizations: Vec<Polarization>,
}

impl Drive {
    pub fn transmits(&self) -> bool {
        matches!(self, Self::Ports | Self::Dipoles)
    }

    /// The angles and polarizations of its plane waves, if it has any.
    pub fn waves(&self) -> Option<Sweep> {
        match *self {
            Self::Wave(Direction { theta, phi }, polarization) => Some(Sweep {
                thetas: vec![theta],
                phis: vec![phi],
                polarizations: vec![polarization],
            }),
            Self::Sweep(ref sweep) => Some(sweep.clone()),
            Self::Ports | Self::Dipoles => None,
        }
    }
}

impl Problem {
    /// The problem of a `scene` under its own plane wave. It can be planned and drawn, but must be [checked](Self::checked) to be solved.
    pub fn lit(scene: &Scene) -> Self {
        let Scene { structure, frequencies, wave, outputs } = scene.clone();
        let PlaneWave { from, polarization, amplitude, waveform } = wave;
        let amplitude = amplitude * polarization.length();
        Self {
            structure,
            frequencies,
            drive: Drive::Wave(from, polarization),
            waveform,
            amplitude,
            outputs,
            steps: None,
        }
    }

    /// The problem of a `scene` under a `sweep`, which records nothing but its backscatter.
    pub fn swept(scene: &Scene, sweep: Sweep) -> Self {
        Self { drive: Drive::Sweep(sweep), outputs: Outputs::default(), ..Self::lit(scene) }
    }

    /// The problem of a `scene` that its ports drive, or else its dipoles.
    pub fn transmitting(scene: &Scene) -> Self {
        let drive =
            if scene.structure.ports().next().is_some() { Drive::Ports } else { Drive::Dipoles };
        Self { drive, waveform: Waveform::Automatic, amplitude: 1.0, ..Self::lit(scene) }
    }

    /// Refuses parts that have no meaning together.
    pub fn checked(self) -> Result<Self> {
        self.check_size()?;
        self.check_drive()?;
        self.check_outputs()?;
        if self.structure.period().is_some() {
            self.check_periodic()?;
        }
        Ok(self)
    }

    fn check_size(&self) -> Result<()> {
        if self.steps == Some(0) {
            return Err(Error::new("`steps` must be at least 1"));
        }
        at_most(MOST_STEPS, self.steps.unwrap_or(0) as f64, "steps")?;
        let directions = match &self.drive {
            Drive::Sweep(Sweep { thetas, phis, polarizations }) => {
                thetas.len() as f64 * phis.len() as f64 * polarizations.len() as f64
            }
            _ => self.outputs.directions.len() as f64,
        };
        count_rows(directions, self.frequencies.len()).map(drop)
    }

    fn check_drive(&self) -> Result<()> {
        let Some(Sweep { thetas, phis, polarizations }) = self.drive.waves() else {
            let error = Error::new("the scene has no port or dipole to transmit with")
                .hint("add one, as in port(\"feed\", [0, 0, -1*mm], [0, 0, 1*mm])");
            return if self.structure.can_transmit() { Ok(()) } else { Err(error) };
        };
        if thetas.is_empty() || phis.is_empty() || polarizations.is_empty() {
            return Err(Error::new(
                "a sweep needs at least one theta, one phi and one polarization",
            ));
        }
        phis.into_iter().try_for_each(|phi| finite("phi", phi).map(drop))?;
        let check = |theta: f64| match self.drive {
            Drive::Sweep(_) => self.check_incidence(theta, "the sweep's direction"),
            _ => self
                .check_incidence(theta, "the wave's source")
                .map_err(|error| error.about(Subject::Wave)),
        };
        thetas.into_iter().try_for_each(check)
    }

    /// Refuses a wave from beneath a ground, or one that grazes a periodic scene. The error calls its direction `what`.
    fn check_incidence(&self, theta: f64, what: &str) -> Result<()> {
        let from = Direction::new(theta, 0.0)?;
        if self.structure.ground().is_some() {
            from.require_above_ground(what)?;
        }
        if self.structure.period().is_some()
            && from.basis()[0].z.abs().asin().to_degrees() <= FLATTEST - 1e-9
        {
            return Err(Error::new(format!(
                "the wave from theta {} grazes the periodic scene",
                short(theta)
            ))
            .hint(format!("keep it {FLATTEST} degrees or more from the horizon")));
        }
        Ok(())
    }

    fn check_outputs(&self) -> Result<()> {
        let Self { structure, outputs, .. } = self;
        if outputs.has_cross_sections {
            structure.domain.require_open("the total cross sections")?;
            if !matches!(self.drive, Drive::Wave(..)) {
                return Err(Error::new("the total cross sections are those of one plane wave")
                    .hint("use run"));
            }
        }
        if structure.ground().is_some() {
            outputs
                .directions
                .iter()
                .try_for_each(|to| to.require_above_ground("the far field's direction"))?;
        }
        if let Drive::Wave(_, polarization) = self.drive
            && polarization.is_circular()
            && let Some(number) =
                outputs.maps.iter().position(|map| matches!(map.sampling, Sampling::Time(..)))
        {
            return Err(Error::new("a map through time needs a linearly polarized wave")
                .hint("give the map a frequency")
                .about(Subject::Map(number)));
        }
        let has_near_fields = !outputs.probes.is_empty()
            || !outputs.maps.is_empty()
            || structure.ports().next().is_some();
        let is_swept = matches!(self.drive, Drive::Sweep(_));
        if outputs.omits_far_field
            && !outputs.has_cross_sections
            && structure.period().is_none()
            && (is_swept || !has_near_fields)
        {
            return Err(Error::new(
                "with no far field, probe or map, the run would record nothing",
            )
            .hint("leave out far_field: false, or add a probe"));
        }
        Ok(())
    }

    /// Refuses what has no meaning for a scene without end.
    fn check_periodic(&self) -> Result<()> {
        let Self { structure, outputs, waveform, .. } = self;
        let (what, hint, subject) = if *waveform != Waveform::Automatic {
            (
                "records against time, so it takes no waveform",
                "leave the waveform to its default",
                Subject::Wave,
            )
        } else if !outputs.directions.is_empty() {
            (
                "far field but its diffraction orders",
                "leave out far_field, and use orders()",
                Subject::Period,
            )
        } else if outputs.omits_far_field {
            ("other result than its far field", "leave out far_field: false", Subject::Period)
        } else if !structure.loads.is_empty() {
            (
                "ports or lumped loads",
                "use a resistive sheet, or solve a finite array",
                Subject::Load(0),
            )
        } else if !structure.dipoles.is_empty() {
            ("dipoles", "leave the dipole out", Subject::Dipole(0))
        } else if !outputs.probes.is_empty() {
            ("probes", "leave the probe out", Subject::Probe(0))
        } else if !outputs.maps.is_empty() {
            ("field maps", "leave the map out", Subject::Map(0))
        } else {
            return Ok(());
        };
        Err(Error::new(format!("a periodic scene has no {what}")).hint(hint).about(subject))
    }
}

/// The rows of a result, unless they are too many.
pub(crate) fn count_rows(directions: f64, frequencies: usize) -> Result<f64> {
    let rows = directions * frequencies as f64;
    at_most(MOST_DIRECTIONS, directions, "directions")
        .and_then(|()| at_most(MOST_ROWS, rows, "pairs of a direction and a frequency"))
        .map_err(|error| error.hint("ask for fewer angles or frequencies"))?;
    Ok(rows)
}
