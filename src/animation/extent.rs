//! How long a timeline takes to end, or to come round again.

use super::css::CssAnimation;
use super::smil::{AnimationValues, Effect};
use super::timeline::Timeline;
use crate::timing::{End, Time};
use crate::transform::TransformFunction;
use crate::value::Value;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Extent {
    /// When all that ends has ended, and all that repeats has started to.
    pub settled: Time,
    pub endless: bool,
    /// The shortest time after which an endless document looks the same again, if there is one.
    pub period: Option<Time>,
    /// When all that ends has ended.
    pub last_end: Time,
    /// When the first thing that repeats starts to.
    pub first_loop: End,
}

impl Extent {
    /// That of a document in which nothing changes.
    pub const STILL: Self = Self {
        settled: Time::ZERO,
        endless: false,
        period: None,
        last_end: Time::ZERO,
        first_loop: End::Indefinite,
    };

    pub(crate) fn of(timeline: &Timeline) -> Self {
        if timeline.solution.horizon != End::Indefinite {
            return Self {
                endless: true,
                ..Self::STILL
            };
        }

        let mut extent = Self::STILL;
        extent.include_end(timeline.last_style_change());
        for (element, _) in timeline.document.dom.elements() {
            for effect in timeline.document.effects(element) {
                extent.include_effect(timeline, effect);
            }
        }

        for (subject, _) in timeline.document.subjects.iter() {
            let cascaded = timeline.cascaded(subject, Time::MAX).value;
            for animation in cascaded.animations.iter() {
                extent.include_animation(animation);
            }

            let of_variables = cascaded
                .variable_transitions
                .iter()
                .map(|(_, transition)| transition);
            for transition in cascaded.transitions.iter().chain(of_variables) {
                extent.include_end(transition.end);
            }
        }
        extent
    }

    /// Takes in another document that plays inside this one.
    pub fn include(&mut self, other: Self) {
        self.include_end(other.last_end);
        if other.endless {
            self.include_loop(other.settled, other.period);
            self.first_loop = self.first_loop.min(other.first_loop);
        }
    }

    pub fn include_end(&mut self, time: Time) {
        self.settled = self.settled.max(time);
        self.last_end = self.last_end.max(time);
    }

    /// No period is for something that goes on for ever without repeating.
    pub fn include_loop(&mut self, start: Time, period: Option<Time>) {
        self.settled = self.settled.max(start);
        self.first_loop = self.first_loop.min(End::At(start));

        let so_far = if self.endless { self.period } else { period };
        self.period = so_far
            .zip(period)
            .and_then(|(a, b)| least_common_multiple(a, b));
        self.endless = true;
    }

    /// The time from which the lead-in is only loops that start one after another, within one
    /// period, as the pages of a flip book do. A frame from then on is much like the one a period
    /// later, and often the same.
    #[cfg(feature = "check")]
    pub fn staggered_from(&self) -> Option<Time> {
        let first_loop = self.first_loop.time()?;
        (self.settled - first_loop <= self.period?).then(|| first_loop.max(self.last_end))
    }

    fn include_effect(&mut self, timeline: &Timeline, effect: &Effect) {
        let spec = timeline.document.spec(effect);
        let schedule = timeline.schedule(effect.timed);

        if let Some(last) = schedule.last_before_cycle() {
            match (spec.playing_until(&last), spec.dur) {
                (End::At(end), _) => self.include_end(end),
                (End::Indefinite, End::At(dur)) if !effect.function.is_constant() => {
                    let repeats = !effect.function.is_cumulative || accumulates_whole_turns(effect);
                    self.include_loop(last.start, repeats.then_some(dur));
                }
                (End::Indefinite, _) => self.include_end(last.start),
            }
        }

        if let Some((pattern @ [first, ..], period)) = schedule.cycle() {
            // Until its first interval an element looks as it does between later ones, unless it
            // freezes.
            let start = match pattern[pattern.len() - 1].end {
                End::At(last_end) if !spec.freeze => last_end - period,
                _ => first.start,
            };
            self.include_loop(start, Some(period));
        }
    }

    fn include_animation(&mut self, animation: &CssAnimation) {
        let timing = &animation.timing;
        if timing.is_paused || animation.keyframes.is_empty() {
            return;
        }

        match timing.end() {
            End::At(end) => self.include_end(animation.start + end),
            End::Indefinite => {
                self.include_loop(animation.start + timing.delay, Some(timing.period()))
            }
        }
    }
}

fn least_common_multiple(a: Time, b: Time) -> Option<Time> {
    // Euclid's algorithm.
    let mut divisor = a.ticks();
    let mut remainder = b.ticks();
    while remainder != 0 {
        (divisor, remainder) = (remainder, divisor % remainder);
    }

    let multiple = a.times(b.ticks().checked_div(divisor)? as u64);
    (multiple < Time::MAX).then_some(multiple)
}

/// Whether accumulating leaves the picture as it was.
fn accumulates_whole_turns(effect: &Effect) -> bool {
    let step = match &effect.function.values {
        AnimationValues::List(values) => values.last(),
        AnimationValues::By(by) => Some(by),
        _ => None,
    };
    let Some(list) = step.and_then(Value::transform) else {
        return false;
    };

    list.functions().iter().all(|function| match function {
        TransformFunction::Rotate(_, _, degrees) => degrees % 360.0 == 0.0,
        _ => false,
    })
}
