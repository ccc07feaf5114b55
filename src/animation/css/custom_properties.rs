//! The animated values of custom properties (CSS Properties and Values API 1 §2.5).
//!
//! They are found before the rest of an element's style, since any of that may refer to them.

use std::borrow::Cow;
use std::sync::Arc;

use super::animation::CssAnimation;
use super::cascaded::CascadedStyle;
use super::transition::Transition;
use crate::animation::muting::TRANSITION_RULE;
use crate::animation::operands::{ComputeValue, Operands};
use crate::css::style::{RawDeclaration, Variables};
use crate::css::value::{Attr, Value};
use crate::timing::{Retiming, Sampled, Time, Validity};

/// The variables of an element, whose parent has `inherited`. `None` if it animates none of them.
/// `is_muted` takes the names of a rule and of a variable.
pub fn animated_variables(
    cascaded: &CascadedStyle,
    animations: &[CssAnimation],
    inherited: &Arc<Variables>,
    (now, retiming): (Time, &Retiming),
    is_muted: impl Fn(&str, &str) -> bool,
) -> Option<Sampled<Arc<Variables>>> {
    let names = cascaded.animated_variables(animations);
    if names.is_empty() {
        return None;
    }
    let base = inherited.with(&cascaded.declared.variables);

    let mut declarations = cascaded.declared.variables.clone();
    let mut validity = Validity::ALWAYS;
    for name in names {
        let heard = animations
            .iter()
            .filter(|animation| !is_muted(&animation.timing.name, name));
        let mut transitions = cascaded.variable_transitions.iter();
        let transition = transitions
            .find(|(variable, _)| variable == name && !is_muted(TRANSITION_RULE, name))
            .map(|(_, transition)| transition);

        let sampled = sample(transition, heard, name, &base, (now, retiming));
        validity.narrow(sampled.validity);

        if let Some(Value::Custom(custom)) = sampled.value {
            declarations.push(RawDeclaration::new(name, &custom.text));
        }
    }
    Some(validity.with(inherited.with(&declarations)))
}

fn sample<'a>(
    transition: Option<&Transition>,
    animations: impl Iterator<Item = &'a CssAnimation>,
    name: &str,
    base: &Variables,
    (now, retiming): (Time, &Retiming),
) -> Sampled<Option<Value>> {
    let mut result = match transition {
        Some(transition) => transition.sample(now, retiming),
        None => Validity::ALWAYS.with(None),
    };

    for animation in animations {
        let underlying = result.value.clone().unwrap_or_else(|| base.value(name));
        let layer = sample_animation(animation, name, &underlying, now, retiming);
        result.validity.narrow(layer.validity);
        result.value = layer.value.or(result.value);
    }
    result
}

fn sample_animation(
    animation: &CssAnimation,
    name: &str,
    underlying: &Value,
    now: Time,
    retiming: &Retiming,
) -> Sampled<Option<Value>> {
    let mut tracks = animation.keyframes.variable_tracks.iter();
    let Some((_, track)) = tracks.find(|(variable, _)| **variable == *name) else {
        return Validity::ALWAYS.with(None);
    };

    let operands = Operands {
        attr: Attr::Custom,
        underlying,
        computer: &AsWritten,
        percentage_basis: 0.0,
    };
    animation.sample_track(track, now, retiming, &operands)
}

/// Stands for values that are animated as they are written. Their units are resolved where they are
/// used.
struct AsWritten;

impl ComputeValue for AsWritten {
    fn compute<'v>(&self, value: &'v Value) -> Cow<'v, Value> {
        Cow::Borrowed(value)
    }
}
