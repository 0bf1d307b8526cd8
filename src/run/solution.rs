//! What comes of solving a scene.

use std::fmt;
use std::sync::Arc;

use num_complex::Complex64;

use super::observer::Observer;
use super::options::{RunOptions, Sweep};
use super::stepping::setup::Setup;
use crate::analysis::{
    Antenna, CrossSections, Diffraction, FarField, FieldMap, Image, Matrix, ProbeRecord, Profile,
    Rcs, Resonance, Ringing, Scattering, Trace, Window, isar_images, matrices, range_profiles,
    resonances,
};
use crate::discretize::Plan;
use crate::parallel::Communicator;
use crate::scene::{Direction, MapRequest, PlaneWave, Scene};
use crate::support::numerics::lists::{highest, lowest};

use super::description::{Description, Illumination};
use super::model::Model;
use super::record::Record;
use super::stepping::single_run::linear_waves;
use crate::geometry::Filled;
use crate::support::error::{Error, Result};
use crate::support::numerics::signal::Signal;
use crate::support::suggest;
use crate::support::system::memory;
use crate::support::units::C0;

/// The most directions for which the far field is given against time.
const MAX_TRACES: usize = 10_000;

/// A solved scene.
#[derive(Clone, Debug)]
pub struct Solution {
    /// A stored run has none.
    pub(crate) origin: Option<Origin>,
    pub(crate) description: Description,
    /// The steps of the longest run.
    pub(crate) steps: usize,
    pub(crate) runs: usize,
    pub(crate) seconds: f64,
    pub(crate) converged: bool,
    pub(crate) warnings: Vec<String>,
    pub(super) answer: Answer,
    pub(super) cross_sections: Option<Vec<CrossSections>>,
    /// By direction, if each has a time record.
    pub(super) echoes: Vec<[Signal; 2]>,
    /// By probe.
    pub(super) probe_records: Vec<ProbeRecord>,
    pub(crate) maps: Vec<Arc<FieldMap>>,
    /// Whether any run ended while it still rang.
    pub(super) is_extrapolated: bool,
    /// By frequency: how much the far field's amplitude was still changing.
    pub(super) truncation: Vec<f64>,
    pub(super) ringing: Vec<Ringing>,
}

/// What was solved.
#[derive(Clone, Debug)]
pub(crate) struct Origin {
    pub scene: Scene,
    pub options: RunOptions,
    pub plan: Plan,
}

/// What leaves a scene.
#[derive(Clone, Debug)]
pub(super) enum Answer {
    Rcs(Rcs),
    /// Of a periodic scene.
    Diffraction(Diffraction),
    /// Of one that transmits.
    Antenna(Antenna),
    Unrecorded,
}

impl Solution {
    /// The outlines of the `bodies` are drawn on its maps.
    pub(super) fn new(
        description: Description,
        answer: Answer,
        record: Record,
        bodies: &[Filled],
    ) -> Self {
        let map = |(request, frames): (&MapRequest, _)| {
            Arc::new(FieldMap { request: request.clone(), frames, bodies: bodies.into() })
        };
        Self {
            origin: None,
            steps: record.steps,
            runs: record.runs,
            seconds: 0.0,
            converged: record.has_settled(),
            warnings: Vec::new(),
            cross_sections: None,
            echoes: record.echoes,
            probe_records: record.probe_records,
            maps: description.maps.iter().zip(record.maps).map(map).collect(),
            is_extrapolated: record.extrapolated_runs > 0,
            truncation: record.truncation,
            ringing: record.ringing,
            description,
            answer,
        }
    }

