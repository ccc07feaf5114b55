//! The glyphs of colour fonts, as nodes: the layers of a `COLR` table, or the PNG of a `CBDT` or an
//! `sbix` table.

use std::sync::Arc;

use kurbo::{Affine, Circle, Point, Rect};
use skrifa::bitmap::{BitmapData, Origin};
use skrifa::color::{Brush, ColorPainter, ColorStop, CompositeMode, Extend, Transform};
use skrifa::instance::Size;
use skrifa::raw::types::BoundingBox;
use skrifa::{GlyphId, MetadataProvider};

use super::gradient::{Gradient, GradientGeometry};
use super::node::{
    Content, Effects, ImageSampling, Mask, MaskMode, Node, Paint, PaintSource, ShapeStyle,
};
use crate::css::font::Font;
use crate::css::value::{BlendMode, CssColor, SpreadMethod};
use crate::geometry::outline::Outline;
use crate::load::assets::{Bitmap, PixelCache};
use crate::text::ColorGlyph;

/// A fill with no clip around it reaches this many ems each way.
const UNCLIPPED_REACH: f64 = 4.0;

pub fn color_glyph_node(
    glyph: &ColorGlyph,
    foreground: CssColor,
    decoded_images: &Arc<PixelCache>,
) -> Option<Arc<Node>> {
    let font = &*glyph.font;
    let Some(layers) = font
        .face
        .tables()
        .color_glyphs()
        .get(GlyphId::new(glyph.id))
    else {
        return bitmap_glyph(glyph, decoded_images);
    };

    let mut painter = GlyphPainter {
        font,
        foreground,
        transforms: vec![Affine::IDENTITY],
        clips: Vec::new(),
        groups: vec![Vec::new()],
    };
    layers.paint(&font.location, &mut painter).ok()?;

    let content = Content::group(painter.groups.pop()?);
    Some(Node::new(glyph.transform * font.face.to_ems(), content).finish())
}

/// From the largest strike.
fn bitmap_glyph(glyph: &ColorGlyph, decoded_images: &Arc<PixelCache>) -> Option<Arc<Node>> {
    let face = &glyph.font.face;
    let strikes = face.tables().bitmap_strikes();
    let image = strikes.glyph_for_size(Size::unscaled(), GlyphId::new(glyph.id))?;
    let BitmapData::Png(png) = image.data else {
        return None;
    };
    let bitmap = Bitmap::new(png.to_vec(), Bitmap::format_of(png)?, decoded_images).ok()?;

    let top = match image.placement_origin {
        Origin::TopLeft => f64::from(image.inner_bearing_y),
        Origin::BottomLeft => f64::from(image.inner_bearing_y) + bitmap.size.height,
    };
    let bearing = face.to_ems() * Point::new(image.bearing_x.into(), image.bearing_y.into());
    let transform = glyph.transform
        * Affine::translate(bearing.to_vec2())
        * Affine::scale_non_uniform(1.0 / f64::from(image.ppem_x), 1.0 / f64::from(image.ppem_y))
        * Affine::translate((f64::from(image.inner_bearing_x), -top));

    Some(
        Node::new(
            transform,
            Content::Bitmap(Arc::new(bitmap), ImageSampling::Smooth),
        )
        .finish(),
    )
}

/// Everything is gathered in the font's units.
struct GlyphPainter<'a> {
    font: &'a Font,
    foreground: CssColor,
    /// Each is the product of all so far. It is never empty.
    transforms: Vec<Affine>,
    clips: Vec<Arc<Outline>>,
    /// What has been painted in each open layer, and first, outside them all.
    groups: Vec<Vec<Arc<Node>>>,
}

impl GlyphPainter<'_> {
    fn transform(&self) -> Affine {
        self.transforms.last().copied().unwrap_or_default()
    }

    fn color(&self, palette_index: u16, alpha: f32) -> CssColor {
        let palettes = self.font.face.tables().color_palettes();
        let entry = palettes
            .get(0)
            .and_then(|palette| palette.colors().get(usize::from(palette_index)).copied());

        let color = entry.map_or(self.foreground, |entry| {
            let channels = [entry.red, entry.green, entry.blue, entry.alpha];
            CssColor::new(channels.map(|channel| f32::from(channel) / 255.0))
        });
        color.faded(alpha.into())
    }

    fn paint(&self, brush: Brush) -> Option<Paint> {
        let point =
            |point: skrifa::raw::types::Point<f32>| Point::new(point.x.into(), point.y.into());
        let circle = |centre, radius: f32| Circle::new(point(centre), f64::from(radius.max(0.0)));

        let mut transform = self.transform();
        let (geometry, stops, extend) = match brush {
            Brush::Solid {
                palette_index,
                alpha,
            } => {
                return Some(Paint::solid(self.color(palette_index, alpha)));
            }
            Brush::LinearGradient {
                p0,
                p1,
                color_stops,
                extend,
            } => (
                GradientGeometry::Linear {
                    start: point(p0),
                    end: point(p1),
                },
                color_stops,
                extend,
            ),
            Brush::RadialGradient {
                c0,
                r0,
                c1,
                r1,
                color_stops,
                extend,
            } => (
                GradientGeometry::Radial {
                    focal: circle(c0, r0),
                    outer: circle(c1, r1),
                },
                color_stops,
                extend,
            ),
            Brush::SweepGradient {
                c0,
                start_angle,
                end_angle,
                color_stops,
                extend,
            } => {
                // Its angles are clockwise, in a space whose y goes up.
                transform *= Affine::translate(point(c0).to_vec2()) * Affine::FLIP_Y;
                (
                    GradientGeometry::Sweep {
                        start: start_angle.into(),
                        end: end_angle.into(),
                    },
                    color_stops,
                    extend,
                )
            }
        };

        let stop = |stop: &ColorStop| (stop.offset, self.color(stop.palette_index, stop.alpha));
        let gradient = Gradient {
            geometry,
            stops: stops.iter().map(stop).collect(),
            spread: match extend {
                Extend::Repeat => SpreadMethod::Repeat,
                Extend::Reflect => SpreadMethod::Reflect,
                _ => SpreadMethod::Pad,
            },
            is_linear_rgb: false,
            transform,
        };
        let is_drawable = stops.len() >= 2 && transform.determinant().is_normal();
        is_drawable.then(|| Paint::opaque(PaintSource::Gradient(Arc::new(gradient))))
    }
}

