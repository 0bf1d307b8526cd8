//! Runs fdtd-script, openEMS and `ems` in turn on the same work, and prints how they compare.
//!
//! `cargo bench` runs all of it. Words after `--` pick sections: `jobs`, `peers`, `large`, `scale`, `bodies`,
//! `answer`, `patch` and, with `--features mpi`, `ranks`. Every figure is the best of three runs.
//! Our rates are of the whole process; the peers' are of their stepping alone.

mod bare;
mod far_field;
mod jobs;
mod patch;
mod peers;
mod process;

use peers::{Body, Model, Peer};
use process::{Usage, fastest};

const STEPS: usize = 800;
const THREADS: usize = 2;
const LOSSY: &str = "material(#{ eps: 4, sigma: 0.01 })";

fn main() {
    let picked: Vec<String> =
        std::env::args().skip(1).filter(|word| !word.starts_with('-')).collect();
    let wants = |section: &str| picked.is_empty() || picked.iter().any(|word| word == section);
    if wants("jobs") {
        jobs::whole_jobs();
    }
    let bare = [1, THREADS].map(bare::rate);
    println!("\nRates are in million cell updates per second, on {THREADS} threads.");
    println!("A bare curl update in cache: {:.0}, and {:.0} on one thread.", bare[1], bare[0]);
    let peers = if ["peers", "large", "answer", "patch"].into_iter().any(wants) {
        Peer::installed()
    } else {
        Vec::new()
    };
    for (section, side) in [("peers", 100), ("large", 200)] {
        if wants(section) {
            beside_peers(side, &peers, bare[1]);
        }
    }
    if wants("scale") {
        scaling(bare[1] / bare[0]);
    }
    if wants("bodies") {
        bodies();
    }
    if wants("answer") {
        time_to_answer(&peers);
    }
    if wants("patch") {
        patch::resonance(&peers);
    }
    if wants("ranks") && cfg!(feature = "mpi") {
        ranks();
    }
}

/// A sphere of radius `side`/4 cells in `side`³ cells of 1 cm, the absorbing layers included.
#[derive(Clone, Copy)]
struct Work {
    side: usize,
    pml: bool,
    material: &'static str,
    extra: &'static str,
    threads: usize,
    simd: &'static str,
}

impl Work {
    fn of(side: usize) -> Self {
        Self { side, pml: true, material: LOSSY, extra: "", threads: THREADS, simd: "" }
    }

