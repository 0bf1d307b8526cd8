//! Puts Rhai's own errors into the user's words.

use std::collections::BTreeSet;

use rhai::{EvalAltResult as Failure, LexError, ParseErrorType};

use crate::script::calling::binding::Binding;
use crate::script::calling::convert::type_word;
use crate::script::library::is_library;
use crate::script::syntax::declared::Declared;
use crate::script::{bindings, help};
use crate::support::error::Error;
use crate::support::suggest;
use crate::support::text::{lower_first, wrap};

/// The cause of `failure`, without its place. `outer` are the script's outermost variables.
pub(super) fn reword(failure: &Failure, outer: &[&str], declared: &Declared) -> Error {
    match failure {
        Failure::ErrorRuntime(value, _) => match value.read_lock::<Error>() {
            Some(error) => error.clone(),
            None => Error::new(value.to_string()),
        },
        Failure::ErrorFunctionNotFound(call, _) => no_such_call(call, declared),
        Failure::ErrorVariableNotFound(name, _) => no_such_variable(name, outer, declared),
        Failure::ErrorModuleNotFound(name, _) => no_such_module(name, declared),
        Failure::ErrorPropertyNotFound(key, _) => {
            let error = Error::new(format!("the map has no key `{key}`"));
            with_nearest(error, key, &listed(&declared.keys))
        }
        Failure::ErrorDotExpr(text, _) if text.starts_with("Unknown property") => {
            no_such_property(text.split('\'').nth(1).unwrap_or_default())
        }
        Failure::ErrorMismatchDataType(expected, found, _) => mismatch(expected, found),
        Failure::ErrorArrayBounds(length, index, _) => {
            Error::new(format!("a list of {length} has no item {index}"))
                .hint("items are counted from 0, and -1 is the last")
        }
        Failure::ErrorIndexingType(kind, _) => {
            let kind = kind.split(" [").next().unwrap_or_default();
            let error = Error::new(format!("a {} cannot be indexed that way", type_word(kind)));
            if kind == "table" { error.hint("write table.column(name)[n]") } else { error }
        }
        Failure::ErrorFor(_) => Error::new("`for` needs a list or a range")
            .hint("write for x in [1, 2, 5] { … } or for n in 0..10 { … }"),
        Failure::ErrorStackOverflow(_) => Error::new("functions call each other too deeply")
            .hint("look for a function that calls itself without end"),
        Failure::ErrorDataRace(what, _) => {
            let method = what.split('\'').nth(1).unwrap_or("a method");
            Error::new(format!("the function given to `{method}` uses the list that it works on"))
                .hint("let the function use a copy, made beforehand with let copy = list;")
        }
        // The compiler refuses a spelling within `eval` by a cause and a hint.
        Failure::ErrorParsing(ParseErrorType::BadInput(LexError::Runtime(text)), _)
            if let Some((cause, hint)) = text.split_once('\n') =>
        {
            Error::new(cause).hint(hint)
        }
        Failure::ErrorTerminated(..) => Error::new("interrupted"),
        other => {
            let text = other.to_string();
            let place = format!(" ({})", other.position());
            Error::new(lower_first(text.strip_suffix(&place).unwrap_or(&text)))
        }
    }
}

fn listed(names: &BTreeSet<String>) -> Vec<&str> {
    names.iter().map(String::as_str).collect()
}

/// Suggests a candidate for `name`, or for its last part if it is `module::name`.
fn with_nearest(error: Error, name: &str, candidates: &[&str]) -> Error {
    let (module, name) = name.split_at(name.rfind(':').map_or(0, |at| at + 1));
    let others: Vec<_> = candidates.iter().copied().filter(|other| *other != name).collect();
    match suggest::nearest(name, &others) {
        Some(nearest) => error.hint(format!("did you mean `{module}{nearest}`?")),
        None => error,
    }
}

fn mismatch(expected: &str, found: &str) -> Error {
    let (expected, found) = (type_word(expected), type_word(found));
    let error = Error::new(format!("expected {expected}, found {found}"));
    match (expected, found) {
        ("integer", "number") => error.hint("round(x) and floor(x) give integers"),
        ("bool", _) => error.hint("a condition is true or false, such as x != 0"),
        _ => error,
    }
}

