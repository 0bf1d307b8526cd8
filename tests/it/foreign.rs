//! The files of other programs and of instruments.

use crate::{Folder, assert_at_most, numbers};

const HFSS: &str =
    "\"Freq [GHz]\",\"Phi [deg]\",\"dB(MonostaticRCSTotal) []\"\n10,0,-22\n10,2,-24\n";
const CST: &str = "Theta [deg.]  Phi   [deg.]  Abs(RCS )[dB(m^2)]   Abs(Theta)[dB(m^2)]  Phase(Theta)[deg.]  Abs(Phi  )[dB(m^2)]  Phase(Phi  )[deg.]  Ax.Ratio[dB    ]\n\
    --------\n  90.000    0.000   -2.200e+01   -2.500e+01    12.300   -1.000e+02    4.000   4.000e+01\n";

#[track_caller]
fn printed(name: &str, text: &str, code: &str) -> String {
    let outcome = Folder::new()
        .with(name, text)
        .run(&["-e", &format!("let t = load_table({name:?}); {code}")]);
    assert_eq!(outcome.stderr, "");
    outcome.printed().into()
}

fn refusal(name: &str, text: &str, code: &str) -> String {
    Folder::new()
        .with(name, text)
        .run(&["-e", &format!("let t = load_table({name:?}); {code}")])
        .error()
        .into()
}

