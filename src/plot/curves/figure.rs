//! Chooses the axes and curves that suit some tables.
//!
//! A column is either a coordinate, which says where a row was taken, or a value. The coordinate
//! that takes the most values runs along x, and the others tell the curves apart.

use std::cmp::Reverse;

use glam::DVec2;

use super::curve::{Curve, assign_styles};
use super::style::Style;
use crate::plot::axis::{Axis, extent};
use crate::plot::choices::Choices;
use crate::plot::grouping::{self, RowGroup};
use crate::plot::label::Label;
use crate::support::error::{Error, Result};
use crate::table::Table;

/// More curves than this from one table cannot be told apart, so a sample of them is drawn.
const MOST_CURVES: usize = 8;

/// The columns that have an error band, and the column that tells its width.
const ERRORS: [(&[&str], &str); 2] = [
    (&["rcs_dbsm", "reflection_db", "gain_dbi"], "error_db"),
    (&["resistance_ohm", "reactance_ohm"], "error_ohm"),
];

/// Everything that a plot of curves shows.
pub(crate) struct Figure {
    /// What all the curves have in common.
    pub(super) caption: String,
    pub(super) x: Axis,
    pub(super) y: Axis,
    pub(super) curves: Vec<Curve>,
    pub(super) size: Option<DVec2>,
}

impl Figure {
    pub fn of(tables: &[(String, Table)], choices: &Choices) -> Result<Self> {
        let (_, first) = tables.first().ok_or_else(nothing)?;
        let x = choices.x.as_deref().or_else(|| x_column(tables)).ok_or_else(nothing)?;
        let ys = match &choices.y {
            Some(names) => names.iter().map(String::as_str).collect(),
            None => grouping::value_columns(first, &[x]),
        };
        let y = ys.iter().map(|y| Label::of(y)).reduce(Label::with).ok_or_else(nothing)?;

        let (mut curves, mut kinds, mut notes) =
            (Vec::new(), Vec::new(), grouping::common_coordinates(tables));
        for (index, (label, table)) in tables.iter().enumerate() {
            let groups = grouping::groups(table, &[x])?;
            if groups.len() > MOST_CURVES {
                notes.push(format!("{MOST_CURVES} of {} curves", groups.len()));
            }
            // A table need not have all that the first has, unless it was asked for.
            let is_drawn =
                |y: &&&str| choices.y.is_some() || table.has(y) || ys.iter().all(|y| !table.has(y));
            for RowGroup { words, rows } in grouping::sample(&groups, MOST_CURVES) {
                for y in ys.iter().filter(is_drawn) {
                    let name = Some(Label::of(y))
                        .filter(|it| ys.len() > 1 || it.is_one_of_several())
                        .map_or(String::new(), |it| it.name);
                    let label = grouping::listed([label].into_iter().chain(words).chain([&name]));
                    curves.push(Curve { label, ..Curve::of(table, [x, y], rows, choices)? });
                    kinds.push((index, grouping::listed(words.iter().chain([&name]))));
                }
            }
        }

        let all = || curves.iter().flat_map(|curve| curve.points.iter().chain(&curve.band));
        let outside = || choices.x_range.as_ref().map_or_else(nothing, |_| outside_x_range(x));
        let x = Axis::new(&Label::of(x), extent(all().map(|p| p.0)).ok_or_else(outside)?);
        let y = match &choices.range {
            Some(range) => Axis::exactly(&y, range),
            None => Axis::of_values(&y, extent(all().map(|p| p.1)).ok_or_else(nothing)?),
        };
        let x = x.labelled(choices.x_label.as_deref());
        let y = y.labelled(choices.y_label.as_deref());
        let is_material = ys.iter().all(|y| y.starts_with("eps_") || y.starts_with("mu_"));
        assign_styles(&mut curves, &kinds, is_material && tables.len() == 2, y.span());
        Ok(Self { caption: choices.page.caption(notes), x, y, curves, size: choices.page.size })
    }
}

