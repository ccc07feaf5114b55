//! A PNG encoder for sequences of frames.
//!
//! General encoders pass over every byte several times, which costs more than painting the frame. This one compresses
//! each strip of rows on its own, so a strip that did not change is not looked at, and it works on whole pixels, so
//! flat areas cost one comparison for every eight.

mod deflate;
mod strip;

use strip::{Scratch, Strip};

/// Rows in a strip.
pub const STRIP: usize = 32;

pub struct PngEncoder {
    width: usize,
    height: usize,
    alpha: bool,
    /// `None` for one that must be compressed again.
    strips: Vec<Option<Strip>>,
    scratch: Scratch,
    file: Vec<u8>,
}

impl PngEncoder {
    /// Without `alpha` the pixels must be opaque, and are written as RGB.
    pub fn new(width: usize, height: usize, alpha: bool) -> Self {
        let strips = (0..height.div_ceil(STRIP)).map(|_| None).collect();
        Self { width, height, alpha, strips, scratch: Scratch::default(), file: Vec::new() }
    }

    /// Takes note of which strips have changed since the last picture.
    pub fn invalidate(&mut self, changed: impl Iterator<Item = bool>) {
        self.strips.iter_mut().zip(changed).filter(|(_, changed)| *changed).for_each(|(strip, _)| *strip = None);
    }

    /// Encodes premultiplied RGBA. The bytes depend only on the pixels.
    pub fn encode(&mut self, pixels: &[u8]) -> &[u8] {
        if self.strips.iter().any(Option::is_none) {
            for (strip, rows) in self.strips.iter_mut().zip(pixels.chunks(self.width * STRIP * 4)) {
                strip.get_or_insert_with(|| self.scratch.compress(rows, self.width, self.alpha));
            }
            self.assemble();
        }
        &self.file
    }

    fn assemble(&mut self) {
        const ADLER_MODULUS: u64 = 65_521;
        let file = &mut self.file;
        file.clear();
        file.extend(file_header(self.width as u32, self.height as u32, self.alpha));
        write_chunk(file, b"IDAT", |data| {
            data.extend([0x78, 0x01]);
            let (mut low, mut high) = (1, 0);
            for strip in self.strips.iter().flatten() {
                data.extend_from_slice(&strip.deflated);
                // Adler-32's second sum weighs each byte by its distance from the end.
                high = (high + low * strip.length + (strip.sum * strip.length - strip.moment)) % ADLER_MODULUS;
                low = (low + strip.sum) % ADLER_MODULUS;
            }
            // An empty final block.
            data.extend([0x03, 0x00]);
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
        data.extend([8, if alpha { 6 } else { 2 }, 0, 0, 0]);
    });
    file
}

/// Appends a chunk, with its length and checksum around what `fill` appends.
pub fn write_chunk(file: &mut Vec<u8>, kind: &[u8; 4], fill: impl FnOnce(&mut Vec<u8>)) {
    let start = file.len();
    file.extend([0; 4].iter().chain(kind));
    fill(file);
    let (length, checksum) = ((file.len() - start - 8) as u32, crc32fast::hash(&file[start + 4..]));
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

    proptest! {
        #![proptest_config(crate::testing::seeded(64))]

        #[test]
        fn an_independent_decoder_reads_the_pixels_back(
            width in 1..700_usize,
            height in 1..80_usize,
            alpha: bool,
            runs in prop::collection::vec((any::<[u8; 3]>(), any::<bool>(), prop_oneof![1..4_usize, 1..900_usize]), 1..60),
        ) {
            let pixel = |[r, g, b]: [u8; 3], clear: bool| if alpha && clear { [0; 4] } else { [r, g, b, 255] };
            let runs = runs.iter().cycle().flat_map(|&(rgb, clear, length)| std::iter::repeat_n(pixel(rgb, clear), length));
            let pixels: Vec<[u8; 4]> = runs.take(width * height).collect();
            let expected: Vec<u8> = pixels.iter().flat_map(|pixel| pixel[..3 + usize::from(alpha)].to_vec()).collect();
            prop_assert!(decode(PngEncoder::new(width, height, alpha).encode(pixels.as_flattened())) == expected);
        }
    }

    #[test]
    fn alpha_is_straight() {
        assert_eq!(decode(PngEncoder::new(1, 1, true).encode(&[128, 64, 0, 128])), [255, 128, 0, 128]);
    }
}
