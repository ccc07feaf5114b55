//! A PNG encoder for sequences of frames.
//!
//! General encoders pass over every byte several times, which costs more than painting the frame.
//! This one compresses each strip of rows on its own, so a strip that did not change is not looked
//! at, and it works on whole pixels, so flat areas cost one comparison for every 32.
//! `docs/performance.md` has what that gains over zlib-rs and fdeflate.

mod adler;
mod deflate;
mod filter;
mod huffman;
mod strip;
mod symbols;

use rayon::prelude::*;

pub use strip::Strip;

/// Rows in a strip.
pub const STRIP_ROWS: usize = 32;

/// RFC 1950: deflate with a window of 32 KiB, and the checksum at the end.
const ZLIB_HEADER: [u8; 2] = [0x78, 0x01];
const EMPTY_FINAL_BLOCK: [u8; 2] = [0x03, 0x00];

/// Strips are compressed on every core if their widths add up to more than this.
const MAX_SERIAL_COLUMNS: usize = 4096;

const COLOR_TYPE_RGB: u8 = 2;
const COLOR_TYPE_RGBA: u8 = 6;

pub struct PngEncoder {
    width: usize,
    height: usize,
    alpha: bool,
    /// An entry for each strip of the picture, or `None` once [`Self::invalidate`] says that its
    /// pixels have changed.
    strips: Vec<Option<Strip>>,
    /// The last file. It is empty unless it was made from those strips.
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

    /// What makes a strip of its rows, for a caller that has them before the picture is whole.
    pub fn compressor(&self) -> impl Fn(&[u8]) -> Strip + Sync + use<> {
        let (width, alpha) = (self.width, self.alpha);
        move |rows| strip::compress(rows, width, alpha)
    }

    /// Takes a strip from the [`Self::compressor`]. Its rows are then not read by [`Self::encode`].
    pub fn replace_strip(&mut self, index: usize, strip: Strip) {
        self.strips[index] = Some(strip);
        self.file.clear();
    }

    /// Encodes premultiplied RGBA. The bytes depend only on the pixels.
    pub fn encode(&mut self, pixels: &[u8], is_parallel: bool) -> &[u8] {
        let strips = self
            .strips
            .iter_mut()
            .zip(pixels.chunks(self.width * STRIP_ROWS * 4));
        let stale: Vec<_> = strips.filter(|(strip, _)| strip.is_none()).collect();
        if stale.is_empty() && !self.file.is_empty() {
            return &self.file;
        }

        let compress = |(strip, rows): (&mut Option<Strip>, &[u8])| {
            *strip = Some(strip::compress(rows, self.width, self.alpha));
        };
        if is_parallel && stale.len() * self.width > MAX_SERIAL_COLUMNS {
            stale.into_par_iter().for_each(compress);
        } else {
            for strip in stale {
                compress(strip);
            }
        }

        self.assemble();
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

            let strips = self.strips.iter().flatten();
            for strip in strips.clone() {
                data.extend_from_slice(&strip.deflated);
            }
            data.extend(EMPTY_FINAL_BLOCK);
            data.extend(adler::checksum(strips.map(|strip| strip.sums)).to_be_bytes());
        });
        write_chunk(file, b"IEND", |_| {});
    }
}

/// The signature, and the header of an 8-bit RGB or RGBA image.
pub fn file_header(width: u32, height: u32, alpha: bool) -> Vec<u8> {
    header_of_type(
        width,
        height,
        if alpha {
            COLOR_TYPE_RGBA
        } else {
            COLOR_TYPE_RGB
        },
    )
}

/// The start of a file whose pixels are indices of some colours, which have straight alpha.
#[cfg(feature = "encode")]
pub fn indexed_file_header(width: u32, height: u32, colors: &[[u8; 4]]) -> Vec<u8> {
    const COLOR_TYPE_INDEXED: u8 = 3;

    let mut file = header_of_type(width, height, COLOR_TYPE_INDEXED);
    write_chunk(&mut file, b"PLTE", |data| {
        data.extend(colors.iter().flat_map(|color| &color[..3]))
    });
    write_chunk(&mut file, b"tRNS", |data| {
        data.extend(colors.iter().map(|color| color[3]))
    });
    file
}

fn header_of_type(width: u32, height: u32, color_type: u8) -> Vec<u8> {
    let mut file = b"\x89PNG\r\n\x1a\n".to_vec();
    write_chunk(&mut file, b"IHDR", |data| {
        data.extend([width, height].into_iter().flat_map(u32::to_be_bytes));
        data.extend([8, color_type, 0, 0, 0]);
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
        let decoded =
            decode(PngEncoder::new(width, height, alpha).encode(pixels.as_flattened(), false));
        decoded
            .iter()
            .eq(pixels.iter().flat_map(|pixel| &pixel[..channels]))
    }

    proptest! {
        #![proptest_config(crate::load::testing::seeded(64))]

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

    /// Each channel wanders by up to `step` from row to row, as in a photograph.
    fn wandering(width: usize, height: usize, step: u32, mut seed: u32) -> Vec<u8> {
        let mut pixels = [128_u8, 128, 128, 255].repeat(width);
        for index in 0..width * (height - 1) * 4 {
            seed = seed.wrapping_mul(1_664_525).wrapping_add(1_013_904_223);
            // Large changes are rare, so that they get long codes.
            let change = ((seed >> 8) % (2 * step + 1)) >> (seed >> 30);
            let value = pixels[index]
                .wrapping_add(change as u8)
                .wrapping_sub(step as u8 / 4);
            pixels.push(if index % 4 == 3 { 255 } else { value });
        }
        pixels
    }

    proptest! {
        #![proptest_config(crate::load::testing::seeded(64))]

        #[test]
        fn so_it_does_those_of_smooth_and_noisy_pictures(
            width in 1..400_usize,
            height in 1..70_usize,
            step in prop_oneof![1..6_u32, 1..200_u32],
            seed: u32,
            alpha: bool,
        ) {
            let pixels = wandering(width, height, step, seed);
            let channels = if alpha { 4 } else { 3 };

            let file = PngEncoder::new(width, height, alpha).encode(&pixels, false).to_vec();

            let expected = pixels.chunks(4).flat_map(|pixel| &pixel[..channels]);
            prop_assert!(decode(&file).iter().eq(expected));
            let mut on_every_core = PngEncoder::new(width, height, alpha);
            prop_assert_eq!(on_every_core.encode(&pixels, true), file);
        }
    }

    /// Each colour's residual is 255, which brings Adler-32's sums nearest to overflowing.
    #[test]
    fn a_row_may_be_several_stretches_wide() {
        let width = 2 * adler::MAX_STRETCH_PIXELS + 37;
        let rows = (0..4).map(|y| [[255 - y, 255 - y, 255 - y, 255]].repeat(width));
        let pixels: Vec<[u8; 4]> = rows.flatten().collect();

        for (alpha, channels) in [(false, 3), (true, 4)] {
            let decoded =
                decode(PngEncoder::new(width, 4, alpha).encode(pixels.as_flattened(), false));
            assert!(
                decoded
                    .iter()
                    .eq(pixels.iter().flat_map(|pixel| &pixel[..channels]))
            );
        }
    }

    #[test]
    fn alpha_is_straight() {
        assert_eq!(
            decode(PngEncoder::new(1, 1, true).encode(&[128, 64, 0, 128], false)),
            [255, 128, 0, 128]
        );
    }
}
