//! An element's whole style at one time.
//!
//! Styles are compared by address. So a style that has not changed is kept as the same object, and
//! that is how children and the scene know that they need no work.

use std::borrow::Cow;
use std::sync::Arc;

use smallvec::SmallVec;

use super::css::{CascadedStyle, CssAnimation, animated_variables};
use super::sandwich::{Sandwich, is_placement};
use super::timeline::Timeline;
use super::tween::Tween;
use crate::base::prefetch;
use crate::css::style::{DeclaredStyle, Style};
use crate::css::value::{Attr, Value};
use crate::document::ElementId;
use crate::timing::{Sampled, Time, Validity};

#[derive(Clone, Copy)]
pub struct Sampler<'a> {
    pub timeline: &'a Timeline,
    pub now: Time,
}

/// An element's style, as its children need it.
#[derive(Clone, Debug)]
pub struct ElementStyle {
    pub style: Arc<Style>,
    /// [`Style::for_children`] of `style`. A shape that has no heirs leaves out its animated paint.
    pub for_children: Arc<Style>,
    /// How long `style` holds, given the same ancestors.
    pub validity: Validity,
    /// The element that a `<use>` has copied, if the children are in that copy.
    pub copy_root: Option<ElementId>,
}

/// An element's style, with what is needed to find its next one cheaply.
#[derive(Clone, Debug)]
pub struct AnimatedStyle {
    pub current: ElementStyle,
    /// Without animation, except that of custom properties. It is kept for as long as `cascaded` and `inherited` are the same
    /// objects.
    pub base: Arc<Style>,
    /// How long what the children inherit holds, given the same ancestors.
    pub for_children_validity: Validity,
    /// How long everything but the transform and the opacity holds.
    pub content_validity: Validity,
    cascaded: Arc<CascadedStyle>,
    inherited: Arc<Style>,
    animations: Arc<[CssAnimation]>,
    animates_variables: bool,
    /// A tween for each value that is changing, or none at all. They hold no longer than the rest
    /// of the style does.
    tweens: Box<[Tween]>,
}

/// How long the parts of a style hold.
struct StyleValidity {
    all: Validity,
    for_children: Validity,
    content: Validity,
    /// The attributes whose values are changing continuously, and how long all else holds.
    moving: SmallVec<[Attr; 4]>,
    besides_moving: Validity,
}

impl<'a> Sampler<'a> {
    pub fn new(timeline: &'a Timeline, now: Time) -> Self {
        Self { timeline, now }
    }

    /// What stands for the parent of the root.
    pub fn initial_style(&self) -> ElementStyle {
        ElementStyle {
            style: self.timeline.initial.clone(),
            for_children: self.timeline.initial.clone(),
            validity: Validity::ALWAYS,
            copy_root: None,
        }
    }

    /// The style of an element under `parent`. `previous` is its style at some other time, and only
    /// saves work.
    pub fn style(
        &self,
        element: ElementId,
        parent: &ElementStyle,
        previous: Option<&AnimatedStyle>,
    ) -> AnimatedStyle {
        let Sampled {
            value: cascaded,
            mut validity,
        } = self.cascaded(element, parent.copy_root);
        let cascaded = &*cascaded;
        if cascaded.inherits_explicitly {
            validity.narrow(parent.validity);
        }

        let inherited = &parent.for_children;
        let mut previous = previous.filter(|previous| previous.has_base_for(cascaded, parent));

        let animations = match previous {
            Some(previous) => previous.animations.clone(),
            None => self.animations(cascaded, parent),
        };

        let variables = animated_variables(
            cascaded,
            &animations,
            &inherited.variables,
            (self.now, &self.timeline.retiming),
            |rule, name| self.timeline.muted.has_track(element, rule, name),
        );
        let animates_variables = variables.is_some();
        if let Some(sampled) = &variables {
            validity.narrow(sampled.validity);
            previous
                .take_if(|previous| !previous.base.variables.agrees_with_sibling(&sampled.value));
        }

        let declared = &cascaded.declared;
        let base = match (previous, variables) {
            (Some(previous), _) => previous.base.clone(),
            (None, Some(variables)) => Arc::new(Style::with_variables(
                declared,
                variables.value,
                &parent.style,
                inherited,
            )),
            (None, None) => Arc::new(Style::base(declared, &parent.style, inherited)),
        };

        let mut style = Style::clone(&base);
        let validity = animate(
            &self.sandwich(element, cascaded, &animations),
            &mut style,
            parent,
            validity,
        );

        let previous = previous.map(|previous| &previous.current);
        let style = match previous {
            _ if style.animated().is_empty() => base.clone(),
            Some(previous) if style.animated() == previous.style.animated() => {
                previous.style.clone()
            }
            _ => Arc::new(style),
        };
        let for_children = match previous {
            Some(previous)
                if agree(
                    previous.style.animated(),
                    style.animated(),
                    Attr::is_inherited,
                ) =>
            {
                previous.for_children.clone()
            }
            _ if self.keeps_to_itself(element, &style) => base.for_children(&base),
            _ => style.for_children(&base),
        };

        AnimatedStyle {
            current: ElementStyle {
                style,
                for_children,
                validity: validity.all,
                copy_root: parent.copy_root,
            },
            base,
            for_children_validity: validity.for_children,
            content_validity: validity.content,
            cascaded: cascaded.clone(),
            inherited: parent.for_children.clone(),
            animations,
            animates_variables,
            tweens: Box::default(),
        }
    }

