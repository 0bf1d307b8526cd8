//! One time step of a row: all of the physics, in order.

use pulp::{Simd, WithSimd};

use super::boundary::cpml::{Cpml, Layers};
use super::boundary::mur::{Mur, WallRow};
use super::incident::{Incident, RowWave};
use super::runtime::fields::{Around, E, Extras, FieldVectors, H};
use super::runtime::lanes::Vector;
use super::runtime::storage::{DIAGONAL, Neighbours, Strip};
use super::sampler::FrameBuffer;
use super::update::coefficients::{RowCoefficients, UpdateCoefficients};
use super::update::curl::step_curl;
use super::update::links::{self, PlacedLink};
use super::update::shielding::{Waves, cancel_residual};

/// The vectors of state that follow a row's fields, in order. All that changes in a run lives in
/// some row.
pub(super) struct StateLayout {
    walls: usize,
    extras: usize,
    memories: usize,
    ade_states: [usize; 2],
}

impl StateLayout {
    #[inline(always)]
    pub fn new(
        cpml: &Cpml,
        mur: Option<&Mur>,
        coefficients: Option<RowCoefficients>,
        [i, j]: [usize; 2],
    ) -> Self {
        let (extras, ade_states) = coefficients.map_or((0, [0; 2]), RowCoefficients::lengths);
        let walls = mur.map_or(0, |mur| mur.state_len(i, j));
        Self { walls, extras: 2 * extras, memories: 4 * cpml.memories(i, j), ade_states }
    }

    pub fn len(&self) -> usize {
        self.walls + self.extras + self.memories + self.ade_states[E] + self.ade_states[H]
    }
}

/// A row that is taking a step.
struct Row<'a> {
    index: [usize; 2],
    step: usize,
    cells: &'a mut [FieldVectors],
    walls: &'a mut [Vector],
    extras: &'a mut [Extras],
    layers: Layers<'a>,
    coefficients: Option<RowCoefficients<'a>>,
    ade_states: [&'a mut [Vector]; 2],
    neighbours: Neighbours<'a>,
}

/// All that stays fixed while rows are stepped.
pub(super) struct Stepper<'a> {
    pub arch: pulp::Arch,
    pub courant: [f32; 3],
    pub cpml: &'a Cpml,
    pub mur: Option<&'a Mur>,
    pub coefficients: &'a UpdateCoefficients,
    pub incident: &'a Incident,
    pub buffers: &'a [FrameBuffer<'a>],
}

