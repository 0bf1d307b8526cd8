//! Making, changing, saving and loading tables, and RCS from a saved far field.

use std::f64::consts::PI;

use crate::{Folder, assert_at_most, eval, numbers};

/// The released format. The first direction returns half of a Gaussian along θ, 40 ps late, and
/// the second minus a quarter of it along φ.
const FAR_FIELD: &str = include_str!("data/far_field.csv");

fn with_far_field(text: &str, code: &str) -> crate::Outcome {
    Folder::new().with("far.csv", text).run(&["-e", code])
}

#[test]
fn a_saved_far_field_gives_its_exact_rcs_in_any_order_of_rows() {
    let code = r#"frequencies(1*GHz);
        let t = load_table("far.csv").rcs();
        for x in t.column("rcs_dbsm") { print(x); }
        print(t.column("phase_theta_deg")[0]);"#;
    let lines: Vec<_> = FAR_FIELD.lines().collect();
    let (first, second) = lines[1..].split_at(lines.len() / 2);
    let by_time = first.iter().zip(second).map(|(a, b)| format!("\r\n{a}\r\n{b}"));
    let by_time = format!("\u{feff}{}{}", lines[0], by_time.collect::<String>());
    let exact = [10.0 * PI.log10(), 10.0 * (PI / 4.0).log10(), -14.4];
    let bare = lines[1..].join("\n").replace(',', ";").replace('.', ",");
    for text in [FAR_FIELD, &by_time, &bare] {
        let found: [f64; 3] = with_far_field(text, code).numbers();
        found.iter().zip(exact).for_each(|(a, b)| assert_at_most!((a - b).abs(), 0.01));
    }
}

#[test]
fn the_incidence_is_stated_only_if_the_scene_has_one() {
    let code = r#"load_table("far.csv").rcs().column("theta_inc_deg")[0]"#;
    assert!(with_far_field(FAR_FIELD, code).error().contains("no column `theta_inc_deg`"));
    let lit = format!("plane_wave(#{{ theta: 30 }}); {code}");
    assert_eq!(with_far_field(FAR_FIELD, &lit).printed(), "30.0");
}