impl ColorPainter for GlyphPainter<'_> {
    fn push_transform(
        &mut self,
        Transform {
            xx,
            yx,
            xy,
            yy,
            dx,
            dy,
        }: Transform,
    ) {
        self.transforms
            .push(self.transform() * Affine::new([xx, yx, xy, yy, dx, dy].map(f64::from)));
    }

    fn pop_transform(&mut self) {
        self.transforms.pop();
    }

    fn push_clip_glyph(&mut self, glyph: GlyphId) {
        self.clips.push(Outline::new(
            self.font.draw(glyph.to_u32(), self.transform()),
        ));
    }

    fn push_clip_box(
        &mut self,
        BoundingBox {
            x_min,
            y_min,
            x_max,
            y_max,
        }: BoundingBox<f32>,
    ) {
        let rect = Outline::rect(Rect::new(
            x_min.into(),
            y_min.into(),
            x_max.into(),
            y_max.into(),
        ));
        self.clips.push(Outline::new(self.transform() * &rect.path));
    }

    fn pop_clip(&mut self) {
        self.clips.pop();
    }

    /// The innermost clip is the shape that is filled.
    fn fill(&mut self, brush: Brush) {
        let mut clips = self.clips.iter().rev().cloned();
        let shape = clips.next().unwrap_or_else(|| {
            let ems = Rect::ZERO.inflate(UNCLIPPED_REACH, UNCLIPPED_REACH);
            Outline::rect(self.font.face.to_ems().inverse().transform_rect_bbox(ems))
        });

        let style = ShapeStyle {
            fill: self.paint(brush),
            ..ShapeStyle::default()
        };
        let node = clips.fold(Node::of(Content::shape(shape, style)), Node::clipped);
        if let Some(group) = self.groups.last_mut() {
            group.push(node);
        }
    }

    fn push_layer(&mut self, _: CompositeMode) {
        self.groups.push(Vec::new());
    }

    fn pop_layer_with_mode(&mut self, mode: CompositeMode) {
        if let (Some(source), Some(backdrop)) = (self.groups.pop(), self.groups.last_mut()) {
            *backdrop = composite(
                Node::group(source),
                Node::group(std::mem::take(backdrop)),
                mode,
            );
        }
    }
}

/// Lowest first. The Porter-Duff modes that cut one picture out of the other are drawn as "over".
fn composite(source: Arc<Node>, backdrop: Arc<Node>, mode: CompositeMode) -> Vec<Arc<Node>> {
    use CompositeMode::*;

    let inside = |node: &Arc<Node>, other: &Arc<Node>| {
        let mask = Mask {
            region: other.summary.bounds.unwrap_or_default(),
            content: other.clone(),
            mode: MaskMode::Alpha,
        };
        Node::masked(node.clone(), mask)
    };

    let blend_mode = match mode {
        Clear => return Vec::new(),
        Src => return vec![source],
        Dest => return vec![backdrop],
        DestOver => return vec![source, backdrop],
        SrcIn => return vec![inside(&source, &backdrop)],
        DestIn => return vec![inside(&backdrop, &source)],
        SrcAtop => return vec![backdrop.clone(), inside(&source, &backdrop)],
        DestAtop => return vec![source.clone(), inside(&backdrop, &source)],
        Plus => BlendMode::PlusLighter,
        Screen => BlendMode::Screen,
        Overlay => BlendMode::Overlay,
        Darken => BlendMode::Darken,
        Lighten => BlendMode::Lighten,
        ColorDodge => BlendMode::ColorDodge,
        ColorBurn => BlendMode::ColorBurn,
        HardLight => BlendMode::HardLight,
        SoftLight => BlendMode::SoftLight,
        Difference => BlendMode::Difference,
        Exclusion => BlendMode::Exclusion,
        Multiply => BlendMode::Multiply,
        HslHue => BlendMode::Hue,
        HslSaturation => BlendMode::Saturation,
        HslColor => BlendMode::Color,
        HslLuminosity => BlendMode::Luminosity,
        _ => BlendMode::Normal,
    };

    let effects = Effects {
        blend_mode,
        isolate: source.summary.blends,
        ..Effects::default()
    };
    vec![backdrop, Node::with_effects(source, effects)]
}
