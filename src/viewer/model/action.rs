//! Something that the user can ask for, by a key or by a click on the interface.

use kurbo::{Point, Rect};

#[derive(Clone, Debug, PartialEq)]
pub enum Action {
    Quit,
    /// Closes the topmost thing that is open.
    Dismiss,
    PlayOrPause,
    /// By this many frames.
    Step(i32),
    /// By this many seconds.
    Seek(f64),
    /// Dragging across this area seeks.
    Scrub(Rect),
    Restart,
    /// By this many places in the list of speeds.
    ChangeSpeed(isize),
    NormalSpeed,
    Reverse,
    ToggleLooping,
    Zoom(f64),
    Fit,
    ActualSize,
    ToggleFullScreen,
    NextBackdrop,
    /// By this many items of the playlist.
    Skip(isize),
    TogglePanel,
    ToggleBar,
    ToggleHelp,
    Save,
    Pick(String),
    /// For a part of the interface that only keeps a click from the document.
    Nothing,
}

/// The parts of the interface that take clicks.
#[derive(Default)]
pub struct ClickAreas(Vec<(Rect, Action)>);

impl ClickAreas {
    /// It lies on top of those that were added before it.
    pub fn add(&mut self, area: Rect, action: Action) {
        self.0.push((area, action));
    }

    pub fn action_at(&self, point: Point) -> Option<&Action> {
        self.0
            .iter()
            .rfind(|(area, _)| area.contains(point))
            .map(|(_, action)| action)
    }
}
