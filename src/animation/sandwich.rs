//! The sandwich: the value of one attribute at one time (SMIL Animation §3.5).
//!
//! From the bottom, its layers are the cascade, transitions, SMIL in order of priority, and CSS
//! animations. An `!important` declaration is above all but transitions.

use std::borrow::Cow;
use std::cell::Cell;
use std::sync::Arc;

use smallvec::SmallVec;

use super::css::{CascadedStyle, CssAnimation};
use super::muting::TRANSITION_RULE;
use super::operands::{ComputeValue, Operands, plateau_validity};
use super::priority::{EffectInForce, effects_in_force};
use super::smil::{EffectRank, Motion, MotionPath};
use super::subjects::SubjectId;
use super::timeline::Timeline;
use super::tween::{Iteration, Tween};
use crate::css::shapes::shape_outline;
use crate::css::style::{PercentageBasis, Style};
use crate::css::value::{Attr, Keyword, Value};
use crate::document::{ElementId, Tag};
use crate::geometry::outline::Outline;
use crate::timing::{End, Sampled, Time, Validity};

/// All that animates one element, at one time.
pub struct Sandwich<'a> {
    pub timeline: &'a Timeline,
    pub now: Time,
    pub element: ElementId,
    pub cascaded: &'a CascadedStyle,
    /// The CSS animations of `cascaded`, unless this copy of the element has variables of its own.
    pub animations: &'a [CssAnimation],
}

/// Whether a property only places or fades an element, leaving what it draws alone.
pub fn is_placement(attr: Attr) -> bool {
    use Attr::*;
    matches!(
        attr,
        Transform
            | Motion
            | Opacity
            | Translate
            | Rotate
            | Scale
            | TransformOrigin
            | OffsetDistance
            | OffsetRotate
    )
}

impl Sandwich<'_> {
    /// The attributes that anything animates, now or at another time, in the order of [`Attr`].
    pub fn attrs(&self) -> SmallVec<[Attr; 4]> {
        let mut attrs = SmallVec::new();
        attrs.extend(
            self.timeline
                .document
                .effects(self.element)
                .iter()
                .map(|effect| effect.attr),
        );
        attrs.extend(
            self.cascaded
                .transitions
                .iter()
                .map(|transition| transition.attr),
        );
        for animation in self.animations {
            attrs.extend(animation.keyframes.tracks.iter().map(|track| track.attr));
        }

        attrs.sort_unstable();
        attrs.dedup();
        attrs
    }

    /// The animated value of one attribute, or `None` if nothing has an effect on it now.
    pub fn sample(
        &self,
        attr: Attr,
        style: &Style,
        parent: Sampled<&Style>,
    ) -> Sampled<Option<Value>> {
        let muted = &self.timeline.muted;
        let transition = self
            .cascaded
            .transitions
            .iter()
            .find(|transition| transition.attr == attr)
            .filter(|_| !muted.has_track(self.element, TRANSITION_RULE, attr.name()));
        let Sampled {
            mut value,
            mut validity,
        } = match transition {
            Some(transition) => transition.sample(self.now, &self.timeline.retiming),
            None => Validity::ALWAYS.with(None),
        };

        let base = self.base_value(attr, style);
        let computer = ComputeOnElement::new(attr, style, parent.value);
        let on_base = self.operands(&base, &computer);

        let declared = &self.cascaded.declared;
        let effects = effects_in_force(self.timeline, self.element, attr, declared, self.now);
        validity.narrow(effects.validity);
        for layer in &effects.value {
            let underlying = value.as_ref().unwrap_or(&base);
            let result = self.apply_effect(
                layer,
                &Operands {
                    underlying,
                    ..on_base
                },
            );
            validity.narrow(result.validity);
            value = Some(result.value);
        }

        let is_overridden =
            declared.important.contains(attr) || attr == Attr::Display && self.is_discarded();
        if !is_overridden {
            for animation in self.animations {
                if muted.has_track(self.element, &animation.timing.name, attr.name()) {
                    continue;
                }

                let underlying = value.as_ref().unwrap_or(&base);
                let result = animation.sample(
                    self.now,
                    &self.timeline.retiming,
                    &Operands {
                        underlying,
                        ..on_base
                    },
                );
                validity.narrow(result.validity);
                value = result.value.or(value);
            }
        }

        // A change in what is normally inherited reaches the element through its base style.
        if computer.has_inherited.get() && !attr.is_inherited() {
            validity.narrow(parent.validity);
        }
        validity.with(value)
    }

    /// For an attribute whose value is changing. `None` unless that comes from one layer alone, and
    /// between two keyframes that do not depend on the parent.
    pub fn tween(&self, attr: Attr, base: &Style, parent: &Style) -> Option<Tween> {
        let mut effects = self.timeline.document.effects_on(self.element, attr);
        let mut transitions = self.cascaded.transitions.iter();
        if effects.any(|effect| effect.motion.is_some() || !effect.function.only_interpolates())
            || transitions.any(|transition| transition.attr == attr)
            || !self.timeline.retiming.is_natural()
        {
            return None;
        }

        let declared = &self.cascaded.declared;
        let effects = effects_in_force(self.timeline, self.element, attr, declared, self.now);
        let animations = self.animations.iter();
        let mut animations = animations.filter(|animation| animation.track(attr).is_some());

        let underlying = self.base_value(attr, base);
        let computer = ComputeOnElement::new(attr, base, parent);
        let operands = self.operands(&underlying, &computer);
        let mut tween = match (&*effects.value, animations.next(), animations.next()) {
            ([layer], None, _) => self.effect_tween(layer, &operands)?,
            ([], Some(animation), None) => animation.tween(self.now, &operands)?,
            _ => return None,
        };

        tween.validity.narrow(effects.validity);
        (!computer.has_inherited.get()).then_some(tween)
    }

    fn effect_tween(&self, layer: &EffectInForce, operands: &Operands) -> Option<Tween> {
        let function = &layer.effect.function;
        Some(Tween {
            attr: operands.attr,
            validity: Validity::ALWAYS,
            iteration: Iteration {
                since: layer.phase.running_since?,
                duration: self.timeline.document.spec(layer.effect).dur.time()?,
                is_backwards: false,
            },
            keyframes: function.keyframes_around(layer.phase.progress, operands),
        })
    }

    fn base_value<'s>(&self, attr: Attr, style: &'s Style) -> Cow<'s, Value> {
        // Placement has no defaults of its own, and not looking at the element saves a trip to
        // memory.
        let tag = if is_placement(attr) {
            Tag::Unknown
        } else {
            self.timeline.document.dom[self.element].tag()
        };
        style.get_on(tag, attr)
    }

    fn operands<'o>(&self, underlying: &'o Value, computer: &'o ComputeOnElement) -> Operands<'o> {
        let basis = PercentageBasis::of(computer.attr);
        Operands {
            attr: computer.attr,
            underlying,
            computer,
            percentage_basis: basis.extent(self.timeline.environment.viewport),
        }
    }

    fn apply_effect(&self, layer: &EffectInForce, operands: &Operands) -> Sampled<Value> {
        let function = &layer.effect.function;
        let mut validity = Validity::ALWAYS;

        let result = match &layer.effect.motion {
            Some(motion) => {
                let path = motion_path(self.timeline, motion, self.now);
                validity = path.validity;
                motion.apply(function, path.value.as_deref(), layer.phase, operands)
            }
            None => function.apply(layer.phase, operands),
        };

        if let Some(since) = layer.phase.running_since
            && let End::At(dur) = self.timeline.document.spec(layer.effect).dur
            && !function.is_constant()
        {
            let plateau_end = result.plateau.map(|range| range.end);
            let plateau = self.timeline.retiming.sample(
                self.now,
                || self.timeline.loop_period(layer.effect),
                |now| plateau_validity(plateau_end, since, dur, now).with(()),
            );
            validity.narrow(plateau.validity);
        }
        validity.with(result.value)
    }

    fn is_discarded(&self) -> bool {
        let has_begun = |timed| self.timeline.schedule(timed).at(self.now).0.is_some();
        let mut effects = self
            .timeline
            .document
            .effects_on(self.element, Attr::Display);
        effects.any(|effect| effect.rank == EffectRank::Removal && has_begun(effect.timed))
    }
}

