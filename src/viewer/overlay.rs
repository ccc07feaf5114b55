//! Draws labels, panels and guides over pixels.

use kurbo::{Affine, BezPath, PathEl, Point, Rect, Shape, Stroke};
use skrifa::instance::{LocationRef, Size};
use skrifa::outline::DrawSettings;
use skrifa::outline::pen::PathElement;
use skrifa::{FontRef, GlyphId, MetadataProvider};
use vello_cpu::color::AlphaColor;
use vello_cpu::{PixmapMut, RasterizerSettings, RenderContext, Resources, TargetInit};

use super::damage::{DamagedPart, DamagedParts};
use crate::{Color, shorten};

/// How far a curve may be from the shape that it stands for, in units.
const TOLERANCE: f64 = 0.05;
/// No line that fits a window is longer.
const MAX_CHARACTERS: usize = 1024;
/// Half the height of the font's capitals, as a share of its size.
const HALF_CAP_HEIGHT: f64 = 0.36;

/// A drawing that is recorded, and then put over pixels at once.
pub struct Overlay {
    /// It is made when something is first drawn. Mostly nothing is over a document that plays.
    context: Option<RenderContext>,
    size: (u32, u32),
    /// The size of one of the overlay's units in pixels.
    scale: f64,
    /// The pixels that what is drawn may touch.
    pub covered: DamagedParts,
}

#[derive(Clone, Copy)]
pub struct TextStyle {
    pub size: f64,
    pub color: Color,
    pub bold: bool,
}

#[derive(Clone, Copy)]
pub enum Align {
    Left,
    Center,
    Right,
}

impl Overlay {
    /// The size is within the limit on a canvas.
    pub fn new(size: (u32, u32), scale: f64) -> Self {
        Self {
            context: None,
            size,
            scale,
            covered: DamagedParts::default(),
        }
    }

    /// Sets the size of a unit in pixels, for what is drawn from now on.
    pub fn set_scale(&mut self, scale: f64) {
        self.scale = scale;
        if let Some(context) = &mut self.context {
            context.set_transform(Affine::scale(scale));
        }
    }

    pub fn fill(&mut self, shape: &impl Shape, color: Color) {
        let path = shape.to_path(TOLERANCE);
        self.prepare(path.control_box(), color).fill_path(&path);
    }

    pub fn stroke(&mut self, shape: &impl Shape, width: f64, color: Color) {
        let path = shape.to_path(TOLERANCE);
        let context = self.prepare(path.control_box().inflate(width, width), color);
        context.set_stroke(Stroke::new(width));
        context.stroke_path(&path);
    }

    /// Nothing is drawn outside an area until [`Self::pop_clip`].
    pub fn push_clip(&mut self, area: Rect) {
        self.context().push_clip_path(&area.to_path(TOLERANCE));
    }

    pub fn pop_clip(&mut self) {
        self.context().pop_clip();
    }

    /// Sets one line in an area, cut to fit.
    pub fn text(&mut self, text: &str, area: Rect, align: Align, style: TextStyle) {
        if area.width() <= 0.0 {
            return;
        }

        let text = style.fit(text, area.width());
        let spare = area.width() - style.width(&text);
        let left = match align {
            Align::Left => area.x0,
            Align::Center => area.x0 + spare / 2.0,
            Align::Right => area.x0 + spare,
        };

        // A baseline on a whole pixel keeps small text sharp.
        let baseline = area.center().y + style.size * HALF_CAP_HEIGHT;
        let baseline = (baseline * self.scale).round() / self.scale;

        self.fill(
            &style.outline(&text, Point::new(left, baseline)),
            style.color,
        );
    }

    /// Draws it all over premultiplied pixels of its size.
    pub fn finish(&mut self, pixels: &mut [u8]) {
        let Some(mut context) = self.context.take() else {
            return;
        };
        let Some(target) = PixmapMut::new(context.width(), context.height(), pixels) else {
            return;
        };

        let settings = RasterizerSettings {
            target_init: TargetInit::SrcOver,
            ..RasterizerSettings::default()
        };
        context.flush();
        context.render_with(target, &mut Resources::new(), settings);
    }

