//! A plan as it is shown before a run.

use std::fmt;

use super::{CellChoice, Plan};
use crate::material::Material;
use crate::scene::Period;
use crate::support::units::{short, si, si_range};

/// How many materials are listed.
const LISTED_MATERIALS: usize = 8;

impl fmt::Display for Plan {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let [nx, ny, nz] = self.layout.cells();
        writeln!(
            f,
            "cells       {nx} × {ny} × {nz} = {}, with {}",
            self.layout.cell_count(),
            self.layout.boundary
        )?;
        self.write_axes(f)?;
        self.write_surroundings(f)?;
        writeln!(f, "cell size   {}{}", self.cell_sizes(), reason(&self.reasons.cell_choice))?;
        self.write_materials(f)?;
        write!(f, "time step   {}", si(self.layout.grid.dt, "s"))
    }
}

impl Plan {
    /// The size of the cells along each axis, or along all alike: one length, or a range.
    pub fn cell_sizes(&self) -> String {
        let finest = self.layout.grid.finest();
        let coarsest = self.layout.grid.coarsest_in(self.layout.grid.bounds(&self.layout.space));
        let sizes =
            self.layout.axes.order().map(|axis| si_range([finest[axis], coarsest[axis]], "m"));
        if sizes.iter().all(|size| *size == sizes[0]) {
            sizes[0].clone()
        } else {
            sizes.join(" × ")
        }
    }

    fn write_axes(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.layout.axes.is_oblique() {
            let [x, y, z] = [0, 1, 2].map(|axis| {
                self.layout
                    .axes
                    .axis(axis)
                    .to_array()
                    .map(|x| short((x * 1e3).round() / 1e3 + 0.0))
                    .join(", ")
            });
            writeln!(f, "grid axes   x′ [{x}], y′ [{y}], z′ [{z}], to suit the object")?;
        } else if self.reasons.is_held {
            writeln!(
                f,
                "grid axes   the scene's own, which its maps, probes or refinements need; others would suit the object better"
            )?;
        }
        Ok(())
    }

    /// Its ground and its period.
    fn write_surroundings(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(ground) = self.matter.structure.ground() {
            let strata = ground.strata.iter().map(|it| match it.top - it.bottom {
                f64::INFINITY => it.material.label(),
                thickness => format!("{} of {}", si(thickness, "m"), it.material.label()),
            });
            writeln!(f, "ground      {}", strata.collect::<Vec<_>>().join(", on "))?;
        }
        if let Some(Period(period)) = self.matter.structure.period() {
            let uniform = match self.reasons.is_uniform {
                [false, false] => "",
                [true, false] => "; nothing changes along x",
                [false, true] => "; nothing changes along y",
                [true, true] => "; nothing changes along x or y",
            };
            writeln!(f, "period      {} × {}{uniform}", si(period.x, "m"), si(period.y, "m"))?;
        }
        Ok(())
    }

    fn write_materials(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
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
            .matter
            .materials
            .iter()
            .filter(|&material| material.is_pec() && *material != Material::pec())
            .take(LISTED_MATERIALS)
        {
            writeln!(f, "metal       {}", metal.label())?;
        }
        Ok(())
    }
}

/// What follows the size of the cell.
fn reason(choice: &CellChoice) -> String {
    let cause = match choice {
        CellChoice::Given => return String::new(),
        CellChoice::Refinement => return ", as refined".into(),
        CellChoice::Waves(material) => format!("the waves in {}", material.label()),
        CellChoice::Feature(feature) => feature.to_string(),
        CellChoice::Wire(length) => format!("a wire {} long", si(*length, "m")),
        CellChoice::Slot(width) => format!("a slot {} wide", si(*width, "m")),
        CellChoice::Gap(length) => format!("a gap {} long", si(*length, "m")),
        CellChoice::Dipole => "a point dipole".into(),
        CellChoice::Object => "the size of the object".into(),
    };
    format!(", chosen for {cause}")
}
