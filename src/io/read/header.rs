//! Tells titles, the header and the data apart.

use std::borrow::Cow;

use super::records::{SPACES, TextRecord, unguarded};
use crate::support::error::{Error, Result};
use crate::table::{Meaning, is_missing, is_number, standard, unnamed};

const UNITS: [&str; 20] = [
    "", "-", "hz", "khz", "mhz", "ghz", "s", "ns", "ps", "deg", "°", "rad", "db", "dbsm", "m",
    "cm", "mm", "m2", "v", "v/m",
];

/// What a typical row of data looks like.
pub(super) struct RowPattern {
    pub separator: char,
    /// For each cell, whether it is a number.
    numeric: Vec<bool>,
}

/// The top of a file.
pub(super) struct Head {
    /// The headings, if there are any.
    pub headings: Option<Vec<String>>,
    /// The index of the first record of data.
    pub start: usize,
}

impl RowPattern {
    pub fn of(sample: &[TextRecord], separator: char) -> Self {
        let mut rows: Vec<_> = sample.iter().map(|record| record.cells(separator)).collect();
        if rows.iter().any(|row| count_numbers(row) > 0) {
            rows.retain(|row| count_numbers(row) > 0);
        }
        let alike = |width: &usize| rows.iter().filter(|row| row.len() == *width).count();
        let width = rows.iter().rev().map(Vec::len).max_by_key(alike).unwrap_or(0);
        rows.retain(|row| row.len() == width);
        let is_numeric = |at: usize| {
            let known = rows.iter().map(|row| &row[at]).filter(|cell| !is_missing(cell));
            2 * known.clone().filter(|cell| is_number(cell)).count() > known.count()
        };
        Self { separator, numeric: (0..width).map(is_numeric).collect() }
    }

    pub fn width(&self) -> usize {
        self.numeric.len()
    }

    /// Finds the first sound row, and looks above it for the header.
    pub fn head(&self, records: &[TextRecord], comments: &[TextRecord]) -> Result<Head> {
        let cells = |index: usize| records[index].cells(self.separator);
        let Some(first) = (0..records.len()).find(|&index| self.is_sound(&cells(index))) else {
            let headings = cells(0).iter().map(|cell| cell.to_string()).collect();
            return Ok(Head { headings: Some(headings), start: 1 });
        };
        let has_units = first > 1 && is_units(&cells(first - 1));
        let candidates = (0..first - usize::from(has_units))
            .filter_map(|index| Some((index, self.headings(&records[index], &records[first])?)));
        if let Some((index, mut headings)) = candidates.max_by_key(|(_, it)| count_standard(it)) {
            if has_units {
                for (heading, unit) in headings.iter_mut().zip(cells(first - 1)) {
                    add_unit(heading, &unit);
                }
            }
            let start = if has_units { first } else { index + 1 };
            return Ok(Head { headings: Some(headings), start });
        }
        // A damaged row is kept, so that it is reported and not lost as a title.
        let is_damaged = |row: &[Cow<str>]| 2 * count_numbers(row) >= row.len();
        let start = (0..first).rev().take_while(|&index| is_damaged(&cells(index))).last();
        let start = start.unwrap_or(first);
        if start > 0 {
            self.check_title(&records[start - 1])?;
        }
        let comment = comments.iter().rfind(|comment| comment.line < records[start].line);
        let headings = comment.and_then(|comment| self.headings(comment, &records[first]));
        Ok(Head { headings: headings.filter(|it| count_standard(it) > 0), start })
    }

    /// The comments that could name the columns of `row` and that say something we know, each with its line.
    pub fn commented_headings(
        &self,
        comments: &[TextRecord],
        row: &TextRecord,
    ) -> Vec<(usize, Vec<String>)> {
        let headings = comments.iter().filter_map(|it| Some((it.line, self.headings(it, row)?)));
        let is_known = |heading: &String| Meaning::of(heading).is_some();
        headings.filter(|(_, headings)| headings.iter().any(is_known)).collect()
    }

    fn is_sound(&self, row: &[Cow<str>]) -> bool {
        let numbers = || row.iter().zip(&self.numeric).filter(|it| *it.1).map(|it| it.0);
        row.len() >= self.numeric.iter().rposition(|&it| it).map_or(0, |last| last + 1)
            && numbers().any(|cell| is_number(cell))
            && numbers().all(|cell| is_number(cell) || is_missing(cell))
    }

