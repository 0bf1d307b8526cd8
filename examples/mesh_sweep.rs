//! The RCS of a metal part from a mesh file in millimetres, all round the horizon, with error bars.
//!
//! `cargo run --release --example mesh_sweep -- part.stl 3` solves it at 3 GHz.

use std::error::Error;

use fdtd_script::{Material, Polarization, RunOptions, Scene, Shape};

fn main() -> Result<(), Box<dyn Error>> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let [path, gigahertz] = &arguments[..] else {
        return Err("give a mesh file and a frequency in GHz".into());
    };
    let (shape, doubts) = Shape::mesh(path.as_ref(), Some(1e-3))?;
    let mut scene = Scene::new();
    scene.add(shape, Material::pec());
    scene.set_frequencies(&[gigahertz.parse::<f64>()? * 1e9])?;

    let phis: Vec<f64> = (0..360).map(f64::from).collect();
    let both = [Polarization::Theta, Polarization::Phi];
    let solution =
        scene.monostatic(&[90.0], &phis, &both, RunOptions::new().with_error_estimate())?;
    for warning in doubts.iter().chain(solution.warnings()) {
        eprintln!("warning: {warning}");
    }
    println!("{solution}");
    Ok(solution.rcs()?.save("mesh_sweep.csv")?)
}
