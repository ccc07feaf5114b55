//! Text as shapes: the outlines that usvg gives, with each span's paint put on them.

use std::sync::{Arc, OnceLock};

use kurbo::{Affine, Rect};

use super::node::{Content, Node, ShapedText, Text, TextSpan};
use super::summary::Summary;
use crate::assets::{TextLayout, TextShaper};

impl Text {
    /// `estimate` gives bounds that are known without shaping. Text that is never on the screen is
    /// then never shaped.
    pub fn new(
        shaper: Arc<TextShaper>,
        markup: String,
        characters: String,
        spans: Vec<TextSpan>,
        estimate: Option<Rect>,
    ) -> Self {
        let is_filled = spans.iter().any(|span| span.style.fill.is_some());
        let summary = Summary::leaf(estimate.filter(|_| is_filled));

        let mut text = Self {
            characters,
            markup,
            spans,
            summary,
            shaper,
            shaped: OnceLock::new(),
        };
        if estimate.is_none() {
            text.summary = text.node().summary;
        }
        text
    }

    pub fn node(&self) -> &Arc<Node> {
        &self.shaped().node
    }

    pub(super) fn shaped(&self) -> &ShapedText {
        self.shaped.get_or_init(|| {
            let layout = self.shaper.layout(&self.markup);
            let nodes = layout.as_deref().map(|layout| self.paint(layout));
            ShapedText {
                node: Node::group(nodes.unwrap_or_default()),
                bbox: layout.map(|layout| layout.bbox),
            }
        })
    }

    fn paint(&self, layout: &TextLayout) -> Vec<Arc<Node>> {
        let mut nodes = Vec::new();
        for run in &layout.runs {
            let Some(span) = self.spans.get(run.span) else {
                continue;
            };

            // The pointer hits the characters' cells, not their ink (SVG 2 §15.6). Only those of
            // the whole text are known.
            let ink = run.outline.bbox();
            let cells = match layout.runs.len() {
                1 => layout.bbox,
                _ => ink.inflate(0.0, (span.font_size - ink.height()).max(0.0) / 2.0),
            };

            let mut glyphs = Node::new(
                Affine::IDENTITY,
                Content::shape(run.outline.clone(), span.style.clone()),
            );
            glyphs.opacity = span.opacity;

            let content = Content::boxed(
                cells,
                span.style.pointer_targets.any(),
                Some(glyphs.finish()),
            );
            nodes.push(
                Node {
                    element: span.element,
                    ..Node::new(Affine::IDENTITY, content)
                }
                .finish(),
            );
        }

        if let Some(tree) = &layout.color_glyphs
            && self.spans.iter().any(|span| span.style.fill.is_some())
        {
            nodes.push(Node::of(Content::ColorGlyphs(tree.clone())));
        }
        nodes
    }
}
