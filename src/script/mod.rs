//! The script language: Rhai, with sound arithmetic and the functions of `bindings`.

mod bindings;
mod calling;
mod diagnostics;
mod engine;
mod failure;
mod help;
mod library;
mod syntax;

pub(crate) use calling::limits::STACK;
pub(crate) use calling::state::Host;
pub(crate) use diagnostics::diagnostic::Diagnostic;
pub(crate) use engine::interpreter::{Interpreter, is_unfinished};
pub use engine::transcript::{Transcript, run_script};
pub(crate) use engine::vocabulary::Vocabulary;
pub(crate) use help::{definitions, reference};
pub(crate) use syntax::source::Excerpt;
