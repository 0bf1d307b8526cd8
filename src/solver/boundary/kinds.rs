//! The list of absorbing boundaries. Each has a file of its own for its needs and its update.

use std::fmt;

use pulp::Simd;
use serde::Serialize;

use super::border::Needs;
use super::cpml;
use super::mur::{self, MurWalls, WallRow};
use crate::grid::Grid;
use crate::material::Field;
use crate::solver::runtime::fields::Around;
use crate::support::error::{Error, Result};

/// What absorbs the scattered wave at the outside of the grid.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
pub struct Boundary(Kind);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
enum Kind {
    Pml { cells: Option<usize> },
    Mur { second_order: bool, field: Option<Field> },
}

impl Boundary {
    /// A perfectly matched layer outside the problem space, so many `cells` thick or else as thick as suits the scene.
    pub fn pml(cells: Option<usize>) -> Result<Self> {
        match cells {
            None | Some(4..=1000) => Ok(Self(Kind::Pml { cells })),
            Some(cells) => {
                Err(Error::new(format!("a PML must be 4 to 1000 cells thick, not {cells}")))
            }
        }
    }

    /// Mur's condition of this `order`, 1 or 2, on the walls of the problem space. Unless a `field` is given it
    /// acts on H if the object is purely magnetic, and otherwise on E.
    pub fn mur(order: u8, field: Option<Field>) -> Result<Self> {
        match order {
            1 | 2 => Ok(Self(Kind::Mur { second_order: order == 2, field })),
            _ => Err(Error::new(format!("a Mur boundary is of order 1 or 2, not {order}"))),
        }
    }

    /// The boundary that scripts call `name`.
    pub(crate) fn named(name: &str, cells: Option<usize>, field: Option<Field>) -> Result<Self> {
        match (name, cells, field) {
            ("pml", _, None) => Self::pml(cells),
            ("mur1", None, _) => Self::mur(1, field),
            ("mur2", None, _) => Self::mur(2, field),
            ("pml", ..) => {
                Err(Error::new("a PML acts on both fields, so `field` has no meaning for it"))
            }
            ("mur1" | "mur2", ..) => {
                Err(Error::new("a Mur boundary has no thickness, so it takes no `cells`")
                    .hint("to move it away from the object, use grid(#{ padding })"))
            }
            _ => {
                Err(Error::new(format!(r#"`kind` must be "pml", "mur1" or "mur2", not {name:?}"#)))
            }
        }
    }

    /// The same with this thickness, or on this field, where the user has left that open.
    pub(crate) fn with_defaults(self, usual_cells: Option<usize>, usual_field: Field) -> Self {
        Self(match self.0 {
            Kind::Pml { cells } => Kind::Pml { cells: cells.or(usual_cells) },
            Kind::Mur { second_order, field } => {
                Kind::Mur { second_order, field: field.or(Some(usual_field)) }
            }
        })
    }

    pub(crate) fn needs(self) -> Needs {
        match self.0 {
            Kind::Pml { cells } => cpml::needs(cells),
            Kind::Mur { field, .. } => mur::needs(field),
        }
    }

    pub(in crate::solver) fn walls(self, grid: &Grid) -> Walls {
        match self.0 {
            Kind::Pml { .. } => Walls::Electric,
            Kind::Mur { second_order, field } => {
                Walls::Mur(MurWalls::new(grid, second_order, field.unwrap_or(Field::E)).into())
            }
        }
    }
}

impl Default for Boundary {
    fn default() -> Self {
        Self(Kind::Pml { cells: None })
    }
}

impl fmt::Display for Boundary {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.0 {
            Kind::Pml { .. } => write!(f, "a PML of {}", self.needs().layer),
            Kind::Mur { second_order, field } => {
                let order = if second_order { "second" } else { "first" };
                write!(f, "{order}-order Mur walls on {:?}", field.unwrap_or(Field::E))
            }
        }
    }
}

/// The outermost planes of the grid, as a time step meets them.
pub(crate) enum Walls {
    /// The tangential E stays zero, since its Courant numbers are.
    Electric,
    Mur(Box<MurWalls>),
}

impl Walls {
    /// The field that must be brought up to date on the walls in each step, if any.
    #[inline(always)]
    pub fn field(&self) -> Option<usize> {
        match self {
            Self::Electric => None,
            Self::Mur(mur) => Some(mur.field),
        }
    }

    /// The vectors of state that row (i, j) keeps for the walls.
    #[inline(always)]
    pub fn state_len(&self, i: usize, j: usize) -> usize {
        match self {
            Self::Electric => 0,
            Self::Mur(mur) => mur.state_len(i, j),
        }
    }

    /// Brings the walls of one row up to date. Puts those that lie beyond the grid `around` it.
    #[inline(always)]
    pub fn absorb<'a, S: Simd>(&self, simd: S, row: WallRow<'a, '_>, around: &mut Around<'a>) {
        match self {
            Self::Electric => {}
            Self::Mur(mur) => mur.absorb(simd, row, around),
        }
    }
}
