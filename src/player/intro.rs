//! Decides whether a clip has its document's lead-in, by looking at some small frames.
//!
//! The analysis knows what changes, but not whether that can be seen. What is found here is a hint:
//! it chooses the moments of an export, and never what is drawn at them.

use std::ops::RangeInclusive;

use super::clip::Clip;
use super::engine::Engine;
use crate::base::error::{ErrorKind, Result};
use crate::player::playback::Session;
use crate::timing::{Retiming, Time};

/// The longer side of the frames.
const SIDE: f64 = 256.0;

/// A stretch of time is looked at between so many of its key times, and at so many other moments.
const KEYED_MOMENTS: usize = 48;
const SPREAD_MOMENTS: usize = 16;

/// Multiples of this, less their whole part, never fall in with the period of a loop.
const GOLDEN_RATIO: f64 = 0.618_033_988_749_895;

/// Two pictures in which no channel differs by more than this look the same.
const UNSEEN_LEVELS: u8 = 2;

pub fn choose_clip(engine: &Engine) -> Result<Clip> {
    let session = engine.playback.foreseen()?;
    let extent = session.extent();
    let clip = Clip::after_lead_in(&extent);

    // Loops that merely start one after another are no intro, since all that they do comes again.
    if clip.loop_start.is_none() || extent.last_end <= Time::ZERO {
        return Ok(clip);
    }
    let before_last_end = moments(session, Time::ZERO..=extent.last_end);
    if !unless_undrawable(has_intro(engine, &before_last_end))? {
        return Ok(clip);
    }

    let loop_moves = || has_motion(engine, &moments(session, clip.start..=clip.end()));
    if clip.start > clip.duration || !unless_undrawable(loop_moves())? {
        return Ok(clip.with_lead_in());
    }
    Ok(Clip {
        omits_intro: true,
        ..clip
    })
}

/// Whether the picture is ever other than it would be if all that ends were over already.
fn has_intro(engine: &Engine, times: &[Time]) -> Result<bool> {
    let only_loops = |session: &Session| Retiming::OnlyLoops(session.document_extent().settled);
    let mut whole = engine.thumbnail(engine.playback.without_caches(), SIDE);
    let mut loops = engine.thumbnail(engine.playback.retimed(only_loops)?, SIDE);

    for &time in times {
        if differ(picture(&mut whole, time)?, picture(&mut loops, time)?) {
            return Ok(true);
        }
    }
    Ok(false)
}

fn has_motion(engine: &Engine, times: &[Time]) -> Result<bool> {
    let mut engine = engine.thumbnail(engine.playback.without_caches(), SIDE);
    let mut first = None;

    for &time in times {
        let now = picture(&mut engine, time)?;
        if differ(first.get_or_insert_with(|| now.to_vec()), now) {
            return Ok(true);
        }
    }
    Ok(false)
}

/// A document may be past a limit on drawing, and still has a length. All that moves in it is then
/// taken to be seen.
fn unless_undrawable(seen: Result<bool>) -> Result<bool> {
    match seen {
        Err(error) if error.kind() == ErrorKind::Limit => Ok(true),
        other => other,
    }
}

/// In order of time.
fn moments(session: &Session, range: RangeInclusive<Time>) -> Vec<Time> {
    let (start, end) = (*range.start(), *range.end());
    let keys = session.key_times(range);
    let mut keys = [keys.turns, keys.jumps, vec![start, end]].concat();
    keys.sort_unstable();
    keys.dedup();

    let stride = keys.len().div_ceil(KEYED_MOMENTS);
    let pairs = keys.array_windows().step_by(stride);
    let mut times: Vec<Time> = pairs
        .map(|[from, to]| *from + (*to - *from).scaled(0.5))
        .collect();

    let spread = (0..SPREAD_MOMENTS).map(|index| (index as f64 * GOLDEN_RATIO).fract());
    times.extend(spread.map(|share| start + (end - start).scaled(share)));
    times.sort_unstable();
    times
}

fn picture(engine: &mut Engine, time: Time) -> Result<&[u8]> {
    let statistics = engine.draw(time)?;
    Ok(engine.frame(statistics).premultiplied())
}

fn differ(a: &[u8], b: &[u8]) -> bool {
    a != b && a.iter().zip(b).any(|(a, b)| a.abs_diff(*b) > UNSEEN_LEVELS)
}
