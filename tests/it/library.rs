//! The Rust library gives what a script does, and makes the same checks.

use fdtd_script::{
    Axis, Boundary, Circuit, Direction, Field, FieldPart, GridSettings, MapRequest, Material,
    Polarization, Quantity, Response, Result, RunOptions, Scene, Sensor, Shape, Solution, Table,
    Waveform, Window,
};

use crate::{Folder, assert_at_most};

/// Asserts that the `tables` have the bytes of those that a `script` ends with, as a list.
#[track_caller]
fn assert_as_in_script(tables: &[Table], script: &str) {
    let folder = Folder::new();
    let code =
        format!("let all = {{ {script} }}; for (t, n) in all {{ t.save(`script/${{n}}.csv`); }}");
    folder.run(&["-e", &code]).printed();
    for (number, table) in tables.iter().enumerate() {
        table.save(folder.path(&format!("library/{number}.csv"))).unwrap();
    }
    folder.assert_same_files("script", "library");
}

fn ball() -> Result<Scene> {
    let mut scene = Scene::new();
    scene.add(Shape::sphere([0.0, 0.0, 0.03], 0.02)?, Material::pec());
    scene.set_band(1e9, 3e9, 9)?;
    Ok(scene)
}

const BALL: &str = "add(sphere([0, 0, 0.03], 0.02), pec); frequencies(1e9, 3e9, 9);";

fn glass() -> Result<Material> {
    Ok(Material::new(Response::constant(4.0)?, Response::constant(1.0)?))
}