    /// The far field in each direction at each frequency, the frequency changing fastest.
    pub fn scattering(&self) -> impl Iterator<Item = Scattering> + '_ {
        self.rcs().into_iter().flat_map(Rcs::rows)
    }

    /// Whether the answer had settled when the run ended.
    pub fn converged(&self) -> bool {
        self.converged
    }

    /// Every reason that was found to doubt the answer.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    pub(crate) fn origin(&self) -> Result<&Origin> {
        self.origin
            .as_ref()
            .ok_or_else(|| Error::new("a stored run holds its results, but not its scene"))
    }

    pub(crate) fn sweep(&self) -> Option<&Sweep> {
        self.origin.as_ref()?.options.sweep.as_ref()
    }

    /// The scattering matrices of a sweep.
    pub(crate) fn matrices(&self) -> Result<Vec<Matrix>> {
        matrices(self.rcs()?, self.sweep().map_or(1, |sweep| sweep.polarizations.len()))
    }

    pub(crate) fn rcs(&self) -> Result<&Rcs> {
        match &self.answer {
            Answer::Rcs(rcs) => Ok(rcs),
            Answer::Unrecorded => {
                Err(Error::new("this run recorded no far field").hint("leave out far_field: false"))
            }
            Answer::Diffraction(_) => {
                Err(Error::new("a periodic scene has no end, and so no radar cross section")
                    .hint("use reflection() or orders()"))
            }
            Answer::Antenna(_) => {
                Err(Error::new("transmit() has no plane wave, and so no radar cross section")
                    .hint("use gain(); or run(), under which a port is a load"))
            }
        }
    }

    pub(crate) fn diffraction(&self) -> Result<&Diffraction> {
        match &self.answer {
            Answer::Diffraction(diffraction) => Ok(diffraction),
            _ => Err(Error::new("only a periodic scene has a reflection coefficient and diffraction orders")
                .hint("call periodic([px, py]) before the run; for flat layers use fresnel, and for an object rcs()")),
        }
    }

    pub(crate) fn antenna(&self) -> Result<&Antenna> {
        match &self.answer {
            Answer::Antenna(antenna) => Ok(antenna),
            _ => Err(Error::new(
                "only the result of transmit() has an impedance, a gain and an efficiency",
            )
            .hint("under a plane wave, spectrum(name) gives the voltage of a port")),
        }
    }

    pub(crate) fn cross_sections(&self) -> Result<&[CrossSections]> {
        self.cross_sections.as_deref().ok_or_else(|| {
            Error::new("this run did not record the cross sections")
                .hint("ask for them with run(#{ cross_sections: true })")
        })
    }

    pub(crate) fn range_profiles(&self, window: Window) -> Result<Vec<Profile>> {
        range_profiles(self.rcs()?, self.description.object, window)
    }

    pub(crate) fn isar_images(&self, window: Window) -> Result<Vec<Image>> {
        isar_images(self.rcs()?, self.description.object, window)
    }

    /// The resonances that rang after the pulse, in the band or within a fifth of it.
    pub(crate) fn resonances(&self) -> Vec<Resonance> {
        resonances(
            &self.ringing,
            0.8 * lowest(&self.description.frequencies),
            1.2 * highest(&self.description.frequencies),
        )
    }

    /// The same with these `warnings` too, which the observer is told.
    pub(super) fn doubting(
        mut self,
        warnings: impl IntoIterator<Item = String>,
        observer: &dyn Observer,
    ) -> Self {
        self.warnings.extend(warnings.into_iter().inspect(|warning| observer.warning(warning)));
        self
    }

    /// The far field against time. A large pattern keeps no time records, and a run that was
    /// extrapolated has too short ones, so those are solved again.
    pub(crate) fn far_field(&self, observer: &dyn Observer) -> Result<FarField> {
        let (Description { pulse, amplitude, object, .. }, directions) =
            (&self.description, &self.rcs()?.patterns[0].directions);
        if self.sweep().is_some() {
            return Err(Error::new("a sweep keeps no far field against time")
                .hint("use range_profile(), or run() for one direction"));
        }
        // A trace runs from the echo to the incident pulse at the origin, however far apart they are.
        let samples = 4.0 * object.center().length() / (C0 * pulse.interval);
        memory::require(
            "a far field against time, with the object so far from [0, 0, 0],",
            60.0 * samples * directions.len() as f64,
        )?;
        let traces = |echoes: &[[Signal; 2]]| FarField {
            traces: directions
                .iter()
                .zip(echoes)
                .map(|(&direction, echo)| Trace::new(pulse, *amplitude, direction, echo))
                .collect(),
        };
        let is_whole = !self.echoes.is_empty() && !self.is_extrapolated;
        let (far_field, steps, still_rings) = match &self.origin {
            Some(origin) if !is_whole => {
                let record = self.solve_in_time(origin, directions, observer)?;
                (
                    traces(&record.echoes),
                    record.steps,
                    self.is_extrapolated && !record.has_settled(),
                )
            }
            None if self.echoes.is_empty() => {
                return Err(Error::new(
                    "this stored run holds its far field only against frequency",
                )
                .hint("use rcs() or range_profile()"));
            }
            _ => (traces(&self.echoes), self.steps, self.is_extrapolated),
        };
        if still_rings {
            observer.warning(&format!("the far field still rang after {steps} steps, so an RCS that is taken from it has its sharp resonances blurred"));
        }
        Ok(far_field)
    }

    /// The same again, with a whole time record for each of the `directions`.
    fn solve_in_time(
        &self,
        Origin { scene, plan, .. }: &Origin,
        directions: &[Direction],
        observer: &dyn Observer,
    ) -> Result<Record> {
        scene
            .require_free_space("the far field against time")
            .map_err(|error| error.hint("use range_profile()"))?;
        if directions.len() > MAX_TRACES {
            return Err(Error::new(format!(
                "the far field against time can be had for up to {MAX_TRACES} directions, not {}",
                directions.len()
            )));
        }
        let mut setup = Setup {
            extrapolates: false,
            ..Setup::new(plan, directions, (!self.is_extrapolated).then_some(self.steps))
        };
        setup.far_field.rough = None;
        let (PlaneWave { from, polarization, .. }, communicator) =
            (&scene.wave, Communicator::current());
        let model = Model::new(
            plan,
            &linear_waves(plan, *from, *polarization),
            communicator,
            setup.memory(communicator),
        )?;
        setup.solve(
            &model,
            &Illumination {
                from: *from,
                polarization: *polarization,
                directions: directions.into(),
                rule: None,
            },
            observer,
        )
    }

    /// What the probe of this name read, against time.
    pub(crate) fn probe(&self, name: &str) -> Result<Signal> {
        Ok(self.probe_record(name)?.signal(self.description.amplitude))
    }

    /// What it read at each frequency, for an incident wave of 1 V/m.
    pub(crate) fn spectrum(&self, name: &str) -> Result<Vec<Complex64>> {
        Ok(self.probe_record(name)?.spectrum())
    }

    pub(crate) fn map(&self, name: &str) -> Result<Arc<FieldMap>> {
        let names: Vec<&str> = self.maps.iter().map(|map| map.request.name.as_str()).collect();
        self.maps.iter().find(|map| map.request.name == name).cloned().ok_or_else(|| {
            Error::new(format!("the run had no field map `{name}`")).hint(match names[..] {
                [] if self.sweep().is_some() => "a sweep records no maps; use run()".into(),
                [] => r#"add one before the run, as in field_map("cut", "e", #{ y: 0 })"#.into(),
                _ => suggest::choices(name, "maps", &names),
            })
        })
    }

    fn probe_record(&self, name: &str) -> Result<&ProbeRecord> {
        let names: Vec<&str> = self.description.probes.iter().map(String::as_str).collect();
        let found = names.iter().zip(&self.probe_records).find(|(own, _)| **own == name);
        found.map(|(_, probe_record)| probe_record).ok_or_else(|| {
            Error::new(format!("the run had no probe `{name}`")).hint(match names[..] {
                _ if self.sweep().is_some() => "a sweep records no probes; use run()".into(),
                [] => "add one before the run, as in probe(\"centre\", \"ez\", [0, 0, 0])".into(),
                _ => suggest::choices(name, "probes", &names),
            })
        })
    }
}

impl fmt::Display for Solution {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let verdict = if self.converged { "converged" } else { "not converged" };
        let extrapolated = if self.is_extrapolated { "extrapolated and " } else { "" };
        let runs =
            if self.runs == 1 { String::new() } else { format!("{} runs of up to ", self.runs) };
        write!(
            f,
            "result of {runs}{} steps on {} cells in {:.2} s, {extrapolated}{verdict}",
            self.steps, self.description.cells, self.seconds
        )
    }
}
