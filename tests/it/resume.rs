//! Nothing is lost: `--resume`, failures after a run, and signals.
#![cfg(unix)]

use std::fmt::Display;
use std::fs;
use std::io::{BufRead, BufReader};
use std::os::unix::process::ExitStatusExt;
use std::process::{Command, ExitStatus, Stdio};
use std::time::Duration;

use crate::{Folder, Outcome, PROGRAM};

const BOX: &str = "add(box([0, 0, 0], [4*cm, 2*cm, 2*cm]), pec); frequencies(1*GHz, 3*GHz, 5);
                   grid(#{ cell: 1*cm });";

pub(crate) fn run(folder: &Folder, arguments: &[&str]) -> Outcome {
    folder.command(PROGRAM).args(arguments).output().unwrap().into()
}

fn reused(outcome: &Outcome) -> usize {
    outcome.printed();
    let count = |line: &str| line.strip_prefix("reused")?.split_whitespace().next()?.parse().ok();
    outcome.stderr.lines().filter_map::<usize, _>(count).sum()
}

pub(crate) fn send(signal: &str, process: impl Display) {
    Command::new("sh").args(["-c", &format!("kill {signal} {process}")]).status().unwrap();
}

/// The names of the runs in the folder `runs`.
fn stored(folder: &Folder) -> Vec<String> {
    folder.files("runs").into_keys().filter(|name| name.ends_with(".run")).collect()
}

/// The one folder that a failed script has left, which its message must name.
fn rescued(folder: &Folder, outcome: &Outcome) -> String {
    let [name] = &folder.files("tmp").into_keys().collect::<Vec<_>>()[..] else {
        panic!("{outcome:?}")
    };
    let path = folder.path("tmp").join(name).display().to_string();
    assert!(outcome.stderr.contains(&format!("--resume {path}")), "{outcome:?}");
    path
}

#[test]
fn a_sweep_that_is_killed_at_random_resumes_to_the_same_files() {
    let sweep = r#"let r = monostatic(#{ theta: [30, 60, 90], phi: linspace(0, 90, 31),
        polarization: "rhcp", steps: 100 }); r.rcs().save("a.csv"); r.rcs().save("a.npy"); r.runs"#;
    let folder = Folder::new().with("a.rhai", &format!("{BOX}{sweep}"));
    run(&folder, &["a.rhai", "--out", "whole"]).printed();
    let resuming = ["a.rhai", "--out", "pieces", "--resume", "runs"];
    let mut random = fastrand::Rng::with_seed(8);
    for _ in 0..5 {
        let wanted = stored(&folder).len() + random.usize(1..4);
        let mut child =
            folder.command(PROGRAM).args(resuming).stderr(Stdio::null()).spawn().unwrap();
        while stored(&folder).len() < wanted && child.try_wait().unwrap().is_none() {
            std::thread::sleep(Duration::from_millis(1));
        }
        std::thread::sleep(Duration::from_micros(random.u64(..5000)));
        child.kill().unwrap();
        child.wait().unwrap();
    }
    let finished = stored(&folder).len();
    let last = run(&folder, &resuming);
    assert!(finished >= 5 && !last.stderr.contains("damaged"), "{last:?}");
    assert_eq!(reused(&last), finished);
    assert!(folder.files("whole") == folder.files("pieces") && folder.files("whole").len() == 2);
}

#[test]
fn a_temporary_file_is_removed_only_when_nobody_is_writing_it() {
    let folder = Folder::new();
    let code = format!("{BOX} run(#{{ steps: 60 }});");
    let again = || run(&folder, &["-e", &code, "--resume", "runs"]).printed().is_empty();
    again();
    let temporary = folder.path("runs").join(stored(&folder)[0].replace(".run", "-Ab3dEf"));
    let writer = fs::File::create(&temporary).unwrap();
    writer.lock().unwrap();
    again();
    assert!(temporary.exists());
    writer.unlock().unwrap();
    again();
    assert!(!temporary.exists());
}

#[test]
fn processes_that_solve_the_same_runs_can_share_a_folder() {
    let folder = Folder::new();
    let code = format!(
        r#"{BOX} for n in 200..206 {{ print(run(#{{ steps: n }}).rcs().column("rcs_dbsm")); }}"#
    );
    let arguments = ["-q", "-e", &code, "--resume", "runs", "--checkpoint", "0.001"];
    let outcomes = std::thread::scope(|scope| {
        [(); 3].map(|()| scope.spawn(|| run(&folder, &arguments))).map(|it| it.join().unwrap())
    });
    for outcome in &outcomes {
        assert_eq!(outcome.printed(), outcomes[0].printed());
        assert!(!outcome.stderr.contains("cannot"), "{outcome:?}");
    }
    assert_eq!(stored(&folder).len(), 6);
}

