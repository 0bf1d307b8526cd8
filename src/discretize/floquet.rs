//! The diffraction orders of a periodic scene, as the grid has them.
//!
//! A wave along the layers has the wavevector k, and each order that of k + 2π·(m/px, n/py). In one step the grid turns
//! it by K = 2·(cΔt/Δ)·sin(kΔ/2) where free space would by k·cΔt, and a frequency by Ω = 2·sin(ωΔt/2). Near grazing a small
//! error in K/Ω is a large one in the angle. So k is chosen to make K/Ω the true sine.

use std::f64::consts::{PI, TAU};

use glam::{DVec2, IVec2};
use num_complex::Complex64;
use serde::Serialize;

use super::plan::{Layout, Plan};
use crate::material::Material;
use crate::scene::{Direction, Period, Polarization};
use crate::support::numerics::lists::sparse;
use crate::support::units::C0;

/// The orders that are followed have a sine of up to this, so that all near their onsets are among them.
const WIDEST_SINE: f64 = 1.1;

/// A plane of nodes beyond all matter, through which the orders leave.
#[derive(Serialize, Clone)]
pub(crate) struct FloquetPort {
    /// 1 above the scene, and −1 below it.
    pub outward: f64,
    /// The k of its E, and that of the H just outside it.
    pub cells: [usize; 2],
    /// What it lies in, as it is and as the grid holds it.
    pub medium: Material,
    on_grid: Material,
}

/// The orders of the wave from one direction.
#[derive(Serialize, Clone)]
pub(crate) struct Floquet<'a> {
    pub layout: &'a Layout,
    /// The frequencies at which the orders are wanted.
    pub frequencies: &'a [f64],
    /// The level of the top of the ground's backing, or 0 without a ground.
    pub backing_top: f64,
    pub from: Direction,
    /// The one that is lit, and then the other, unless metal is there.
    pub ports: Vec<FloquetPort>,
    /// m and n of each, the specular one first.
    pub orders: Vec<IVec2>,
    period: DVec2,
}

impl<'a> Floquet<'a> {
    pub fn new(
        Plan { matter, layout, timing, .. }: &'a Plan,
        Period(period): Period,
        from: Direction,
    ) -> Self {
        let (cells, air) = (&layout.enclosed.0[2], Material::vacuum());
        let backing = matter.structure.ground().zip(matter.material_numbers.last());
        let (medium, on_grid) = backing.map_or((air.clone(), air.clone()), |(ground, &number)| {
            (
                ground.backing().material.clone(),
                matter.compensated(&ground.backing().material, number),
            )
        });
        let mut ports = vec![
            FloquetPort { outward: 1.0, cells: [cells.end; 2], medium: air.clone(), on_grid: air },
            FloquetPort { outward: -1.0, cells: [cells.start, cells.start - 1], medium, on_grid },
        ];
        ports.retain(|port| !port.medium.is_pec());
        ports.sort_by_key(|port| port.outward * from.basis()[0].z < 0.0);
        let backing_top = backing.map_or(0.0, |(ground, _)| ground.backing().top);
        let frequencies = &timing.frequencies;
        let mut floquet =
            Self { layout, frequencies, backing_top, from, ports, orders: Vec::new(), period };
        floquet.orders = floquet.followed_orders();
        floquet
    }

    /// Whether every frequency has the same wavevector along the layers.
    pub fn is_normal(&self) -> bool {
        self.sines() == DVec2::ZERO
    }

    /// Whether the field of a wave of this `polarization` has an imaginary part, which takes a second grid.
    pub fn is_complex(&self, polarization: Polarization) -> bool {
        !self.is_normal() || polarization.is_circular()
    }

    /// The wavevector of an `order` along the layers, on the grid.
    pub fn wavevector(&self, order: IVec2, frequency: f64) -> DVec2 {
        let specular = |axis: usize| {
            let (sine, turn) = (self.sines()[axis], self.frequency_turn(frequency));
            let nearer =
                |k: f64, _| k * sine.abs() * turn / self.turn(axis, k).max(f64::MIN_POSITIVE);
            (0..3).fold(sine * TAU * frequency / C0, nearer)
        };
        DVec2::new(specular(0), specular(1)) + TAU * order.as_dvec2() / self.period
    }

    /// The x and y parts of the direction that an `order` would have in free space.
    pub fn sines_of(&self, order: IVec2, frequency: f64) -> DVec2 {
        self.sines() + order.as_dvec2() / self.period * C0 / frequency
    }

