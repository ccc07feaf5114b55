//! A plane in true perspective. Shapes of one colour are projected as geometry, which is exact at
//! any size. Everything else is warped.

use std::sync::Arc;

use kurbo::{Affine, BezPath, PathEl, Point, Rect};

use super::warp::warp;
use crate::base::stack;
use crate::css::value::BlendMode;
use crate::geometry::outline::Outline;
use crate::geometry::transform::Homography;
use crate::paint::area::Area;
use crate::paint::brush::Brush;
use crate::paint::context::{NodeStage, PaintContext};
use crate::paint::display_list::{Compositing, DisplayItem, ItemKind, ShapeItem};
use crate::paint::picture::max_scale;
use crate::scene::{Content, Effects, Node, Paint, STROKE_ERROR, Shape, Summary};

/// How far a curve may be from the lines that stand for it, in pixels. It is no finer than a share
/// of the path's size, which bounds the number of lines, nor than a least amount.
const TOLERANCE: f64 = 0.05;
const MIN_RELATIVE_TOLERANCE: f64 = 1e-6;
const MIN_TOLERANCE: f64 = 1e-9;

/// Polygons are cut this many pixels outside the window, so that the cut is not seen.
const CUT_MARGIN: f64 = 2.0;

#[derive(Clone, Copy)]
pub struct Projector<'a> {
    pub window: Area,
    pub context: PaintContext<'a>,
}

