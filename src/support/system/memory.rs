//! How much more memory this process can have.

use std::fs::read_to_string;
use std::path::Path;

use super::launcher::processes_on_this_machine;
use crate::support::error::{Error, Result};
use crate::support::units::si;

/// The bytes that this process can still have, or infinity where the system does not tell.
pub(crate) fn available() -> f64 {
    available_under(Path::new("/"), processes_on_this_machine())
}

/// Fails unless `bytes` more can be had. `what` is the subject of "needs".
pub(crate) fn require(what: &str, bytes: f64) -> Result<()> {
    let available = available();
    if bytes <= available {
        return Ok(());
    }
    let [needed, available] = [bytes, available].map(|bytes| si(bytes, "B"));
    Err(Error::new(format!("{what} needs {needed} of memory, but only {available} is available")))
}

/// The same, by the files of Linux beneath `root`, if `processes` share the machine and its groups.
fn available_under(root: &Path, processes: usize) -> f64 {
    let read = |name| read_to_string(root.join("proc").join(name)).unwrap_or_default();
    let (limits, status) = (read("self/limits"), read("self/status"));
    let own = [("Max address space", "VmSize:"), ("Max data size", "VmData:")]
        .map(|(limit, used)| Some(entry(&limits, limit)? - 1024.0 * entry(&status, used)?));
    let free = entry(&read("meminfo"), "MemAvailable:").map(|kilobytes| 1024.0 * kilobytes);
    let groups = read("self/cgroup");
    let shared = groups.lines().map(|line| left_in_group(&root.join("sys/fs/cgroup"), line));
    let shared = shared.chain([free]).map(|bytes| Some(bytes? / processes as f64));
    shared.chain(own).flatten().fold(f64::INFINITY, f64::min).max(0.0)
}

/// What is left in a control group and in all those above it. `line` is from `/proc/self/cgroup`.
fn left_in_group(mount: &Path, line: &str) -> Option<f64> {
    let (controllers, group) = line.split_once(':')?.1.split_once(":/")?;
    let (mount, limit, used, prefix) = if controllers.is_empty() {
        (mount.to_owned(), "memory.max", "memory.current", "")
    } else if controllers.split(',').any(|name| name == "memory") {
        (mount.join("memory"), "memory.limit_in_bytes", "memory.usage_in_bytes", "total_")
    } else {
        return None;
    };
    let left = |group: &Path| {
        let read = |name| read_to_string(mount.join(group).join(name)).unwrap_or_default();
        // Cached files count as used, but give way.
        let cached = ["active_file ", "inactive_file "]
            .map(|name| entry(&read("memory.stat"), &format!("{prefix}{name}")).unwrap_or(0.0));
        Some(entry(&read(limit), "")? - entry(&read(used), "")? + cached[0] + cached[1])
    };
    Path::new(group).ancestors().filter_map(left).reduce(f64::min)
}

/// The number after `name` at the start of a line. A word such as `unlimited` gives none.
fn entry(text: &str, name: &str) -> Option<f64> {
    text.lines().find_map(|line| line.strip_prefix(name))?.split_whitespace().next()?.parse().ok()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_tightest_limit_counts() {
        let root = tempfile::tempdir().unwrap();
        let after = |files: &[(&str, &str)]| {
            for (name, text) in files {
                let path = root.path().join(name);
                std::fs::create_dir_all(path.parent().unwrap()).unwrap();
                std::fs::write(path, text).unwrap();
            }
            [1, 2].map(|processes| available_under(root.path(), processes))
        };
        assert_eq!(after(&[]), [f64::INFINITY; 2]);
        let machine = [("proc/meminfo", "MemFree: 1 kB\nMemAvailable: 10 kB")];
        assert_eq!(after(&machine), [10240., 5120.]);
        let version_2 = [
            ("proc/self/cgroup", "0::/job/step"),
            ("sys/fs/cgroup/job/step/memory.max", "max"),
            ("sys/fs/cgroup/job/memory.max", "9000"),
            ("sys/fs/cgroup/job/memory.current", "3000"),
            ("sys/fs/cgroup/job/memory.stat", "inactive_file 1500\nactive_file 500"),
        ];
        assert_eq!(after(&version_2), [8000.0, 4000.0]);
        let version_1 = [
            ("proc/self/cgroup", "5:cpu:/\n4:memory:/unmounted"),
            ("sys/fs/cgroup/memory/memory.limit_in_bytes", "7000"),
            ("sys/fs/cgroup/memory/memory.usage_in_bytes", "1000"),
        ];
        assert_eq!(after(&version_1), [6000.0, 3000.0]);
        let own = [
            ("proc/self/limits", "Max data size unlimited unlimited\nMax address space 5024 9000"),
            ("proc/self/status", "VmSize:\t1 kB\nVmData:\t1 kB"),
        ];
        assert_eq!(after(&own), [4000.0, 3000.0]);
    }
}
