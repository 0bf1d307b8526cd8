//! Compiles scripts, and refuses spellings that Rhai reads differently from an engineer.

use std::cell::{Cell, Ref, RefCell};
use std::collections::{HashMap, HashSet};
use std::rc::Rc;

use rhai::{AST, Engine, LexError, ParseError, Position, Token};

use super::declared::Declared;
use super::dropped::dropped_calls;
use super::endless::endless_lists;
use super::source::{Place, Sources};
use super::tokens::{Tokens, is_exact, without_shebang};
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
    /// The lists that the last thing compiled pushes to without end.
    pub endless_lists: RefCell<HashSet<String>>,
    /// The tokens of the last thing compiled.
    tokens: RefCell<Vec<(Token, Position)>>,
    watcher: Rc<Watcher>,
    /// By source: the calls whose values are dropped, until each has been warned of.
    dropped: RefCell<HashMap<String, HashSet<Position>>>,
}

/// Sees every token that the parser takes.
#[derive(Default)]
struct Watcher {
    tokens: RefCell<Vec<(Token, Position)>>,
    /// Whether a script may be running, so that the tokens are those of an `eval`.
    is_in_eval: Cell<bool>,
}

impl Watcher {
    fn pass(&self, token: Token, position: Position) -> Token {
        let token = match token {
            Token::Reserved(word) if FREED.contains(&word.as_str()) => Token::Identifier(word),
            Token::Comment(_) => return token,
            other => other,
        };
        let (mut tokens, is_in_eval) = (self.tokens.borrow_mut(), self.is_in_eval.get());
        // An `eval` is checked as it is parsed, one statement at a time.
        if is_in_eval
            && tokens.last().is_some_and(|last| {
                last.0 == Token::SemiColon || last.1 >= position && is_exact(position)
            })
        {
            tokens.clear();
        }
        tokens.push((token.clone(), position));
        let may_mislead =
            is_in_eval && matches!(token, Token::XOr | Token::XOrAssign | Token::PowerOf);
        let refusal = |(error, _): (Error, _)| {
            LexError::Runtime(format!("{}\n{}", error.message, error.hint.unwrap_or_default()))
        };
        may_mislead
            .then(|| misreading(&tokens))
            .flatten()
            .map_or(token, |it| Token::LexError(refusal(it).into()))
    }

    fn parse(
        &self,
        engine: &Engine,
        text: &str,
    ) -> (Result<AST, ParseError>, Vec<(Token, Position)>) {
        self.tokens.take();
        self.is_in_eval.set(false);
        let ast = engine.compile(text);
        self.is_in_eval.set(true);
        (ast, self.tokens.take())
    }
}

impl Compiler {
    pub fn attach(&self, engine: &mut Engine) {
        let watcher = Rc::clone(&self.watcher);
        #[expect(deprecated, reason = "Rhai marks its unstable interfaces as deprecated")]
        engine.on_parse_token(move |token, position, _| watcher.pass(token, position));
    }

    pub fn compile(&self, engine: &Engine, name: &str, text: &str) -> Outcome<AST> {
        self.sources.insert(name, text);
        let text = without_shebang(text);
        let (ast, tokens) = self.watcher.parse(engine, text);
        let mut ast = ast.map_err(|error| slips::explain(&error, text, &tokens))?;
        if let Some((error, position)) = misreading(&tokens) {
            return Err(raise(error, position));
        }
        self.declared.borrow_mut().note(name, &ast, &tokens);
        let copies = receivers::copies(text, &tokens, |text| self.watcher.parse(engine, text).1);
        if !copies.is_empty() {
            let text = receivers::insert(text, &copies);
            self.sources.insertions.borrow_mut().insert(name.to_owned(), copies);
            ast = self.watcher.parse(engine, &text).0?;
        }
        let dropped = dropped_calls(&ast).into_iter().filter(|&position| is_exact(position));
        self.dropped.borrow_mut().insert(name.to_owned(), dropped.collect());
        self.tokens.replace(tokens);
        if !name.starts_with("<stdlib>") {
            self.endless_lists.replace(endless_lists(&ast));
        }
        ast.set_source(name);
        ast.iter_functions().for_each(|function| self.sources.define(function.name, name));
        Ok(ast)
    }

    /// Those of the last thing compiled.
    pub fn tokens(&self) -> Ref<'_, Tokens> {
        Ref::map(self.tokens.borrow(), Vec::as_slice)
    }

    /// Whether the value of the call at `place` is dropped. It says so only once.
    pub fn drops(&self, place: &Place) -> bool {
        let mut dropped = self.dropped.borrow_mut();
        dropped.get_mut(&place.source).is_some_and(|calls| calls.remove(&place.position))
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

/// The first spelling that Rhai would read differently from an engineer.
fn misreading(tokens: &Tokens) -> Option<(Error, Position)> {
    for (at, (token, position)) in tokens.iter().enumerate() {
        let error = if matches!(token, Token::XOr | Token::XOrAssign) {
            Error::new("`^` is not a power").hint("write `**`, as in 10 ** 3")
        } else if negated(tokens, at).is_some_and(is_raised_to_a_power) {
            Error::new("a minus sign before a power needs parentheses")
                .hint("write -(x ** 2) to negate the power, or (-x) ** 2 to raise the negative")
        } else {
            continue;
        };
        return Some((error, *position));
    }
    None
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
