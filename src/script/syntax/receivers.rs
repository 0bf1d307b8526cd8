//! Lets a closure read the variable that its method was called on.
//!
//! Rhai locks `v` for the whole of `v[0].map(|x, n| x + v[1][n])`, and then refuses the closure.
//! Such a call is compiled as `({v})[0].map(…)`, which works on a copy.

use std::collections::HashSet;

use rhai::{Position, Token};

use super::tokens::{Tokens, is_exact};

/// Methods that call a function and leave their list as it is.
const READERS: [&str; 10] =
    ["map", "filter", "reduce", "reduce_rev", "some", "all", "find", "find_map", "index_of", "zip"];
/// Methods that both change a list and give a value, so that a copy would not do.
const TAKERS: [&str; 7] = ["pop", "shift", "remove", "drain", "retain", "split", "call"];

/// Two characters to put before a column of a line, both counted from 1.
pub(crate) struct Insertion {
    line: usize,
    column: usize,
    text: &'static str,
}

/// What makes a copy of each receiver that needs one, in the order of the `text`. `parse` gives the tokens of any text.
pub(super) fn copies(
    text: &str,
    tokens: &Tokens,
    parse: impl Fn(&str) -> Vec<(Token, Position)>,
) -> Vec<Insertion> {
    let receivers = receivers(tokens);
    let places: Vec<(usize, usize)> = if receivers.iter().all(|&(at, _)| is_exact(tokens[at].1)) {
        let positions = receivers.iter().map(|&(at, _)| tokens[at].1);
        positions.filter_map(|position| position.line().zip(position.position())).collect()
    } else {
        let marked =
            parse(&with_places(text, &receivers.iter().map(|receiver| receiver.1).collect()));
        receivers.iter().map_while(|&(at, _)| marked_place(&marked.get(at)?.0)).collect()
    };
    let around = |((_, name), (line, column)): ((usize, &str), (usize, usize))| {
        [
            Insertion { line, column, text: "({" },
            Insertion { line, column: column + name.chars().count(), text: "})" },
        ]
    };
    receivers.into_iter().zip(places).flat_map(around).collect()
}

/// The variables that need a copy, each after the number of its token.
fn receivers(tokens: &Tokens) -> Vec<(usize, &str)> {
    // Through `this`, any function may change its receiver.
    if tokens.iter().any(|(token, _)| matches!(token, Token::Reserved(word) if **word == "this")) {
        return Vec::new();
    }
    let is_member = |at: usize| {
        at > 0 && matches!(tokens[at - 1].0, Token::Period | Token::Elvis | Token::DoubleColon)
    };
    let receiver = |at: usize| match &tokens[at].0 {
        token @ Token::Identifier(name)
            if !is_member(at) && needs_copy(token, &tokens[at + 1..]) =>
        {
            Some((at, name.as_str()))
        }
        _ => None,
    };
    (0..tokens.len()).filter_map(receiver).collect()
}

/// `text` with each of these `names` ending in its line and column. So a token tells a place that Rhai cannot count to.
fn with_places(text: &str, names: &HashSet<&str>) -> String {
    let is_in_word = |c: &char| c.is_alphanumeric() || *c == '_';
    let mut marked = String::new();
    for (line, characters) in
        (1..).zip(text.split('\n').map(|line| line.chars().collect::<Vec<_>>()))
    {
        let mut column = 1;
        for piece in characters.chunk_by(|a, b| is_in_word(a) && is_in_word(b)) {
            let (word, is_character) = (String::from_iter(piece), marked.ends_with(['\'', '\\']));
            marked += &if names.contains(&*word) && !is_character {
                format!("{word}_{line}_{column}")
            } else {
                word
            };
            column += piece.len();
        }
        marked.push('\n');
    }
    marked
}

fn marked_place(token: &Token) -> Option<(usize, usize)> {
    let Token::Identifier(name) = token else { return None };
    let mut numbers = name.rsplit('_').map_while(|part| part.parse().ok());
    let column = numbers.next()?;
    Some((numbers.next()?, column))
}

/// Whether the chain of indices and methods in `rest` passes a function that may use `variable`.
fn needs_copy(variable: &Token, mut rest: &Tokens) -> bool {
    loop {
        rest = match rest {
            [(Token::LeftBracket, _), ..] => bracketed(rest).1,
            [(Token::Period, _), (Token::Identifier(name), _), after @ ..] => {
                if TAKERS.contains(&name.as_str()) {
                    return false;
                }
                let has_arguments = matches!(after, [(Token::LeftParen | Token::Unit, _), ..]);
                let (arguments, after) =
                    if has_arguments { bracketed(after) } else { (&[][..], after) };
                let holds = |wanted: &Token| arguments.iter().any(|(token, _)| token == wanted);
                // A function that is passed by name may have captured anything.
                if READERS.contains(&name.as_str()) && (holds(variable) || !holds(&Token::Pipe)) {
                    return has_arguments;
                }
                after
            }
            _ => return false,
        };
    }
}

/// Splits after the bracket that closes the first token.
fn bracketed(tokens: &Tokens) -> (&Tokens, &Tokens) {
    let mut depth = 0;
    let closing = tokens.iter().position(|(token, _)| {
        match token {
            Token::LeftParen | Token::LeftBracket | Token::QuestionBracket => depth += 1,
            Token::RightParen | Token::RightBracket => depth -= 1,
            _ => {}
        }
        depth == 0
    });
    tokens.split_at(closing.map_or(tokens.len(), |at| at + 1))
}

pub(super) fn insert(text: &str, insertions: &[Insertion]) -> String {
    let (mut result, mut insertions) = (String::new(), insertions.iter().peekable());
    for (line, text) in (1..).zip(text.split_inclusive('\n')) {
        for (column, character) in (1..).zip(text.chars()) {
            result.extend(
                insertions.next_if(|it| (it.line, it.column) == (line, column)).map(|it| it.text),
            );
            result.push(character);
        }
    }
    result
}

/// The column in the script as written, of a column in the script as compiled.
pub(super) fn original_column(insertions: &[Insertion], line: usize, column: usize) -> usize {
    let on_line = insertions.iter().filter(|insertion| insertion.line == line);
    on_line.fold(column, |column, it| {
        if column > it.column { (column - it.text.len()).max(it.column) } else { column }
    })
}
