//! What leaves a scene.

use crate::analysis::{Antenna, CrossSections, Diffraction, Rcs};
use crate::support::error::{Error, Result};

#[derive(Clone, Debug)]
pub(crate) enum Answer {
    /// Under plane waves: the radar cross sections and the total ones, each if it was asked for.
    Scattering(Option<Rcs>, Option<Vec<CrossSections>>),
    /// The reflection and the orders of a periodic scene.
    Diffraction(Diffraction),
    /// The ports and the far field of a scene that transmits.
    Antenna(Antenna),
}

impl Default for Answer {
    fn default() -> Self {
        Self::Scattering(None, None)
    }
}

impl Answer {
    pub fn rcs(&self) -> Result<&Rcs> {
        let (message, hint) = match self {
            Self::Scattering(Some(rcs), _) => return Ok(rcs),
            Self::Scattering(None, _) => {
                ("this run recorded no far field", "leave out far_field: false")
            }
            Self::Diffraction(_) => (
                "a periodic scene has no end, and so no radar cross section",
                "use reflection() or orders()",
            ),
            Self::Antenna(_) => (
                "transmit() has no plane wave, and so no radar cross section",
                "use gain(); or run(), under which a port is a load",
            ),
        };
        Err(Error::new(message).hint(hint))
    }

    pub fn cross_sections(&self) -> Result<&[CrossSections]> {
        if let Self::Scattering(_, Some(rows)) = self {
            return Ok(rows);
        }
        Err(Error::new("this run did not record the cross sections")
            .hint("ask for them with run(#{ cross_sections: true })"))
    }

    pub fn diffraction(&self) -> Result<&Diffraction> {
        if let Self::Diffraction(diffraction) = self {
            return Ok(diffraction);
        }
        Err(Error::new("only a periodic scene has a reflection coefficient and diffraction orders")
            .hint("call periodic([px, py]) before the run; for flat layers use fresnel, and for an object rcs()"))
    }

    pub fn antenna(&self) -> Result<&Antenna> {
        if let Self::Antenna(antenna) = self {
            return Ok(antenna);
        }
        Err(Error::new("only the result of transmit() has an impedance, a gain and an efficiency")
            .hint("under a plane wave, spectrum(name) gives the voltage of a port"))
    }
}
