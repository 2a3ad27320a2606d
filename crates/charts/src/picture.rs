//! Something that can be drawn, as SVG, PNG or PDF.

use plotters::prelude::*;

use crate::canvas::{Canvas, Position, Surface, drawn, pixel};
use crate::error::{Error, Result};
use crate::pdf::Page;
use crate::recording::Recording;
use crate::text::FONT;

/// A pixel of a web page, in points.
pub const PIXEL: f64 = 0.75;
const BYTES_A_PIXEL: usize = 3;

/// A chart or a map. The same picture always gives the same bytes.
pub trait Picture {
    /// The width and the height, in units. A unit is one pixel of a web page at the default font.
    fn size(&self) -> Position;

    /// Draws everything on a canvas.
    #[doc(hidden)]
    fn paint(&self, canvas: &dyn Canvas) -> Result<()>;

    /// A sentence for each piece of text that the built-in font cannot show correctly, such as
    /// Arabic or Chinese. In every format, a number in brackets is drawn in its place. Show these
    /// sentences to the reader, because they say what each number stands for.
    fn warnings(&self) -> Vec<String>;

    /// A recording of everything that the picture draws.
    #[doc(hidden)]
    fn recorded(&self) -> Result<Recording> {
        let recording = Recording::default();
        self.paint(&recording).map(|()| recording)
    }

    /// How many typographic points one unit measures in print.
    fn points_per_unit(&self) -> f64 {
        PIXEL
    }

    /// An SVG file.
    fn svg(&self) -> Result<String> {
        let (mut svg, size) = (String::new(), self.size());
        let (width, height) = pixel(size);
        let area = SVGBackend::with_string(&mut svg, (width as u32, height as u32));
        paint_on(self, Surface { area: area.into_drawing_area(), keeps_text: true })?;
        // Verdana has nearly the same widths, for a viewer that lacks the font.
        let svg = svg.replace(
            &format!("font-family=\"{FONT}\""),
            &format!("font-family=\"{FONT}, Verdana, sans-serif\""),
        );
        let scale = self.points_per_unit() / PIXEL;
        Ok(svg.replacen(
            &format!("width=\"{width}\" height=\"{height}\""),
            &format!("width=\"{:.1}\" height=\"{:.1}\"", scale * size.0, scale * size.1),
            1,
        ))
    }

    /// A vector PDF file of one page, with its font embedded.
    fn pdf(&self) -> Result<Vec<u8>> {
        let page = Page::new(self.size(), self.points_per_unit());
        self.paint(&page)?;
        page.finish()
    }

    /// A PNG file, with two pixels for each unit.
    fn png(&self) -> Result<Vec<u8>> {
        let (width, height) = pixel(self.size());
        let (width, height) = (width as u32, height as u32);
        let mut pixels = vec![0; BYTES_A_PIXEL * width as usize * height as usize];
        let area = BitMapBackend::with_buffer(&mut pixels, (width, height)).into_drawing_area();
        paint_on(self, Surface { area, keeps_text: false })?;
        encode_png(&pixels, width, height).map_err(Error::new)
    }
}

fn encode_png(pixels: &[u8], width: u32, height: u32) -> Result<Vec<u8>, png::EncodingError> {
    let mut file = Vec::new();
    let mut encoder = png::Encoder::new(&mut file, width, height);
    encoder.set_color(png::ColorType::Rgb);
    encoder.set_compression(png::Compression::Fast);
    encoder.set_adaptive_filter(png::AdaptiveFilterType::Adaptive);
    let mut writer = encoder.write_header()?;
    writer.write_image_data(pixels)?;
    writer.finish()?;
    Ok(file)
}

fn paint_on(
    picture: &(impl Picture + ?Sized),
    surface: Surface<impl DrawingBackend>,
) -> Result<()> {
    drawn(surface.area.fill(&WHITE))?;
    picture.paint(&surface)?;
    drawn(surface.area.present())
}
