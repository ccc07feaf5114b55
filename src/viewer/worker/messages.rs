//! What the viewer and its workers say to each other.

use std::sync::Arc;
use std::sync::mpsc::Sender;

use kurbo::{Affine, Point, Size};

use super::backdrop::Backdrop;
use super::frame_buffer::SharedFrameBuffer;
use super::rows::AnimationRows;
use crate::viewer::export::{CommandReader, ExportRequest, ExportTicket};
use crate::viewer::playlist::PlaylistItem;
use crate::{AnimationId, Clip, Document, ElementState, Event, Result, Time, Timing, View};

pub type Replier = Arc<dyn Fn(Reply) + Send + Sync>;

pub enum WorkerCommand {
    /// Shows an item, which may be loaded already.
    Open(Box<PlaylistItem>, Option<Result<Document>>),
    /// Loads the item again. A failure keeps the last document, and success keeps its events.
    Reload(Box<PlaylistItem>),
    Draw(Time, DrawRequest),
    /// An event at a position on the page. Events after its time are forgotten.
    Send(Time, Event),
    /// Finds the element at a pixel.
    Pick(Time, Point),
    ListRows,
    /// Plays all but these, until the next load.
    Mute(Vec<AnimationId>),
    Save(Time),
    Copy(Time),
    /// Asks what an export would do.
    PlanExport(ExportRequest, CommandReader),
    Export(ExportRequest, CommandReader, ExportTicket),
    /// Asks for the events so far, with positions in the pixels of an export.
    ListEvents(Sender<Vec<(Time, Event)>>),
}

pub enum Reply {
    Loaded(Result<Box<DocumentInfo>>),
    /// An event may have changed the document's timing.
    Retimed(Box<DocumentInfo>),
    Drawn(Box<Result<DrawnFrame>>),
    Picked(Option<String>),
    Rows(AnimationRows),
    /// Each with its place in the playlist, and then when any of them next changes.
    Thumbnails(Vec<(usize, Thumbnail)>, Option<Time>),
    Copied(CopiedFrame),
    /// The error says which choice is wrong.
    ExportPlanned(Result<ExportPreview, String>),
    /// The share that is done.
    ExportProgress(f64),
    /// How an export ended.
    Exported(String),
    Message(String),
}

#[derive(Clone, Debug, PartialEq)]
pub struct DrawRequest {
    pub size: (u32, u32),
    /// From the viewport to pixels.
    pub camera: Affine,
    pub backdrop: Backdrop,
    /// Pixels to a unit of the interface.
    pub density: f64,
    pub picked: Option<String>,
    /// The time between them.
    pub onion_skins: Option<Time>,
    /// A pixel whose colour is wanted.
    pub probe: Option<Point>,
}

pub struct DrawnFrame {
    pub buffer: SharedFrameBuffer,
    pub next_change: Option<Time>,
    pub picked: Option<ElementState>,
    pub probed: Option<ProbedPixel>,
}

pub struct ProbedPixel {
    /// The document's own, with straight alpha.
    pub color: [u8; 4],
    /// In the units of the root's `viewBox`.
    pub position: Point,
}

pub struct CopiedFrame {
    pub size: (u32, u32),
    /// RGBA with straight alpha.
    pub pixels: Vec<u8>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct ThumbnailRequest {
    /// Places in the playlist.
    pub items: Vec<usize>,
    /// In pixels.
    pub side: u32,
    /// `None` for the one that suits each item.
    pub backdrop: Option<Backdrop>,
    pub density: f64,
}

pub struct Thumbnail {
    pub side: usize,
    /// Opaque RGBA. There are none if it cannot be drawn.
    pub pixels: Vec<u8>,
    /// Why not, or else its warnings.
    pub problem: Option<String>,
}

pub struct ExportPreview {
    pub command_line: String,
    pub destination: String,
}

/// What the viewer knows of the document.
pub struct DocumentInfo {
    pub document: Document,
    pub viewport: Size,
    /// In pixels.
    pub export_size: (u32, u32),
    pub timing: Timing,
    pub clip: Clip,
    pub listens_for_pointer: bool,
    /// One on which the document can be seen.
    pub suited_backdrop: Backdrop,
}

impl DocumentInfo {
    pub fn is_interactive(&self) -> bool {
        self.listens_for_pointer || self.document.listens_for_events()
    }
}

impl DrawRequest {
    /// Whether two requests put the page in the same place over the same backdrop.
    pub fn has_backdrop_of(&self, other: &Self) -> bool {
        let backdrop = |of: &Self| (of.size, of.camera, of.backdrop, of.density);
        backdrop(self) == backdrop(other)
    }

    /// The camera's view, on a pane of some size.
    pub fn view(&self, size: (u32, u32)) -> View {
        let [zoom, .., x, y] = self.camera.as_coeffs();
        View::new(size, zoom, (x, y))
    }
}
