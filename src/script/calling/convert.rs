//! Script values as plain Rust values.

use std::path::PathBuf;

use num_complex::Complex64;
use rhai::{Array, Dynamic, Engine, Map};

use crate::scene::Axis;

/// A type that an argument or an option can be read as.
pub(crate) trait FromScript: Sized {
    /// What is accepted, to follow "must be".
    fn expected() -> String;
    fn from_script(value: &Dynamic) -> Option<Self>;
}

/// Implements [`FromScript`] from what is expected and how to read it.
macro_rules! from_script {
    ($type:ty, $expected:expr, |$value:ident| $read:expr) => {
        impl $crate::script::calling::convert::FromScript for $type {
            fn expected() -> String {
                $expected.into()
            }

            fn from_script($value: &rhai::Dynamic) -> Option<Self> {
                $read
            }
        }
    };
    ($type:ty, $expected:expr) => {
        from_script!($type, $expected, |value| value.read_lock::<Self>().map(|it| it.clone()));
    };
}
pub(crate) use from_script;

from_script!(Dynamic, "a value", |value| Some(value.clone()));
from_script!(Map, "a map, written #{ key: value }");
from_script!(bool, "true or false", |value| value.as_bool().ok());
from_script!(String, "a string", |value| value.clone().into_string().ok());
from_script!(PathBuf, "a file name", |value| String::from_script(value).map(Self::from));
from_script!(f64, "a number", |value| number(value).filter(|x| x.is_finite()));
from_script!(usize, "a whole number, zero or more", |value| {
    // A count such as `0.3 / 0.1` is whole but for rounding.
    let whole = |x: &f64| *x >= 0.0 && (x - x.round()).abs() < 1e-9;
    f64::from_script(value).filter(whole).map(|x| x.round() as usize)
});
from_script!([f64; 3], "three numbers, [x, y, z]", |value| list(value)?.try_into().ok());

/// A number, or a list of at least one.
pub(crate) struct Numbers(pub Vec<f64>);

from_script!(Numbers, "a number or a list of numbers", |value| {
    let numbers = f64::from_script(value).map(|x| vec![x]).or_else(|| list(value))?;
    (!numbers.is_empty()).then_some(Self(numbers))
});

from_script!(Axis, r#""x", "y" or "z""#, |value| keyword(
    value,
    &[("x", Self::X), ("y", Self::Y), ("z", Self::Z)]
));

/// One value for all three axes, or a value for each.
pub(crate) struct PerAxis<T>(pub [T; 3]);

impl<T: FromScript + Clone> FromScript for PerAxis<T> {
    fn expected() -> String {
        format!("{} (or a list of three, for x, y and z)", T::expected())
    }

    fn from_script(value: &Dynamic) -> Option<Self> {
        let values = T::from_script(value).map(|one| vec![one; 3]).or_else(|| list(value))?;
        values.try_into().ok().map(Self)
    }
}

/// An integer or a float, as a float.
pub(crate) fn number(value: &Dynamic) -> Option<f64> {
    value.as_float().ok().or_else(|| Some(value.as_int().ok()? as f64))
}

/// A real or complex number, as a complex one.
pub(crate) fn complex(value: &Dynamic) -> Option<Complex64> {
    number(value).map(Complex64::from).or_else(|| value.read_lock().map(|z| *z))
}

pub(crate) fn list<T: FromScript>(value: &Dynamic) -> Option<Vec<T>> {
    value.as_array_ref().ok()?.iter().map(T::from_script).collect()
}

/// The meaning of a string that is one of a few `words`.
pub(crate) fn keyword<T: Clone>(value: &Dynamic, words: &[(&str, T)]) -> Option<T> {
    let text = String::from_script(value)?;
    words.iter().find(|(word, _)| *word == text).map(|(_, meaning)| meaning.clone())
}

pub(crate) fn to_list(values: impl IntoIterator<Item = f64>) -> Dynamic {
    values.into_iter().map(Dynamic::from_float).collect::<Array>().into()
}

/// Names a value in an error, to follow "not".
pub(crate) fn describe(engine: &Engine, value: &Dynamic) -> String {
    if let Ok(list) = value.as_array_ref() {
        if list.len() > 6 || list.iter().any(Dynamic::is_array) {
            return format!("a list of {} values", list.len());
        }
        let items: Vec<_> = list.iter().map(|item| describe(engine, item)).collect();
        return format!("[{}]", items.join(", "));
    }
    if number(value).is_some() || value.is_string() || value.is_bool() || value.is_unit() {
        return format!("{value:?}");
    }
    format!("a {}", type_word(engine.map_type_name(value.type_name())))
}

/// The user's word for one of Rhai's type names.
pub(crate) fn type_word(name: &str) -> &str {
    match name {
        "i64" => "integer",
        "f64" => "number",
        "array" => "list",
        "Fn" => "function",
        "complex" => "complex number",
        "()" => "nothing",
        name if name.contains("ImmutableString") => "string",
        name => name,
    }
}
