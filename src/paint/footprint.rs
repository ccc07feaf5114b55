//! Marks the pixels that an item may have drawn, more closely than its bounds do.

use kurbo::{Affine, ParamCurve, ParamCurveExtrema, PathEl};

use super::area::Area;
use super::context::{NodeStage, PlacementTarget};
use super::display_list::PlacedNode;
use crate::scene::{Content, STROKE_ERROR, Shape};

/// A stroke is followed only if its bounds are this wide, and it has no more segments than this.
const MIN_WIDTH: usize = 160;
const MAX_SEGMENTS: usize = 48;

/// Each segment is marked in stretches of about this many pixels, and in no more than so many.
const STRETCH_PIXELS: f64 = 48.0;
const MAX_STRETCHES: f64 = 32.0;

/// Marks all that a node draws within its bounds. A ring is only damaged along its line.
pub fn mark_footprint(source: Option<&PlacedNode>, bounds: Area, target: PlacementTarget) {
    let wide = source.filter(|_| bounds.width() >= MIN_WIDTH);
    let Some((shape, reach, ctm)) = wide.and_then(as_bare_stroke) else {
        return target.mark_damage(bounds);
    };

    mark_bands(bounds, target);
    for segment in shape.outline.path.segments() {
        let size = ParamCurveExtrema::bounding_box(&(ctm * segment))
            .size()
            .max_side();
        let count = (size / STRETCH_PIXELS).clamp(1.0, MAX_STRETCHES).ceil();

        for index in 0..count as usize {
            let stretch = segment.subsegment(index as f64 / count..(index + 1) as f64 / count);
            let around = ParamCurveExtrema::bounding_box(&stretch).inflate(reach, reach);
            let around = ctm.transform_rect_bbox(around);

            // Flattening and anti-aliasing go less than a pixel further.
            let error = 1.0 + STROKE_ERROR;
            target.mark_damage(Area::around(around.inflate(error, error)).intersect(bounds));
        }
    }
}

/// Has each band of some bounds look at what is in it again. What it caches depends on which items
/// are there, even on those that draw nothing in it.
pub fn mark_bands(bounds: Area, target: PlacementTarget) {
    target.mark_damage(bounds.column(bounds.x0).intersect(bounds));
}

/// A shape that has only a stroke, how far that reaches from its path, and its matrix.
fn as_bare_stroke(source: &PlacedNode) -> Option<(&Shape, f64, Affine)> {
    let PlacedNode { node, stage, ctm } = source;
    let ctm = match stage {
        NodeStage::Whole if node.effects.is_none() => *ctm * node.transform,
        NodeStage::Content => *ctm,
        _ => return None,
    };

    let Content::Shape(shape) = &node.content else {
        return None;
    };
    let stroke = shape.style.stroke_style.as_ref()?;

    // A subpath of no length has no segment, but may have caps.
    let elements = shape.outline.path.elements();
    let is_dot = |pair: &[PathEl]| matches!(pair, [PathEl::MoveTo(_), PathEl::ClosePath]);
    let is_simple = elements.len() <= MAX_SEGMENTS && !elements.windows(2).any(is_dot);
    (shape.style.fill.is_none() && !stroke.is_non_scaling && is_simple)
        .then(|| (&**shape, stroke.reach(), ctm))
}
