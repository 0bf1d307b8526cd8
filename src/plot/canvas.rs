//! A drawing, kept as SVG. PNG and PDF are made from that, in an embedded font.

use std::path::Path;
use std::sync::{Arc, LazyLock};

use base64::prelude::{BASE64_STANDARD, Engine};
use glam::DVec2;
use resvg::{tiny_skia, usvg};

use crate::support::error::{Error, Result};
use crate::support::system::files::extension;
use crate::support::text::escaped;

/// Red, green and blue.
pub(super) type Color = [u8; 3];

pub(super) const BLACK: Color = [0; 3];
pub(super) const WHITE: Color = [255; 3];
pub(super) const LIGHT: Color = [220; 3];
/// Okabe and Ito's palette, which stays distinct with colour blindness; grey replaces its yellow.
pub(super) const COLORS: [Color; 8] = [
    [0, 114, 178],
    [213, 94, 0],
    [0, 158, 115],
    [204, 121, 167],
    [230, 159, 0],
    [86, 180, 233],
    BLACK,
    [140; 3],
];

/// The sizes of type, in pixels: for ticks and legends, and for titles.
pub(super) const SMALL: f64 = 14.0;
pub(super) const LARGE: f64 = 16.0;

static FACE: LazyLock<ttf_parser::Face> = LazyLock::new(|| {
    ttf_parser::Face::parse(dejavu::sans::regular(), 0).expect("the embedded font is valid")
});
static FONTS: LazyLock<Arc<usvg::fontdb::Database>> = LazyLock::new(|| {
    let mut fonts = usvg::fontdb::Database::new();
    fonts.load_font_source(usvg::fontdb::Source::Binary(Arc::new(dejavu::sans::regular())));
    Arc::new(fonts)
});

/// A rectangle of pixels, which count from the top left.
#[derive(Clone, Copy)]
pub(super) struct Rectangle {
    pub corner: DVec2,
    pub size: DVec2,
}

impl Rectangle {
    /// The place at these shares of the width from the left, and of the height from the bottom.
    pub fn at(self, x: f64, y: f64) -> DVec2 {
        self.corner + self.size * DVec2::new(x, 1.0 - y)
    }

    pub fn corners(self) -> [DVec2; 4] {
        [self.at(0.0, 0.0), self.at(1.0, 0.0), self.at(1.0, 1.0), self.at(0.0, 1.0)]
    }
}

#[derive(Clone, Copy)]
pub(super) struct Stroke {
    pub color: Color,
    pub width: f64,
    /// The lengths of its dashes and gaps, or nothing.
    pub dashes: &'static str,
}

impl Stroke {
    pub const fn solid(color: Color, width: f64) -> Self {
        Self { color, width, dashes: "" }
    }
}

/// Which part of a text lies at its place. `Upright` text reads upwards, and is centred.
#[derive(Clone, Copy)]
pub(super) enum Align {
    Start,
    Middle,
    End,
    Upright,
}

pub(super) struct Canvas {
    pub size: DVec2,
    body: String,
}

impl Canvas {
    pub fn new(size: DVec2) -> Self {
        Self { size: size.round(), body: String::new() }
    }

    pub fn line(&mut self, points: impl IntoIterator<Item = DVec2>, stroke: Stroke) {
        self.lines([points], stroke);
    }

    pub fn lines(
        &mut self,
        lines: impl IntoIterator<Item: IntoIterator<Item = DVec2>>,
        Stroke { color, width, dashes }: Stroke,
    ) {
        let ends = if dashes.is_empty() {
            "stroke-linecap=\"round\"".into()
        } else {
            format!("stroke-dasharray=\"{dashes}\"")
        };
        self.body += &format!(
            "<path d=\"{}\" fill=\"none\" stroke=\"{}\" stroke-width=\"{width}\" {ends}/>\n",
            path(lines),
            hex(color)
        );
    }

    /// Fills outlines as one, so that no seam shows where they meet.
    pub fn fill(
        &mut self,
        outlines: impl IntoIterator<Item: IntoIterator<Item = DVec2>>,
        color: Color,
        opacity: f64,
    ) {
        let opacity =
            if opacity < 1.0 { format!(" fill-opacity=\"{opacity}\"") } else { String::new() };
        self.body +=
            &format!("<path d=\"{}\" fill=\"{}\"{opacity}/>\n", path(outlines), hex(color));
    }

    pub fn outline(&mut self, area: Rectangle) {
        self.line(area.corners().into_iter().cycle().take(5), Stroke::solid(BLACK, 1.0));
    }

    /// Black text whose middle is level with `at`.
    pub fn text(&mut self, text: &str, at: DVec2, size: f64, align: Align) {
        self.styled_text(text, at, size, align, "");
    }

