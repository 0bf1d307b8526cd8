//! Rims, wedges and slots, at any angle and offset.

use crate::{assert_at_most, numbers, random_pose, rayleigh_dbsm};

/// A script function for the frequency of the faintest echo in a table. It gives NaN if any echo is NaN.
const NULL: &str = r#"fn null_hz(rcs) {
    let levels = rcs.column("rcs_dbsm");
    if is_nan(min(levels)) { min(levels) } else { rcs.column("frequency_hz")[argmin(levels)] }
}"#;

/// By how many dB the echo of a small `shape` exceeds that of the polarizabilities αe + αm, for each of the
/// `waves`: where it comes from, its E, and that sum. The cells are 1 cm, and the shape is posed at random.
fn rayleigh_errors<const N: usize>(
    shape: &str,
    waves: [(&str, &str, f64); N],
    seed: u64,
) -> [f64; N] {
    let (axis, turn, shift) = random_pose(&mut fastrand::Rng::with_seed(seed), 0.005);
    let runs = waves.map(|(from, e, _)| {
        format!(r#"light(turned({from}, {axis:?}, {turn}), turned({e}, {axis:?}, {turn})); print(run().rcs().column("rcs_dbsm")[0]);"#)
    });
    let levels: [f64; N] = numbers(&format!(
        "add({shape}.rotate({axis:?}, {turn}).translate({shift:?}), pec); frequencies(c0 / 10); grid(#{{ cell: 1*cm, nodes: 31 }}); {}",
        runs.concat()
    ));
    std::array::from_fn(|n| levels[n] - rayleigh_dbsm(waves[n].2))
}

#[test]
fn a_disk_has_its_static_polarizabilities_in_any_pose() {
    // Broadside it has αe = 16a³/3, and edge-on αm = 8a³/3 as well. A rim that is 0.1 cell out costs 0.35 dB.
    let cube = 0.075f64.powi(3);
    let waves =
        [("[0, 0, 1]", "[1, 0, 0]", 16.0 * cube / 3.0), ("[0, 1, 0]", "[1, 0, 0]", 8.0 * cube)];
    for seed in 1..=4 {
        for error in rayleigh_errors(r#"disk([0, 0, 0], [0, 0, 1], 7.5*cm)"#, waves, seed) {
            assert_at_most!(error.abs(), 0.066);
        }
    }
}

#[test]
fn a_sheet_in_a_plane_of_nodes_has_its_rim_in_place_at_any_offset() {
    // A square of side s has αe = 1.040·s³ and αm = 0.455·s³, by duality with a square aperture.
    for side in [0.1004, 0.104, 0.108, 0.1096f64] {
        let [level] = numbers(&format!(
            r#"add(plate([0, 0, 0], [{side}, {side}, 0]), pec); frequencies(c0 / 10); grid(#{{ cell: 1*cm }});
            plane_wave(#{{ theta: 90, polarization: "phi" }}); print(run().rcs().column("rcs_dbsm")[0]);"#
        ));
        assert_at_most!((level - rayleigh_dbsm(1.495 * side.powi(3))).abs(), 0.25);
    }
}

#[test]
fn a_cube_has_its_static_polarizabilities_in_any_pose() {
    // αe = 3.644·V and αm = 1.638·V (Sihvola, Ylä-Oijala, Järvenpää and Avelin, 2004).
    let waves = [("[0, 0, 1]", "[1, 0, 0]", (3.644 + 1.638) * 0.09f64.powi(3))];
    for seed in 1..=4 {
        assert_at_most!(
            rayleigh_errors("box([-4.5, -4.5, -4.5]*cm, [4.5, 4.5, 4.5]*cm)", waves, seed)[0].abs(),
            0.18
        );
    }
}

#[test]
fn a_narrow_slot_resonates_alike_at_any_angle_offset_and_depth() {
    let mut random = fastrand::Rng::with_seed(5);
    for thickness in [0.0, 0.0, 0.0, 0.0, 0.8, 0.8, 5.0, 5.0] {
        let (turn, offset) = (90.0 * random.f64(), 2.8 * random.f64());
        let kind = if thickness == 0.0 { "plate" } else { "box" };
        let [aligned, sloping] = numbers(&format!(
            r#"{NULL} let slot = box([-22.5, {offset} - 0.25, -9]*mm, [22.5, {offset} + 0.25, 9]*mm);
            add(({kind}([-30, -30, 0]*mm, [30, 30, {thickness}]*mm) - slot).rotate("z", {turn}), pec);
            plane_wave(#{{ phi: {turn}, polarization: "phi" }}); frequencies(2.5*GHz, 4*GHz, 151);
            for align in [true, false] {{ grid(#{{ cell: 2.8*mm, align: align }}); print(null_hz(run().rcs())); }}"#
        ));
        // Cells of 0.5 mm give 3.29 GHz.
        assert_at_most!((aligned / 3.29e9 - 1.0).abs(), 0.016);
        assert_at_most!(
            (sloping / 3.29e9 - 1.0).abs(),
            if thickness == 0.0 { 0.04 } else { 0.065 }
        );
    }
}

#[test]
fn a_sealed_box_with_thin_walls_has_the_edges_of_a_solid_one() {
    let [gap, warnings] = numbers(
        r#"let solid = box([0, 0, 0], [83, 83, 83]*mm);
        let runs = [solid, solid - box([2, 2, 2]*mm, [81, 81, 81]*mm)].map(|shape| {
            reset(); add(shape, pec); grid(#{ cell: 1*cm }); frequencies([0.5*GHz, 1*GHz, 1.5*GHz]);
            run()
        });
        print(runs[0].rcs().compare(runs[1].rcs()).max_db); print(runs[1].warnings.len());"#,
    );
    assert_at_most!(gap, 0.14);
    assert_eq!(warnings, 0.0);
}

#[test]
fn a_slot_through_a_plate_that_no_plane_of_nodes_holds_is_reported() {
    let scene = r#"add((box([-30, -30, 0]*mm, [30, 30, 2]*mm) - box([-22.5, -0.25, -9]*mm, [22.5, 0.25, 9]*mm)).rotate("z", 10), pec);
        plane_wave(#{ phi: 10, polarization: "phi" }); frequencies(2.5*GHz, 4*GHz, 151);
        grid(#{ cell: 2.3*mm });
        let r = run();
        print(r.warnings.len());
        grid(#{ cell: 2.3*mm, nodes: [43, 43, 13], origin: [-48, -48, -13.95]*mm });
        print(run(#{ steps: 1 }).warnings.filter(|warning| warning.contains("the slot")).len());
        print(null_hz(r.rcs()));"#;
    let [fitted, between, null] = numbers(&format!("{NULL}{scene}"));
    assert_eq!([fitted, between], [0.0, 1.0]);
    assert_at_most!((null / 3.29e9 - 1.0).abs(), 0.007);
}
