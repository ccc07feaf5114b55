//! Text as shapes: its outlines, with each span's paint put on them.

use std::sync::{Arc, OnceLock};

use kurbo::Affine;

use super::color_glyph::color_glyph_node;
use super::lazy_layout::LazyLayout;
use super::node::{Content, Mask, MaskMode, Node, Paint, PaintSource, Text, TextSpan};
use super::summary::Summary;
use crate::css::value::CssColor;
use crate::load::assets::PixelCache;
use crate::text::GlyphRun;

impl Text {
    /// Most text has bounds that are known without shaping. If that is never on the screen, it is
    /// never shaped.
    pub fn new(layout: Arc<LazyLayout>, spans: Vec<TextSpan>) -> Self {
        let is_stroked = spans.iter().any(|span| span.style.stroke.is_some());
        let estimate = layout.source.estimate_bounds().filter(|_| !is_stroked);
        let is_filled = spans.iter().any(|span| span.style.fill.is_some());

        let mut text = Self {
            layout,
            spans,
            summary: Summary::leaf(estimate.filter(|_| is_filled)),
            node: OnceLock::new(),
        };
        if estimate.is_none() {
            text.summary = text.node().summary;
        }
        text
    }

    /// The characters, for those who cannot see the outlines.
    pub fn characters(&self) -> String {
        self.layout.source.characters().collect()
    }

    pub fn node(&self) -> &Arc<Node> {
        self.node.get_or_init(|| {
            let runs = self.layout.get().runs.iter();
            let nodes =
                runs.map(|run| self.spans[run.span].paint(run, &self.layout.decoded_images));
            Node::group(nodes.collect())
        })
    }
}

impl TextSpan {
    pub fn paint(&self, run: &GlyphRun, decoded_images: &Arc<PixelCache>) -> Arc<Node> {
        let mut content = Content::shape(run.outline.clone(), self.style.clone());

        if let Some(fill) = &self.style.fill
            && !run.color_glyphs.is_empty()
        {
            let foreground = match fill.source {
                PaintSource::Solid(color) => color,
                _ => CssColor::BLACK,
            };
            let glyphs = run.color_glyphs.iter();
            let glyphs =
                glyphs.filter_map(|glyph| color_glyph_node(glyph, foreground, decoded_images));

            let mut colored = Node::new(Affine::IDENTITY, Content::group(glyphs.collect()));
            if self.has_own_colors {
                colored.opacity = fill.opacity * foreground.alpha();
            }

            let mut colored = colored.finish();
            if !self.has_own_colors {
                colored = silhouette(colored, fill.clone());
            }
            content = Content::group(vec![Node::of(content), colored]);
        }

        let mut glyphs = Node::new(Affine::IDENTITY, content);
        glyphs.opacity = self.opacity;

        // The pointer hits the characters' cells, not their ink (SVG 2 §15.6).
        let cells = run.cells.unwrap_or_else(|| run.outline.bbox());
        let takes_pointer = run.cells.is_some() && self.style.pointer_targets.any();
        Node {
            element: self.element,
            ..Node::new(
                Affine::IDENTITY,
                Content::boxed(cells, takes_pointer, Some(glyphs.finish())),
            )
        }
        .finish()
    }
}

/// The shape of a picture, in one paint.
fn silhouette(picture: Arc<Node>, paint: Paint) -> Arc<Node> {
    let mask = Mask {
        region: picture.summary.bounds.unwrap_or_default(),
        content: picture,
        mode: MaskMode::Alpha,
    };
    Node::masked(Node::filled_rect(mask.region, paint), mask)
}
