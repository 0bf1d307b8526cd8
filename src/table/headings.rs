//! What the headings of other programs and instruments mean, in our names and SI units.

use std::f64::consts::PI;

use crate::analysis::ZERO_DB;

/// Each unit with its size in ours.
type Units = &'static [(&'static str, f64)];

pub(crate) const FREQUENCY_UNITS: Units =
    &[("hz", 1.0), ("khz", 1e3), ("mhz", 1e6), ("ghz", 1e9), ("thz", 1e12)];
const TIMES: Units =
    &[("s", 1.0), ("ms", 1e-3), ("us", 1e-6), ("ns", 1e-9), ("ps", 1e-12), ("fs", 1e-15)];
const ANGLES: Units = &[
    ("deg", 1.0),
    ("degree", 1.0),
    ("degrees", 1.0),
    ("rad", 180.0 / PI),
    ("radians", 180.0 / PI),
];
const LENGTHS: Units = &[
    ("m", 1.0),
    ("meter", 1.0),
    ("cm", 1e-2),
    ("mm", 1e-3),
    ("um", 1e-6),
    ("in", 0.0254),
    ("inch", 0.0254),
    ("mil", 25.4e-6),
];
const AREAS: Units =
    &[("m2", 1.0), ("sm", 1.0), ("sqm", 1.0), ("meter2", 1.0), ("cm2", 1e-4), ("mm2", 1e-6)];
const DBSM: Units = &[("dbsm", 1.0), ("dbm2", 1.0), ("db", 1.0)];
const DBI: Units = &[("dbi", 1.0), ("db", 1.0)];
const DB: Units = &[("db", 1.0), ("absdb", 1.0), ("magnitudeindb", 1.0)];
const PHASES: Units = &[("phase", 1.0), ("phaseindegrees", 1.0), ("argdegrees", 1.0)];
const PLAIN: Units = &[("", 1.0)];
const SHARES: Units = &[("", 1.0), ("%", 0.01)];
/// ε″ and μ″ are the loss, which our imaginary parts have with a minus sign.
const LOSS: Units = &[("", -1.0)];

/// Our name, the [`key`]s of the other names for it, and its units.
const QUANTITIES: [(&str, &str, Units); 27] = [
    ("frequency_hz", "frequency freq f", FREQUENCY_UNITS),
    ("time_s", "time t", TIMES),
    ("theta_deg", "theta", ANGLES),
    ("phi_deg", "phi", ANGLES),
    ("theta_inc_deg", "thetainc thetai iwavetheta incidenttheta planewavetheta", ANGLES),
    ("phi_inc_deg", "phiinc phii iwavephi incidentphi planewavephi", ANGLES),
    ("x_m", "x", LENGTHS),
    ("y_m", "y", LENGTHS),
    ("z_m", "z", LENGTHS),
    ("rho_m", "rho", LENGTHS),
    ("range_m", "range", LENGTHS),
    ("rcs_dbsm", "rcs rcstotal totalrcs", DBSM),
    ("rcs_theta_dbsm", "rcstheta theta", DBSM),
    ("rcs_phi_dbsm", "rcsphi phi", DBSM),
    ("phase_theta_deg", "phasetheta", ANGLES),
    ("phase_phi_deg", "phasephi", ANGLES),
    ("gain_dbi", "gain gaintotal", DBI),
    ("directivity_dbi", "dir dirtotal directivity directivitytotal", DBI),
    ("realized_gain_dbi", "grlz realizedgain realizedgaintotal realisedgaintotal", DBI),
    ("eps_real", "e' er' er dk ereal ree realpermittivity dielectricconstant", PLAIN),
    ("eps_imag", "e'' er'' lossfactor", LOSS),
    ("tan_delta", "df tand tande tandelta losstangent losstan dissipationfactor e''/e'", SHARES),
    ("mu_real", "u' ur' ur ureal reu realpermeability", PLAIN),
    ("mu_imag", "u'' ur''", LOSS),
    ("tan_delta_m", "tandm tandu tandeltam magneticlosstangent u''/u'", SHARES),
    ("eps_imag", "eimag ime", PLAIN),
    ("mu_imag", "uimag imu", PLAIN),
];

/// One of our columns, and how to get its values from those under some heading.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Meaning {
    pub name: String,
    factor: f64,
    /// Whether they are powers, to be put in dB.
    is_power: bool,
}

