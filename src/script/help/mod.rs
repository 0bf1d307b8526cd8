//! `help`, the reference and the definitions for editors, all from the same entries.

mod catalog;
mod pages;

use rhai::Engine;

pub(crate) use catalog::library;
pub(crate) use pages::{definitions, reference};

use super::bindings;
use super::syntax::entry::Entry;
use crate::support::error::{Error, Result};
use crate::support::suggest;
use crate::support::text::wrap;

const LANGUAGE: &str = include_str!("language.md");

/// Those of Rhai's own functions that most scripts use.
pub(super) const EVERYDAY: [&str; 12] = [
    "print", "len", "push", "map", "filter", "reduce", "sort", "reverse", "extract", "contains",
    "keys", "values",
];

const START: &str = r#"A script builds a scene, solves it, and saves or plots the result:

    add(sphere([0, 0, 0], 5*cm), pec);
    frequencies(500*MHz, 3*GHz);
    run().rcs().plot("sphere.png");

help("sphere") explains a function, help("shapes") a topic, help("targets") a
module, and help("language") the syntax."#;

/// Every name, under its heading. `own` are the functions that scripts have defined.
pub(super) fn overview(own: &[Entry]) -> String {
    let mut sections = vec![START.to_owned()];
    let mut list = |heading: String, entries: &[Entry]| {
        let mut names: Vec<&str> = Vec::new();
        for name in entries.iter().flat_map(|entry| &entry.names) {
            if !names.contains(&name.as_str()) {
                names.push(name);
            }
        }
        sections.push(format!("{heading}\n{}", wrap(&names.join(" "), "    ")));
    };
    for entries in catalog::bindings().chunk_by(|a, b| a.topic == b.topic) {
        list(entries[0].topic.clone(), entries);
    }
    for entries in library().chunk_by(|a, b| a.topic == b.topic) {
        list(format!("import \"{0}\" as {0};", entries[0].topic), entries);
    }
    let own = outside_the_library(own);
    if !own.is_empty() {
        list("Your functions".to_owned(), &own);
    }
    sections.push(format!("Constants\n{}", wrap(&constant_names().join(" "), "    ")));
    sections.join("\n\n")
}

/// All that goes by a name: functions, a topic, a module or a constant.
pub(super) fn explain(asked: &str, own: &[Entry]) -> Result<String> {
    let name = asked.trim().trim_end_matches(['(', ')']).rsplit([':', '.']).next().unwrap_or(asked);
    let entries =
        [catalog::bindings(), catalog::modules(), library(), outside_the_library(own)].concat();
    let is_meant = |entry: &&Entry| {
        entry.names.iter().any(|own| own == name)
            || !name.is_empty() && entry.topic.eq_ignore_ascii_case(name)
    };
    let mut texts: Vec<_> = entries.iter().filter(is_meant).map(Entry::text).collect();
    let constants = bindings::constants().filter(|(own, _)| *own == name || name == "constants");
    texts.extend(constants.map(|(name, value)| format!("{name} = {}", constant_text(&value))));
    texts.extend((name == "language").then(|| LANGUAGE.trim_end().to_owned()));
    if !texts.is_empty() {
        return Ok(texts.join("\n\n"));
    }
    builtin(name).ok_or_else(|| unknown(name, &entries))
}

fn unknown(name: &str, entries: &[Entry]) -> Error {
    let names: Vec<_> = entries.iter().flat_map(|entry| &entry.names).map(String::as_str).collect();
    let mentions = |entry: &&Entry| entry.doc.to_lowercase().contains(&name.to_lowercase());
    let related: Vec<_> = entries.iter().filter(mentions).map(|it| it.names[0].as_str()).collect();
    Error::new(format!("there is no help on `{name}`")).hint(match suggest::nearest(name, &names) {
        _ if !related.is_empty() => {
            wrap(&format!("it is mentioned under {}", related.join(", ")), "")
        }
        Some(nearest) => format!("did you mean `{nearest}`?"),
        None => "help() lists every name".to_owned(),
    })
}

/// A line on each form of one of Rhai's own functions.
pub(super) fn builtin(name: &str) -> Option<String> {
    let describe = |function: rhai::FuncInfo| {
        let about = function.metadata;
        let lines = about.comments.iter().filter(|_| about.name == name).flat_map(|it| it.lines());
        let lines = lines.map(|line| line.trim_start_matches('/').trim());
        let summary: Vec<_> = lines.take_while(|line| !line.is_empty()).collect();
        let parameters = about.params_info.iter().filter_map(|it| it.split(':').next());
        let form = || format!("{name}({})", parameters.collect::<Vec<_>>().join(", "));
        (!summary.is_empty()).then(|| (form(), wrap(&summary.join(" "), "    ")))
    };
    let mut forms = Engine::new().collect_fn_metadata(None, describe, true);
    forms.retain(|(form, _)| !form.contains("blob"));
    forms.sort();
    forms.dedup_by(|a, b| a.0 == b.0);
    forms.into_iter().map(|(form, doc)| format!("{form}\n{doc}")).reduce(|a, b| format!("{a}\n{b}"))
}

fn outside_the_library(entries: &[Entry]) -> Vec<Entry> {
    let library = library();
    let is_in =
        |it: &Entry| library.iter().any(|of| (&of.topic, &of.names) == (&it.topic, &it.names));
    entries.iter().filter(|entry| !is_in(entry)).cloned().collect()
}

fn constant_names() -> Vec<&'static str> {
    bindings::constants().map(|(name, _)| name).collect()
}

fn constant_text(value: &rhai::Dynamic) -> String {
    value.as_float().map_or_else(|_| "a material".to_owned(), |number| format!("{number:?}"))
}
