//! The field inside closed metal, and behind a small hole.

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
fn the_field_behind_a_hole_grows_as_the_cube_of_its_radius() {
    // Bethe (1944): the hole is a magnetic dipole of 4a³/3 times the H that a closed wall would have.
    let fields: [f64; 3] = numbers(
        r#"for radius in [3*mm, 4.5*mm, 6*mm] {
            reset();
            let shell = box([-30, -30, -30]*mm, [30, 30, 30]*mm) - box([-29.99, -29.99, -29.99]*mm, [29.99, 29.99, 29.99]*mm);
            add(shell - cylinder([0, 0, 2*cm], [0, 0, 4*cm], radius), pec);
            frequencies(1*GHz); grid(#{ cell: 2*mm }); probe("in", "hy", [0, 0, 0]);
            print(run(#{ steps: 2500 }).spectrum("in").column("magnitude")[0] / radius**3);
        }"#,
    );
    assert_at_most!((fields[0] / fields[2] - 1.0).abs(), 0.1);
    assert_at_most!((fields[1] / fields[2] - 1.0).abs(), 0.1);
}
