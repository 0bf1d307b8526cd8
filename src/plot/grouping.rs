//! Sorts the rows of tables into curves or panels, and words what tells them apart.

use std::cmp::Reverse;

use super::label::Label;
use crate::support::error::Result;
use crate::table::{Classes, Column, Table};

/// The rows of one curve or panel.
pub(super) struct RowGroup {
    /// Its table's label, and the coordinates that are its own.
    pub words: Vec<String>,
    pub rows: Vec<usize>,
}

/// Splits the rows into groups that each run along `axes`. A coordinate that merely follows the
/// others, as the view follows a monostatic beam, neither splits nor labels them.
pub(super) fn groups(label: &str, table: &Table, axes: &[&str]) -> Result<Vec<RowGroup>> {
    let [mut places, mut groups] = [(); 2].map(|()| Classes::single(table.len()));
    for axis in axes {
        places = places.split_by(&Classes::of(table.column(axis)?));
    }
    let mut keys = Vec::new();
    for (name, column) in table.coordinates() {
        let key = Classes::of(column);
        if key.count > 1 && places.count < table.len() {
            let finer = places.split_by(&key);
            if finer.count > places.count {
                (places, groups) = (finer, groups.split_by(&key));
                keys.push((Label::of(name), column));
            }
        }
    }
    let group = |rows: Vec<usize>| {
        let own = keys.iter().map(|(quantity, column)| quantity.at(column, rows[0]));
        let words = [label.to_owned()].into_iter().chain(own).filter(|word| !word.is_empty());
        RowGroup { words: words.collect(), rows }
    };
    Ok(groups.groups().into_iter().map(group).collect())
}

/// Up to `most` of `groups`, evenly spread and with both ends.
pub(super) fn sample(groups: &[RowGroup], most: usize) -> impl Iterator<Item = &RowGroup> {
    let count = groups.len().min(most);
    (0..count).map(move |n| &groups[n * (groups.len() - 1) / (count - 1).max(1)])
}

/// The coordinates that could be an axis, with how many values each has, the most first.
pub(super) fn axes(table: &Table) -> Vec<(&str, usize)> {
    let numeric = table.coordinates().into_iter().filter(|(_, column)| column.numbers().is_some());
    let mut axes: Vec<_> =
        numeric.map(|(name, column)| (name, Classes::of(column).count)).collect();
    axes.sort_by_key(|&(_, count)| Reverse(count));
    axes
}

/// The total RCS or its linear channels; otherwise the first value and all others in its unit.
pub(super) fn value_columns<'a>(table: &'a Table, axes: &[&str]) -> Vec<&'a str> {
    if table.has("rcs_dbsm") {
        return vec!["rcs_dbsm"];
    }
    let linear = ["rcs_vv_dbsm", "rcs_hh_dbsm", "rcs_vh_dbsm", "rcs_hv_dbsm"];
    if linear.iter().all(|name| table.has(name)) {
        return linear.into();
    }
    let (mut names, coordinates) = (table.names(), table.coordinates());
    names.retain(|name| !axes.contains(name) && table.numbers(name).is_ok());
    let is_value = |name: &&str| coordinates.iter().all(|(own, _)| own != name);
    if names.iter().any(is_value) {
        names.retain(is_value);
    }
    let unit = names.first().map(|name| Label::of(name).unit);
    names.retain(|name| Some(Label::of(name).unit) == unit);
    names
}

/// States each coordinate that has one and the same value throughout the tables.
pub(super) fn common_coordinates(tables: &[(String, Table)]) -> Vec<String> {
    let each = tables.iter().map(|(_, table)| fixed_coordinates(table));
    each.reduce(|a, b| a.into_iter().filter(|note| b.contains(note)).collect()).unwrap_or_default()
}

fn fixed_coordinates(table: &Table) -> Vec<String> {
    let is_fixed = |(_, column): &(_, &Column)| Classes::of(column).count == 1;
    let fixed = table.coordinates().into_iter().filter(is_fixed);
    fixed.map(|(name, column)| Label::of(name).at(column, 0)).collect()
}

/// Labels those of several tables that have no label: by what sets them apart, or else by number.
pub(super) fn labelled(tables: &[(String, Table)]) -> Vec<(String, Table)> {
    let mut labelled = tables.to_vec();
    if tables.len() > 1 && tables.iter().any(|(label, _)| label.is_empty()) {
        let common = common_coordinates(tables);
        let own = |(_, table): &(_, Table)| {
            let notes = fixed_coordinates(table).into_iter().filter(|note| !common.contains(note));
            notes.collect::<Vec<_>>().join(", ")
        };
        let own: Vec<String> = tables.iter().map(own).collect();
        let is_telling = |n: usize| !own[n].is_empty() && !own[..n].contains(&own[n]);
        let are_telling = (0..own.len()).all(is_telling);
        for (n, (label, _)) in labelled.iter_mut().enumerate().filter(|(_, it)| it.0.is_empty()) {
            *label = if are_telling { own[n].clone() } else { format!("table {}", n + 1) };
        }
    }
    labelled
}
