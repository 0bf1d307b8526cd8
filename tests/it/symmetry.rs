//! Mirror planes, and runs side by side, change only the time.

use crate::{Folder, assert_at_most, numbers};

/// The largest difference in dB that the switch makes to a `result`, and the share of the work that is left.
fn effect(scene: &str, result: &str) -> [f64; 2] {
    numbers(&format!(
        r#"import "targets" as targets;
        {scene}
        let both = [true, false].map(|on| {{ grid(#{{ symmetry: on }}); {result} }});
        print(gap(both[0].rcs().column("rcs_dbsm"), both[1].rcs().column("rcs_dbsm")));
        print(both[0].cells * both[0].runs / (1.0 * both[1].cells * both[1].runs));"#
    ))
}

#[test]
fn a_quarter_of_the_grid_gives_the_whole_answer() {
    for body in [
        "add(sphere([0.1, 0.2, 0.3], 5*cm), pec)",
        "add(plate([-6, -4, 0]*cm, [6, 4, 0]*cm), pec); add(box([-6, -4, 0]*cm, [6, 4, 1]*cm), material(#{ eps: 3, sigma: 0.05 }))",
        "add(ellipsoid([0, 0, 0], [6, 3, 2]*cm), material(#{ eps: debye(2, 4, 0.1*ns), mu: 1.5 }))",
        "add(cylinder([0, 0, -4*cm], [0, 0, 4*cm], 3*cm) - cylinder([0, 0, -2*cm], [0, 0, 1], 2*cm), pec)",
    ] {
        for frequencies in ["2*GHz", "[1.3*GHz, 2*GHz]", "1*GHz, 2*GHz, 5"] {
            let [gap, work] = effect(&format!("{body}; frequencies({frequencies});"), "run()");
            assert_at_most!(gap, 0.02);
            assert_at_most!(work, 0.3);
        }
    }
}

#[test]
fn thin_and_sloping_matter_in_a_mirror_plane_is_folded_rightly() {
    let mut random = fastrand::Rng::with_seed(5);
    for material in ["eps: 3", "eps: 2, mu: 4", "eps: debye(3, 9, 0.2*ns)", "mu: 3, sigma: 0.3"] {
        for polarization in ["theta", "phi"] {
            let size = [0.06, 0.04, 0.008].map(|most: f64| most * (0.3 + 0.7 * random.f64()));
            let [gap] = numbers(&format!(
                r#"add(ellipsoid([0, 0, 0], {size:?}), material(#{{ {material} }})); frequencies(2*GHz);
                plane_wave(#{{ theta: 90, polarization: "{polarization}" }});
                let both = [true, false].map(|on| {{ grid(#{{ cell: 5*mm, symmetry: on }}); run().rcs().column("rcs_dbsm") }});
                print(gap(both[0], both[1]));"#
            ));
            assert_at_most!(gap, 0.02);
        }
    }
}

#[test]
fn a_sweep_of_a_mesh_takes_its_incidences_from_their_images() {
    let [gap, work] = effect(
        "add(targets::almond(20*cm), pec); frequencies(1.5*GHz, 2.5*GHz, 2);",
        r#"monostatic(#{ theta: 90, phi: [-150, -70, 70, 150], polarization: ["theta", "rhcp"] })"#,
    );
    assert_at_most!(gap, 0.02);
    assert_at_most!(work, 0.26);
}

#[test]
fn a_thin_edge_of_a_mesh_in_a_mirror_plane_is_folded_rightly() {
    let [gap, work] = effect(
        r#"add(targets::almond(25*cm) & box([9*cm, -1, -1], [1, 1, 1]), pec); frequencies(7*GHz);
        plane_wave(#{ theta: 90, phi: 40, polarization: "phi" });"#,
        "run()",
    );
    assert_at_most!(gap, 0.02);
    assert_at_most!(work, 0.5);
}

#[test]
fn a_body_that_is_only_nearly_symmetric_is_solved_whole() {
    let block = "box([-5, -4, -3]*cm, [5, 4, 3]*cm)";
    for (bodies, planes) in [
        (format!("add({block}, pec)"), "a quarter"),
        (format!("add({block} + sphere([2, 1, 3]*cm, 2*mm), pec)"), ""),
        (format!("add({block} - box([10, -20, 25]*mm, [10.3, 20, 40]*mm), pec)"), "half"),
        (format!("add({block}, pec); add(wire([[2, 1, 3]*cm, [2, 1, 6]*cm], 0.2*mm), pec)"), ""),
        (
            format!(
                "add({block}, material(#{{ eps: 2 }})); add({block} & box([0, 0, -1], [1, 1, 1]), material(#{{ eps: 2.02 }}))"
            ),
            "",
        ),
        (
            "add(box([-5, -4, -3]*cm, [0, 4, 3]*cm) + box([0, -4, -3]*cm, [5, 4, 3.05]*cm), pec)"
                .into(),
            "half",
        ),
    ] {
        let code = format!("{bodies}; frequencies(1*GHz); run();");
        let plan = Folder::new().run(&["--check", "-e", &code]).stderr;
        let said = plan
            .lines()
            .find_map(|line| line.strip_prefix("symmetry")?.trim().split(" of the").next());
        assert!(plan.contains("time step") && said.unwrap_or("") == planes, "{bodies}\n{plan}");
    }
}

#[test]
fn probes_and_maps_beyond_a_mirror_read_what_is_there() {
    let gaps: [f64; 4] = numbers(
        r#"add(ellipsoid([0, 0, 0], [5, 3, 2]*cm), material(#{ eps: 3, sigma: 0.1 }));
        add(sphere([0, 0, 0], 1*cm), pec);
        frequencies(1*GHz, 2*GHz, 3);
        probe("e", "ez", [-2, -1, 1]*cm); probe("h", "hx", [-3, -4, 0]*cm);
        probe_current("i", [-4, -2, -1]*cm, [-4, 1, 1]*cm);
        field_map("m", "h", #{ z: 5*mm, frequency: 2*GHz });
        let both = [true, false].map(|on| { grid(#{ symmetry: on }); run() });
        if both[0].cells * 3 > both[1].cells { throw "not folded"; }
        let apart = |a, b| gap(a, b) / b.map(|x| abs(x)).max();
        for name in ["e", "h", "i"] {
            print(apart.call(both[0].spectrum(name).column("magnitude"), both[1].spectrum(name).column("magnitude")));
        }
        both[0].field_map("m").save("on.csv"); both[1].field_map("m").save("off.csv");
        print(apart.call(load_table("on.csv").column("hz_real"), load_table("off.csv").column("hz_real")));"#,
    );
    gaps.into_iter().for_each(|gap| assert_at_most!(gap, 2e-3));
}

#[test]
fn runs_side_by_side_give_the_same_bits() {
    let code = r#"add(box([0, 0, 0], [5, 3, 2]*cm) + sphere([0, 0, 0], 2*cm), pec); frequencies(1*GHz, 2*GHz, 3);
        print(monostatic(#{ theta: 70, phi: linspace(0, 350, 36) }).rcs().column("phase_theta_deg"))"#;
    let [one, three] =
        ["1", "3"].map(|threads| Folder::new().run(&["--threads", threads, "-e", code]));
    assert!(
        three.stderr.contains("3 side by side") && !one.stderr.contains("side by side"),
        "{three:?}"
    );
    assert_eq!(one.printed(), three.printed());
}
