//! A plane in true perspective.
//!
//! Shapes of one colour are projected as geometry, which is exact at any size. Everything else is painted in pieces,
//! each small enough that the projection is nearly affine across it, at twice its resolution on the screen, and then
//! sampled. So a texture is never enlarged, and never reduced by enough to shimmer.

use std::sync::Arc;

use kurbo::{Affine, BezPath, PathEl, Point, Rect};
use rayon::prelude::*;

use super::Job;
use super::area::Area;
use super::brush::{Brush, Picture, stretch};
use super::placed::{Body, Drawing, Group, Placed, Step, Wrapping};
use super::surface::{Surface, pixmap};
use crate::pixels::{LANES, gather, spread};
use crate::scene::{Content, Node, Paint, Shape, Source};
use crate::transform::Homography;
use crate::value::Outline;

const OVERSAMPLING: f64 = 2.0;
/// How far from the identity the projection may be, once a piece's own affine map is taken out.
const MOST_DISTORTION: f64 = 0.3;
const SMALLEST_PIECE: usize = 16;

#[derive(Clone, Copy)]
pub struct Projection<'a> {
    pub window: Area,
    pub job: Job<'a>,
}

impl Projection<'_> {
    /// The pixels on which some bounds are seen.
    pub fn bounds(self, bounds: Option<Rect>, bleed: f32, view: Homography) -> Area {
        let margin = f64::from(bleed) * self.job.pixel;
        let seen = bounds.and_then(|bounds| view.map_rect(bounds, Some(self.window.rect().inflate(margin, margin))));
        seen.map_or(Area::default(), |seen| Area::around(seen.inflate(margin, margin)).intersect(self.window))
    }

    pub fn node(self, node: &Arc<Node>, outer: Homography) -> Placed {
        crate::stack::descend(|| {
            let (bounds, view) =
                (self.bounds(node.summary.bounds, node.summary.bleed, outer), outer.after(node.transform));
            if bounds.is_empty() {
                return Placed::default();
            }
            let whole = |node| self.node(node, view);
            let solid =
                |paint: &Option<Paint>| paint.as_ref().is_none_or(|paint| matches!(paint.source, Source::Solid(_)));
            let children = match (&node.content, Step::Whole.next(node)) {
                (Content::Group(group), Step::Content) => group.children.iter().map(whole).collect(),
                (Content::Text(text), Step::Content) => vec![whole(text.node())],
                (Content::Boxed(boxed), Step::Content) => boxed.inner.iter().map(whole).collect(),
                (Content::Shape(shape), Step::Content) if solid(&shape.look.fill) && solid(&shape.look.stroke) => self
                    .shape(shape, view, bounds)
                    .map(|drawing| Placed::passing(bounds, Body::Shape(drawing)))
                    .into_iter()
                    .collect(),
                _ => {
                    let effects = node
                        .effects
                        .as_deref()
                        .map(|effects| Arc::new(crate::scene::Effects { blend: None, ..effects.clone() }));
                    let flat = Node { effects, ..Node::new(Affine::IDENTITY, node.content.clone()) }.finish();
                    let picture = self.warp(flat, view, bounds);
                    let wrapping = Wrapping { clips: Vec::new(), ..Wrapping::of(node, Affine::IDENTITY) };
                    let children = picture
                        .map(|picture| Placed::passing(bounds, Body::Picture(Box::new(picture))))
                        .into_iter()
                        .collect();
                    return Placed::passing(bounds, Body::Group(Group::of(children, wrapping)));
                }
            };
            let mut wrapping = Wrapping::of(node, Affine::IDENTITY);
            for (outline, placed, _) in &mut wrapping.clips {
                let view = view.after(*placed);
                let near = self.nearest(outline.bbox(), view).unwrap_or(Affine::IDENTITY);
                (*outline, *placed) =
                    (Outline::new(self.path(&outline.path, outline.bbox(), view, near)), Affine::IDENTITY);
            }
            Placed::passing(bounds, Body::Group(Group::of(children, wrapping)))
        })
    }

    /// The affine map that agrees with the view where the visible part of a rectangle is most enlarged.
    fn nearest(self, rect: Rect, view: Homography) -> Option<Affine> {
        let inverse = view.inverse()?;
        let corners = view.map_corners(rect, Some(self.window.rect())).into_iter();
        let scale = |tangent: &Affine| stretch(*tangent).0.max(stretch(*tangent).1);
        corners.filter_map(|corner| view.tangent(inverse.map(corner)?)).max_by(|a, b| scale(a).total_cmp(&scale(b)))
    }

    fn shape(self, shape: &Shape, view: Homography, bounds: Area) -> Option<Drawing> {
        let (look, bbox) = (&shape.look, shape.outline.bbox());
        let reach = look.pen.as_ref().map_or(0.0, |pen| pen.width);
        let near = self.nearest(bbox.inflate(reach, reach), view)?;
        let (this, brush) = (Self { window: bounds, ..self }, |paint: &Paint| Brush::of(paint, 1.0, near, self.job));
        let stroke =
            |brush| Some((Arc::new(this.path(&*shape.stroke_area(near, self.job.pixel)?, bbox, view, near)), brush));
        Some(Drawing {
            outline: Outline::new(if look.fill.is_some() {
                this.path(&shape.outline.path, bbox, view, near)
            } else {
                BezPath::new()
            }),
            ctm: Affine::IDENTITY,
            fill: look.fill.as_ref().and_then(brush),
            even_odd: look.even_odd,
            stroke: look.stroke.as_ref().and_then(brush).and_then(stroke),
            stroke_first: look.stroke_first,
            crisp: look.crisp,
            whole: bounds,
        })
    }

    /// Straight lines stay straight in perspective, so a flattened path projects exactly.
    fn path(self, path: &BezPath, bbox: Rect, view: Homography, near: Affine) -> BezPath {
        let tolerance = (0.05 / stretch(near).0.max(stretch(near).1)).max(bbox.size().max_side() * 1e-6).max(1e-9);
        let mut polygons: Vec<Vec<Point>> = Vec::new();
        kurbo::flatten(path, tolerance, |element| match (element, polygons.last_mut()) {
            (PathEl::MoveTo(point), _) => polygons.push(vec![point]),
            (PathEl::LineTo(point), Some(polygon)) => polygon.push(point),
            _ => {}
        });
        let window = Some(self.window.rect().inflate(2.0, 2.0));
        let element = |(index, point)| if index == 0 { PathEl::MoveTo(point) } else { PathEl::LineTo(point) };
        polygons
            .into_iter()
            .flat_map(|polygon| view.map_polygon(polygon, window).into_iter().enumerate().map(element))
            .collect()
    }

    fn warp(self, node: Arc<Node>, view: Homography, bounds: Area) -> Option<Picture> {
        let warp = Warp {
            view,
            inverse: view.inverse()?,
            extent: node.summary.bounds?,
            content: Content::group(vec![node]),
            job: self.job,
        };
        let mut pieces = Vec::new();
        warp.divide(bounds, &mut pieces);
        let mut pixels = self.job.afford(bounds).then(|| vec![0; bounds.width() * bounds.height() * 4])?;
        let paint = |&(area, tangent): &(Area, Affine)| Some((area, warp.piece(area, tangent)?));
        let painted: Vec<_> = if self.job.parallel {
            pieces.par_iter().filter_map(paint).collect()
        } else {
            pieces.iter().filter_map(paint).collect()
        };
        for (area, piece) in painted {
            let rows = pixels.chunks_mut(bounds.width() * 4).skip((area.y0 - bounds.y0) as usize);
            for (row, source) in rows.zip(piece.chunks(area.width() * 4)) {
                row[(area.x0 - bounds.x0) as usize * 4..][..source.len()].copy_from_slice(source);
            }
        }
        Some(Picture::at(pixmap(pixels, bounds), bounds))
    }
}