    /// Text that can be read whatever lies behind it.
    pub fn label(&mut self, text: &str, at: DVec2, align: Align, color: Color) {
        let fill = hex(color);
        let style =
            format!(r##" fill="{fill}" stroke="#fff" stroke-width="3" paint-order="stroke""##);
        self.styled_text(text, at, SMALL, align, &style);
    }

    /// Draws the [`caption_lines`] of `text`, at the top.
    pub fn caption(&mut self, text: &str) {
        for (row, line) in (0..).zip(caption_lines(text, self.size.x)) {
            let at = DVec2::new(self.size.x / 2.0, 20.0 + CAPTION_LINE * f64::from(row));
            self.text(&line, at, CAPTION, Align::Middle);
        }
    }

    /// `pixels` are row by row from the top, `width` to a row.
    pub fn image(&mut self, area: Rectangle, width: usize, pixels: &[Color]) {
        let Rectangle { corner: DVec2 { x, y }, size } = area;
        let file = BASE64_STANDARD.encode(png(width, pixels));
        self.body += &format!(
            "<image x=\"{x}\" y=\"{y}\" width=\"{}\" height=\"{}\" preserveAspectRatio=\"none\" href=\"data:image/png;base64,{file}\"/>\n",
            size.x, size.y
        );
    }

    /// The bytes of a file in the format that `path` names.
    pub fn encode(&self, path: &Path) -> Result<Vec<u8>> {
        match extension(path).as_str() {
            "svg" => Ok(self.svg().into_bytes()),
            "png" => Ok(png(self.size.x as usize, &self.pixels()?)),
            "pdf" => svg2pdf::to_pdf(&self.tree()?, Default::default(), Default::default())
                .map_err(undrawn),
            _ => Err(Error::new(format!("cannot save a plot as `{}`", path.display()))
                .hint("end the name with .png, .svg or .pdf")),
        }
    }

    /// Row by row from the top.
    pub fn pixels(&self) -> Result<Vec<Color>> {
        let mut pixmap = tiny_skia::Pixmap::new(self.size.x as u32, self.size.y as u32)
            .ok_or_else(|| undrawn("it has no size"))?;
        resvg::render(&self.tree()?, Default::default(), &mut pixmap.as_mut());
        Ok(pixmap.pixels().iter().map(|pixel| [pixel.red(), pixel.green(), pixel.blue()]).collect())
    }

    fn styled_text(&mut self, text: &str, at: DVec2, size: f64, align: Align, style: &str) {
        let (anchor, turn) =
            [("start", ""), ("middle", ""), ("end", ""), ("middle", " rotate(-90)")]
                [align as usize];
        if !text.is_empty() {
            self.body += &format!(
                "<text transform=\"translate({:.1} {:.1}){turn}\" y=\"{:.1}\" font-size=\"{size}\" text-anchor=\"{anchor}\"{style}>{}</text>\n",
                at.x,
                at.y,
                0.35 * size,
                escaped(text)
            );
        }
    }

    fn svg(&self) -> String {
        let (DVec2 { x, y }, body) = (self.size, &self.body);
        format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{x}\" height=\"{y}\" viewBox=\"0 0 {x} {y}\" stroke-linejoin=\"round\" \
             font-family=\"'DejaVu Sans', Verdana, sans-serif\">\n<rect width=\"{x}\" height=\"{y}\" fill=\"#fff\"/>\n{body}</svg>\n"
        )
    }

    fn tree(&self) -> Result<usvg::Tree> {
        let options = usvg::Options { fontdb: Arc::clone(&FONTS), ..Default::default() };
        usvg::Tree::from_str(&self.svg(), &options).map_err(undrawn)
    }
}

const CAPTION: f64 = 15.0;
const CAPTION_LINE: f64 = 20.0;
const MOST_CAPTION_LINES: usize = 4;

/// The room that a caption takes at the top of a picture of this `width`.
pub(super) fn caption_height(text: &str, width: f64) -> f64 {
    16.0 + CAPTION_LINE * caption_lines(text, width).len() as f64
}

/// It is broken after commas where that is enough, and else between words.
fn caption_lines(text: &str, width: f64) -> Vec<String> {
    let fits = |line: &str| text_width(line, CAPTION) < width - 20.0;
    let pieces = text
        .split_inclusive(", ")
        .flat_map(|clause| clause.split_inclusive(move |c| c == ' ' && !fits(clause)));
    let mut lines: Vec<String> = Vec::new();
    for piece in pieces {
        match lines.last_mut() {
            Some(line) if fits(&format!("{line}{piece}")) => line.push_str(piece),
            _ => lines.push(piece.into()),
        }
    }
    lines.into_iter().take(MOST_CAPTION_LINES).collect()
}

pub(super) fn text_width(text: &str, size: f64) -> f64 {
    let advance = |c: char| {
        FACE.glyph_hor_advance(FACE.glyph_index(c).unwrap_or_default()).map_or(0.0, f64::from)
    };
    size * text.chars().map(advance).sum::<f64>() / f64::from(FACE.units_per_em())
}

pub(super) fn hex([red, green, blue]: Color) -> String {
    format!("#{red:02x}{green:02x}{blue:02x}")
}

pub(super) fn undrawn(cause: impl std::fmt::Display) -> Error {
    Error::new(format!("cannot draw the plot: {cause}"))
}

fn path(lines: impl IntoIterator<Item: IntoIterator<Item = DVec2>>) -> String {
    let steps = lines.into_iter().flat_map(|line| line.into_iter().enumerate());
    let command = |n: usize| if n == 0 { 'M' } else { 'L' };
    steps.map(|(n, DVec2 { x, y })| format!("{}{x:.2} {y:.2}", command(n))).collect()
}

fn png(width: usize, pixels: &[Color]) -> Vec<u8> {
    let mut bytes = Vec::new();
    let mut encoder = png::Encoder::new(&mut bytes, width as u32, (pixels.len() / width) as u32);
    encoder.set_color(png::ColorType::Rgb);
    encoder.set_compression(png::Compression::Default);
    let written =
        encoder.write_header().and_then(|mut it| it.write_image_data(pixels.as_flattened()));
    written.expect("the pixels fill whole rows");
    bytes
}
