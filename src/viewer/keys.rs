//! Which key does what.

use std::f64::consts::{FRAC_1_SQRT_2, SQRT_2};

use winit::event::KeyEvent;
use winit::keyboard::{Key, KeyCode, NamedKey, PhysicalKey};

use super::model::Action;

const SEEK_SECONDS: f64 = 1.0;
const SHIFTED_SEEK_SECONDS: f64 = 10.0;

/// For the list that `?` shows.
pub const HELP: [(&str, &str); 18] = [
    ("Space", "Play or pause"),
    (",  .", "One frame back or on"),
    ("←  →", "Seek 1 s; with Shift, 10 s"),
    ("Home", "Restart"),
    ("[  ]", "Slower or faster"),
    ("Backspace", "Normal speed"),
    ("r", "Reverse"),
    ("l", "Loop a file that ends"),
    ("n  p", "Next or previous file"),
    ("+  −  Wheel", "Zoom; drag to pan"),
    ("0  1", "Fit, or actual size"),
    ("f", "Full screen"),
    ("b", "Change the background"),
    ("t", "Timeline; click to pick"),
    ("h", "Hide the bar"),
    ("s", "Save this frame"),
    ("q", "Quit"),
    ("Ctrl + key", "If the file uses the key"),
];

pub fn action(event: &KeyEvent, shift: bool) -> Option<Action> {
    match event.logical_key.as_ref() {
        Key::Named(key) => named_key_action(key, shift),
        Key::Character(text) if text.is_ascii() => {
            character_action(text.parse::<char>().ok()?.to_ascii_lowercase())
        }
        // A layout such as Russian or Greek has no Latin letters, so there the key's place counts.
        _ => character_action(us_character(event.physical_key, shift)?),
    }
}

fn named_key_action(key: NamedKey, shift: bool) -> Option<Action> {
    let seconds = if shift {
        SHIFTED_SEEK_SECONDS
    } else {
        SEEK_SECONDS
    };

    Some(match key {
        NamedKey::Space => Action::PlayOrPause,
        NamedKey::Escape => Action::Dismiss,
        NamedKey::ArrowLeft => Action::Seek(-seconds),
        NamedKey::ArrowRight => Action::Seek(seconds),
        NamedKey::Home => Action::Restart,
        NamedKey::Backspace => Action::NormalSpeed,
        NamedKey::PageDown => Action::Skip(1),
        NamedKey::PageUp => Action::Skip(-1),
        NamedKey::F11 => Action::ToggleFullScreen,
        NamedKey::F1 => Action::ToggleHelp,
        _ => return None,
    })
}

fn character_action(character: char) -> Option<Action> {
    Some(match character {
        ' ' => Action::PlayOrPause,
        ',' => Action::Step(-1),
        '.' => Action::Step(1),
        '[' => Action::ChangeSpeed(-1),
        ']' => Action::ChangeSpeed(1),
        '+' | '=' => Action::Zoom(SQRT_2),
        '-' => Action::Zoom(FRAC_1_SQRT_2),
        '0' => Action::Fit,
        '1' => Action::ActualSize,
        '?' => Action::ToggleHelp,
        'b' => Action::NextBackdrop,
        'f' => Action::ToggleFullScreen,
        'h' => Action::ToggleBar,
        'l' => Action::ToggleLooping,
        'n' => Action::Skip(1),
        'p' => Action::Skip(-1),
        'q' => Action::Quit,
        'r' => Action::Reverse,
        's' => Action::Save,
        't' => Action::TogglePanel,
        _ => return None,
    })
}

/// What a key types on a US keyboard, for those keys that have an action.
fn us_character(key: PhysicalKey, shift: bool) -> Option<char> {
    let PhysicalKey::Code(code) = key else {
        return None;
    };

    Some(match code {
        KeyCode::Comma => ',',
        KeyCode::Period => '.',
        KeyCode::BracketLeft => '[',
        KeyCode::BracketRight => ']',
        KeyCode::Equal => '=',
        KeyCode::Minus => '-',
        KeyCode::Digit0 => '0',
        KeyCode::Digit1 => '1',
        KeyCode::Slash if shift => '?',
        KeyCode::KeyB => 'b',
        KeyCode::KeyF => 'f',
        KeyCode::KeyH => 'h',
        KeyCode::KeyL => 'l',
        KeyCode::KeyN => 'n',
        KeyCode::KeyP => 'p',
        KeyCode::KeyQ => 'q',
        KeyCode::KeyR => 'r',
        KeyCode::KeyS => 's',
        KeyCode::KeyT => 't',
        _ => return None,
    })
}