    fn script(self) -> String {
        let Self { side, material, extra, .. } = self;
        let (nodes, boundary) = if self.pml { (side - 15, "pml") } else { (side + 1, "mur1") };
        format!(
            r#"add(sphere([0, 0, 0], {side}/4 * cm), {material}); plane_wave(#{{ theta: 90, phi: 180 }});
            grid(#{{ cell: 1*cm, nodes: {nodes} }}); boundary("{boundary}"); {extra}
            let rcs = run(#{{ steps: {STEPS} }}).rcs();"#
        )
    }

    fn measure(self) -> Usage {
        ours(&self.script(), self.threads, self.simd)
    }

    fn rate(self, usage: &Usage) -> f64 {
        (self.side.pow(3) * STEPS) as f64 / usage.seconds / 1e6
    }

    fn bytes_per_cell(self, usage: &Usage) -> f64 {
        usage.peak_bytes / self.side.pow(3) as f64
    }
}

fn ours(script: &str, threads: usize, simd: &str) -> Usage {
    let mut command = std::process::Command::new(env!("CARGO_BIN_EXE_fdtd-script"));
    command
        .args(["--quiet", "--threads", &threads.to_string(), "-e", script])
        .env("FDTD_SCRIPT_SIMD", simd);
    fastest(|| process::measure(&mut command))
        .unwrap_or_else(|cause| panic!("fdtd-script failed: {cause}"))
}

fn beside_peers(side: usize, peers: &[Peer], bare: f64) {
    println!(
        "\n| Work | Ours | Bytes per cell | Share of the bare curl | Peers, with bytes per cell | Ratio to the faster |"
    );
    println!("|---|---|---|---|---|---|");
    for pml in [true, false] {
        let work = Work { pml, ..Work::of(side) };
        let usage = work.measure();
        let model = Model {
            lines: side,
            cell: 0.01,
            radius: side as f64 / 400.0,
            body: Body::Lossy,
            pml,
            steps: STEPS,
            until: 1e-30,
            frequencies: &[],
        };
        let theirs: Vec<_> =
            peers.iter().filter_map(|peer| Some((peer.name, peer.run(&model, THREADS)?))).collect();
        let listed = theirs.iter().map(|(name, it)| {
            format!("{name} {:.0} ({:.0})", it.rate, work.bytes_per_cell(&it.usage))
        });
        let (rate, best) =
            (work.rate(&usage), theirs.iter().map(|peer| peer.1.rate).fold(f64::NAN, f64::max));
        println!(
            "| {side}³, {} | {rate:.0} | {:.0} | {:.0} % | {} | {:.1} |",
            if pml { "PML" } else { "Mur" },
            work.bytes_per_cell(&usage),
            100.0 * rate / bare,
            listed.collect::<Vec<_>>().join(", "),
            rate / best
        );
    }
}

fn scaling(bare_gain: f64) {
    let rate = |work: Work| work.rate(&work.measure());
    let (small, large) = (Work::of(100), Work::of(216));
    let (base, usage) = (rate(small), large.measure());
    println!(
        "\n100³: {base:.0}. 216³: {:.0}, at {:.1} bytes per cell.",
        large.rate(&usage),
        large.bytes_per_cell(&usage)
    );
    let gain = base / rate(Work { threads: 1, ..small });
    println!(
        "The second thread gains {gain:.2} times, which is {:.0} % of the bare curl's gain.",
        100.0 * gain / bare_gain
    );
    if cfg!(target_arch = "x86_64") {
        println!("With AVX2 alone, 100³: {:.0}.", rate(Work { simd: "avx2", ..small }));
    }
}

/// Two processes of one thread on this machine, beside one process of two.
fn ranks() {
    let work = Work::of(200);
    let threads = work.measure();
    let mut command = std::process::Command::new("mpirun");
    command.args([
        "-n",
        "2",
        "--oversubscribe",
        "--mca",
        "btl",
        "self,vader",
        "--mca",
        "oob_tcp_if_include",
        "lo",
    ]);
    command.args([
        env!("CARGO_BIN_EXE_fdtd-script"),
        "--quiet",
        "--threads",
        "1",
        "-e",
        &work.script(),
    ]);
    match fastest(|| process::measure(&mut command)) {
        Ok(ranks) => println!(
            "\n200³ on two ranks: {:.0}, beside {:.0} on two threads. Each rank takes {:.0} % of the memory.",
            work.rate(&ranks),
            work.rate(&threads),
            100.0 * ranks.peak_bytes / threads.peak_bytes
        ),
        Err(cause) => println!("\nmpirun failed: {cause}"),
    }
}

fn bodies() {
    let plain = Work::of(100).measure().seconds;
    println!();
    for (name, material) in [
        ("Debye ε and μ", "material(#{ eps: debye(2, 4, 0.1*ns), mu: debye(1, 2, 0.1*ns) })"),
        ("conformal PEC", "pec"),
    ] {
        let seconds = Work { material, ..Work::of(100) }.measure().seconds;
        println!(
            "A sphere of {name} runs at {:.0} % of the plain sphere's rate.",
            100.0 * plain / seconds
        );
    }
    let [backscatter, pattern] = [
        "frequencies(0.3*GHz, 3*GHz, 10);",
        "frequencies(0.3*GHz, 3*GHz, 10); far_field(#{ theta: linspace(0, 180, 181), phi: linspace(0, 360, 361) });",
    ]
    .map(|extra| Work { extra, ..Work::of(150) }.measure().seconds);
    println!(
        "A 181 × 361 pattern at 10 frequencies adds {:.0} % at 150³.",
        100.0 * (pattern / backscatter - 1.0)
    );
}

/// The backscatter of a metal sphere of radius 10 cm, from 0.3 to 3 GHz. Every program solves it on
/// the same cells, with its far field, and is timed as a whole.
fn time_to_answer(peers: &[Peer]) {
    let frequencies: Vec<f64> = (2..=20).map(|n| f64::from(n) * 0.15e9).collect();
    let scene = format!(
        "add(sphere([0, 0, 0], 10*cm), pec); frequencies({frequencies:?}); plane_wave(#{{ theta: 90, phi: 180 }});"
    );
    let levels = |settings: &str, table: &str| {
        let usage = ours(
            &format!(r#"{scene} {settings} for db in {table}.column("rcs_dbsm") {{ print(db); }}"#),
            THREADS,
            "",
        );
        (
            usage.seconds,
            usage.output.lines().filter_map(|line| line.parse().ok()).collect::<Vec<f64>>(),
        )
    };
    let exact = levels("", "mie(10*cm, pec)").1;
    let figures = |(seconds, found): (f64, Vec<f64>)| {
        assert_eq!(found.len(), exact.len());
        let error =
            found.iter().zip(&exact).map(|(a, b)| (a - b).abs()).sum::<f64>() / exact.len() as f64;
        format!("{seconds:.2} s, {error:.2} dB")
    };
    println!(
        "\n| The metal sphere | Cell | Time, and mean error against the Mie series |\n|---|---|---|"
    );
    for per_radius in [10, 20] {
        let cell = 0.1 / per_radius as f64;
        let row = |name, found| println!("| {name} | {} mm | {} |", 1e3 * cell, figures(found));
        row("fdtd-script", levels(&format!("grid(#{{ cell: {cell} }});"), "run().rcs()"));
        let model = Model {
            lines: 2 * per_radius + 33,
            cell,
            radius: 0.1,
            body: Body::Metal,
            pml: true,
            steps: 80 * per_radius,
            until: 1e-5,
            frequencies: &frequencies,
        };
        for peer in peers {
            if let Some(outcome) = peer.run(&model, THREADS) {
                row(peer.name, (outcome.usage.seconds, outcome.rcs_dbsm));
            }
        }
    }
}
