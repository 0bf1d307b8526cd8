//! Bodies on and in a ground, and the exact answer for flat layers.

use crate::{Folder, assert_at_most, eval, numbers};

/// The complex amplitudes of one polarization, and how far two lists of them are apart as a share of the second's size.
const AMPLITUDES: &str = r#"
    fn amplitudes(table, part) {
        let phases = table.column(`phase_${part}_deg`);
        table.column(`rcs_${part}_dbsm`).map(|db, n| 10.0 ** (db / 20) * complex(cosd(phases[n]), sind(phases[n])))
    }
    fn apart(a, b) {
        if a.len() != b.len() { throw "the lists differ in length"; }
        norm(a.map(|x, n| abs(x - b[n]))) / norm(abs(b))
    }
"#;
const SOIL: &str = "material(#{ eps: debye(4, 7, 80*ps), sigma: 0.02 })";

#[test]
fn a_ground_of_vacuum_gives_the_echo_in_free_space() {
    let errors: [f64; 2] = numbers(&format!(
        r#"{AMPLITUDES} for p in ["theta", "phi"] {{
            reset(); add(sphere([0, 0, 0], 5*cm), material(#{{ eps: 3 }})); frequencies(1*GHz, 2*GHz, 3);
            plane_wave(#{{ theta: 50, phi: 20, polarization: p }}); far_field(#{{ theta: linspace(-90, 90, 7), phi: 40 }});
            let free = amplitudes(run().rcs(), p);
            ground(vacuum);
            print(apart(amplitudes(run().rcs(), p), free));
        }}"#
    ));
    errors.into_iter().for_each(|error| assert_at_most!(error, 0.02));
}

#[test]
fn a_hemisphere_on_metal_is_the_sphere_lit_by_the_wave_and_its_image() {
    let errors: [f64; 4] = numbers(&format!(
        r#"{AMPLITUDES} for body in [pec, material(#{{ eps: 3, mu: 1.5 }})] {{ for p in ["theta", "phi"] {{
            reset(); frequencies(1*GHz, 2*GHz, 3); far_field(#{{ theta: linspace(-85, 85, 9), phi: 30 }});
            plane_wave(#{{ theta: 125, polarization: p }});
            let image = amplitudes(mie(5*cm, body), p);
            plane_wave(#{{ theta: 55, polarization: p }});
            let exact = amplitudes(mie(5*cm, body), p).map(|x, n| if p == "phi" {{ x - image[n] }} else {{ x + image[n] }});
            ground(pec); add(sphere([0, 0, 0], 5*cm) & box([-1, -1, 0], [1, 1, 1]), body);
            print(apart(amplitudes(run().rcs(), p), exact));
        }} }}"#
    ));
    errors.into_iter().for_each(|error| assert_at_most!(error, 0.04));
}

