//! The tree of elements as they are drawn, with `<use>` expanded.
//!
//! It is the cache that makes a frame cost only what changed. Each instance keeps its last node,
//! which is stale outside its validity or once its surroundings differ. There is one for each
//! element that has been drawn, so the limit on elements bounds them.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::changed::ChangedElements;
use super::css::{RootBox, with_outline};
use super::effects::resolve_effects;
use super::hidden_subtrees::{hides_all_children, measures_children};
#[cfg(feature = "html")]
use super::html::ForeignObject;
use super::image::resolve_image;
use super::paint::resolve_context_paint;
use super::placement::{Placement, Unplaced};
use super::rendered::{is_hidden, use_target};
use super::scope::{Scope, Surroundings};
use super::shape::resolve_shape;
use super::siblings::{Sibling, SiblingList, UpdateRequest};
use super::styles::viewport_of;
use super::text::resolve_text;
use super::transform::perspective_matrix;
use crate::animation::AnimatedStyle;
use crate::base::prefetch;
use crate::css::style::Style;
use crate::css::value::{Attr, Keyword};
use crate::css::viewport::UseSize;
use crate::document::{ElementId, Tag};
use crate::scene::tree::{Content, Node, SpatialStyle, with_perspective};
use crate::timing::Validity;

pub type InstanceList = SiblingList<Instance>;

pub struct Instance {
    element: ElementId,
    style: Option<AnimatedStyle>,
    children: InstanceChildren,
    /// The content before it is placed. It is kept while only the transform or the opacity changes.
    unplaced: Option<Unplaced>,
    unplaced_validity: Validity,
    node: Option<Arc<Node>>,
    validity: Validity,
}

enum InstanceChildren {
    /// The instance has none, they are invisible, or it has not been drawn yet.
    None,
    Own(Box<InstanceList>),
    /// A page, which has no instances.
    Deferred,
    /// Each element that a `<use>` has shown, so that a flip book resolves each page once. They are
    /// boxed because most have one, and the smallest table has room for four.
    Copies(FxHashMap<ElementId, Box<InstanceList>>),
    #[cfg(feature = "html")]
    Boxes(Box<ForeignObject>),
}

impl Sibling for Instance {
    fn new(element: ElementId) -> Self {
        Self {
            element,
            style: None,
            children: InstanceChildren::None,
            unplaced: None,
            unplaced_validity: Validity::NEVER,
            node: None,
            validity: Validity::NEVER,
        }
    }

    fn invalidate(&mut self, changed: &ChangedElements) -> bool {
        if changed.contains(self.element) {
            *self = Self::new(self.element);
            return true;
        }

        let holds_any = || changed.is_any_under(&(self.element..=self.element));
        let may_hold_any = changed.may_be_copied || holds_any();
        if !may_hold_any {
            return false;
        }

        let are_children_stale = match &mut self.children {
            // Text reads the styles of its spans itself.
            InstanceChildren::None => holds_any(),
            InstanceChildren::Deferred => true,
            InstanceChildren::Own(list) => list.invalidate(changed),
            InstanceChildren::Copies(copies) => {
                let mut is_stale = false;
                for list in copies.values_mut() {
                    is_stale |= list.invalidate(changed);
                }
                is_stale
            }
            #[cfg(feature = "html")]
            InstanceChildren::Boxes(boxes) => {
                let is_stale = holds_any();
                if is_stale {
                    boxes.expire_styles();
                }
                is_stale
            }
        };

        if are_children_stale {
            self.validity = Validity::NEVER;
            self.unplaced_validity = Validity::NEVER;
        }
        are_children_stale
    }

    fn update(&mut self, request: UpdateRequest) {
        if !request.outdates(self.validity) {
            return;
        }
        let Some(chain) = request.chain.enter(request.frame, self.element) else {
            return;
        };
        let request = UpdateRequest {
            chain: &chain,
            ..request
        };
        let animated = self.take_current_style(request);

        if is_hidden(request.frame.dom(), self.element, &animated) {
            self.node = None;
            self.unplaced_validity = Validity::NEVER;
            self.validity = animated.content_validity;
        } else {
            if request.outdates(self.unplaced_validity) {
                self.draw(&animated, request);
            }
            self.place(&animated, request);
        }

        self.style = Some(animated);
    }

