//! One face of a font file.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use kurbo::{Affine, BezPath, Point};
use skrifa::instance::{LocationRef, Size};
use skrifa::outline::OutlinePen;
use skrifa::raw::TableProvider;
use skrifa::{FontRef, GlyphId, MetadataProvider, Tag};

pub type FontBytes = Arc<dyn AsRef<[u8]> + Send + Sync>;

/// What CSS Values 4 §6.1.1 assumes of a font that does not say, in ems.
const FALLBACK_X_HEIGHT: f64 = 0.5;
const FALLBACK_ZERO_ADVANCE: f64 = 0.5;

/// What is usual for the lines of a font that does not say, in ems.
const FALLBACK_LINE_THICKNESS: f64 = 1.0 / 14.0;

pub struct Face {
    /// No other face in the process has it.
    pub id: usize,
    /// A file that holds this face alone.
    pub bytes: FontBytes,
    pub metrics: FontMetrics,
    pub has_color_glyphs: bool,
    pub has_small_caps: bool,
    /// A bit for each ASCII character that it has, since most text needs no other.
    ascii_coverage: u128,
}

/// In ems. Each is a distance from the baseline, unless its name says otherwise.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct FontMetrics {
    pub ascent: f64,
    pub descent: f64,
    pub line_gap: f64,
    pub x_height: f64,
    pub cap_height: f64,
    pub zero_advance: f64,
    /// The size of the font, which is 1 until these are scaled.
    pub em: f64,
    pub underline_thickness: f64,
}

impl Face {
    /// `None` if the file has no such face.
    pub fn new(bytes: FontBytes, index: u32) -> Option<Arc<Self>> {
        static NEXT_ID: AtomicUsize = AtomicUsize::new(0);

        let bytes = alone_in_file(bytes, index)?;
        let font = FontRef::from_index((*bytes).as_ref(), 0).ok()?;
        if font.head().ok()?.units_per_em() == 0 {
            return None;
        }

        let charmap = font.charmap();
        let mut ascii_coverage = 0;
        for byte in 0..128_u8 {
            ascii_coverage |= u128::from(is_glyph(charmap.map(byte))) << byte;
        }

        Some(Arc::new(Self {
            id: NEXT_ID.fetch_add(1, Ordering::Relaxed),
            metrics: measure(&font),
            has_color_glyphs: has_color_glyphs(&font),
            has_small_caps: has_feature(&font, Tag::new(b"smcp")),
            ascii_coverage,
            bytes: bytes.clone(),
        }))
    }

    pub fn tables(&self) -> FontRef<'_> {
        FontRef::from_index((*self.bytes).as_ref(), 0).expect("it was read when the face was made")
    }

    pub fn has(&self, c: char) -> bool {
        if c.is_ascii() {
            return self.ascii_coverage >> u32::from(c) & 1 == 1;
        }
        is_glyph(self.tables().charmap().map(c))
    }

    /// From the font's units, which go up, to ems, which go down.
    pub fn to_ems(&self) -> Affine {
        let units_per_em = self.tables().head().map_or(1, |head| head.units_per_em());
        Affine::FLIP_Y * Affine::scale(1.0 / f64::from(units_per_em))
    }
}

pub fn is_glyph(glyph: Option<GlyphId>) -> bool {
    glyph.is_some_and(|glyph| glyph != GlyphId::NOTDEF)
}

pub fn has_color_glyphs(font: &FontRef) -> bool {
    font.colr().is_ok() || font.cbdt().is_ok() || font.sbix().is_ok()
}

fn has_feature(font: &FontRef, tag: Tag) -> bool {
    let features = font.gsub().and_then(|gsub| gsub.feature_list());
    features.is_ok_and(|features| {
        let mut records = features.feature_records().iter();
        records.any(|record| record.feature_tag() == tag)
    })
}

/// parley takes in every face of a file under one name. So a collection is copied, with a header
/// that lists just the one.
fn alone_in_file(bytes: FontBytes, index: u32) -> Option<FontBytes> {
    const COUNT_OFFSET: usize = 8;
    const FIRST_FACE_OFFSET: usize = 12;

    let data = (*bytes).as_ref();
    if !data.starts_with(b"ttcf") {
        return Some(bytes);
    }

    let entry = data
        .get(FIRST_FACE_OFFSET + 4 * index as usize..)?
        .get(..4)?;
    let mut copy = data.to_vec();
    copy[COUNT_OFFSET..][..4].copy_from_slice(&1_u32.to_be_bytes());
    copy[FIRST_FACE_OFFSET..][..4].copy_from_slice(entry);
    Some(Arc::new(copy))
}

fn measure(font: &FontRef) -> FontMetrics {
    let metrics = font.metrics(Size::unscaled(), LocationRef::default());
    let glyphs = font.glyph_metrics(Size::unscaled(), LocationRef::default());
    let ems = |units: f32| f64::from(units) / f64::from(metrics.units_per_em);

    let height = |declared: Option<f32>, letter: char| {
        let measured = || Some(glyphs.bounds(font.charmap().map(letter)?)?.y_max);
        declared.filter(|height| *height > 0.0).or_else(measured)
    };
    let zero = font.charmap().map('0');
    let zero_advance = zero.and_then(|zero| glyphs.advance_width(zero));
    let underline = metrics.underline.filter(|line| line.thickness > 0.0);

    FontMetrics {
        ascent: ems(metrics.ascent),
        descent: -ems(metrics.descent),
        line_gap: ems(metrics.leading),
        x_height: height(metrics.x_height, 'x').map_or(FALLBACK_X_HEIGHT, ems),
        cap_height: ems(height(metrics.cap_height, 'H').unwrap_or(metrics.ascent)),
        zero_advance: zero_advance.map_or(FALLBACK_ZERO_ADVANCE, ems),
        em: 1.0,
        underline_thickness: underline.map_or(FALLBACK_LINE_THICKNESS, |line| ems(line.thickness)),
    }
}

impl FontMetrics {
    pub fn scaled(self, factor: f64) -> Self {
        Self {
            ascent: self.ascent * factor,
            descent: self.descent * factor,
            line_gap: self.line_gap * factor,
            x_height: self.x_height * factor,
            cap_height: self.cap_height * factor,
            zero_advance: self.zero_advance * factor,
            em: self.em * factor,
            underline_thickness: self.underline_thickness * factor,
        }
    }

    /// `line-height: normal`. Browsers round each part of it to a pixel, so these must be in those.
    pub fn normal_line_height(self) -> f64 {
        self.ascent.round() + self.descent.round() + self.line_gap.round()
    }
}

/// Gathers the outlines that skrifa draws, through a transform.
#[derive(Default)]
pub struct PathPen {
    pub path: BezPath,
    pub transform: Affine,
}

impl PathPen {
    fn point(&self, x: f32, y: f32) -> Point {
        self.transform * Point::new(x.into(), y.into())
    }
}

impl OutlinePen for PathPen {
    fn move_to(&mut self, x: f32, y: f32) {
        self.path.move_to(self.point(x, y));
    }

    fn line_to(&mut self, x: f32, y: f32) {
        self.path.line_to(self.point(x, y));
    }

    fn quad_to(&mut self, x1: f32, y1: f32, x: f32, y: f32) {
        self.path.quad_to(self.point(x1, y1), self.point(x, y));
    }

    fn curve_to(&mut self, x1: f32, y1: f32, x2: f32, y2: f32, x: f32, y: f32) {
        self.path
            .curve_to(self.point(x1, y1), self.point(x2, y2), self.point(x, y));
    }

    fn close(&mut self) {
        self.path.close_path();
    }
}
