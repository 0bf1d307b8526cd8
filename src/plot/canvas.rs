//! Turns anything that can draw itself into PNG or SVG, in an embedded font.

use std::path::Path;
use std::sync::Once;

use base64::prelude::{BASE64_STANDARD, Engine};
use plotters::coord::Shift;
use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};

use crate::support::error::{Error, Result};
use crate::support::files::extension;

pub(super) type Drawn<T> = std::result::Result<T, Box<dyn std::error::Error>>;

pub(super) const FONT: &str = "sans-serif";
/// Okabe and Ito's palette, which stays distinct with colour blindness; grey replaces its yellow.
pub(super) const COLORS: [RGBColor; 8] = [
    RGBColor(0, 114, 178),
    RGBColor(213, 94, 0),
    RGBColor(0, 158, 115),
    RGBColor(204, 121, 167),
    RGBColor(230, 159, 0),
    RGBColor(86, 180, 233),
    RGBColor(0, 0, 0),
    RGBColor(140, 140, 140),
];

pub(super) const BAND_OPACITY: f64 = 0.22;

/// A rectangle of pixels.
#[derive(Clone, Copy)]
pub(super) struct Frame {
    pub left: u32,
    pub top: u32,
    pub width: u32,
    pub height: u32,
}

/// An image within a picture.
pub(super) struct Raster {
    pub frame: Frame,
    pub palette: Vec<[u8; 3]>,
    /// Row by row from the top.
    pub indices: Vec<u8>,
}

/// Draws text and lines at places given in the picture's own pixels.
pub(super) struct Pen<'a, B: DrawingBackend> {
    pub area: &'a DrawingArea<B, Shift>,
    pub zoom: u32,
}

impl<B: DrawingBackend<ErrorType: 'static>> Pen<'_, B> {
    pub fn at(&self, (x, y): (f64, f64)) -> (i32, i32) {
        let zoomed = |length: f64| (length * f64::from(self.zoom)).round() as i32;
        (zoomed(x), zoomed(y))
    }

    pub fn line(&self, points: impl IntoIterator<Item = (f64, f64)>, color: RGBColor) -> Drawn<()> {
        let points: Vec<_> = points.into_iter().map(|point| self.at(point)).collect();
        Ok(self.area.draw(&PathElement::new(points, color.stroke_width(self.zoom)))?)
    }

    pub fn text(&self, text: &str, at: (f64, f64), size: u32, align: HPos) -> Drawn<()> {
        let style = TextStyle::from((FONT, size * self.zoom)).pos(Pos::new(align, VPos::Center));
        Ok(self.area.draw_text(text, &style, self.at(at))?)
    }

    /// Text that reads upwards, centred on `at`.
    pub fn upright_text(&self, text: &str, at: (f64, f64), size: u32) -> Drawn<()> {
        let style = TextStyle::from((FONT, size * self.zoom)).transform(FontTransform::Rotate270);
        Ok(self.area.draw_text(
            text,
            &style.pos(Pos::new(HPos::Center, VPos::Center)),
            self.at(at),
        )?)
    }

    pub fn caption(&self, text: &str, width: u32) -> Drawn<()> {
        self.text(text, (f64::from(width) / 2.0, 24.0), caption_size(text, width), HPos::Center)
    }
}

/// The size of type at which a caption fits `width` pixels. A letter is about half as wide as high.
pub(super) fn caption_size(text: &str, width: u32) -> u32 {
    (2 * width / (text.chars().count() as u32 + 4)).clamp(9, 17)
}

pub(super) trait Picture {
    /// The width and the height, in pixels.
    fn size(&self) -> (u32, u32) {
        (1000, 620)
    }

    /// Images to lay over what is drawn.
    fn rasters(&self) -> Vec<Raster> {
        Vec::new()
    }

    /// Every length is multiplied by `zoom`.
    fn draw<B: DrawingBackend<ErrorType: 'static>>(
        &self,
        area: &DrawingArea<B, Shift>,
        zoom: u32,
    ) -> Drawn<()>;
}