    fn node(&self) -> Option<&Arc<Node>> {
        self.node.as_ref()
    }

    fn validity(&self) -> Validity {
        self.validity
    }

    fn prefetch_outdated(instances: &[Self], request: UpdateRequest) {
        let outdated = instances
            .iter()
            .filter(|instance| request.outdates(instance.validity));

        for instance in outdated.clone() {
            prefetch::value(instance);
        }
        for instance in outdated.clone() {
            instance.style.iter().for_each(AnimatedStyle::prefetch);
            instance.node.iter().for_each(prefetch::shared);
            if let Some(unplaced) = &instance.unplaced {
                unplaced.content.prefetch();
            }
        }
        for style in outdated.filter_map(|instance| instance.style.as_ref()) {
            style.prefetch_transforms();
        }
    }
}

impl Instance {
    /// Brings the style to this time, and marks the picture as stale if more than the placement has
    /// changed.
    fn take_current_style(&mut self, request: UpdateRequest) -> AnimatedStyle {
        let sampler = &request.frame.styles.sampler;
        let parent = &request.surroundings.parent;
        let Some(mut animated) = self.style.take() else {
            return sampler.style(self.element, parent, None);
        };

        if request.outdates(animated.current.validity)
            && !sampler.advance(self.element, parent, &mut animated)
        {
            self.unplaced_validity = Validity::NEVER;
        }
        animated
    }

    /// Not inlined, so that its large frame is on the stack only where it is needed.
    #[inline(never)]
    fn draw(&mut self, animated: &AnimatedStyle, request: UpdateRequest) {
        let element = &request.frame.dom()[self.element];
        let style = &*animated.current.style;
        let surroundings = request.surroundings;

        // What changes in `own` makes the element itself move. What changes in `inside` does not.
        let own = Scope::new(request.frame, request.chain);
        let inside = Scope::new(request.frame, request.chain);
        let content = match element.tag() {
            _ if hides_all_children(&inside, self.element, style, surroundings) => {
                request.frame.subtrees.note_omission();
                self.children = InstanceChildren::None;
                Some(Content::group(Vec::new()))
            }
            Tag::Text => resolve_text(&own, self.element, &animated.current, surroundings),
            Tag::Image => resolve_image(&inside, style, surroundings.viewport),
            Tag::Use => self.draw_use(&own, &inside, animated, surroundings),
            Tag::Svg | Tag::Symbol => Some(self.draw_viewport(&inside, animated, surroundings)),
            #[cfg(feature = "html")]
            Tag::ForeignObject => self.draw_boxes(&inside, animated, surroundings),
            tag if element.is_shape() => resolve_shape(&own, tag, style, surroundings),
            _ => Some(self.draw_children(&inside, style, for_children(animated, surroundings))),
        };

        let earlier_effects = self.unplaced.take().and_then(|unplaced| unplaced.effects);
        if let Some(content) = content {
            let content = if surroundings.in_clip_path {
                content
            } else {
                with_outline(content, style)
            };
            let effects = match (
                resolve_effects(&own, style, &content, surroundings),
                earlier_effects,
            ) {
                (Some(effects), Some(earlier)) if effects == *earlier => Some(earlier),
                (effects, _) => effects.map(Arc::new),
            };
            self.unplaced = Some(Unplaced {
                content,
                effects,
                is_moving: own.validity().is_moving(),
            });
        }
        self.unplaced_validity = own.validity().and(inside.validity());
    }

    fn draw_children(
        &mut self,
        inside: &Scope,
        style: &Style,
        surroundings: Surroundings,
    ) -> Content {
        let mut list = match std::mem::replace(&mut self.children, InstanceChildren::None) {
            InstanceChildren::Own(list) => list,
            _ if style.specified(Attr::Perspective).is_none()
                && let Some(page) =
                    inside
                        .frame
                        .subtrees
                        .deferred(inside, self.element, &surroundings) =>
            {
                self.children = InstanceChildren::Deferred;
                return page;
            }
            _ => Box::new(InstanceList::children_of(inside.dom(), self.element)),
        };

        let content = draw_list(inside, &mut list, style, surroundings);
        self.children = InstanceChildren::Own(list);
        content
    }

