//! The boundary that a scene gets, if it can have the one that it asks for.

use crate::grid::LEAST_PADDING;
use crate::material::{Field, Material};
use crate::scene::{Domain, Ground, Structure};
use crate::solver::Boundary;
use crate::support::error::{Error, Result, Subject};

/// The cells of the PML around a ground: by default, and at least. A thinner one leaves no room for the slabs that stand for the ground
/// while the cells are filled.
const GROUND_PML: (usize, usize) = (6, 6);
/// The same for a periodic scene, where it must absorb a grazing order.
const PERIODIC_PML: (usize, usize) = (12, 10);

/// A problem space that is fixed by nodes keeps a PML of this many, and so its number of cells.
const FIXED_PML: usize = 8;

/// The boundary of a scene with these `materials`, with nothing left to its default.
pub(super) fn boundary_of(structure: &Structure, materials: &[Material]) -> Result<Boundary> {
    structure.ground().into_iter().try_for_each(check_materials)?;
    check_grid(structure).map_err(|error| error.about(Subject::Grid))?;
    let acts_on = |field| materials.iter().any(|material| material.acts_on(field));
    let field = if acts_on(Field::H) && !acts_on(Field::E) { Field::H } else { Field::E };
    let ((usual, least), what) = match structure.domain {
        Domain::Open => {
            return Ok(structure
                .boundary
                .with_defaults(structure.grid.nodes.map(|_| FIXED_PML), field));
        }
        Domain::Layered(_) => (GROUND_PML, "a ground"),
        Domain::Periodic(..) => (PERIODIC_PML, "a periodic scene"),
    };
    let boundary = structure.boundary.with_defaults(Some(usual), field);
    if boundary.needs().layer < least {
        return Err(Error::new(format!("{what} needs a PML of at least {least} cells"))
            .hint("leave out the call to boundary")
            .about(Subject::Boundary));
    }
    Ok(boundary)
}

/// Refuses a problem space that does not suit a period or a ground.
fn check_grid(Structure { grid, domain, .. }: &Structure) -> Result<()> {
    let (period, ground) = (domain.period(), domain.ground());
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
