//! Mur's absorbing boundaries (1981), of first and second order, on E or on H.
//!
//! Each tangential component W on a wall obeys the one-way wave equation, here integrated once:
//!
//! ```text
//! ∂W/∂n + (1/c)·∂W/∂t = (c/2)·∫ ∇ₜ²W dt
//! outer′ = inner + (q − 1)/(q + 1)·(inner′ − outer) + S′,          q = c·Δt/Δn
//! S′ = S + Σₜ qₜ²/(2(q + 1))·δₜ²(inner + outer)
//! ```
//!
//! The first order drops S. So does the second next to the edges and corners of the box, where δₜ²
//! would need values that no wall defines; the values on the edges themselves reach nothing
//! inside, and are held at zero.
//!
//! A wall is brought up to date by the row that is about to read it. At one end of an axis the
//! wall is that row's own first or last plane. At the other it lies just beyond the grid, and the
//! row keeps it as a ghost.

use std::ops::{Add, Mul, Range, Sub};

use glam::{DVec3, Vec4};
use pulp::Simd;

use super::border::Needs;
use crate::grid::{Component, Grid};
use crate::material::Field;
use crate::solver::runtime::fields::{Around, E, FieldVectors};
use crate::solver::runtime::lanes::{Unit, Vector, WIDTH};
use crate::solver::runtime::storage::Neighbours;

/// The share of S that is lost in one round trip through the grid. Without a leak, S turns rounding
/// errors and static fields into a steady drift.
const LEAK: f64 = 1.0;

/// The history of a wall: inner, outer, S, and inner + outer at even and at odd steps.
type Track<T> = [T; 5];
/// The vectors that hold the track of the four values on the two z walls.
const ENDS_LEN: usize = 2;

pub(super) fn needs(field: Option<Field>) -> Needs {
    Needs {
        layer: 0,
        // On H the condition acts half a cell outside the first and the last node.
        last_planes: usize::from(field == Some(Field::H)),
        padding: (15.0, 1.0 / 3.0),
        safe_padding: 10.0,
        is_versatile: false,
        remedy: "a Mur boundary can turn unstable in a long run; use boundary(\"pml\"), or a wider border",
    }
}

pub(crate) struct MurWalls {
    /// The field that the walls set.
    pub field: usize,
    cells: [usize; 3],
    row_length: usize,
    /// By normal axis: (q − 1)/(q + 1).
    reflect: [f32; 3],
    /// By normal and tangential axis: the weight of δₜ².
    bend: [[f32; 3]; 3],
    keep: f32,
    /// Where each component is on a wall and not on its edge.
    within: [WallRegion; 3],
    /// Where the second order applies to it.
    smooth: [WallRegion; 3],
}

/// The values of one component that keep some distance from the walls.
struct WallRegion {
    cells: [Range<usize>; 3],
    /// The same along z, as 1 or 0 in each lane.
    lanes: Vec<Vector>,
}

impl WallRegion {
    fn new(component: Component, cells: [usize; 3], distance: f64) -> Self {
        let low_wall = if component.field == Field::E { 0.0 } else { -0.5 };
        let cells_along = |axis: usize| {
            let wall = low_wall - component.offset()[axis];
            (wall + distance).ceil() as usize
                ..(wall + cells[axis] as f64 - distance).ceil() as usize
        };
        let lanes = |n| Vector::from_fn(|lane| cells_along(2).contains(&(n * WIDTH + lane)).into());
        Self {
            cells: [0, 1, 2].map(cells_along),
            lanes: (0..cells[2].div_ceil(WIDTH)).map(lanes).collect(),
        }
    }

    /// 1 or 0 for each of the four values on the z walls of row (i, j).
    #[inline(always)]
    fn ends([x, y, _]: &[Self; 3], [i, j]: [usize; 2]) -> Vec4 {
        let holds =
            |region: &Self| f32::from(region.cells[0].contains(&i) && region.cells[1].contains(&j));
        Vec4::new(holds(x), holds(y), holds(x), holds(y))
    }
}

