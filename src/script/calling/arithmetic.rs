//! Arithmetic as an engineer expects it, in place of Rhai's own.
//!
//! Integers and floats behave as one kind of number: a result stays an integer only when it is
//! exactly one. Lists of numbers are vectors, and are never joined by an operator.

use std::any::TypeId;

use num_complex::Complex64;
use rhai::{Array, Dynamic, Engine, FLOAT, INT};

use super::convert::{complex, number};
use crate::script::failure::{Outcome, raise};
use crate::support::error::{Error, Result};

const JOINING: &str = "to join lists, write concat(a, b); to add an item, list.push(item)";

/// An operator, for each kind of number.
#[derive(Clone, Copy)]
struct Operator {
    name: &'static str,
    /// Gives nothing unless the result is exactly an integer.
    integer: fn(INT, INT) -> Option<INT>,
    real: fn(f64, f64) -> f64,
    complex: fn(Complex64, Complex64) -> Complex64,
}

const ADD: Operator =
    Operator { name: "+", integer: INT::checked_add, real: |a, b| a + b, complex: |a, b| a + b };
const SUBTRACT: Operator =
    Operator { name: "-", integer: INT::checked_sub, real: |a, b| a - b, complex: |a, b| a - b };
const MULTIPLY: Operator =
    Operator { name: "*", integer: INT::checked_mul, real: |a, b| a * b, complex: |a, b| a * b };
const DIVIDE: Operator = Operator {
    name: "/",
    integer: |a, b| (a.checked_rem(b)? == 0).then(|| a / b),
    real: |a, b| a / b,
    complex: |a, b| a / b,
};
const RAISE: Operator = Operator {
    name: "**",
    integer: |a, b| a.checked_pow(b.try_into().ok()?),
    real: |a, b| if a.is_nan() || b.is_nan() { f64::NAN } else { a.powf(b) },
    complex: |a, b| {
        if b == f64::from(b.re as i32).into() { a.powi(b.re as i32) } else { a.powc(b) }
    },
};

pub(crate) fn register(engine: &mut Engine) {
    // Otherwise Rhai uses its built-in operators without looking for ours.
    engine.set_fast_operators(false);
    let [int, float] = [TypeId::of::<INT>(), TypeId::of::<FLOAT>()];
    let [complex, list] = [TypeId::of::<Complex64>(), TypeId::of::<Array>()];
    for operator in [ADD, SUBTRACT, MULTIPLY, DIVIDE, RAISE] {
        for left in [int, float, complex, list] {
            for right in [int, float, complex, list] {
                operator.register(engine, [left, right]);
            }
        }
    }
    for kind in [int, complex, list] {
        engine.register_raw_fn("-", [kind], |context, x| {
            let negated = SUBTRACT.apply(&Dynamic::from_int(0), x[0]);
            negated.map_err(|error| raise(error, context.call_position()))
        });
    }
    engine.register_fn("to_int", |x: FLOAT| {
        let whole = Some(x as INT).filter(|_| x.abs() < INT::MAX as FLOAT);
        whole.ok_or_else(|| {
            raise(Error::new(format!("{x} has no integer part that fits")), rhai::Position::NONE)
        })
    });
    // Rhai's users mean `push` by this, and others mean a sum.
    for item in [int, float, complex, TypeId::of::<Dynamic>()] {
        engine.register_raw_fn("+=", [list, item], |context, _| -> Outcome<()> {
            let error = Error::new("`+=` on a list needs another list of numbers")
                .hint("write list.push(item) to add an item, or list = list + x to raise each");
            Err(raise(error, context.call_position()))
        });
    }
    for types in [[int, float], [float, int], [float, float]] {
        engine.register_raw_fn("..", types, |_, x| Ok(end(x[0])?..end(x[1])?));
        engine.register_raw_fn("..=", types, |_, x| Ok(end(x[0])?..=end(x[1])?));
    }
}

pub(crate) fn add(a: &Dynamic, b: &Dynamic) -> Result<Dynamic> {
    ADD.apply(a, b)
}

impl Operator {
    /// Registers both `a / b` and `a /= b`, say.
    fn register(self, engine: &mut Engine, types: [TypeId; 2]) {
        engine.register_raw_fn(self.name, types, move |context, x| {
            self.apply(x[0], x[1]).map_err(|error| raise(error, context.call_position()))
        });
        engine.register_raw_fn(format!("{}=", self.name), types, move |context, x| {
            *x[0] =
                self.apply(x[0], x[1]).map_err(|error| raise(error, context.call_position()))?;
            Ok(())
        });
    }

    fn apply(self, a: &Dynamic, b: &Dynamic) -> Result<Dynamic> {
        let items: Result<Array> = match (a.as_array_ref(), b.as_array_ref()) {
            (Err(_), Err(_)) => return self.of_numbers(a, b),
            (Ok(a), Err(_)) => a.iter().map(|a| self.apply(a, b)).collect(),
            (Err(_), Ok(b)) => b.iter().map(|b| self.apply(a, b)).collect(),
            (Ok(a), Ok(b)) if a.len() == b.len() => {
                a.iter().zip(b.iter()).map(|(a, b)| self.of_numbers(a, b)).collect()
            }
            (Ok(a), Ok(b)) => Err(self.refusal(&format!(
                "the lists must be equally long, not {} and {}",
                a.len(),
                b.len()
            ))),
        };
        items.map(Dynamic::from)
    }

    fn of_numbers(self, a: &Dynamic, b: &Dynamic) -> Result<Dynamic> {
        if let (Ok(a), Ok(b)) = (a.as_int(), b.as_int()) {
            if let Some(exact) = (self.integer)(a, b) {
                return Ok(exact.into());
            } else if self.name == DIVIDE.name && b == 0 {
                return Err(Error::new("division by zero"));
            }
        }
        if let (Some(a), Some(b)) = (number(a), number(b)) {
            return Ok((self.real)(a, b).into());
        }
        let operands = complex(a).zip(complex(b));
        let (a, b) = operands.ok_or_else(|| self.refusal("the items must be numbers"))?;
        Ok(Dynamic::from((self.complex)(a, b)))
    }

    fn refusal(self, need: &str) -> Error {
        let error = Error::new(format!("`{}` works on lists item by item, so {need}", self.name));
        if self.name == ADD.name { error.hint(JOINING) } else { error }
    }
}

/// One end of a range, which may be a float that is whole but for rounding.
fn end(value: &Dynamic) -> Outcome<INT> {
    let value = number(value).expect("registered for numbers");
    if (value - value.round()).abs() < 1e-9 {
        return Ok(value.round() as INT);
    }
    let error = Error::new(format!("a range runs between whole numbers, not to or from {value}"))
        .hint("for other steps, use linspace(first, last, count) or range(first, end, step)");
    Err(raise(error, rhai::Position::NONE))
}
