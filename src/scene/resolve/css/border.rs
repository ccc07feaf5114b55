//! Borders and outlines (CSS Backgrounds 3 §3 and §4, and CSS Basic User Interface 4 §3).

use std::sync::Arc;

use kurbo::{Affine, Insets, Point, Rect, Vec2};
use resvg::tiny_skia::{LineCap, LineJoin};

use crate::css::style::Style;
use crate::css::value::{Attr, CssColor, LineStyle};
use crate::geometry::outline::{Outline, RoundedBox};
use crate::scene::tree::{Content, Node, Paint, ShapeStyle, StrokeStyle};

/// How bright the side of a border is that is in shadow.
const SHADOW_BRIGHTNESS: f32 = 0.6;

#[derive(Clone, Copy, PartialEq)]
pub struct BorderSide {
    pub width: f64,
    pub style: LineStyle,
    pub color: CssColor,
}

/// The border of a box, with its sides clockwise from the top.
pub struct Border {
    pub outer: RoundedBox,
    pub sides: [BorderSide; 4],
}

/// A border box with the radii of a style. `ends` is whether it has its left end, and its right.
pub fn rounded_box(style: &Style, area: Rect, ends: [bool; 2]) -> RoundedBox {
    /// Clockwise from the top left, with the end that each is at.
    const CORNERS: [(Attr, usize); 4] = [
        (Attr::BorderTopLeftRadius, 0),
        (Attr::BorderTopRightRadius, 1),
        (Attr::BorderBottomRightRadius, 1),
        (Attr::BorderBottomLeftRadius, 0),
    ];

    let radii = CORNERS.map(|(attr, end)| match style.get(attr).lengths() {
        [x, y] if ends[end] => Vec2::new(x.of(area.width()), y.of(area.height())),
        _ => Vec2::ZERO,
    });
    RoundedBox::new(area, radii)
}

pub fn filled(outline: Arc<Outline>, color: CssColor) -> Arc<Node> {
    let style = ShapeStyle {
        fill: Some(Paint::solid(color)),
        ..ShapeStyle::default()
    };
    Node::of(Content::shape(outline, style))
}

/// An SVG element's outline goes around its stroke bounding box, and adds to neither box.
pub fn with_outline(content: Content, style: &Style) -> Content {
    if style.specified(Attr::OutlineStyle).is_none() {
        return content;
    }
    let around = content.stroke_bbox().map(RoundedBox::square);
    let (Some(bbox), Some(outline)) = (
        content.bbox(),
        around.and_then(|around| outline(style, around)),
    ) else {
        return content;
    };

    Content::group(vec![
        Node::of(content),
        Node::of(Content::boxed(bbox, false, Some(outline))),
    ])
}

pub fn outline(style: &Style, around: RoundedBox) -> Option<Arc<Node>> {
    let side = BorderSide::new(
        style,
        [Attr::OutlineWidth, Attr::OutlineStyle, Attr::OutlineColor],
    );
    let offset = style.get(Attr::OutlineOffset).length()?.px;

    let border = Border {
        outer: around.inset(Insets::uniform(-offset - side.width)),
        sides: [side; 4],
    };
    (side.width > 0.0 && style.is_visible()).then(|| Node::group(border.nodes()))
}

impl BorderSide {
    pub fn new(style: &Style, [width, line_style, color]: [Attr; 3]) -> Self {
        Self {
            width: style.line_width(width, line_style),
            style: style.choice(line_style),
            color: style.color(color),
        }
    }
}

impl Border {
    pub fn nodes(&self) -> Vec<Arc<Node>> {
        let is_shaded = matches!(
            self.sides[0].style,
            LineStyle::Groove | LineStyle::Ridge | LineStyle::Inset | LineStyle::Outset
        );
        let is_alike = |side: &BorderSide| match side.style {
            LineStyle::Solid => {
                side.color == self.sides[0].color && self.sides[0].style == LineStyle::Solid
            }
            _ => *side == self.sides[0],
        };
        if !is_shaded && self.sides.iter().all(is_alike) {
            return self.all_round(0);
        }

        let mut nodes = Vec::new();
        for (index, side) in self.sides.iter().enumerate() {
            if side.width > 0.0 {
                nodes.push(Node::clipped(
                    Node::group(self.all_round(index)),
                    self.region_of(index),
                ));
            }
        }
        nodes
    }