struct Warp<'a> {
    view: Homography,
    inverse: Homography,
    content: Content,
    extent: Rect,
    job: Job<'a>,
}

impl Warp<'_> {
    /// The corners, in the plane, of the content that is seen in an area.
    fn seen(&self, area: Area) -> Vec<Point> {
        let corners = self.view.map_corners(self.extent, Some(area.rect().inflate(1.0, 1.0)));
        corners.into_iter().filter_map(|corner| self.inverse.map(corner)).collect()
    }

    fn divide(&self, area: Area, pieces: &mut Vec<(Area, Affine)>) {
        let corners = self.seen(area);
        let middle = corners
            .iter()
            .filter_map(|&corner| self.view.map(corner))
            .fold(kurbo::Vec2::ZERO, |sum, corner| sum + corner.to_vec2());
        let Some(tangent) =
            self.inverse.map((middle / corners.len() as f64).to_point()).and_then(|middle| self.view.tangent(middle))
        else {
            return;
        };
        let distortion = |corner: &Point| {
            let [a, b, c, d, ..] = (self.view.tangent(*corner).unwrap_or(tangent) * tangent.inverse()).as_coeffs();
            (a - 1.0).abs().max(b.abs()).max(c.abs()).max((d - 1.0).abs())
        };
        let longest = area.width().max(area.height());
        if longest <= SMALLEST_PIECE
            || longest <= 1024 && corners.iter().all(|corner| distortion(corner) <= MOST_DISTORTION)
        {
            return pieces.push((area, tangent));
        }
        let (x, y) = (area.x0.midpoint(area.x1), area.y0.midpoint(area.y1));
        let halves = if area.width() > area.height() {
            [Area { x1: x, ..area }, Area { x0: x, ..area }]
        } else {
            [Area { y1: y, ..area }, Area { y0: y, ..area }]
        };
        halves.into_iter().for_each(|half| self.divide(half, pieces));
    }

    fn piece(&self, area: Area, tangent: Affine) -> Option<Vec<u8>> {
        let to_texture = Affine::scale(OVERSAMPLING) * tangent;
        let needed = self
            .seen(area)
            .into_iter()
            .map(|corner| Rect::from_origin_size(to_texture * corner, (0.0, 0.0)))
            .reduce(|a, b| a.union(b))?;
        // Right at the horizon, no piece is small enough.
        let most = Affine::scale(OVERSAMPLING)
            .transform_rect_bbox(area.rect().inflate(area.rect().width() + 4.0, area.rect().height() + 4.0));
        let texture = Area::around(needed.inflate(3.0, 3.0)).intersect(Area::around(most));
        let job = Job { pixel: self.job.pixel * OVERSAMPLING, parallel: false, ..self.job };
        let texels = Surface::once(&self.content, to_texture, texture, job)?;
        let lookup = Homography::of(&crate::transform::from_affine(
            Affine::translate((-0.5, -0.5)) * texture.placement().inverse() * to_texture,
        ))
        .0 * self.inverse.0;
        let mut pixels = Vec::with_capacity(area.width() * area.height() * 4);
        for y in area.y0..area.y1 {
            let mut point = lookup * glam::DVec3::new(f64::from(area.x0) + 0.5, f64::from(y) + 0.5, 1.0);
            for _ in 0..area.width() {
                let sample = (point.z > 0.0)
                    .then(|| bilinear(texels.as_chunks().0, texture.width(), point.x / point.z, point.y / point.z));
                pixels.extend(sample.flatten().unwrap_or_default());
                point += lookup.x_axis;
            }
        }
        Some(pixels)
    }
}

fn bilinear(texels: &[[u8; 4]], width: usize, x: f64, y: f64) -> Option<[u8; 4]> {
    if !(x >= 0.0 && y >= 0.0 && x < (width - 1) as f64 && y < 1e6) {
        return None;
    }
    let (x, y) = ((x * 256.0) as usize, (y * 256.0) as usize);
    let index = y / 256 * width + x / 256;
    let mix = |a: u64, b: u64, share: usize| {
        ((a * (256 - share as u64) + b * share as u64 + 0x0080_0080_0080_0080) >> 8) & LANES
    };
    let row = |index: usize| texels.get(index..index + 2).map(|pair| mix(spread(pair[0]), spread(pair[1]), x % 256));
    let mixed = mix(row(index)?, row(index + width)?, y % 256);
    Some(gather(mixed))
}
