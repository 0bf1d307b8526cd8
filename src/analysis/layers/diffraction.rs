//! From the fields at the ports of a periodic cell to the waves that leave it.
//!
//! With w = η0·H × n for the outward normal n, a wave that leaves has w = Y·E, and one that comes has w = −Y·E. Y is cos θ
//! across the plane of incidence, and 1/cos θ in it. H lies half a cell further out, where a wave has turned by ψ. So
//!
//! ```text
//! E = leaving + coming,    w = Y·(leaving·exp(−jψ) − coming·exp(jψ)).
//! ```
//!
//! Only the specular order comes in. The power of any is Re(E·w*), which the grid conserves exactly.

use std::f64::consts::TAU;

use glam::{DVec2, IVec2};
use ndarray::{Array1, ArrayView1};
use num_complex::Complex64;
use serde::{Deserialize, Serialize};

use super::fresnel::Reflection;
use crate::discretize::{Floquet, FloquetPort};
use crate::scene::{Direction, Polarization};
use crate::support::units::{C0, short, si};

/// An order is at its onset while its cosine is smaller than this.
const GRAZING: f64 = 0.1;
/// There it puts the answer in doubt if its field is above this share of the incident one.
const EXCITED: f64 = 0.02;
/// The share of the power that may go missing, or come from nowhere.
const IMBALANCE: f64 = 0.01;
/// The most frequencies that a warning names.
const NAMED: usize = 6;

/// By port and order: the x and y parts of E, and then those of w. They are for an incident wave of 1 V/m at the lit port,
/// and vary smoothly with the frequency.
pub(crate) type LeavingWaves = Array1<Complex64>;

/// What a periodic scene makes of its waves.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(crate) struct Diffraction {
    /// By incidence, polarization and frequency.
    pub reflections: Vec<Reflection>,
    pub orders: Vec<Order>,
    /// The frequencies at which an order that matters runs along the layers.
    pub onsets: Vec<f64>,
}

/// One polarization of an order that travels.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub(crate) struct Order {
    /// The number of its row among the reflections.
    pub row: usize,
    pub is_transmitted: bool,
    pub indices: IVec2,
    pub direction: Direction,
    /// θ or φ of that direction.
    pub polarization: Polarization,
    /// Of the incident power.
    pub share: f64,
    /// The horizontal E over the incident one, referred to z = 0.
    pub amplitude: Complex64,
}

/// Whether any order is at its onset. It then runs along the layers, and never leaves.
pub(crate) fn is_at_onset(floquet: &Floquet, frequency: f64) -> bool {
    grazing(floquet, frequency).next().is_some()
}

/// Those orders, as they are counted through all ports.
fn grazing(floquet: &Floquet, frequency: f64) -> impl Iterator<Item = usize> {
    let cosines = floquet.cosines(frequency).into_iter().enumerate();
    cosines
        .filter(|(number, cosine)| number % floquet.orders.len() > 0 && cosine.norm() < GRAZING)
        .map(|it| it.0)
}

/// From the tangential `fields` by port, order and field.
pub(crate) fn leaving_waves(
    floquet: &Floquet,
    polarization: Polarization,
    frequency: f64,
    fields: ArrayView1<[Complex64; 2]>,
) -> LeavingWaves {
    let outward = |vector: usize| floquet.ports[vector / (2 * floquet.orders.len())].outward;
    let turned = |(vector, &[x, y]): (usize, &[Complex64; 2])| {
        if vector % 2 == 0 { [x, y] } else { [y, -x].map(|part| outward(vector) * part) }
    };
    let mut waves: LeavingWaves = fields.iter().enumerate().flat_map(turned).collect();
    let turn = Complex64::cis(floquet.half_turn(frequency));
    let cosine = floquet.from.basis()[0].z.abs();
    let mut coming = [Complex64::ZERO; 2];
    for (unit, admittance) in units(floquet.from).into_iter().zip([1.0 / cosine, cosine]) {
        let [e, w] = [0, 2].map(|first| along(unit, [waves[first], waves[first + 1]]));
        let part = (e / turn - w / admittance) / (2.0 * turn.re);
        for axis in 0..2 {
            coming[axis] += part * unit[axis];
            waves[2 + axis] += admittance * turn * part * unit[axis];
        }
    }
    (0..2).for_each(|axis| waves[axis] -= coming[axis]);
    waves / (co_polar(floquet.from, polarization, coming) * turn.re.sqrt())
}

impl Diffraction {
    /// Adds the rows of one wave.
    pub fn add(
        &mut self,
        floquet: &Floquet,
        polarization: Polarization,
        frequency: f64,
        waves: ArrayView1<Complex64>,
    ) {
        let (incidence, row) = (floquet.from, self.reflections.len());
        let mut reflection = Reflection {
            frequency,
            incidence,
            polarization,
            amplitudes: Default::default(),
            shares: [0.0; 2],
            error_db: None,
        };
        let ports = floquet.ports.iter().enumerate();
        let all = ports.flat_map(|port| floquet.orders.iter().map(move |&order| (port, order)));
        for (((side, port), indices), wave) in
            all.zip(waves.exact_chunks(4)).filter(|it| floquet.travels(it.0.0.1, it.0.1, frequency))
        {
            let sines = floquet.sines_of(indices, frequency);
            let [e, w] = [0, 2].map(|first| [wave[first], wave[first + 1]]);
            let (to_origin, to_share) = referral(floquet, port, sines, frequency);
            let direction = direction_of(floquet, port, sines, frequency);
            if indices == IVec2::ZERO {
                reflection.amplitudes[side] = to_origin * co_polar(incidence, polarization, e);
            }
            for (unit, polarization) in
                units(direction).into_iter().zip([Polarization::Theta, Polarization::Phi])
            {
                let share = (to_share * along(unit, e) * along(unit, w).conj()).re.max(0.0);
                reflection.shares[side] += share;
                self.orders.push(Order {
                    row,
                    is_transmitted: side == 1,
                    indices,
                    direction,
                    polarization,
                    share,
                    amplitude: to_origin * along(unit, e),
                });
            }
        }
        let is_excited = |order: usize| (0..4).any(|part| waves[4 * order + part].norm() > EXCITED);
        self.onsets.extend(grazing(floquet, frequency).any(is_excited).then_some(frequency));
        self.reflections.push(reflection);
    }

