//! Which moment of the document an export shows at each of its own.

use crate::Time;

/// A way through a stretch of a document, at some speed.
#[derive(Clone, Copy, Debug)]
pub struct Route {
    pub start: Time,
    /// How much of the document's time it covers.
    pub span: Time,
    /// Whether the very end of the span is shown too. That of a loop is its start again.
    pub includes_end: bool,
    /// The document's seconds in each of the export's. It is not zero.
    pub speed: f64,
    pub bounces: bool,
}

impl Route {
    /// Forwards, at the document's own speed.
    pub fn plain(start: Time, span: Time, includes_end: bool) -> Self {
        Self {
            start,
            span,
            includes_end,
            speed: 1.0,
            bounces: false,
        }
    }

    pub fn end(&self) -> Time {
        self.start + self.span
    }

    /// How long the export takes over it.
    pub fn duration(&self) -> Time {
        let one_way = self.export_length(self.span);
        if self.bounces {
            one_way + one_way
        } else {
            one_way
        }
    }

    /// The moment that is shown so long into the export.
    pub fn time(&self, elapsed: Time) -> Time {
        let played = at_pace(elapsed, self.speed.abs());
        let distance = if self.bounces && played > self.span {
            (self.span + self.span - played).max(Time::ZERO)
        } else {
            played.min(self.span)
        };

        let into_span = self.directed(distance);
        if self.bounces && !self.includes_end {
            return self.start + into_span.min((self.span - Time::TICK).max(Time::ZERO));
        }
        self.start + into_span
    }

    /// Where it arrives if it does not bounce.
    pub fn destination(&self) -> Time {
        self.start + self.directed(self.span)
    }

    /// How long into the export a moment of the span is shown. A bounce shows it twice.
    pub fn elapsed_at(&self, time: Time) -> impl Iterator<Item = Time> {
        let there = self.export_length(self.directed(time - self.start));
        let back = self.bounces.then(|| self.duration() - there);
        std::iter::once(there).chain(back)
    }

    fn directed(&self, distance: Time) -> Time {
        if self.speed < 0.0 {
            self.span - distance
        } else {
            distance
        }
    }

    fn export_length(&self, length: Time) -> Time {
        at_pace(length, self.speed.abs().recip())
    }
}

/// At the ordinary pace, not even a long time is rounded.
fn at_pace(time: Time, factor: f64) -> Time {
    if factor == 1.0 {
        time
    } else {
        time.scaled(factor)
    }
}
