//! What `mpirun` or Slurm says, through the environment, of the processes that it has started.

/// The number of processes that a launcher says it has started, if one has.
pub(crate) fn launched() -> Option<usize> {
    let names = ["OMPI_COMM_WORLD_SIZE", "PMI_SIZE", "SLURM_STEP_NUM_TASKS"];
    names.into_iter().find_map(|name| std::env::var(name).ok()?.parse().ok())
}

/// The number of processes that a launcher has started on this machine, as far as it tells.
pub(crate) fn processes_on_this_machine() -> usize {
    let names = ["OMPI_COMM_WORLD_LOCAL_SIZE", "MPI_LOCALNRANKS", "SLURM_STEP_TASKS_PER_NODE"];
    // Slurm writes a list such as `4(x2),3`, which starts with its largest number.
    let count = |name| std::env::var(name).ok()?.split(['(', ',']).next()?.parse().ok();
    names.into_iter().find_map(count).unwrap_or(1).max(1)
}

/// The cores that this process should use, if it shares the machine with others of its job.
pub(crate) fn share_of_cores() -> Option<usize> {
    let processes = Some(processes_on_this_machine()).filter(|&count| count > 1)?;
    // The launcher may have bound it to some cores, or left all to all.
    let allowed = std::thread::available_parallelism().ok()?.get();
    let listing = std::fs::read_to_string("/proc/cpuinfo").unwrap_or_default();
    let cores = listing.lines().filter(|line| line.starts_with("processor")).count().max(allowed);
    Some((cores / processes).clamp(1, allowed))
}