    /// Makes ready to draw in a colour within some bounds.
    fn prepare(&mut self, bounds: Rect, color: Color) -> &mut RenderContext {
        let touched = DamagedPart::around(bounds.scale_from_origin(self.scale));
        self.covered.cover(touched.within(self.size));

        let [red, green, blue, alpha] = color.to_rgba();
        let context = self.context();
        context.set_paint(AlphaColor::from_rgba8(red, green, blue, alpha));
        context
    }

    fn context(&mut self) -> &mut RenderContext {
        self.context.get_or_insert_with(|| {
            let mut context = RenderContext::new(self.size.0 as u16, self.size.1 as u16);
            context.set_transform(Affine::scale(self.scale));
            context
        })
    }
}

struct LabelGlyph {
    id: GlyphId,
    /// From the start of the line to the glyph's end.
    end: f64,
}

impl TextStyle {
    pub fn width(self, text: &str) -> f64 {
        self.glyphs(text).last().map_or(0.0, |glyph| glyph.end)
    }

    /// As much of the text as fits a width.
    fn fit(self, text: &str, width: f64) -> String {
        let glyphs = self.glyphs(text);
        if glyphs.last().is_none_or(|last| last.end <= width) {
            return text.to_owned();
        }

        // An ellipsis is about one em wide.
        let fitting = glyphs.partition_point(|glyph| glyph.end <= width - self.size);
        shorten(text, fitting + 1)
    }

    fn font(self) -> FontRef<'static> {
        let bytes = if self.bold {
            dejavu::sans::bold()
        } else {
            dejavu::sans::regular()
        };
        FontRef::new(bytes).expect("the built-in font is valid")
    }

    fn glyphs(self, text: &str) -> Vec<LabelGlyph> {
        let font = self.font();
        let charmap = font.charmap();
        let metrics = font.glyph_metrics(Size::new(self.size as f32), LocationRef::default());

        let mut glyphs = Vec::new();
        let mut end = 0.0;
        for character in text.chars().take(MAX_CHARACTERS) {
            let id = charmap.map(character).unwrap_or_default();
            end += f64::from(metrics.advance_width(id).unwrap_or(0.0));
            glyphs.push(LabelGlyph { id, end });
        }
        glyphs
    }

    fn outline(self, text: &str, origin: Point) -> BezPath {
        let outlines = self.font().outline_glyphs();
        let mut line = BezPath::new();
        let mut start = origin.x;

        for glyph in self.glyphs(text) {
            let mut elements: Vec<PathElement> = Vec::new();
            if let Some(outline) = outlines.get(glyph.id) {
                let size = Size::new(self.size as f32);
                // A glyph that cannot be drawn leaves a gap.
                let _ = outline.draw(
                    DrawSettings::unhinted(size, LocationRef::default()),
                    &mut elements,
                );
            }

            let baseline = Point::new(start, origin.y);
            line.extend(
                elements
                    .into_iter()
                    .map(|element| placed(element, baseline)),
            );
            start = origin.x + glyph.end;
        }
        line
    }
}

/// A glyph's y points up from its baseline.
fn placed(element: PathElement, baseline: Point) -> PathEl {
    let at = |x: f32, y: f32| Point::new(baseline.x + f64::from(x), baseline.y - f64::from(y));
    match element {
        PathElement::MoveTo { x, y } => PathEl::MoveTo(at(x, y)),
        PathElement::LineTo { x, y } => PathEl::LineTo(at(x, y)),
        PathElement::QuadTo { cx0, cy0, x, y } => PathEl::QuadTo(at(cx0, cy0), at(x, y)),
        PathElement::CurveTo {
            cx0,
            cy0,
            cx1,
            cy1,
            x,
            y,
        } => PathEl::CurveTo(at(cx0, cy0), at(cx1, cy1), at(x, y)),
        PathElement::Close => PathEl::ClosePath,
    }
}
