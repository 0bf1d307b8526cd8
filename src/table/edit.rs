//! New tables from old ones.

use std::cmp::Ordering;

use super::matching::{is_same, tolerance};
use super::{Column, Table};
use crate::support::error::{Error, Result};
use crate::support::suggest;

impl Table {
    /// The columns in `names`, in that order.
    pub fn select(&self, names: &[impl AsRef<str>]) -> Result<Self> {
        let table = self.providing(names);
        let column = |name: &str| Ok(table.columns[table.position(name)?].clone());
        Self::checked(names.iter().map(|name| column(name.as_ref())).collect::<Result<Vec<_>>>()?)
    }

    /// The rows whose numbers, counted from 0, meet a `condition`.
    pub fn filter(&self, mut condition: impl FnMut(usize) -> bool) -> Self {
        self.pick(&Vec::from_iter((0..self.len()).filter(|&row| condition(row))))
    }

    /// The rows in `rows`, in that order.
    pub(crate) fn pick(&self, rows: &[usize]) -> Self {
        Self::new(self.columns().map(|(name, column)| (name, column.pick(rows))))
            .with_roles_of(self)
    }

    /// The rows in which each named column has one of the values beside its name.
    ///
    /// A value that the column never has is an error, since that is nearly always a slip.
    pub(crate) fn having(&self, conditions: &[(String, Column)]) -> Result<Self> {
        let table =
            self.providing(&conditions.iter().map(|condition| &condition.0).collect::<Vec<_>>());
        let mut rows: Vec<usize> = (0..table.len()).collect();
        for (name, wanted) in conditions {
            let (column, mut is_kept) = (table.column(name)?, vec![false; table.len()]);
            for index in 0..wanted.len() {
                let mut found = rows_with(column, wanted, index);
                if found.is_empty() {
                    found = rows_with(&column.as_key(name), &wanted.as_key(name), index);
                }
                if found.is_empty() && !table.is_empty() {
                    let message = format!("no row has {name} = {}", wanted.quote(index));
                    return Err(Error::new(message).hint(nearest(column, wanted, index)));
                }
                found.into_iter().for_each(|row| is_kept[row] = true);
            }
            rows.retain(|&row| is_kept[row]);
        }
        Ok(table.pick(&rows))
    }

    /// Adds a column at the end, or replaces the one of that name.
    pub(crate) fn with_column(&self, name: &str, column: Column) -> Result<Self> {
        if column.len() != self.len() {
            let (found, rows) = (column.len(), self.len());
            return Err(Error::new(format!("`{name}` has {found} values for {rows} rows")));
        }
        let table = self.claiming(name);
        let mut columns = table.columns.to_vec();
        match columns.iter_mut().find(|(own, _)| own == name) {
            Some((_, old)) => *old = column,
            None => columns.push((name.to_owned(), column)),
        }
        Ok(Self::checked(columns)?.with_roles_of(&table))
    }

    /// Gives every column a new name.
    pub(crate) fn with_names(&self, names: &[impl AsRef<str>]) -> Result<Self> {
        if names.len() != self.columns.len() {
            let (found, columns) = (names.len(), self.columns.len());
            return Err(Error::new(format!("there are {found} names for {columns} columns")));
        }
        let named = names.iter().zip(self.columns());
        Self::checked(named.map(|(name, (_, column))| (name.as_ref().to_owned(), column.clone())))
    }

    /// Changes names, from the first of each pair to the second.
    pub(crate) fn renamed(&self, changes: &[(String, String)]) -> Result<Self> {
        let is_in_the_way = |name: &str| {
            self.is_derived(name)
                && changes.iter().any(|it| it.1 == name)
                && changes.iter().all(|it| it.0 != name)
        };
        let cleared = self.without_roles(|name, _| is_in_the_way(name));
        let table = changes.iter().fold(cleared, |table, (old, _)| table.claiming(old));
        let mut names = table.names();
        for (old, new) in changes {
            names[table.position(old)?] = new;
        }
        Ok(table.with_names(&names)?.with_roles_of(&table))
    }

    /// Sorts by the first of `names`, then by the next. Rows that tie keep their order.
    pub(crate) fn sorted(&self, names: &[String], descending: bool) -> Result<Self> {
        let keys = names.iter().map(|name| self.column(name)).collect::<Result<Vec<_>>>()?;
        let mut rows: Vec<usize> = (0..self.len()).collect();
        rows.sort_by(|&a, &b| {
            let (a, b) = if descending { (b, a) } else { (a, b) };
            let orders = keys.iter().map(|key| match key {
                Column::Numbers(values) => (values[a] + 0.0).total_cmp(&(values[b] + 0.0)),
                Column::Text(values) => values[a].cmp(&values[b]),
            });
            orders.fold(Ordering::Equal, Ordering::then)
        });
        Ok(self.pick(&rows))
    }

    /// These rows and then those of `other`, which must have the same columns in any order.
    pub(crate) fn append(&self, other: &Self) -> Result<Self> {
        let mut names = self.names().into_iter().chain(other.names());
        if let Some(name) = names.find(|name| !self.has(name) || !other.has(name)) {
            if self.is_derived(name) || other.is_derived(name) {
                let [ours, theirs] =
                    [self, other].map(|table| table.without_roles(|own, _| own == name));
                return ours.append(&theirs);
            }
            return Err(Error::new(format!("only one of the tables has the column `{name}`"))
                .hint("give them the same columns with `select` or `with_column`"));
        }
        let columns = self.columns().map(|(name, _)| Ok((name, self.stacked(other, name)?)));
        Ok(Self::new(columns.collect::<Result<Vec<_>>>()?).with_roles_of(self))
    }

    /// One column of this table, followed by the same of `other`.
    pub(crate) fn stacked(&self, other: &Self, name: &str) -> Result<Column> {
        match (self.column(name)?, other.column(name)?) {
            (Column::Numbers(a), Column::Numbers(b)) => Ok(a.iter().chain(&**b).copied().collect()),
            (Column::Text(a), Column::Text(b)) => Ok(Column::Text([&**a, b].concat().into())),
            (empty, column) | (column, empty) if empty.len() == 0 => Ok(column.clone()),
            _ => Err(Error::new(format!(
                "`{name}` holds numbers in one table and text in the other"
            ))),
        }
    }
}

fn rows_with(column: &Column, wanted: &Column, index: usize) -> Vec<usize> {
    let rows = 0..column.len();
    match (column, wanted) {
        (Column::Numbers(values), Column::Numbers(wanted)) => {
            let floor = tolerance(values);
            rows.filter(|&row| is_same(values[row], wanted[index], floor)).collect()
        }
        (Column::Text(values), Column::Text(wanted)) => {
            rows.filter(|&row| values[row] == wanted[index]).collect()
        }
        _ => Vec::new(),
    }
}

fn nearest(column: &Column, wanted: &Column, index: usize) -> String {
    match (column, wanted) {
        (Column::Numbers(values), Column::Numbers(wanted)) => {
            let distance = |value: &f64| (value - wanted[index]).abs();
            let nearest = values.iter().min_by(|a, b| distance(a).total_cmp(&distance(b)));
            format!("the nearest is {}", nearest.unwrap_or(&f64::NAN))
        }
        (Column::Text(values), Column::Text(wanted)) => {
            let distinct = std::collections::BTreeSet::from_iter(values.iter().map(|it| &**it));
            let first: Vec<&str> = distinct.into_iter().take(20).collect();
            suggest::choices(&wanted[index], "values", &first)
        }
        (Column::Numbers(_), _) => "the column holds numbers".into(),
        (Column::Text(_), _) => "the column holds text".into(),
    }
}
