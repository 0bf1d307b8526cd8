//! The runs of a periodic scene: one for a wave along z, and for any other as many as its band needs.

use glam::DVec3;

use super::sharing::{Runs, Sharing, WholeJob};
use crate::analysis::{Band, Diffraction};
use crate::discretize::{Floquet, Plan};
use crate::run::description::{Description, Legend};
use crate::run::model::Model;
use crate::run::observer::Observer;
use crate::run::options::RunOptions;
use crate::run::record::Record;
use crate::run::stepping::key::period_key;
use crate::run::stepping::period_run::PeriodRun;
use crate::run::store::Key;
use crate::scene::{Direction, Period, Polarization, Scene, Waveform};
use crate::support::error::{Error, Result, Subject};
use crate::support::units::short;

/// A wave must rise from the layers by this many degrees. A flatter one takes thousands of periods to tell from one along them.
const FLATTEST: f64 = 2.0;
/// About the runs that the band of a sloping wave takes.
const RUNS_PER_BAND: usize = 12;

/// One wave on a periodic scene.
pub(crate) struct Incidence<'a> {
    floquet: Floquet<'a>,
    polarization: Polarization,
}

/// The runs of one round, each with the number of its incidence.
struct Round<'a> {
    model: &'a Model,
    runs: Vec<(usize, PeriodRun<'a>)>,
}

/// Refuses what has no meaning for a scene without end.
pub(crate) fn check(scene: &Scene, options: &RunOptions) -> Result<()> {
    let refusal = |what: &str, hint: &str, subject| {
        Err(Error::new(format!("a periodic scene has no {what}")).hint(hint).about(subject))
    };
    match options.sweep {
        _ if scene.wave.waveform != Waveform::Automatic => refusal(
            "records against time, so it takes no waveform",
            "leave the waveform to its default",
            Subject::Wave,
        ),
        _ if !scene.directions.is_empty() => refusal(
            "far field but its diffraction orders",
            "leave out far_field, and use orders()",
            Subject::Period,
        ),
        _ if !options.far_field => refusal(
            "other result than its far field",
            "leave out far_field: false",
            Subject::Period,
        ),
        _ if !scene.loads.is_empty() => refusal(
            "ports or lumped loads",
            "use a resistive sheet, or solve a finite array",
            Subject::Load(0),
        ),
        _ if !scene.dipoles.is_empty() => {
            refusal("dipoles", "leave the dipole out", Subject::Dipole(0))
        }
        _ if !scene.probes.is_empty() => {
            refusal("probes", "leave the probe out", Subject::Probe(0))
        }
        _ if !scene.maps.is_empty() => refusal("field maps", "leave the map out", Subject::Map(0)),
        Some(ref sweep) => {
            sweep.thetas.iter().try_for_each(|&theta| check_slope(Direction { theta, phi: 0.0 }))
        }
        None => check_slope(scene.wave.from).map_err(|error| error.about(Subject::Wave)),
    }
}

fn check_slope(from: Direction) -> Result<()> {
    if from.basis()[0].z.abs().asin().to_degrees() > FLATTEST - 1e-9 {
        return Ok(());
    }
    Err(Error::new(format!("the wave from theta {} grazes the periodic scene", short(from.theta)))
        .hint(format!("keep it {FLATTEST} degrees or more from the horizon")))
}

impl<'a> Incidence<'a> {
    /// Those of the sweep, with the polarization changing fastest and then θ; or else the scene's own wave.
    pub fn all(plan: &'a Plan, period: Period, options: &RunOptions) -> Vec<Self> {
        let new = |from: Direction, polarization: Polarization| Self {
            floquet: Floquet::new(plan, period, from),
            polarization,
        };
        let Some(sweep) = &options.sweep else {
            return vec![new(plan.scene.wave.from, plan.scene.wave.polarization)];
        };
        let directions = sweep
            .phis
            .iter()
            .flat_map(|&phi| sweep.thetas.iter().map(move |&theta| Direction { theta, phi }));
        directions
            .flat_map(|from| {
                sweep.polarizations.iter().map(move |&polarization| new(from, polarization))
            })
            .collect()
    }

