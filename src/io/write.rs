//! Tables as CSV and JSON, with the shortest digits that read back as the same number.

use std::borrow::Cow;
use std::ops::Range;

use csv::{QuoteStyle, Writer, WriterBuilder};
use rayon::prelude::*;
use ryu::Buffer;

use super::read::needs_guard;
use crate::table::{Column, Table};

/// How many rows one thread writes at a time.
const BATCH: usize = 4096;

/// One header line, then a line for each row.
pub(crate) fn csv(table: &Table) -> Vec<u8> {
    let names = table.names();
    let header = written(quoting(names.iter().copied()), |writer| {
        writer.write_record(names.iter().map(|name| guarded(name).into_owned()))
    });
    let texts = table.columns().flat_map(|(_, column)| match column {
        Column::Text(values) => &values[..],
        Column::Numbers(_) => &[],
    });
    let style = quoting(texts.map(|text| &**text));
    let write_row = |writer: &mut Writer<Vec<u8>>, row: usize| {
        for (_, column) in table.columns() {
            match column {
                Column::Numbers(values) => {
                    writer.write_field(digits(&mut Buffer::new(), values[row]))?
                }
                Column::Text(values) => writer.write_field(&*guarded(&values[row]))?,
            }
        }
        writer.write_record(None::<&str>)
    };
    let mut parts = in_batches(table.len(), |mut rows| {
        written(style, |writer| rows.try_for_each(|row| write_row(writer, row)))
    });
    parts.insert(0, header);
    parts.concat()
}

fn written(
    style: QuoteStyle,
    write: impl FnOnce(&mut Writer<Vec<u8>>) -> csv::Result<()>,
) -> Vec<u8> {
    let mut writer = WriterBuilder::new().quote_style(style).from_writer(Vec::new());
    write(&mut writer).expect("the rows are equally long");
    writer.into_inner().expect("memory takes every write")
}

/// Text is quoted if any of it holds what a reader might take for the separator.
fn quoting<'a>(mut texts: impl Iterator<Item = &'a str>) -> QuoteStyle {
    match texts.any(|text| text.contains(|c: char| c.is_whitespace() || ";|".contains(c))) {
        true => QuoteStyle::NonNumeric,
        false => QuoteStyle::Necessary,
    }
}

/// An object with a list for each column. A number that is not finite is `null`.
pub(super) fn json(table: &Table) -> Vec<u8> {
    let string = |text: &str| serde_json::Value::from(text).to_string();
    let mut parts = vec![b"{".to_vec()];
    for (index, (name, column)) in table.columns().enumerate() {
        let comma = if index > 0 { "," } else { "" };
        parts.push(format!("{comma}\n  {}: [", string(name)).into_bytes());
        let push = |mut bytes: Vec<u8>, row: usize| {
            bytes.extend((row > 0).then_some(b','));
            match column {
                Column::Numbers(values) if !values[row].is_finite() => bytes.extend(b"null"),
                Column::Numbers(values) => {
                    bytes.extend(digits(&mut Buffer::new(), values[row]).as_bytes())
                }
                Column::Text(values) => bytes.extend(string(&values[row]).as_bytes()),
            }
            bytes
        };
        parts.extend(in_batches(table.len(), |rows| rows.fold(Vec::new(), push)));
        parts.push(b"]".to_vec());
    }
    parts.push(b"\n}\n".to_vec());
    parts.concat()
}

fn in_batches(rows: usize, write: impl Fn(Range<usize>) -> Vec<u8> + Sync) -> Vec<Vec<u8>> {
    let firsts = (0..rows).into_par_iter().step_by(BATCH);
    firsts.map(|first| write(first..rows.min(first + BATCH))).collect()
}

fn digits(buffer: &mut Buffer, value: f64) -> &str {
    buffer.format(value + 0.0).trim_end_matches(".0")
}

/// An apostrophe keeps text from being taken for a formula, a number or a comment.
fn guarded(text: &str) -> Cow<'_, str> {
    if needs_guard(text) { format!("'{text}").into() } else { text.into() }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::{Config, RngSeed};

    use super::*;
    use crate::io::read::{TextFormat, parse};

    proptest! {
        #![proptest_config(Config {
            rng_seed: RngSeed::Fixed(1), cases: 2000, failure_persistence: None, ..Config::default()
        })]

        #[test]
        fn numbers_and_text_read_back_exactly_and_no_text_is_a_formula(
            rows in prop::collection::vec((any::<f64>(), "[aé1.,;|\"'=+@#\t \n-]{0,5}"), 1..8),
            order in prop::sample::select(vec![&["x", "Name"][..], &["Name", "x"], &["Name"]]),
        ) {
            let table = Table::new([
                ("x", rows.iter().map(|row| row.0).collect()),
                ("Name", Column::Text(rows.iter().map(|row| row.1.as_str().into()).collect())),
            ]).select(order).unwrap();
            let text = String::from_utf8(csv(&table)).unwrap();
            prop_assert_eq!(parse(&text, &TextFormat::default()).unwrap(), table);
            let at = order.iter().position(|name| *name == "Name").unwrap();
            for record in ::csv::Reader::from_reader(text.as_bytes()).records() {
                prop_assert!(!record.unwrap()[at].trim_start().starts_with(['=', '+', '-', '@']));
            }
        }
    }
}
