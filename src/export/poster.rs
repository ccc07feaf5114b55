//! Picks the frame that stands for an animation.

use super::{Rig, natural_range};
use crate::Time;
use crate::error::Result;

const CANDIDATES: u32 = 12;
const THUMBNAIL_SIDE: f64 = 96.0;

/// The moment with the most detail among a few small trial frames. The end of a finite animation is what its author
/// left on the screen, so that wins unless it has much less.
pub fn representative_time(rig: &Rig) -> Result<Time> {
    let full = rig.player()?;
    let (timing, (width, height)) = (full.timing(), full.size());
    let (start, duration, _) = natural_range(timing);
    if duration == Time::ZERO {
        return Ok(start);
    }
    let shrink = (THUMBNAIL_SIDE / f64::from(width.max(height))).min(1.0);
    let mut player = rig.scaled(shrink).player()?;
    let (mut best, row) = ((0.0, start), player.size().0 as usize * 4);
    for index in 0..=CANDIDATES {
        let time = start + duration.scaled(f64::from(index) / f64::from(CANDIDATES));
        let pixels = player.render(time)?.premultiplied();
        let contrast = |step: usize| {
            pixels.iter().zip(pixels.iter().skip(step)).map(|(a, b)| u64::from(a.abs_diff(*b))).sum::<u64>()
        };
        let ink: u64 = pixels.iter().skip(3).step_by(4).map(|alpha| u64::from(*alpha)).sum();
        let favour = if index == CANDIDATES && timing.duration.is_some() { 1.3 } else { 1.0 };
        let score = (contrast(4) + contrast(row) + ink / 64) as f64 * favour;
        if score > best.0 * 1.02 {
            best = (score, time);
        }
    }
    Ok(best.1)
}