#[test]
fn a_wave_with_probes_and_maps() -> Result<()> {
    let mut scene = ball()?;
    scene.set_plane_wave(Direction::new(30.0, 10.0)?, Polarization::Phi);
    scene.set_waveform(Waveform::Gaussian(None), 2.0)?;
    scene.observe_all(&[0.0, 90.0], &[0.0, 45.0])?;
    scene.set_grid(GridSettings::new().cells_per_wavelength(15.0).padding(6))?;
    scene.set_boundary(Boundary::pml(Some(7))?);
    scene.add_probe(
        "p",
        Sensor::Field(Field::H, Axis::X, [0.0, 0.0, 0.06]),
        FieldPart::Scattered,
    )?;
    let map = MapRequest::at_frequencies("m", Quantity::Field(Field::E), &[2e9]);
    scene.add_field_map(map.between(Axis::Y, 0.0, 0.0))?;
    let r = scene.run(RunOptions::new().with_cross_sections())?;
    let tables = [
        r.rcs()?,
        r.far_field()?.0,
        r.cross_sections()?,
        r.probe("p")?,
        r.spectrum("p")?,
        r.field_map("m")?,
        r.range_profile(Window::Hann)?,
    ];
    let script = r#"plane_wave(#{ theta: 30, phi: 10, polarization: "phi", waveform: "gaussian", amplitude: 2 });
        far_field(#{ theta: [0, 90], phi: [0, 45] }); grid(#{ cells_per_wavelength: 15, padding: 6 }); boundary("pml", #{ cells: 7 });
        probe("p", "hx", [0, 0, 0.06], #{ field: "scattered" }); field_map("m", "e", #{ y: 0, frequency: 2e9 });
        let r = run(#{ cross_sections: true });
        [r.rcs(), r.far_field(), r.cross_sections(), r.probe("p"), r.spectrum("p"), r.field_map("m").to_table(), r.range_profile(#{ window: "hann" })]"#;
    assert_as_in_script(&tables, &format!("{BALL} {script}"));
    Ok(())
}

#[test]
fn a_sweep_over_a_ground_with_error_bars() -> Result<()> {
    let mut scene = ball()?;
    scene.set_ground(Material::pec(), &[(glass()?, 0.01)])?;
    let both = [Polarization::Theta, Polarization::Phi];
    let r = scene.monostatic(&[20.0], &[0.0], &both, RunOptions::new().with_error_estimate())?;
    let script = r#"ground(pec, #{ layers: [[material(#{ eps: 4 }), 0.01]] });
        let r = monostatic(#{ theta: 20, polarization: ["theta", "phi"], estimate_error: true }); [r.rcs(), r.polarimetry()]"#;
    assert_as_in_script(&[r.rcs()?, r.polarimetry()?], &format!("{BALL} {script}"));
    assert_eq!(r.rcs()?.filter(|row| row % 9 == 0).texts("polarization")?, ["theta", "phi"]);
    Ok(())
}

#[test]
fn a_periodic_scene_keeps_its_ground_in_either_order() -> Result<()> {
    let mut scene = Scene::new();
    scene.set_ground(glass()?, &[])?;
    scene.set_periods([0.01, 0.01])?;
    scene.add(Shape::plate([0.0; 3], [0.005, 0.01, 0.0])?, Material::resistive(100.0)?);
    scene.set_frequencies(&[8e9])?;
    let r = Solution::of(&scene)?;
    assert_as_in_script(
        &[r.reflection()?, r.orders()?, scene.fresnel(glass()?, &[])?],
        "periodic([0.01, 0.01]); ground(material(#{ eps: 4 })); add(plate([0, 0, 0], [0.005, 0.01, 0]), resistive(100));
        frequencies(8e9); let r = run(); [r.reflection(), r.orders(), fresnel([], material(#{ eps: 4 }))]",
    );
    Ok(())
}

#[test]
fn a_loaded_antenna() -> Result<()> {
    let mut scene = Scene::new();
    scene.add(Shape::wire(&[[0.0, 0.0, -0.07], [0.0, 0.0, 0.07]], 1e-3)?, Material::pec());
    scene.add_port("feed", [0.0, 0.0, -1e-3], [0.0, 0.0, 1e-3], 73.0)?;
    scene.add_load(
        [0.0, 0.0, 0.03],
        [0.0, 0.0, 0.032],
        Circuit::parallel(Some(90.0), Some(1e-8), None)?,
    )?;
    scene.set_frequencies(&[1e9])?;
    let r = scene.transmit(RunOptions::new())?;
    assert_as_in_script(
        &[r.impedance()?, r.s_parameters()?, r.gain()?, r.efficiency()?],
        r#"add(wire([[0, 0, -0.07], [0, 0, 0.07]], 1e-3), pec); port("feed", [0, 0, -1e-3], [0, 0, 1e-3], #{ impedance: 73 });
        lumped([0, 0, 0.03], [0, 0, 0.032], #{ r: 90, l: 1e-8, parallel: true }); frequencies(1e9);
        let r = transmit(); [r.impedance(), r.s_parameters(), r.gain(), r.efficiency()]"#,
    );
    Ok(())
}

#[test]
fn a_material_is_fitted_to_its_own_saved_table() -> Result<()> {
    let folder = Folder::new();
    let water = Material::new(Response::debye(5.0, 80.0, 1e-11)?, Response::constant(1.0)?);
    water.eps_mu(&[1e9, 3e9, 1e10, 2e10, 4e10])?.save(folder.path("water.csv"))?;
    let (fitted, warnings) = Material::fit(&Table::load(folder.path("water.csv"))?, None, None)?;
    let [found, exact] =
        [fitted, water].map(|it| it.eps_mu(&[1.5e10]).unwrap().numbers("eps_imag").unwrap()[0]);
    assert_at_most!((found / exact - 1.0).abs(), 0.005);
    assert!(warnings.is_empty(), "{warnings:?}");
    Ok(())
}

#[test]
fn bad_input_is_an_error_that_names_its_cause() -> Result<()> {
    type Slip = fn(&mut Scene) -> Result<()>;
    fn sweep(scene: &Scene, thetas: &[f64], options: RunOptions) -> Result<()> {
        scene.monostatic(thetas, &[0.0], &[Polarization::Phi], options).map(drop)
    }
    fn map(frames: usize) -> MapRequest {
        MapRequest::through_time("m", Quantity::SurfaceCurrent, frames, None)
    }
    let slips: [(Slip, &str); 14] = [
        (|it| it.set_band(2e9, 1e9, 5), "runs backwards"),
        (|it| it.set_band(1e9, 2e9, 1), "`count` must be"),
        (|it| it.set_periods([0.01, f64::NAN]), "a period"),
        (|it| it.set_waveform(Waveform::Automatic, 0.0), "must not be zero"),
        (|it| it.add_port("a", [0.0; 3], [0.0; 3], 50.0), "two different points"),
        (|it| it.add_dipole([f64::NAN; 3], [1.0; 3], Field::E), "finite"),
        (|it| it.add_field_map(map(0)), "at least 1"),
        (|it| it.add_field_map(map(1).between(Axis::X, 1.0, 0.0)), "negative"),
        (|it| it.run(RunOptions::new().steps(0)).map(drop), "at least 1"),
        (|it| it.run(RunOptions::new().without_far_field()).map(drop), "record nothing"),
        (|it| it.transmit(RunOptions::new()).map(drop), "no port or dipole"),
        (|it| sweep(it, &[], RunOptions::new()), "at least one theta"),
        (|it| sweep(it, &[f64::NAN], RunOptions::new()), "finite"),
        (|it| sweep(it, &[0.0], RunOptions::new().with_cross_sections()), "one plane wave"),
    ];
    for (slip, cause) in slips {
        let error = slip(&mut ball()?).unwrap_err().to_string();
        assert!(error.contains(cause), "{error}");
    }
    Ok(())
}
