//! One time step of a row: all of the physics, in order.

use std::ops::Range;

use pulp::{Simd, WithSimd};

use super::boundary::cpml::Cpml;
use super::boundary::kinds::Walls;
use super::boundary::mur::WallRow;
use super::currents::Currents;
use super::incident::{IncidentTable, RowWave};
use super::runtime::fields::{Around, E, FIELDS, FieldVectors, H};
use super::runtime::lanes::{Unit, Vector};
use super::runtime::storage::{DIAGONAL, Neighbours, Strip};
use super::sampler::FrameBuffer;
use super::update::coefficients::UpdateCoefficients;
use super::update::courant::Courant;
use super::update::curl::RowCurl;
use super::update::links::LinkSources;
use super::update::plane::RowCoefficients;
use super::update::shielding::{Waves, cancel_residual};

/// The vectors of state that follow a row's fields, in order. All that changes in a run lives in
/// some row.
struct StateLayout {
    walls: usize,
    extras: usize,
    memories: usize,
    ade_states: [usize; 2],
}

/// All that stays fixed through a run.
pub(super) struct Stepper<'a> {
    pub arch: pulp::Arch,
    pub courant: Courant,
    /// The same for the incident wave, which knows no walls.
    pub free_courant: Courant,
    /// What multiplies a link across mirror planes.
    pub on_planes: [f32; 64],
    pub cpml: Cpml,
    pub walls: Walls,
    pub coefficients: &'a UpdateCoefficients,
    pub incident: Option<&'a IncidentTable>,
    pub currents: &'a Currents,
}

/// A row that is taking a step.
#[derive(Clone, Copy)]
struct Row<'a> {
    index: [usize; 2],
    step: usize,
    /// 0 in the real part of the field, and 1 in the imaginary one.
    part: usize,
    matter: Option<RowCoefficients<'a>>,
    neighbours: Neighbours<'a>,
}

