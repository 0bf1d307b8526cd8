//! Finding one's way: help, the current scene, and what has been typed.

use std::path::PathBuf;

use rhai::Dynamic;

use crate::discretize::Plan;
use crate::scene::{Problem, Scene};
use crate::script::calling::binding::Binding;
use crate::script::calling::call::Call;
use crate::support::error::Result;
use crate::support::units::{coordinates, short, si};

pub(crate) const BINDINGS: &[Binding] = &[
    Binding {
        forms: &["help()", "help(name)"],
        doc: "Lists every function, or explains a function, a topic or a module. Your own \
              functions are explained by the `///` comments above them.",
        example: r#"help("sphere");"#,
        call: show_help,
    },
    Binding {
        forms: &["show_scene()"],
        doc: "Prints the current scene and the plan of its run, without solving it.",
        example: "add(sphere([0, 0, 0], 5*cm), pec);\nfrequencies(3*GHz);\nshow_scene();",
        call: show_scene,
    },
    Binding {
        forms: &["save_session(path)"],
        doc: "Writes what was typed in the REPL as a script. Entries that failed become \
              comments.",
        example: r#"fn keep() { save_session("today.rhai") }"#,
        call: |call| {
            let path: PathBuf = call.next()?;
            let script = call.state.session.borrow().script()?;
            call.write(&path, script.as_bytes())
        },
    },
];

fn show_help(call: &mut Call) -> Result<Dynamic> {
    let own = call.state.compiler.declared.borrow().functions.clone();
    let subject = (call.count() > 0).then(|| call.next::<String>()).transpose()?;
    call.state.host.print(&(call.state.guide.help)(subject.as_deref(), &own)?);
    Ok(Dynamic::UNIT)
}

fn show_scene(call: &mut Call) -> Result<Dynamic> {
    let scene = call.state.scene.borrow();
    let plan = match Plan::new(&Problem::lit(&scene)) {
        Ok(plan) => plan.to_string(),
        Err(error) => format!("no plan yet: {error}"),
    };
    call.state.host.print(&format!("{}\n\n{plan}", describe(&scene).join("\n")));
    Ok(Dynamic::UNIT)
}

fn describe(scene: &Scene) -> Vec<String> {
    let bodies = (1..).zip(&scene.structure.bodies);
    let mut lines = Vec::from_iter(bodies.map(|(n, body)| format!("body {n:<7}{body}")));
    let [theta, phi] = [scene.wave.from.theta, scene.wave.from.phi].map(short);
    let polarization = scene.wave.polarization;
    lines.push(format!("wave        from theta {theta}°, phi {phi}°, polarization {polarization}"));
    lines.push(match scene.frequencies[..] {
        [] => "frequencies not set".to_owned(),
        [only] => format!("frequency   {}", si(only, "Hz")),
        [first, .., last] => {
            let count = scene.frequencies.len();
            format!("frequencies {count}, from {} to {}", si(first, "Hz"), si(last, "Hz"))
        }
    });
    lines.push(match scene.outputs.directions.len() {
        0 => "far field   backscatter".to_owned(),
        1 => "far field   1 direction".to_owned(),
        count => format!("far field   {count} directions"),
    });

    for load in &scene.structure.loads {
        let [from, to] = load.ends.map(coordinates);
        lines.push(match &load.port {
            Some(name) => format!("port        {name}, from {from} to {to}"),
            None => format!("load        from {from} to {to}"),
        });
    }
    for dipole in &scene.structure.dipoles {
        lines.push(format!("dipole      at {}", coordinates(dipole.position)));
    }
    lines.extend(scene.outputs.probes.iter().map(|probe| format!("probe       {}", probe.name)));
    for map in &scene.outputs.maps {
        lines.push(format!("field map   {}, of the {}", map.name, map.title()));
    }
    lines
}
