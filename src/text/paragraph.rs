//! What goes into shaping, and what comes out.

use std::ops::Range;
use std::sync::Arc;

use kurbo::Vec2;
use skrifa::raw::TableProvider;

use super::run_style::RunStyle;
use crate::css::font::Font;

/// Text that is shaped and reordered as one.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub struct Paragraph {
    pub text: String,
    /// The runs cover the text, in order.
    pub runs: Vec<(Range<usize>, Arc<RunStyle>)>,
    pub is_rtl: bool,
    /// Whether to find where it may break.
    pub may_wrap: bool,
}

/// A line of shaped text, from left to right.
#[derive(Default)]
pub struct ShapedLine {
    pub clusters: Vec<Cluster>,
    pub glyphs: Vec<Glyph>,
    /// The offsets in the text before which a line may break, in order.
    pub breaks: Vec<usize>,
}

/// A "typographic character" (SVG 2 §11.1.1): glyphs that are never moved apart.
#[derive(Clone)]
pub struct Cluster {
    /// Where its first character is in the paragraph's text.
    pub start: usize,
    pub font: Arc<Font>,
    /// The font size at which its glyphs are drawn.
    pub size: f64,
    /// With the spacing after it.
    pub advance: f64,
    /// Among those of the line.
    pub glyphs: Range<usize>,
}

#[derive(Clone, Copy)]
pub struct Glyph {
    pub id: u32,
    /// From the left end of its cluster's baseline.
    pub offset: Vec2,
}

impl Paragraph {
    pub fn push(&mut self, c: char, style: &Arc<RunStyle>) {
        let start = self.text.len();
        self.text.push(c);

        match self.runs.last_mut() {
            Some((range, last)) if last == style => range.end = self.text.len(),
            _ => self.runs.push((start..self.text.len(), style.clone())),
        }
    }
}

impl Cluster {
    /// The cluster's height when it stands upright in vertical text. A font that is made for that
    /// has square glyphs.
    pub fn vertical_advance(&self) -> f64 {
        let face = &self.font.face;
        if face.tables().vmtx().is_ok() {
            self.size
        } else {
            self.size * (face.metrics.ascent + face.metrics.descent)
        }
    }
}

impl ShapedLine {
    pub fn glyphs_of(&self, cluster: &Cluster) -> &[Glyph] {
        &self.glyphs[cluster.glyphs.clone()]
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&self.clusters[..])
            + size_of_val(&self.glyphs[..])
            + size_of_val(&self.breaks[..])
    }
}
