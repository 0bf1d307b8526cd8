//! Functions of real and complex numbers. Those of one argument also take a list, item by item.

use num_complex::Complex64;
use rhai::{Array, Dynamic, INT};

use crate::analysis::ZERO_DB;
use crate::script::calling::binding::Binding;
use crate::script::calling::call::Call;
use crate::script::calling::convert::{complex, describe, from_script, number};
use crate::support::error::{Error, Result};

pub(crate) const BINDINGS: &[Binding] = &[
    Binding {
        forms: &["sqrt(x)", "exp(x)", "ln(x)"],
        doc: "The square root, the exponential and the natural logarithm, of a real or complex \
              number. Like every function of one number here, each also takes a list.",
        example: "sqrt(2) * exp(ln([1, 2]))",
        call: each,
    },
    Binding {
        forms: &["log10(x)", "log(x)", "log(x, base)"],
        doc: "The logarithm to base 10, or to another base. The natural one is `ln`.",
        example: "log10(1000) + log(8, 2)",
        call: |call| if call.count() == 2 { of_two(call, f64::log) } else { each(call) },
    },
    Binding {
        forms: &["sind(x)", "cosd(x)", "tand(x)"],
        doc: "The sine, cosine and tangent of an angle in degrees. They are exact at right \
              angles.",
        example: "[cosd(90), sind(90)]",
        call: each,
    },
    Binding {
        forms: &["asind(x)", "acosd(x)", "atand(x)"],
        doc: "The inverse sine, cosine and tangent, in degrees.",
        example: "asind(0.5)",
        call: each,
    },
    Binding {
        forms: &["atan2d(y, x)"],
        doc: "The angle of the point (x, y) from the x axis, in degrees from −180 to 180.",
        example: "atan2d(1, -1)",
        call: |call| of_two(call, |y, x| y.atan2(x).to_degrees()),
    },
    Binding {
        forms: &["sin(x)", "cos(x)", "tan(x)", "asin(x)", "acos(x)", "atan(x)"],
        doc: "Trigonometry in radians. For degrees there are `sind` and its kin.",
        example: "sin(pi/6)",
        call: each,
    },
    Binding {
        forms: &["atan2(y, x)", "atan(y, x)"],
        doc: "The angle of the point (x, y) from the x axis, in radians.",
        example: "atan2(1, -1)",
        call: |call| of_two(call, f64::atan2),
    },
    Binding {
        forms: &["sinh(x)", "cosh(x)", "tanh(x)", "asinh(x)", "acosh(x)", "atanh(x)"],
        doc: "The hyperbolic functions and their inverses.",
        example: "sinh(1)",
        call: each,
    },
    Binding {
        forms: &["to_radians(x)", "to_degrees(x)"],
        doc: "An angle in the other unit.",
        example: "to_radians(180)",
        call: each,
    },
    Binding {
        forms: &["hypot(x, y)"],
        doc: "The length of the vector (x, y).",
        example: "hypot(3, 4)",
        call: |call| of_two(call, f64::hypot),
    },
    Binding {
        forms: &["round(x)", "floor(x)", "ceil(x)", "ceiling(x)", "int(x)"],
        doc: "The nearest whole number, the one below, the one above (by either name), and the \
              one towards zero. The result can index a list.",
        example: "[7, 8, 9][round(1.4)]",
        call: each,
    },
    Binding {
        forms: &["round(x, digits)"],
        doc: "The number with that many decimals. Negative digits round to tens, hundreds and so on.",
        example: "round(pi, 2)",
        call: |call| {
            let (values, digits): (Dynamic, f64) = (call.next()?, call.next()?);
            if digits.fract() != 0.0 {
                return Err(Error::new(format!("`digits` must be a whole number, not {digits}")));
            }
            for_each_real(call, &values, &|Real(x)| match rounded(x, digits as i32) {
                x if digits <= 0.0 => whole(x),
                x => (x + 0.0).into(),
            })
        },
    },
    Binding {
        forms: &["db10(x)", "from_db10(x)"],
        doc: "A power or an RCS in dB, 10·log10(x), and back. Zero is −300 dB.",
        example: "from_db10(db10([1, 100]))",
        call: each,
    },
    Binding {
        forms: &["db20(x)", "from_db20(x)"],
        doc: "A field in dB, 20·log10|x|, and back. Zero is −300 dB.",
        example: "db20(0.5)",
        call: each,
    },
    Binding {
        forms: &["complex(real, imag)"],
        doc: "A complex number. It works with `+ - * / **`, among real numbers and in lists.",
        example: "(complex(50, 25) - 50) / (complex(50, 25) + 50)",
        call: |call| Ok(Dynamic::from(Complex64::new(call.next()?, call.next()?))),
    },
    Binding {
        forms: &["polar(magnitude, degrees)"],
        doc: "The complex number of this magnitude and phase.",
        example: "polar(2, 90)",
        call: |call| {
            let (magnitude, degrees): (f64, f64) = (call.next()?, call.next()?);
            Ok(Dynamic::from(magnitude * Complex64::new(cosd(degrees), sind(degrees))))
        },
    },
    Binding {
        forms: &["abs(x)", "phase(x)", "real(x)", "imag(x)", "conj(x)"],
        doc: "The magnitude, the phase in degrees, the two parts and the conjugate of a real or \
              complex number.",
        example: "abs(complex(3, 4))",
        call: each,
    },
];

