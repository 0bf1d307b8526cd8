//! Scenes that repeat: screens, gratings and absorbers.

use crate::{Folder, assert_at_most, eval, numbers};

/// The complex reflection or transmission of a table, and the largest distance between two such lists.
const PRELUDE: &str = r#"
    import "screens" as screens; import "absorbers" as absorbers;
    fn waves(table, name) {
        let phases = table.column(`${name}_phase_deg`);
        table.column(`${name}_db`).map(|db, n| 10.0 ** (db / 20) * complex(cosd(phases[n]), sind(phases[n])))
    }
    fn apart(a, b) { max(gap(waves(a, "reflection"), waves(b, "reflection")), gap(waves(a, "transmission"), waves(b, "transmission"))) }
"#;
/// A strip with an arm, which has no mirror plane, on a board.
const HOOK: &str = "let hook = screens::patch(6*mm, 2*mm) + plate([1, 0, 0]*mm, [3, 3, 0]*mm);
    let board = box([-4, -4, -1]*mm, [4, 4, 0]*mm); let laminate = material(#{ eps: 3 });";

#[track_caller]
fn assert_all_at_most<const N: usize>(code: &str, limit: f64) {
    numbers::<N>(&format!("{PRELUDE}{code}"))
        .into_iter()
        .for_each(|error| assert_at_most!(error, limit));
}

#[test]
fn flat_layers_reflect_and_transmit_as_fresnel_says() {
    assert_all_at_most::<12>(
        r#"let layers = [[material(#{ eps: 4, sigma: 0.1 }), 3*mm], [material(#{ eps: debye(2, 5, 20*ps), mu: 1.5 }), 2*mm]];
        for backing in [pec, vacuum, material(#{ eps: 6, sigma: 1 })] { for wave in [[0, "rhcp"], [65, [1, 2]]] {
            reset(); periodic([1*cm, 2*cm]); ground(backing, #{ layers: layers }); frequencies(5*GHz, 15*GHz, 41);
            plane_wave(#{ theta: wave[0], phi: 30, polarization: wave[1] });
            let found = run().reflection(); let exact = fresnel(layers, backing);
            print(apart(found, exact)); print(gap(found.column("absorbed"), exact.column("absorbed")));
        } }"#,
        0.01,
    );
}

#[test]
fn a_slab_is_the_same_from_above_and_from_beneath() {
    assert_all_at_most::<4>(
        r#"let glass = material(#{ eps: 4 });
        for side in [1, -1] { for p in ["theta", "phi"] {
            reset(); frequencies(5*GHz, 15*GHz, 21); plane_wave(#{ theta: 60, polarization: p });
            let exact = fresnel([[glass, 3*mm]], vacuum);
            periodic([4*mm, 4*mm]); add(box([-3, -7, -3*side]*mm, [9, 2, 0]*mm), glass);
            plane_wave(#{ theta: 90 - 30*side, polarization: p });
            print(apart(run().reflection(), exact));
        } }"#,
        0.003,
    );
}

#[test]
fn strips_of_half_a_period_follow_weinsteins_formula() {
    assert_all_at_most::<2>(
        r#"let ratios = [0.05, 0.3, 0.6, 0.85];
        let angles = ratios.map(|ratio| { let sum = 0.0; for n in 1..5000 { sum += asin(ratio / 2 / (n - 0.5)) - asin(ratio / 2 / n); } sum });
        let across = angles.map(|angle| -sin(angle) * complex(sin(angle), cos(angle)));
        periodic([1*cm, 1*cm]); add(plate([-2.2, -5, 0]*mm, [2.8, 5, 0]*mm), pec); frequencies(ratios.map(|ratio| ratio * c0 / cm));
        print(gap(waves(run().reflection(), "reflection"), across));
        plane_wave(#{ polarization: "phi" });
        print(gap(waves(run().reflection(), "reflection"), across.map(|r| -1 - r)));"#,
        0.008,
    );
}

#[test]
fn a_gap_has_its_capacitance_however_many_cells_wide_it_is() {
    // At long wavelengths the susceptance of a grating of strips is (4p/λ)·ln csc(πg/2p) (Marcuvitz, 1951).
    assert_all_at_most::<6>(
        r#"for width in [0.15, 0.4, 0.5, 0.7, 1.0, 1.5] {
            reset(); periodic([1*cm, 1*cm]); frequencies(3*GHz); add(plate([0, 0, 0], [10 - width, 10, 0]*mm), pec);
            let exact = 4 * 3*GHz * cm / c0 * -ln(sind(9 * width));
            let r = waves(run().reflection(), "reflection")[0];
            print(abs(abs(2 * r / (1 + r)) / exact - 1));
        }"#,
        0.045,
    );
}

#[test]
fn a_thin_film_under_strips_adds_only_the_capacitance_that_it_has() {
    // The value is from a spectral method of moments.
    assert_all_at_most::<1>(
        r#"periodic([1*cm, 1*cm]); frequencies(9*GHz); add(box([0, 0, -0.025]*mm, [10, 10, 0]*mm), material(#{ eps: 10 }));
        add(plate([0, 0, 0], [8, 10, 0]*mm), pec);
        print(abs(waves(run().reflection(), "reflection")[0] - complex(-0.430, -0.495)));"#,
        0.015,
    );
}

#[test]
fn a_resistive_sheet_on_metal_absorbs_nothing() {
    assert_all_at_most::<1>(
        r#"periodic([1*cm, 1*cm]); frequencies(10*GHz); ground(pec); add(screens::patch(8*mm), resistive(100));
        print(abs(run().reflection().column("absorbed")[0]));"#,
        0.005,
    );
}

#[test]
fn a_screen_and_its_slot_form_obey_babinets_principle() {
    assert_all_at_most::<2>(
        r#"for element in [screens::patch(6*mm, 2*mm), screens::ring(3.5*mm, 1.5*mm)] {
            let passed = [[element, "theta"], [screens::slot(element, 8*mm), "phi"]].map(|case| {
                reset(); periodic([8*mm, 8*mm]); add(case[0], pec); frequencies(13*GHz); plane_wave(#{ theta: 30, polarization: case[1] });
                waves(run().reflection(), "transmission")[0]
            });
            print(abs(passed.sum() - 1));
        }"#,
        0.03,
    );
}

#[test]
fn moving_a_pattern_or_doubling_its_cell_changes_nothing() {
    let [moved, doubled]: [f64; 2] = numbers(&format!(
        r#"{PRELUDE}{HOOK}
        let solve = |periods, shift| {{
            reset(); periodic([8*mm * periods, 8*mm]); frequencies(14*GHz); plane_wave(#{{ theta: 25, phi: 40 }}); grid(#{{ cell: 0.5*mm }});
            for n in 0..periods {{ add(board.translate([n * 8*mm, 0, 0]), laminate); }}
            for n in 0..periods {{ add(hook.translate(shift + [n * 8*mm, 0, 0]), pec); }}
            run().reflection()
        }};
        let plain = solve.call(1, [0, 0, 0]);
        print(apart(solve.call(1, [3.3, -12.1, 0]*mm), plain)); print(apart(solve.call(2, [0, 0, 0]), plain));"#
    ));
    assert_at_most!(moved.max(doubled), 0.01);
}

#[test]
fn parts_that_meet_across_a_wall_are_joined() {
    // A chain of balls, a sloping wire and a tilted sheet, each of which crosses the walls of one cell and of two elsewhere.
    assert_all_at_most::<3>(
        r#"let ball = [sphere([0, 0, 0], 4.4*mm), material(#{ eps: 3 })];
        let zigzag = [wire([[-4, 0, 0]*mm, [0, 1.9, 1.1]*mm, [4, 0, 0]*mm], 0.1*mm), pec];
        let louvre = [(plate([-4, -2, 0]*mm, [4, 2, 0]*mm) + plate([-1, 0, 0]*mm, [1, 3, 0]*mm)).rotate("x", 35), pec];
        for body in [ball, zigzag, louvre] {
            let tables = [1, 2].map(|periods| {
                reset(); periodic([8*mm * periods, 8*mm]); frequencies(9*GHz); plane_wave(#{ theta: 20, phi: 15 }); grid(#{ cell: 0.5*mm });
                for n in 0..periods { add(body[0].translate([n * 8*mm, 0, 0]), body[1]); }
                run().reflection()
            });
            print(apart(tables[0], tables[1]));
        }"#,
        0.01,
    );
}

#[test]
fn mirror_planes_change_only_the_time() {
    let found: [f64; 8] = numbers(&format!(
        r#"{PRELUDE} for theta in [0, 30] {{ for p in ["theta", "phi"] {{
            let results = [true, false].map(|symmetry| {{
                reset(); periodic([8*mm, 8*mm]); frequencies(11*GHz); plane_wave(#{{ theta: theta, polarization: p }});
                grid(#{{ cell: 0.8*mm, graded: true, symmetry: symmetry }});
                add(sphere([0, 0, -3*mm], 4.2*mm), material(#{{ eps: 3 }})); add(screens::slot(screens::cross(6*mm, 2*mm), 8*mm), pec);
                run()
            }});
            print(apart(results[0].reflection(), results[1].reflection())); print(1.0 * results[0].cells / results[1].cells);
        }} }}"#
    ));
    for pair in found.chunks(2) {
        assert_at_most!(pair[0], 0.002);
        assert_at_most!(pair[1], 0.55);
    }
}

#[test]
fn a_band_from_a_few_runs_is_that_of_a_run_at_each_frequency() {
    // It has resonances of guided waves, and a grating lobe from 20 GHz on.
    let [error, runs] = numbers(&format!(
        r#"{PRELUDE} periodic([1*cm, 1*cm]); plane_wave(#{{ theta: 30, polarization: "phi" }}); grid(#{{ cell: 0.5*mm }});
        add(box([-5, -5, -2]*mm, [5, 5, 0]*mm), material(#{{ eps: 3 }})); add(plate([-1, -5, 0]*mm, [1, 5, 0]*mm), pec);
        frequencies(10*GHz, 24*GHz, 141);
        let band = run(); let all = waves(band.reflection(), "reflection"); let worst = 0.0;
        for n in range(3, 141, 12) {{
            frequencies([10*GHz, (10 + 0.1*n)*GHz, 24*GHz]);
            worst = max(worst, abs(waves(run().reflection(), "reflection")[1] - all[n]));
        }}
        print(worst); print(band.runs);"#
    ));
    assert_at_most!(error, 0.004);
    assert_at_most!(runs, 35.0);
}

#[test]
fn orders_obey_the_grating_equation_the_balance_of_power_and_reciprocity() {
    let [rows, sine, whole, there, back] = numbers(&format!(
        r#"{PRELUDE} periodic([1*cm, 1*cm]); frequencies(25*GHz); ground(material(#{{ eps: 1.5 }}));
        add(extrude([[-5, -5, 0]*mm, [3, -5, 0]*mm, [3, -5, 4]*mm], [0, 1*cm, 0]), material(#{{ eps: 4 }}));
        let first = |orders| orders.filter(|row| row.side == "reflected" && abs(row.order_x) == 1 && row.component == "phi");
        plane_wave(#{{ theta: 50, polarization: "phi" }});
        let orders = run().orders(); let lobe = first.call(orders); let theta = lobe.column("theta_deg")[0];
        print(orders.len()); print(sind(theta) * cosd(lobe.column("phi_deg")[0])); print(orders.column("share").sum()); print(lobe.column("share")[0]);
        plane_wave(#{{ theta: theta, polarization: "phi" }});
        print(first.call(run().orders()).column("share")[0]);"#
    ));
    assert_eq!(rows, 8.0);
    assert_at_most!((sine - (0.299_792_458 / 0.25 - 50f64.to_radians().sin())).abs(), 1e-6);
    assert_at_most!((whole - 1.0).abs(), 0.002);
    assert!(there > 0.005 && (there / back - 1.0).abs() < 0.03, "{there} and {back}");
}

#[test]
fn fifty_thousand_steps_near_grazing_show_no_growth() {
    assert_all_at_most::<2>(
        r#"for p in ["theta", "phi"] {
            reset(); periodic([8*mm, 8*mm]); frequencies(15*GHz); plane_wave(#{ theta: 80, phi: 20, polarization: p }); grid(#{ cell: 1.3*mm });
            add(box([-4, -4, -2]*mm, [4, 4, 0]*mm), material(#{ eps: 3 })); add(screens::patch(5*mm), pec);
            print(apart(run(#{ steps: 50000 }).reflection(), run().reflection()));
        }"#,
        0.002,
    );
}

#[test]
fn absorbers_of_the_library_are_flat_about_their_frequency_and_solve_as_they_were_designed() {
    let [one, two, three, error] = numbers(&format!(
        r#"{PRELUDE} let level = |sheets, f| {{ frequencies(f); fresnel(absorbers::jaumann(10*GHz, sheets), pec).column("reflection_db")[0] }};
        for sheets in 1..4 {{ print((level.call(sheets, 11*GHz) - level.call(sheets, 10.5*GHz)) / (20 * log10(2))); }}
        let layers = absorbers::jaumann(10*GHz, 2);
        absorbers::add_layers(layers, 1*cm); frequencies(4*GHz, 16*GHz, 25); plane_wave(#{{ theta: 40 }});
        print(apart(run().reflection(), fresnel(layers, pec)));"#
    ));
    assert_eq!([one, two, three].map(f64::round), [1.0, 2.0, 3.0]);
    assert_at_most!(error, 0.005);
}

#[test]
fn a_sweep_of_the_incidence_has_error_bars_that_cover_the_truth() {
    let [rows, covered, largest] = numbers(&format!(
        r#"{PRELUDE} let glass = material(#{{ eps: 5 }}); let exact = []; frequencies([6*GHz, 9*GHz]);
        for theta in [0, 40] {{ for p in ["theta", "phi"] {{
            plane_wave(#{{ theta: theta, polarization: p }}); exact = concat(exact, fresnel([[glass, 4*mm]], vacuum).column("reflection_db"));
        }} }}
        periodic([5*mm, 5*mm]); add(box([0, 0, -4*mm], [5*mm, 5*mm, 0]), glass);
        let table = monostatic(#{{ theta: [0, 40], polarization: ["theta", "phi"], estimate_error: true }}).reflection();
        let bars = table.column("error_db");
        print(bars.len()); print(table.column("reflection_db").filter(|db, n| abs(db - exact[n]) < bars[n]).len()); print(bars.reduce(|a, b| max(a, b), 0.0));"#
    ));
    assert_eq!([rows, covered], [8.0; 2]);
    assert_at_most!(largest, 0.2);
}

const GRATING: &str = "periodic([1*cm, 1*cm]); add(plate([0, 0, 0], [5*mm, 1*cm, 0]), pec);";

#[test]
fn the_onset_of_a_grating_lobe_is_flagged_and_not_waited_for() {
    let outcome = eval(&format!(
        r#"{GRATING} frequencies([20*GHz, c0 / cm, 40*GHz]); plane_wave(#{{ polarization: "phi" }}); let r = run(); print(r.warnings.len()); print(r.steps < 5000);"#
    ));
    assert_eq!(outcome.printed(), "1\ntrue");
    assert!(outcome.stderr.contains("a grating lobe sets in at 29.98 GHz;"), "{}", outcome.stderr);
}

#[test]
fn a_record_that_is_cut_off_fails_the_balance_of_power() {
    let outcome = eval(&format!(
        "{GRATING} add(box([0, 0, -1*cm], [1*cm, 1*cm, 0]), material(#{{ eps: 9 }})); frequencies(5*GHz, 9*GHz, 5); run(#{{ steps: 900 }});"
    ));
    assert!(outcome.stderr.contains("the power does not balance"), "{}", outcome.stderr);
}

#[test]
fn runs_are_resumed_and_reported() {
    let (folder, code) = (
        Folder::new(),
        format!(
            r#"{GRATING} frequencies(5*GHz, 15*GHz, 21); plane_wave(#{{ theta: 20 }}); let r = run(); r.reflection().save("r.csv"); r.report("r.html");"#
        ),
    );
    folder.run(&["--resume", "runs", "-e", &code]).printed();
    let (first, stored) = (folder.read("r.csv"), folder.files("runs"));
    assert!(folder.run(&["--resume", "runs", "-e", &code]).stderr.contains("reused"));
    assert!(folder.read("r.csv") == first && folder.files("runs") == stored);
    assert!(
        folder.read("r.html").contains("<h2>Reflection</h2>")
            && !folder.read("r.html").contains("No picture")
    );
}

#[test]
fn what_a_periodic_scene_cannot_have_is_refused_in_any_order() {
    for (line, call, cause) in [
        ("", "run().rcs()", "no radar cross section"),
        ("", "run().far_field()", "no radar cross section"),
        ("", "run(#{ cross_sections: true })", "for a periodic scene"),
        ("", "run(#{ far_field: false })", "far_field: false"),
        ("", "mie(1*cm, pec)", "for a periodic scene"),
        ("", "monostatic(#{ theta: [0, 90] })", "grazes"),
        ("far_field(#{ theta: 10 });", "run()", "diffraction orders"),
        (r#"probe("p", "ex", [0, 0, 0]);"#, "run()", "no probes"),
        (r#"field_map("m", "e", #{ y: 0 });"#, "run()", "no field maps"),
        (r#"boundary("mur2");"#, "run()", "needs a PML"),
        ("grid(#{ cell: 1*mm, nodes: 30 });", "run()", "nodes cannot"),
        (r#"plane_wave(#{ waveform: "gaussian" });"#, "run()", "no waveform"),
        ("ground(pec); plane_wave(#{ theta: 150 });", "run()", "beneath the ground"),
        ("add(sphere([0, 0, 0], 1), pec);", "run()", "spans 200 periods"),
    ] {
        for scene in [format!("{GRATING}{line}"), format!("{line}{GRATING}")] {
            let outcome = eval(&format!("frequencies(10*GHz); {scene} {call};"));
            assert!(outcome.error().contains(cause), "{line} {call}: {}", outcome.stderr);
        }
    }
    assert!(
        eval("add(sphere([0, 0, 0], 1*cm), pec); frequencies(1*GHz); run().reflection();")
            .error()
            .contains("periodic([px, py])")
    );
    assert!(eval("periodic([1*cm, 0]);").error().contains("must be positive"));
}
