//! The bodies and materials of a plan, as the grid is to hold them.

use std::sync::Arc;

use glam::DVec3;

use super::timing::cfl::least_index;
use super::timing::dispersion;
use crate::material::Material;
use crate::scene::{Structure, Surfaces};

/// What the voxelizer fills the grid with.
#[derive(Clone, Debug)]
pub(crate) struct Matter {
    /// In the grid's axes, with good conductors made perfect and with gaps cut for the loads.
    pub structure: Arc<Structure>,
    /// If that is periodic: the same with its bodies repeated beyond the period.
    pub copies: Option<Arc<Structure>>,
    /// Each distinct material, in the order of first use.
    pub materials: Vec<Material>,
    /// By body, and then by stratum of the ground: the place of its material in that list.
    pub material_numbers: Vec<usize>,
    /// By material: the largest cell that its waves meet, times their share of the wavenumber along each axis.
    pub material_cells: Vec<DVec3>,
    /// The frequency at which the grid's dispersion is cancelled, and the lowest that is wanted.
    pub tuned_frequency: f64,
    pub lowest_frequency: f64,
}

impl Matter {
    /// Whether nothing but a port can take up power.
    pub fn is_lossless(&self) -> bool {
        self.materials.iter().all(Material::is_lossless)
            && self
                .structure
                .loads
                .iter()
                .all(|load| load.port.is_some() || load.circuit.is_lossless())
    }

    /// `material`, which stands for the one of this `number`, as the grid must hold it in bulk for waves to
    /// cross it at their true speed. A staircase keeps Yee's plain scheme.
    pub fn compensated(&self, material: &Material, number: usize) -> Material {
        match self.structure.grid.surfaces {
            Surfaces::Conformal => {
                dispersion::compensated(material, self.material_cells[number], self.tuned_frequency)
            }
            Surfaces::Staircase => material.clone(),
        }
    }

    /// A bound on the refractive index that the fastest wavefront meets.
    pub fn least_index(&self) -> f64 {
        least_index(&self.materials)
    }
}
