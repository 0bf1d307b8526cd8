//! What comes of solving a scene.

use std::fmt;
use std::sync::Arc;

use num_complex::Complex64;

use super::observer::Observer;
use super::options::RunOptions;
use super::setup::Setup;
use crate::analysis::{
    CrossSections, FarField, FieldMap, Image, ProbeRecord, Profile, Rcs, Scattering, Trace, Window,
    isar_images, range_profiles,
};
use crate::discretize::Plan;
use crate::parallel::Communicator;
use crate::scene::{PlaneWave, Scene};

use super::model::Model;
use super::time_loop::linear_waves;
use crate::analysis::{Antenna, Diffraction, Resonance, Ringing, resonances};
use crate::scene::lowest;
use crate::support::error::{Error, Result};
use crate::support::signal::Signal;
use crate::support::suggest;

/// The most directions for which the far field is given against time.
const MAX_TRACES: usize = 10_000;

/// A solved scene.
#[derive(Clone, Debug)]
pub struct Solution {
    pub(crate) scene: Scene,
    pub(crate) options: RunOptions,
    pub(crate) plan: Plan,
    /// The cells that were stepped.
    pub(crate) cells: usize,
    /// The steps of the longest run.
    pub(crate) steps: usize,
    pub(crate) runs: usize,
    pub(crate) seconds: f64,
    pub(crate) converged: bool,
    pub(crate) warnings: Vec<String>,
    pub(super) rcs: Rcs,
    /// What takes its place in a periodic scene.
    pub(super) diffraction: Option<Diffraction>,
    /// And when the scene transmits.
    pub(super) antenna: Option<Antenna>,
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

impl Solution {
    /// The far field in each direction at each frequency, the frequency changing fastest.
    pub fn scattering(&self) -> impl Iterator<Item = Scattering> + '_ {
        self.rcs.rows()
    }

    /// Whether the answer had settled when the run ended.
    pub fn converged(&self) -> bool {
        self.converged
    }

    /// Every reason that was found to doubt the answer.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    pub(crate) fn rcs(&self) -> Result<&Rcs> {
        if self.diffraction.is_some() {
            Err(Error::new("a periodic scene has no end, and so no radar cross section")
                .hint("use reflection() or orders()"))
        } else if self.antenna.is_some() {
            Err(Error::new("transmit() has no plane wave, and so no radar cross section")
                .hint("use gain(); or run(), under which a port is a load"))
        } else if self.options.far_field {
            Ok(&self.rcs)
        } else {
            Err(Error::new("this run recorded no far field").hint("leave out far_field: false"))
        }
    }

    pub(crate) fn diffraction(&self) -> Result<&Diffraction> {
        self.diffraction.as_ref().ok_or_else(|| {
            Error::new("only a periodic scene has a reflection coefficient and diffraction orders")
                .hint("call periodic([px, py]) before the run; for flat layers use fresnel, and for an object rcs()")
        })
    }

    pub(crate) fn antenna(&self) -> Result<&Antenna> {
        self.antenna.as_ref().ok_or_else(|| {
            Error::new("only the result of transmit() has an impedance, a gain and an efficiency")
                .hint("under a plane wave, spectrum(name) gives the voltage of a port")
        })
    }

    pub(crate) fn cross_sections(&self) -> Result<&[CrossSections]> {
        self.cross_sections.as_deref().ok_or_else(|| {
            Error::new("this run did not record the cross sections")
                .hint("ask for them with run(#{ cross_sections: true })")
        })
    }

    pub(crate) fn range_profiles(&self, window: Window) -> Result<Vec<Profile>> {
        range_profiles(self.rcs()?, self.plan.apparent_object(), window)
    }

    pub(crate) fn isar_images(&self, window: Window) -> Result<Vec<Image>> {
        isar_images(self.rcs()?, self.plan.apparent_object(), window)
    }

    /// The resonances that rang after the pulse, in the band or within a fifth of it.
    pub(crate) fn resonances(&self) -> Vec<Resonance> {
        resonances(
            &self.ringing,
            0.8 * lowest(&self.plan.frequencies),
            1.2 * self.plan.highest_frequency(),
        )
    }

    pub(super) fn warn(&mut self, warning: String, observer: &dyn Observer) {
        observer.warning(&warning);
        self.warnings.push(warning);
    }

    /// The far field against time. A large pattern keeps no time records, and a run that was
    /// extrapolated has too short ones, so those are solved again.
    pub(crate) fn far_field(&self, observer: &dyn Observer) -> Result<FarField> {
        let (plan, PlaneWave { from, polarization, .. }) = (&self.plan, &self.scene.wave);
        let directions = &self.rcs()?.patterns[0].directions;
        if self.options.sweep.is_some() {
            return Err(Error::new("a sweep keeps no far field against time")
                .hint("use range_profile(), or run() for one direction"));
        }
        self.scene
            .require_free_space("the far field against time")
            .map_err(|error| error.hint("use range_profile()"))?;
        // A trace runs from the echo to the incident pulse at the origin, however far apart they
        // are.
        let samples = 4.0 * plan.object.center().length() / plan.cell.max_element();
        crate::support::memory::require(
            "a far field against time, with the object so far from [0, 0, 0],",
            100.0 * samples * directions.len() as f64,
        )?;
        let traces = |echoes: &[[Signal; 2]]| {
            let traces = directions
                .iter()
                .zip(echoes)
                .map(|(&direction, echo)| Trace::new(plan, direction, echo));
            FarField { traces: traces.collect() }
        };
        if !self.echoes.is_empty() && !self.is_extrapolated {
            return Ok(traces(&self.echoes));
        }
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
        let waves = linear_waves(plan, *from, *polarization);
        let record = setup.solve(
            &Model::new(plan, &waves, Communicator::current(), setup.memory())?,
            &waves,
            observer,
        )?;
        if self.is_extrapolated && record.residual > 1.0 {
            observer.warning(&format!("the far field still rang after {} steps, so an RCS that is taken from it has its sharp resonances blurred", record.steps));
        }
        Ok(traces(&record.echoes))
    }

    /// What the probe of this name read, against time.
    pub(crate) fn probe(&self, name: &str) -> Result<Signal> {
        Ok(self.probe_record(name)?.signal(self.plan.amplitude))
    }

    /// What it read at each frequency, for an incident wave of 1 V/m.
    pub(crate) fn spectrum(&self, name: &str) -> Result<Vec<Complex64>> {
        Ok(self.probe_record(name)?.spectrum())
    }

    pub(crate) fn map(&self, name: &str) -> Result<Arc<FieldMap>> {
        let names: Vec<&str> = self.maps.iter().map(|map| map.request.name.as_str()).collect();
        self.maps.iter().find(|map| map.request.name == name).cloned().ok_or_else(|| {
            Error::new(format!("the run had no field map `{name}`")).hint(match names[..] {
                [] if self.options.sweep.is_some() => "a sweep records no maps; use run()".into(),
                [] => r#"add one before the run, as in field_map("cut", "e", #{ y: 0 })"#.into(),
                _ => suggest::choices(name, "maps", &names),
            })
        })
    }

    fn probe_record(&self, name: &str) -> Result<&ProbeRecord> {
        let names: Vec<&str> = self.scene.probe_names().collect();
        let found = names.iter().zip(&self.probe_records).find(|(own, _)| **own == name);
        found.map(|(_, probe_record)| probe_record).ok_or_else(|| {
            Error::new(format!("the run had no probe `{name}`")).hint(match names[..] {
                _ if self.options.sweep.is_some() => "a sweep records no probes; use run()".into(),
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
            self.steps, self.cells, self.seconds
        )
    }
}
