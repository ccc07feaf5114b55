//! The order in which to render frames that may be written in any.
//!
//! A loop shows the same pictures each time round. Frames are therefore sorted by their moment in
//! its first round. Those that are the same then follow one another, and a player gives the bytes
//! of the first again for the others.
//!
//! While staggered loops are starting, a frame is often the same as the one a period later too. It
//! is put beside that one, but drawn at its own time.

use super::sequence::Sequence;
use crate::player::frame_source::FrameSource;
use crate::{Loop, Time, Timing};

pub struct FrameOrder<'a> {
    sequence: &'a Sequence,
    repeat: Option<Loop>,
    /// The frames' numbers. It is empty if their own order will do.
    sorted: Vec<u64>,
}

impl<'a> FrameOrder<'a> {
    /// A frame is drawn at another time than its own only where the two are proved to be the same.
    pub fn of(sequence: &'a Sequence, source: &dyn FrameSource) -> Self {
        match (sequence.len() > 1)
            .then(|| source.known_extent())
            .flatten()
        {
            Some(extent) => Self::new(
                sequence,
                Timing::of(&extent).repeat,
                extent.staggered_from(),
            ),
            None => Self::new(sequence, None, None),
        }
    }

    fn new(sequence: &'a Sequence, repeat: Option<Loop>, staggered_from: Option<Time>) -> Self {
        let mut order = Self {
            sequence,
            repeat,
            sorted: Vec::new(),
        };

        let place = |number: u64| {
            let moment = order.moment(number);
            match repeat.zip(staggered_from) {
                Some((Loop { start, period }, from)) if (from..start).contains(&moment) => {
                    (moment + period, moment)
                }
                _ => (moment, moment),
            }
        };
        if !sequence.numbers().is_sorted_by_key(place) {
            let mut sorted: Vec<u64> = sequence.numbers().collect();
            sorted.sort_by_key(|&number| place(number));
            order.sorted = sorted;
        }
        order
    }

    /// The number of the frame at a position in the order, and a time that has its picture.
    pub fn frame(&self, position: usize) -> (u64, Time) {
        let number = match self.sorted.get(position) {
            Some(&number) => number,
            None => self.sequence.numbers().start + position as u64,
        };
        (number, self.moment(number))
    }

    fn moment(&self, number: u64) -> Time {
        let time = self.sequence.time(number);
        match self.repeat {
            Some(Loop { start, period }) if time > start => {
                start + (time - start).periods(period).1
            }
            _ => time,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::export::route::Route;
    use crate::export::sequence::FrameRequest;

    /// Six frames, a second apart, of a loop of two seconds that starts after one.
    fn numbers_and_times(staggered_from: Option<Time>) -> [(u64, f64); 6] {
        let repeat = Loop {
            start: Time::from_secs(1.0),
            period: Time::from_secs(2.0),
        };
        let route = Route::plain(Time::ZERO, Time::from_secs(6.0), false);
        let sequence = Sequence::new(&FrameRequest::new(route, 1.0)).unwrap();

        let order = FrameOrder::new(&sequence, Some(repeat), staggered_from);
        std::array::from_fn(|position| {
            let (number, time) = order.frame(position);
            (number, time.as_secs())
        })
    }

    #[test]
    fn frames_that_repeat_follow_one_another_after_the_lead_in() {
        assert_eq!(
            numbers_and_times(None),
            [(0, 0.0), (1, 1.0), (3, 1.0), (5, 1.0), (2, 2.0), (4, 2.0)]
        );
    }

    #[test]
    fn a_staggered_lead_in_goes_beside_the_loop_and_keeps_its_own_times() {
        assert_eq!(
            numbers_and_times(Some(Time::ZERO)),
            [(1, 1.0), (3, 1.0), (5, 1.0), (0, 0.0), (2, 2.0), (4, 2.0)]
        );
    }
}
