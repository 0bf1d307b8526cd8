//! A plan as it is shown before a run.

use std::fmt;

use super::{CellChoice, Plan};
use crate::material::{Field, Material};
use crate::scene::{Boundary, Period};
use crate::support::units::{short, si};

/// How many materials are listed.
const LISTED_MATERIALS: usize = 8;

impl fmt::Display for Plan {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let [nx, ny, nz] = self.cells();
        let boundary = match self.boundary {
            Boundary::Pml { .. } => format!("a PML of {}", self.boundary.layer()),
            Boundary::Mur { second_order, field } => {
                let order = if second_order { "second" } else { "first" };
                format!("{order}-order Mur walls on {:?}", field.unwrap_or(Field::E))
            }
        };
        writeln!(f, "cells       {nx} × {ny} × {nz} = {}, with {boundary}", self.cell_count())?;
        if self.frame.is_oblique() {
            let [x, y, z] = [0, 1, 2].map(|axis| {
                self.frame
                    .axis(axis)
                    .to_array()
                    .map(|x| short((x * 1e3).round() / 1e3 + 0.0))
                    .join(", ")
            });
            writeln!(f, "grid axes   x′ [{x}], y′ [{y}], z′ [{z}], to suit the object")?;
        } else if self.is_held {
            writeln!(
                f,
                "grid axes   the scene's own, which its maps, probes or refinements need; others would suit the object better"
            )?;
        }
        if let Some(ground) = &self.scene.ground {
            let strata = ground.strata.iter().map(|it| match it.top - it.bottom {
                f64::INFINITY => it.material.label(),
                thickness => format!("{} of {}", si(thickness, "m"), it.material.label()),
            });
            writeln!(f, "ground      {}", strata.collect::<Vec<_>>().join(", on "))?;
        }
        if let (Some(Period(period)), Some(cell)) = (self.scene.period, &self.unit_cell) {
            let uniform = match cell.is_uniform {
                [false, false] => "",
                [true, false] => "; nothing changes along x",
                [false, true] => "; nothing changes along y",
                [true, true] => "; nothing changes along x or y",
            };
            writeln!(f, "period      {} × {}{uniform}", si(period.x, "m"), si(period.y, "m"))?;
        }
        let size = self.cell_sizes();
        match &self.cell_choice {
            CellChoice::Refinement => writeln!(f, "cell size   {size}, as refined"),
            CellChoice::Given => writeln!(f, "cell size   {size}"),
            CellChoice::Waves(material) => {
                writeln!(f, "cell size   {size}, chosen for the waves in {}", material.label())
            }
            CellChoice::Feature(feature) => writeln!(f, "cell size   {size}, chosen for {feature}"),
            CellChoice::Wire(length) => {
                writeln!(f, "cell size   {size}, chosen for a wire {} long", si(*length, "m"))
            }
            CellChoice::Slot(width) => {
                writeln!(f, "cell size   {size}, chosen for a slot {} wide", si(*width, "m"))
            }
            CellChoice::Gap(length) => {
                writeln!(f, "cell size   {size}, chosen for a gap {} long", si(*length, "m"))
            }
            CellChoice::Dipole => writeln!(f, "cell size   {size}, chosen for a point dipole"),
            CellChoice::Object => {
                writeln!(f, "cell size   {size}, chosen for the size of the object")
            }
        }?;
        let mut counts: Vec<_> =
            self.cells_per_wavelength().map(|(material, count)| (count, material)).collect();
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
        write!(f, "time step   {}", si(self.grid.dt, "s"))
    }
}

impl Plan {
    /// The size of the cells along each axis, or along all alike: one length, or a range.
    pub fn cell_sizes(&self) -> String {
        let (finest, coarsest) =
            (self.grid.finest(), self.grid.coarsest_in(self.grid.bounds(&self.space)));
        let sizes = self.frame.order().map(|axis| {
            match [finest, coarsest].map(|cell| si(cell[axis], "m")) {
                [least, most] if least == most => least,
                [least, most] => format!("{least} to {most}"),
            }
        });
        if sizes.iter().all(|size| *size == sizes[0]) {
            sizes[0].clone()
        } else {
            sizes.join(" × ")
        }
    }
}