#[test]
fn a_deep_sphere_echoes_as_in_its_medium_through_the_surface_and_back() {
    // The surface passes 2/3 of the field going in and 4/3 coming out, and spreads the beam by the index of 2.
    let errors: [f64; 2] = numbers(
        r#"for eps in [1, 6] {
            reset(); frequencies(2*GHz);
            let exact = mie(2*cm, material(#{ eps: eps / 4.0 })).column("rcs_dbsm")[0] + 20 * log10(4.0 / 9);
            frequencies(1*GHz); ground(material(#{ eps: 4 })); add(sphere([0, 0, -30*cm], 2*cm), if eps == 1 { vacuum } else { material(#{ eps: eps }) });
            print(abs(run().rcs().column("rcs_dbsm")[0] - exact));
        }"#,
    );
    errors.into_iter().for_each(|error| assert_at_most!(error, 0.3));
}

#[test]
fn a_block_of_the_grounds_own_material_returns_nothing() {
    let [metal, own] = numbers(&format!(
        r#"for body in [pec, {SOIL}] {{
            reset(); ground({SOIL}, #{{ layers: [[material(#{{ eps: 3 }}), 13*mm]] }}); frequencies(0.5*GHz, 1*GHz, 3); plane_wave(#{{ theta: 40 }});
            add(box([-4, -3, -7]*cm, [4, 3, -3]*cm).rotate("z", 20), body);
            print(run().rcs().column("rcs_dbsm").max());
        }}"#
    ));
    assert_at_most!(own, metal - 50.0);
}

#[test]
fn a_layer_of_vacuum_only_lowers_the_ground() {
    let errors: [f64; 2] = numbers(&format!(
        r#"for backing in [pec, {SOIL}] {{
            let levels = [0, 37*mm].map(|depth| {{
                reset(); ground(backing, #{{ layers: if depth > 0 {{ [[vacuum, depth]] }} else {{ [] }} }}); frequencies(0.5*GHz, 1*GHz, 3);
                add(box([-4, -3, 0]*cm, [4, 3, 5]*cm).translate([0, 0, -depth]), material(#{{ eps: 3 }})); plane_wave(#{{ theta: 35 }});
                run().rcs().column("rcs_dbsm")
            }});
            print(gap(levels[0], levels[1]));
        }}"#
    ));
    errors.into_iter().for_each(|error| assert_at_most!(error, 0.1));
}

#[test]
fn the_ground_runs_through_the_pml_without_an_echo() {
    let errors: [f64; 2] = numbers(&format!(
        r#"{AMPLITUDES} for soil in [[material(#{{ eps: 12 }}), []], [pec, [[material(#{{ eps: 4 }}), 3*cm]]]] {{
            reset(); ground(soil[0], #{{ layers: soil[1] }}); add(box([-4, -3, -1]*cm, [4, 3, 4]*cm), pec);
            frequencies(0.4*GHz, 0.8*GHz, 3); plane_wave(#{{ theta: 70 }}); grid(#{{ cell: 1*cm }});
            let near = amplitudes(run().rcs(), "theta");
            boundary("pml", #{{ cells: 14 }}); grid(#{{ cell: 1*cm, padding: 8 }});
            print(apart(near, amplitudes(run().rcs(), "theta")));
        }}"#
    ));
    errors.into_iter().for_each(|error| assert_at_most!(error, 0.005));
}

#[test]
fn source_and_observer_may_change_places_for_a_body_across_layers() {
    let [error] = numbers(&format!(
        r#"{AMPLITUDES} let both = [[#{{ theta: 25, phi: 10 }}, "theta"], [#{{ theta: 65, phi: 130 }}, "phi"]];
        let echoes = [0, 1].map(|n| {{
            reset(); ground({SOIL}, #{{ layers: [[material(#{{ eps: 2, mu: 2 }}), 17*mm]] }}); frequencies(0.6*GHz, 1.2*GHz, 4);
            add(cylinder([-3, -1, -5]*cm, [3, 2, 4]*cm, 2*cm), pec);
            plane_wave(both[n][0] + #{{ polarization: both[n][1] }}); far_field(both[1 - n][0]);
            amplitudes(run().rcs(), both[1 - n][1])
        }});
        print(apart(echoes[0], echoes[1]));"#
    ));
    assert_at_most!(error, 0.03);
}

#[test]
fn probes_and_maps_read_the_standing_wave_of_the_bare_ground() {
    // At 60°, the first crest of the standing wave is half a wavelength up.
    let [above, below, mapped] = numbers(
        r#"ground(material(#{ eps: 4 })); add(sphere([0, 0, -2*cm], 2*cm), material(#{ eps: 4 })); frequencies(1*GHz); grid(#{ cell: 5*mm });
        plane_wave(#{ theta: 60, polarization: "phi" }); probe("above", "ey", [0, 0, c0 / GHz / 2]); probe("below", "ey", [1*cm, 0, -5*cm]);
        field_map("cut", "e", #{ z: -3*cm, frequency: 1*GHz });
        let r = run();
        for name in ["above", "below"] { print(r.spectrum(name).column("magnitude")[0]); }
        print(r.field_map("cut").to_table().column("magnitude").max());"#,
    );
    let reflection = (0.5 - 3.25f64.sqrt()) / (0.5 + 3.25f64.sqrt());
    for (found, exact) in
        [(above, 1.0 - reflection), (below, 1.0 + reflection), (mapped, 1.0 + reflection)]
    {
        assert_at_most!((found / exact - 1.0).abs(), 0.02);
    }
}

#[test]
fn nothing_is_inside_a_buried_box_of_metal() {
    let [inside] = numbers(&format!(
        r#"ground({SOIL}); add(box([-3, -3, -5]*cm, [3, 3, 1]*cm) - box([-29, -29, -49]*mm, [29, 29, 9]*mm), pec);
        frequencies(0.5*GHz, 1*GHz, 5); plane_wave(#{{ theta: 30, phi: 10 }}); probe("in", "ex", [3, 2, -20]*mm);
        print(run().spectrum("in").column("magnitude").max());"#
    ));
    assert_at_most!(20.0 * inside.log10(), -90.0);
}

#[test]
fn a_sweep_gives_what_single_runs_do() {
    let [error] = numbers(&format!(
        r#"ground({SOIL}); add(box([-4, -2, 0]*cm, [6, 2, 3]*cm), pec); frequencies(1*GHz); grid(#{{ cell: 1*cm }});
        let swept = monostatic(#{{ theta: 60, phi: linspace(0, 180, 61) }}).rcs().column("rcs_dbsm");
        print(gap([swept[7], swept[44]], [21, 132].map(|phi| {{ plane_wave(#{{ theta: 60, phi: phi }}); run().rcs().column("rcs_dbsm")[0] }})));"#
    ));
    assert_at_most!(error, 0.1);
}

#[test]
fn a_stored_run_is_not_taken_for_that_over_another_ground() {
    // On this staircase both layers fill the same cells.
    let folder = Folder::new();
    let echo = |thickness: &str| {
        let script = format!(
            r#"ground(material(#{{ eps: 4 }}), #{{ layers: [[material(#{{ eps: 2 }}), {thickness}]] }}); frequencies(1*GHz);
            grid(#{{ cell: 1*cm, surfaces: "staircase" }}); add(box([-2, -2, -5]*cm, [2, 2, 1]*cm), pec);
            print(run().rcs().column("rcs_dbsm"));"#
        );
        folder.run(&["-e", &script, "--resume", "runs"]).printed().to_owned()
    };
    let first = echo("21*mm");
    assert_ne!(echo("23*mm"), first);
    assert_eq!((echo("21*mm"), folder.files("runs").len()), (first, 2));
}

#[test]
fn nothing_grows_long_after_a_grazing_wave() {
    let [late] = numbers(
        r#"ground(material(#{ eps: 4, sigma: 0.01 })); add(sphere([0, 0, 0], 2*cm), pec); frequencies(1*GHz); grid(#{ cell: 1*cm });
        plane_wave(#{ theta: 80 }); probe("near", "ez", [3*cm, 0, 1*cm]);
        print(run(#{ steps: 50000 }).probe("near").column("value").extract(45000).map(|x| abs(x)).max());"#,
    );
    assert_at_most!(late, 1e-3);
}

#[test]
fn flat_layers_reflect_as_the_textbooks_say() {
    let [metal, brewster, salisbury, slab, delay, lost] = numbers(
        r#"fn first(table, name) { table.column(name)[0] }
        frequencies(c0 / (4*cm)); let glass = material(#{ eps: 4 });
        print(first(fresnel([], pec), "reflection_phase_deg"));
        plane_wave(#{ theta: atand(2) }); print(first(fresnel([], glass), "transmitted"));
        plane_wave(#{ theta: 60 }); print(first(fresnel([[resistive(eta0 / 2), 0], [vacuum, 2*cm]], pec), "absorbed"));
        plane_wave(#{ theta: 0 }); let quarter = fresnel([[glass, 5*mm]], vacuum);
        print(first(quarter, "reflected")); print(first(quarter, "transmission_phase_deg"));
        plane_wave(#{ theta: 70, polarization: "rhcp" });
        print(first(fresnel([[glass, 3*mm], [material(#{ eps: drude(1, 20*GHz, 0), mu: 2 }), 1*mm]], glass), "absorbed"));"#,
    );
    for (found, exact) in [
        (metal, 180.0),
        (brewster, 1.0),
        (salisbury, 1.0),
        (slab, 0.36),
        (delay, -45.0),
        (lost, 0.0),
    ] {
        assert_at_most!((found - exact).abs(), 1e-6);
    }
}

#[test]
fn what_a_ground_rules_out_is_refused_in_any_order() {
    for (lines, call, message) in [
        ("plane_wave(#{ theta: 100 })", "run()", "source at theta 100 lies beneath the ground"),
        ("far_field(#{ theta: [0, -91] })", "run()", "at theta -91 lies beneath the ground"),
        ("()", "monostatic(#{ theta: [80, 95] })", "at theta 95 lies beneath the ground"),
        ("boundary(\"mur2\")", "run()", "a ground needs a PML"),
        ("grid(#{ cell: 1*cm, nodes: 30 })", "run()", "fixed by nodes cannot have a ground"),
        ("()", "run(#{ cross_sections: true })", "cannot be had over a ground"),
        ("()", "run().far_field()", "cannot be had over a ground"),
        ("()", "mie(1*cm, pec)", "cannot be had over a ground"),
        ("()", "ground(pec, #{ layers: [[vacuum, -1]] })", "the thickness of layer 1"),
        ("()", "ground(vacuum, #{ layers: [[pec, 1*mm]] })", "layer 1 is metal"),
        ("()", "ground(pec, #{ layers: [vacuum, 1*mm] })", "a list of layers"),
        ("()", "ground(material(#{ eps: [2, 2, 3] }))", "must be isotropic"),
    ] {
        for scene in [format!("ground(pec); {lines}"), format!("{lines}; ground(pec)")] {
            let outcome = eval(&format!(
                "add(sphere([0, 0, 0], 3*cm), pec); frequencies(1*GHz); {scene}; {call}"
            ));
            assert!(outcome.error().contains(message), "{}", outcome.stderr);
        }
    }
}

#[test]
fn a_skin_that_is_thinner_than_a_cell_is_warned_of() {
    let warnings = |sigma: f64| {
        let scene = format!(
            "ground(material(#{{ sigma: {sigma:?} }})); add(sphere([0, 0, 5*cm], 3*cm), pec); frequencies(1*GHz); grid(#{{ cell: 1*cm }})"
        );
        eval(&format!("{scene}; print(run().warnings)")).printed().to_owned()
    };
    assert!(warnings(20.0).contains("the skin depth in the ground"));
    assert_eq!([warnings(0.05), warnings(1e7)], ["[]", "[]"]);
}

#[test]
fn sea_water_reflects_a_grazing_wave_as_fresnel_says_and_not_as_metal() {
    // Near Brewster's angle the reflection cancels little of the wave, while on metal the vertical field would be doubled.
    let [ratio] = numbers(
        r#"ground(material(#{ eps: 80, sigma: 4 })); add(sphere([0, 0, 1], 0.5), material(#{ eps: 1.01 })); frequencies(10*MHz);
        plane_wave(#{ theta: 89.3 }); probe("e", "ez", [0, 0, 0.2], #{ field: "incident" });
        let eps = complex(80, -4 / (2 * pi * 10*MHz * 8.854e-12)); let root = sqrt(eps - sind(89.3) ** 2);
        print(run().spectrum("e").column("magnitude")[0] / abs(2 * eps * cosd(89.3) / (eps * cosd(89.3) + root)));"#,
    );
    assert_at_most!((ratio - 1.0).abs(), 0.03);
}

#[test]
fn the_pml_absorbs_the_waves_in_the_air_over_a_ground_of_any_index() {
    let post = |ground: &str, boundary: &str| {
        let [db] = numbers(&format!(
            r#"frequencies(1*GHz); ground({ground}); plane_wave(#{{ theta: 60 }}); {boundary}
               add(box([-2, -2, 0]*cm, [2, 2, 6]*cm), pec); print(run().rcs().column("rcs_dbsm")[0]);"#
        ));
        db
    };
    assert_at_most!((post("material(#{ sigma: 1e4 })", "") - post("pec", "")).abs(), 0.15);
    for ground in ["material(#{ eps: 80, sigma: 30 })", "material(#{ eps: 400 })"] {
        let thick = post(ground, r#"boundary("pml", #{ cells: 20 });"#);
        assert_at_most!((post(ground, "") - thick).abs(), 0.03);
    }
}
