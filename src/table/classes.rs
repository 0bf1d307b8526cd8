//! Which rows are alike, and which columns tell them apart.

use std::collections::HashMap;
use std::hash::Hash;

use super::names::{COORDINATES, ORDER_COORDINATES, VALUES};
use super::{Column, Table};

/// Rows sorted into classes of equal value, numbered in order of first appearance.
pub(crate) struct Classes {
    pub of_row: Vec<usize>,
    pub count: usize,
}

impl Classes {
    pub fn new<T: Hash + Eq + Copy>(values: impl Iterator<Item = T>) -> Self {
        let (mut seen, mut last) = (HashMap::new(), None);
        let class = |value| match last {
            Some((previous, class)) if previous == value => class,
            _ => {
                let next = seen.len();
                last.insert((value, *seen.entry(value).or_insert(next))).1
            }
        };
        Self { of_row: values.map(class).collect(), count: seen.len() }
    }

    /// All of `rows` in one class.
    pub fn single(rows: usize) -> Self {
        Self { of_row: vec![0; rows], count: rows.min(1) }
    }

    pub fn of(column: &Column) -> Self {
        match column {
            Column::Numbers(values) => Self::new(values.iter().map(|x| (x + 0.0).to_bits())),
            Column::Text(values) => Self::new(values.iter()),
        }
    }

    pub fn split_by(&self, other: &Self) -> Self {
        Self::new(self.of_row.iter().zip(&other.of_row))
    }

    /// The rows of each class.
    pub fn groups(&self) -> Vec<Vec<usize>> {
        let mut groups = vec![Vec::new(); self.count];
        self.of_row.iter().enumerate().for_each(|(row, &class)| groups[class].push(row));
        groups
    }
}

impl Table {
    /// The columns that say where a row was taken: the standard ones, and any of the user's own,
    /// such as a swept thickness, that are needed to tell the rows apart.
    pub(crate) fn coordinates(&self) -> Vec<(&str, &Column)> {
        let standard = |name| self.columns().find(|(own, _)| *own == name);
        if let Some(of_orders) = ORDER_COORDINATES.into_iter().map(standard).collect() {
            return of_orders;
        }
        let mut found: Vec<_> = COORDINATES.into_iter().filter_map(standard).collect();
        let mut others: Vec<_> = self.columns().collect();
        others.retain(|(name, _)| !COORDINATES.contains(name) && !VALUES.contains(name));
        if !VALUES.iter().any(|name| self.has(name)) {
            // Some column must be the value.
            let last = others.iter().rposition(|(_, column)| column.numbers().is_some());
            last.map(|last| others.remove(last));
        }
        if others.is_empty() {
            return found;
        }
        let split = |places: Classes, it: &(_, &Column)| places.split_by(&Classes::of(it.1));
        let mut places = found.iter().fold(Classes::single(self.len()), split);
        for (name, column) in others {
            let own = Classes::of(column);
            let finer = places.split_by(&own);
            let repeats = places.count == 1 || 2 * own.count <= self.len();
            if finer.count > places.count && repeats {
                places = finer;
                found.push((name, column));
            }
        }
        found
    }
}
