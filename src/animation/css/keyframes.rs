//! A `@keyframes` rule (CSS Animations 1 §3), compiled to one track for each property.

use std::collections::BTreeMap;

use super::timing::CompositeOperation;
use crate::error::Position;
use crate::style::{Declaration, KeyframesRule, Variables, longhand_value};
use crate::syntax::tokenize;
use crate::timing::Easing;
use crate::value::{Attr, Value, ValueSyntax};

#[derive(Debug)]
pub struct CompiledKeyframes {
    pub tracks: Vec<Track>,
    /// Whether they have a `var()`, and so may differ from one element to another.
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
    pub fn compile(rule: &KeyframesRule, variables: &Variables) -> Self {
        let mut tracks: BTreeMap<Attr, Vec<Keyframe>> = BTreeMap::new();
        let mut reads_variables = false;

        for block in &rule.blocks {
            // Declarations that are `!important` are ignored in a keyframe.
            let declarations = &block.declarations.normal;
            reads_variables |= declarations.iter().any(reads_variable);

            let template = timing_of(declarations, variables);
            for declaration in declarations {
                let Declaration::Value(attr, value) = declaration else {
                    continue;
                };
                let value = substituted(*attr, value, variables).unwrap_or_else(|| value.clone());

                let keyframes = tracks.entry(*attr).or_default();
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
        Self {
            tracks: tracks.collect(),
            reads_variables,
            position: rule.position,
        }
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
        Declaration::Timing(raw) => raw.text.contains("var("),
        Declaration::Variable(_) => false,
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
