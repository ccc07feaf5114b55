//! Keeps the scene from one frame to the next, and resolves only what time has changed.

use std::collections::BTreeSet;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::{Arc, Mutex, OnceLock};

use kurbo::Size;
use rustc_hash::{FxHashMap, FxHashSet};

use super::changed::ChangedElements;
use super::css::CanvasBackground;
use super::instance::InstanceList;
use super::pages::page_summary;
use super::readers::Readers;
use super::scope::{
    Deferral, ElementChain, FrameInputs, Reference, ReferenceTarget, Scope, Subtrees, Surroundings,
};
use super::styles::{StyleCache, StyleQuery, lock};
use super::visibility_overrides::VisibilityOverrides;
use crate::animation::{CompiledDocument, Sampler, Timeline};
use crate::base::deadline::Effort;
use crate::base::error::{Result, Warnings};
use crate::base::limits;
use crate::document::{Dom, ElementId, Tag};
use crate::load::LoadedDocument;
use crate::scene::tree::{Content, Node};
use crate::timing::{Retiming, Sampled, Time};

const MAX_SIZES_PER_IMAGE: usize = 8;

/// Pages are looked for only in a document with this many elements, counting copies.
const MIN_ELEMENTS_FOR_PAGES: usize = 4000;

/// Keeps the scene from frame to frame. It must be given the same timeline at each call. It must be
/// told what an event changes in that.
#[derive(Default)]
pub struct SceneResolver {
    /// The last scene, which is stale outside its validity.
    scene: Option<Sampled<Arc<Node>>>,
    background: CanvasBackground,
    root: Option<InstanceList>,
    styles: StyleCache,
    subtrees: SubtreeCache,
    overrides: VisibilityOverrides,
    /// Of all that `styles` and `subtrees` hold, once an event has changed any of that.
    readers: Option<Readers>,
    /// The document, if pages may keep it in order to be resolved later.
    lender: Option<Arc<LoadedDocument>>,
    /// Whether the resolver resolves even the groups that can be neither seen nor hit.
    keeps_invisible: bool,
    /// A resolver that keeps invisible groups, for [`Self::resolve_whole`]. It is made when it is
    /// first needed, and is told of every change that this one is.
    whole: Option<Box<SceneResolver>>,
}

/// What references lead to. An entry is taken out while it is brought up to date, because that may
/// need others.
#[derive(Default)]
struct SubtreeCache {
    /// A list for each target, stale as any [`InstanceList`] is.
    referenced: Mutex<FxHashMap<ReferenceTarget, InstanceList>>,
    /// For each SVG image, by its address, which the document that links to it keeps alive. Each has
    /// the last [`MAX_SIZES_PER_IMAGE`] viewports that it was shown in.
    documents: Mutex<FxHashMap<usize, Vec<ImageResolver>>>,
    /// The elements that a `<use>` has shown.
    copied: Mutex<FxHashSet<ElementId>>,
    /// Whether any invisible elements have been left out.
    has_omissions: AtomicBool,
    /// How many nodes were resolved for this frame. A target that is used in many surroundings is
    /// resolved for each.
    nodes_resolved: AtomicUsize,
}

/// An SVG image in one viewport.
struct ImageResolver {
    timeline: Timeline,
    resolver: SceneResolver,
}

impl ImageResolver {
    fn new(document: &LoadedDocument, viewport: Size, retiming: &Retiming) -> Result<Self> {
        let mut timeline = document
            .timeline
            .with_viewport(viewport, &mut Warnings::default())?;
        timeline.retiming = retiming.clone();
        Ok(Self {
            timeline,
            resolver: SceneResolver::default(),
        })
    }
}

impl SceneResolver {
    /// A resolver for one document, which leaves pages unresolved until they are needed.
    pub fn deferring(document: &Arc<LoadedDocument>) -> Self {
        Self {
            lender: (document.element_count >= MIN_ELEMENTS_FOR_PAGES).then(|| document.clone()),
            ..Self::default()
        }
    }

