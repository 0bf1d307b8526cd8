//! Chooses the axes, panels and colours of a heat map of some tables.

use std::ops::Range;

use ndarray::Array2;

use super::heat_map::{HeatMap, Panel};
use crate::plot::axis::extent;
use crate::plot::choices::Choices;
use crate::plot::curves::figure::{nothing, outside_x_range};
use crate::plot::grouping::{self, RowGroup};
use crate::plot::label::Label;
use crate::support::error::{Error, Result};
use crate::table::{Classes, Table};

/// With this many values along both axes, a table has too many curves for a line plot.
const MANY: usize = 9;
const MOST_PANELS: usize = 4;
/// How far the colours reach below the peak, in dB.
const DECIBEL_RANGE: f64 = 60.0;
/// The same for a radar image, whose side lobes would fill a greater depth.
const IMAGE_RANGE: f64 = 40.0;
/// Of two axes, the one that comes first here runs across. Others follow, in the table's order.
const ACROSS: [&str; 9] = [
    "x_m",
    "y_m",
    "cross_range_m",
    "phi_deg",
    "phi_inc_deg",
    "theta_deg",
    "theta_inc_deg",
    "frequency_hz",
    "time_s",
];

/// Whether two coordinates each take many values.
pub(crate) fn is_dense(table: &Table) -> bool {
    free_axes(table, &[]).is_ok_and(|axes| axes.len() == 2 && axes[1].1 >= MANY)
}

/// Enough coordinates to make two with `given`: those with the most values that vary on their own.
fn free_axes<'a>(table: &'a Table, given: &[&str]) -> Result<Vec<(&'a str, usize)>> {
    let (mut places, mut free) = (Classes::single(table.len()), Vec::new());
    for name in given {
        places = places.split_by(&Classes::of(table.column(name)?));
    }
    for (name, count) in grouping::axes(table) {
        if given.len() + free.len() < 2 && count > 1 {
            let finer = places.split_by(&Classes::of(table.column(name)?));
            if finer.count > places.count {
                places = finer;
                free.push((name, count));
            }
        }
    }
    Ok(free)
}

impl HeatMap {
    pub fn of(tables: &[(String, Table)], choices: &Choices) -> Result<Self> {
        let (_, first) = tables.first().ok_or_else(nothing)?;
        let [x, y] = axes(first, choices)?;
        let value = || grouping::value_columns(first, &[x, y]).first().copied();
        let names = [x, y, choices.color.as_deref().or_else(value).ok_or_else(nothing)?];

        let mut notes = grouping::common_coordinates(tables);
        let mut panels = Vec::new();
        for (label, table) in tables {
            let groups = grouping::groups(table, &[x, y])?;
            if groups.len() > MOST_PANELS {
                notes.push(format!("{MOST_PANELS} of {} maps", groups.len()));
            }
            for group in grouping::sample(&groups, MOST_PANELS) {
                let label = grouping::listed([label].into_iter().chain(&group.words));
                panels.push(Panel { label, ..panel(table, names, group, choices)? });
            }
        }
        let values = panels.iter().flat_map(|panel| panel.values.iter().copied());
        let found = extent(values).ok_or_else(nothing)?;
        let range = match &choices.range {
            Some(range) => *range.start()..*range.end(),
            None => color_range(names, found),
        };
        let mut map = Self::new(choices.page.caption(notes), names, range, panels);
        (map.axes[0].label, map.axes[1].label, map.size) =
            (choices.x_label.clone(), choices.y_label.clone(), choices.page.size);
        Ok(map)
    }
}

fn axes<'a>(table: &'a Table, choices: &'a Choices) -> Result<[&'a str; 2]> {
    let hint = "name the axes with `x` and `y`, and the values with `color`";
    let y = match choices.y.as_deref() {
        None => None,
        Some([y]) => Some(y.as_str()),
        Some(_) => return Err(Error::new("a heat map has one column along y").hint(hint)),
    };
    let given: Vec<&str> = choices.x.as_deref().into_iter().chain(y).collect();
    let mut free: Vec<&str> = free_axes(table, &given)?.into_iter().map(|(name, _)| name).collect();
    let place =
        |names: &[&str], name| names.iter().position(|it| *it == name).unwrap_or(usize::MAX);
    free.sort_by_key(|&name| (place(&ACROSS, name), place(&table.names(), name)));
    let mut free = free.into_iter();
    match [choices.x.as_deref(), y].map(|name| name.or_else(|| free.next())) {
        [Some(x), Some(y)] => Ok([x, y]),
        _ => Err(Error::new("a heat map needs two columns that vary independently").hint(hint)),
    }
}

fn panel(table: &Table, names: [&str; 3], group: &RowGroup, choices: &Choices) -> Result<Panel> {
    let [x, y, value] = names;
    let columns = [table.finite_numbers(x)?, table.finite_numbers(y)?];
    let numbers = table.numbers(value)?;
    let mut rows = group.rows.clone();
    rows.retain(|&row| choices.x_range.as_ref().is_none_or(|it| it.contains(&columns[0][row])));
    if rows.is_empty() {
        return Err(outside_x_range(x));
    }
    let places = columns.map(|column| {
        let mut places: Vec<f64> = rows.iter().map(|&row| column[row]).collect();
        places.sort_unstable_by(f64::total_cmp);
        places.dedup();
        places
    });
    let shape = [places[0].len(), places[1].len()];
    let cell = |row: usize| [0, 1].map(|n| places[n].partition_point(|&at| at < columns[n][row]));
    if shape[0] * shape[1] != rows.len()
        || Classes::new(rows.iter().map(|&row| cell(row))).count != rows.len()
    {
        return Err(Error::new(format!(
            "a heat map needs one row for each pair of the {} values of `{x}` and the {} of `{y}`",
            shape[0], shape[1]
        ))
        .hint(
            "name the axes with `x` and `y`, and the values with `color`; or use kind: \"line\"",
        ));
    }
    let mut values = Array2::zeros(shape);
    rows.iter().for_each(|&row| values[cell(row)] = numbers[row]);
    Ok(Panel { label: String::new(), places, values })
}

/// Decibels reach a fixed depth below the peak, and values of both signs are even about zero.
fn color_range([x, y, name]: [&str; 3], Range { start, end }: Range<f64>) -> Range<f64> {
    if Label::of(name).unit.starts_with("dB") {
        let is_image = [x, y].iter().all(|axis| Label::of(axis).unit == "m");
        start.max(end - if is_image { IMAGE_RANGE } else { DECIBEL_RANGE }).min(end - 1.0)..end
    } else if start < 0.0 && end > 0.0 {
        start.min(-end)..end.max(-start)
    } else {
        start..end
    }
}
