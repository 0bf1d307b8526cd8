//! One documented thing, from a binding or from a script's comments.

use rhai::{AST, FnAccess};

#[derive(Clone)]
pub(crate) struct Entry {
    /// Its heading, or the module that it is in.
    pub topic: String,
    pub names: Vec<String>,
    pub forms: Vec<String>,
    pub doc: String,
    pub example: String,
}

impl Entry {
    /// From comment lines without their slashes, of which the indented ones are the example.
    pub fn new(topic: &str, name: &str, form: String, comments: &[&str]) -> Self {
        let (code, prose): (Vec<&str>, Vec<&str>) =
            comments.iter().partition(|line| line.starts_with("     "));
        let code: Vec<_> = code.iter().map(|line| &line[5..]).collect();
        let words: Vec<_> = prose.iter().flat_map(|line| line.split_whitespace()).collect();
        Self {
            topic: topic.to_owned(),
            names: vec![name.to_owned()],
            forms: vec![form],
            doc: words.join(" "),
            example: code.join("\n"),
        }
    }

    /// The functions of a script that are not private, by name.
    pub fn of_functions(module: &str, ast: &AST) -> Vec<Self> {
        let mut functions: Vec<_> = ast.iter_functions().collect();
        functions.retain(|it| it.access == FnAccess::Public && !it.name.starts_with("anon$"));
        functions.sort_by_key(|it| (it.name, it.params.len()));
        let entries = functions.iter().map(|function| {
            let lines = function.comments.iter().flat_map(|comment| comment.lines());
            let lines: Vec<_> = lines.map(without_marks).collect();
            let form = format!("{}({})", function.name, function.params.join(", "));
            Self::new(module, function.name, form, &lines)
        });
        entries.collect()
    }
}

pub(crate) fn without_marks(line: &str) -> &str {
    line.trim().trim_end_matches("*/").trim_start_matches(['/', '*', '!'])
}
