//! The backscatter of a metal ball against the angle from the zenith, in free space and over soil.

use fdtd_script::{Material, Polarization, Response, Result, RunOptions, Scene, Shape};

fn main() -> Result<()> {
    let mut scene = Scene::new();
    scene.add(Shape::sphere([0.0, 0.0, 0.08], 0.05)?, Material::pec());
    scene.set_frequencies(&[1e9])?;

    let thetas = [0.0, 20.0, 40.0, 60.0, 80.0];
    let sweep = |scene: &Scene| {
        scene.monostatic(&thetas, &[0.0], &[Polarization::Phi], RunOptions::new())?.rcs()
    };
    let alone = sweep(&scene)?;

    let soil = Material::new(Response::constant(9.0)?, Response::constant(1.0)?);
    scene.set_ground(soil.with_conductivity(0.01, 0.0)?, &[])?;
    let on_soil = sweep(&scene)?;

    println!("theta   alone  on soil");
    let levels = alone.numbers("rcs_dbsm")?.iter().zip(on_soil.numbers("rcs_dbsm")?);
    for (theta, (alone, on_soil)) in thetas.iter().zip(levels) {
        println!("{theta:4}° {alone:7.1} {on_soil:8.1} dBsm");
    }
    Ok(())
}
