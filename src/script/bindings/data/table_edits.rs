//! New tables from old ones, and comparing two.

use rhai::{Dynamic, FnPtr, INT, Map};

use super::tables::{Named, Names, filled, row, tabled};
use crate::script::calling::binding::Binding;
use crate::script::calling::call::Call;
use crate::script::calling::convert::{Numbers, describe, from_script};
use crate::script::calling::state::Callback;
use crate::support::error::{Error, Result};
use crate::table::{Column, Comparison, Table};

pub(crate) const BINDINGS: &[Binding] = &[
    Binding {
        forms: &["table.select(names)"],
        doc: "A table of the named columns, in that order.",
        example: tabled!(r#"print(t.select(["frequency_hz", "rcs_dbsm"]));"#),
        call: |call| {
            let (table, Names(names)): (Table, _) = (call.next()?, call.next()?);
            table.select(&names).map(Dynamic::from)
        },
    },
    Binding {
        forms: &["table.filter(condition)"],
        doc: "A table of the rows that meet a condition. That is a function of the row, or a map \
              from columns to a value or a list of values. Numbers match within one part in a \
              million, and a value that its column never has is an error.",
        example: tabled!(
            "print(t.filter(|row| row.rcs_dbsm > -15));\nprint(t.filter(#{ frequency_hz: 3*GHz }));"
        ),
        call: filter,
    },
    Binding {
        forms: &["table.with_column(name, values)"],
        doc: "The table with a column added or replaced. `values` is a list, one value for all \
              rows, or a function of the row.",
        example: tabled!(r#"print(t.with_column("rcs_m2", |row| 10 ** (row.rcs_dbsm / 10)));"#),
        call: with_column,
    },
    Binding {
        forms: &["table.rename(names)"],
        doc: "The table with new names for some columns, given as a map from old to new.",
        example: tabled!(r#"print(t.rename(#{ rcs_dbsm: "exact_dbsm" }));"#),
        call: |call| {
            let (table, Named(changes)): (Table, _) = (call.next()?, call.next()?);
            table.renamed(&changes).map(Dynamic::from)
        },
    },
    Binding {
        forms: &["table.sort(names, #{ descending })"],
        doc: "A table sorted by one column, or by each of a list in turn. Ties keep their order.",
        example: tabled!(r#"print(t.sort("rcs_dbsm", #{ descending: true }));"#),
        call: |call| {
            let (table, Names(names)): (Table, _) = (call.next()?, call.next()?);
            table.sorted(&names, call.option("descending")?.unwrap_or(false)).map(Dynamic::from)
        },
    },
    Binding {
        forms: &["table.resample(name, values)"],
        doc: "The table at other values of one column, on straight lines between its rows. Each curve \
              is resampled by itself, and phases go the shorter way round. A value beyond the ends is an error.",
        example: tabled!(r#"print(t.resample("frequency_hz", [1.234*GHz, 2.345*GHz]));"#),
        call: |call| {
            let (table, name, Numbers(values)): (Table, String, _) =
                (call.next()?, call.next()?, call.next()?);
            table.resampled(&name, &values).map(Dynamic::from)
        },
    },
    Binding {
        forms: &["table.append(other)"],
        doc: "A new table with the rows of both, which must have the same columns.",
        example: tabled!("frequencies(4*GHz);\nt = t.append(mie(10*cm, pec));"),
        call: |call| call.next::<Table>()?.append(&call.next()?).map(Dynamic::from),
    },
    Binding {
        forms: &["table.join(other, #{ on, prefix })"],
        doc: "The table with the columns of `other` beside its own. Each row must match exactly \
              one row of `other` in the key columns `on`: by default the coordinates that both \
              have. A name that is taken gets `prefix`, by default \"other_\".",
        example: tabled!(r#"print(t.join(mie(20*cm, pec), #{ prefix: "large_" }));"#),
        call: |call| {
            let (table, other): (Table, Table) = (call.next()?, call.next()?);
            let prefix = call.option("prefix")?.unwrap_or_else(|| String::from("other_"));
            table.join(&other, keys(call)?, &prefix).map(Dynamic::from)
        },
    },
    Binding {
        forms: &["table.compare(reference, #{ column, on, clip_db, subset, interpolate })"],
        doc: "How far `rcs_dbsm`, or another `column`, is from a reference, in dB. It gives a map \
              of `mean_db`, `max_db`, the `worst` row and the count of `rows`. Rows are matched \
              as in `join`, one to one; with `subset: true` the reference may have more. \
              `clip_db` raises both curves to that far below the reference's peak. With `interpolate: true` \
              the reference is resampled at the table's own steps.",
        example: tabled!("print(t.compare(mie(11*cm, pec), #{ clip_db: 30 }).mean_db);"),
        call: compare,
    },
];

enum Condition {
    Function(FnPtr),
    Values(Named<Column>),
}

from_script!(Condition, "a function of the row, or a map such as #{ phi_deg: 90 }", |value| {
    let function = FnPtr::from_script(value).map(Self::Function);
    function.or_else(|| Named::from_script(value).map(Self::Values))
});

fn keys(call: &Call) -> Result<Option<Vec<String>>> {
    Ok(call.option("on")?.map(|Names(names)| names))
}

/// What `function` gives for each row.
fn for_rows(call: &Call, table: &Table, function: FnPtr) -> Result<Vec<Dynamic>> {
    let callback = Callback::new(function, call);
    let function = callback.bind(call);
    (0..table.len()).map(|at| function([row(table, at)])).collect()
}

fn filter(call: &mut Call) -> Result<Dynamic> {
    let table: Table = call.next()?;
    let function = match call.next()? {
        Condition::Values(Named(values)) => return table.having(&values).map(Dynamic::from),
        Condition::Function(function) => function,
    };
    let mut rows = Vec::new();
    for (row, verdict) in for_rows(call, &table, function)?.iter().enumerate() {
        let is_kept = verdict.as_bool().map_err(|_| {
            let found = describe(call.engine(), verdict);
            Error::new(format!("the condition must give true or false, not {found}"))
        })?;
        rows.extend(is_kept.then_some(row));
    }
    Ok(Dynamic::from(table.pick(&rows)))
}

fn with_column(call: &mut Call) -> Result<Dynamic> {
    let (table, name, mut values): (Table, String, Dynamic) =
        (call.next()?, call.next()?, call.next()?);
    if let Some(function) = values.clone().try_cast() {
        values = for_rows(call, &table, function)?.into();
    }
    table.with_column(&name, filled(&name, &values, table.len())?).map(Dynamic::from)
}

fn compare(call: &mut Call) -> Result<Dynamic> {
    let (table, reference): (Table, Table) = (call.next()?, call.next()?);
    let how = Comparison {
        column: call.option("column")?.unwrap_or_else(|| "rcs_dbsm".into()),
        on: keys(call)?,
        clip_db: call.option("clip_db")?,
        subset: call.option("subset")?.unwrap_or(false),
        interpolate: call.option("interpolate")?.unwrap_or(false),
    };
    let difference = table.compare(&reference, how)?;
    let facts = [
        ("mean_db", Dynamic::from(difference.mean)),
        ("max_db", difference.largest.into()),
        ("worst", row(&difference.table, difference.worst_row).into()),
        ("rows", (difference.table.len() as INT).into()),
    ];
    Ok(facts.into_iter().map(|(name, value)| (name.into(), value)).collect::<Map>().into())
}
