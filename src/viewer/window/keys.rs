//! Which key does what.

use winit::event::KeyEvent;
use winit::keyboard::{Key, ModifiersState, NamedKey, PhysicalKey};

use crate::viewer::commands::{SEEK_SECONDS, character_action};
use crate::viewer::model::{Action, Dialog, State, ViewerMode};

const SHIFTED_SEEK_SECONDS: f64 = 10.0;
const ROWS_PER_PAGE: isize = 4;

pub fn action(event: &KeyEvent, modifiers: ModifiersState, state: &State) -> Option<Action> {
    let is_command = modifiers.control_key() || modifiers.super_key();
    let is_in_gallery = state.mode == ViewerMode::Gallery;
    let character = latin_character(event, modifiers.shift_key());

    if is_command {
        return match character {
            Some('c') if state.dialog == Some(Dialog::Export) => Some(Action::CopyExportCommand),
            Some('c') => Some(Action::Copy),
            Some('v') => Some(Action::Paste),
            Some('o') => Some(Action::ChooseFiles),
            Some(other) => character_action(ViewerMode::Document, other),
            None => named_key_action(event, modifiers, state),
        };
    }

    let typed = event
        .text
        .as_deref()
        .filter(|text| !text.contains(char::is_control));
    let is_typing = matches!(state.dialog, Some(Dialog::GoTo(_) | Dialog::Export))
        || is_in_gallery && state.gallery.filter.is_some();
    let bound = character.and_then(|character| character_action(state.mode, character));
    match typed {
        Some(text) if is_typing || is_in_gallery && bound.is_none() => {
            Some(Action::Type(text.into()))
        }
        _ => bound.or_else(|| named_key_action(event, modifiers, state)),
    }
}

fn named_key_action(event: &KeyEvent, modifiers: ModifiersState, state: &State) -> Option<Action> {
    let Key::Named(key) = event.logical_key else {
        return None;
    };
    let is_choosing = match state.dialog {
        Some(Dialog::GoTo(_) | Dialog::Export) => true,
        Some(Dialog::Menu) | None => state.mode == ViewerMode::Gallery,
    };
    let seconds = if modifiers.shift_key() {
        SHIFTED_SEEK_SECONDS
    } else {
        SEEK_SECONDS
    };

    Some(match (key, is_choosing) {
        (NamedKey::Escape, _) => Action::Dismiss,
        (NamedKey::F11, _) => Action::ToggleFullScreen,
        (NamedKey::F1 | NamedKey::ContextMenu, _) => Action::ToggleMenu,
        (NamedKey::ArrowUp, _) => Action::Move(0, -1),
        (NamedKey::ArrowDown, _) => Action::Move(0, 1),

        (NamedKey::Tab, true) if modifiers.shift_key() => Action::Move(0, -1),
        (NamedKey::Tab, true) => Action::Move(0, 1),
        (NamedKey::Enter, true) => Action::Confirm,
        (NamedKey::Backspace, true) => Action::Erase,
        (NamedKey::ArrowLeft, true) => Action::Move(-1, 0),
        (NamedKey::ArrowRight, true) => Action::Move(1, 0),
        (NamedKey::PageUp, true) => Action::Move(0, -ROWS_PER_PAGE),
        (NamedKey::PageDown, true) => Action::Move(0, ROWS_PER_PAGE),
        (NamedKey::Home, true) => Action::Move(isize::MIN, 0),
        (NamedKey::End, true) => Action::Move(isize::MAX, 0),

        (NamedKey::ArrowLeft, false) => Action::Seek(-seconds),
        (NamedKey::ArrowRight, false) => Action::Seek(seconds),
        (NamedKey::Home, false) => Action::Restart,
        (NamedKey::Backspace, false) => Action::NormalSpeed,
        (NamedKey::PageDown, false) => Action::Skip(1),
        (NamedKey::PageUp, false) => Action::Skip(-1),
        _ => return None,
    })
}

fn latin_character(event: &KeyEvent, shift: bool) -> Option<char> {
    match event.logical_key.as_ref() {
        Key::Named(key) => (key == NamedKey::Space).then_some(' '),
        Key::Character(text) if text.is_ascii() => {
            Some(text.parse::<char>().ok()?.to_ascii_lowercase())
        }
        // A layout such as Russian or Greek has no Latin letters, so there the key's place counts.
        _ => us_character(event.physical_key, shift),
    }
}

/// What a key types on a US keyboard, for those keys that may have an action.
fn us_character(key: PhysicalKey, shift: bool) -> Option<char> {
    use winit::keyboard::KeyCode::*;

    let PhysicalKey::Code(code) = key else {
        return None;
    };
    let letters = [
        KeyA, KeyB, KeyC, KeyD, KeyE, KeyF, KeyG, KeyH, KeyI, KeyJ, KeyK, KeyL, KeyM, KeyN, KeyO,
        KeyP, KeyQ, KeyR, KeyS, KeyT, KeyU, KeyV, KeyW, KeyX, KeyY, KeyZ,
    ];

    Some(match code {
        Comma => ',',
        Period => '.',
        BracketLeft => '[',
        BracketRight => ']',
        Equal => '=',
        Minus => '-',
        Digit0 => '0',
        Digit1 => '1',
        Slash if shift => '?',
        _ => ('a'..='z').zip(letters).find(|(_, key)| *key == code)?.0,
    })
}
