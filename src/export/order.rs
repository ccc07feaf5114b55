//! The order in which to render frames that may be written in any.
//!
//! A loop shows the same pictures each time round. Frames are therefore sorted by their moment in
//! its first round. Those that are the same then follow one another, and a player gives the bytes
//! of the first again for the others.

use super::sequence::Sequence;
use crate::{Loop, Time, Timing};

pub struct FrameOrder<'a> {
    sequence: &'a Sequence,
    repeat: Option<Loop>,
    /// The frames' numbers. It is empty if their own order will do.
    sorted: Vec<u64>,
}

impl<'a> FrameOrder<'a> {
    pub fn of(sequence: &'a Sequence, timing: Timing) -> Self {
        let mut order = Self {
            sequence,
            repeat: timing.repeat,
            sorted: Vec::new(),
        };

        if !sequence
            .numbers()
            .is_sorted_by_key(|number| order.moment(number))
        {
            let mut sorted: Vec<u64> = sequence.numbers().collect();
            sorted.sort_by_key(|&number| order.moment(number));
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
    use crate::export::FrameRequest;

    #[test]
    fn frames_that_repeat_follow_one_another_after_the_lead_in() {
        let timing = Timing {
            duration: None,
            repeat: Some(Loop {
                start: Time::from_secs(1.0),
                period: Time::from_secs(2.0),
            }),
        };
        let request = FrameRequest {
            duration: Some(Time::from_secs(6.0)),
            ..FrameRequest::at_rate(1.0)
        };
        let sequence = Sequence::new(&request, || timing).unwrap();

        let order = FrameOrder::of(&sequence, timing);

        let frames = [0, 1, 2, 3, 4, 5].map(|position| order.frame(position));
        assert_eq!(frames.map(|(number, _)| number), [0, 1, 3, 5, 2, 4]);
        assert_eq!(
            frames.map(|(_, time)| time.as_secs()),
            [0.0, 1.0, 1.0, 1.0, 2.0, 2.0]
        );
    }
}
