//! From a scene to a figure.

use std::any::Any;
use std::sync::{Arc, Weak};

use kurbo::{Affine, Rect};
use rustc_hash::FxHashMap;

use super::figure::{EmbeddedImage, Figure, FigureBody, FigureKind, MatteMode, largest_stretch};
use super::projection::PlaneProjector;
use super::shape::{shape_body, silhouette};
use super::tiles::as_tiles;
use crate::base::stack;
use crate::css::value::BlendMode;
use crate::load::assets::Bitmap;
use crate::scene::{
    ClipPath, Clipping, Content, Effects, ImageSampling, Mask, MaskMode, Node, Spatial,
};

/// The cache is not searched for what has gone until it has this many entries.
const MIN_ENTRIES_TO_PURGE: usize = 1024;

pub struct Simplifier {
    canvas: Rect,
    /// The size of a viewport pixel on the canvas.
    pixel_size: f64,
    /// In pixels of the canvas.
    tolerance: f64,
    /// By the address of a group, a shape or a bitmap. It lets what has not changed keep its body,
    /// which is how all later stages skip it. An entry is stale once its content has gone, and is
    /// dropped whenever the cache has doubled.
    bodies: FxHashMap<usize, CachedBody>,
    next_purge: usize,
}

struct CachedBody {
    /// Keeps anything else from coming to have the address.
    content: Weak<dyn Any + Send + Sync>,
    ctm: Affine,
    body: Arc<FigureBody>,
}

impl Simplifier {
    pub fn new(canvas: Rect, pixel_size: f64, tolerance: f64) -> Self {
        Self {
            canvas,
            pixel_size,
            tolerance,
            bodies: FxHashMap::default(),
            next_purge: MIN_ENTRIES_TO_PURGE,
        }
    }

    /// `parent_ctm` leads to the canvas.
    pub fn figure(&mut self, node: &Node, parent_ctm: Affine) -> Figure {
        if !node.transform.is_finite() {
            return Figure::group(Vec::new());
        }

        let ctm = parent_ctm * node.transform;
        let body = stack::descend(|| match &node.effects {
            Some(effects) => self.with_effects(node, effects, ctm),
            None => self.body(&node.content, node.is_moving, ctm),
        });
        Figure {
            element: node.element,
            transform: node.transform,
            opacity: node.opacity.into(),
            body,
        }
    }

    fn with_effects(&mut self, node: &Node, effects: &Effects, ctm: Affine) -> Arc<FigureBody> {
        let as_picture = |effects: Effects, reason| {
            let mut subject = Node::new(Affine::IDENTITY, node.content.clone());
            subject.effects = Some(Arc::new(effects));
            subject.is_moving = node.is_moving;
            Arc::new(FigureBody::picture(subject.finish(), reason))
        };
        let mut in_picture = Effects {
            filters: effects.filters.clone(),
            ..Effects::default()
        };

        let mut mask = effects.mask.as_ref();
        let mut body = if let Some(mask) = mask.take_if(|it| it.mode == MaskMode::LinearLuminance) {
            in_picture.mask = Some(mask.clone());
            as_picture(in_picture, "has a mask in linear light")
        } else if !effects.filters.is_empty() {
            as_picture(in_picture, "has a filter")
        } else {
            self.body(&node.content, node.is_moving, ctm)
        };

        for clip in &effects.clips {
            body = match clip {
                Clipping::Path(path) => clipped(body, path),
                Clipping::Content(shapes) => {
                    let matte = self.figure(shapes, ctm);
                    FigureBody::matted(MatteMode::Clip, matte, Figure::of(body), true).into()
                }
            };
        }
        if let Some(mask) = mask {
            body = self.masked(body, mask, ctm);
        }

        if effects.blend_mode != BlendMode::Normal || node.content.summary().blends {
            let kind = FigureKind::Blended(effects.blend_mode);
            body = FigureBody::holding(kind, vec![Figure::of(body)]).into();
        }
        body
    }

    fn masked(&mut self, body: Arc<FigureBody>, mask: &Mask, ctm: Affine) -> Arc<FigureBody> {
        let matte = vec![self.figure(&mask.content, ctm)];
        let matte = Figure::of(FigureBody::holding(FigureKind::Boxed, matte));
        let mode = match mask.mode {
            MaskMode::Alpha => MatteMode::Alpha,
            MaskMode::Luminance | MaskMode::LinearLuminance => MatteMode::Luminance,
        };

        let both = matte.bounds().zip(body.bounds);
        let mut masked = FigureBody::matted(mode, matte, Figure::of(body), true);
        masked.bounds = both.map(|(a, b)| a.intersect(b));
        clipped(masked.into(), &ClipPath::rect(mask.region))
    }