    /// The scene at a time, in the coordinates of the viewport. It may lack what can be neither seen
    /// nor hit.
    pub fn resolve(
        &mut self,
        document: &LoadedDocument,
        timeline: &Timeline,
        now: Time,
        effort: Effort,
    ) -> Result<Sampled<Arc<Node>>> {
        self.resolve_at_depth(document, timeline, now, effort, 0)
    }

    /// The scene with its invisible elements too, for finding where they are.
    pub fn resolve_whole(
        &mut self,
        document: &LoadedDocument,
        timeline: &Timeline,
        now: Time,
        effort: Effort,
    ) -> Result<Arc<Node>> {
        let scene = self.resolve(document, timeline, now, effort)?;
        if !*self.subtrees.has_omissions.get_mut() {
            return Ok(scene.value);
        }

        let whole = self.whole.get_or_insert_default();
        whole.keeps_invisible = true;
        Ok(whole.resolve(document, timeline, now, effort)?.value)
    }

    /// Forgets what was resolved from the styles or the animations of some elements.
    pub fn invalidate(&mut self, document: &CompiledDocument, changed: &[ElementId]) {
        if let Some(whole) = &mut self.whole {
            whole.invalidate(document, changed);
        }

        if changed.is_empty() {
            return;
        }
        self.scene = None;

        let mut changed = self.subtrees.changed_elements(&document.dom, changed);
        let is_read_by_others = changed.iter().any(|element| self.styles.contains(element))
            || changed.is_any_inside(|element| self.subtrees.is_referenced(element))
            || changed.may_be_copied && !self.subtrees.invalidate(&changed).is_empty();
        let is_motion_path = changed
            .iter()
            .any(|element| document.motion_shapes.contains(&element));

        // Taking note of readers costs every frame a little, and in most documents no gradient or
        // clip path ever reacts to an event. So it starts when the first does.
        if is_motion_path || is_read_by_others && self.readers.is_none() {
            self.root = None;
            self.styles = StyleCache::default();
            self.subtrees = SubtreeCache::default();
            self.readers = Some(Readers::default());
            return;
        }

        if let Some(readers) = self.readers.as_ref().filter(|_| is_read_by_others) {
            changed = self.with_readers(&document.dom, &changed, readers);
        }
        if let Some(root) = &mut self.root {
            root.invalidate(&changed);
        }
    }

