//! Two documents and their difference, as frames to export.

use kurbo::Rect;

use super::diff::DocumentPair;
use super::image::{ComparedImage, Tolerance};
use super::verdict::seconds;
use crate::error::{Error, Result};
use crate::footage::{Footage, FrameSource};
use crate::png::PngEncoder;
use crate::sketch::{Align, Sketch, TextStyle};
use crate::{Color, Frame, Player, Time, api, pixels};

const GAP: u32 = 12;
const CAPTION_HEIGHT: u32 = 22;
const PAPER: [u8; 4] = [244, 245, 247, 255];
const CAPTION: TextStyle = TextStyle {
    size: 12.0,
    color: Color::rgba(52, 58, 70, 255),
    bold: false,
};

/// What is clear shows a checkerboard, so that white art can be seen as well as black.
const SQUARE_SIDE: usize = 8;
const SQUARES: [[u8; 4]; 2] = [[255; 4], [214, 214, 214, 255]];

pub struct SideBySide<'a> {
    pub pair: &'a DocumentPair,
    pub names: [String; 2],
    pub threads: usize,
}

struct SideBySideSource {
    players: [Player; 2],
    names: [String; 2],
    tolerance: Tolerance,
    size: (u32, u32),
    pixels: Vec<[u8; 4]>,
    encoder: PngEncoder,
}

impl Footage for SideBySide<'_> {
    fn threads(&self) -> usize {
        self.threads
    }

    fn source_among(&self, _: usize) -> Result<Box<dyn FrameSource>> {
        let [a, b] = &self.pair.setups;
        let players = [a.player()?, b.player()?];

        let (width, height) = players[0].size();
        let size = (3 * width + 4 * GAP, height + CAPTION_HEIGHT + GAP + GAP / 2);
        api::check_canvas(size.0, size.1)?;

        Ok(Box::new(SideBySideSource {
            players,
            names: self.names.clone(),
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
        let difference = a.marked(&a.wrong_pixels(&b, self.tolerance));

        let [first_name, second_name] = self.names.clone();
        let captions = [
            first_name,
            second_name,
            format!("Difference at {}", seconds(time)),
        ];
        let mut labels = Sketch::new(self.size, 1.0);
        self.pixels.fill(PAPER);

        for (column, (image, caption)) in (0..).zip([a, b, difference].iter().zip(captions)) {
            let (width, height) = image.size;
            let left = GAP + column * (width + GAP);
            self.paste(image, left as usize);

            let corner = (f64::from(left), f64::from(GAP + height + 2));
            let area =
                Rect::from_origin_size(corner, (f64::from(width), f64::from(CAPTION_HEIGHT)));
            labels.text(&caption, area, Align::Center, CAPTION);
        }

        labels.finish(self.pixels.as_flattened_mut());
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
