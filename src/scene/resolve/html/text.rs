//! The text in boxes, with its decorations and its shadows (CSS Text Decoration 3), and bullets.

use std::sync::Arc;

use kurbo::{BezPath, Rect, Vec2};
use resvg::tiny_skia::{LineCap, LineJoin};

use super::shapes::hit_as_area;
use crate::css::style::Style;
use crate::css::value::{Attr, CssColor, Keyword, LineStyle, Value};
use crate::geometry::outline::{Outline, RoundedBox};
use crate::html::{BulletShape, TextRun};
use crate::scene::resolve::css::{Border, BorderSide, filled};
use crate::scene::resolve::scope::Scope;
use crate::scene::resolve::text::cast_shadow;
use crate::scene::tree::{Content, Node, Paint, ShapeStyle, StrokeStyle, TextSpan};
use crate::text::{DecorationLines, GlyphRun};

/// A wavy line has no more waves than this, however long it is.
const MAX_WAVES: f64 = 4096.0;

/// Text that is ready to be painted, in its own colours or as a shadow.
struct TextPainter<'a> {
    scope: &'a Scope<'a>,
    style: &'a Style,
    run: &'a TextRun,
    glyphs: GlyphRun,
    /// The styles of the boxes that decorate it.
    decorating: Vec<&'a Style>,
}

pub fn text<'a>(
    scope: &'a Scope,
    style: &'a Style,
    run: &'a TextRun,
    decorating: impl Iterator<Item = &'a Style>,
) -> Content {
    let painter = TextPainter {
        scope,
        style,
        run,
        glyphs: TextRun::glyphs(std::slice::from_ref(run)),
        decorating: decorating.collect(),
    };

    let mut nodes = Vec::new();
    if style.is_visible() {
        for item in style.get(Attr::TextShadow).items().iter().rev() {
            if let Value::Shadow(shadow) = item {
                let color = shadow.color.unwrap_or(style.color(Attr::Color));
                nodes.extend(cast_shadow(scope, painter.node(Some(color)), shadow));
            }
        }
        nodes.push(painter.node(None));
    }

    let metrics = style.font_metrics();
    let cells = Rect::new(0.0, -metrics.ascent, run.width, metrics.descent);
    hit_as_area(style, cells + run.origin.to_vec2(), nodes)
}

impl TextPainter<'_> {
    /// §5.1: underlines and overlines, then the glyphs, then what goes through them.
    fn node(&self, shadow_color: Option<CssColor>) -> Arc<Node> {
        let run = self.run;
        let mut behind = Vec::new();
        let mut in_front = Vec::new();

        for style in &self.decorating {
            let lines = DecorationLines::of(style);
            let pen = DecorationPen::of(style, shadow_color);
            behind.extend(lines.underline.then(|| pen.line(run, pen.underline_top)));
            behind.extend(
                lines
                    .overline
                    .then(|| pen.line(run, -pen.ascent - pen.thickness)),
            );
            in_front.extend(
                lines
                    .line_through
                    .then(|| pen.line(run, -pen.ascent / 3.0 - pen.thickness / 2.0)),
            );
        }

        let glyphs = self
            .span(shadow_color)
            .paint(&self.glyphs, &self.scope.frame.document.decoded_images);
        Node::group([behind, vec![glyphs], in_front].concat())
    }

    /// Compatibility §3.4.
    fn span(&self, shadow_color: Option<CssColor>) -> TextSpan {
        let style = self.style;
        let paint = |attr| {
            let color = shadow_color.unwrap_or(style.color(attr));
            (color.alpha() > 0.0).then(|| Paint::solid(color))
        };

        let width = style
            .get(Attr::TextStrokeWidth)
            .length()
            .map_or(0.0, |width| width.px);
        let stroke_style = (width > 0.0).then(|| Box::new(plain_stroke(width)));
        TextSpan {
            element: None,
            style: ShapeStyle {
                fill: paint(Attr::TextFillColor),
                stroke: paint(Attr::TextStrokeColor).filter(|_| width > 0.0),
                stroke_style,
                paints_stroke_first: style.text(Attr::PaintOrder).starts_with("stroke"),
                ..ShapeStyle::default()
            },
            opacity: 1.0,
            has_own_colors: shadow_color.is_none(),
        }
    }
}

