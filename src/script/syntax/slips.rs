//! Syntax errors, with a hint for what was pasted from a document or is a habit from elsewhere.

use rhai::{EvalAltResult, LexError, ParseError, ParseErrorType, Token};

use super::tokens::Tokens;
use crate::script::failure::raise;
use crate::support::error::Error;
use crate::support::text::lower_first;

const OPTIONS: &str = "options go in a map, written #{ key: value, key: value }";

/// Characters that cannot start a token, and what to type for them.
const STRANGERS: [(&str, &str); 9] = [
    ("“”„‘’«»″", "this is a curly quote, as word processors write; type a straight \""),
    ("−–—‐‑", "this is a typographic minus or dash; type a plain -"),
    ("×·∗", "multiply with *"),
    ("\u{a0}\u{2009}\u{202f}\u{200b}\u{feff}", "this is a special space; type a plain one"),
    ("°", "angles are in degrees already; leave the sign out"),
    ("µμ", "micro is written u, as in 5*um"),
    ("π", "write pi"),
    ("²³", "write a power with **, as in x ** 2"),
    ("'", "a string goes in double quotes, \"like this\""),
];

pub(super) fn explain(failure: &ParseError, text: &str, tokens: &Tokens) -> Box<EvalAltResult> {
    let (cause, position) = (failure.err_type(), failure.position());
    let line = position.line().and_then(|line| text.lines().nth(line - 1)).unwrap_or_default();
    let rest: String = line.chars().skip(position.position().unwrap_or(1) - 1).collect();
    let before = tokens.iter().take_while(|(_, at)| *at < position);
    let before: Vec<&Token> = before.map(|(token, _)| token).collect();
    let starts_line = line.trim_start() == rest;
    let hint = stranger(cause, &rest).or_else(|| habit(cause, &before, &rest, starts_line));
    let error = Error::new(format!("syntax error: {}", lower_first(&cause.to_string())));
    raise(Error { hint: hint.map(Into::into), ..error }, position)
}

fn stranger(cause: &ParseErrorType, rest: &str) -> Option<&'static str> {
    let found = match cause {
        ParseErrorType::BadInput(LexError::MalformedChar(_)) => "'",
        ParseErrorType::BadInput(
            LexError::MalformedNumber(text) | LexError::MalformedIdentifier(text),
        ) if !text.is_ascii() => text,
        _ => &rest[..rest.chars().next()?.len_utf8()],
    };
    let is_found = |signs: &str| signs.chars().any(|sign| found.contains(sign));
    STRANGERS.iter().find(|(signs, _)| is_found(signs)).map(|(_, hint)| *hint)
}

/// `before` are the tokens ahead of the fault, and `rest` is its line from there on.
fn habit(
    cause: &ParseErrorType,
    before: &[&Token],
    rest: &str,
    starts_line: bool,
) -> Option<&'static str> {
    use Token::{
        Comma, FloatConstant, Identifier, IntegerConstant, LeftBrace, LeftParen, MapStart,
    };
    let starts_number = |text: &str| text.starts_with(|c: char| c.is_ascii_digit());
    Some(match (cause, before, rest.chars().next()?) {
        (ParseErrorType::WrongDocComment, ..) => "/// documents a function; elsewhere write //",
        (_, _, '#' | '%') if !rest.starts_with("#{") => "a comment starts with //",
        (_, _, '.') if starts_number(&rest[1..]) => "write a digit before the point, as in 0.5",
        (ParseErrorType::MissingToken(token, _), ..) if token == ";" && starts_line => {
            "the statement before this one lacks its `;`"
        }
        (_, [.., IntegerConstant(_) | FloatConstant(_)], 'a'..='z' | 'A'..='Z') => {
            "multiply a number by its unit, as in 3*GHz"
        }
        (_, [.., LeftBrace | LeftParen | Comma | MapStart, Identifier(_)], ':' | '=') => OPTIONS,
        (_, [.., IntegerConstant(_) | FloatConstant(_)], '0'..='9') => {
            "put a comma between items, as in [0, 0, 1]"
        }
        (_, _, ':') => "a loop over numbers is written for n in 0..10 { … }",
        _ => return None,
    })
}
