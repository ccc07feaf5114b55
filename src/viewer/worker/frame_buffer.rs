//! The document over its backdrop, which the worker draws into and the window shows.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use kurbo::Rect;

use super::backdrop::BackdropRows;
use crate::viewer::damage::DamagedTiles;
use crate::{Frame, composite};

/// It is kept from frame to frame, so that only what changed is touched. The worker holds the lock
/// only while it copies, and never while it renders.
#[derive(Clone, Default)]
pub struct SharedFrameBuffer(Arc<Mutex<FrameBuffer>>);

#[derive(Default)]
pub struct FrameBuffer {
    pub size: (u32, u32),
    /// Opaque RGBA.
    pub pixels: Vec<u8>,
    /// What has changed since the window last took this.
    damage: DamagedTiles,
}

impl SharedFrameBuffer {
    pub fn lock(&self) -> MutexGuard<'_, FrameBuffer> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl FrameBuffer {
    pub fn replace(&mut self, size: (u32, u32), pixels: Vec<u8>) {
        *self = Self {
            size,
            pixels,
            damage: DamagedTiles::all(size),
        };
    }

    /// Takes in what is damaged in a frame. The buffer must have the one before, over the same
    /// backdrop.
    pub fn update(&mut self, frame: &Frame, backdrop: &BackdropRows) {
        let row_bytes = self.size.0 as usize * 4;
        for rect in frame.damage() {
            let bytes = rect.x as usize * 4..(rect.x + rect.width) as usize * 4;
            for y in rect.y as usize..(rect.y + rect.height) as usize {
                let target = &mut self.pixels[y * row_bytes..][bytes.clone()];
                target.copy_from_slice(&backdrop.row(y)[bytes.clone()]);
                composite(
                    target,
                    &frame.premultiplied()[y * row_bytes..][bytes.clone()],
                );
            }

            let [x, y, width, height] = [rect.x, rect.y, rect.width, rect.height].map(f64::from);
            self.damage
                .add(Rect::from_origin_size((x, y), (width, height)));
        }
    }

    pub fn take_damage(&mut self) -> DamagedTiles {
        std::mem::replace(&mut self.damage, DamagedTiles::none(self.size))
    }

    /// One row, which is empty below the last.
    pub fn row(&self, y: usize) -> &[u8] {
        let row_bytes = self.size.0 as usize * 4;
        self.pixels
            .get(y * row_bytes..(y + 1) * row_bytes)
            .unwrap_or_default()
    }
}
