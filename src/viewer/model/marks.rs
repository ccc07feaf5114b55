//! The two ends of the A–B loop.

use std::ops::Range;

use crate::Time;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum LoopMark {
    A,
    B,
}

/// A is before B.
#[derive(Clone, Copy, Default)]
pub struct LoopMarks {
    a: Option<Time>,
    b: Option<Time>,
}

impl LoopMarks {
    pub fn get(self, mark: LoopMark) -> Option<Time> {
        match mark {
            LoopMark::A => self.a,
            LoopMark::B => self.b,
        }
    }

    /// The other one goes if it is on the wrong side.
    pub fn set(&mut self, mark: LoopMark, time: Time) {
        match mark {
            LoopMark::A => {
                self.a = Some(time);
                self.b.take_if(|b| *b <= time);
            }
            LoopMark::B => {
                self.b = Some(time);
                self.a.take_if(|a| *a >= time);
            }
        }
    }

    /// Moves a mark, which stops short of the other one.
    pub fn drag(&mut self, mark: LoopMark, time: Time) {
        let has_room = match mark {
            LoopMark::A => self.b.is_none_or(|b| time < b),
            LoopMark::B => self.a.is_none_or(|a| a < time),
        };
        if has_room {
            self.set(mark, time);
        }
    }

    /// A mark that is not set is at that end of the document.
    pub fn section(self, length: Time) -> Option<Range<Time>> {
        self.a.or(self.b)?;
        let section = self.a.unwrap_or_default()..self.b.unwrap_or(length);
        (!section.is_empty()).then_some(section)
    }
}
