//! The values given with `--set`, and whether the script has read them.

use std::cell::RefCell;
use std::collections::{BTreeMap, BTreeSet};

use crate::support::error::{Error, Result};
use crate::support::suggest;

pub(crate) struct Parameters {
    given: BTreeMap<String, String>,
    asked: RefCell<BTreeSet<String>>,
}

impl Parameters {
    /// Of two values for one name, the later wins.
    pub fn new(given: Vec<(String, String)>) -> Self {
        Self { given: given.into_iter().collect(), asked: RefCell::default() }
    }

    pub fn given(&self) -> &BTreeMap<String, String> {
        &self.given
    }

    /// The text given for `name`, if any.
    pub fn read(&self, name: &str) -> Option<&str> {
        self.asked.borrow_mut().insert(name.to_owned());
        self.given.get(name).map(String::as_str)
    }

    /// Fails if a value was given that nothing has read.
    pub fn check_all_read(&self) -> Result<()> {
        self.check_among(&self.asked.borrow().iter().cloned().collect::<Vec<_>>())
    }

    /// Fails if a value was given for a name that is not `known`.
    pub fn check_among(&self, known: &[String]) -> Result<()> {
        let Some(name) = self.given.keys().find(|name| !known.contains(name)) else {
            return Ok(());
        };
        let known: Vec<_> = known.iter().map(String::as_str).collect();
        let hint = if known.is_empty() {
            format!("read it with param(\"{name}\", default)")
        } else {
            suggest::choices(name, "parameters", &known)
        };
        Err(Error::new(format!("--set gives `{name}`, which the script never reads")).hint(hint))
    }
}
