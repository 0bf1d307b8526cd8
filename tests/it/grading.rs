//! Graded cells, and the time step that a grid gets.

use crate::{Folder, assert_at_most, eval, numbers};

fn plan(code: &str) -> String {
    let outcome = Folder::new().run(&["--check", "-e", &format!("{code}; run();")]);
    outcome.printed();
    outcome.stderr
}

#[test]
fn an_empty_graded_grid_scatters_nothing() {
    let [level] = numbers(
        r#"add(box([-5, -5, -5]*cm, [5, 5, 5]*cm), vacuum);
        refine(box([-1, -2, 0]*cm, [0, 0, 1]*cm), [1, 2, 1.5]*mm);
        frequencies(1*GHz, 3*GHz, 5); plane_wave(#{ theta: 50, phi: 20 });
        print(run().rcs().column("rcs_dbsm").max());"#,
    );
    assert_at_most!(level, -100.0);
}

#[test]
fn a_band_of_finer_cells_across_a_sphere_changes_little() {
    for material in ["pec", "material(#{ eps: 3, sigma: 0.05 })"] {
        let [change] = numbers(&format!(
            r#"add(sphere([0, 0, 0], 6*cm), {material}); frequencies(0.5*GHz, 2.5*GHz, 11);
            plane_wave(#{{ theta: 50, phi: 20 }}); grid(#{{ cell: 5*mm }});
            let uniform = run().rcs();
            refine(box([1*cm, -6*cm, -6*cm], [2*cm, 6*cm, 6*cm]), [1.25, 5, 5]*mm);
            let graded = run().rcs();
            print(db_error(graded, uniform));"#
        ));

        assert_at_most!(change, 0.1);
    }
}

#[test]
fn probes_and_maps_keep_their_places_on_graded_cells() {
    let gaps: [f64; 3] = numbers(
        r#"add(sphere([0, 0, 0], 4*cm), material(#{ eps: 3, sigma: 0.05 })); frequencies(2*GHz);
        plane_wave(#{ theta: 50, phi: 20 }); grid(#{ cell: 4*mm });
        probe("e", "ex", [13, -7, 9]*mm); probe("h", "hy", [13, 50, 9]*mm);
        field_map("m", "e", #{ x: 12*mm, y: -8*mm, z: [-2*cm, 2*cm], frequency: 2*GHz });
        let uniform = run();
        refine(box([0, -1*cm, -4*cm], [1*cm, 0, 4*cm]), [1.5, 2, 4]*mm);
        let graded = run();
        for name in ["e", "h"] {
            print(abs(graded.spectrum(name).column("magnitude")[0] / uniform.spectrum(name).column("magnitude")[0] - 1));
        }
        uniform.field_map("m").save("a.csv"); graded.field_map("m").save("b.csv");
        print(gap(load_table("a.csv").column("ex_real"), load_table("b.csv").column("ex_real")));"#,
    );
    gaps.into_iter().for_each(|gap| assert_at_most!(gap, 0.02));
}

#[test]
fn a_thin_dense_layer_has_fine_cells_only_across_it() {
    let [graded, uniform] = ["true", "false"].map(|graded| {
        let plan = plan(&format!(
            "add(box([0, 0, 0], [0.2, 0.15, 1.5*mm]), material(#{{ eps: 17, mu: 3 }})); frequencies(2.5*GHz);
            grid(#{{ graded: {graded} }})"
        ));
        let count = plan.split_once(" = ").unwrap().1.split(',').next().unwrap();
        count.parse::<f64>().unwrap()
    });
    assert_at_most!(graded, uniform / 5.0);
}

#[test]
fn metal_that_cuts_no_cell_takes_the_full_time_step_and_stays_stable() {
    let shape = "box([0, 0, 0], [6, 5, 4]*cm) - box([1, 1, 1]*cm, [5, 4, 5]*cm) + plate([0, 0, 6]*cm, [4, 3, 6]*cm) + box([7, 0, 0]*cm, [8, 1, 6]*cm)";
    let scene = |more: &str| {
        format!(
            "add({shape} {more}, pec); frequencies(3*GHz); grid(#{{ cell: 1*cm }}); plane_wave(#{{ theta: 50, phi: 20 }})"
        )
    };
    // 0.99 of Δ/(c·√3), and 0.75 of it.
    assert!(plan(&scene("")).contains("time step   19.07 ps"));
    assert!(plan(&scene("+ box([2, 2, 1]*cm, [3, 3, 1.5]*cm)")).contains("time step   14.44 ps"));
    let [early, late] = numbers(&format!(
        r#"{}; probe("in", "ex", [3, 2, 2]*cm);
        let values = run(#{{ steps: 30000 }}).probe("in").column("value").map(|x| abs(x));
        print(values.extract(3000, 3000).max()); print(values.extract(27000).max());"#,
        scene("")
    ));
    assert_at_most!(late, 1.2 * early);
}

#[test]
fn refine_needs_a_grid_that_it_can_change() {
    let scene = "add(sphere([0, 0, 0], 3*cm), pec); frequencies(2*GHz);";
    let fixed = eval(&format!(
        "{scene} grid(#{{ cell: 1*cm, nodes: 20 }}); refine(sphere([0, 0, 0], 1*cm), 2*mm); run();"
    ));
    assert!(fixed.error().contains("refine cannot change its cells"));
    assert!(
        eval(&format!("{scene} refine(sphere([0, 0, 0], 1*cm), 0);")).error().contains("positive")
    );
    assert!(
        eval(&format!("{scene} refine(sphere([0, 0, 5], 1*cm), 2*mm); run();"))
            .error()
            .contains("outside the problem space")
    );
    // Without grading, every cell is as fine as any must be.
    assert!(
        plan(&format!("{scene} grid(#{{ graded: false }}); refine(sphere([0, 0, 0], 1*cm), 2*mm)"))
            .contains("cell size   2 mm, as refined")
    );
}

#[test]
fn the_plan_estimates_the_time_and_says_what_would_cut_it() {
    let plan =
        plan("add(sphere([0, 0, 0], 20*cm), pec); frequencies(3*GHz); grid(#{ symmetry: false })");
    assert!(
        plan.contains("time        about ")
            && plan.contains("grid(#{ symmetry: true }) would cut it most"),
        "{plan}"
    );
}

#[test]
fn flat_cells_do_not_move_the_rim_of_a_resistive_sheet() {
    let [cubic, flat] = numbers(
        r#"add(disk([0, 0, 0], "z", 4*cm), resistive(200)); frequencies(1*GHz);
        for cell in [[3, 3, 3]*mm, [3, 3, 0.5]*mm] { grid(#{ cell: cell }); print(run().rcs().column("rcs_dbsm")[0]); }"#,
    );
    assert_at_most!((flat - cubic).abs(), 0.25);
}