/// Any real number, even one that is not finite.
pub(super) struct Real(pub f64);

from_script!(Real, "a number", |value| number(value).map(Self));

fn of_two(call: &mut Call, function: fn(f64, f64) -> f64) -> Result<Dynamic> {
    Ok(function(call.next::<Real>()?.0, call.next::<Real>()?.0).into())
}

/// `function` of a real number, or of each in a list.
pub(super) fn for_each_real(
    call: &Call,
    value: &Dynamic,
    function: &dyn Fn(Real) -> Dynamic,
) -> Result<Dynamic> {
    if let Ok(list) = value.as_array_ref() {
        let items = list.iter().map(|item| for_each_real(call, item, function));
        return items.collect::<Result<Array>>().map(Into::into);
    }
    let refusal =
        || Error::new(format!("`{}` cannot take {}", call.name(), describe(call.engine(), value)));
    number(value).map(Real).map(function).ok_or_else(refusal)
}

/// `x` to so many decimals. Halves go away from zero.
pub(super) fn rounded(x: f64, digits: i32) -> f64 {
    let scale = 10f64.powi(digits.clamp(-308, 308).abs());
    match digits {
        ..0 => (x / scale).round() * scale,
        _ if (x * scale).abs() < 1.0 / f64::EPSILON => (x * scale).round() / scale,
        _ => x,
    }
}

fn each(call: &mut Call) -> Result<Dynamic> {
    let value = call.next()?;
    apply(call, &value)
}

fn apply(call: &Call, value: &Dynamic) -> Result<Dynamic> {
    if let Ok(list) = value.as_array_ref() {
        let items = list.iter().map(|item| apply(call, item));
        return items.collect::<Result<Array>>().map(Into::into);
    }
    let name = call.name();
    let result = match (name, number(value)) {
        ("abs", Some(x)) if value.is_int() => Some(whole(x.abs())),
        ("db10", Some(..0.0)) => None,
        (_, real) => {
            real.and_then(|x| of_real(name, x)).or_else(|| of_complex(name, complex(value)?))
        }
    };
    result.ok_or_else(|| {
        Error::new(format!("`{name}` cannot take {}", describe(call.engine(), value)))
    })
}

fn of_real(name: &str, x: f64) -> Option<Dynamic> {
    Some(Dynamic::from_float(match name {
        "round" => return Some(whole(x.round())),
        "floor" => return Some(whole(x.floor())),
        "ceil" | "ceiling" => return Some(whole(x.ceil())),
        "int" => return Some(whole(x.trunc())),
        "sqrt" => x.sqrt(),
        "exp" => x.exp(),
        "ln" => x.ln(),
        "abs" => x.abs(),
        "sin" => x.sin(),
        "cos" => x.cos(),
        "tan" => x.tan(),
        "asin" => x.asin(),
        "acos" => x.acos(),
        "atan" => x.atan(),
        "sinh" => x.sinh(),
        "cosh" => x.cosh(),
        "tanh" => x.tanh(),
        "asinh" => x.asinh(),
        "acosh" => x.acosh(),
        "atanh" => x.atanh(),
        "to_radians" => x.to_radians(),
        "to_degrees" => x.to_degrees(),
        "log" | "log10" => x.log10(),
        "sind" => sind(x),
        "cosd" => cosd(x),
        "tand" => sind(x) / cosd(x),
        "asind" => x.asin().to_degrees(),
        "acosd" => x.acos().to_degrees(),
        "atand" => x.atan().to_degrees(),
        "db10" => decibels(10.0, x),
        "from_db10" => 10f64.powf(x / 10.0),
        "from_db20" => 10f64.powf(x / 20.0),
        "conj" => x,
        _ => return None,
    }))
}

fn of_complex(name: &str, z: Complex64) -> Option<Dynamic> {
    Some(match name {
        "sqrt" => Dynamic::from(z.sqrt()),
        "exp" => Dynamic::from(z.exp()),
        "ln" => Dynamic::from(z.ln()),
        "sin" => Dynamic::from(z.sin()),
        "cos" => Dynamic::from(z.cos()),
        "tan" => Dynamic::from(z.tan()),
        "sinh" => Dynamic::from(z.sinh()),
        "cosh" => Dynamic::from(z.cosh()),
        "tanh" => Dynamic::from(z.tanh()),
        "conj" => Dynamic::from(z.conj()),
        "abs" => z.norm().into(),
        "phase" => z.arg().to_degrees().into(),
        "real" => z.re.into(),
        "imag" => z.im.into(),
        "db20" => decibels(20.0, z.norm()).into(),
        _ => return None,
    })
}

fn decibels(per_decade: f64, x: f64) -> f64 {
    if x == 0.0 { ZERO_DB } else { per_decade * x.log10() }
}

fn whole(value: f64) -> Dynamic {
    if value.abs() < INT::MAX as f64 { (value as INT).into() } else { value.into() }
}

fn sind(degrees: f64) -> f64 {
    if degrees % 180.0 == 0.0 { 0.0 } else { (degrees % 360.0).to_radians().sin() }
}

fn cosd(degrees: f64) -> f64 {
    sind(90.0 - degrees % 360.0)
}
