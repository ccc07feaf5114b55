//! Puts pixels in the window: through pixels where there is a graphics adapter, and otherwise through softbuffer.

use std::num::NonZeroU32;
use std::sync::Arc;

use pixels::{Pixels, SurfaceTexture};
use winit::window::Window;

use super::fault;
use crate::error::Result;

pub enum Screen {
    Adapter(Box<Pixels<'static>>, (u32, u32)),
    Software(softbuffer::Surface<Arc<Window>, Arc<Window>>),
}

fn failed(cause: impl std::fmt::Display) -> crate::Error {
    fault(format!("cannot draw in the window: {cause}"))
}

impl Screen {
    pub fn new(window: &Arc<Window>, software: bool) -> Result<Self> {
        if !software {
            let (width, height) = (window.inner_size().width.max(1), window.inner_size().height.max(1));
            match Pixels::new(width, height, SurfaceTexture::new(width, height, window.clone())) {
                Ok(pixels) => return Ok(Self::Adapter(Box::new(pixels), (width, height))),
                Err(_) => eprintln!("note: there is no graphics adapter, so the window is drawn in software"),
            }
        }
        let context = softbuffer::Context::new(window.clone()).map_err(failed)?;
        softbuffer::Surface::new(&context, window.clone()).map(Self::Software).map_err(failed)
    }

    /// Shows opaque RGBA of the window's size.
    pub fn show(&mut self, size: (u32, u32), rgba: &[u8]) -> Result<()> {
        let (Some(width), Some(height)) = (NonZeroU32::new(size.0), NonZeroU32::new(size.1)) else { return Ok(()) };
        match self {
            Self::Adapter(pixels, known) => {
                if std::mem::replace(known, size) != size {
                    pixels
                        .resize_surface(size.0, size.1)
                        .and_then(|()| pixels.resize_buffer(size.0, size.1))
                        .map_err(failed)?;
                }
                pixels.frame_mut().copy_from_slice(rgba);
                pixels.render().map_err(failed)
            }
            Self::Software(surface) => {
                surface.resize(width, height).map_err(failed)?;
                let mut buffer = surface.buffer_mut().map_err(failed)?;
                buffer
                    .iter_mut()
                    .zip(rgba.as_chunks().0)
                    .for_each(|(out, pixel)| *out = u32::from_be_bytes(*pixel) >> 8);
                buffer.present().map_err(failed)
            }
        }
    }
}