impl Curve {
    fn of(table: &Table, [x, y]: [&str; 2], rows: &[usize], choices: &Choices) -> Result<Self> {
        let (xs, ys, mut rows) = (table.numbers(x)?, table.numbers(y)?, rows.to_vec());
        rows.retain(|&row| xs[row].is_finite() && ys[row].is_finite());
        rows.retain(|&row| choices.x_range.as_ref().is_none_or(|range| range.contains(&xs[row])));
        rows.sort_by(|&a, &b| xs[a].total_cmp(&xs[b]));
        let mut band = Vec::new();
        if let Some((_, name)) =
            ERRORS.iter().find(|(values, errors)| values.contains(&y) && table.has(errors))
        {
            let errors = table.numbers(name)?;
            let known = rows.iter().filter(|&&row| errors[row].is_finite());
            band.extend(known.clone().map(|&row| (xs[row], ys[row] + errors[row])));
            band.extend(known.rev().map(|&row| (xs[row], ys[row] - errors[row])));
        }
        let points = rows.iter().map(|&row| (xs[row], ys[row])).collect();
        Ok(Self { label: String::new(), points, band, style: Style::default() })
    }
}

pub(crate) fn nothing() -> Error {
    Error::new("there is nothing to plot")
}

pub(crate) fn outside_x_range(x: &str) -> Error {
    Error::new(format!("no value of `{x}` lies within `x_range`"))
}

/// The coordinate with the most values, if possible one that all the tables have; failing that, the
/// first column.
fn x_column(tables: &[(String, Table)]) -> Option<&str> {
    let candidates = tables.iter().flat_map(|(_, table)| grouping::axes(table));
    let is_shared = |name| tables.iter().all(|(_, table)| table.has(name));
    let best =
        candidates.min_by_key(|&(name, count)| Reverse((count > 1 && is_shared(name), count)));
    best.map(|(name, _)| name).or_else(|| tables.first()?.1.names().first().copied())
}

#[cfg(test)]
mod tests {
    use super::*;

    /// A figure of rows of frequency, incident θ, θ, φ and RCS.
    fn figure(rows: impl Iterator<Item = [f64; 5]>) -> Figure {
        let rows: Vec<_> = rows.collect();
        let names = ["frequency_hz", "theta_inc_deg", "theta_deg", "phi_deg", "rcs_dbsm"];
        let columns = (0..5).map(|n| (names[n], rows.iter().map(|row| row[n]).collect()));
        Figure::of(&[(String::new(), Table::new(columns))], &Choices::default()).unwrap()
    }

    fn labels(figure: &Figure) -> Vec<&str> {
        figure.curves.iter().map(|curve| curve.label.as_str()).collect()
    }

    #[test]
    fn a_sweep_runs_along_frequency() {
        let figure = figure((1..30).map(|n| [f64::from(n) * 1e8, 0.0, 0.0, 60.0, -10.0]));
        assert_eq!((figure.x.title.as_str(), figure.x.unit), ("Frequency (GHz)", 1e9));
        assert_eq!(figure.y.title, "RCS (dBsm)");
        assert_eq!(figure.caption, "θ = 0°, φ = 60°, θ incident = 0°");
    }

    #[test]
    fn each_cut_is_a_curve() {
        let cut = |phi| (0..=180).map(move |theta| [1e9, 0.0, theta.into(), phi, 0.0]);
        let figure = figure(cut(0.0).chain(cut(90.0)));
        assert_eq!(figure.x.title, "θ (°)");
        assert_eq!(labels(&figure), ["φ = 0°", "φ = 90°"]);
    }

    #[test]
    fn a_monostatic_cut_is_one_curve_and_its_null_does_not_set_the_scale() {
        let rcs = |theta| if theta == 5.0 { -300.0 } else { 0.0 };
        let figure = figure((0..9).map(f64::from).map(|t| [1e9, t, t, 0.0, rcs(t)]));
        assert_eq!(labels(&figure), [""]);
        assert!(figure.y.range.start > -110.0);
    }

    #[test]
    fn a_sample_of_many_curves_says_so() {
        let row = |n: i32| [f64::from(n % 50 + 1), 0.0, f64::from(n / 50), 0.0, 0.0];
        let figure = figure((0..1000).map(row));
        assert!(figure.caption.ends_with("8 of 20 curves"));
        assert_eq!(labels(&figure).last(), Some(&"θ = 19°"));
    }
}
