//! Picks the frame that stands for an animation.

use super::jumps::Jumps;
use crate::base::error::Result;
use crate::player::ClipKind;
use crate::player::frame_source::PlayerSetup;
use crate::{Clip, Frame, Time};

/// The animation is tried at this many steps after its start.
const STEPS: u32 = 12;
const THUMBNAIL_SIDE: f64 = 96.0;

/// The end of a finite animation is what its author left on the screen, so it counts for more.
const FINAL_FRAME_BONUS: f64 = 1.3;
/// The last picture counts for more still as the first frame of an animation, where
/// any other would cut the story in two. Only an ending that is nearly blank then loses.
const HELD_FRAME_BONUS: f64 = 4.0;
/// A later frame must be this much better, so that noise does not choose among equal ones.
const MARGIN: f64 = 1.02;

/// The moment of a clip with the most detail, among a few small trial frames.
pub fn representative_time(setup: &PlayerSetup, clip: Clip) -> Result<Time> {
    if clip.duration == Time::ZERO {
        return Ok(clip.start);
    }

    let jumps = Jumps::of(&setup.player()?, clip.start..=clip.end());
    let shares = (0..=STEPS).map(|step| f64::from(step) / f64::from(STEPS));
    let times = shares.map(|share| jumps.lasting_time(clip.start + clip.duration.scaled(share)));

    let bonus = if clip.kind == ClipKind::Run {
        FINAL_FRAME_BONUS
    } else {
        1.0
    };
    most_detailed(setup, &times.collect::<Vec<_>>(), bonus)
}

/// The best of some frames' times to start an animation on. There is at least one.
pub fn poster_time(setup: &PlayerSetup, times: &[Time], is_last_held: bool) -> Result<Time> {
    let stride = times.len().div_ceil(2 * STEPS as usize);
    let mut tried: Vec<Time> = times.iter().copied().step_by(stride).collect();
    tried.extend(times.last());

    most_detailed(
        setup,
        &tried,
        if is_last_held { HELD_FRAME_BONUS } else { 1.0 },
    )
}

/// The detail of the last of the times is multiplied by a bonus.
fn most_detailed(setup: &PlayerSetup, times: &[Time], bonus: f64) -> Result<Time> {
    let (width, height) = setup.player()?.size();
    let shrink = (THUMBNAIL_SIDE / f64::from(width.max(height))).min(1.0);
    let mut player = setup.scaled(shrink).player()?;

    let mut best_score = 0.0;
    let mut best_time = times[0];
    for (index, &time) in times.iter().enumerate() {
        let mut score = detail(&player.render(time)?) as f64;
        if index + 1 == times.len() {
            score *= bonus;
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
