//! Aspect sweeps, and what radar engineers make of a result.

use rhai::Dynamic;

use super::runs::{options, solve, table};
use crate::analysis::Window;
use crate::scene::{Polarization, Problem, Sweep};
use crate::script::calling::binding::Binding;
use crate::script::calling::call::Call;
use crate::script::calling::convert::{Numbers, from_script, keyword, list};
use crate::study::Solution;
use crate::support::error::Result;

/// An example that starts from a small scene with a band of frequencies.
macro_rules! in_band {
    ($rest:literal) => {
        concat!("add(box([0, 0, 0], [4*cm, 2*cm, 2*cm]), pec);\nfrequencies(1*GHz, 3*GHz, 8);\ngrid(#{ cell: 1*cm });\n", $rest)
    };
}

pub(crate) const BINDINGS: &[Binding] = &[
    Binding {
        forms: &["monostatic(#{ theta, phi, polarization, steps, estimate_error, tolerance_db })"],
        doc: "Solves for the backscatter in many directions. Each of the first three keys is one \
              value or a list, and is the scene's own by default. Only as many incidences are \
              solved as the object's size needs. The other keys are those of `run`.",
        example: in_band!(
            "let r = monostatic(#{ theta: 90, phi: linspace(0, 90, 91) });\nr.rcs().plot(\"sweep.png\");"
        ),
        call: monostatic,
    },
    Binding {
        forms: &["result.polarimetry()"],
        doc: "The table of the scattering matrix of a sweep with two polarizations: level and \
              phase of VV, HH, VH, HV, RR, LL, RL and LR. V is along theta, and the first letter \
              is what is received.",
        example: in_band!(
            "print(monostatic(#{ theta: 60, polarization: [\"theta\", \"phi\"] }).polarimetry());"
        ),
        call: |call| table(call, Solution::polarimetry),
    },
    Binding {
        forms: &["result.cross_sections()"],
        doc: "The table of the scattering, absorption and extinction cross sections against \
              frequency, of a run with `cross_sections: true`.",
        example: in_band!("print(run(#{ cross_sections: true }).cross_sections());"),
        call: |call| table(call, Solution::cross_sections),
    },
    Binding {
        forms: &["result.range_profile(#{ window })"],
        doc: "The table of the echo against range, in metres from [0, 0, 0] and away from the \
              radar. `window` is \"hamming\" (the default), \"hann\", \"blackman\" or \"none\".",
        example: in_band!("run().range_profile().plot(\"profile.png\");"),
        call: |call| {
            let window = call.option("window")?.unwrap_or_default();
            table(call, |result| result.range_profile(window))
        },
    },
    Binding {
        forms: &["result.isar(#{ window })"],
        doc: "The table of the ISAR image of a sweep in theta or in phi, in the object's own \
              coordinates. `window` is as for `range_profile`.",
        example: in_band!(
            "monostatic(#{ theta: 90, phi: linspace(-20, 20, 5) }).isar().plot(\"isar.png\");"
        ),
        call: |call| {
            let window = call.option("window")?.unwrap_or_default();
            table(call, |result| result.isar(window))
        },
    },
];

from_script!(Window, r#""hamming", "hann", "blackman" or "none""#, |value| {
    keyword(
        value,
        &[
            ("hamming", Self::Hamming),
            ("hann", Self::Hann),
            ("blackman", Self::Blackman),
            ("none", Self::None),
        ],
    )
});

struct Polarizations(Vec<Polarization>);

from_script!(
    Polarizations,
    r#"a polarization or a list of them, such as ["theta", "phi"]"#,
    |value| {
        let all = Polarization::from_script(value).map(|one| vec![one]).or_else(|| list(value))?;
        (!all.is_empty()).then_some(Self(all))
    }
);

fn monostatic(call: &mut Call) -> Result<Dynamic> {
    let wave = call.state.scene.borrow().wave.clone();
    let angles = |key, default| {
        Ok::<_, crate::Error>(call.option(key)?.map_or(vec![default], |Numbers(angles)| angles))
    };
    let sweep = Sweep {
        thetas: angles("theta", wave.from.theta)?,
        phis: angles("phi", wave.from.phi)?,
        polarizations: call
            .option("polarization")?
            .map_or(vec![wave.polarization], |Polarizations(all)| all),
    };
    let problem = Problem::swept(&call.state.scene.borrow(), sweep);
    solve(call, problem, options(call)?)
}
