//! Touchstone files of S-parameters, in versions 1 and 2.

use num_complex::Complex64;

use super::records::numbers_on;
use crate::analysis::{level, phase};
use crate::support::error::{Error, Result};
use crate::table::{FREQUENCY_UNITS, Table, s_name};

#[derive(Clone, Copy, PartialEq)]
enum Format {
    Decibels,
    Magnitude,
    RealAndImaginary,
}

/// What the option line and the keywords say.
struct Network {
    ports: usize,
    unit: f64,
    format: Format,
    reference: f64,
    is_scattering: bool,
    /// Whether two ports list S21 before S12.
    is_by_columns: bool,
    /// Which half of a symmetric matrix is listed, if only one is.
    half: Option<std::cmp::Ordering>,
    frequencies: Option<usize>,
}

/// Nothing, unless the `extension` is that of Touchstone and the file holds S-parameters.
pub(super) fn parse(text: &str, extension: &str) -> Result<Option<Table>> {
    let ports = extension.strip_prefix('s').and_then(|it| it.strip_suffix('p')?.parse::<u8>().ok());
    let Some(ports) = ports.or((extension == "ts").then_some(0)) else { return Ok(None) };
    let mut network = Network {
        ports: ports.into(),
        unit: 1e9,
        format: Format::Magnitude,
        reference: 50.0,
        is_scattering: true,
        is_by_columns: true,
        half: None,
        frequencies: None,
    };
    let (mut lines, mut is_data) = (Vec::new(), true);
    for (line, text) in (1..).zip(text.lines()) {
        let text = text.split('!').next().unwrap_or_default().trim().to_lowercase();
        let on_line = |error: Error| error.on_line(line);
        if let Some(options) = text.strip_prefix('#') {
            network.read_options(options).map_err(on_line)?;
        } else if let Some((keyword, value)) =
            text.strip_prefix('[').and_then(|it| it.split_once(']'))
        {
            is_data = keyword == "network data";
            network.read_keyword(keyword, value.trim()).map_err(on_line)?;
        } else if is_data && !text.is_empty() {
            lines.push((line, numbers_on(line, &text)?));
        }
    }
    network.is_scattering.then(|| network.table(&network.records(&lines)?)).transpose()
}

impl Network {
    fn read_options(&mut self, options: &str) -> Result<()> {
        let mut words = options.split([' ', '\t', ';']).filter(|word| !word.is_empty());
        while let Some(word) = words.next() {
            match word {
                "s" | "y" | "z" | "g" | "h" => self.is_scattering = word == "s",
                "db" => self.format = Format::Decibels,
                "ma" => self.format = Format::Magnitude,
                "ri" => self.format = Format::RealAndImaginary,
                "r" if let Some(Ok(ohms)) =
                    words.next().map(|word| word.replace(',', ".").parse()) =>
                {
                    self.reference = ohms
                }
                _ if let Some(unit) = FREQUENCY_UNITS.iter().find(|unit| unit.0 == word) => {
                    self.unit = unit.1
                }
                _ => {
                    return Err(Error::new(format!("`{word}` is not a Touchstone option"))
                        .hint("the line reads like # GHz S MA R 50"));
                }
            }
        }
        Ok(())
    }

    fn read_keyword(&mut self, keyword: &str, value: &str) -> Result<()> {
        let refusal = |_| Error::new(format!("[{keyword}] cannot be {value:?}"));
        match (keyword, value) {
            ("number of ports", _) => self.ports = value.parse::<u8>().map_err(refusal)?.into(),
            ("number of frequencies", _) => {
                self.frequencies = Some(value.parse().map_err(refusal)?)
            }
            ("two-port data order", _) => self.is_by_columns = value == "21_12",
            ("matrix format", "lower") => self.half = Some(std::cmp::Ordering::Greater),
            ("matrix format", "upper") => self.half = Some(std::cmp::Ordering::Less),
            // The ports may then differ, and no one value holds for all.
            ("reference", _) => self.reference = f64::NAN,
            _ => {}
        }
        Ok(())
    }

    /// The row and the column of each parameter, from 1, in the order of the file.
    fn order(&self) -> Vec<(usize, usize)> {
        let all =
            (1..=self.ports).flat_map(|row| (1..=self.ports).map(move |column| (row, column)));
        let listed = all.filter(|(row, column)| {
            row == column || self.half.is_none_or(|half| row.cmp(column) == half)
        });
        let is_transposed = self.ports == 2 && self.is_by_columns && self.half.is_none();
        listed.map(|pair| if is_transposed { (pair.1, pair.0) } else { pair }).collect()
    }

    /// The numbers of each frequency, which may run over several lines.
    fn records(&self, lines: &[(usize, Vec<f64>)]) -> Result<Vec<Vec<f64>>> {
        let (length, mut records) = (1 + 2 * self.order().len(), Vec::<Vec<f64>>::new());
        for (index, (line, numbers)) in lines.iter().enumerate() {
            match records.last_mut() {
                Some(record) if record.len() < length => record.extend(numbers),
                // The noise data of two ports start again at a lower frequency.
                Some(last) if self.ports == 2 && numbers.len() == 5 && numbers[0] <= last[0] => {
                    break;
                }
                _ => records.push(numbers.clone()),
            }
            let held = records.last().map_or(0, Vec::len);
            if held > length || held % 2 == 0 || held < length && index + 1 == lines.len() {
                return Err(Error::new(format!(
                    "line {line} ends a frequency with {held} numbers, and {} ports need {length}",
                    self.ports
                ))
                .hint("the file is cut short, or its name gives the wrong number of ports"));
            }
        }
        match self.frequencies.filter(|&count| count != records.len()) {
            Some(count) => Err(Error::new(format!(
                "it promises {count} frequencies, but holds {}",
                records.len()
            ))),
            None if records.is_empty() => Err(Error::new("it holds no network data")),
            None => Ok(records),
        }
    }

    fn table(&self, records: &[Vec<f64>]) -> Result<Table> {
        let frequencies = records.iter().map(|record| self.unit * record[0]);
        let mut columns = vec![("frequency_hz".into(), frequencies.collect())];
        let order = self.order();
        for (row, column) in
            (1..=self.ports).flat_map(|row| (1..=self.ports).map(move |it| (row, it)))
        {
            let place = |pair| order.iter().position(|&own| own == pair);
            let at = 1 + 2 * place((row, column)).or_else(|| place((column, row))).unwrap_or(0);
            let values = records.iter().map(|it| self.decibels_and_degrees(it[at], it[at + 1]));
            let name = s_name([row - 1, column - 1], self.ports);
            columns.push((format!("{name}_db"), values.clone().map(|it| it[0]).collect()));
            columns.push((format!("{name}_phase_deg"), values.map(|it| it[1]).collect()));
        }
        if self.reference.is_finite() {
            columns
                .push(("reference_ohm".into(), records.iter().map(|_| self.reference).collect()));
        }
        Table::checked(columns)
    }

    fn decibels_and_degrees(&self, first: f64, second: f64) -> [f64; 2] {
        match self.format {
            Format::Decibels => [first, second],
            Format::Magnitude => [level(first.into()), second],
            Format::RealAndImaginary => {
                [level, phase].map(|part| part(Complex64::new(first, second)))
            }
        }
    }
}
