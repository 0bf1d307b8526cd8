//! Lines and numbers of mesh files that are text.

use glam::DVec3;

use crate::support::error::{Error, Result};

/// STL can hold no larger coordinate, and products of larger ones may overflow.
pub(super) const MAX_COORDINATE: f64 = f32::MAX as f64;

/// The text in `bytes`, unless they are binary.
pub(super) fn text(bytes: &[u8]) -> Option<String> {
    crate::support::text::decode(bytes).ok()
}

/// The lines of `text`, whichever way they end, numbered from 1.
pub(super) fn lines(text: &str) -> impl Iterator<Item = (usize, &str)> {
    let is_blank = |c: char| c.is_whitespace() || c.is_control() || c == '\u{feff}';
    let lines = text.lines().flat_map(|line| line.split('\r'));
    (1..).zip(lines.map(move |line| line.trim_matches(is_blank)))
}

/// A word from a file, short enough to show in an error.
pub(super) fn quoted(word: &str) -> String {
    format!("`{}`", word.chars().take(30).flat_map(char::escape_debug).collect::<String>())
}

/// Reads three coordinates.
pub(super) fn vertex<'a>(words: &mut impl Iterator<Item = &'a str>) -> Result<DVec3> {
    let mut next =
        || coordinate(words.next().ok_or_else(|| Error::new("a vertex needs three coordinates"))?);
    Ok(DVec3::new(next()?, next()?, next()?))
}

/// The coordinate in `word`. Fortran's exponents are read too: `1.5D+03`, and Nastran's `1.5+3`.
pub(super) fn coordinate(word: &str) -> Result<f64> {
    let in_fortran = || {
        let sign = word.rfind(['+', '-']).filter(|&at| at > 0);
        let at = sign.or_else(|| Some(word.find(['D', 'd'])? + 1))?;
        format!("{}e{}", word[..at].trim_end_matches(['D', 'd']), &word[at..]).parse().ok()
    };
    let number: Option<f64> = word.parse().ok().or_else(in_fortran);
    number.filter(|x| x.abs() <= MAX_COORDINATE).ok_or_else(|| {
        let error = Error::new(format!("{} is not a finite number", quoted(word)));
        if word.contains(',') { error.hint("write numbers as 1.5, with no commas") } else { error }
    })
}

pub(super) fn integer(word: &str) -> Result<i64> {
    word.parse().map_err(|_| Error::new(format!("{} is not a whole number", quoted(word))))
}
