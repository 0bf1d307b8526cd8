//! Ports, loads and dipoles, and what comes of driving them.

use std::rc::Rc;

use rhai::Dynamic;

use super::runs::{accuracy, solve_scene};
use crate::analysis::Antenna;
use crate::material::Field;
use crate::run::{RunOptions, Solution};
use crate::scene::{Circuit, Dipole, Load, PlaneWave, Scene};
use crate::script::bindings::building::scene::change;
use crate::script::calling::binding::Binding;
use crate::script::calling::call::Call;
use crate::support::error::{Error, Result, Subject, positive};
use crate::table::Table;

/// That of a port, unless it is given.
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
            let (name, ends) = (call.next()?, [call.next()?, call.next()?]);
            let given = call.option("impedance").map_err(|error| {
                error.hint("for a reactance, put a lumped load beside the port")
            })?;
            let circuit = Circuit::new(
                [Some(positive("the impedance", given.unwrap_or(OHMS))?), None, None],
                false,
            )?;
            add(call, Load::new(ends, circuit, Some(name))?)
        },
    },
    Binding {
        forms: &["lumped(from, to, #{ r, l, c, parallel })"],
        doc: "A load between two points on metal: any of `r` in ohms, `l` in henries and `c` in farads, in series unless they are \
              `parallel`. It cuts its own gap as a port does. Loads between the same two points are in parallel.",
        example: "lumped([0, 0, -1*mm], [0, 0, 1*mm], #{ r: 50, l: 10e-9 });",
        call: |call| {
            let ends = [call.next()?, call.next()?];
            let circuit = Circuit::new(
                [call.option("r")?, call.option("l")?, call.option("c")?],
                call.option("parallel")?.unwrap_or(false),
            )?;
            add(call, Load::new(ends, circuit, None)?)
        },
    },
    Binding {
        forms: &["dipole(point, moment, #{ magnetic })"],
        doc: "A point source for `transmit`. Its `moment` is a vector in A·m, or in V·m if it is `magnetic`.",
        example: "dipole([0, 0, 0], [0, 0, 1e-3]);",
        call: dipole,
    },
    Binding {
        forms: &["transmit(#{ steps, far_field, estimate_error, tolerance_db })"],
        doc: "Drives each port in turn with 1 V behind its impedance, or else all dipoles together, with no plane wave. Probes and \
              maps are those of the first port. The keys are those of `run`.",
        example: fed!("print(transmit());"),
        call: |call| {
            let options = RunOptions {
                far_field: call.option("far_field")?.unwrap_or(true),
                ..accuracy(call)?
            };
            let scene = Scene {
                wave: PlaneWave::default(),
                transmits: true,
                ..call.state.scene.borrow().clone()
            };
            solve_scene(call, &scene, &options)
        },
    },
    Binding {
        forms: &["result.impedance()"],
        doc: "The table of each port's impedance and reflection against frequency, while the other ports end in their own.",
        example: fed!("transmit().impedance().plot(\"smith.png\", #{ kind: \"smith\" });"),
        call: |call| table(call, |antenna| antenna.require_ports().map(Table::of_impedances)),
    },
    Binding {
        forms: &["result.s_parameters()"],
        doc: "The table of the S-matrix, with the ports numbered in the order of adding. It saves as Touchstone too.",
        example: fed!("transmit().s_parameters().save(\"dipole.s1p\");"),
        call: |call| table(call, |antenna| antenna.require_ports().map(Table::of_s_parameters)),
    },
    Binding {
        forms: &["result.gain()"],
        doc: "The table of gain, directivity and realized gain, with the gain of each polarization and the axial ratio. It is for \
              the directions of `far_field`, or else for the whole sphere: every 5 degrees, or every 10 with over 25 frequencies.",
        example: fed!("transmit().gain().plot(\"pattern.png\", #{ kind: \"pattern\" });"),
        call: |call| table(call, |antenna| antenna.require_far_field().map(Table::of_gains)),
    },
    Binding {
        forms: &["result.efficiency()"],
        doc: "The table of the shares of the available power that are `radiated`, `absorbed` and `reflected`, and of the share of \
              the accepted power that is radiated. What goes into a ground or another port counts as absorbed.",
        example: fed!("print(transmit().efficiency());"),
        call: |call| table(call, |antenna| antenna.require_far_field().map(Table::of_efficiencies)),
    },
];

fn add(call: &Call, load: Load) -> Result<Dynamic> {
    let number = call.state.scene.borrow().loads.len();
    change(call, Subject::Load(number), |scene| scene.add_load(load))
}

fn dipole(call: &mut Call) -> Result<Dynamic> {
    let [position, moment] = [call.next::<[f64; 3]>()?, call.next()?].map(glam::DVec3::from);
    if !moment.length().is_normal() {
        return Err(Error::new("the moment of a dipole must not be zero"));
    }
    let field = if call.option("magnetic")?.unwrap_or(false) { Field::H } else { Field::E };
    let number = call.state.scene.borrow().dipoles.len();
    change(call, Subject::Dipole(number), |scene| {
        scene.dipoles.push(Dipole { position, moment, field });
        Ok(())
    })
}

fn table(call: &mut Call, of: fn(&Antenna) -> Result<Table>) -> Result<Dynamic> {
    of(call.next::<Rc<Solution>>()?.antenna()?).map(Dynamic::from)
}
