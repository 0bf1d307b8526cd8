//! Lets a closure read the variable that its method was called on.
//!
//! Rhai locks `v` for the whole of `v[0].map(|x, n| x + v[1][n])`, and then refuses the closure.
//! Such a call is compiled as `({v})[0].map(…)`, which works on a copy.

use rhai::Token;

use super::tokens::Tokens;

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

/// What makes a copy of each receiver that needs one, in the order of the text.
pub(super) fn copies(tokens: &Tokens) -> Vec<Insertion> {
    let mut insertions = Vec::new();
    // Through `this`, any function may change its receiver.
    if tokens.iter().any(|(token, _)| matches!(token, Token::Reserved(word) if **word == "this")) {
        return insertions;
    }
    for (at, (token, position)) in tokens.iter().enumerate() {
        let is_member =
            at > 0 && matches!(tokens[at - 1].0, Token::Period | Token::Elvis | Token::DoubleColon);
        if let (Token::Identifier(name), Some(line), Some(column)) =
            (token, position.line(), position.position())
            && !is_member
            && needs_copy(token, &tokens[at + 1..])
        {
            insertions.push(Insertion { line, column, text: "({" });
            insertions.push(Insertion { line, column: column + name.chars().count(), text: "})" });
        }
    }
    insertions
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
    let mut lines: Vec<Vec<char>> = text.split('\n').map(|line| line.chars().collect()).collect();
    for Insertion { line, column, text } in insertions.iter().rev() {
        lines[line - 1].splice(column - 1..column - 1, text.chars());
    }
    lines.iter().map(String::from_iter).collect::<Vec<_>>().join("\n")
}

/// The column in the script as written, of a column in the script as compiled.
pub(super) fn original_column(insertions: &[Insertion], line: usize, column: usize) -> usize {
    let on_line = insertions.iter().filter(|insertion| insertion.line == line);
    on_line.fold(column, |column, it| {
        if column > it.column { (column - it.text.len()).max(it.column) } else { column }
    })
}
