//! The runs of an antenna: one for each port, or one for all dipoles.

use std::borrow::Cow;

use super::interface::{Finding, Outline, Series};
use crate::analysis::{Feeding, Quadrature};
use crate::discretize::{Plan, Timing};
use crate::material::Material;
use crate::monitors::Record;
use crate::run::{Description, Job, Legend, Observation, Radiation};
use crate::scene::{Direction, Ground, Outputs};
use crate::sources::Source;
use crate::study::answer::Answer;
use crate::support::error::{Error, Result, Subject};
use crate::support::units::C0;

/// The degrees between the directions of the whole sphere. They are doubled for a band of more than so many frequencies.
const SPACING: usize = 5;
const FEW_FREQUENCIES: usize = 25;

pub(super) struct FeedSeries<'a> {
    timing: &'a Timing,
    radiation: Radiation,
    feedings: Vec<Feeding>,
    /// The record of the first feed.
    first: Option<Record>,
}

impl<'a> FeedSeries<'a> {
    pub fn new(plan: &'a Plan, outputs: &Outputs) -> Self {
        let Plan { matter, layout, timing, .. } = plan;
        let ground = matter.structure.ground();
        let spacing =
            if timing.frequencies.len() > FEW_FREQUENCIES { 2 * SPACING } else { SPACING };
        let (last, object) =
            if ground.is_some() { (90, plan.apparent_object()) } else { (180, layout.object) };
        let sphere = (0..360).step_by(spacing).flat_map(|phi| {
            (0..=last)
                .step_by(spacing)
                .map(move |theta| Direction { theta: f64::from(theta), phi: f64::from(phi) })
        });
        let rule = || Quadrature::new(object, timing.highest_frequency(), ground.is_some());
        let radiation = Radiation {
            directions: match outputs.directions[..] {
                _ if outputs.omits_far_field => Vec::new(),
                [] => sphere.collect(),
                _ => outputs.directions.clone(),
            },
            rule: (!outputs.omits_far_field).then(rule),
            resistances: matter.structure.ports().filter_map(|port| port.circuit.ohms).collect(),
            // What enters a ground is lost, even if that is lossless.
            is_lossless: matter.is_lossless()
                && ground.into_iter().flat_map(Ground::materials).all(Material::is_pec),
            radius: C0 * timing.round_trip / 4.0,
        };
        Self { timing, radiation, feedings: Vec::new(), first: None }
    }
}

impl<'a> Series<'a> for FeedSeries<'a> {
    fn outline(&self) -> Outline {
        let runs = self.radiation.resistances.len().max(1);
        let note = (runs > 1).then(|| format!("runs        {runs}, one for each port"));
        Outline { incidences: runs, note, ..Outline::of(runs, Vec::new()) }
    }

    fn job(&self, number: usize) -> Job<'a> {
        let observation = Observation::of(self.radiation.observed());
        Job { source: Source::Feed(number), observation, timing: Cow::Borrowed(self.timing) }
    }

    fn legend(&self, number: usize, _: &Record) -> Legend {
        Legend::Feed(self.radiation.clone(), number)
    }

    fn add(&mut self, number: usize, mut record: Record, description: &Description) -> Result<()> {
        let feeding = self.radiation.feeding(description, number, &mut record);
        if feeding.resistance.is_none() && feeding.accepted.iter().all(|&power| power == 0.0) {
            return Err(Error::new("the dipoles radiate nothing: they lie in metal, or cancel")
                .about(Subject::Dipole(0)));
        }
        self.feedings.push(feeding);
        self.first.get_or_insert(record);
        Ok(())
    }

    fn finish(self: Box<Self>) -> Finding {
        let (antenna, doubts) = self.radiation.antenna(&self.timing.frequencies, self.feedings);
        let near_fields = self.first.unwrap_or_default();
        Finding { answer: Answer::Antenna(antenna), near_fields, doubts, ..Finding::default() }
    }
}
