//! Materials: ε(ω) and μ(ω).

mod fit;
mod pole;
mod response;
mod validity;

use std::collections::HashMap;
use std::fmt;
use std::sync::Arc;

use num_complex::Complex64;
use serde::{Deserialize, Serialize};

use crate::support::error::{Error, Result, not_negative, positive};
use crate::support::units::{EPS0, MU0, short, si};

pub(crate) use fit::{Goal, Sample};
pub(crate) use pole::Pole;
pub use response::Response;

/// One of the two fields.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub enum Field {
    /// The electric field.
    E,
    /// The magnetic field.
    H,
}

impl Field {
    pub(crate) const BOTH: [Self; 2] = [Self::E, Self::H];

    pub(crate) fn other(self) -> Self {
        match self {
            Self::E => Self::H,
            Self::H => Self::E,
        }
    }

    /// ε0 or μ0.
    pub(crate) fn vacuum_constant(self) -> f64 {
        [EPS0, MU0][self as usize]
    }
}

/// What a body is made of: an immutable value that is cheap to clone.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Material {
    name: Option<Arc<str>>,
    /// The diagonals of ε and of μ; `None` for a perfect conductor.
    responses: Option<Arc<[[Response; 3]; 2]>>,
    /// Whether this is a sheet, whose conductivity is that of a layer one metre thick.
    is_sheet: bool,
    /// The lowest and the highest frequency at which it is known to hold.
    band: Option<(f64, f64)>,
    fit_error: Option<fit::FitError>,
}

impl Material {
    /// The perfect electric conductor.
    pub fn pec() -> Self {
        Self {
            name: Some("pec".into()),
            responses: None,
            is_sheet: false,
            band: None,
            fit_error: None,
        }
    }

    /// Free space.
    pub fn vacuum() -> Self {
        Self::new(Response::VACUUM, Response::VACUUM).named("vacuum")
    }

    /// An isotropic material with this relative permittivity and permeability.
    pub fn new(eps: Response, mu: Response) -> Self {
        Self::diagonal([eps.clone(), eps.clone(), eps], [mu.clone(), mu.clone(), mu])
    }

    /// A material whose ε and μ differ along x, y and z.
    pub fn diagonal(eps: [Response; 3], mu: [Response; 3]) -> Self {
        Self { name: None, responses: Some(Arc::new([eps, mu])), ..Self::pec() }
    }

    /// An infinitely thin sheet of this resistance, in ohms per square.
    pub fn resistive(ohms: f64) -> Result<Self> {
        let bulk = Self::new(Response::VACUUM, Response::VACUUM)
            .with_conductivity(1.0 / positive("the resistance", ohms)?, 0.0)?;
        Ok(Self { is_sheet: true, ..bulk })
    }

    /// The ohms per square, if this is a resistive sheet.
    pub(crate) fn sheet_resistance(&self) -> Option<f64> {
        let response = self.response(Field::E, 0).filter(|_| self.is_sheet)?;
        Some(1.0 / (response.conduction * EPS0))
    }

    /// What stands for a resistive sheet in a layer of this thickness. Anything else is unchanged.
    pub(crate) fn spread_over(&self, thickness: f64) -> Self {
        let Some(ohms) = self.sheet_resistance() else { return self.clone() };
        let eps = Response { conduction: 1.0 / (ohms * thickness * EPS0), ..Response::VACUUM };
        Self::new(eps, Response::VACUUM).named(&self.label())
    }

    /// The same material with ε − 1 and μ − 1 multiplied by a `factor` for each field and axis.
    pub(crate) fn with_susceptibilities_scaled(
        &self,
        factor: impl Fn(Field, usize) -> f64,
    ) -> Self {
        let scaled = |responses: &Arc<[[Response; 3]; 2]>| {
            let one = |field: Field, axis: usize| {
                let (response, factor) = (&responses[field as usize][axis], factor(field, axis));
                Response {
                    infinite: 1.0 + factor * (response.infinite - 1.0),
                    ..Response::sum([(response, factor)])
                }
            };
            Arc::new(Field::BOTH.map(|field| [0, 1, 2].map(|axis| one(field, axis))))
        };
        Self { responses: self.responses.as_ref().map(scaled), ..self.clone() }
    }

