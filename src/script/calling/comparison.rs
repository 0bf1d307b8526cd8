//! Comparisons without a tolerance, and an error where Rhai would call unlike things unequal.

use std::any::TypeId;
use std::cmp::Ordering;

use rhai::{Array, Dynamic, Engine, EvalAltResult, FLOAT, FuncRegistration, INT, Position};

use super::convert::{complex, number};
use crate::script::failure::{Outcome, raise};
use crate::support::error::Error;

/// Whether a comparison holds, given the order of its operands if they have one.
type Test = fn(Option<Ordering>) -> bool;

const COMPARISONS: [(&str, Test); 6] = [
    ("==", |order| order == Some(Ordering::Equal)),
    ("!=", |order| order != Some(Ordering::Equal)),
    ("<", |order| order.is_some_and(Ordering::is_lt)),
    ("<=", |order| order.is_some_and(Ordering::is_le)),
    (">", |order| order.is_some_and(Ordering::is_gt)),
    (">=", |order| order.is_some_and(Ordering::is_ge)),
];

pub(crate) fn register(engine: &mut Engine) {
    for (suffix, is_falling) in [("", false), ("_desc", true)] {
        let sort_in_place = move |list: &mut Array| sort(list, is_falling);
        FuncRegistration::new(format!("sort{suffix}"))
            .with_purity(false)
            .register_into_engine(engine, sort_in_place);
        engine.register_fn(format!("order{suffix}"), move |mut list: Array| {
            sort(&mut list, is_falling).map(|()| list)
        });
    }
    let [int, float, any] = [TypeId::of::<INT>(), TypeId::of::<FLOAT>(), TypeId::of::<Dynamic>()];
    for types in [[float, float], [int, float], [float, int], [any, any]] {
        for (name, holds) in COMPARISONS {
            engine.register_raw_fn(name, types, move |context, x| {
                let (a, b) = (&*x[0], &*x[1]);
                let equal = || equality(a, b).filter(|_| matches!(name, "==" | "!="));
                let unordered = || equal().map(|equal| equal.then_some(Ordering::Equal));
                order(a, b).or_else(unordered).map(holds).ok_or_else(|| {
                    // This kind of error lets `in` pass over the unlike items of a mixed list.
                    let [a, b] = [a, b].map(|it| context.engine().map_type_name(it.type_name()));
                    let call = format!("{name} ({a}, {b})");
                    EvalAltResult::ErrorFunctionNotFound(call, context.call_position()).into()
                })
            });
        }
    }
}

/// The order of two numbers or two texts. Inside, there is none if a number is NaN.
fn order(a: &Dynamic, b: &Dynamic) -> Option<Option<Ordering>> {
    if let (Ok(a), Ok(b)) = (a.as_int(), b.as_int()) {
        Some(Some(a.cmp(&b)))
    } else if is_text(a) && is_text(b) {
        Some(Some(a.to_string().cmp(&b.to_string())))
    } else {
        Some(number(a)?.partial_cmp(&number(b)?))
    }
}

/// Whether two values without an order are equal. Anything can be compared with `()`.
fn equality(a: &Dynamic, b: &Dynamic) -> Option<bool> {
    match (a.as_bool(), b.as_bool()) {
        (Ok(a), Ok(b)) => Some(a == b),
        _ if a.is_unit() || b.is_unit() => Some(a.is_unit() && b.is_unit()),
        _ => Some(complex(a)? == complex(b)?),
    }
}

fn is_text(value: &Dynamic) -> bool {
    value.is_string() || value.is_char()
}

/// Rhai's own refuses a list of both integers and floats, which `/` readily makes, and is misled by NaN. Here that comes last.
fn sort(list: &mut Array, is_falling: bool) -> Outcome<()> {
    let rank = |item: &Dynamic| number(item).map(f64::is_nan);
    let key = |item: &Dynamic| {
        item.as_bool().map_or_else(|_| item.clone(), |flag| INT::from(flag).into())
    };
    let kinds: [fn(&Dynamic) -> bool; 4] =
        [|item| number(item).is_some(), is_text, Dynamic::is_bool, Dynamic::is_unit];
    if list.len() > 1 && !kinds.iter().any(|&is_of_kind| list.iter().all(is_of_kind)) {
        let error = Error::new("only a list of numbers or a list of strings has an order")
            .hint("pass a comparison, as in list.sort(|a, b| …)");
        return Err(raise(error, Position::NONE));
    }
    list.sort_by(|a, b| {
        let rising = order(&key(a), &key(b)).flatten().unwrap_or(Ordering::Equal);
        rank(a).cmp(&rank(b)).then(if is_falling { rising.reverse() } else { rising })
    });
    Ok(())
}