impl MurWalls {
    pub fn new(grid: &Grid, second_order: bool, field: Field) -> Self {
        let cells = grid.cells;
        let q = DVec3::from([0, 1, 2].map(|axis| grid.courant(axis, 0.0)));
        let row_length = cells[2].div_ceil(WIDTH);
        let regions = |distance| {
            [0, 1, 2].map(|axis| WallRegion::new(Component { field, axis }, cells, distance))
        };
        let round_trip = 2.0 * (0..3).map(|axis| cells[axis] as f64 / q[axis]).fold(0.0, f64::max);
        Self {
            field: field as usize,
            reflect: ((q - 1.0) / (q + 1.0)).as_vec3().to_array(),
            bend: q.to_array().map(|normal| (q * q / (2.0 * (normal + 1.0))).as_vec3().to_array()),
            keep: (1.0 - LEAK / round_trip) as f32,
            within: regions(0.25),
            smooth: regions(if second_order { 1.25 } else { f64::INFINITY }),
            cells,
            row_length,
        }
    }

    /// The vectors that row (i, j) keeps: the z walls, then room for an x wall and a y wall as far
    /// as it needs them. So each wall starts at the same place in every row.
    #[inline(always)]
    pub fn state_len(&self, i: usize, j: usize) -> usize {
        self.wall_start(if self.is_wall(1, j) { 2 } else { self.is_wall(0, i).into() })
    }

    #[inline(always)]
    fn is_wall(&self, axis: usize, index: usize) -> bool {
        index == 0 || index == self.cells[axis] - 1
    }

    /// A wall has a ghost row, and then two tracks for each vector.
    #[inline(always)]
    fn wall_start(&self, axis: usize) -> usize {
        ENDS_LEN + axis * (6 + 2 * 5) * self.row_length
    }

