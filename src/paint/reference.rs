//! The reference path: the frame as static SVG, read by usvg and painted by resvg, with nothing kept.

use kurbo::{Affine, Size};
use resvg::tiny_skia;

use super::area::Area;
use super::surface::Surface;
use super::{Job, Studio};
use crate::deadline::Effort;
use crate::document::Dom;
use crate::error::{Error, Result};
use crate::png::PngEncoder;
use crate::scene::{Content, Node, Raster, snapshot};
use crate::stack::with_room;

/// What SVG cannot express, such as a plane in perspective, becomes an image at the canvas's resolution.
pub fn static_svg(scene: &Node, dom: &Dom, width: usize, height: usize, pixel: f64, effort: Effort) -> Result<String> {
    let canvas = Area::sized(width, height);
    let rasterize = |content: &Content, ctm: Affine, job: Job| {
        let area = Area::around(ctm.transform_rect_bbox(content.summary().bounds?).inflate(2.0, 2.0)).intersect(canvas);
        let pixels = Surface::once(content, ctm, area, job)?;
        let png = PngEncoder::new(area.width(), area.height(), true).encode(&pixels).to_vec();
        Some(Raster { png, area: area.rect() })
    };
    let size = Size::new(width as f64, height as f64);
    Studio::default().paint(pixel, effort.serial(), |job| {
        with_room(|| snapshot(scene, dom, size, pixel, &|content, ctm| rasterize(content, ctm, job)))
    })
}

pub fn usvg_tree(svg: &str) -> Result<usvg::Tree> {
    let mut resolvers = usvg::Resolvers::default();
    resolvers.image_href.resolve_string = Box::new(|_, _, _| None);
    with_room(|| usvg::Tree::from_str(svg, &usvg::Options::default(), &resolvers))
        .map_err(|cause| Error::malformed(format!("usvg cannot read the frame: {cause}")))
}

/// Premultiplied RGBA.
pub fn render_with_resvg(tree: &usvg::Tree) -> Result<Vec<u8>> {
    let size = tree.size().to_int_size();
    let mut target =
        tiny_skia::Pixmap::new(size.width(), size.height()).ok_or_else(|| crate::limits::CANVAS_PIXELS.error())?;
    with_room(|| check_sizes(tree.root(), tiny_skia::Transform::identity()))?;
    with_room(|| resvg::render(tree, tiny_skia::Transform::identity(), &mut target.as_mut()));
    Ok(target.take())
}

/// resvg paints the whole of a pattern's tile, however large, and its rasterizer panics on far-off points.
fn check_sizes(group: &usvg::Group, outer: tiny_skia::Transform) -> Result<()> {
    let ctm = outer.pre_concat(group.transform());
    group.mask().map_or(Ok(()), |mask| check_sizes(mask.root(), ctm))?;
    for clip in std::iter::successors(group.clip_path(), |clip| clip.clip_path()) {
        check_sizes(clip.root(), ctm.pre_concat(clip.transform()))?;
    }
    for child in group.children() {
        let paints = match child {
            usvg::Node::Group(group) => check_sizes(group, ctm).map(|()| [None, None])?,
            usvg::Node::Path(path) => {
                let (hull, pen) = (path.data().bounds(), path.stroke().map_or(0.0, |stroke| stroke.width().get()));
                let sides = [hull.left(), hull.top(), hull.right(), hull.bottom()];
                let (far, (across, down)) = (sides.map(f32::abs).into_iter().fold(0.0, f32::max), ctm.get_scale());
                crate::limits::RESVG_REACH
                    .check(((far + pen) * across.max(down) + ctm.tx.abs().max(ctm.ty.abs())) as usize)?;
                [path.fill().map(usvg::Fill::paint), path.stroke().map(usvg::Stroke::paint)]
            }
            _ => continue,
        };
        for paint in paints.into_iter().flatten() {
            let usvg::Paint::Pattern(pattern) = paint else { continue };
            let (across, down) = ctm.pre_concat(pattern.transform()).get_scale();
            let sides = [pattern.rect().width() * across, pattern.rect().height() * down];
            crate::limits::LAYER_BYTES.check((4.0 * sides[0].ceil() * sides[1].ceil()) as usize)?;
            check_sizes(pattern.root(), tiny_skia::Transform::from_scale(across, down))?;
        }
    }
    Ok(())
}
