//! Errors as the user sees them.
pub(super) mod diagnostic;
mod wording;
