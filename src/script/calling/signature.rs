//! The forms in which a function can be called, written as a user would write them.

/// How a call is spelt.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Notation {
    /// `sphere(center, radius)`
    Function,
    /// `shape.translate(offset)`
    Method,
    /// `result.steps`
    Property,
    /// `shape + shape`
    Operator,
}

/// One parsed form. A last parameter such as `#{ cell, padding }` declares a map of options.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Signature {
    pub text: &'static str,
    pub notation: Notation,
    pub name: &'static str,
    /// The names of the positional parameters, starting with the receiver if there is one.
    pub parameters: Vec<&'static str>,
    /// The keys of the map of options, which may be left out.
    pub keys: Vec<&'static str>,
}

impl Signature {
    pub fn parse(text: &'static str) -> Self {
        let (head, inside) = text.split_once('(').unwrap_or((text, ""));
        let (positional, options) = inside.split_once("#{").unwrap_or((inside, ""));
        let (notation, name, mut parameters) = match head.split([' ', '.']).collect::<Vec<_>>()[..]
        {
            [left, operator, right] => (Notation::Operator, operator, vec![left, right]),
            [receiver, name] if inside.is_empty() => (Notation::Property, name, vec![receiver]),
            [receiver, name] => (Notation::Method, name, vec![receiver]),
            _ => (Notation::Function, head, vec![]),
        };
        parameters.extend(words(positional));
        Self { text, notation, name, parameters, keys: words(options).collect() }
    }
}

fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split([',', ' ', '}', ')']).filter(|word| !word.is_empty())
}
