//! Splits unfinished input into pieces, for colours and to tell where the cursor is.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum TokenKind {
    /// A name, with its module if it has one.
    Word,
    Number,
    Text,
    /// A string that lacks its closing quote.
    OpenText,
    Comment,
    Space,
    Sign,
}

/// The pieces of `text`, which together are all of it.
pub(super) fn pieces(mut text: &str) -> impl Iterator<Item = (TokenKind, &str)> {
    std::iter::from_fn(move || {
        let (kind, length) = first_piece(text)?;
        let (piece, rest) = text.split_at(length);
        text = rest;
        Some((kind, piece))
    })
}

fn first_piece(text: &str) -> Option<(TokenKind, usize)> {
    let run = |belongs: fn(char) -> bool| text.find(|c| !belongs(c)).unwrap_or(text.len());
    Some(match text.chars().next()? {
        '/' if text.starts_with("//") => (TokenKind::Comment, run(|c| c != '\n')),
        '#' if text.starts_with("#{") => (TokenKind::Sign, 2),
        quote @ ('"' | '`') => string(text, quote),
        '0'..='9' => {
            (TokenKind::Number, run(|c| c.is_ascii_digit() || matches!(c, '.' | '_' | 'e')))
        }
        c if c.is_alphabetic() || c == '_' => {
            let word = &text[..run(|c| c.is_alphanumeric() || matches!(c, '_' | ':'))];
            // One colon follows a key, and two follow a module.
            let is_key = !word.contains("::");
            (TokenKind::Word, word.find(':').filter(|_| is_key).unwrap_or(word.len()))
        }
        c if c.is_whitespace() => (TokenKind::Space, run(char::is_whitespace)),
        c => (TokenKind::Sign, c.len_utf8()),
    })
}

fn string(text: &str, quote: char) -> (TokenKind, usize) {
    let mut escaped = false;
    for (at, c) in text.char_indices().skip(1) {
        if c == quote && !escaped {
            return (TokenKind::Text, at + 1);
        }
        escaped = c == '\\' && quote == '"' && !escaped;
    }
    (TokenKind::OpenText, text.len())
}

/// What surrounds the end of some input.
#[derive(Default)]
pub(super) struct Cursor<'a> {
    /// The part of a name, or of a string, that has been typed.
    pub(super) partial: &'a str,
    pub(super) in_string: bool,
    /// The piece before that, spaces aside.
    pub(super) previous: &'a str,
    /// What stands before that, if it is a dot: a variable, or the name of a call with its `(`.
    pub(super) receiver: String,
    /// The innermost function whose parentheses are open.
    pub(super) function: &'a str,
    /// Whether the innermost open bracket is a map's.
    pub(super) in_map: bool,
}

impl<'a> Cursor<'a> {
    pub(super) fn after(text: &'a str) -> Self {
        let mut pieces: Vec<_> = pieces(text).collect();
        let mut cursor = Self::default();
        match pieces.pop_if(|(kind, _)| matches!(kind, TokenKind::Word | TokenKind::OpenText)) {
            Some((TokenKind::OpenText, text)) => {
                (cursor.partial, cursor.in_string) = (&text[1..], true)
            }
            Some((_, word)) => cursor.partial = word,
            None => {}
        }
        // Each open bracket, and the function that it is within.
        let (mut open, mut operand) = (Vec::new(), String::new());
        for (kind, piece) in pieces {
            let within = open.last().map_or("", |(_, function)| *function);
            match piece {
                "(" if cursor.previous.starts_with(char::is_alphabetic) => {
                    open.push((piece, cursor.previous));
                }
                "(" | "[" | "{" | "#{" => open.push((piece, within)),
                ")" | "]" | "}" => drop(open.pop()),
                _ if matches!(kind, TokenKind::Space | TokenKind::Comment) => continue,
                _ => {}
            }
            let next = match piece {
                ")" if open.last().map_or("", |outer| outer.1) != within => format!("{within}("),
                _ if kind == TokenKind::Word && cursor.previous != "." => piece.to_owned(),
                _ => String::new(),
            };
            let before = std::mem::replace(&mut operand, next);
            cursor.receiver = if piece == "." { before } else { String::new() };
            cursor.previous = piece;
        }
        let (bracket, function) = open.pop().unwrap_or_default();
        Self { function, in_map: bracket == "#{", ..cursor }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    proptest::proptest! {
        #![proptest_config(proptest::test_runner::Config {
            rng_seed: proptest::test_runner::RngSeed::Fixed(1),
            ..Default::default()
        })]

        #[test]
        fn the_pieces_are_the_whole_text(text in r#"[a-cé1 :.,"`\\/#{}()\n]{0,30}"#) {
            assert_eq!(pieces(&text).map(|(_, piece)| piece).collect::<String>(), text);
            assert!(text.ends_with(Cursor::after(&text).partial));
        }
    }
}
