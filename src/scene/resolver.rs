//! Keeps the scene from one frame to the next, and resolves only what time has changed.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};

use kurbo::{Affine, Size};
use rustc_hash::FxHashMap;

use super::instance::{Children, Context, Instance, Trail};
use super::{Content, Node, Paint, Stage, background};
use crate::animation::{Lineage, Moment, Overlay, Styled, Timeline};
use crate::deadline::Effort;
use crate::document::{Dom, ElementId};
use crate::error::{Error, Result};
use crate::limits;
use crate::style::Style;
use crate::timing::{Span, Time};

#[derive(Default)]
pub struct Resolver {
    root: Option<Instance>,
    scene: Option<(Arc<Node>, Span)>,
    background: Option<(Vec<Paint>, Arc<Node>)>,
    overlay: Overlay,
    shared: Shared,
}

/// What elements reach through references. Threads that resolve one frame share it.
#[derive(Default)]
struct Shared {
    /// The style of an element where it stands in the document, and how long that and its heritage hold.
    styles: Mutex<FxHashMap<ElementId, (Styled, Span, Span)>>,
    /// The children of clip paths, masks, patterns and markers, and the elements that `<feImage>` shows.
    contents: Mutex<FxHashMap<(ElementId, bool), Children>>,
}

/// The resolution of one frame.
pub struct Pass<'a> {
    pub stage: &'a Arc<Stage>,
    pub moment: Moment<'a>,
    pub effort: Effort,
    shared: &'a Shared,
    rebuilt: AtomicUsize,
    fault: OnceLock<Error>,
}

/// What is wanted of an element that is reached through a reference.
pub struct Reference<'a> {
    pub element: ElementId,
    /// The element itself, rather than its children.
    pub whole: bool,
    pub viewport: Size,
    pub context_paint: Option<Arc<[Option<Paint>; 2]>>,
    pub from: &'a Trail<'a>,
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Resolver {
    /// The scene at a time, in the coordinates of the viewport, and how long it stays as it is.
    /// The timeline must be the same at each call: after it changes, start a new resolver.
    pub fn resolve(
        &mut self,
        stage: &Arc<Stage>,
        timeline: &Timeline,
        now: Time,
        effort: Effort,
    ) -> Result<(Arc<Node>, Span)> {
        self.resolve_within(stage, timeline, now, effort, 0)
    }

    pub(super) fn resolve_within(
        &mut self,
        stage: &Arc<Stage>,
        timeline: &Timeline,
        now: Time,
        effort: Effort,
        depth: usize,
    ) -> Result<(Arc<Node>, Span)> {
        timeline.check(now)?;
        if let Some(scene) = self.scene.as_ref().filter(|(_, span)| span.contains(now)) {
            return Ok(scene.clone());
        }
        let (restyled, mut span) = self.overlay.update(timeline, now)?;
        if restyled {
            (self.root, self.shared) = (None, Shared::default());
        }
        let mut root = self.root.take().unwrap_or_else(|| Instance::new(ElementId::ROOT));
        let pass = self.pass(stage, timeline, now, effort);
        let context = Context::new(pass.moment.root_lineage(), timeline.environment.viewport);
        root.update(&pass, &context, &Trail { element: None, outer: None, depth }, false);
        let paints = background::paints(&pass.style_of(ElementId::ROOT, &mut span), context.viewport);
        if let Some(fault) = pass.fault.into_inner() {
            *self = Self::default();
            return Err(fault);
        }
        span.narrow(root.span);
        self.background.take_if(|(earlier, _)| *earlier != paints);
        let (_, background) =
            self.background.get_or_insert_with(|| (paints.clone(), background::node(&paints, context.viewport)));
        let layers = [background.clone()].into_iter().chain(root.node.clone()).collect();
        let scene = Node::new(Affine::IDENTITY, Content::group(layers)).finish();
        self.root = Some(root);
        timeline.check(now)?;
        limits::ELEMENTS.check(scene.summary.weight as usize)?;
        limits::DASHES.check(scene.summary.dashes as usize)?;
        Ok(self.scene.insert((scene, span)).clone())
    }

    /// A pass for asking about styles. It is right for the time that was last resolved.
    pub fn pass<'a>(&'a self, stage: &'a Arc<Stage>, timeline: &'a Timeline, now: Time, effort: Effort) -> Pass<'a> {
        let moment = Moment { timeline, overlay: &self.overlay, now };
        Pass { stage, moment, effort, shared: &self.shared, rebuilt: AtomicUsize::new(0), fault: OnceLock::new() }
    }
}

