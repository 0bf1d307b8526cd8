//! Cuts text into records and cells.

use std::borrow::Cow;
use std::cell::RefCell;
use std::collections::BTreeMap;
use std::io::{Cursor, SeekFrom};

use csv::{Position, Reader, ReaderBuilder, StringRecord, Terminator};

use crate::support::error::{Error, Result};
use crate::table::{Decimal, is_missing, is_number};

/// What a comment starts with. `sep=` is a note to Excel.
pub(super) const COMMENTS: [&str; 5] = ["#", "%", "!", "//", "sep="];
/// What a spreadsheet leaves where a formula failed. These are cells, not comments.
const FAILURES: [&str; 6] = ["#N/A", "#DIV/0!", "#VALUE!", "#NUM!", "#REF!", "#NAME?"];
/// The separator that stands for any run of white space.
pub(super) const SPACES: char = ' ';

/// A line, or several if a quoted cell runs over them.
#[derive(Clone, Copy)]
pub(super) struct TextRecord<'a> {
    pub line: usize,
    pub text: &'a str,
}

/// The records that hold something, and apart from them the comments, less their marks.
pub(super) fn records(mut text: &str) -> Result<[Vec<TextRecord<'_>>; 2]> {
    let (mut records, mut comments, mut line) = (Vec::new(), Vec::new(), 1);
    while !text.is_empty() {
        let mut end = text.find('\n').unwrap_or(text.len());
        if let Some(comment) = comment(&text[..end]) {
            comments.push(TextRecord { line, text: comment });
        } else {
            if text[..end].contains('"') {
                end = record_end(text)
                    .ok_or_else(|| Error::new(format!("a quote on line {line} is never closed")))?;
            }
            if !is_filler(&text[..end]) {
                records.push(TextRecord { line, text: &text[..end] });
            }
        }
        line += 1 + text[..end].matches('\n').count();
        text = text.get(end + 1..).unwrap_or_default();
    }
    Ok([records, comments])
}

fn comment(line: &str) -> Option<&str> {
    let line = line.trim_start();
    let rest = COMMENTS.iter().find_map(|mark| line.strip_prefix(mark))?;
    (!FAILURES.iter().any(|failure| line.starts_with(failure))).then_some(rest)
}

/// Whether a line is blank, a row of empty cells or a ruled line.
fn is_filler(line: &str) -> bool {
    line.chars().all(|c| c.is_whitespace() || ",;|\"-=+".contains(c)) && !line.contains("\"\"\"")
}

/// The first line break outside quotes. A quote within a word, as in `9.9" almond`, opens nothing.
fn record_end(text: &str) -> Option<usize> {
    let (bytes, mut at) = (text.as_bytes(), 0);
    while at < bytes.len() && bytes[at] != b'\n' {
        let opens = bytes[at] == b'"' && (at == 0 || b",;|\t ".contains(&bytes[at - 1]));
        at += if opens { quoted_length(&text[at..])? } else { 1 };
    }
    Some(at)
}

/// The length of the quoted part with which `text` starts, both quotes included.
fn quoted_length(text: &str) -> Option<usize> {
    let mut at = 1;
    loop {
        at += text.strip_prefix('"').and(text[at..].find('"'))? + 1;
        if !text[at..].starts_with('"') {
            return Some(at);
        }
        at += 1;
    }
}

impl<'a> TextRecord<'a> {
    /// The cells, less their quotes and the space around them.
    pub fn cells(&self, separator: char) -> Vec<Cow<'a, str>> {
        let pads_a_quote = |(at, _)| {
            self.text[..at].ends_with(char::is_whitespace)
                || self.text[at + 1..].starts_with(char::is_whitespace)
        };
        if separator == SPACES || self.text.match_indices('"').any(pads_a_quote) {
            return self.spaced_cells(separator);
        }
        PARSERS.with_borrow_mut(|parsers| {
            parsers.entry(separator).or_insert_with(|| Parser::new(separator)).cells(self.text)
        })
    }

    /// The cells of a line that is not CSV: one in columns, or with space beside its quotes.
    fn spaced_cells(&self, separator: char) -> Vec<Cow<'a, str>> {
        let divides = |c: char| c == separator || (separator == SPACES && c.is_whitespace());
        let pads = |c: char| c.is_whitespace() && (separator == SPACES || c != separator);
        let (mut cells, mut rest) = (Vec::new(), self.text.trim_end_matches(pads));
        loop {
            rest = rest.trim_start_matches(pads);
            let quoted = if rest.starts_with('"') { quoted_length(rest).unwrap_or(0) } else { 0 };
            let (tail, next) = rest[quoted..].split_once(divides).unzip();
            let cell = rest[..quoted + tail.unwrap_or(&rest[quoted..]).len()].trim_end();
            cells.push(if quoted > 0 && quoted == cell.len() {
                cell[1..quoted - 1].replace("\"\"", "\"").into()
            } else {
                cell.into()
            });
            let Some(next) = next else { return cells };
            rest = next;
        }
    }
}

