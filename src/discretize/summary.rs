//! A plan as it is shown before a run.

use std::fmt;

use super::grid::Grid;
use super::plan::{CellChoice, Plan};
use crate::material::{Field, Material};
use crate::scene::Boundary;
use crate::support::units::{short, si};

/// How many materials are listed.
const LISTED_MATERIALS: usize = 8;

impl fmt::Display for Plan {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (Grid { cell, dt, .. }, [nx, ny, nz]) = (&self.grid, self.cells());
        let boundary = match self.boundary {
            Boundary::Pml { cells } => format!("a PML of {cells}"),
            Boundary::Mur { second_order, field } => {
                let order = if second_order { "second" } else { "first" };
                format!("{order}-order Mur walls on {:?}", field.unwrap_or(Field::E))
            }
        };
        writeln!(f, "cells       {nx} × {ny} × {nz} = {}, with {boundary}", self.cell_count())?;
        let sizes = cell.to_array().map(|size| si(size, "m"));
        let is_cubic = cell.min_element() == cell.max_element();
        let size = if is_cubic { sizes[0].clone() } else { sizes.join(" × ") };
        match &self.cell_choice {
            CellChoice::Given => writeln!(f, "cell size   {size}"),
            CellChoice::Waves(material) => {
                writeln!(f, "cell size   {size}, chosen for the waves in {}", material.label())
            }
            CellChoice::Feature(feature) => writeln!(f, "cell size   {size}, chosen for {feature}"),
            CellChoice::Wire(length) => {
                writeln!(f, "cell size   {size}, chosen for a wire {} long", si(*length, "m"))
            }
            CellChoice::Object => {
                writeln!(f, "cell size   {size}, chosen for the size of the object")
            }
        }?;
        let vacuum = Material::vacuum();
        let media = [&vacuum]
            .into_iter()
            .chain(self.materials.iter().filter(|&material| *material != vacuum));
        let mut counts: Vec<_> =
            media.filter_map(|m| Some((self.cells_per_wavelength(m)?, m))).collect();
        if counts.len() > LISTED_MATERIALS {
            counts[1..].sort_by(|a, b| a.0.total_cmp(&b.0));
        }
        let mut label = "resolution";
        for (count, material) in counts.iter().take(LISTED_MATERIALS) {
            let count = short((count * 10.0).round() / 10.0);
            writeln!(f, "{label:12}{count} cells per wavelength in {}", material.label())?;
            label = "";
        }
        if counts.len() > LISTED_MATERIALS {
            writeln!(
                f,
                "{label:12}and no fewer in {} other materials",
                counts.len() - LISTED_MATERIALS
            )?;
        }
        for metal in self
            .materials
            .iter()
            .filter(|&material| material.is_pec() && *material != Material::pec())
            .take(LISTED_MATERIALS)
        {
            writeln!(f, "metal       {}", metal.label())?;
        }
        write!(f, "time step   {}", si(*dt, "s"))
    }
}
