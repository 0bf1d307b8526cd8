//! What the operating system gives: files, memory and cores.

pub(crate) mod files;
pub(crate) mod heap;
pub(crate) mod launcher;
pub(crate) mod memory;