/// How one box draws its lines. The measures that it does not give are Chromium's.
struct DecorationPen {
    line_style: Keyword,
    color: CssColor,
    thickness: f64,
    ascent: f64,
    /// Below the baseline.
    underline_top: f64,
}

impl DecorationPen {
    fn of(style: &Style, shadow_color: Option<CssColor>) -> Self {
        let size = style.used_font_size();
        let given = |attr| Some(style.get(attr).length()?.of(size).round());
        let thickness = given(Attr::TextDecorationThickness)
            .unwrap_or(size / 10.0)
            .max(1.0);

        Self {
            line_style: style.keyword(Attr::TextDecorationStyle),
            color: shadow_color.unwrap_or(style.color(Attr::TextDecorationColor)),
            thickness: thickness.floor(),
            ascent: style.font_metrics().ascent.round(),
            underline_top: given(Attr::TextUnderlineOffset).unwrap_or((thickness / 2.0).ceil()),
        }
    }

    fn line(&self, run: &TextRun, top: f64) -> Arc<Node> {
        let top = top.round();
        let area = Rect::new(0.0, top, run.width, top + self.thickness) + run.origin.to_vec2();
        let solid = |area| filled(Outline::rect(area), self.color);

        match self.line_style {
            Keyword::Solid => solid(area),
            Keyword::Double => Node::group(vec![
                solid(area),
                solid(area + Vec2::new(0.0, self.thickness + 1.0)),
            ]),
            Keyword::Wavy => self.wave(area),
            broken => {
                let side = |width| BorderSide {
                    width,
                    style: <&str>::from(broken).parse().unwrap_or(LineStyle::Solid),
                    color: self.color,
                };
                let border = Border {
                    outer: RoundedBox::square(area),
                    sides: [self.thickness, 0.0, 0.0, 0.0].map(side),
                };
                Node::group(border.nodes())
            }
        }
    }

    fn wave(&self, area: Rect) -> Arc<Node> {
        let length = (4.0 * self.thickness + 2.0).max(area.width() / MAX_WAVES);
        let swing = 3.0 * self.thickness + 0.5;
        let y = area.center().y + self.thickness + 1.0;

        let mut path = BezPath::new();
        path.move_to((area.x0, y));
        for wave in 0..(area.width() / length).ceil() as usize {
            let middle = area.x0 + (wave as f64 + 0.5) * length;
            path.curve_to(
                (middle, y + swing),
                (middle, y - swing),
                (middle + length / 2.0, y),
            );
        }

        let line = stroked(Outline::new(path), self.thickness, self.color);
        Node::clipped(line, Outline::rect(area.inflate(0.0, 2.0 * swing)))
    }
}

pub fn bullet(style: &Style, shape: BulletShape, area: Rect) -> Option<Content> {
    let color = style.color(Attr::Color);
    let circle = || Outline::ellipse(area.center(), area.size().to_vec2() / 2.0);

    let node = match shape {
        BulletShape::Disc => filled(circle(), color),
        BulletShape::Circle => stroked(circle(), 1.0, color),
        BulletShape::Square => filled(Outline::rect(area), color),
    };
    style
        .is_visible()
        .then(|| hit_as_area(style, area, vec![node]))
}

fn stroked(outline: Arc<Outline>, width: f64, color: CssColor) -> Arc<Node> {
    let style = ShapeStyle {
        stroke: Some(Paint::solid(color)),
        stroke_style: Some(Box::new(plain_stroke(width))),
        ..ShapeStyle::default()
    };
    Node::of(Content::shape(outline, style))
}

fn plain_stroke(width: f64) -> StrokeStyle {
    StrokeStyle {
        width,
        cap: LineCap::Butt,
        join: LineJoin::Miter,
        miter_limit: 4.0,
        dashes: Vec::new(),
        dash_offset: 0.0,
        is_non_scaling: false,
    }
}
