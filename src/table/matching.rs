//! Pairs the rows of two tables by their keys, to join or compare them.

use super::classes::Classes;
use super::names::VALUES;
use super::{Column, Meaning, Table};
use crate::analysis::ZERO_DB;
use crate::scene::Polarization;
use crate::support::error::{Error, Result, positive};

/// Keys that differ by less than this share are the same but for rounding.
const RELATIVE_TOLERANCE: f64 = 1e-6;

/// How to compare two tables.
pub(crate) struct Comparison {
    pub column: String,
    /// The key columns, if not the shared coordinates.
    pub on: Option<Vec<String>>,
    /// Both curves are raised to this many dB below the reference's peak.
    pub clip_db: Option<f64>,
    /// Whether the reference may have rows to spare.
    pub subset: bool,
    /// Whether it is interpolated where it has no row.
    pub interpolate: bool,
}

/// The absolute differences between two tables, in dB.
pub(crate) struct Difference {
    pub mean: f64,
    pub largest: f64,
    /// The table that was compared, and its row with the largest.
    pub table: Table,
    pub worst_row: usize,
}

impl Table {
    /// Adds the columns of the row of `other` that has the same keys. Those whose names are taken
    /// get `prefix`, which leaves the unit at the end.
    pub(crate) fn join(&self, other: &Self, on: Option<Vec<String>>, prefix: &str) -> Result<Self> {
        let ([ours, theirs], keys) = self.keyed(other, on, "")?;
        let partners = ours.partners(&theirs, &keys, "the other table")?;
        let is_key = |name: &str| keys.iter().any(|key| key == name);
        let table = self.without_roles(|name, _| {
            self.is_derived(name) && !is_key(name) && other.has(name) && !other.is_derived(name)
        });
        let is_added = |name: &str| {
            !(is_key(name) && table.has(name)
                || Meaning::of(name).is_some_and(|it| is_key(&it.name)) && table.has(name))
        };
        let added = other.columns().filter(|(name, _)| is_added(name)).map(|(name, column)| {
            ([if table.has(name) { prefix } else { "" }, name].concat(), column.pick(&partners))
        });
        Ok(Self::checked(table.columns.iter().cloned().chain(added))?.with_roles_of(&table))
    }

    pub(crate) fn compare(&self, reference: &Self, how: Comparison) -> Result<Difference> {
        let [table, reference] = [self, reference].map(|table| table.providing(&[&how.column]));
        let ours = table.decibels(&how.column)?;
        reference.decibels(&how.column)?;
        if ours.is_empty() {
            return Err(Error::new("there are no rows to compare"));
        }
        let ([keyed, mut reference], keys) = table.keyed(&reference, how.on, &how.column)?;
        // Curves run along the key with the most values, and need not share those.
        let mut along: Vec<&String> = keys.iter().filter(|_| how.interpolate).collect();
        along.sort_by_cached_key(|key| {
            std::cmp::Reverse(reference.column(key).map_or(0, |it| Classes::of(it).count))
        });
        for key in along {
            reference = reference.at_values_of(&keyed, key)?;
        }
        let partners = keyed.partners(&reference, &keys, "the reference")?;
        let theirs = reference.decibels(&how.column)?;
        // The pairing must hold from the other side too, or one row would be used twice.
        let used =
            if how.subset || how.interpolate { reference.pick(&partners) } else { reference };
        used.partners(&keyed, &keys, "the table").map_err(|error| {
            match used.len() > keyed.len() {
                true => {
                    error.hint("to leave out the reference's other rows, give #{ subset: true }")
                }
                false => error,
            }
        })?;

        let peak = partners.iter().map(|&row| theirs[row]).fold(f64::MIN, f64::max);
        let depth = how.clip_db.map_or(Ok(f64::INFINITY), |depth| positive("`clip_db`", depth))?;
        let clipped = |value: f64| value.max(peak - depth);
        let gap = |row: usize| (clipped(ours[row]) - clipped(theirs[partners[row]])).abs();
        let worst_row = (0..table.len()).max_by(|&a, &b| gap(a).total_cmp(&gap(b))).unwrap_or(0);
        let mean = (0..table.len()).map(gap).sum::<f64>() / table.len() as f64;
        Ok(Difference { mean, largest: gap(worst_row), table, worst_row })
    }

    /// The table resampled at the values that `other` has for `key`, unless it has them all or only one.
    fn at_values_of(self, other: &Self, key: &str) -> Result<Self> {
        let (Ok(wanted), Ok(own)) = (other.finite_numbers(key), self.numbers(key)) else {
            return Ok(self);
        };
        let classes = rounded_classes(&other.stacked(&self, key)?).groups();
        let places: Vec<f64> =
            classes.iter().filter_map(|rows| wanted.get(rows[0]).copied()).collect();
        let has_all = classes.iter().all(|rows| rows[rows.len() - 1] >= wanted.len());
        if has_all || own.iter().all(|&value| value == own[0]) {
            return Ok(self);
        }
        let hint = "use `filter` to keep the rows that it covers";
        let explained = |error: Error| error.within("cannot interpolate the reference").hint(hint);
        self.resampled(key, &places).map_err(explained)
    }

