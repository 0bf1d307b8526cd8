//! Cut cells, thin metal, thin layers and wires.

use crate::scattering::sphere_error;
use crate::{Folder, assert_at_most, eval, numbers};

#[test]
fn a_metal_sphere_is_right_from_any_side_and_converges_faster_than_first_order() {
    let error = |cells: usize, offset: [f64; 3], theta, phi| {
        let origin = offset.map(|part| (part - cells as f64 - 6.0) * 0.1 / cells as f64);
        let settings = format!(
            "grid(#{{ cell: 0.1/{cells}, nodes: {}, origin: {origin:?} }}); plane_wave(#{{ theta: {theta}, phi: {phi} }})",
            2 * cells + 13
        );
        sphere_error("0.1", "pec", "3*GHz", &settings)
    };
    let coarse = error(10, [0.0; 3], 22.5, 22.5);
    assert_at_most!(coarse, 0.06);
    assert_at_most!(error(10, [0.0; 3], 0.0, 0.0), 0.09);
    assert_at_most!(error(10, [0.5, 0.3, 0.9], 0.0, 0.0), 0.078);
    assert_at_most!(error(10, [0.2, 0.7, 0.1], 125.0, 45.0), 0.065);
    assert_at_most!(error(20, [0.0; 3], 22.5, 22.5), coarse / 2.5);
}

#[test]
fn a_sphere_of_a_fiftieth_of_a_wavelength_takes_no_longer() {
    // Both values are from the Austin RCS Benchmark Suite, problem I.A, size 2.
    let [low, low_steps, high, high_steps] = numbers(
        r#"add(sphere([0, 0, 0], 0.3), pec);
        for f in [10*MHz, 320*MHz] {
            frequencies(f);
            let r = run();
            print(r.rcs().column("rcs_dbsm")[0]);
            print(r.steps * r.cells);
        }"#,
    );
    assert_at_most!((low + 44.0).abs().max((high + 5.225).abs()), 0.023);
    assert_at_most!(low_steps, 2.0 * high_steps);
}