impl Meaning {
    /// That of a `heading` such as `Freq [GHz]`, `dB(MonostaticRCSTotal) []` or `ε″`.
    pub fn of(heading: &str) -> Option<Self> {
        readings(heading).into_iter().find_map(|(quantity, unit)| Self::in_unit(quantity, unit))
    }

    /// What a heading means that names this `quantity` in this `unit`.
    pub fn in_unit(quantity: &str, unit: &str) -> Option<Self> {
        // CST numbers its runs, as in S1,1 (3).
        let run = quantity.trim().strip_suffix(')').and_then(|it| it.rsplit_once(" ("));
        let numbered = run.filter(|it| it.0.contains(',') && it.1.parse::<u32>().is_ok());
        let quantity = numbered.map_or(quantity, |it| it.0);
        let functions = ["db", "db10", "abs", "mag", "angdeg", "cangdeg"];
        let call = quantity.trim().strip_suffix(')').and_then(|it| it.split_once('('));
        let (function, inner) = match call.map(|(function, inner)| (key(function), inner)) {
            Some(call) if functions.contains(&&*call.0) => call,
            _ => (String::new(), quantity),
        };
        // HFSS leaves the unit of its cross sections blank.
        let spelt = key(inner);
        let of_hfss = ["monostatic", "bistatic"].iter().find_map(|kind| spelt.strip_prefix(kind));
        let unit = match (&*function, key(unit)) {
            ("db" | "db10", unit) if unit.is_empty() => "db".into(),
            ("angdeg" | "cangdeg", unit) if unit.is_empty() || unit == "deg" => "phase".into(),
            ("angdeg" | "cangdeg", _) => return None,
            ("db" | "db10", unit) if !unit.starts_with("db") => return None,
            (_, unit) if unit.is_empty() && of_hfss.is_some() => "m2".into(),
            (_, unit) => unit,
        };
        Self::known(of_hfss.unwrap_or(&spelt), &unit)
    }

    fn known(quantity: &str, unit: &str) -> Option<Self> {
        let meaning = |name: &str, units: Units| {
            let factor = units.iter().find(|own| own.0 == unit)?.1;
            Some(Self { name: name.into(), factor, is_power: units == AREAS })
        };
        if matches!(quantity.as_bytes(), [b's', b'1'..=b'9', b'1'..=b'9']) {
            return meaning(&format!("{quantity}_db"), DB)
                .or_else(|| meaning(&format!("{quantity}_phase_deg"), PHASES));
        }
        // CST calls the parts of any pattern Abs(Theta) and Abs(Phi), and only the unit tells what they are.
        let is_named = |keys: &str, units| {
            keys.split(' ').any(|own| own == quantity)
                && (units != DBSM || unit != "db" || quantity.contains("rcs"))
        };
        let mut named = QUANTITIES.iter().filter(|&&(_, keys, units)| is_named(keys, units));
        named.find_map(|&(name, _, units)| {
            meaning(name, units).or_else(|| meaning(name, AREAS).filter(|_| units == DBSM))
        })
    }

    pub fn convert(&self, value: f64) -> f64 {
        // Dividing by a thousand is exact where multiplying by a thousandth is not.
        let inverse = (1.0 / self.factor).round();
        let value = if inverse > 1.0 && inverse * self.factor == 1.0 {
            value / inverse
        } else {
            value * self.factor
        };
        if self.is_power {
            (10.0 * value.log10()).clamp(ZERO_DB, f64::INFINITY)
        } else {
            value + 0.0
        }
    }
}

/// The ways to cut a heading into a quantity and a unit.
fn readings(heading: &str) -> Vec<(&str, &str)> {
    let heading = heading.trim();
    let bracketed = [('[', ']'), ('(', ')')].into_iter().flat_map(|(open, close)| {
        let inside = heading.strip_suffix(close).unwrap_or("");
        inside.match_indices(open).map(move |(at, _)| (&inside[..at], &inside[at + 1..]))
    });
    let suffixed = [" in ", "/", "_", " "].into_iter().filter_map(|mark| heading.rsplit_once(mark));
    let with_units = suffixed.filter(|reading| !key(reading.1).is_empty());
    bracketed.chain(with_units).chain([(heading, "")]).collect()
}

