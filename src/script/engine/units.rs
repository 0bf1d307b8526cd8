//! Warns where a variable hides a unit, as `let cm = 3` does from a later `5*cm`.

use rhai::{Scope, Token};

use crate::script::bindings::UNITS;
use crate::script::calling::convert::number;
use crate::script::calling::state::State;
use crate::script::syntax::source::Place;

/// Looks through the `source` that was compiled last, which sees the `outer` variables.
pub(super) fn warn_of_hidden_units(state: &State, source: &str, outer: &Scope) {
    // A script may well define the unit for itself.
    let hides = |name: &str, value: Option<f64>| {
        UNITS.iter().any(|&(unit, size)| {
            unit == name && value.is_none_or(|value| (value / size - 1.0).abs() > 1e-9)
        })
    };
    let outer = outer.iter_raw().filter(|(name, _, value)| hides(name, number(value)));
    // Each hidden unit with the depth of its block. A function starts afresh, behind an entry with no name.
    let mut hidden: Vec<(Option<&str>, usize)> = outer.map(|(name, ..)| (Some(name), 0)).collect();
    let (compiled, mut depth, mut warned) = (state.compiler.tokens(), 0, Vec::new());
    let tokens: Vec<&Token> = compiled.iter().map(|(token, _)| token).collect();
    for at in 0..tokens.len() {
        match tokens[at..] {
            [Token::LeftBrace | Token::MapStart, ..] => depth += 1,
            [Token::RightBrace, ..] => {
                depth = usize::saturating_sub(depth, 1);
                hidden.retain(|entry| entry.1 <= depth);
            }
            [Token::Fn, ..] => hidden.push((None, depth + 1)),
            [Token::Let | Token::Const, Token::Identifier(name), Token::Equals, ref value @ ..]
                if hides(name, literal(value)) =>
            {
                hidden.push((Some(name), depth));
            }
            [Token::For, Token::Identifier(name), ..] if hides(name, None) => {
                hidden.push((Some(name), depth + 1))
            }
            [
                Token::IntegerConstant(_) | Token::FloatConstant(_) | Token::RightBracket,
                Token::Multiply,
                Token::Identifier(name),
                ..,
            ] if hidden
                .iter()
                .rev()
                .map_while(|entry| entry.0)
                .any(|unit| unit == name.as_str())
                && !warned.contains(&name) =>
            {
                warned.push(name);
                let message = format!(
                    "`{name}` is a variable here, and no longer the unit; give the variable another name"
                );
                state.warn_at(&Place::new(source, compiled[at + 2].1), &message);
            }
            _ => {}
        }
    }
}

/// The value of a statement's right side, if that is a plain number.
fn literal(tokens: &[&Token]) -> Option<f64> {
    match tokens {
        [Token::FloatConstant(value), Token::SemiColon | Token::EOF, ..] => Some(*value.0),
        [Token::IntegerConstant(value), Token::SemiColon | Token::EOF, ..] => Some(*value as f64),
        _ => None,
    }
}
