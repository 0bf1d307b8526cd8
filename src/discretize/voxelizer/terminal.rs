//! Where a circuit or a source meets the grid.

use rustc_hash::FxHashMap;
use serde::Serialize;

use crate::discretize::conformal::Gap;
use crate::discretize::stencil::stencil;
use crate::grid::{Component, Grid, Medium, MirrorPlanes, Parity, Value};
use crate::material::Response;
use crate::scene::{Circuit, Dipole, Ground, Load, Structure};
use crate::support::error::{Error, Result, Subject};
use crate::support::units::{C0, EPS0, ETA0, si};

/// A weighted sum of values of one field: the voltage of a port, or the reaction of the field on a dipole. A source drives
/// the same values with the same weights, which keeps reciprocity exact.
#[derive(Clone, Debug, Serialize)]
pub(crate) struct Terminal {
    pub taps: Vec<(Value, f64)>,
}

impl Terminal {
    fn of_gap(grid: &Grid, Gap { edge, sense }: Gap) -> Self {
        let value = (edge.component, edge.index);
        Self { taps: vec![(value, -sense * lengths(grid, value)[edge.component.axis])] }
    }

    pub fn of_dipole(
        grid: &Grid,
        ground: Option<&Ground>,
        &Dipole { position, moment, field }: &Dipole,
    ) -> Self {
        let components = (0..3).map(|axis| Component { field, axis });
        let unit = [1.0, 1.0 / ETA0][field as usize];
        let taps = components.flat_map(|component| {
            stencil(grid, ground, component, position).into_iter().map(move |(index, weight)| {
                ((component, index), -weight * unit * moment[component.axis])
            })
        });
        Self { taps: taps.filter(|tap| tap.1 != 0.0).collect() }
    }

    /// What a source of this `strength` adds to each value in a step: so many amperes in a port, or times a dipole's moment.
    pub fn impressed(&self, grid: &Grid, strength: f64) -> impl Iterator<Item = (Value, f64)> {
        self.taps.iter().map(move |&(value, weight)| {
            (
                value,
                strength * weight * grid.dt / (EPS0 * lengths(grid, value).iter().product::<f64>()),
            )
        })
    }

    /// By axis: the parity of the field that these `impressed` values make about the mirror plane, if it has one.
    pub fn parities(impressed: &[(Value, f64)], mirrors: MirrorPlanes) -> [Option<f32>; 3] {
        let sum_at = |value: Value| {
            impressed.iter().filter(|other| other.0 == value).map(|other| other.1).sum::<f64>()
        };
        let largest = impressed.iter().fold(0.0, |most, it| it.1.abs().max(most));
        [0, 1, 2].map(|axis| {
            let plane = mirrors.middles[axis]?;
            let suits = |&parity: &f32| {
                impressed.iter().all(|&(own @ (component, mut index), _)| {
                    index[axis] = (2 * plane - component.half_node(index)[axis]) / 2;
                    let sign =
                        f64::from(Parity([parity; 3]).sign(axis, component.is_staggered(axis)));
                    (sum_at((component, index)) - sign * sum_at(own)).abs() < 1e-4 * largest
                })
            };
            [1.0, -1.0].into_iter().find(suits)
        })
    }
}

/// The ports and lumped loads of a scene, each in its gap.
pub(crate) struct Loads {
    /// By load, unless the grid has no room for it.
    gaps: Vec<Option<Gap>>,
    rows: FxHashMap<[usize; 2], Vec<(Gap, Circuit)>>,
}

impl Loads {
    pub(super) fn new(loads: &[Load], gaps: &[Option<Gap>]) -> Self {
        let mut rows = FxHashMap::<_, Vec<_>>::default();
        for (load, gap) in loads.iter().zip(gaps).filter_map(|(load, gap)| Some((load, (*gap)?))) {
            rows.entry([gap.edge.index[0], gap.edge.index[1]])
                .or_default()
                .push((gap, load.circuit));
        }
        Self { gaps: gaps.into(), rows }
    }

    /// Whether two loads, by their numbers, lie across the same edge.
    pub fn share_a_gap(&self, numbers: [usize; 2]) -> bool {
        let [one, other] = numbers.map(|number| Some(self.gaps.get(number).copied()??.edge));
        one.is_some() && one == other
    }

    pub(super) fn in_row(&self, row: [usize; 2]) -> &[(Gap, Circuit)] {
        self.rows.get(&row).map_or(&[], Vec::as_slice)
    }

    /// The terminal of each port, if the grid has room for all the loads.
    pub fn terminals(&self, structure: &Structure, grid: &Grid) -> Result<Vec<Terminal>> {
        let mut terminals = Vec::new();
        for (number, load) in structure.loads.iter().enumerate() {
            let gap = self.gaps.get(number).copied().flatten().ok_or_else(|| {
                Error::new(format!("{} has no edge of the grid to itself", load.name()))
                    .hint(format!(
                        "refine the grid there, to cells no longer than its {}",
                        si(load.length(), "m")
                    ))
                    .about(Subject::Load(number))
            })?;
            terminals.extend(load.port.as_ref().map(|_| Terminal::of_gap(grid, gap)));
        }
        Ok(terminals)
    }
}

/// The `medium` of a gap with a `circuit` across it. One of several layers is first made a single one that is the same at `frequency`.
pub(super) fn loaded(
    medium: &Medium,
    circuit: Circuit,
    grid: &Grid,
    Gap { edge, .. }: Gap,
    frequency: f64,
) -> Medium {
    let lengths = lengths(grid, (edge.component, edge.index));
    let rate = std::f64::consts::TAU * frequency;
    let own = match &medium.0[..] {
        [] => return Medium::default(),
        [only] => only.clone(),
        _ => {
            let eps = medium.inverse_at(num_complex::Complex64::new(0.0, rate)).inv();
            Response {
                infinite: eps.re.max(medium.instant_inverse().recip()),
                conduction: -eps.im * rate,
                ..Response::VACUUM
            }
        }
    };
    let load = circuit.permittivity(
        lengths[edge.component.axis].powi(2) / (EPS0 * lengths.iter().product::<f64>()),
    );
    Medium(load.map(|load| Response::sum([(&own, 1.0), (&load, 1.0)])).into_iter().collect())
}

/// The sides of the cell around a value, as light measures them on the grid.
fn lengths(grid: &Grid, (component, index): Value) -> [f64; 3] {
    [0, 1, 2].map(|axis| C0 * grid.dt / grid.courant(axis, component.place(index)[axis]))
}
