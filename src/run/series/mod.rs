//! The runs that one solution needs: which they are, who solves them, and how their answers add up.

pub(super) mod incidences;
pub(super) mod periodic;
pub(super) mod sharing;
pub(super) mod sweep;
pub(super) mod transmit;
