//! Sorts the rows of tables into curves or panels, and words what tells them apart.

use std::cmp::Reverse;

use super::label::Label;
use crate::analysis::ZERO_DB;
use crate::support::error::Result;
use crate::table::{Classes, Table};

/// The rows of one curve or panel.
pub(super) struct RowGroup {
    /// The coordinates that are its own.
    pub words: Vec<String>,
    pub rows: Vec<usize>,
}

/// Splits the rows into groups that each run along `axes`. A coordinate that merely follows the
/// others, as the view follows a monostatic beam, neither splits nor labels them.
pub(super) fn groups(table: &Table, axes: &[&str]) -> Result<Vec<RowGroup>> {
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
        RowGroup { words: own.collect(), rows }
    };
    Ok(groups.groups().into_iter().map(group).collect())
}

/// The `words` that are not empty, with commas between.
pub(super) fn listed<'a>(words: impl IntoIterator<Item = &'a String>) -> String {
    let words = words.into_iter().map(String::as_str).filter(|word| !word.is_empty());
    words.collect::<Vec<_>>().join(", ")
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

/// The total RCS or gain, or the linear channels; otherwise the first value and all others in its unit.
pub(super) fn value_columns<'a>(table: &'a Table, axes: &[&str]) -> Vec<&'a str> {
    if let Some(main) = ["rcs_dbsm", "gain_dbi", "share"].into_iter().find(|name| table.has(name)) {
        return vec![main];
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
    // Nor is an error drawn as a curve, or a level that is nothing throughout.
    let is_drawn = |name: &str| {
        !name.starts_with("error_")
            && table.numbers(name).is_ok_and(|values| values.iter().any(|&value| value != ZERO_DB))
    };
    let first = names.first().copied();
    names.retain(|name| {
        Some(Label::of(name).unit) == unit && (Some(*name) == first || is_drawn(name))
    });
    names
}

/// Says whether the tables are monostatic, and states each coordinate that has one and the same value throughout them.
pub(super) fn common_coordinates(tables: &[(String, Table)]) -> Vec<String> {
    let mut kinds: Vec<bool> =
        tables.iter().filter_map(|(_, table)| table.is_monostatic()).collect();
    kinds.dedup();
    let word = |is_monostatic| if is_monostatic { "monostatic" } else { "bistatic" };
    let kind = kinds.as_array().map(|&[is_monostatic]| word(is_monostatic).to_owned());
    // A table that lacks a coordinate says nothing against it.
    let agrees = |(name, note): &(&str, String)| {
        tables.iter().all(|(_, table)| {
            !table.has(name) || fixed_coordinates(table).iter().any(|own| own.1 == *note)
        })
    };
    let all = tables.iter().flat_map(|(_, table)| fixed_coordinates(table));
    kind.into_iter().chain(all.filter(agrees).map(|(_, note)| note)).collect()
}

/// The coordinates that have one value, by name and in words. The incidence of a monostatic table goes without saying.
fn fixed_coordinates(table: &Table) -> Vec<(&str, String)> {
    let is_implied = |name: &str| name.ends_with("_inc_deg") && table.is_monostatic() == Some(true);
    let mut fixed = table.coordinates();
    fixed.retain(|(name, column)| Classes::of(column).count == 1 && !is_implied(name));
    fixed.into_iter().map(|(name, column)| (name, Label::of(name).at(column, 0))).collect()
}

/// Labels those of several tables that have no label: by what sets them apart, or else by number.
pub(super) fn labelled(tables: &[(String, Table)]) -> Vec<(String, Table)> {
    let mut labelled = tables.to_vec();
    if tables.len() > 1 && tables.iter().any(|(label, _)| label.is_empty()) {
        let common = common_coordinates(tables);
        let own = |(_, table): &(_, Table)| {
            let notes = fixed_coordinates(table).into_iter().map(|it| it.1);
            notes.filter(|note| !common.contains(note)).collect::<Vec<_>>().join(", ")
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
