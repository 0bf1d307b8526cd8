//! What has been run so far, kept so that it can be saved as a script.

use rhai::AST;

use super::tokens::without_shebang;
use crate::support::error::{Error, Result};

#[derive(Default)]
pub(crate) struct Session(Vec<Typed>);

struct Typed {
    text: String,
    /// The name and number of parameters of each function, if it holds nothing but functions.
    defines: Vec<(String, usize)>,
    /// Why it is kept only as a comment.
    left_out: Option<&'static str>,
}

impl Session {
    pub fn record(&mut self, text: &str, ast: &AST, succeeded: bool) {
        // In the saved script, this would write over the script itself.
        if text.trim_start().starts_with("save_session") || text.trim_start().starts_with("help(") {
            return;
        }
        let functions = ast.iter_functions().filter(|it| !it.name.starts_with("anon$"));
        let mut defines: Vec<_> =
            functions.map(|it| (it.name.to_owned(), it.params.len())).collect();
        // A script can define a function only once.
        for old in &mut self.0 {
            if !old.defines.is_empty() && old.defines.iter().all(|it| defines.contains(it)) {
                old.left_out = Some("This was replaced below");
            }
        }
        if ast.statements().iter().any(|statement| !statement.is_noop()) {
            defines.clear();
        }
        let text = without_shebang(text);
        let left_out = (!succeeded).then_some("This failed");
        self.0.push(Typed { text: text.trim().to_owned(), defines, left_out });
    }

    pub fn script(&self) -> Result<String> {
        if self.0.is_empty() {
            return Err(Error::new("nothing has been typed yet, so there is no session to save"));
        }
        Ok(self.0.iter().map(Typed::statement).collect())
    }
}

impl Typed {
    fn statement(&self) -> String {
        let text = &self.text;
        match self.left_out {
            Some(reason) => format!("// {reason}:\n// {}\n", text.replace('\n', "\n// ")),
            None if !self.defines.is_empty() => format!("{text}\n"),
            None if text.lines().last().is_some_and(|line| line.contains("//")) => {
                format!("{text}\n;\n")
            }
            None => format!("{};\n", text.trim_end_matches(';')),
        }
    }
}
