//! Gives a table our columns beside those that it came with.
//!
//! A file's columns keep their names, places and values. Ours follow them, and give way to any that a
//! script makes under the same name.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::headings::{FREQUENCY_UNITS, Meaning, Trace};
use super::matching::is_same;
use super::names::COORDINATES;
use super::{Column, Table, is_number};

/// Frequencies without a unit are in hertz if they reach this far. No other unit is believable then.
const PLAINLY_HERTZ: f64 = 1e8;

/// The part that a column has in a translation.
#[derive(Clone, Debug, PartialEq)]
pub(super) enum Role {
    /// Another column says the same in our terms.
    Original,
    /// It was added, perhaps for one original.
    Derived(Option<String>),
}

pub(super) type Roles = Arc<BTreeMap<String, Role>>;

impl Table {
    /// A table from a file whose columns have these `headings`. One that is written as we write names is a script's own, and is left alone.
    pub(crate) fn translated(&self, headings: &[impl AsRef<str>]) -> Self {
        self.translating(headings, |heading, _| !is_our_style(heading))
    }

    /// The table and then `ours`, which stand for all of it.
    pub(crate) fn superseded_by(&self, ours: &Self) -> Self {
        let mut table = self.clone();
        for (name, _) in self.columns().filter(|(name, _)| !ours.has(name)) {
            table.set_role(name, Some(Role::Original));
        }
        ours.columns()
            .fold(table, |table, (name, column)| table.with_derived(name, column.clone(), None))
    }

    /// The table with one more derived column, unless it has that name already.
    pub(crate) fn with_derived(mut self, name: &str, column: Column, source: Option<&str>) -> Self {
        if !self.has(name) {
            self.columns =
                self.columns.iter().cloned().chain([(name.to_owned(), column)]).collect();
            self.set_role(name, Some(Role::Derived(source.map(Into::into))));
        }
        self
    }

    /// The table as it is plotted, fitted and matched: with our name and unit in place of any other,
    /// but for the columns that are `named`.
    pub(crate) fn in_our_terms(&self, named: &[&str]) -> Self {
        let table = self.providing(named);
        let is_wanted =
            |heading: &str, name: &str| !is_our_style(heading) || COORDINATES.contains(&name);
        let table = table.translating(&table.names(), is_wanted).with_losses();
        let is_named = |name: &str| named.iter().any(|own| own.eq_ignore_ascii_case(name));
        table.without_roles(|name, role| match role {
            _ if is_named(name) => false,
            Role::Original => true,
            Role::Derived(source) => source.as_deref().is_some_and(is_named),
        })
    }

    /// The table with the columns of these `names`, if others can be turned into them.
    pub(crate) fn providing(&self, names: &[impl AsRef<str>]) -> Self {
        let is_complete =
            |table: &Self| names.iter().all(|name| table.column(name.as_ref()).is_ok());
        let is_asked = |_: &str, name: &str| names.iter().any(|own| own.as_ref() == name);
        let converted =
            || Some(self.translating(&self.names(), is_asked).with_losses()).filter(is_complete);
        let stacked = || self.traces_stacked().filter(is_complete);
        if is_complete(self) { None } else { converted().or_else(stacked) }
            .unwrap_or_else(|| self.clone())
    }

    /// The table with curves that stand side by side set one after another, each with its variables as columns.
    pub(crate) fn traces_stacked(&self) -> Option<Self> {
        let traces = self.columns().filter_map(|(name, it)| Some((name, Trace::of(name)?, it)));
        let traces: Vec<_> = traces.collect();
        let shared =
            self.without(&traces.iter().map(|trace| trace.0).collect::<Vec<_>>()).without_derived();
        let mut sets: Vec<&[(String, f64)]> = Vec::new();
        for (_, Trace { variables, .. }, _) in &traces {
            sets.extend(Some(&variables[..]).filter(|set| !sets.contains(set)));
        }
        let block = |set: &[(String, f64)]| {
            let variables = set.iter().map(|(name, value)| {
                (name.clone(), std::iter::repeat_n(*value, self.len()).collect())
            });
            let own = traces.iter().filter(|trace| trace.1.variables == set);
            let curves = own.map(|trace| (trace.1.heading.clone(), trace.2.clone()));
            Self::checked(shared.columns.iter().cloned().chain(variables).chain(curves)).ok()
        };
        let stacked =
            sets.into_iter().map(block).reduce(|all, next| all?.append(&next?).ok())??;
        Some(stacked.translated(&stacked.names()))
    }

    /// The table with any frequency or angle that has no unit given the one that suits `other`, so that it is not passed over as a key.
    pub(super) fn with_units_like(&self, other: &Self) -> Self {
        let top = |values: &[f64]| values.iter().copied().fold(f64::MIN_POSITIVE, f64::max);
        let mut table = self.clone();
        for (heading, column) in self.columns() {
            let Some(values) = column.numbers() else { continue };
            let units = FREQUENCY_UNITS.iter().map(|unit| unit.0).chain(["deg"]);
            let misfit = |meaning: Meaning| {
                let ratio =
                    meaning.convert(top(values)) / top(other.numbers(&meaning.name).ok()?);
                Some((ratio.ln().abs(), meaning))
            };
            let misfits = units.filter_map(|unit| misfit(Meaning::in_unit(heading, unit)?));
            let likeliest = misfits.min_by(|a, b| a.0.total_cmp(&b.0));
            if let Some((_, meaning)) = likeliest.filter(|it| COORDINATES.contains(&&*it.1.name)) {
                let converted = values.iter().map(|&value| meaning.convert(value)).collect();
                table = table.with_derived(&meaning.name, converted, Some(heading));
            }
        }
        table
    }

