//! Two documents and their difference, as frames to export.

use std::path::Path;

use super::diff::{Difference, DocumentPair};
use super::image::{ComparedImage, Tolerance};
use super::verdict::seconds;
use crate::base::error::{Error, Result, printable};
use crate::export::{CAPTION_HEIGHT, Captioner, PAPER, save_frames};
use crate::paint::pixels;
use crate::paint::png::PngEncoder;
use crate::player::frame_source::{FrameSource, FrameSources};
use crate::{ExportOptions, Frame, Player, Time, player};

const GAP: u32 = 12;

/// What is clear shows a checkerboard, so that white art can be seen as well as black.
const SQUARE_SIDE: usize = 8;
const SQUARES: [[u8; 4]; 2] = [[255; 4], [214, 214, 214, 255]];

impl DocumentPair {
    /// Saves both documents and their difference side by side, each over its
    /// [name](crate::Document::name). A picture shows the worst moment of `difference`, and an
    /// animation goes from 0 until both have ended or come round.
    ///
    /// The options say how that is encoded and where it goes. Those for what is drawn are not used,
    /// but for the rate, the hold and the deadline.
    pub fn save(
        &self,
        path: impl AsRef<Path>,
        difference: Option<&Difference>,
        options: &ExportOptions,
    ) -> Result<()> {
        let sources = |threads| SideBySide {
            pair: self,
            threads,
        };
        let worst = difference.map(|difference| difference.worst);
        save_frames(sources, &self.setups, worst, path.as_ref(), options)
    }
}

struct SideBySide<'a> {
    pair: &'a DocumentPair,
    threads: usize,
}

struct SideBySideSource {
    players: [Player; 2],
    names: [String; 2],
    captioner: Captioner,
    tolerance: Tolerance,
    size: (u32, u32),
    pixels: Vec<[u8; 4]>,
    encoder: PngEncoder,
}

impl FrameSources for SideBySide<'_> {
    fn threads(&self) -> usize {
        self.threads
    }

    fn source_among(&self, _: usize) -> Result<Box<dyn FrameSource>> {
        let [a, b] = &self.pair.setups;
        let players = [a.player()?, b.player()?];

        let (width, height) = players[0].size();
        let size = (3 * width + 4 * GAP, height + CAPTION_HEIGHT + GAP + GAP / 2);
        player::check_canvas(size.0, size.1)?;

        Ok(Box::new(SideBySideSource {
            players,
            names: [(a, "A"), (b, "B")]
                .map(|(setup, letter)| printable(setup.document.name().unwrap_or(letter))),
            captioner: Captioner::new(&a.document, size.0 as usize),
            tolerance: self.pair.tolerance,
            size,
            pixels: vec![PAPER; size.0 as usize * size.1 as usize],
            encoder: PngEncoder::new(size.0 as usize, size.1 as usize, false),
        }))
    }
}

impl FrameSource for SideBySideSource {
    fn size(&self) -> (u32, u32) {
        self.size
    }

    fn render(&mut self, time: Time) -> Result<Frame<'_>> {
        let [a, b] = &mut self.players;
        let a = ComparedImage::of(&a.render(time)?);
        let b = ComparedImage::of(&b.render(time)?);
        let difference = a.difference(&b, self.tolerance);

        let [first_name, second_name] = self.names.clone();
        let captions = [
            first_name,
            second_name,
            format!("Difference at {}", seconds(time)),
        ];
        self.pixels.fill(PAPER);

        for (column, (image, caption)) in (0..).zip([a, b, difference].iter().zip(captions)) {
            let (width, height) = image.size;
            let left = GAP + column * (width + GAP);
            self.paste(image, left as usize);

            let corner = (left, GAP + height + 3);
            self.captioner
                .draw(&mut self.pixels, &caption, corner, width)?;
        }

        Ok(Frame::whole(
            self.size,
            self.pixels.as_flattened(),
            &mut self.encoder,
        ))
    }

    fn svg(&mut self, _: Time) -> Result<String> {
        Err(Error::argument(
            "a difference is made of pixels, and cannot be written as SVG",
        ))
    }
}

impl SideBySideSource {
    fn paste(&mut self, image: &ComparedImage, left: usize) {
        let rows = self
            .pixels
            .chunks_mut(self.size.0 as usize)
            .skip(GAP as usize);
        let sources = image.pixels.chunks(image.size.0 as usize);

        for (y, (row, source)) in rows.zip(sources).enumerate() {
            let cell = &mut row[left..][..source.len()];
            for (x, pixel) in cell.iter_mut().enumerate() {
                *pixel = SQUARES[(x / SQUARE_SIDE + y / SQUARE_SIDE) % 2];
            }
            pixels::composite(cell.as_flattened_mut(), source.as_flattened());
        }
    }
}
