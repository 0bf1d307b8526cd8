//! The one reader of arguments and options.

use std::path::{Path, PathBuf};

use rhai::{Dynamic, Engine, Map, NativeCallContext};

use super::convert::{FromScript, describe, type_word};
use super::signature::{Notation, Signature};
use super::state::State;
use crate::geometry::Shape;
use crate::script::syntax::source::Place;
use crate::support::error::{Error, Result};
use crate::support::suggest;

/// One call from a script to a binding.
pub(crate) struct Call<'a> {
    pub state: &'a State,
    signature: &'a Signature,
    pub context: &'a NativeCallContext<'a>,
    arguments: Vec<Dynamic>,
    /// How many of `arguments` have been read.
    read: usize,
    options: Map,
}

impl<'a> Call<'a> {
    /// Fails if an option is not one of the signature's keys.
    pub fn new(
        signature: &'a Signature,
        state: &'a State,
        context: &'a NativeCallContext<'a>,
        mut arguments: Vec<Dynamic>,
    ) -> Result<Self> {
        let options = arguments.split_off(signature.parameters.len()).pop();
        let mut call = Self { state, signature, context, arguments, read: 0, options: Map::new() };
        if let Some(options) = options {
            call.options = call.convert("options", &options)?;
        }
        match call.options.keys().find(|key| !signature.keys.contains(&key.as_str())) {
            None => Ok(call),
            Some(key) => Err(Error::new(format!("`{}` has no option `{key}`", signature.name))
                .hint(suggest::choices(key, "options", &signature.keys))),
        }
    }

    /// The name that was called, which tells the functions of one binding apart.
    pub fn name(&self) -> &'static str {
        self.signature.name
    }

    /// The number of positional arguments, which tells the forms of a binding apart.
    pub fn count(&self) -> usize {
        self.arguments.len()
    }

    /// Reads the next positional argument.
    pub fn next<T: FromScript>(&mut self) -> Result<T> {
        self.read += 1;
        self.convert(self.signature.parameters[self.read - 1], &self.arguments[self.read - 1])
    }

    /// Reads an option, if it was given.
    pub fn option<T: FromScript>(&self, key: &str) -> Result<Option<T>> {
        assert!(self.signature.keys.contains(&key), "`{}` lacks `{key}`", self.signature.text);
        self.options.get(key).map(|value| self.convert(key, &value.flatten_clone())).transpose()
    }

    pub fn engine(&self) -> &Engine {
        self.context.engine()
    }

    /// Where the call is written.
    pub fn place(&self) -> Place {
        Place::new(self.context.call_source().unwrap_or_default(), self.context.call_position())
    }

    /// The file of this `name` beside the script that makes the call.
    pub fn beside_script(&self, name: &Path) -> PathBuf {
        Path::new(&self.place().source).with_file_name(name)
    }

    /// Writes a file beneath the output folder.
    pub fn write(&self, path: &Path, bytes: &[u8]) -> Result<Dynamic> {
        self.state.folder.write(path, bytes).map(Dynamic::from)
    }

    /// Warns if the script drops a `value` that is all that the call makes: a shape, or a changed copy.
    pub fn warn_if_dropped(&self, value: &Dynamic) {
        let is_copy = self.arguments.first().is_some_and(|first| {
            first.type_id() == value.type_id() && (value.is_variant() || value.is_array())
        });
        if (is_copy || value.is::<Shape>()) && self.state.compiler.drops(&self.place()) {
            let name = self.name();
            let kind = type_word(self.engine().map_type_name(value.type_name()));
            let advice = match self.signature.notation {
                Notation::Method => {
                    format!("it changes nothing in place, so write x = x.{name}(…)")
                }
                _ if value.is::<Shape>() => "give it to `add`, or keep it with `let`".into(),
                _ => "keep it with `let`".into(),
            };
            let message = format!("the {kind} that `{name}` gives is dropped; {advice}");
            self.state.warn_at(&self.place(), &message);
        }
    }

    fn convert<T: FromScript>(&self, name: &str, value: &Dynamic) -> Result<T> {
        T::from_script(value).ok_or_else(|| self.mismatch(name, &T::expected(), value))
    }

    #[cold]
    fn mismatch(&self, name: &str, expected: &str, value: &Dynamic) -> Error {
        let found = describe(self.engine(), value);
        Error::new(format!("`{name}` must be {expected}, not {found}"))
            .hint(format!("the call is {}", self.signature.text))
    }
}
