//! A function of the language, declared once for the engine, its errors and its documentation.

use std::any::TypeId;
use std::rc::Rc;

use rhai::{Dynamic, Engine, FLOAT, INT, NativeCallContext};

use super::call::Call;
use super::signature::{Notation, Signature};
use super::state::State;
use crate::script::failure::{Outcome, raise};
use crate::support::error::Result;

/// A function, method, property or operator that scripts can use.
pub(crate) struct Binding {
    /// Each way to call it, in the notation of [`Signature`]. Errors use these names.
    pub forms: &'static [&'static str],
    /// What it does. The first sentence stands alone.
    pub doc: &'static str,
    /// A whole script that shows it, which the tests run.
    pub example: &'static str,
    pub call: fn(&mut Call) -> Result<Dynamic>,
}

impl Binding {
    pub fn signatures(&self) -> impl Iterator<Item = Signature> {
        self.forms.iter().map(|form| Signature::parse(form))
    }

    /// `type_named` gives the type of a receiver or an operand.
    pub fn register(&self, engine: &mut Engine, state: &Rc<State>, type_named: fn(&str) -> TypeId) {
        for signature in self.signatures() {
            let name = match signature.notation {
                Notation::Property => format!("get${}", signature.name),
                _ => signature.name.to_owned(),
            };
            let mut types = parameter_types(&signature, type_named);
            engine.register_raw_fn(&name, &types, self.adapter(&signature, state));
            if !signature.keys.is_empty() {
                types.push(TypeId::of::<Dynamic>());
                engine.register_raw_fn(&name, &types, self.adapter(&signature, state));
            }
        }
    }

    /// Takes the place of Rhai's functions of the same names, which are the closer match for
    /// numbers.
    pub fn replace_builtins(&self, engine: &mut Engine, state: &Rc<State>) {
        let kinds = [TypeId::of::<INT>(), TypeId::of::<FLOAT>()];
        for signature in self.signatures() {
            let count = signature.parameters.len();
            // Rhai's functions of integers alone are sound, and `range` keeps them integers.
            for floats in 1..1usize << count {
                let types: Vec<_> = (0..count).map(|n| kinds[floats >> n & 1]).collect();
                engine.register_raw_fn(signature.name, types, self.adapter(&signature, state));
            }
        }
    }

    /// Every binding goes through this one closure, so a new one costs little to compile.
    fn adapter(
        &self,
        signature: &Signature,
        state: &Rc<State>,
    ) -> impl Fn(NativeCallContext, &mut [&mut Dynamic]) -> Outcome + use<> {
        let (function, signature, state) = (self.call, signature.clone(), Rc::clone(state));
        move |context, arguments| {
            let arguments = arguments.iter().map(|value| value.flatten_clone()).collect();
            Call::new(&signature, &state, &context, arguments)
                .and_then(|mut call| {
                    function(&mut call).inspect(|value| call.warn_if_dropped(value))
                })
                .map_err(|error| raise(error, context.call_position()))
        }
    }
}

/// Rhai dispatches on receivers and operands only. [`Call`] checks the rest, with better messages.
fn parameter_types(signature: &Signature, type_named: fn(&str) -> TypeId) -> Vec<TypeId> {
    let dispatched = match signature.notation {
        Notation::Function => 0,
        Notation::Method | Notation::Property => 1,
        Notation::Operator => 2,
    };
    let (typed, free) = signature.parameters.split_at(dispatched);
    let typed = typed.iter().map(|name| type_named(name));
    typed.chain(free.iter().map(|_| TypeId::of::<Dynamic>())).collect()
}
