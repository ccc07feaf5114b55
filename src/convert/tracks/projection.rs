//! From 3D to ordinary nodes: each plane's outlines as they are seen, in the order to paint them in.

use std::sync::Arc;

use glam::DMat4;
use kurbo::{Affine, BezPath, CubicBez, ParamCurve, PathEl, PathSeg, Point, Rect};

use super::depth::{PlanePart, painting_order};
use super::figure::largest_stretch;
use super::gradient::corners_of;
use super::perspective_paint::{projected_gradient, strips};
use super::shape::{PictureReason, stroke_area};
use crate::base::stack;
use crate::css::value::FillRule;
use crate::geometry::outline::Outline;
use crate::geometry::transform::{Homography, from_affine};
use crate::scene::{
    ClipPath, Clipping, Content, Effects, Mask, Node, Paint, PaintSource, Shape, ShapeStyle,
    Spatial, SpatialStyle,
};

/// A curve is drawn as at most this many, before it is drawn as lines.
const MAX_PIECES: u32 = 16;

#[derive(Clone, Copy)]
pub struct PlaneProjector {
    /// What may be seen. This and the tolerance are in the coordinates that the planes are seen in.
    pub window: Rect,
    pub tolerance: f64,
    /// From those coordinates to the canvas, where a pixel of the viewport has some size.
    pub ctm: Affine,
    pub pixel_size: f64,
    pub is_moving: bool,
}

impl PlaneProjector {
    /// What can only be a picture is left as a plane of its own, for which this then fails.
    pub fn flatten(self, spatial: &Spatial) -> Result<Vec<Arc<Node>>, PictureReason> {
        let planes = spatial.planes();
        if let [only] = &planes[..]
            && !spatial.preserves_3d
        {
            return Ok(vec![self.seen(&only.node, only.matrix)?]);
        }

        let parts = planes.iter().enumerate().filter_map(|(index, plane)| {
            PlanePart::whole(
                index,
                &plane.matrix,
                plane.node.summary.bounds?,
                self.window,
            )
        });
        let overlap = 0.5 / largest_stretch(self.ctm);
        let parts = painting_order(parts.collect(), overlap);

        let mut nodes = Vec::new();
        for part in parts.ok_or("has too many planes that cross")? {
            let plane = &planes[part.plane];
            let mut node = self.seen_or_left(&plane.node, plane.matrix);
            if part.is_cut {
                node = Node::clipped(node, Outline::polygon(part.polygon));
            }

            // The element keeps one plane from being followed as another.
            let mut named = Node::new(Affine::IDENTITY, Content::group(vec![node]));
            named.element = plane.ancestors.last().copied();
            nodes.push(named.finish());
        }
        Ok(nodes)
    }

    fn seen_or_left(self, node: &Arc<Node>, matrix: DMat4) -> Arc<Node> {
        stack::descend(|| self.seen(node, matrix)).unwrap_or_else(|_| {
            let style = SpatialStyle {
                matrix: matrix * from_affine(node.transform),
                preserves_3d: false,
                hides_backface: false,
            };
            style.node(Node {
                is_moving: self.is_moving,
                ..Node::clone(node)
            })
        })
    }

    /// A node of a plane, as it is seen.
    fn seen(self, node: &Arc<Node>, matrix: DMat4) -> Result<Arc<Node>, PictureReason> {
        if let Some(affine) = Homography::of(&matrix).affine() {
            return Ok(Node::new(affine, Content::group(vec![node.clone()])).finish());
        }

        let matrix = matrix * from_affine(node.transform);
        let all_seen = |nodes: &[Arc<Node>]| {
            let seen = nodes.iter().map(|child| self.seen_or_left(child, matrix));
            Content::group(seen.collect())
        };
        let effects = node.effects.as_ref().map(|it| self.effects(it, matrix));

        Ok(Node {
            transform: Affine::IDENTITY,
            effects: effects.transpose()?.map(Arc::new),
            content: match &node.content {
                Content::Group(group) => all_seen(&group.children),
                Content::Boxed(boxed) => {
                    let inner = boxed.inner.as_ref().map(|it| self.seen_or_left(it, matrix));
                    Content::boxed(boxed.bbox, false, inner)
                }
                Content::Text(text) => all_seen(text.node().content.nodes()),
                Content::Deferred(deferred) => all_seen(std::slice::from_ref(deferred.node())),
                Content::Shape(shape) => self.shape(shape, Homography::of(&matrix))?,
                Content::Bitmap(..) => return Err("is a bitmap in perspective"),
                Content::Spatial(inner) => all_seen(&self.inside(inner, matrix).flatten(inner)?),
            },
            ..Node::clone(node)
        }
        .finish())
    }

