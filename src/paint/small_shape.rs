//! Small shapes: those of a few pixels and of plain colours, such as particles.
//!
//! vello_cpu's strips pay off on large shapes, but cost a small shape several times what its pixels do. So
//! a batch of small shapes is drawn straight onto the canvas. They get the lines that vello_cpu would
//! flatten them to, and its arithmetic, so that a shape looks the same in a batch and out of one.

use std::cell::RefCell;

use glam::Vec2;
use kurbo::{Affine, Rect};
use vello_common::flatten::{self, FlattenCtx, Line};
use vello_common::geometry::RectU16;

use super::area::Area;
use super::brush::{Brush, PaintedArea};
use super::canvas::Canvas;
use super::coverage::{MAX_ROWS, Polygon, PolygonEdge, fill_polygon};
use crate::base::{prefetch, simd};
use crate::scene::{Paint, STROKE_ERROR, Shape};

/// In pixels. Wherever it lies, a small shape then touches no more rows than a polygon may.
const MAX_SIDE: f64 = (MAX_ROWS - 1) as f64 - 2.0 * STROKE_ERROR;

thread_local! {
    /// Kept only for its allocations.
    static FLATTENER: RefCell<(Vec<Line>, FlattenCtx)> = RefCell::default();
}

/// The fill and the stroke of a shape as lines. They hold wherever it is moved to, until it is
/// scaled or turned.
pub struct SmallShape {
    /// The corner of the shape's box, from its origin, in pixels. The edges are from that corner.
    corner: kurbo::Vec2,
    /// Bottom first.
    polygons: [Option<Polygon>; 2],
}

/// The box that a shape has under a matrix, less the matrix's translation, if it is a small shape there.
pub fn small_shape_bounds(shape: &Shape, ctm: Affine) -> Option<Rect> {
    let bounds = without_translation(ctm).transform_rect_bbox(shape.summary.bounds?);
    let style = &shape.style;

    let is_small_shape = bounds.width() <= MAX_SIDE
        && bounds.height() <= MAX_SIDE
        && shape.summary.bleed == 0.0
        && !style.has_crisp_edges
        && style.fill.iter().chain(&style.stroke).all(Paint::is_solid);
    is_small_shape.then_some(bounds)
}

pub fn without_translation(matrix: Affine) -> Affine {
    matrix.with_translation(kurbo::Vec2::ZERO)
}

impl SmallShape {
    /// `corner` is that of the [`small shape_bounds`].
    pub fn new(areas: [Option<PaintedArea>; 2], ctm: Affine, corner: kurbo::Vec2) -> Self {
        let to_box = ctm.with_translation(-corner);
        Self {
            corner,
            polygons: areas.map(|area| flattened(area?, to_box)),
        }
    }

    pub fn prefetch(&self) {
        for polygon in self.polygons.iter().flatten() {
            prefetch::value(&*polygon.edges);
        }
    }

    /// `bounds` are the pixels that it touches under `ctm`.
    pub fn draw(&self, ctm: Affine, bounds: Area, canvas: &mut Canvas) {
        for index in 0..canvas.parts.len() {
            let part = canvas.parts[index];
            if bounds.overlaps(part) {
                self.draw_in(part, ctm, bounds.intersect(part), canvas);
            }
        }
    }

    fn draw_in(&self, part: Area, ctm: Affine, shown: Area, canvas: &mut Canvas) {
        let offset = ctm.translation() + self.corner - shown.rect().origin().to_vec2();
        let offset = Vec2::new(offset.x as f32, offset.y as f32);
        for polygon in self.polygons.iter().flatten() {
            fill_polygon(polygon, offset, shown, part, canvas);
        }
    }
}

fn flattened(area: PaintedArea, to_box: Affine) -> Option<Polygon> {
    let Brush::Solid(color) = area.brush else {
        return None;
    };

    // The flattener leaves out lines above the top, where rounding could put those of the box's edge.
    const MARGIN: f32 = 1.0;
    let matrix = to_box.then_translate(kurbo::Vec2::splat(MARGIN.into()));
    let in_box = |point: flatten::Point| Vec2::new(point.x, point.y) - MARGIN;
    let everywhere = RectU16::new(0, 0, u16::MAX, u16::MAX);

    FLATTENER.with_borrow_mut(|(lines, context)| {
        lines.clear();
        flatten::fill(simd::level(), area.path, matrix, lines, context, everywhere);

        let mut edges = Vec::with_capacity(lines.len());
        for line in lines {
            edges.extend(PolygonEdge::between(in_box(line.p0), in_box(line.p1)));
        }
        Some(Polygon {
            edges: edges.into(),
            rule: area.rule,
            color: color.premultiply().to_rgba8().to_u8_array(),
        })
    })
}
