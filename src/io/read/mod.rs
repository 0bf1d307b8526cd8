//! Reads tables as people save them. What could mean two things is an error.

mod ffe;
mod header;
mod records;
mod touchstone;

use std::borrow::Cow;

use rayon::prelude::*;

use crate::support::error::{Error, Result};
use crate::table::{Column, Decimal, Table, is_missing, is_number, standard};
use header::{Head, RowPattern, column_names, count_numbers};
use records::{TextRecord, unguarded};

#[cfg(test)]
mod tests;

pub(super) use ffe::POLARIZED;
pub(crate) use records::needs_guard;

/// How many records are studied to learn the layout.
const SAMPLE: usize = 200;

/// What the user says about a file. The rest is found from its contents.
#[derive(Default)]
pub(crate) struct TextFormat {
    /// Names for the columns, in place of any that the file has.
    pub columns: Option<Vec<String>>,
    pub decimal: Option<Decimal>,
}

struct TextRow<'a> {
    line: usize,
    cells: Vec<Cow<'a, str>>,
}

/// The table in the `text` of a file whose name has this `extension`.
pub(super) fn parse_file(text: &str, extension: &str, layout: &TextFormat) -> Result<Table> {
    if ffe::is_ffe(text) {
        return ffe::parse(text, layout);
    }
    match touchstone::parse(text, extension)? {
        // Where each frequency has one line, the file is also plain text in columns.
        Some(network) => match parse(text, layout) {
            Ok(plain) if plain.len() == network.len() => {
                Ok(if layout.columns.is_some() { plain } else { plain.superseded_by(&network) })
            }
            plain if layout.columns.is_some() => plain,
            _ => Ok(network),
        },
        None => parse(text, layout),
    }
}

pub(super) fn parse(text: &str, layout: &TextFormat) -> Result<Table> {
    let [records, comments] = records::records(text)?;
    if records.is_empty() {
        return Err(Error::new("it is empty"));
    }
    let sample = sample(&records);
    let separator = records::separator(&sample, layout.decimal == Some(Decimal::Comma));
    let shape = RowPattern::of(&sample, separator);
    let Head { headings, start } = shape.head(&records, &comments)?;
    let is_one_column = |record: &TextRecord| Decimal::Comma.read(record.text).is_some();
    if (separator, start, &headings, layout.decimal) == (',', 1, &None, None)
        && records[1..].iter().all(is_one_column)
    {
        return Err(ambiguous(records[1].line, records[1].text, "one number or two"));
    }
    let is_headed = headings.is_some();
    let headings = headings.unwrap_or_else(|| vec![String::new(); shape.width()]);
    let rows = rows(&records[start..], separator, &headings)?;

    let is_used =
        |&at: &usize| !headings[at].is_empty() || rows.iter().any(|row| !row.cells[at].is_empty());
    let used: Vec<usize> = (0..headings.len()).filter(is_used).collect();
    let names = column_names(&used.iter().map(|&at| headings[at].clone()).collect::<Vec<_>>());
    names.iter().zip(&used).try_for_each(|(name, &at)| check_numbers(&rows, name, at))?;
    let table = Table::checked(names.into_iter().zip(columns(&rows, &used, separator, layout)?))?;
    let table = layout.columns.iter().try_fold(table, |table, names| table.with_names(names))?;
    let table = with_standard_polarizations(table);
    Ok(match records.get(start).filter(|_| !is_headed && layout.columns.is_none()) {
        Some(row) => {
            translated_by_comments(table, &shape.commented_headings(&comments, row), &rows)
        }
        None => table.translated(&table.names()),
    })
}

/// CST heads each curve with a comment. Several are told apart by a column `curve`, and only what all their headings share is translated.
fn translated_by_comments(
    table: Table,
    headers: &[(usize, Vec<String>)],
    rows: &[TextRow],
) -> Table {
    let above = |row: &TextRow| headers.partition_point(|header| header.0 < row.line);
    let Some(first) = rows.first().and_then(|row| above(row).checked_sub(1)) else { return table };
    let headers = &headers[first..rows.last().map_or(first, above)];
    let shared = |(at, heading): (usize, &String)| {
        if headers.iter().all(|other| other.1[at] == *heading) {
            heading.clone()
        } else {
            String::new()
        }
    };
    let table = table.translated(&headers[0].1.iter().enumerate().map(shared).collect::<Vec<_>>());
    let curves = || rows.iter().map(|row| (above(row) - first) as f64).collect();
    if headers.len() > 1 { table.with_derived("curve", curves(), None) } else { table }
}

/// Records spread over the file, from those that hold digits if any do.
fn sample<'a>(records: &[TextRecord<'a>]) -> Vec<TextRecord<'a>> {
    let spread = records.iter().copied().step_by(records.len().div_ceil(SAMPLE));
    let has_number =
        |record: &TextRecord| record.text.split([',', ';', '|', '\t', ' ', '"']).any(is_number);
    let data: Vec<_> = spread.clone().filter(has_number).collect();
    if data.is_empty() { spread.collect() } else { data }
}

