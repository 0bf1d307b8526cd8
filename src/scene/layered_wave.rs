//! The exact field of a plane wave over flat layers.
//!
//! Each polarization has one field along φ̂, of the size u: that is E for φ, and −η0·H for θ. The other
//! field has the horizontal part v. Both are continuous, and in each layer they are
//!
//! ```text
//! u = down + up,    v = Y·(down − up),    down ∝ exp(γz),    up ∝ exp(−γz),
//! γ = (s/c)·√(εμ − sin²θ),    Y = √(εμ − sin²θ)/μ for φ, or over ε for θ.
//! ```

use std::f64::consts::TAU;

use glam::DVec3;
use num_complex::Complex64;

use super::ground::{Ground, Stratum};
use super::wave::Direction;
use crate::material::Field;
use crate::support::units::{C0, ETA0};

/// At grazing the wave and its reflection cannot be told apart, so cos θ is kept above this.
const GRAZING: f64 = 1e-6;
/// By polarization, θ first: the field that has a vertical part.
const TILTED: [Field; 2] = [Field::E, Field::H];

/// The phasors of E and η0·H, by field and axis.
pub(crate) type Phasors = [[Complex64; 3]; 2];

/// For a direct wave of 1 V/m at the origin, in each polarization.
pub(crate) struct LayeredWave {
    /// s/c
    wavenumber: Complex64,
    from: DVec3,
    /// φ̂
    across: DVec3,
    /// From the air down. Metal has none.
    layers: Vec<StratumWaves>,
}

/// The waves that go down and up in the air or in one stratum. Each array is by polarization.
struct StratumWaves {
    top: f64,
    bottom: f64,
    gamma: Complex64,
    /// ε and μ.
    constants: [Complex64; 2],
    admittances: [Complex64; 2],
    /// Where each sets out: at the top and at the bottom. In the air both are at z = 0.
    down: [Complex64; 2],
    up: [Complex64; 2],
}

impl LayeredWave {
    pub fn at_frequency(ground: &Ground, from: Direction, frequency: f64) -> Self {
        // A trace of growth picks the root that leads away from the source, where nothing is lost.
        Self::new(ground, from, TAU * frequency * Complex64::new(1e-12, 1.0))
    }

    /// For the time factor exp(s·t), with the real part of `s` positive.
    pub fn new(ground: &Ground, from: Direction, s: Complex64) -> Self {
        let ([from, _, across], wavenumber) = (from.basis(), s / C0);
        let layer = |top, bottom, constants: [Complex64; 2]| {
            let square = constants[0] * constants[1] - 1.0 + from.z.max(GRAZING).powi(2);
            let gamma = (wavenumber * wavenumber * square).sqrt();
            let admittances = constants.map(|constant| gamma / (wavenumber * constant));
            let none = [Complex64::ZERO; 2];
            StratumWaves { top, bottom, gamma, constants, admittances, down: none, up: none }
        };
        // By polarization: u and v, as they are carried up from metal or from a wave that only goes down.
        let mut fields = [[Complex64::ONE, Complex64::ZERO], [Complex64::ZERO, Complex64::ONE]];
        let mut layers: Vec<StratumWaves> = Vec::new();
        for &Stratum { ref material, top, bottom } in ground.strata.iter().rev() {
            let [Some(eps), Some(mu)] = Field::BOTH.map(|field| material.response(field, 0)) else {
                continue;
            };
            if let Some(ohms) = material.sheet_resistance() {
                let [[u, v], [u_phi, v_phi]] = fields;
                fields = [[u + ETA0 / ohms * v, v], [u_phi, v_phi + ETA0 / ohms * u_phi]];
                continue;
            }
            let mut own = layer(top, bottom, [eps.at_rate(s), mu.at_rate(s)]);
            if bottom.is_finite() {
                let passage = (own.gamma * (bottom - top)).exp();
                own.meet(fields, passage);
                layers.iter_mut().for_each(|lower| lower.scale([passage; 2]));
            } else {
                own.down = [Complex64::ONE; 2];
            }
            fields = own.tangential(top);
            layers.push(own);
        }
        let mut air = layer(f64::INFINITY, 0.0, [Complex64::ONE; 2]);
        air.meet(fields, Complex64::ONE);
        let to_unit = air.down.map(|down| down.inv());
        layers.push(air);
        layers.iter_mut().for_each(|layer| layer.scale(to_unit));
        layers.reverse();
        Self { wavenumber, from, across, layers }
    }