impl Projector<'_> {
    /// The pixels on which a subtree is seen.
    pub fn bounds(self, summary: &Summary, view: Homography) -> Area {
        let margin = f64::from(summary.bleed) * self.context.pixel_size + STROKE_ERROR;
        let window = self.window.rect().inflate(margin, margin);

        match summary
            .bounds
            .and_then(|bounds| view.map_rect(bounds, Some(window)))
        {
            Some(seen) => Area::around(seen.inflate(margin, margin)).intersect(self.window),
            None => Area::default(),
        }
    }

    pub fn project(self, node: &Node, parent_view: Homography) -> DisplayItem {
        let bounds = self.bounds(&node.summary, parent_view);
        if bounds.is_empty() {
            return DisplayItem::default();
        }

        let view = parent_view.after(node.transform);
        let mut compositing = Compositing::of(node, Affine::IDENTITY);
        let children = match stack::descend(|| self.as_geometry(node, view, bounds)) {
            Some(children) => children,
            None => {
                // The texture has them in it.
                compositing.clips.clear();
                Vec::from_iter(self.as_texture(node, view, bounds))
            }
        };

        for clip in &mut compositing.clips {
            let view = view.after(clip.transform);
            let bbox = clip.outline.bbox();
            let tangent = self.largest_tangent(bbox, view).unwrap_or(Affine::IDENTITY);

            clip.outline = Outline::new(self.project_path(&clip.outline.path, bbox, view, tangent));
            clip.transform = Affine::IDENTITY;
        }
        DisplayItem::transient(bounds, ItemKind::group(children, compositing))
    }

    /// `None` if the node must be warped.
    fn as_geometry(self, node: &Node, view: Homography, bounds: Area) -> Option<Vec<DisplayItem>> {
        if NodeStage::Whole.next(node) != NodeStage::Content {
            return None;
        }

        let children = match &node.content {
            Content::Group(group) => &group.children,
            Content::Text(text) => std::slice::from_ref(text.node()),
            Content::Deferred(deferred) => std::slice::from_ref(deferred.node()),
            Content::Boxed(boxed) => boxed.inner.as_slice(),
            Content::Shape(shape)
                if shape
                    .style
                    .fill
                    .iter()
                    .chain(&shape.style.stroke)
                    .all(Paint::is_solid) =>
            {
                let item = self.project_shape(shape, view, bounds).map(ItemKind::Shape);
                return Some(Vec::from_iter(
                    item.map(|kind| DisplayItem::transient(bounds, kind)),
                ));
            }
            _ => return None,
        };
        Some(
            children
                .iter()
                .map(|child| self.project(child, view))
                .collect(),
        )
    }

    /// All of a node but its opacity and its blending, which apply on the screen.
    fn as_texture(self, node: &Node, view: Homography, bounds: Area) -> Option<DisplayItem> {
        let mut flat = Node::new(Affine::IDENTITY, node.content.clone());
        flat.effects = node.effects.as_deref().map(|effects| {
            Arc::new(Effects {
                blend_mode: BlendMode::Normal,
                ..effects.clone()
            })
        });

        let picture = warp(flat.finish(), view, bounds, self.context)?;
        Some(DisplayItem::transient(
            bounds,
            ItemKind::Picture(Box::new(picture)),
        ))
    }

    fn project_shape(self, shape: &Shape, view: Homography, bounds: Area) -> Option<ShapeItem> {
        let Self { context, .. } = self;
        let style = &shape.style;
        let bbox = shape.outline.bbox();
        let reach = style
            .stroke_style
            .as_ref()
            .map_or(0.0, |stroke| stroke.width);
        let tangent = self.largest_tangent(bbox.inflate(reach, reach), view)?;

        let project = |path: &BezPath| {
            Self {
                window: bounds,
                context,
            }
            .project_path(path, bbox, view, tangent)
        };
        let brush = |paint: &Paint| Brush::of(paint, 1.0, tangent, context);

        let fill = style.fill.as_ref().and_then(brush);
        let fill_area = fill.as_ref().map(|_| project(&shape.outline.path));
        let stroke = style.stroke.as_ref().and_then(brush).and_then(|brush| {
            let area = shape.stroke_area(tangent, context.pixel_size, |count| {
                context.allow_dashes(count)
            })?;
            Some((Arc::new(project(&area)), brush))
        });

        Some(ShapeItem {
            geometry_version: None,
            small_shape: None,
            outline: Outline::new(fill_area.unwrap_or_default()),
            ctm: Affine::IDENTITY,
            fill,
            fill_rule: style.fill_rule,
            stroke,
            paints_stroke_first: style.paints_stroke_first,
            has_crisp_edges: style.has_crisp_edges,
            is_enormous: false,
        })
    }

    /// The affine map that agrees with the view where the visible part of a rectangle is most
    /// enlarged.
    fn largest_tangent(self, rect: Rect, view: Homography) -> Option<Affine> {
        let inverse = view.inverse()?;
        let corners = view.map_corners(rect, Some(self.window.rect()));

        let tangents = corners
            .into_iter()
            .filter_map(|corner| view.tangent(inverse.map(corner)?));
        tangents.max_by(|a, b| max_scale(*a).total_cmp(&max_scale(*b)))
    }

    /// Straight lines stay straight in perspective, so a flattened path projects exactly.
    fn project_path(
        self,
        path: &BezPath,
        bbox: Rect,
        view: Homography,
        tangent: Affine,
    ) -> BezPath {
        let tolerance = (TOLERANCE / max_scale(tangent))
            .max(bbox.size().max_side() * MIN_RELATIVE_TOLERANCE)
            .max(MIN_TOLERANCE);

        let mut polygons: Vec<Vec<Point>> = Vec::new();
        kurbo::flatten(path, tolerance, |element| {
            match (element, polygons.last_mut()) {
                (PathEl::MoveTo(point), _) => polygons.push(vec![point]),
                (PathEl::LineTo(point), Some(polygon)) => polygon.push(point),
                _ => {}
            }
        });

        let window = self.window.rect().inflate(CUT_MARGIN, CUT_MARGIN);
        let mut projected = BezPath::new();
        for polygon in polygons {
            let mut points = view.map_polygon(polygon, Some(window)).into_iter();
            projected.extend(points.next().map(PathEl::MoveTo));
            projected.extend(points.map(PathEl::LineTo));
        }
        projected
    }
}
