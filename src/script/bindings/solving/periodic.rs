//! Periodic scenes, and their results.

use super::runs::table;
use crate::script::bindings::building::scene::change;
use crate::script::calling::binding::Binding;
use crate::script::calling::convert::{from_script, list};
use crate::study::Solution;
use crate::support::error::Subject;

/// An example that starts from a small grating.
macro_rules! grating {
    ($rest:literal) => {
        concat!("periodic([1*cm, 1*cm]);\nadd(plate([0, 0, 0], [5*mm, 1*cm, 0]), pec);\nfrequencies([20*GHz, 40*GHz]);\n", $rest)
    };
}

pub(crate) const BINDINGS: &[Binding] = &[
    Binding {
        forms: &["periodic(periods)"],
        doc: "Repeats the scene without end, with the `periods` [px, py] along x and y. What sticks out of a cell \
              comes back in on the other side, and parts that meet across a wall are joined. A later call replaces it.",
        example: "periodic([1*cm, 1*cm]);",
        call: |call| {
            let Lengths(lengths) = call.next()?;
            change(call, Subject::Period, |scene| scene.set_periods(lengths))
        },
    },
    Binding {
        forms: &["result.reflection()"],
        doc: "The table of a periodic scene's reflection and transmission, for a run or a `monostatic` sweep of the \
              incidence. The levels and phases are those of the specular, co-polar, horizontal E, referred to z = 0. \
              `reflected`, `transmitted` and `absorbed` are shares of the power, over all orders and polarizations.",
        example: grating!("print(run().reflection());"),
        call: |call| table(call, Solution::reflection),
    },
    Binding {
        forms: &["result.orders()"],
        doc: "The table of a periodic scene's diffraction orders: a row for the theta and the phi `component` of each that \
              travels, with its direction, its `share` of the power and its phase.",
        example: grating!("print(run().orders());"),
        call: |call| table(call, Solution::orders),
    },
];

struct Lengths([f64; 2]);

from_script!(Lengths, "two lengths, [px, py]", |value| list(value)?.try_into().ok().map(Self));