    fn body(&mut self, content: &Content, is_moving: bool, ctm: Affine) -> Arc<FigureBody> {
        let as_picture = |reason| {
            let mut subject = Node::new(Affine::IDENTITY, content.clone());
            subject.is_moving = is_moving;
            FigureBody::picture(subject.finish(), reason)
        };

        match content {
            Content::Group(group) => {
                self.cached(group, ctm, |this| this.group(&group.children, ctm))
            }
            Content::Shape(shape) => self.cached(shape, ctm, |this| match as_tiles(shape) {
                Some(tiles) => this.group(&tiles, ctm),
                None => shape_body(shape, ctm, this.pixel_size).unwrap_or_else(as_picture),
            }),
            Content::Bitmap(bitmap, ImageSampling::Smooth) => {
                self.cached(bitmap, ctm, |_| image_body(bitmap))
            }
            Content::Bitmap(_, ImageSampling::Pixelated) => as_picture("is pixelated").into(),
            Content::Text(text) => self.body(&text.node().content, is_moving, ctm),
            Content::Deferred(deferred) => self.body(&deferred.node().content, is_moving, ctm),
            Content::Boxed(boxed) => self.cached(boxed, ctm, |this| FigureBody {
                kind: FigureKind::Boxed,
                ..this.group(content.nodes(), ctm)
            }),
            Content::Spatial(spatial) => self.cached(spatial, ctm, |this| FigureBody {
                follows_ctm: true,
                ..this
                    .flattened(spatial, is_moving, ctm)
                    .unwrap_or_else(as_picture)
            }),
        }
    }

    fn group(&mut self, nodes: &[Arc<Node>], ctm: Affine) -> FigureBody {
        let children = nodes.iter().map(|node| self.figure(node, ctm));
        FigureBody::holding(FigureKind::Group, children.collect())
    }

    fn flattened(
        &mut self,
        spatial: &Spatial,
        is_moving: bool,
        ctm: Affine,
    ) -> Result<FigureBody, &'static str> {
        // What is cut off must stay out of sight, even between two samples.
        let margin = self.canvas.size().max_side() / 2.0;
        let window = ctm
            .inverse()
            .transform_rect_bbox(self.canvas.inflate(margin, margin));
        if !window.is_finite() {
            return Ok(self.group(&[], ctm));
        }

        let projector = PlaneProjector {
            window,
            ctm,
            pixel_size: self.pixel_size,
            tolerance: self.tolerance / largest_stretch(ctm),
            is_moving: is_moving || spatial.inner.summary.has_motion,
        };
        Ok(self.group(&projector.flatten(spatial)?, ctm))
    }

    fn cached<T: Any + Send + Sync>(
        &mut self,
        content: &Arc<T>,
        ctm: Affine,
        make: impl FnOnce(&mut Self) -> FigureBody,
    ) -> Arc<FigureBody> {
        let address = Arc::as_ptr(content).addr();
        if let Some(cached) = self.bodies.get(&address)
            && (!cached.body.follows_ctm || cached.ctm == ctm)
        {
            return cached.body.clone();
        }

        if self.bodies.len() >= self.next_purge {
            self.bodies.retain(|_, it| it.content.strong_count() > 0);
            self.next_purge = MIN_ENTRIES_TO_PURGE.max(2 * self.bodies.len());
        }

        let body = Arc::new(make(self));
        let cached = CachedBody {
            content: Arc::<T>::downgrade(content),
            ctm,
            body: body.clone(),
        };
        self.bodies.insert(address, cached);
        body
    }
}

fn clipped(body: Arc<FigureBody>, clip: &ClipPath) -> Arc<FigureBody> {
    let is_inside = |bounds: Rect| {
        let bounds = clip.transform.inverse().transform_rect_bbox(bounds);
        let rounding = 1e-9 * bounds.size().max_side();
        let room = clip.outline.bbox().inflate(rounding, rounding);
        clip.outline.is_rect() && room.contains_rect(bounds)
    };
    let cuts = !body.bounds.is_none_or(is_inside);

    let matte = Figure {
        transform: Some(clip.transform)
            .filter(Affine::is_finite)
            .unwrap_or(Affine::scale(0.0)),
        ..Figure::of(silhouette(&clip.outline.path, clip.rule))
    };
    FigureBody::matted(MatteMode::Clip, matte, Figure::of(body), cuts).into()
}

fn image_body(bitmap: &Bitmap) -> FigureBody {
    let (mime_type, bytes) = bitmap.portable_file();
    let image = EmbeddedImage {
        mime_type,
        bytes: bytes.into_owned(),
        size: bitmap.size,
    };
    FigureBody::leaf(FigureKind::Image(image.into()), Some(bitmap.size.to_rect()))
}
