//! Everything that is documented: the bindings and the library.

use rhai::Engine;

use crate::script::bindings::TOPICS;
use crate::script::library::LIBRARY;
use crate::script::syntax::entry::{Entry, without_marks};
use crate::support::text::wrap;

pub(super) fn bindings() -> Vec<Entry> {
    let entries = TOPICS.iter().flat_map(|(topic, bindings)| {
        bindings.iter().map(|binding| Entry {
            topic: (*topic).to_owned(),
            names: binding.signatures().map(|signature| signature.name.to_owned()).collect(),
            forms: binding.forms.iter().map(|form| (*form).to_owned()).collect(),
            doc: binding.doc.to_owned(),
            example: binding.example.to_owned(),
        })
    });
    entries.collect()
}

/// The `//!` comments of each module of the library.
pub(super) fn modules() -> Vec<Entry> {
    let entries = LIBRARY.iter().map(|(name, text)| {
        let lines: Vec<_> = text.lines().map_while(|line| line.strip_prefix("//!")).collect();
        Entry::new(name, name, format!("import \"{name}\" as {name};"), &lines)
    });
    entries.collect()
}

/// The functions and constants of the library.
pub(crate) fn library() -> Vec<Entry> {
    let mut engine = Engine::new_raw();
    engine.set_max_expr_depths(0, 0);
    let mut entries = Vec::new();
    for (module, text) in LIBRARY {
        let ast = engine.compile(text).expect("the library compiles");
        for mut entry in
            constants(module, text).into_iter().chain(Entry::of_functions(module, &ast))
        {
            entry.forms[0].insert_str(0, &format!("{module}::"));
            if !entry.example.is_empty() {
                entry.example.insert_str(0, &format!("import \"{module}\" as {module};\n"));
            }
            entries.push(entry);
        }
    }
    entries
}

/// Rhai allows `///` only on functions, so a constant is explained by the `//` lines above it.
fn constants(module: &str, text: &str) -> Vec<Entry> {
    let lines: Vec<&str> = text.lines().collect();
    let entries = lines.split(|line| line.is_empty()).filter_map(|paragraph| {
        let (at, rest) = paragraph
            .iter()
            .enumerate()
            .find_map(|(at, line)| Some((at, line.strip_prefix("export const ")?)))?;
        let name = rest.split([' ', '=']).next()?;
        let comments: Vec<_> = paragraph[..at].iter().copied().map(without_marks).collect();
        Some(Entry::new(module, name, name.to_owned(), &comments))
    });
    entries.collect()
}

impl Entry {
    /// The entry as `help` shows it.
    pub(super) fn text(&self) -> String {
        let mut parts = vec![self.forms.join("\n")];
        parts.extend((!self.doc.is_empty()).then(|| wrap(&self.doc, "    ")));
        if !self.example.is_empty() {
            let example = self.example.replace('\n', "\n        ");
            parts.push(format!("\n    Example:\n        {example}"));
        }
        parts.join("\n")
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn constants_are_found_whatever_ends_the_lines() {
        let text = "// One.\r\nexport const a = 1;\r\n\r\n// Two.\r\nexport const b = 2;\r\n";
        let docs = Vec::from_iter(super::constants("m", text).into_iter().map(|entry| entry.doc));
        assert_eq!(docs, ["One.", "Two."]);
    }
}
