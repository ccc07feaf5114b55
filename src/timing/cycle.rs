//! Notices when a simulation has come round to an earlier state, and skips the repetitions.
//!
//! Two states are alike when each time in them has either stayed where it was or moved on by the
//! time between them. The same then happens again and again, until it nears a time that stayed, a
//! plain offset or an outside event. Checkpoints are taken at doubling distances, as in Brent's
//! cycle finding, so only one is ever kept.

use super::element::TimedElement;
use super::time::{End, Time};

/// This many rounds before an obstacle are played rather than skipped, because an element looks
/// ahead to its next interval.
const ROUNDS_OF_MARGIN: u64 = 2;

/// Comparing the states of this many elements takes about as long as one step of the simulation.
const ELEMENTS_PER_STEP: usize = 4;

#[derive(Default)]
pub struct CycleDetector {
    checkpoint: Option<Checkpoint>,
    steps_since_checkpoint: usize,
    steps_to_wait: usize,
}

/// What came of one step.
pub struct Observation {
    /// If repetitions were skipped, the time that the elements are now at.
    pub skipped_to: Option<End>,
    /// What looking cost, in steps.
    pub work: usize,
}

struct Checkpoint {
    /// States are compared only when this element has just begun or repeated.
    pivot: usize,
    now: Time,
    /// All of the elements' state but its times.
    structure: Vec<usize>,
    times: Vec<Time>,
    /// How many intervals each element had played.
    played: Vec<usize>,
}

impl Checkpoint {
    fn of(elements: &mut [TimedElement], pivot: usize, now: Time) -> Self {
        let mut checkpoint = Self {
            pivot,
            now,
            structure: Vec::new(),
            times: Vec::new(),
            played: Vec::new(),
        };

        for element in elements {
            element.describe_structure(&mut checkpoint.structure);
            checkpoint
                .times
                .extend(element.times_mut().map(|time| *time));
            checkpoint.played.push(element.played.len());
        }
        checkpoint
    }
}

impl CycleDetector {
    /// Called after an element has begun or repeated. `next_event` is when something next comes
    /// from outside.
    pub fn observe(
        &mut self,
        elements: &mut [TimedElement],
        stepped: usize,
        now: Time,
        next_event: End,
    ) -> Observation {
        let mut work = 0;
        if let Some(earlier) = &self.checkpoint
            && earlier.pivot == stepped
            && earlier.now < now
        {
            work = elements.len() / ELEMENTS_PER_STEP;

            let skipped_to = skip_repetitions(elements, earlier, now, next_event);
            if skipped_to.is_some() {
                *self = Self::default();
                return Observation { skipped_to, work };
            }
        }

        self.steps_since_checkpoint += 1;
        if self.steps_since_checkpoint > self.steps_to_wait.max(elements.len()) {
            self.steps_to_wait = 2 * self.steps_since_checkpoint;
            self.steps_since_checkpoint = 0;
            self.checkpoint = Some(Checkpoint::of(elements, stepped, now));
        }
        Observation {
            skipped_to: None,
            work,
        }
    }
}

fn skip_repetitions(
    elements: &mut [TimedElement],
    earlier: &Checkpoint,
    now: Time,
    next_event: End,
) -> Option<End> {
    let later = Checkpoint::of(elements, earlier.pivot, now);
    if earlier.structure != later.structure {
        return None;
    }
    debug_assert_eq!(earlier.times.len(), later.times.len());

    let period = now - earlier.now;
    let mut obstacle = next_event.min(first_offset_after(elements, earlier.now));
    let mut furthest_moved = now;
    for (&before, &after) in earlier.times.iter().zip(&later.times) {
        if before == after {
            if after > earlier.now {
                obstacle = obstacle.min(End::At(after));
            }
        } else if before + period == after {
            furthest_moved = furthest_moved.max(after);
        } else {
            return None;
        }
    }

    // `None` is for ever.
    let rounds = match obstacle {
        End::Indefinite => None,
        End::At(obstacle) => {
            let (clear_rounds, _) = (obstacle - furthest_moved).periods(period);
            if clear_rounds <= ROUNDS_OF_MARGIN {
                return None;
            }
            Some(clear_rounds - ROUNDS_OF_MARGIN)
        }
    };

    let shift = period.times(rounds.unwrap_or(0));
    let mut earlier_times = earlier.times.iter();
    for (element, &played_before) in elements.iter_mut().zip(&earlier.played) {
        for time in element.times_mut() {
            if earlier_times.next() != Some(time) {
                *time = *time + shift;
            }
        }

        let per_round = element.played.len() - played_before;
        if per_round > 0 {
            let played = std::mem::take(&mut element.played);
            element
                .schedule
                .extend_repeating(played, per_round, period, rounds);
        }
    }
    Some(rounds.map(|_| now + shift).into())
}

/// The first plain offset in any `begin` or `end` that is after a time.
fn first_offset_after(elements: &[TimedElement], time: Time) -> End {
    let mut first = End::Indefinite;
    for element in elements {
        for offsets in [&element.spec.begin.offsets, &element.spec.end.offsets] {
            let index = offsets.partition_point(|offset| *offset <= time);
            first = first.min(offsets.get(index).copied().into());
        }
    }
    first
}
