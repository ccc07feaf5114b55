//! CSS transitions (CSS Transitions 1 §3).

use super::css_timing::Timing;
use crate::timing::{Easing, End, Span, Time};
use crate::value::{Attr, Value};

#[derive(Clone, Debug)]
pub struct Transition {
    pub attr: Attr,
    from: Value,
    to: Value,
    start: Time,
    end: Time,
    easing: Easing,
    /// The value that would make the next transition a reversal of this one.
    reverses_to: Value,
    shortening: f64,
}

impl Transition {
    /// The transition of one property after a change of style from `before` to `after`, given the one it had.
    pub fn after_change(
        attr: Attr,
        running: Option<&Self>,
        before: &Value,
        after: &Value,
        timing: &Timing,
        now: Time,
    ) -> Option<Self> {
        let running = running.filter(|running| now < running.end);
        if let Some(running) = running.filter(|running| running.to == *after) {
            return Some(running.clone());
        }
        let from = running.and_then(|running| running.sample(now).0).unwrap_or_else(|| before.clone());
        let interpolates = matches!(attr, Attr::Visibility | Attr::Transform | Attr::StrokeDasharray)
            || from.interpolate(after, 0.5, attr).is_some();
        if from == *after || !interpolates || timing.duration + timing.delay <= Time::ZERO {
            return None;
        }
        // §3.1: going back takes only as long as the way there has taken so far.
        let (shortening, reverses_to) = match running.filter(|running| running.reverses_to == *after) {
            Some(old) => ((old.eased(now) * old.shortening + 1.0 - old.shortening).abs().min(1.0), old.to.clone()),
            None => (1.0, from.clone()),
        };
        let start = now + if timing.delay < Time::ZERO { timing.delay.scaled(shortening) } else { timing.delay };
        let end = start + timing.duration.scaled(shortening);
        Some(Self { attr, from, to: after.clone(), start, end, easing: timing.easing.clone(), reverses_to, shortening })
    }

    pub fn end(&self) -> Time {
        self.end
    }

    pub fn sample(&self, now: Time) -> (Option<Value>, Span) {
        if now >= self.end {
            (None, Span::holding(now, End::Indefinite))
        } else if now < self.start {
            (Some(self.from.clone()), Span::holding(now, End::At(self.start)))
        } else {
            (Some(self.from.interpolate_css(&self.to, self.eased(now), self.attr)), Span::moving(now))
        }
    }

    fn eased(&self, now: Time) -> f64 {
        self.easing.apply((now - self.start).ratio(self.end - self.start).clamp(0.0, 1.0), now < self.start)
    }
}
