//! A `@keyframes` rule (CSS Animations 1 §3), compiled to one track for each property.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::timing::CompositeOperation;
use crate::base::error::Position;
use crate::base::syntax::tokenize;
use crate::css::style::{Declaration, KeyframesRule, RawDeclaration, Variables, longhand_value};
use crate::css::value::{Attr, Value, ValueSyntax};
use crate::timing::Easing;

#[derive(Debug)]
pub struct CompiledKeyframes {
    pub tracks: Vec<Track>,
    /// The tracks of custom properties, with their names.
    pub variable_tracks: Vec<(Arc<str>, Track)>,
    /// Whether the keyframes have a `var()`, and so may differ from one element to another.
    pub reads_variables: bool,
    /// Where the rule is.
    pub position: Position,
}

#[derive(Debug)]
pub struct Track {
    pub attr: Attr,
    /// In order, with the first at 0, the last at 1, and no two at one offset.
    pub keyframes: Vec<Keyframe>,
}

#[derive(Clone, Debug, Default)]
pub struct Keyframe {
    pub offset: f64,
    /// `None` in an implicit keyframe, which takes the underlying value.
    pub value: Option<Value>,
    pub easing: Option<Easing>,
    pub composite: Option<CompositeOperation>,
}

impl CompiledKeyframes {
    /// With `variables_are_fixed`, each `var()` is substituted now rather than on each frame.
    pub fn compile(rule: &KeyframesRule, variables: &Variables, variables_are_fixed: bool) -> Self {
        let mut tracks: BTreeMap<Attr, Vec<Keyframe>> = BTreeMap::new();
        let mut variable_tracks: BTreeMap<Arc<str>, Vec<Keyframe>> = BTreeMap::new();
        let mut reads_variables = false;

        for block in &rule.blocks {
            // Declarations that are `!important` are ignored in a keyframe.
            let declarations = &block.declarations.normal;
            reads_variables |= declarations.iter().any(reads_variable);

            let template = timing_of(declarations, variables);
            for declaration in declarations {
                let (keyframes, value) = match declaration {
                    Declaration::Value(attr, value) => {
                        let fixed =
                            variables_are_fixed.then(|| substituted(*attr, value, variables));
                        (
                            tracks.entry(*attr).or_default(),
                            fixed.flatten().unwrap_or_else(|| value.clone()),
                        )
                    }
                    Declaration::Variable(RawDeclaration { name, text }) => {
                        let text = variables.substitute(text);
                        let value = text.map_or(Value::NONE, |text| variables.typed(name, text));
                        (variable_tracks.entry(name.clone()).or_default(), value)
                    }
                    Declaration::Timing(_) | Declaration::RevertLayer(_) => continue,
                };

                for &offset in &block.offsets {
                    keyframes.push(Keyframe {
                        offset,
                        value: Some(value.clone()),
                        ..template.clone()
                    });
                }
            }
        }

        let tracks = tracks
            .into_iter()
            .map(|(attr, keyframes)| Track::new(attr, keyframes));
        let variable_tracks = variable_tracks
            .into_iter()
            .map(|(name, keyframes)| (name, Track::new(Attr::Custom, keyframes)));
        Self {
            tracks: tracks.collect(),
            variable_tracks: variable_tracks.collect(),
            reads_variables,
            position: rule.position,
        }
    }

    /// The tracks of ordinary properties and then those of custom ones, each with its property.
    pub fn named_tracks(&self) -> impl Iterator<Item = (&str, &Track)> {
        let ordinary = self.tracks.iter().map(|track| (track.attr.name(), track));
        ordinary.chain(
            self.variable_tracks
                .iter()
                .map(|(name, track)| (&**name, track)),
        )
    }

    pub fn is_empty(&self) -> bool {
        self.tracks.is_empty() && self.variable_tracks.is_empty()
    }
}

impl Track {
    fn new(attr: Attr, mut keyframes: Vec<Keyframe>) -> Self {
        // Of keyframes at one offset the last wins, and an implicit one loses to any other.
        keyframes.reverse();
        keyframes.extend([0.0, 1.0].map(|offset| Keyframe {
            offset,
            ..Keyframe::default()
        }));
        keyframes.sort_by(|a, b| a.offset.total_cmp(&b.offset));
        keyframes.dedup_by_key(|keyframe| keyframe.offset);

        Self { attr, keyframes }
    }
}

fn reads_variable(declaration: &Declaration) -> bool {
    match declaration {
        Declaration::Value(_, value) => matches!(value, Value::Pending(_)),
        Declaration::Timing(raw) | Declaration::Variable(raw) => raw.text.contains("var("),
        Declaration::RevertLayer(_) => false,
    }
}

/// A keyframe with only the easing and the composite operation that a block gives.
fn timing_of(declarations: &[Declaration], variables: &Variables) -> Keyframe {
    let mut keyframe = Keyframe::default();
    for declaration in declarations {
        let Declaration::Timing(raw) = declaration else {
            continue;
        };
        let tokens = variables
            .substitute(&raw.text)
            .and_then(|text| tokenize(&text))
            .unwrap_or_default();

        match &*raw.name {
            "animation-timing-function" => keyframe.easing = tokens.first().and_then(Easing::parse),
            "animation-composition" => {
                keyframe.composite = tokens.first().and_then(|token| token.keyword())
            }
            _ => {}
        }
    }
    keyframe
}

fn substituted(attr: Attr, value: &Value, variables: &Variables) -> Option<Value> {
    let Value::Pending(pending) = value else {
        return None;
    };
    let text = variables.substitute(&pending.text)?;
    longhand_value(attr, &pending.property, &text, ValueSyntax::Css)
}
