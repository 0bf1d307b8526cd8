//! The command line.

use std::io::{IsTerminal, stdin};
use std::path::PathBuf;
use std::time::Duration;

use clap::Parser;
use clap_complete::Shell;

const MOST_THREADS: i64 = 1024;

/// Radar cross sections and fields from a short script, on a 3-D FDTD solver.
#[derive(Parser)]
#[command(name = "fdtd-script", version)]
pub(super) struct Flags {
    /// The script to run; without one, the REPL starts
    #[arg(group = "input")]
    pub script: Option<PathBuf>,

    /// Run this code, and print its value if it has one
    #[arg(short, long, value_name = "CODE", group = "input", allow_hyphen_values = true)]
    pub eval: Option<String>,

    /// Start the REPL after the script or the code
    #[arg(short, long)]
    pub interactive: bool,

    /// Give a value to the script's param("NAME", default)
    #[arg(long, value_name = "NAME=VALUE", value_parser = assignment)]
    pub set: Vec<(String, String)>,

    /// The folder that files are written in [default: the current one]
    #[arg(long, value_name = "DIR")]
    pub out: Option<PathBuf>,

    /// Keep each run in this folder, finished or not, and go on from what is already there
    #[arg(long, value_name = "DIR")]
    pub resume: Option<PathBuf>,

    /// With --resume, save the run under way this often [default: 300, or longer if saving is slow]
    #[arg(long, value_name = "SECONDS", requires = "resume", value_parser = seconds)]
    pub checkpoint: Option<Duration>,

    /// The number of threads [default: one for each core]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=MOST_THREADS))]
    pub threads: Option<u16>,

    /// Show no plan and no progress; warnings and errors still show
    #[arg(short, long)]
    pub quiet: bool,

    /// Build and check the scene, show the plan of the first run, and stop there
    #[arg(long, requires = "input", conflicts_with = "interactive")]
    pub check: bool,

    /// List the example scripts, or print one
    #[arg(long, value_name = "NAME", group = "input", conflicts_with_all = ["interactive", "check"])]
    pub example: Option<Option<String>>,

    /// Print the reference of the language, as Markdown
    #[arg(long, group = "input", conflicts_with_all = ["interactive", "check"])]
    pub reference: bool,

    /// Print the definitions for an editor's Rhai language server, to save as fdtd.d.rhai
    #[arg(long, group = "input", conflicts_with_all = ["interactive", "check"])]
    pub definitions: bool,

    /// Print the completions of these flags for a shell
    #[arg(long, value_name = "SHELL", group = "input", conflicts_with_all = ["interactive", "check"])]
    pub completions: Option<Shell>,
}

impl Flags {
    pub fn has_repl(&self) -> bool {
        self.interactive || self.script.is_none() && self.eval.is_none()
    }

    /// Whether a person types at it.
    pub fn has_prompt(&self) -> bool {
        self.has_repl() && stdin().is_terminal()
    }
}

fn assignment(text: &str) -> Result<(String, String), &'static str> {
    match text.split_once('=') {
        Some((name, value)) if !name.trim().is_empty() => Ok((name.trim().into(), value.into())),
        _ => Err("write it as NAME=VALUE"),
    }
}

fn seconds(text: &str) -> Result<Duration, &'static str> {
    let duration = text.parse().ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    duration.ok_or("it must be a number of seconds, zero or more")
}
