//! Counts the flashes of each part of a picture, by WCAG 2's "general flash and red flash thresholds".

use std::collections::VecDeque;
use std::sync::LazyLock;

use crate::Time;

/// A flash is a pair of opposing changes, and three flashes in a second are allowed.
const ALLOWED_CHANGES: usize = 6;

/// A change of relative luminance counts from this much on, if the darker side is below the other.
const LUMINANCE_CHANGE: f32 = 0.1;
const DARKER_SIDE: f32 = 0.8;

/// A colour is a saturated red if red is this share of it. A change of redness counts from the other on.
const RED_SHARE: f32 = 0.8;
const RED_CHANGE: f32 = 20.0 / 320.0;

/// The recent changes of each pixel of some frames, over one background.
pub struct FlashCounter {
    /// A level of grey.
    background: u8,
    /// For each pixel, those of luminance and those of redness.
    pixels: Vec<[ChangeHistory; 2]>,
}

#[derive(Clone, Default)]
struct ChangeHistory {
    /// The least and the greatest value since the last change. `None` before the first frame.
    range: Option<(f32, f32)>,
    /// Which way the last change went.
    was_rising: Option<bool>,
    /// When the changes of the last second were.
    times: VecDeque<Time>,
}

impl FlashCounter {
    pub fn new(background: u8, pixel_count: usize) -> Self {
        Self {
            background,
            pixels: vec![Default::default(); pixel_count],
        }
    }

    /// Takes in the next frame, and tells for each pixel that now flashes too often whether it last rose.
    pub fn add(&mut self, time: Time, premultiplied: &[u8]) -> Vec<Option<bool>> {
        let since = time - Time::from_secs(1.0);
        let mut flashing = Vec::with_capacity(self.pixels.len());

        for (&[red, green, blue, alpha], [general, of_red]) in
            premultiplied.as_chunks().0.iter().zip(&mut self.pixels)
        {
            let behind = (u16::from(self.background) * u16::from(255 - alpha) / 255) as u8;
            let [red, green, blue] =
                [red, green, blue].map(|channel| linear(channel.saturating_add(behind)));

            let luminance = 0.2126 * red + 0.7152 * green + 0.0722 * blue;
            let is_red = red >= RED_SHARE * (red + green + blue);
            general.add(time, luminance, LUMINANCE_CHANGE, DARKER_SIDE);
            of_red.add(
                time,
                if is_red { red - green - blue } else { 0.0 },
                RED_CHANGE,
                f32::INFINITY,
            );

            flashing.push(general.excess_after(since).or(of_red.excess_after(since)));
        }
        flashing
    }
}

impl ChangeHistory {
    fn add(&mut self, time: Time, value: f32, least_change: f32, darker_side: f32) {
        let (low, high) = self.range.unwrap_or((value, value));
        let rises =
            self.was_rising != Some(true) && value - low >= least_change && low < darker_side;
        let falls =
            self.was_rising != Some(false) && high - value >= least_change && value < darker_side;

        if rises || falls {
            self.was_rising = Some(rises);
            self.times.push_back(time);
            self.range = Some((value, value));
        } else {
            self.range = Some((low.min(value), high.max(value)));
        }
    }

    /// Which way the last change went, if there have been too many since a time. It forgets earlier ones.
    fn excess_after(&mut self, since: Time) -> Option<bool> {
        while self.times.pop_front_if(|time| *time <= since).is_some() {}
        self.was_rising
            .filter(|_| self.times.len() > ALLOWED_CHANGES)
    }
}

/// From sRGB to linear light.
fn linear(channel: u8) -> f32 {
    static TABLE: LazyLock<[f32; 256]> = LazyLock::new(|| {
        std::array::from_fn(|level| {
            let grey = color::OpaqueColor::<color::Srgb>::new([level as f32 / 255.0; 3]);
            grey.relative_luminance()
        })
    });
    TABLE[usize::from(channel)]
}