    /// The whole border, in the style and the colour of one side.
    fn all_round(&self, index: usize) -> Vec<Arc<Node>> {
        let BorderSide {
            style,
            color,
            width,
        } = self.sides[index];
        if color.alpha() == 0.0 || self.sides.iter().all(|side| side.width == 0.0) {
            return Vec::new();
        }

        // The light comes from the top left.
        let dark = color.darkened(SHADOW_BRIGHTNESS);
        let [sunken, raised] = if matches!(index, 0 | 3) {
            [dark, color]
        } else {
            [color, dark]
        };

        match style {
            LineStyle::None | LineStyle::Hidden => Vec::new(),
            LineStyle::Dotted | LineStyle::Dashed => self.dashes(self.sides[index]),
            LineStyle::Double if width >= 3.0 => {
                vec![
                    self.ring(0.0, 1.0 / 3.0, color),
                    self.ring(2.0 / 3.0, 1.0, color),
                ]
            }
            LineStyle::Groove => vec![self.ring(0.0, 0.5, sunken), self.ring(0.5, 1.0, raised)],
            LineStyle::Ridge => vec![self.ring(0.0, 0.5, raised), self.ring(0.5, 1.0, sunken)],
            LineStyle::Inset => vec![self.ring(0.0, 1.0, sunken)],
            LineStyle::Outset => vec![self.ring(0.0, 1.0, raised)],
            LineStyle::Auto | LineStyle::Solid | LineStyle::Double => {
                vec![self.ring(0.0, 1.0, color)]
            }
        }
    }

    /// The edge that is some share of the way from the outside to the inside.
    fn edge(&self, share: f64) -> RoundedBox {
        let [top, right, bottom, left] = self.sides.map(|side| side.width * share);
        self.outer.inset(Insets::new(left, top, right, bottom))
    }

    fn ring(&self, from: f64, to: f64, color: CssColor) -> Arc<Node> {
        filled(self.edge(from).without(&self.edge(to)), color)
    }

    /// With square corners, each side has a dash at both of its ends.
    fn dashes(&self, side: BorderSide) -> Vec<Arc<Node>> {
        let middle = self.edge(0.5);
        if !middle.is_square() {
            return vec![dashed_line(middle.outline(), side)];
        }

        let (Rect { x0, y0, x1, y1 }, outer) = (middle.rect, self.outer.rect);
        let reach = if is_round_dotted(side) {
            middle.rect
        } else {
            outer
        };
        let lines = [
            [(reach.x0, y0), (reach.x1, y0)],
            [(x1, reach.y0), (x1, reach.y1)],
            [(reach.x0, y1), (reach.x1, y1)],
            [(x0, reach.y0), (x0, reach.y1)],
        ];

        let drawn = lines
            .into_iter()
            .zip(self.sides)
            .filter(|(_, own)| *own == side);
        drawn
            .map(|(ends, _)| dashed_line(Outline::polyline(ends.map(Point::from)), side))
            .collect()
    }

    /// What belongs to one side: all that is between the mitres of its two corners.
    fn region_of(&self, index: usize) -> Arc<Outline> {
        let corners = |rect: Rect| {
            [
                (rect.x0, rect.y0),
                (rect.x1, rect.y0),
                (rect.x1, rect.y1),
                (rect.x0, rect.y1),
            ]
            .map(Point::from)
        };

        // A rounded corner reaches further in than the sides do, so the mitres go on until the
        // opposite sides meet.
        let [top, right, bottom, left] = self.sides.map(|side| side.width);
        let size = self.outer.rect.size();
        let furthest = (size.width / (left + right)).min(size.height / (top + bottom));

        let [outer, inner] = [self.outer.rect, self.edge(furthest.max(1.0)).rect].map(corners);
        let next = (index + 1) % 4;
        Outline::polygon([outer[index], outer[next], inner[next], inner[index]])
    }
}

/// Thin dots are square.
fn is_round_dotted(side: BorderSide) -> bool {
    side.style == LineStyle::Dotted && side.width > 3.0
}

/// The lengths of the dashes are Chromium's. The gaps stretch so that a whole number fit.
fn dashed_line(line: Arc<Outline>, side: BorderSide) -> Arc<Node> {
    let (dash, gap) = match side.style {
        _ if is_round_dotted(side) => (0.0, 2.0),
        LineStyle::Dotted => (1.0, 1.0),
        _ if side.width < 3.0 => (3.0, 2.0),
        _ => (2.0, 1.0),
    };
    let [dash, gap] = [dash, gap].map(|widths| widths * side.width);

    let repeated = line.length() - if line.is_closed() { 0.0 } else { dash };
    let period = repeated / (repeated / (dash + gap)).round().max(1.0);

    let stroke = StrokeStyle {
        width: side.width,
        cap: if is_round_dotted(side) {
            LineCap::Round
        } else {
            LineCap::Butt
        },
        join: LineJoin::Miter,
        miter_limit: 4.0,
        dashes: if period > dash {
            vec![dash as f32, (period - dash) as f32]
        } else {
            Vec::new()
        },
        dash_offset: 0.0,
        is_non_scaling: false,
    };
    let style = ShapeStyle {
        stroke: Some(Paint::solid(side.color)),
        stroke_style: Some(Box::new(stroke)),
        ..ShapeStyle::default()
    };
    Node::new(Affine::IDENTITY, Content::shape(line, style)).finish()
}
