//! Animated `class` attributes, which change what selectors match.

use super::restyle::StyleChange;
use super::sampler::{CascadeOverrides, Sampler};
use super::timeline::Timeline;
use crate::document::ElementId;
use crate::error::Result;
use crate::style::{AnimatedClass, DocumentState, Interaction};
use crate::timing::{Sampled, Time, Validity};
use crate::value::Attr;

/// The cascade's result for the classes as they last were. It is keyed on [`ClassState`], and has
/// one entry.
#[derive(Debug, Default)]
pub struct ClassAnimations {
    state: ClassState,
    overrides: CascadeOverrides,
}

#[derive(Debug, Default, PartialEq)]
struct ClassState {
    classes: Vec<AnimatedClass>,
    /// When the last of them took effect, which is when the CSS animations that they select start.
    since: Time,
    interaction: Interaction,
}

impl ClassAnimations {
    /// Brings the classes up to a time. The value is the elements whose styles that may change.
    pub fn update(&mut self, timeline: &Timeline, now: Time) -> Result<Sampled<Vec<ElementId>>> {
        if timeline.document.class_targets.is_empty() {
            return Ok(Validity::ALWAYS.with(Vec::new()));
        }

        let Sampled {
            value: state,
            validity,
        } = ClassState::at(timeline, now);
        let mut changed = Vec::new();
        if state != self.state {
            let mut overrides = CascadeOverrides::default();
            if !state.classes.is_empty() {
                let change = StyleChange {
                    time: state.since,
                    state: DocumentState::new(&state.interaction, &state.classes),
                };
                overrides.extend(timeline.restyle(&change)?);
            }

            let subjects = self.overrides.keys().chain(overrides.keys());
            changed.extend(subjects.map(|&id| timeline.document.subjects.get(id).element));
            *self = Self { state, overrides };
        }

        Ok(Validity::holding(now, validity.until()).with(changed))
    }

    /// A sampler for the time of the last update.
    pub fn sampler<'a>(&'a self, timeline: &'a Timeline, now: Time) -> Sampler<'a> {
        Sampler {
            timeline,
            now,
            overrides: Some(&self.overrides),
        }
    }
}

impl ClassState {
    fn at(timeline: &Timeline, now: Time) -> Sampled<Self> {
        let sampler = Sampler::new(timeline, now);
        let Sampled {
            value: interaction,
            mut validity,
        } = timeline.interaction(now);
        let mut state = Self {
            interaction,
            ..Self::default()
        };

        for &element in &timeline.document.class_targets {
            let animated = sampler.style(element, &sampler.initial_style(), None);
            validity.narrow(animated.content_validity);

            let classes = animated.current.style.text(Attr::Class);
            if classes == animated.base.text(Attr::Class) {
                continue;
            }

            state.classes.push(AnimatedClass {
                element,
                classes: classes.to_owned(),
            });
            for effect in timeline.document.effects_on(element, Attr::Class) {
                if let (Some(interval), _) = timeline.schedule(effect.timed).at(now) {
                    state.since = state.since.max(interval.start);
                }
            }
        }
        validity.with(state)
    }
}
