//! The one error type: a cause, a hint, and the part of the scene that it is about.

use std::fmt;
use std::path::Path;

/// The result of anything that can fail in this crate.
pub type Result<T> = std::result::Result<T, Error>;

/// Why something could not be done, in the user's words.
#[derive(Clone, Debug)]
pub struct Error {
    pub(crate) message: String,
    pub(crate) hint: Option<String>,
    pub(crate) subject: Option<Subject>,
}

/// A part of a scene, so that a fault found while solving can be traced to the call that made it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Subject {
    /// The body with this index, in the order of adding.
    Body(usize),
    /// The probe with this index, in the order of adding.
    Probe(usize),
    /// The field map with this index.
    Map(usize),
    /// The port or the lumped load with this index.
    Load(usize),
    /// The dipole with this index.
    Dipole(usize),
    Frequencies,
    Grid,
    Boundary,
    Ground,
    Period,
    Wave,
}

impl Error {
    pub(crate) fn new(message: impl Into<String>) -> Self {
        Self { message: message.into(), hint: None, subject: None }
    }

    /// Adds advice on what to do instead.
    pub(crate) fn hint(self, hint: impl Into<String>) -> Self {
        Self { hint: Some(hint.into()), ..self }
    }

    /// Puts where it happened, or what was being done, before the cause.
    pub(crate) fn within(self, context: impl fmt::Display) -> Self {
        Self { message: format!("{context}: {}", self.message), ..self }
    }

    /// The same for the reading of the file at `path`.
    pub(crate) fn reading(self, path: &Path) -> Self {
        self.within(format!("cannot read `{}`", path.display()))
    }

    /// The same for a line of a file.
    pub(crate) fn on_line(self, number: usize) -> Self {
        self.within(format!("line {number}"))
    }

    /// Names the part of the scene at fault.
    pub(crate) fn about(self, subject: Subject) -> Self {
        Self { subject: Some(subject), ..self }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)?;
        self.hint.iter().try_for_each(|hint| write!(f, "\nhint: {hint}"))
    }
}

impl std::error::Error for Error {}

/// Passes `value` on if it is finite; `what` names it in the error.
pub(crate) fn finite(what: &str, value: f64) -> Result<f64> {
    if value.is_finite() {
        Ok(value)
    } else {
        Err(Error::new(format!("{what} must be a finite number, not {value}")))
    }
}

/// Passes `value` on if it is finite and above zero.
pub(crate) fn positive(what: &str, value: f64) -> Result<f64> {
    if finite(what, value)? > 0.0 {
        Ok(value)
    } else {
        Err(Error::new(format!("{what} must be positive, not {value}")))
    }
}

/// Passes `value` on if it is finite and not below zero.
pub(crate) fn not_negative(what: &str, value: f64) -> Result<f64> {
    if finite(what, value)? >= 0.0 {
        Ok(value)
    } else {
        Err(Error::new(format!("{what} must not be negative, but is {value}")))
    }
}

/// Fails if `count` of something, named in the plural, are more than `most`.
pub(crate) fn at_most(most: usize, count: f64, things: &str) -> Result<()> {
    if count > most as f64 {
        return Err(Error::new(format!("that makes {count} {things}, and the limit is {most}")));
    }
    Ok(())
}
