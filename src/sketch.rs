//! Draws labels, panels and guides over pixels, for the window and the contact sheet.

use kurbo::{Affine, BezPath, Point, Rect, Shape, Stroke};
use skrifa::instance::{LocationRef, Size};
use skrifa::outline::{DrawSettings, OutlinePen};
use skrifa::{FontRef, MetadataProvider};
use vello_cpu::color::AlphaColor;
use vello_cpu::{PixmapMut, RasterizerSettings, RenderContext, Resources, TargetInit};

use crate::Color;

pub struct Sketch {
    context: RenderContext,
    /// The size of one of the sketch's units in pixels.
    scale: f64,
}

/// How text is set.
#[derive(Clone, Copy)]
pub struct Type {
    pub size: f64,
    pub color: Color,
    pub bold: bool,
}

impl Type {
    fn font(self) -> Option<FontRef<'static>> {
        FontRef::new(if self.bold { dejavu::sans::bold() } else { dejavu::sans::regular() }).ok()
    }

    /// Each character's glyph, and where it ends.
    fn glyphs(self, text: &str) -> Vec<(skrifa::GlyphId, f64)> {
        let Some(font) = self.font() else { return Vec::new() };
        let (map, metrics) = (font.charmap(), font.glyph_metrics(Size::new(self.size as f32), LocationRef::default()));
        let mut x = 0.0;
        let place = |c: char| {
            let glyph = map.map(c).unwrap_or_default();
            x += f64::from(metrics.advance_width(glyph).unwrap_or(0.0));
            (glyph, x)
        };
        text.chars().take(1024).map(place).collect()
    }

    pub fn width(self, text: &str) -> f64 {
        self.glyphs(text).last().map_or(0.0, |(_, end)| *end)
    }

    /// As much of the text as fits a width.
    pub fn fit(self, text: &str, width: f64) -> String {
        let glyphs = self.glyphs(text);
        match glyphs.last() {
            Some((_, end)) if *end > width => {
                crate::error::shorten(text, glyphs.partition_point(|(_, end)| *end <= width - self.size) + 1)
            }
            _ => text.to_owned(),
        }
    }
}

struct Glyphs {
    path: BezPath,
    origin: Point,
}

impl Glyphs {
    fn point(&self, x: f32, y: f32) -> Point {
        self.origin + (f64::from(x), -f64::from(y))
    }
}

impl OutlinePen for Glyphs {
    fn move_to(&mut self, x: f32, y: f32) {
        self.path.move_to(self.point(x, y));
    }

    fn line_to(&mut self, x: f32, y: f32) {
        self.path.line_to(self.point(x, y));
    }

    fn quad_to(&mut self, cx: f32, cy: f32, x: f32, y: f32) {
        self.path.quad_to(self.point(cx, cy), self.point(x, y));
    }

    fn curve_to(&mut self, bx: f32, by: f32, cx: f32, cy: f32, x: f32, y: f32) {
        self.path.curve_to(self.point(bx, by), self.point(cx, cy), self.point(x, y));
    }

    fn close(&mut self) {
        self.path.close_path();
    }
}

impl Sketch {
    /// The size is within the limit on a canvas.
    pub fn new((width, height): (u32, u32), scale: f64) -> Self {
        let mut context = RenderContext::new(width as u16, height as u16);
        context.set_transform(Affine::scale(scale));
        Self { context, scale }
    }

    fn dip(&mut self, color: Color) {
        let [r, g, b, a] = color.to_rgba();
        self.context.set_paint(AlphaColor::from_rgba8(r, g, b, a));
    }

    pub fn fill(&mut self, shape: &impl Shape, color: Color) {
        self.dip(color);
        self.context.fill_path(&shape.to_path(0.05));
    }

    pub fn stroke(&mut self, shape: &impl Shape, width: f64, color: Color) {
        self.dip(color);
        self.context.set_stroke(Stroke::new(width));
        self.context.stroke_path(&shape.to_path(0.05));
    }

    /// Sets one line in an area, cut to fit. `align` is 0 for the left, 0.5 for the centre and 1 for the right.
    pub fn text(&mut self, text: &str, area: Rect, align: f64, style: Type) {
        let (glyphs, Some(font)) = (style.glyphs(&style.fit(text, area.width())), style.font()) else { return };
        let left = area.x0 + (area.width() - glyphs.last().map_or(0.0, |(_, end)| *end)) * align;
        // A baseline on a whole pixel keeps small text sharp.
        let baseline = ((area.center().y + style.size * 0.36) * self.scale).round() / self.scale;
        let (outlines, mut pen) =
            (font.outline_glyphs(), Glyphs { path: BezPath::new(), origin: Point::new(left, baseline) });
        for (glyph, end) in glyphs {
            let settings = DrawSettings::unhinted(Size::new(style.size as f32), LocationRef::default());
            outlines.get(glyph).and_then(|outline| outline.draw(settings, &mut pen).ok());
            pen.origin.x = left + end;
        }
        self.dip(style.color);
        self.context.fill_path(&pen.path);
    }

    /// Draws it all over premultiplied pixels of its size.
    pub fn finish(mut self, pixels: &mut [u8]) {
        self.context.flush();
        if let Some(target) = PixmapMut::new(self.context.width(), self.context.height(), pixels) {
            let settings = RasterizerSettings { target_init: TargetInit::SrcOver, ..RasterizerSettings::default() };
            self.context.render_with(target, &mut Resources::new(), settings);
        }
    }
}
