//! What the plan says of the work ahead: what symmetry saves, the memory, the time, and what would cut that most.

use std::fmt;

use glam::DVec3;

use super::series::Outline;
use crate::discretize::{CellChoice, Plan};
use crate::scene::{Drive, Problem};
use crate::solver::Operator;
use crate::support::units::{C0, short, si, to_digits};

/// About what the program takes before it solves anything.
const PROGRAM_BYTES: f64 = 15e6;
/// A run that does not ring lasts about this many first echoes.
const ECHOES: f64 = 1.8;

pub(super) struct Forecast<'a> {
    pub problem: &'a Problem,
    pub plan: &'a Plan,
    pub operator: &'a Operator,
    pub outline: &'a Outline,
    pub bytes_per_run: f64,
    /// The runs that this process holds at once, and the processes that share the runs out.
    pub at_once: usize,
    pub processes: usize,
}

impl Forecast<'_> {
    fn seconds(&self) -> f64 {
        let usual = ECHOES * self.plan.timing.first_echo_steps() as f64;
        let steps = self.problem.steps.map_or(usual, |steps| steps as f64);
        let cores = (rayon::current_num_threads() * self.processes) as f64;
        self.operator.seconds_per_step() * steps * (self.outline.runs * self.outline.grids) as f64
            / cores
    }

    /// The mirror planes that are used to step less, and how much is left.
    fn folding(&self) -> Option<String> {
        let (plan, sector) = (self.plan, self.operator.sector());
        let at = |axis: usize| {
            (plan.layout.object.center()[axis] / plan.layout.cell[axis] * 1e3).round() / 1e3
                * plan.layout.cell[axis]
                + 0.0
        };
        let folded = plan.layout.axes.order().into_iter().filter(|&axis| sector.is_mirrored[axis]);
        let planes: Vec<_> = folded
            .map(|axis| format!("{} = {}", plan.layout.axes.name(axis), si(at(axis), "m")))
            .collect();
        let share = ["half", "a quarter"].get(planes.len().checked_sub(1)?)?;
        Some(format!(
            "{share} of the cells are stepped, by the mirror at {}",
            planes.join(" and at ")
        ))
    }

    /// The change that would cut the time most, and by what factor.
    fn remedy(&self) -> (f64, String) {
        let plan = self.plan;
        let larger = |ratio: f64| {
            let spans = plan.layout.grid.place(plan.layout.object.high)
                - plan.layout.grid.place(plan.layout.object.low);
            let cells = DVec3::from(plan.layout.grid.cells.map(|count| count as f64));
            ratio * (cells / (cells - spans + spans / ratio)).element_product()
        };
        let for_waves =
            (C0 / plan.timing.highest_frequency() / 20.0 / plan.layout.grid.finest().min_element())
                .max(1.0);
        let of_cell = match &plan.reasons.cell_choice {
            CellChoice::Feature(feature) => (
                larger(for_waves.min(2.0)),
                format!("leaving out {feature}, or giving a larger cell,"),
            ),
            CellChoice::Waves(_) => {
                (larger(1.33), "a highest frequency that is a quarter lower".into())
            }
            _ => (larger(1.33), "cells that are a third larger".into()),
        };
        let unused = plan.sector(plan.layout.mirrors, &self.outline.waves).cell_count() as f64;
        let of_mirrors = (!plan.matter.structure.may_mirror()).then(|| {
            (
                self.operator.sector().cell_count() as f64 / unused,
                "grid(#{ symmetry: true })".into(),
            )
        });
        let of_sweep = matches!(&self.problem.drive, Drive::Sweep(it) if it.polarizations.len() > 1 || it.polarizations[0].is_circular())
            .then(|| (2.0, "one linear polarization alone".into()));
        of_mirrors
            .into_iter()
            .chain(of_sweep)
            .fold(of_cell, |best, other| if other.0 > best.0 { other } else { best })
    }
}

impl fmt::Display for Forecast<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(folding) = self.folding() {
            writeln!(f, "symmetry    {folding}")?;
        }
        let bytes = PROGRAM_BYTES
            + self.at_once as f64 * self.bytes_per_run
            + self.operator.coefficients.bytes();
        writeln!(f, "memory      {}", si(bytes, "B"))?;
        if let Some(note) = &self.outline.note {
            f.write_str(note)?;
            if self.at_once > 1 {
                write!(f, ", {} side by side", self.at_once)?;
            }
            writeln!(f)?;
        }
        let (seconds, (gain, remedy)) = (self.seconds(), self.remedy());
        let doubt =
            if self.problem.steps.is_some() { "" } else { ", or longer if the object rings" };
        write!(f, "time        about {}{doubt}", duration(seconds))?;
        write!(f, "\n{:12}{remedy} would cut it most, to about {}", "", duration(seconds / gain))
    }
}

fn duration(seconds: f64) -> String {
    let (unit, name) = [(3600.0, "h"), (60.0, "min")]
        .into_iter()
        .find(|unit| seconds > 2.0 * unit.0)
        .unwrap_or((1.0, "s"));
    format!("{} {name}", short(to_digits((seconds / unit).max(0.001))))
}
