//! Ports, loads and dipoles, and what comes of driving them.

use super::runs::{options, solve, table};
use crate::api::RunOptions;
use crate::material::Field;
use crate::scene::{Circuit, Problem};
use crate::script::bindings::building::scene::change;
use crate::script::calling::binding::Binding;
use crate::script::calling::call::Call;
use crate::study::Solution;
use crate::support::error::Subject;

/// The impedance of a port, unless it is given.
const OHMS: f64 = 50.0;

/// An example that starts from a small dipole with its port.
macro_rules! fed {
    ($rest:literal) => {
        concat!(
            "add(wire([[0, 0, -7*cm], [0, 0, 7*cm]], 1*mm), pec);\nport(\"feed\", [0, 0, -1*mm], [0, 0, 1*mm]);\nfrequencies(0.9*GHz, 1.1*GHz, 3);\n",
            $rest
        )
    };
}

pub(crate) const BINDINGS: &[Binding] = &[
    Binding {
        forms: &["port(name, from, to, #{ impedance })"],
        doc: "A feed between two points on metal, with a real `impedance` of 50 ohms by default. On a wire or a strip it cuts \
              its own gap. Under `run` it is a load, and `probe(name)` and `spectrum(name)` of the result give its voltage.",
        example: "port(\"feed\", [0, 0, -1*mm], [0, 0, 1*mm], #{ impedance: 73 });",
        call: |call| {
            let name: String = call.next()?;
            let [from, to] = [call.next()?, call.next()?];
            let ohms = call.option("impedance").map_err(|error| {
                error.hint("for a reactance, put a lumped load beside the port")
            })?;
            change(call, next_load(call), |scene| {
                scene.add_port(&name, from, to, ohms.unwrap_or(OHMS))
            })
        },
    },
    Binding {
        forms: &["lumped(from, to, #{ r, l, c, parallel })"],
        doc: "A load between two points on metal: any of `r` in ohms, `l` in henries and `c` in farads, in series unless they are \
              `parallel`. It cuts its own gap as a port does. Loads between the same two points are in parallel.",
        example: "lumped([0, 0, -1*mm], [0, 0, 1*mm], #{ r: 50, l: 10e-9 });",
        call: |call| {
            let [from, to] = [call.next()?, call.next()?];
            let join = if call.option("parallel")? == Some(true) {
                Circuit::parallel
            } else {
                Circuit::series
            };
            let circuit = join(call.option("r")?, call.option("l")?, call.option("c")?)?;
            change(call, next_load(call), |scene| scene.add_load(from, to, circuit))
        },
    },
    Binding {
        forms: &["dipole(point, moment, #{ magnetic })"],
        doc: "A point source for `transmit`. Its `moment` is a vector in A·m, or in V·m if it is `magnetic`.",
        example: "dipole([0, 0, 0], [0, 0, 1e-3]);",
        call: |call| {
            let [point, moment] = [call.next()?, call.next()?];
            let field = if call.option("magnetic")? == Some(true) { Field::H } else { Field::E };
            let number = call.state.scene.borrow().structure.dipoles.len();
            change(call, Subject::Dipole(number), |scene| scene.add_dipole(point, moment, field))
        },
    },
    Binding {
        forms: &["transmit(#{ steps, far_field, estimate_error, tolerance_db })"],
        doc: "Drives each port in turn with 1 V behind its impedance, or else all dipoles together, with no plane wave. Probes and \
              maps are those of the first port. The keys are those of `run`.",
        example: fed!("print(transmit());"),
        call: |call| {
            let omits_far_field = call.option("far_field")? == Some(false);
            let problem = Problem::transmitting(&call.state.scene.borrow());
            solve(call, problem, RunOptions { omits_far_field, ..options(call)? })
        },
    },
    Binding {
        forms: &["result.impedance()"],
        doc: "The table of each port's impedance and reflection against frequency, while the other ports end in their own.",
        example: fed!("transmit().impedance().plot(\"smith.png\", #{ kind: \"smith\" });"),
        call: |call| table(call, Solution::impedance),
    },
    Binding {
        forms: &["result.s_parameters()"],
        doc: "The table of the S-matrix, with the ports numbered in the order of adding. It saves as Touchstone too.",
        example: fed!("transmit().s_parameters().save(\"dipole.s1p\");"),
        call: |call| table(call, Solution::s_parameters),
    },
    Binding {
        forms: &["result.gain()"],
        doc: "The table of gain, directivity and realized gain, with the gain of each polarization and the axial ratio. It is for \
              the directions of `far_field`, or else for the whole sphere: every 5 degrees, or every 10 with over 25 frequencies.",
        example: fed!("transmit().gain().plot(\"pattern.png\", #{ kind: \"pattern\" });"),
        call: |call| table(call, Solution::gain),
    },
    Binding {
        forms: &["result.efficiency()"],
        doc: "The table of the shares of the available power that are `radiated`, `absorbed` and `reflected`, and of the share of \
              the accepted power that is radiated. What goes into a ground or another port counts as absorbed.",
        example: fed!("print(transmit().efficiency());"),
        call: |call| table(call, Solution::efficiency),
    },
];

fn next_load(call: &Call) -> Subject {
    Subject::Load(call.state.scene.borrow().structure.loads.len())
}
