//! What ends the grid: absorbing boundaries, and the walls of a periodic cell.

pub(super) mod bloch;
pub(super) mod border;
pub(super) mod cpml;
pub(super) mod kinds;
pub(super) mod mur;
