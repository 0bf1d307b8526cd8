//! The boundary that a scene gets, if it can have the one that it asks for.

use crate::grid::LEAST_PADDING;
use crate::material::{Field, Material};
use crate::scene::{Boundary, Ground, Scene};
use crate::support::error::{Error, Result, Subject};

/// The cells of the PML around a ground: by default, and at least. A thinner one leaves no room for the slabs that stand for the ground
/// while the cells are filled.
const GROUND_PML: (usize, usize) = (6, 6);
/// The same for a periodic scene, where it must absorb a grazing order.
const PERIODIC_PML: (usize, usize) = (12, 10);

/// With nothing left to its default.
pub(super) fn boundary_of(scene: &Scene, materials: &[Material]) -> Result<Boundary> {
    let acts_on = |field| materials.iter().any(|material| material.acts_on(field));
    scene.ground.iter().try_for_each(check_materials)?;
    check_grid(scene).map_err(|error| error.about(Subject::Grid))?;
    match scene.boundary {
        asked if scene.period.is_some() => thick_pml(asked, PERIODIC_PML, "a periodic scene"),
        asked if scene.ground.is_some() => thick_pml(asked, GROUND_PML, "a ground"),
        Boundary::Mur { second_order, field: None } => {
            let is_magnetic = acts_on(Field::H) && !acts_on(Field::E);
            Ok(Boundary::Mur {
                second_order,
                field: Some(if is_magnetic { Field::H } else { Field::E }),
            })
        }
        asked => Ok(asked.around(&scene.grid)),
    }
}

/// A PML of the `usual` cells, or what was `asked` for if that has the `least`. The error names `what` needs them.
fn thick_pml(asked: Boundary, (usual, least): (usize, usize), what: &str) -> Result<Boundary> {
    match asked {
        Boundary::Pml { cells: None } => Ok(Boundary::Pml { cells: Some(usual) }),
        _ if asked.layer() >= least => Ok(asked),
        _ => Err(Error::new(format!("{what} needs a PML of at least {least} cells"))
            .hint("leave out the call to boundary")
            .about(Subject::Boundary)),
    }
}

/// Refuses a problem space that does not suit a period or a ground.
fn check_grid(Scene { grid, period, ground, .. }: &Scene) -> Result<()> {
    if period.is_some() && grid.nodes.is_some() {
        Err(Error::new("the period sets the problem space, so nodes cannot")
            .hint("leave out nodes"))
    } else if period.is_some() && grid.padding.is_some_and(|padding| padding < LEAST_PADDING) {
        Err(Error::new(format!(
            "a periodic scene needs a padding of at least {LEAST_PADDING} cells"
        )))
    } else if ground.is_some() && grid.nodes.is_some() {
        Err(Error::new("a problem space that is fixed by nodes cannot have a ground")
            .hint("leave out nodes, and build from shapes"))
    } else {
        Ok(())
    }
}

/// Refuses what the grid cannot hold a ground of.
fn check_materials(ground: &Ground) -> Result<()> {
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
