//! What a ground asks of the grid.

use glam::DVec3;

use super::cells::details::{CellChoice, Zone};
use super::cells::resolution::{cell_for_waves, resolved_index};
use crate::geometry::Bounds;
use crate::material::Field;
use crate::scene::{Boundary, Ground, Scene, Stratum, highest};
use crate::support::error::{Error, Result, Subject};
use crate::support::units::C0;

/// The default thickness of the PML. A thinner one leaves no room for the slabs that stand for the ground
/// while the cells are filled.
const PML_CELLS: usize = 6;

/// The scene's boundary, if a grid with a ground can be laid.
pub(super) fn boundary(scene: &Scene) -> Result<Boundary> {
    if scene.grid.nodes.is_some() {
        return Err(Error::new("a problem space that is fixed by nodes cannot have a ground")
            .hint("leave out nodes, and build from shapes")
            .about(Subject::Grid));
    }
    match scene.boundary {
        Boundary::Pml { cells: None } => Ok(Boundary::Pml { cells: Some(PML_CELLS) }),
        boundary if boundary.layer() >= PML_CELLS => Ok(boundary),
        _ => Err(Error::new(format!("a ground needs a PML of at least {PML_CELLS} cells"))
            .hint("leave out the call to boundary")
            .about(Subject::Boundary)),
    }
}

/// Refuses what the grid cannot hold a ground of.
pub(super) fn check_materials(ground: &Ground) -> Result<()> {
    for material in ground.materials() {
        if material.sheet_resistance().is_some() {
            return Err(Error::new("a resistive sheet cannot be a layer of a ground")
                .hint("give it a thickness and a conductivity")
                .about(Subject::Ground));
        }
        if Field::BOTH
            .into_iter()
            .filter_map(|field| material.response(field, 0))
            .any(|it| it.infinite < 1.0)
        {
            return Err(Error::new(format!(
                "a ground cannot be made of {}, in which a wavefront would outrun light",
                material.label()
            ))
            .hint("its eps and mu must tend to 1 or more at high frequencies")
            .about(Subject::Ground));
        }
    }
    Ok(())
}

/// The levels of the interfaces, in the order in which they get planes of nodes. Metal must have one.
pub(super) fn levels(ground: &Ground) -> impl Iterator<Item = f64> {
    let metal = Some(ground.backing()).filter(|backing| backing.material.is_pec());
    metal.into_iter().chain(&ground.strata).map(|stratum| stratum.top)
}

/// The share of a stratum's wavenumber that the field has along each axis. What comes from the air varies
/// sideways only as it does there.
pub(super) fn wave_shares(scene: &Scene, stratum: &Stratum, frequency: f64) -> DVec3 {
    match stratum.material.index(frequency) {
        Some(index) if !scene.buries_any() => {
            DVec3::splat(resolved_index(index).max(1.0).recip()).with_z(1.0)
        }
        _ => DVec3::ONE,
    }
}

/// The cells that the waves in each stratum need, out to the edge of the grid.
pub(super) fn zones(
    scene: &Scene,
    object: Bounds,
    frequencies: &[f64],
) -> impl Iterator<Item = Zone> {
    let (path, all) = (
        scene.with_interfaces(object).size().length(),
        object.grown(1e3 * C0 / highest(frequencies)),
    );
    scene
        .ground
        .iter()
        .flat_map(|ground| &ground.strata)
        .filter(|stratum| !stratum.material.is_pec())
        .map(move |stratum| {
            let cell = cell_for_waves(&stratum.material, path, frequencies);
            let size =
                if scene.buries_any() { DVec3::splat(cell) } else { DVec3::INFINITY.with_z(cell) };
            Zone {
                bounds: stratum.within(all),
                size,
                choice: CellChoice::Waves(stratum.material.clone()),
            }
        })
}