    /// Forgets what references have made of some elements. Returns the elements with all their
    /// readers, and the readers of those.
    fn with_readers<'a>(
        &self,
        dom: &'a Dom,
        changed: &ChangedElements,
        readers: &Readers,
    ) -> ChangedElements<'a> {
        let mut pending = Vec::new();
        for subtree in changed.subtrees() {
            for element in dom.subtree(*subtree.start()) {
                for id in dom.pseudo_elements_of(element).chain([element]) {
                    self.styles.remove(id);
                }
                self.subtrees.remove(element);
            }
            pending.extend(readers.of(subtree));
        }

        let mut all = BTreeSet::from_iter(changed.iter());
        loop {
            while let Some(reader) = pending.pop() {
                if all.insert(reader) {
                    pending.extend(readers.of(reader..=reader));
                }
            }

            // A reader may be in a mask or a pattern, which has readers of its own.
            let elements = Vec::from_iter(all.iter().copied());
            let changed = self.subtrees.changed_elements(dom, &elements);
            for target in self.subtrees.invalidate(&changed) {
                pending.extend(readers.of(target..=target));
            }

            pending.retain(|reader| !all.contains(reader));
            if pending.is_empty() {
                return changed;
            }
        }
    }

    /// A way to ask for any element's style. It is right for the time that was last resolved.
    pub fn styles<'a>(&'a self, timeline: &'a Timeline, now: Time) -> StyleQuery<'a> {
        StyleQuery {
            sampler: Sampler::new(timeline, now),
            cache: &self.styles,
        }
    }

    fn frame_inputs<'a>(
        &'a self,
        document: &'a LoadedDocument,
        timeline: &'a Timeline,
        now: Time,
        effort: Effort,
    ) -> FrameInputs<'a> {
        FrameInputs {
            document,
            styles: self.styles(timeline, now),
            subtrees: &self.subtrees,
            overrides: &self.overrides,
            readers: self.readers.as_ref(),
            shared: Default::default(),
            deferral: None,
            effort,
            failure: OnceLock::new(),
        }
    }

    fn resolve_at_depth(
        &mut self,
        document: &LoadedDocument,
        timeline: &Timeline,
        now: Time,
        effort: Effort,
        depth: usize,
    ) -> Result<Sampled<Arc<Node>>> {
        timeline.check(now)?;
        if let Some(scene) = &self.scene
            && scene.validity.contains(now)
        {
            return Ok(scene.clone());
        }

        *self.subtrees.nodes_resolved.get_mut() = 0;

        let viewport = timeline.environment.viewport;
        let mut root = self
            .root
            .take()
            .unwrap_or_else(|| InstanceList::new(&[ElementId::ROOT]));
        let mut background = std::mem::take(&mut self.background);
        let deferral = self.lender.clone().map(|document| Deferral {
            document,
            timeline: OnceLock::new(),
            copied_characters: AtomicUsize::new(0),
        });
        let frame = FrameInputs {
            deferral: deferral.as_ref(),
            ..self.frame_inputs(document, timeline, now, effort)
        };
        let surroundings = Surroundings {
            is_measured: self.keeps_invisible,
            ..Surroundings::new(frame.styles.sampler.initial_style(), viewport)
        };
        let chain = ElementChain::empty(depth);
        root.update(&frame, &chain, surroundings);

        let root_style = frame.styles.style(ElementId::ROOT);
        let canvas = background.resolve(
            &Scope::new(&frame, &chain),
            &root_style.value.style,
            viewport,
        );
        if let Some(error) = frame.failure.into_inner() {
            // Parts of it were skipped, so nothing may build on it.
            *self = Self {
                lender: self.lender.take(),
                ..Self::default()
            };
            return Err(error);
        }

        let mut layers = vec![canvas.value];
        layers.extend_from_slice(root.content().children());
        let validity = root
            .validity()
            .and(root_style.validity)
            .and(canvas.validity);
        let scene = validity.with(Node::group(layers));
        self.root = Some(root);
        self.background = background;

        timeline.check(now)?;
        limits::ELEMENTS.check(scene.value.summary.node_count as usize)?;
        limits::DASHES.check(scene.value.summary.dash_count as usize)?;
        Ok(self.scene.insert(scene).clone())
    }
}

impl SubtreeCache {
    fn is_referenced(&self, element: ElementId) -> bool {
        let lists = lock(&self.referenced);
        lists.contains_key(&ReferenceTarget::Element(element))
            || lists.contains_key(&ReferenceTarget::ChildrenOf(element))
    }

    fn changed_elements<'a>(&self, dom: &'a Dom, changed: &[ElementId]) -> ChangedElements<'a> {
        let copied = lock(&self.copied);
        ChangedElements::new(dom, changed, |element| copied.contains(&element))
    }

    /// Returns the targets that draw any of the elements.
    fn invalidate(&self, changed: &ChangedElements) -> Vec<ElementId> {
        let mut targets = Vec::new();
        for (target, list) in lock(&self.referenced).iter_mut() {
            if list.invalidate(changed) {
                targets.push(target.element());
            }
        }
        targets
    }

    fn remove(&self, element: ElementId) {
        let mut lists = lock(&self.referenced);
        lists.remove(&ReferenceTarget::Element(element));
        lists.remove(&ReferenceTarget::ChildrenOf(element));
    }
}

impl Subtrees for SubtreeCache {
    fn note_copy(&self, element: ElementId) {
        lock(&self.copied).insert(element);
    }

    fn note_omission(&self) {
        self.has_omissions.store(true, Ordering::Relaxed);
    }