    /// Both tables with each quantity under one name and in one unit, and their keys.
    fn keyed(
        &self,
        other: &Self,
        on: Option<Vec<String>>,
        value: &str,
    ) -> Result<([Self; 2], Vec<String>)> {
        let is_shared = |name: &str| self.column(name).is_ok() && other.column(name).is_ok();
        let in_common = |name: String| {
            Meaning::of(&name).filter(|_| !is_shared(&name)).map_or(name, |meaning| meaning.name)
        };
        let on: Option<Vec<String>> = on.map(|names| names.into_iter().map(in_common).collect());
        let mut named: Vec<&str> = on.iter().flatten().map(String::as_str).collect();
        named.extend((!value.is_empty()).then_some(value));
        let [ours, theirs] = [self, other].map(|table| table.in_our_terms(&named));
        let tables = [ours.with_units_like(&theirs), theirs.with_units_like(&ours)];
        tables[0].keys(&tables[1], on, value).map(|keys| (tables, keys))
    }

    fn decibels(&self, name: &str) -> Result<Vec<f64>> {
        let values = self.finite_numbers(name)?;
        let per_decade = match name.to_lowercase().rsplit('_').next().unwrap_or_default() {
            "db" | "dbsm" => return Ok(values.to_vec()),
            "m2" => 10.0,
            "magnitude" => 20.0,
            _ => {
                return Err(Error::new(format!("cannot tell how to put `{name}` in dB")).hint(
                    "compare `magnitude`, or a column whose name ends in _db, _dbsm or _m2",
                ));
            }
        };
        if let Some(row) = values.iter().position(|&value| value < 0.0) {
            let row = row + 1;
            return Err(Error::new(format!("`{name}` is negative in row {row}, so has no dB")));
        }
        Ok(values.iter().map(|value| (per_decade * value.log10()).max(ZERO_DB)).collect())
    }

    /// The shared columns that are coordinates of either table; failing that, any shared labels.
    fn keys(&self, other: &Self, on: Option<Vec<String>>, value: &str) -> Result<Vec<String>> {
        let keys = on.unwrap_or_else(|| {
            let coordinates = [self.coordinates(), other.coordinates()].concat();
            let mut shared = self.names();
            shared.retain(|name| other.has(name) && *name != value && !VALUES.contains(name));
            let is_coordinate = |name: &&str| coordinates.iter().any(|(own, _)| own == name);
            if shared.iter().any(is_coordinate) {
                shared.retain(is_coordinate);
            }
            shared.into_iter().map(String::from).collect()
        });
        if keys.is_empty() {
            return Err(Error::new("the tables share no column on which to match their rows")
                .hint(format!("one has {}, and the other {}; give their key columns the same names with `rename`", self.names().join(", "), other.names().join(", "))));
        }
        Ok(keys)
    }

    /// For each row, the one row of `other` with the same keys. `whose` names `other` in errors.
    fn partners(&self, other: &Self, keys: &[String], whose: &str) -> Result<Vec<usize>> {
        let mut places = Classes::single(self.len() + other.len());
        for key in keys {
            places = places.split_by(&rounded_classes(&self.stacked(other, key)?.as_key(key)));
        }
        let theirs = Classes { of_row: places.of_row.split_off(self.len()), ..places }.groups();
        let partner = |(row, &place): (usize, &usize)| {
            match theirs[place][..] {
            [partner] => Ok(partner),
            [] => Err(Error::new(format!("{whose} has no row with {}", self.state(keys, row)))
                .hint("take both at the same points, choose the key columns with `on`, or compare with #{ interpolate: true }")),
            ref rows => Err(Error::new(format!(
                "{whose} has {} rows with {}",
                rows.len(),
                self.state(keys, row)
            ))
            .hint("keep one of them with `filter`, or name more key columns with `on`")),
        }
        };
        places.of_row.iter().enumerate().map(partner).collect()
    }

    fn state(&self, keys: &[String], row: usize) -> String {
        let value = |key| Some(format!("{key} = {}", self.column(key).ok()?.quote(row)));
        keys.iter().map(String::as_str).filter_map(value).collect::<Vec<_>>().join(", ")
    }
}

impl Column {
    /// The values as they are matched in a column of this `name`: each polarization under one of its names.
    pub(super) fn as_key(&self, name: &str) -> Self {
        let (Self::Text(texts), "polarization") = (self, name) else { return self.clone() };
        let usual = |text: &_| Polarization::named(text).map(|it| it.to_string().into());
        Self::Text(texts.iter().map(|text| usual(text).unwrap_or_else(|| text.clone())).collect())
    }
}

/// The difference that is mere rounding even beside zero, among such `values`.
pub(super) fn tolerance(values: &[f64]) -> f64 {
    1e-13 * values.iter().filter(|x| x.is_finite()).fold(0.0, |most, x| x.abs().max(most))
}

pub(super) fn is_same(a: f64, b: f64, floor: f64) -> bool {
    a == b || (a - b).abs() <= floor.max(RELATIVE_TOLERANCE * a.abs().min(b.abs()))
}

fn rounded_classes(column: &Column) -> Classes {
    let Column::Numbers(values) = column else { return Classes::of(column) };
    let mut rows: Vec<usize> = (0..values.len()).collect();
    rows.sort_by(|&a, &b| values[a].total_cmp(&values[b]));
    let (floor, mut root, mut leaders) = (tolerance(values), None, vec![0; values.len()]);
    for row in rows {
        root = root.filter(|&it: &usize| is_same(values[it], values[row], floor));
        leaders[row] = *root.get_or_insert(row);
    }
    Classes::new(leaders.into_iter())
}