struct ComputeOnElement<'a> {
    attr: Attr,
    style: &'a Style,
    parent: &'a Style,
    /// Whether any value was `inherit`.
    has_inherited: Cell<bool>,
}

impl<'a> ComputeOnElement<'a> {
    fn new(attr: Attr, style: &'a Style, parent: &'a Style) -> Self {
        Self {
            attr,
            style,
            parent,
            has_inherited: Cell::new(false),
        }
    }
}

impl ComputeValue for ComputeOnElement<'_> {
    fn compute<'v>(&self, value: &'v Value) -> Cow<'v, Value> {
        if matches!(value, Value::Keyword(Keyword::Inherit)) {
            self.has_inherited.set(true);
        }
        self.style
            .operand(self.style.compute(self.attr, value, self.parent))
    }
}

/// The paths that an element's `<animateMotion>` elements follow.
pub fn motion_paths(timeline: &Timeline, element: ElementId, now: Time) -> Vec<Arc<Outline>> {
    let effects = timeline.document.effects_on(element, Attr::Motion);
    effects
        .filter_map(|effect| motion_path(timeline, effect.motion.as_ref()?, now).value)
        .collect()
}

fn motion_path(timeline: &Timeline, motion: &Motion, now: Time) -> Sampled<Option<Arc<Outline>>> {
    let shape = match &motion.path {
        MotionPath::Fixed(outline) => return Validity::ALWAYS.with(Some(outline.clone())),
        MotionPath::Shape(shape) => *shape,
    };

    let Sampled {
        value: cascaded,
        mut validity,
    } = timeline.cascaded(SubjectId::in_place(shape), now);
    let sandwich = Sandwich {
        timeline,
        now,
        element: shape,
        cascaded: &cascaded,
        animations: &cascaded.animations,
    };
    let mut style = Style::base(&cascaded.declared, &timeline.initial, &timeline.initial);

    // Only the geometry is evaluated, because the shape may be in motion along itself.
    let mut attrs: Vec<Attr> = timeline
        .document
        .effects(shape)
        .iter()
        .map(|effect| effect.attr)
        .collect();
    attrs.retain(|attr| !is_placement(*attr) && !attr.is_inherited());
    attrs.dedup();

    for attr in attrs {
        let sampled = sandwich.sample(attr, &style, Validity::ALWAYS.with(&timeline.initial));
        validity.narrow(sampled.validity);
        if let Some(value) = sampled.value {
            style.animate(attr, value);
        }
    }

    let tag = timeline.document.dom[shape].tag();
    validity.with(shape_outline(tag, &style, timeline.environment.viewport))
}
