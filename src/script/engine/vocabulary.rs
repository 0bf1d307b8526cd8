//! What can be named at the prompt, for completion and hints.

use std::collections::BTreeSet;

use rhai::{FnAccess, GlobalRuntimeState, Module, Scope};

use crate::script::calling::binding::Binding;
use crate::script::calling::signature::Notation;
use crate::script::library::LIBRARY;
use crate::script::{bindings, help};

#[derive(Default)]
pub(crate) struct Vocabulary {
    /// What can start an expression. The name of a function ends with its `(`.
    pub(crate) names: BTreeSet<String>,
    /// What can follow a dot.
    pub(crate) members: BTreeSet<String>,
    /// Each function's name, one way to call it, and the keys of its options.
    calls: Vec<(String, String, Vec<&'static str>)>,
}

impl Vocabulary {
    pub(super) fn new(variables: &Scope, globals: &GlobalRuntimeState) -> Self {
        let mut words = Self::default();
        for signature in bindings::all().flat_map(Binding::signatures) {
            let name = signature.name;
            match signature.notation {
                Notation::Function => words.names.insert(format!("{name}(")),
                Notation::Method => words.members.insert(format!("{name}(")),
                Notation::Property => words.members.insert(name.to_owned()),
                Notation::Operator => continue,
            };
            words.calls.push((name.to_owned(), signature.text.to_owned(), signature.keys));
        }
        words.names.insert("print(".to_owned());
        words.members.extend(help::EVERYDAY[1..].iter().map(|name| format!("{name}(")));
        words.names.extend(bindings::constants().map(|(name, _)| name.to_owned()));
        words.names.extend(variables.iter_raw().map(|(name, ..)| name.to_owned()));
        globals.lib.iter().rev().for_each(|module| words.add_module("", module));
        for (alias, module) in globals.iter_imports() {
            words.add_module(&format!("{alias}::"), module);
        }
        words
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
        self.calls
            .iter()
            .filter(|call| call.0 == function)
            .flat_map(|call| call.2.clone())
            .collect()
    }

    /// The modules of the library.
    pub(crate) fn modules() -> impl Iterator<Item = &'static str> {
        LIBRARY.iter().map(|(name, _)| *name)
    }
}