#[test]
fn exports_come_with_our_columns_after_their_own() {
    assert_eq!(
        printed("a.csv", HFSS, r#"t.columns().join("|")"#),
        "Freq [GHz]|phi_deg|dB(MonostaticRCSTotal) []|frequency_hz|rcs_dbsm"
    );
    let row = r#"let r = t.rows()[0]; [r.rcs_dbsm, r.rcs_theta_dbsm, r.phase_theta_deg, r.rcs_phi_dbsm, t.column("Abs(RCS")[0]]"#;
    assert_eq!(printed("a.txt", CST, row), "[-22.0, -25.0, 12.3, -100.0, -22.0]");
    let wide = "\"Phi [deg]\",\"MonostaticRCSTotal [meter2] - Freq='2GHz' Theta='90deg'\",\"MonostaticRCSTotal_1 [meter2] - Freq='3000MHz' Theta='90deg'\"\n0,1,10\n5,1,100\n";
    assert_eq!(
        printed(
            "a.csv",
            wide,
            r#"t.plot("a.svg"); t.filter(#{ frequency_hz: 3*GHz }).column("rcs_dbsm")"#
        ),
        "[10.0, 20.0]"
    );
    let curve = "#Parameters = {a=1}\n#\"Frequency / MHz\"\t\"S1,1 [Magnitude in dB]\"\n#-----\n100\t-3\n200\t-9\n";
    assert_eq!(
        printed("a.txt", &curve.repeat(2), "t.rows()[3].values()"),
        "[200.0, -9.0, 2.0, 200000000.0, -9.0]"
    );
}

#[test]
fn a_script_that_translates_a_table_by_itself_still_can() {
    for code in [
        r#"t.rename(#{ "dB(MonostaticRCSTotal) []": "rcs_dbsm", "Freq [GHz]": "frequency_ghz" }).column("rcs_dbsm")"#,
        r#"t.with_column("rcs_dbsm", |row| row["dB(MonostaticRCSTotal) []"]).column("rcs_dbsm")"#,
        r#"t.append(table(#{ "Freq [GHz]": [], phi_deg: [], "dB(MonostaticRCSTotal) []": [] })).column("rcs_dbsm")"#,
        r#"t.with_column("dB(MonostaticRCSTotal) []", 0).join(table(#{ phi_deg: [0, 2], rcs_dbsm: [-22, -24] })).column("rcs_dbsm")"#,
        r#"t.plot("a.svg", #{ x: "Freq [GHz]", x_range: [9, 11] }); t.save("b.csv"); load_table("b.csv").column("rcs_dbsm")"#,
    ] {
        assert_eq!(printed("a.csv", HFSS, code), "[-22.0, -24.0]");
    }
    assert_eq!(
        printed(
            "a.csv",
            "frequency_ghz,value\n2,1\n",
            r#"[t.columns(), t.column("frequency_hz")]"#
        ),
        r#"[["frequency_ghz", "value"], [2000000000.0]]"#
    );
}

#[test]
fn a_quantity_is_one_key_in_any_unit() {
    for (heading, value) in [("frequency_ghz", "10"), ("Freq (MHz)", "10000"), ("frequency", "10")]
    {
        let text = format!("{heading},phi_deg,polarization,rcs_m2\n{value},0,VV,0.01\n");
        let compare = |f: &str| {
            format!(
                r#"table(#{{ frequency_hz: {f}, phi_deg: 0, polarization: "theta", rcs_dbsm: -21 }}).compare(t).max_db"#
            )
        };
        assert_eq!(printed("a.csv", &text, &compare("10*GHz")), "1.0");
        assert!(
            refusal("a.csv", &text, &compare("2*GHz"))
                .contains("no row with frequency_hz = 2000000000")
        );
    }
    assert!(
        refusal("a.csv", &format!("{HFSS}1O,4,-3\n"), "fit_material(t)")
            .contains("row 3 has \"1O\"")
    );
    assert!(
        refusal("a.csv", HFSS, "fit_material(t)").contains("its columns are Freq [GHz], phi_deg")
    );
}

#[test]
fn tables_of_different_steps_are_interpolated_curve_by_curve() {
    let cuts = r#"let cut = |phis, f| table(#{ frequency_hz: f, phi_deg: phis, phi_inc_deg: phis, rcs_dbsm: phis * f, phase_theta_deg: phis.map(|p| 170 - 33*p) });
        let coarse = cut.call([0, 10], 1).append(cut.call([10, 4, 0], 3));"#;
    let run = |code: &str| printed("a.csv", HFSS, &format!("{cuts}{code}"));
    assert_eq!(
        run(
            r#"let r = coarse.resample("phi_deg", [5]); [r.column("rcs_dbsm"), r.column("phase_theta_deg")[0]]"#
        ),
        "[[5.0, 15.0], -175.0]"
    );
    assert_eq!(
        run("round(cut.call([1, 2.5, 9], 2).compare(coarse, #{ interpolate: true }).max_db, 9)"),
        "0.0"
    );
    assert!(
        refusal(
            "a.csv",
            HFSS,
            &format!("{cuts} cut.call([11], 1).compare(coarse, #{{ interpolate: true }})")
        )
        .contains("runs from 0 to 10")
    );
}

#[test]
fn an_ffe_file_keeps_its_frequencies_and_reads_back() {
    let folder = Folder::new();
    let code = r#"frequencies([2, 3]*GHz); far_field(#{ theta: [30, 90], phi: [10, 40, 80] });
        let t = mie(5*cm, pec); t.save("a.ffe");
        let both = t.join(load_table("a.ffe"));
        print(["rcs_dbsm", "rcs_phi_dbsm", "phase_theta_deg"].map(|name| max(abs(both.column(name) - both.column("other_" + name)))).max());
        print(both.column("column_1") == both.column("theta_deg"));"#;
    let outcome = folder.run(&["-e", code]);
    let (gap, is_kept) = outcome.printed().split_once('\n').unwrap();
    assert_at_most!(gap.parse().unwrap(), 1e-5);
    assert_eq!(is_kept, "true");
    let text = folder.read("a.ffe");
    assert_eq!(text.matches("#Frequency").count(), 2);
    assert!(
        refusal("a.ffe", text.trim_end().rsplit_once('\n').unwrap().0, "")
            .contains("promises 6 rows, but holds 5")
    );
}

#[test]
fn touchstone_files_give_each_parameter_its_place() {
    let pick =
        "let r = t.rows()[0]; round([r.frequency_hz, r.s21_db, r.s12_db, r.s21_phase_deg], 6)";
    for (name, text) in [
        (
            "a.s2p",
            "! made up\n# MHz S MA R 50\n100 1 0 0.1 90 0.01 0 1 0\n200 1 0 1 0 1 0 1 0\n100 2 0.5 10 0.3\n",
        ),
        ("a.S2P", "# hz s ri\n1e8 1 0 0 0.1 0.01 0 1 0 ! one line\n"),
        ("a.s3p", "#DB\n0.1 0 0 -40 0 0 0\n-20 90 0 0 0 0\n0 0 0 0 0 0\n"),
        (
            "a.ts",
            "[Version] 2.0\n# GHz S DB\n[Number of Ports] 2\n[Two-Port Data Order] 12_21\n[Network Data]\n0.1 0 0 -40 0 -20 90 0 0\n[End]\n",
        ),
    ] {
        assert_eq!(printed(name, text, pick), "[100000000.0, -20.0, -40.0, 90.0]", "{name}");
    }
    assert_eq!(printed("a.s1p", "# GHz S MA\n1 0.5 0\n", r#"t.column("column_2")"#), "[0.5]");
    assert!(
        refusal("a.s2p", "# GHz\n1 0.5 0\n", "").contains("line 2 ends a frequency with 3 numbers")
    );
}

#[test]
fn an_analysers_file_goes_straight_into_a_fit() {
    for text in [
        "An analyser\n\nfrequency\te'\te''\tu'\tu''\n1e9\t4\t0.4\t2\t0.1\n",
        "f (GHz);ε′;ε″;μ′;μ″\n1;4;0,4;2;0,1\n",
        "Frequency [MHz],Dk,Df,mu',mu''\n1000,4,0.1,2,0.1\n",
    ] {
        assert_eq!(
            printed("a.prn", text, "round(fit_material(t).eps_mu(GHz).rows()[0].values(), 2)"),
            "[-0.4, 4.0, 1000000000.0, -0.1, 2.0]"
        );
    }
}

#[test]
fn what_a_script_changes_in_a_loaded_table_is_what_is_fitted() {
    let code = r#"let m = fit_material(t.with_column("Df", 0.2).with_column("frequency_ghz", 2).select(["frequency_ghz", "Dk", "Df"]));
        let n = fit_material(t.with_column("tan_delta", 0.2));
        round([m.eps_mu(2*GHz).column("eps_imag")[0], n.eps_mu(GHz).column("eps_imag")[0]], 2)"#;
    assert_eq!(printed("a.csv", "Freq (GHz),Dk,Df\n1,4,0.02\n", code), "[-0.8, -0.8]");
}

#[test]
fn a_small_loss_is_fitted_and_judged_by_itself() {
    let [fitted, poor, said] = numbers(
        r#"let fs = linspace(1, 10, 19)*GHz;
        let t = material(#{ eps: poles(3, [debye(1, 1.002, 100*ps), debye(1, 1.01, 5*ps)]) }).eps_mu(fs);
        let loss_error = |m| max(abs(m.eps_mu(fs).column("eps_imag") / t.column("eps_imag") - 1));
        print(loss_error.call(fit_material(t)));
        let crude = fit_material(t, #{ poles: 0 });
        print(loss_error.call(crude)); print(crude.fit_error);"#,
    );
    assert_at_most!(fitted, 0.05);
    assert_at_most!((said / poor - 1.0).abs(), 0.01);
}

#[test]
fn each_part_of_a_mesh_takes_its_own_material() {
    let grid = |n: usize| {
        format!(
            "GRID,{},,{}.,{}.,{}.\n",
            n + 1,
            20 * (n / 4),
            [0, 30, 30, 0][n % 4],
            [0, 0, 10, 10][n % 4]
        )
    };
    let bricks = (0..12).map(grid).collect::<String>()
        + "CHEXA,1,1,1,2,3,4,5,6,7,8\nCHEXA,2,2,5,6,7,8,9,10,11,12\nENDDATA";
    let code = r#"let solve = |a, b| { reset(); add(a, pec); add(b, material(#{ eps: 3 })); frequencies(3*GHz); run().rcs() };
        let parts = mesh_parts("a.bdf", #{ unit: mm });
        solve.call(parts["1"], parts["2"]).compare(solve.call(box([0, 0, 0], [20, 30, 10]*mm), box([20, 0, 0]*mm, [40, 30, 10]*mm))).max_db"#;
    let folder = Folder::new().with("a.bdf", &bricks).with("a.step", "ISO-10303-21;");
    assert_at_most!(folder.run(&["-e", code]).printed().parse().unwrap(), 0.01);
    assert!(folder.run(&["-e", r#"mesh("a.step")"#]).error().contains("gmsh \"a.step\" -3"));
}
