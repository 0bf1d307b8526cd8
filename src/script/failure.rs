//! Our errors on their way through Rhai.

use rhai::{Dynamic, EvalAltResult, Position};

use crate::support::error::Error;

/// What Rhai expects of a native function.
pub(super) type Outcome<T = Dynamic> = std::result::Result<T, Box<EvalAltResult>>;

/// Carries one of our errors through Rhai.
pub(super) fn raise(error: Error, position: Position) -> Box<EvalAltResult> {
    EvalAltResult::ErrorRuntime(Dynamic::from(error), position).into()
}
