//! How a style comes back in each round of a loop of animated classes.
//!
//! The declared values are the same each time. Its animations may not be: one that a class starts
//! begins anew, one that is always there runs on, and one that a class pauses gains a little.

use std::sync::Arc;

use super::animation::{CssAnimation, Recurrence};
use super::cascaded::CascadedStyle;
use super::transition::Transition;
use crate::timing::Time;

/// A subject's styles at the start of one round, and at the start of the next.
#[derive(Clone, Copy)]
pub struct RoundOfStyles<'a> {
    pub start: Time,
    pub period: Time,
    pub at_start: &'a CascadedStyle,
    pub at_end: &'a CascadedStyle,
}

impl RoundOfStyles<'_> {
    /// Whether every later round follows from this one. An animation in the first may have started
    /// before the classes began to loop, and then says nothing of how it goes on.
    pub fn is_steady(self, is_first: bool) -> bool {
        let is_regular =
            |animation: &CssAnimation| [Time::ZERO, self.period].contains(&self.advance(animation));
        if is_first && !self.at_start.animations.iter().all(is_regular) {
            return false;
        }

        let end = self.start + self.period;
        let running_at = |time| move |transition: &&Transition| transition.end > time;
        let expected = self
            .at_start
            .all_transitions()
            .filter(running_at(self.start));
        let expected = expected.map(|transition| match self.lasts(transition) {
            true => transition.clone(),
            false => transition.delayed(self.period),
        });

        let found = self.at_end.all_transitions().filter(running_at(end));
        expected
            .filter(|transition| transition.end > end)
            .eq(found.cloned())
    }

    /// A style from within the round, marked with how each of its parts comes back.
    pub fn recurring(self, style: &CascadedStyle) -> CascadedStyle {
        changed(
            style,
            |animation| {
                let advance = self.advance(animation);
                animation.recurrence = (advance != self.period).then_some(Recurrence {
                    period: self.period,
                    advance,
                });
            },
            |transition| {
                transition.restarts_every = (!self.lasts(transition)).then_some(self.period)
            },
        )
    }

    /// How much further on an animation is with each round.
    fn advance(self, animation: &CssAnimation) -> Time {
        let local_time = |style: &CascadedStyle, time| {
            let mut animations = style.animations.iter();
            let same = animations.find(|other| other.timing.name == animation.timing.name)?;
            Some(same.local_time(time))
        };

        let at_start = local_time(self.at_start, self.start);
        let at_end = local_time(self.at_end, self.start + self.period);
        at_start
            .zip(at_end)
            .map_or(Time::ZERO, |(from, to)| to - from)
    }

    /// Whether a transition is left alone all through the round.
    fn lasts(self, transition: &Transition) -> bool {
        let has_it = |style: &CascadedStyle| style.all_transitions().any(|own| own == transition);
        has_it(self.at_start) && has_it(self.at_end)
    }
}

impl CascadedStyle {
    /// Whether the style is the same in every round.
    pub fn is_timeless(&self) -> bool {
        let mut animations = self.animations.iter();
        animations.all(|animation| animation.recurrence.is_none())
            && self
                .all_transitions()
                .all(|transition| transition.restarts_every.is_none())
    }

    /// A recurring style as it is so many rounds later.
    pub fn in_round(&self, round: u64) -> Self {
        changed(
            self,
            |animation| animation.skip_rounds(round),
            |transition| {
                if let Some(period) = transition.restarts_every {
                    *transition = transition.delayed(period.times(round));
                }
            },
        )
    }

    /// A recurring style that from now on stays as it is.
    pub fn without_recurrence(&self) -> Self {
        changed(
            self,
            |animation| animation.recurrence = None,
            |transition| transition.restarts_every = None,
        )
    }
}

/// A copy of a style, with a change made to each animation and to each transition.
fn changed(
    style: &CascadedStyle,
    change_animation: impl Fn(&mut CssAnimation),
    change_transition: impl Fn(&mut Transition),
) -> CascadedStyle {
    let mut style = style.clone();
    for animation in Arc::make_mut(&mut style.animations) {
        change_animation(animation);
    }

    let of_variables = style
        .variable_transitions
        .iter_mut()
        .map(|(_, transition)| transition);
    for transition in style.transitions.iter_mut().chain(of_variables) {
        change_transition(transition);
    }
    style
}
