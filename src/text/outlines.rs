//! Placed clusters to paths.

use std::sync::Arc;

use kurbo::{Affine, BezPath, Rect};
use skrifa::{GlyphId, MetadataProvider};

use super::paragraph::{Cluster, Glyph};
use crate::font::{Font, FontMetrics};
use crate::outline::Outline;

#[derive(Default)]
pub struct TextLayout {
    /// In the order in which they are painted.
    pub runs: Vec<GlyphRun>,
    /// That of the glyph cells, not of the ink.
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

/// `text-decoration-line` (CSS Text Decoration 3 §2.1).
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct DecorationLines {
    pub underline: bool,
    pub overline: bool,
    pub line_through: bool,
}

/// Gathers the glyphs of one run.
#[derive(Default)]
pub struct GlyphRunBuilder {
    path: BezPath,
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
                self.path
                    .extend(outline.iter().map(|element| transform * element));
            }
        }
    }

    pub fn add_cell(&mut self, cell: Rect) {
        self.cells = Some(self.cells.map_or(cell, |cells| cells.union(cell)));
    }

    pub fn add_rect(&mut self, rect: Rect, transform: Affine) {
        let outline = Outline::rect(rect);
        self.path
            .extend(outline.path.iter().map(|element| transform * element));
    }

    pub fn finish(self, span: usize) -> GlyphRun {
        GlyphRun {
            span,
            outline: Outline::new(self.path),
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
    pub fn parse(text: &str) -> Self {
        let has = |keyword| {
            text.split_ascii_whitespace()
                .any(|word| word.eq_ignore_ascii_case(keyword))
        };
        Self {
            underline: has("underline"),
            overline: has("overline"),
            line_through: has("line-through"),
        }
    }

    pub fn or(self, other: Self) -> Self {
        Self {
            underline: self.underline || other.underline,
            overline: self.overline || other.overline,
            line_through: self.line_through || other.line_through,
        }
    }

    /// The lines that go under the glyphs, for a baseline from 0 to `width`.
    pub(super) fn behind(self, metrics: &FontMetrics, width: f64) -> Vec<Rect> {
        let tops = [
            self.underline.then_some(metrics.underline_offset),
            self.overline.then_some(-metrics.ascent),
        ];
        tops.into_iter()
            .flatten()
            .map(|top| line(top, metrics, width))
            .collect()
    }

    /// The line that goes over them. As in Chromium, it is a third of the way up the ascent.
    pub(super) fn in_front(self, metrics: &FontMetrics, width: f64) -> Vec<Rect> {
        let top = -metrics.ascent / 3.0 - metrics.underline_thickness / 2.0;
        Vec::from_iter(self.line_through.then(|| line(top, metrics, width)))
    }
}

fn line(top: f64, metrics: &FontMetrics, width: f64) -> Rect {
    Rect::new(0.0, top, width, top + metrics.underline_thickness)
}
