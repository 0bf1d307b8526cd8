//! What the bindings share while a script runs.

use std::cell::RefCell;
use std::collections::HashMap;
use std::rc::Rc;

use rhai::{EvalAltResult, FnPtr, Module};

use super::parameters::Parameters;
use crate::io::Folder;
use crate::run::Observer;
use crate::scene::Scene;
use crate::script::syntax::compiler::Compiler;
use crate::script::syntax::entry::Entry;
use crate::script::syntax::session::Session;
use crate::script::syntax::source::Place;
use crate::study::Solution;
use crate::support::error::{Error, Result, Subject};

/// Whoever runs a script: it shows what the script prints, and watches its runs.
pub(crate) trait Host: Observer {
    fn print(&self, line: &str);

    /// A call that solves has given this result.
    fn solved(&self, _solution: &Solution) {}

    /// Whether a person reads the values of entries, and wants only the ends of a long list.
    fn shortens_lists(&self) -> bool {
        false
    }

    /// Whether the script must end now. No `catch` holds it back.
    fn has_stopped(&self) -> bool {
        false
    }
}

/// A function of the script's that is kept, to be called later and from elsewhere.
#[derive(Clone)]
pub(crate) struct Callback {
    pub function: FnPtr,
    /// The name of the source that it belongs to.
    pub home: String,
}

/// Help and error messages describe the bindings, and so are built on top of them. The few
/// bindings that need them in turn reach them through this.
pub(crate) struct Guide {
    /// What `help` prints on a subject, or without one, given the script's own functions.
    pub help: fn(Option<&str>, &[Entry]) -> Result<String>,
    /// The error for a failure within the source of this name.
    pub explain: fn(&EvalAltResult, &str, &State) -> Error,
}

pub(crate) struct State {
    pub guide: Guide,
    pub host: Rc<dyn Host>,
    pub folder: Folder,
    pub parameters: Parameters,
    pub compiler: Compiler,
    pub session: RefCell<Session>,
    /// The latest import of each module, by the name of its source.
    pub modules: RefCell<HashMap<String, Rc<Module>>>,
    pub scene: RefCell<Scene>,
    /// The scene's waveform, if that is a function. Each run samples it before it starts.
    pub waveform: RefCell<Option<Callback>>,
    /// The call that made each part of the scene.
    pub origins: RefCell<HashMap<Subject, Place>>,
}

impl State {
    /// Gives a warning that starts with its place.
    pub fn warn_at(&self, place: &Place, message: &str) {
        let excerpt = self.compiler.sources.excerpt(place);
        self.host.warning(&excerpt.map_or(message.into(), |at| format!("{at}: {message}")));
    }

    pub fn origin(&self, subject: Subject) -> Option<Place> {
        self.origins.borrow().get(&subject).cloned()
    }
}
