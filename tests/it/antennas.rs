//! Ports, loads, dipoles, and what they radiate.

use crate::{Folder, assert_at_most, eval, numbers};

/// The frequency at which a table's reactance passes zero, and the resistance there.
const PRELUDE: &str = r#"
    import "antennas" as antennas;
    fn resonance(z) { ["frequency_hz", "resistance_ohm"].map(|name| interp(0, z.column("reactance_ohm"), z.column(name))) }
    fn peak(result) { max(result.gain().column("directivity_dbi")) }
"#;
const DIPOLE: &str = r#"antennas::add_dipole("a", [0, 0, -75.5*mm], [0, 0, 75.5*mm], 0.23*mm);"#;

/// Asserts that the size of each number that `code` prints is at most its own limit.
#[track_caller]
fn assert_all_at_most<const N: usize>(code: &str, limits: [f64; N]) {
    let errors: [f64; N] = numbers(&format!("{PRELUDE}{code}"));
    for (error, limit) in errors.into_iter().zip(limits) {
        assert_at_most!(error.abs(), limit);
    }
}

#[test]
fn a_dipole_resonates_as_nec_says_at_any_slope() {
    // nec2c 1.3 gives 945.1 MHz and 72 ohms.
    assert_all_at_most(
        r#"for axis in [[0, 0, 1], [1, 2, 3], [1, 0, 1]] {
            reset(); grid(#{ cells_per_wavelength: 40, align: false }); frequencies(900*MHz, 1100*MHz, 11);
            antennas::add_dipole("a", -75.5*mm * normalize(axis), 75.5*mm * normalize(axis), 0.23*mm);
            let found = resonance(transmit(#{ far_field: false }).impedance());
            print(found[0] / (945.1*MHz) - 1); print(found[1] / 72 - 1);
        }"#,
        [0.0035, 0.007, 0.0087, 0.024, 0.0068, 0.018],
    );
}

#[test]
fn textbook_antennas_have_their_directivities() {
    assert_all_at_most(
        &format!(
            r#"{DIPOLE} frequencies(945*MHz); print(peak(transmit()) - 2.15);
            for magnetic in [false, true] {{ reset(); dipole([0, 0, 0], [0, 0, 1], #{{ magnetic: magnetic }}); frequencies(1*GHz); print(peak(transmit()) - 1.76); }}
            reset(); ground(pec); antennas::add_monopole("a", [0, 0, 0], 75.5*mm, 0.23*mm); frequencies(945*MHz); print(peak(transmit()) - 5.16);"#
        ),
        [0.018, 0.009, 0.0025, 0.015],
    );
}

#[test]
fn a_point_dipole_radiates_the_power_of_hertz() {
    assert_all_at_most(
        r#"dipole([0, 0, 0], [1, 2, 2] * 1e-3); frequencies(1*GHz); let table = transmit().efficiency();
        print(table.column("radiated_w")[0] / (376.73 * pi / 3 * (3e-3 * GHz / c0) ** 2) - 1);"#,
        [0.0008],
    );
}

#[test]
fn two_unlike_ports_are_reciprocal() {
    assert_all_at_most(
        &format!(
            r#"{DIPOLE} add(wire([[5, 0, -4]*cm, [7, 3, 6]*cm], 0.5*mm), pec); port("b", [5.9, 1.35, 0.5]*cm, [6, 1.5, 1]*cm, #{{ impedance: 20 }});
            frequencies(0.9*GHz, 1.2*GHz, 4); let s = transmit(#{{ far_field: false }}).s_parameters();
            print(gap(s.column("s12_db"), s.column("s21_db")));"#
        ),
        [2e-5],
    );
}

#[test]
fn a_lossless_antenna_radiates_all_and_receives_as_its_gain_says() {
    assert_all_at_most(
        &format!(
            r#"{DIPOLE} frequencies(1*GHz); far_field(#{{ theta: 60, phi: 0 }}); let sent = transmit();
            print(sent.efficiency().column("radiation_efficiency")[0] - 1);
            let area = 10.0 ** (sent.gain().column("realized_gain_dbi")[0] / 10) * (c0 / GHz) ** 2 / (4 * pi);
            plane_wave(#{{ theta: 60 }}); let volts = run().spectrum("a").column("magnitude")[0];
            print(volts / sqrt(50 * area / 376.73) - 1);"#
        ),
        [0.0023, 0.0004],
    );
}

#[test]
fn a_load_in_parallel_with_a_port_adds_its_admittance() {
    assert_all_at_most(
        r#"let admittance = || { let z = transmit(#{ far_field: false }).impedance(); 1 / complex(z.column("resistance_ohm")[0], z.column("reactance_ohm")[0]) };
        let s = complex(0, 2 * pi * GHz); let from = [0, 0, -2*mm]; let to = [0, 0, 2*mm];
        for parallel in [false, true] {
            reset(); add(wire([[0, 0, -7*cm], [0, 0, 7*cm]], 0.5*mm), pec); port("a", from, to); frequencies(1*GHz);
            let bare = admittance.call();
            lumped(from, to, #{ r: 80, l: 20e-9, c: 2e-12, parallel: parallel });
            let exact = if parallel { 1.0 / 80 + 1 / (s * 20e-9) + s * 2e-12 } else { 1 / (80 + s * 20e-9 + 1 / (s * 2e-12)) };
            print(abs((admittance.call() - bare) / exact - 1));
        }"#,
        [0.0039, 0.0033],
    );
}

#[test]
fn a_patch_resonates_where_it_should_and_radiates_all() {
    let [resonance, efficiency] = numbers(&format!(
        r#"{PRELUDE} antennas::add_patch("a", [40, 30]*mm, [80, 60, 1.57]*mm, material(#{{ eps: 2.33 }}), 5.5*mm); frequencies(2.3*GHz, 2.5*GHz, 41);
        let result = transmit(); let ohms = result.impedance().column("resistance_ohm"); let top = ohms.index_of(max(ohms));
        print(2.3 + 0.005 * top); print(result.efficiency().column("radiation_efficiency")[top]);"#
    ));
    assert_at_most!((resonance - 2.4).abs(), 0.038);
    assert_at_most!((efficiency - 1.0).abs(), 0.0018);
}

#[test]
fn a_port_that_is_shorted_or_touches_nothing_is_refused_by_name() {
    for (scene, cause) in [
        ("add(sphere([0, 0, 0], 2*cm), pec);", "the port `feed` is shorted"),
        ("add(sphere([5*cm, 0, 0], 2*cm), pec);", "the port `feed` touches no metal at either end"),
        ("add(wire([[-7*cm, 0, 0], [7*cm, 0, 0]], 1.2*mm), pec);", "the port `feed` is shorted"),
        (
            "add(wire([[0, 0, -1*mm], [0, 0, 7*cm]], 0.2*mm), pec);",
            "the port `feed` touches no metal at its first end",
        ),
        (
            "add(wire([[0, 0, -2*mm], [0, 0, 7*cm]], 0.2*mm) + disk([0, 0, 1.5*mm], [0, 0, 1], 7*cm), pec); grid(#{ cell: 1*cm });",
            "the port `feed` has no edge",
        ),
    ] {
        let outcome = eval(&format!(
            r#"{scene} port("feed", [0, 0, -1*mm], [0, 0, 1*mm]); frequencies(1*GHz); transmit();"#
        ));
        let error = outcome.error();
        assert!(error.contains(cause), "{error}");
    }
}

#[test]
fn a_small_loop_has_the_radiation_resistance_of_the_textbook() {
    // 320·π⁴·(area/λ²)² is 0.2 µΩ, beside a reactance of 8 Ω.
    assert_all_at_most(
        r#"antennas::add_loop("a", [0, 0, 0], 2*cm, 0.5*mm); frequencies(13.56*MHz);
        print(transmit().impedance().column("resistance_ohm")[0] / (320 * pi ** 4 * (pi * (2*cm * 13.56*MHz / c0) ** 2) ** 2) - 1);"#,
        [0.0025],
    );
}

#[test]
fn point_dipoles_give_what_they_radiate() {
    // The trace of loss keeps the one from being taken for the other.
    assert_all_at_most(
        r#"for magnetic in [false, true] {
            reset(); dipole([0, 0, 0], [0, 0, 1], #{ magnetic: magnetic }); frequencies(0.3*GHz, 1*GHz, 4);
            add(box([-1, -1, -1]*cm, [1, 1, 1]*cm), material(#{ sigma: 1e-12 })); grid(#{ cell: 1*cm });
            print(gap(transmit().efficiency().column("radiation_efficiency"), [1, 1, 1, 1]));
        }"#,
        [0.0053, 0.0029],
    );
}

#[test]
fn a_strip_is_fed_alike_however_it_is_rolled_and_as_a_wire_of_a_quarter_its_width() {
    assert_all_at_most(
        r#"let ohms = || { port("a", [-1*mm, 0, 0], [1*mm, 0, 0]); frequencies(1*GHz); grid(#{ align: false });
            let z = transmit(#{ far_field: false }).impedance(); reset(); z.column("resistance_ohm")[0] };
        add(wire([[-7*cm, 0, 0], [7*cm, 0, 0]], 1*mm), pec); let of_wire = ohms.call();
        for roll in [0, 30] { add(plate([-7*cm, -2*mm, 0], [7*cm, 2*mm, 0]).rotate("x", roll), pec); print(ohms.call() / of_wire - 1); }"#,
        [0.031, 0.041],
    );
}

#[test]
fn a_resistor_in_a_microstrip_passes_what_its_circuit_says_and_is_saved_as_touchstone() {
    assert_all_at_most(
        r#"let h = 1.57*mm; add(box([-15*mm, -8*mm, 0], [15*mm, 8*mm, h]), material(#{ eps: 2.2 }));
        add(plate([-15*mm, -8*mm, 0], [15*mm, 8*mm, 0]) + plate([-12*mm, -2.4*mm, h], [12*mm, 2.4*mm, h]), pec);
        for x in [-12, 12] { port(`${x}`, [x*mm, 0, 0], [x*mm, 0, h]); }
        lumped([-0.5*mm, 0, h], [0.5*mm, 0, h], #{ r: 100 }); frequencies([0.3*GHz, 0.5*GHz]);
        let s = transmit(#{ far_field: false }).s_parameters(); s.save("line.s2p");
        print(gap(s.column("s21_db"), [-6.02, -6.02])); print(gap(load_table("line.s2p").column("s21_phase_deg"), s.column("s21_phase_deg")));"#,
        [0.065, 1e-9],
    );
}

#[test]
fn mirrors_and_stored_runs_change_no_impedance_and_its_error_bar_covers_nec() {
    let folder = Folder::new();
    let ohms = |grid: &str, flags: &[&str]| {
        let code = format!(
            r#"{PRELUDE}{DIPOLE} {grid} frequencies(945.1*MHz); let z = transmit(#{{ estimate_error: true }}).impedance();
            for name in ["resistance_ohm", "reactance_ohm", "error_ohm"] {{ print(z.column(name)[0]); }}"#
        );
        let outcome = folder.run(&[&["-e", &code], flags].concat());
        (outcome.numbers::<3>(), outcome.stderr.contains("reused"))
    };
    let (folded, _) = ohms("", &["--resume", "runs"]);
    assert_eq!(ohms("", &["--resume", "runs"]), (folded, true));
    let (whole, _) = ohms("grid(#{ symmetry: false });", &[]);
    assert_at_most!((whole[0] - folded[0]).hypot(whole[1] - folded[1]), 5e-4);
    assert_at_most!((folded[0] - 72.0).hypot(folded[1]), 0.85 * folded[2]);
    assert_at_most!(folded[2], 1.3);
}

#[test]
fn a_helix_is_right_handed_and_a_horn_has_the_gain_of_its_aperture() {
    let [handedness, aperture_efficiency] = numbers(&format!(
        r#"{PRELUDE} ground(pec); antennas::add_helix("a", 48*mm, 68*mm, 3, 1*mm); frequencies(1*GHz); far_field(#{{ theta: 0 }}); grid(#{{ cell: 1*cm }});
        let gain = transmit().gain(); print(gain.column("gain_rhcp_dbi")[0] - gain.column("gain_lhcp_dbi")[0]);
        reset(); antennas::add_horn("a", [22.86, 10.16]*mm, [5, 4]*cm, 5*cm); frequencies(10*GHz); far_field(#{{ theta: 0 }});
        print(10.0 ** (peak(transmit()) / 10) / (4 * pi * 20e-4 * (10*GHz / c0) ** 2));"#
    ));
    // With no error of phase the last would be 8/π².
    assert!(
        handedness > 14.0 && (0.79..0.85).contains(&aperture_efficiency),
        "{handedness} {aperture_efficiency}"
    );
}

#[test]
fn a_port_that_accepts_a_thousandth_of_its_power_radiates_that() {
    assert_all_at_most(
        r#"antennas::add_dipole("a", [1, -1, -4]*cm, [-2, -3, 4]*cm, 0.05*mm); frequencies(0.7*GHz); grid(#{ cell: 1*cm });
        print(transmit().efficiency().column("radiation_efficiency")[0] - 1);"#,
        [0.0053],
    );
}
