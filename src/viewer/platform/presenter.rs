//! Puts pixels in the window: through pixels where there is a graphics adapter, and otherwise
//! through softbuffer.

use std::fmt::Display;
use std::num::NonZeroU32;
use std::sync::Arc;

use pixels::wgpu::SurfaceError;
use pixels::{Pixels, SurfaceTexture};
use winit::window::Window;

use super::failure::failure;
use super::x11::{SPARE_BITS, has_foreign_visual};
use crate::{Error, Result};

pub enum Presenter {
    Adapter {
        pixels: Box<Pixels<'static>>,
        size: (u32, u32),
    },
    Software(softbuffer::Surface<Arc<Window>, Arc<Window>>),
}

impl Presenter {
    pub fn new(window: &Arc<Window>, software: bool) -> Result<Self> {
        if !software && !has_foreign_visual(window) {
            let width = window.inner_size().width.max(1);
            let height = window.inner_size().height.max(1);
            match Pixels::new(
                width,
                height,
                SurfaceTexture::new(width, height, window.clone()),
            ) {
                Ok(pixels) => {
                    return Ok(Self::Adapter {
                        pixels: Box::new(pixels),
                        size: (width, height),
                    });
                }
                Err(_) => eprintln!(
                    "note: there is no graphics adapter, so the window is drawn in software"
                ),
            }
        }

        let context = softbuffer::Context::new(window.clone()).map_err(cannot_draw)?;
        let surface = softbuffer::Surface::new(&context, window.clone()).map_err(cannot_draw)?;
        Ok(Self::Software(surface))
    }

    /// Shows opaque RGBA of the window's size.
    pub fn present(&mut self, size: (u32, u32), rgba: &[u8]) -> Result<()> {
        let (Some(width), Some(height)) = (NonZeroU32::new(size.0), NonZeroU32::new(size.1)) else {
            return Ok(());
        };

        match self {
            Self::Adapter {
                pixels,
                size: known_size,
            } => {
                if *known_size != size {
                    pixels.resize_surface(size.0, size.1).map_err(cannot_draw)?;
                    pixels.resize_buffer(size.0, size.1).map_err(cannot_draw)?;
                    *known_size = size;
                }

                pixels.frame_mut().copy_from_slice(rgba);
                match pixels.render() {
                    // The window has changed again. The event that says so brings another picture.
                    Err(pixels::Error::Surface(
                        SurfaceError::Outdated | SurfaceError::Lost | SurfaceError::Timeout,
                    )) => Ok(()),
                    other => other.map_err(cannot_draw),
                }
            }
            Self::Software(surface) => {
                surface.resize(width, height).map_err(cannot_draw)?;
                let mut buffer = surface.buffer_mut().map_err(cannot_draw)?;
                for (out, pixel) in buffer.iter_mut().zip(rgba.as_chunks().0) {
                    *out = SPARE_BITS | u32::from_be_bytes(*pixel) >> 8;
                }
                buffer.present().map_err(cannot_draw)
            }
        }
    }
}

fn cannot_draw(cause: impl Display) -> Error {
    failure("cannot draw in the window", cause)
}