impl Stepper<'_> {
    /// Takes the rows of `strip` through one time step, in one `part` of a field that may be complex.
    pub fn step(&self, part: usize, strip: Strip, buffers: &[FrameBuffer]) {
        self.arch.dispatch(Task { stepper: self, part, strip, buffers });
    }

    /// The incident wave, if its pulse is passing during step number `step`.
    #[inline(always)]
    fn passing(&self, step: usize) -> Option<&IncidentTable> {
        self.incident.filter(|incident| step < incident.gone)
    }

    /// The vectors of state that row (i, j) keeps.
    pub fn state_len(&self, index: [usize; 2]) -> usize {
        let StateLayout { walls, extras, memories, ade_states } =
            self.layout(index, self.coefficients.row(index));
        // A link may read a little past the last vector of values.
        walls + extras + memories.max(extras.min(1)) + ade_states[E] + ade_states[H]
    }

    #[inline(always)]
    fn layout(&self, [i, j]: [usize; 2], matter: Option<RowCoefficients>) -> StateLayout {
        let (extras, ade_states) =
            matter.map_or((0, [0; 2]), |it| (it.extras(), [it.state_len(E), it.state_len(H)]));
        StateLayout {
            walls: self.walls.state_len(i, j),
            extras,
            memories: 4 * self.cpml.memories(i, j),
            ade_states,
        }
    }

    #[inline(always)]
    fn has_walls_on_h(&self) -> bool {
        self.walls.field() == Some(H)
    }

    /// Advances H and then E in the `vectors` of a row.
    #[inline(always)]
    fn advance<S: Simd>(&self, simd: S, row: Row, vectors: &mut [Vector]) {
        let (layout, length) = (self.layout(row.index, row.matter), FIELDS * self.cpml.row_length);
        let values_len = length + layout.walls + layout.extras;
        self.add_sources::<S, H>(simd, row, vectors);
        // Where nothing comes between the two curls, one pass takes both.
        if layout.ade_states[H] > 0 || self.has_walls_on_h() {
            self.step_curl::<S, true, false>(simd, row, &layout, vectors);
            let (values, state) = vectors.split_at_mut(values_len);
            self.correct(
                simd,
                H,
                row,
                values,
                &mut state[layout.memories + layout.ade_states[E]..],
            );
            self.step_curl::<S, false, true>(simd, row, &layout, vectors);
        } else {
            self.step_curl::<S, true, true>(simd, row, &layout, vectors);
        }
        self.add_sources::<S, E>(simd, row, vectors);
        let (values, state) = vectors.split_at_mut(values_len);
        self.correct(simd, E, row, values, &mut state[layout.memories..]);
    }

    /// Takes `rows` that hold only vacuum through their step, in a loop that knows nothing else.
    #[inline(always)]
    fn advance_empty<S: Simd, const IN_X: bool, const IN_Y: bool>(
        &self,
        simd: S,
        strip: &mut Strip,
        rows: Range<usize>,
    ) {
        simd.apart(
            #[inline(always)]
            || {
                for j in rows {
                    strip.fetch_ahead();
                    let (index, step) = ([strip.i, j], strip.step);
                    let (vectors, neighbours) = strip.open(j);
                    let row = Row { index, step, part: 0, matter: None, neighbours };
                    let layout = self.layout(index, None);
                    let (mut curl, cells) = self.curl::<S, true, true>(simd, row, &layout, vectors);
                    curl.step_through::<S, true, true, IN_X, IN_Y>(simd, cells);
                }
            },
        );
    }

    /// Brings the walls up to date, and gives the update as in vacuum with the cells that it is for.
    #[inline(always)]
    fn curl<'a, S: Simd, const OF_H: bool, const OF_E: bool>(
        &'a self,
        simd: S,
        row: Row<'a>,
        layout: &StateLayout,
        vectors: &'a mut [Vector],
    ) -> (RowCurl<'a>, &'a mut [FieldVectors]) {
        let Row { index: index @ [i, j], step, neighbours, matter, .. } = row;
        let (cells, state) = vectors.split_at_mut(FIELDS * self.cpml.row_length);
        let (cells, (walls, state)) = (as_cells(cells), state.split_at_mut(layout.walls));
        let mut around = [
            Around { beside: [neighbours.cells(0, -1), neighbours.cells(1, -1)], beyond: [0.0; 2] },
            Around { beside: [neighbours.cells(0, 1), neighbours.cells(1, 1)], beyond: [0.0; 2] },
        ];
        if let Some(field) =
            self.walls.field().filter(|&field| if field == E { OF_H } else { OF_E })
        {
            self.walls.absorb(
                simd,
                WallRow { index, step, cells, state: walls, neighbours },
                &mut around[1 - field],
            );
        }
        let memories =
            state[layout.extras..][..layout.memories].as_chunks_mut().0.as_chunks_mut().0;
        let layers = self.cpml.layers(i, j, memories);
        let buried = matter.map_or(0..0, RowCoefficients::buried);
        (RowCurl { courant: self.courant.of_row(index), around, layers, buried }, cells)
    }

    #[inline(always)]
    fn step_curl<S: Simd, const OF_H: bool, const OF_E: bool>(
        &self,
        simd: S,
        row: Row,
        layout: &StateLayout,
        vectors: &mut [Vector],
    ) {
        let (mut curl, cells) = self.curl::<S, OF_H, OF_E>(simd, row, layout, vectors);
        curl.step::<S, OF_H, OF_E>(simd, cells);
    }

    /// Adds to field `F` what the plain curl does not know: impressed currents, the links, and the shielding of cavities.
    #[inline(always)]
    fn add_sources<S: Simd, const F: usize>(&self, simd: S, row: Row, vectors: &mut [Vector]) {
        let Row { index: index @ [i, j], step, part, neighbours, matter } = row;
        if !self.currents.is_in_vacuum && self.currents.flow(i, j..j + 1, step) {
            self.currents.add(F, part, index, step, vectors);
        }
        let Some(matter) = matter else { return };
        let (side, cells, incident) =
            (if F == H { 1 } else { -1 }, FIELDS * self.cpml.row_length, self.passing(step));
        if let Some(incident) = incident
            && !matter.shielded().is_empty()
        {
            let after = incident.along_row(index, step);
            let [own, along_x, along_y, _] = source_waves::<F>(incident, row);
            let waves = Waves { target: after, source: [own, along_x, along_y] };
            cancel_residual::<S, F>(
                simd,
                self.free_courant.of_row(index),
                matter.shielded(),
                waves,
                as_cells(&mut vectors[..cells]),
            );
        }
        if matter.has_links(F) {
            let beside = [
                neighbours.vectors(0, side),
                neighbours.vectors(1, side),
                neighbours.vectors(DIAGONAL, side),
            ];
            let waves = incident.map(
                #[inline(always)]
                |incident| source_waves::<F>(incident, row),
            );
            let sources = LinkSources { beside, waves, cells, on_planes: &self.on_planes };
            simd.apart(
                #[inline(always)]
                || matter.link(simd, F, vectors, &sources),
            );
        }
    }

    /// Applies the laws of matter to `field`.
    #[inline(always)]
    fn correct<S: Simd>(
        &self,
        simd: S,
        field: usize,
        row: Row,
        values: &mut [Vector],
        state: &mut [Vector],
    ) {
        let Some(matter) = row.matter.filter(|matter| matter.has_patches(field)) else { return };
        if let Some(incident) = self.passing(row.step) {
            let wave = incident.along_row(row.index, row.step);
            simd.apart(
                #[inline(always)]
                || matter.correct(simd, field, Some(&wave), values, state),
            );
        } else {
            simd.apart(
                #[inline(always)]
                || matter.correct(simd, field, None, values, state),
            );
        }
    }

    /// Adds the impressed currents to `field` in `rows` where they flow in vacuum.
    #[inline(always)]
    fn drive_vacuum(&self, field: usize, part: usize, strip: &mut Strip, rows: Range<usize>) {
        let (i, step) = (strip.i, strip.step);
        if self.currents.flow(i, rows.clone(), step) {
            rows.for_each(|j| self.currents.add(field, part, [i, j], step, strip.open(j).0));
        }
    }

    fn record(&self, strip: &mut Strip, buffers: &[FrameBuffer]) {
        let i = strip.i;
        for buffer in buffers {
            let Some(frame) = buffer.frame(strip.step, i) else { continue };
            for j in strip.rows() {
                buffer.copy_row(frame, [i, j], strip.open(j).0);
            }
        }
    }
}

