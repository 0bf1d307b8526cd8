//! The time and the memory that a program takes.

use std::io::{self, Read, Seek};
use std::process::Command;
use std::time::{Duration, Instant};

pub struct Usage {
    pub seconds: f64,
    /// Of the largest process. NaN where the system does not tell.
    pub peak_bytes: f64,
    /// Its standard output.
    pub output: String,
}

pub fn measure(command: &mut Command) -> io::Result<Usage> {
    let (mut stdout, mut stderr) = (tempfile::tempfile()?, tempfile::tempfile()?);
    let began = Instant::now();
    let mut child = command.stdout(stdout.try_clone()?).stderr(stderr.try_clone()?).spawn()?;
    let mut peak_bytes = f64::NAN;
    let status = loop {
        if let Some(status) = child.try_wait()? {
            break status;
        }
        peak_bytes = family(child.id()).filter_map(peak_so_far).fold(peak_bytes, f64::max);
        std::thread::sleep(Duration::from_millis(5) + began.elapsed() / 200);
    };
    let (seconds, mut output) = (began.elapsed().as_secs_f64(), String::new());
    let file = if status.success() { &mut stdout } else { &mut stderr };
    file.rewind()?;
    file.read_to_string(&mut output)?;
    if status.success() {
        Ok(Usage { seconds, peak_bytes, output })
    } else {
        Err(io::Error::other(output))
    }
}

/// A process and its children.
fn family(process: u32) -> impl Iterator<Item = u32> {
    let children = std::fs::read_to_string(format!("/proc/{process}/task/{process}/children"))
        .unwrap_or_default();
    let children: Vec<u32> =
        children.split_whitespace().filter_map(|child| child.parse().ok()).collect();
    children.into_iter().chain([process])
}

fn peak_so_far(process: u32) -> Option<f64> {
    let status = std::fs::read_to_string(format!("/proc/{process}/status")).ok()?;
    let kilobytes = status.split_once("VmHWM:")?.1.split_whitespace().next()?;
    Some(1024.0 * kilobytes.parse::<f64>().ok()?)
}

/// The machine may be busy, so each figure is the best of this many runs.
const REPEATS: usize = 3;
/// A run of more seconds than this averages that out by itself.
const LONG: f64 = 10.0;

pub fn fastest(mut once: impl FnMut() -> std::io::Result<Usage>) -> std::io::Result<Usage> {
    let first = once()?;
    (1..if first.seconds > LONG { 1 } else { REPEATS }).try_fold(first, |best, _| {
        once().map(|next| if next.seconds < best.seconds { next } else { best })
    })
}
