//! Animations that are left out, so that the others can be studied. They still keep time.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use crate::css::value::Attr;
use crate::document::ElementId;

/// The `rule` of a transition. No `@keyframes` can have this name.
pub const TRANSITION_RULE: &str = "";

/// One animation of one attribute, in one document.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum AnimatedTrack {
    Effect {
        timed: usize,
        attr: Attr,
    },
    Track {
        target: ElementId,
        rule: String,
        property: String,
    },
}

#[derive(Clone, Debug, Default)]
pub struct MutedAnimations(Arc<FxHashSet<AnimatedTrack>>);

impl MutedAnimations {
    pub fn has_effect(&self, timed: usize, attr: Attr) -> bool {
        !self.0.is_empty() && self.0.contains(&AnimatedTrack::Effect { timed, attr })
    }

    pub fn has_track(&self, target: ElementId, rule: &str, property: &str) -> bool {
        !self.0.is_empty()
            && self.0.contains(&AnimatedTrack::Track {
                target,
                rule: rule.to_owned(),
                property: property.to_owned(),
            })
    }
}

impl FromIterator<AnimatedTrack> for MutedAnimations {
    fn from_iter<T: IntoIterator<Item = AnimatedTrack>>(ids: T) -> Self {
        Self(Arc::new(ids.into_iter().collect()))
    }
}