    pub(super) fn without_originals(&self) -> Self {
        self.without_roles(|_, role| *role == Role::Original)
    }

    pub(crate) fn without_derived(&self) -> Self {
        self.without_roles(|_, role| *role != Role::Original)
    }

    pub(super) fn is_derived(&self, name: &str) -> bool {
        matches!(self.roles.get(name), Some(Role::Derived(_)))
    }

    /// The table once a script has made the column `name` its own. What was derived from it, or says the same, no longer holds.
    pub(super) fn claiming(&self, name: &str) -> Self {
        let meaning = Meaning::of(name)
            .map(|meaning| meaning.name)
            .filter(|meant| meant != name && self.is_derived(meant));
        let mut table = self.without_roles(|own, role| {
            *role == Role::Derived(Some(name.into())) || Some(own) == meaning.as_deref()
        });
        table.set_role(name, None);
        table
    }

    /// The table less the columns that `is_dropped` picks. The original of one that goes is then a column like any other.
    pub(super) fn without_roles(&self, is_dropped: impl Fn(&str, &Role) -> bool) -> Self {
        let dropped: Vec<_> =
            self.roles.iter().filter(|(name, role)| is_dropped(name, role)).collect();
        let mut table =
            self.without(&dropped.iter().map(|(name, _)| name.as_str()).collect::<Vec<_>>());
        for (_, role) in dropped {
            if let Role::Derived(Some(source)) = role {
                table.set_role(source, None);
            }
        }
        table
    }

    fn set_role(&mut self, name: &str, role: Option<Role>) {
        let roles = Arc::make_mut(&mut self.roles);
        match role {
            Some(role) => roles.insert(name.to_owned(), role),
            None => roles.remove(name),
        };
    }

    /// Adds what the `headings` mean, where `is_wanted` says so of the heading and our name. Two that mean the same add nothing, unless one is a script's own.
    fn translating(
        &self,
        headings: &[impl AsRef<str>],
        is_wanted: impl Fn(&str, &str) -> bool,
    ) -> Self {
        let meant = |((source, column), heading): ((&str, &Column), &str)| {
            let values = column.numbers()?;
            let is_hertz = || values.iter().any(|&value| value >= PLAINLY_HERTZ);
            let in_hertz = || Meaning::in_unit(heading, "hz").filter(|_| is_hertz());
            let meaning = Meaning::of(heading).or_else(in_hertz);
            let meaning = meaning.filter(|it| it.name != source && is_wanted(heading, &it.name))?;
            let converted: Arc<[f64]> = values.iter().map(|&it| meaning.convert(it)).collect();
            Some((source.to_owned(), converted, meaning.name))
        };
        let found: Vec<_> =
            self.columns().zip(headings.iter().map(AsRef::as_ref)).filter_map(meant).collect();
        let mut table = self.clone();
        for (source, values, name) in &found {
            let mut rivals = found.iter().filter(|other| other.2 == *name && other.0 != *source);
            if rivals.all(|other| is_our_style(source) && !is_our_style(&other.0)) {
                table = table.with_derived(name, Column::Numbers(values.clone()), Some(source));
            }
            let is_alike = |(&a, &b): (&f64, &f64)| is_same(a, b, 0.0) || a.is_nan() && b.is_nan();
            let agrees = |ours: &[f64]| ours.iter().zip(&**values).all(is_alike);
            if table.has(name) && table.numbers(name).is_ok_and(agrees) {
                table.set_role(source, Some(Role::Original));
            }
        }
        // Numbers with some text among them get our name too, so that the fault is found and the column is not passed over.
        for ((source, column), heading) in self.columns().zip(headings.iter().map(AsRef::as_ref)) {
            if let (Column::Text(texts), Some(meaning)) = (column, Meaning::of(heading))
                && is_wanted(heading, &meaning.name)
                && texts.iter().any(|text| is_number(text))
            {
                table = table.with_derived(&meaning.name, column.clone(), Some(source));
            }
        }
        table
    }

    /// Adds the imaginary parts that derived loss tangents stand for. They are never kept, since either source may change.
    fn with_losses(mut self) -> Self {
        let names = [["eps_real", "tan_delta", "eps_imag"], ["mu_real", "tan_delta_m", "mu_imag"]];
        for [real, tangent, imaginary] in names {
            if let (Ok(reals), Ok(tangents)) = (self.numbers(real), self.numbers(tangent))
                && self.is_derived(tangent)
            {
                let losses = reals.iter().zip(tangents).map(|(re, tan)| -re.abs() * tan).collect();
                self = self.with_derived(imaginary, losses, None);
            }
        }
        self
    }
}

/// Whether a heading is written as we write names, such as `frequency_ghz`.
fn is_our_style(heading: &str) -> bool {
    heading.contains('_')
        && heading.chars().all(|c| c.is_ascii_lowercase() || c.is_ascii_digit() || c == '_')
}