thread_local! {
    /// By separator. A parser costs far more to make than a line does to read.
    static PARSERS: RefCell<BTreeMap<char, Parser>> = RefCell::default();
}

/// Reads CSV a record at a time, so that a stray quote spoils no other.
struct Parser {
    reader: Reader<Cursor<Vec<u8>>>,
    fields: StringRecord,
}

impl Parser {
    fn new(separator: char) -> Self {
        let reader = ReaderBuilder::new()
            .delimiter(separator as u8)
            .terminator(Terminator::Any(0))
            .has_headers(false)
            .flexible(true)
            .from_reader(Cursor::default());
        Self { reader, fields: StringRecord::new() }
    }

    fn cells<'a>(&mut self, text: &'a str) -> Vec<Cow<'a, str>> {
        text.as_bytes().clone_into(self.reader.get_mut().get_mut());
        let rewound = self.reader.seek_raw(SeekFrom::Start(0), Position::new());
        if !rewound.and_then(|()| self.reader.read_record(&mut self.fields)).unwrap_or(false) {
            return vec![text.into()];
        }
        // Up to the first quote, each field can be borrowed from the text.
        let mut start = 0;
        let cell = |field: &str| {
            let same = text.get(start..start + field.len()).filter(|same| *same == field);
            start += field.len() + 1;
            same.map_or_else(|| field.trim().to_owned().into(), |same| same.trim().into())
        };
        self.fields.iter().map(cell).collect()
    }
}

/// The separator of most of `sample`. A comma comes late, since it may be a decimal mark.
pub(super) fn separator(sample: &[TextRecord], has_decimal_commas: bool) -> char {
    let divides = |separator: char, record: &TextRecord| {
        let record = &TextRecord { text: &without_quoted_text(record.text), ..*record };
        record.cells(separator).len() > 1
            && match separator {
                '\t' => !record.text.contains(",\t") && record.text.trim().contains('\t'),
                ',' if has_decimal_commas => record.text.contains('"'),
                ',' => !is_spaced_with_decimal_commas(record),
                _ => true,
            }
    };
    let divides_most = |&separator: &char| {
        2 * sample.iter().filter(|record| divides(separator, record)).count() >= sample.len()
    };
    [';', '\t', '|', ',', SPACES].into_iter().find(divides_most).unwrap_or(';')
}

/// Empties each quoted part, since what it holds divides nothing.
fn without_quoted_text(text: &str) -> String {
    text.split('"').step_by(2).collect::<Vec<_>>().join("\"\"")
}

fn is_spaced_with_decimal_commas(record: &TextRecord) -> bool {
    let words = || record.text.split_whitespace();
    let is_decimal = |word: &str| is_number(word) && !word.starts_with(',') && !word.ends_with(',');
    words().filter(|word| is_number(word)).count() > 1
        && words().filter(|word| word.contains(',')).all(is_decimal)
}

pub(super) fn unguarded(cell: &str) -> &str {
    cell.strip_prefix('\'').filter(|text| needs_guard(text)).unwrap_or(cell)
}

/// Whether a text must be written after an apostrophe, to be read as text here and in a
/// spreadsheet.
pub(crate) fn needs_guard(text: &str) -> bool {
    let text = text.trim_start_matches('\'');
    text.starts_with(|c: char| c.is_whitespace() || "=+-@,;|\"".contains(c))
        || COMMENTS.iter().any(|mark| text.starts_with(mark))
        || is_missing(text)
        || is_number(text)
}

/// The numbers on a `line` of a format that holds nothing else, with any separator and either decimal mark.
pub(super) fn numbers_on(line: usize, text: &str) -> Result<Vec<f64>> {
    let words = text.split([' ', '\t', ';', '"', '\u{a0}']).filter(|word| !word.is_empty());
    let has_decimal_commas = !text.contains('.')
        && words.clone().count() > 1
        && words.clone().all(|word| Decimal::Comma.read(word).is_some());
    let decimal = if has_decimal_commas { Decimal::Comma } else { Decimal::Point };
    let cells = words.flat_map(|word| word.split(move |c| c == ',' && !has_decimal_commas));
    let refusal = |cell| Error::new(format!("line {line} has {cell:?}, which is not a number"));
    let number = |cell| decimal.read(cell).ok_or_else(|| refusal(cell));
    cells.filter(|cell| !cell.is_empty()).map(number).collect()
}
