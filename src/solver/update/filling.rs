//! What the solver asks of whoever fills its grid.

use std::borrow::Cow;
use std::ops::Range;

use crate::grid::{Address, Block, Component, Link, Medium};
use crate::material::Field;

/// The matter on a grid, one plane of constant i at a time. Each value has a code, which stands for its medium
/// within its plane; 0 is vacuum. The defaults are for a plain Yee grid, which has no cut cells.
pub(crate) trait Filling: Sync {
    type Plane;

    /// The cells that may hold matter.
    fn filled(&self) -> Block;

    /// These `rows` of plane `i`.
    fn plane(&self, i: usize, rows: Range<usize>) -> Self::Plane;

    /// The first cell of a `row` that may hold matter, and the codes of `component` from there on.
    fn codes<'a>(
        &self,
        plane: &'a Self::Plane,
        component: Component,
        row: [usize; 2],
    ) -> (usize, Cow<'a, [u32]>);

    /// The medium that `code` stands for.
    fn medium(&self, plane: &Self::Plane, component: Component, code: u32) -> Medium;

    /// Whether the incident wave meets anything with this `code` that it is not the field of already.
    fn scatters(code: u32) -> bool {
        code != 0
    }

    /// The extra values of a row, in order.
    fn extras(&self, _row: [usize; 2]) -> &[Address] {
        &[]
    }

    /// The medium of an extra value, if it has one.
    fn extra_medium(_plane: &Self::Plane, _extra: Address) -> Option<&Medium> {
        None
    }

    /// The links that add to a field in a row.
    fn links(&self, _field: Field, _row: [usize; 2]) -> impl Iterator<Item = Link> {
        std::iter::empty()
    }

    /// The cells of a row that lie so deep in metal that no field outside depends on them.
    fn buried(&self, _row: [usize; 2]) -> Range<usize> {
        0..0
    }

    /// Whether a cell lies in a cavity of metal.
    fn is_enclosed(&self, _index: [usize; 3]) -> bool {
        false
    }
}
