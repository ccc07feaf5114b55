//! All that CSS gives an element in one state of the document: its declared values, animations and
//! transitions.

use std::borrow::Cow;
use std::collections::BTreeMap;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::animation::CssAnimation;
use super::keyframes::CompiledKeyframes;
use super::properties::PropertyFamily;
use super::timing::CssTiming;
use super::transition::Transition;
use crate::css::style::{DeclaredStyle, Style, StyleSheet, Variables, longhands};
use crate::css::value::{Attr, Value};
use crate::timing::Time;

#[derive(Clone, Debug)]
pub struct CascadedStyle {
    pub declared: Arc<DeclaredStyle>,
    pub animations: Arc<[CssAnimation]>,
    pub transitions: Vec<Transition>,
    /// The transitions of custom properties, with their names.
    pub variable_transitions: Vec<(Arc<str>, Transition)>,
    /// Whether the animations read `var()`, and so may differ in each copy that `<use>` makes.
    pub animations_read_variables: bool,
    /// Whether the style says `inherit` for a property that is not normally inherited.
    pub inherits_explicitly: bool,
}

impl CascadedStyle {
    /// One without animations or transitions.
    pub fn still(declared: Arc<DeclaredStyle>) -> Self {
        let inherits_explicitly = declared
            .values
            .iter()
            .any(|(attr, value)| !attr.is_inherited() && *value == Value::INHERIT);

        Self {
            declared,
            animations: Arc::default(),
            transitions: Vec::new(),
            variable_transitions: Vec::new(),
            animations_read_variables: false,
            inherits_explicitly,
        }
    }

    pub fn has_transitions(&self) -> bool {
        !self.transitions.is_empty() || !self.variable_transitions.is_empty()
    }

    /// The transitions of its ordinary properties, and then those of its custom ones.
    pub fn all_transitions(&self) -> impl Iterator<Item = &Transition> {
        let of_variables = self
            .variable_transitions
            .iter()
            .map(|(_, transition)| transition);
        self.transitions.iter().chain(of_variables)
    }

    /// The custom properties that its transitions change, or some animations that it has.
    pub fn animated_variables<'a>(&'a self, animations: &'a [CssAnimation]) -> Vec<&'a Arc<str>> {
        let mut names = Vec::new();
        for animation in animations {
            names.extend(
                animation
                    .keyframes
                    .variable_tracks
                    .iter()
                    .map(|(name, _)| name),
            );
        }
        names.extend(self.variable_transitions.iter().map(|(name, _)| name));

        names.sort_unstable();
        names.dedup();
        names
    }
}

/// What an element had until a style change event (CSS Transitions 1 §3).
#[derive(Clone, Copy)]
pub struct StyleBeforeChange<'a> {
    /// `None` if it has only just appeared.
    pub cascaded: Option<&'a CascadedStyle>,
    pub base: &'a Style,
}

/// Starts the animations and the transitions that declared styles ask for.
pub struct AnimationStarter<'a> {
    sheet: &'a StyleSheet,
    media: &'a [bool],
    /// The rules with no `var()` that have been compiled, by name. The sheet and the media never
    /// change under it.
    compiled: FxHashMap<String, Arc<CompiledKeyframes>>,
    /// Animation names that no `@keyframes` rule has, since the caller last took them.
    pub missing_names: Vec<String>,
}

impl<'a> AnimationStarter<'a> {
    pub fn new(sheet: &'a StyleSheet, media: &'a [bool]) -> Self {
        Self {
            sheet,
            media,
            compiled: FxHashMap::default(),
            missing_names: Vec::new(),
        }
    }

    /// What an element has from `now`, when `declared` computes to `base`.
    pub fn start(
        &mut self,
        declared: Arc<DeclaredStyle>,
        base: &Style,
        before: Option<StyleBeforeChange>,
        now: Time,
    ) -> CascadedStyle {
        let running = before
            .and_then(|before| Some(&*before.cascaded?.animations))
            .unwrap_or_default();
        let animations = self.animations(&declared, &base.variables, running, now);

        let mut own_transitions = Vec::new();
        let mut variable_transitions = Vec::new();
        if let Some(before) = before {
            let timings = transition_timings(&declared, &base.variables);
            own_transitions = transitions(&timings, before, base, now);
            variable_transitions = self.variable_transitions(&timings, before, base, now);
        }

        let animations_read_variables = declared.timing.iter().any(|raw| raw.text.contains("var("))
            || animations
                .iter()
                .any(|animation| animation.keyframes.reads_variables);

        CascadedStyle {
            animations,
            transitions: own_transitions,
            variable_transitions,
            animations_read_variables,
            ..CascadedStyle::still(declared)
        }
    }

