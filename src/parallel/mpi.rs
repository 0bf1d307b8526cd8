//! The transport of a build with MPI.

use std::cell::RefCell;
use std::mem::ManuallyDrop;

use mpi::Threading;
use mpi::collective::SystemOperation;
use mpi::environment::Universe;
use mpi::point_to_point::send_receive_into;
use mpi::topology::SimpleCommunicator;
use mpi::traits::{Communicator as _, CommunicatorCollectives, Root};

use super::Communicator;
use crate::support::error::{Error, Result};
use crate::support::system::launcher::launched;

/// The most items in one message. MPI counts them in an `int`, and a reduction needs a copy.
const CHUNK: usize = 1 << 20;

thread_local! {
    /// Dropping it waits for all processes, which one that fails must never do.
    static UNIVERSE: RefCell<Option<ManuallyDrop<Universe>>> = const { RefCell::new(None) };
}

pub(super) fn join() -> Result<Communicator> {
    let Some(launched @ 2..) = launched() else { return Ok(Communicator::ALONE) };
    let (universe, threading) = mpi::initialize_with_threading(Threading::Funneled)
        .ok_or_else(|| Error::new("MPI has already been started"))?;
    let (rank, size) = (universe.world().rank() as usize, universe.world().size() as usize);
    if size != launched {
        return Err(Error::new(format!("the launcher has started {launched} processes, but MPI has joined {size}, so they would all write the same files"))
            .hint("use the mpirun of the MPI library that this program was built with; under Slurm, try srun --mpi=pmix"));
    }
    UNIVERSE.set(Some(ManuallyDrop::new(universe)));
    if threading < Threading::Funneled {
        return Err(Error::new("this MPI library does not allow a process to have threads"));
    }
    Ok(Communicator { rank, size })
}

pub(super) fn all_reduce_or(words: &mut [u32]) {
    for chunk in words.chunks_mut(CHUNK) {
        let own = chunk.to_vec();
        SimpleCommunicator::world().all_reduce_into(&own[..], chunk, SystemOperation::bitwise_or());
    }
}

pub(super) fn broadcast(from: usize, mut bytes: Vec<u8>) -> Vec<u8> {
    let world = SimpleCommunicator::world();
    let (source, mut length) = (world.process_at_rank(from as i32), bytes.len() as u64);
    source.broadcast_into(&mut length);
    bytes.resize(length as usize, 0);
    bytes.chunks_mut(CHUNK).for_each(|chunk| source.broadcast_into(chunk));
    bytes
}

pub(super) fn send_recv(other: usize, outgoing: &[f32], incoming: &mut [f32]) {
    let world = SimpleCommunicator::world();
    let other = world.process_at_rank(other as i32);
    let pieces = outgoing.len().max(incoming.len()).div_ceil(CHUNK);
    let (mut outgoing, mut incoming) = (outgoing.chunks(CHUNK), incoming.chunks_mut(CHUNK));
    for _ in 0..pieces {
        send_receive_into(
            outgoing.next().unwrap_or_default(),
            &other,
            incoming.next().unwrap_or_default(),
            &other,
        );
    }
}

/// Waits for all processes, and ends MPI.
pub(crate) fn leave() {
    drop(UNIVERSE.take().map(ManuallyDrop::into_inner));
}

/// Ends all processes with this exit status, if there are several.
pub(crate) fn abort(status: u8) {
    UNIVERSE.with_borrow(|universe| {
        universe.as_ref().map(|universe| universe.world().abort(status.into()))
    });
}
