//! Turns each still into a frame that draws only what has changed.

use gif::DisposalMethod;

use super::change::IndexChange;
use super::lzw::Substitutes;
use crate::export::region::Region;
use crate::export::stills::Still;

/// What a decoder shows just before the next frame.
pub struct Screen {
    indices: Vec<u8>,
    width: usize,
    clear: u8,
}

/// A frame before it is compressed.
pub struct ScreenUpdate {
    region: Region,
    change: IndexChange,
    delay: u16,
    disposal: DisposalMethod,
}

impl Screen {
    pub fn new(width: usize, height: usize, clear: u8) -> Self {
        Self {
            indices: vec![clear; width * height],
            width,
            clear,
        }
    }

    /// What turns the screen into a still.
    pub fn show(&mut self, still: &Still<u8>) -> ScreenUpdate {
        let current = still.pixels.as_slice();
        let clear = self.clear;

        let changed = match still.previous {
            Some(_) => Region::around(&self.indices, current, self.width, |a, b| a != b),
            None => Some(Region::whole(self.width, current.len())),
        };

        // A frame cannot make a pixel clear. Only the frame before it can, by being disposed of.
        let mut vanishing = None;
        if still.next.contains(&clear) {
            vanishing = Region::around(current, &still.next, self.width, |current, next| {
                *current != clear && *next == clear
            });
        }

        let region = changed
            .into_iter()
            .chain(vanishing)
            .reduce(Region::union)
            .unwrap_or(Region::CORNER);
        let update = ScreenUpdate {
            region,
            change: IndexChange {
                before: region.crop(&self.indices, self.width),
                after: region.crop(current, self.width),
                clear,
            },
            delay: still.delay,
            disposal: match vanishing {
                Some(_) => DisposalMethod::Background,
                None => DisposalMethod::Keep,
            },
        };

        for row in region.rows(self.width) {
            match vanishing {
                Some(_) => self.indices[row].fill(clear),
                None => self.indices[row.clone()].copy_from_slice(&current[row]),
            }
        }
        update
    }
}

impl ScreenUpdate {
    pub fn compress(&self, substitutes: Option<&Substitutes>) -> gif::Frame<'static> {
        let compressed = self.change.compress(self.region.width, substitutes);
        gif::Frame {
            transparent: Some(self.change.clear),
            left: self.region.x as u16,
            top: self.region.y as u16,
            width: self.region.width as u16,
            height: self.region.height as u16,
            delay: self.delay,
            dispose: self.disposal,
            buffer: compressed.into(),
            ..gif::Frame::default()
        }
    }
}
