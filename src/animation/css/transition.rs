//! CSS transitions (CSS Transitions 1 §3).

use super::timing::CssTiming;
use crate::css::value::{Attr, Value};
use crate::timing::{Easing, End, Retiming, Sampled, Time, Validity};

#[derive(Clone, Debug, PartialEq)]
pub struct Transition {
    pub attr: Attr,
    pub from: Value,
    pub to: Value,
    pub start: Time,
    pub end: Time,
    pub easing: Easing,
    /// Set if a loop of animated classes, which has this period, starts it in each round.
    pub restarts_every: Option<Time>,
    /// The value that would make the next transition a reversal of this one.
    reversing_start_value: Value,
    reversing_shortening_factor: f64,
}

impl Transition {
    /// The transition of one property after a change of style from `before` to `after`, given the
    /// one it had.
    pub fn after_change(
        attr: Attr,
        running: Option<&Self>,
        before: &Value,
        after: &Value,
        timing: &CssTiming,
        now: Time,
    ) -> Option<Self> {
        let running = running.filter(|running| now < running.end);
        if let Some(running) = running
            && running.to == *after
        {
            return Some(running.clone());
        }

        let current = running.and_then(|running| running.sample_at(now).value);
        let from = current.unwrap_or_else(|| before.clone());
        let combined_duration = timing.duration + timing.delay;
        if from == *after
            || !is_transitionable(attr, &from, after)
            || combined_duration <= Time::ZERO
        {
            return None;
        }

        // §3.1: going back takes only as long as the way there has taken so far.
        let mut factor = 1.0;
        let mut reversing_start_value = from.clone();
        if let Some(old) = running
            && old.reversing_start_value == *after
        {
            let old_factor = old.reversing_shortening_factor;
            factor = (old.eased_progress(now) * old_factor + 1.0 - old_factor)
                .abs()
                .min(1.0);
            reversing_start_value = old.to.clone();
        }

        let delay = if timing.delay < Time::ZERO {
            timing.delay.scaled(factor)
        } else {
            timing.delay
        };
        let start = now + delay;
        Some(Self {
            attr,
            from,
            to: after.clone(),
            start,
            end: start + timing.duration.scaled(factor),
            easing: timing.easing.clone(),
            restarts_every: None,
            reversing_start_value,
            reversing_shortening_factor: factor,
        })
    }

    /// This transition, so much later.
    pub(super) fn delayed(&self, delay: Time) -> Self {
        Self {
            start: self.start + delay,
            end: self.end + delay,
            ..self.clone()
        }
    }

    pub fn sample(&self, now: Time, retiming: &Retiming) -> Sampled<Option<Value>> {
        retiming.sample(now, || self.restarts_every, |now| self.sample_at(now))
    }

    fn sample_at(&self, now: Time) -> Sampled<Option<Value>> {
        if now >= self.end {
            return Validity::holding(now, End::Indefinite).with(None);
        }
        if now < self.start {
            return Validity::holding(now, End::At(self.start)).with(Some(self.from.clone()));
        }

        let value = self
            .from
            .interpolate_css(&self.to, self.eased_progress(now), self.attr);
        Validity::moving(now).with(Some(value))
    }

    fn eased_progress(&self, now: Time) -> f64 {
        let progress = (now - self.start)
            .ratio(self.end - self.start)
            .clamp(0.0, 1.0);
        self.easing.apply(progress, now < self.start)
    }
}

fn is_transitionable(attr: Attr, from: &Value, to: &Value) -> bool {
    // CSS has rules of its own for these, in `Value::interpolate_css`.
    matches!(
        attr,
        Attr::Visibility | Attr::Transform | Attr::StrokeDasharray
    ) || from.interpolate(to, 0.5, attr).is_some()
}
