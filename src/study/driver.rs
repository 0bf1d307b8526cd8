//! From a problem to its solution on one grid, by FDTD. It serves every domain and every drive.

use std::time::Instant;

use super::forecast::Forecast;
use super::series::{Finding, Outline, series_for};
use super::sharing::{Runs, Sharing};
use super::solution::{Accuracy, Provenance, Solution};
use crate::discretize::{Plan, Solids, Timing};
use crate::grid::Sector;
use crate::monitors::Record;
use crate::parallel::Communicator;
use crate::run::{Description, Discretization, Job, Observer, QuietObserver, Setup};
use crate::scene::{Problem, Waveform};
use crate::solver::{Operator, Stepped};
use crate::support::error::Result;

/// The most cells of a grid that every process holds whole, when processes can share out the runs.
const SHARED_WHOLE: usize = 20_000_000;
/// The most cells that a run may step and still have a thread to itself. Threads that share
/// a smaller grid often wait for each other.
const SIDE_BY_SIDE: usize = 3_000_000;
/// A periodic cell of no more than this many is too small for threads to share at all.
const ONE_THREAD: usize = 40_000;

pub(super) fn solve(problem: Problem, observer: &dyn Observer) -> Result<Solution> {
    let began = Instant::now();
    let plan = Plan::new(&problem)?;
    let Timing { pulse, frequencies, .. } = &plan.timing;
    // Spectra do not depend on the waveform, so where the user's cannot measure them, the default one does.
    let with_default_pulse = (problem.waveform != Waveform::Automatic
        && pulse.is_aliased(frequencies))
    .then(|| Problem { waveform: Waveform::Automatic, steps: None, ..problem.clone() });
    let mut solution = solve_as_planned(problem, plan, false, observer)?;
    if let Some(with_default_pulse) = with_default_pulse {
        solution.take_spectra(solve(with_default_pulse, &QuietObserver(observer))?, observer);
    }
    Ok(Solution { seconds: began.elapsed().as_secs_f64(), ..solution })
}

/// If it `keeps_traces`, every direction has its far field against time, to the very end.
pub(super) fn solve_as_planned(
    problem: Problem,
    plan: Plan,
    keeps_traces: bool,
    observer: &dyn Observer,
) -> Result<Solution> {
    let mut series = series_for(&problem, &plan);
    let outline = series.outline();
    let setup = Setup::new(&problem, &plan, outline.incidences, keeps_traces)?;
    let mut count = series.next_round(0)?;
    let (discretization, workload, mut warnings) =
        discretize(&problem, &plan, &outline, &setup, &series.job(0))?;
    let operator = &discretization.operator;

    let echo_steps = plan.timing.first_echo_steps();
    warnings.extend(problem.steps.filter(|&steps| steps < echo_steps).map(|steps| {
        format!("the record will be cut off after {steps} steps, before the first echo is over; that takes {echo_steps}")
    }));

    let forecast = Forecast {
        problem: &problem,
        plan: &plan,
        operator,
        outline: &outline,
        bytes_per_run: workload.bytes_per_run,
        at_once: workload.at_once(&plan, outline.runs),
        processes: workload.by_run.size.min(outline.runs),
    };
    observer.plan(&format!("{plan}\n{forecast}"))?;
    warnings.iter().for_each(|warning| observer.warning(warning));
    observer.begin()?;

    let description = Description::new(&setup, &discretization, &plan.timing);
    let mut runs =
        Runs::new(&mut *series, &setup, &discretization, &description, observer, outline.runs);
    while count > 0 {
        runs.solve_round(count, workload.sharing(&plan, count))?;
        count = runs.next_round()?;
    }
    let tally = runs.tally;

    let Finding { answer, near_fields, mut doubts, explains_unsettled } = series.finish();
    if !tally.has_settled() && tally.steps >= echo_steps && !explains_unsettled {
        doubts.insert(0, unsettled(problem.steps, tally.steps));
    }
    let Record { echoes, probe_records, maps, .. } = near_fields;
    let bodies = if maps.is_empty() {
        Vec::new()
    } else {
        let layout = &plan.layout;
        Solids::with_ground_in(&problem.structure, layout.grid.bounds(&layout.space), Some(layout))
            .bodies
    };
    let mut solution = Solution::new(
        description,
        answer,
        Record { echoes, probe_records, maps, ..tally },
        &bodies,
    );
    solution.provenance = Some(Provenance { problem, accuracy: Accuracy::default(), plan });
    solution.warnings = warnings;
    solution.doubt(doubts, observer);
    Ok(solution)
}