/// The incident wave that the update of field `F` reads: in the row, and in its neighbours along x,
/// along y and along both. H reads the E of the step before, and E the H of this step.
#[inline(always)]
fn source_waves<'a, const F: usize>(
    incident: &'a IncidentTable,
    Row { index: [i, j], step, .. }: Row,
) -> [RowWave<'a>; 4] {
    let [next_i, next_j] =
        if F == H { [i + 1, j + 1] } else { [i.wrapping_sub(1), j.wrapping_sub(1)] };
    let wave = |index| {
        if F == H {
            incident.along_row(index, step).earlier()
        } else {
            incident.along_row(index, step)
        }
    };
    [wave([i, j]), wave([next_i, j]), wave([i, next_j]), wave([next_i, next_j])]
}

#[inline(always)]
fn as_cells(vectors: &mut [Vector]) -> &mut [FieldVectors] {
    vectors.as_chunks_mut().0.as_chunks_mut().0
}

struct Task<'a> {
    stepper: &'a Stepper<'a>,
    part: usize,
    strip: Strip<'a>,
    buffers: &'a [FrameBuffer<'a>],
}

impl WithSimd for Task<'_> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) {
        let Self { stepper, part, mut strip, buffers } = self;
        let plane = stepper.coefficients.plane(strip.i);
        let (i, Range { start: mut j, end }) = (strip.i, strip.rows());

        let is_empty = |j: usize| plane.row(j).is_none() && !stepper.has_walls_on_h();
        let is_at_once = stepper.currents.is_in_vacuum;
        if is_at_once {
            stepper.drive_vacuum(H, part, &mut strip, j..end);
        }
        while j < end {
            let layers = stepper.cpml.holds([i, j]);
            let stop = (j..end)
                .find(|&j| !is_empty(j) || stepper.cpml.holds([i, j]) != layers)
                .unwrap_or(end);
            if stop == j {
                strip.fetch_ahead();
                let step = strip.step;
                let (vectors, neighbours) = strip.open(j);
                let row = Row { index: [i, j], step, part, matter: plane.row(j), neighbours };
                stepper.advance(simd, row, vectors);
                j += 1;
                continue;
            }
            let driven = if is_at_once { j..j } else { j..stop };
            stepper.drive_vacuum(H, part, &mut strip, driven.clone());
            match layers {
                [false, false] => {
                    stepper.advance_empty::<S, false, false>(simd, &mut strip, j..stop)
                }
                [true, false] => stepper.advance_empty::<S, true, false>(simd, &mut strip, j..stop),
                [false, true] => stepper.advance_empty::<S, false, true>(simd, &mut strip, j..stop),
                [true, true] => stepper.advance_empty::<S, true, true>(simd, &mut strip, j..stop),
            }
            stepper.drive_vacuum(E, part, &mut strip, driven);
            j = stop;
        }
        if is_at_once {
            let rows = strip.rows();
            stepper.drive_vacuum(E, part, &mut strip, rows);
        }
        stepper.record(&mut strip, buffers);
    }
}
