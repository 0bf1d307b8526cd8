//! The integration tests, in one binary so that they link once.

mod antennas;
mod boundaries;
mod cells;
mod checkpoints;
mod cli;
mod conformal;
mod dielectrics;
mod errors;
mod features;
mod foreign;
mod geometry;
mod grading;
mod ground;
mod help;
mod language;
mod limits;
mod materials;
mod mixtures;
#[cfg(feature = "mpi")]
mod mpi;
mod periodic;
mod plain_solver;
mod plots;
mod probes;
mod radar;
mod report;
mod resume;
mod scattering;
mod sharp;
mod shielding;
mod slips;
mod stopping;
mod stored_runs;
mod symmetry;
mod tables;
mod terminal;
mod turning;

use std::collections::BTreeMap;
use std::f64::consts::PI;
use std::fs;
use std::path::PathBuf;
use std::process::Output;
#[cfg(unix)]
use std::process::{Command, Stdio};

use tempfile::TempDir;

const PROGRAM: &str = env!("CARGO_BIN_EXE_fdtd-script");

/// An empty folder in which to run the program as a user would.
struct Folder(TempDir);

/// How a run of the program ended.
#[derive(Debug)]
struct Outcome {
    status: i32,
    stdout: String,
    stderr: String,
}

impl Folder {
    fn new() -> Self {
        Self(TempDir::new().unwrap())
    }

    fn with(self, name: &str, text: &str) -> Self {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), text).unwrap();
        self
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    fn run(&self, arguments: &[&str]) -> Outcome {
        self.pipe(arguments, "")
    }

    fn pipe(&self, arguments: &[&str], input: &str) -> Outcome {
        let mut command = assert_cmd::Command::new(PROGRAM);
        // A script that fails leaves its finished runs in a temporary folder.
        let temporary = TempDir::new().unwrap();
        command.env("TMPDIR", temporary.path());
        let output =
            command.current_dir(&self.0).args(arguments).write_stdin(input).output().unwrap();
        output.into()
    }

    /// A command that runs here, and has `tmp` here for its temporary files.
    #[cfg(unix)]
    fn command(&self, program: &str) -> Command {
        fs::create_dir_all(self.path("tmp")).unwrap();
        let mut command = Command::new(program);
        command.current_dir(&self.0).env("TMPDIR", self.path("tmp")).stdin(Stdio::null());
        command
    }

    /// The name and the contents of each file in the folder `name`.
    fn files(&self, name: &str) -> BTreeMap<String, Vec<u8>> {
        let entries = fs::read_dir(self.path(name)).into_iter().flatten().flatten();
        let file = |entry: fs::DirEntry| {
            (entry.file_name().into_string().unwrap(), fs::read(entry.path()).unwrap_or_default())
        };
        entries.map(file).collect()
    }
}

impl From<Output> for Outcome {
    fn from(output: Output) -> Self {
        let stderr = String::from_utf8(output.stderr).unwrap();
        Self {
            status: output.status.code().unwrap_or_else(|| panic!("it was killed: {stderr}")),
            stdout: String::from_utf8(output.stdout).unwrap(),
            stderr,
        }
    }
}

impl Outcome {
    /// The standard output of a run that must have succeeded.
    #[track_caller]
    fn printed(&self) -> &str {
        assert_eq!(self.status, 0, "{}", self.stderr);
        self.stdout.trim_end()
    }

    /// The standard error of a run that must have ended in an error.
    #[track_caller]
    fn error(&self) -> &str {
        assert_eq!(self.status, 1, "{self:?}");
        &self.stderr
    }
}

/// Script functions for comparing curves and for turning a problem.
const MEASURES: &str = r#"
    // The mean |dB difference|, with both curves clipped 30 dB below the reference's peak.
    fn db_error(table, reference) {
        let a = table.column("rcs_dbsm");
        let b = reference.column("rcs_dbsm");
        if a.len() != b.len() { throw "the tables differ in length"; }
        let floor = b.reduce(|peak, x| max(peak, x), -300.0) - 30;
        a.map(|x, n| abs(max(x, floor) - max(b[n], floor))).reduce(|sum, x| sum + x, 0.0) / a.len()
    }
    // The vector v, turned about an axis as `rotate` turns a shape.
    fn turned(v, axis, degrees) {
        let n = normalize(axis);
        cosd(degrees) * v + sind(degrees) * cross(n, v) + (1 - cosd(degrees)) * dot(n, v) * n
    }
    // Sets the wave that comes from the unit vector `from`, with E along `e`.
    fn light(from, e) {
        let phi = atan2d(from[1], from[0]);
        let phi_hat = [-sind(phi), cosd(phi), 0];
        plane_wave(#{ theta: atan2d(hypot(from[0], from[1]), from[2]), phi: phi, polarization: [dot(e, cross(phi_hat, from)), dot(e, phi_hat)] });
    }
    // The largest difference between two lists.
    fn gap(a, b) {
        if a.len() != b.len() { throw "the lists differ in length"; }
        a.map(|x, n| abs(x - b[n])).reduce(|most, x| max(most, x), 0.0)
    }
"#;

/// The numbers that `code` prints, one to a line. It can call the functions of [`MEASURES`].
#[track_caller]
fn numbers<const N: usize>(code: &str) -> [f64; N] {
    let outcome = eval(&format!("{MEASURES}{code}"));
    let numbers: Vec<f64> = outcome.printed().lines().map(|line| line.parse().unwrap()).collect();
    numbers.try_into().unwrap()
}

/// A seeded turn for `rotate`, and a seeded shift of up to `reach` along each axis.
fn random_pose(random: &mut fastrand::Rng, reach: f64) -> ([f64; 3], f64, [f64; 3]) {
    let mut vector = |scale: f64| [0; 3].map(|_| scale * (2.0 * random.f64() - 1.0));
    (vector(1.0), vector(90.0)[0], vector(reach))
}

/// The echo of a small body of this polarizability, at a wavelength of 10 m.
fn rayleigh_dbsm(polarizability: f64) -> f64 {
    10.0 * ((0.2 * PI).powi(4) * polarizability.powi(2) / (4.0 * PI)).log10()
}

/// Asserts that a number is at most a limit, and shows both if it is not.
macro_rules! assert_at_most {
    ($value:expr, $limit:expr) => {{
        let (value, limit): (f64, f64) = ($value, $limit);
        assert!(value <= limit, "{} is {value}, above {limit}", stringify!($value));
    }};
}
use assert_at_most;

/// Runs `code` with `-e`.
fn eval(code: &str) -> Outcome {
    Folder::new().run(&["-e", code])
}