/// What the runs on one grid ask of the machine.
struct Workload {
    /// The processes that share out whole runs. Otherwise all share the grid of each run.
    by_run: Communicator,
    /// The cells that a run steps, and the bytes that it takes.
    cells: usize,
    bytes_per_run: f64,
}

/// Fills the grid, unless runs like this `typical` one would not fit in memory. It also gives the reasons to doubt any answer.
fn discretize(
    problem: &Problem,
    plan: &Plan,
    outline: &Outline,
    setup: &Setup,
    typical: &Job,
) -> Result<(Discretization, Workload, Vec<String>)> {
    let all = Communicator::current();
    // The walls of a periodic cell cannot be split. Any other grid is, if it is large or there are too few runs.
    let is_by_run = plan.layout.wrap.is_some()
        || plan.layout.cell_count() <= SHARED_WHOLE && outline.runs >= all.size;
    let (by_run, communicator) =
        if is_by_run { (all, Communicator::ALONE) } else { (Communicator::ALONE, all) };
    let may_mirror = problem.structure.may_mirror();
    let stepped = |mirrors: [bool; 3]| Stepped {
        sector: plan.sector(mirrors.map(|it| it && may_mirror), &outline.waves),
        communicator,
        // A probe or a map may lie in metal, and must find no field there.
        skips_buried: setup.probes.is_empty() && setup.maps.is_empty(),
    };
    let beside_fields = setup.bytes(typical, communicator.size);
    let bytes = |sector: Sector, of_matter: f64| {
        beside_fields
            + outline.grids as f64
                * (Operator::field_bytes(&plan.layout.border(), sector, communicator) + of_matter)
    };
    plan.check_memory(bytes(stepped(plan.layout.mirrors).sector, 0.0))?;
    let (discretization, warnings) = Discretization::new(plan, &problem.drive, stepped)?;
    let operator = &discretization.operator;
    let bytes_per_run = bytes(operator.sector(), operator.coefficients.state_bytes());
    plan.check_memory(bytes_per_run)?;
    let workload = Workload { by_run, cells: operator.sector().cell_count(), bytes_per_run };
    Ok((discretization, workload, warnings))
}

impl Workload {
    /// How many of so many `runs` are solved side by side, each on a thread of its own.
    fn at_once(&self, plan: &Plan, runs: usize) -> usize {
        let threads = rayon::current_num_threads();
        let is_small = self.cells <= SIDE_BY_SIDE
            && plan.check_memory(2.0 * threads as f64 * self.bytes_per_run).is_ok();
        let is_alone = Communicator::current().size == 1;
        if is_small && is_alone && 2 * runs > threads { threads.min(runs) } else { 1 }
    }

    fn sharing(&self, plan: &Plan, runs: usize) -> Sharing {
        let is_tiny =
            plan.layout.wrap.is_some() && self.cells <= ONE_THREAD && self.by_run.size == 1;
        match self.at_once(plan, runs) {
            1 if !is_tiny => Sharing::Processes(self.by_run),
            count => Sharing::Threads(count),
        }
    }
}

/// The warning for a run that had not settled after so many `steps`, which were `fixed` or not.
fn unsettled(fixed: Option<usize>, steps: usize) -> String {
    match fixed {
        Some(_) => format!(
            "the record was cut off after {steps} steps, before the transients had died, so the spectra may be \
             wrong; raise steps, or leave it out to run until the answer has settled"
        ),
        None => format!(
            "the answer had not settled after {steps} steps, so sharp resonances are blurred; give the material \
             its true loss, or ask for more with run(#{{ steps: {} }})",
            4 * steps
        ),
    }
}
