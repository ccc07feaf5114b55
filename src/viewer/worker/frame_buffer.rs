//! The document over its backdrop, which the worker draws into and the window shows.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use super::backdrop::BackdropRows;
use crate::viewer::damage::{DamagedPart, DamagedParts, ROWS_AHEAD, prefetch};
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
    damage: DamagedParts,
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
            damage: DamagedParts::all(size),
        };
    }

    /// Takes in what is damaged in a frame. The buffer must have the one before, over the same
    /// backdrop.
    pub fn update(&mut self, frame: &Frame, backdrop: &BackdropRows) {
        let row_bytes = self.size.0 as usize * 4;
        let source = frame.premultiplied();

        for rect in frame.damage() {
            let columns = rect.x as usize..(rect.x + rect.width) as usize;
            let rows = rect.y as usize..(rect.y + rect.height) as usize;
            let bytes = columns.start * 4..columns.end * 4;
            let place = |y: usize| y * row_bytes + bytes.start..y * row_bytes + bytes.end;

            for y in rows.clone() {
                prefetch(self.pixels.get(place(y + ROWS_AHEAD)));
                prefetch(source.get(place(y + ROWS_AHEAD)));

                let target = &mut self.pixels[place(y)];
                target.copy_from_slice(&backdrop.row(y)[bytes.clone()]);
                composite(target, &source[place(y)]);
            }
            self.damage.add(DamagedPart { columns, rows });
        }
    }

    pub fn take_damage(&mut self) -> DamagedParts {
        std::mem::take(&mut self.damage)
    }

    /// One row, which is empty below the last.
    pub fn row(&self, y: usize) -> &[u8] {
        let row_bytes = self.size.0 as usize * 4;
        self.pixels
            .get(y * row_bytes..(y + 1) * row_bytes)
            .unwrap_or_default()
    }
}