/// `call` is a name and the types it was given, such as `sphere (array)`.
fn no_such_call(call: &str, declared: &Declared) -> Error {
    let (name, types) = call.split_once(" (").unwrap_or((call, ")"));
    let types: Vec<_> =
        types.strip_suffix(')').unwrap_or(types).split(", ").map(type_word).collect();
    let misused = Error::new(format!("`{name}` cannot take ({})", types.join(", ")));
    if !name.starts_with(char::is_alphabetic) {
        return Error { hint: operator_hint(name, &types).map(Into::into), ..misused };
    }
    if let Some(usage) = usage(name).or_else(|| help::builtin(name)) {
        return misused.hint(usage);
    }
    let unknown = Error::new(format!("there is no function `{name}({})`", types.join(", ")));
    if let Some(hint) = import_hint(name) {
        return unknown.hint(hint);
    }
    let bare = name.rsplit(':').next().unwrap_or(name);
    let own = declared.functions.iter().filter(|entry| entry.names[0] == bare);
    let forms: Vec<_> = own.map(|entry| entry.forms[0].as_str()).collect();
    if !forms.is_empty() {
        return unknown.hint(format!("it is defined as {}", forms.join(" and ")));
    }
    let mut names: Vec<_> = declared.functions.iter().map(|it| it.names[0].as_str()).collect();
    if bare == name {
        names.extend(bindings::names().into_iter().chain(help::EVERYDAY));
    }
    with_nearest(unknown, name, &names)
}

fn operator_hint(name: &str, types: &[&str]) -> Option<&'static str> {
    Some(match (name, types) {
        ("<" | "<=" | ">" | ">=" | "==" | "!=", ["bool", _]) => {
            "comparisons do not chain; write a < b && b < c"
        }
        (_, ["shape", "list"]) => "move a shape with shape.translate([x, y, z])",
        ("*", ["shape", _] | [_, "shape"]) => "resize a shape with shape.scale(factor)",
        (_, ["string", "integer" | "number"] | ["integer" | "number", "string"]) => {
            "parse_float(text) turns a string into a number"
        }
        _ => return None,
    })
}

/// How to reach `name`, if it is in the library.
fn import_hint(name: &str) -> Option<String> {
    let module = help::library().into_iter().find(|entry| entry.names[0] == name)?.topic;
    Some(format!("after import \"{module}\" as {module}; it is {module}::{name}"))
}

fn no_such_variable(name: &str, outer: &[&str], declared: &Declared) -> Error {
    let error = Error::new(format!("there is no variable `{name}`"));
    if outer.contains(&name) {
        return error.hint("a function cannot see outer variables; pass it as an argument");
    }
    if declared.variables.contains(name) && import_hint(name).is_none() {
        return error.hint("a variable lasts from its `let` to the end of its block or function");
    }
    if bindings::named(name).next().is_some() {
        return error.hint(format!("it is a function; help(\"{name}\") tells how to call it"));
    }
    if let Some(hint) = import_hint(name) {
        return error.hint(hint);
    }
    let mut names = listed(&declared.variables);
    names.extend(bindings::constants().map(|(name, _)| name));
    let error = match name {
        "m" | "meter" | "meters" | "metre" | "metres" | "s" | "sec" | "deg" | "degree"
        | "degrees" => {
            return error.hint("metres, seconds and degrees need no unit");
        }
        _ if name.contains(':') => error.hint("a module shows only what it marks with `export`"),
        _ => error.hint(format!("a new variable needs `let`, as in let {name} = 1;")),
    };
    with_nearest(error, name, &names)
}

fn no_such_module(name: &str, declared: &Declared) -> Error {
    let name = name.trim_end_matches(':');
    let error = Error::new(format!("no module has been imported as `{name}`"))
        .hint(format!("write import \"{name}\" as {name}; first"));
    if is_library(name) { error } else { with_nearest(error, name, &listed(&declared.aliases)) }
}

fn no_such_property(name: &str) -> Error {
    let error = Error::new(format!("this value has no property `{name}`"));
    match (usage(name), name) {
        (Some(usage), _) => error.hint(usage),
        (None, "x" | "y" | "z") => error.hint("the parts of a point are p[0], p[1] and p[2]"),
        (None, _) => with_nearest(error, name, &bindings::names()),
    }
}

/// How to call `name` and what it does, if it is a binding.
fn usage(name: &str) -> Option<String> {
    let describe = |binding: &Binding| {
        let forms: Vec<_> =
            binding.signatures().filter(|it| it.name == name).map(|it| it.text).collect();
        format!("write {}\n{}", forms.join(" or "), wrap(binding.doc, ""))
    };
    bindings::named(name).map(describe).reduce(|a, b| format!("{a}\nor {b}"))
}
