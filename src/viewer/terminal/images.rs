//! A picture as an image file, in kitty's graphics protocol or as iTerm2's inline image.

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use image::codecs::jpeg::JpegEncoder;
use image::codecs::png::{CompressionType, FilterType, PngEncoder};
use image::{ExtendedColorType, ImageEncoder};

/// The most base64 that kitty takes in one command.
const KITTY_CHUNK: usize = 4096;

/// The ids are the same each time, so each picture takes the place of the last. It does not move
/// the cursor, and is not answered.
const KITTY_KEYS: &str = "a=T,f=100,i=1,p=1,C=1,q=2,";

/// iTerm2 drops a sequence of over 1 MiB, and base64 makes a file a third longer. A noisy picture
/// is sent as JPEG, at the first of these qualities that fits.
const MAX_INLINE_BYTES: usize = 780_000;
const JPEG_QUALITIES: [u8; 4] = [90, 70, 40, 10];

pub const DELETE_KITTY_PICTURE: &str = "\x1b_Ga=d,d=I,i=1,q=2\x1b\\";

/// `pixels` are opaque RGBA.
pub fn kitty(pixels: &[u8], width: usize) -> String {
    let encoded = STANDARD.encode(png(pixels, width));

    let mut commands = String::new();
    for start in (0..encoded.len()).step_by(KITTY_CHUNK) {
        let end = encoded.len().min(start + KITTY_CHUNK);
        let keys = if start == 0 { KITTY_KEYS } else { "" };
        let more = u8::from(end < encoded.len());
        commands += &format!("\x1b_G{keys}m={more};{}\x1b\\", &encoded[start..end]);
    }
    commands
}

/// A picture as iTerm2's inline image. Its size is given in cells, since iTerm2's pixels may be
/// points.
pub fn inline_image(pixels: &[u8], width: usize, (columns, rows): (u32, u32)) -> String {
    let mut file = png(pixels, width);
    for quality in JPEG_QUALITIES {
        if file.len() > MAX_INLINE_BYTES {
            file = jpeg(pixels, width, quality);
        }
    }

    let (bytes, encoded) = (file.len(), STANDARD.encode(file));
    let keys = format!("inline=1;size={bytes};width={columns};height={rows};doNotMoveCursor=1");
    format!("\x1b]1337;File={keys}:{encoded}\x07")
}

fn png(pixels: &[u8], width: usize) -> Vec<u8> {
    let mut file = Vec::new();
    encode(
        PngEncoder::new_with_quality(&mut file, CompressionType::Fast, FilterType::Up),
        pixels,
        width,
    );
    file
}

fn jpeg(pixels: &[u8], width: usize, quality: u8) -> Vec<u8> {
    let mut file = Vec::new();
    encode(
        JpegEncoder::new_with_quality(&mut file, quality),
        pixels,
        width,
    );
    file
}

fn encode(encoder: impl ImageEncoder, pixels: &[u8], width: usize) {
    let rgb: Vec<[u8; 3]> = pixels
        .as_chunks()
        .0
        .iter()
        .map(|&[r, g, b, _]| [r, g, b])
        .collect();
    let height = rgb.len() / width;

    encoder
        .write_image(
            rgb.as_flattened(),
            width as u32,
            height as u32,
            ExtendedColorType::Rgb8,
        )
        .expect("a picture for a terminal is small enough to encode");
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_largest_picture_of_noise_fits_in_what_iterm_takes() {
        let noise =
            |index: u32| crc32fast::hash(&index.wrapping_pow(3).to_le_bytes()) | 0xff00_0000;
        let pixels: Vec<u8> = (0..960 * 960)
            .flat_map(|index| noise(index).to_le_bytes())
            .collect();

        let sequence = inline_image(&pixels, 960, (120, 60));

        assert!(sequence.len() < 1 << 20, "{}", sequence.len());
        let (_, encoded) = sequence.trim_end_matches('\x07').split_once(':').unwrap();
        let picture = image::load_from_memory(&STANDARD.decode(encoded).unwrap()).unwrap();
        assert_eq!((picture.width(), picture.height()), (960, 960));
    }
}
