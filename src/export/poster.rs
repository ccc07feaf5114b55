//! Picks the frame that stands for an animation.

use super::sequence::NaturalRange;
use crate::error::Result;
use crate::footage::PlayerSetup;
use crate::{Frame, Time};

/// The animation is tried at this many steps after its start.
const STEPS: u32 = 12;
const THUMBNAIL_SIDE: f64 = 96.0;

/// The end of a finite animation is what its author left on the screen, so it counts for more.
const FINAL_FRAME_BONUS: f64 = 1.3;
/// A later frame must be this much better, so that noise does not choose among equal ones.
const MARGIN: f64 = 1.02;

/// The moment with the most detail, among a few small trial frames.
pub fn representative_time(setup: &PlayerSetup) -> Result<Time> {
    let full_size = setup.player()?;
    let timing = full_size.timing();
    let range = NaturalRange::of(timing);
    if range.duration == Time::ZERO {
        return Ok(range.start);
    }

    let (width, height) = full_size.size();
    let shrink = (THUMBNAIL_SIDE / f64::from(width.max(height))).min(1.0);
    let mut player = setup.scaled(shrink).player()?;

    let mut best_score = 0.0;
    let mut best_time = range.start;
    for step in 0..=STEPS {
        let time = range.start + range.duration.scaled(f64::from(step) / f64::from(STEPS));
        let mut score = detail(&player.render(time)?) as f64;
        if step == STEPS && timing.duration.is_some() {
            score *= FINAL_FRAME_BONUS;
        }

        if score > best_score * MARGIN {
            best_score = score;
            best_time = time;
        }
    }
    Ok(best_time)
}

/// The contrast between neighbouring pixels, with a little for mere coverage.
fn detail(frame: &Frame) -> u64 {
    let bytes = frame.premultiplied();
    let contrast = |distance: usize| -> u64 {
        let pairs = bytes.iter().zip(bytes.iter().skip(distance));
        pairs.map(|(a, b)| u64::from(a.abs_diff(*b))).sum()
    };

    let across = contrast(4);
    let down = contrast(frame.size().0 as usize * 4);
    let coverage: u64 = bytes
        .as_chunks::<4>()
        .0
        .iter()
        .map(|pixel| u64::from(pixel[3]))
        .sum();
    across + down + coverage / 64
}
