//! The whole of the help, as a page of the manual and as a file for editors.

use super::catalog::{self, library};
use super::{LANGUAGE, constant_text};
use crate::script::bindings;
use crate::script::calling::signature::{Notation, Signature};
use crate::script::syntax::entry::Entry;
use crate::support::text::wrap;

/// The text of `docs/reference.md`.
pub(crate) fn reference() -> String {
    let mut parts = vec![
        "# Reference".to_owned(),
        "<!-- Do not edit. Made by: fdtd-script --reference > docs/reference.md -->".to_owned(),
        "Every function, as `help(\"name\")` shows it. A map of options, `#{ … }`, may be left out."
            .to_owned(),
        format!("## Language\n\n{}", LANGUAGE.trim_end()),
    ];
    let rows =
        bindings::constants().map(|(name, it)| format!("\n| `{name}` | {} |", constant_text(&it)));
    parts.push(format!("## Constants\n\n| Name | Value |\n|---|---|{}", rows.collect::<String>()));
    for entries in catalog::bindings().chunk_by(|a, b| a.topic == b.topic) {
        parts.push(format!("## {}", entries[0].topic));
        parts.extend(entries.iter().map(section));
    }
    let library = library();
    for module in catalog::modules() {
        parts.push(format!("## Library: {}\n\n{}", module.topic, body(&module)));
        parts.extend(library.iter().filter(|entry| entry.topic == module.topic).map(section));
    }
    parts.join("\n\n") + "\n"
}

fn section(entry: &Entry) -> String {
    format!("### `{}`\n\n{}", entry.forms.join("`, `"), body(entry))
}

fn body(Entry { doc, example, .. }: &Entry) -> String {
    if example.is_empty() { doc.clone() } else { format!("{doc}\n\n```rhai\n{example}\n```") }
}

/// A Rhai definition file, `.d.rhai`, of the functions and constants.
pub(crate) fn definitions() -> String {
    let mut parts = vec!["module static;".to_owned()];
    for binding in bindings::all() {
        let doc = wrap(binding.doc, "/// ");
        let declarations = binding.signatures().flat_map(|signature| declarations(&signature));
        parts.extend(declarations.map(|declaration| format!("{doc}\n{declaration}")));
    }
    parts.extend(bindings::constants().map(|(name, _)| format!("const {name}: ?;")));
    parts.join("\n\n") + "\n"
}

fn declarations(Signature { notation, name, parameters, keys, .. }: &Signature) -> Vec<String> {
    let mut typed: Vec<_> = parameters.iter().map(|name| format!("{name}: ?")).collect();
    let mut forms = vec![match notation {
        Notation::Operator => format!("op {name}({}) -> ?;", parameters.join(", ")),
        Notation::Property => format!("fn get {name}({}) -> ?;", typed[0]),
        _ => format!("fn {name}({}) -> ?;", typed.join(", ")),
    }];
    if !keys.is_empty() {
        typed.push("options: Map".to_owned());
        forms.push(format!("fn {name}({}) -> ?;", typed.join(", ")));
    }
    forms
}
