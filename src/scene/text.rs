//! Text. usvg shapes it once, without paint. Colours, strokes and opacity are then applied to the outlines.

use std::sync::{Arc, OnceLock};

use kurbo::{Affine, Rect};

use super::instance::{Context, Trail};
use super::node::{Summary, from_usvg};
use super::resolver::Pass;
use super::shape::from_skia;
use super::text_markup::Markup;
use super::{Content, Look, Node, Shape, Stage, markup};
use crate::animation::Lineage;
use crate::document::ElementId;
use crate::timing::Span;
use crate::value::{Attr, Outline};

pub struct Text {
    stage: Arc<Stage>,
    markup: String,
    /// The characters, for those who cannot see the outlines.
    pub characters: String,
    spans: Vec<Painted>,
    /// Bounds that are known without shaping. Text that is never on the screen is then never shaped.
    estimate: Option<Rect>,
    shaped: OnceLock<(Arc<Node>, Option<Rect>)>,
}

struct Painted {
    /// `None` for the `<text>` itself.
    element: Option<ElementId>,
    look: Look,
    opacity: f32,
    font_size: f64,
}

pub struct Layout {
    /// Outlines, each with the number of its span.
    runs: Vec<(usize, Arc<Outline>)>,
    bbox: Rect,
    colour_glyphs: Option<Arc<usvg::Tree>>,
}

impl Stage {
    fn layout(&self, markup: &String) -> Option<Arc<Layout>> {
        let bytes = |layout: &Option<Arc<Layout>>| {
            let runs = layout.iter().flat_map(|layout| &layout.runs);
            markup.len() + runs.map(|(_, outline)| size_of_val(outline.path.elements())).sum::<usize>()
        };
        self.layouts.get(markup, || self.shape_text(markup).map(Arc::new), bytes)
    }

    fn shape_text(&self, markup: &str) -> Option<Layout> {
        let tree = markup::parse(markup, Some(&self.fonts))?;
        let mut node = tree.root().children().first()?;
        while let usvg::Node::Group(group) = node {
            node = group.children().first()?;
        }
        let usvg::Node::Text(text) = node else { return None };
        let (mut runs, mut coloured) = (Vec::new(), false);
        for child in text.flattened().children() {
            match child {
                // The markup gives each span its number for a colour.
                usvg::Node::Path(path) => {
                    if let Some(usvg::Paint::Color(number)) = path.fill().map(usvg::Fill::paint) {
                        let number = u32::from_be_bytes([0, number.red, number.green, number.blue]) as usize;
                        runs.push((number, Outline::new(from_skia(path.data()))));
                    }
                }
                _ => coloured = true,
            }
        }
        let bbox = from_usvg(node.bounding_box()?);
        Some(Layout { runs, bbox, colour_glyphs: coloured.then(|| Arc::new(tree)) })
    }
}

impl Text {
    /// The text as shapes.
    pub fn node(&self) -> &Arc<Node> {
        &self.shaped().0
    }

    pub(super) fn bbox(&self) -> Option<Rect> {
        self.shaped().1
    }

    pub(super) fn stroke_reach(&self) -> f64 {
        self.spans.iter().filter_map(|span| span.look.pen.as_ref()).map(|pen| pen.width / 2.0).fold(0.0, f64::max)
    }

    pub(super) fn summary(&self) -> Summary {
        match self.estimate {
            Some(bounds) => Summary::of(self.spans[0].look.fill.as_ref().map(|_| bounds)),
            None => self.node().summary,
        }
    }

    fn shaped(&self) -> &(Arc<Node>, Option<Rect>) {
        self.shaped.get_or_init(|| {
            let layout = self.stage.layout(&self.markup);
            let mut nodes = Vec::new();
            for (layout, (number, outline)) in
                layout.iter().flat_map(|layout| layout.runs.iter().map(move |run| (layout, run)))
            {
                let Some(span) = self.spans.get(*number) else { continue };
                let ink = outline.bbox();
                let area = if layout.runs.len() == 1 {
                    layout.bbox
                } else {
                    ink.inflate(0.0, (span.font_size - ink.height()).max(0.0) / 2.0)
                };
                let shape = Node {
                    opacity: span.opacity,
                    ..Node::new(Affine::IDENTITY, Shape::content(outline.clone(), span.look.clone()))
                };
                let boxed = Content::boxed(area, span.look.targets.any(), Some(shape.finish()));
                nodes.push(Node { element: span.element, ..Node::new(Affine::IDENTITY, boxed) }.finish());
            }
            let glyphs = layout
                .as_ref()
                .and_then(|layout| layout.colour_glyphs.clone())
                .filter(|_| self.spans.iter().any(|span| span.look.fill.is_some()));
            nodes.extend(glyphs.map(|tree| Node::new(Affine::IDENTITY, Content::Foreign(tree)).finish()));
            (Node::new(Affine::IDENTITY, Content::group(nodes)).finish(), layout.map(|layout| layout.bbox))
        })
    }
}

impl Pass<'_> {
    pub(super) fn text(
        &self,
        element: ElementId,
        lineage: &Lineage,
        context: &Context,
        trail: &Trail,
        span: &mut Span,
    ) -> Option<Content> {
        let markup = Markup::write(self, element, lineage, context.viewport, span)?;
        let bbox = || self.stage.layout(&markup.svg).map_or(Rect::ZERO, |layout| layout.bbox);
        let paint = |part: &super::text_markup::Part| Painted {
            element: Some(part.element).filter(|own| *own != element),
            look: Look { even_odd: false, ..self.look(&part.style, None, &bbox, context, trail, span) },
            opacity: if context.in_clip { 1.0 } else { part.opacity as f32 },
            font_size: part.style.font_size(),
        };
        let spans: Vec<Painted> = markup.parts.iter().map(paint).collect();
        let plain = lineage.style.keyword(Attr::Stroke) == "none";
        Some(Content::Text(Arc::new(Text {
            stage: self.stage.clone(),
            estimate: markup.estimate(context.viewport).filter(|_| plain),
            markup: markup.svg,
            characters: markup.characters,
            spans,
            shaped: OnceLock::new(),
        })))
    }
}
