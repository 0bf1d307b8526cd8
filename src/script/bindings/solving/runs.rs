//! Runs, their results, and the exact answer for a sphere.

use std::path::PathBuf;
use std::rc::Rc;

use rhai::{Dynamic, INT, Map};

use crate::api::RunOptions;
use crate::io::run_log;
use crate::material::Material;
use crate::monitors::Record;
use crate::scene::Problem;
use crate::script::bindings::building::wave::with_waveform;
use crate::script::calling::binding::Binding;
use crate::script::calling::call::Call;
use crate::script::calling::convert::{Numbers, from_script, list};
use crate::script::calling::state::State;
use crate::study::{self, Accuracy, Loaded, Solution};
use crate::support::error::{Error, Result};
use crate::table::Table;

/// An example that starts from a small solved scene, `r`.
macro_rules! solved {
    ($rest:literal) => {
        concat!("add(sphere([0, 0, 0], 3*cm), pec);\nfrequencies(1*GHz);\nlet r = run();\n", $rest)
    };
}

/// The same, with a probe named "front".
macro_rules! probed {
    ($rest:literal) => {
        concat!("probe(\"front\", \"ex\", [0, 0, 4*cm]);\n", solved!($rest))
    };
}

pub(crate) const BINDINGS: &[Binding] = &[
    Binding {
        forms: &["run(#{ steps, far_field, cross_sections, estimate_error, tolerance_db })"],
        doc: "Solves the scene, until the answer has settled or for exactly `steps`. The scene \
              stays as it is, so a loop can change one setting and run again. With \
              `far_field: false` only the probes are recorded, and `cross_sections: true` \
              records those too. `estimate_error: true` solves on two other grids too, and gives \
              every RCS an `error_db`. `tolerance_db` refines the grid until that estimate meets \
              it, or says what that would cost.",
        example: solved!("print(r);"),
        call: run,
    },
    Binding {
        forms: &["result.rcs()"],
        doc: "The table of radar cross sections, with a row for each direction and frequency.",
        example: solved!(r#"r.rcs().save("sphere.csv");"#),
        call: |call| table(call, Solution::rcs),
    },
    Binding {
        forms: &["result.far_field()"],
        doc: "The table of the far field against time in each direction, with the incident field.",
        example: solved!(r#"r.far_field().save("far.csv");"#),
        call: |call| {
            let (traces, warnings) = result(call)?.traces(&*call.state.host)?;
            warnings.iter().for_each(|warning| call.state.host.warning(warning));
            Ok(Dynamic::from(Table::of_far_field(&traces)))
        },
    },
    Binding {
        forms: &["result.probe(name)"],
        doc: "The table of what a probe recorded against time. H carries its own half-step times.",
        example: probed!(r#"r.probe("front").plot("front.png");"#),
        call: |call| result(call)?.probe(&call.next::<String>()?).map(Dynamic::from),
    },
    Binding {
        forms: &["result.spectrum(name)"],
        doc: "The table of a probe's magnitude and phase against frequency, for an incident wave \
              of 1 V/m.",
        example: probed!(r#"print(r.spectrum("front"));"#),
        call: |call| result(call)?.spectrum(&call.next::<String>()?).map(Dynamic::from),
    },
    Binding {
        forms: &["result.resonances()"],
        doc: "The table of the resonances that rang after the pulse had passed, in the band or within a \
              fifth of it: `frequency_hz` and `q`. It holds only those that the wave excited and that \
              the run was long enough to tell apart; a larger `steps` finds more.",
        example: "add(sphere([0, 0, 0], 1*cm), material(#{ eps: 38 }));\nfrequencies(2*GHz, 3*GHz);\nprint(run().resonances());",
        call: |call| Ok(Dynamic::from(result(call)?.resonances())),
    },
    Binding {
        forms: &["result.save_diagnostics(path)"],
        doc: "Writes a text file with all that is needed to repeat the run: its settings, what \
              was derived from them, its warnings, the values of `--set` and the script itself.",
        example: solved!(r#"r.save_diagnostics("sphere.txt");"#),
        call: save_diagnostics,
    },
    Binding {
        forms: &["result.steps"],
        doc: "The number of time steps taken.",
        example: solved!("print(r.steps);"),
        call: |call| Ok((result(call)?.steps() as INT).into()),
    },
    Binding {
        forms: &["result.cells"],
        doc: "The number of cells that were stepped, those of the PML included. Each mirror plane that was used halves it.",
        example: solved!("print(r.cells);"),
        call: |call| Ok((result(call)?.description.cells as INT).into()),
    },
    Binding {
        forms: &["result.dt"],
        doc: "The time step, in seconds.",
        example: solved!("print(r.dt / ps);"),
        call: |call| Ok(result(call)?.description.dt.into()),
    },
    Binding {
        forms: &["result.seconds"],
        doc: "How long the solution took, in seconds.",
        example: solved!("print(r.seconds);"),
        call: |call| Ok(result(call)?.seconds.into()),
    },
    Binding {
        forms: &["result.converged"],
        doc: "Whether the answer had settled when the run stopped.",
        example: solved!(r#"if !r.converged { throw "still ringing"; }"#),
        call: |call| Ok(result(call)?.converged().into()),
    },
    Binding {
        forms: &["result.warnings"],
        doc: "The list of the run's warnings, as text.",
        example: solved!("for warning in r.warnings { print(warning); }"),
        call: |call| Ok(result(call)?.warnings().to_vec().into()),
    },
    Binding {
        forms: &["result.runs"],
        doc: "The number of time-domain solutions behind the result.",
        example: solved!("print(r.runs);"),
        call: |call| Ok((result(call)?.record.runs as INT).into()),
    },
    Binding {
        forms: &["load_run(path)"],
        doc: "Opens one `.run` file of a `--resume` folder as a result. A file of the first release does not say what it is of, and \
              gives a map instead: `steps`, `converged`, the tables `amplitudes` and `echoes`, and lists of tables in `probes`, \
              `spectra` and `maps`.",
        example: "try { print(load_run(\"runs/8d187c8669842f40ae638a76c8cb43f3.run\").steps); } catch (error) { print(error); }",
        call: load_run,
    },
    Binding {
        forms: &["mie(radius, material)"],
        doc: "The exact `rcs()` table of a sphere at [0, 0, 0], for the scene's wave, directions \
              and frequencies. For a layered sphere, give a list of outer radii and a list of \
              materials, from the core outwards.",
        example: "frequencies(1*GHz, 3*GHz);\nprint(mie(20*cm, pec));\n\
                  print(mie([20*cm, 21*cm], [pec, material(#{ eps: 4 })]));",
        call: mie,
    },
];

from_script!(Rc<Solution>, "the result of run()");

fn result(call: &mut Call) -> Result<Rc<Solution>> {
    call.next()
}

/// The table that this call of the library makes of the result.
pub(super) fn table(
    call: &mut Call,
    of: impl FnOnce(&Solution) -> Result<Table>,
) -> Result<Dynamic> {
    of(&*result(call)?).map(Dynamic::from)
}

fn run(call: &mut Call) -> Result<Dynamic> {
    let omits_far_field = call.option("far_field")? == Some(false);
    let has_cross_sections = call.option("cross_sections")? == Some(true);
    let problem = Problem::lit(&call.state.scene.borrow());
    solve(call, problem, RunOptions { omits_far_field, has_cross_sections, ..options(call)? })
}

/// The options that all calls that solve have.
pub(super) fn options(call: &Call) -> Result<RunOptions> {
    let estimate_error = call.option("estimate_error")? == Some(true);
    let accuracy = Accuracy { estimate_error, tolerance_db: call.option("tolerance_db")? };
    Ok(RunOptions { steps: call.option("steps")?, accuracy, ..RunOptions::new() })
}

pub(super) fn solve(call: &Call, mut problem: Problem, options: RunOptions) -> Result<Dynamic> {
    if !problem.drive.transmits() {
        problem = with_waveform(call, Problem { steps: options.steps, ..problem }.checked()?)?;
    }
    let solution = options.solve(problem, &*call.state.host)?;
    call.state.host.solved(&solution);
    Ok(Dynamic::from(Rc::new(solution)))
}

fn load_run(call: &mut Call) -> Result<Dynamic> {
    let name: PathBuf = call.next()?;
    let beside = call.beside_script(&name);
    // The folder of `--resume` is named from the current one.
    match study::load(if beside.exists() { &beside } else { &name })? {
        Loaded::Solution(solution) => {
            solution.warnings().iter().for_each(|warning| call.state.host.warning(warning));
            Ok(Dynamic::from(Rc::<Solution>::from(solution)))
        }
        Loaded::Bare(record) => Ok(as_tables(&record).into()),
    }
}

fn as_tables(record @ Record { probe_records, .. }: &Record) -> Map {
    let list = |tables: &mut dyn Iterator<Item = Table>| {
        Dynamic::from_array(tables.map(Dynamic::from).collect())
    };
    let mut signals = probe_records.iter().map(|probe| Table::of_signal(&probe.signal(1.0)));
    let mut spectra = probe_records.iter().map(|probe| Table::of_bare_spectrum(&probe.spectrum()));
    let entries = [
        ("steps", (record.steps as INT).into()),
        ("converged", record.has_settled().into()),
        ("amplitudes", Dynamic::from(Table::of_bare_amplitudes(&record.amplitudes))),
        ("echoes", Dynamic::from(Table::of_bare_echoes(&record.echoes))),
        ("probes", list(&mut signals)),
        ("spectra", list(&mut spectra)),
        ("maps", list(&mut record.maps.iter().map(Table::of_bare_map))),
    ];
    entries.into_iter().map(|(name, value)| (name.into(), value)).collect()
}

/// A material, or a list of them.
struct Materials(Vec<Material>);

from_script!(Materials, "a material or a list of materials", |value| {
    Material::from_script(value).map(|one| vec![one]).or_else(|| list(value)).map(Self)
});

fn mie(call: &mut Call) -> Result<Dynamic> {
    let (Numbers(radii), Materials(materials)) = (call.next()?, call.next()?);
    if radii.len() != materials.len() {
        return Err(Error::new(format!(
            "each layer needs a radius and a material, but the lists have {} and {}",
            radii.len(),
            materials.len()
        )));
    }
    let layers: Vec<_> = radii.into_iter().zip(materials).collect();
    call.state.scene.borrow().mie(&layers).map(Dynamic::from)
}

fn save_diagnostics(call: &mut Call) -> Result<Dynamic> {
    let (solution, path) = (result(call)?, call.next::<PathBuf>()?);
    let State { parameters, compiler, .. } = call.state;
    let text = run_log(&solution, parameters.given(), &compiler.sources.all());
    call.write(&path, text.as_bytes())
}
