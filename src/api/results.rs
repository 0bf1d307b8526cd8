//! The results of a solution as tables.

use crate::analysis::{Window, isar_images, matrices, range_profiles, resonances};
use crate::run::Unobserved;
use crate::study::Solution;
use crate::support::error::Result;
use crate::support::numerics::lists::{highest, lowest};
use crate::table::Table;

/// # Results
///
/// Each fails, and says why, if the run did not record what it needs.
impl Solution {
    /// The radar cross sections, with a row for each incidence, direction and frequency.
    pub fn rcs(&self) -> Result<Table> {
        self.answer.rcs().map(Table::of_rcs)
    }

    /// The far field against time in each direction, with the incident field; and any warnings about it. That may take a further run.
    pub fn far_field(&self) -> Result<(Table, Vec<String>)> {
        self.traces(&Unobserved).map(|(traces, warnings)| (Table::of_far_field(&traces), warnings))
    }

    /// The scattering, absorption and extinction cross sections against frequency.
    pub fn cross_sections(&self) -> Result<Table> {
        self.answer.cross_sections().map(Table::of_cross_sections)
    }

    /// The scattering matrix of a sweep with two polarizations.
    pub fn polarimetry(&self) -> Result<Table> {
        let polarizations = self.sweep().map_or(1, |sweep| sweep.polarizations.len());
        Ok(Table::of_matrices(&matrices(self.answer.rcs()?, polarizations)?))
    }

    /// The echo against range, in metres from the origin and away from the radar.
    pub fn range_profile(&self, window: Window) -> Result<Table> {
        Ok(Table::of_profiles(&range_profiles(
            self.answer.rcs()?,
            self.description.object,
            window,
        )?))
    }

    /// The ISAR image of a sweep in θ or in φ, in the object's own coordinates.
    pub fn isar(&self, window: Window) -> Result<Table> {
        Ok(Table::of_images(&isar_images(self.answer.rcs()?, self.description.object, window)?))
    }

    /// The reflection and transmission of a periodic scene.
    pub fn reflection(&self) -> Result<Table> {
        Ok(Table::of_reflections(&self.answer.diffraction()?.reflections))
    }

    /// The diffraction orders of a periodic scene that travel.
    pub fn orders(&self) -> Result<Table> {
        self.answer.diffraction().map(Table::of_orders)
    }

    /// Each port's impedance and reflection against frequency, while the other ports end in their own.
    pub fn impedance(&self) -> Result<Table> {
        self.answer.antenna()?.require_ports().map(Table::of_impedances)
    }

    /// The S-matrix, with the ports numbered in the order of adding.
    pub fn s_parameters(&self) -> Result<Table> {
        self.answer.antenna()?.require_ports().map(Table::of_s_parameters)
    }

    /// The gain, directivity and realized gain of an antenna, in the directions that were observed or over the whole sphere.
    pub fn gain(&self) -> Result<Table> {
        self.answer.antenna()?.require_far_field().map(Table::of_gains)
    }

    /// The shares of the available power that an antenna radiates, absorbs and reflects.
    pub fn efficiency(&self) -> Result<Table> {
        self.answer.antenna()?.require_far_field().map(Table::of_efficiencies)
    }

    /// What the probe or the port of this `name` read against time.
    pub fn probe(&self, name: &str) -> Result<Table> {
        Ok(Table::of_signal(&self.probe_record(name)?.signal(self.description.amplitude)))
    }

    /// What the probe or the port of this `name` read against frequency, for an incident wave of 1 V/m.
    pub fn spectrum(&self, name: &str) -> Result<Table> {
        Ok(Table::of_spectrum(&self.description.frequencies, &self.probe_record(name)?.spectrum()))
    }

    /// The field map of this `name`, with a row for each frame and node.
    pub fn field_map(&self, name: &str) -> Result<Table> {
        Ok(Table::of_field_map(&*self.map(name)?))
    }

    /// The resonances that rang after the pulse had passed, in the band or within a fifth of it.
    pub fn resonances(&self) -> Table {
        let all = &self.description.frequencies;
        Table::of_resonances(&resonances(
            &self.record.ringing,
            0.8 * lowest(all),
            1.2 * highest(all),
        ))
    }

    /// The time steps of the longest run.
    pub fn steps(&self) -> usize {
        self.record.steps
    }
}