    /// The animations of a style in a copy that `<use>` makes. The copy inherits its variables from
    /// the `<use>`, so they may not be those of the original, though they start when those do.
    pub fn animations_in_copy(
        &mut self,
        original: &CascadedStyle,
        inherited: &Arc<Variables>,
    ) -> Arc<[CssAnimation]> {
        let variables = inherited.with(&original.declared.variables);
        let mut animations = self.animations(&original.declared, &variables, &[], Time::ZERO);

        for animation in Arc::make_mut(&mut animations) {
            let mut originals = original.animations.iter();
            if let Some(same) = originals.find(|same| same.timing.name == animation.timing.name) {
                animation.share_clock(same);
            }
        }
        animations
    }

    /// An element's CSS animations. A new one that has the name of a running animation takes over
    /// its clock (CSS Animations 1 §4.1).
    fn animations(
        &mut self,
        declared: &DeclaredStyle,
        variables: &Variables,
        running: &[CssAnimation],
        now: Time,
    ) -> Arc<[CssAnimation]> {
        if declared.timing.is_empty() {
            return Arc::default();
        }

        let mut animations = Vec::new();
        for timing in PropertyFamily::Animation.timings(&declared.timing, variables) {
            let Some(keyframes) = self.keyframes(&timing.name, variables) else {
                continue;
            };

            let earlier = running
                .iter()
                .find(|earlier| earlier.timing.name == timing.name);
            let local = earlier.map_or(Time::ZERO, |earlier| earlier.local_time(now));
            animations.push(CssAnimation::new(keyframes, timing, local, now));
        }
        animations.into()
    }

    /// Only a registered custom property has a type, and so can transition.
    fn variable_transitions(
        &self,
        timings: &[CssTiming],
        before: StyleBeforeChange,
        after: &Style,
        now: Time,
    ) -> Vec<(Arc<str>, Transition)> {
        let earlier = before
            .cascaded
            .map_or(&[][..], |cascaded| &cascaded.variable_transitions);

        let mut transitions = Vec::new();
        for name in self.sheet.registrations.keys() {
            let Some(timing) = timings
                .iter()
                .rfind(|timing| timing.name == "all" || timing.name == **name)
            else {
                continue;
            };

            let running = earlier
                .iter()
                .find(|(other, _)| other == name)
                .map(|(_, running)| running);
            let [from, to] = [before.base, after].map(|style| style.variables.value(name));
            let transition =
                Transition::after_change(Attr::Custom, running, &from, &to, timing, now);
            transitions.extend(transition.map(|transition| (name.clone(), transition)));
        }
        transitions
    }

    fn keyframes(&mut self, name: &str, variables: &Variables) -> Option<Arc<CompiledKeyframes>> {
        if let Some(keyframes) = self.compiled.get(name) {
            return Some(keyframes.clone());
        }
        let Some(rule) = self.sheet.keyframes(name, self.media) else {
            self.missing_names.push(name.to_owned());
            return None;
        };

        let variables_are_fixed = !self.sheet.may_animate_variables;
        let keyframes = Arc::new(CompiledKeyframes::compile(
            rule,
            variables,
            variables_are_fixed,
        ));
        if !keyframes.reads_variables {
            self.compiled.insert(name.to_owned(), keyframes.clone());
        }
        Some(keyframes)
    }
}

/// The entries of `transition`.
pub fn transition_timings(declared: &DeclaredStyle, variables: &Variables) -> Vec<CssTiming> {
    let family = PropertyFamily::Transition;
    let mut names = declared.timing.iter().map(|raw| &raw.name);
    if !names.any(|name| name.starts_with(family.shorthand_name())) {
        return Vec::new();
    }
    family.timings(&declared.timing, variables)
}

fn transitions(
    timings: &[CssTiming],
    before: StyleBeforeChange,
    after: &Style,
    now: Time,
) -> Vec<Transition> {
    let earlier = before
        .cascaded
        .map_or(&[][..], |cascaded| &cascaded.transitions);

    // Of the entries that cover one property, the last counts.
    let mut timing_of = BTreeMap::new();
    for timing in timings {
        timing_of.extend(covered(&timing.name).into_iter().map(|attr| (attr, timing)));
    }

    let mut transitions = Vec::new();
    for (attr, timing) in timing_of {
        let running = earlier.iter().find(|transition| transition.attr == attr);
        let [from, to] =
            [before.base, after].map(|style| style.operand(Cow::Borrowed(style.get(attr))));
        transitions.extend(Transition::after_change(
            attr, running, &from, &to, timing, now,
        ));
    }
    transitions
}

/// The longhands that an item of `transition-property` stands for.
fn covered(name: &str) -> Vec<Attr> {
    match name.trim_start_matches("-webkit-") {
        "all" => Attr::properties().collect(),
        name => longhands(name),
    }
}
