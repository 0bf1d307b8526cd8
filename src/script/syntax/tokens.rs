//! The text of a script as the parser meets it.

use rhai::{Position, Token};

pub(crate) type Tokens = [(Token, Position)];

/// The text with a first line of `#!` left empty, so that the lines keep their numbers.
pub(super) fn without_shebang(text: &str) -> &str {
    if text.starts_with("#!") { text.trim_start_matches(|c| c != '\n') } else { text }
}

/// Whether a position can be trusted. Rhai stops counting lines and columns at 65,535.
pub(crate) fn is_exact(position: Position) -> bool {
    [position.line(), position.position()].iter().flatten().all(|&count| count < u16::MAX.into())
}
