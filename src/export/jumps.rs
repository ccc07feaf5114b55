//! The moments at which a picture changes at once, and the frames that follow from them.

use std::ops::{Range, RangeInclusive};
use std::sync::Arc;

use super::route::Route;
use crate::{Player, Time};

/// A picture that lasts less than this is an artefact of how a document is written, as where two
/// pages of a flip book overlap.
const SHORTEST_PICTURE_SECONDS: f64 = 0.001;

/// No frame is moved further than this to find a picture that lasts.
const LONGEST_NUDGE_SECONDS: f64 = 0.01;

/// A jump's time is rounded, so a frame keeps this far clear of it.
const CLEARANCE_SECONDS: f64 = 1e-6;

#[derive(Clone, Debug, Default)]
pub struct Jumps {
    /// In order, and none twice.
    times: Arc<[Time]>,
    /// Whether nothing moves between them.
    pub is_stepwise: bool,
}

impl Jumps {
    pub fn of(player: &Player, range: RangeInclusive<Time>) -> Self {
        // A picture at the very end may be cut short by a jump just after it.
        let end = *range.end() + Time::from_secs(LONGEST_NUDGE_SECONDS);
        let mut keys = player.key_times(*range.start()..=end);

        keys.jumps.push(*range.start());
        keys.jumps.sort_unstable();
        keys.jumps.dedup();
        Self {
            times: keys.jumps.into(),
            is_stepwise: keys.is_stepwise,
        }
    }

    /// A time itself, or if its picture is gone in an instant, the start of the next that lasts.
    pub fn lasting_time(&self, time: Time) -> Time {
        let next = self.times.partition_point(|jump| *jump <= time);
        let pictures = self.times[next.saturating_sub(1)..].array_windows();

        let mut lasting = time;
        for &[from, to] in pictures {
            if from > lasting || (to - from).as_secs() >= SHORTEST_PICTURE_SECONDS {
                break;
            }
            if (to - time).as_secs() > LONGEST_NUDGE_SECONDS {
                return time;
            }
            lasting = to + Time::from_secs(CLEARANCE_SECONDS);
        }
        lasting
    }

    /// The frames of a document that moves only in steps: for each, the moment that it shows and its
    /// length in the export. None is shorter than `shortest`, unless the whole route is.
    pub fn steps(&self, route: &Route, shortest: Time) -> Vec<(Time, Time)> {
        let duration = route.duration();
        let within = self
            .times
            .iter()
            .filter(|time| (route.start..route.end()).contains(time));
        let mut edges: Vec<Time> = within.flat_map(|time| route.elapsed_at(*time)).collect();

        // A bounce turns at the end of the span, and so no picture reaches across that.
        edges.extend(route.elapsed_at(route.end()));
        edges.extend([Time::ZERO, duration]);
        edges.sort_unstable();
        edges.dedup();

        let mut steps = Vec::new();
        let mut now = Time::ZERO;
        while now < duration {
            let picture = dominant_picture(&edges, now..now + shortest);
            let mut until = picture.end.max(now + shortest);
            if until + shortest > duration {
                until = duration;
            }

            let middle = picture.start + (picture.end - picture.start).scaled(0.5);
            steps.push((route.time(middle), until - now));
            now = until;
        }
        steps
    }
}

/// The picture that fills most of a window, among those between the `edges`. The window starts
/// before the last edge.
fn dominant_picture(edges: &[Time], window: Range<Time>) -> Range<Time> {
    let first = edges.partition_point(|edge| *edge <= window.start) - 1;
    let pictures = edges[first..]
        .array_windows()
        .map(|&[start, end]| start..end);

    let overlap =
        |picture: &Range<Time>| picture.end.min(window.end) - picture.start.max(window.start);
    pictures
        .take_while(|picture| picture.start < window.end)
        .max_by_key(overlap)
        .unwrap_or(window.clone())
}

#[cfg(test)]
mod tests {
    use super::*;

    fn milliseconds(count: f64) -> Time {
        Time::from_secs(count / 1000.0)
    }

    fn jumps(times: &[f64]) -> Jumps {
        Jumps {
            times: times.iter().copied().map(milliseconds).collect(),
            is_stepwise: true,
        }
    }

    #[test]
    fn a_burst_of_steps_gives_way_to_the_picture_that_stays() {
        let route = Route::plain(Time::ZERO, milliseconds(300.0), false);
        let steps = jumps(&[0.0, 100.0, 102.0, 104.0]).steps(&route, milliseconds(20.0));

        let expected = [(50.0, 100.0), (202.0, 200.0)];
        assert_eq!(
            steps,
            expected.map(|(time, length)| (milliseconds(time), milliseconds(length)))
        );
    }

    #[test]
    fn only_a_time_whose_picture_lasts_under_a_millisecond_moves() {
        let jumps = jumps(&[0.0, 0.5, 100.0, 101.0, 200.0]);

        assert_eq!(jumps.lasting_time(Time::ZERO), milliseconds(0.501));
        for time in [50.0, 100.0, 200.0].map(milliseconds) {
            assert_eq!(jumps.lasting_time(time), time);
        }
    }
}
