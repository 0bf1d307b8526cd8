//! Ports, loads, dipoles, and what they radiate.

use crate::{assert_at_most, eval, numbers};

/// The frequency at which a table's reactance passes zero, and the resistance there.
const PRELUDE: &str = r#"
    import "antennas" as antennas;
    fn resonance(z) { ["frequency_hz", "resistance_ohm"].map(|name| interp(0, z.column("reactance_ohm"), z.column(name))) }
    fn peak(result) { max(result.gain().column("directivity_dbi")) }
"#;
const DIPOLE: &str = r#"antennas::add_dipole("a", [0, 0, -75.5*mm], [0, 0, 75.5*mm], 0.23*mm);"#;

#[track_caller]
fn assert_all_at_most<const N: usize>(code: &str, limit: f64) {
    numbers::<N>(&format!("{PRELUDE}{code}"))
        .into_iter()
        .for_each(|error| assert_at_most!(error.abs(), limit));
}

#[test]
fn a_dipole_resonates_as_nec_says_at_any_slope() {
    // nec2c 1.3 gives 945.1 MHz and 72 ohms. The resistance may be six times as far out.
    assert_all_at_most::<6>(
        r#"for axis in [[0, 0, 1], [1, 2, 3], [1, 0, 1]] {
            reset(); grid(#{ cells_per_wavelength: 40, align: false }); frequencies(900*MHz, 1100*MHz, 11);
            antennas::add_dipole("a", -75.5*mm * normalize(axis), 75.5*mm * normalize(axis), 0.23*mm);
            let found = resonance(transmit(#{ far_field: false }).impedance());
            print(found[0] / (945.1*MHz) - 1); print((found[1] / 72 - 1) / 6);
        }"#,
        0.01,
    );
}

#[test]
fn textbook_antennas_have_their_directivities() {
    assert_all_at_most::<4>(
        &format!(
            r#"{DIPOLE} frequencies(945*MHz); print(peak(transmit()) - 2.15);
            for magnetic in [false, true] {{ reset(); dipole([0, 0, 0], [0, 0, 1], #{{ magnetic: magnetic }}); frequencies(1*GHz); print(peak(transmit()) - 1.76); }}
            reset(); ground(pec); antennas::add_monopole("a", [0, 0, 0], 75.5*mm, 0.23*mm); frequencies(945*MHz); print(peak(transmit()) - 5.16);"#
        ),
        0.1,
    );
}

#[test]
fn a_point_dipole_radiates_the_power_of_hertz() {
    assert_all_at_most::<1>(
        r#"dipole([0, 0, 0], [1, 2, 2] * 1e-3); frequencies(1*GHz); let table = transmit().efficiency();
        print(table.column("radiated_w")[0] / (376.73 * pi / 3 * (3e-3 * GHz / c0) ** 2) - 1);"#,
        0.01,
    );
}

#[test]
fn two_unlike_ports_are_reciprocal() {
    assert_all_at_most::<1>(
        &format!(
            r#"{DIPOLE} add(wire([[5, 0, -4]*cm, [7, 3, 6]*cm], 0.5*mm), pec); port("b", [5.9, 1.35, 0.5]*cm, [6, 1.5, 1]*cm, #{{ impedance: 20 }});
            frequencies(0.9*GHz, 1.2*GHz, 4); let s = transmit(#{{ far_field: false }}).s_parameters();
            print(gap(s.column("s12_db"), s.column("s21_db")));"#
        ),
        0.02,
    );
}

#[test]
fn a_lossless_antenna_radiates_all_and_receives_as_its_gain_says() {
    assert_all_at_most::<2>(
        &format!(
            r#"{DIPOLE} frequencies(1*GHz); far_field(#{{ theta: 60, phi: 0 }}); let sent = transmit();
            print(sent.efficiency().column("radiation_efficiency")[0] - 1);
            let area = 10.0 ** (sent.gain().column("realized_gain_dbi")[0] / 10) * (c0 / GHz) ** 2 / (4 * pi);
            plane_wave(#{{ theta: 60 }}); let volts = run().spectrum("a").column("magnitude")[0];
            print(volts / sqrt(50 * area / 376.73) - 1);"#
        ),
        0.01,
    );
}

#[test]
fn a_load_in_parallel_with_a_port_adds_its_admittance() {
    assert_all_at_most::<2>(
        r#"let admittance = || { let z = transmit(#{ far_field: false }).impedance(); 1 / complex(z.column("resistance_ohm")[0], z.column("reactance_ohm")[0]) };
        let s = complex(0, 2 * pi * GHz); let from = [0, 0, -2*mm]; let to = [0, 0, 2*mm];
        for parallel in [false, true] {
            reset(); add(wire([[0, 0, -7*cm], [0, 0, 7*cm]], 0.5*mm), pec); port("a", from, to); frequencies(1*GHz);
            let bare = admittance.call();
            lumped(from, to, #{ r: 80, l: 20e-9, c: 2e-12, parallel: parallel });
            let exact = if parallel { 1.0 / 80 + 1 / (s * 20e-9) + s * 2e-12 } else { 1 / (80 + s * 20e-9 + 1 / (s * 2e-12)) };
            print(abs((admittance.call() - bare) / exact - 1));
        }"#,
        0.02,
    );
}

#[test]
fn a_patch_resonates_where_it_should_and_radiates_all() {
    let [resonance, efficiency] = numbers(&format!(
        r#"{PRELUDE} antennas::add_patch("a", [40, 30]*mm, [80, 60, 1.57]*mm, material(#{{ eps: 2.33 }}), 5.5*mm); frequencies(2.3*GHz, 2.5*GHz, 41);
        let result = transmit(); let ohms = result.impedance().column("resistance_ohm"); let top = ohms.index_of(max(ohms));
        print(2.3 + 0.005 * top); print(result.efficiency().column("radiation_efficiency")[top]);"#
    ));
    assert_at_most!((resonance - 2.4).abs(), 0.04);
    assert_at_most!((efficiency - 1.0).abs(), 0.01);
}

#[test]
fn a_port_that_is_shorted_or_touches_nothing_is_refused_by_name() {
    for (scene, cause) in [
        ("add(sphere([0, 0, 0], 2*cm), pec);", "the port `feed` is shorted"),
        ("add(sphere([5*cm, 0, 0], 2*cm), pec);", "the port `feed` touches no metal at either end"),
    ] {
        let outcome = eval(&format!(
            r#"{scene} port("feed", [0, 0, -1*mm], [0, 0, 1*mm]); frequencies(1*GHz); transmit();"#
        ));
        let error = outcome.error();
        assert!(error.contains(cause), "{error}");
    }
}
