//! Things that meet within a cell: sheets and metal, points and the ground, and the pieces of a wire.

use std::f64::consts::{PI, TAU};

use crate::{assert_at_most, numbers};

const ETA0: f64 = 376.730_313;

/// What passes, in dB, a screen of `strips` whose period of 10 mm is a fiftieth of the wavelength. E is across them. Each runs
/// from and to so many mm, at this `height` in mm over a plane of nodes.
fn passed(strips: &[(f64, f64, &str)], height: f64, grid: &str) -> f64 {
    let plate = |(from, to, material): &(f64, f64, &str)| {
        format!("add(plate([{from}, 0, {height}]*mm, [{to}, 10, {height}]*mm), {material});")
    };
    let plates: String = strips.iter().map(plate).collect();
    let [db] = numbers(&format!(
        r#"periodic([10, 10]*mm); ground(vacuum); {plates} frequencies(0.6*GHz); grid(#{{ {grid} }});
           print(run().reflection().column("transmission_db")[0]);"#
    ));
    db
}

/// The same for one endless sheet.
fn passed_by_sheet(ohms: f64) -> f64 {
    20.0 * (2.0 * ohms / (2.0 * ohms + ETA0)).log10()
}

#[test]
fn strips_that_touch_conduct_in_series_wherever_they_meet() {
    let mut random = fastrand::Rng::with_seed(1);
    for grid in ["cell: 1*mm", "cell: 1*mm", "cell: 1*mm, graded: true"] {
        for (first, ohms) in [("pec", 0.0), ("resistive(30)", 30.0)] {
            let (joint, height) = (2.0 + 5.0 * random.f64(), random.f64());
            let want = passed_by_sheet((ohms * joint + 200.0 * (10.0 - joint)) / 10.0);
            let (one, other) = ((0.0, joint, first), (joint, 10.0, "resistive(200)"));
            // The later body takes the place of the earlier where they overlap.
            for strips in [[one, other], [other, one], [(0.0, 10.0, other.2), one]] {
                let db = passed(&strips, height, grid);
                assert!((db - want).abs() < 0.07, "{db}, not {want}: {strips:?}, {height}, {grid}");
            }
        }
    }
}

#[test]
fn strips_that_are_a_fifth_of_a_cell_apart_do_not_conduct() {
    for first in ["pec", "resistive(50)"] {
        let db = passed(&[(0.0, 4.3, first), (4.5, 10.0, "resistive(200)")], 0.0, "cell: 1*mm");
        assert_at_most!(-db, 0.2);
    }
}

#[test]
fn a_film_between_two_strips_has_the_resistance_of_its_squares() {
    for grid in ["", "graded: false"] {
        let [ohms] = numbers(&format!(
            r#"ground(pec); frequencies(150*MHz); grid(#{{ {grid} }});
               for strip in [[6, 14, resistive(10)], [0, 6, pec], [14, 20, pec]] {{
                   add(plate([strip[0], -2, 2]*mm, [strip[1], 2, 2]*mm), strip[2]);
               }}
               add(plate([20, -2, 0]*mm, [20, 2, 2]*mm), pec); port("feed", [0, 0, 0], [0, 0, 2*mm]);
               print(transmit().impedance().column("resistance_ohm")[0]);"#
        ));
        assert_at_most!((ohms / 20.0 - 1.0).abs(), 0.06);
    }
}

#[test]
fn the_image_of_a_dipole_on_metal_doubles_its_power() {
    let free = ETA0 * (TAU / 0.299_792_458 * 1e-3).powi(2) / (12.0 * PI);
    let watts: [f64; 2] = numbers(
        r#"for height in [0, 1*mm] {
               reset(); frequencies(1*GHz); ground(pec); dipole([0, 0, height], [0, 0, 1e-3]);
               print(transmit().efficiency().column("radiated_w")[0]);
           }"#,
    );
    watts.into_iter().for_each(|watts| assert_at_most!((watts / free - 2.0).abs(), 0.01));
}

#[test]
fn a_probe_reads_its_own_side_of_the_ground() {
    let read = |ground: &str, quantity: &str| -> [f64; 2] {
        numbers(&format!(
            r#"frequencies(1*GHz); ground({ground}); plane_wave(#{{ theta: 50 }});
               add(sphere([0, 0, 10*cm], 5*mm), pec);
               probe("above", "{quantity}", [0, 0, 0.1*mm]); probe("beneath", "{quantity}", [0, 0, -0.1*mm]);
               let result = run();
               for name in ["above", "beneath"] {{ print(result.spectrum(name).column("magnitude")[0]); }}"#
        ))
    };
    let [above, beneath] = read("pec", "hy");
    assert_at_most!((ETA0 * above - 2.0).abs(), 0.03);
    assert_at_most!(ETA0 * beneath, 0.001);
    // The normal part of D is continuous, and so is the tangential part of H.
    let [above, beneath] = read("material(#{ eps: 9 })", "ez");
    assert_at_most!((above / beneath / 9.0 - 1.0).abs(), 0.04);
    let [above, beneath] = read("material(#{ eps: 9 })", "hy");
    assert_at_most!((above / beneath - 1.0).abs(), 0.01);
}

#[test]
fn a_wire_is_the_same_however_finely_it_is_drawn() {
    let [coarse, fine, finest] = numbers(
        r#"for points in [73, 361, 1441] {
               reset(); frequencies(1*GHz); grid(#{ cells_per_wavelength: 20 });
               add(wire(linspace(0, 360, points).map(|a| [cosd(a), sind(a), 0] * 5*cm), 0.5*mm), pec);
               print(run().rcs().column("rcs_dbsm")[0]);
           }"#,
    );
    [fine, finest].into_iter().for_each(|db| assert_at_most!((db - coarse).abs(), 0.15));
}

#[test]
fn a_half_wave_dipole_of_hair_has_the_resistance_of_any_other() {
    let [ohms] = numbers(
        r#"add(wire([[-20, 0, 0], [20, 0, 0]], 0.3*mm), pec); port("feed", [-0.1, 0, 0], [0.1, 0, 0]);
           frequencies(3.657*MHz); print(transmit().impedance().column("resistance_ohm")[0]);"#,
    );
    assert_at_most!((ohms - 72.0).abs(), 1.5);
}
