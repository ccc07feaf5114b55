//! What the animated formats share: equal frames merge into one still with a longer delay.

use std::sync::Arc;

use super::job::ExportJob;
use super::workers;
use crate::Frame;
use crate::error::Result;

type Pixels<P> = Arc<Vec<P>>;

/// A picture that stays for a while.
pub struct Still<P> {
    pub pixels: Pixels<P>,
    pub previous: Option<Pixels<P>>,
    /// For the last still this is the first, since the animation may loop.
    pub next: Pixels<P>,
    pub delay: u16,
}

/// How a format counts time.
#[derive(Clone, Copy)]
pub struct DelayUnits {
    pub per_second: f64,
    /// The shortest delay that browsers do not stretch.
    pub shortest: u64,
}

/// Renders a job's frames, converts each, and gives the stills to `sink` in order.
pub fn for_each_still<P: PartialEq + Send + Sync>(
    job: &ExportJob,
    units: DelayUnits,
    convert: impl Fn(Frame) -> Vec<P> + Sync,
    mut sink: impl FnMut(Still<P>) -> Result<()>,
) -> Result<()> {
    let sequence = job.sequence;
    let end = sequence.shown_at(sequence.numbers().end, units.per_second);
    let mut merger: Option<Merger<P>> = None;

    workers::in_order(job.setup, sequence, convert, |number, pixels| {
        job.frame_done();
        let Some(merger) = &mut merger else {
            merger = Some(Merger::new(pixels));
            return Ok(());
        };

        // Rounding, or the end, can leave a frame too little time. It is dropped, unless it is the
        // final picture, which comes a moment late instead.
        let now = sequence.shown_at(number, units.per_second);
        let earliest = merger.since + units.shortest;
        let fits = now >= earliest && now + units.shortest <= end;
        if (fits || sequence.is_held(number)) && !merger.is_showing(&pixels) {
            merger.change_to(pixels, now.max(earliest), &mut sink)?;
        }
        Ok(())
    })?;

    let Some(mut merger) = merger else {
        return Ok(());
    };
    let end = end.max(merger.since + units.shortest);
    merger.change_to(merger.first.clone(), end, &mut sink)
}

/// The picture that is showing. Its delay is known only when the next one comes.
struct Merger<P> {
    first: Pixels<P>,
    previous: Option<Pixels<P>>,
    current: Pixels<P>,
    since: u64,
}

impl<P: PartialEq> Merger<P> {
    fn new(first: Pixels<P>) -> Self {
        Self {
            current: first.clone(),
            first,
            previous: None,
            since: 0,
        }
    }

    fn is_showing(&self, pixels: &Pixels<P>) -> bool {
        Arc::ptr_eq(&self.current, pixels) || self.current == *pixels
    }

    fn change_to(
        &mut self,
        next: Pixels<P>,
        now: u64,
        sink: &mut impl FnMut(Still<P>) -> Result<()>,
    ) -> Result<()> {
        // A delay that is too long for the format is made of several. This leaves a long remainder.
        const PART: u16 = 60_000;

        let mut delay = now - self.since;
        while delay > u64::from(u16::MAX) {
            sink(self.still(self.current.clone(), PART))?;
            delay -= u64::from(PART);
        }
        sink(self.still(next.clone(), delay as u16))?;

        self.current = next;
        self.since = now;
        Ok(())
    }

    fn still(&mut self, next: Pixels<P>, delay: u16) -> Still<P> {
        let pixels = self.current.clone();
        let previous = self.previous.replace(pixels.clone());
        Still {
            pixels,
            previous,
            next,
            delay,
        }
    }
}
