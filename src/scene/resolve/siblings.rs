//! A list of siblings, kept so that a change in one costs little however many there are.

use std::ops::RangeInclusive;
use std::sync::Arc;

use rayon::prelude::*;

use super::changed::ChangedElements;
use super::rendered::drawn_children;
use super::scope::{ElementChain, FrameInputs, Surroundings};
use crate::base::stack;
use crate::document::{Dom, ElementId};
use crate::scene::tree::{Content, Node};
use crate::timing::{Time, Validity};

/// A list of more than twice this many children is split into at most this many bundles, so that
/// one change among many costs their logarithm.
const BUNDLE_SIZE: usize = 16;

/// A list is resolved on every core if it has this many elements, and this many stale bundles.
const MIN_PARALLEL_ELEMENTS: usize = 513;
const MIN_PARALLEL_BUNDLES: usize = 3;

/// What is being asked of the instances of one list.
#[derive(Clone, Copy)]
pub struct UpdateRequest<'a> {
    pub frame: &'a FrameInputs<'a>,
    pub chain: &'a ElementChain<'a>,
    pub surroundings: &'a Surroundings,
    /// Whether the surroundings are not those of the last time.
    pub is_elsewhere: bool,
}

/// An element as it is drawn in one place. It may hold lists of others, and this trait is where that
/// recursion comes round.
pub trait Sibling: Send + Sized {
    fn new(element: ElementId) -> Self;

    fn node(&self) -> Option<&Arc<Node>>;

    fn validity(&self) -> Validity;

    fn update(&mut self, request: UpdateRequest);

    /// Returns whether it draws any of the elements.
    fn invalidate(&mut self, changed: &ChangedElements) -> bool;

    /// Asks for the memory that updating some of them is about to read.
    fn prefetch_outdated(siblings: &[Self], request: UpdateRequest);
}

pub struct SiblingList<T> {
    bundle: Bundle<T>,
    surroundings: Option<Surroundings>,
}

/// All of a list, or a part of a long one.
struct Bundle<T> {
    members: BundleMembers<T>,
    /// The first and the last. `None` if it is empty.
    elements: Option<RangeInclusive<ElementId>>,
    element_count: usize,
    node: Arc<Node>,
    validity: Validity,
}

enum BundleMembers<T> {
    Instances(Vec<T>),
    Bundles(Vec<Bundle<T>>),
}

impl<T: Sibling> SiblingList<T> {
    pub fn new(elements: &[ElementId]) -> Self {
        Self {
            bundle: Bundle::new(elements),
            surroundings: None,
        }
    }

    pub fn children_of(dom: &Dom, parent: ElementId) -> Self {
        Self::new(&drawn_children(dom, parent))
    }

    pub fn content(&self) -> &Content {
        &self.bundle.node.content
    }

    pub fn validity(&self) -> Validity {
        self.bundle.validity
    }

    pub fn is_current(&self, surroundings: &Surroundings, now: Time) -> bool {
        self.validity().contains(now) && self.is_in(surroundings)
    }

    pub fn update(
        &mut self,
        frame: &FrameInputs,
        chain: &ElementChain,
        surroundings: Surroundings,
    ) {
        let is_elsewhere = !self.is_in(&surroundings);
        self.bundle.update(UpdateRequest {
            frame,
            chain,
            surroundings: &surroundings,
            is_elsewhere,
        });
        self.surroundings = Some(surroundings);
    }

    /// Returns whether it draws any of the elements.
    pub fn invalidate(&mut self, changed: &ChangedElements) -> bool {
        self.bundle.invalidate(changed)
    }

    fn is_in(&self, surroundings: &Surroundings) -> bool {
        self.surroundings
            .as_ref()
            .is_some_and(|last| last.is_same(surroundings))
    }
}

impl UpdateRequest<'_> {
    /// Whether something that was resolved in this list, with this validity, is out of date.
    pub fn outdates(&self, validity: Validity) -> bool {
        self.is_elsewhere || !validity.contains(self.frame.now())
    }
}

impl<T: Sibling> Bundle<T> {
    fn new(elements: &[ElementId]) -> Self {
        let members = if elements.len() <= 2 * BUNDLE_SIZE {
            BundleMembers::Instances(elements.iter().copied().map(T::new).collect())
        } else {
            let size = elements.len().div_ceil(BUNDLE_SIZE).max(BUNDLE_SIZE);
            BundleMembers::Bundles(elements.chunks(size).map(Self::new).collect())
        };

        Self {
            members,
            elements: elements
                .first()
                .zip(elements.last())
                .map(|(first, last)| *first..=*last),
            element_count: elements.len(),
            node: Node::group(Vec::new()),
            validity: Validity::NEVER,
        }
    }

    fn invalidate(&mut self, changed: &ChangedElements) -> bool {
        let holds_any = |elements| changed.is_any_under(elements);
        if !changed.may_be_copied && !self.elements.as_ref().is_some_and(holds_any) {
            return false;
        }

        let mut is_stale = false;
        stack::descend(|| match &mut self.members {
            BundleMembers::Instances(instances) => {
                for instance in instances {
                    is_stale |= instance.invalidate(changed);
                }
            }
            BundleMembers::Bundles(bundles) => {
                for bundle in bundles {
                    is_stale |= bundle.invalidate(changed);
                }
            }
        });
        if is_stale {
            self.validity = Validity::NEVER;
        }
        is_stale
    }

    fn update(&mut self, request: UpdateRequest) {
        if request.outdates(self.validity) {
            stack::descend(|| self.update_members(request));
        }
    }

    fn update_members(&mut self, request: UpdateRequest) {
        let mut nodes = Vec::with_capacity(self.node.content.children().len());
        self.validity = Validity::ALWAYS;

        match &mut self.members {
            BundleMembers::Instances(instances) => {
                T::prefetch_outdated(instances, request);
                for instance in instances {
                    instance.update(request);
                    nodes.extend(instance.node().cloned());
                    self.validity.narrow(instance.validity());
                }
            }
            BundleMembers::Bundles(bundles) => {
                let stale = bundles
                    .iter()
                    .filter(|bundle| request.outdates(bundle.validity))
                    .count();
                let is_parallel = request.frame.effort.is_parallel()
                    && self.element_count >= MIN_PARALLEL_ELEMENTS
                    && stale >= MIN_PARALLEL_BUNDLES;
                if is_parallel {
                    bundles
                        .par_iter_mut()
                        .for_each(|bundle| bundle.update(request));
                }

                for bundle in bundles {
                    if !is_parallel {
                        bundle.update(request);
                    }
                    nodes.push(bundle.node.clone());
                    self.validity.narrow(bundle.validity);
                }
            }
        }

        // Keeping the same node is what tells the painter that nothing in it changed.
        let earlier = self.node.content.children().iter().map(Arc::as_ptr);
        if !nodes.iter().map(Arc::as_ptr).eq(earlier) {
            self.node = Node::group(nodes);
        }
    }
}
