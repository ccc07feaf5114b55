//! Placed clusters to paths.

use std::sync::Arc;

use kurbo::{Affine, BezPath, Rect};
use skrifa::{GlyphId, MetadataProvider};

use super::paragraph::{Cluster, Glyph};
use crate::css::font::{Font, FontMetrics};
use crate::css::style::Style;
use crate::css::value::{Attr, Keyword};
use crate::geometry::outline::Outline;

#[derive(Default)]
pub struct TextLayout {
    /// In the order in which they are painted.
    pub runs: Vec<GlyphRun>,
    /// The box of the glyph cells, not of the ink.
    pub bbox: Option<Rect>,
}

/// Glyphs that share a paint, or a decoration.
pub struct GlyphRun {
    /// The number of the span whose paint it has.
    pub span: usize,
    pub outline: Arc<Outline>,
    pub color_glyphs: Vec<ColorGlyph>,
    /// Where the pointer hits it. A decoration is never hit.
    pub cells: Option<Rect>,
}

pub struct ColorGlyph {
    pub font: Arc<Font>,
    pub id: u32,
    /// From ems.
    pub transform: Affine,
}

/// `text-decoration-line` and `text-decoration-thickness` (CSS Text Decoration 4 §2).
#[derive(Clone, Copy, Default, PartialEq)]
pub struct DecorationLines {
    pub underline: bool,
    pub overline: bool,
    pub line_through: bool,
    thickness: LineThickness,
}

#[derive(Clone, Copy, Default, PartialEq)]
enum LineThickness {
    #[default]
    Auto,
    FromFont,
    Given(f64),
}

/// Gathers the glyphs of one run.
#[derive(Default)]
pub struct GlyphRunBuilder {
    /// They are joined at the end, when it is known how long a path that makes.
    outlines: Vec<(Arc<BezPath>, Affine)>,
    color_glyphs: Vec<ColorGlyph>,
    cells: Option<Rect>,
}

impl GlyphRunBuilder {
    /// `transform` puts the left end of the cluster's baseline in its place.
    pub fn add_cluster(&mut self, cluster: &Cluster, glyphs: &[Glyph], transform: Affine) {
        for glyph in glyphs {
            let transform =
                transform * Affine::translate(glyph.offset) * Affine::scale(cluster.size);

            if is_color_glyph(&cluster.font, glyph.id) {
                self.color_glyphs.push(ColorGlyph {
                    font: cluster.font.clone(),
                    id: glyph.id,
                    transform,
                });
            } else {
                let outline = cluster.font.outline(glyph.id);
                self.outlines.push((outline, transform));
            }
        }
    }

    pub fn add_cell(&mut self, cell: Rect) {
        self.cells = Some(self.cells.map_or(cell, |cells| cells.union(cell)));
    }

    pub fn add_rect(&mut self, rect: Rect, transform: Affine) {
        let outline = Outline::rect(rect).path.clone();
        self.outlines.push((Arc::new(outline), transform));
    }

    pub fn finish(self, span: usize) -> GlyphRun {
        let lengths = self.outlines.iter().map(|(path, _)| path.elements().len());
        let mut path = BezPath::with_capacity(lengths.sum());
        for (outline, transform) in &self.outlines {
            path.extend(
                outline
                    .elements()
                    .iter()
                    .map(|&element| *transform * element),
            );
        }

        GlyphRun {
            span,
            outline: Outline::new(path),
            color_glyphs: self.color_glyphs,
            cells: self.cells,
        }
    }
}

fn is_color_glyph(font: &Font, glyph: u32) -> bool {
    if !font.face.has_color_glyphs {
        return false;
    }

    let tables = font.face.tables();
    let glyph = GlyphId::new(glyph);
    tables.color_glyphs().get(glyph).is_some()
        || tables
            .bitmap_strikes()
            .iter()
            .any(|strike| strike.get(glyph).is_some())
}

impl DecorationLines {
    pub fn of(style: &Style) -> Self {
        let has = |keyword| {
            let mut words = style.text(Attr::TextDecoration).split_ascii_whitespace();
            words.any(|word| word.eq_ignore_ascii_case(keyword))
        };
        let thickness = style.get(Attr::TextDecorationThickness);

        Self {
            underline: has("underline"),
            overline: has("overline"),
            line_through: has("line-through"),
            thickness: match thickness.length() {
                Some(length) => LineThickness::Given(length.of(style.used_font_size())),
                None if thickness.keyword() == Keyword::FromFont => LineThickness::FromFont,
                None => LineThickness::Auto,
            },
        }
    }

    /// The lines of both, as thick as the first that has any says.
    pub fn or(self, other: Self) -> Self {
        let has_any = self.underline || self.overline || self.line_through;
        Self {
            underline: self.underline || other.underline,
            overline: self.overline || other.overline,
            line_through: self.line_through || other.line_through,
            thickness: if has_any {
                self.thickness
            } else {
                other.thickness
            },
        }
    }

    /// The lines that go under the glyphs, for a baseline from 0 to `width`. As in Chromium, an
    /// underline is half its thickness below that, and an overline rests on the ascent.
    pub(super) fn behind(self, metrics: &FontMetrics, width: f64) -> Vec<Rect> {
        let thickness = self.thickness(metrics);
        let tops = [
            self.underline.then_some(thickness / 2.0),
            self.overline.then_some(-metrics.ascent - thickness),
        ];
        tops.into_iter()
            .flatten()
            .map(|top| Rect::new(0.0, top, width, top + thickness))
            .collect()
    }

    /// The line that goes over them. As in Chromium, it is a third of the way up the ascent.
    pub(super) fn in_front(self, metrics: &FontMetrics, width: f64) -> Vec<Rect> {
        let thickness = self.thickness(metrics);
        let top = -metrics.ascent / 3.0 - thickness / 2.0;
        Vec::from_iter(
            self.line_through
                .then(|| Rect::new(0.0, top, width, top + thickness)),
        )
    }

    fn thickness(self, metrics: &FontMetrics) -> f64 {
        /// Chromium's, whatever the font says.
        const AUTO_EMS: f64 = 0.1;

        match self.thickness {
            LineThickness::Auto => AUTO_EMS * metrics.em,
            LineThickness::FromFont => metrics.underline_thickness,
            LineThickness::Given(thickness) => thickness,
        }
    }
}
