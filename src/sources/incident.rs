//! The incident field and the clock of a run, as the monitors need them.

use std::sync::Arc;

use glam::DVec3;
use num_complex::Complex64;

use super::over_ground::polarized;
use crate::discretize::{Layout, Timing};
use crate::grid::Component;
use crate::material::Field;
use crate::scene::{Direction, Ground, LayeredWave};
use crate::solver::IncidentTable;
use crate::support::numerics::dft::phasor;
use crate::support::units::C0;

/// The field that there would be without the object. Where currents drive a run it is zero, but still keeps the time.
pub(crate) struct Incident<'a> {
    pub layout: &'a Layout,
    pub timing: &'a Timing,
    pub ground: Option<&'a Ground>,
    /// The time at which the run starts.
    pub(super) start: f64,
    /// The unit vector towards the source, in the grid's axes.
    pub from: DVec3,
    /// The unit vectors of E and of H.
    pub(super) vectors: [DVec3; 2],
    pub(super) table: Option<Arc<IncidentTable>>,
    /// The step by which the pulse has left the Huygens box.
    pub gone: usize,
    /// Whether the table ends before the ground has stopped ringing.
    pub is_cut_short: bool,
}

impl<'a> Incident<'a> {
    /// No wave at all, for a run that starts with its pulse and is rid of that by the step `gone`.
    pub(super) fn none(
        layout: &'a Layout,
        timing: &'a Timing,
        ground: Option<&'a Ground>,
        gone: usize,
    ) -> Self {
        let (from, vectors) = (DVec3::ZERO, [DVec3::ZERO; 2]);
        Self {
            layout,
            timing,
            ground,
            start: timing.pulse.start,
            from,
            vectors,
            table: None,
            gone,
            is_cut_short: false,
        }
    }

    /// The time that `field` has reached when step number `step` is done.
    pub fn time(&self, field: Field, step: usize) -> f64 {
        self.start + self.timing.dt * (step as f64 + if field == Field::E { 1.0 } else { 0.5 })
    }

    /// The part of `field` along a unit vector at any position, when step number `step` is done. Over a ground it is
    /// known only [on the grid](Self::on_grid).
    pub fn exact(
        &self,
        field: Field,
        direction: DVec3,
        position: DVec3,
        step: usize,
    ) -> Option<f64> {
        let pulse = || self.timing.pulse.at(self.time(field, step) + self.from.dot(position) / C0);
        self.reflector().is_none().then(|| self.vectors[field as usize].dot(direction) * pulse())
    }

    /// The wave in one cell of the whole grid, to the bit as matter meets it.
    pub fn on_grid(&self, component: Component, index: [usize; 3], step: usize) -> f64 {
        self.table.as_ref().map_or(0.0, |table| table.at(component, index, step))
    }

    /// Each component at any position, for a direct wave of 1 V/m at this `frequency`.
    pub fn phasors(&self, frequency: f64) -> impl Fn(Component, DVec3) -> Complex64 + Sync {
        let from = Direction::of(self.from);
        let lines = &self.layout.grid.lines[2];
        let layered =
            self.reflector().map(|ground| LayeredWave::at_frequency(ground, from, frequency));
        move |component, position| match &layered {
            Some(wave) => {
                let fields = wave.at(position.z, lines.size_at(lines.place(position.z)));
                wave.shift(position) * polarized(fields, from, self.vectors[0], component)
            }
            None => {
                self.vectors[component.field as usize][component.axis]
                    * phasor(frequency, -self.from.dot(position) / C0)
            }
        }
    }

    /// The steps that a run must last for the wave's sake, beyond those of the first echo in free space.
    pub fn least_steps(&self) -> usize {
        self.reflector()
            .map_or(0, |_| self.gone + (self.timing.round_trip / 2.0 / self.timing.dt) as usize)
    }

    /// The ground, if there is one and a wave falls on it.
    fn reflector(&self) -> Option<&Ground> {
        self.ground.filter(|_| self.table.is_some())
    }
}
