//! The rules on animation elements. Each gets at most one reason for having no effect.

use rustc_hash::FxHashSet;

use super::applicability::applies_to;
use super::finding::{FindingList, LintRule};
use super::jumps::first_mismatch;
use super::subject::LintedDocument;
use super::targets::Futility;
use super::undrawn::why_never_drawn;
use crate::animation::{
    AnimatedTrack, AnimationValues, CalcMode, Effect, HiddenTrack, Hider, Obstacle, hidden_tracks,
};
use crate::css::value::{Attr, Value};
use crate::document::{Element, ElementId, Tag};
use crate::timing::End;

type Diagnosis = Option<(LintRule, String)>;

/// One effect of one animation element.
struct LintedEffect<'a> {
    linted: &'a LintedDocument<'a>,
    animation: ElementId,
    element: &'a Element,
    target: ElementId,
    effect: &'a Effect,
}

pub fn check(linted: &LintedDocument, list: &mut FindingList) {
    let compiled = linted.compiled;

    for target in linted.own_elements() {
        let effects = compiled.effects(target);
        if effects.is_empty() {
            continue;
        }
        let never_drawn = why_never_drawn(linted, target);
        let hidden = hidden_tracks(linted.timeline, &linted.possible, &linted.triggers, target);

        // An animation of a shorthand has several effects.
        let mut seen = FxHashSet::default();
        for effect in effects.iter().filter(|effect| seen.insert(effect.timed)) {
            let animation = compiled.timed_elements[effect.timed];
            let element = &linted.dom()[animation];
            let linted_effect = LintedEffect {
                linted,
                animation,
                element,
                target,
                effect,
            };

            let futility = || linted_effect.futility(never_drawn.as_deref(), &hidden);
            let is_explained = list.has_fault_at(element.position) || element.tag() == Tag::Discard;
            let diagnoses = [
                (!is_explained).then(futility).flatten(),
                linted_effect.mismatch(),
                linted_effect.ignored_easing().filter(|_| !is_explained),
            ];
            for (rule, message) in diagnoses.into_iter().flatten() {
                list.add(rule, element.position, message);
            }
        }
    }

    check_begins(linted, list);
}

/// Only the first of a chain is at fault. The others would begin if it did.
fn check_begins(linted: &LintedDocument, list: &mut FindingList) {
    for (timed, &animation) in linted.compiled.timed_elements.iter().enumerate() {
        let element = &linted.dom()[animation];
        if element.file != ElementId::ROOT || list.has_fault_at(element.position) {
            continue;
        }

        let cause = match linted.triggers.obstacle(timed) {
            None | Some(Obstacle::SourceNeverBegins(_)) => continue,
            Some(Obstacle::NoBegin)
                if element
                    .attribute("begin")
                    .is_some_and(|list| !list.trim().is_empty()) =>
            {
                continue;
            }
            Some(Obstacle::NoBegin) => {
                "its begin is empty; remove that, or write begin=\"0s\"".into()
            }
            Some(Obstacle::NoCaller) => {
                "begin=\"indefinite\" waits for a script or a link, and the \
                 document has neither; give it a time or an event"
                    .into()
            }
            Some(Obstacle::Circle(source)) => format!(
                "it waits for {}, and so in the end for itself; add \"0s;\" to the begin of the one \
                 that is to go first",
                linted.describe(source)
            ),
            Some(Obstacle::SourceNeverEnds(source)) => format!(
                "it waits for the end of {}, which never ends; give that a dur and a finite repeatCount",
                linted.describe(source)
            ),
            Some(Obstacle::SourceNeverRepeats(source)) => format!(
                "it waits for a repeat that {} never reaches; raise the repeatCount of that",
                linted.describe(source)
            ),
            Some(Obstacle::EndsTooSoon) => {
                "it would end before it begins, or before 0s; move its begin or its end".into()
            }
        };

        let message = format!("this <{}> never begins, since {cause}", element.tag());
        list.add(LintRule::NeverBegins, element.position, message);
    }
}

