//! Stored runs of every format open, and those of other releases are left alone.

use std::fs;

use fdtd_script::Solution;

use crate::{Folder, assert_at_most, numbers};

const STORED: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/it/stored");
const FIRST: &str = "8d187c8669842f40ae638a76c8cb43f3.run";

#[test]
fn a_run_of_the_first_release_is_mentioned_once_and_left_as_it_is() {
    let folder = Folder::new().with(
        "runs/cube.rhai",
        &format!("{} run(#{{ steps: 9 }});", include_str!("stored/cube.rhai")),
    );
    let bytes = fs::read(format!("{STORED}/{FIRST}")).unwrap();
    fs::write(folder.path("runs").join(FIRST), &bytes).unwrap();
    let outcome = folder.run(&["runs/cube.rhai", "--resume", "runs"]);
    assert!(
        outcome.stderr.matches("1 finished run of an earlier").count() == 1
            && !outcome.stderr.contains("damaged"),
        "{outcome:?}"
    );
    assert!(folder.files("runs")[FIRST] == bytes && folder.files("runs").len() == 4);
}

#[test]
fn files_of_the_first_two_formats_give_what_their_script_printed() {
    let [first, second, steps, rows] = numbers(&format!(
        r#"let first = load_run({:?}); let second = load_run({:?});
        print(gap(first.amplitudes.column("rcs_dbsm").concat([first.spectra[0].column("magnitude")[0]]), [-33.20489462596599, -26.4395939670826, -23.067001555251267, 0.6244515557832983]));
        print(gap(second.rcs().column("rcs_dbsm").concat([second.spectrum("front").column("magnitude")[0]]), [-33.20488372267709, -26.440128308436428, -23.066786664524628, 0.624458775258763]));
        print(min(first.steps, second.steps));
        print(min([first.echoes, first.probes[0], first.maps[0], second.far_field(), second.field_map("line").to_table()].map(|it| it.len())));"#,
        format!("{STORED}/{FIRST}"),
        format!("{STORED}/format_2.run")
    ));
    assert_at_most!(first.max(second), 1e-9);
    assert!(steps == 300.0 && rows > 5.0);
}

#[test]
fn every_kind_of_run_opens_in_formats_2_and_3() -> fdtd_script::Result<()> {
    for format in [2, 3] {
        let load = |kind: &str| Solution::load(format!("{STORED}/{kind}format_{format}.run"));
        let (wave, feed, period) = (load("")?, load("feed_")?, load("period_")?);
        for (table, column, row, printed) in [
            (wave.rcs()?, "rcs_dbsm", 1, -26.440128308436428),
            (wave.spectrum("front")?, "magnitude", 0, 0.624458775258763),
            (feed.impedance()?, "resistance_ohm", 0, 0.24288353382179287),
            (feed.gain()?, "gain_dbi", 0, -47.399522862159735),
            (period.reflection()?, "reflection_db", 0, -3.0623096519445014),
            (period.orders()?, "share", 2, 0.09851545443472319),
        ] {
            assert_at_most!((table.numbers(column)?[row] - printed).abs(), 1e-9);
        }
        assert!(wave.field_map("line")?.len() > 5 && wave.far_field()?.0.len() > 5);
    }
    Ok(())
}

#[test]
fn a_loaded_run_gives_the_tables_of_the_result_that_it_was() {
    let ball = r#"add(sphere([1*cm, 0, 0], 2*cm), pec); frequencies(1*GHz, 3*GHz, 9); plane_wave(#{ theta: 30, polarization: [1, 2] });
        probe("p", "ex", [0, 0, 3*cm]); field_map("m", "h", #{ y: 0, frequency: 2*GHz });"#;
    for (scene, tables) in [
        (format!("{ball} let r = run();"), r#"r.rcs(), r.far_field(), r.probe("p"), r.spectrum("p"), r.field_map("m").to_table(), r.range_profile()"#),
        (format!("{ball} let r = run(#{{ cross_sections: true }});"), "r.rcs(), r.cross_sections(), r.resonances()"),
        (r#"import "antennas" as a; a::add_dipole("a", [0, 0, -7*cm], [0, 0, 7*cm], 1*mm); frequencies(1*GHz); let r = transmit();"#.into(), "r.impedance(), r.gain(), r.efficiency()"),
        ("periodic([1*cm, 1*cm]); add(plate([0, 0, 0], [5*mm, 1*cm, 0]), pec); frequencies([9*GHz, 12*GHz]); let r = run();".into(), "r.reflection(), r.orders()"),
    ] {
        let (folder, saving) = (Folder::new(), format!("for (table, n) in [{tables}] {{ table.save(`${{n}}.csv`); }} [r.steps, r.dt, r.cells, r.converged]"));
        let solved = folder.run(&["-e", &format!("{scene} {saving}"), "--out", "solved", "--resume", "runs"]);
        let (name, _) = folder.files("runs").pop_first().unwrap();
        let loaded = folder.run(&["-e", &format!(r#"let r = load_run("runs/{name}"); {saving}"#), "--out", "loaded"]);
        assert_eq!(loaded.printed(), solved.printed());
        folder.assert_same_files("loaded", "solved");
    }
}