    /// Whether an `order` carries power away from a `port`.
    pub fn travels(&self, port: &FloquetPort, order: IVec2, frequency: f64) -> bool {
        order == IVec2::ZERO || self.sines_of(order, frequency).length() < port.index(frequency).re
    }

    /// By port and order: the cosine of its angle to the normal on the grid. It is 0 at the order's onset.
    pub fn cosines(&self, frequency: f64) -> Vec<Complex64> {
        let specular = self.wavevector(IVec2::ZERO, frequency);
        let turn = self.frequency_turn(frequency);
        let square = |order: &IVec2| {
            let wavevector = specular + TAU * order.as_dvec2() / self.period;
            (0..2).map(|axis| (self.turn(axis, wavevector[axis]) / turn).powi(2)).sum::<f64>()
        };
        let squares: Vec<f64> = self.orders.iter().map(square).collect();
        let of_port = |port: &FloquetPort| {
            let index = port.on_grid.index(frequency).unwrap_or(Complex64::ONE);
            squares.iter().map(move |square| decaying(1.0 - square / (index * index)))
        };
        self.ports.iter().flat_map(of_port).collect()
    }

    /// Half the phase by which the specular wave turns in the cell outside the lit port.
    pub fn half_turn(&self, frequency: f64) -> f64 {
        let courant = self.layout.grid.courant(2, self.ports[0].cells[1] as f64 + 0.5);
        (self.frequency_turn(frequency) * self.from.basis()[0].z.abs() / (2.0 * courant))
            .min(1.0)
            .asin()
    }

    /// The places along `axis` of the values of one period, with the share of it that each stands for.
    pub fn samples(&self, axis: usize, is_staggered: bool) -> Vec<(f64, f64)> {
        let places = self.layout.space.0[axis]
            .clone()
            .map(|n| n as f64 + if is_staggered { 0.5 } else { 0.0 });
        let width = |place: f64| self.layout.grid.courant(axis, place).recip();
        let whole: f64 = places.clone().map(width).sum();
        places
            .map(|place| (self.layout.grid.lines[axis].position(place), width(place) / whole))
            .collect()
    }

    fn sines(&self) -> DVec2 {
        -self.from.basis()[0].truncate()
    }

    /// Ω
    fn frequency_turn(&self, frequency: f64) -> f64 {
        2.0 * (PI * frequency * self.layout.grid.dt).sin()
    }

    /// The size of K. Among graded cells it is Rayleigh's quotient.
    fn turn(&self, axis: usize, wavenumber: f64) -> f64 {
        let grid = &self.layout.grid;
        let cells = self.layout.space.0[axis].clone().map(|n| n as f64);
        let change = |place: f64| {
            grid.courant(axis, place)
                * (2.0 * (wavenumber * grid.lines[axis].size_at(place) / 2.0).sin()).powi(2)
        };
        let changes: f64 = cells.clone().map(|node| change(node + 0.5)).sum();
        (changes / cells.map(|node| grid.courant(axis, node).recip()).sum::<f64>()).sqrt()
    }

    /// None lie along an axis on which nothing changes, nor beyond what its cells can tell apart.
    fn followed_orders(&self) -> Vec<IVec2> {
        let most = [0, 1].map(|axis| (self.layout.space.0[axis].len() as i32 - 1) / 2);
        let index = |frequency: f64| {
            self.ports.iter().map(|port| port.index(frequency).re).fold(1.0, f64::max)
        };
        let limits: Vec<_> =
            sparse(self.frequencies).map(|&f| (f, WIDEST_SINE * index(f))).collect();
        let all =
            (-most[0]..=most[0]).flat_map(|m| (-most[1]..=most[1]).map(move |n| IVec2::new(m, n)));
        let mut orders: Vec<_> = all
            .filter(|&order| {
                limits.iter().any(|&(f, limit)| self.sines_of(order, f).length() < limit)
            })
            .collect();
        orders.sort_by_key(|order| order.length_squared());
        orders
    }
}

impl FloquetPort {
    pub fn index(&self, frequency: f64) -> Complex64 {
        self.medium.index(frequency).unwrap_or(Complex64::ONE)
    }

    /// The wavenumber along z of a wave with these `sines` in free space, which leaves or dies away.
    pub fn wavenumber(&self, sines: DVec2, frequency: f64) -> Complex64 {
        TAU * frequency / C0 * decaying(self.index(frequency).powi(2) - sines.length_squared())
    }
}

/// The root that has no positive imaginary part.
fn decaying(square: Complex64) -> Complex64 {
    Complex64::new(square.re, -square.im.abs()).sqrt()
}
