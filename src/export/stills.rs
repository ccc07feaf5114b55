//! What the animated formats share: equal frames merge into one still with a longer delay.

use std::sync::Arc;

use super::job::{ExportJob, Written};
use crate::Time;
use crate::base::error::Result;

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

/// Takes a job's frames in order, and gives the stills to a sink.
pub struct StillMerger<'a, P, S> {
    job: &'a ExportJob<'a>,
    units: DelayUnits,
    showing: Option<Showing<P>>,
    sink: S,
}

impl<'a, P: PartialEq, S: FnMut(Still<P>) -> Result<()>> StillMerger<'a, P, S> {
    pub fn new(job: &'a ExportJob, units: DelayUnits, sink: S) -> Self {
        Self {
            job,
            units,
            showing: None,
            sink,
        }
    }

    pub fn add(&mut self, number: u64, pixels: Pixels<P>) -> Result<()> {
        self.job.frame_done()?;
        let end = self.end();
        let Some(showing) = &mut self.showing else {
            self.showing = Some(Showing::new(pixels));
            return Ok(());
        };

        // Rounding, or the end, can leave a frame too little time. It is dropped, unless it is the
        // final picture, which comes a moment late instead.
        let sequence = self.job.sequence;
        let now = sequence.shown_at(number, self.units.per_second);
        let earliest = showing.since + self.units.shortest;
        let fits = now >= earliest && now + self.units.shortest <= end;
        if (fits || sequence.is_held(number)) && !showing.is(&pixels) {
            showing.change_to(pixels, now.max(earliest), &mut self.sink)?;
        }
        Ok(())
    }

    pub fn finish(mut self) -> Result<Written> {
        let Some(mut showing) = self.showing.take() else {
            return Ok(self.job.as_written());
        };
        let end = self.end().max(showing.since + self.units.shortest);
        showing.change_to(showing.first.clone(), end, &mut self.sink)?;

        Ok(Written {
            frames: showing.stills_so_far,
            duration: Time::from_secs(end as f64 / self.units.per_second),
            ..self.job.as_written()
        })
    }

    fn end(&self) -> u64 {
        let sequence = self.job.sequence;
        sequence.shown_at(sequence.numbers().end, self.units.per_second)
    }
}

/// The picture that is showing. Its delay is known only when the next one comes.
struct Showing<P> {
    first: Pixels<P>,
    previous: Option<Pixels<P>>,
    current: Pixels<P>,
    since: u64,
    stills_so_far: usize,
}

impl<P: PartialEq> Showing<P> {
    fn new(first: Pixels<P>) -> Self {
        Self {
            current: first.clone(),
            first,
            previous: None,
            since: 0,
            stills_so_far: 0,
        }
    }

    fn is(&self, pixels: &Pixels<P>) -> bool {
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
        self.stills_so_far += 1;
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
