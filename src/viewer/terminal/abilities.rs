//! What a terminal can show, and how large.
//!
//! Variables of the environment do not cross SSH, so the terminal itself is asked.

use kurbo::Size;

use super::input::TerminalAnswer;

/// Asks the terminal for its name, its cell's size, its colour registers, whether it is ready, and
/// its attributes.
pub const FIRST_QUESTIONS: &str = "\x1b[>q\x1b[16t\x1b[?1;1;0S\x1b[5n\x1b[c";
/// A picture of one pixel that is only tried, and not shown. Then the attributes again, since not
/// every terminal answers that.
const ASK_FOR_KITTY: &str = "\x1b_Gi=31,s=1,v=1,a=q,t=d,f=24;AAAA\x1b\\\x1b[c";

/// The terminals that show iTerm2's inline images, by a part of their names.
const SHOW_INLINE_IMAGES: [&str; 3] = ["iTerm", "WezTerm", "mintty"];

const DEFAULT_GRID: (u16, u16) = (80, 24);
const DEFAULT_CELL: (u32, u32) = (8, 16);

/// A picture of pixels is enlarged to the first of these, and reduced to the second. Each frame is
/// sent whole, and xterm cuts sixels off at 1,000.
const MIN_LONGER_SIDE: f64 = 320.0;
const MAX_LONGER_SIDE: f64 = 960.0;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Protocol {
    Kitty,
    Iterm,
    Sixel,
    Blocks,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Multiplexer {
    Tmux,
    Screen,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Abilities {
    asked_for: Option<Protocol>,
    multiplexer: Option<Multiplexer>,
    has_kitty: bool,
    has_inline_images: bool,
    has_sixel: bool,
    reported_cell: Option<(u32, u32)>,
    pub color_registers: usize,
    claims_true_color: bool,
    /// The terminal's columns and rows.
    pub grid: (u16, u16),
    /// In pixels.
    pub cell: (u32, u32),
}

impl Abilities {
    pub fn new(asked_for: Option<Protocol>) -> Self {
        let variable = |name: &str| std::env::var(name).unwrap_or_default();
        let program = variable("TERM_PROGRAM") + &variable("LC_TERMINAL");
        let term = variable("TERM");
        let multiplexer = if !variable("TMUX").is_empty() || term.starts_with("tmux") {
            Some(Multiplexer::Tmux)
        } else if !variable("STY").is_empty() || term.starts_with("screen") {
            Some(Multiplexer::Screen)
        } else {
            None
        };
        let has_few_colors = program == "Apple_Terminal" || term == "linux";

        let mut abilities = Self {
            asked_for,
            multiplexer,
            has_kitty: ["xterm-kitty", "xterm-ghostty"].contains(&term.as_str()),
            has_inline_images: shows_inline_images(&program),
            has_sixel: false,
            reported_cell: None,
            color_registers: 256,
            claims_true_color: !has_few_colors || !variable("COLORTERM").is_empty(),
            grid: DEFAULT_GRID,
            cell: DEFAULT_CELL,
        };
        abilities.measure();
        abilities
    }

    /// A multiplexer takes kitty's question for a new title. So that is asked only once the answers
    /// to [`FIRST_QUESTIONS`] have shown that there is none.
    pub fn second_questions(&self) -> Option<&'static str> {
        let may_help = self.asked_for.is_none() && self.multiplexer.is_none();
        may_help.then_some(ASK_FOR_KITTY)
    }

    /// GNU screen passes `COLORTERM` on, and then misreads such colours.
    pub fn has_true_color(&self) -> bool {
        self.claims_true_color && self.multiplexer != Some(Multiplexer::Screen)
    }

    pub fn learn(&mut self, answer: TerminalAnswer) {
        match answer {
            TerminalAnswer::Attributes { has_sixel } => self.has_sixel = has_sixel,
            TerminalAnswer::KittyGraphics => self.has_kitty = true,
            TerminalAnswer::Name(name) if name.starts_with("tmux") => {
                self.multiplexer = Some(Multiplexer::Tmux)
            }
            TerminalAnswer::Name(name) => self.has_inline_images = shows_inline_images(&name),
            TerminalAnswer::CellSize(width, height) => self.reported_cell = Some((width, height)),
            TerminalAnswer::ColorRegisters(count) => self.color_registers = count,
            TerminalAnswer::Ready => return,
        }
        self.measure();
    }

    /// To be called when its size may have changed.
    pub fn measure(&mut self) {
        let grid = crossterm::terminal::size().ok();
        self.grid = grid
            .filter(|(columns, rows)| *columns > 0 && *rows > 0)
            .unwrap_or(DEFAULT_GRID);

        let measured = crossterm::terminal::window_size().map(|size| {
            (
                u32::from(size.width / self.grid.0),
                u32::from(size.height / self.grid.1),
            )
        });
        let measured = measured
            .ok()
            .filter(|(width, height)| *width > 0 && *height > 0);
        self.cell = self.reported_cell.or(measured).unwrap_or(DEFAULT_CELL);
    }

    pub fn protocol(&self) -> Protocol {
        match self.asked_for {
            Some(protocol) => protocol,
            // It passes variables on and claims sixels, whatever the terminal around it can show.
            None if self.multiplexer.is_some() => Protocol::Blocks,
            None if self.has_inline_images => Protocol::Iterm,
            None if self.has_kitty => Protocol::Kitty,
            None if self.has_sixel => Protocol::Sixel,
            None => Protocol::Blocks,
        }
    }

    /// How many of a picture's pixels a cell holds, each way.
    pub fn pixels_per_cell(&self) -> (u32, u32) {
        match self.protocol() {
            Protocol::Blocks => (1, 2),
            _ => self.cell,
        }
    }

    /// The size that a page is drawn at. It leaves the last row for the status.
    pub fn picture_size(&self, page: Size, wanted_width: u32) -> (u32, u32) {
        let (across, down) = self.pixels_per_cell();
        let width = u32::from(self.grid.0) * across;
        let mut height = u32::from(self.grid.1.max(2) - 1) * down;
        if self.protocol() == Protocol::Sixel {
            height -= height % 6;
        }

        let mut scale = (f64::from(width) / page.width).min(f64::from(height) / page.height);
        if self.protocol() != Protocol::Blocks {
            let wanted = page.max_side() * f64::from(wanted_width) / page.width;
            scale = scale.min(wanted.clamp(MIN_LONGER_SIDE, MAX_LONGER_SIDE) / page.max_side());
        }

        let size = (page * scale).round();
        ((size.width as u32).max(1), (size.height as u32).max(1))
    }
}

fn shows_inline_images(name: &str) -> bool {
    SHOW_INLINE_IMAGES.iter().any(|part| name.contains(part))
}
