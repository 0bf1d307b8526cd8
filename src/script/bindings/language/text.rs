//! Numbers and lists as text.

use rhai::{Array, Dynamic};

use super::maths::{Real, rounded};
use crate::script::calling::binding::Binding;
use crate::script::calling::call::Call;
use crate::support::error::{Error, Result, at_most};

/// Enough for the smallest number that there is.
const MOST_DECIMALS: usize = 340;
const LONGEST_TEXT: usize = 200_000_000;

pub(crate) const BINDINGS: &[Binding] = &[
    Binding {
        forms: &["fixed(x, digits)"],
        doc: "A number as text, with exactly that many decimals. A list gives a list.",
        example: "print(`${fixed(-12.5, 2)} dBsm`);",
        call: |call| {
            let (values, digits): (Dynamic, usize) = (call.next()?, call.next()?);
            at_most(MOST_DECIMALS, digits as f64, "decimals")?;
            super::maths::for_each_real(call, &values, &|Real(x)| {
                // Adding zero turns −0 into 0.
                format!("{:.digits$}", rounded(x, digits as i32) + 0.0).into()
            })
        },
    },
    Binding {
        forms: &["list.join(separator)"],
        doc: "The items of a list as one text, with the separator between them.",
        example: r#"print(fixed([1, 2.5], 1).join(", "));"#,
        call: join,
    },
];

fn join(call: &mut Call) -> Result<Dynamic> {
    let (items, separator): (Array, String) = (call.next()?, call.next()?);
    at_most(LONGEST_TEXT, (items.len() * separator.len()) as f64, "characters")?;
    let text = |item: Dynamic| call.context.call_fn::<String>("to_string", (item,));
    let texts = items.into_iter().map(text).collect::<std::result::Result<Vec<_>, _>>();
    Ok(texts.map_err(|cause| Error::new(cause.to_string()))?.join(&separator).into())
}
