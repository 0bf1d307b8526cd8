//! A run that is stopped goes on from its checkpoint.
#![cfg(unix)]

use std::fs;
use std::process::{Command, Stdio};
use std::time::Duration;

use crate::resume::{run, send};
use crate::{Folder, PROGRAM};

/// One run that stops by itself and one of a fixed length, with all that has state.
pub(crate) const ANTENNA: &str = r#"
    add(wire([[-9*cm, 0, 0], [9*cm, 1*cm, 0]], 0.5*mm), pec); port("a", [0, 5*mm, 0], [9*mm, 5.5*mm, 0]);
    add(sphere([0, 0, 3*cm], 2*cm), material(#{ eps: debye(9, 20, 5*ns), mu: debye(1, 2, 0.2*ns) }));
    frequencies(0.5*GHz, 1.5*GHz, 12); grid(#{ cell: 8*mm }); plane_wave(#{ theta: 30, phi: 10 });
    probe("e", "ez", [1*cm, 2*cm, 0]); field_map("cut", "h", #{ y: 0, frequency: 1*GHz }); field_map("film", "e", #{ z: 0, frames: 9 });
    let sent = transmit(); sent.impedance().save("z.csv"); sent.gain().save("gain.npy"); sent.resonances().save("q.csv");
    boundary("mur2"); let lit = run(#{ steps: 1500 }); lit.far_field().save("far.csv");
    for (r, n) in [sent, lit] { r.probe("e").save(`e${n}.csv`); for map in ["cut", "film"] { r.field_map(map).save(`${map}${n}.npy`); } }"#;
const SCREEN: &str = r#"reset(); periodic([1*cm, 1*cm]); add(plate([0, 0, 0], [5*mm, 8*mm, 0]), pec); frequencies([9*GHz, 12*GHz]);
    plane_wave(#{ theta: 30 }); run().reflection().save("r.csv");"#;

pub(crate) fn checkpoints(folder: &Folder) -> Vec<String> {
    let names = fs::read_dir(folder.path("runs"))
        .into_iter()
        .flatten()
        .map(|entry| entry.unwrap().file_name().into_string().unwrap());
    names.filter(|name| name.ends_with(".checkpoint")).collect()
}

/// Sends a `signal` some `time` after there is a new checkpoint, and gives what was said; or nothing, if all was over before.
pub(crate) fn stop(
    folder: &Folder,
    command: &mut Command,
    signal: &str,
    time: Duration,
) -> Option<String> {
    let before = checkpoints(folder);
    let mut child = command.stdout(Stdio::null()).stderr(Stdio::piped()).spawn().unwrap();
    while checkpoints(folder).iter().all(|name| before.contains(name)) {
        if child.try_wait().unwrap().is_some() {
            return None;
        }
        std::thread::sleep(Duration::from_millis(1));
    }
    std::thread::sleep(time);
    send(signal, child.id());
    String::from_utf8(child.wait_with_output().unwrap().stderr).ok()
}

#[test]
fn runs_that_are_stopped_at_random_end_with_the_same_bytes() {
    let folder = Folder::new().with("a.rhai", &format!("{ANTENNA}{SCREEN}"));
    run(&folder, &["a.rhai", "--out", "whole"]).printed();
    let (arguments, mut random) = (
        ["a.rhai", "--out", "pieces", "--resume", "runs", "--checkpoint", "0.04"],
        fastrand::Rng::with_seed(3),
    );
    let mut once = || {
        let signal = ["-TERM", "-KILL", "-INT"][random.usize(..3)];
        stop(
            &folder,
            folder.command(PROGRAM).args(arguments),
            signal,
            Duration::from_millis(random.u64(..60)),
        )
    };
    let said: String = std::iter::from_fn(&mut once).take(25).collect();
    run(&folder, &arguments).printed();
    assert!(
        said.contains("from its checkpoint")
            && said.contains("saved a run")
            && !said.contains("the checkpoint `"),
        "{said}"
    );
    folder.assert_same_files("whole", "pieces");
    assert!(
        folder.files("runs").keys().all(|name| name.ends_with(".run")
            || !name.contains("-")
            || name.starts_with("rescued"))
    );
}

#[test]
fn a_signal_after_the_last_step_waits_for_the_run_to_be_kept() {
    // Its one batch of steps leaves a checkpoint, and then its pattern takes a while.
    let code = "add(sphere([0, 0, 0], 3*cm), pec); frequencies(1*GHz, 2*GHz, 30); grid(#{ cell: 1*cm });
        far_field(#{ theta: linspace(0, 180, 181), phi: linspace(0, 359, 360) }); run(#{ steps: 5 }); sleep(60);";
    let folder = Folder::new();
    stop(
        &folder,
        folder.command(PROGRAM).args(["-e", code, "--resume", "runs", "--checkpoint", "0"]),
        "-TERM",
        Duration::ZERO,
    )
    .unwrap();
    assert!(
        folder.files("runs").keys().any(|name| name.ends_with(".run"))
            && checkpoints(&folder).is_empty()
    );
}

#[test]
fn a_checkpoint_that_is_damaged_or_from_another_build_is_reported_and_its_run_repeated() {
    let code = r#"add(sphere([0, 0, 0], 3*cm), pec); frequencies(1*GHz); grid(#{ cell: 1*cm }); run(#{ steps: 9000 }).rcs().column("rcs_dbsm")"#;
    let whole = run(&Folder::new(), &["-e", code]);
    let cut_short: fn(&mut Vec<u8>) = |bytes| _ = bytes.pop();
    let of_another_build = |bytes: &mut Vec<u8>| {
        bytes[0] ^= 1;
        bytes.truncate(bytes.len() - 4);
        bytes.extend(crc32fast::hash(bytes).to_le_bytes());
    };
    for (change, cause) in [
        (cut_short, "is damaged"),
        (|bytes| bytes[999] ^= 1, "is damaged"),
        (of_another_build, "another build"),
    ] {
        let (folder, arguments) = (Folder::new(), ["-e", code, "--resume", "runs"]);
        stop(
            &folder,
            folder.command(PROGRAM).args(arguments).args(["--checkpoint", "0"]),
            "-TERM",
            Duration::ZERO,
        )
        .unwrap();
        let path = folder.path("runs").join(&checkpoints(&folder)[0]);
        let mut bytes = fs::read(&path).unwrap();
        change(&mut bytes);
        fs::write(path, bytes).unwrap();
        let outcome = run(&folder, &arguments);
        assert!(
            outcome.stderr.contains(cause)
                && outcome.printed() == whole.printed()
                && checkpoints(&folder).is_empty(),
            "{outcome:?}"
        );
    }
}
