//! What comes of solving a scene.

use std::fmt;
use std::sync::Arc;

use super::answer::Answer;
use crate::analysis::{FieldMap, ProbeRecord, Rcs, Scattering};
use crate::discretize::Plan;
use crate::geometry::Filled;
use crate::monitors::Record;
use crate::run::{Description, Observer};
use crate::scene::{Drive, MapRequest, Problem, Sweep};
use crate::support::error::{Error, Result};
use crate::support::suggest;

/// A solved scene. Its results come as [`Table`](crate::Table)s, whose columns are those that scripts see.
#[derive(Clone, Debug)]
pub struct Solution {
    /// The problem and the plan behind it, unless it was loaded from a stored run.
    pub(crate) provenance: Option<Provenance>,
    pub(crate) description: Description,
    pub(crate) answer: Answer,
    /// How the runs ended, with the echoes and the probes. Its amplitudes are in the answer, and its maps below.
    pub(crate) record: Record,
    pub(crate) maps: Vec<Arc<FieldMap>>,
    pub(crate) seconds: f64,
    pub(crate) warnings: Vec<String>,
}

/// The problem that a solution answers, and the plan that it was solved on.
#[derive(Clone, Debug)]
pub(crate) struct Provenance {
    pub problem: Problem,
    pub accuracy: Accuracy,
    pub plan: Plan,
}

/// What is asked about the error of a solution.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Accuracy {
    /// Whether other grids are solved, to tell how wrong the first may be.
    pub estimate_error: bool,
    /// The estimate to refine the grid down to.
    pub tolerance_db: Option<f64>,
}

impl Solution {
    /// The outlines of the `bodies` are drawn on its maps.
    pub(super) fn new(
        description: Description,
        answer: Answer,
        mut record: Record,
        bodies: &[Filled],
    ) -> Self {
        let map = |(request, frames): (&MapRequest, _)| {
            Arc::new(FieldMap { request: request.clone(), frames, bodies: bodies.into() })
        };
        let maps = description.maps.iter().zip(std::mem::take(&mut record.maps)).map(map).collect();
        Self {
            provenance: None,
            description,
            answer,
            record,
            maps,
            seconds: 0.0,
            warnings: Vec::new(),
        }
    }

    /// The far field in each direction at each frequency, the frequency changing fastest.
    pub fn scattering(&self) -> impl Iterator<Item = Scattering> + '_ {
        self.answer.rcs().into_iter().flat_map(Rcs::rows)
    }

    /// Whether the answer had settled when the run ended.
    pub fn converged(&self) -> bool {
        self.record.has_settled()
    }

    /// Every reason that was found to doubt the answer.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    pub(crate) fn provenance(&self) -> Result<&Provenance> {
        self.provenance
            .as_ref()
            .ok_or_else(|| Error::new("a stored run holds its results, but not its scene"))
    }

    pub(crate) fn sweep(&self) -> Option<&Sweep> {
        if let Drive::Sweep(sweep) = &self.provenance.as_ref()?.problem.drive {
            Some(sweep)
        } else {
            None
        }
    }

    /// Keeps its records against time, and takes all spectra from the `other` solution of the same scene.
    pub(super) fn take_spectra(&mut self, other: Self, observer: &dyn Observer) {
        let Self { answer, record, maps, warnings, .. } = other;
        self.answer = answer;
        let steps = self.record.steps;
        self.record.count_in(&record);
        self.record.steps = steps;
        self.record.truncation = record.truncation;
        for (own, other) in self.record.probe_records.iter_mut().zip(record.probe_records) {
            own.spectra = other.spectra;
        }
        for (own, other) in self.maps.iter_mut().zip(maps).filter(|it| !it.0.is_through_time()) {
            *own = other;
        }
        let new: Vec<String> =
            warnings.into_iter().filter(|it| !self.warnings.contains(it)).collect();
        self.doubt(new, observer);
    }

    /// Adds `warnings`, and tells them to the observer.
    pub(super) fn doubt(&mut self, warnings: Vec<String>, observer: &dyn Observer) {
        warnings.iter().for_each(|warning| observer.warning(warning));
        self.warnings.extend(warnings);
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

    pub(crate) fn probe_record(&self, name: &str) -> Result<&ProbeRecord> {
        let names: Vec<&str> = self.description.probes.iter().map(String::as_str).collect();
        let found = names.iter().zip(&self.record.probe_records).find(|(own, _)| **own == name);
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
        let verdict = if self.converged() { "converged" } else { "not converged" };
        let extrapolated = if self.record.extrapolated_runs > 0 { "extrapolated and " } else { "" };
        let runs = if self.record.runs == 1 {
            String::new()
        } else {
            format!("{} runs of up to ", self.record.runs)
        };
        write!(
            f,
            "result of {runs}{} steps on {} cells in {:.2} s, {extrapolated}{verdict}",
            self.record.steps, self.description.cells, self.seconds
        )
    }
}
