//! What can be named at the prompt, for completion and hints.

use std::collections::{BTreeMap, BTreeSet};

use rhai::{Dynamic, Engine, FnAccess, GlobalRuntimeState, Module, Scope};

use crate::script::calling::binding::Binding;
use crate::script::calling::convert::type_word;
use crate::script::calling::signature::Notation;
use crate::script::library::LIBRARY;
use crate::script::{bindings, help};

/// The calls that most chains of methods start from, and the types that they give.
const GIVERS: &[(&str, &str)] = &[
    ("run", "result"),
    ("transmit", "result"),
    ("gain", "table"),
    ("impedance", "table"),
    ("reflection", "table"),
    ("monostatic", "result"),
    ("rcs", "table"),
    ("mie", "table"),
    ("load_table", "table"),
    ("mesh", "shape"),
];

#[derive(Default)]
pub(crate) struct Vocabulary {
    /// What can start an expression. The name of a function ends with its `(`.
    pub(crate) names: BTreeSet<String>,
    /// What can follow a dot, each after the type that it is for.
    members: BTreeSet<(&'static str, String)>,
    /// The type of each variable.
    types: BTreeMap<String, String>,
    /// Each function's name, one way to call it, and the keys of its options.
    calls: Vec<(String, String, Vec<&'static str>)>,
}

impl Vocabulary {
    pub(super) fn new(engine: &Engine, variables: &Scope, globals: &GlobalRuntimeState) -> Self {
        let mut words = Self::default();
        for signature in bindings::all().flat_map(Binding::signatures) {
            let name = signature.name;
            match signature.notation {
                Notation::Function => words.names.insert(format!("{name}(")),
                Notation::Method => {
                    words.members.insert((signature.parameters[0], format!("{name}(")))
                }
                Notation::Property => {
                    words.members.insert((signature.parameters[0], name.to_owned()))
                }
                Notation::Operator => continue,
            };
            words.calls.push((name.to_owned(), signature.text.to_owned(), signature.keys));
        }
        words.names.insert("print(".to_owned());
        let kind_of = |name| if ["keys", "values"].contains(&name) { "map" } else { "list" };
        words
            .members
            .extend(help::EVERYDAY[1..].iter().map(|&name| (kind_of(name), format!("{name}("))));
        for (name, value) in bindings::constants() {
            words.note_type(engine, name, &value);
        }
        // The latest of two variables of one name comes last.
        for (name, _, value) in variables.iter() {
            words.note_type(engine, name, &value);
        }
        words.names.extend(bindings::constants().map(|(name, _)| name.to_owned()));
        words.names.extend(variables.iter_raw().map(|(name, ..)| name.to_owned()));
        globals.lib.iter().rev().for_each(|module| words.add_module("", module));
        for (alias, module) in globals.iter_imports() {
            words.add_module(&format!("{alias}::"), module);
        }
        words
    }

    fn note_type(&mut self, engine: &Engine, name: &str, value: &Dynamic) {
        self.types
            .insert(name.to_owned(), type_word(engine.map_type_name(value.type_name())).to_owned());
    }

    /// What can follow a dot after `receiver`: a variable, or a function with its `(`. If its type is not known, that is every member.
    pub(crate) fn members(&self, receiver: &str) -> BTreeSet<String> {
        let giver = GIVERS.iter().find(|giver| receiver.strip_suffix('(') == Some(giver.0));
        let kind = self.types.get(receiver).map(String::as_str).or(giver.map(|giver| giver.1));
        let own = self.members.iter().filter(|member| kind.is_none_or(|kind| kind == member.0));
        own.map(|member| member.1.clone()).collect()
    }

    fn add_module(&mut self, prefix: &str, module: &Module) {
        self.names.extend(module.iter_var().map(|(name, _)| format!("{prefix}{name}")));
        for (_, access, name, _, function) in module.iter_script_fn_info() {
            if access == FnAccess::Public && !name.starts_with("anon$") {
                let parameters: Vec<_> = function.params.iter().map(|it| it.as_str()).collect();
                let form = format!("{prefix}{name}({})", parameters.join(", "));
                self.names.insert(format!("{prefix}{name}("));
                self.calls.push((format!("{prefix}{name}"), form, Vec::new()));
            }
        }
    }

    /// The ways to call a function.
    pub(crate) fn forms(&self, function: &str) -> Vec<&str> {
        self.calls.iter().filter(|call| call.0 == function).map(|call| call.1.as_str()).collect()
    }

    /// The keys of a function's options.
    pub(crate) fn keys(&self, function: &str) -> BTreeSet<&'static str> {
        let calls = self.calls.iter().filter(|call| call.0 == function);
        calls.flat_map(|call| call.2.clone()).collect()
    }

    /// The modules of the library.
    pub(crate) fn modules() -> impl Iterator<Item = &'static str> {
        LIBRARY.iter().map(|(name, _)| *name)
    }
}
