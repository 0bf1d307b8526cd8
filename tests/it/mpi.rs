//! Several processes give what one gives. They talk through shared memory and loopback only.

use std::os::unix::fs::MetadataExt;
use std::process::Command;
use std::time::Duration;

use crate::checkpoints::{ANTENNA, checkpoints, stop};
use crate::{Folder, Outcome, PROGRAM};

const TRANSPORT: &str = "--oversubscribe --bind-to none --timeout 120 --mca pml ob1 \
                         --mca btl self,vader --mca oob_tcp_if_include lo";

/// Runs `ranks` processes for each list of arguments, as one team.
fn launch(folder: &Folder, groups: &[(usize, &[&str])]) -> Outcome {
    launcher(folder, groups).output().expect("mpirun must be installed").into()
}

fn launcher(folder: &Folder, groups: &[(usize, &[&str])]) -> Command {
    let mut command = folder.command("mpirun");
    command.args(TRANSPORT.split_whitespace());
    if folder.path("tmp").metadata().unwrap().uid() == 0 {
        command.arg("--allow-run-as-root");
    }
    for (n, (ranks, arguments)) in groups.iter().enumerate() {
        command.args((n > 0).then_some(":"));
        command.args(["-n", &ranks.to_string(), PROGRAM]).args(*arguments);
    }
    command
}

/// Asserts that two and three processes print and write exactly what one does.
#[track_caller]
fn assert_same(script: &str) {
    let folder = Folder::new().with("a.rhai", script);
    let alone = folder.run(&["a.rhai", "--out", "1", "--quiet"]);
    let files = folder.files("1");
    assert!(!alone.printed().is_empty() && !files.is_empty());
    for ranks in [2, 3] {
        let out = ranks.to_string();
        let team = launch(&folder, &[(ranks, &["a.rhai", "--out", &out, "--quiet"])]);
        assert_eq!((team.printed(), &team.stderr), (alone.printed(), &alone.stderr));
        let written = folder.files(&out);
        let differing: Vec<_> =
            files.keys().filter(|it| files.get(*it) != written.get(*it)).collect();
        assert!(differing.is_empty() && written.len() == files.len(), "{ranks}: {differing:?}");
    }
}

