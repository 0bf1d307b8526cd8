//! The user's wishes for the grid.

use glam::DVec3;

use crate::geometry::Shape;
use crate::support::error::{Error, Result, Subject, positive};
use crate::support::units::C0;

/// How many frequencies a band is given when the user names only its ends.
pub(crate) const BAND_POINTS: usize = 201;

/// How the grid is to be laid. What is left open is chosen from the object and the frequencies.
///
/// ```
/// use fdtd_script::{GridSettings, Scene};
///
/// Scene::new().set_grid(GridSettings::new().cells_per_wavelength(30.0).symmetry(false))?;
/// # Ok::<(), fdtd_script::Error>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq)]
pub struct GridSettings {
    pub(crate) resolution: Resolution,
    /// Free cells between the object and the boundary.
    pub(crate) padding: Option<usize>,
    /// The number of nodes along each axis of a fixed problem space.
    pub(crate) nodes: Option<[usize; 3]>,
    /// Where the first node of a fixed problem space lies.
    pub(crate) origin: Option<[f64; 3]>,
    pub(crate) surfaces: Surfaces,
    /// Whether the grid may be turned to suit the object.
    pub(crate) align: Option<bool>,
    /// Whether mirror planes of the object may be used to solve less.
    pub(crate) symmetry: Option<bool>,
    /// Whether cells may differ in size along an axis.
    pub(crate) graded: Option<bool>,
    /// What multiplies every size of cell, for an error estimate.
    pub(crate) coarsening: Option<f64>,
    /// The share of a cell by which a fitted grid is moved back, where no sheet holds it in place.
    pub(crate) shift: [f64; 3],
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
    /// Settings that leave everything open.
    pub fn new() -> Self {
        Self::default()
    }

    /// Fixes the size of a cell along x, y and z.
    pub fn cell(self, sizes: [f64; 3]) -> Self {
        Self { resolution: Resolution::Cell(sizes), ..self }
    }

    /// Fixes the cells in a wavelength of free space, at the highest frequency.
    pub fn cells_per_wavelength(self, count: f64) -> Self {
        Self { resolution: Resolution::CellsPerWavelength(count), ..self }
    }

    /// Leaves so many free `cells` between the object and the boundary.
    pub fn padding(self, cells: usize) -> Self {
        Self { padding: Some(cells), ..self }
    }

    /// Fixes the problem space by its `nodes` along each axis. The first lies at the `origin`, or else it is centred.
    pub fn nodes(self, nodes: [usize; 3], origin: Option<[f64; 3]>) -> Self {
        Self { nodes: Some(nodes), origin, ..self }
    }

    /// Makes surfaces follow the edges of the cells, where they would cut through them.
    pub fn staircase(self) -> Self {
        Self { surfaces: Surfaces::Staircase, ..self }
    }

    /// Says whether the grid may be turned to suit the object.
    pub fn align(self, may: bool) -> Self {
        Self { align: Some(may), ..self }
    }

    /// Says whether the object's mirror planes may be used to solve less.
    pub fn symmetry(self, may: bool) -> Self {
        Self { symmetry: Some(may), ..self }
    }

    /// Says whether cells may differ in size along an axis.
    pub fn graded(self, may: bool) -> Self {
        Self { graded: Some(may), ..self }
    }

    /// The `stated` frequencies. With none but a given cell, a band up to 10 cells per wavelength.
    pub(crate) fn frequencies(&self, stated: &[f64]) -> Result<Vec<f64>> {
        match self.resolution {
            _ if !stated.is_empty() => Ok(stated.into()),
            Resolution::Cell(cell) => {
                let highest = C0 / (10.0 * DVec3::from(cell).max_element());
                Ok((1..BAND_POINTS)
                    .map(|n| highest * n as f64 / (BAND_POINTS - 1) as f64)
                    .collect())
            }
            _ => Err(Error::new("the scene has no frequencies")
                .hint("say where results are wanted, as in frequencies(100*MHz, 3*GHz)")
                .about(Subject::Frequencies)),
        }
    }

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
