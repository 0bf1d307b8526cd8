//! Compiles scripts, and refuses spellings that Rhai reads differently from an engineer.

use std::cell::RefCell;
use std::rc::Rc;

use rhai::{AST, Engine, Position, Token};

use super::declared::Declared;
use super::source::Sources;
use super::tokens::{Tokens, without_shebang};
use super::{receivers, slips};
use crate::script::failure::{Outcome, raise};
use crate::script::library::is_library;
use crate::support::error::Error;

/// Words that Rhai reserves without using them, and that make natural names and keys.
const FREED: [&str; 6] = ["static", "default", "new", "with", "use", "case"];

/// Compiles named sources. It watches the parser's own tokens, so it sees into `${…}` too.
#[derive(Default)]
pub(crate) struct Compiler {
    pub sources: Sources,
    pub declared: RefCell<Declared>,
    /// The tokens of the last thing compiled.
    tokens: Rc<RefCell<Vec<(Token, Position)>>>,
}

impl Compiler {
    pub fn attach(&self, engine: &mut Engine) {
        let tokens = Rc::clone(&self.tokens);
        #[expect(deprecated, reason = "Rhai marks its unstable interfaces as deprecated")]
        engine.on_parse_token(move |token, position, _| {
            let token = match token {
                Token::Reserved(word) if FREED.contains(&word.as_str()) => Token::Identifier(word),
                other => other,
            };
            if !matches!(token, Token::Comment(_)) {
                tokens.borrow_mut().push((token.clone(), position));
            }
            token
        });
    }

    pub fn compile(&self, engine: &Engine, name: &str, text: &str) -> Outcome<AST> {
        self.sources.insert(name, text);
        self.tokens.borrow_mut().clear();
        let text = without_shebang(text);
        let ast = engine.compile(text);
        let tokens = self.tokens.take();
        let mut ast = ast.map_err(|error| slips::explain(&error, text, &tokens))?;
        check(&tokens)?;
        self.declared.borrow_mut().note(name, &ast, &tokens);
        let copies = receivers::copies(&tokens);
        if !copies.is_empty() {
            let text = receivers::insert(text, &copies);
            self.sources.insertions.borrow_mut().insert(name.to_owned(), copies);
            ast = engine.compile(text)?;
        }
        self.tokens.replace(tokens);
        ast.set_source(name);
        ast.iter_functions().for_each(|function| self.sources.define(function.name, name));
        Ok(ast)
    }

    /// The names that the last thing compiled can pass to `param`, if they are plain to see.
    pub fn parameter_names(&self) -> Option<Vec<String>> {
        let tokens = self.tokens.borrow();
        let tokens: Vec<&Token> = tokens.iter().map(|(token, _)| token).collect();
        let mut names = Vec::new();
        for (at, token) in tokens.iter().enumerate() {
            match (token, &tokens[at + 1..]) {
                (Token::Import, [Token::StringConstant(path), ..]) if is_library(path) => {}
                (Token::Import, _) => return None,
                (Token::Identifier(name), rest) if name.as_str() == "param" => match rest {
                    [Token::LeftParen, Token::StringConstant(name), Token::Comma, ..] => {
                        names.push(name.to_string());
                    }
                    _ => return None,
                },
                _ => {}
            }
        }
        Some(names)
    }
}

fn check(tokens: &Tokens) -> Outcome<()> {
    for (at, (token, position)) in tokens.iter().enumerate() {
        let error = if matches!(token, Token::XOr | Token::XOrAssign) {
            Error::new("`^` is not a power").hint("write `**`, as in 10 ** 3")
        } else if negated(tokens, at).is_some_and(is_raised_to_a_power) {
            Error::new("a minus sign before a power needs parentheses")
                .hint("write -(x ** 2) to negate the power, or (-x) ** 2 to raise the negative")
        } else {
            continue;
        };
        return Err(raise(error, *position));
    }
    Ok(())
}

/// If there is a sign (and not a subtraction) at `at`, the tokens from its operand on.
fn negated(tokens: &Tokens, at: usize) -> Option<&Tokens> {
    let follows_operand = at > 0
        && matches!(
            tokens[at - 1].0,
            Token::Identifier(_)
                | Token::Reserved(_)
                | Token::IntegerConstant(_)
                | Token::FloatConstant(_)
                | Token::Unit
                | Token::RightParen
                | Token::RightBracket
        );
    match &tokens[at].0 {
        Token::Minus | Token::UnaryMinus if !follows_operand => Some(&tokens[at + 1..]),
        Token::IntegerConstant(value) if *value < 0 => Some(&tokens[at..]),
        Token::FloatConstant(value) if value.0.is_sign_negative() => Some(&tokens[at..]),
        _ => None,
    }
}

/// Whether `**` follows the operand that starts `tokens`, with its calls, indices and properties.
fn is_raised_to_a_power(tokens: &Tokens) -> bool {
    let mut depth = 0;
    let mut wants_operand = true;
    for (token, _) in tokens {
        match token {
            Token::LeftParen | Token::LeftBracket | Token::QuestionBracket => depth += 1,
            Token::RightParen | Token::RightBracket if depth > 0 => depth -= 1,
            // The `()` of a call without arguments is one token.
            Token::Unit => {}
            _ if depth > 0 || wants_operand => {}
            Token::Period | Token::Elvis | Token::DoubleColon => {
                wants_operand = true;
                continue;
            }
            other => return *other == Token::PowerOf,
        }
        wants_operand = false;
    }
    false
}