    /// About the runs that it will take.
    pub fn runs(&self) -> usize {
        if self.floquet.is_normal() {
            1
        } else {
            self.floquet.plan.frequencies.len().min(RUNS_PER_BAND)
        }
    }

    /// The unit vectors towards its source and along its E. No mirror suits a circular wave, whose parts differ in parity.
    pub fn wave(&self) -> [DVec3; 2] {
        let parts = self.polarization.linear_parts(self.floquet.from);
        let lopsided = if self.polarization.is_circular() { DVec3::ONE } else { parts.sum() };
        [self.floquet.from.basis()[0], lopsided.normalize()]
    }

    /// The grids that each of them steps.
    pub fn parts(&self) -> usize {
        if self.floquet.is_normal() && !self.polarization.is_circular() { 1 } else { 2 }
    }

    /// The runs that its `band` still wants.
    fn next_runs(&'a self, band: &Band, steps: Option<usize>) -> Result<Vec<PeriodRun<'a>>> {
        let (Self { floquet, polarization }, wanted) = (self, band.wanted());
        let run = |plan: Plan| PeriodRun { plan, floquet, polarization: *polarization, steps };
        if floquet.is_normal() {
            return Ok(wanted.iter().take(1).map(|_| run(floquet.plan.clone())).collect());
        }
        wanted
            .into_iter()
            .map(|number| floquet.plan.narrowed_to(band.frequencies[number]).map(run))
            .collect()
    }
}

/// Solves the `incidences`, round by round. `sharing` says who solves so many runs. The record holds how they ended.
pub(crate) fn solve(
    incidences: &[Incidence],
    model: &Model,
    steps: Option<usize>,
    sharing: impl Fn(usize) -> Sharing,
    observer: &dyn Observer,
) -> Result<(Diffraction, Record)> {
    let mut bands: Vec<Band> = incidences.iter().map(|it| Band::new(&it.floquet)).collect();
    let (whole, mut all) =
        (WholeJob::new(observer, incidences.iter().map(Incidence::runs).sum()), Record::default());
    loop {
        let mut round = Round { model, runs: Vec::new() };
        for (number, (incidence, band)) in incidences.iter().zip(&bands).enumerate() {
            round
                .runs
                .extend(incidence.next_runs(band, steps)?.into_iter().map(|run| (number, run)));
        }
        if round.runs.is_empty() {
            break;
        }
        sharing(round.count()).solve(&round, &whole, |number, record| {
            let (incidence, run) = &round.runs[number];
            run.leaving_waves(&record)
                .for_each(|(frequency, waves)| bands[*incidence].set(frequency, waves));
            all.count_in(&record);
        })?;
    }
    let mut diffraction = Diffraction::default();
    for (Incidence { floquet, polarization }, band) in incidences.iter().zip(&bands) {
        let waves = band.waves();
        for &frequency in &floquet.plan.frequencies {
            diffraction.add(
                floquet,
                *polarization,
                frequency,
                waves[band.number(frequency)].view(),
            );
        }
    }
    Ok((diffraction, all))
}

impl Runs for Round<'_> {
    fn count(&self) -> usize {
        self.runs.len()
    }

    fn key(&self, number: usize) -> Key {
        period_key(&self.runs[number].1, self.model)
    }

    fn run(&self, number: usize, observer: &dyn Observer) -> Result<Record> {
        self.runs[number].1.run(self.model, || self.key(number), observer)
    }

    fn meaning(&self, number: usize, record: &Record) -> (Description, Legend) {
        let (run, mut diffraction) = (&self.runs[number].1, Diffraction::default());
        run.leaving_waves(record).for_each(|(frequency, waves)| {
            diffraction.add(run.floquet, run.polarization, frequency, waves.view())
        });
        (Description::new(&run.plan, self.model), Legend::Period(diffraction))
    }
}