#[test]
fn a_damaged_run_is_reported_and_solved_again() {
    let folder = Folder::new();
    let code = format!(r#"{BOX} run(#{{ steps: 60 }}).rcs().column("rcs_dbsm")"#);
    let again = || run(&folder, &["-e", &code, "--resume", "runs"]);
    let first = again();
    let (name, good) = folder.files("runs").pop_first().unwrap();
    let mut flipped = good.clone();
    flipped[good.len() / 2] ^= 1;
    for bytes in [&flipped[..], &good[..good.len() - 1], &[]] {
        fs::write(folder.path("runs").join(&name), bytes).unwrap();
        let outcome = again();
        assert!(outcome.stderr.contains(&format!("{name}` is damaged")), "{outcome:?}");
        assert_eq!((reused(&outcome), outcome.printed()), (0, first.printed()));
    }
    assert_eq!(reused(&again()), 1);
}

#[test]
fn only_the_same_problem_is_reused() {
    let mesh =
        |x| format!("v 0 0 0\nv 4 0 0\nv 0 4 0\nv {x} 1 4\nf 1 3 2\nf 1 2 4\nf 2 3 4\nf 3 1 4\n");
    let folder = Folder::new().with("a.obj", &mesh(1));
    let reuses = |change: &str| {
        let code = format!(
            r#"add(mesh("a.obj", #{{ unit: cm }}), pec); frequencies(2*GHz); grid(#{{ cell: 1*cm }});
               let steps = 30; {change}; run(#{{ steps: steps }});"#
        );
        reused(&run(&folder, &["-e", &code, "--resume", "runs"]))
    };
    for change in [
        "",
        "steps = 31",
        "frequencies(2.01*GHz)",
        "far_field(#{ theta: 10 })",
        "plane_wave(#{ theta: 1 })",
        r#"plane_wave(#{ polarization: "phi" })"#,
        r#"plane_wave(#{ waveform: "gaussian" })"#,
        r#"plane_wave(#{ waveform: "smooth_cosine" })"#,
        r#"boundary("mur2")"#,
        r#"probe("p", "ex", [3*cm, 3*cm, 3*cm])"#,
        r#"probe("p", "ey", [3*cm, 3*cm, 3*cm])"#,
        r#"field_map("m", "e", #{ y: 0, frequency: 2*GHz })"#,
        r#"field_map("m", "e", #{ y: 1*cm, frequency: 2*GHz })"#,
        "add(sphere([3*cm, 3*cm, 3*cm], 1*cm), material(#{ eps: debye(2, 3, 1*ns) }))",
        "add(sphere([3*cm, 3*cm, 3*cm], 1*cm), material(#{ eps: debye(2, 3, 2*ns) }))",
    ] {
        assert_eq!([reuses(change), reuses(change)], [0, 1], "{change}");
    }
    fs::write(folder.path("a.obj"), mesh(2)).unwrap();
    assert_eq!(reuses(""), 0);
}

#[test]
fn a_script_that_fails_keeps_its_results_and_one_that_succeeds_leaves_nothing() {
    let folder = Folder::new().with("taken.csv/a", "");
    let saving = |name| format!(r#"{BOX} run(#{{ steps: 60 }}).rcs().save("{name}");"#);
    run(&folder, &["-e", &saving("a.csv")]).printed();
    assert!(folder.files("tmp").is_empty());

    let failed = run(&folder, &["-e", &saving("taken.csv")]);
    assert!(failed.error().contains("cannot write `taken.csv`"));
    let kept = rescued(&folder, &failed);
    assert_eq!(folder.read(&format!("{kept}/rescued-1.csv")), folder.read("a.csv"));
    assert_eq!(reused(&run(&folder, &["-e", &saving("b.csv"), "--resume", &kept])), 1);
    assert_eq!(folder.read("b.csv"), folder.read("a.csv"));
    assert_eq!(folder.files(".").len(), 4, "no temporary file may be left");
}

#[test]
fn a_folder_that_cannot_be_written_is_found_first() {
    // Permissions do not hold back root, but nobody can make a file in /proc.
    let unwritable = ["file/below", "/proc"];
    for flag in ["--out", "--resume"] {
        for name in &unwritable[..if cfg!(target_os = "linux") { 2 } else { 1 }] {
            let outcome = run(&Folder::new().with("file", ""), &["-e", "print(1)", flag, name]);
            assert!(outcome.error().contains(name) && outcome.stdout.is_empty(), "{outcome:?}");
        }
    }
}

#[test]
fn a_signal_ends_a_script_wherever_it_is_and_keeps_what_is_finished() {
    for (signal, busy) in [("-INT", "loop {}"), ("-TERM", "sleep(60)"), ("-INT", "sleep(60)")] {
        let folder = Folder::new();
        let code = format!("{BOX} run(#{{ steps: 60 }}); print(1); {busy}; print(2);");
        let mut command = folder.command(PROGRAM);
        command.args(["-e", &code]).stdout(Stdio::piped()).stderr(Stdio::piped());
        let mut child = command.spawn().unwrap();
        BufReader::new(child.stdout.as_mut().unwrap()).read_line(&mut String::new()).unwrap();
        send(signal, child.id());
        let mut output = child.wait_with_output().unwrap();
        if signal == "-INT" {
            // Only if it dies of the signal does a shell stop too.
            assert_eq!(output.status.signal(), Some(2));
            output.status = ExitStatus::from_raw(130 << 8);
        }
        let outcome = Outcome::from(output);
        assert_eq!((outcome.status, outcome.stdout.as_str()), (130, ""), "{outcome:?}");
        assert_eq!(folder.files(&rescued(&folder, &outcome)).len(), 2);
    }
}
