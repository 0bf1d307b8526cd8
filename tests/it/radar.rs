//! Sweeps, error estimates, cross sections, images and real materials.

use crate::scattering::sphere_error;
use crate::{assert_at_most, eval, numbers};

const LUMP: &str = "add(cone([0.1, 0.2, 0], [0.16, 0.22, 0.01], 2*cm, 0.5*cm), pec);
    frequencies(2*GHz, 3*GHz, 3); grid(#{ cell: 1*cm });";

#[test]
fn an_interpolated_sweep_equals_direct_runs() {
    for (sweep, theta, phi, most_runs) in [
        ("theta: 70, phi: linspace(0, 360, 361)", 70, 137, 19.0),
        ("theta: linspace(20, 80, 61), phi: 30", 57, 30, 10.0),
        ("theta: linspace(60, 70, 11), phi: linspace(0, 10, 11)", 63, 4, 36.0),
    ] {
        let [runs, error] = numbers(&format!(
            r#"{LUMP}
            let sweep = monostatic(#{{ {sweep}, polarization: "phi" }});
            print(sweep.runs);
            plane_wave(#{{ theta: {theta}, phi: {phi}, polarization: "phi" }});
            let swept = sweep.rcs().filter(#{{ theta_deg: {theta}, phi_deg: {phi} }});
            print(gap(swept.column("rcs_dbsm"), run().rcs().column("rcs_dbsm")));"#
        ));
        assert_at_most!(runs, most_runs);
        assert_at_most!(error, 0.03);
    }
}

#[test]
fn a_rolled_dihedral_turns_its_echo_into_the_cross_polar_channel() {
    let [vv, hh, vh, hv, rr, rl] = numbers(
        r#"let wall = plate([0, 0, -0.15], [0.2, 0, 0.15]);
        add((wall.rotate("z", 45) + wall.rotate("z", -45)).rotate("x", 45), pec);
        frequencies(2.5*GHz); grid(#{ cell: 1*cm });
        let matrix = monostatic(#{ theta: 90, phi: 0, polarization: ["theta", "phi"] }).polarimetry();
        for name in ["vv", "hh", "vh", "hv", "rr", "rl"] { print(matrix.column(`rcs_${name}_dbsm`)[0]); }"#,
    );
    assert_at_most!(vv.max(hh), vh - 12.0);
    assert_at_most!((vh - hv).abs(), 0.05);
    // Two bounces keep the sense of a circular wave.
    assert_at_most!(rl, rr - 12.0);
}

#[test]
fn a_sphere_reverses_the_sense_of_a_circular_wave() {
    let [same, opposite, exact] = numbers(
        r#"add(sphere([0, 0, 0], 5*cm), pec); frequencies(2*GHz);
        let matrix = monostatic(#{ theta: 50, phi: 20, polarization: ["rhcp", "lhcp"] }).polarimetry();
        for name in ["rr", "lr"] { print(matrix.column(`rcs_${name}_dbsm`)[0]); }
        print(mie(5*cm, pec).column("rcs_dbsm")[0]);"#,
    );
    assert_at_most!(same, opposite - 35.0);
    assert_at_most!((opposite - exact).abs(), 0.15);
}

#[test]
fn error_bars_cover_the_true_error_without_being_idle() {
    let mut ratios = 0.0;
    for material in
        ["pec", "material(#{ eps: 4, sigma: 0.1 })", "material(#{ mu: debye(1.5, 6, 0.2*ns) })"]
    {
        let [covered, ratio] = numbers(&format!(
            r#"add(sphere([0, 0, 0], 6*cm), {material}); frequencies(0.2*GHz, 2*GHz, 37);
            plane_wave(#{{ theta: 22.5, phi: 22.5 }});
            let table = run(#{{ estimate_error: true }}).rcs();
            let errors = table.column("rcs_dbsm").zip(mie(6*cm, {material}).column("rcs_dbsm"), |a, b| abs(a - b));
            let bars = table.column("error_db");
            print(errors.zip(bars, |error, bar| if error <= bar {{ 1.0 }} else {{ 0.0 }}).sum() / 37);
            print(bars.sum() / errors.sum());"#
        ));
        assert_at_most!(0.85, covered);
        ratios += ratio;
    }
    assert_at_most!(ratios / 3.0, 5.0);
}

#[test]
fn a_tolerance_is_met_or_priced() {
    let scene =
        "add(sphere([0, 0, 0], 5*cm), pec); frequencies(1*GHz, 2*GHz, 5); grid(#{ cell: 15*mm });";
    let [estimate, error] = numbers(&format!(
        r#"{scene} let table = run(#{{ tolerance_db: 0.25 }}).rcs();
        print(table.column("error_db").max());
        print(gap(table.column("rcs_dbsm"), mie(5*cm, pec).column("rcs_dbsm")));"#
    ));
    assert_at_most!(estimate.max(error), 0.25);
    assert!(
        eval(&format!("{scene} run(#{{ tolerance_db: 0.001 }});"))
            .stderr
            .contains("meeting it would take cells of about")
    );
}

#[test]
fn cross_sections_match_the_exact_efficiencies() {
    // Wiscombe (1979), NCAR/TN-140+STR, test case 14: m = 1.5 − 1j at ka = 1.
    let [extinction, scattering, absorption] = numbers(
        r#"let f = c0 / (2*pi * 0.1);
        add(sphere([0.3, 0, 0], 0.1), material(#{ eps: 1.25, sigma: 3 * 2*pi*f * eps0 }));
        frequencies(f); plane_wave(#{ theta: 30, phi: 50, polarization: "lhcp" });
        let table = run(#{ cross_sections: true }).cross_sections();
        for name in ["extinction", "scattering", "absorption"] { print(table.column(name + "_m2")[0] / (pi * 0.01)); }"#,
    );
    for (found, exact) in
        [(extinction, 2.336321), (scattering, 0.663454), (absorption, 2.336321 - 0.663454)]
    {
        assert_at_most!((found / exact - 1.0).abs(), 0.023);
    }
}

#[test]
fn a_lossless_body_balances_its_power_or_says_so() {
    let script = |cell| {
        format!(
            r#"add(box([0, 0, 0], [0.1, 0.07, 0.05]), pec); frequencies(1*GHz); grid(#{{ cell: {cell} }});
            let row = run(#{{ cross_sections: true }}).cross_sections().rows()[0];
            print(abs(row.absorption_m2 / row.scattering_m2));"#
        )
    };
    let fine = eval(&script("1*cm"));
    let imbalance: f64 = fine.printed().parse().unwrap();
    assert!(imbalance > 0.0 && !fine.stderr.contains("power balance"), "{fine:?}");
    assert_at_most!(imbalance, 0.003);
    let cut_short = eval(&script("1*cm").replace("true", "true, steps: 200"));
    assert!(cut_short.stderr.contains("warning: the power balance fails"), "{cut_short:?}");
}

#[test]
fn images_put_three_spheres_in_their_places() {
    let [first, second, third, mirrored, range] = numbers(
        r#"let places = [[0.1, 0.02], [-0.06, 0.09], [-0.03, -0.08]];
        for p in places { add(sphere([p[0], p[1], 0], 8*mm), pec); }
        frequencies(2*GHz, 7*GHz, 24); grid(#{ cell: 4*mm });
        let sweep = monostatic(#{ theta: 90, phi: linspace(-20, 20, 15) });
        let image = sweep.isar();
        let peak_near = |x, y| image.filter(|row| hypot(row.x_m - x, row.y_m - y) < 0.015).column("rcs_dbsm").max();
        let top = image.column("rcs_dbsm").max();
        for p in places { print(top - peak_near.call(p[0], p[1])); }
        print(top - peak_near.call(0.06, -0.11));
        let profile = sweep.range_profile().filter(#{ phi_deg: 0 }).filter(|row| row.range_m < -0.03);
        let levels = profile.column("rcs_dbsm");
        print(profile.column("range_m")[levels.index_of(levels.max())]);"#,
    );
    assert_at_most!(first.max(second).max(third), 2.0);
    assert_at_most!(15.0, mirrored);
    assert_at_most!((range + 0.1).abs(), 0.01);
}

#[test]
fn plasmas_and_resonances_match_mie() {
    for (model, limit) in [
        ("eps: drude(1, 3*GHz, 1*GHz)", 0.22),
        ("eps: drude(2, 1.5*GHz, 0.5*GHz)", 0.135),
        ("eps: lorentz(2, 4, 1*GHz, 0.5*GHz)", 0.075),
        ("mu: lorentz(1, 2, 1.2*GHz, 0.4*GHz), eps: debye(2, 3, 0.1*ns)", 0.35),
    ] {
        assert_at_most!(
            sphere_error("4*cm", &format!("material(#{{ {model} }})"), "2*GHz", ""),
            limit
        );
    }
}

#[test]
fn copper_just_works() {
    assert_at_most!(sphere_error("5*cm", "material(#{ sigma: 5.8e7 })", "3*GHz", ""), 0.04);
}

#[test]
fn a_resistive_sheet_reflects_by_its_resistance() {
    // A wide sheet of R ohms per square reflects η0/(η0 + 2R) of what metal does.
    let [metal, half, tilted] = numbers(
        r#"for (sheet, n) in [pec, resistive(eta0/2), resistive(eta0/2)] {
            reset();
            let tilt = if n == 2 { 30 } else { 0 };
            add(disk([0, 0, 0], [0, 0, 1], 0.2).rotate("y", tilt), sheet);
            frequencies(3*GHz); grid(#{ cell: 8*mm }); plane_wave(#{ theta: tilt });
            print(run().rcs().column("rcs_dbsm")[0]);
        }"#,
    );
    assert_at_most!((half - metal + 6.02).abs(), 0.3);
    assert_at_most!((tilted - half).abs(), 0.7);
}

#[test]
fn maps_hold_the_fields_that_probes_read() {
    let [at_frequency, in_time, inside] = numbers(
        r#"add(sphere([0, 0, 0], 4*cm), pec); frequencies(1*GHz); grid(#{ cell: 1*cm });
        plane_wave(#{ theta: 60, phi: 20, amplitude: 5 });
        probe("p", "hy", [6*cm, 0, 2*cm], #{ field: "scattered" });
        field_map("phasor", "h", #{ y: 0, field: "scattered", frequency: 1*GHz });
        field_map("movie", "h", #{ x: 6*cm, y: 0, z: 2*cm, field: "scattered", frames: 30 });
        field_map("total", "e", #{ x: [-1*cm, 1*cm], y: 0, z: 0, frequency: 1*GHz });
        let r = run();
        let node = r.field_map("phasor").to_table().filter(#{ x_m: 6*cm, z_m: 2*cm }).rows()[0];
        let probed = r.spectrum("p").rows()[0];
        let turn = probed.phase_deg * pi / 180;
        print(hypot(node.hy_real / probed.magnitude - cos(turn), node.hy_imag / probed.magnitude - sin(turn)));
        let frame = r.field_map("movie").to_table().sort("hy").rows()[0];
        print(abs(frame.hy / r.probe("p").filter(#{ time_s: frame.time_s }).rows()[0].value - 1));
        print(r.field_map("total").to_table().column("magnitude").max());"#,
    );
    assert_at_most!(at_frequency.max(inside), 2e-3);
    assert_at_most!(in_time, 1e-5);
}

#[test]
fn the_current_on_a_small_sphere_is_half_again_the_incident_h() {
    // Across a static H a metal sphere carries 1.5·H at its equator.
    let [peak] = numbers(
        r#"add(sphere([0, 0, 0], 1*cm), pec); frequencies(100*MHz);
        field_map("skin", "j", #{ y: 0, frequency: 100*MHz });
        let currents = run().field_map("skin").to_table().column("magnitude").filter(|j| j != 0);
        print(currents.mean() * eta0);"#,
    );
    assert_at_most!((peak / 1.5 - 1.0).abs(), 0.08);
}

#[test]
fn only_good_conductors_are_made_perfect() {
    let is_perfect = |scene: &str| {
        eval(&format!("{scene}; grid(#{{ cell: 1*cm }}); run(#{{ steps: 1 }});"))
            .messages()
            .contains("as a perfect conductor")
    };
    let film = "frequencies(1*GHz); add(sphere([0, 0, 0], 3*cm) - sphere([0, 0, 0], 3*cm - 0.5*um)";
    let wire = "frequencies(1*GHz); add(wire([[0, 0, 0], [0.1, 0, 0]], 0.1*mm)";
    for body in [film, wire] {
        assert!(is_perfect(&format!("{body}, material(#{{ sigma: 5.8e7 }}))")), "{body}");
        assert!(!is_perfect(&format!("{body}, material(#{{ sigma: 2000 }}))")), "{body}");
    }
    assert!(!is_perfect(
        "frequencies(1*MHz); add(sphere([0, 0, 0], 0.1), material(#{ eps: 80, sigma: 4 }))"
    ));
}

#[test]
fn a_resistive_sheet_keeps_its_resistance_under_a_later_body() {
    let [before, after] = numbers(
        r#"let parts = [[plate([0, 0, 0], [6*cm, 6*cm, 0]), resistive(377)], [box([0, 0, -1*cm], [6*cm, 6*cm, 0]), material(#{ eps: 1.5 })]];
        for order in [[0, 1], [1, 0]] {
            reset(); frequencies(1*GHz); grid(#{ cell: 1*cm });
            for n in order { add(parts[n][0], parts[n][1]); }
            print(run().rcs().column("rcs_dbsm")[0]);
        }"#,
    );
    assert_at_most!((before - after).abs(), 0.01);
}
