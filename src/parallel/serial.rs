//! The transport of a build without MPI, where there is only ever one process.

use super::Communicator;
use crate::support::error::{Error, Result};
use crate::support::system::launcher::launched;

pub(super) fn join() -> Result<Communicator> {
    // Slurm also starts independent tasks, so only MPI's own launchers count here.
    match launched() {
        Some(2..) if std::env::var_os("SLURM_STEP_NUM_TASKS").is_none() => {
            Err(Error::new("this program was started by mpirun, but was built without MPI")
                .hint("build it with `cargo install --path . --features mpi`"))
        }
        _ => Ok(Communicator::ALONE),
    }
}

pub(super) fn all_reduce_or(_words: &mut [u32]) {}

pub(super) fn broadcast(_from: usize, bytes: Vec<u8>) -> Vec<u8> {
    bytes
}

pub(super) fn send_recv(_other: usize, outgoing: &[f32], incoming: &mut [f32]) {
    incoming.copy_from_slice(outgoing);
}

pub(crate) fn leave() {}

pub(crate) fn abort(_status: u8) {}
