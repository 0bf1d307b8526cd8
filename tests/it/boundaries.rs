//! What the absorbing boundaries reflect, and whether they stay quiet.

use crate::scattering::sphere_error;
use crate::{assert_at_most, eval, numbers};

#[test]
fn the_manuals_problems_match_mie_within_mur_walls() {
    let settings = |cell, field| {
        format!(
            r#"grid(#{{ cell: {cell}, nodes: [66, 66, 66], surfaces: "staircase" }});
            boundary("mur2", #{{ field: "{field}" }});
            plane_wave(#{{ theta: 22.5, phi: 22.5, waveform: "smooth_cosine" }})"#
        )
    };
    let ferrite =
        sphere_error("6.67", "materials::nickel_ferrite", "90*MHz", &settings("1/3", "h"));
    let foam = sphere_error("0.2", "materials::foam_60db", "2.35*GHz", &settings("1*cm", "e"));
    println!("ferrite {ferrite:.2} dB, foam {foam:.2} dB");
    assert_at_most!(ferrite.max(foam), 1.0);
}

/// The peak reflection in dB, head on and at about 45°, beside a space too large to return any.
fn reflections(boundary: &str, cell: &str, axis: usize) -> [f64; 2] {
    numbers(&format!(
        r#"fn fields(nodes) {{
            reset();
            let cycled = |p| [p[{axis}], p[({axis} + 1) % 3], p[({axis} + 2) % 3]];
            let cell = {cell};
            let at = |p| cycled.call(p).map(|x, n| x * cell[n]);
            grid(#{{ cell: cell, nodes: cycled.call(nodes) }});
            {boundary};
            frequencies(1.5*GHz);
            add(sphere([0, 0, 0], 2*cm), material(#{{ eps: 2, sigma: 0.1 }}));
            plane_wave([#{{ theta: 90 }}, #{{ theta: 90, polarization: "phi" }}, #{{}}][{axis}]);
            let quantity = ["ez", "ey", "ex"][{axis}];
            probe("ahead", quantity, at.call([12, 0, 0]), #{{ field: "scattered" }});
            probe("aside", quantity, at.call([12, 18, 0]), #{{ field: "scattered" }});
            let r = run(#{{ steps: 250 }});
            ["ahead", "aside"].map(|name| r.probe(name).column("value"))
        }}
        let exact = fields([111, 111, 111]);
        for (values, n) in fields([31, 111, 111]) {{
            print(20 * log10(gap(values, exact[n]) / gap(exact[n], exact[n].map(|x| 0.0))));
        }}"#
    ))
}

#[test]
fn the_pml_reflects_under_sixty_decibels() {
    let [ahead, aside] = reflections(r#"boundary("pml")"#, "[1*cm, 1*cm, 1*cm]", 0);
    println!("PML: {ahead:.0} dB, {aside:.0} dB");
    assert_at_most!(ahead.max(aside), -60.0);
}

#[test]
fn the_default_pml_gives_the_echoes_of_a_thick_one() {
    // The limits are in dB. A PML of 4 cells, one fewer than the default, exceeds each at least 1.7 times.
    for (scene, cell, limit) in [
        // Sheets that are lit edge-on, whose faint echoes come from waves that graze the layer.
        (
            r#"add(plate([0, 0, 0], [12, 8, 0]*cm), pec); frequencies(1*GHz, 3*GHz, 9);
            plane_wave(#{ theta: 90, polarization: "phi" });"#,
            "5*mm",
            0.012,
        ),
        (
            r#"add(plate([0, 0, 0], [26, 15, 0]*cm), pec); frequencies(0.5*GHz, 1.5*GHz, 9);
            plane_wave(#{ theta: 90, phi: 30, polarization: "phi" });"#,
            "1*cm",
            0.2,
        ),
        // A long bar that is lit end-on.
        (
            "add(box([0, 0, 0], [60, 4, 4]*cm), pec); frequencies(0.5*GHz, 1.5*GHz, 9); plane_wave(#{ theta: 90 });",
            "1*cm",
            0.008,
        ),
        // A resonant dielectric, whose evanescent field reaches into the layer.
        (
            "add(sphere([0, 0, 0], 3*cm), material(#{ eps: 9 })); frequencies(1*GHz, 2.5*GHz, 21);",
            "4*mm",
            0.007,
        ),
    ] {
        // On a staircase the body is the same in both runs. The correction of sharp edges varies
        // with the body's place in the grid, by more than the PML reflects.
        let [error] = numbers(&format!(
            r#"{scene} grid(#{{ cell: {cell}, surfaces: "staircase" }});
            let thin = run();
            boundary("pml", #{{ cells: 12 }});
            let thick = run();
            if thick.dt != thin.dt || thick.cells <= thin.cells {{ throw "only the PML should differ"; }}
            print(gap(thin.rcs().column("rcs_dbsm"), thick.rcs().column("rcs_dbsm")));"#
        ));
        assert_at_most!(error, limit);
    }
}

#[test]
fn mur_of_second_order_beats_first_at_oblique_incidence() {
    let (cubic, unequal) = ("[1*cm, 1*cm, 1*cm]", "[9*mm, 11*mm, 1*cm]");
    for (field, cell, axis) in
        [("e", cubic, 0), ("h", cubic, 0), ("e", unequal, 1), ("h", unequal, 2)]
    {
        let [first, second] = [1, 2].map(|order| {
            reflections(&format!(r#"boundary("mur{order}", #{{ field: "{field}" }})"#), cell, axis)
        });
        println!(
            "Mur on {field}, {cell}: first order {first:.0?} dB, second order {second:.0?} dB"
        );
        assert_at_most!(first[0], -15.0);
        assert_at_most!(second[1], first[1] - 5.0);
    }
}

#[test]
fn nothing_grows_in_a_hundred_thousand_steps() {
    let walls = [1, 2]
        .map(|order| ["e", "h"].map(|field| format!(r#""mur{order}", #{{ field: "{field}" }}"#)));
    for boundary in
        walls.as_flattened().iter().map(String::as_str).chain([r#""pml", #{ cells: 5 }"#])
    {
        let [early, late] = numbers(&format!(
            r#"grid(#{{ cell: [1*cm, 12*mm, 9*mm], nodes: [15, 13, 16] }});
            boundary({boundary});
            frequencies(1*GHz);
            plane_wave(#{{ theta: 50, phi: 20, waveform: "gaussian" }});
            add(box([-2*cm, -2*cm, -2*cm], [2*cm, 2*cm, 1*cm]), material(#{{ eps: 3, mu: 2 }}));
            add(plate([-2*cm, 0, -2*cm], [2*cm, 0, 2*cm]), pec);
            probe("near", "ez", [4*cm, 3*cm, 4*cm]);
            let values = run(#{{ steps: 100000, far_field: false }}).probe("near").column("value");
            for from in [2000, 90000] {{
                print(max(abs(values.extract(from, 10000))));
            }}"#
        ));
        // A pulse with DC leaves a little static charge on a Mur wall.
        assert_at_most!(late, 1e-6 + 1.1 * early.min(2e-3));
    }
}

#[test]
fn a_thin_border_is_reported_and_no_border_is_refused() {
    let with = |padding| {
        eval(&format!(
            r#"add(sphere([0, 0, 0], 3*cm), pec); frequencies(1*GHz); boundary("mur1");
            grid(#{{ cell: 1*cm, padding: {padding} }}); run();"#
        ))
    };
    assert!(with(5).stderr.contains("warning: the border is only 5 cells"));
    assert!(!with(10).messages().contains("warning"));
    assert!(with(1).error().contains("needs 2 more cells of room"));
}
