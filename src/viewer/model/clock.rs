//! The document's time, as the wall clock and the user's controls give it.

use std::ops::Range;
use std::time::{Duration, Instant};

use crate::{Loop, Time, Timing};

const SPEEDS: [f64; 11] = [0.05, 0.1, 0.25, 0.5, 0.75, 1.0, 1.5, 2.0, 4.0, 8.0, 16.0];

/// Change its public fields through [`Self::adjust`], so that the time does not jump.
#[derive(Clone, Debug)]
pub struct Clock {
    /// The document's time at `anchor_instant`.
    anchor_time: Time,
    anchor_instant: Instant,
    pub paused: bool,
    pub speed: f64,
    pub reversed: bool,
    /// Whether a document that ends starts again.
    pub looping: bool,
    /// The A–B loop. While paused, the time may be outside it.
    pub section: Option<Range<Time>>,
    /// Where the clock stops. It never does for a document that may yet get an event.
    end: Option<Time>,
    repeat: Option<Loop>,
}

impl Clock {
    pub fn new(paused: bool, now: Instant) -> Self {
        Self {
            anchor_time: Time::ZERO,
            anchor_instant: now,
            paused,
            speed: 1.0,
            reversed: false,
            looping: false,
            section: None,
            end: None,
            repeat: None,
        }
    }

    pub fn time(&self, now: Instant) -> Time {
        let elapsed = (now - self.anchor_instant).as_secs_f64();
        let played = Time::from_secs(elapsed * self.rate());

        if let Some(section) = self.section.as_ref().filter(|_| !self.paused) {
            let from = match section.contains(&self.anchor_time) {
                true => self.anchor_time - section.start,
                false => Time::ZERO,
            };
            return section.start + wrapped(from + played, section.end - section.start);
        }

        let time = self.anchor_time + played;
        match (self.end, self.period_before_zero()) {
            (Some(end), _) if self.looping && !self.paused => wrapped(time, end),
            (_, Some(period)) if time < Time::ZERO => wrapped(time, period),
            _ => self.within_range(time),
        }
    }

    /// Whether the clock has come to an end and stays there.
    pub fn is_finished(&self, now: Instant) -> bool {
        if self.section.is_some() || self.looping && self.end > Some(Time::ZERO) {
            false
        } else if self.reversed {
            self.time(now) == Time::ZERO && self.period_before_zero().is_none()
        } else {
            Some(self.time(now)) == self.end
        }
    }

    pub fn is_running(&self, now: Instant) -> bool {
        !self.paused && !self.is_finished(now)
    }

    /// Changes a setting from now on.
    pub fn adjust(&mut self, now: Instant, change: impl FnOnce(&mut Self)) {
        self.anchor_time = self.time(now);
        self.anchor_instant = now;
        change(self);
    }

    pub fn seek(&mut self, time: Time, now: Instant) {
        self.anchor_time = self.within_range(time);
        self.anchor_instant = now;
    }

    pub fn set_timing(&mut self, timing: Timing, runs_past_end: bool, now: Instant) {
        self.adjust(now, |clock| {
            clock.end = if runs_past_end { None } else { timing.duration };
            clock.repeat = timing.repeat;
        });
    }

    /// Forgets the last document's length, and starts at a time.
    pub fn restart(&mut self, time: Time, now: Instant) {
        self.end = None;
        self.repeat = None;
        self.seek(time, now);
    }

    /// Pauses or plays. From the end, it plays again from the start.
    pub fn toggle(&mut self, now: Instant) {
        let was_finished = self.is_finished(now);
        self.adjust(now, |clock| clock.paused = !clock.paused && !was_finished);

        if was_finished {
            let start = if self.reversed {
                self.end.unwrap_or_default()
            } else {
                Time::ZERO
            };
            self.seek(start, now);
        }
    }

    pub fn change_speed(&mut self, steps: isize, now: Instant) {
        let current = SPEEDS.partition_point(|speed| *speed < self.speed);
        let index = current.saturating_add_signed(steps).min(SPEEDS.len() - 1);
        self.adjust(now, |clock| clock.speed = SPEEDS[index]);
    }

    /// When a frame that showed `shown`, and holds until `next_change`, is out of date, if ever.
    pub fn due(&self, shown: Time, next_change: Option<Time>, now: Instant) -> Option<Instant> {
        let time = self.time(now);
        if time < shown || next_change.is_some_and(|change| change <= time) {
            return Some(now);
        }
        if !self.is_running(now) {
            return None;
        }
        // A frame says only how long it holds going forwards.
        if self.reversed {
            return Some(now);
        }

        let end = self
            .section
            .as_ref()
            .map(|section| section.end)
            .or(self.end);
        let next = next_change.into_iter().chain(end).min()?;
        let wait = Duration::try_from_secs_f64((next - time).as_secs() / self.speed).ok()?;
        now.checked_add(wait)
    }

    /// A loop with no lead-in goes on backwards from zero.
    fn period_before_zero(&self) -> Option<Time> {
        let repeat = self
            .repeat
            .filter(|repeat| self.end.is_none() && repeat.start == Time::ZERO)?;
        Some(repeat.period)
    }

    fn within_range(&self, time: Time) -> Time {
        time.clamp(Time::ZERO, self.end.unwrap_or(Time::MAX))
    }

    /// Seconds of the document to a second of the wall clock.
    fn rate(&self) -> f64 {
        if self.paused {
            0.0
        } else if self.reversed {
            -self.speed
        } else {
            self.speed
        }
    }
}

fn wrapped(time: Time, period: Time) -> Time {
    if time >= Time::ZERO {
        return time.periods(period).1;
    }
    let (_, before_end) = (Time::ZERO - time).periods(period);
    (period - before_end).periods(period).1
}

#[cfg(test)]
mod tests {
    use super::*;

    fn lasting_two_seconds(now: Instant) -> Clock {
        let svg = r#"<svg xmlns="http://www.w3.org/2000/svg"><set attributeName="x" to="1" dur="2s"/></svg>"#;
        let document = crate::Document::from_bytes(svg, &crate::LoadOptions::default());

        let mut clock = Clock::new(false, now);
        clock.set_timing(document.unwrap().timing(), false, now);
        clock
    }

    #[test]
    fn a_change_of_speed_does_not_jump() {
        let start = Instant::now();
        let mut clock = lasting_two_seconds(start);

        clock.change_speed(-2, start + Duration::from_secs(1));

        assert_eq!(
            clock.time(start + Duration::from_secs(2)),
            Time::from_secs(1.5)
        );
    }

    #[test]
    fn a_finite_document_stops_or_wraps() {
        let start = Instant::now();
        let later = start + Duration::from_secs(5);
        let mut clock = lasting_two_seconds(start);

        assert_eq!(clock.time(later), Time::from_secs(2.0));
        assert_eq!(clock.due(Time::from_secs(2.0), None, later), None);

        clock.adjust(start, |clock| clock.looping = true);
        assert_eq!(clock.time(later), Time::from_secs(1.0));
    }

    #[test]
    fn it_sleeps_until_the_next_discrete_change() {
        let start = Instant::now();
        let due = lasting_two_seconds(start).due(Time::ZERO, Some(Time::from_secs(1.5)), start);
        assert_eq!(due, Some(start + Duration::from_millis(1500)));
    }
}
