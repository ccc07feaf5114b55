//! Onion skins: faint copies of what moves, from just before a frame and just after it.
//!
//! A document may paint its own background, so skins cannot simply go under the frame. They go on
//! the *plate*, which is the picture without what moves, and under what differs from that now.

use kurbo::Affine;

use super::messages::DrawRequest;
use super::tint::{scaled, tint};
use crate::{Color, Player, Result, Time};

/// How many steps away each skin is, and how strongly it shows, of 255. The nearest are on top.
const SKINS: [(i32, u8); 6] = [(-3, 44), (3, 44), (-2, 72), (2, 72), (-1, 104), (1, 104)];

const EARLIER_TINT: [u8; 3] = [255, 96, 48];
const LATER_TINT: [u8; 3] = [32, 150, 255];

/// The plate is made from this many frames, spread over the whole animation.
const PLATE_FRAMES: usize = 9;

/// The background is found from one pixel in this many.
const SAMPLING_STEP: usize = 61;

type SkinPixel = [u8; 4];

#[derive(Default)]
pub struct OnionSkins {
    /// The size and the camera that the plate was made for. It is made again when they change, and
    /// the owner drops all of this when the animations do.
    view: Option<((u32, u32), Affine)>,
    plate: Vec<SkinPixel>,
}

impl OnionSkins {
    /// The frame at a time with its skins, premultiplied. The player has the request's view.
    pub fn draw(
        &mut self,
        player: &mut Player,
        request: &DrawRequest,
        time: Time,
        step: Time,
    ) -> Result<Vec<u8>> {
        let view = Some((request.size, request.camera));
        if view != self.view {
            self.plate = plate(player)?;
            self.view = view;
        }

        // A loop with no lead-in goes on backwards from zero.
        let (timing, _) = Player::estimate([&*player]);
        let repeat = timing.repeat.filter(|repeat| repeat.start == Time::ZERO);
        let mut skinned = self.plate.clone();
        for (steps, strength) in SKINS {
            let mut then = time + step.scaled(steps.into());
            if let Some(repeat) = repeat.filter(|_| then < Time::ZERO) {
                then = then + repeat.period;
            }
            if then < Time::ZERO {
                continue;
            }

            let [red, green, blue] = if steps < 0 { EARLIER_TINT } else { LATER_TINT };
            self.for_each_moving(player, then, &mut skinned, |under, _, contrast| {
                let alpha = scaled(strength, contrast);
                tint(under, Color::rgba(red, green, blue, alpha));
            })?;
        }

        self.for_each_moving(player, time, &mut skinned, |under, own, contrast| {
            for (channel, own) in under.iter_mut().zip(own) {
                *channel = scaled(*channel, 255 - contrast).saturating_add(scaled(own, contrast));
            }
        })?;
        Ok(skinned.into_flattened())
    }

    /// Where a frame differs from the plate, gives the pixel of `target`, the frame's own, and how
    /// plainly that differs, of 255.
    fn for_each_moving(
        &self,
        player: &mut Player,
        time: Time,
        target: &mut [SkinPixel],
        mut change: impl FnMut(&mut SkinPixel, SkinPixel, u8),
    ) -> Result<()> {
        const GAIN: u8 = 4;

        let frame = player.render(time)?.premultiplied().as_chunks::<4>().0;
        for ((own, still), under) in frame.iter().zip(&self.plate).zip(target) {
            if own != still {
                let differences = own.iter().zip(still).map(|(a, b)| a.abs_diff(*b));
                change(
                    under,
                    *own,
                    differences.max().unwrap_or(0).saturating_mul(GAIN),
                );
            }
        }
        Ok(())
    }
}

/// Each pixel at its clearest; or else in the colour that most of the picture has, if it ever has
/// that; or else at its commonest.
fn plate(player: &mut Player) -> Result<Vec<SkinPixel>> {
    let (_, clip) = Player::estimate([&*player]);
    let mut frames: Vec<Vec<SkinPixel>> = Vec::new();
    for index in 0..PLATE_FRAMES {
        let time = clip.start + clip.duration.scaled(index as f64 / PLATE_FRAMES as f64);
        frames.push(player.render(time)?.premultiplied().as_chunks().0.to_vec());
    }

    let mut some_pixels: Vec<SkinPixel> =
        frames[0].iter().copied().step_by(SAMPLING_STEP).collect();
    some_pixels.sort_unstable();
    let runs = some_pixels.chunk_by(|a, b| a == b);
    let background = runs.max_by_key(|run| run.len()).map(|run| run[0]);

    let still = |index: usize| {
        let values: [SkinPixel; PLATE_FRAMES] = std::array::from_fn(|frame| frames[frame][index]);
        let count = |value: &SkinPixel| values.iter().filter(|other| *other == value).count();
        if count(&values[0]) == PLATE_FRAMES {
            return values[0];
        }
        values
            .into_iter()
            .max_by_key(|value| (255 - value[3], Some(*value) == background, count(value)))
            .unwrap_or_default()
    };
    Ok((0..frames[0].len()).map(still).collect())
}
