//! The user's wishes for the grid and its outer boundary.

use std::fmt;

use crate::geometry::Shape;
use crate::material::Field;
use crate::support::error::{Error, Result, positive};

/// The default thickness of a PML. One cell less shows in the faint echoes of a sheet that is lit edge-on.
const PML_CELLS: usize = 5;
/// A fixed problem space keeps this one, and so its number of cells.
const FIXED_PML_CELLS: usize = 8;

/// How the grid is to be laid. What is left open is chosen from the object and the frequencies.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct GridSettings {
    pub resolution: Resolution,
    /// Free cells between the object and the boundary.
    pub padding: Option<usize>,
    /// The number of nodes along each axis of a fixed problem space.
    pub nodes: Option<[usize; 3]>,
    /// Where the first node of a fixed problem space lies.
    pub origin: Option<[f64; 3]>,
    pub surfaces: Surfaces,
    /// Whether the grid may be turned to suit the object.
    pub align: Option<bool>,
    /// Whether mirror planes of the object may be used to solve less.
    pub symmetry: Option<bool>,
    /// Whether cells may differ in size along an axis.
    pub graded: Option<bool>,
    /// What multiplies every size of cell, for an error estimate.
    pub coarsening: Option<f64>,
    /// The share of a cell by which a fitted grid is moved back, where no sheet holds it in place.
    pub shift: [f64; 3],
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) enum Resolution {
    #[default]
    Automatic,
    Cell([f64; 3]),
    /// In free space, at the highest frequency.
    CellsPerWavelength(f64),
}

/// Cells no larger than `cell` along x, y and z, within the bounds of `shape`.
#[derive(Clone, Debug)]
pub(crate) struct Refinement {
    pub shape: Shape,
    pub cell: [f64; 3],
}

/// How a surface that passes through a cell is treated.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Surfaces {
    #[default]
    Conformal,
    Staircase,
}

impl GridSettings {
    pub(super) fn checked(self) -> Result<Self> {
        match self.resolution {
            Resolution::Automatic => {}
            Resolution::Cell(cell) => {
                cell.into_iter().try_for_each(|d| positive("the cell size", d).map(drop))?
            }
            Resolution::CellsPerWavelength(count) => drop(positive("cells_per_wavelength", count)?),
        }
        if self.origin.is_some() && self.nodes.is_none() {
            return Err(Error::new("origin places a fixed problem space, so it needs nodes"));
        }
        if self.origin.is_some_and(|origin| !origin.iter().all(|x| x.is_finite())) {
            return Err(Error::new("origin must have finite coordinates"));
        }
        if self.padding.is_some() && self.nodes.is_some() {
            return Err(Error::new(
                "nodes fixes the problem space, so padding has no meaning with it",
            ));
        }
        if self.nodes.is_some_and(|nodes| nodes.iter().any(|&count| count < 2)) {
            return Err(Error::new("a problem space needs at least 2 nodes along each axis"));
        }
        Ok(self)
    }
}

/// What absorbs the scattered wave at the outside of the grid.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Boundary {
    /// A perfectly matched layer, this many cells thick, outside the problem space.
    Pml { cells: Option<usize> },
    /// Mur's condition on the walls of the problem space. By default it acts on H if the object is
    /// purely magnetic, and otherwise on E.
    Mur { second_order: bool, field: Option<Field> },
}

impl Boundary {
    /// The cells that it adds outside the problem space, on each side.
    pub fn layer(self) -> usize {
        if let Self::Pml { cells } = self { cells.unwrap_or(PML_CELLS) } else { 0 }
    }

    /// The same with the thickness that it has around this `grid`.
    pub fn around(self, grid: &GridSettings) -> Self {
        match self {
            Self::Pml { cells: None } if grid.nodes.is_some() => {
                Self::Pml { cells: Some(FIXED_PML_CELLS) }
            }
            _ => self,
        }
    }

    /// A perfectly matched layer, of the default thickness unless one is given.
    pub fn pml(cells: Option<usize>) -> Result<Self> {
        match cells {
            None | Some(4..=1000) => Ok(Self::Pml { cells }),
            Some(cells) => {
                Err(Error::new(format!("a PML must be 4 to 1000 cells thick, not {cells}")))
            }
        }
    }
}

impl Default for Boundary {
    fn default() -> Self {
        Self::Pml { cells: None }
    }
}

impl fmt::Display for Boundary {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Pml { .. } => write!(f, "a PML of {}", self.layer()),
            Self::Mur { second_order, field } => {
                let order = if second_order { "second" } else { "first" };
                write!(f, "{order}-order Mur walls on {:?}", field.unwrap_or(Field::E))
            }
        }
    }
}
