//! The field inside closed metal, and behind a small hole.

use std::f64::consts::PI;

use crate::{assert_at_most, numbers};

const BOX: &str =
    "(box([-30, -30, -30]*mm, [30, 30, 30]*mm) - box([-29, -29, -29]*mm, [29, 29, 29]*mm))";

#[test]
fn nothing_is_inside_closed_metal_and_the_run_does_not_wait_for_it() {
    let walls = "for n in 0..2 { dcube(8 + 9 * n, 8, 8, 0, 9, 9, pec); dcube(8, 8 + 9 * n, 8, 9, 0, 9, pec); dcube(8, 8, 8 + 9 * n, 9, 9, 0, pec); }";
    for body in [
        format!("add({BOX}, pec); grid(#{{ cell: 5*mm }})"),
        format!("add({BOX}.rotate([1, 2, 3], 40), pec); grid(#{{ cell: 5*mm, nodes: 31 }})"),
        "add(sphere([0, 0, 0], 3*cm) - sphere([0, 0, 0], 2.99*cm), pec); grid(#{ cell: 5*mm })"
            .into(),
        format!("grid(#{{ cell: 5*mm, nodes: 24 }}); {walls}"),
    ] {
        let [inside, steps] = numbers(&format!(
            r#"{body}; frequencies(1*GHz, 4*GHz, 31); plane_wave(#{{ theta: 20, phi: 10 }}); probe("in", "ex", [3, 2, 1]*mm);
            let r = run(); print(r.spectrum("in").column("magnitude").max()); print(r.steps);"#
        ));
        assert_at_most!(20.0 * inside.log10(), -125.0);
        assert_at_most!(steps, 700.0);
    }
}

#[test]
fn the_field_behind_a_hole_is_that_of_bethes_dipole() {
    // Bethe (1944): the hole is a magnetic dipole of 4a³/3 times the H that a closed wall would have.
    // The modes of the box carry its field to the centre.
    let (side, k) = (0.06, 2.0 * PI * 1e9 / 299_792_458.0);
    let mode = |m: i32, n: i32| {
        let [kx, ky] = [m, n].map(|order| f64::from(order) * PI / side);
        let decay = (kx * kx + ky * ky - k * k).sqrt();
        (ky * ky - k * k) / (side * side * decay * (decay * side / 2.0).sinh())
    };
    let per_moment: f64 = (-3..=3).flat_map(|m| [1, 3, 5, 7].map(|n| mode(2 * m, n))).sum();
    let [near, far, inside @ ..]: [f64; 5] = numbers(
        r#"for radius in [0, 3*mm, 4.5*mm, 6*mm] {
            reset();
            let shell = box([-30, -30, -30]*mm, [30, 30, 30]*mm) - box([-29.99, -29.99, -29.99]*mm, [29.99, 29.99, 29.99]*mm);
            add(if radius == 0 { shell } else { shell - cylinder([0, 0, 2*cm], [0, 0, 4*cm], radius) }, pec);
            frequencies(1*GHz); grid(#{ cell: 2*mm });
            let heights = if radius == 0 { [31*mm, 33*mm] } else { [0] };
            for z in heights { probe(`${z}`, "hy", [0, 0, z]); }
            let r = run(#{ steps: 2500 });
            for z in heights { print(r.spectrum(`${z}`).column("magnitude")[0]); }
        }"#,
    );
    let on_wall = 1.5 * near - 0.5 * far;
    let radii = inside.map(|field| (0.75 * field / (on_wall * per_moment)).cbrt());
    for (found, radius) in radii.into_iter().zip([0.003, 0.0045, 0.006]) {
        // A round rim in a plane of nodes is a little too tight, by a share of the 2 mm cell.
        assert_at_most!((found - radius).abs() / 0.002, 0.25);
    }
    assert_at_most!(((2.0 * radii[0] / radii[2]).powi(3) - 1.0).abs(), 0.12);
}
