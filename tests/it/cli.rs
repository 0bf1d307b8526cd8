//! Flags, exit statuses, the files that are written, and the REPL.

use crate::Folder;

const BALL: &str = "add(sphere([0, 0, 0], 3*cm), pec); frequencies(1*GHz, 2*GHz, 3);";

#[test]
fn a_script_writes_its_table_and_plots_beneath_out() {
    let script = r#"let t = run().rcs(); t.save("a.csv"); t.plot("a.png");
        plot("plots/a.svg", #{ "FDTD <1>": t, Mie: mie(3*cm, pec) });"#;
    let folder = Folder::new().with("a.rhai", &format!("{BALL}{script}"));
    let outcome = folder.run(&["a.rhai", "--out", "results", "--threads", "2"]);
    assert_eq!(outcome.printed(), "");
    assert!(outcome.stderr.contains("cells") && !outcome.stderr.contains(['\r', '\x1b']));

    let csv = folder.read("results/a.csv");
    let lines: Vec<_> = csv.lines().collect();
    assert_eq!(
        lines[0],
        "frequency_hz,theta_inc_deg,phi_inc_deg,polarization,theta_deg,phi_deg,\
         rcs_dbsm,rcs_theta_dbsm,rcs_phi_dbsm,phase_theta_deg,phase_phi_deg"
    );
    assert!(lines.len() == 4 && lines[2].starts_with("1500000000,0,0,theta,0,0,"), "{csv}");
    assert!(std::fs::read(folder.path("results/a.png")).unwrap().ends_with(b"IEND\xaeB`\x82"));
    let svg = folder.read("results/plots/a.svg");
    for text in ["Frequency (GHz)", "RCS (dBsm)", "FDTD &lt;1&gt;", "Mie"] {
        assert!(svg.contains(text), "{text}");
    }
}

#[test]
fn quiet_hides_the_plan_and_keeps_what_is_printed() {
    let outcome = Folder::new().run(&["--quiet", "-e", &format!("{BALL} print(run().runs);")]);
    assert_eq!((outcome.printed(), outcome.stderr.as_str()), ("1", ""));
}

#[test]
fn set_gives_values_like_their_defaults() {
    let code = r#"[param("f", 1), param("name", "a"), param("fine", false), param("other", 7)]"#;
    let flags = ["-e", code, "--set", "f=3*kHz", "--set", "name=1=2", "--set", "fine=true"];
    assert_eq!(Folder::new().run(&flags).printed(), r#"[3000.0, "1=2", true, 7]"#);
    assert!(Folder::new().run(&["-e", code, "--set", "f=big"]).error().contains("f=big"));
}

#[test]
fn a_name_that_is_never_read_is_an_error() {
    let plain = Folder::new().run(&["-e", r#"print(param("radius", 1));"#, "--set", "radios=2"]);
    assert!(plain.error().contains("did you mean `radius`?"));
    assert_eq!(plain.stdout, "", "the script must not start");

    let computed = r#"param("r" + 1, 0)"#;
    assert_eq!(Folder::new().run(&["-e", computed, "--set", "r1=2"]).printed(), "2");
    assert!(Folder::new().run(&["-e", computed, "--set", "r2=2"]).error().contains("never reads"));
}

#[test]
fn wrong_usage_exits_with_2() {
    for flags in [&["--nope"][..], &["--threads", "0"], &["--set", "x"], &["a.rhai", "-e", "1"]] {
        assert_eq!(Folder::new().run(flags).status, 2, "{flags:?}");
    }
}

#[test]
fn the_repl_keeps_everything_through_an_error() {
    let folder = Folder::new().with("a.rhai", "let x = 2;\nfn bad() {\n    1 / 0\n}\n");
    let input = "import \"materials\" as m;\nfn twice(x) {\n  2 * x\n}\nfrequencies(1*GHz)\n\
                 bad()\ntwice(x)\nmie(1*cm, m::foam_60db).len()\n";
    let outcome = folder.pipe(&["-i", "a.rhai"], input);
    assert_eq!(outcome.stdout, "4\n1\n");
    assert!(outcome.error().contains("a.rhai:3:7"), "{outcome:?}");
}

#[test]
fn the_library_runs_a_script_without_printing() {
    let folder = Folder::new().with("a.rhai", "print(1/4);").with("b.rhai", "\nnope();");
    let run = |name| fdtd_script::run_script(folder.path(name), folder.path("out"));
    assert_eq!(run("a.rhai").unwrap().printed, ["0.25"]);
    assert!(run("b.rhai").unwrap_err().to_string().contains("b.rhai:2:1: "));
}

#[test]
fn check_shows_the_plan_and_stops_whatever_the_script_catches() {
    let folder = Folder::new().with("part.rhai", "run();");
    for rest in [
        r#"run(); print("after");"#,
        r#"loop { try { run(); } catch { print("caught"); } }"#,
        r#"try { import "part" as part; } catch {} print("after");"#,
        "",
    ] {
        let outcome = folder.run(&["--check", "--quiet", "-e", &format!("{BALL} {rest}")]);
        assert_eq!(outcome.printed(), "", "{rest}");
        assert_eq!(outcome.stderr.matches("time step").count(), 1, "{rest}");
    }
    assert!(folder.run(&["--check", "-e", "run()"]).error().contains("no object"));
    assert_eq!(folder.run(&["--check"]).status, 2);
}

#[test]
fn a_saved_session_runs_as_a_script() {
    let input = "let a = #{ n: 2 } // two\nfn f(x) { x }\nnope()\n/// Doubles.\nfn f(x) {\n2*x\n}\n\
                 save_session(\"s.rhai\")\nprint(f(a.n))\nsave_session(\"s.rhai\")\n";
    let folder = Folder::new();
    assert_eq!(folder.pipe(&[], input).stdout, "4\n");
    assert_eq!(folder.run(&["s.rhai"]).printed(), "4");
}

#[test]
fn the_scene_shows_with_or_without_a_plan() {
    assert!(Folder::new().run(&["-e", "show_scene()"]).printed().contains("no plan yet"));
    let outcome = Folder::new().run(&["-e", &format!("{BALL} show_scene()")]);
    for part in ["sphere", "3, from 1 GHz to 2 GHz", "time step"] {
        assert!(outcome.printed().contains(part), "{part}");
    }
}

#[test]
fn the_scene_lists_its_feeds_its_maps_and_its_cells() {
    let code = r#"port("feed", [0, 0, -1*mm], [0, 0, 1*mm]); lumped([1, 0, 0], [1, 0, 1*mm], #{ r: 5 });
        dipole([0, 2, 0], [0, 0, 1]); field_map("cut", "h", #{ y: 0 }); dcube(2, 3, 4, 5, 6, 0, pec); show_scene()"#;
    let outcome = Folder::new().run(&["-e", code]);
    for line in [
        "port        feed, from [0 m, 0 m, -1 mm] to [0 m, 0 m, 1 mm]",
        "load        from [1 m, 0 m, 0 m] to [1 m, 0 m, 1 mm]",
        "dipole      at [0 m, 2 m, 0 m]",
        "field map   cut, of the total H",
        "body 1      5 × 6 × 0 cells from node [2, 3, 4]: pec",
    ] {
        assert!(outcome.printed().contains(line), "{line}");
    }
}

#[test]
fn scripts_and_modules_read_alike_however_they_were_saved() {
    let encodings: [fn(&str) -> Vec<u8>; 5] = [
        |text| format!("\u{feff}{text}").into(),
        |text| text.replace('\n', "\r\n").into(),
        |text| text.replace('\n', "\r").into(),
        |text| format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect(),
        |text| text.chars().map(|c| c as u8).collect(),
    ];
    for encode in encodings {
        let folder = Folder::new();
        let script = "#!/usr/bin/env fdtd-script\nimport \"pièce 1\" as p;\nprint(p::name);";
        std::fs::write(folder.path("é a.rhai"), encode(script)).unwrap();
        std::fs::write(folder.path("pièce 1.rhai"), encode("export const name = `5\nµm`;"))
            .unwrap();
        assert_eq!(folder.run(&["é a.rhai"]).printed(), "5\nµm");
    }
}

#[test]
fn diagnostics_hold_the_script_its_parameters_and_the_exact_time_step() {
    let script = r#"let r = run(#{ steps: param("n", 1) }); r.save_diagnostics("d.txt"); r.dt"#;
    let folder = Folder::new();
    let outcome = folder.run(&["-e", &format!("{BALL} {script}"), "--set", "n=20"]);
    let dt = format!("dt_s = {:e}\n", outcome.printed().parse::<f64>().unwrap());
    let text = folder.read("d.txt");
    for part in [script, "--set n=20", "steps = 20\n", "cut off", &dt] {
        assert!(text.contains(part), "{part}: {text}");
    }
}
