//! How long something that was worked out stays true. This is what lets a frame skip work.

use super::time::{End, Time};

/// A range of times in which a value is known not to change. It may be shorter than the truth,
/// which only costs work. It must never be longer.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Validity {
    from: Time,
    until: End,
    is_moving: bool,
}

/// A value at one time, and how long it stays that.
#[derive(Clone, Debug, PartialEq)]
pub struct Sampled<T> {
    pub value: T,
    pub validity: Validity,
}

impl Validity {
    pub const ALWAYS: Self = Self {
        from: Time::MIN,
        until: End::Indefinite,
        is_moving: false,
    };
    pub const NEVER: Self = Self {
        from: Time::MAX,
        until: End::At(Time::MIN),
        is_moving: false,
    };

    /// For a value that holds from `now` to just before `until`.
    pub fn holding(now: Time, until: End) -> Self {
        Self {
            from: now,
            until: until.max(End::At(now + Time::TICK)),
            is_moving: false,
        }
    }

    /// For a value that is changing continuously.
    pub fn moving(now: Time) -> Self {
        Self {
            from: now,
            until: End::At(now + Time::TICK),
            is_moving: true,
        }
    }

    pub fn contains(self, time: Time) -> bool {
        self.from <= time && End::At(time) < self.until
    }

    pub fn until(self) -> End {
        self.until
    }

    pub fn is_moving(self) -> bool {
        self.is_moving
    }

    /// The times at which both hold.
    #[must_use]
    pub fn and(self, other: Self) -> Self {
        Self {
            from: self.from.max(other.from),
            until: self.until.min(other.until),
            is_moving: self.is_moving || other.is_moving,
        }
    }

    pub fn narrow(&mut self, other: Self) {
        *self = self.and(other);
    }

    pub fn with<T>(self, value: T) -> Sampled<T> {
        Sampled {
            value,
            validity: self,
        }
    }
}
