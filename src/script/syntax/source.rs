//! The text of every script that has been read, and places in it.

use std::cell::RefCell;
use std::collections::{BTreeMap, HashMap};
use std::fmt;
use std::path::Path;

use rhai::Position;

use super::receivers::{Insertion, original_column};
use crate::support::error::{Error, Result};
use crate::support::system::files;

const LONGEST_SCRIPT: usize = 32_000_000;

/// A position in a named source.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Place {
    pub source: String,
    pub position: Position,
}

impl Place {
    pub fn new(source: &str, position: Position) -> Self {
        Self { source: source.to_owned(), position }
    }
}

/// A place, with the line that it is in.
#[derive(Clone, Debug)]
pub(crate) struct Excerpt {
    pub(crate) source: String,
    /// From 1.
    pub(crate) line: usize,
    /// In characters, from 1.
    pub(crate) column: usize,
    pub(crate) text: String,
}

/// Script texts by name. The name of a file is its path.
#[derive(Default)]
pub(crate) struct Sources {
    texts: RefCell<HashMap<String, String>>,
    /// What was put into each text before it was compiled.
    pub insertions: RefCell<HashMap<String, Vec<Insertion>>>,
    /// The source of each closure. Rhai takes it for that of the caller.
    closures: RefCell<HashMap<String, String>>,
}

impl Sources {
    pub fn insert(&self, name: &str, text: &str) {
        self.texts.borrow_mut().insert(name.to_owned(), text.to_owned());
        self.insertions.borrow_mut().remove(name);
    }

    /// Every text, by name.
    pub fn all(&self) -> BTreeMap<String, String> {
        self.texts.borrow().clone().into_iter().collect()
    }

    /// Notes that `function` is written in the source `name`.
    pub fn define(&self, function: &str, name: &str) {
        if function.starts_with("anon$") {
            self.closures.borrow_mut().insert(function.to_owned(), name.to_owned());
        }
    }

    /// The name of the source that holds `function`, if that is a closure.
    pub fn of_closure(&self, function: &str) -> Option<String> {
        self.closures.borrow().get(function).cloned()
    }

    pub fn excerpt(&self, place: &Place) -> Option<Excerpt> {
        let sources = self.texts.borrow();
        let lines: Vec<&str> = sources.get(&place.source)?.trim_end().lines().collect();
        let mut line = place.position.line()?;
        let mut column = place.position.position().unwrap_or(1);
        if let Some(insertions) = self.insertions.borrow().get(&place.source) {
            column = original_column(insertions, line, column);
        }
        if line > lines.len() {
            // The end of the input is shown just after the last thing in it.
            (line, column) = (lines.len(), lines.last()?.chars().count() + 1);
        }
        Some(Excerpt { source: place.source.clone(), line, column, text: lines[line - 1].into() })
    }
}

/// Reads the text of a script file, in any common encoding and with any line endings.
pub(crate) fn read(path: &Path) -> Result<String> {
    let text = files::read(path).and_then(|bytes| match bytes.len() {
        ..=LONGEST_SCRIPT => crate::support::text::decode(&bytes),
        _ => Err(Error::new(format!("a script may have up to {LONGEST_SCRIPT} bytes"))
            .hint("keep data in a file of its own, for `mesh` or `load_table`")),
    });
    text.map_err(|error| error.reading(path))
}

impl fmt::Display for Excerpt {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}:{}", self.source, self.line, self.column)
    }
}
