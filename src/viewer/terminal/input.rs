//! Reads what a terminal sends: keys, and its answers to questions.

use vtparse::{CollectingVTActor, CsiParam, VTAction, VTParser};

/// The graphics attribute that is the number of colour registers.
const COLOR_REGISTERS: i64 = 1;
/// The device attribute of a terminal that draws sixels.
const SIXEL_ATTRIBUTE: i64 = 4;
/// What a key's second parameter is with Shift.
const SHIFTED: i64 = 2;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum TerminalInput {
    Character(char),
    Arrow { key: ArrowKey, is_shifted: bool },
    Home,
    Answer(TerminalAnswer),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ArrowKey {
    Up,
    Down,
    Right,
    Left,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum TerminalAnswer {
    /// Every terminal gives this one, so it is asked for last.
    Attributes {
        has_sixel: bool,
    },
    KittyGraphics,
    Name(String),
    /// The width and the height, in pixels.
    CellSize(u32, u32),
    ColorRegisters(usize),
    /// The terminal has dealt with all that was written before the question.
    Ready,
}

pub struct InputParser {
    parser: VTParser,
    /// The device control string that is being read.
    string: Vec<u8>,
    /// Whether the next character is the end of a key in the application mode's form.
    is_after_shift: bool,
}

impl InputParser {
    pub fn new() -> Self {
        Self {
            parser: VTParser::new(),
            string: Vec::new(),
            is_after_shift: false,
        }
    }

    /// A sequence may be split between two calls.
    pub fn parse(&mut self, bytes: &[u8]) -> Vec<TerminalInput> {
        let mut actor = CollectingVTActor::default();
        self.parser.parse(bytes, &mut actor);
        actor
            .into_iter()
            .filter_map(|action| self.interpret(action))
            .collect()
    }

    fn interpret(&mut self, action: VTAction) -> Option<TerminalInput> {
        match action {
            VTAction::Print(last) if std::mem::take(&mut self.is_after_shift) => {
                return control_sequence(&[], last.try_into().ok()?);
            }
            VTAction::Print(character) => return Some(TerminalInput::Character(character)),
            VTAction::ExecuteC0orC1(control) => {
                return Some(TerminalInput::Character(control.into()));
            }
            VTAction::CsiDispatch { params, byte, .. } => return control_sequence(&params, byte),
            VTAction::ApcDispatch(text) if text.starts_with(b"G") && text.ends_with(b";OK") => {
                return Some(TerminalInput::Answer(TerminalAnswer::KittyGraphics));
            }
            VTAction::DcsUnhook => {
                let name = String::from_utf8_lossy(&std::mem::take(&mut self.string)).into_owned();
                return Some(TerminalInput::Answer(TerminalAnswer::Name(name)));
            }
            VTAction::DcsPut(byte) => self.string.push(byte),
            VTAction::EscDispatch { byte: b'O', .. } => self.is_after_shift = true,
            // A key that follows Escape, or that has Alt, is still that key.
            VTAction::EscDispatch { byte, .. } if byte.is_ascii_lowercase() => {
                return Some(TerminalInput::Character(byte.into()));
            }
            _ => {}
        }
        None
    }
}

fn control_sequence(parameters: &[CsiParam], last: u8) -> Option<TerminalInput> {
    let numbers: Vec<i64> = parameters.iter().filter_map(CsiParam::as_integer).collect();
    let arrow = |key| TerminalInput::Arrow {
        key,
        is_shifted: numbers.get(1) == Some(&SHIFTED),
    };

    Some(match (last, numbers.as_slice()) {
        (b'A', _) => arrow(ArrowKey::Up),
        (b'B', _) => arrow(ArrowKey::Down),
        (b'C', _) => arrow(ArrowKey::Right),
        (b'D', _) => arrow(ArrowKey::Left),
        (b'H', _) | (b'~', [1 | 7]) => TerminalInput::Home,
        _ => TerminalInput::Answer(answer(last, &numbers)?),
    })
}

fn answer(last: u8, numbers: &[i64]) -> Option<TerminalAnswer> {
    Some(match (last, numbers) {
        (b'c', [_, features @ ..]) => TerminalAnswer::Attributes {
            has_sixel: features.contains(&SIXEL_ATTRIBUTE),
        },
        (b't', &[6, height @ 1..1000, width @ 1..1000]) => {
            TerminalAnswer::CellSize(width as u32, height as u32)
        }
        (b'S', &[COLOR_REGISTERS, 0, count @ (2..)]) => {
            TerminalAnswer::ColorRegisters(count as usize)
        }
        (b'n', [0]) => TerminalAnswer::Ready,
        _ => return None,
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn keys_and_answers_are_told_apart_however_they_are_split() {
        let bytes = b"\x1b_Gi=31;OK\x1b\\ \x1bP>|WezTerm 2\x1b\\\x1b[1;2C\x1bOD\x1b[?62;4cq";
        let mut parser = InputParser::new();

        let inputs: Vec<_> = bytes
            .iter()
            .flat_map(|byte| parser.parse(&[*byte]))
            .collect();

        assert_eq!(
            inputs,
            [
                TerminalInput::Answer(TerminalAnswer::KittyGraphics),
                TerminalInput::Character(' '),
                TerminalInput::Answer(TerminalAnswer::Name("WezTerm 2".into())),
                TerminalInput::Arrow {
                    key: ArrowKey::Right,
                    is_shifted: true
                },
                TerminalInput::Arrow {
                    key: ArrowKey::Left,
                    is_shifted: false
                },
                TerminalInput::Answer(TerminalAnswer::Attributes { has_sixel: true }),
                TerminalInput::Character('q'),
            ]
        );
    }
}
