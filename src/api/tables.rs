//! Tables in files and pictures, and materials from tables.

use std::path::Path;

use crate::io::{self, TextFormat};
use crate::material::{Goal, Material};
use crate::support::error::{Error, Result};
use crate::support::system::files::{self, Durability};
use crate::table::Table;

impl Table {
    /// Reads CSV, text in columns, FEKO's `.ffe` or Touchstone. The headings of other programs also give our columns.
    pub fn load(path: impl AsRef<Path>) -> Result<Self> {
        io::load(path.as_ref(), &TextFormat { columns: None, decimal: None })
    }

    /// Writes the format that the name ends in: `.csv`, `.json`, `.npy`, `.npz`, `.ffe`, or `.s2p` and the like.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<()> {
        write(path.as_ref(), &io::encode(self, path.as_ref())?)
    }

    /// Draws the table as `.png`, `.svg` or `.pdf`, on axes that suit its columns. It needs the feature `plot`.
    #[cfg(feature = "plot")]
    pub fn plot(&self, path: impl AsRef<Path>) -> Result<()> {
        let tables = [(String::new(), self.clone())];
        write(path.as_ref(), &crate::plot::plot(&tables, &Default::default(), path.as_ref())?)
    }
}

impl Material {
    /// The passive material that follows a measured `table`, with any warnings about it. The columns are `frequency_hz`, and
    /// `eps_real` with `eps_imag`, `mu_real` with `mu_imag`, or all four. Up to so many `poles`, by default 8, are added until
    /// the relative misfit is below the `tolerance`, by default 0.005.
    pub fn fit(
        table: &Table,
        poles: Option<usize>,
        tolerance: Option<f64>,
    ) -> Result<(Self, Vec<String>)> {
        let usual = Goal::default();
        let goal = Goal {
            poles: poles.unwrap_or(usual.poles),
            tolerance: tolerance.unwrap_or(usual.tolerance),
        };
        let material = Self::fitted(&table.eps_mu_samples()?, goal)?;
        let warnings = table.unfitted_columns().into_iter().chain(material.poor_fit()).collect();
        Ok((material, warnings))
    }

    /// The relative ε and μ at these `frequencies`, conductivities included. Loss makes an imaginary part negative.
    pub fn eps_mu(&self, frequencies: &[f64]) -> Result<Table> {
        Table::of_eps_mu(self, frequencies)
    }
}

fn write(path: &Path, bytes: &[u8]) -> Result<()> {
    std::path::absolute(path)
        .and_then(|path| files::replace(&path, bytes, Durability::Synced))
        .map_err(|cause| Error::new(format!("cannot write `{}`: {cause}", path.display())))
}
