//! A picture as coloured half blocks, two pixels to a cell.

type CellColor = [u8; 4];

const FOREGROUND: u8 = 38;
const BACKGROUND: u8 = 48;

/// The levels of each channel in the 6 × 6 × 6 cube of a terminal with 256 colours.
const CUBE_LEVELS: [u8; 6] = [0, 95, 135, 175, 215, 255];

pub struct BlockWriter {
    /// The column and the row of the picture's corner, from 1.
    pub corner: (u32, u32),
    pub has_true_color: bool,
}

impl BlockWriter {
    /// `pixels` are opaque RGBA. Only the cells that differ from `earlier`, which is empty or of
    /// the same size, are written.
    pub fn write(&self, pixels: &[u8], earlier: &[u8], width: usize) -> String {
        let cell_of = |picture: &[u8], x: usize, row: usize| {
            let picture = picture.as_chunks::<4>().0;
            [0, 1].map(|half| picture.get((2 * row + half) * width + x).copied())
        };

        let mut text = String::new();
        let mut pen = [None; 2];
        for row in 0..(pixels.len() / 4 / width).div_ceil(2) {
            let mut is_in_place = false;
            for x in 0..width {
                let cell @ [upper, lower] = cell_of(pixels, x, row);
                if cell == cell_of(earlier, x, row) {
                    is_in_place = false;
                    continue;
                }

                if !std::mem::replace(&mut is_in_place, true) {
                    let (left, top) = self.corner;
                    text += &format!("\x1b[{};{}H", top as usize + row, left as usize + x);
                }
                if upper != pen[0] {
                    text += &self.color_sequence(FOREGROUND, upper);
                }
                if lower != pen[1] {
                    text += &self.color_sequence(BACKGROUND, lower);
                }
                pen = cell;
                text.push('▀');
            }
        }
        text + "\x1b[0m"
    }

    /// Without a colour, it is the terminal's own.
    fn color_sequence(&self, layer: u8, color: Option<CellColor>) -> String {
        match color {
            None => format!("\x1b[{}m", layer + 1),
            Some([red, green, blue, _]) if self.has_true_color => {
                format!("\x1b[{layer};2;{red};{green};{blue}m")
            }
            Some(color) => format!("\x1b[{layer};5;{}m", nearest_of_256(color)),
        }
    }
}

/// The nearest in the cube, which starts at 16, or among the 24 greys, which start at 232.
fn nearest_of_256([red, green, blue, _]: CellColor) -> u8 {
    let entry = |number: u8| match number.checked_sub(232) {
        Some(grey) => [8 + 10 * grey; 3],
        None => [36, 6, 1].map(|step| CUBE_LEVELS[usize::from((number - 16) / step % 6)]),
    };
    let distance = |number: &u8| -> u32 {
        let pairs = entry(*number).into_iter().zip([red, green, blue]);
        pairs.map(|(a, b)| u32::from(a.abs_diff(b)).pow(2)).sum()
    };
    (16..=255).min_by_key(distance).unwrap_or_default()
}
