//! The S-parameters of two dipoles side by side, saved as Touchstone.

use fdtd_script::{Material, Result, RunOptions, Scene, Shape};

fn main() -> Result<()> {
    let mut scene = Scene::new();
    for (name, x) in [("left", -0.04), ("right", 0.04)] {
        scene.add(Shape::wire(&[[x, 0.0, -0.07], [x, 0.0, 0.07]], 0.5e-3)?, Material::pec());
        scene.add_port(name, [x, 0.0, -1e-3], [x, 0.0, 1e-3], 73.0)?;
    }
    scene.set_band(0.8e9, 1.2e9, 9)?;

    let solution = scene.transmit(RunOptions::new())?;
    for warning in solution.warnings() {
        eprintln!("warning: {warning}");
    }
    let table = solution.s_parameters()?;
    println!("{}", table.select(&["frequency_hz", "s11_db", "s21_db"])?);
    table.save("coupled_dipoles.s2p")
}
