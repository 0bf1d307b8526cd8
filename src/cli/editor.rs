//! The REPL's line editor: history, completion, hints and colours.

use std::borrow::Cow;
use std::io::{IsTerminal, stdin};
use std::path::PathBuf;

use rustyline::completion::Completer;
use rustyline::error::ReadlineError;
use rustyline::highlight::{CmdKind, Highlighter};
use rustyline::hint::{Hint, Hinter};
use rustyline::history::DefaultHistory;
use rustyline::validate::Validator;
use rustyline::{ColorMode, CompletionType, Config, Context, Helper, Result};

use super::lexer::{Cursor, TokenKind, pieces};
use super::report::color_is_allowed;
use crate::script::{Vocabulary, is_unfinished};

// Styles, by their ANSI codes.
const DIM: u8 = 2;
const GREEN: u8 = 32;
const MAGENTA: u8 = 35;
const CYAN: u8 = 36;

const HISTORY_LENGTH: usize = 2000;
const KEYWORDS: [&str; 19] = [
    "let", "const", "fn", "if", "else", "for", "in", "while", "loop", "break", "continue",
    "return", "import", "as", "try", "catch", "throw", "true", "false",
];

pub(super) struct Editor {
    lines: rustyline::Editor<Assistant, DefaultHistory>,
    typed: bool,
    history: Option<PathBuf>,
}

impl Editor {
    /// A history that cannot be read or written is no reason to stop.
    pub(super) fn new() -> Result<Self> {
        let config = Config::builder()
            .completion_type(CompletionType::List)
            .completion_show_all_if_ambiguous(true)
            .color_mode(if color_is_allowed() { ColorMode::Enabled } else { ColorMode::Disabled })
            .max_history_size(HISTORY_LENGTH)?;
        let mut lines = rustyline::Editor::with_config(config.build())?;
        lines.set_helper(Some(Assistant::default()));
        let typed = stdin().is_terminal();
        let history = typed.then(history_file).flatten();
        history.iter().for_each(|file| _ = lines.load_history(file));
        Ok(Self { lines, typed, history })
    }

    /// Whether the input is a terminal.
    pub(super) fn is_typed(&self) -> bool {
        self.typed
    }

    /// Reads lines until they make a whole entry. Ctrl-C starts it afresh.
    pub(super) fn read(&mut self, vocabulary: Vocabulary) -> Result<Option<String>> {
        self.assistant().vocabulary = vocabulary;
        let mut entry = String::new();
        loop {
            self.assistant().above.clone_from(&entry);
            let prompt = if entry.is_empty() { ">> " } else { ".. " };
            match self.lines.readline(if self.typed { prompt } else { "" }) {
                Ok(line) => entry += line.trim_start_matches('\u{feff}'),
                Err(ReadlineError::Interrupted) => entry.clear(),
                Err(ReadlineError::Eof) => return Ok((!entry.is_empty()).then_some(entry)),
                Err(cause) => return Err(cause),
            }
            if entry.trim().is_empty() {
                entry.clear();
            } else if is_unfinished(&entry) {
                entry.push('\n');
            } else {
                self.lines.add_history_entry(&entry)?;
                self.history.iter().for_each(|file| _ = self.lines.append_history(file));
                return Ok(Some(entry));
            }
        }
    }

    fn assistant(&mut self) -> &mut Assistant {
        self.lines.helper_mut().expect("it is set at the start")
    }
}

fn history_file() -> Option<PathBuf> {
    let set = |name| std::env::var_os(name).filter(|it| !it.is_empty()).map(PathBuf::from);
    let state = set("XDG_STATE_HOME").or_else(|| set("LOCALAPPDATA"));
    let folder = state.or_else(|| Some(set("HOME")?.join(".local/state")))?.join("fdtd-script");
    std::fs::create_dir_all(&folder).ok()?;
    Some(folder.join("history"))
}

#[derive(Default)]
struct Assistant {
    vocabulary: Vocabulary,
    /// The earlier lines of the entry.
    above: String,
}

