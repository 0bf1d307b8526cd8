//! Duals, matched materials, and the tables of a material.

use std::f64::consts::{E, TAU};

use crate::{assert_at_most, eval, numbers};

#[test]
fn a_debye_material_has_its_textbook_values_at_the_relaxation_frequency() {
    let [real, imaginary, eps_loss, chi, before] = numbers(
        r#"let m = material(#{ mu: debye(1, 100, 20*ns), sigma: 2*pi*eps0 });
        let t = m.eps_mu(1 / (2*pi * 20*ns));
        for name in ["mu_real", "mu_imag", "eps_imag"] { print(t.column(name)[0]); }
        for chi in m.susceptibility([20*ns, -1*ns]).column("chi_m_per_s") { print(chi); }"#,
    );
    assert_at_most!((real - 50.5).abs() + (imaginary + 49.5).abs(), 1e-9);
    assert_at_most!((eps_loss / (-TAU * 20e-9) - 1.0).abs(), 1e-9);
    assert_at_most!((chi * E * 20e-9 / 99.0 - 1.0).abs(), 1e-9);
    assert_eq!(before, 0.0);
}

#[test]
fn a_matched_tensor_agrees_at_one_frequency_and_does_not_disperse() {
    let [rows, there, elsewhere] = numbers(
        r#"let m = material(#{ eps: [2, debye(2, 9, ns), 3], sigma: 0.01, mu: debye(1, 5, 2*ns) });
        let same = matched(m, 100*MHz);
        let a = m.eps_mu(100*MHz);
        let b = same.eps_mu(100*MHz);
        print(a.len());
        let worst = 0.0;
        for name in ["eps_real", "eps_imag", "mu_real", "mu_imag"] {
            worst = max(worst, gap(a.column(name), b.column(name)));
        }
        print(worst);
        print(gap(b.column("eps_real"), same.eps_mu(GHz).column("eps_real")));"#,
    );
    assert_eq!((rows, elsewhere), (3.0, 0.0));
    assert_at_most!(there, 1e-12);
}

