//! The moments at which an animation may jump or turn: where an interval, an iteration, a keyframe
//! or a step begins or ends. Between two of them every value changes smoothly.

use super::css::{CssAnimation, PlaybackDirection};
use super::smil::{AnimationValues, CalcMode, Effect};
use super::subjects::SubjectId;
use super::timeline::Timeline;
use crate::timing::{Easing, End, Time};

/// One animation gives no more than the first of these, and all together no more than the second.
const MAX_PER_ANIMATION: usize = 4096;
const MAX_TOTAL: usize = 1 << 21;

/// Those up to a time, in no order, and some of them more than once.
pub fn key_times(timeline: &Timeline, until: Time) -> Vec<Time> {
    let mut keys = KeyTimes {
        times: Vec::new(),
        until,
        most: 0,
    };

    for (target, _) in timeline.document.dom.elements() {
        for effect in timeline.document.effects(target) {
            keys.add_effect(timeline, effect);
        }

        let cascaded = timeline.cascaded(SubjectId::in_place(target), Time::MAX);
        for animation in cascaded.value.animations.iter() {
            keys.add_animation(animation);
        }
    }
    keys.times
}

struct KeyTimes {
    times: Vec<Time>,
    until: Time,
    /// How many there may be once the current animation has been added.
    most: usize,
}

impl KeyTimes {
    fn add_effect(&mut self, timeline: &Timeline, effect: &Effect) {
        let function = &effect.function;
        let spans = match (&function.values, function.calc_mode) {
            (AnimationValues::List(values), CalcMode::Discrete) => values.len(),
            (AnimationValues::List(values), _) => values.len() - 1,
            (_, CalcMode::Discrete) => 2,
            _ => 1,
        };
        let mut offsets = function.key_times.clone();
        if offsets.is_empty() {
            offsets.extend(evenly_spaced(0.0, 1.0, spans));
        }

        self.start_animation();
        let iteration = timeline.document.spec(effect).dur;
        for interval in timeline.schedule(effect.timed).intervals() {
            if interval.begin > self.until || self.is_full() {
                break;
            }
            self.add_interval(interval.begin, interval.end, iteration, &offsets);
        }
    }

    fn add_animation(&mut self, animation: &CssAnimation) {
        let timing = &animation.timing;
        let keyframes = &animation.keyframes;
        let of_variables = keyframes.variable_tracks.iter().map(|(_, track)| track);

        let mut offsets = vec![0.0];
        for track in keyframes.tracks.iter().chain(of_variables) {
            for pair in track.keyframes.windows(2) {
                let steps = match pair[0].easing.as_ref().unwrap_or(&timing.easing) {
                    Easing::Steps { count, .. } => *count as usize,
                    // A value that cannot be interpolated flips halfway.
                    _ => 2,
                };
                let room = MAX_PER_ANIMATION.saturating_sub(offsets.len());
                offsets.extend(evenly_spaced(pair[0].offset, pair[1].offset, steps).take(room));
            }
        }
        if timing.direction != PlaybackDirection::Normal {
            let mirrored: Vec<f64> = offsets.iter().map(|offset| 1.0 - offset).collect();
            offsets.extend(mirrored);
        }

        self.start_animation();
        let begin = animation.start + timing.delay;
        let end = timing.end() + animation.start;
        self.add_interval(begin, end, End::At(timing.duration), &offsets);
    }

    /// `offsets` are shares of an iteration.
    fn add_interval(&mut self, begin: Time, end: End, iteration: End, offsets: &[f64]) {
        let last = end.time().map_or(self.until, |end| end.min(self.until));
        self.add(begin, last);
        self.add(last, last);

        let Some(iteration) = iteration.time().filter(|length| *length > Time::ZERO) else {
            return;
        };
        let (skipped, _) = (-begin).max(Time::ZERO).periods(iteration);
        let mut start = begin + iteration.times(skipped);

        while start < last && !self.is_full() && !offsets.is_empty() {
            for &offset in offsets {
                self.add(start + iteration.scaled(offset), last);
            }
            start = start + iteration;
        }
    }

    fn add(&mut self, time: Time, last: Time) {
        if (Time::ZERO..=last).contains(&time) && !self.is_full() {
            self.times.push(time);
        }
    }

    fn start_animation(&mut self) {
        self.most = MAX_TOTAL.min(self.times.len() + MAX_PER_ANIMATION);
    }

    fn is_full(&self) -> bool {
        self.times.len() >= self.most
    }
}

/// The starts of so many equal parts of a range.
fn evenly_spaced(start: f64, end: f64, parts: usize) -> impl Iterator<Item = f64> {
    (0..parts).map(move |part| start + (end - start) * part as f64 / parts as f64)
}