#[test]
fn coatings_on_metal_count_with_their_true_thickness() {
    for (outer, coating, grid, limit) in [
        (0.06, "eps: 4, sigma: 0.05", "#{}", 0.17),
        (0.051, "eps: 10, mu: 3, sigma_m: 30000", "#{ cell: 5*mm }", 0.064),
        (0.054, "eps: 5, mu: 2, sigma_m: 20000", "#{ cell: 5*mm }", 0.075),
    ] {
        let [error] = numbers(&format!(
            "let coating = material(#{{ {coating} }});
            add(sphere([0, 0, 0], {outer}), coating);
            add(sphere([0, 0, 0], 0.05), pec);
            grid({grid});
            frequencies(0.2*GHz, 2*GHz, 19);
            plane_wave(#{{ theta: 35, phi: 10 }});
            print(db_error(run().rcs(), mie([0.05, {outer}], [pec, coating])));"
        ));
        assert_at_most!(error, limit);
    }
}

#[test]
fn a_closed_skin_of_metal_scatters_like_a_solid_and_shields_its_inside() {
    let [error, inside] = numbers(
        r#"add(sphere([0, 0, 0], 0.1) - sphere([0, 0, 0], 0.0999), pec);
        grid(#{ cell: 1*cm }); frequencies(0.3*GHz, 1.2*GHz, 10);
        plane_wave(#{ theta: 70, phi: 15 });
        probe("inside", "ez", [0, 0, 0]);
        let r = run(#{ steps: 1500 });
        print(db_error(r.rcs(), mie(0.1, pec)));
        print(r.spectrum("inside").column("magnitude")[3]);"#,
    );
    assert_at_most!(error, 0.02);
    assert_at_most!(inside, 1e-7);
}

#[test]
fn a_sheet_is_the_same_wherever_its_rim_lies_and_however_it_is_tilted() {
    // Degrees from broadside, VV and HH: the Austin RCS Benchmark Suite, problem II.A at 2.56 GHz.
    let published = "[[0, 1.62, 1.72], [18, -11.33, -10.68], [33, -16.11, -17.2], [50, -22.21, -14.7], [70, -16.19, -17.02]]";
    let sheet = "plate([0, -5.25*inch, -3*inch], [0, 5.25*inch, 3*inch])";
    let fin = "box([-0.6*mm, -5.25*inch, -3*inch], [0.6*mm, 5.25*inch, 3*inch])";
    for (shape, axis, turn, cells, limit) in [
        (sheet, [1, 2, 3], 0, 20.0, 0.064),
        (sheet, [1, 2, 3], 0, 20.9, 0.061),
        (sheet, [3, -1, 2], 55, 20.0, 0.195),
        (fin, [-2, 5, 1], 33, 20.0, 0.5),
    ] {
        let [error] = numbers(&format!(
            r#"add({shape}.rotate({axis:?}, {turn}), pec);
            frequencies(2.56*GHz); grid(#{{ cells_per_wavelength: {cells}, align: false }});
            let errors = [];
            for row in {published} {{ for (e, n) in [[0, 0, 1], [-sind(row[0]), cosd(row[0]), 0]] {{
                light(turned([cosd(row[0]), sind(row[0]), 0], {axis:?}, {turn}), turned(e, {axis:?}, {turn}));
                errors.push(abs(run().rcs().column("rcs_dbsm")[0] - row[n + 1]));
            }} }}
            print(errors.mean());"#
        ));
        assert_at_most!(error, limit);
    }
}

#[test]
fn a_box_does_not_care_where_its_faces_fall() {
    let levels: [f64; 4] = numbers(
        r#"add(box([0, 0, 0], [0.1, 0.08, 0.06]) - box([0.03, 0.03, -1], [1, 1, 1]), pec);
        frequencies(1.5*GHz); plane_wave(#{ theta: 80, phi: 45 });
        for shift in [0, 0.00001, 0.02, 0.6] {
            grid(#{ cell: 5*mm, nodes: 35, origin: [1, 1, 1].map(|x| -(6 + shift) * 5*mm) });
            print(run().rcs().column("rcs_dbsm")[0]);
        }"#,
    );
    assert_at_most!((levels[1] - levels[0]).abs(), 0.0027);

    assert_at_most!((levels[2] - levels[0]).abs().max((levels[3] - levels[0]).abs()), 0.16);
}

#[test]
fn a_thin_slab_reflects_in_proportion_to_its_thickness() {
    let [thin, thinner] = numbers(
        r#"for thickness in [0.2*mm, 0.1*mm] {
            reset();
            add(box([0, 0, 0], [0.1, 0.1, thickness]), material(#{ eps: 3 }));
            frequencies(1*GHz); grid(#{ cell: 1*cm });
            print(run().rcs().column("rcs_dbsm")[0]);
        }"#,
    );
    // Rayleigh and Gans: σ = k⁴·((ε − 1)·V)²/4π.
    let k: f64 = 2e9 * std::f64::consts::PI / 299_792_458.0;
    let exact = 10.0 * (k.powi(4) * (2.0f64 * 1e-6).powi(2) / (4.0 * std::f64::consts::PI)).log10();
    assert_at_most!((thinner - exact).abs().max((thin - thinner - 6.02).abs()), 0.028);
}

#[test]
fn a_wire_resonates_by_its_length_and_radius_at_any_slope() {
    // A thin dipole resonates near 0.48 of a wavelength at a radius of 1/3000 of its length, and
    // near 0.47 at 1/300, where its broadside echo is 0.86 λ².
    for (end, radius, resonance) in [
        ("[0, 0, 0.15]", 1e-4, 0.483),
        ("[0, 0, 0.15]", 1e-3, 0.471),
        ("[0, 0.09, 0.12]", 1e-3, 0.471),
    ] {
        let [found, peak] = numbers(&format!(
            r#"let end = {end};
            add(wire([end.map(|x| -x), end], {radius}), pec);
            grid(#{{ cell: 1*cm, align: false }}); frequencies(0.42 * c0 / 0.3, 0.52 * c0 / 0.3, 101);
            plane_wave(#{{ theta: 90, polarization: [-end[2], end[1]] }});
            let levels = run().rcs().column("rcs_dbsm");
            let peak = levels.reduce(|most, x| max(most, x), -300.0);
            let length = 0.42 + 0.001 * levels.index_of(peak);
            print(length);
            print(10**(peak/10) * (length / 0.3)**2);"#
        ));
        assert_at_most!((found / resonance - 1.0).abs(), 0.0135);
        assert_at_most!((peak - 0.86).abs(), 0.022);
    }
}

#[test]
fn random_metal_never_grows() {
    for (seed, kind) in (1..=6)
        .flat_map(|seed| [(seed, "bare"), (seed, "embedded")])
        .chain([(1, "mirrored"), (2, "mirrored")])
    {
        let module = include_str!("../../validation/jumble.rhai");
        let [early, late] = numbers(&format!(
            "{module} for field in strongest_fields({seed}, 6000, \"{kind}\") {{ print(field); }}"
        ));
        assert_at_most!(late, early + 1e-6);
    }
}

#[test]
fn a_sphere_from_a_fine_stl_is_the_sphere() {
    let vertex = |ring: usize, step: usize| {
        let (theta, phi) =
            ((ring as f64 * 1.5).to_radians(), ((step % 240) as f64 * 1.5).to_radians());
        format!(
            "vertex {} {} {}\n",
            100.0 * theta.sin() * phi.cos(),
            100.0 * theta.sin() * phi.sin(),
            100.0 * theta.cos()
        )
    };
    let mut stl = String::from("solid ball\n");
    for (ring, step) in (0..120).flat_map(|ring| (0..240).map(move |step| (ring, step))) {
        for corners in [[(0, 0), (1, 0), (1, 1)], [(0, 0), (1, 1), (0, 1)]] {
            let corners = corners.map(|(down, along)| vertex(ring + down, step + along)).concat();
            stl += &format!("facet normal 0 0 0\nouter loop\n{corners}endloop\nendfacet\n");
        }
    }
    let script = r#"let curves = [mesh("ball.stl", #{ unit: mm }), sphere([0, 0, 0], 0.1)].map(|shape| {
            reset(); add(shape, pec); grid(#{ cell: 1*cm }); frequencies(0.3*GHz, 3*GHz, 19);
            run().rcs()
        });
        curves[0].compare(curves[1]).mean_db"#;
    let outcome = Folder::new().with("ball.stl", &(stl + "endsolid ball\n")).run(&["-e", script]);
    assert_at_most!(outcome.printed().parse().unwrap(), 0.0055);
}

#[test]
fn what_the_grid_cannot_hold_is_reported() {
    let warnings = |body: &str| {
        let scene = format!(
            "add(box([0, 0, 0], [0.05, 0.05, 0.05]), pec); {body}; frequencies(1*GHz); grid(#{{ cell: 1*cm }});"
        );
        Folder::new().run(&["--check", "-e", &scene]).messages().to_owned()
    };
    assert!(
        warnings("add(sphere([0.08, 0, 0], 0.02) + sphere([-0.025, 0.005, 0.005], 1*mm), pec)")
            .contains("a part 2 mm wide")
    );
    assert!(
        warnings(
            "add(sphere([0.1, 0, 0], 0.04) - sphere([0.1, 0, 0], 0.039), material(#{ eps: 4, sigma: 3 }))").contains("sloping layer")
    );
    let twin_lead = "add(wire([[-0.05, 0, 0.07], [0.05, 0, 0.07]], 0.1*mm) + wire([[-0.05, 0.5*mm, 0.07], [0.05, 0.5*mm, 0.07]], 0.1*mm), pec)";
    assert!(warnings(twin_lead).contains("a wire comes so near other metal"));
    assert!(!warnings("add(wire([[0, 0, 0], [-0.05, 0.01, 0]], 0.1*mm), pec)").contains("warning"));
}

#[test]
fn the_grid_can_be_seen_before_solving() {
    let folder = Folder::new();
    let script = r#"add(sphere([0, 0, 0], 5*cm), material(#{ eps: 2, name: "a<b" })); add(sphere([0, 0, 0], 3*cm), pec);
        frequencies(1*GHz); plot_grid("slice.svg"); save_grid("grid.vti");"#;
    folder.run(&["-e", script]).printed();
    assert!(["a&lt;b", "pec", "x (mm)"].iter().all(|text| folder.read("slice.svg").contains(text)));
    assert!(std::fs::read(folder.path("grid.vti")).unwrap().starts_with(b"<?xml"));
    assert!(
        eval(&format!(r#"{script} plot_grid("a.png", #{{ z: 1 }});"#))
            .error()
            .contains("misses the object")
    );
}
