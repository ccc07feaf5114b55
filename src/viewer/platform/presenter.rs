//! Puts pixels in the window: through pixels where there is a real graphics adapter, and otherwise
//! through softbuffer.

use std::fmt::Display;
use std::num::NonZeroU32;
use std::sync::Arc;

use pixels::wgpu::{DeviceType, SurfaceError};
use pixels::{Pixels, SurfaceTexture};
use winit::window::Window;

use super::failure::failure;
use super::x11::{SPARE_BITS, has_foreign_visual};
use crate::viewer::damage::{DamagedPart, DamagedParts, ROWS_AHEAD, prefetch};
use crate::viewer::ui::WindowPicture;
use crate::{Error, Result};

pub enum Presenter {
    Adapter {
        pixels: Box<Pixels<'static>>,
        size: (u32, u32),
    },
    Software {
        surface: softbuffer::Surface<Arc<Window>, Arc<Window>>,
        /// Where there are two buffers, the one in hand lacks the last picture's changes too.
        last_damage: DamagedParts,
    },
}

impl Presenter {
    /// `wants_adapter` overrules the choice, which is otherwise of an adapter unless that is emulated.
    /// An emulated one takes many times as long to show a frame as softbuffer does.
    pub fn new(window: &Arc<Window>, wants_adapter: Option<bool>) -> Result<Self> {
        if wants_adapter.unwrap_or_else(|| !has_foreign_visual(window)) {
            let width = window.inner_size().width.max(1);
            let height = window.inner_size().height.max(1);
            let surface = SurfaceTexture::new(width, height, window.clone());

            match Pixels::new(width, height, surface) {
                Ok(pixels) if wants_adapter.is_none() && is_emulated(&pixels) => {}
                Ok(pixels) => {
                    return Ok(Self::Adapter {
                        pixels: Box::new(pixels),
                        size: (width, height),
                    });
                }
                Err(cause) if wants_adapter.is_some() => {
                    return Err(failure("there is no graphics adapter for --gpu", cause));
                }
                Err(_) => {}
            }
        }

        let context = softbuffer::Context::new(window.clone()).map_err(cannot_draw)?;
        Ok(Self::Software {
            surface: softbuffer::Surface::new(&context, window.clone()).map_err(cannot_draw)?,
            last_damage: DamagedParts::default(),
        })
    }

    pub fn present(&mut self, picture: WindowPicture) -> Result<()> {
        match self {
            Self::Adapter { pixels, size } => {
                if *size != picture.size {
                    *size = picture.size;
                    pixels.resize_surface(size.0, size.1).map_err(cannot_draw)?;
                    pixels.resize_buffer(size.0, size.1).map_err(cannot_draw)?;
                }
                present_on_adapter(pixels, &picture)
            }
            Self::Software {
                surface,
                last_damage,
            } => {
                present_in_software(surface, &picture, last_damage)?;
                *last_damage = picture.damage;
                Ok(())
            }
        }
    }
}

fn is_emulated(pixels: &Pixels) -> bool {
    pixels.adapter().get_info().device_type == DeviceType::Cpu
}

/// pixels uploads its whole buffer each time, and has no way to upload less.
fn present_on_adapter(pixels: &mut Pixels, picture: &WindowPicture) -> Result<()> {
    let row_bytes = picture.size.0 as usize * 4;
    for DamagedPart { columns, rows } in picture.damage.parts().iter().cloned() {
        let bytes = columns.start * 4..columns.end * 4;
        for y in rows {
            pixels.frame_mut()[y * row_bytes..][bytes.clone()]
                .copy_from_slice(&picture.row(y)[bytes.clone()]);
        }
    }

    match pixels.render() {
        // The window has changed again. The event that says so brings another picture.
        Err(pixels::Error::Surface(
            SurfaceError::Outdated | SurfaceError::Lost | SurfaceError::Timeout,
        )) => Ok(()),
        other => other.map_err(cannot_draw),
    }
}

fn present_in_software(
    surface: &mut softbuffer::Surface<Arc<Window>, Arc<Window>>,
    picture: &WindowPicture,
    last_damage: &DamagedParts,
) -> Result<()> {
    let (Some(width), Some(height)) = (
        NonZeroU32::new(picture.size.0),
        NonZeroU32::new(picture.size.1),
    ) else {
        return Ok(());
    };
    surface.resize(width, height).map_err(cannot_draw)?;
    let mut buffer = surface.buffer_mut().map_err(cannot_draw)?;

    // A buffer's age is how many pictures ago it was last shown, or zero if it never was.
    let mut stale = picture.damage.clone();
    match buffer.age() {
        1 => {}
        2 => stale.include(last_damage, picture.size),
        _ => stale = DamagedParts::all(picture.size),
    }

    for DamagedPart { columns, rows } in stale.parts().iter().cloned() {
        let stride = width.get() as usize;
        let place = |y: usize| y * stride + columns.start..y * stride + columns.end;

        for y in rows {
            let ahead = (y + ROWS_AHEAD).min(height.get() as usize - 1);
            prefetch(buffer.get(place(ahead)));
            prefetch(picture.row(ahead).get(columns.start * 4..columns.end * 4));

            let target = &mut buffer[place(y)];
            let source = &picture.row(y).as_chunks().0[columns.clone()];
            for (out, pixel) in target.iter_mut().zip(source) {
                *out = to_xrgb(*pixel);
            }
        }
    }

    let parts = picture.damage.parts().iter();
    let rectangles = parts.filter_map(|DamagedPart { columns, rows }| {
        Some(softbuffer::Rect {
            x: columns.start as u32,
            y: rows.start as u32,
            width: NonZeroU32::new(columns.len() as u32)?,
            height: NonZeroU32::new(rows.len() as u32)?,
        })
    });
    buffer
        .present_with_damage(&Vec::from_iter(rectangles))
        .map_err(cannot_draw)
}

/// Shifts and masks become vector instructions on every processor, where swapping bytes does not.
fn to_xrgb(rgba: [u8; 4]) -> u32 {
    let abgr = u32::from_le_bytes(rgba);
    SPARE_BITS | (abgr & 0xff) << 16 | abgr & 0xff00 | abgr >> 16 & 0xff
}

fn cannot_draw(cause: impl Display) -> Error {
    failure("cannot draw in the window", cause)
}
