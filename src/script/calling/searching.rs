//! Rhai's functions that take a condition or a comparison, in versions that hide no mistake.
//!
//! Its own take any answer but `true` for `false`, and its `sort` and `dedup` drop errors.

use std::any::TypeId;

use rhai::{
    Array, Dynamic, Engine, FnPtr, FuncRegistration, INT, ImmutableString, Map, NativeCallContext,
    Position,
};

use super::convert::{describe, number};
use crate::script::failure::{Outcome, raise};
use crate::support::error::Error;

type Context<'a> = NativeCallContext<'a>;

pub(crate) fn register(engine: &mut Engine) {
    register_searches(engine);
    register_sieves(engine);
    let changing = |name| FuncRegistration::new(name).with_purity(false);
    for name in ["sort", "sort_by"] {
        changing(name).register_into_engine(
            engine,
            |context: Context, list: &mut Array, by: FnPtr| {
                sorted(&context, list, &by).map(|sorted| *list = sorted)
            },
        );
    }
    for name in ["order", "order_by"] {
        engine.register_fn(name, |context: Context, list: &mut Array, by: FnPtr| {
            sorted(&context, list, &by)
        });
    }
    changing("dedup").register_into_engine(engine, dedup);
    changing("set").register_into_engine(engine, set);
    // These also take a function by its name.
    for name in ["sort", "dedup", "filter", "some", "all", "drain", "retain"] {
        let types = [TypeId::of::<Array>(), TypeId::of::<ImmutableString>()];
        engine.register_raw_fn(name, types, move |context, arguments| {
            let mut function = Dynamic::from(FnPtr::new(arguments[1].to_string())?);
            context.call_native_fn_raw(name, true, &mut [arguments[0], &mut function])
        });
    }
}

fn register_searches(engine: &mut Engine) {
    let index = |found: Option<usize>| found.map_or(-1, |index| index as INT);
    let item = |list: &Array, found: Option<usize>| {
        found.map_or(Dynamic::UNIT, |index| list[index].clone())
    };
    engine
        .register_fn("some", |context: Context, list: &mut Array, test: FnPtr| {
            first(&context, list, &test, 0, true).map(|found| found.is_some())
        })
        .register_fn("all", |context: Context, list: &mut Array, test: FnPtr| {
            first(&context, list, &test, 0, false).map(|found| found.is_none())
        })
        .register_fn("index_of", move |context: Context, list: &mut Array, test: FnPtr| {
            first(&context, list, &test, 0, true).map(index)
        })
        .register_fn(
            "index_of",
            move |context: Context, list: &mut Array, test: FnPtr, start: INT| {
                first(&context, list, &test, start, true).map(index)
            },
        )
        .register_fn("find", move |context: Context, list: &mut Array, test: FnPtr| {
            first(&context, list, &test, 0, true).map(|found| item(list, found))
        })
        .register_fn("find", move |context: Context, list: &mut Array, test: FnPtr, start: INT| {
            first(&context, list, &test, start, true).map(|found| item(list, found))
        });
}

fn register_sieves(engine: &mut Engine) {
    engine
        .register_fn("filter", |context: Context, list: &mut Array, test: FnPtr| {
            sift_list(&context, list, &test, true).map(|(passed, _)| passed)
        })
        .register_fn("filter", |context: Context, map: &mut Map, test: FnPtr| {
            sift_map(&context, map, &test, true).map(|(passed, _)| passed)
        });
    // Both give what they take out.
    for (name, taken_if) in [("drain", true), ("retain", false)] {
        let changing = || FuncRegistration::new(name).with_purity(false);
        changing().register_into_engine(
            engine,
            move |context: Context, list: &mut Array, test: FnPtr| {
                sift_list(&context, list, &test, taken_if)
                    .map(|(taken, kept)| (taken, *list = kept).0)
            },
        );
        changing().register_into_engine(
            engine,
            move |context: Context, map: &mut Map, test: FnPtr| {
                sift_map(&context, map, &test, taken_if).map(|(taken, kept)| (taken, *map = kept).0)
            },
        );
    }
}

/// An `if` without an `else` gives nothing, which counts as false.
fn verdict(context: &Context, answer: &Dynamic) -> Outcome<bool> {
    let verdict = answer.as_bool().ok().or(answer.is_unit().then_some(false));
    verdict.ok_or_else(|| {
        refusal(context, "true or false", answer, "write a condition, such as |x| x != 0")
    })
}

