//! The far field against time as a table, and back.

use std::collections::HashMap;

use crate::analysis::{FarField, Trace};
use crate::scene::Direction;
use crate::support::error::{Error, Result};
use crate::support::numerics::signal::Signal;
use crate::support::units::si;
use crate::table::{Table, names};

const COLUMNS: [&str; 6] =
    ["time_s", "theta_deg", "phi_deg", "r_e_theta_v", "r_e_phi_v", "e_incident_v_per_m"];

/// How far a time may lie from an even axis, in steps. It allows for digits lost in a spreadsheet.
const TIME_TOLERANCE: f64 = 0.05;

impl Table {
    pub(crate) fn of_far_field(far_field: &FarField) -> Self {
        let rows = far_field.traces.iter().flat_map(|Trace { direction, parts, incident }| {
            (0..incident.values.len()).map(move |n| {
                let [theta, phi, wave] = [&parts[0], &parts[1], incident].map(|it| it.values[n]);
                [incident.time(n), direction.theta, direction.phi, theta, phi, wave]
            })
        });
        let column = |index: usize| rows.clone().map(|row| row[index]).collect();
        Self::new(COLUMNS.into_iter().enumerate().map(|(index, name)| (name, column(index))))
    }
}

impl TryFrom<&Table> for FarField {
    type Error = Error;

    fn try_from(table: &Table) -> Result<Self> {
        if table.names().into_iter().eq((0..COLUMNS.len()).map(names::unnamed)) {
            return Self::try_from(&table.with_names(&COLUMNS)?);
        }
        if let Some(name) = COLUMNS.iter().find(|name| table.column(name).is_err()) {
            return Err(table
                .lacking(&format!("column `{name}`, and so is not a far field"))
                .hint(format!("run().far_field() gives one, with {}", COLUMNS.join(", "))));
        }
        if table.is_empty() {
            return Err(Error::new("the far field has no rows"));
        }
        let [times, thetas, phis, e_theta, e_phi, incident] =
            COLUMNS.map(|name| table.finite_numbers(name));
        let (times, thetas, phis) = (times?, thetas?, phis?);
        let fields = [e_theta?, e_phi?, incident?];
        let trace = |rows: Vec<usize>| {
            let (start, interval) = time_axis(times, &rows)?;
            let [e_theta, e_phi, incident] = fields.map(|field| Signal {
                start,
                interval,
                values: rows.iter().map(|&row| field[row]).collect(),
            });
            let direction = Direction::new(thetas[rows[0]], phis[rows[0]])?;
            Ok(Trace { direction, parts: [e_theta, e_phi], incident })
        };
        let traces = split(times, thetas, phis).into_iter().map(trace);
        Ok(Self { traces: traces.collect::<Result<_>>()? })
    }
}

/// The rows of each trace. A direction that was observed twice starts again at its first time.
fn split(times: &[f64], thetas: &[f64], phis: &[f64]) -> Vec<Vec<usize>> {
    let mut traces: Vec<Vec<usize>> = Vec::new();
    let mut latest = HashMap::<_, usize>::new();
    for (row, &time) in times.iter().enumerate() {
        let direction = [thetas[row], phis[row]].map(|angle| (angle + 0.0).to_bits());
        match latest.get(&direction) {
            Some(&trace) if times[traces[trace][0]] != time => traces[trace].push(row),
            _ => {
                latest.insert(direction, traces.len());
                traces.push(vec![row]);
            }
        }
    }
    traces
}

/// The first time of some rows and their step, which must be even.
fn time_axis(times: &[f64], rows: &[usize]) -> Result<(f64, f64)> {
    let &[first, .., last] = rows else {
        let row = rows[0] + 1;
        return Err(Error::new(format!(
            "the far field has only one time for the direction in row {row}"
        )));
    };
    let (start, interval) = (times[first], (times[last] - times[first]) / (rows.len() - 1) as f64);
    let is_on_time = |(n, &row): (usize, &usize)| {
        (times[row] - start - n as f64 * interval).abs() < TIME_TOLERANCE * interval
    };
    if rows.iter().enumerate().all(is_on_time) {
        return Ok((start, interval));
    }
    let steps = rows.windows(2).map(|pair| (pair[1], times[pair[1]] - times[pair[0]]));
    let oddest = steps.max_by(|a, b| (a.1 - interval).abs().total_cmp(&(b.1 - interval).abs()));
    let (row, step) = oddest.unwrap_or((last, interval));
    Err(Error::new(format!(
        "the far field's times must rise in even steps, but the step to row {} is {} and the mean is {}",
        row + 1,
        si(step, "s"),
        si(interval, "s")
    ))
    .hint("look for a missing or repeated row, or times written with too few digits"))
}