impl LintedEffect<'_> {
    fn futility(&self, never_drawn: Option<&str>, hidden: &[HiddenTrack]) -> Diagnosis {
        let Self {
            linted,
            target,
            effect,
            ..
        } = *self;
        let attr = effect.attr;
        let tag = self.element.tag();

        // An animation that shows nothing is the usual way to write a timer.
        let is_followed = linted.triggers.is_followed(effect.timed);
        if is_followed && (effect.function.is_constant() || never_drawn.is_some()) {
            return None;
        }

        let futility = Futility::of(linted, target, attr);
        if let Some(sibling) = self.intended_sibling(futility) {
            let outcome = match futility {
                Some(Futility::Inapplicable) => format!(", which has no {}", attr.name()),
                _ => String::new(),
            };
            let message = format!(
                "this <{tag}> is beside {}, so it animates their parent{outcome}; move it inside, or give it an href",
                linted.describe(sibling)
            );
            return Some((LintRule::BesideTarget, message));
        }
        if let Some(futility) = futility {
            return Some((futility.rule(), futility.message(linted, target, attr)));
        }
        if let Some(cause) = never_drawn {
            let target = linted.describe(target);
            let message = format!("{target} is animated but never drawn, since {cause}");
            return Some((LintRule::NeverDrawn, message));
        }

        let has_duration = linted.compiled.spec(effect).dur != End::Indefinite;
        if !has_duration && effect.function.value_count() > 1 && !effect.function.is_constant() {
            let message = format!(
                "this <{tag}> has no dur, so it stays on its first value; add one, such as dur=\"1s\""
            );
            return Some((LintRule::NoDuration, message));
        }

        let track = AnimatedTrack::Effect {
            timed: effect.timed,
            attr,
        };
        let hidden = hidden.iter().find(|hidden| hidden.track == track)?;
        (!is_followed).then(|| (LintRule::Overridden, self.hidden_message(&hidden.hider)))
    }

    /// The element before the animation, if that is what it seems to be for.
    fn intended_sibling(&self, futility: Option<Futility>) -> Option<ElementId> {
        /// More animations in a row than this are not looked back through.
        const MAX_ANIMATIONS: usize = 64;

        let dom = self.linted.dom();
        let earlier = std::iter::successors(Some(self.animation), |&id| dom[id].previous_sibling);
        let sibling = earlier
            .take(MAX_ANIMATIONS)
            .find(|&id| !dom[id].tag().is_timed())?;

        let name = self
            .element
            .attribute("attributeName")
            .unwrap_or_default()
            .trim();
        let attr = Attr::attribute(dom[sibling].tag(), name).unwrap_or(self.effect.attr);
        let can_be_target = dom[sibling].is_rendered()
            || dom[sibling].tag() == Tag::Stop
            || dom[sibling].tag().is_part_of_filter();
        if self.element.attribute("href").is_some()
            || !can_be_target
            || !applies_to(dom, sibling, attr)
        {
            return None;
        }

        // On the root it would move or resize the whole picture, which is seldom meant.
        let is_unlikely_on_root = match attr {
            Attr::Transform | Attr::Motion | Attr::Width | Attr::Height => true,
            _ => {
                dom[sibling].attribute(name).is_some() && dom[self.target].attribute(name).is_none()
            }
        };
        let is_futile = matches!(
            futility,
            Some(Futility::Inapplicable | Futility::NotInherited)
        );
        (is_futile || self.target == ElementId::ROOT && is_unlikely_on_root).then_some(sibling)
    }

    fn hidden_message(&self, hider: &Hider) -> String {
        let name = self.effect.attr.name();

        let cause = match hider {
            Hider::Element(other) => format!(
                "{} replaces its {name} all the while; give that additive=\"sum\", or another begin",
                self.linted.describe(*other)
            ),
            Hider::Keyframes(other) => format!(
                "the CSS animation \"{other}\" replaces its {name} all the while; put one of them on a <g>"
            ),
            Hider::Important => format!("its target's {name} is !important; remove that"),
        };
        format!("this <{}> is never seen, since {cause}", self.element.tag())
    }

    fn mismatch(&self) -> Diagnosis {
        let Effect { attr, function, .. } = self.effect;
        if function.calc_mode == CalcMode::Discrete {
            return None;
        }

        let values: Vec<&Value> = match &function.values {
            AnimationValues::List(values) => values.iter().collect(),
            // With others on the attribute, it may start from any of theirs.
            AnimationValues::To(to)
                if self
                    .linted
                    .compiled
                    .effects_on(self.target, *attr)
                    .nth(1)
                    .is_none() =>
            {
                vec![
                    self.linted
                        .timeline
                        .declared(self.target)
                        .values
                        .get(*attr)?,
                    to,
                ]
            }
            _ => return None,
        };

        let message = first_mismatch(*attr, &values)?;
        Some((
            LintRule::MismatchedShapes,
            format!("{message}, or write calcMode=\"discrete\""),
        ))
    }

    fn ignored_easing(&self) -> Diagnosis {
        let items = |name| {
            let list = self.element.attribute(name).unwrap_or_default();
            list.split(';').filter(|item| !item.trim().is_empty())
        };
        let is_curved = |spline: &str| {
            let numbers: Vec<f64> = svgtypes::NumberListParser::from(spline).flatten().collect();
            !matches!(numbers[..], [x1, y1, x2, y2] if x1 == y1 && x2 == y2)
        };
        let written_mode = self.element.attribute("calcMode").map(str::trim);
        if self.effect.function.is_constant() {
            return None;
        }

        let message = match written_mode {
            None | Some("linear" | "paced") if items("keySplines").any(is_curved) => {
                "keySplines is ignored without calcMode=\"spline\"; add that"
            }
            None if self.element.tag() == Tag::AnimateMotion && items("keyTimes").count() > 2 => {
                "keyTimes is ignored, since <animateMotion> keeps an even pace by default; add calcMode=\"linear\""
            }
            Some("paced") if items("keyTimes").count() > 2 => {
                "keyTimes is ignored with calcMode=\"paced\"; write calcMode=\"linear\""
            }
            _ => return None,
        };
        Some((LintRule::IgnoredEasing, message.into()))
    }
}
