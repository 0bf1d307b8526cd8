//! Radar cross sections against exact series, published values and symmetries.

use crate::{assert_at_most, eval, numbers};

/// The mean error in dB of a sphere's backscatter from a tenth of `top` up to `top`.
pub fn sphere_error(radius: &str, material: &str, top: &str, settings: &str) -> f64 {
    let [error] = numbers(&format!(
        r#"import "materials" as materials;
        add(sphere([0, 0, 0], {radius}), {material});
        frequencies(0.1*{top}, {top}, 37);
        plane_wave(#{{ theta: 22.5, phi: 22.5 }});
        {settings};
        let r = run();
        if !r.converged {{ throw "not converged"; }}
        print(db_error(r.rcs(), mie({radius}, {material})));"#
    ));
    error
}

#[test]
fn the_mie_series_gives_published_values() {
    // Bohren and Huffman (1983), appendix A: m = 1.55, radius 0.525 µm at 0.6328 µm.
    let [efficiency] = numbers(
        r#"frequencies(c0 / (0.6328*um));
        let db = mie(0.525*um, material(#{ eps: 1.55**2 })).column("rcs_dbsm")[0];
        print(10**(db/10) / (pi * (0.525*um)**2));"#,
    );
    assert_at_most!((efficiency - 2.92534).abs(), 1e-4);
    // Rayleigh's limit for metal, 9·(ka)⁴·πa², and the optical one, πa².
    let [small, large] = numbers(
        r#"frequencies([0.001, 3000].map(|ka| ka * c0 / (2*pi)));
        for db in mie(1, pec).column("rcs_dbsm") { print(10**(db/10) / pi); }"#,
    );
    assert_at_most!((small / 9e-12 - 1.0).abs(), 1e-4);
    assert_at_most!((large - 1.0).abs(), 1e-3);
}

#[test]
fn the_manuals_five_spheres_match_mie_on_its_own_cells() {
    for (radius, material, top, cell, limit) in [
        ("6.67", "nickel_ferrite", "90*MHz", "1/3", 0.3),
        ("0.2", "foam_0_25db", "3*GHz", "1*cm", 0.16),
        ("0.2", "magnetic_foam_0_25db", "3*GHz", "1*cm", 0.17),
        ("0.2", "foam_60db", "2.35*GHz", "1*cm", 0.265),
        ("0.2", "magnetic_foam_60db", "2.35*GHz", "1*cm", 0.24),
    ] {
        let (material, grid) =
            (format!("materials::{material}"), format!("grid(#{{ cell: {cell} }})"));
        assert_at_most!(sphere_error(radius, &material, top, &grid), limit);
    }
}

#[test]
fn the_default_grid_suits_every_kind_of_material() {
    for (radius, material, wave, limit) in [
        ("8*cm", "eps: 4, sigma: 0.05", "theta: 90", 0.15),
        ("8*cm", "mu: 3, sigma_m: 9000", r#"theta: 130, phi: 250, polarization: "phi""#, 0.13),
        (
            "6*cm",
            "eps: debye(3, 9, 0.1*ns), sigma: 0.1, mu: debye(1, 2, 1*ns)",
            "polarization: [1, 2]",
            0.085,
        ),
        ("2*cm", "eps: debye(5, 80, 9*ps), sigma: 1", "theta: 70, phi: 10", 0.21),
        ("8*cm", "eps: 0.5, mu: 0.8", "theta: 10", 0.09),
        ("8*cm", "eps: debye(1, 3, 1*fs), sigma: 0.02", "theta: 45", 0.4),
    ] {
        let (material, wave) =
            (format!("material(#{{ {material} }})"), format!("plane_wave(#{{ {wave} }})"));
        assert_at_most!(sphere_error(radius, &material, "1*GHz", &wave), limit);
    }
}

#[test]
fn a_bistatic_pattern_has_the_exact_level_and_phase_in_every_polarization() {
    for polarization in [r#""theta""#, "[3, -4]", r#""rhcp""#] {
        let [level, theta_phase, phi_phase] = numbers(&format!(
            r#"let stuff = material(#{{ eps: 3, sigma: 0.05 }});
            add(sphere([0, 0, 0], 6*cm), stuff);
            frequencies(1*GHz);
            plane_wave(#{{ theta: 40, phi: 70, polarization: {polarization}, amplitude: 7 }});
            far_field(#{{ theta: linspace(-170, 170, 18), phi: [0, 115] }});
            let got = run().rcs();
            let exact = mie(6*cm, stuff);
            print(db_error(got, exact));
            for column in ["phase_theta_deg", "phase_phi_deg"] {{
                let b = exact.column(column);
                let errors = got.column(column).map(|a, n| abs((a - b[n] + 540) % 360 - 180));
                print(errors.reduce(|sum, x| sum + x, 0.0) / errors.len());
            }}"#
        ));
        assert_at_most!(level, 0.1);
        assert_at_most!(theta_phase.max(phi_phase), 1.5);
    }
}

#[test]
fn one_direction_and_many_directions_agree() {
    let [level, phase] = numbers(
        r#"add(box([1, 2, 3], [1.08, 2.05, 3.03]), material(#{ eps: 3, sigma: 0.2 }));
        frequencies(0.5*GHz, 3*GHz, 12);
        grid(#{ cell: [5*mm, 6*mm, 4*mm] });
        plane_wave(#{ theta: 40, phi: 70 });
        far_field(#{ theta: 100, phi: 200 });
        let one = run().rcs();
        far_field(#{ theta: linspace(0, 180, 30) });
        let many = run().rcs();
        for name in ["rcs_dbsm", "phase_theta_deg"] {
            print(gap(one.column(name), many.column(name).extract(0, 12)));
        }"#,
    );
    assert_at_most!(level, 0.01);
    assert_at_most!(phase, 0.1);
}

#[test]
fn moving_a_body_towards_the_radar_advances_the_phase() {
    let [here, nearer] = numbers(
        r#"for z in [0, 1/8] {
            reset();
            frequencies(c0);
            add(sphere([0, 0, z], 0.1), material(#{ eps: 2 }));
            print(run().rcs().column("phase_theta_deg")[0]);
        }"#,
    );
    assert_at_most!((nearer - here - 90.0).abs(), 0.01);
}

#[test]
fn a_dielectric_and_its_magnetic_dual_scatter_alike() {
    let [error] = numbers(
        r#"fn rcs(stuff, polarization) {
            reset();
            add(cone([0, 0, 0], [3*cm, 0, 9*cm], 5*cm, 2*cm), stuff);
            frequencies(0.2*GHz, 2*GHz, 19);
            plane_wave(#{ theta: 60, phi: 20, polarization: polarization });
            run().rcs()
        }
        let dielectric = material(#{ eps: debye(2, 6, 0.2*ns), sigma: 0.05 });
        let magnetic = material(#{ mu: debye(2, 6, 0.2*ns), sigma_m: 0.05 * mu0 / eps0 });
        print(db_error(rcs(magnetic, "phi"), rcs(dielectric, "theta")));"#,
    );
    assert_at_most!(error, 0.06);
}

#[test]
fn source_and_receiver_can_change_places() {
    let [there, back] = numbers(
        r#"for ends in [[[30, 10], [110, 240]], [[110, 240], [30, 10]]] {
            reset();
            add(box([0, 0, 0], [9*cm, 5*cm, 4*cm]), material(#{ eps: 3, mu: 2, sigma: 0.1 }));
            add(plate([0, 0, 0], [9*cm, 0, 7*cm]), pec);
            frequencies(1.5*GHz);
            grid(#{ cell: 5*mm });
            plane_wave(#{ theta: ends[0][0], phi: ends[0][1] });
            far_field(#{ theta: ends[1][0], phi: ends[1][1] });
            print(run().rcs().column("rcs_theta_dbsm")[0]);
        }"#,
    );
    assert_at_most!((there - back).abs(), 0.005);
}

#[test]
fn two_spheres_a_metre_apart_both_echo() {
    // Two equal echoes beat: at these frequencies they add up, cancel and add up again.
    let [first, between, second] = numbers(
        r#"let glass = material(#{ eps: 3 });
        add(sphere([0, 0, 0], 2*cm) + sphere([0, 0, -1], 2*cm), glass);
        frequencies([3, 3.25, 3.5].map(|n| n * c0));
        let one = mie(2*cm, glass).column("rcs_dbsm");
        for (db, n) in run().rcs().column("rcs_dbsm") { print(db - one[n]); }"#,
    );
    assert_at_most!((first - 6.02).abs().max((second - 6.02).abs()), 0.3);
    assert_at_most!(between, -20.0);
}

#[test]
fn a_run_that_is_cut_short_says_so() {
    let script = "add(sphere([0, 0, 0], 5*cm), material(#{ eps: 9 })); frequencies(1*GHz, 2*GHz);
        grid(#{ cell: 5*mm }); print(run(#{ steps: 400 }).converged);";
    let outcome = eval(script);
    assert_eq!(outcome.printed(), "false");
    assert!(outcome.stderr.contains("warning: the record will be cut off"), "{}", outcome.stderr);
    let ringing = eval(&script.replace("400", "700"));
    assert_eq!(ringing.printed(), "false");
    assert!(ringing.stderr.contains("warning: the record was cut off"), "{}", ringing.stderr);
}

#[test]
fn there_is_no_cap_on_the_number_of_materials() {
    // Three hundred slices of all but the same glass make the same block as one piece does.
    let [error] = numbers(
        r#"frequencies(1*GHz, 2*GHz, 5);
        grid(#{ cell: 5*mm });
        let slice = |from, to, eps| add(box([0, from, 0], [4*cm, to, 4*cm]), material(#{ eps: eps }));
        for n in 0..300 { slice.call(n*mm/3, (n + 1)*mm/3, 2 + n*1e-7); }
        let sliced = run().rcs();
        slice.call(0, 10*cm, 2);
        print(db_error(sliced, run().rcs()));"#,
    );
    assert_at_most!(error, 0.05);
}

#[test]
fn very_low_frequencies_are_right_or_reported() {
    let ball = "add(sphere([0, 0, 0], 2*cm), pec);";
    let [error] = numbers(&format!(
        "{ball} frequencies([2.5*MHz, 3*GHz]); print(run().rcs().compare(mie(2*cm, pec)).max_db);"
    ));
    assert_at_most!(error, 0.3);
    let outcome = eval(&format!("{ball} frequencies([0.1*MHz, 3*GHz]); run(#{{ steps: 1 }});"));
    assert!(outcome.stderr.contains("warning: at 100 kHz and below"), "{outcome:?}");
}
