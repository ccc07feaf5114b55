//! A pattern of a few tiles as copies of its content, as a CSS background mostly is.

use std::sync::Arc;

use kurbo::{Affine, Rect};

use crate::geometry::outline::Outline;
use crate::scene::{ClipPath, Content, Effects, Node, PaintSource, Shape, ShapeStyle};

/// Each tile may cost a player a matte, so a pattern with more is better off as a picture.
const MAX_TILES: f64 = 4.0;

/// So is one whose tile has more nodes, since each copy is written out.
const MAX_TILE_NODES: u32 = 16;

/// Nodes that draw a shape with no pattern. `None` unless its fill is one of a few tiles.
pub fn as_tiles(shape: &Shape) -> Option<Vec<Arc<Node>>> {
    let fill = shape.style.fill.as_ref()?;
    let PaintSource::Pattern(pattern) = &fill.source else {
        return None;
    };

    let size = pattern.tile_size;
    let to_grid =
        (pattern.transform * Affine::scale_non_uniform(size.width, size.height)).inverse();
    let grid = to_grid.transform_rect_bbox(shape.outline.bbox());
    let Rect { x0, y0, x1, y1 } = grid.inflate(-1e-9, -1e-9).expand();
    let is_simple = pattern.content.summary().node_count <= MAX_TILE_NODES;
    if !is_simple || !(1.0..=MAX_TILES).contains(&((x1 - x0) * (y1 - y0))) {
        return None;
    }

    let content = Node::new(pattern.content_transform, pattern.content.clone()).finish();
    let tile = Node::clipped(content, Outline::rect(size.to_rect()));
    let mut tiles = Vec::new();
    for row in 0..(y1 - y0) as u8 {
        for column in 0..(x1 - x0) as u8 {
            let (x, y) = (x0 + f64::from(column), y0 + f64::from(row));
            let transform =
                pattern.transform * Affine::translate((x * size.width, y * size.height));
            tiles.push(
                Node {
                    transform,
                    ..Node::clone(&tile)
                }
                .finish(),
            );
        }
    }

    let mut filled = Node::new(
        Affine::IDENTITY,
        Content::boxed(shape.outline.bbox(), false, Some(Node::group(tiles))),
    );
    filled.opacity = fill.opacity;
    filled.effects = Some(Arc::new(Effects::clip(ClipPath {
        rule: shape.style.fill_rule,
        ..ClipPath::new(shape.outline.clone())
    })));

    let stroke_only = ShapeStyle {
        fill: None,
        ..shape.style.clone()
    };
    let stroked = Node::of(Content::shape(shape.outline.clone(), stroke_only));
    Some(match shape.style.paints_stroke_first {
        true => vec![stroked, filled.finish()],
        false => vec![filled.finish(), stroked],
    })
}
