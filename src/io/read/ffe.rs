//! FEKO's far-field files: a block for each frequency and incidence, with its facts in lines that start with `#`.

use super::TextFormat;
use super::records::{SPACES, TextRecord, numbers_on};
use crate::support::error::{Error, Result};
use crate::table::{Column, Meaning, Table, unnamed};

/// What starts the name of a request in a file of ours. The polarization follows.
pub(crate) const POLARIZED: &str = "Polarization ";

#[derive(Default)]
struct Block<'a> {
    line: usize,
    /// Each with its line and its key.
    facts: Vec<(usize, &'a str, &'a str)>,
    headings: Vec<String>,
    rows: Vec<Vec<f64>>,
}

pub(super) fn is_ffe(text: &str) -> bool {
    let mut top =
        text.lines().take(20).filter_map(|line| line.trim().strip_prefix("##")?.split_once(':'));
    top.any(|(key, value)| {
        key.eq_ignore_ascii_case("File Type") && value.trim().eq_ignore_ascii_case("Far field")
    })
}

pub(super) fn parse(text: &str, layout: &TextFormat) -> Result<Table> {
    let blocks = blocks(text)?;
    let first = blocks.first().ok_or_else(|| Error::new("it holds no far field"))?;
    blocks.iter().try_for_each(|block| block.check(first))?;
    let values = |at: usize| -> Column {
        blocks.iter().flat_map(|block| &block.rows).map(|row| row[at]).collect()
    };
    let plain = Table::checked((0..first.headings.len()).map(|at| (unnamed(at), values(at))))?;
    let mut ours = coordinates(&blocks)?;
    if let Some(names) = &layout.columns {
        return Ok(ours.into_iter().fold(plain.with_names(names)?, |table, (name, column)| {
            table.with_derived(&name, column, None)
        }));
    }
    let part = |heading: &str| {
        plain.numbers(&unnamed(first.headings.iter().position(|own| own == heading)?)).ok()
    };
    let mut others = Vec::new();
    for heading in &first.headings {
        let values = part(heading).unwrap_or_default().iter().copied();
        let unit = match heading.to_lowercase() {
            name if name.starts_with("rcs") => "m2",
            name if name.contains('(') => "dBi",
            _ => "deg",
        };
        match Meaning::in_unit(heading, unit) {
            Some(meaning) => ours
                .push((meaning.name.clone(), values.map(|value| meaning.convert(value)).collect())),
            None => others.push((heading.clone(), values.collect())),
        }
    }
    for name in ["theta", "phi"] {
        if let (Some(real), Some(imaginary)) =
            (part(&format!("Re(E{name})")), part(&format!("Im(E{name})")))
        {
            let phases = real.iter().zip(imaginary).map(|(re, im)| im.atan2(*re).to_degrees());
            ours.push((format!("phase_{name}_deg"), phases.collect()));
        }
    }
    Ok(plain.superseded_by(&Table::checked(ours.into_iter().chain(others))?))
}

fn blocks(text: &str) -> Result<Vec<Block<'_>>> {
    let mut blocks: Vec<Block> = Vec::new();
    for (line, text) in (1..).zip(text.lines().map(str::trim)) {
        if text.is_empty() || text.starts_with("##") || text.starts_with("**") {
            continue;
        }
        if text.starts_with('#') && blocks.last().is_none_or(|block| !block.rows.is_empty()) {
            blocks.push(Block { line, ..Block::default() });
        }
        let block = blocks
            .last_mut()
            .ok_or_else(|| Error::new(format!("line {line} comes before any header")))?;
        match text.strip_prefix('#').map(|text| (text, text.split_once(':'))) {
            Some((_, Some((key, value)))) => block.facts.push((line, key.trim(), value.trim())),
            Some((text, None)) if block.headings.is_empty() => {
                block.headings =
                    TextRecord { line, text }.cells(SPACES).into_iter().map(String::from).collect();
            }
            Some(_) => {}
            None => match numbers_on(line, text)? {
                row if row.len() == block.headings.len() => block.rows.push(row),
                row => {
                    let (width, found) = (block.headings.len(), row.len());
                    let message = format!("it has {width} columns, but line {line} has {found}");
                    return Err(Error::new(message));
                }
            },
        }
    }
    Ok(blocks)
}

impl Block<'_> {
    fn fact(&self, key: &str) -> Option<(usize, &str)> {
        self.facts.iter().find(|fact| fact.1.eq_ignore_ascii_case(key)).map(|fact| (fact.0, fact.2))
    }

    /// The `nth` number of a fact, if the block has it.
    fn number(&self, key: &str, nth: usize) -> Result<Option<f64>> {
        let Some((line, text)) = self.fact(key) else { return Ok(None) };
        let lone = crate::table::Decimal::Comma.read(text).map(|value| vec![value]);
        let numbers = lone.map_or_else(|| numbers_on(line, text.trim_matches(['(', ')'])), Ok)?;
        Ok(numbers.get(nth).copied())
    }

    fn check(&self, first: &Self) -> Result<()> {
        let is_count = |key: &str| key.starts_with("No. of") && key.ends_with("Samples");
        let counts = self.facts.iter().filter(|fact| is_count(fact.1));
        let promised =
            counts.filter_map(|fact| fact.2.parse::<usize>().ok()).reduce(usize::saturating_mul);
        let (line, held) = (self.line, self.rows.len());
        let block = |fault: &str| Error::new(format!("the block at line {line} {fault}"));
        if let Some(promised) = promised.filter(|&it| it != held).or((held == 0).then_some(1)) {
            return Err(block(&format!("promises {promised} rows, but holds {held}"))
                .hint("the file is cut short or damaged; export or copy it again"));
        }
        if self.headings != first.headings {
            return Err(block("has other columns than the first")
                .hint("export each kind of result to a file of its own"));
        }
        Ok(())
    }
}

/// The columns that the facts of the blocks give.
fn coordinates(blocks: &[Block]) -> Result<Vec<(String, Column)>> {
    let runs = (0..).zip(blocks).map(|(n, block)| std::iter::repeat_n(n, block.rows.len()));
    let of_row: Vec<usize> = runs.flatten().collect();
    let mut columns = Vec::new();
    for (name, key, nth) in [
        ("frequency_hz", "Frequency", 0),
        ("theta_inc_deg", "Incident Wave Direction", 0),
        ("phi_inc_deg", "Incident Wave Direction", 1),
    ] {
        let values =
            blocks.iter().map(|block| block.number(key, nth)).collect::<Result<Vec<_>>>()?;
        match values.iter().position(Option::is_none) {
            None => {
                let by_block: Column = values.into_iter().flatten().collect();
                columns.push((name.into(), by_block.pick(&of_row)));
            }
            Some(_) if values.iter().all(Option::is_none) => {}
            Some(lacking) => {
                let line = blocks[lacking].line;
                let message = format!("the block at line {line} has no `{key}`, as others have");
                return Err(Error::new(message));
            }
        }
    }
    for (name, key) in [("configuration", "Configuration Name"), ("request", "Request Name")] {
        let texts: Vec<&str> =
            blocks.iter().map(|block| block.fact(key).map_or("", |fact| fact.1)).collect();
        let column = |texts: Vec<&str>| {
            Column::Text(texts.into_iter().map(Into::into).collect()).pick(&of_row)
        };
        match texts.iter().map(|text| text.strip_prefix(POLARIZED)).collect() {
            Some(polarizations) => columns.push(("polarization".into(), column(polarizations))),
            None if texts.iter().any(|text| *text != texts[0]) => {
                columns.push((name.into(), column(texts)))
            }
            None => {}
        }
    }
    Ok(columns)
}
