//! Shapes text with usvg, once for each different markup.

use std::sync::Arc;

use kurbo::Rect;

use super::cache::Cache;
use super::fonts::Fonts;
use crate::markup::parse_fragment;
use crate::outline::Outline;
use crate::skia::{from_skia_path, from_skia_rect};

const BUDGET: usize = 64 << 20;

pub struct TextShaper {
    fonts: Fonts,
    /// By markup, which with the fonts is all that a layout depends on, so none goes stale. It is
    /// bounded by [`BUDGET`].
    layouts: Cache<String, Option<Arc<TextLayout>>>,
}

pub struct TextLayout {
    pub runs: Vec<GlyphRun>,
    pub bbox: Rect,
    /// The whole text, if it has glyphs that only resvg can paint.
    pub color_glyphs: Option<Arc<usvg::Tree>>,
}

pub struct GlyphRun {
    /// The number of the span that it is in, which the markup gives as the span's fill colour.
    pub span: usize,
    pub outline: Arc<Outline>,
}

impl TextShaper {
    pub fn new(fonts: Fonts) -> Self {
        Self {
            fonts,
            layouts: Cache::new(BUDGET),
        }
    }

    /// The layout of a `<text>` element.
    pub fn layout(&self, markup: &String) -> Option<Arc<TextLayout>> {
        let bytes = |layout: &Option<Arc<TextLayout>>| {
            let runs = layout.iter().flat_map(|layout| &layout.runs);
            markup.len()
                + runs
                    .map(|run| size_of_val(run.outline.path.elements()))
                    .sum::<usize>()
        };

        self.layouts
            .get(markup, || self.shape(markup).map(Arc::new), bytes)
    }

    fn shape(&self, markup: &str) -> Option<TextLayout> {
        let tree = parse_fragment(markup, Some(&self.fonts))?;

        let mut node = tree.root().children().first()?;
        while let usvg::Node::Group(group) = node {
            node = group.children().first()?;
        }
        let usvg::Node::Text(text) = node else {
            return None;
        };

        let mut runs = Vec::new();
        let mut has_color_glyphs = false;
        for child in text.flattened().children() {
            match child {
                usvg::Node::Path(path) => runs.extend(glyph_run(path)),
                _ => has_color_glyphs = true,
            }
        }

        let bbox = from_skia_rect(node.bounding_box()?);
        Some(TextLayout {
            runs,
            bbox,
            color_glyphs: has_color_glyphs.then(|| Arc::new(tree)),
        })
    }
}

fn glyph_run(path: &usvg::Path) -> Option<GlyphRun> {
    let usvg::Paint::Color(color) = path.fill()?.paint() else {
        return None;
    };
    Some(GlyphRun {
        span: u32::from_be_bytes([0, color.red, color.green, color.blue]) as usize,
        outline: Outline::new(from_skia_path(path.data())),
    })
}
