//! Immutable tables of named columns.

mod classes;
mod display;
mod edit;
mod headings;
mod matching;
mod names;
mod number;
mod resampling;
mod results;
mod translation;

use std::sync::Arc;

use crate::support::error::{Error, Result};
use crate::support::suggest;

pub(crate) use classes::Classes;
pub(crate) use headings::{FREQUENCY_UNITS, Meaning};
pub(crate) use matching::Comparison;
pub(crate) use names::{standard, unnamed};
pub(crate) use number::{Decimal, is_missing, is_number};
pub(crate) use results::{INCIDENCE_COLUMNS, s_name};

/// The values of one column. Cloning shares them.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Column {
    Numbers(Arc<[f64]>),
    Text(Arc<[Arc<str>]>),
}

impl Column {
    pub(crate) fn len(&self) -> usize {
        match self {
            Self::Numbers(values) => values.len(),
            Self::Text(values) => values.len(),
        }
    }

    pub(crate) fn numbers(&self) -> Option<&[f64]> {
        match self {
            Self::Numbers(values) => Some(values),
            Self::Text(_) => None,
        }
    }

    /// The values in `rows`, in that order.
    pub(crate) fn pick(&self, rows: &[usize]) -> Self {
        match self {
            Self::Numbers(values) => rows.iter().map(|&row| values[row]).collect(),
            Self::Text(values) => Self::Text(rows.iter().map(|&row| values[row].clone()).collect()),
        }
    }

    /// One value in full, for a message.
    fn quote(&self, row: usize) -> String {
        match self {
            Self::Numbers(values) => values[row].to_string(),
            Self::Text(values) => format!("{:?}", values[row]),
        }
    }
}

impl FromIterator<f64> for Column {
    fn from_iter<I: IntoIterator<Item = f64>>(values: I) -> Self {
        Self::Numbers(values.into_iter().collect())
    }
}

/// Named columns of equal length, each of numbers or of text. A name ends in its unit, as in `frequency_hz`.
///
/// It prints its first and last rows, and is cheap to clone.
#[derive(Clone, Debug, PartialEq)]
pub struct Table {
    columns: Arc<[(String, Column)]>,
    /// Of the columns that have a part in a translation.
    roles: translation::Roles,
}

impl Table {
    /// Panics if the columns differ in length.
    pub(crate) fn new(columns: impl IntoIterator<Item = (impl Into<String>, Column)>) -> Self {
        let columns = columns.into_iter().map(|(name, column)| (name.into(), column));
        let table = Self { columns: columns.collect(), roles: Arc::default() };
        assert!(table.columns().all(|(_, column)| column.len() == table.len()), "ragged table");
        table
    }

    /// A table of columns from a user, which must have distinct names and one length.
    pub(crate) fn checked(columns: impl IntoIterator<Item = (String, Column)>) -> Result<Self> {
        let table = Self { columns: columns.into_iter().collect(), roles: Arc::default() };
        let names = table.names();
        let first = names.first().ok_or_else(|| Error::new("a table needs at least one column"))?;
        for (index, (name, column)) in table.columns().enumerate() {
            if name.is_empty() {
                return Err(Error::new(format!("column {} needs a name", index + 1)));
            }
            if names[..index].contains(&name) {
                return Err(Error::new(format!("two columns are named `{name}`")));
            }
            if column.len() != table.len() {
                return Err(Error::new(format!(
                    "the columns differ in length: `{first}` has {} values and `{name}` has {}",
                    table.len(),
                    column.len()
                )));
            }
        }
        Ok(table)
    }

    /// The number of rows.
    pub fn len(&self) -> usize {
        self.columns.first().map_or(0, |(_, column)| column.len())
    }

    /// Whether it has no rows.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    pub(crate) fn columns(&self) -> impl Iterator<Item = (&str, &Column)> {
        self.columns.iter().map(|(name, column)| (name.as_str(), column))
    }

    /// The names of the columns, in order.
    pub fn names(&self) -> Vec<&str> {
        self.columns().map(|(name, _)| name).collect()
    }

    pub(crate) fn has(&self, name: &str) -> bool {
        self.columns().any(|(own, _)| own == name)
    }

    pub(crate) fn column(&self, name: &str) -> Result<&Column> {
        Ok(&self.columns[self.position(name)?].1)
    }

    /// Letter case matters only where it tells two columns apart. A heading may be cut off within a bracket, as `Abs(RCS`.
    fn position(&self, name: &str) -> Result<usize> {
        let names = self.names();
        let is_cut_off = name.matches('(').count() > name.matches(')').count();
        let mut alike = (0..names.len()).filter(|&at| {
            names[at].eq_ignore_ascii_case(name) || is_cut_off && names[at].starts_with(name)
        });
        let only_alike = alike.next().filter(|_| alike.next().is_none());
        names.iter().position(|own| *own == name).or(only_alike).ok_or_else(|| {
            let hint = suggest::choices(name, "columns", &self.names());
            Error::new(format!("the table has no column `{name}`")).hint(hint)
        })
    }

    /// The values of a column that must hold numbers.
    pub fn numbers(&self, name: &str) -> Result<&[f64]> {
        match self.column(name)? {
            Column::Numbers(values) => Ok(values),
            Column::Text(values) if values.is_empty() => Ok(&[]),
            Column::Text(values) => {
                let row = values.iter().position(|text| !is_number(text) && !is_missing(text));
                let row = row.unwrap_or(0);
                Err(not_a_number(name, row, &values[row]))
            }
        }
    }

    /// The values of a column that must hold text, such as `polarization`.
    pub fn texts(&self, name: &str) -> Result<Vec<&str>> {
        match self.column(name)? {
            Column::Text(values) => Ok(values.iter().map(|text| &**text).collect()),
            Column::Numbers(_) => {
                Err(Error::new(format!("the column `{name}` holds numbers, not text")))
            }
        }
    }

    /// The values of a column that must hold finite numbers.
    pub(crate) fn finite_numbers(&self, name: &str) -> Result<&[f64]> {
        let values = self.numbers(name)?;
        match values.iter().position(|value| !value.is_finite()) {
            Some(row) => Err(not_a_number(name, row, &values[row].to_string())),
            None => Ok(values),
        }
    }

    /// The table less the columns in `names`.
    pub(crate) fn without(&self, names: &[&str]) -> Self {
        let kept = self.columns().filter(|(name, _)| !names.contains(name));
        Self::new(kept.map(|(name, column)| (name, column.clone()))).with_roles_of(self)
    }

    fn with_roles_of(self, other: &Self) -> Self {
        let roles = other.roles.iter().filter(|(name, _)| self.has(name));
        Self {
            roles: Arc::new(roles.map(|(name, role)| (name.clone(), role.clone())).collect()),
            ..self
        }
    }

    /// An error that `what` is missing, with the columns that there are.
    pub(crate) fn lacking(&self, what: &str) -> Error {
        Error::new(format!("the table has no {what}; its columns are {}", self.names().join(", ")))
    }
}

fn not_a_number(column: &str, row: usize, found: &str) -> Error {
    let row = row + 1;
    Error::new(format!("the column `{column}` must hold numbers, but row {row} has {found:?}"))
}
