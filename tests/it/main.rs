//! The integration tests, in one binary so that they link once.

mod antennas;
mod architecture;
mod boundaries;
mod cells;
mod checkpoints;
mod cli;
mod conformal;
mod contacts;
mod dielectrics;
mod errors;
mod features;
mod foreign;
mod geometry;
mod grading;
mod ground;
mod help;
mod language;
mod library;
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
mod studies;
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

    /// The text of a file, which must hold no NaN.
    #[track_caller]
    fn read(&self, name: &str) -> String {
        let text = fs::read_to_string(self.path(name)).unwrap();
        assert_no_nan(name, text.as_bytes());
        text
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

    /// The name and the contents of each file in the folder `name`. No file may hold a NaN.
    fn files(&self, name: &str) -> BTreeMap<String, Vec<u8>> {
        let entries = fs::read_dir(self.path(name)).into_iter().flatten().flatten();
        let file = |entry: fs::DirEntry| {
            let name = entry.file_name().into_string().unwrap();
            let bytes = fs::read(entry.path()).unwrap_or_default();
            assert_no_nan(&name, &bytes);
            (name, bytes)
        };
        entries.map(file).collect()
    }

    /// Asserts that two folders hold the same files, byte for byte, and at least one.
    #[track_caller]
    fn assert_same_files(&self, one: &str, other: &str) {
        let files = self.files(one);
        assert!(!files.is_empty(), "`{one}` has no files");
        assert!(files == self.files(other), "`{one}` and `{other}` differ");
    }
}

/// Asserts that a table, an array or a drawing holds no NaN. Two runs that both gave NaN would write the same bytes.
#[track_caller]
fn assert_no_nan(name: &str, bytes: &[u8]) {
    let has_nan = match name.rsplit('.').next() {
        Some("csv" | "ffe" | "s2p" | "svg") => String::from_utf8_lossy(bytes)
            .lines()
            .any(|line| line.contains("NaN") && !line.contains(";base64,")),
        // Less its sign, the NaN that arithmetic gives has these bits as an f32, and as the high half of an f64.
        Some("npy") => bytes.as_chunks().0.iter().any(|&word| {
            matches!(u32::from_le_bytes(word) & 0x7fff_ffff, 0x7fc0_0000 | 0x7ff8_0000)
        }),
        _ => false,
    };
    assert!(!has_nan, "`{name}` holds a NaN");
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
    /// The standard output of a run that must have succeeded, and must have printed no NaN.
    #[track_caller]
    fn printed(&self) -> &str {
        assert_eq!(self.status, 0, "{}", self.stderr);
        assert!(!self.stdout.contains("NaN"), "a NaN was printed:\n{}", self.stdout);
        self.stdout.trim_end()
    }

    /// The `N` numbers that a run printed, one to a line. All must be finite, so that `f64::max`,
    /// which drops a NaN, is safe on them.
    #[track_caller]
    fn numbers<const N: usize>(&self) -> [f64; N] {
        let numbers: Vec<f64> = self.printed().lines().map(|line| line.parse().unwrap()).collect();
        assert!(numbers.iter().all(|x| x.is_finite()), "not all are finite: {numbers:?}");
        numbers.try_into().unwrap()
    }

    /// The plan and the warnings of a run that must have succeeded. A run that failed would lack any warning.
    #[track_caller]
    fn messages(&self) -> &str {
        self.printed();
        &self.stderr
    }

    /// The standard error of a run that must have ended in an error.
    #[track_caller]
    fn error(&self) -> &str {
        assert_eq!(self.status, 1, "{self:?}");
        &self.stderr
    }
}

/// Script functions for comparing curves and for turning a problem. A script's `max` and `min`
/// keep a NaN and refuse an empty list, and so do the comparisons here.
const MEASURES: &str = r#"
    // The mean |dB difference|, with both curves clipped 30 dB below the reference's peak.
    fn db_error(table, reference) {
        let a = table.column("rcs_dbsm");
        let b = reference.column("rcs_dbsm");
        if a.len() != b.len() { throw "the tables differ in length"; }
        let floor = max(b) - 30;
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
        max(a.map(|x, n| abs(x - b[n])))
    }
"#;

/// The finite numbers that `code` prints, one to a line. It can call the functions of [`MEASURES`].
#[track_caller]
fn numbers<const N: usize>(code: &str) -> [f64; N] {
    eval(&format!("{MEASURES}{code}")).numbers()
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

#[test]
fn the_helpers_fail_on_nan_and_on_nothing() {
    fn fails<T>(check: impl FnOnce() -> T + std::panic::UnwindSafe) -> bool {
        std::panic::catch_unwind(check).is_err()
    }
    // Each measure compares `x` with [1, 2, 3], and must refuse a list that is shorter or not finite.
    for measure in [
        "gap(x, [1, 2, 3])",
        "gap([1, 2, 3], x)",
        "db_error(table(#{ rcs_dbsm: x }), table(#{ rcs_dbsm: [1, 2, 3] }))",
        "db_error(table(#{ rcs_dbsm: [1, 2, 3] }), table(#{ rcs_dbsm: x }))",
    ] {
        for x in ["[1, 2, 3]", "[1, sqrt(-1), 3]", "[1, 1.0 / 0.0, 3]", "[1, 2]", "[]"] {
            let code = format!("let x = {x}; print({measure});");
            assert_eq!(fails(|| numbers::<1>(&code)), x != "[1, 2, 3]", "{code}");
        }
    }
    assert!(fails(|| numbers::<1>("print(gap([], []));")));
    assert!(fails(|| eval("[1, sqrt(-1)]").printed().len()));
    assert!(fails(|| eval("throw 1").messages().len()));
    assert!(fails(|| assert_at_most!(f64::NAN, 1.0)) && fails(|| assert_at_most!(1.0, f64::NAN)));

    assert!(fails(|| Folder::new().assert_same_files("a", "b")));
    for (name, x) in [("t.csv", "1"), ("t.csv", "-1"), ("t.npy", "1"), ("t.npy", "-1")] {
        let folder = Folder::new();
        let code = format!("table(#{{ a: [1, sqrt({x})] }}).save({name:?});");
        folder.run(&["-e", &code, "--out", "a"]).printed();
        assert_eq!(fails(|| folder.assert_same_files("a", "a")), x == "-1", "{code}");
    }
}
