//! Draws a figure's curves in characters.

use super::figure::Figure;

const HEIGHT: usize = 16;
/// With no colour, several curves are told apart by their marks. One alone is in finer Braille
/// dots.
const MARKS: [char; 8] = ['*', 'o', '+', 'x', '#', '@', '%', '='];
/// The bit of a Braille character for each of its dots, by row and column.
const DOTS: [[u32; 2]; 4] = [[0x01, 0x08], [0x02, 0x10], [0x04, 0x20], [0x40, 0x80]];
const BRAILLE: u32 = 0x2800;

pub(crate) fn draw(figure: &Figure, width: usize) -> String {
    let ticks = figure.y.ticks(HEIGHT / 3);
    let margin = ticks.iter().map(|(_, text)| text.chars().count()).max().unwrap_or(0);
    let columns = width.saturating_sub(margin + 2).max(10);
    let mut lines = wrapped(&figure.caption, width);
    lines.push(figure.y.title.clone());
    for (row, cells) in cells(figure, columns).iter().enumerate() {
        let tick = ticks.iter().find(|(share, _)| dot(1.0 - share, 4 * HEIGHT) / 4 == row);
        let (text, edge) = tick.map_or(("", '│'), |(_, text)| (text, '┤'));
        lines.push(format!("{text:>margin$} {edge}{}", String::from_iter(cells)));
    }
    let (mut rule, mut numbers) = (vec!['─'; columns], String::new());
    for (share, text) in figure.x.ticks(columns / 10) {
        let (at, length) = (dot(share, 2 * columns) / 2, text.chars().count());
        let start = (margin + 2 + at).saturating_sub(length / 2).min(width.saturating_sub(length));
        rule[at] = '┬';
        numbers = format!("{numbers:start$}{text}");
    }
    lines.push(format!("{:margin$} └{}", "", String::from_iter(rule)));
    lines.extend([numbers, format!("{:margin$}  {:^columns$}", "", figure.x.title)]);
    if figure.curves.len() > 1 {
        let marked = figure.curves.iter().zip(MARKS.iter().cycle());
        lines.extend(marked.map(|(curve, mark)| format!("  {mark} {}", curve.label)));
    }
    let fitted =
        |line: &String| line.trim_end().chars().filter(|c| !c.is_control()).take(width).collect();
    lines.iter().filter(|line| !line.is_empty()).map(fitted).collect::<Vec<String>>().join("\n")
}

/// Breaks a caption into lines at its commas.
fn wrapped(caption: &str, width: usize) -> Vec<String> {
    let mut lines: Vec<String> = Vec::new();
    for note in caption.split_inclusive(", ") {
        match lines.last_mut() {
            Some(line) if line.chars().chain(note.chars()).count() <= width => line.push_str(note),
            _ => lines.push(note.to_owned()),
        }
    }
    lines
}

fn cells(figure: &Figure, columns: usize) -> Vec<Vec<char>> {
    let mut cells = vec![vec![' '; columns]; HEIGHT];
    for (curve, &mark) in figure.curves.iter().zip(MARKS.iter().cycle()) {
        let place = |&(x, y): &(f64, f64)| (figure.x.share(x), 1.0 - figure.y.share(y));
        let places: Vec<_> = curve.points.iter().map(place).collect();
        for (from, to) in places.iter().zip(places.iter().skip(1).chain(places.last())) {
            let across = (to.0 - from.0).abs() * 2.0 * columns as f64;
            let steps = across.max((to.1 - from.1).abs() * 4.0 * HEIGHT as f64) as usize + 1;
            for along in (0..steps).map(|step| step as f64 / steps as f64) {
                let x = dot(from.0 + (to.0 - from.0) * along, 2 * columns);
                let y = dot(from.1 + (to.1 - from.1) * along, 4 * HEIGHT);
                let cell = &mut cells[y / 4][x / 2];
                let dotted = char::from_u32(u32::from(*cell).max(BRAILLE) | DOTS[y % 4][x % 2]);
                *cell = dotted.filter(|_| figure.curves.len() == 1).unwrap_or(mark);
            }
        }
    }
    cells
}

/// Which of `count` dots lies at `share` of the way along them.
fn dot(share: f64, count: usize) -> usize {
    (share * (count - 1) as f64).round() as usize
}
