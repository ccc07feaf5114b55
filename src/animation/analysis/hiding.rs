//! Finds the animations that play, but are always under something else in the sandwich.

use super::extent::attribute_extent;
use super::triggers::Triggers;
use super::values::PossibleValues;
use crate::animation::css::{CompositeOperation, CssAnimation, FillMode, Track};
use crate::animation::muting::AnimatedTrack;
use crate::animation::priority::effects_in_force;
use crate::animation::smil::{Effect, EffectRank};
use crate::animation::subjects::SubjectId;
use crate::animation::timeline::Timeline;
use crate::base::error::Position;
use crate::css::value::Attr;
use crate::document::ElementId;
use crate::timing::{End, Time};

/// A sandwich is followed until its effects times its changes come to this. If it has not come round
/// by then, nothing is said of it.
const MAX_WORK: usize = 1 << 16;

/// A longer list of CSS animations is not looked at, since each is compared with each.
const MAX_CSS_ANIMATIONS: usize = 64;

pub struct HiddenTrack {
    pub track: AnimatedTrack,
    pub attr: Attr,
    /// Where its element or its `@keyframes` is.
    pub position: Position,
    pub hider: Hider,
}

pub enum Hider {
    /// An animation element.
    Element(ElementId),
    /// A CSS animation, by its name.
    Keyframes(String),
    /// An `!important` declaration.
    Important,
}

/// The tracks on one element that are proved never to show. The timeline must have had no events.
pub fn hidden_tracks(
    timeline: &Timeline,
    possible: &PossibleValues,
    triggers: &Triggers,
    element: ElementId,
) -> Vec<HiddenTrack> {
    let document = &timeline.document;
    let style = timeline.styles.first(SubjectId::in_place(element));
    let is_list_fixed = !possible.may_change_animations(element)
        && !style.animations_read_variables
        && style.animations.len() <= MAX_CSS_ANIMATIONS;
    let animations: &[CssAnimation] = if is_list_fixed {
        &style.animations
    } else {
        &[]
    };
    let is_important =
        |attr| style.declared.important.contains(attr) && !possible.may_restyle(element, attr);

    let mut hidden = Vec::new();
    for sandwich in document.effects(element).chunk_by(|a, b| a.attr == b.attr) {
        let attr = sandwich[0].attr;
        let hiders = hiding_elements(timeline, triggers, element, sandwich);

        for (effect, hiding_element) in sandwich.iter().zip(hiders) {
            let Some(first) = timeline.schedule(effect.timed).intervals().next() else {
                continue;
            };
            let hider = if effect.rank == EffectRank::Property && is_important(attr) {
                Some(Hider::Important)
            } else {
                let by_css = covering(animations, attr, first.begin, End::Indefinite);
                by_css.or(hiding_element.map(Hider::Element))
            };

            hidden.extend(hider.map(|hider| HiddenTrack {
                track: AnimatedTrack::Effect {
                    timed: effect.timed,
                    attr,
                },
                attr,
                position: document.dom[document.timed_elements[effect.timed]].position,
                hider,
            }));
        }
    }

    for (index, animation) in animations.iter().enumerate() {
        let (from, until) = time_in_effect(animation);

        for &Track { attr, .. } in &animation.keyframes.tracks {
            let hider = if is_important(attr) {
                Some(Hider::Important)
            } else {
                covering(&animations[index + 1..], attr, from, until)
            };

            hidden.extend(hider.map(|hider| HiddenTrack {
                track: AnimatedTrack::Track {
                    target: element,
                    rule: animation.timing.name.clone(),
                    property: attr.name().to_owned(),
                },
                attr,
                position: animation.keyframes.position,
                hider,
            }));
        }
    }
    hidden
}

/// For each effect of a sandwich that others always hide, the one that first does.
fn hiding_elements(
    timeline: &Timeline,
    triggers: &Triggers,
    element: ElementId,
    sandwich: &[Effect],
) -> Vec<Option<ElementId>> {
    let none = vec![None; sandwich.len()];
    if sandwich.len() < 2
        || sandwich
            .iter()
            .any(|effect| triggers.is_interactive(effect.timed))
    {
        return none;
    }

    let attr = sandwich[0].attr;
    let extent = attribute_extent(timeline, element, attr);
    let come_round = extent.period().map(|period| extent.settled + period);
    let last = come_round.or((!extent.is_endless()).then_some(extent.settled));

    let mut hiders = none.clone();
    let mut is_seen = vec![false; sandwich.len()];
    let mut now = Time::ZERO;
    for _ in 0..MAX_WORK / sandwich.len() {
        let layers = effects_in_force(timeline, element, attr, timeline.declared(element), now);

        for layer in &layers.value {
            let timed = layer.effect.timed;
            let index = sandwich.iter().position(|effect| effect.timed == timed);
            is_seen[index.expect("it is one of the sandwich")] = true;
        }
        for (effect, hider) in sandwich.iter().zip(&mut hiders) {
            if let Some(bottom) = layers.value.first()
                && timeline.schedule(effect.timed).at(now).0.is_some()
            {
                hider.get_or_insert(timeline.document.timed_elements[bottom.effect.timed]);
            }
        }

        match layers.validity.until().time() {
            Some(next) if last.is_none_or(|last| next <= last) => now = next,
            _ => {
                let unless_seen = |(hider, is_seen): (Option<_>, bool)| hider.filter(|_| !is_seen);
                return hiders.into_iter().zip(is_seen).map(unless_seen).collect();
            }
        }
    }
    none
}

/// The last of some CSS animations that replaces an attribute all through a stretch of time.
fn covering(animations: &[CssAnimation], attr: Attr, from: Time, until: End) -> Option<Hider> {
    let covers = |animation: &&CssAnimation| {
        let (own_from, own_until) = time_in_effect(animation);
        own_from <= from.max(Time::ZERO) && own_until >= until && replaces(animation, attr)
    };
    let hider = animations.iter().rfind(covers)?;
    Some(Hider::Keyframes(hider.timing.name.clone()))
}

fn time_in_effect(animation: &CssAnimation) -> (Time, End) {
    let timing = &animation.timing;
    let fills = |side| timing.fill == side || timing.fill == FillMode::Both;

    let from = if fills(FillMode::Backwards) {
        Time::ZERO
    } else {
        timing.delay
    };
    let until = if fills(FillMode::Forwards) {
        End::Indefinite
    } else {
        timing.end()
    };
    (from, until)
}

/// An implicit keyframe lets what is under it through.
fn replaces(animation: &CssAnimation, attr: Attr) -> bool {
    let timing = &animation.timing;
    let Some(track) = animation.track(attr).filter(|_| !timing.is_paused) else {
        return false;
    };

    track.keyframes.iter().all(|keyframe| {
        let composite = keyframe.composite.unwrap_or(timing.composite);
        keyframe.value.is_some() && composite == CompositeOperation::Replace
    })
}
