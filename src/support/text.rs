//! Text files, however they were saved.

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use super::error::{Error, Result};

/// The text in `bytes`: UTF-8 or UTF-16, with or without a byte-order mark, or else Windows-1252.
/// Every line ending becomes `\n`.
pub(crate) fn decode(bytes: &[u8]) -> Result<String> {
    if bytes.starts_with(b"\xff\xfe\0\0") || bytes.starts_with(b"\0\0\xfe\xff") {
        return Err(Error::new("it is in UTF-32").hint("save it as UTF-8"));
    }
    let (encoding, mark) = Encoding::for_bom(bytes).unwrap_or_else(|| (guess(bytes), 0));
    let (text, is_damaged) = encoding.decode_without_bom_handling(&bytes[mark..]);
    // Some editors add a second mark, DOS ends a file with Ctrl-Z, and some programs pad it.
    let text = text.trim_start_matches('\u{feff}').trim_end_matches(['\u{1a}', '\0']);
    if text.contains('\0') {
        return Err(Error::new("it is not a text file").hint("save it as plain text, in UTF-8"));
    }
    let text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace('\r', "\n");
    if is_damaged {
        let line = text.chars().take_while(|&c| c != '\u{fffd}').filter(|&c| c == '\n').count() + 1;
        return Err(Error::new(format!("line {line} is not valid {}", encoding.name()))
            .hint("the file is damaged or mixes encodings; save it again as UTF-8"));
    }
    Ok(text)
}

/// Scripts and tables are mostly ASCII, which in UTF-16 makes every second byte zero.
fn guess(bytes: &[u8]) -> &'static Encoding {
    let pairs = bytes.as_chunks::<2>().0;
    let is_mostly_zero = |at: usize| {
        2 * pairs.iter().filter(|pair| pair[at] == 0 && pair[1 - at] != 0).count() > pairs.len()
    };
    if is_mostly_zero(1) {
        UTF_16LE
    } else if is_mostly_zero(0) {
        UTF_16BE
    } else if str::from_utf8(bytes).is_ok() {
        UTF_8
    } else {
        WINDOWS_1252
    }
}

/// A key that sorts the numbers within labels by their value: `5 mm` before `10 mm`.
pub(crate) fn natural_key(mut label: &str) -> Vec<(String, i64)> {
    let mut key = Vec::new();
    while !label.is_empty() {
        let (words, rest) =
            label.split_at(label.find(|c: char| c.is_ascii_digit()).unwrap_or(label.len()));
        let (digits, rest) = rest
            .split_at(rest.find(|c: char| !c.is_ascii_digit() && c != '.').unwrap_or(rest.len()));
        // A dash within a word, as in FR-4, is no sign.
        let signed = words
            .strip_suffix('-')
            .filter(|it| it.ends_with([' ', '=']) || it.is_empty() && key.is_empty());
        // The bits of a positive float rise with it.
        let size = digits.parse().unwrap_or(0f64).to_bits() as i64;
        key.push(signed.map_or((words.into(), size), |words| (words.into(), -size)));
        label = rest;
    }
    key
}

/// `text` as it must be written in XML or HTML to stay text.
pub(crate) fn escaped(text: &str) -> String {
    let plain = text.replace(|c: char| c.is_control() && !c.is_ascii_whitespace(), "");
    plain
        .replace('&', "&amp;")
        .replace('<', "&lt;")
        .replace('>', "&gt;")
        .replace('"', "&quot;")
        .replace('\'', "&#39;")
}

/// `text` with its first letter in lower case.
pub(crate) fn lower_first(text: &str) -> String {
    let mut text = text.to_owned();
    if let Some(initial) = text.get_mut(..1) {
        initial.make_ascii_lowercase();
    }
    text
}

/// Breaks text into indented lines that fit a terminal.
pub(crate) fn wrap(text: &str, indent: &str) -> String {
    const WIDTH: usize = 80;
    let mut lines: Vec<String> = Vec::new();
    for word in text.split_whitespace() {
        match lines.last_mut() {
            Some(line) if line.chars().count() + word.chars().count() < WIDTH => {
                line.extend([" ", word]);
            }
            _ => lines.push(format!("{indent}{word}")),
        }
    }
    lines.join("\n")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn labels_sort_by_the_numbers_in_them() {
        let labels = ["-10°", "-2°", "0.25 mm", "0.5 mm", "5 mm", "10 mm", "FR-4", "FR-10", "Mie"];
        assert!(labels.map(natural_key).is_sorted_by(|a, b| a < b));
    }

    #[test]
    fn every_encoding_and_line_ending_gives_the_same_text() {
        let clean = "café, 5 µm\n90° – x\n";
        for ending in ["\n", "\r\n", "\r"] {
            let text = clean.replace('\n', ending);
            let mut files = vec![WINDOWS_1252.encode(&text).0.into_owned()];
            for text in [format!("\u{feff}{text}"), text] {
                files.push(text.encode_utf16().flat_map(u16::to_le_bytes).collect());
                files.push(text.encode_utf16().flat_map(u16::to_be_bytes).collect());
                files.push(text.into_bytes());
            }
            files.iter().for_each(|bytes| assert_eq!(decode(bytes).unwrap(), clean));
        }
    }

    #[test]
    fn binary_and_damaged_files_are_refused() {
        let refusal = |bytes: &[u8]| decode(bytes).unwrap_err().message;
        assert_eq!(refusal(b"PK\x03\x04\x14\0\0\0\x08"), "it is not a text file");
        assert_eq!(refusal(b"\xef\xbb\xbfa\n\xe9"), "line 2 is not valid UTF-8");
    }
}