    /// Brings a style to this time. Returns whether the element draws the same thing as before, so
    /// that at most its placement differs.
    pub fn advance(
        &self,
        element: ElementId,
        parent: &ElementStyle,
        animated: &mut AnimatedStyle,
    ) -> bool {
        let is_content = |attr| !is_placement(attr);
        let Sampled {
            value: cascaded,
            validity,
        } = self.cascaded(element, parent.copy_root);
        let cascaded = &*cascaded;

        if animated.has_same_inputs(cascaded, parent) && animated.follow_tweens(self.now) {
            return animated.tweens.iter().all(|tween| is_placement(tween.attr));
        }

        // A style that nothing else holds is changed in place, which saves an allocation for each
        // moving shape.
        if animated.has_base_for(cascaded, parent)
            && !animated.animates_variables
            && self.keeps_to_itself(element, &animated.current.style)
            && let Some(style) = Arc::get_mut(&mut animated.current.style)
        {
            let earlier = style.take_animated();
            let sandwich = self.sandwich(element, cascaded, &animated.animations);
            let validity = animate(&sandwich, style, parent, validity);

            let is_same_content = agree(&earlier, style.animated(), is_content);
            if self.keeps_to_itself(element, style) {
                animated.tweens = tweens(&sandwich, &animated.base, parent, &validity);
            } else {
                animated.current.for_children = animated.current.style.for_children(&animated.base);
                animated.tweens = Box::default();
            }

            animated.current.validity = validity.all;
            animated.for_children_validity = validity.for_children;
            animated.content_validity = validity.content;
            return is_same_content;
        }

        let later = self.style(element, parent, Some(animated));
        let earlier = std::mem::replace(animated, later);
        Arc::ptr_eq(&earlier.base, &animated.base)
            && agree(
                earlier.current.style.animated(),
                animated.current.style.animated(),
                is_content,
            )
    }

    /// What the cascade gives an element, if nothing on this timeline ever animates or changes that.
    pub fn still_declarations(
        &self,
        element: ElementId,
        copy_root: Option<ElementId>,
    ) -> Option<&'a DeclaredStyle> {
        let Timeline {
            document, styles, ..
        } = self.timeline;
        let subject = document.subjects.find(element, copy_root);
        let first = styles.first(subject);

        let is_still = document.effects(element).is_empty()
            && first.declared.timing.is_empty()
            && styles.changes(subject).next().is_none();
        is_still.then_some(&first.declared)
    }

    /// The attributes of an element that anything animates, now or at another time.
    pub fn animated_attrs(&self, element: ElementId) -> SmallVec<[Attr; 4]> {
        let cascaded = self.cascaded(element, None).value;
        self.sandwich(element, &cascaded, &cascaded.animations)
            .attrs()
    }

    /// Whether nothing is computed from a style's animated values: neither a child's style, nor the
    /// element's own lengths in `em` or its `currentColor`.
    fn keeps_to_itself(&self, element: ElementId, style: &Style) -> bool {
        let document = &self.timeline.document;
        let has_no_heirs = || {
            let element = &document.dom[element];
            let mut children = element.children();
            element.is_shape() && children.all(|child| document.timed_index(child).is_some())
        };

        let mut attrs = style.animated().iter().map(|(attr, _)| *attr);
        attrs.all(|attr| !attr.is_inherited() || is_paint(attr) && has_no_heirs())
    }

    fn cascaded(
        &self,
        element: ElementId,
        copy_root: Option<ElementId>,
    ) -> Sampled<Cow<'a, Arc<CascadedStyle>>> {
        let subject = self.timeline.document.subjects.find(element, copy_root);
        self.timeline.cascaded(subject, self.now)
    }

    fn sandwich<'s>(
        &'s self,
        element: ElementId,
        cascaded: &'s CascadedStyle,
        animations: &'s [CssAnimation],
    ) -> Sandwich<'s> {
        Sandwich {
            timeline: self.timeline,
            now: self.now,
            element,
            cascaded,
            animations,
        }
    }

    fn animations(&self, cascaded: &CascadedStyle, parent: &ElementStyle) -> Arc<[CssAnimation]> {
        if parent.copy_root.is_none() || !cascaded.animations_read_variables {
            return cascaded.animations.clone();
        }

        let mut starter = self.timeline.animation_starter();
        starter.animations_in_copy(cascaded, &parent.for_children.variables)
    }
}

