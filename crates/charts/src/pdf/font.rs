//! The glyphs that a PDF uses, embedded as a subset of the font.

use std::collections::BTreeMap;
use std::io::Write;

use flate2::{Compression, write::ZlibEncoder};
use pdf_writer::types::{CidFontType, FontFlags, SystemInfo, UnicodeCmap};
use pdf_writer::{Content, Filter, Name, Pdf, Rect, Ref, Str};
use sha2::{Digest, Sha256};
use subsetter::GlyphRemapper;
use ttf_parser::GlyphId;

use crate::characters::FACE;
use crate::error::{Error, Result};

/// The identity encoding: text is stored as the glyph numbers of the subset.
const IDENTITY: SystemInfo =
    SystemInfo { registry: Str(b"Adobe"), ordering: Str(b"Identity"), supplement: 0 };
/// The width of a letter's stem. A font descriptor must state it, but a viewer uses it only if the
/// font is missing.
const STEM: f32 = 90.0;

pub struct Font {
    subset: GlyphRemapper,
    /// What each glyph of the subset stands for, so that text can be searched and copied.
    characters: BTreeMap<u16, char>,
}

impl Font {
    pub fn new() -> Self {
        Self { subset: GlyphRemapper::new(), characters: BTreeMap::new() }
    }

    /// A PDF measures glyphs in thousandths of the font's size.
    fn thousandths(&self, units: impl Into<f32>) -> f32 {
        1000.0 * units.into() / f32::from(FACE.units_per_em())
    }

    /// The kerning from the table that plotters uses, so that text is as wide as the layout
    /// expects.
    fn kerning(&self, left: GlyphId, right: GlyphId) -> Option<i16> {
        let tables = FACE.tables().kern?.subtables.into_iter();
        tables.filter(|table| table.horizontal).find_map(|table| table.glyphs_kerning(left, right))
    }

    /// The text must be drawable.
    pub fn show(&mut self, content: &mut Content, text: &str) {
        let mut operation = content.show_positioned();
        let (mut items, mut run, mut previous) = (operation.items(), Vec::new(), None);
        for character in text.chars() {
            let glyph = FACE.glyph_index(character).unwrap_or_default();
            if let Some(kerning) = previous.and_then(|left| self.kerning(left, glyph)) {
                items.show(Str(&run)).adjust(-self.thousandths(kerning));
                run.clear();
            }
            let number = self.subset.remap(glyph.0);
            self.characters.entry(number).or_insert(character);
            run.extend(number.to_be_bytes());
            previous = Some(glyph);
        }
        items.show(Str(&run));
    }

    /// Embeds the font, and returns its object. `next` is the first unused object number.
    pub fn embed(self, pdf: &mut Pdf, next: &mut Ref) -> Result<Ref> {
        let [font, glyphs, descriptor, file, meanings] = std::array::from_fn(|_| next.bump());
        let bytes =
            subsetter::subset(dejavu::sans::regular(), 0, &self.subset).map_err(Error::new)?;
        // Subsets in one document need different tags of six capitals.
        let hash = Sha256::digest(&bytes);
        let tag = hash[..6].iter().map(|byte| b'A' + byte % 26);
        let name: Vec<u8> = tag.chain(*b"+DejaVuSans").collect();
        pdf.type0_font(font)
            .base_font(Name(&name))
            .encoding_predefined(Name(b"Identity-H"))
            .descendant_font(glyphs)
            .to_unicode(meanings);
        let advance = |glyph| self.thousandths(FACE.glyph_hor_advance(GlyphId(glyph)).unwrap_or(0));
        pdf.cid_font(glyphs)
            .subtype(CidFontType::Type2)
            .base_font(Name(&name))
            .system_info(IDENTITY)
            .font_descriptor(descriptor)
            .cid_to_gid_map_predefined(Name(b"Identity"))
            .widths()
            .consecutive(0, self.subset.remapped_gids().map(advance));
        let bounds = FACE.global_bounding_box();
        let [left, bottom, right, top] =
            [bounds.x_min, bounds.y_min, bounds.x_max, bounds.y_max].map(|it| self.thousandths(it));
        let ascent = self.thousandths(FACE.ascender());
        pdf.font_descriptor(descriptor)
            .name(Name(&name))
            .flags(FontFlags::SYMBOLIC)
            .bbox(Rect::new(left, bottom, right, top))
            .italic_angle(0.0)
            .ascent(ascent)
            .descent(self.thousandths(FACE.descender()))
            .cap_height(FACE.capital_height().map_or(ascent, |it| self.thousandths(it)))
            .stem_v(STEM)
            .font_file2(file);
        pdf.stream(file, &deflated(&bytes)?)
            .filter(Filter::FlateDecode)
            .pair(Name(b"Length1"), bytes.len() as i32);
        let mut map = UnicodeCmap::new(Name(b"Subset"), IDENTITY);
        self.characters.iter().for_each(|(&number, &character)| map.pair(number, character));
        pdf.cmap(meanings, &map.finish());
        Ok(font)
    }
}

/// Compresses bytes for a stream with the filter `FlateDecode`.
pub fn deflated(bytes: &[u8]) -> Result<Vec<u8>> {
    let mut encoder = ZlibEncoder::new(Vec::new(), Compression::default());
    encoder.write_all(bytes).and_then(|()| encoder.finish()).map_err(Error::new)
}
