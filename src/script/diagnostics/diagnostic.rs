//! Errors as the user sees them: a cause, a place, the calls that led there, and a hint.

use rhai::EvalAltResult;

use super::wording::reword;
use crate::script::calling::state::State;
use crate::script::syntax::source::{Excerpt, Place, Sources};
use crate::script::syntax::tokens::is_exact;
use crate::support::error::Error;

/// An error in a script.
#[derive(Debug)]
pub(crate) struct Diagnostic {
    pub(crate) error: Error,
    /// The place of the fault and then each call that led to it, with a note on what it is.
    pub(crate) trace: Vec<(Excerpt, String)>,
}

impl Diagnostic {
    /// Explains a failure of the source named `source`; `names` are its outermost variables.
    pub fn new(failure: &EvalAltResult, source: &str, state: &State, names: &[&str]) -> Self {
        let sources = &state.compiler.sources;
        let (cause, here, mut places) = unwind(failure, source, sources);
        let error = reword(cause, names, &state.compiler.declared.borrow());
        match error.subject.and_then(|subject| state.origin(subject)) {
            Some(origin) if origin != here => {
                places.extend([(here, "found while solving here"), (origin, "")]);
            }
            _ => places.push((here, "")),
        }
        // Recursion repeats a place.
        places.dedup();
        let excerpt = |(place, note): &(Place, &str)| {
            let note = if is_exact(place.position) {
                note
            } else {
                "or further on: lines and columns are counted only this far"
            };
            Some((sources.excerpt(place)?, note.to_owned()))
        };
        Self { error, trace: places.iter().rev().filter_map(excerpt).take(8).collect() }
    }
}

/// The innermost failure, its place, and the calls and imports around it from the outside in.
fn unwind<'a>(
    mut failure: &'a EvalAltResult,
    source: &str,
    sources: &Sources,
) -> (&'a EvalAltResult, Place, Vec<(Place, &'static str)>) {
    let (mut source, mut callers) = (source.to_owned(), Vec::new());
    loop {
        let here = Place::new(&source, failure.position());
        (source, failure) = match failure {
            // The places within are those of a text that is no source.
            EvalAltResult::ErrorInFunctionCall(function, _, inner, _) if function == "eval" => {
                return (inner.unwrap_inner(), here, callers);
            }
            EvalAltResult::ErrorInFunctionCall(function, name, inner, _) => {
                callers.push((here, "called here"));
                let name = sources.of_closure(function).unwrap_or_else(|| name.clone());
                (if name.is_empty() { source } else { name }, inner)
            }
            EvalAltResult::ErrorInModule(name, inner, _) => {
                callers.push((here, "imported here"));
                (name.clone(), inner)
            }
            _ => return (failure, here, callers),
        };
    }
}

impl From<Error> for Diagnostic {
    fn from(error: Error) -> Self {
        Self { error, trace: Vec::new() }
    }
}

/// Keeps the innermost place, at the start of the message.
impl From<Diagnostic> for Error {
    fn from(Diagnostic { error, trace }: Diagnostic) -> Self {
        match trace.first() {
            Some((excerpt, _)) => error.within(excerpt),
            None => error,
        }
    }
}
