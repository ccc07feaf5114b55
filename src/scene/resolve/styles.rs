//! The style of an element where it stands in the document, as a reference to it sees it.

use std::sync::{Mutex, MutexGuard, PoisonError};

use kurbo::{Rect, Size};
use rustc_hash::FxHashMap;

use crate::animation::{AnimatedStyle, ElementStyle, Sampler};
use crate::base::stack;
use crate::css::value::{Attr, ReferenceBox};
use crate::css::viewport::{UseSize, Viewport};
use crate::document::{ElementId, Tag};
use crate::scene::locate::ElementLocation;
use crate::timing::{Sampled, Validity};

/// The styles of elements that others refer to. It has one entry for each element that has been
/// asked about. An entry is stale outside its validity, and once an event changes the element or one
/// of its ancestors.
#[derive(Default)]
pub struct StyleCache(Mutex<FxHashMap<ElementId, StyleEntry>>);

impl StyleCache {
    pub fn contains(&self, element: ElementId) -> bool {
        lock(&self.0).contains_key(&element)
    }

    pub fn remove(&self, element: ElementId) {
        lock(&self.0).remove(&element);
    }
}

/// The validities here take the ancestors into account.
#[derive(Clone)]
struct StyleEntry {
    animated: AnimatedStyle,
    validity: Validity,
    for_children_validity: Validity,
}

/// Gives styles at one time.
#[derive(Clone, Copy)]
pub struct StyleQuery<'a> {
    pub sampler: Sampler<'a>,
    pub(super) cache: &'a StyleCache,
}

impl StyleQuery<'_> {
    pub fn animated_style(&self, element: ElementId) -> AnimatedStyle {
        self.entry(element).animated
    }

    /// From the units of the root's `viewBox` to the viewport.
    pub fn view_box_transform(&self) -> kurbo::Affine {
        let root = self.animated_style(ElementId::ROOT);
        let viewport = self.sampler.timeline.environment.viewport;
        viewport_of(ElementId::ROOT, &root, viewport, UseSize::default()).transform
    }

    /// The `transform-box` of an element that was found in the scene, or that is not drawn at all.
    pub fn transform_box(&self, element: ElementId, location: Option<&ElementLocation>) -> Rect {
        use ReferenceBox::{BorderBox, ContentBox, FillBox, StrokeBox};

        let style = self.animated_style(element).current.style;
        match (style.choice(Attr::TransformBox), location) {
            (FillBox | ContentBox, Some(location)) => location.bbox.unwrap_or_default(),
            (StrokeBox | BorderBox, Some(location)) => location.stroke_bbox.unwrap_or_default(),
            _ => self.viewport_around(element).to_rect(),
        }
    }

    pub(super) fn style(&self, element: ElementId) -> Sampled<ElementStyle> {
        let entry = self.entry(element);
        entry.validity.with(entry.animated.current)
    }

    /// An element's style, with the validity of just what its children inherit.
    pub(super) fn style_for_children(&self, element: ElementId) -> Sampled<ElementStyle> {
        let entry = self.entry(element);
        entry.for_children_validity.with(entry.animated.current)
    }

    pub(super) fn parent_style(&self, element: ElementId) -> Sampled<ElementStyle> {
        match self.sampler.timeline.document.dom[element].parent {
            Some(parent) => stack::descend(|| self.style_for_children(parent)),
            None => Validity::ALWAYS.with(self.sampler.initial_style()),
        }
    }

    fn entry(&self, element: ElementId) -> StyleEntry {
        let earlier = lock(&self.cache.0).get(&element).cloned();
        let previous = match earlier {
            Some(entry) if entry.validity.contains(self.sampler.now) => return entry,
            stale => stale.map(|entry| entry.animated),
        };

        let parent = self.parent_style(element);
        let animated = self
            .sampler
            .style(element, &parent.value, previous.as_ref());
        let entry = StyleEntry {
            validity: parent.validity.and(animated.current.validity),
            for_children_validity: parent.validity.and(animated.for_children_validity),
            animated,
        };

        lock(&self.cache.0).insert(element, entry.clone());
        entry
    }

    pub fn viewport_around(&self, element: ElementId) -> Size {
        let dom = &self.sampler.timeline.document.dom;
        let ancestors: Vec<ElementId> = dom.ancestry(element).skip(1).collect();

        let mut size = self.sampler.timeline.environment.viewport;
        for ancestor in ancestors.into_iter().rev() {
            if matches!(dom[ancestor].tag(), Tag::Svg | Tag::Symbol) {
                size = viewport_of(
                    ancestor,
                    &self.animated_style(ancestor),
                    size,
                    UseSize::default(),
                )
                .size;
            }
        }
        size
    }
}

/// The viewport of an `<svg>` or a `<symbol>`.
pub fn viewport_of(
    element: ElementId,
    animated: &AnimatedStyle,
    outer: Size,
    use_size: UseSize,
) -> Viewport {
    if element == ElementId::ROOT {
        Viewport::outermost(&animated.current.style, &animated.base, outer)
    } else {
        Viewport::nested(&animated.current.style, outer, use_size)
    }
}

/// A thread that panicked left the map whole, since each change to it is one call.
pub fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
