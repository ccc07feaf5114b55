//! A PNG encoder for sequences of frames.
//!
//! General encoders pass over every byte several times, which costs more than painting the frame.
//! This one compresses each strip of rows on its own, so a strip that did not change is not looked
//! at, and it works on whole pixels, so flat areas cost one comparison for every eight.
//! `docs/performance.md` has what that gains over zlib-rs and fdeflate.

mod deflate;
mod huffman;
mod strip;

use strip::{Strip, StripCompressor};

/// Rows in a strip.
pub const STRIP_ROWS: usize = 32;

/// RFC 1950: deflate with a window of 32 KiB, and the checksum at the end.
const ZLIB_HEADER: [u8; 2] = [0x78, 0x01];
const EMPTY_FINAL_BLOCK: [u8; 2] = [0x03, 0x00];
const ADLER_MODULUS: u64 = 65_521;

const COLOR_TYPE_RGB: u8 = 2;
const COLOR_TYPE_RGBA: u8 = 6;

pub struct PngEncoder {
    width: usize,
    height: usize,
    alpha: bool,
    /// One for each strip of the picture, or `None` once [`Self::invalidate`] says that its pixels
    /// have changed.
    strips: Vec<Option<Strip>>,
    compressor: StripCompressor,
    file: Vec<u8>,
}

impl PngEncoder {
    /// Without `alpha` the pixels must be opaque, and are written as RGB.
    pub fn new(width: usize, height: usize, alpha: bool) -> Self {
        let strips = (0..height.div_ceil(STRIP_ROWS)).map(|_| None).collect();
        Self {
            width,
            height,
            alpha,
            strips,
            compressor: StripCompressor::default(),
            file: Vec::new(),
        }
    }

    /// Takes note of which strips have changed since the last picture.
    pub fn invalidate(&mut self, changed: impl Iterator<Item = bool>) {
        for (strip, has_changed) in self.strips.iter_mut().zip(changed) {
            if has_changed {
                *strip = None;
            }
        }
    }

    /// Encodes premultiplied RGBA. The bytes depend only on the pixels.
    pub fn encode(&mut self, pixels: &[u8]) -> &[u8] {
        if self.strips.iter().any(Option::is_none) {
            for (strip, rows) in self
                .strips
                .iter_mut()
                .zip(pixels.chunks(self.width * STRIP_ROWS * 4))
            {
                strip.get_or_insert_with(|| self.compressor.compress(rows, self.width, self.alpha));
            }
            self.assemble();
        }
        &self.file
    }

    fn assemble(&mut self) {
        let file = &mut self.file;
        file.clear();
        file.extend(file_header(
            self.width as u32,
            self.height as u32,
            self.alpha,
        ));
        write_chunk(file, b"IDAT", |data| {
            data.extend(ZLIB_HEADER);

            let mut low = 1;
            let mut high = 0;
            for strip in self.strips.iter().flatten() {
                data.extend_from_slice(&strip.deflated);
                // Adler-32's second sum weighs each byte by its distance from the end.
                high = (high + low * strip.length + (strip.sum * strip.length - strip.moment))
                    % ADLER_MODULUS;
                low = (low + strip.sum) % ADLER_MODULUS;
            }
            data.extend(EMPTY_FINAL_BLOCK);
            data.extend(((high << 16 | low) as u32).to_be_bytes());
        });
        write_chunk(file, b"IEND", |_| {});
    }
}

/// The signature, and the header of an 8-bit RGB or RGBA image.
pub fn file_header(width: u32, height: u32, alpha: bool) -> Vec<u8> {
    let mut file = b"\x89PNG\r\n\x1a\n".to_vec();
    write_chunk(&mut file, b"IHDR", |data| {
        data.extend([width, height].into_iter().flat_map(u32::to_be_bytes));
        data.extend([
            8,
            if alpha {
                COLOR_TYPE_RGBA
            } else {
                COLOR_TYPE_RGB
            },
            0,
            0,
            0,
        ]);
    });
    file
}

/// Appends a chunk, with its length and checksum around what `fill` appends.
pub fn write_chunk(file: &mut Vec<u8>, kind: &[u8; 4], fill: impl FnOnce(&mut Vec<u8>)) {
    let start = file.len();
    file.extend([0; 4].iter().chain(kind));
    fill(file);
    let length = (file.len() - start - 8) as u32;
    let checksum = crc32fast::hash(&file[start + 4..]);
    file[start..start + 4].copy_from_slice(&length.to_be_bytes());
    file.extend(checksum.to_be_bytes());
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    fn decode(file: &[u8]) -> Vec<u8> {
        let mut decoder = png::Decoder::new(std::io::Cursor::new(file));
        decoder.ignore_checksums(false);
        let mut reader = decoder.read_info().unwrap();
        let mut pixels = vec![0; reader.output_buffer_size().unwrap()];
        reader.next_frame(&mut pixels).unwrap();
        pixels
    }

    /// Runs of one pixel, short and long. A pixel is an opaque colour, or clear.
    fn runs() -> impl Strategy<Value = Vec<(Option<[u8; 3]>, usize)>> {
        let length = prop_oneof![1..4_usize, 1..900_usize];
        prop::collection::vec((any::<Option<[u8; 3]>>(), length), 1..60)
    }

    fn round_trips(
        width: usize,
        height: usize,
        alpha: bool,
        runs: &[(Option<[u8; 3]>, usize)],
    ) -> bool {
        let mut pixels = Vec::new();
        for &(color, length) in runs.iter().cycle() {
            let pixel = match color {
                Some([r, g, b]) => [r, g, b, 255],
                None => [0, 0, 0, if alpha { 0 } else { 255 }],
            };
            pixels.extend(std::iter::repeat_n(pixel, length));
            if pixels.len() >= width * height {
                break;
            }
        }
        pixels.truncate(width * height);

        let channels = if alpha { 4 } else { 3 };
        let decoded = decode(PngEncoder::new(width, height, alpha).encode(pixels.as_flattened()));
        decoded
            .iter()
            .eq(pixels.iter().flat_map(|pixel| &pixel[..channels]))
    }

    proptest! {
        #![proptest_config(crate::testing::seeded(64))]

        #[test]
        fn an_independent_decoder_reads_the_pixels_back(
            width in 1..700_usize,
            height in 1..80_usize,
            alpha: bool,
            runs in runs(),
        ) {
            prop_assert!(round_trips(width, height, alpha, &runs));
        }
    }

    #[test]
    fn alpha_is_straight() {
        assert_eq!(
            decode(PngEncoder::new(1, 1, true).encode(&[128, 64, 0, 128])),
            [255, 128, 0, 128]
        );
    }
}
