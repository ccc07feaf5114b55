//! A picture as sixels (the VT330/VT340 Programmer Reference Manual, volume 2, chapter 14).

use crate::quantize;

const BAND_HEIGHT: usize = 6;
/// The character for a column of six pixels, none of them set.
const EMPTY: u8 = b'?';
/// A run is written as a count from this length on.
const MIN_REPEAT: usize = 4;

/// `pixels` are opaque RGBA.
pub fn sixel(pixels: &[u8], width: usize, color_registers: usize) -> String {
    let (colors, indices) = quantize(pixels, width, color_registers);
    let height = indices.len() / width;

    // Square pixels, and those that no colour sets are left as they are.
    let mut text = format!("\x1bP0;1;0q\"1;1;{width};{height}");
    for (index, color) in colors.iter().enumerate() {
        let [red, green, blue] = color.map(|channel| (u32::from(channel) * 100 + 127) / 255);
        text += &format!("#{index};2;{red};{green};{blue}");
    }

    for (number, band) in indices.chunks(width * BAND_HEIGHT).enumerate() {
        if number > 0 {
            text.push('-');
        }
        write_band(&mut text, band, width, colors.len());
    }
    text + "\x1b\\"
}

/// Each colour goes over the band once.
fn write_band(text: &mut String, indices: &[u8], width: usize, color_count: usize) {
    let mut columns = vec![Vec::<u8>::new(); color_count];
    for (y, row) in indices.chunks(width).enumerate() {
        for (x, &index) in row.iter().enumerate() {
            let of_color = &mut columns[usize::from(index)];
            if of_color.len() <= x {
                of_color.resize(x + 1, 0);
            }
            of_color[x] |= 1 << y;
        }
    }

    for (index, of_color) in columns
        .iter()
        .enumerate()
        .filter(|(_, used)| !used.is_empty())
    {
        *text += &format!("#{index}");
        for run in of_color.chunk_by(|a, b| a == b) {
            let character = char::from(EMPTY + run[0]);
            if run.len() >= MIN_REPEAT {
                *text += &format!("!{}{character}", run.len());
            } else {
                text.extend(std::iter::repeat_n(character, run.len()));
            }
        }
        text.push('$');
    }
}
