//! The lattice on which a scene repeats.

use glam::{DVec2, DVec3};
use serde::Serialize;

use crate::geometry::{Bounds, Shape};
use crate::support::error::{Error, Result, positive};
use crate::support::units::short;

/// The most periods that a body may span. Every place is then covered by their square of copies.
const WIDEST: f64 = 8.0;

/// The lengths along x and y after which a scene repeats.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
pub(crate) struct Period(pub DVec2);

impl Period {
    pub fn new(lengths: [f64; 2]) -> Result<Self> {
        lengths.into_iter().try_for_each(|length| positive("a period", length).map(drop))?;
        Ok(Self(lengths.into()))
    }

    /// The shifts by whole periods after which `bounds` meet `region` along x and y.
    pub fn shifts(self, bounds: Bounds, region: Bounds) -> Result<Vec<DVec3>> {
        let span = (bounds.size().truncate() / self.0).max_element();
        if span > WIDEST {
            return Err(Error::new(format!(
                "the shape spans {} periods, and may span {WIDEST} at most",
                short(span)
            ))
            .hint(
                "draw one period of it, since its copies join up; and check the units of periodic",
            ));
        }
        let first = ((region.low - bounds.high).truncate() / self.0).ceil().as_i64vec2();
        let last = ((region.high - bounds.low).truncate() / self.0).floor().as_i64vec2();
        let shift = |m: i64, n: i64| (DVec2::new(m as f64, n as f64) * self.0).extend(0.0);
        Ok((first.x..=last.x).flat_map(|m| (first.y..=last.y).map(move |n| shift(m, n))).collect())
    }

    /// All copies of `shape` as one, cut off at the sides of `region`.
    pub fn repeated(self, shape: &Shape, region: Bounds) -> Result<Shape> {
        let (own, mut copies) = (shape.extent(), None::<Shape>);
        if own.is_empty() {
            return Ok(shape.clone());
        }
        for shift in self.shifts(own, region)? {
            let copy = shape.translate(shift.into())?;
            copies = Some(copies.map_or(Ok(copy.clone()), |others| others.union(&copy))?);
        }
        let Bounds { low, high } = own.grown(self.0.max_element());
        let sides =
            Shape::cuboid(region.low.with_z(low.z).into(), region.high.with_z(high.z).into())?;
        copies.as_ref().unwrap_or(shape).intersection(&sides)
    }
}
