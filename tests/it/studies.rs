//! A run that is repeated keeps its options, and features hold where they are combined.

use fdtd_script::Solution;

use crate::{Folder, assert_at_most, eval, numbers};

const BALL: &str = "add(sphere([0, 0, 0], 3*cm), pec);";

#[test]
fn a_refined_run_keeps_its_waveform_and_its_steps() {
    let [steps, refinement, least, peak] = numbers(&format!(
        r#"{BALL} frequencies(3*GHz); grid(#{{ cells_per_wavelength: 10 }});
        plane_wave(#{{ waveform: |t| exp(-(((t - 1*ns) / (0.1*ns))**2)) }});
        probe("p", "ex", [0, 0, 5*cm], #{{ field: "incident" }});
        let r = run(#{{ steps: 600, tolerance_db: 0.2 }});
        let values = r.probe("p").column("value");
        print(r.steps); print(run(#{{ steps: 1 }}).dt / r.dt); print(min(values));
        print(r.probe("p").column("time_s")[argmax(values)] - (1*ns - 5*cm / c0));"#
    ));
    assert!(steps == 600.0 && refinement > 1.3 && least >= -1e-6);
    assert_at_most!(peak.abs(), 1e-11);
}

#[test]
fn a_refined_run_keeps_its_boundary_and_its_space() {
    for space in ["padding: 9", "nodes: [25, 25, 25]"] {
        let outcome = eval(&format!(
            r#"{BALL} frequencies(3*GHz); grid(#{{ cells_per_wavelength: 10, {space} }});
            boundary("pml", #{{ cells: 11 }}); run(#{{ tolerance_db: 0.2 }});"#
        ));
        let plans: Vec<&str> =
            outcome.messages().lines().filter(|it| it.starts_with("cells  ")).collect();
        let across = |plan: &str| plan.split_whitespace().nth(1).unwrap().parse::<usize>().unwrap();
        assert!(plans.len() > 1 && plans.iter().all(|it| it.ends_with("a PML of 11")), "{plans:?}");
        assert!(plans.windows(2).all(|pair| across(pair[1]) > across(pair[0])), "{plans:?}");
    }
}

#[test]
fn a_very_coarse_grid_is_refined_to_its_tolerance() {
    let [estimate, error] = numbers(
        r#"add(sphere([0, 0, 0], 10*cm), pec); frequencies(3*GHz); grid(#{ cells_per_wavelength: 8 });
        let table = run(#{ tolerance_db: 0.52 }).rcs();
        print(table.column("error_db")[0]); print(db_error(table, mie(10*cm, pec)));"#,
    );
    assert_at_most!(estimate, 0.52);
    assert_at_most!(error, estimate);
}

#[test]
fn a_run_at_the_onset_of_a_lobe_is_not_converged_after_one_step() {
    let outcome = eval(
        "periodic([1*cm, 1*cm]); add(plate([0, 0, 0], [5*mm, 1*cm, 0]), pec);
        frequencies(c0 / (1*cm)); run(#{ steps: 1 }).converged",
    );
    assert_eq!(outcome.printed(), "false");
}

#[test]
fn spectra_are_right_at_the_nulls_of_a_waveform() {
    let square = "|t| if t < 2*ns { 1 } else { 0 }";
    let nearly_cancelling =
        "|t| exp(-(((t - 1*ns) / (0.2*ns))**2)) - 0.998 * exp(-(((t - 3*ns) / (0.2*ns))**2))";
    for waveform in [square, nearly_cancelling] {
        let [rcs, probe, peak] = numbers(&format!(
            r#"{BALL} frequencies(0.5*GHz, 1.5*GHz, 5); probe("p", "ex", [0, 0, 5*cm]);
            probe("in", "ex", [0, 0, 5*cm], #{{ field: "incident" }});
            let plain = run(); plane_wave(#{{ waveform: {waveform} }}); let r = run();
            print(gap(r.rcs().column("rcs_dbsm"), mie(3*cm, pec).column("rcs_dbsm")));
            print(gap(r.spectrum("p").column("magnitude"), plain.spectrum("p").column("magnitude")));
            print(r.probe("in").filter(|row| abs(row.time_s - 0.83*ns) < 0.01*ns).column("value")[0]);"#
        ));
        assert_at_most!(rcs, 0.05);
        assert_at_most!(probe, 0.005);
        assert_at_most!((peak - 1.0).abs(), 0.01);
    }
}

#[test]
fn a_short_pulse_with_jumps_needs_no_more_steps_than_its_own() {
    let [steps, error, warnings] = numbers(&format!(
        r#"{BALL} frequencies(0.5*GHz, 1.5*GHz, 5); plane_wave(#{{ waveform: |t| if t < 0.3*ns {{ 1 }} else {{ 0 }} }});
        let r = run(#{{ steps: 550 }}); print(r.steps); print(db_error(r.rcs(), mie(3*cm, pec))); print(r.warnings.len());"#
    ));
    assert_eq!([steps, warnings], [550.0, 0.0]);
    assert_at_most!(error, 0.02);
}

#[test]
fn a_finer_grid_that_fixed_steps_spoil_is_not_used() {
    let [error, warnings] = numbers(&format!(
        r#"{BALL} frequencies(3*GHz); grid(#{{ cells_per_wavelength: 10 }}); let r = run(#{{ tolerance_db: 0.15, steps: 260 }});
        print(db_error(r.rcs(), mie(3*cm, pec))); print(r.warnings.filter(|it| it.contains("not used")).len());"#
    ));
    assert_at_most!(error, 0.4);
    assert_eq!(warnings, 1.0);
}

#[test]
fn a_stored_run_tells_of_the_nulls_of_its_pulse() {
    let folder = Folder::new();
    let code =
        "frequencies(1*GHz); plane_wave(#{ waveform: |t| if t < 2*ns { 1 } else { 0 } }); run();";
    folder.run(&["-e", &format!("{BALL}{code}"), "--resume", "runs"]).printed();
    let warnings =
        |name: &String| Solution::load(folder.path("runs").join(name)).unwrap().warnings().concat();
    let doubted: Vec<bool> =
        folder.files("runs").keys().map(|it| warnings(it).contains("null at 1 GHz")).collect();
    assert!(doubted.len() == 2 && doubted[0] != doubted[1]);
}

#[test]
fn a_saved_far_field_refuses_the_nulls_of_its_pulse() {
    let outcome = eval(&format!(
        "{BALL} frequencies(0.5*GHz, 1.5*GHz, 5); plane_wave(#{{ waveform: |t| if t < 2*ns {{ 1 }} else {{ 0 }} }});
        let far = run().far_field(); frequencies(0.75*GHz); print(far.rcs().len()); frequencies(1*GHz); far.rcs()"
    ));
    assert!(
        outcome.error().contains("no energy at 1 GHz") && outcome.stdout == "1\n",
        "{outcome:?}"
    );
}

const DIPOLE: &str = r#"add(wire([[0, 0, -7*cm], [0, 0, 7*cm]], 1*mm), pec); frequencies(1*GHz);
    port("a", [0, 0, -1*mm], [0, 0, 1*mm]);"#;

#[test]
fn a_report_has_its_patterns_wherever_phi_starts() {
    for phis in ["0, 360, 13", "-180, 180, 13", "10, 350, 18"] {
        let folder = Folder::new();
        let code = format!(
            r#"{DIPOLE} far_field(#{{ theta: linspace(0, 180, 7), phi: linspace({phis}) }}); transmit().report("r.html");"#
        );
        folder.run(&["-e", &code]).printed();
        assert_eq!(folder.read("r.html").matches("src=\"data:image/png").count(), 7, "{phis}");
    }
}

#[test]
fn two_ports_on_the_same_points_get_a_warning() {
    let warnings = |z: &str| {
        let code =
            format!(r#"{DIPOLE} port("b", [0, 0, {z} + 1*mm], [0, 0, {z} - 1*mm]); transmit();"#);
        eval(&code).messages().matches("`a` and the port `b` lie between the same points").count()
    };
    assert_eq!(["0", "1e-6", "3*cm"].map(warnings), [1, 1, 0]);
}
