//! Making, reading, saving and loading tables.

use std::path::PathBuf;

use rhai::{Array, Dynamic, INT, Map};

use crate::analysis::FarField;
use crate::io::{TextFormat, encode, load};
use crate::script::calling::binding::Binding;
use crate::script::calling::call::Call;
use crate::script::calling::convert::{FromScript, from_script, keyword, list, number};
use crate::support::error::{Error, Result, Subject};
use crate::table::{Column, Decimal, INCIDENCE_COLUMNS, Table};

/// An example that starts from a table, `t`.
macro_rules! tabled {
    ($rest:literal) => {
        concat!("frequencies(1*GHz, 3*GHz);\nlet t = mie(10*cm, pec);\n", $rest)
    };
}
pub(super) use tabled;

pub(crate) const BINDINGS: &[Binding] = &[
    Binding {
        forms: &["table(columns)"],
        doc: "A table from lists of numbers or of strings. In a map, the columns come in \
              alphabetical order; a list of [name, values] pairs keeps its own. A single value \
              fills its column. A list of maps gives a row for each.",
        example: "print(table(#{ frequency_hz: [1*GHz, 2*GHz], rcs_dbsm: [-20, -17] }));\n\
                  print(table([[\"x_m\", [0, 1]], [\"label\", \"top\"]]));",
        call: table,
    },
    Binding {
        forms: &["table.save(path)"],
        doc: "Writes the table beneath the output folder. The name ends in .csv (one header line), \
              .json (a list for each column), .npy (a structured array), .npz (an array for \
              each column), .ffe for an RCS as FEKO writes it, or .s1p, .s2p and so on for S-parameters.",
        example: tabled!(r#"t.save("sphere.csv");"#),
        call: |call| {
            let (table, path): (Table, PathBuf) = (call.next()?, call.next()?);
            call.write(&path, &encode(&table, &path)?)
        },
    },
    Binding {
        forms: &["table.columns()"],
        doc: "The names of the columns, as a list.",
        example: tabled!("print(t.columns());"),
        call: |call| {
            Ok(call.next::<Table>()?.names().into_iter().map(Into::into).collect::<Array>().into())
        },
    },
    Binding {
        forms: &["table.rows()"],
        doc: "The rows, as a list of maps from the name of a column to its value.",
        example: tabled!("print(t.rows()[0].rcs_dbsm);"),
        call: |call| {
            let table: Table = call.next()?;
            Ok((0..table.len()).map(|at| row(&table, at).into()).collect::<Array>().into())
        },
    },
    Binding {
        forms: &["table.column(name)"],
        doc: "The values of one column, as a list.",
        example: tabled!(r#"let first = t.column("rcs_dbsm")[0];"#),
        call: column,
    },
    Binding {
        forms: &["table.len()"],
        doc: "The number of rows.",
        example: tabled!("print(t.len());"),
        call: |call| Ok((call.next::<Table>()?.len() as INT).into()),
    },
    Binding {
        forms: &["load_table(path, #{ columns, decimal })"],
        doc: "Reads a table from CSV, text in columns, FEKO's .ffe or Touchstone. Headings of other \
              programs also give our columns, in SI units. It is the file that this script has \
              saved under that name, or else is found relative to the file that names it. \
              `columns` names the columns; with no header they are `column_1` and so on. \
              `decimal` is \".\" or \",\", for a file that leaves it in doubt.",
        example: tabled!("t.save(\"sphere.csv\");\nprint(load_table(\"sphere.csv\"));"),
        call: load_table,
    },
    Binding {
        forms: &["table.rcs()"],
        doc: "The radar cross sections of a saved far field: at the scene's frequencies, or with \
              none up to 10 cells per wavelength. The file does not say where the wave came \
              from, so those columns are there only if the scene has a `plane_wave`.",
        example: "add(sphere([0, 0, 0], 3*cm), pec);\nfrequencies(1*GHz);\n\
                  run().far_field().save(\"far.csv\");\nprint(load_table(\"far.csv\").rcs());",
        call: rcs,
    },
];

from_script!(Table, "a table, such as run().rcs()");

from_script!(Decimal, r#""." or ",""#, |value| keyword(
    value,
    &[(".", Self::Point), (",", Self::Comma)]
));

from_script!(Column, "a number or a string, or a list of only one of those", |value| {
    let cells = list::<Dynamic>(value).unwrap_or_else(|| vec![value.clone()]);
    let text = |cell| String::from_script(cell).map(Into::into);
    let texts = || cells.iter().map(text).collect::<Option<_>>().map(Self::Text);
    cells.iter().map(number).collect::<Option<_>>().or_else(texts)
});

pub(super) struct Names(pub(super) Vec<String>);

from_script!(Names, "the name of a column, or a list of them", |value| {
    String::from_script(value).map(|name| vec![name]).or_else(|| list(value)).map(Self)
});

/// Values by name, in the order given.
pub(super) struct Named<T>(pub(super) Vec<(String, T)>);

impl<T: FromScript> FromScript for Named<T> {
    fn expected() -> String {
        format!("a map, or a list of [name, value] pairs, with each value {}", T::expected())
    }

    fn from_script(value: &Dynamic) -> Option<Self> {
        if let Some(map) = Map::from_script(value) {
            let entry = |(name, value)| Some((format!("{name}"), T::from_script(&value)?));
            return map.into_iter().map(entry).collect::<Option<_>>().map(Self);
        }
        let pair = |pair: &Dynamic| {
            let [name, value] = list::<Dynamic>(pair)?.try_into().ok()?;
            Some((String::from_script(&name)?, T::from_script(&value)?))
        };
        list::<Dynamic>(value)?.iter().map(pair).collect::<Option<_>>().map(Self)
    }
}

/// The column `name` from a list, or from one value that fills `rows`.
pub(super) fn filled(name: &str, values: &Dynamic, rows: usize) -> Result<Column> {
    let column = Column::from_script(values).ok_or_else(|| {
        Error::new(format!("the column `{name}` must hold only numbers or only strings"))
    })?;
    Ok(if values.is_array() { column } else { column.pick(&vec![0; rows]) })
}

pub(super) fn row(table: &Table, row: usize) -> Map {
    table.columns().map(|(name, column)| (name.into(), cell(column, row))).collect()
}

fn cell(column: &Column, row: usize) -> Dynamic {
    match column {
        Column::Numbers(values) => values[row].into(),
        Column::Text(values) => (&*values[row]).into(),
    }
}

/// What a table is made from.
enum Contents {
    Columns(Named<Dynamic>),
    Rows(Vec<Map>),
}

from_script!(
    Contents,
    "a map of columns, a list of [name, values] pairs, or a list of maps, one for each row",
    |value| {
        Named::from_script(value).map(Self::Columns).or_else(|| list(value).map(Self::Rows))
    }
);

/// The columns of at least one row. All rows must have the same keys.
fn columns_of(rows: &[Map]) -> Result<Vec<(String, Dynamic)>> {
    for (number, row) in (1..).zip(rows) {
        let is_odd = |key: &&_| row.contains_key(*key) != rows[0].contains_key(*key);
        if let Some(key) = row.keys().chain(rows[0].keys()).find(is_odd) {
            return Err(Error::new(format!("only one of rows 1 and {number} has the key `{key}`")));
        }
    }
    let column = |key| rows.iter().map(|row| row[key].flatten_clone()).collect::<Array>();
    Ok(rows[0].keys().map(|key| (key.to_string(), column(key).into())).collect())
}

fn table(call: &mut Call) -> Result<Dynamic> {
    let columns = match call.next()? {
        Contents::Columns(Named(columns)) => columns,
        Contents::Rows(rows) => columns_of(&rows)?,
    };
    let rows = columns.iter().find_map(|(_, values)| Some(values.as_array_ref().ok()?.len()));
    let column =
        |(name, values): &(String, _)| Ok((name.clone(), filled(name, values, rows.unwrap_or(1))?));
    Table::checked(columns.iter().map(column).collect::<Result<Vec<_>>>()?).map(Dynamic::from)
}

fn load_table(call: &mut Call) -> Result<Dynamic> {
    let name: PathBuf = call.next()?;
    let beside = || call.beside_script(&name);
    let columns = call.option("columns")?.map(|Names(names)| names);
    let layout = TextFormat { columns, decimal: call.option("decimal")? };
    load(&call.state.folder.written(&name).unwrap_or_else(beside), &layout).map(Dynamic::from)
}

fn rcs(call: &mut Call) -> Result<Dynamic> {
    let far_field = FarField::try_from(&call.next::<Table>()?)?;
    let scene = call.state.scene.borrow();
    let table = Table::of_rcs(&far_field.rcs(&scene.frequencies, &scene.wave)?);
    let has_wave = call.state.origin(Subject::Wave).is_some();
    Ok(Dynamic::from(if has_wave { table } else { table.without(&INCIDENCE_COLUMNS) }))
}

fn column(call: &mut Call) -> Result<Dynamic> {
    let (table, name): (Table, String) = (call.next()?, call.next()?);
    let table = table.providing(&[&name]);
    let column = table.column(&name)?;
    Ok((0..table.len()).map(|row| cell(column, row)).collect::<Array>().into())
}
