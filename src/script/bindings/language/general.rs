//! Parameters and lists.

use rhai::Dynamic;

use crate::script::calling::binding::Binding;
use crate::script::calling::call::Call;
use crate::script::calling::convert::{describe, number, to_list};
use crate::support::error::{Error, Result};
use crate::support::numerics::lists::checked_linspace;

pub(crate) const BINDINGS: &[Binding] = &[
    Binding {
        forms: &["param(name, default)"],
        doc: "The value given with `--set name=value`, or else the default. Unless the default \
              is a string, the value is an expression of the same kind, such as `3*GHz`.",
        example: r#"let radius = param("radius", 5*cm);"#,
        call: param,
    },
    Binding {
        forms: &["linspace(first, last, count)"],
        doc: "A list of evenly spaced numbers, with both ends.",
        example: "let angles = linspace(0, 180, 181);",
        call: |call| Ok(to_list(checked_linspace(call.next()?, call.next()?, call.next()?)?)),
    },
];

fn param(call: &mut Call) -> Result<Dynamic> {
    let (name, default): (String, Dynamic) = (call.next()?, call.next()?);
    let Some(text) = call.state.parameters.read(&name) else { return Ok(default) };
    if default.is_string() {
        return Ok(text.into());
    }
    let engine = call.engine();
    let value =
        call.state.compiler.compile(engine, "--set", text).and_then(|ast| engine.eval_ast(&ast));
    let is_like_default = |value: &Dynamic| {
        // A list of numbers and a single number stand for each other in most options.
        let is_numeric = |value: &Dynamic| number(value).is_some() || value.is_array();
        default.is_unit()
            || value.type_name() == default.type_name()
            || is_numeric(value) && is_numeric(&default)
    };
    value.ok().filter(is_like_default).ok_or_else(|| {
        let default = describe(engine, &default);
        Error::new(format!("--set {name}={text} is not a value like its default, {default}"))
            .hint("write it as in a script, such as 0.05, 5*cm, true or [0, 0, 1]")
    })
}