#[test]
fn a_split_grid_gives_the_same_files_with_every_boundary() {
    assert_same(
        r#"
        add(ellipsoid([0, 0, 0], [27*cm, 3*cm, 2*cm]), material(#{ eps: debye(2, 5, 0.1*ns), mu: debye(1, 3, 0.2*ns) }));
        add(cylinder([-20*cm, 0, 0], [20*cm, 1*cm, 1*cm], 14*mm), pec);
        add(plate([-22*cm, -2*cm, 0], [22*cm, 2*cm, 0]).rotate([1, 0.2, 0], 25).translate([0, 0, 5*cm]), pec);
        add(wire([[-19*cm, -4*cm, 0], [19*cm, -5*cm, 2*cm]], 1*mm), pec);
        frequencies(1*GHz, 2*GHz, 4);
        grid(#{ cell: 1*cm });
        plane_wave(#{ theta: 50, phi: 20, polarization: [1, 2] });
        far_field(#{ theta: [50, 120], phi: 20 });
        probe("e", "ez", [0, 2*cm, 0]);
        probe("i", "ix", [2*mm, 0, 0]);
        probe("s", "sy", [-13*cm, 2*cm, 1*cm]);
        field_map("cut", "h", #{ y: 0, frequency: 1.5*GHz });
        field_map("film", "e", #{ z: 0, frames: 3, duration: 2*ns });
        field_map("skin", "j", #{ frequency: 1*GHz });
        let boundaries = [["pml", #{}], ["mur1", #{}], ["mur2", #{ field: "e" }], ["mur2", #{ field: "h" }]];
        for (kind, n) in boundaries {
            boundary(kind[0], kind[1]);
            let r = run(#{ steps: 260 });
            r.rcs().save(`rcs${n}.csv`);
            for name in ["e", "i", "s"] { r.probe(name).save(`${name}${n}.csv`); }
            for name in ["cut", "film", "skin"] { r.field_map(name).save(`${name}${n}.npy`); }
            print(load_table(`rcs${n}.csv`).len());
        }"#,
    );
}

#[test]
fn a_ground_is_split_with_the_grid() {
    assert_same(
        r#"ground(pec, #{ layers: [[material(#{ eps: debye(2, 4, 0.1*ns) }), 25*mm]] });
        add(ellipsoid([0, 0, 0], [24*cm, 3*cm, 4*cm]), material(#{ eps: 2 }));
        frequencies(0.5*GHz, 1*GHz, 3); grid(#{ cell: 1*cm }); plane_wave(#{ theta: 50, phi: 20 });
        probe("e", "ez", [-13*cm, 2*cm, 0]);
        let r = run(#{ steps: 500 });
        r.rcs().save("rcs.csv"); r.probe("e").save("e.csv"); print(r.steps);"#,
    );
}

#[test]
fn ports_and_loads_are_split_with_the_grid() {
    assert_same(
        r#"add(wire([[-15*cm, 0, 0], [15*cm, 2*cm, 1*cm]], 0.5*mm) + wire([[-5*cm, 4*cm, 0], [9*cm, 4*cm, 0]], 0.5*mm), pec);
        port("a", [0, 1*cm, 5*mm], [15*mm, 11*mm, 5.5*mm]); port("b", [2*cm, 4*cm, 0], [3*cm, 4*cm, 0]);
        lumped([-3*cm, 4*cm, 0], [-2*cm, 4*cm, 0], #{ r: 5, l: 1e-8, c: 1e-12 }); frequencies(0.8*GHz, 1*GHz, 27); grid(#{ cell: 1*cm });
        let r = transmit(); r.s_parameters().save("s.s2p"); r.gain().save("gain.csv"); print(r.steps);"#,
    );
}

#[test]
fn the_runs_of_a_periodic_scene_are_shared_out() {
    assert_same(
        r#"periodic([1*cm, 1*cm]); add(plate([0, 0, 0], [5*mm, 1*cm, 0]), pec); frequencies(5*GHz, 15*GHz, 21);
        let r = monostatic(#{ theta: [0, 30] }); r.reflection().save("r.csv"); print(r.runs);"#,
    );
}

#[test]
fn a_graded_turned_and_folded_grid_is_split_too() {
    assert_same(
        r#"let turned = |shape| shape.rotate("z", 25);
        add(turned.call(plate([-20, -20, 0]*cm, [20, 20, 0]*cm)), pec);
        add(turned.call(box([-20, -20, 0]*cm, [20, 20, 0.6]*cm)), material(#{ eps: 9, sigma: 0.3 }));
        frequencies(1*GHz, 1.5*GHz, 3); plane_wave(#{ theta: 40, phi: 25 });
        probe("e", "ez", [3, -5, 2]*cm);
        let r = run();
        r.rcs().save("rcs.csv"); r.spectrum("e").save("e.csv"); print(r.steps);"#,
    );
}

const SMALL: &str =
    "add(sphere([0, 0, 0], 3*cm), pec); add(box([0, 0, 0], [5*cm, 2*cm, 1*cm]), pec);
                     frequencies(1*GHz, 2*GHz, 3); grid(#{ cell: 1*cm });";
const SWEEP: &str = r#"monostatic(#{ theta: [0, 40, 90, 120, 150] }).rcs().save("sweep.csv");"#;

#[test]
fn sweeps_and_runs_that_stop_by_themselves_are_the_same() {
    assert_same(&format!(
        r#"{SMALL} {SWEEP}
        let r = run(#{{ cross_sections: true, estimate_error: true }});
        r.rcs().save("rcs.csv"); r.cross_sections().save("cross.csv"); r.far_field().save("far.csv");
        try {{ r.rcs().save("rcs.csv/below.csv"); }} catch {{ print(run().steps); }}"#
    ));
}

#[test]
fn runs_are_reused_by_any_number_of_processes() {
    let folder = Folder::new().with("a.rhai", &format!("{SMALL} {SWEEP} run();"));
    let arguments = ["a.rhai", "--resume", "runs"];
    launch(&folder, &[(2, &arguments)]).printed();
    let (table, runs) = (folder.read("sweep.csv"), folder.files("runs"));
    for outcome in [folder.run(&arguments), launch(&folder, &[(3, &arguments)])] {
        assert_eq!((outcome.status, outcome.stderr.matches("reused").count()), (0, 2));
        assert!(folder.read("sweep.csv") == table && folder.files("runs") == runs);
    }
}

#[test]
fn an_error_on_any_process_ends_all_and_is_shown_once() {
    let code = format!(r#"{SMALL} if param("bad", false) {{ throw "no " + "luck"; }} run();"#);
    let [good, bad] = ["bad=false", "bad=true"].map(|setting| ["-e", &code, "--set", setting]);
    for (leader, others) in [(&bad, &bad), (&bad, &good), (&good, &bad)] {
        let outcome = launch(&Folder::new(), &[(1, leader), (2, others)]);
        assert_eq!(outcome.error().matches("no luck").count(), 1, "{outcome:?}");
    }
    assert_eq!(launch(&Folder::new(), &[(2, &[])]).error().matches("no REPL").count(), 1);
}

#[test]
fn a_split_grid_goes_on_from_its_checkpoint() {
    let folder = Folder::new().with("a.rhai", &ANTENNA.replace("steps: 1500", "steps: 30000"));
    folder.run(&["a.rhai", "--out", "whole"]).printed();
    let arguments = ["a.rhai", "--out", "pieces", "--resume", "runs", "--checkpoint", "0.1"];
    let said =
        stop(&folder, &mut launcher(&folder, &[(2, &arguments)]), "-TERM", Duration::ZERO).unwrap();
    assert_eq!(checkpoints(&folder).len(), 2, "{said}");
    let outcome = launch(&folder, &[(2, &arguments)]);
    assert!(
        outcome.stderr.contains("from its checkpoint") && checkpoints(&folder).is_empty(),
        "{outcome:?}"
    );
    folder.assert_same_files("whole", "pieces");
}

#[test]
fn a_launcher_of_another_library_is_refused() {
    let outcome = Outcome::from(
        Folder::new().command(PROGRAM).env("PMI_SIZE", "2").args(["-e", "1"]).output().unwrap(),
    );
    assert!(outcome.error().contains("has started 2 processes, but MPI has joined 1"));
}