    /// If conduction rules at `frequency` in every direction: the wave impedance as a share of that
    /// of free space, and the conductivity times η0.
    pub(crate) fn conductor_impedance(&self, frequency: f64) -> Option<(f64, f64)> {
        let [eps, mu] = self.responses.as_deref()?;
        let values = eps.iter().map(|response| response.at(frequency));
        let weakest = values.min_by(|a, b| a.norm().total_cmp(&b.norm()))?;
        let largest_mu = mu.iter().map(|it| it.at(frequency).norm()).fold(0.0, f64::max);
        let impedance = (largest_mu / weakest.norm()).sqrt();
        let omega = std::f64::consts::TAU * frequency;
        let conductivity = omega * weakest.norm() / crate::support::units::C0;
        (weakest.re < -weakest.im).then_some((impedance, conductivity))
    }

    pub(crate) fn is_lossless(&self) -> bool {
        let mut responses = self.responses.iter().flat_map(|responses| responses.as_flattened());
        responses.all(|response| {
            response.conduction == 0.0 && response.poles.iter().all(|pole| pole.damping == 0.0)
        })
    }

    /// The material with `sigma` (S/m) and `sigma_m` (Ω/m) added to its conductivities.
    pub fn with_conductivity(&self, sigma: f64, sigma_m: f64) -> Result<Self> {
        let passive = |name, value| {
            not_negative(name, value).map_err(|error| {
                error.hint("a negative conductivity would amplify; loss is positive here, so drop the sign")
            })
        };
        let rates = [passive("sigma", sigma)? / EPS0, passive("sigma_m", sigma_m)? / MU0];
        let mut material = self.clone();
        for responses in material.responses.iter_mut().map(Arc::make_mut) {
            for (diagonal, rate) in responses.iter_mut().zip(rates) {
                diagonal.iter_mut().for_each(|response| response.conduction += rate);
            }
        }
        Ok(material)
    }

    /// The material under a name, which plans and messages use.
    pub fn named(&self, name: &str) -> Self {
        Self { name: Some(name.into()), ..self.clone() }
    }

    /// The material with ε and μ exchanged, and σ/ε0 with σ_m/μ0. A body of it scatters H as the
    /// original scatters E.
    pub fn dual(&self) -> Result<Self> {
        let Some([eps, mu]) = self.responses.as_deref().filter(|_| !self.is_sheet).cloned() else {
            return Err(Error::new(
                "a perfect conductor or a resistive sheet has no dual among the materials",
            )
            .hint("material(#{ sigma_m: 1e12 }) comes close to a perfect magnetic conductor"));
        };
        let name = self.name.as_ref().map(|name| format!("dual of {name}").into());
        Ok(Self { name, responses: Some(Arc::new([mu, eps])), ..*self })
    }

    /// The material of constant ε, μ, σ and σ_m that equals this one at `frequency`.
    pub fn matched(&self, frequency: f64) -> Result<Self> {
        positive("the frequency", frequency)?;
        let Some(responses) = self.responses.as_deref().filter(|_| !self.is_sheet) else {
            return Ok(self.clone());
        };
        let [eps, mu] =
            responses.each_ref().map(|diagonal| diagonal.each_ref().map(|r| r.matched(frequency)));
        if let Some(response) = eps.iter().chain(&mu).find(|response| response.infinite <= 0.0) {
            let (value, frequency) = (short(response.infinite), si(frequency, "Hz"));
            return Err(Error::new(format!(
                "at {frequency} the material has the real part {value}, which no constant can have"
            ))
            .hint("use the dispersive material itself"));
        }
        let name = self.name.as_ref().map(|name| format!("{name} at {}", si(frequency, "Hz")));
        Ok(Self { name: name.map(Arc::from), ..Self::diagonal(eps, mu) })
    }

