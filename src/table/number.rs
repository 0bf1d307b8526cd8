//! Numbers as people and their programs write them.

/// The decimal mark.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Decimal {
    Point,
    Comma,
}

impl Decimal {
    /// Also takes a typeset minus, Fortran's `D` exponent, and digits grouped in threes.
    pub fn read(self, text: &str) -> Option<f64> {
        let text = text.trim();
        if (self == Self::Point || !text.contains('.'))
            && let Ok(value) = text.parse()
        {
            return Some(value);
        }
        if !text.contains(|c: char| c.is_ascii_digit()) {
            return None;
        }
        let (mark, other) = if self == Self::Point { ('.', ',') } else { (',', '.') };
        let text = text.replace(['−', '–'], "-").replace(['D', 'd', 'E'], "e");
        let (whole, rest) = text.split_at(text.find([mark, 'e']).unwrap_or(text.len()));
        let groups: Vec<_> = whole.split([other, ' ', '\u{a0}', '\u{202f}', '\'', '’']).collect();
        let lead = groups[0].trim_start_matches(['-', '+']);
        let is_grouped = (1..=3).contains(&lead.len())
            && !lead.starts_with('0')
            && groups[1..].iter().all(|group| group.len() == 3)
            && !rest.contains('e');
        if (groups.len() > 1 && !is_grouped) || rest.contains(other) {
            return None;
        }
        [groups.concat(), rest.replace(mark, ".")].concat().parse().ok()
    }
}

/// Whether `text` is a number with either decimal mark.
pub(crate) fn is_number(text: &str) -> bool {
    Decimal::Point.read(text).or_else(|| Decimal::Comma.read(text)).is_some()
}

/// Whether `text` stands for a value that is not known.
pub(crate) fn is_missing(text: &str) -> bool {
    ["", "NA", "N/A", "#N/A", "null"].iter().any(|word| text.trim().eq_ignore_ascii_case(word))
}
