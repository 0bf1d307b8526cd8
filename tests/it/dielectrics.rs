//! Sloping interfaces, thin layers and their rims, and the speed of waves in a large body.

use std::f64::consts::PI;

use crate::{assert_at_most, numbers, random_pose, rayleigh_dbsm};

#[test]
fn a_shell_of_a_third_of_a_cell_follows_the_series() {
    let [error] = numbers(
        "let m = material(#{ eps: 4, sigma: 0.03 });
        add(sphere([0, 0, 0], 70*mm) - sphere([0, 0, 0], 68*mm), m);
        frequencies(0.5*GHz, 2*GHz, 16); plane_wave(#{ theta: 35, phi: 70 }); grid(#{ cell: 6*mm });
        print(db_error(run().rcs(), mie([68*mm, 70*mm], [vacuum, m])));",
    );
    assert_at_most!(error, 0.18);
}

#[test]
fn a_flat_spheroid_has_its_static_polarizabilities_in_any_pose() {
    let (a, c, chi): (f64, f64, f64) = (0.08, 0.025, 2.0);
    let e = (a * a / (c * c) - 1.0).sqrt();
    let short = (1.0 + e * e) * (e - e.atan()) / e.powi(3);
    let exact = [(1.0 - short) / 2.0, short].map(|depolarization| {
        let polarizability = 4.0 / 3.0 * PI * a * a * c * chi / (1.0 + depolarization * chi);
        rayleigh_dbsm(polarizability)
    });
    let mut random = fastrand::Rng::with_seed(3);
    for _ in 0..3 {
        let (axis, turn, shift) = random_pose(&mut random, 0.005);
        let levels: [f64; 2] = numbers(&format!(
            r#"add(sphere([0, 0, 0], 1).scale([{a}, {a}, {c}]).rotate({axis:?}, {turn}).translate({shift:?}), material(#{{ eps: 1 + {chi} }}));
            frequencies(c0 / 10); grid(#{{ cell: 1*cm, nodes: 31 }});
            for e in [[1, 0, 0], [0, 0, 1]] {{
                light(turned([0, 1, 0], {axis:?}, {turn}), turned(e, {axis:?}, {turn}));
                print(run().rcs().column("rcs_dbsm")[0]);
            }}"#
        ));
        (0..2).for_each(|n| assert_at_most!((levels[n] - exact[n]).abs(), 0.06));
    }
}

#[test]
fn a_thin_board_does_not_care_where_its_rim_falls() {
    // Near grazing, with E along the board, the echo is that of its two rims.
    let levels: [f64; 4] = numbers(
        r#"add(box([0, 0, 0], [1.5*mm, 200*mm, 100*mm]), material(#{ eps: 3 }));
        frequencies(2.5*GHz); plane_wave(#{ theta: 90, phi: 50, polarization: "phi" });
        for cell in [6.25, 6.1, 5.9, 3] { grid(#{ cell: cell*mm }); print(run().rcs().column("rcs_dbsm")[0]); }"#,
    );
    levels[..3].iter().for_each(|level| assert_at_most!((level - levels[3]).abs(), 0.15));
}

#[test]
fn waves_cross_a_large_body_at_their_true_speed() {
    let [error] = numbers(
        "let m = material(#{ eps: 3, sigma: 0.03 });
        add(sphere([0, 0, 0], 0.1), m); frequencies(3*GHz); grid(#{ cells_per_wavelength: 20 });
        plane_wave(#{ theta: 60, phi: 25 }); far_field(#{ theta: linspace(0, 180, 91), phi: 25 });
        print(db_error(run().rcs(), mie(0.1, m)));",
    );
    assert_at_most!(error, 0.29);
}