/// The bytes of a file that shows `picture`, in the format that `path` names.
pub(super) fn render(picture: &impl Picture, path: &Path) -> Result<Vec<u8>> {
    let bytes = match extension(path).as_str() {
        "png" => png(picture),
        "svg" => svg(picture),
        _ => {
            return Err(Error::new(format!("cannot save a plot as `{}`", path.display()))
                .hint("end the name with .png or .svg"));
        }
    };
    bytes.map_err(|cause| Error::new(format!("cannot draw the plot: {cause}")))
}

fn svg(picture: &impl Picture) -> Drawn<Vec<u8>> {
    let mut text = String::new();
    paint(picture, SVGBackend::with_string(&mut text, picture.size()), 1)?;
    // XML has no way to write most control characters.
    text.retain(|c| !c.is_control() || c == '\n');
    for raster in picture.rasters() {
        let Frame { left, top, width, height } = raster.frame;
        let file = encode_png((width, height), &raster.indices, Some(&raster.palette))?;
        let image = format!(
            r#"<image x="{left}" y="{top}" width="{width}" height="{height}" href="data:image/png;base64,{}"/>"#,
            BASE64_STANDARD.encode(file)
        );
        text.insert_str(text.rfind("</svg>").ok_or("the SVG has no end")?, &(image + "\n"));
    }
    Ok(text.into_bytes())
}

fn png(picture: &impl Picture) -> Drawn<Vec<u8>> {
    encode_png(picture.size(), &pixels(picture)?, None)
}

/// `data` holds indices into the palette if there is one, and red, green and blue if not.
fn encode_png(size: (u32, u32), data: &[u8], palette: Option<&[[u8; 3]]>) -> Drawn<Vec<u8>> {
    let mut bytes = Vec::new();
    let mut encoder = png::Encoder::new(&mut bytes, size.0, size.1);
    encoder.set_color(png::ColorType::Rgb);
    encoder.set_compression(png::Compression::Default);
    if let Some(palette) = palette {
        encoder.set_color(png::ColorType::Indexed);
        encoder.set_palette(palette.as_flattened());
    }
    encoder.write_header()?.write_image_data(data)?;
    Ok(bytes)
}

/// Red, green and blue, row by row. The bitmap backend does not smooth thick lines, so this draws
/// at twice the size and averages.
pub(super) fn pixels(picture: &impl Picture) -> Drawn<Vec<u8>> {
    let (width, height) = picture.size();
    let line = 3 * 2 * width as usize;
    let mut large = vec![0; line * 2 * height as usize];
    paint(picture, BitMapBackend::with_buffer(&mut large, (2 * width, 2 * height)), 2)?;

    let mut pixels = Vec::with_capacity(large.len() / 4);
    for lines in large.chunks(2 * line) {
        for at in (0..line).step_by(6).flat_map(|pixel| pixel..pixel + 3) {
            let sum: u16 = [0, 3, line, line + 3].iter().map(|to| u16::from(lines[at + to])).sum();
            pixels.push((sum / 4) as u8);
        }
    }
    for Raster { frame, palette, indices } in picture.rasters() {
        for (row, indices) in (frame.top..).zip(indices.chunks(frame.width as usize)) {
            let line = &mut pixels.as_chunks_mut().0[(row * width + frame.left) as usize..];
            line.iter_mut().zip(indices).for_each(|(pixel, &it)| *pixel = palette[usize::from(it)]);
        }
    }
    Ok(pixels)
}

fn paint(
    picture: &impl Picture,
    backend: impl DrawingBackend<ErrorType: 'static>,
    zoom: u32,
) -> Drawn<()> {
    static FONT_LOADED: Once = Once::new();
    FONT_LOADED.call_once(|| {
        let loaded =
            plotters::style::register_font(FONT, FontStyle::Normal, dejavu::sans::regular());
        assert!(loaded.is_ok(), "the embedded font is valid");
    });
    let area = backend.into_drawing_area();
    area.fill(&WHITE)?;
    picture.draw(&area, zoom)?;
    Ok(area.present()?)
}
