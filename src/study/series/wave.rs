//! The runs of one plane wave: one if it is linear, and two, a quarter period apart, if it is circular.

use std::borrow::Cow;

use super::interface::{Finding, Outline, Series};
use crate::analysis::{Quadrature, imbalance};
use crate::discretize::Plan;
use crate::monitors::Record;
use crate::run::{Description, Illumination, Job, Legend, Observation};
use crate::scene::{Direction, Outputs, Polarization};
use crate::sources::{Source, wave_vectors};
use crate::study::answer::Answer;
use crate::support::error::Result;

pub(super) struct WaveSeries<'a> {
    plan: &'a Plan,
    wave: Illumination,
    /// The polarization of each run.
    polarizations: Vec<Polarization>,
    omits_far_field: bool,
    sum: Record,
}

impl<'a> WaveSeries<'a> {
    pub fn new(
        plan: &'a Plan,
        outputs: &Outputs,
        from: Direction,
        polarization: Polarization,
    ) -> Self {
        // The far field is watched for the sake of maps too.
        let is_watched = !outputs.omits_far_field || !outputs.maps.is_empty();
        let directions = if is_watched { outputs.observed(from) } else { Vec::new() };
        let rule = outputs
            .has_cross_sections
            .then(|| Quadrature::new(plan.layout.object, plan.timing.highest_frequency(), false));
        let polarizations = match polarization {
            Polarization::RightCircular => vec![Polarization::Theta, Polarization::Phi],
            Polarization::LeftCircular => {
                vec![Polarization::Theta, Polarization::Linear(0.0, -1.0)]
            }
            linear => vec![linear],
        };
        let wave = Illumination { from, polarization, directions, rule };
        Self {
            plan,
            wave,
            polarizations,
            omits_far_field: outputs.omits_far_field,
            sum: Record::default(),
        }
    }
}

impl<'a> Series<'a> for WaveSeries<'a> {
    fn outline(&self) -> Outline {
        let vectors = |&part| wave_vectors(self.plan.layout.axes, self.wave.from, part);
        Outline::of(self.polarizations.len(), self.polarizations.iter().map(vectors).collect())
    }

    fn job(&self, number: usize) -> Job<'a> {
        Job {
            source: Source::PlaneWave(self.wave.from, self.polarizations[number]),
            observation: Observation::of(self.wave.observed()),
            timing: Cow::Borrowed(&self.plan.timing),
        }
    }

    fn legend(&self, number: usize, _: &Record) -> Legend {
        Legend::Wave(Illumination { polarization: self.polarizations[number], ..self.wave.clone() })
    }

    fn add(&mut self, number: usize, record: Record, _: &Description) -> Result<()> {
        match number {
            0 => self.sum = record,
            _ => self.sum.add_in_quadrature(&record),
        }
        Ok(())
    }

    fn finish(mut self: Box<Self>) -> Finding {
        let Plan { matter, timing, .. } = self.plan;
        let (rcs, cross_sections) = self.wave.answer(&timing.frequencies, &mut self.sum);
        let is_lossless = matter.is_lossless() && matter.structure.ports().next().is_none();
        let doubts =
            cross_sections.iter().filter_map(|rows| imbalance(rows, is_lossless)).collect();
        let answer = Answer::Scattering((!self.omits_far_field).then_some(rcs), cross_sections);
        Finding { answer, doubts, near_fields: self.sum, ..Finding::default() }
    }
}
