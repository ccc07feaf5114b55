//! A picture as a PNG file, in kitty's graphics protocol or as iTerm2's inline image.

use base64::Engine;
use base64::engine::general_purpose::STANDARD;

use crate::png::PngEncoder;

/// The most base64 that kitty takes in one command.
const KITTY_CHUNK: usize = 4096;

/// The ids are the same each time, so each picture takes the place of the last. It does not move
/// the cursor, and is not answered.
const KITTY_KEYS: &str = "a=T,f=100,i=1,p=1,C=1,q=2,";

pub const DELETE_KITTY_PICTURE: &str = "\x1b_Ga=d,d=I,i=1,q=2\x1b\\";

/// `pixels` are opaque RGBA.
pub fn kitty(pixels: &[u8], width: usize) -> String {
    let (_, encoded) = png_in_base64(pixels, width);

    let mut commands = String::new();
    for start in (0..encoded.len()).step_by(KITTY_CHUNK) {
        let end = encoded.len().min(start + KITTY_CHUNK);
        let keys = if start == 0 { KITTY_KEYS } else { "" };
        let more = u8::from(end < encoded.len());
        commands += &format!("\x1b_G{keys}m={more};{}\x1b\\", &encoded[start..end]);
    }
    commands
}

/// Its size is given in cells, since iTerm2's pixels may be points.
pub fn inline_image(pixels: &[u8], width: usize, (columns, rows): (u32, u32)) -> String {
    let (bytes, encoded) = png_in_base64(pixels, width);
    let keys = format!("inline=1;size={bytes};width={columns};height={rows};doNotMoveCursor=1");
    format!("\x1b]1337;File={keys}:{encoded}\x07")
}

/// With the length of the file.
fn png_in_base64(pixels: &[u8], width: usize) -> (usize, String) {
    let mut encoder = PngEncoder::new(width, pixels.len() / 4 / width, false);
    let file = encoder.encode(pixels, false);
    (file.len(), STANDARD.encode(file))
}
