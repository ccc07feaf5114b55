//! Puts the interface over the worker's frame, and finds what of the window has changed.

use crate::viewer::damage::DamagedParts;
use crate::viewer::model::{State, ViewerMode};
use crate::viewer::overlay::Overlay;
use crate::viewer::worker::{FrameBuffer, SURROUND};

/// What is kept from one picture of the window to the next.
#[derive(Default)]
pub struct WindowLayers {
    /// Opaque RGBA of the window's size. Over a document, only the rows that are not simply the
    /// frame's are kept up to date.
    pixels: Vec<u8>,
    /// What the interface covered.
    covered: DamagedParts,
    /// For each row, whether it is in `pixels` rather than in the frame.
    is_own_row: Vec<bool>,
    /// The sizes of the window and of the document's frame. If they change, everything has.
    sizes: Option<[(u32, u32); 2]>,
}

/// The window's pixels, which may be in two places.
pub struct WindowPicture<'a> {
    pub size: (u32, u32),
    /// What differs from the last picture.
    pub damage: DamagedParts,
    layers: &'a WindowLayers,
    frame: Option<&'a FrameBuffer>,
}

impl WindowLayers {
    /// The next picture is damaged all over, as it must be when the system has lost some of the last.
    pub fn invalidate(&mut self) {
        self.sizes = None;
    }

    /// For the gallery, which fills them all itself.
    pub(super) fn pixels(&mut self, (width, height): (u32, u32)) -> &mut [u8] {
        self.pixels.resize(width as usize * height as usize * 4, 0);
        &mut self.pixels
    }

    pub(super) fn compose<'a>(
        &'a mut self,
        state: &State,
        mut frame: Option<&'a mut FrameBuffer>,
        mut overlay: Overlay,
    ) -> WindowPicture<'a> {
        let sizes = frame.as_ref().map(|frame| [state.size, frame.size]);
        let of_frame = frame.as_mut().map(|frame| frame.take_damage());

        let damage = match of_frame {
            Some(of_frame) if sizes == self.sizes => {
                let mut damage = std::mem::take(&mut self.covered);
                for part in overlay.covered.parts() {
                    damage.cover(part.clone());
                }
                damage.include(&of_frame, state.size);
                damage
            }
            _ => DamagedParts::all(state.size),
        };

        let frame = frame.map(|frame| &*frame);
        let is_as_wide = frame.is_some_and(|frame| frame.size.0 == state.size.0);
        let frame_rows = frame.filter(|_| is_as_wide).map_or(0, |frame| frame.size.1);
        let mut is_own_row = Vec::from_iter((0..state.size.1).map(|y| y >= frame_rows));
        for part in overlay.covered.parts() {
            is_own_row[part.rows.clone()].fill(true);
        }

        let pixels = self.pixels(state.size);
        if state.mode == ViewerMode::Document {
            for (y, row) in pixels.chunks_mut(state.size.0 as usize * 4).enumerate() {
                if is_own_row[y] {
                    copy_row(row, frame.map_or(&[][..], |frame| frame.row(y)));
                }
            }
        }
        overlay.finish(pixels);

        self.covered = overlay.covered;
        self.is_own_row = is_own_row;
        self.sizes = sizes;
        WindowPicture {
            size: state.size,
            damage,
            layers: self,
            frame,
        }
    }
}

/// Until the worker has caught up with a new size, the last frame is shown as far as it goes.
fn copy_row(row: &mut [u8], source: &[u8]) {
    let (copied, rest) = row.split_at_mut(source.len().min(row.len()));
    copied.copy_from_slice(&source[..copied.len()]);
    rest.as_chunks_mut().0.fill(SURROUND.to_rgba());
}

impl WindowPicture<'_> {
    /// Opaque RGBA. Any row may be asked for, damaged or not.
    pub fn row(&self, y: usize) -> &[u8] {
        let row_bytes = self.size.0 as usize * 4;
        match self.frame {
            Some(frame) if !self.layers.is_own_row[y] => frame.row(y),
            _ => &self.layers.pixels[y * row_bytes..][..row_bytes],
        }
    }
}
