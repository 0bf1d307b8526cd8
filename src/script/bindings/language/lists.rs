//! Lists of numbers, as data and as vectors.

use std::f64::consts::TAU;

use glam::DVec3;
use rhai::{Array, Dynamic};

use crate::script::calling::arithmetic::add;
use crate::script::calling::binding::Binding;
use crate::script::calling::call::Call;
use crate::script::calling::convert::{Numbers, from_script, list, number, to_list};
use crate::support::error::{Error, Result, at_most};
use crate::support::numerics::interpolation::Knots;
use crate::support::numerics::lists::LONGEST_LIST;

pub(crate) const BINDINGS: &[Binding] = &[
    Binding {
        forms: &["range(first, end, step)"],
        doc: "A list of numbers `step` apart, which stops short of `end`. `linspace` includes \
              both ends.",
        example: "for x in range(0, 1, 0.25) { print(x); }",
        call: range,
    },
    Binding {
        forms: &["concat(first, second)"],
        doc: "One list after another. `+` does not join lists: it adds them item by item.",
        example: "concat([1, 2], [3])",
        call: |call| {
            let (mut first, second): (Array, Array) = (call.next()?, call.next()?);
            at_most(LONGEST_LIST, (first.len() + second.len()) as f64, "items")?;
            first.extend(second);
            Ok(first.into())
        },
    },
    Binding {
        forms: &["min(list)", "min(a, b)", "max(list)", "max(a, b)"],
        doc: "The least or the greatest of a list of numbers, or of two.",
        example: "min([3, 1, 2]) + max(1, 0.5)",
        call: |call| Ok(extreme(call)?.1),
    },
    Binding {
        forms: &["argmin(list)", "argmax(list)"],
        doc: "The index, from 0, of the first least or greatest number of a list.",
        example: "argmin([3, 1, 2])",
        call: |call| Ok(Dynamic::from_int(extreme(call)?.0 as rhai::INT)),
    },
    Binding {
        forms: &["sum(list)"],
        doc: "The sum of a list of numbers, or of points.",
        example: "sum([1, 2, 3])",
        call: |call| call.next::<Array>()?.iter().try_fold(0.into(), |sum, item| add(&sum, item)),
    },
    Binding {
        forms: &["mean(list)"],
        doc: "The average of a list of numbers.",
        example: "mean([1, 2, 6])",
        call: |call| {
            let Numbers(values) = call.next()?;
            Ok((values.iter().sum::<f64>() / values.len() as f64).into())
        },
    },
    Binding {
        forms: &["median(list)"],
        doc: "The middle one of a list of numbers, or the mean of the middle two.",
        example: "median([1, 2, 6])",
        call: |call| {
            let Numbers(mut values) = call.next()?;
            values.sort_by(f64::total_cmp);
            Ok(values[(values.len() - 1) / 2].midpoint(values[values.len() / 2]).into())
        },
    },
    Binding {
        forms: &["interp(x, xs, ys)"],
        doc: "The value at `x`, or at each of a list, on straight lines between the points (`xs`, `ys`). \
              These may come in any order. An `x` beyond their ends is an error.",
        example: "interp(1.5, [1, 2], [10, 20])",
        call: interp,
    },
    Binding {
        forms: &["dot(a, b)"],
        doc: "The scalar product of two vectors [x, y, z].",
        example: "dot([1, 2, 3], [0, 0, 1])",
        call: |call| Ok(vector(call)?.dot(vector(call)?).into()),
    },
    Binding {
        forms: &["cross(a, b)"],
        doc: "The vector product of two vectors [x, y, z].",
        example: "cross([1, 0, 0], [0, 1, 0])",
        call: |call| Ok(to_list(vector(call)?.cross(vector(call)?).to_array())),
    },
    Binding {
        forms: &["norm(vector)"],
        doc: "The length of a vector, of any number of parts.",
        example: "norm([1, 2, 3] - [1, 0, 0])",
        call: |call| Ok(call.next::<Numbers>()?.0.into_iter().fold(0.0, f64::hypot).into()),
    },
    Binding {
        forms: &["normalize(vector)"],
        doc: "The vector [x, y, z] scaled to a length of 1.",
        example: "5*cm * normalize([1, 1, 0])",
        call: |call| match vector(call)?.try_normalize() {
            Some(unit) => Ok(to_list(unit.to_array())),
            None => Err(Error::new("a vector of zero length has no direction")),
        },
    },
    Binding {
        forms: &["random(seed, count)"],
        doc: "A list of random numbers, uniform from 0 to 1. A seed always gives the same list.",
        example: "let heights = 2*mm * random(1, 100);",
        call: |call| draw(call, Generator::uniform),
    },
    Binding {
        forms: &["random_normal(seed, count)"],
        doc: "A list of Gaussian random numbers, of mean 0 and standard deviation 1. A seed \
              always gives the same list.",
        example: "let errors = 0.1*mm * random_normal(1, 100);",
        call: |call| draw(call, Generator::normal),
    },
];