    fn deferred(
        &self,
        scope: &Scope,
        element: ElementId,
        surroundings: &Surroundings,
    ) -> Option<Content> {
        let deferral = scope.frame.deferral?;
        let summary = page_summary(scope, element, surroundings)?;
        self.note_omission();

        let Sampler { timeline, now } = scope.frame.styles.sampler;
        let timeline = deferral
            .timeline
            .get_or_init(|| Arc::new(timeline.clone()))
            .clone();
        let document = deferral.document.clone();
        let surroundings = surroundings.clone();

        // The survey has held the page to the limits, so this cannot fail.
        Some(Content::deferred(summary, move || {
            let resolver = SceneResolver::default();
            let frame =
                resolver.frame_inputs(&document, &timeline, now, Effort::default().serial());

            let mut children = InstanceList::children_of(frame.dom(), element);
            children.update(&frame, &ElementChain::empty(0), surroundings.clone());
            children.content().clone()
        }))
    }

    fn referenced(&self, scope: &Scope, reference: Reference) -> Option<Content> {
        let Reference {
            target,
            viewport,
            context_paint,
        } = reference;
        let element = target.element();
        scope.note_reading(element);
        if scope.chain.contains(element) {
            return None;
        }
        let frame = scope.frame;
        let chain = scope.chain.enter(frame, element)?;

        // It inherits from where it stands, not from what refers to it.
        let parent = scope.read(match target {
            ReferenceTarget::Element(_) => frame.styles.parent_style(element),
            ReferenceTarget::ChildrenOf(_) => frame.styles.style_for_children(element),
        });
        let surroundings = Surroundings {
            in_clip_path: frame.dom()[element].tag() == Tag::ClipPath,
            context_paint,
            ..Surroundings::new(parent, viewport)
        };

        let mut lists = lock(&self.referenced);
        if let Some(list) = lists.get(&target)
            && list.is_current(&surroundings, frame.now())
        {
            scope.depend_on(list.validity());
            return Some(list.content().clone());
        }
        let stale = lists.remove(&target);
        drop(lists);

        let mut list = stale.unwrap_or_else(|| match target {
            ReferenceTarget::Element(_) => InstanceList::new(&[element]),
            ReferenceTarget::ChildrenOf(_) => InstanceList::children_of(frame.dom(), element),
        });
        list.update(frame, &chain, surroundings);
        scope.depend_on(list.validity());

        let content = list.content().clone();
        lock(&self.referenced).insert(target, list);

        let node_count = 1 + content.summary().node_count as usize;
        if let Err(error) =
            limits::ELEMENTS.check(self.nodes_resolved.fetch_add(node_count, Ordering::Relaxed))
        {
            frame.fail(error);
        }
        Some(content)
    }

    fn document(
        &self,
        scope: &Scope,
        document: &Arc<LoadedDocument>,
        viewport: Size,
    ) -> Option<Arc<Node>> {
        let frame = scope.frame;
        let address = Arc::as_ptr(document).addr();

        let earlier = lock(&self.documents).get_mut(&address).and_then(|sizes| {
            let index = sizes
                .iter()
                .position(|image| image.timeline.environment.viewport == viewport)?;
            Some(sizes.remove(index))
        });
        let retiming = &frame.styles.sampler.timeline.retiming;
        let image = earlier.map_or_else(|| ImageResolver::new(document, viewport, retiming), Ok);

        let scene = image.and_then(|mut image| {
            let ImageResolver { timeline, resolver } = &mut image;
            let scene = resolver.resolve_at_depth(
                document,
                timeline,
                frame.now(),
                frame.effort,
                scope.chain.depth,
            );

            let mut documents = lock(&self.documents);
            let sizes = documents.entry(address).or_default();
            sizes.insert(0, image);
            sizes.truncate(MAX_SIZES_PER_IMAGE);
            scene
        });

        match scene {
            Ok(scene) => Some(scope.read(scene)),
            Err(error) => {
                frame.fail(error);
                None
            }
        }
    }
}