impl Stepper<'_> {
    /// Takes the rows of `strip` through one time step.
    pub fn step(&self, strip: Strip) {
        self.arch.dispatch(Task { stepper: self, strip });
    }

    /// Advances field `F` of a row by one step.
    #[inline(always)]
    fn advance<S: Simd, const F: usize>(&self, simd: S, row: &mut Row) {
        let Row { index: index @ [i, j], step, neighbours, .. } = *row;
        let side = if F == H { 1 } else { -1 };
        let mut around = Around {
            beside: [neighbours.cells(0, side), neighbours.cells(1, side)],
            beyond: [0.0; 2],
        };

        if let Some(mur) = self.mur.filter(|mur| mur.field != F) {
            mur.absorb(
                simd,
                WallRow { index, step, cells: row.cells, state: row.walls, neighbours },
                &mut around,
            );
        }
        step_curl::<S, F>(simd, self.courant, row.cells, around, &mut row.layers);
        if let Some(coefficients) = row.coefficients {
            if !coefficients.shielded().is_empty() && self.incident.is_passing(step) {
                let after = self.incident.along_row(i, j, step);
                let source =
                    [[0, 0], [side, 0], [0, side]].map(|by| self.source_wave(F, index, by, step));
                let waves = Waves { target: [after.earlier(), after], source };
                cancel_residual::<S, F>(
                    simd,
                    self.courant,
                    coefficients.shielded(),
                    waves,
                    row.cells,
                );
            }
            if !coefficients.links(F).is_empty() {
                self.link::<F>(coefficients.links(F), row);
            }
            coefficients.correct::<S, F>(
                simd,
                self.incident.along_row(i, j, step),
                row.cells,
                row.extras,
                row.ade_states[F],
            );
        }
    }

    #[inline(always)]
    fn open<'a>(&'a self, strip: &'a mut Strip, j: usize) -> Row<'a> {
        let (i, step, coefficients) = (strip.i, strip.step, self.coefficients.row(strip.i, j));
        let layout = StateLayout::new(self.cpml, self.mur, coefficients, [i, j]);
        let (cells, state, neighbours) = strip.open(j);
        let (walls, rest) = state.split_at_mut(layout.walls);
        let (extras, rest) = rest.split_at_mut(layout.extras);
        let (memories, rest) = rest.split_at_mut(layout.memories);
        let layers = self.cpml.layers(i, j, memories.as_chunks_mut().0.as_chunks_mut().0);
        let (extras, ade_states) =
            (extras.as_chunks_mut().0, rest.split_at_mut(layout.ade_states[E]).into());
        Row {
            index: [i, j],
            step,
            cells,
            walls,
            extras,
            layers,
            coefficients,
            ade_states,
            neighbours,
        }
    }

    /// Applies the links that add to field `F` of a row.
    fn link<const F: usize>(&self, links: &[PlacedLink], row: &mut Row) {
        let Row { index: index @ [i, j], step, neighbours, .. } = *row;
        let side = if F == H { 1 } else { -1 };
        let wave = |by| self.source_wave(F, index, by, step);
        let waves = self
            .incident
            .is_passing(step)
            .then(|| [wave([0, 0]), wave([side, 0]), wave([0, side]), wave([side, side])]);
        let cells = |axis| bytemuck::cast_slice(neighbours.cells(axis, side));
        let extras = |axis, by: [isize; 2]| {
            let walls = self.mur.map_or(0, |mur| {
                mur.state_len(i.wrapping_add_signed(by[0]), j.wrapping_add_signed(by[1]))
            });
            bytemuck::cast_slice(&neighbours.state(axis, side)[walls..])
        };
        let beside = [
            cells(0),
            extras(0, [side, 0]),
            cells(1),
            extras(1, [0, side]),
            cells(DIAGONAL),
            extras(DIAGONAL, [side, side]),
        ];
        links::apply(links, row.cells, row.extras, beside, waves);
    }

    /// The incident wave that the update of `field` in row (i, j) reads in the row `by` further on.
    /// H reads the E of the step before, and E the H of this step.
    #[inline(always)]
    fn source_wave(
        &self,
        field: usize,
        [i, j]: [usize; 2],
        by: [isize; 2],
        step: usize,
    ) -> RowWave<'_> {
        let wave = self.incident.along_row(
            i.wrapping_add_signed(by[0]),
            j.wrapping_add_signed(by[1]),
            step,
        );
        if field == H { wave.earlier() } else { wave }
    }

    fn record(&self, strip: &mut Strip) {
        let i = strip.i;
        for buffer in self.buffers.iter().filter(|_| self.coefficients.subdomain.own.contains(&i)) {
            let Some(frame) = buffer.frame(strip.step) else { continue };
            for j in strip.rows() {
                buffer.copy_row(frame, [i, j], strip.open(j).0);
            }
        }
    }
}

struct Task<'a> {
    stepper: &'a Stepper<'a>,
    strip: Strip<'a>,
}

impl WithSimd for Task<'_> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) {
        let Self { stepper, mut strip } = self;
        for j in strip.rows() {
            strip.fetch_ahead();
            let mut row = stepper.open(&mut strip, j);
            stepper.advance::<S, H>(simd, &mut row);
            stepper.advance::<S, E>(simd, &mut row);
        }
        stepper.record(&mut strip);
    }
}
