//! The REPL and Ctrl-C, through a pseudo-terminal.
#![cfg(unix)]

use std::process::Command;

use rexpect::process::WaitStatus;
use rexpect::session::{PtySession, spawn_command};

use crate::Folder;

const PATIENCE_MS: u64 = 60_000;
/// What the line editor writes when it starts to read: the code that turns on bracketed paste.
const READY: &str = "\x1b[?2004h";
const ENDLESS_RUN: &str = "add(sphere([0, 0, 0], 3*cm), pec); frequencies(GHz); \
                           run(#{ steps: 1000000, far_field: true })";

struct Terminal(PtySession);

impl Terminal {
    fn start(folder: &Folder, arguments: &[&str], no_color: &str) -> Self {
        let mut command = Command::new(env!("CARGO_BIN_EXE_fdtd-script"));
        command.current_dir(folder.path("")).args(arguments).env("TERM", "xterm");
        command.env("XDG_STATE_HOME", folder.path("state")).env("NO_COLOR", no_color);
        Self(spawn_command(command, Some(PATIENCE_MS)).unwrap())
    }

    fn press(&mut self, keys: &str) -> &mut Self {
        self.0.send(keys).unwrap();
        self.0.flush().unwrap();
        self
    }

    /// Types at the next prompt.
    fn enter(&mut self, keys: &str) -> &mut Self {
        self.shows(READY).press(keys)
    }

    #[track_caller]
    fn shows(&mut self, text: &str) -> &mut Self {
        self.0.exp_string(text).unwrap();
        self
    }

    fn status(&mut self) -> i32 {
        self.0.exp_eof().unwrap();
        match self.0.process().wait().unwrap() {
            WaitStatus::Exited(_, status) => status,
            WaitStatus::Signaled(_, signal, _) => -(signal as i32),
            other => panic!("{other:?}"),
        }
    }
}

#[test]
fn tab_completes_functions_variables_keys_modules_and_paths() {
    let folder = Folder::new().with("cad files/wing.stl", "");
    let mut terminal = Terminal::start(&folder, &[], "1");
    terminal.enter("let wingspan = 21;\r").enter("2*wings\t\r").shows("42");
    terminal.enter("linsp\t").shows("linspace(first, last, count)").press("1, 3, 3)\r");
    terminal.shows("[1.0, 2.0, 3.0]");
    terminal
        .enter("plane_wave(#{\r")
        .enter("theta: 1, pol\t7 })\r")
        .shows("`polarization` must be");
    terminal.enter("import \"targ\t\" as t;\r").enter("t::alm\t-1)\r").shows("length must be");
    terminal.enter("\"cad\t\t\".to_upper()\r").shows("CAD FILES/WING.STL");
    assert_eq!(terminal.enter("\x04").status(), 0);
}

#[test]
fn tab_after_a_dot_offers_only_what_suits_the_value() {
    let folder = Folder::new();
    let mut terminal = Terminal::start(&folder, &[], "1");
    // Among all types, `t` and `ro` start several methods.
    terminal.enter("let s = sphere([0, 0, 0], 1); let t = table(#{ a: [7] });\r");
    terminal.enter("s.t\t[1, 0, 0])\r").shows("about [1 m,");
    terminal.enter("t.ro\t)[0].a * 6\r").shows("42");
    assert_eq!(terminal.enter("\x04").status(), 0);
}

#[test]
fn an_entry_spans_lines_and_is_remembered_next_time() {
    let folder = Folder::new();
    let mut terminal = Terminal::start(&folder, &[], "1");
    terminal.enter("sum([400,\r").enter("56])\r").shows("456");
    terminal.enter("linspace(1, 99, 99)\r").shows("99.0] (99 items");
    assert_eq!(terminal.enter("exit\r").status(), 0);
    Terminal::start(&folder, &[], "1").enter("\x10\x10\x10\r").shows("456");
}

#[test]
fn ctrl_c_stops_the_entry_and_keeps_the_repl() {
    let folder = Folder::new();
    let mut terminal = Terminal::start(&folder, &[], "1");
    terminal.enter("let kept = 111;\r").enter("fn dropped() {\r").enter("\x03");
    terminal.enter("print(2*kept); loop { try { loop {} } catch {} }\r").shows("222");
    terminal.press("\x03").shows("interrupted");
    terminal
        .enter(&format!("{ENDLESS_RUN}\r"))
        .shows("time step")
        .press("\x03")
        .shows("interrupted");
    terminal.enter("3*kept\r").shows("333");
    assert_eq!(terminal.enter("\x04").status(), 0);
}

#[test]
fn ctrl_c_ends_a_script_whatever_it_catches() {
    let code = format!("try {{ {ENDLESS_RUN} }} catch {{}}");
    let folder = Folder::new();
    let mut terminal = Terminal::start(&folder, &["-e", &code], "1");
    assert_eq!(terminal.shows("time step").press("\x03").status(), -2);
}

#[test]
fn colours_obey_no_color() {
    for (no_color, colored) in [("", true), ("1", false)] {
        let folder = Folder::new();
        let mut terminal = Terminal::start(&folder, &[], no_color);
        let shown = terminal.enter("let x = 5; x*x*x\r").0.exp_string("125").unwrap();
        assert_eq!(shown.contains("\x1b[35mlet"), colored, "{shown:?}");
    }
}

#[test]
fn sigterm_at_the_prompt_leaves_the_terminal_as_it_was() {
    let (folder, mut shell) = (Folder::new(), Command::new("sh"));
    let line = r#"found=$(stty -g); sh -c 'echo "process $$."; exec "$0"' "$0"; test "$found" = "$(stty -g)""#;
    shell
        .args(["-c", line, crate::PROGRAM])
        .env("TERM", "xterm")
        .env("XDG_STATE_HOME", folder.path("state"));
    let mut terminal = Terminal(spawn_command(shell, Some(PATIENCE_MS)).unwrap());
    let process = terminal.shows("process ").0.exp_string(".").unwrap();
    terminal.shows(READY);
    crate::resume::send("-TERM", process);
    assert_eq!(terminal.status(), 0);
}
