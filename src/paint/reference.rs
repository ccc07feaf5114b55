//! The reference path: the frame as static SVG, read by usvg and painted by resvg, with nothing
//! kept.

use kurbo::Affine;
use resvg::tiny_skia::{Pixmap, Transform};

use super::area::Area;
use super::context::PaintContext;
use super::surface::Surface;
use crate::base::deadline::Effort;
use crate::base::error::{Error, Result};
use crate::base::{limits, markup, stack};
use crate::document::Dom;
use crate::paint::png::PngEncoder;
use crate::scene::{Content, Node, Raster, Rasterizer, StaticSvg, write_static_svg};

/// Pixels around something that is rasterized, for its anti-aliasing.
const RASTER_MARGIN: f64 = 2.0;

/// What SVG cannot express, such as a plane in perspective, becomes an image at the canvas's
/// resolution.
pub fn static_svg(
    scene: &Node,
    dom: &Dom,
    width: usize,
    height: usize,
    pixel_size: f64,
    effort: Effort,
) -> Result<StaticSvg> {
    let canvas = Area::sized(width, height);
    Surface::painter().paint(pixel_size, effort.serial(), |context| {
        stack::with_room(|| {
            write_static_svg(
                scene,
                dom,
                canvas.rect().size(),
                &CanvasPainter { canvas, context },
            )
        })
    })?
}

/// The premultiplied pixels of an area, drawn afresh.
#[cfg(feature = "convert")]
pub fn rasterize(
    content: &Content,
    ctm: Affine,
    area: Area,
    pixel_size: f64,
    effort: Effort,
) -> Result<Vec<u8>> {
    let pixels = Surface::painter().paint(pixel_size, effort, |context| {
        stack::with_room(|| context.paint_once(content, ctm, area))
    })?;
    Ok(pixels.unwrap_or_default())
}

pub fn usvg_tree(frame: &StaticSvg) -> Result<usvg::Tree> {
    limits::RESVG_IMAGE_BYTES.check(frame.image_bytes)?;
    markup::parse_document(&frame.svg)
        .map_err(|cause| Error::malformed(format!("usvg cannot read the frame: {cause}")))
}

/// Premultiplied RGBA.
pub fn render_with_resvg(tree: &usvg::Tree) -> Result<Vec<u8>> {
    let size = tree.size().to_int_size();
    let mut target =
        Pixmap::new(size.width(), size.height()).ok_or_else(|| limits::CANVAS_PIXELS.error())?;

    stack::with_room(|| check_group(tree.root(), Transform::identity()))?;
    stack::with_room(|| resvg::render(tree, Transform::identity(), &mut target.as_mut()));
    Ok(target.take())
}

struct CanvasPainter<'a> {
    canvas: Area,
    context: PaintContext<'a>,
}

impl Rasterizer for CanvasPainter<'_> {
    fn pixel_size(&self) -> f64 {
        self.context.pixel_size
    }

    fn rasterize(&self, content: &Content, ctm: Affine) -> Option<Raster> {
        let bounds = ctm.transform_rect_bbox(content.summary().bounds?);
        let area =
            Area::around(bounds.inflate(RASTER_MARGIN, RASTER_MARGIN)).intersect(self.canvas);

        let pixels = self.context.paint_once(content, ctm, area)?;
        let png = PngEncoder::new(area.width(), area.height(), true)
            .encode(&pixels, false)
            .to_vec();
        Some(Raster {
            png,
            area: area.rect(),
        })
    }

    fn allow_dashes(&self, count: usize) -> bool {
        self.context.allow_dashes(count)
    }
}

/// Fails if anything in a group is too large to give to resvg.
fn check_group(group: &usvg::Group, parent_ctm: Transform) -> Result<()> {
    let ctm = parent_ctm.pre_concat(group.transform());

    if let Some(mask) = group.mask() {
        check_group(mask.root(), ctm)?;
    }
    for clip in std::iter::successors(group.clip_path(), |clip| clip.clip_path()) {
        check_group(clip.root(), ctm.pre_concat(clip.transform()))?;
    }

    for child in group.children() {
        match child {
            usvg::Node::Group(group) => check_group(group, ctm)?,
            usvg::Node::Path(path) => check_path(path, ctm)?,
            usvg::Node::Image(image) => {
                check_reach(image.size().width().max(image.size().height()), ctm)?
            }
            _ => {}
        }
    }
    Ok(())
}

/// resvg's rasterizer panics on far-off points. `furthest` is from the origin, before `ctm`.
fn check_reach(furthest: f32, ctm: Transform) -> Result<()> {
    let (scale_x, scale_y) = ctm.get_scale();
    let reach = furthest * scale_x.max(scale_y) + ctm.tx.abs().max(ctm.ty.abs());

    let is_measurable = ctm.is_finite() && reach.is_finite();
    limits::RESVG_REACH.check(if is_measurable {
        reach as usize
    } else {
        usize::MAX
    })
}

fn check_path(path: &usvg::Path, ctm: Transform) -> Result<()> {
    let hull = path.data().bounds();
    let sides = [hull.left(), hull.top(), hull.right(), hull.bottom()];
    let furthest = sides.map(f32::abs).into_iter().fold(0.0, f32::max);
    let stroke_width = path.stroke().map_or(0.0, |stroke| stroke.width().get());

    check_reach(furthest + stroke_width, ctm)?;

    for paint in [
        path.fill().map(usvg::Fill::paint),
        path.stroke().map(usvg::Stroke::paint),
    ] {
        if let Some(usvg::Paint::Pattern(pattern)) = paint {
            check_pattern(pattern, ctm)?;
        }
    }
    Ok(())
}

/// resvg paints the whole of a pattern's tile, however large.
fn check_pattern(pattern: &usvg::Pattern, ctm: Transform) -> Result<()> {
    let (scale_x, scale_y) = ctm.pre_concat(pattern.transform()).get_scale();
    let width = (pattern.rect().width() * scale_x).ceil();
    let height = (pattern.rect().height() * scale_y).ceil();

    limits::LAYER_BYTES.check((4.0 * width * height) as usize)?;
    check_group(pattern.root(), Transform::from_scale(scale_x, scale_y))
}
