//! The voxelizer's answers to the solver.

use std::borrow::Cow;
use std::ops::Range;

use ndarray::s;

use super::Voxelizer;
use super::bare_ground::scatters;
use super::plane::PlaneFill;
use crate::discretize::conformal::{ConformalCells, Contact};
use crate::grid::{Address, Block, Component, Link, Medium};
use crate::material::Field;
use crate::solver::Filling;

impl Filling for Voxelizer {
    type Plane = PlaneFill;

    fn plane(&self, i: usize, rows: Range<usize>) -> PlaneFill {
        self.fill_plane(i, rows)
    }

    fn scatters(code: u32) -> bool {
        scatters(code)
    }

    fn extra_medium(plane: &PlaneFill, extra: Address) -> Option<&Medium> {
        plane.medium_of(extra)
    }

    fn filled(&self) -> Block {
        if self.ground.is_some() { self.scanner.grid.whole() } else { self.kept.clone() }
    }

    fn codes<'a>(
        &self,
        plane: &'a PlaneFill,
        component: Component,
        row @ [i, j]: [usize; 2],
    ) -> (usize, Cow<'a, [u32]>) {
        let [_, first_row, first] = self.block.first();
        let own = || {
            plane
                .codes
                .slice(s![j - first_row, component.number(), ..])
                .to_slice()
                .expect("rows are contiguous")
        };
        let Some(ground) = &self.ground else { return (first, own().into()) };
        let own = self.keeps(row).then(own);
        let of_body = |k: usize, bare: &Medium| {
            // A cavity is shielded exactly only if it is stepped as a total field.
            let differs = |&code: &u32| {
                self.is_enclosed([i, j, k])
                    || !self.medium(plane, component, code).is_like(bare, self.frequency)
            };
            own.filter(|_| self.kept.0[2].contains(&k)).map(|own| own[k - first]).filter(differs)
        };
        (0, ground.codes(component, of_body).into())
    }

    fn medium(&self, plane: &PlaneFill, component: Component, code: u32) -> Medium {
        let of_ground = self.ground.as_ref().and_then(|ground| ground.medium_of(component, code));
        of_ground.unwrap_or_else(|| self.blend_of(plane, component, code).medium)
    }

    fn extras(&self, row: [usize; 2]) -> &[Address] {
        self.extras.in_row(row)
    }

    fn links(&self, field: Field, row: [usize; 2]) -> impl Iterator<Item = Link> {
        self.keeps(row).then(|| self.extras.links.of_row(field, row)).into_iter().flatten()
    }

    fn buried(&self, [i, j]: [usize; 2]) -> Range<usize> {
        let Some(ConformalCells { edges, .. }) = self.cuts.as_ref().filter(|_| self.keeps([i, j]))
        else {
            return 0..0;
        };
        let is_closed = |index| (0..3).all(|axis| edges.contact(axis, index) == Contact::Closed);
        let is_deep = |k: usize| {
            is_closed([i, j, k]) && (0..9).all(|n| is_closed([i + n / 3 - 1, j + n % 3 - 1, k]))
        };
        let (mut longest, mut start) = (0..0, self.kept.0[2].start);
        for k in self.kept.0[2].clone().filter(|&k| !is_deep(k)) {
            longest = std::cmp::max_by_key(longest, start + 1..k.saturating_sub(1), Range::len);
            start = k + 1;
        }
        longest
    }

    fn is_enclosed(&self, index: [usize; 3]) -> bool {
        self.enclosure.as_ref().is_some_and(|enclosure| enclosure.holds(index))
    }
}