    /// The reasons to doubt the reflections, for a scene that `is_lossless` or not.
    pub fn warnings(&self, is_lossless: bool) -> impl Iterator<Item = String> {
        let mut onsets = self.onsets.clone();
        onsets.sort_by(f64::total_cmp);
        onsets.dedup();
        let excess = |row: &Reflection| {
            let excess = row.shares[0] + row.shares[1] - 1.0;
            if is_lossless { excess.abs() } else { excess }
        };
        let is_onset =
            |frequency: f64| onsets.binary_search_by(|f| f.total_cmp(&frequency)).is_ok();
        let settled = self.reflections.iter().filter(|row| !is_onset(row.frequency));
        let worst = settled.max_by(|a, b| excess(a).total_cmp(&excess(b)));
        let imbalance = worst.filter(|row| excess(row) > IMBALANCE).map(|row| {
            format!("the power does not balance: at {}, {} % of it is reflected or transmitted; the answer there is no better than that",
                si(row.frequency, "Hz"), short((1e3 * (row.shares[0] + row.shares[1])).round() / 10.0))
        });
        let named: Vec<String> =
            onsets.iter().take(NAMED).map(|&frequency| si(frequency, "Hz")).collect();
        let more = if onsets.len() > NAMED {
            format!(" and {} more frequencies", onsets.len() - NAMED)
        } else {
            String::new()
        };
        let grazing = (!onsets.is_empty()).then(|| format!(
            "a grating lobe sets in at {}{more}; it runs along the surface and cannot settle, so the answer there is uncertain", named.join(", ")));
        grazing.into_iter().chain(imbalance)
    }
}

/// What refers the E of a wave with these `sines` from a `port` to z = 0, and what turns its E·w* into a share of the power.
/// Loss in a backing is undone up to its top, or to the lowest body in it.
fn referral(
    floquet: &Floquet,
    port: &FloquetPort,
    sines: DVec2,
    frequency: f64,
) -> (Complex64, f64) {
    let (layout, lit) = (floquet.layout, &floquet.ports[0]);
    let level = |port: &FloquetPort| layout.grid.lines[2].position(port.cells[0] as f64);
    let (cosine, wavenumber) = (floquet.from.basis()[0].z, port.wavenumber(sines, frequency));
    let top = if port.outward < 0.0 { floquet.backing_top } else { 0.0 };
    let cell = layout.grid.lines[2].size_at(port.cells[1] as f64 + 0.5);
    let depth = top.min(layout.object.low.z) - level(port);
    let phase = TAU * frequency / C0 * cosine * (level(lit) - top)
        + wavenumber.re * port.outward * (level(port) - top);
    // On the grid a wave of given power is stronger than in free space.
    let size = (wavenumber.re * cell / 2.0).cos().max(0.0).sqrt() * (-wavenumber.im * depth).exp();
    let to_share = (-wavenumber.im * (2.0 * depth + cell)).exp() / cosine.abs();
    (Complex64::from_polar(size, phase), to_share)
}

/// Where a wave with these `sines` goes from a `port`. Along z it keeps the φ of the specular wave.
fn direction_of(floquet: &Floquet, port: &FloquetPort, sines: DVec2, frequency: f64) -> Direction {
    let across = port.outward * port.wavenumber(sines, frequency).re * C0 / (TAU * frequency);
    let Direction { theta, phi } = Direction::of(sines.extend(across));
    let phi = if sines.length() < 1e-12 { floquet.from.phi + 180.0 } else { phi };
    let [theta, phi] =
        [theta, phi].map(|angle| ((angle * 1e9).round() / 1e9).rem_euclid(360.0) + 0.0);
    Direction { theta, phi }
}

/// The horizontal unit vectors along θ̂ and φ̂.
fn units(direction: Direction) -> [DVec2; 2] {
    let [from, _, phi] = direction.basis();
    [-from.z.signum() * phi.truncate().perp(), phi.truncate()]
}

fn along(unit: DVec2, [x, y]: [Complex64; 2]) -> Complex64 {
    unit.x * x + unit.y * y
}

/// The strength of a wave `from` a direction, as far as its `horizontal` E is that of this `polarization`.
fn co_polar(from: Direction, polarization: Polarization, horizontal: [Complex64; 2]) -> Complex64 {
    let [theta, phi] = units(from).map(|unit| along(unit, horizontal));
    let [e_theta, e_phi] = polarization.jones();
    e_theta.conj() * theta / from.basis()[0].z.abs() + e_phi.conj() * phi
}
