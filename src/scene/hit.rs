//! Questions about a resolved scene: what is under a point, and where each element is.

use glam::DMat4;
use kurbo::{Affine, BezPath, PathEl, Point, Rect, Shape as _};
use rustc_hash::FxHashMap;

use super::{Clip, Content, Node, Shape};
use crate::document::ElementId;
use crate::transform::{Homography, flatten, from_affine};

/// The topmost element at a point of the viewport that takes the pointer, then all that hold it, out to the root.
/// For a copy that `<use>` made, those are the `<use>` and its ancestors.
pub fn hit(scene: &Node, point: Point) -> Vec<ElementId> {
    hit_node(scene, point, Affine::IDENTITY).unwrap_or_default()
}

fn hit_node(node: &Node, point: Point, outer: Affine) -> Option<Vec<ElementId>> {
    crate::stack::descend(|| {
        let (point, ctm) = (node.transform.inverse() * point, outer * node.transform);
        let inside = |clip: &Clip| match clip {
            Clip::Path { outline, transform, even_odd } => {
                contains(&outline.path, transform.inverse() * point, *even_odd)
            }
            Clip::Content(content) => hit_node(content, point, ctm).is_some(),
        };
        if !point.is_finite() || !node.effects.iter().flat_map(|effects| &effects.clips).all(inside) {
            return None;
        }
        let mut elements = match &node.content {
            Content::Group(group) => group.children.iter().rev().find_map(|child| hit_node(child, point, ctm))?,
            Content::Shape(shape) => hits_shape(shape, point, ctm).then(Vec::new)?,
            Content::Text(text)
                if text
                    .summary()
                    .bounds
                    .is_none_or(|bounds| bounds.inflate(bounds.height(), bounds.height()).contains(point)) =>
            {
                hit_node(text.node(), point, ctm)?
            }
            Content::Boxed(boxed) => (boxed.hittable && boxed.area.contains(point)).then(Vec::new)?,
            Content::Spatial(spatial) => {
                let hits = spatial.planes().into_iter().filter_map(|plane| {
                    let local = Homography::of(&plane.matrix).inverse()?.map(point)?;
                    let mut elements = hit_node(&plane.node, local, ctm)?;
                    elements.extend(plane.holders.iter().rev());
                    // Rounded, so that of planes at one depth the later is on top.
                    Some(((plane.matrix.project_point3((local.x, local.y, 0.0).into()).z * 1e6).round(), elements))
                });
                hits.max_by(|a, b| (a.0 + 0.0).total_cmp(&(b.0 + 0.0)))?.1
            }
            Content::Text(_) | Content::Bitmap(..) | Content::Foreign(_) => return None,
        };
        elements.extend(node.element);
        Some(elements)
    })
}

fn hits_shape(shape: &Shape, point: Point, ctm: Affine) -> bool {
    let (targets, bbox) = (shape.look.targets, shape.outline.bbox());
    let near = |pen: &super::shape::Pen| pen.non_scaling || bbox.inflate(pen.reach(), pen.reach()).contains(point);
    bbox.contains(point) && (targets.bbox || targets.fill && contains(&shape.outline.path, point, shape.look.even_odd))
        || targets.stroke
            && shape.look.pen.as_deref().is_some_and(near)
            && shape.stroke_area(ctm, 1.0).is_some_and(|area| contains(&area, point, false))
}

/// Whether filling the path covers a point. Filling closes open subpaths.
fn contains(path: &BezPath, point: Point, even_odd: bool) -> bool {
    let subpaths = path.elements().chunk_by(|_, next| !matches!(next, PathEl::MoveTo(_)));
    let winding: i32 = subpaths
        .map(|subpath| subpath.iter().copied().chain([PathEl::ClosePath]).collect::<BezPath>().winding(point))
        .sum();
    if even_odd { winding % 2 != 0 } else { winding != 0 }
}

/// Where an element is drawn.
#[derive(Clone, Copy)]
pub struct Located {
    /// From its parent's coordinates to the viewport's.
    pub outer: DMat4,
    /// From its own coordinates to the viewport's.
    pub ctm: DMat4,
    pub bbox: Option<Rect>,
    /// The box that its `transform-box` names, if that depends on its content.
    pub stroke_bbox: Option<Rect>,
}

/// Finds the first place where each wanted element is drawn.
pub fn locate(scene: &Node, wanted: &dyn Fn(ElementId) -> bool) -> FxHashMap<ElementId, Located> {
    let mut found = FxHashMap::default();
    visit(scene, &DMat4::IDENTITY, false, wanted, &mut found);
    found
}

fn visit(
    node: &Node,
    outer: &DMat4,
    in_context: bool,
    wanted: &dyn Fn(ElementId) -> bool,
    found: &mut FxHashMap<ElementId, Located>,
) {
    crate::stack::descend(|| {
        let (own, content, preserves) = match &node.content {
            Content::Spatial(spatial) => (spatial.matrix, &spatial.inner.content, spatial.preserves),
            content => (from_affine(node.transform), content, in_context && node.is_run()),
        };
        // A parent that does not share its space shows the child's picture, flat.
        let ctm =
            if in_context || crate::transform::is_2d(outer) { *outer * own } else { flatten(outer) * flatten(&own) };
        if let Some(element) = node.element.filter(|element| wanted(*element)) {
            found.entry(element).or_insert_with(|| Located {
                outer: *outer,
                ctm,
                bbox: content.bbox(),
                stroke_bbox: content.stroke_bbox(),
            });
        }
        content.children().iter().for_each(|child| visit(child, &ctm, preserves, wanted, found));
    })
}
