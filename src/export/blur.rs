//! Motion blur: each frame is the mean, in linear light, of the moments while a shutter is open.

use std::sync::LazyLock;

use color::{ColorSpace, Srgb};

use crate::base::error::Result;
use crate::paint::pixels;
use crate::paint::png::PngEncoder;
use crate::player::frame_source::{FrameSource, FrameSources, PlayerSetup};
use crate::timing::Extent;
use crate::{Frame, Player, Time};

/// The moments are the middles of equal parts of the exposure. Each round cuts every part in three,
/// which keeps the moments so far. It starts with the first of these, and stops at the second.
const FEWEST_MOMENTS: u32 = 3;
const MOST_MOMENTS: u32 = 81;

/// A round that moves no channel further than this, out of 1, is the last. Slow motion so takes
/// few moments, and fast motion enough to leave no separate copies.
const SETTLED_CHANGE: f32 = 0.02;

static LINEAR_LEVELS: LazyLock<[f32; 256]> = LazyLock::new(|| {
    std::array::from_fn(|level| Srgb::to_linear_srgb([level as f32 / 255.0; 3])[0])
});

pub struct BlurredSources {
    pub setup: PlayerSetup,
    /// How much of the document's time a frame takes in, from its own time on.
    pub exposure: Time,
}

struct BlurredSource {
    player: Player,
    exposure: Time,
    pixels: Vec<[u8; 4]>,
    encoder: PngEncoder,
}

/// The sum of some pictures. It is kept as their differences from the first, so that a pixel that
/// stands still costs little and comes out exactly as it is.
struct ExposureSum {
    first: Vec<[u8; 4]>,
    /// Linear and premultiplied.
    differences: Vec<[f32; 4]>,
    count: u32,
}

impl FrameSources for BlurredSources {
    fn threads(&self) -> usize {
        self.setup.threads
    }

    fn source_among(&self, workers: usize) -> Result<Box<dyn FrameSource>> {
        let player = self.setup.player_among(workers)?;
        let (width, height) = player.size();
        let has_alpha = !self.setup.options.background.is_opaque();

        Ok(Box::new(BlurredSource {
            player,
            exposure: self.exposure,
            pixels: Vec::new(),
            encoder: PngEncoder::new(width as usize, height as usize, has_alpha),
        }))
    }
}

impl FrameSource for BlurredSource {
    fn size(&self) -> (u32, u32) {
        self.player.size()
    }

    /// A frame looks only forwards, so frames repeat from when the document does.
    fn known_extent(&self) -> Option<Extent> {
        self.player.known_extent()
    }

    fn render(&mut self, time: Time) -> Result<Frame<'_>> {
        let next_change = self.player.next_change(time)?;
        self.pixels = if next_change.is_some_and(|change| change < time + self.exposure) {
            self.expose(time)?
        } else {
            self.player
                .render(time)?
                .premultiplied()
                .as_chunks()
                .0
                .to_vec()
        };
        Ok(Frame::whole(
            self.player.size(),
            self.pixels.as_flattened(),
            &mut self.encoder,
        ))
    }

    fn svg(&mut self, time: Time) -> Result<String> {
        self.player.svg(time)
    }
}

impl BlurredSource {
    fn expose(&mut self, opening: Time) -> Result<Vec<[u8; 4]>> {
        let exposure = self.exposure;
        let middle_of = |part: u32, parts: u32| {
            opening + exposure.scaled((f64::from(part) + 0.5) / f64::from(parts))
        };
        let mut sum = ExposureSum::new(self.player.render(middle_of(0, 1))?);

        while sum.count < MOST_MOMENTS {
            let earlier = (sum.count >= FEWEST_MOMENTS).then(|| sum.differences.clone());

            // The middle third of each earlier part has been drawn.
            let parts = 3 * sum.count;
            for part in (0..parts).filter(|part| part % 3 != 1) {
                sum.add(self.player.render(middle_of(part, parts))?);
            }
            if earlier.is_some_and(|earlier| sum.has_settled_since(&earlier)) {
                break;
            }
        }
        Ok(sum.into_mean())
    }
}

impl ExposureSum {
    fn new(first: Frame) -> Self {
        let first = first.premultiplied().as_chunks().0.to_vec();
        Self {
            differences: vec![[0.0; 4]; first.len()],
            first,
            count: 1,
        }
    }

    fn add(&mut self, frame: Frame) {
        /// Most of a picture stands still, and comparing a run of pixels at once is quicker.
        const RUN: usize = 64;

        let runs = frame.premultiplied().as_chunks::<4>().0.chunks(RUN);
        let runs = runs
            .zip(self.first.chunks(RUN))
            .zip(self.differences.chunks_mut(RUN));
        for ((pixels, firsts), sums) in runs.filter(|((pixels, firsts), _)| pixels != firsts) {
            for ((pixel, first), sum) in pixels.iter().zip(firsts).zip(sums) {
                if pixel != first {
                    let [pixel, first] = [*pixel, *first].map(to_linear);
                    *sum = std::array::from_fn(|channel| {
                        sum[channel] + pixel[channel] - first[channel]
                    });
                }
            }
        }
        self.count += 1;
    }

    /// `earlier` are the differences when there were a third as many pictures.
    fn has_settled_since(&self, earlier: &[[f32; 4]]) -> bool {
        let most = SETTLED_CHANGE * self.count as f32;
        let mut channels = self
            .differences
            .as_flattened()
            .iter()
            .zip(earlier.as_flattened());
        channels.all(|(now, before)| (now - 3.0 * before).abs() <= most)
    }

    fn into_mean(mut self) -> Vec<[u8; 4]> {
        for (pixel, sum) in self.first.iter_mut().zip(self.differences) {
            if sum != [0.0; 4] {
                let first = to_linear(*pixel);
                *pixel = from_linear(std::array::from_fn(|channel| {
                    first[channel] + sum[channel] / self.count as f32
                }));
            }
        }
        self.first
    }
}

/// Both are premultiplied.
fn to_linear(pixel: [u8; 4]) -> [f32; 4] {
    let [red, green, blue, alpha] = pixels::straight(pixel);
    let alpha = f32::from(alpha) / 255.0;
    let [red, green, blue] =
        [red, green, blue].map(|level| LINEAR_LEVELS[usize::from(level)] * alpha);
    [red, green, blue, alpha]
}

fn from_linear([red, green, blue, alpha]: [f32; 4]) -> [u8; 4] {
    if alpha <= 0.0 {
        return [0; 4];
    }

    let straight = [red, green, blue].map(|channel| (channel / alpha).clamp(0.0, 1.0));
    let [red, green, blue] = Srgb::from_linear_srgb(straight);
    [red, green, blue, 1.0].map(|channel| (channel * alpha.min(1.0) * 255.0).round() as u8)
}
