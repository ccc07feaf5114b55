//! Lets the copies of an element share its geometry, and bounds what they cannot share.
//!
//! A few bytes of `<use>` make a million copies. Each inherits from its own place, so whether two
//! are alike shows only once both are resolved.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Mutex};

use rustc_hash::FxHashMap;

use super::styles::lock;
use crate::base::error::Result;
use crate::base::limits;
use crate::document::ElementId;
use crate::geometry::outline::Outline;
use crate::scene::tree::{LazyLayout, StrokeCache, StrokeStyle};

/// A copy is compared with this many of the earlier ones that differ.
const MAX_VARIANTS: usize = 8;

/// About how many segments these come to, or take the memory of.
const SEGMENTS_PER_GLYPH: usize = 32;
const SEGMENTS_PER_NODE: usize = 16;
const STROKE_SEGMENTS_PER_SEGMENT: usize = 6;

/// The outlines, strokes and text layouts that copies have in common. It lasts while one frame is
/// resolved.
#[derive(Default)]
pub struct SharedGeometry {
    outlines: Variants<Arc<Outline>>,
    strokes: Variants<SharedStroke>,
    layouts: Variants<Arc<LazyLayout>>,
    /// Segments and characters, of every copy.
    resolved: AtomicUsize,
    /// Segments, of the copies that are like no earlier one.
    unshared: AtomicUsize,
}

/// The latest come last.
type Variants<T> = Mutex<FxHashMap<ElementId, Vec<T>>>;

#[derive(Clone)]
struct SharedStroke {
    outline: Arc<Outline>,
    style: StrokeStyle,
    cache: Arc<StrokeCache>,
}

impl SharedGeometry {
    pub fn outline(&self, element: ElementId, own: Arc<Outline>) -> Result<Arc<Outline>> {
        let segments = own.path.elements().len();
        self.count_resolved(segments)?;
        self.share(&self.outlines, element, own, segments, |a, b| a == b)
    }

    /// `outline` must have come from [`Self::outline`].
    pub fn stroke(
        &self,
        element: ElementId,
        outline: &Arc<Outline>,
        style: &StrokeStyle,
    ) -> Result<Arc<StrokeCache>> {
        let own = SharedStroke {
            outline: outline.clone(),
            style: style.clone(),
            cache: Arc::default(),
        };
        // The area of a non-scaling stroke depends on each copy's matrix.
        let is_alike = |a: &SharedStroke, b: &SharedStroke| {
            Arc::ptr_eq(&a.outline, &b.outline) && a.style == b.style && !a.style.is_non_scaling
        };

        let segments = outline.path.elements().len() * STROKE_SEGMENTS_PER_SEGMENT;
        Ok(self
            .share(&self.strokes, element, own, segments, is_alike)?
            .cache)
    }

    pub fn layout(&self, element: ElementId, own: Arc<LazyLayout>) -> Result<Arc<LazyLayout>> {
        let characters = own.source.characters().len();
        self.count_resolved(characters)?;

        let segments = characters * SEGMENTS_PER_GLYPH;
        self.share(&self.layouts, element, own, segments, |a, b| {
            a.source == b.source
        })
    }

    /// Each copy strokes its glyphs for itself.
    pub fn count_stroked_glyphs(&self, count: usize) -> Result<()> {
        self.count_unshared(count * SEGMENTS_PER_GLYPH * STROKE_SEGMENTS_PER_SEGMENT)
    }

    /// Each copy of a `<foreignObject>` has boxes and glyphs of its own.
    #[cfg(feature = "html")]
    pub fn count_html(&self, shapes: usize, glyphs: usize) -> Result<()> {
        self.count_unshared(shapes * SEGMENTS_PER_NODE + glyphs * SEGMENTS_PER_GLYPH)
    }

    pub fn count_markers(&self, count: usize) -> Result<()> {
        self.count_unshared(count * SEGMENTS_PER_NODE)
    }

    /// An earlier one that is alike, or else `own`. The first costs nothing, since the size of the
    /// file bounds it.
    fn share<T: Clone>(
        &self,
        variants: &Variants<T>,
        element: ElementId,
        own: T,
        segments: usize,
        is_alike: impl Fn(&T, &T) -> bool,
    ) -> Result<T> {
        let mut by_element = lock(variants);
        let earlier = by_element.entry(element).or_default();
        if let Some(alike) = earlier.iter().rfind(|other| is_alike(other, &own)) {
            return Ok(alike.clone());
        }

        if !earlier.is_empty() {
            self.count_unshared(segments)?;
        }
        if earlier.len() == MAX_VARIANTS {
            earlier.remove(0);
        }
        earlier.push(own.clone());
        Ok(own)
    }

    fn count_resolved(&self, count: usize) -> Result<()> {
        limits::SEGMENTS.check(self.resolved.fetch_add(count, Ordering::Relaxed) + count)
    }

    fn count_unshared(&self, count: usize) -> Result<()> {
        limits::UNSHARED_SEGMENTS.check(self.unshared.fetch_add(count, Ordering::Relaxed) + count)
    }
}
