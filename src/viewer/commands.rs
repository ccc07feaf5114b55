//! What the user can ask for by name. The menu lists these, and a character's key is found here.

use std::f64::consts::{FRAC_1_SQRT_2, SQRT_2};

use super::model::{Action, GalleryAction, LoopMark, PanelAction, ViewerMode};

pub const SEEK_SECONDS: f64 = 1.0;

pub struct MenuSection {
    pub heading: &'static str,
    pub entries: &'static [MenuEntry],
}

pub struct MenuEntry {
    pub key: &'static str,
    pub label: &'static str,
    pub action: Action,
}

const fn entry(key: &'static str, label: &'static str, action: Action) -> MenuEntry {
    MenuEntry { key, label, action }
}

const fn in_panel(key: &'static str, label: &'static str, action: PanelAction) -> MenuEntry {
    entry(key, label, Action::Panel(action))
}

const PLAY: MenuEntry = entry("Space", "Play or pause", Action::PlayOrPause);
const OPEN: MenuEntry = entry("Ctrl-O", "Open…", Action::ChooseFiles);
const PASTE: MenuEntry = entry("Ctrl-V", "Paste SVG", Action::Paste);
const QUIT: MenuEntry = entry("q", "Quit", Action::Quit);
const MENU: MenuEntry = entry("?", "Menu", Action::ToggleMenu);

static DOCUMENT_MENU: [MenuSection; 5] = [
    MenuSection {
        heading: "Play",
        entries: &[
            PLAY,
            entry(",", "One frame back", Action::Step(-1)),
            entry(".", "One frame on", Action::Step(1)),
            entry("←", "1 s back", Action::Seek(-SEEK_SECONDS)),
            entry("→", "1 s on", Action::Seek(SEEK_SECONDS)),
            entry("Home", "Restart", Action::Restart),
            entry("[", "Slower", Action::ChangeSpeed(-1)),
            entry("]", "Faster", Action::ChangeSpeed(1)),
            entry("Backspace", "Normal speed", Action::NormalSpeed),
            entry("r", "Reverse", Action::Reverse),
            entry("l", "Loop a file that ends", Action::ToggleLooping),
        ],
    },
    MenuSection {
        heading: "Files",
        entries: &[
            OPEN,
            PASTE,
            entry("Esc", "Gallery", Action::ShowGallery),
            entry("n", "Next file", Action::Skip(1)),
            entry("p", "Previous file", Action::Skip(-1)),
            entry("e", "Export…", Action::AskForExport),
            entry("s", "Save this frame", Action::Save),
            entry("Ctrl-C", "Copy this frame", Action::Copy),
            QUIT,
        ],
    },
    MenuSection {
        heading: "Study",
        entries: &[
            entry("g", "Go to a time…", Action::AskForTime),
            entry("i", "Loop from here", Action::SetMark(LoopMark::A)),
            entry("o", "Loop to here", Action::SetMark(LoopMark::B)),
            entry("u", "Clear the A–B loop", Action::ClearMarks),
            entry("d", "Onion skins", Action::ToggleOnionSkins),
            entry("c", "Colour and position", Action::ToggleProbe),
        ],
    },
    MenuSection {
        heading: "Timeline",
        entries: &[
            entry("t", "Timeline", Action::TogglePanel),
            in_panel("j", "Previous keyframe", PanelAction::StepKeyframe(-1)),
            in_panel("k", "Next keyframe", PanelAction::StepKeyframe(1)),
            in_panel("m", "Mute the row", PanelAction::Mute(None)),
            in_panel("a", "Play the row alone", PanelAction::PlayAlone(None)),
            in_panel("w", "Play every row", PanelAction::PlayAll),
            in_panel("z", "Zoom in on time", PanelAction::Zoom(2.0)),
            in_panel("x", "Zoom out of time", PanelAction::Zoom(0.5)),
        ],
    },
    MenuSection {
        heading: "View",
        entries: &[
            entry("+", "Zoom in", Action::Zoom(SQRT_2)),
            entry("-", "Zoom out", Action::Zoom(FRAC_1_SQRT_2)),
            entry("0", "Fit", Action::Fit),
            entry("1", "Actual size", Action::ActualSize),
            entry("b", "Background", Action::NextBackdrop),
            entry("y", "Light or dark scheme", Action::SwitchColorScheme),
            entry("f", "Full screen", Action::ToggleFullScreen),
            entry("h", "Hide or show the bar", Action::ToggleBar),
            MENU,
        ],
    },
];

/// Letters go to the filter here, so few of these have one.
static GALLERY_MENU: [MenuSection; 1] = [MenuSection {
    heading: "Gallery",
    entries: &[
        entry("Enter", "Open the chosen file", Action::Confirm),
        entry(
            "/",
            "Filter by name",
            Action::Gallery(GalleryAction::StartFilter),
        ),
        PLAY,
        entry("Ctrl-E", "Export those shown…", Action::AskForExport),
        entry("Ctrl-B", "Background", Action::NextBackdrop),
        entry("Ctrl-Y", "Light or dark scheme", Action::SwitchColorScheme),
        entry("F11", "Full screen", Action::ToggleFullScreen),
        OPEN,
        PASTE,
        MENU,
        QUIT,
    ],
}];

pub fn menu(mode: ViewerMode) -> &'static [MenuSection] {
    match mode {
        ViewerMode::Document => &DOCUMENT_MENU,
        ViewerMode::Gallery => &GALLERY_MENU,
    }
}

pub fn entry_for(mode: ViewerMode, action: &Action) -> Option<&'static MenuEntry> {
    entries(mode).find(|entry| entry.action == *action)
}

pub fn character_action(mode: ViewerMode, character: char) -> Option<Action> {
    let key = match character {
        ' ' => "Space".to_owned(),
        '=' => "+".to_owned(),
        other => other.to_ascii_lowercase().to_string(),
    };
    let entry = entries(mode).find(|entry| entry.key == key)?;
    Some(entry.action.clone())
}

fn entries(mode: ViewerMode) -> impl Iterator<Item = &'static MenuEntry> {
    menu(mode).iter().flat_map(|section| section.entries)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_key_has_two_meanings() {
        for mode in [ViewerMode::Document, ViewerMode::Gallery] {
            let mut keys = std::collections::BTreeSet::new();
            for entry in entries(mode) {
                assert!(keys.insert(entry.key), "{}", entry.key);
            }
        }
    }
}