    /// Each different one of `materials`, and for every one of `materials` its place in that list.
    pub(crate) fn distinct<'a>(
        materials: impl IntoIterator<Item = &'a Self>,
    ) -> (Vec<Self>, Vec<usize>) {
        let mut distinct: Vec<Self> = Vec::new();
        let (mut by_value, mut places, mut previous) = (HashMap::new(), Vec::new(), None);
        for material in materials {
            let place = match previous {
                Some(place) if distinct[place] == *material => place,
                _ => *by_value.entry(format!("{material:?}")).or_insert(distinct.len()),
            };
            if place == distinct.len() {
                distinct.push(material.clone());
            }
            places.push(place);
            previous = Some(place);
        }
        (distinct, places)
    }

    pub(crate) fn is_pec(&self) -> bool {
        self.responses.is_none()
    }

    pub(crate) fn is_isotropic(&self) -> bool {
        self.responses.as_deref().into_iter().flatten().all(|[x, y, z]| x == y && y == z)
    }

    /// ε or μ along `axis`, or `None` for a perfect conductor.
    pub(crate) fn response(&self, field: Field, axis: usize) -> Option<&Response> {
        self.responses.as_ref().map(|responses| &responses[field as usize][axis])
    }

    /// Whether `field` meets anything here that it does not meet in free space.
    pub(crate) fn acts_on(&self, field: Field) -> bool {
        match &self.responses {
            Some(responses) => responses[field as usize].iter().any(|r| *r != Response::VACUUM),
            None => field == Field::E,
        }
    }

    /// Whether it differs from free space at all.
    pub(crate) fn scatters(&self) -> bool {
        self.acts_on(Field::E) || self.acts_on(Field::H)
    }

    /// The complex refractive index of largest magnitude over all directions and polarizations,
    /// or `None` for a perfect conductor or a resistive sheet, which no wave travels in.
    pub(crate) fn index(&self, frequency: f64) -> Option<Complex64> {
        let [eps, mu] = self.responses.as_deref().filter(|_| !self.is_sheet)?;
        let pairs = (0..3).flat_map(|a| [(a, (a + 1) % 3), (a, (a + 2) % 3)]);
        let indices = pairs.map(|(a, b)| eps[a].at(frequency).sqrt() * mu[b].at(frequency).sqrt());
        indices.max_by(|a, b| a.norm().total_cmp(&b.norm()))
    }

    /// The name, or else the parameters.
    pub(crate) fn label(&self) -> String {
        self.name.as_deref().map_or_else(|| self.parameters(), str::to_owned)
    }

    fn parameters(&self) -> String {
        let Some(responses) = &self.responses else { return "perfect conductor".into() };
        if let Some(ohms) = self.sheet_resistance() {
            return format!("{} Ω per square", short(ohms));
        }
        let mut parts = Vec::new();
        for (field, (key, loss_key, unit)) in
            Field::BOTH.into_iter().zip([("eps", "sigma", "S/m"), ("mu", "sigma_m", "Ω/m")])
        {
            let [x, y, z] = &responses[field as usize];
            if [y, z].iter().any(|r| r.infinite != x.infinite || r.poles != x.poles) {
                parts.push(format!("{key} [{x}, {y}, {z}]"));
            } else if x.infinite != 1.0 || !x.poles.is_empty() {
                parts.push(format!("{key} {x}"));
            }
            let losses = [x, y, z].map(|r| short(r.conduction * field.vacuum_constant()));
            if x.conduction != y.conduction || y.conduction != z.conduction {
                parts.push(format!("{loss_key} [{}] {unit}", losses.join(", ")));
            } else if x.conduction > 0.0 {
                parts.push(format!("{loss_key} {} {unit}", losses[0]));
            }
        }
        if parts.is_empty() { "free space".into() } else { parts.join(", ") }
    }
}

impl fmt::Display for Material {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.name {
            Some(name) => write!(f, "{name} ({}){}", self.parameters(), self.validity()),
            None => write!(f, "material ({}){}", self.parameters(), self.validity()),
        }
    }
}
