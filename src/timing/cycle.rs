//! Notices when a simulation has come round to an earlier state, and skips the repetitions.
//!
//! Two states are alike when each time in them has either stayed where it was or moved on by the time between them.
//! The same then happens again and again, until it nears a time that stayed, a plain offset or an outside event.
//! Checkpoints are taken at doubling distances, as in Brent's cycle finding, so only one is ever kept.

use super::timed::Timed;
use super::{End, Time};

#[derive(Default)]
pub struct Watch {
    checkpoint: Option<Checkpoint>,
    steps: usize,
    patience: usize,
}

struct Checkpoint {
    /// States are compared only when this element has just begun or repeated.
    pivot: usize,
    now: Time,
    shape: Vec<usize>,
    times: Vec<Time>,
    played: Vec<usize>,
}

impl Checkpoint {
    fn of(elements: &mut [Timed], pivot: usize, now: Time) -> Self {
        let (mut shape, mut times) = (Vec::new(), Vec::new());
        for timed in elements.iter_mut() {
            timed.visit(|part| shape.push(part), |time| times.push(*time));
        }
        Self { pivot, now, shape, times, played: elements.iter().map(|timed| timed.played.len()).collect() }
    }
}

impl Watch {
    /// Called after each step. If repetitions were skipped, returns the time that the elements are now at.
    pub fn observe(
        &mut self,
        elements: &mut [Timed],
        stepped: usize,
        now: Time,
        outside: End,
        work: &mut usize,
    ) -> Option<End> {
        self.steps += 1;
        if let Some(earlier) = self.checkpoint.as_ref().filter(|earlier| earlier.pivot == stepped && earlier.now < now)
        {
            *work += elements.len() / 4;
            if let Some(resumed) = skip(elements, earlier, now, outside) {
                *self = Self::default();
                return Some(resumed);
            }
        }
        if self.steps > self.patience.max(elements.len()) {
            (self.patience, self.steps) = (2 * self.steps, 0);
            self.checkpoint = Some(Checkpoint::of(elements, stepped, now));
        }
        None
    }
}

fn skip(elements: &mut [Timed], earlier: &Checkpoint, now: Time, outside: End) -> Option<End> {
    let later = Checkpoint::of(elements, earlier.pivot, now);
    let period = now - earlier.now;
    let pairs = || earlier.times.iter().zip(&later.times);
    if earlier.shape != later.shape || !pairs().all(|(&a, &b)| a == b || a + period == b) {
        return None;
    }
    let stayed = pairs().filter(|(a, b)| a == b && **b > earlier.now).map(|(_, b)| *b);
    let lists = elements.iter().flat_map(|timed| [&timed.spec.begin.offsets, &timed.spec.end.offsets]);
    let offsets = lists.filter_map(|offsets| offsets.get(offsets.partition_point(|offset| *offset <= earlier.now)));
    let rounds = match outside.min(stayed.chain(offsets.copied()).min().into()) {
        End::Indefinite => None,
        End::At(obstacle) => {
            let furthest = pairs().filter(|(a, b)| a != b).map(|(_, b)| *b).fold(now, Time::max);
            Some((obstacle - furthest).periods(period).0.checked_sub(2).filter(|rounds| *rounds > 0)?)
        }
    };
    let shift = period.times(rounds.unwrap_or(0));
    let mut moved = pairs().map(|(a, b)| a != b);
    for (timed, &before) in elements.iter_mut().zip(&earlier.played) {
        timed.visit(drop, |time| *time = if moved.next() == Some(true) { *time + shift } else { *time });
        if let length @ 1.. = timed.played.len() - before {
            timed.schedule.extend_repeating(std::mem::take(&mut timed.played), length, period, rounds);
        }
    }
    Some(rounds.map(|_| now + shift).into())
}
