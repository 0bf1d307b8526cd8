//! The names that scripts have declared, for help and for suggestions.

use std::collections::BTreeSet;
use std::path::Path;

use rhai::{AST, Token};

use super::entry::Entry;
use super::tokens::Tokens;

#[derive(Default)]
pub(crate) struct Declared {
    /// The latest definition of each function that is not private.
    pub functions: Vec<Entry>,
    /// Variables and parameters, of any scope.
    pub variables: BTreeSet<String>,
    /// The keys of every map written out.
    pub keys: BTreeSet<String>,
    /// What modules were imported as.
    pub aliases: BTreeSet<String>,
}

impl Declared {
    pub fn note(&mut self, source: &str, ast: &AST, tokens: &Tokens) {
        let file = Path::new(source).file_stem().filter(|_| source.ends_with(".rhai"));
        for entry in Entry::of_functions(&file.unwrap_or_default().to_string_lossy(), ast) {
            self.functions.retain(|old| (&old.topic, &old.forms) != (&entry.topic, &entry.forms));
            self.functions.push(entry);
        }
        // Among a closure's parameters Rhai counts the outer names it uses, even misspelt ones.
        let named = ast.iter_functions().filter(|function| !function.name.starts_with("anon$"));
        let parameters = named.flat_map(|function| function.params);
        self.variables.extend(parameters.map(str::to_owned));
        for pair in tokens.windows(2) {
            let (names, name) = match (&pair[0].0, &pair[1].0) {
                (Token::Let | Token::Const | Token::For, Token::Identifier(name)) => {
                    (&mut self.variables, name)
                }
                (Token::As, Token::Identifier(name)) => (&mut self.aliases, name),
                (Token::Identifier(name), Token::Colon) => (&mut self.keys, name),
                _ => continue,
            };
            names.insert(name.to_string());
        }
    }
}