#[test]
fn a_dual_has_the_manuals_conductivity_and_the_same_backscatter() {
    let [by_hand, original] = numbers(
        r#"let m = material(#{ eps: debye(1.6, 41, 0.345*ns), sigma: 0.39 });
        let by_hand = material(#{ mu: debye(1.6, 41, 0.345*ns), sigma_m: 0.39 * mu0 / eps0 });
        print(gap(dual(m).eps_mu(GHz).column("mu_imag"), by_hand.eps_mu(GHz).column("mu_imag")));
        frequencies(1*GHz, 2*GHz, 5);
        print(db_error(mie(5*cm, dual(m)), mie(5*cm, m)));"#,
    );
    assert_at_most!(by_hand.max(original), 1e-9);
}

#[test]
fn what_has_no_value_is_an_error() {
    for (code, cause) in [
        ("dual(pec)", "no dual"),
        ("pec.eps_mu(GHz)", "perfect conductor"),
        ("vacuum.eps_mu([0, GHz])", "must be positive"),
        ("matched(vacuum, 0)", "must be positive"),
        ("material(#{ eps: complex(4, 1), frequency: GHz })", "complex(4, -1)"),
        ("material(#{ eps: 4, tan_delta: 0.1 })", "holds at one frequency"),
        ("material(#{ eps: debye(1, 2, ns), tan_delta: 0.1 })", "loss of its own"),
        ("poles(1, linspace(1, 2, 65).map(|t| debye(1, 2, t)))", "up to 64 poles"),
        ("fit_material(table(#{ frequency_hz: [1], eps_real: [2] }))", "together with"),
        (
            "fit_material(table(#{ frequency_hz: [1, 2], mu_real: 2, mu_imag: [1, -1] }))",
            "both signs",
        ),
    ] {
        assert!(eval(code).error().contains(cause), "{code}");
    }
}

#[test]
fn poles_add_their_dispersive_parts_only() {
    let [real, imaginary] = numbers(
        r#"let eps = poles(2, [debye(5, 9, 1 / (2*pi*GHz)), drude(7, GHz, 0), lorentz(3, 4, GHz, GHz)]);
        let t = material(#{ eps: eps }).eps_mu(GHz);
        for name in ["eps_real", "eps_imag"] { print(t.column(name)[0]); }"#,
    );
    assert_at_most!((real - 3.0).abs() + (imaginary + 3.0).abs(), 1e-9);
}

#[test]
fn a_complex_value_or_a_loss_tangent_holds_at_its_frequency() {
    for (options, expected) in [
        ("eps: 4, tan_delta: 0.02, mu: 2, tan_delta_m: 0.5", [4.0, -0.08, 2.0, -1.0]),
        ("eps: complex(-3, -0.5), mu: complex(0.5, -2)", [-3.0, -0.5, 0.5, -2.0]),
        ("eps: -2, mu: complex(0, -1)", [-2.0, 0.0, 0.0, -1.0]),
    ] {
        let found: [f64; 4] = numbers(&format!(
            r#"let t = material(#{{ {options}, frequency: 3*GHz }}).eps_mu(3*GHz);
            for name in ["eps_real", "eps_imag", "mu_real", "mu_imag"] {{ print(t.column(name)[0]); }}"#
        ));
        assert_at_most!(found.iter().zip(expected).map(|(a, b)| (a - b).abs()).sum(), 1e-9);
    }
}

#[test]
fn random_models_are_fitted_between_their_samples_too() {
    let [reported, between] = numbers(
        r#"let worst = [0.0, 0.0];
        for seed in 1..13 {
            let u = random(seed, 8);
            let all = [
                debye(1, 1 + 20*u[0], 10**(2*u[1]) * 10*ps),
                lorentz(1, 1 + 3*u[2], (1.5 + 7*u[3]) * GHz, (0.5 + 2*u[4]) * GHz),
                drude(1, (1 + 5*u[5]) * GHz, 3*u[6]*GHz),
            ];
            let truth = material(#{ eps: poles(1 + 4*u[7], all.extract(0, 1 + seed % 3)), mu: all[seed % 3], sigma: 0.1*u[0] });
            let fitted = fit_material(truth.eps_mu(linspace(1*GHz, 10*GHz, 60)));
            worst[0] = max(worst[0], fitted.fit_error);
            let f = linspace(1*GHz, 10*GHz, 301);
            for name in ["eps_real", "eps_imag", "mu_real", "mu_imag"] {
                let exact = truth.eps_mu(f).column(name);
                let size = max(1, max(max(exact), -min(exact)));
                worst[1] = max(worst[1], gap(fitted.eps_mu(f).column(name), exact) / size);
            }
        }
        for error in worst { print(error); }"#,
    );
    assert_at_most!(reported.max(between), 0.03);
}

#[test]
fn a_sphere_fitted_to_a_noisy_table_follows_the_mie_series_of_the_true_model() {
    let [error] = numbers(
        r#"let truth = material(#{
            eps: poles(2.5, [debye(1, 3, 0.1*ns), lorentz(1, 1.4, 2*GHz, 0.8*GHz)]),
            mu: debye(1, 1.5, 0.2*ns),
        });
        let exact = truth.eps_mu(linspace(1*GHz, 3*GHz, 81));
        let columns = #{ frequency_hz: exact.column("frequency_hz") };
        for (name, n) in ["eps_real", "eps_imag", "mu_real", "mu_imag"] {
            let noise = random_normal(n, 81);
            columns[name] = exact.column(name).map(|x, row| abs(x) * (1 + 0.005 * noise[row]));
        }
        add(sphere([0, 0, 0], 3*cm), fit_material(table(columns)));
        frequencies(1*GHz, 3*GHz, 21);
        print(db_error(run().rcs(), mie(3*cm, truth)));"#,
    );
    assert_at_most!(error, 0.5);
}

#[test]
fn a_tensor_is_fitted_axis_by_axis() {
    let [error] = numbers(
        r#"let f = linspace(1*GHz, 3*GHz, 9);
        let t = material(#{ eps: [2, debye(2, 9, 0.1*ns), 5] }).eps_mu(f);
        print(gap(fit_material(t).eps_mu(f).column("eps_real"), t.column("eps_real")));"#,
    );
    assert_at_most!(error, 0.01);
}

#[test]
fn a_poor_fit_an_unread_column_and_a_run_outside_the_band_are_warned_of() {
    let warnings = |real: &str, top: u32| {
        let outcome = eval(&format!(
            "let t = table(#{{ frequency_ghz: [1, 1.5, 2], eps_real: {real}, tan_delta: 0 }});
            add(sphere([0, 0, 0], 2*cm), fit_material(t));
            frequencies(1*GHz, {top}*GHz, 3); grid(#{{ cell: 4*mm }}); run(#{{ steps: 5 }});"
        ));
        outcome.printed();
        ["misses its table", "known only from 1 GHz to 2 GHz", "leaves out `u`"]
            .map(|it| outcome.stderr.contains(it))
    };
    assert_eq!(warnings("3", 2), [false, false, false]);
    assert_eq!(warnings("3, u: 2", 3), [false, true, true]);
    assert_eq!(warnings("[6, 4, 2]", 2), [true, false, false]);
}

#[test]
fn the_library_follows_the_itu_formulas_as_closely_as_it_says() {
    for (name, limit, loss_limit) in [
        ("concrete", 0.07, 0.07),
        ("brick", 0.01, 0.05),
        ("wood", 0.03, 0.05),
        ("glass", 0.01, 0.05),
        ("dry_soil", 0.02, 0.09),
        ("moist_soil", 0.07, 0.04),
        ("wet_soil", 0.11, 0.04),
    ] {
        let [error, loss_error] = numbers(&format!(
            r#"import "materials" as materials;
            fn eps(m, f) {{
                let t = m.eps_mu(f);
                complex(t.column("eps_real")[0], t.column("eps_imag")[0])
            }}
            let m = materials::{name};
            let pairs = linspace(m.band[0], m.band[1], 37).map(|f| [eps(m, f), eps(materials::itu("{name}", f), f)]);
            print(max(pairs.map(|pair| abs(pair[0] / pair[1] - 1))));
            print(max(pairs.map(|pair| abs(imag(pair[0]) / imag(pair[1]) - 1))));"#
        ));
        assert_at_most!(error, limit);
        assert_at_most!(loss_error, loss_limit);
    }
}
