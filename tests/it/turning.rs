//! The grid is turned to suit the object, and the user never sees that it was.

use crate::{assert_at_most, numbers, random_pose};

#[test]
fn a_body_that_is_turned_with_its_wave_gives_the_same_answer() {
    let mut random = fastrand::Rng::with_seed(13);
    for (shape, material) in [
        ("plate([0, 0, 0], [11, 7, 0]*cm)", "pec"),
        ("targets::dihedral(8*cm, 6*cm)", "pec"),
        ("targets::almond(15*cm)", "pec"),
        ("cylinder([0, 0, 0], [0, 0, 9*cm], 2*cm)", "pec"),
        ("box([0, 0, 0], [9, 6, 0.4]*cm)", "material(#{ eps: 4, sigma: 0.05 })"),
    ] {
        let (axis, angle, shift) = random_pose(&mut random, 0.1);
        let [gap] = numbers(&format!(
            r#"import "targets" as targets;
            let levels = [0, {angle}].map(|angle| {{
                reset(); frequencies(1*GHz, 2.5*GHz, 4);
                add({shape}.rotate({axis:?}, angle).translate({shift:?}), {material});
                let from = normalize([1, 0.5, 0.8]);
                light(turned(from, {axis:?}, angle), turned(normalize(cross(from, [0.3, 1, 0])), {axis:?}, angle));
                run().rcs().column("rcs_dbsm")
            }});
            print(gap(levels[0], levels[1]));"#
        ));
        assert_at_most!(gap, 0.05);
    }
}

#[test]
fn directions_phases_and_probes_stay_in_the_scenes_axes() {
    let [level, phase, probes @ ..]: [f64; 4] = numbers(
        r#"add(ellipsoid([0, 0, 0], [7, 3, 2]*cm).rotate([1, 2, 3], 50).translate([3, -2, 5]*cm), material(#{ eps: 2, sigma: 0.05 }));
        frequencies(1.5*GHz); plane_wave(#{ theta: 70, phi: 200, polarization: [1, 1] });
        far_field(#{ theta: [20, 100], phi: 40 });
        probe("e", "ey", [3, -2, 5]*cm, #{ field: "scattered" }); probe("s", "sz", [3, -2, 11]*cm);
        let both = [true, false].map(|on| { grid(#{ cell: 5*mm, align: on }); run() });
        if both[0].cells == both[1].cells { throw "not turned"; }
        for name in ["rcs_dbsm", "phase_phi_deg"] { print(gap(both[0].rcs().column(name), both[1].rcs().column(name))); }
        for name in ["e", "s"] {
            print(abs(both[0].spectrum(name).column("magnitude")[0] / both[1].spectrum(name).column("magnitude")[0] - 1));
        }"#,
    );
    assert_at_most!(level, 0.1);
    assert_at_most!(phase, 1.0);
    probes.into_iter().for_each(|gap| assert_at_most!(gap, 0.02));
}
