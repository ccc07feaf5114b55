//! A line of text under a picture, on a contact sheet or in a comparison. Each is a small SVG.

use crate::base::error::{Result, shorten};
use crate::base::markup::escape;
use crate::paint::pixels;
use crate::{Document, LoadOptions, Player, RenderOptions, Time};

pub const CAPTION_HEIGHT: u32 = 22;

/// The colour that captions are meant to be on.
pub const PAPER: [u8; 4] = [244, 245, 247, 255];

/// The width of a digit in pixels, which few letters of a file's name exceed.
const CHARACTER_WIDTH: f64 = 7.0;

pub struct Captioner {
    /// With only the built-in fonts, so that a sheet is the same on every machine.
    options: LoadOptions,
    row_length: usize,
}

impl Captioner {
    /// For a picture of a document that is so many pixels wide.
    pub fn new(document: &Document, row_length: usize) -> Self {
        Self {
            options: document.load_options().for_captions(),
            row_length,
        }
    }

    /// Centres some text in the area that has a top left corner and a width, and cuts it to fit.
    pub fn draw(
        &self,
        picture: &mut [[u8; 4]],
        text: &str,
        (x, y): (u32, u32),
        width: u32,
    ) -> Result<()> {
        let text = escape(&shorten(
            text,
            (f64::from(width) / CHARACTER_WIDTH) as usize,
        ));
        let svg = format!(
            "<svg xmlns='http://www.w3.org/2000/svg' width='{width}' height='{CAPTION_HEIGHT}'>\
             <text x='50%' y='14' text-anchor='middle' font-family='sans-serif' font-size='12' \
             fill='#343a46'>{text}</text></svg>"
        );
        let document = Document::from_bytes(svg, &self.options)?;
        let mut player = Player::new(
            &document,
            &RenderOptions::default().parallel(false).timed(false),
        )?;
        let caption = player.render(Time::ZERO)?.premultiplied();

        let rows = picture.chunks_mut(self.row_length).skip(y as usize);
        for (row, source) in rows.zip(caption.chunks(width as usize * 4)) {
            pixels::composite(row[x as usize..].as_flattened_mut(), source);
        }
        Ok(())
    }
}