    /// A projector for 3D that is first drawn flat on a plane.
    fn inside(self, inner: &Spatial, matrix: DMat4) -> Self {
        let view = Homography::of(&matrix);
        let bounds = inner.inner.summary.bounds.unwrap_or_default();
        let reach = self.window.size().max_side().max(bounds.size().max_side());

        let tangent = view.tangent(bounds.center()).unwrap_or_default();
        Self {
            window: bounds.inflate(4.0 * reach, 4.0 * reach),
            tolerance: self.tolerance / largest_stretch(tangent).max(1.0),
            ..self
        }
    }

    fn effects(self, effects: &Effects, matrix: DMat4) -> Result<Effects, PictureReason> {
        if !effects.filters.is_empty() {
            return Err("has a filter in perspective");
        }

        let view = Homography::of(&matrix);
        let clip_seen = |clip: &ClipPath| {
            let outline = self.outline(&clip.outline.path, view.after(clip.transform));
            Clipping::Path(ClipPath {
                rule: clip.rule,
                ..ClipPath::new(outline)
            })
        };

        let mut seen = effects.clone();
        for clip in &mut seen.clips {
            *clip = match &*clip {
                Clipping::Path(path) => clip_seen(path),
                Clipping::Content(shapes) => Clipping::Content(self.seen_or_left(shapes, matrix)),
            };
        }
        if let Some(mask) = &effects.mask {
            let region = clip_seen(&ClipPath::rect(mask.region));
            seen.mask = Some(Mask {
                content: self.seen_or_left(&mask.content, matrix),
                region: region.bounds().unwrap_or_default(),
                mode: mask.mode,
            });
            seen.clips.push(region);
        }
        Ok(seen)
    }

    /// A stroke is thinner further off, so it becomes an area.
    fn shape(self, shape: &Shape, view: Homography) -> Result<Content, PictureReason> {
        let style = &shape.style;
        let mut layers = Vec::new();

        if let Some(paint) = &style.fill {
            layers.push(self.area(&shape.outline.path, style.fill_rule, paint, view)?);
        }
        if let Some(paint) = &style.stroke {
            let is_non_scaling = style
                .stroke_style
                .as_ref()
                .is_some_and(|it| it.is_non_scaling);
            let tangent = view.tangent(shape.outline.bbox().center());
            // One matrix for all times gives the area the same curves at each.
            let ctm = match tangent.filter(|_| is_non_scaling) {
                Some(tangent) => self.ctm * tangent,
                None => Affine::scale(2.0 * largest_stretch(self.ctm)),
            };

            let area = stroke_area(shape, ctm, self.pixel_size)?;
            let place = if style.paints_stroke_first {
                0
            } else {
                layers.len()
            };
            layers.insert(place, self.area(&area, FillRule::NonZero, paint, view)?);
        }

        Ok(match &layers[..] {
            [only] if only.effects.is_none() => only.content.clone(),
            _ => Content::group(layers),
        })
    }

