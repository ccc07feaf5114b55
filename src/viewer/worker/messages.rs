//! What the window and its worker say to each other.

use std::sync::mpsc::Sender;

use kurbo::{Affine, Point, Size};

use super::backdrop::Backdrop;
use crate::error::Result;
use crate::viewer::playlist::PlaylistItem;
use crate::{Animation, Document, ElementState, Event, Time, Timing};

pub enum WorkerCommand {
    /// Shows an item, which may be loaded already.
    Open(Box<PlaylistItem>, Option<Result<Document>>),
    /// Loads the item again. A failure keeps the last document, and success keeps its events.
    Reload(Box<PlaylistItem>),
    Draw(DrawRequest),
    /// An event at a position on the page. Events after its time are forgotten.
    Send(Time, Event),
    /// Finds the element at a pixel.
    Pick(Time, Point),
    Save(Time),
    /// Asks for the events so far, with positions in the pixels of an export.
    ListEvents(Sender<Vec<(Time, Event)>>),
}

pub enum Reply {
    Loaded(Result<DocumentInfo>),
    /// An event may have changed the document's timing.
    Retimed(DocumentInfo),
    Drawn(Box<Result<DrawnFrame>>),
    Picked(Option<String>),
    Message(String),
}

#[derive(Clone, Debug, PartialEq)]
pub struct DrawRequest {
    pub time: Time,
    pub size: (u32, u32),
    /// From the viewport to pixels.
    pub camera: Affine,
    pub backdrop: Backdrop,
    /// Pixels to a unit of the interface.
    pub density: f64,
    pub picked: Option<String>,
}

pub struct DrawnFrame {
    pub width: usize,
    /// Opaque RGBA.
    pub pixels: Vec<u8>,
    pub next_change: Option<Time>,
    pub picked: Option<ElementState>,
}

/// What the window knows of the document.
pub struct DocumentInfo {
    pub document: Document,
    pub viewport: Size,
    pub timing: Timing,
    pub animations: Vec<Animation>,
    pub listens_for_pointer: bool,
}

impl DocumentInfo {
    pub fn is_interactive(&self) -> bool {
        self.listens_for_pointer || self.document.listens_for_events()
    }
}