#[test]
fn a_damaged_far_field_is_an_error_that_names_the_place() {
    let lines: Vec<_> = FAR_FIELD.lines().collect();
    for (text, cause) in [
        (String::new(), "it is empty"),
        (lines[0].into(), "has no rows"),
        (lines[..2].join("\n"), "only one time"),
        ([&lines[..9], &lines[10..]].concat().join("\n"), "the step to row 9 is 40 ps"),
        (FAR_FIELD.replace("r_e_phi_v", "other"), "no column `r_e_phi_v`"),
        (FAR_FIELD.replace("r_e_phi_v", "time_s"), "no column `time_s`"),
        (FAR_FIELD.replace("\n2e-11,30,", "\n2e-11,"), "line 3 has 5"),
        (FAR_FIELD.replace("\n2e-11,30,", "\n2e-11,3O,"), "line 3 has \"3O\""),
        (FAR_FIELD.replace("\n2e-11,30,", "\nNaN,30,"), "row 2 has \"NaN\""),
    ] {
        let outcome = with_far_field(&text, r#"load_table("far.csv").rcs()"#);
        assert!(outcome.error().contains(cause), "{cause}: {}", outcome.stderr);
    }
}

#[test]
fn a_saved_far_field_gives_the_runs_own_rcs() {
    let [difference] = numbers(
        r#"add(box([0, 0, 0], [4*cm, 3*cm, 2*cm]), pec);
        plane_wave(#{ theta: 30, phi: 20, amplitude: 50 });
        far_field(#{ theta: [30, 100, 30], phi: 20 });
        frequencies(1*GHz, 3*GHz, 5);
        let r = run();
        r.far_field().save("far.csv");
        print(gap(load_table("far.csv").rcs().column("rcs_dbsm"), r.rcs().column("rcs_dbsm")));"#,
    );
    assert_at_most!(difference, 0.05);
}

#[test]
fn a_table_is_found_beside_its_script_unless_it_has_just_been_saved() {
    let script = r#"import "lib/part" as part;
        print(part::rows());
        print(load_table("t.csv").len());
        vacuum.eps_mu([1, 2, 3]).save("t.csv");
        print(load_table("./t.csv").len());"#;
    let folder = Folder::new()
        .with("job/a.rhai", script)
        .with("job/t.csv", "x\n1\n2\n")
        .with("job/lib/part.rhai", r#"fn rows() { load_table("t.csv").len() }"#)
        .with("job/lib/t.csv", "x\n1\n")
        .with("out/t.csv", "x\n");
    assert_eq!(folder.run(&["job/a.rhai", "--out", "out"]).printed(), "1\n2\n3");
}

const SMALL: &str = r#"let t = table([
    ["phi_deg", [0, 0.1 * 3, 0, 0.3]], ["polarization", ["theta", "theta", "phi", "phi"]],
    ["rcs_dbsm", [-10, -50, -20, -30]]]);"#;

fn with_small(code: &str) -> crate::Outcome {
    eval(&format!("{SMALL}{code}"))
}

#[test]
fn edits_give_the_expected_table() {
    let folder = Folder::new();
    let code = r#"let low = t.filter(|row| row.rcs_dbsm < -15).filter(#{ phi_deg: 0.3 });
        low.append(t.filter(#{ polarization: ["theta"], phi_deg: 0 }))
            .sort(["polarization", "rcs_dbsm"], #{ descending: true })
            .with_column("twice_db", |row| 2 * row.rcs_dbsm).with_column("note", "=1+1")
            .rename(#{ polarization: "p" }).select(["twice_db", "p", "note"]).save("t.csv");
        print(load_table("t.csv").rows()[2].note);
        print(t.join(t.sort("rcs_dbsm")).filter(|row| row.rcs_dbsm == row.other_rcs_dbsm).len());"#;
    assert_eq!(folder.run(&["-e", &format!("{SMALL}{code}")]).printed(), "=1+1\n4");
    let rows = "-20,theta,'=1+1\n-100,theta,'=1+1\n-60,phi,'=1+1\n";
    assert_eq!(folder.read("t.csv"), format!("twice_db,p,note\n{rows}"));
}

#[test]
fn a_comparison_matches_rows_by_their_keys_and_clips_at_the_references_peak() {
    let found = numbers(&format!(
        r#"{SMALL} let other = t.with_column("rcs_dbsm", [-12, -70, -20, -32]).sort("rcs_dbsm");
        let plain = t.compare(other);
        let clipped = t.compare(other, #{{ clip_db: 19 }});
        for x in [plain.mean_db, plain.max_db, plain.worst.rcs_dbsm, clipped.mean_db] {{ print(x); }}
        print(t.filter(#{{ phi_deg: 0 }}).compare(other, #{{ subset: true }}).mean_db);"#
    ));
    assert_eq!(found, [6.0, 20.0, -50.0, 0.75, 1.0]);
}

#[test]
fn rows_that_do_not_match_are_an_error() {
    let one = r#"let one = t.filter(#{ polarization: "phi" });"#;
    for (code, cause) in [
        ("t.compare(one)", r#"the reference has no row with phi_deg = 0, polarization = "theta""#),
        ("one.compare(t)", "subset: true"),
        (r#"t.compare(one.select(["phi_deg", "rcs_dbsm"]))"#, "the table has 2 rows with phi_deg"),
        (r#"one.join(t, #{ on: "phi_deg" })"#, "the other table has 2 rows"),
        (r#"t.compare(t.select("rcs_dbsm"))"#, "share no column"),
        (r#"t.append(t.select("rcs_dbsm"))"#, "only one of the tables has the column `phi_deg`"),
        ("t.filter(#{ phi_deg: 0.4 })", "the nearest is 0.3"),
        ("t.filter(|row| row.phi_deg)", "must give true or false"),
        ("table(#{ a: [1], b: [1, 2] })", "`a` has 1 values and `b` has 2"),
        (r#"table(#{ a: [1, "x"] })"#, "`a` must hold only numbers or only strings"),
    ] {
        let outcome = with_small(&format!("{one}{code}"));
        assert!(outcome.error().contains(cause), "{code}: {}", outcome.stderr);
    }
}

#[test]
fn json_and_numpy_files_hold_the_columns() {
    let folder = Folder::new();
    let code =
        r#"let t = table(#{ a: [1.5, -2], b: ["é\"", ""] }); t.save("t.json"); t.save("t.npy");"#;
    folder.run(&["-e", code]).printed();
    let json: serde_json::Value = serde_json::from_str(&folder.read("t.json")).unwrap();
    assert_eq!(json, serde_json::json!({ "a": [1.5, -2], "b": ["é\"", ""] }));
    let npy = std::fs::read(folder.path("t.npy")).unwrap();
    let (header, data) = npy.split_at(128);
    assert!(String::from_utf8_lossy(header).contains("[('a', '<f8'), ('b', '<U2'), ]"));
    let text = [0xe9, 0, 0, 0, b'"', 0, 0, 0];
    assert_eq!(data, [1.5f64.to_le_bytes(), text, (-2f64).to_le_bytes(), [0; 8]].concat());
}

#[test]
fn a_printed_table_fits_the_screen() {
    let outcome = eval(
        "frequencies(GHz, 2*GHz, 30); far_field(#{ theta: [10, 20], phi: [30, 40] });
        let t = mie(0.1, pec); print(t); print(t.join(t)); t.plot();",
    );
    let text = outcome.printed();
    assert!(text.lines().all(|line| line.chars().count() <= 100), "{text}");
    assert!(text.starts_with("theta_inc_deg = 0, phi_inc_deg = 0, polarization = theta\n"));
    assert!(text.contains("other_phase_phi_deg") && text.contains("Frequency (GHz)"));
}
