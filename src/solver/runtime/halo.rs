//! Domain decomposition: the planes of the grid that one process steps, and its halo.
//!
//! Beside its own planes a process steps a halo: copies of its neighbours' nearest planes.
//! It goes stale from the outside in, one plane per step, so it is renewed only every few steps,
//! and time tiling works as it does in one process. A plane is one stretch of memory with all the
//! state of its rows, so renewing it needs to know nothing of the physics.

use std::ops::Range;

use super::storage::Storage;
use crate::parallel::Communicator;

/// The most steps between two exchanges.
const DEEPEST: usize = 8;

#[derive(Clone, Debug)]
pub(crate) struct Subdomain {
    pub communicator: Communicator,
    pub own: Range<usize>,
    /// The own planes and the halo.
    pub held: Range<usize>,
    /// The steps from one exchange to the next.
    pub depth: usize,
}

impl Subdomain {
    /// This process's share of `planes`. If they are too few to share, every process takes all.
    pub fn new(communicator: Communicator, planes: usize) -> Self {
        if communicator.size == 1 || planes < 2 * communicator.size {
            return Self {
                communicator: Communicator::ALONE,
                own: 0..planes,
                held: 0..planes,
                depth: usize::MAX,
            };
        }
        let own = communicator.share(planes, 1);
        let depth = (planes / communicator.size / 16).clamp(1, DEEPEST);
        // Mur's second order reaches one plane further.
        Self {
            communicator,
            held: own.start.saturating_sub(depth + 1)..planes.min(own.end + depth + 1),
            own,
            depth,
        }
    }

    /// The rank of the process that owns a `plane`, of so many `planes`.
    pub fn owner(&self, plane: usize, planes: usize) -> usize {
        ((plane + 1).min(planes) * self.communicator.size - 1) / planes
    }

    /// Renews the halo. Neighbours pair off, even ranks upwards first, so nobody waits in a chain.
    pub fn exchange(&self, storage: &mut Storage) {
        let Communicator { rank, size } = self.communicator;
        let Range { start, end } = self.own.clone();
        for upwards in [rank.is_multiple_of(2), !rank.is_multiple_of(2)] {
            if upwards && rank + 1 < size {
                let (own, halo) = storage.planes(end - (self.held.end - end), end, self.held.end);
                self.communicator.send_recv(rank + 1, own, halo);
            } else if !upwards && rank > 0 {
                let (halo, own) =
                    storage.planes(self.held.start, start, start + (start - self.held.start));
                self.communicator.send_recv(rank - 1, own, halo);
            }
        }
    }
}
