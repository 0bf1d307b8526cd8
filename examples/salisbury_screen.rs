//! A resistive sheet a quarter of a wavelength over metal, as a periodic scene and exactly.

use fdtd_script::{Material, Result, RunOptions, Scene, Shape};

const PERIOD: f64 = 0.01;
const SPACING: f64 = 7.5e-3;

fn main() -> Result<()> {
    let sheet = Material::resistive(377.0)?;
    let mut scene = Scene::new();
    scene.set_periods([PERIOD; 2])?;
    scene.set_ground(Material::pec(), &[])?;
    scene.add(Shape::plate([0.0, 0.0, SPACING], [PERIOD, PERIOD, SPACING])?, sheet.clone());
    scene.set_band(4e9, 16e9, 7)?;

    let solved = scene.run(RunOptions::new())?.reflection()?;
    let exact = scene.fresnel(Material::pec(), &[(sheet, 0.0), (Material::vacuum(), SPACING)])?;

    println!("frequency  absorbed   exactly");
    let shares = solved.numbers("absorbed")?.iter().zip(exact.numbers("absorbed")?);
    for (frequency, (solved, exact)) in solved.numbers("frequency_hz")?.iter().zip(shares) {
        println!("{:5} GHz {solved:9.3} {exact:9.3}", frequency / 1e9);
    }
    Ok(())
}
