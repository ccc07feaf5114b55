//! Makes nodes, each with its summary.

use std::sync::{Arc, OnceLock};

use kurbo::{Affine, Rect};

use super::node::{
    Boxed, ClipPath, Clipping, Content, Deferred, Effects, Group, Mask, Node, Paint, PaintSource,
    Shape, ShapeStyle,
};
use super::stroke::StrokeCache;
use super::summary::Summary;
use crate::base::stack;
use crate::css::viewport::Viewport;
use crate::geometry::outline::Outline;

/// Shapes share a pattern's tile, so each counts only a part of its nodes towards the limits.
const SHAPES_PER_TILE: u32 = 64;

impl Node {
    /// A node that only places its content. Set any other fields, then call [`Self::finish`].
    pub fn new(transform: Affine, content: Content) -> Self {
        Self {
            element: None,
            transform,
            opacity: 1.0,
            effects: None,
            content,
            is_moving: false,
            summary: Summary::default(),
        }
    }

    pub fn finish(mut self) -> Arc<Self> {
        let mut summary = self.content.summary();
        if let Some(effects) = &self.effects {
            apply_effects(effects, &mut summary);
        }

        // A singular matrix draws nothing (CSS Transforms 1 §10).
        let is_shown =
            self.opacity > 0.0 && self.transform.is_finite() && self.transform.determinant() != 0.0;
        summary.bounds = summary
            .bounds
            .filter(|_| is_shown)
            .map(|bounds| self.transform.transform_rect_bbox(bounds));
        summary.is_hit_within_bounds &= is_shown && self.effects.is_none();

        // Opacity isolates what is inside (Compositing and Blending 1 §3.2).
        let blends_itself = self.effects.as_deref().is_some_and(Effects::has_blend_mode);
        summary.blends &= self.opacity >= 1.0 || blends_itself;
        summary.has_motion |= self.is_moving;
        summary.is_spatial &= self.is_bundle() || matches!(self.content, Content::Spatial(_));

        self.summary = summary;
        Arc::new(self)
    }

    /// A finished node that does nothing to its content.
    pub fn of(content: Content) -> Arc<Self> {
        Self::new(Affine::IDENTITY, content).finish()
    }

    pub fn group(children: Vec<Arc<Self>>) -> Arc<Self> {
        Self::of(Content::group(children))
    }

    /// A node with 3D, as a picture that takes no part in any 3D rendering context around it.
    #[cfg(feature = "html")]
    pub fn flattened(node: Arc<Self>) -> Arc<Self> {
        Self::of(Content::framed(
            node.content.bbox().unwrap_or_default(),
            vec![node],
        ))
    }

    pub fn filled_rect(rect: Rect, paint: Paint) -> Arc<Self> {
        let style = ShapeStyle {
            fill: Some(paint),
            ..ShapeStyle::default()
        };
        Self::of(Content::shape(Outline::rect(rect), style))
    }

    pub fn with_effects(node: Arc<Self>, effects: Effects) -> Arc<Self> {
        let mut outer = Self::new(Affine::IDENTITY, Content::group(vec![node]));
        outer.effects = (effects != Effects::default()).then(|| Arc::new(effects));
        outer.finish()
    }

    pub fn clipped(node: Arc<Self>, outline: Arc<Outline>) -> Arc<Self> {
        Self::with_effects(node, Effects::clip(ClipPath::new(outline)))
    }

    /// What blends in it, or filters what is behind it, sees nothing outside it.
    pub fn isolated(content: Content) -> Arc<Self> {
        let summary = content.summary();
        let mut node = Self::new(Affine::IDENTITY, content);
        if summary.blends || summary.has_backdrop {
            node.effects = Some(Arc::new(Effects {
                isolate: true,
                ..Effects::default()
            }));
        }
        node.finish()
    }

    pub fn masked(node: Arc<Self>, mask: Mask) -> Arc<Self> {
        let effects = Effects {
            mask: Some(mask),
            ..Effects::default()
        };
        Self::with_effects(node, effects)
    }

    /// Cuts a node to a clip without isolating it, as `overflow` does. A clip in the scene does
    /// isolate, so it is handed down to each thing that blends, and to each of the others.
    pub fn with_overflow_clip(node: &Arc<Self>, clip: &ClipPath) -> Arc<Self> {
        let mut own = Self::clone(node);
        let inside = ClipPath {
            transform: node.transform.inverse() * clip.transform,
            ..clip.clone()
        };

        match (&node.effects, &node.content) {
            (Some(effects), _) if node.summary.blends => {
                let mut effects = Effects::clone(effects);
                effects.clips.push(Clipping::Path(inside));
                own.effects = Some(Arc::new(effects));
            }
            (_, Content::Group(_) | Content::Boxed(_)) if node.summary.blends => {
                let cut = |child| stack::descend(|| Self::with_overflow_clip(child, &inside));
                own.content = node
                    .content
                    .with_nodes(node.content.nodes().iter().map(cut).collect());
            }
            _ => return Self::with_effects(node.clone(), Effects::clip(clip.clone())),
        }
        own.finish()
    }

    /// Puts content that is in a viewport's inner coordinates into its area.
    pub fn in_viewport(viewport: &Viewport, content: Content) -> Arc<Self> {
        let mut node = Self::new(viewport.transform, content);

        if viewport.clips {
            let clip = ClipPath {
                transform: viewport.transform.inverse(),
                ..ClipPath::rect(viewport.area)
            };
            if node.content.summary().blends {
                let clipped = Self::with_overflow_clip(&Self::of(node.content), &clip);
                node.content = Content::group(vec![clipped]);
            } else {
                node.effects = Some(Arc::new(Effects::clip(clip)));
            }
        }

        let has_area = viewport.area.width() > 0.0 && viewport.area.height() > 0.0;
        if !has_area {
            node.opacity = 0.0;
        }
        node.finish()
    }
}

