//! What is on the terminal's screen, and what must be written to bring that up to date.

use std::time::Instant;

use super::abilities::{Abilities, Protocol};
use super::blocks::BlockWriter;
use super::images::{DELETE_KITTY_PICTURE, inline_image, kitty};
use super::sixel::sixel;
use crate::viewer::model::{State, clock_text};
use crate::viewer::worker::FrameBuffer;
use crate::{printable, shorten};

/// The terminal shows nothing of what comes between these until it has it all.
const BEGIN_UPDATE: &str = "\x1b[?2026h";
const END_UPDATE: &str = "\x1b[?2026l";
const CLEAR: &str = "\x1b[2J";

const KEYS: &str = "Space pauses, ← → seek, q quits";

#[derive(Default)]
pub struct TerminalDisplay {
    /// What the picture was written for, and its size. All is written again when they change.
    layout: Option<(Abilities, usize, usize)>,
    pixels: Vec<u8>,
    status: String,
}

impl TerminalDisplay {
    /// What to write to bring the terminal up to date. It is empty if nothing has changed.
    pub fn update(&mut self, state: &State, abilities: &Abilities, now: Instant) -> String {
        let mut text = String::new();
        let frame = state.frame.as_ref().map(|frame| frame.buffer.lock());
        let frame = frame.as_deref();

        let (width, bytes) =
            frame.map_or((0, 0), |frame| (frame.size.0 as usize, frame.pixels.len()));
        let layout = Some((abilities.clone(), width, bytes));
        if layout != self.layout {
            text += self.erase();
            text += CLEAR;
            *self = Self {
                layout,
                ..Self::default()
            };
        }

        if let Some(frame) = frame.filter(|frame| frame.pixels != self.pixels) {
            text += &self.picture(frame, abilities);
            self.pixels.clone_from(&frame.pixels);
        }

        let status = shorten(&status(state, now), abilities.grid.0.into());
        if status != self.status {
            text += &format!("\x1b[{};1H\x1b[2K{status}", abilities.grid.1);
            self.status = status;
        }

        if text.is_empty() {
            return text;
        }
        [BEGIN_UPDATE, &text, END_UPDATE].concat()
    }

    /// What frees the picture, where clearing the screen does not.
    pub fn erase(&self) -> &'static str {
        match &self.layout {
            Some((abilities, 1.., _)) if abilities.protocol() == Protocol::Kitty => {
                DELETE_KITTY_PICTURE
            }
            _ => "",
        }
    }

    /// In the middle of the rows above the status.
    fn picture(
        &self,
        FrameBuffer { pixels, size, .. }: &FrameBuffer,
        abilities: &Abilities,
    ) -> String {
        let width = size.0 as usize;
        let (across, down) = abilities.pixels_per_cell();
        let columns = (width as u32).div_ceil(across);
        let rows = ((pixels.len() / 4 / width) as u32).div_ceil(down);
        let left = 1 + u32::from(abilities.grid.0).saturating_sub(columns) / 2;
        let top = 1 + u32::from(abilities.grid.1).saturating_sub(rows + 1) / 2;

        let picture = match abilities.protocol() {
            Protocol::Kitty => kitty(pixels, width),
            Protocol::Iterm => inline_image(pixels, width, (columns, rows)),
            Protocol::Sixel => sixel(pixels, width, abilities.color_registers),
            Protocol::Blocks => {
                let writer = BlockWriter {
                    corner: (left, top),
                    has_true_color: abilities.has_true_color(),
                };
                return writer.write(pixels, &self.pixels, width);
            }
        };
        format!("\x1b[{top};{left}H{picture}")
    }
}

fn status(state: &State, now: Instant) -> String {
    let axis = state.time_axis(now);
    let mut parts = vec![format!(
        "{} / {}",
        clock_text(axis.position),
        clock_text(axis.length)
    )];
    if state.clock.paused {
        parts.push("paused".into());
    }
    if state.clock.speed != 1.0 || state.clock.reversed {
        parts.push(format!(
            "{}{}×",
            if state.clock.reversed { "−" } else { "" },
            state.clock.speed
        ));
    }

    let message = state.message.as_ref().map(|message| &message.text);
    match state.load_error.as_ref().or(state.draw_error.as_ref()) {
        Some(error) => parts.push(format!("error: {error}")),
        None => parts.extend([
            state.item().name.clone(),
            message.map_or(KEYS.into(), String::clone),
        ]),
    }
    printable(&parts.join("  "))
}
