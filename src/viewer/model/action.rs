//! Something that the user can ask for, by a key or by a click on the interface.

use kurbo::{Point, Rect};

use super::axis::TimeScale;
use super::marks::LoopMark;
use crate::viewer::export::ExportField;

#[derive(Clone, Debug, PartialEq)]
pub enum Action {
    Quit,
    /// Closes the topmost thing that is open.
    Dismiss,
    /// For a part of the interface that only keeps a click from the document.
    Nothing,

    PlayOrPause,
    /// By this many frames.
    Step(i32),
    /// By this many seconds.
    Seek(f64),
    /// Dragging along this scale seeks.
    Scrub(TimeScale),
    Restart,
    /// By this many places in the list of speeds.
    ChangeSpeed(isize),
    NormalSpeed,
    Reverse,
    ToggleLooping,
    SetMark(LoopMark),
    DragMark(LoopMark, TimeScale),
    ClearMarks,

    Zoom(f64),
    Fit,
    ActualSize,
    ToggleFullScreen,
    NextBackdrop,
    SwitchColorScheme,
    ToggleOnionSkins,
    ToggleProbe,
    TogglePanel,
    ToggleBar,
    Pick(String),
    Panel(PanelAction),

    /// The item at this place in the playlist.
    Open(usize),
    /// By this many items of the playlist.
    Skip(isize),
    ShowGallery,
    Gallery(GalleryAction),
    ChooseFiles,
    Paste,
    Copy,
    Save,

    ToggleMenu,
    AskForTime,
    AskForExport,
    FocusExportField(ExportField),
    SetExportField(ExportField, String),
    ChooseExportFolder,
    CopyExportCommand,
    StartExport,
    CancelExport,

    /// This and the next two actions go to the dialog, or else to the gallery.
    Type(String),
    Erase,
    Confirm,
    /// By so many columns and rows, in whatever has a choice.
    Move(isize, isize),
}

/// An animation is named by its place among all of them. `None` stands for the chosen one.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum PanelAction {
    Choose(usize),
    Mute(Option<usize>),
    PlayAlone(Option<usize>),
    PlayAll,
    StepKeyframe(i32),
    Zoom(f64),
    /// By this share of the time in view.
    Pan(f64),
    /// By this many rows.
    Scroll(f64),
    /// Each has the track of its scroll bar.
    DragRows(Rect),
    DragTime(Rect),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum GalleryAction {
    StartFilter,
    /// By this many units of the interface.
    Scroll(f64),
    DragScroll(Rect),
}

impl PanelAction {
    /// This action without its row, as a key gives it.
    pub fn on_chosen_row(self) -> Self {
        match self {
            Self::Mute(_) => Self::Mute(None),
            Self::PlayAlone(_) => Self::PlayAlone(None),
            other => other,
        }
    }
}

impl Action {
    /// Whether the action is done again as the pointer moves with its button down.
    pub fn follows_pointer(&self) -> bool {
        matches!(
            self,
            Self::Scrub(_)
                | Self::DragMark(..)
                | Self::Panel(PanelAction::DragRows(_) | PanelAction::DragTime(_))
                | Self::Gallery(GalleryAction::DragScroll(_))
        )
    }
}

/// The parts of the interface that take clicks.
pub struct ClickAreas {
    areas: Vec<(Rect, Action)>,
    /// How many units of the interface each unit of the next areas is.
    pub zoom: f64,
}

impl Default for ClickAreas {
    fn default() -> Self {
        Self {
            areas: Vec::new(),
            zoom: 1.0,
        }
    }
}

impl ClickAreas {
    /// Adds an area, which lies on top of those that were added before it.
    pub fn add(&mut self, area: Rect, action: Action) {
        self.areas.push((area.scale_from_origin(self.zoom), action));
    }

    pub fn at(&self, point: Point) -> Option<&(Rect, Action)> {
        self.areas.iter().rfind(|(area, _)| area.contains(point))
    }
}
