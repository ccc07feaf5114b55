//! How the resolving of one element reads the rest of the document.

use std::cell::Cell;
use std::sync::atomic::AtomicUsize;
use std::sync::{Arc, OnceLock};

use kurbo::Size;

use super::copies::SharedGeometry;
use super::readers::Readers;
use super::styles::StyleQuery;
use super::visibility_overrides::VisibilityOverrides;
use crate::animation::{ElementStyle, Timeline};
use crate::base::deadline::Effort;
use crate::base::error::{Error, Result};
use crate::base::limits;
use crate::css::style::Style;
use crate::css::value::{Attr, Keyword};
use crate::css::viewport::UseSize;
use crate::document::{Dom, ElementId, Tag};
use crate::load::LoadedDocument;
use crate::scene::tree::{Content, Node, Paint};
use crate::timing::{Sampled, Time, Validity};

/// What all the elements of one frame share, on whatever thread.
pub struct FrameInputs<'a> {
    pub document: &'a LoadedDocument,
    pub styles: StyleQuery<'a>,
    pub subtrees: &'a dyn Subtrees,
    pub overrides: &'a VisibilityOverrides,
    /// `None` if nobody is taking note of them.
    pub readers: Option<&'a Readers>,
    pub shared: SharedGeometry,
    /// `None` if everything must be resolved now.
    pub deferral: Option<&'a Deferral>,
    pub effort: Effort,
    /// The first reason to refuse the frame.
    pub failure: OnceLock<Error>,
}

/// What the pages that one frame defers take with them, to be resolved later.
pub struct Deferral {
    pub document: Arc<LoadedDocument>,
    /// A copy of the frame's, which is made for the first page.
    pub timeline: OnceLock<Arc<Timeline>>,
    pub copied_characters: AtomicUsize,
}

/// Resolves what a reference leads to. That may hold any element again, and this trait is where the
/// recursion comes round.
pub trait Subtrees: Sync {
    /// `None` if the reference leads back to where it came from.
    fn referenced(&self, scope: &Scope, reference: Reference) -> Option<Content>;

    /// Takes note that a `<use>` shows an element.
    fn note_copy(&self, element: ElementId);

    /// Takes note that the children of an invisible element are left out.
    fn note_omission(&self);

    /// The children of an element, to be resolved when they are first needed. `None` unless they
    /// are a [page](super::pages).
    fn deferred(
        &self,
        scope: &Scope,
        element: ElementId,
        surroundings: &Surroundings,
    ) -> Option<Content>;

    /// The scene of an SVG image.
    fn document(
        &self,
        scope: &Scope,
        document: &Arc<LoadedDocument>,
        viewport: Size,
    ) -> Option<Arc<Node>>;
}

pub struct Reference {
    pub target: ReferenceTarget,
    pub viewport: Size,
    pub context_paint: Option<Arc<ContextPaint>>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum ReferenceTarget {
    /// As `<feImage>` shows it.
    Element(ElementId),
    /// The children of a clip path, a mask, a pattern or a marker.
    ChildrenOf(ElementId),
}

impl ReferenceTarget {
    pub fn element(self) -> ElementId {
        let (Self::Element(element) | Self::ChildrenOf(element)) = self;
        element
    }
}

/// What an element takes from where it is drawn.
#[derive(Clone)]
pub struct Surroundings {
    pub parent: ElementStyle,
    pub viewport: Size,
    pub in_clip_path: bool,
    /// Whether the element's bounding box may be read, so that it matters even if it is invisible.
    pub is_measured: bool,
    pub context_paint: Option<Arc<ContextPaint>>,
    /// From the `<use>` that is the parent.
    pub use_size: UseSize,
}

/// What `context-fill` and `context-stroke` are (SVG 2 §13.3).
#[derive(PartialEq)]
pub struct ContextPaint {
    pub fill: Option<Paint>,
    pub stroke: Option<Paint>,
}

/// The elements through which one was reached, innermost first. It stops cycles and bounds the
/// depth.
pub struct ElementChain<'a> {
    element: Option<ElementId>,
    outer: Option<&'a ElementChain<'a>>,
    pub depth: usize,
    /// Whether any of them is one whose content may be resolved many times over.
    pub is_in_copy: bool,
}

/// The resolving of one thing. Whatever is read through it narrows its validity, which is then that
/// of the result.
pub struct Scope<'a> {
    pub frame: &'a FrameInputs<'a>,
    pub chain: &'a ElementChain<'a>,
    validity: Cell<Validity>,
}

impl<'a> FrameInputs<'a> {
    pub fn now(&self) -> Time {
        self.styles.sampler.now
    }

    pub fn dom(&self) -> &'a Dom {
        &self.document.timeline.document.dom
    }

    /// Whether an element may have a value of its own for a property, with the events so far.
    pub fn may_specify(&self, element: ElementId, attr: Attr) -> bool {
        self.is_unproved(attr) || self.document.possible.may_specify(element, attr)
    }

    /// Whether a value from outside may have given a property to any element.
    pub fn is_unproved(&self, attr: Attr) -> bool {
        self.styles.sampler.timeline.unproved_attrs().contains(attr)
    }

    /// Refuses the frame.
    pub fn fail(&self, error: Error) {
        self.failure.get_or_init(|| error);
    }
}