fn refusal(
    context: &Context,
    wanted: &str,
    answer: &Dynamic,
    hint: &str,
) -> Box<rhai::EvalAltResult> {
    let (name, found) = (context.fn_name(), describe(context.engine(), answer));
    let error =
        Error::new(format!("the function given to `{name}` must give {wanted}, not {found}"));
    raise(error.hint(hint), context.call_position())
}

/// Whether `item` passes the `test`, which may take it as its parameter or as `this`, and then its index.
fn passes(context: &Context, test: &FnPtr, item: &mut Dynamic, index: usize) -> Outcome<bool> {
    let index = [(index as INT).into()];
    let name = context.fn_name();
    let answer = test.call_raw_with_extra_args(name, context, Some(item), [], index, Some(0))?;
    verdict(context, &answer)
}

/// The first index from `start` at which the test gives `wanted`. A negative start counts from the end.
fn first(
    context: &Context,
    list: &mut Array,
    test: &FnPtr,
    start: INT,
    wanted: bool,
) -> Outcome<Option<usize>> {
    let start =
        if start < 0 { list.len().saturating_add_signed(start as isize) } else { start as usize };
    for (index, item) in list.iter_mut().enumerate().skip(start) {
        if passes(context, test, item, index)? == wanted {
            return Ok(Some(index));
        }
    }
    Ok(None)
}

/// The items for which the test gives `wanted`, and the others.
fn sift_list(
    context: &Context,
    list: &mut Array,
    test: &FnPtr,
    wanted: bool,
) -> Outcome<(Array, Array)> {
    let (mut chosen, mut others) = (Array::new(), Array::new());
    for (index, item) in list.iter_mut().enumerate() {
        if passes(context, test, item, index)? == wanted { &mut chosen } else { &mut others }
            .push(item.clone());
    }
    Ok((chosen, others))
}

fn sift_map(context: &Context, map: &mut Map, test: &FnPtr, wanted: bool) -> Outcome<(Map, Map)> {
    let (mut chosen, mut others) = (Map::new(), Map::new());
    let name = context.fn_name();
    for (key, item) in map {
        let answer =
            test.call_raw_with_extra_args(name, context, Some(item), [key.into()], [], Some(1))?;
        if verdict(context, &answer)? == wanted { &mut chosen } else { &mut others }
            .insert(key.clone(), item.clone());
    }
    Ok((chosen, others))
}

/// A merge sort, which keeps ties in order and ends whatever the comparison says.
fn sorted(context: &Context, list: &[Dynamic], by: &FnPtr) -> Outcome<Array> {
    if list.len() < 2 {
        return Ok(list.to_vec());
    }
    let (left, right) = list.split_at(list.len() / 2);
    let mut right = sorted(context, right, by)?.into_iter().peekable();
    let mut merged = Array::with_capacity(list.len());
    for item in sorted(context, left, by)? {
        while let Some(other) = right.peek()
            && comes_before(context, by, [other, &item])?
        {
            merged.extend(right.next());
        }
        merged.push(item);
    }
    merged.extend(right);
    Ok(merged)
}

fn comes_before(context: &Context, by: &FnPtr, pair: [&Dynamic; 2]) -> Outcome<bool> {
    const HINT: &str = "write |a, b| a - b, or |a, b| a < b, for rising order";
    let answer = by.call_raw(context, None, pair.map(Dynamic::clone))?;
    let by_sign = number(&answer).filter(|x| !x.is_nan()).map(|x| x < 0.0);
    let is_before = answer.as_bool().ok().or(by_sign);
    is_before.ok_or_else(|| refusal(context, "a number, true or false", &answer, HINT))
}

fn dedup(context: Context, list: &mut Array, is_same: FnPtr) -> Outcome<()> {
    let mut kept = Array::new();
    for item in list.iter() {
        let answer =
            kept.last().map(|last| is_same.call_raw(&context, None, [last.clone(), item.clone()]));
        if !verdict(&context, &answer.transpose()?.unwrap_or_default())? {
            kept.push(item.clone());
        }
    }
    *list = kept;
    Ok(())
}

/// Rhai's own drops an item that is set beyond the end.
fn set(list: &mut Array, index: INT, item: Dynamic) -> Outcome<()> {
    let length = list.len();
    let from_start = if index < 0 { index + list.len() as INT } else { index };
    let slot = usize::try_from(from_start).ok().and_then(|index| list.get_mut(index));
    *slot.ok_or(rhai::EvalAltResult::ErrorArrayBounds(length, index, Position::NONE))? = item;
    Ok(())
}
