//! What is under a point (SVG 2 §15.5).

use glam::DVec3;
use kurbo::{Affine, BezPath, PathEl, Point, Shape as _};

use super::tree::{Clipping, Content, Node, Shape, Spatial};
use crate::base::{limits, stack};
use crate::css::value::FillRule;
use crate::document::ElementId;
use crate::geometry::transform::Homography;

/// Depths are rounded to this many steps in a unit, so that of planes at one depth the later is on
/// top.
const DEPTH_STEPS: f64 = 1e6;

/// The topmost element at a point of the viewport that takes the pointer, then all that hold it,
/// out to the root. For a copy that `<use>` made, those are the `<use>` and its ancestors.
pub fn hit_test(scene: &Node, point: Point) -> Vec<ElementId> {
    hit_node(scene, point, Affine::IDENTITY).unwrap_or_default()
}

/// `point` is in the coordinates of the node's parent, and `parent_ctm` maps those to the viewport.
fn hit_node(node: &Node, point: Point, parent_ctm: Affine) -> Option<Vec<ElementId>> {
    // That spares most nodes a look at their content.
    if node.summary.is_hit_within_bounds && !node.pointer_bounds()?.contains(point) {
        return None;
    }

    let point = node.transform.inverse() * point;
    let ctm = parent_ctm * node.transform;

    let mut clips = node.effects.iter().flat_map(|effects| &effects.clips);
    if !point.is_finite() || !clips.all(|clip| is_in_clip(clip, point, ctm)) {
        return None;
    }

    let mut elements = stack::descend(|| hit_content(&node.content, point, ctm))?;
    elements.extend(node.element);
    Some(elements)
}

fn hit_content(content: &Content, point: Point, ctm: Affine) -> Option<Vec<ElementId>> {
    if !content.pointer_bounds()?.contains(point) {
        return None;
    }

    match content {
        Content::Group(group) => group
            .children
            .iter()
            .rev()
            .find_map(|child| hit_node(child, point, ctm)),
        Content::Shape(shape) => hits_shape(shape, point, ctm).then(Vec::new),
        Content::Boxed(boxed) => (boxed.takes_pointer && boxed.bbox.contains(point)).then(Vec::new),
        Content::Text(text) => hit_node(text.node(), point, ctm),
        Content::Deferred(deferred) => hit_node(deferred.node(), point, ctm),
        Content::Spatial(spatial) => hit_nearest_plane(spatial, point, ctm),
        Content::Bitmap(..) => None,
    }
}

fn hit_nearest_plane(spatial: &Spatial, point: Point, ctm: Affine) -> Option<Vec<ElementId>> {
    let mut nearest: Option<(f64, Vec<ElementId>)> = None;
    for plane in spatial.planes() {
        let to_plane = Homography::of(&plane.matrix).inverse();
        let Some(local) = to_plane.and_then(|to_plane| to_plane.map(point)) else {
            continue;
        };
        let Some(mut elements) = hit_node(&plane.node, local, ctm) else {
            continue;
        };
        elements.extend(plane.ancestors.iter().rev());

        let z = plane
            .matrix
            .project_point3(DVec3::new(local.x, local.y, 0.0))
            .z;
        let depth = (z * DEPTH_STEPS).round();
        if nearest.as_ref().is_none_or(|(other, _)| depth >= *other) {
            nearest = Some((depth, elements));
        }
    }
    nearest.map(|(_, elements)| elements)
}

fn is_in_clip(clip: &Clipping, point: Point, ctm: Affine) -> bool {
    match clip {
        Clipping::Path(path) => fill_contains(
            &path.outline.path,
            path.transform.inverse() * point,
            path.rule,
        ),
        Clipping::Content(content) => stack::descend(|| hit_node(content, point, ctm)).is_some(),
    }
}

fn hits_shape(shape: &Shape, point: Point, ctm: Affine) -> bool {
    let targets = shape.style.pointer_targets;
    let bbox = shape.outline.bbox();
    let hits_fill = || fill_contains(&shape.outline.path, point, shape.style.fill_rule);
    if bbox.contains(point) && (targets.bbox || targets.fill && hits_fill()) {
        return true;
    }

    let Some(stroke) = shape.style.stroke_style.as_ref().filter(|_| targets.stroke) else {
        return false;
    };
    if !stroke.is_non_scaling && !bbox.inflate(stroke.reach(), stroke.reach()).contains(point) {
        return false;
    }

    let area = shape.stroke_area(ctm, 1.0, |dashes| limits::DASHES.allows(dashes));
    area.is_some_and(|area| fill_contains(&area, point, FillRule::NonZero))
}

fn fill_contains(path: &BezPath, point: Point, rule: FillRule) -> bool {
    let mut winding = 0;
    for subpath in path
        .elements()
        .chunk_by(|_, next| !matches!(next, PathEl::MoveTo(_)))
    {
        // Filling closes open subpaths.
        let closed: BezPath = subpath.iter().copied().chain([PathEl::ClosePath]).collect();
        winding += closed.winding(point);
    }

    match rule {
        FillRule::NonZero => winding != 0,
        FillRule::EvenOdd => winding % 2 != 0,
    }
}
