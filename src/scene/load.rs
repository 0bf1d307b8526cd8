//! Ports, lumped loads and point dipoles.

use glam::DVec3;

use crate::material::{Field, Pole, Response};
use crate::support::error::{Error, Result, finite, not_negative, positive};

/// A circuit between two points. It is a port if it has a name.
#[derive(Clone, Debug)]
pub(crate) struct Load {
    /// Its voltage is that of the second over the first.
    pub ends: [DVec3; 2],
    pub circuit: Circuit,
    pub port: Option<String>,
}

/// A resistor in ohms, an inductor in henries and a capacitor in farads, each if it is there.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Circuit {
    pub(crate) ohms: Option<f64>,
    henries: Option<f64>,
    farads: Option<f64>,
    is_parallel: bool,
}

/// A point source of current: electric in A·m, or magnetic in V·m.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Dipole {
    pub position: DVec3,
    pub moment: DVec3,
    pub field: Field,
}

impl Load {
    pub fn new(ends: [[f64; 3]; 2], circuit: Circuit, port: Option<String>) -> Result<Self> {
        let load = Self { ends: ends.map(DVec3::from), circuit, port };
        if !load.length().is_normal() {
            return Err(Error::new(format!("{} needs two different points", load.name())));
        }
        Ok(load)
    }

    /// What errors call it.
    pub fn name(&self) -> String {
        self.port.as_ref().map_or("the lumped load".into(), |name| format!("the port `{name}`"))
    }

    pub fn length(&self) -> f64 {
        self.ends[0].distance(self.ends[1])
    }

    pub fn direction(&self) -> DVec3 {
        (self.ends[1] - self.ends[0]).normalize()
    }

    pub fn middle(&self) -> DVec3 {
        self.ends[0].midpoint(self.ends[1])
    }

    /// Whether it lies between these `points`, either way round, within `tolerance`.
    pub fn spans(&self, [a, b]: [DVec3; 2], tolerance: f64) -> bool {
        [[a, b], [b, a]]
            .iter()
            .any(|ends| ends.iter().zip(self.ends).all(|(end, own)| end.distance(own) <= tolerance))
    }
}

impl Dipole {
    pub fn new(point: [f64; 3], moment: [f64; 3], field: Field) -> Result<Self> {
        point.into_iter().chain(moment).try_for_each(|x| finite("each coordinate", x).map(drop))?;
        if !DVec3::from(moment).length().is_normal() {
            return Err(Error::new("the moment of a dipole must not be zero"));
        }
        Ok(Self { position: point.into(), moment: moment.into(), field })
    }
}

impl Circuit {
    /// The parts in parallel. There must be at least one.
    pub fn parallel(ohms: Option<f64>, henries: Option<f64>, farads: Option<f64>) -> Result<Self> {
        Ok(Self { is_parallel: true, ..Self::series(ohms, henries, farads)? })
    }

    /// The parts in series. There must be at least one.
    pub fn series(ohms: Option<f64>, henries: Option<f64>, farads: Option<f64>) -> Result<Self> {
        ohms.map(|ohms| not_negative("r", ohms)).transpose()?;
        henries.map(|henries| not_negative("l", henries)).transpose()?;
        farads
            .map(|farads| {
                positive("c", farads)
                    .map_err(|error| error.hint("leave it out if there is no capacitor"))
            })
            .transpose()?;
        match (ohms, henries, farads) {
            (None, None, None) => Err(Error::new("a lumped load needs at least one of r, l and c")
                .hint("as in lumped(from, to, #{ r: 50 })")),
            _ => Ok(Self { ohms, henries, farads, is_parallel: false }),
        }
    }

    /// Its admittance over jω, times `scale`, in the form of a permittivity. A short has none.
    pub(crate) fn permittivity(self, scale: f64) -> Option<Response> {
        let nothing = Response { infinite: 0.0, ..Response::VACUUM };
        if self.is_parallel {
            let alone = Self { ohms: None, henries: None, farads: None, is_parallel: false };
            let parts = [
                Self { ohms: self.ohms, ..alone },
                Self { henries: self.henries, ..alone },
                Self { farads: self.farads, ..alone },
            ];
            let parts: Option<Vec<Response>> = parts
                .into_iter()
                .filter(|&part| part != alone)
                .map(|part| part.permittivity(scale))
                .collect();
            return Some(Response::sum(parts?.iter().map(|part| (part, 1.0))));
        }
        match (self.ohms.unwrap_or(0.0), self.henries.unwrap_or(0.0), self.farads) {
            (0.0, 0.0, None) => None,
            (ohms, 0.0, None) => Some(Response { conduction: scale / ohms, ..nothing }),
            (0.0, 0.0, Some(farads)) => Some(Response { infinite: scale * farads, ..nothing }),
            (damping, inertia, farads) => Some(Response {
                poles: vec![Pole {
                    strength: scale,
                    rest: farads.map_or(0.0, f64::recip),
                    damping,
                    inertia,
                }],
                ..nothing
            }),
        }
    }

    pub(crate) fn is_lossless(self) -> bool {
        self.ohms.is_none_or(|ohms| ohms == 0.0)
    }
}
