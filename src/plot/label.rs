//! Words and units for a column, read from its name.

use crate::analysis::CHANNELS;
use crate::support::units::{short, si};
use crate::table::Column;

/// The ending of a name, its unit, and whether that takes an SI prefix. The first match wins.
const UNITS: [(&str, &str, bool); 14] = [
    ("_per_s", "1/s", false),
    ("_hz", "Hz", true),
    ("_s", "s", true),
    ("_v_per_m", "V/m", true),
    ("_a_per_m", "A/m", true),
    ("_v", "V", true),
    ("_w", "W", true),
    ("_m", "m", true),
    ("_m2", "m²", false),
    ("_deg", "°", false),
    ("_dbsm", "dBsm", false),
    ("_db", "dB", false),
    ("_dbi", "dBi", false),
    ("_ohm", "Ω", false),
];

/// Names that are not spelt word by word: the stem, its symbol, and the family of that.
const SYMBOLS: [(&str, &str, &str); 13] = [
    ("resistance", "resistance", "impedance"),
    ("reactance", "reactance", "impedance"),
    ("scattering", "scattering", "cross section"),
    ("absorption", "absorption", "cross section"),
    ("extinction", "extinction", "cross section"),
    ("r_e_theta", "r·Eθ", "far field r·E"),
    ("r_e_phi", "r·Eφ", "far field r·E"),
    ("eps_real", "Re ε", "relative permittivity"),
    ("eps_imag", "Im ε", "relative permittivity"),
    ("mu_real", "Re μ", "relative permeability"),
    ("mu_imag", "Im μ", "relative permeability"),
    ("chi_e", "electric χ", "susceptibility"),
    ("chi_m", "magnetic χ", "susceptibility"),
];

/// What a column measures.
pub(super) struct Label {
    pub(super) name: String,
    /// What an axis of it is called.
    family: String,
    pub(super) unit: &'static str,
    takes_prefix: bool,
}

impl Label {
    pub(super) fn of(column: &str) -> Self {
        let split = |&(ending, unit, prefix)| Some((column.strip_suffix(ending)?, unit, prefix));
        let (stem, unit, takes_prefix) =
            UNITS.iter().find_map(split).unwrap_or((column, "", false));
        if let Some(&(_, name, family)) = SYMBOLS.iter().find(|symbol| symbol.0 == stem) {
            return Self { name: name.into(), family: family.into(), unit, takes_prefix };
        }
        if let Some((kind, channel)) = stem.split_once('_').filter(|it| CHANNELS.contains(&it.1)) {
            let family = Self::of(kind).name;
            let name = format!("{family} {}", channel.to_uppercase());
            return Self { name, family, unit, takes_prefix };
        }
        if let [b's', row @ b'0'..=b'9', column @ b'0'..=b'9'] = *stem.as_bytes() {
            let name = format!("S{}{}", char::from(row), char::from(column));
            return Self { name, family: "|S|".into(), unit, takes_prefix };
        }
        let words = stem.split('_').map(|word| match word {
            "rcs" => "RCS",
            "rhcp" => "RHCP",
            "lhcp" => "LHCP",
            "theta" => "θ",
            "phi" => "φ",
            "inc" => "incident",
            "e" => "E",
            "delta" => "δ",
            word => word,
        });
        let name = words.collect::<Vec<_>>().join(" ");
        Self { family: name.clone(), name, unit, takes_prefix }
    }

    /// Whether the title of its axis would not tell it from others.
    pub(super) fn is_one_of_several(&self) -> bool {
        self.name != self.family
    }

    /// What this and `other` measure when they share an axis.
    pub(super) fn with(self, other: Self) -> Self {
        let are_relative =
            [&self, &other].iter().all(|label| label.family.starts_with("relative "));
        let family = match self.family {
            family if family == other.family => family,
            _ if are_relative => "relative ε and μ".into(),
            _ => "value".into(),
        };
        if self.unit == other.unit {
            Self { family, ..other }
        } else {
            Self { family, unit: "", takes_prefix: false, ..other }
        }
    }

    /// The title of an axis that reaches `largest`, and the size of the unit in that title.
    pub(super) fn axis(&self, largest: f64) -> (String, f64) {
        let mut title = self.family.clone();
        if let Some(initial) = title.get_mut(..1).filter(|_| self.family.len() > 1) {
            initial.make_ascii_uppercase();
        }
        if self.unit.is_empty() {
            return (title, 1.0);
        }
        let size = 1000f64.powf((largest.log10() / 3.0).floor());
        match si(size, self.unit).strip_prefix("1 ") {
            Some(unit) if self.takes_prefix => (format!("{title} ({unit})"), size),
            _ => (format!("{title} ({})", self.unit), 1.0),
        }
    }

    /// States the value in one row, such as `φ = 90°`.
    pub(super) fn at(&self, column: &Column, row: usize) -> String {
        let value = match column {
            Column::Text(values) => values[row].to_string(),
            Column::Numbers(values) if self.takes_prefix => si(values[row], self.unit),
            Column::Numbers(values) if self.unit == "°" => format!("{}°", short(values[row])),
            Column::Numbers(values) => format!("{} {}", short(values[row]), self.unit),
        };
        format!("{} = {}", self.name, value.trim_end())
    }
}