    /// By polarization: the fields at the level `z` above the origin. The vertical ones jump at an
    /// interface, and so are means over this `height`.
    pub fn at(&self, z: f64, height: f64) -> [Phasors; 2] {
        let Some(own) = self.layers.iter().find(|layer| z >= layer.bottom) else {
            return Default::default();
        };
        let (along, tangential) = (self.across.cross(DVec3::Z), own.tangential(z));
        let share = |layer: &StratumWaves| {
            (layer.top.min(z + height / 2.0) - layer.bottom.max(z - height / 2.0)).max(0.0) / height
        };
        [0, 1].map(|n| {
            let ([u, v], tilted) = (tangential[n], TILTED[n]);
            let inverse: Complex64 = self
                .layers
                .iter()
                .map(|layer| share(layer) / layer.constants[tilted as usize])
                .sum();
            let (level, mut fields) = (if tilted == Field::E { -u } else { u }, Phasors::default());
            fields[tilted as usize] =
                [v * along.x, v * along.y, -self.from.dot(along) * u * inverse];
            fields[tilted.other() as usize] = self.across.to_array().map(|part| level * part);
            fields
        })
    }

    /// What multiplies the fields at the x and y of `position`.
    pub fn shift(&self, position: DVec3) -> Complex64 {
        (self.wavenumber * self.from.with_z(0.0).dot(position)).exp()
    }

    /// By polarization: the reflected horizontal E over the incident one, at z = 0.
    pub fn reflection(&self) -> [Complex64; 2] {
        let [theta, phi] = self.layers[0].up;
        [-theta, phi]
    }

    /// By polarization: the horizontal E that enters the backing, over what the direct wave alone would have
    /// there; and the share of the power that it carries.
    pub fn transmission(&self) -> [(Complex64, f64); 2] {
        let (air, last) = (&self.layers[0], &self.layers[self.layers.len() - 1]);
        if last.bottom.is_finite() {
            return Default::default();
        }
        [0, 1].map(|n| {
            let (u, admittance) = (last.down[n], last.admittances[n] / air.admittances[n]);
            let electric = if TILTED[n] == Field::E { u * admittance } else { u };
            (electric * (-air.gamma * last.top).exp(), u.norm_sqr() * admittance.re)
        })
    }
}

impl StratumWaves {
    /// Takes the waves that give these `fields` at its bottom, all times what one `passage` leaves of a wave.
    fn meet(&mut self, fields: [[Complex64; 2]; 2], passage: Complex64) {
        for (n, [u, v]) in fields.into_iter().enumerate() {
            let difference = v / self.admittances[n];
            (self.down[n], self.up[n]) = ((u + difference) / 2.0, (u - difference) / 2.0 * passage);
        }
    }

    fn scale(&mut self, factors: [Complex64; 2]) {
        [self.down, self.up] =
            [self.down, self.up].map(|waves| [0, 1].map(|n| waves[n] * factors[n]));
    }

    /// By polarization: u and v.
    fn tangential(&self, z: f64) -> [[Complex64; 2]; 2] {
        let descent = (self.gamma * (z - self.top.min(0.0))).exp();
        let ascent = if self.bottom.is_finite() {
            (self.gamma * (self.bottom - z)).exp()
        } else {
            Complex64::ZERO
        };
        [0, 1].map(|n| {
            let (down, up) = (self.down[n] * descent, self.up[n] * ascent);
            [down + up, self.admittances[n] * (down - up)]
        })
    }
}