/// A name or a unit, with nothing left that spellings differ in.
fn key(text: &str) -> String {
    let spelt = |c: char| match c {
        '′' | '’' | '´' | '`' => "'".into(),
        '″' | '"' | '”' => "''".into(),
        'θ' | 'ϑ' => "theta".into(),
        'φ' | 'ϕ' => "phi".into(),
        'ε' | 'ϵ' => "e".into(),
        'μ' | 'µ' => "u".into(),
        'δ' => "d".into(),
        '²' => "2".into(),
        '°' => "deg".into(),
        _ if c.is_alphanumeric() || "'/%".contains(c) => c.to_string(),
        _ => String::new(),
    };
    let key: String = text.to_lowercase().chars().map(spelt).collect();
    key.replace("epsilon", "e").replace("eps", "e").replace("mu", "u")
}

/// One of several curves that HFSS sets side by side, as in `dB(MonostaticRCSTotal) [] - Freq='10GHz' Phi='0deg'`.
pub(super) struct Trace {
    pub heading: String,
    /// The heading and the value of each variable.
    pub variables: Vec<(String, f64)>,
}

impl Trace {
    pub fn of(heading: &str) -> Option<Self> {
        let (own, variables) = heading.split_once("] - ")?;
        // A second trace of one quantity has a number after its name.
        let (name, unit) = own.rsplit_once(" [")?;
        let numbered = name.rsplit_once('_').filter(|parts| parts.1.parse::<u32>().is_ok());
        let name = numbered.map_or(name, |parts| parts.0);
        let variable = |text: &str| {
            let (name, value) = text.trim().split_once("='")?;
            let (number, unit) = value.split_at(value.trim_end_matches(char::is_alphabetic).len());
            let in_base =
                |units: Units| Some((units[0].0, units.iter().find(|own| own.0 == key(unit))?.1));
            let base = [FREQUENCY_UNITS, TIMES, ANGLES, LENGTHS].into_iter().find_map(in_base);
            let (unit, factor) = base.unwrap_or((unit, 1.0));
            Some((format!("{name} [{unit}]"), factor * number.parse::<f64>().ok()?))
        };
        let variables = variables.trim_end_matches('\'').split("' ").map(variable);
        let variables = variables.collect::<Option<_>>()?;
        Some(Self { heading: format!("{name} [{unit}]"), variables })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn headings_are_read_as_their_programs_mean_them() {
        for (headings, name, of_ten) in [
            (
                "Freq [GHz]|Frequency / GHz|f(GHz)|frequency_ghz|Frequency in GHz|FREQ GHZ",
                "frequency_hz",
                1e10,
            ),
            ("IWavePhi [deg]|φ inc (°)", "phi_inc_deg", 10.0),
            ("x_mm|X [mm]", "x_m", 0.01),
            ("Abs(RCS )[dB(m^2)]|dB(BistaticRCSTotal) []|RCS (dB)|RCS (dB(m²))", "rcs_dbsm", 10.0),
            ("RCS [cm^2]|rcs_cm2", "rcs_dbsm", -30.0),
            ("Abs(Phi  )[m^2]|mag(MonostaticRCSPhi) []", "rcs_phi_dbsm", 10.0),
            ("e'|ε′|Dk|Eps'|εr’|Epsilon real", "eps_real", 10.0),
            ("e''|ε″|e\"|eps''", "eps_imag", -10.0),
            ("u''|µ″|Mu''", "mu_imag", -10.0),
            ("Df|loss tangent|tan δ|e''/e'", "tan_delta", 10.0),
            ("Df (%)|tan d [%]", "tan_delta", 0.1),
            (
                "S2,1 (3) [Magnitude in dB]|dB(S(2,1)) []|S2,1 [Magnitude in dB]|S2,1/abs,dB",
                "s21_db",
                10.0,
            ),
        ] {
            for heading in headings.split('|') {
                let meaning = Meaning::of(heading).expect(heading);
                assert_eq!((&*meaning.name, meaning.convert(10.0)), (name, of_ten), "{heading}");
            }
        }
        for heading in [
            "RCS",
            "theta",
            "Abs(Theta)[dB]",
            "Abs(Theta)[dBi]",
            "t_mm",
            "dB(NormBistaticRCSTotal) []",
            "e",
        ] {
            assert_eq!(Meaning::of(heading), None, "{heading}");
        }
    }
}
