//! Conversions between kurbo's geometry and that of tiny-skia, which usvg and resvg use.

use kurbo::{BezPath, PathEl, Point};
use resvg::tiny_skia::{self, PathSegment};

pub fn to_skia_path(path: &BezPath) -> Option<tiny_skia::Path> {
    let count = path.elements().len();
    let mut builder = tiny_skia::PathBuilder::with_capacity(count, count * 3);

    for element in path.elements() {
        match *element {
            PathEl::MoveTo(p) => builder.move_to(p.x as f32, p.y as f32),
            PathEl::LineTo(p) => builder.line_to(p.x as f32, p.y as f32),
            PathEl::QuadTo(c, p) => builder.quad_to(c.x as f32, c.y as f32, p.x as f32, p.y as f32),
            PathEl::CurveTo(b, c, p) => builder.cubic_to(
                b.x as f32, b.y as f32, c.x as f32, c.y as f32, p.x as f32, p.y as f32,
            ),
            PathEl::ClosePath => builder.close(),
        }
    }
    builder.finish()
}

pub fn from_skia_path(path: &tiny_skia::Path) -> BezPath {
    let point = |p: tiny_skia::Point| Point::new(p.x.into(), p.y.into());
    let element = |segment| match segment {
        PathSegment::MoveTo(p) => PathEl::MoveTo(point(p)),
        PathSegment::LineTo(p) => PathEl::LineTo(point(p)),
        PathSegment::QuadTo(c, p) => PathEl::QuadTo(point(c), point(p)),
        PathSegment::CubicTo(b, c, p) => PathEl::CurveTo(point(b), point(c), point(p)),
        PathSegment::Close => PathEl::ClosePath,
    };
    path.segments().map(element).collect()
}