impl AnimatedStyle {
    /// Whether the style is still right, under a parent that is.
    #[cfg(feature = "html")]
    pub fn is_current(&self, parent: &ElementStyle, now: Time) -> bool {
        self.current.validity.contains(now) && Arc::ptr_eq(&self.inherited, &parent.for_children)
    }

    /// Asks for what following the tweens reads first.
    pub fn prefetch(&self) {
        prefetch::shared(&self.current.style);
        prefetch::value(&*self.tweens);
    }

    /// Asks for the transform lists that those lead to.
    pub fn prefetch_transforms(&self) {
        let keyframes = self.tweens.iter().map(|tween| &tween.keyframes);
        let animated = self.current.style.animated().iter().map(|(_, value)| value);

        for value in keyframes
            .flat_map(|pair| [&pair.from, &pair.to])
            .chain(animated)
        {
            if let Value::Transform(list) = value {
                list.prefetch();
            }
        }
    }

    fn has_base_for(&self, cascaded: &Arc<CascadedStyle>, parent: &ElementStyle) -> bool {
        self.has_same_inputs(cascaded, parent) && !cascaded.inherits_explicitly
    }

    fn has_same_inputs(&self, cascaded: &Arc<CascadedStyle>, parent: &ElementStyle) -> bool {
        Arc::ptr_eq(&self.cascaded, cascaded) && Arc::ptr_eq(&self.inherited, &parent.for_children)
    }

    /// Returns whether that brought the style to this time. If not, nothing has changed.
    fn follow_tweens(&mut self, now: Time) -> bool {
        if self.tweens.is_empty() || !self.tweens.iter().all(|tween| tween.holds_at(now)) {
            return false;
        }
        let Some(style) = Arc::get_mut(&mut self.current.style) else {
            return false;
        };

        for tween in &self.tweens {
            style.update_animated(tween.attr, tween.value_at(now));
            if !is_placement(tween.attr) {
                self.content_validity = Validity::moving(now);
            }
        }
        self.current.validity = Validity::moving(now);
        true
    }
}

/// Puts the animated values on a base style, which itself holds for `base_validity`.
fn animate(
    sandwich: &Sandwich,
    style: &mut Style,
    parent: &ElementStyle,
    base_validity: Validity,
) -> StyleValidity {
    let mut validity = StyleValidity {
        all: base_validity,
        for_children: base_validity,
        content: base_validity,
        moving: SmallVec::new(),
        besides_moving: base_validity,
    };

    for attr in sandwich.attrs() {
        let sampled = sandwich.sample(attr, style, parent.validity.with(&parent.style));

        validity.all.narrow(sampled.validity);
        if sampled.validity.is_moving() {
            validity.moving.push(attr);
        } else {
            validity.besides_moving.narrow(sampled.validity);
        }
        if attr.is_inherited() {
            validity.for_children.narrow(sampled.validity);
        }
        if !is_placement(attr) {
            validity.content.narrow(sampled.validity);
        }

        if let Some(value) = sampled.value {
            style.animate(attr, value);
            if attr == Attr::FontSize {
                style.follow_font_size(&sandwich.cascaded.declared);
            }
        }
    }
    validity
}

/// A tween for each value that is changing, or none if any of those can have none.
fn tweens(
    sandwich: &Sandwich,
    base: &Style,
    parent: &ElementStyle,
    validity: &StyleValidity,
) -> Box<[Tween]> {
    let mut tweens = Vec::new();
    for &attr in &validity.moving {
        let Some(mut tween) = sandwich.tween(attr, base, &parent.style) else {
            return Box::default();
        };
        tween.validity.narrow(validity.besides_moving);
        tweens.reserve_exact(validity.moving.len() - tweens.len());
        tweens.push(tween);
    }
    tweens.into()
}

fn is_paint(attr: Attr) -> bool {
    use Attr::*;
    matches!(
        attr,
        Fill | FillOpacity | Stroke | StrokeOpacity | StrokeWidth | StrokeDashoffset
    )
}

/// Whether two lists of animated values are the same, among the attributes that count.
fn agree(a: &[(Attr, Value)], b: &[(Attr, Value)], counts: impl Fn(Attr) -> bool) -> bool {
    let counted = |(attr, _): &&(Attr, Value)| counts(*attr);
    a.iter().filter(counted).eq(b.iter().filter(counted))
}