impl Surroundings {
    pub fn new(parent: ElementStyle, viewport: Size) -> Self {
        Self {
            parent,
            viewport,
            in_clip_path: false,
            is_measured: true,
            context_paint: None,
            use_size: UseSize::default(),
        }
    }

    /// Whether the same elements draw the same in both.
    pub fn is_same(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.parent.for_children, &other.parent.for_children)
            && self.viewport == other.viewport
            && self.is_measured == other.is_measured
            && self.use_size == other.use_size
            && self.context_paint == other.context_paint
    }
}

impl ElementChain<'_> {
    /// The chain of a document's root. One that is an image starts as deep as the `<image>` is.
    pub fn empty(depth: usize) -> Self {
        Self {
            element: None,
            outer: None,
            depth,
            is_in_copy: false,
        }
    }

    pub fn contains(&self, element: ElementId) -> bool {
        self.elements().any(|inside| inside == element)
    }

    fn elements(&self) -> impl Iterator<Item = ElementId> {
        std::iter::successors(Some(self), |chain| chain.outer).filter_map(|chain| chain.element)
    }

    /// One step further. `None` if the frame is refused.
    pub fn enter(&self, frame: &FrameInputs, element: ElementId) -> Option<ElementChain<'_>> {
        if let Err(error) = limits::NESTING.check(self.depth) {
            frame.fail(error.at(frame.dom()[element].position));
        }
        if let Err(error) = frame.effort.deadline.check() {
            frame.fail(error);
        }

        frame.failure.get().is_none().then_some(ElementChain {
            element: Some(element),
            outer: Some(self),
            depth: self.depth + 1,
            is_in_copy: self.is_in_copy
                || matches!(
                    frame.dom()[element].tag(),
                    Tag::Use | Tag::Marker | Tag::Pattern | Tag::Mask
                ),
        })
    }
}

impl<'a> Scope<'a> {
    pub fn new(frame: &'a FrameInputs<'a>, chain: &'a ElementChain<'a>) -> Self {
        Self {
            frame,
            chain,
            validity: Cell::new(Validity::ALWAYS),
        }
    }

    /// How long all that has been read holds.
    pub fn validity(&self) -> Validity {
        self.validity.get()
    }

    pub fn depend_on(&self, validity: Validity) {
        self.validity.set(self.validity().and(validity));
    }

    pub fn read<T>(&self, sampled: Sampled<T>) -> T {
        self.depend_on(sampled.validity);
        sampled.value
    }

    pub fn dom(&self) -> &'a Dom {
        self.frame.dom()
    }

    /// If the element that is being resolved is a copy, has it share something with the others.
    /// Otherwise it keeps `own`. `None` if the frame is refused.
    pub fn share<T>(
        &self,
        own: T,
        share: impl FnOnce(&SharedGeometry, ElementId, T) -> Result<T>,
    ) -> Option<T> {
        let Some(element) = self.chain.element.filter(|_| self.chain.is_in_copy) else {
            return Some(own);
        };

        let refuse = |error: Error| self.frame.fail(error.at(self.dom()[element].position));
        share(&self.frame.shared, element, own).map_err(refuse).ok()
    }

    /// The element that a URL names, if it has one of these tags.
    pub fn find(&self, url: &str, tags: &[Tag]) -> Option<ElementId> {
        let element = self.dom().by_url(url)?;
        tags.contains(&self.dom()[element].tag()).then_some(element)
    }

    /// [`Self::find`], for a paint server, a clip path, a mask, a filter or a marker.
    ///
    /// Browsers cannot use one that is inside something with `display: none`. It is still used for
    /// a copy of what is hidden with it, as in a sprite sheet, since there they differ.
    pub fn find_resource(&self, url: &str, tags: &[Tag]) -> Option<ElementId> {
        let element = self.find(url, tags)?;

        let is_hidden = |&id: &ElementId| {
            self.frame.may_specify(id, Attr::Display)
                && self.dom()[id].tag() != Tag::Symbol
                && self.style_of(id).specifies(Attr::Display, Keyword::None)
        };
        let Some(hidden) = self.dom().ancestry(element).find(is_hidden) else {
            return Some(element);
        };

        let mut referrers = self.chain.elements();
        referrers
            .any(|referrer| self.dom().ancestry(referrer).any(|id| id == hidden))
            .then_some(element)
    }

    /// The style of an element where it stands in the document.
    pub fn style_of(&self, element: ElementId) -> Arc<Style> {
        self.note_reading(element);
        self.read(self.frame.styles.style(element)).style
    }

    /// Takes note that what is being resolved depends on another element.
    pub fn note_reading(&self, element: ElementId) {
        if let Some((readers, reader)) = self.frame.readers.zip(self.chain.element) {
            readers.note(element, reader);
        }
    }

    pub fn content_of(&self, target: ReferenceTarget, viewport: Size) -> Option<Content> {
        self.frame.subtrees.referenced(
            self,
            Reference {
                target,
                viewport,
                context_paint: None,
            },
        )
    }

    /// Resolves something on behalf of a referenced element, so that a reference back to that is
    /// seen.
    pub fn inside<T>(&self, element: ElementId, resolve: impl FnOnce(&Scope) -> T) -> Option<T> {
        self.note_reading(element);
        let chain = self.chain.enter(self.frame, element)?;
        let inner = Scope::new(self.frame, &chain);

        let result = resolve(&inner);
        self.depend_on(inner.validity());
        Some(result)
    }
}