    /// The cells of `record`, if they can name the columns of `row`.
    fn headings(&self, record: &TextRecord, row: &TextRecord) -> Option<Vec<String>> {
        let cells = record.cells(self.separator);
        let mut headings: Vec<String> = cells.iter().map(|cell| cell.to_string()).collect();
        if self.separator == SPACES && headings.len() > self.width() {
            headings = with_units_attached(headings);
            if headings.len() > self.width() {
                let closed = with_units_attached(with_brackets_closed(&cells));
                headings = if closed.len() == self.width() {
                    closed
                } else {
                    aligned(record.text, row.text)?
                };
            }
        }
        // The first column may be an unnamed index, and a column of no numbers may be empty.
        let is_named = |at: usize| headings.get(at).is_some_and(|heading| !heading.is_empty());
        let fits = (1..self.width()).all(|at| is_named(at) || !self.numeric[at])
            && (self.width()..headings.len()).all(|at| !is_named(at))
            && 2 * (0..self.width()).filter(|&at| is_named(at)).count()
                > self.numeric.iter().filter(|&&it| it).count();
        (fits && count_numbers(&cells) == 0).then(|| {
            headings.resize(self.width(), String::new());
            headings
        })
    }

    /// Fails if the line above the data looks more like a header that does not fit than a title.
    fn check_title(&self, record: &TextRecord) -> Result<()> {
        let mut cells = record.cells(self.separator);
        cells.retain(|cell| !cell.is_empty());
        let is_wide = self.separator != SPACES && 2 * cells.len() > self.width();
        if is_wide || count_standard(&cells) > 1 {
            let (line, count, width) = (record.line, cells.len(), self.width());
            let message = format!(
                "line {line} has {count} cells, and does not name the {width} columns below it"
            );
            let hint =
                "give each column a name that is not a number; if it is a title, start it with #";
            return Err(Error::new(message).hint(hint));
        }
        Ok(())
    }
}

pub(super) fn count_numbers(row: &[Cow<str>]) -> usize {
    row.iter().filter(|cell| is_number(cell)).count()
}

fn count_standard(headings: &[impl AsRef<str>]) -> usize {
    headings.iter().filter_map(|heading| standard(heading.as_ref())).count()
}

fn is_units(row: &[Cow<str>]) -> bool {
    row.iter().all(|cell| cell.starts_with(['(', '[']) || UNITS.contains(&&*cell.to_lowercase()))
}

fn add_unit(heading: &mut String, unit: &str) {
    let unit = unit.trim_matches(['(', ')', '[', ']', '-']).replace('°', "deg");
    let ending = format!("_{}", unit.to_lowercase().replace('/', "_per_"));
    if !unit.is_empty() && !heading.to_lowercase().ends_with(&ending) {
        *heading += &format!(" ({unit})");
    }
}

/// Joins `Abs(Phi` and `)[dB]`, which CST writes with spaces between.
fn with_brackets_closed(words: &[Cow<str>]) -> Vec<String> {
    let mut joined: Vec<String> = Vec::new();
    for word in words {
        match joined.last_mut() {
            Some(last) if last.matches(['(', '[']).count() > last.matches([')', ']']).count() => {
                last.extend([" ", word])
            }
            _ => joined.push(word.to_string()),
        }
    }
    joined
}

/// Joins `RCS` and `(dBsm)`.
fn with_units_attached(words: Vec<String>) -> Vec<String> {
    words.chunk_by(|_, next| next.starts_with(['(', '['])).map(|words| words.join(" ")).collect()
}

/// Reads a header set out in fixed columns: each word belongs to the nearest cell of `row`.
fn aligned(header: &str, row: &str) -> Option<Vec<String>> {
    let cells = placed_words(row);
    let mut headings = vec![Vec::new(); cells.len()];
    for (middle, word) in placed_words(header) {
        headings[(0..cells.len()).min_by_key(|&at| cells[at].0.abs_diff(middle))?].push(word);
    }
    header.trim().contains("  ").then(|| headings.iter().map(|words| words.join(" ")).collect())
}

/// Each word, after the place of its middle in half characters.
fn placed_words(line: &str) -> Vec<(usize, &str)> {
    let mut start = 0;
    let words = line.split(char::is_whitespace).map(|word| {
        let length = word.chars().count();
        start += length + 1;
        (2 * start - length, word)
    });
    words.filter(|(_, word)| !word.is_empty()).collect()
}

/// A distinct name for each heading. Repeats are all numbered, so that none passes for the other.
pub(super) fn column_names(headings: &[String]) -> Vec<String> {
    let name = |(at, heading): (usize, &String)| match standard(heading) {
        _ if heading.is_empty() => unnamed(at),
        Some(name) => name.to_owned(),
        None => unguarded(heading).to_owned(),
    };
    let names: Vec<_> = headings.iter().enumerate().map(name).collect();
    let repeats = |among: &[String], name| among.iter().filter(|&other| other == name).count();
    let distinct = |(at, name)| match repeats(&names, name) {
        1 => String::clone(name),
        _ => format!("{name}_{}", repeats(&names[..=at], name)),
    };
    names.iter().enumerate().map(distinct).collect()
}