from_script!(Array, "a list");

pub(crate) fn vector(call: &mut Call) -> Result<DVec3> {
    call.next().map(DVec3::from_array)
}

fn range(call: &mut Call) -> Result<Dynamic> {
    let (first, end, step): (f64, f64, f64) = (call.next()?, call.next()?, call.next()?);
    // An end that is reached but for rounding is left out.
    let count = ((end - first) / step - 1e-9).ceil();
    if step == 0.0 || count > LONGEST_LIST as f64 {
        return Err(Error::new(format!("a `step` of {step} is too small to reach {end}")));
    }
    Ok(to_list((0..count as usize).map(|n| first + n as f64 * step)))
}

/// One place, or a list of them.
enum Places {
    One(f64),
    Many(Vec<f64>),
}

from_script!(Places, "a number or a list of numbers", |value| {
    f64::from_script(value).map(Self::One).or_else(|| list(value).map(Self::Many))
});

fn interp(call: &mut Call) -> Result<Dynamic> {
    let (places, Numbers(xs), Numbers(ys)) = (call.next()?, call.next()?, call.next()?);
    if xs.len() != ys.len() {
        return Err(Error::new(format!("`xs` has {} values, and `ys` has {}", xs.len(), ys.len())));
    }
    let knots = Knots::new("xs", xs.into_iter().zip(0..))?;
    let at = |x: f64| knots.around(x).map(|between| between.of(&ys));
    match places {
        Places::One(x) => at(x).map(Dynamic::from),
        Places::Many(all) => all.into_iter().map(at).collect::<Result<Vec<_>>>().map(to_list),
    }
}

/// A number as the script gave it, so that an integer stays one.
struct Item(f64, Dynamic);

from_script!(Item, "a number", |value| Some(Self(number(value)?, value.clone())));

struct Items(Vec<Item>);

from_script!(Items, "a list of at least one number", |value| {
    list(value).filter(|items| !items.is_empty()).map(Self)
});

/// The index and value of the least or greatest number. A NaN wins, so that it is not hidden.
fn extreme(call: &mut Call) -> Result<(usize, Dynamic)> {
    let Items(items) =
        if call.count() == 2 { Items(vec![call.next()?, call.next()?]) } else { call.next()? };
    let sign = if call.name().ends_with("max") { -1.0 } else { 1.0 };
    let rank = |Item(x, _): &Item| if x.is_nan() { f64::NEG_INFINITY } else { sign * x };
    let best = items.into_iter().enumerate().min_by(|a, b| rank(&a.1).total_cmp(&rank(&b.1)));
    Ok(best.map(|(index, Item(_, value))| (index, value)).expect("there is an item"))
}

fn draw(call: &mut Call, next: fn(&mut Generator) -> f64) -> Result<Dynamic> {
    let (seed, count): (usize, usize) = (call.next()?, call.next()?);
    if count > LONGEST_LIST {
        return Err(Error::new(format!("`count` must be at most {LONGEST_LIST}, not {count}")));
    }
    let mut generator = Generator(seed as u64);
    Ok(to_list((0..count).map(|_| next(&mut generator))))
}

/// SplitMix64. It is written out so that no update of a crate can change a script's numbers.
struct Generator(u64);

impl Generator {
    fn uniform(&mut self) -> f64 {
        self.0 = self.0.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let z = (self.0 ^ (self.0 >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let z = (z ^ (z >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
        ((z ^ (z >> 31)) >> 11) as f64 / (1u64 << 53) as f64
    }

    /// By the Box–Muller transform.
    fn normal(&mut self) -> f64 {
        (-2.0 * (1.0 - self.uniform()).ln()).sqrt() * (TAU * self.uniform()).cos()
    }
}