impl<'a> Pass<'a> {
    pub fn dom(&self) -> &'a Dom {
        &self.moment.timeline.score.dom
    }

    /// Refuses the frame.
    pub fn fail(&self, error: Error) {
        self.fault.get_or_init(|| error);
    }

    pub fn has_failed(&self) -> bool {
        self.fault.get().is_some()
    }

    /// The element that a URL names, if it has one of these tags.
    pub fn find(&self, url: &str, tags: &[&str]) -> Option<ElementId> {
        self.dom().by_url(url).filter(|&element| tags.contains(&self.dom()[element].tag()))
    }

    /// The style of an element where it stands in the document. `span` is narrowed to how long it holds.
    pub fn style_of(&self, element: ElementId, span: &mut Span) -> Arc<Style> {
        let (styled, holds, _) = self.styled(element);
        span.narrow(holds);
        styled.lineage.style
    }

    /// An element's style, how long it holds, and how long what its children inherit holds.
    pub fn styled(&self, element: ElementId) -> (Styled, Span, Span) {
        let earlier = lock(&self.shared.styles).get(&element).cloned();
        if let Some(current) = earlier.as_ref().filter(|(_, span, _)| span.contains(self.moment.now)) {
            return current.clone();
        }
        let (parent, mut heritage_span) = self.lineage_above(element);
        let styled = self.moment.style(element, &parent, earlier.as_ref().map(|(styled, ..)| styled));
        let mut span = heritage_span;
        span.narrow(styled.lineage.span);
        heritage_span.narrow(styled.heritage_span);
        lock(&self.shared.styles).insert(element, (styled.clone(), span, heritage_span));
        (styled, span, heritage_span)
    }

    fn lineage_above(&self, element: ElementId) -> (Lineage, Span) {
        crate::stack::descend(|| {
            let parent = self.dom()[element].parent.map(|parent| self.styled(parent));
            parent
                .map_or((self.moment.root_lineage(), Span::ALWAYS), |(styled, _, heritage)| (styled.lineage, heritage))
        })
    }

    /// What a referenced element draws. `None` if the reference leads back to where it came from.
    pub fn content_of(&self, reference: Reference, span: &mut Span) -> Option<Content> {
        let Reference { element, whole, viewport, context_paint, from } = reference;
        let trail = from.through(self, element).filter(|_| !from.holds(element))?;
        let (lineage, heritage_span) = match self.styled(element) {
            _ if whole => self.lineage_above(element),
            (styled, _, heritage_span) => (styled.lineage, heritage_span),
        };
        let in_clip = self.dom()[element].tag() == "clipPath";
        let context = Context { in_clip, paint: context_paint, ..Context::new(lineage, viewport) };
        span.narrow(heritage_span);
        let mut contents = lock(&self.shared.contents);
        if let Some(children) =
            contents.get(&(element, whole)).filter(|children| children.is_current(&context, self.moment.now))
        {
            span.narrow(children.span);
            return Some(children.content.clone());
        }
        // It is taken out while it is updated, because that may need other references.
        let earlier = contents.remove(&(element, whole));
        drop(contents);
        let mut children = earlier.unwrap_or_else(|| {
            if whole { Children::new(vec![element]) } else { Children::of(self.dom(), element, in_clip) }
        });
        children.update(self, context, &trail);
        span.narrow(children.span);
        let content = children.content.clone();
        lock(&self.shared.contents).insert((element, whole), children);
        let weight = 1 + content.summary().weight as usize;
        if !limits::ELEMENTS.allows(self.rebuilt.fetch_add(weight, Ordering::Relaxed)) {
            self.fail(limits::ELEMENTS.error());
        }
        Some(content)
    }
}
