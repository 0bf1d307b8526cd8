//! Finds modules: beside the importing file first, then in the embedded library.

use std::cell::RefCell;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use rhai::{Engine, EvalAltResult, Module, ModuleResolver, Position, Scope};

use super::units::warn_of_hidden_units;
use crate::script::calling::state::State;
use crate::script::failure::{Outcome, raise};
use crate::script::library::LIBRARY;
use crate::script::syntax::source;
use crate::support::error::{Error, Result};
use crate::support::suggest;

pub(super) struct Imports {
    state: Rc<State>,
    /// The modules that are being loaded, by their real paths, to catch a cycle.
    loading: RefCell<Vec<PathBuf>>,
}

impl Imports {
    pub(super) fn new(state: Rc<State>) -> Self {
        Self { state, loading: RefCell::default() }
    }

    /// Runs a module anew each time, so that it can add to the scene and shows edits in the REPL.
    fn load(&self, engine: &Engine, name: &str, text: &str) -> Outcome<Module> {
        let ast = self.state.compiler.compile(engine, name, text)?;
        warn_of_hidden_units(&self.state, name, &Scope::new());
        Module::eval_ast_as_new(Scope::new(), &ast, engine)
    }
}

impl ModuleResolver for Imports {
    fn resolve(
        &self,
        engine: &Engine,
        importer: Option<&str>,
        path: &str,
        position: Position,
    ) -> Outcome<Rc<Module>> {
        let (name, text) =
            find(importer.unwrap_or_default(), path).map_err(|error| raise(error, position))?;
        let identity = real_path(&name);
        if self.loading.borrow().contains(&identity) {
            let error = Error::new(format!("`{name}` imports itself, directly or through others"));
            return Err(raise(error, position));
        }
        self.loading.borrow_mut().push(identity);
        let module = self.load(engine, &name, &text);
        self.loading.borrow_mut().pop();
        let module = Rc::new(
            module.map_err(|error| EvalAltResult::ErrorInModule(name.clone(), error, position))?,
        );
        self.state.modules.borrow_mut().insert(name, Rc::clone(&module));
        Ok(module)
    }
}

fn real_path(name: &str) -> PathBuf {
    Path::new(name).canonicalize().unwrap_or_else(|_| name.into())
}

/// The name and text of the module that `importer` means by `path`.
///
/// The user's own file wins, so a module added to the library later cannot change a script.
fn find(importer: &str, path: &str) -> Result<(String, String)> {
    let stem = path.strip_suffix(".rhai").unwrap_or(path);
    let file = Path::new(importer).with_file_name(format!("{stem}.rhai"));
    let embedded = LIBRARY.iter().find(|(name, _)| *name == stem);
    // A script named after a library module, and the library itself, mean the library.
    let means_library = importer.starts_with("<stdlib>") || file == Path::new(importer);
    match embedded {
        Some((name, text)) if means_library || !file.exists() => {
            Ok((format!("<stdlib>/{name}.rhai"), (*text).to_owned()))
        }
        _ if file.exists() => Ok((file.display().to_string(), source::read(&file)?)),
        _ => {
            let message = format!("no module `{path}`: there is no file `{}`", file.display());
            let library = LIBRARY.iter().map(|(name, _)| *name).collect::<Vec<_>>();
            let hint = match nearest_file(&file) {
                Some(name) => format!("did you mean the file `{name}` in that folder?"),
                None => suggest::choices(stem, "library's modules", &library),
            };
            Err(Error::new(message).hint(hint))
        }
    }
}

/// The script in the same folder that the missing `file` is most likely a slip for.
fn nearest_file(file: &Path) -> Option<String> {
    let folder = Path::new(".").join(file.parent()?).read_dir().ok()?;
    let names: Vec<_> =
        folder.filter_map(|entry| entry.ok()?.file_name().into_string().ok()).collect();
    let stems: Vec<_> = names.iter().filter_map(|name| name.strip_suffix(".rhai")).collect();
    suggest::nearest(file.file_stem()?.to_str()?, &stems).map(|stem| format!("{stem}.rhai"))
}
