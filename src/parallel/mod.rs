//! The processes that share a solution. Without the `mpi` feature there is only ever one.
//!
//! Every process runs the whole script, and so must make the same collective calls in the same
//! order. All calls come from the thread that called [`Communicator::join`].

mod shares;
#[cfg(not(feature = "mpi"))]
#[path = "serial.rs"]
mod transport;
#[cfg(feature = "mpi")]
#[path = "mpi.rs"]
mod transport;

use std::cell::Cell;
use std::ops::Range;

use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::support::encoding::{decode, encode};
use crate::support::error::{Error, Result};

pub(crate) use shares::Shares;
pub(crate) use transport::{abort, leave};

thread_local! {
    static CURRENT: Cell<Communicator> = const { Cell::new(Communicator::ALONE) };
}

/// This process's place among all.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Communicator {
    pub rank: usize,
    pub size: usize,
}

impl Communicator {
    pub const ALONE: Self = Self { rank: 0, size: 1 };

    /// Joins the processes that a launcher has started together, for this thread.
    pub fn join() -> Result<Self> {
        CURRENT.set(transport::join()?);
        Ok(Self::current())
    }

    pub fn current() -> Self {
        CURRENT.get()
    }

    /// Whether this process prints and writes.
    pub fn is_root(self) -> bool {
        self.rank == 0
    }

    /// Its share of `count` things that go in groups of this `size`.
    pub fn share(self, count: usize, size: usize) -> Range<usize> {
        let start = |rank: usize| (rank * count.div_ceil(size) / self.size * size).min(count);
        start(self.rank)..start(self.rank + 1)
    }

    /// Returns when all have come this far.
    pub fn barrier(self) {
        self.any([false]);
    }

    /// What each process has as its `own`, in the order of their ranks.
    pub fn all_gather<T: Serialize + DeserializeOwned>(self, own: T) -> Vec<T> {
        if self.size == 1 {
            return vec![own];
        }
        let bytes_of = |rank: usize| {
            self.broadcast(rank, if rank == self.rank { encode(&own) } else { Vec::new() })
        };
        (0..self.size)
            .map(|rank| decode(&bytes_of(rank)).expect("all processes are alike"))
            .collect()
    }

    /// Combines `words` over all processes by a bitwise or.
    pub fn all_reduce_or(self, words: &mut [u32]) {
        if self.size > 1 {
            transport::all_reduce_or(words);
        }
    }

    /// Sets each flag that any process has set.
    pub fn any(self, flags: impl IntoIterator<Item = bool>) -> Vec<bool> {
        let mut words: Vec<u32> = flags.into_iter().map(u32::from).collect();
        self.all_reduce_or(&mut words);
        words.into_iter().map(|word| word != 0).collect()
    }

    /// The bytes that process `from` has, on every process.
    pub fn broadcast(self, from: usize, bytes: Vec<u8>) -> Vec<u8> {
        if self.size > 1 { transport::broadcast(from, bytes) } else { bytes }
    }

    /// The outcome of some `work` that only process `from` does, on every process.
    pub fn broadcast_outcome<T: Serialize + DeserializeOwned>(
        self,
        from: usize,
        work: impl FnOnce() -> Result<T>,
    ) -> Result<T> {
        if self.rank != from {
            let outcome: std::result::Result<T, (String, Option<String>)> =
                decode(&self.broadcast(from, Vec::new())).expect("all processes are alike");
            return outcome.map_err(|(message, hint)| Error { hint, ..Error::new(message) });
        }
        let outcome = work();
        if self.size > 1 {
            self.broadcast(from, encode(&outcome.as_ref().map_err(|it| (&it.message, &it.hint))));
        }
        outcome
    }

    /// Has the root do `work` once all have come this far, and gives all its outcome.
    pub fn by_root(self, work: impl FnOnce() -> Result<()>) -> Result<()> {
        self.barrier();
        self.broadcast_outcome(0, work)
    }

    /// The root's `value`, for decisions on which all must agree to the last bit.
    pub fn agree(self, value: f64) -> f64 {
        self.broadcast(0, value.to_le_bytes().into()).try_into().map_or(value, f64::from_le_bytes)
    }

    /// Sends `outgoing` to process `other`, which does likewise, and fills `incoming` from it.
    pub fn send_recv(self, other: usize, outgoing: &[f32], incoming: &mut [f32]) {
        transport::send_recv(other, outgoing, incoming);
    }
}