    fn draw_viewport(
        &mut self,
        inside: &Scope,
        animated: &AnimatedStyle,
        outer: &Surroundings,
    ) -> Content {
        let style = &animated.current.style;
        let viewport = viewport_of(self.element, animated, outer.viewport, outer.use_size);
        let surroundings = Surroundings {
            viewport: viewport.size,
            ..for_children(animated, outer)
        };

        let mut content = self.draw_children(inside, style, surroundings);
        if style.is(Attr::TransformStyle, Keyword::Preserve3d) && !viewport.clips {
            let children = Node::new(kurbo::Affine::IDENTITY, content);
            content = Content::group(vec![SpatialStyle::CONTEXT.node(children)]);
        }
        content = Content::group(vec![Node::in_viewport(&viewport, content)]);

        if self.element == ElementId::ROOT && inside.dom().selection.is_none() {
            content = RootBox::new(style, outer.viewport).around(inside, content);
        }
        content
    }

    /// Not inlined, for the same reason as `draw`.
    #[cfg(feature = "html")]
    #[inline(never)]
    fn draw_boxes(
        &mut self,
        inside: &Scope,
        animated: &AnimatedStyle,
        outer: &Surroundings,
    ) -> Option<Content> {
        let mut boxes = match std::mem::replace(&mut self.children, InstanceChildren::None) {
            InstanceChildren::Boxes(boxes) => boxes,
            _ => Box::new(ForeignObject::new(inside.dom(), self.element)),
        };

        let content = boxes.resolve(inside, animated, outer);
        self.children = InstanceChildren::Boxes(boxes);
        content
    }

    /// SVG 2 §5.6.
    fn draw_use(
        &mut self,
        own: &Scope,
        inside: &Scope,
        animated: &AnimatedStyle,
        outer: &Surroundings,
    ) -> Option<Content> {
        let style = &*animated.current.style;
        let target = use_target(own, self.element, style, outer.in_clip_path)?;

        let mut surroundings = for_children(animated, outer);
        surroundings.parent.copy_root = Some(target);
        surroundings.context_paint =
            resolve_context_paint(own, style, outer.viewport.to_rect(), outer);
        surroundings.use_size = UseSize {
            width: style.length(Attr::Width, outer.viewport),
            height: style.length(Attr::Height, outer.viewport),
        };

        let mut copies = match std::mem::replace(&mut self.children, InstanceChildren::None) {
            InstanceChildren::Copies(copies) => copies,
            _ => FxHashMap::default(),
        };
        let list = copies.entry(target).or_insert_with(|| {
            own.frame.subtrees.note_copy(target);
            Box::new(InstanceList::new(&[target]))
        });

        let content = draw_list(inside, list, style, surroundings);
        self.children = InstanceChildren::Copies(copies);
        Some(content)
    }

    /// Not inlined, for the same reason as `draw`.
    #[inline(never)]
    fn place(&mut self, animated: &AnimatedStyle, request: UpdateRequest) {
        let scope = Scope::new(request.frame, request.chain);
        scope.depend_on(animated.current.validity);

        let placement = Placement {
            element: self.element,
            is_use: matches!(self.children, InstanceChildren::Copies(_)),
            style: &animated.current.style,
            surroundings: request.surroundings,
        };
        let previous = self.node.take();
        self.node = self
            .unplaced
            .clone()
            .map(|unplaced| placement.node(&scope, unplaced, previous));
        self.validity = scope.validity().and(self.unplaced_validity);
    }
}

fn for_children(animated: &AnimatedStyle, outer: &Surroundings) -> Surroundings {
    Surroundings {
        parent: animated.current.clone(),
        viewport: outer.viewport,
        in_clip_path: outer.in_clip_path,
        is_measured: measures_children(&animated.current.style, outer),
        context_paint: outer.context_paint.clone(),
        use_size: UseSize::default(),
    }
}

/// What a list draws, seen through the `perspective` of the element that holds it.
fn draw_list(
    scope: &Scope,
    list: &mut InstanceList,
    parent: &Style,
    surroundings: Surroundings,
) -> Content {
    let viewport = surroundings.viewport;
    list.update(scope.frame, scope.chain, surroundings);
    scope.depend_on(list.validity());

    let content = list.content();
    let reference_box = || content.reference_box(parent.choice(Attr::TransformBox), viewport);
    match perspective_matrix(parent, reference_box) {
        Some(matrix) => with_perspective(content, &matrix),
        None => content.clone(),
    }
}