/// The rows of data, less a repeated header and closing remarks.
fn rows<'a>(
    records: &[TextRecord<'a>],
    separator: char,
    headings: &[String],
) -> Result<Vec<TextRow<'a>>> {
    let row =
        |record: &TextRecord<'a>| TextRow { line: record.line, cells: record.cells(separator) };
    let mut rows: Vec<TextRow> = records.par_iter().map(row).collect();
    let width = headings.len();
    if rows.first().is_some_and(|row| count_numbers(&row.cells) > 0) {
        rows.retain(|row| row.cells != headings);
        let is_remark = |TextRow { cells, .. }: &mut TextRow| {
            let is_lone = width > 1 && cells[1..].iter().all(|cell| cell.is_empty());
            count_numbers(cells) == 0 && (is_lone || cells.len() != width)
        };
        while rows.pop_if(is_remark).is_some() {}
    }
    for TextRow { line, cells } in &mut rows {
        while cells.len() > width && cells.pop_if(|cell| cell.is_empty()).is_some() {}
        if cells.len() != width {
            let found = cells.len();
            let message = format!("it has {width} columns, but line {line} has {found}");
            let hint = "put quotes around a cell that holds the separator, and # before a comment";
            return Err(Error::new(message).hint(hint));
        }
    }
    Ok(rows)
}

/// Fails if a standard column of numbers holds some text, which would make all of it text.
fn check_numbers(rows: &[TextRow], name: &str, at: usize) -> Result<()> {
    if standard(name).is_none() || ["polarization", "axis"].contains(&name) {
        return Ok(());
    }
    let is_text = |row: &&TextRow| !is_number(&row.cells[at]) && !is_missing(&row.cells[at]);
    match rows.par_iter().find_first(is_text) {
        Some(TextRow { line, cells }) if rows.iter().any(|row| is_number(&row.cells[at])) => {
            Err(Error::new(format!(
                "the column `{name}` must hold numbers, but line {line} has {:?}",
                cells[at]
            )))
        }
        _ => Ok(()),
    }
}

/// A column is of numbers if every cell in it is a number or missing, and of text otherwise.
fn columns(
    rows: &[TextRow],
    used: &[usize],
    separator: char,
    layout: &TextFormat,
) -> Result<Vec<Column>> {
    let is_numeric = |&at: &usize| {
        rows.par_iter().all(|row| is_number(&row.cells[at]) || is_missing(&row.cells[at]))
    };
    let numeric: Vec<usize> = used.iter().copied().filter(is_numeric).collect();
    let decimal = layout.decimal.map_or_else(|| decimal(rows, &numeric, separator), Ok)?;
    let column = |&at: &usize| {
        if !numeric.contains(&at) {
            let texts = rows.iter().map(|row| unguarded(&row.cells[at]).into());
            return Ok(Column::Text(texts.collect()));
        }
        let number = |TextRow { line, cells }: &TextRow| match decimal.read(&cells[at]) {
            Some(value) => Ok(value),
            None if is_missing(&cells[at]) => Ok(f64::NAN),
            None => Err(Error::new(format!(
                "line {line} has {:?}, but the file's decimal mark is a {}",
                cells[at],
                if decimal == Decimal::Point { "point" } else { "comma" }
            ))),
        };
        rows.iter().map(number).collect()
    };
    used.par_iter().map(column).collect::<Vec<_>>().into_iter().collect()
}

/// The decimal mark, from the first number that can be read in only one way.
fn decimal(rows: &[TextRow], numeric: &[usize], separator: char) -> Result<Decimal> {
    let cells = || rows.iter().flat_map(|row| numeric.iter().map(|&at| (row.line, &row.cells[at])));
    let Some((line, cell)) = cells().find(|(_, cell)| cell.contains(',')) else {
        return Ok(Decimal::Point);
    };
    let only_mark = |cell| match (Decimal::Point.read(cell), Decimal::Comma.read(cell)) {
        (Some(_), None) => Some(Decimal::Point),
        (None, Some(_)) => Some(Decimal::Comma),
        _ => None,
    };
    // Spreadsheets separate with semicolons where the comma is the decimal mark.
    (cells().find_map(|(_, cell)| only_mark(cell)))
        .or((separator == ';').then_some(Decimal::Comma))
        .ok_or_else(|| ambiguous(line, cell, "a decimal or a count of thousands"))
}

fn ambiguous(line: usize, cell: &str, meanings: &str) -> Error {
    Error::new(format!("{cell:?} on line {line} may be {meanings}"))
        .hint(r#"state the decimal mark: load_table(path, #{ decimal: "," }) or "." "#.trim_end())
}

fn with_standard_polarizations(table: Table) -> Table {
    let Ok(Column::Text(texts)) = table.column("polarization") else { return table };
    let standard = |text: &std::sync::Arc<str>| {
        let own =
            ["theta", "phi", "rhcp", "lhcp"].into_iter().find(|it| it.eq_ignore_ascii_case(text));
        own.map_or_else(|| text.clone(), Into::into)
    };
    let column = Column::Text(texts.iter().map(standard).collect());
    table.with_column("polarization", column).unwrap_or(table)
}