impl Assistant {
    /// All that could stand at the cursor, whatever has been typed of it.
    fn candidates(&self, cursor: &Cursor) -> Vec<String> {
        let (names, members) = (&self.vocabulary.names, self.vocabulary.members(&cursor.receiver));
        let keys = self.vocabulary.keys(cursor.function);
        match (cursor.in_string, cursor.previous) {
            (true, "import") => {
                let files = paths(cursor.partial).into_iter();
                let files = files.filter(|path| path.ends_with('/') || path.ends_with(".rhai"));
                Vocabulary::modules().map(Into::into).chain(files).collect()
            }
            (true, _) if cursor.function == "help" => {
                names.union(&members).map(|name| name.trim_end_matches('(').into()).collect()
            }
            (true, _) => paths(cursor.partial),
            (false, ".") => members.into_iter().collect(),
            (false, "#{" | ",") if cursor.in_map => {
                keys.iter().map(|key| format!("{key}: ")).collect()
            }
            (false, _) => names.iter().cloned().collect(),
        }
    }
}

/// What is in the folder that `partial` has reached.
fn paths(partial: &str) -> Vec<String> {
    let folder = &partial[..partial.rfind('/').map_or(0, |at| at + 1)];
    let entries = PathBuf::from(".").join(folder).read_dir().into_iter().flatten().flatten();
    let path = |entry: std::fs::DirEntry| {
        let slash = if entry.path().is_dir() { "/" } else { "" };
        format!("{folder}{}{slash}", entry.file_name().to_string_lossy())
    };
    entries.map(path).collect()
}

impl Completer for Assistant {
    type Candidate = String;

    fn complete(&self, line: &str, at: usize, _: &Context) -> Result<(usize, Vec<String>)> {
        if line[..at].trim().is_empty() && !self.above.is_empty() {
            return Ok((at, vec!["    ".to_owned()]));
        }
        let text = format!("{}{}", self.above, &line[..at]);
        let cursor = Cursor::after(&text);
        let mut candidates = self.candidates(&cursor);
        candidates.retain(|candidate| candidate.starts_with(cursor.partial));
        candidates.sort();
        Ok((at.saturating_sub(cursor.partial.len()), candidates))
    }
}

/// A hint to read, which the right arrow does not insert.
struct Usage(String);

impl Hint for Usage {
    fn display(&self) -> &str {
        &self.0
    }

    fn completion(&self) -> Option<&str> {
        None
    }
}

impl Hinter for Assistant {
    type Hint = Usage;

    fn hint(&self, line: &str, at: usize, _: &Context) -> Option<Usage> {
        let text = format!("{}{line}", self.above);
        let forms = self.vocabulary.forms(Cursor::after(&text).function);
        (at == line.len() && !forms.is_empty())
            .then(|| Usage(format!("   // {}", forms.join(" or "))))
    }
}

impl Highlighter for Assistant {
    fn highlight<'a>(&self, line: &'a str, _: usize) -> Cow<'a, str> {
        let colored = pieces(line).map(|(kind, piece)| match kind {
            TokenKind::Word if KEYWORDS.contains(&piece) => styled(MAGENTA, piece),
            TokenKind::Number => styled(CYAN, piece),
            TokenKind::Text | TokenKind::OpenText => styled(GREEN, piece),
            TokenKind::Comment => styled(DIM, piece),
            _ => piece.to_owned(),
        });
        Cow::Owned(colored.collect())
    }

    fn highlight_hint<'a>(&self, hint: &'a str) -> Cow<'a, str> {
        styled(DIM, hint).into()
    }

    fn highlight_char(&self, _: &str, _: usize, kind: CmdKind) -> bool {
        kind != CmdKind::MoveCursor
    }
}

fn styled(style: u8, text: &str) -> String {
    format!("\x1b[{style}m{text}\x1b[0m")
}

impl Validator for Assistant {}

impl Helper for Assistant {}