impl Content {
    pub fn group(children: Vec<Arc<Node>>) -> Self {
        Self::group_in(None, children)
    }

    /// A group or a box like this one, with other [`Self::nodes`].
    pub fn with_nodes(&self, mut nodes: Vec<Arc<Node>>) -> Self {
        match self {
            Self::Boxed(boxed) => {
                let inner = if nodes.len() > 1 {
                    Some(Node::group(nodes))
                } else {
                    nodes.pop()
                };
                Self::boxed(boxed.bbox, boxed.takes_pointer, inner)
            }
            Self::Group(group) if group.is_framed => {
                Self::group_in(group.bbox.get().copied().flatten(), nodes)
            }
            _ => Self::group(nodes),
        }
    }

    /// A group whose box is given, whatever is in it.
    #[cfg(feature = "html")]
    pub fn framed(bbox: Rect, children: Vec<Arc<Node>>) -> Self {
        Self::group_in(Some(bbox), children)
    }

    fn group_in(frame: Option<Rect>, children: Vec<Arc<Node>>) -> Self {
        let mut summary = Summary {
            is_hit_within_bounds: true,
            ..Summary::default()
        };
        for child in &children {
            summary.add_child(&child.summary);
        }
        summary.is_spatial &= frame.is_none();

        Self::Group(Arc::new(Group {
            children,
            summary,
            bbox: frame.map_or_else(OnceLock::new, |_| frame.into()),
            pointer_bounds: OnceLock::new(),
            is_framed: frame.is_some(),
        }))
    }

    pub fn boxed(bbox: Rect, takes_pointer: bool, inner: Option<Arc<Node>>) -> Self {
        Self::Boxed(Arc::new(Boxed {
            bbox,
            takes_pointer,
            inner,
        }))
    }

    /// `resolve` must give content that is still, flat and within the bounds of the summary.
    pub fn deferred(summary: Summary, resolve: impl Fn() -> Self + Send + Sync + 'static) -> Self {
        Self::Deferred(Arc::new(Deferred {
            summary,
            resolve: Box::new(resolve),
            node: OnceLock::new(),
        }))
    }

    pub fn shape(outline: Arc<Outline>, style: ShapeStyle) -> Self {
        Self::shape_sharing(outline, style, None)
    }

    /// Every shape that is given one `stroke_cache` must have the same outline and stroke style.
    pub fn shape_sharing(
        outline: Arc<Outline>,
        style: ShapeStyle,
        stroke_cache: Option<Arc<StrokeCache>>,
    ) -> Self {
        let mut summary = Summary::leaf(style.fill.as_ref().map(|_| outline.bbox()));

        if style.stroke.is_some()
            && let Some(stroke) = &style.stroke_style
        {
            let reach = if stroke.is_non_scaling {
                0.0
            } else {
                stroke.reach()
            };
            summary.bounds = Some(outline.bbox().inflate(reach, reach));
            summary.bleed = (stroke.reach() - reach) as f32;
            summary.dash_count = stroke.dash_count(&outline.path);
        }

        summary.is_hit_within_bounds = match &style.stroke_style {
            Some(stroke) => style.stroke.is_some() && !stroke.is_non_scaling,
            None => style.fill.is_some(),
        };

        for paint in style.fill.iter().chain(&style.stroke) {
            if let PaintSource::Pattern(pattern) = &paint.source {
                let mut tile = pattern.content.summary();
                tile.node_count /= SHAPES_PER_TILE;
                summary.add_cost(&tile);
            }
        }

        Self::Shape(Arc::new(Shape {
            outline,
            style,
            summary,
            stroke_cache: stroke_cache.map_or_else(OnceLock::new, OnceLock::from),
        }))
    }

    pub fn summary(&self) -> Summary {
        match self {
            Self::Group(group) => group.summary,
            Self::Shape(shape) => shape.summary,
            Self::Text(text) => text.summary,
            Self::Deferred(deferred) => deferred.summary,
            Self::Spatial(spatial) => spatial.summary,
            Self::Bitmap(bitmap, _) => Summary::leaf(Some(bitmap.size.to_rect())),
            Self::Boxed(boxed) => match &boxed.inner {
                Some(inner) => Summary {
                    is_spatial: false,
                    is_hit_within_bounds: false,
                    ..inner.summary
                },
                None => Summary::leaf(None),
            },
        }
    }
}

impl Deferred {
    pub fn node(&self) -> &Arc<Node> {
        self.node.get_or_init(|| Node::of((self.resolve)()))
    }
}

/// Turns the summary of some content into that of the content with effects.
fn apply_effects(effects: &Effects, summary: &mut Summary) {
    for filter in &effects.filters {
        summary.bounds = Some(filter.region);
        for image in filter.images.iter().flatten() {
            summary.add_cost(&image.summary);
        }
    }

    for clip in &effects.clips {
        summary.cut_to(clip.bounds());
        if let Clipping::Content(content) = clip {
            summary.add_cost(&content.summary);
        }
    }

    if let Some(mask) = &effects.mask {
        let content = &mask.content.summary;
        summary.cut_to(Some(mask.region));
        summary.cut_to(content.bounds.map(|bounds| {
            if content.bleed > 0.0 {
                mask.region
            } else {
                bounds
            }
        }));
        summary.add_cost(content);
    }

    // Any effect isolates what is inside.
    summary.blends = effects.has_blend_mode();
    summary.has_backdrop |= effects.backdrop.is_some();
}
