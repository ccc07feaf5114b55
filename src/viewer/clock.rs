//! The document's time, as the wall clock and the user's controls give it.

use std::time::{Duration, Instant};

use crate::{Loop, Time, Timing};

const SPEEDS: [f64; 11] = [0.05, 0.1, 0.25, 0.5, 0.75, 1.0, 1.5, 2.0, 4.0, 8.0, 16.0];

#[derive(Clone, Debug)]
pub struct Clock {
    /// The time at `since`.
    anchor: Time,
    since: Instant,
    pub paused: bool,
    pub speed: f64,
    pub reversed: bool,
    /// Whether a document that ends starts again.
    pub looping: bool,
    /// Where the clock stops. It never does for a document that may yet get an event.
    end: Option<Time>,
    repeat: Option<Loop>,
}

impl Clock {
    pub fn new(start: Time, paused: bool, now: Instant) -> Self {
        Self { anchor: start, since: now, paused, speed: 1.0, reversed: false, looping: false, end: None, repeat: None }
    }

    pub fn time(&self, now: Instant) -> Time {
        let time = self.anchor + Time::from_secs((now - self.since).as_secs_f64() * self.rate());
        let wrapped = |period: Time| Time::from_ticks(time.ticks().rem_euclid(period.ticks().max(1)));
        match (self.end, self.repeat) {
            (Some(end), _) if self.looping && !self.paused => wrapped(end),
            (None, Some(repeat)) if time < Time::ZERO && repeat.start == Time::ZERO => wrapped(repeat.period),
            (end, _) => time.clamp(Time::ZERO, end.unwrap_or(Time::MAX)),
        }
    }

    /// Whether it has come to an end and stays there.
    pub fn is_finished(&self, now: Instant) -> bool {
        let (time, wraps) = (self.time(now), self.looping && self.end > Some(Time::ZERO));
        let endless_backwards = self.end.is_none() && self.repeat.is_some_and(|repeat| repeat.start == Time::ZERO);
        !wraps && if self.reversed { time == Time::ZERO && !endless_backwards } else { Some(time) == self.end }
    }

    pub fn is_running(&self, now: Instant) -> bool {
        !self.paused && !self.is_finished(now)
    }

    /// Changes a setting from now on, without a jump in the time.
    pub fn adjust(&mut self, now: Instant, change: impl FnOnce(&mut Self)) {
        (self.anchor, self.since) = (self.time(now), now);
        change(self);
    }

    pub fn seek(&mut self, time: Time, now: Instant) {
        (self.anchor, self.since) = (time.clamp(Time::ZERO, self.end.unwrap_or(Time::MAX)), now);
    }

    pub fn follow(&mut self, timing: Timing, interactive: bool, now: Instant) {
        self.adjust(now, |clock| (clock.end, clock.repeat) = (timing.duration.filter(|_| !interactive), timing.repeat));
    }

    /// Forgets the last document's length, and starts at a time.
    pub fn restart(&mut self, time: Time, now: Instant) {
        (self.end, self.repeat) = (None, None);
        self.seek(time, now);
    }

    /// Pauses or plays. From the end, it plays again from the start.
    pub fn toggle(&mut self, now: Instant) {
        let finished = self.is_finished(now);
        self.adjust(now, |clock| clock.paused = !clock.paused && !finished);
        if finished {
            self.seek(if self.reversed { self.end.unwrap_or_default() } else { Time::ZERO }, now);
        }
    }

    pub fn shift_speed(&mut self, steps: isize, now: Instant) {
        let index = SPEEDS.partition_point(|speed| *speed < self.speed).saturating_add_signed(steps);
        self.adjust(now, |clock| clock.speed = SPEEDS[index.min(SPEEDS.len() - 1)]);
    }

    /// When a frame that showed `shown`, and holds until `next_change`, is out of date. `None` for never.
    pub fn due(&self, shown: Time, next_change: Option<Time>, now: Instant) -> Option<Instant> {
        let time = self.time(now);
        if time < shown || next_change.is_some_and(|change| change <= time) {
            return Some(now);
        } else if !self.is_running(now) {
            return None;
        } else if self.reversed {
            return Some(now);
        }
        let next = next_change.into_iter().chain(self.end).min()?;
        now.checked_add(Duration::try_from_secs_f64((next - time).as_secs() / self.speed).ok()?)
    }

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

#[cfg(test)]
mod tests {
    use super::*;

    fn two_seconds(now: Instant) -> Clock {
        let mut clock = Clock::new(Time::ZERO, false, now);
        clock.follow(Timing { duration: Some(Time::from_secs(2.0)), repeat: None }, false, now);
        clock
    }

    #[test]
    fn a_change_of_speed_does_not_jump() {
        let start = Instant::now();
        let mut clock = two_seconds(start);
        clock.shift_speed(-2, start + Duration::from_secs(1));
        assert_eq!(clock.time(start + Duration::from_secs(2)), Time::from_secs(1.5));
    }

    #[test]
    fn a_finite_document_stops_or_wraps() {
        let start = Instant::now();
        let (mut clock, later) = (two_seconds(start), start + Duration::from_secs(5));
        assert_eq!((clock.time(later), clock.due(Time::from_secs(2.0), None, later)), (Time::from_secs(2.0), None));
        clock.adjust(start, |clock| clock.looping = true);
        assert_eq!(clock.time(later), Time::from_secs(1.0));
    }

    #[test]
    fn it_sleeps_until_the_next_discrete_change() {
        let start = Instant::now();
        let due = two_seconds(start).due(Time::ZERO, Some(Time::from_secs(1.5)), start);
        assert_eq!(due, Some(start + Duration::from_millis(1500)));
    }
}
