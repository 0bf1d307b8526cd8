//! Keeps and calls a [`Callback`].

use rhai::{Dynamic, FnPtr, NativeCallContext};

use super::call::Call;
use super::state::Callback;
use crate::support::error::Result;

impl Callback {
    /// Keeps a function that was given to `call`.
    pub fn new(function: FnPtr, call: &Call) -> Self {
        let home = call.state.compiler.sources.of_closure(function.fn_name());
        Self { function, home: home.unwrap_or_else(|| call.place().source) }
    }

    /// The function, ready to be called during `call`. An error starts with the place of its cause.
    pub fn bind<T: Into<Dynamic>, const N: usize>(
        &self,
        call: &Call,
    ) -> impl Fn([T; N]) -> Result<Dynamic> {
        // Rhai looks for a function only among those of the code that is running.
        let mut globals = call.context.global_runtime_state().clone();
        globals.lib.extend(call.state.modules.borrow().get(&self.home).cloned());
        let (name, position) = (self.function.fn_name(), call.place().position);
        move |arguments| {
            let context = NativeCallContext::from((call.engine(), name, None, &globals, position));
            match self.function.call_raw(&context, None, arguments.map(T::into)) {
                Ok(value) => Ok(value.flatten()),
                Err(failure) => Err((call.state.guide.explain)(&failure, &self.home, call.state)),
            }
        }
    }
}