    /// Brings the walls of one row up to date. Puts those that lie beyond the grid `around` it.
    #[inline(always)]
    pub fn absorb<'a, S: Simd>(&self, simd: S, row: WallRow<'a, '_>, around: &mut Around<'a>) {
        let WallRow { index, step, cells, state, neighbours } = row;
        let (ends, mut walls) = state.split_at_mut(ENDS_LEN);
        for axis in 0..2 {
            let Some(wall) = walls.split_off_mut(..self.wall_start(1) - ENDS_LEN) else { break };
            if self.is_wall(axis, index[axis]) {
                let (ghost, tracks) = wall.split_at_mut(6 * self.row_length);
                let ghost: &mut [FieldVectors] = bytemuck::cast_slice_mut(ghost);
                let is_beyond = (index[axis] == 0) != (self.field == E);
                let (inner, outer) = if is_beyond {
                    (&*cells, &mut *ghost)
                } else {
                    (around.beside[axis], &mut *cells)
                };
                let side = SideWall { axis, along: index[1 - axis], step, neighbours };
                self.absorb_side(simd, side, inner, outer, bytemuck::cast_slice_mut(tracks));
                if is_beyond {
                    around.beside[axis] = ghost;
                }
            }
        }
        around.beyond = self.absorb_ends(
            index,
            step,
            cells,
            &mut bytemuck::cast_slice_mut(ends)[..5],
            neighbours,
        );
    }

    /// The wall normal to x or y, along a whole row.
    #[inline(always)]
    fn absorb_side<S: Simd>(
        &self,
        simd: S,
        side: SideWall,
        inner: &[FieldVectors],
        outer: &mut [FieldVectors],
        tracks: &mut [[Track<Vector>; 2]],
    ) {
        let SideWall { axis, along, step, neighbours } = side;
        let (tangent, old, new) = (1 - axis, 3 + (step + 1) % 2, 3 + step % 2);
        let (reflect, keep) = (simd.splat(self.reflect[axis]), simd.splat(self.keep));
        for (slot, component) in [tangent, 2].into_iter().enumerate() {
            let tracks_of = |side| -> &[[Track<Vector>; 2]] {
                let start = 6 * self.row_length + self.wall_start(axis);
                bytemuck::cast_slice(
                    &neighbours.state(tangent, side)[start..][..10 * self.row_length],
                )
            };
            let beside = self.smooth[component].cells[tangent]
                .contains(&along)
                .then(|| [tracks_of(-1), tracks_of(1)]);
            let within = &self.within[component];
            let is_within = simd.splat(within.cells[tangent].contains(&along).into());
            for n in 0..self.row_length {
                let mut bend = simd.load(Vector::ZERO);
                if let Some([before, after]) = beside {
                    let sum_in =
                        |n: usize| tracks.get(n).map_or(Vector::ZERO, |track| track[slot][old]);
                    let sum = simd.load(sum_in(n));
                    let across = simd.load(before[n][slot][old]) + simd.load(after[n][slot][old])
                        - (sum + sum);
                    let lengthwise = sum.previous(simd.load(sum_in(n.wrapping_sub(1))))
                        + sum.next(simd.load(sum_in(n + 1)))
                        - (sum + sum);
                    bend = simd.splat(self.bend[axis][tangent]) * across
                        + simd.splat(self.bend[axis][2]) * lengthwise;
                    bend = bend * simd.load(self.smooth[component].lanes[n]);
                }
                let track = &mut tracks[n][slot];
                let inner = simd.load(inner[n][self.field][component])
                    * simd.load(within.lanes[n])
                    * is_within;
                let history = [simd.load(track[0]), simd.load(track[1]), simd.load(track[2])];
                let [wall, integral] = one_way(reflect, keep, history, inner, bend);
                (track[0], track[1], track[2], track[new]) =
                    (inner.vector, wall.vector, integral.vector, (inner + wall).vector);
                outer[n][self.field][component] = wall.vector;
            }
        }
    }

    /// The two walls normal to z. Their four values are x and y at the low end, then at the high
    /// end.
    #[inline(always)]
    fn absorb_ends(
        &self,
        [i, j]: [usize; 2],
        step: usize,
        cells: &mut [FieldVectors],
        track: &mut [[f32; 4]],
        neighbours: Neighbours,
    ) -> [f32; 2] {
        let (old, new, field) = (3 + (step + 1) % 2, 3 + step % 2, self.field);
        let low = if field == E { 0 } else { usize::MAX };
        let high = low.wrapping_add(self.cells[2]);
        let at = |k: usize, axis: usize| cells[k / WIDTH][field][axis].0[k % WIDTH];
        let inner = Vec4::new(
            at(low.wrapping_add(1), 0),
            at(low.wrapping_add(1), 1),
            at(high - 1, 0),
            at(high - 1, 1),
        );

        let inner = inner * WallRegion::ends(&self.within, [i, j]);
        let is_smooth = WallRegion::ends(&self.smooth, [i, j]);
        let mut bend = Vec4::ZERO;
        if is_smooth != Vec4::ZERO {
            let sum_of = |axis, side| {
                Vec4::from_slice(&neighbours.state(axis, side)[old / 4].0[4 * (old % 4)..])
            };
            let twice = 2.0 * Vec4::from(track[old]);
            bend = self.bend[2][0] * (sum_of(0, -1) + sum_of(0, 1) - twice)
                + self.bend[2][1] * (sum_of(1, -1) + sum_of(1, 1) - twice);
            bend *= is_smooth;
        }
        let history = [track[0].into(), track[1].into(), track[2].into()];
        let [wall, integral] =
            one_way(Vec4::splat(self.reflect[2]), Vec4::splat(self.keep), history, inner, bend);
        (track[0], track[1], track[2], track[new]) =
            (inner.into(), wall.into(), integral.into(), (inner + wall).into());

        let mut beyond = [0.0; 2];
        for (k, [x, y]) in [(low, [wall.x, wall.y]), (high, [wall.z, wall.w])] {
            match cells.get_mut(k / WIDTH) {
                Some(cells) => {
                    (cells[field][0].0[k % WIDTH], cells[field][1].0[k % WIDTH]) = (x, y)
                }
                None => beyond = [x, y],
            }
        }
        beyond
    }
}

/// A row, as the walls see it.
pub(crate) struct WallRow<'a, 'b> {
    pub index: [usize; 2],
    pub step: usize,
    pub cells: &'b mut [FieldVectors],
    pub state: &'a mut [Vector],
    pub neighbours: Neighbours<'a>,
}

/// One row's part of a wall that is normal to x or y.
struct SideWall<'a> {
    axis: usize,
    /// The row's index along the wall.
    along: usize,
    step: usize,
    neighbours: Neighbours<'a>,
}

/// The equations at the top: returns the new value on the wall, and the new S.
#[inline(always)]
fn one_way<T>(
    reflect: T,
    keep: T,
    [old_inner, old_outer, integral]: [T; 3],
    inner: T,
    bend: T,
) -> [T; 2]
where
    T: Copy + Add<Output = T> + Sub<Output = T> + Mul<Output = T>,
{
    let integral = keep * integral + bend;
    [old_inner + reflect * (inner - old_outer) + integral, integral]
}
