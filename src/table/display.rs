//! A table in a terminal: aligned, shortened, and no wider than a screen.

use std::fmt;

use super::{Column, Table};
use crate::support::units::short;

const WIDTH: usize = 100;
/// How many rows are shown at each end of a long table.
const END: usize = 5;
const LONGEST_TEXT: usize = 30;

/// Columns that never change are stated once, above the others. Those that ours stand for are left out.
impl fmt::Display for Table {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (len, table) = (self.len(), self.without_originals());
        let (mut fixed, mut shown): (Vec<_>, Vec<_>) =
            table.columns().partition(|(_, column)| is_constant(column));
        if shown.is_empty() {
            shown = std::mem::take(&mut fixed);
        }
        let notes = fixed.iter().map(|(name, column)| {
            vec![format!("{} = {}", clipped(name), cells(column, &[Some(0)])[0])]
        });
        write_blocks(f, notes.collect(), ", ")?;

        let rows: Vec<Option<usize>> = if len <= 2 * END + 1 {
            (0..len).map(Some).collect()
        } else {
            (0..END).map(Some).chain([None]).chain((len - END..len).map(Some)).collect()
        };
        let strips =
            shown.iter().map(|(name, it)| [vec![clipped(name)], cells(it, &rows)].concat());
        write_blocks(f, strips.collect(), "  ")?;
        write!(f, "({len} {})", if len == 1 { "row" } else { "rows" })
    }
}

/// Sets strips of cells side by side, and starts a new block below when the line is full.
fn write_blocks(f: &mut fmt::Formatter<'_>, strips: Vec<Vec<String>>, gap: &str) -> fmt::Result {
    let mut blocks: Vec<Vec<String>> = Vec::new();
    for strip in strips {
        let width = strip.iter().map(|cell| cell.chars().count()).max().unwrap_or(0);
        let cells = strip.iter().map(|cell| format!("{cell:>width$}"));
        match blocks.last_mut() {
            Some(lines) if lines[0].chars().count() + gap.len() + width <= WIDTH => {
                lines.iter_mut().zip(cells).for_each(|(line, cell)| line.extend([gap, &cell]));
            }
            _ => blocks.push(cells.collect()),
        }
    }
    for (index, lines) in blocks.iter().enumerate() {
        let space = if index > 0 && lines.len() > 1 { "\n" } else { "" };
        writeln!(f, "{space}{}", lines.join("\n"))?;
    }
    Ok(())
}

fn is_constant(column: &Column) -> bool {
    column.len() > 1
        && match column {
            Column::Numbers(values) => values.iter().all(|value| *value == values[0]),
            Column::Text(values) => values.iter().all(|value| *value == values[0]),
        }
}

fn cells(column: &Column, rows: &[Option<usize>]) -> Vec<String> {
    let cell = |row: usize| match column {
        Column::Numbers(values) => short(values[row]),
        Column::Text(values) => clipped(&values[row]),
    };
    rows.iter().map(|row| row.map_or("…".into(), cell)).collect()
}

fn clipped(text: &str) -> String {
    let printable = text.chars().map(|c| if c.is_control() { ' ' } else { c });
    let more = text.chars().nth(LONGEST_TEXT).map(|_| '…');
    printable.take(LONGEST_TEXT).chain(more).collect()
}
