//! Puts frames in the caller's memory.

use std::ffi::c_void;
use std::mem::{MaybeUninit, offset_of};

use svgplay::{PixelRect, Result};

use crate::player::{SvgplayPlayer, SvgplayRect, with_player};
use crate::pointers::{
    Growable, read_struct, required, size_in_common, writable_bytes, write_struct,
};
use crate::status::{SvgplayStatus, bad_argument};
use crate::timing::time_of;

const BYTES_PER_PIXEL: usize = 4;

/// The order of a pixel's four bytes in memory, and whether alpha is multiplied into the colours.
pub type SvgplayFormat = u32;

pub const SVGPLAY_FORMAT_RGBA: SvgplayFormat = 0;
pub const SVGPLAY_FORMAT_BGRA: SvgplayFormat = 1;
/// The player's own, and so the quickest.
pub const SVGPLAY_FORMAT_RGBA_PREMULTIPLIED: SvgplayFormat = 2;
/// On a little-endian machine, this is Cairo's ARGB32 and Qt's Format_ARGB32_Premultiplied.
pub const SVGPLAY_FORMAT_BGRA_PREMULTIPLIED: SvgplayFormat = 3;

/// Memory of yours that has room for a frame. The bytes between its rows are left alone.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct SvgplayBuffer {
    pub struct_size: usize,
    /// The top row comes first. It needs no alignment.
    pub pixels: *mut c_void,
    /// How many bytes there are at `pixels`.
    pub length: usize,
    /// From the start of one row to the start of the next, in bytes. With 0 it is 4 times the width.
    pub stride: usize,
    pub format: SvgplayFormat,
    /// Whether it still holds what this player last drew, in this format. Only the damage is then written.
    pub holds_last_frame: bool,
}

// SAFETY: It is `repr(C)`, it starts with its size, and each field may be zero.
unsafe impl Growable for SvgplayBuffer {
    const FIRST_SIZE: usize = offset_of!(Self, holds_last_frame) + size_of::<bool>();
}

/// The parts of a frame that may differ from the one that its player drew before. They do not overlap.
/// A first frame, and the first after resizing, are damaged all over.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct SvgplayDamage {
    pub struct_size: usize,
    /// They are valid until the next call on the player.
    pub rects: *const SvgplayRect,
    /// It is 0 if nothing has changed.
    pub count: usize,
}

// SAFETY: It is `repr(C)`, it starts with its size, and each field may be zero.
unsafe impl Growable for SvgplayDamage {
    const FIRST_SIZE: usize = offset_of!(Self, count) + size_of::<usize>();
}

/// A buffer that is known to have room for a frame.
struct Canvas<'a> {
    pixels: &'a mut [MaybeUninit<u8>],
    stride: usize,
    frame_stride: usize,
    is_straight: bool,
    is_bgra: bool,
}

/// Draws the frame at a time. `damage` may be NULL. After a failure the buffer is as it was.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn svgplay_player_draw(
    player: Option<&mut SvgplayPlayer>,
    seconds: f64,
    buffer: *const SvgplayBuffer,
    damage: *mut SvgplayDamage,
) -> SvgplayStatus {
    with_player(player, |own| {
        // SAFETY: The caller's structs are as large as they say, and it lends its pixels for the call.
        // All are checked before drawing, since a frame that is not handed over would lose its damage.
        let (buffer, pixels) = unsafe {
            if !damage.is_null() {
                size_in_common(damage, "damage")?;
            }
            let buffer = read_struct(buffer, "buffer")?;
            (buffer, writable_bytes(buffer.pixels.cast(), buffer.length)?)
        };
        let (width, height) = own.player.size();
        let mut canvas = Canvas::new(pixels, buffer, (width, height))?;

        let frame = own.player.render(time_of(seconds)?)?;
        own.damage = frame.damage().iter().map(rect_of).collect();

        let whole = [SvgplayRect {
            x: 0,
            y: 0,
            width,
            height,
        }];
        let outdated = if buffer.holds_last_frame {
            &own.damage[..]
        } else {
            &whole
        };
        for rect in outdated {
            canvas.copy(frame.premultiplied(), *rect);
        }

        if damage.is_null() {
            return Ok(());
        }
        let fields = SvgplayDamage {
            struct_size: size_of::<SvgplayDamage>(),
            rects: own.damage.as_ptr(),
            count: own.damage.len(),
        };
        // SAFETY: The caller's struct is as large as it says.
        unsafe { write_struct(damage, fields, "damage") }
    })
}

/// The frame at a time as a PNG file, which is valid until the next call on the player.
#[unsafe(no_mangle)]
pub extern "C" fn svgplay_player_png(
    player: Option<&mut SvgplayPlayer>,
    seconds: f64,
    bytes: Option<&mut MaybeUninit<*const u8>>,
    length: Option<&mut MaybeUninit<usize>>,
) -> SvgplayStatus {
    with_player(player, |own| {
        let (bytes, length) = (required(bytes, "bytes")?, required(length, "length")?);
        let png = own.player.png(time_of(seconds)?)?;

        bytes.write(png.as_ptr());
        length.write(png.len());
        Ok(())
    })
}

impl<'a> Canvas<'a> {
    fn new(
        pixels: &'a mut [MaybeUninit<u8>],
        buffer: SvgplayBuffer,
        (width, height): (u32, u32),
    ) -> Result<Self> {
        let (is_straight, is_bgra) = match buffer.format {
            SVGPLAY_FORMAT_RGBA => (true, false),
            SVGPLAY_FORMAT_BGRA => (true, true),
            SVGPLAY_FORMAT_RGBA_PREMULTIPLIED => (false, false),
            SVGPLAY_FORMAT_BGRA_PREMULTIPLIED => (false, true),
            other => return Err(bad_argument(format!("{other} is not a format"))),
        };

        let frame_stride = width as usize * BYTES_PER_PIXEL;
        let stride = if buffer.stride == 0 {
            frame_stride
        } else {
            buffer.stride
        };
        if stride < frame_stride {
            return Err(bad_argument(format!(
                "the stride is {stride}, but a row has {frame_stride} bytes"
            )));
        }

        let needed = stride
            .saturating_mul(height as usize - 1)
            .saturating_add(frame_stride);
        if pixels.len() < needed {
            return Err(bad_argument(format!(
                "the buffer has {} bytes, but a frame of {width} x {height} needs {needed}",
                pixels.len()
            )));
        }

        Ok(Self {
            pixels,
            stride,
            frame_stride,
            is_straight,
            is_bgra,
        })
    }

    /// Copies a part of a frame, which is premultiplied RGBA.
    fn copy(&mut self, frame: &[u8], rect: SvgplayRect) {
        let left = rect.x as usize * BYTES_PER_PIXEL;
        let length = rect.width as usize * BYTES_PER_PIXEL;

        for y in rect.y as usize..(rect.y + rect.height) as usize {
            let source = &frame[y * self.frame_stride + left..][..length];
            let row = self.pixels[y * self.stride + left..][..length].write_copy_of_slice(source);

            if self.is_straight {
                svgplay::unpremultiply(row);
            }
            if self.is_bgra {
                for pixel in row.as_chunks_mut::<BYTES_PER_PIXEL>().0 {
                    pixel.swap(0, 2);
                }
            }
        }
    }
}

fn rect_of(rect: &PixelRect) -> SvgplayRect {
    SvgplayRect {
        x: rect.x,
        y: rect.y,
        width: rect.width,
        height: rect.height,
    }
}