    fn area(
        self,
        path: &BezPath,
        rule: FillRule,
        paint: &Paint,
        view: Homography,
    ) -> Result<Arc<Node>, PictureReason> {
        let outline = self.outline(path, view);
        let filled = |outline, source, opacity| {
            let style = ShapeStyle {
                fill: Some(Paint { source, opacity }),
                fill_rule: rule,
                ..ShapeStyle::default()
            };
            Node::of(Content::shape(outline, style))
        };

        let gradient = match &paint.source {
            PaintSource::Solid(_) => {
                return Ok(filled(outline, paint.source.clone(), paint.opacity));
            }
            PaintSource::Gradient(gradient) => gradient,
            PaintSource::Pattern(_) => return Err("has a pattern in perspective"),
        };
        let bounds = path.control_box();
        let stand_in =
            |corners| projected_gradient(gradient, view, corners).map(PaintSource::Gradient);
        if let Some(source) = stand_in(corners_of(bounds)) {
            return Ok(filled(outline, source, paint.opacity));
        }

        let strip_seen = |corners| {
            let polygon = view.map_polygon(corners, Some(self.window));
            Some(filled(Outline::polygon(polygon), stand_in(corners)?, 1.0))
        };
        let strips =
            strips(gradient, bounds).and_then(|all| all.into_iter().map(strip_seen).collect());
        let strips = strips.ok_or("has a gradient in steep perspective")?;

        let mut painted = Node::new(Affine::IDENTITY, Content::group(strips));
        painted.opacity = paint.opacity;
        painted.effects = Some(Arc::new(Effects::clip(ClipPath {
            rule,
            ..ClipPath::new(outline)
        })));
        Ok(painted.finish())
    }

    /// Curves stay curves, unless they come so near the eye that they must be cut off.
    fn outline(self, path: &BezPath, view: Homography) -> Arc<Outline> {
        let piece_counts = (0..=MAX_PIECES.ilog2()).map(|halvings| 1 << halvings);
        let mut curved = piece_counts.filter_map(|count| self.with_curves(path, view, count));
        Outline::new(curved.next().unwrap_or_else(|| self.with_lines(path, view)))
    }

    /// Every curve is drawn as so many, so that the path keeps its verbs from moment to moment.
    fn with_curves(self, path: &BezPath, view: Homography, count: u32) -> Option<BezPath> {
        let reach = self.window.size().max_side();
        let near_enough = self.window.inflate(reach, reach);
        let see = |point| view.map(point).filter(|seen| near_enough.contains(*seen));

        let mut seen = BezPath::new();
        for (index, element) in path.elements().iter().enumerate() {
            match *element {
                PathEl::MoveTo(point) => seen.move_to(see(point)?),
                PathEl::LineTo(point) => seen.line_to(see(point)?),
                PathEl::ClosePath => seen.close_path(),
                PathEl::QuadTo(..) | PathEl::CurveTo(..) => {
                    let curve = path.get_seg(index).as_ref().map(PathSeg::to_cubic)?;
                    for piece in 0..count {
                        let [from, to] =
                            [piece, piece + 1].map(|at| f64::from(at) / f64::from(count));
                        let piece = self.curve(curve.subsegment(from..to), view)?;
                        seen.curve_to(piece.p1, piece.p2, piece.p3);
                    }
                }
            }
        }
        Some(seen)
    }

    /// The curve with the right ends and the right speeds at them, if that is within the tolerance.
    fn curve(self, curve: CubicBez, view: Homography) -> Option<CubicBez> {
        let (start, end) = (view.tangent(curve.p0)?, view.tangent(curve.p3)?);
        let seen = CubicBez::new(
            start * curve.p0,
            start * curve.p1,
            end * curve.p2,
            end * curve.p3,
        );

        let error = view.map(curve.eval(0.5))?.distance(seen.eval(0.5));
        (error <= self.tolerance / 2.0).then_some(seen)
    }

    fn with_lines(self, path: &BezPath, view: Homography) -> BezPath {
        /// How much what is near the eye is allowed to be enlarged.
        const ENLARGEMENT: f64 = 8.0;
        /// Bounds the number of lines, as a share of the path's size.
        const FINEST: f64 = 1e-5;

        let mut polygons: Vec<Vec<Point>> = Vec::new();
        let finest = FINEST * path.control_box().size().max_side();
        kurbo::flatten(
            path,
            (self.tolerance / ENLARGEMENT).max(finest),
            |element| match (element, polygons.last_mut()) {
                (PathEl::MoveTo(point), _) => polygons.push(vec![point]),
                (PathEl::LineTo(point), Some(polygon)) => polygon.push(point),
                _ => {}
            },
        );

        let seen = polygons
            .into_iter()
            .map(|it| view.map_polygon(it, Some(self.window)));
        let outlines = seen.map(Outline::polygon);
        outlines.flat_map(|outline| outline.path.clone()).collect()
    }
}
