//! The moments at which an animation is looked at: densely, and on both sides of each step.
//!
//! They are whole microseconds, which is how a snapshot stores them.

use crate::base::error::Result;
use crate::player::frame_source::PlayerSetup;
use crate::timing::Extent;
use crate::{Clip, Time};

/// So many moments are a sixtieth of a second apart, and as many more are spread over the rest.
const EVEN_MOMENTS: u64 = 600;
const EVEN_STEP_SECONDS: f64 = 1.0 / 60.0;

/// More keyframes and steps than this are thinned out.
const MAX_KEY_TIMES: usize = 1000;

/// A document that neither ends nor repeats is watched for at least this long.
const ENDLESS_SECONDS: f64 = 120.0;

/// Multiples of this, less their whole part, never fall in with the period of a loop.
const GOLDEN_RATIO: f64 = 0.618_033_988_749_895;

pub struct Moments {
    /// Both are sorted, with none twice.
    pub all: Vec<Time>,
    key_times: Vec<Time>,
}

impl Moments {
    /// Until all of some documents have ended, or their loops have come round together.
    pub fn of(setups: &[&PlayerSetup]) -> Result<Self> {
        let players = setups
            .iter()
            .map(|setup| setup.player())
            .collect::<Result<Vec<_>>>()?;
        let mut extent = Extent::STILL;
        for player in &players {
            extent.include(&player.extent());
        }
        let end = horizon(&extent);

        let mut key_times = vec![end];
        for (player, setup) in players.iter().zip(setups) {
            let keys = player.key_times(Time::ZERO..=end);
            key_times.extend(keys.turns.into_iter().chain(keys.jumps));
            key_times.extend(setup.events.iter().map(|(time, _)| *time));
        }
        let key_times = thinned(&in_order(key_times), MAX_KEY_TIMES);

        let mut all = even_moments(end);
        for &time in &key_times {
            all.extend([time, (time - microseconds(1)).max(Time::ZERO)]);
        }
        // Something may show between two keys that are too close for an even moment.
        for pair in key_times.windows(2) {
            if (pair[1] - pair[0]).as_secs() < 2.0 * EVEN_STEP_SECONDS {
                all.push(pair[0] + (pair[1] - pair[0]).scaled(0.5));
            }
        }

        Ok(Self {
            all: in_order(all),
            key_times,
        })
    }

    pub fn has_key_time_near(&self, time: Time, distance: Time) -> bool {
        let next = self.key_times.partition_point(|key| *key < time - distance);
        self.key_times
            .get(next)
            .is_some_and(|key| *key <= time + distance)
    }
}

fn horizon(extent: &Extent) -> Time {
    match extent.period() {
        _ if !extent.is_endless() => extent.settled,
        Some(period) => extent.settled + period,
        None => Clip::after_lead_in(extent)
            .end()
            .max(Time::from_secs(ENDLESS_SECONDS)),
    }
}

fn even_moments(end: Time) -> Vec<Time> {
    let step = Time::from_secs(EVEN_STEP_SECONDS);
    let mut moments: Vec<Time> = (0..EVEN_MOMENTS)
        .map(|index| step.times(index))
        .take_while(|time| *time <= end)
        .collect();

    let start = step.times(EVEN_MOMENTS);
    let rest = (end - start).max(Time::ZERO);
    let count = rest.periods(step).0.min(EVEN_MOMENTS);
    for index in (0..count).map(|index| index as f64) {
        let position = index + (index * GOLDEN_RATIO).fract();
        moments.push(start + rest.scaled(position / count as f64));
    }
    moments
}

/// Each is rounded up, so that one at a step stays after it.
fn in_order(times: Vec<Time>) -> Vec<Time> {
    let rounded = |time| microseconds(to_microseconds(time));
    let mut times: Vec<Time> = times.into_iter().map(rounded).collect();
    times.sort_unstable();
    times.dedup();
    times
}

/// At most so many of some items, evenly spread, with the first and the last.
pub fn thinned<T: Copy>(items: &[T], most: usize) -> Vec<T> {
    if items.len() <= most {
        return items.to_vec();
    }
    let gaps = most.saturating_sub(1).max(1);
    (0..most)
        .map(|index| items[index * (items.len() - 1) / gaps])
        .collect()
}

pub fn microseconds(count: u64) -> Time {
    Time::from_secs(1e-6).times(count)
}

/// Rounded up.
pub fn to_microseconds(time: Time) -> u64 {
    let (whole, rest) = time.max(Time::ZERO).periods(microseconds(1));
    whole + u64::from(rest > Time::ZERO)
}
