//! What surrounds the object.

use super::ground::Ground;
use super::period::Period;
use crate::support::error::{Error, Result};

#[derive(Clone, Debug, Default)]
pub(crate) enum Domain {
    /// Free space.
    #[default]
    Open,
    /// Free space over a ground.
    Layered(Ground),
    /// The object's own copies along x and y, which may lie over a ground.
    Periodic(Period, Option<Ground>),
}

impl Domain {
    pub fn new(period: Option<Period>, ground: Option<Ground>) -> Self {
        match period {
            Some(period) => Self::Periodic(period, ground),
            None => ground.map_or(Self::Open, Self::Layered),
        }
    }

    pub fn ground(&self) -> Option<&Ground> {
        match self {
            Self::Open => None,
            Self::Layered(ground) => Some(ground),
            Self::Periodic(_, ground) => ground.as_ref(),
        }
    }

    pub fn ground_mut(&mut self) -> Option<&mut Ground> {
        match self {
            Self::Open => None,
            Self::Layered(ground) => Some(ground),
            Self::Periodic(_, ground) => ground.as_mut(),
        }
    }

    pub fn period(&self) -> Option<Period> {
        if let Self::Periodic(period, _) = *self { Some(period) } else { None }
    }

    /// Fails if there is a ground or a period, with which `what` cannot be had.
    pub fn require_open(&self, what: &str) -> Result<()> {
        let (place, hint) = match self {
            Self::Open => return Ok(()),
            Self::Layered(_) => ("over a ground", "use rcs(), or solve the object in free space"),
            Self::Periodic(..) => {
                ("for a periodic scene", "reflection() has its shares of the power")
            }
        };
        Err(Error::new(format!("{what} cannot be had {place}")).hint(hint))
    }
}
