//! Keeps the state and the workers in step. A window or a terminal gives it actions and notices,
//! and shows its state.

use std::path::{Path, PathBuf};
use std::sync::{Arc, mpsc};
use std::time::{Duration, Instant};

use super::export::{CommandReader, ExportHandle};
use super::folders::{folders_of, rescanned};
use super::model::{self, Action, Clock, Dialog, State, ViewerMode};
use super::pacer::{FramePacer, NextFrame};
use super::playlist::{ItemOptions, PlaylistItem};
use super::reloader::Reloader;
use super::worker::{
    DocumentInfo, DrawRequest, Reply, ThumbnailRequest, ThumbnailWorker, Worker, WorkerCommand,
};
use crate::{AnimationId, Document, Event, Moment, Result, Time};

/// A gallery shows many things at once, and so shows them less often than the display could.
const THUMBNAIL_INTERVAL: Duration = Duration::from_micros(33_333);

pub struct Settings {
    /// The first item, loaded. Without it, the gallery opens.
    pub first: Option<Result<Document>>,
    /// What the gallery is called.
    pub heading: String,
    pub start: Option<Moment>,
    pub paused: bool,
    /// Whether the window is drawn through a graphics adapter. By default it is if there is a real one.
    pub wants_adapter: Option<bool>,
    pub returns_events: bool,
    pub read_command: CommandReader,
    /// Puts a message of the library's in the program's own words.
    pub reword: fn(&str) -> String,
}

#[derive(Default)]
pub struct Ending {
    /// The events that the last item was sent, if the settings ask for them.
    pub events: Vec<(Time, Event)>,
    /// The signal that ended it.
    pub signal: Option<i32>,
}

/// What other threads tell the controller.
pub enum Notice {
    Reply(Reply),
    FileChanged,
}

pub struct Controller {
    pub state: State,
    /// Only the first item starts there.
    start: Option<Moment>,
    returns_events: bool,
    read_command: CommandReader,
    reword: fn(&str) -> String,
    notify: Arc<dyn Fn(Notice) + Send + Sync>,
    reloader: Reloader,

    worker: Worker,
    pacer: FramePacer<DrawRequest>,
    /// How many loads the worker has yet to answer.
    pending_loads: usize,
    rows_are_stale: bool,
    awaits_rows: bool,
    /// As the worker was last told.
    muted: Vec<AnimationId>,
    export: Option<ExportHandle>,

    thumbnail_worker: ThumbnailWorker,
    thumbnail_pacer: FramePacer<ThumbnailRequest>,
}

impl Controller {
    pub fn new(
        playlist: Vec<PlaylistItem>,
        settings: Settings,
        notify: impl Fn(Notice) + Send + Sync + 'static,
    ) -> Result<Self> {
        let notify = Arc::new(notify);
        let replier = || {
            let notify = notify.clone();
            move |reply| notify(Notice::Reply(reply))
        };

        let now = Instant::now();
        let mut state = State::new(playlist, settings.heading, Clock::new(settings.paused, now));
        if let Some(Moment::At(time)) = settings.start {
            state.gallery.clock.seek(time, now);
        }

        let mut controller = Self {
            state,
            start: settings.start,
            returns_events: settings.returns_events,
            read_command: settings.read_command,
            reword: settings.reword,
            reloader: Reloader::default(),
            worker: Worker::spawn(Arc::new(replier()))?,
            pacer: FramePacer::new(Duration::from_secs(1) / 60),
            pending_loads: 0,
            rows_are_stale: false,
            awaits_rows: false,
            muted: Vec::new(),
            export: None,
            thumbnail_worker: ThumbnailWorker::spawn(replier())?,
            thumbnail_pacer: FramePacer::new(THUMBNAIL_INTERVAL),
            notify,
        };
        match settings.first {
            Some(first) => controller.open(0, Some(first)),
            None => controller.show_gallery(),
        }
        Ok(controller)
    }

    pub fn finish(&mut self) -> Ending {
        if let Some(export) = self.export.take() {
            export.cancel_and_wait();
        }

        let mut ending = Ending::default();
        if self.returns_events {
            let (sender, receiver) = mpsc::channel();
            self.worker.send(WorkerCommand::ListEvents(sender));
            ending.events = receiver.recv().unwrap_or_default();
        }
        ending
    }

    pub fn send(&self, command: WorkerCommand) {
        self.worker.send(command);
    }

    /// Frames are asked for no more often than this.
    pub fn set_frame_interval(&mut self, interval: Duration) {
        self.pacer.interval = interval;
    }

    /// Does all that needs no window.
    pub fn act(&mut self, action: Action) {
        let now = Instant::now();
        let count = self.state.playlist.len();
        let time = self.state.clock.time(now);

        match model::perform(&mut self.state, action, now) {
            Some(Action::Open(index)) => self.open(index, None),
            Some(Action::Skip(by)) if count > 1 => {
                self.open(
                    (self.state.index + count).saturating_add_signed(by) % count,
                    None,
                );
            }
            Some(Action::ShowGallery) => self.show_gallery(),
            Some(Action::Save) => self.send(WorkerCommand::Save(time)),
            Some(Action::Copy) => self.send(WorkerCommand::Copy(time)),
            Some(Action::SwitchColorScheme) => self.reload(),
            Some(Action::StartExport) => self.start_export(),
            Some(Action::CancelExport) => {
                if let Some(export) = &self.export {
                    export.cancel();
                }
            }
            _ => {}
        }
        self.update_muted();

        if self.state.dialog == Some(Dialog::Export) {
            self.send(WorkerCommand::PlanExport(
                self.state.export_request(),
                self.read_command,
            ));
        }
    }

    /// Puts files and folders into the playlist, and opens the first.
    pub fn add_paths(&mut self, paths: &[PathBuf]) {
        let mut items = Vec::new();
        for path in paths {
            match PlaylistItem::from_path(path, &self.options_for_new_items()) {
                Ok(found) => items.extend(found),
                Err(error) => self.state.show_message(error.to_string(), Instant::now()),
            }
        }
        self.add_items(items);
    }

    pub fn add_text(&mut self, name: &str, text: String) {
        let options = self.options_for_new_items();
        self.add_items(vec![PlaylistItem::from_bytes(
            name,
            text.into_bytes().into(),
            &options,
        )]);
    }

    pub fn receive(&mut self, notice: Notice) {
        let now = Instant::now();
        let Notice::Reply(reply) = notice else {
            return self.reloader.note_change(now);
        };

        match reply {
            Reply::Loaded(loaded) => self.take_loaded(loaded.map(|info| *info), now),
            Reply::Retimed(_) if self.pending_loads > 0 => {}
            Reply::Retimed(info) => {
                self.state.set_info(*info, now);
                self.rows_are_stale = true;
                self.pacer.invalidate();
            }
            Reply::Rows(rows) => {
                self.awaits_rows = false;
                if self.pending_loads == 0 {
                    self.state.set_rows(rows);
                    self.update_muted();
                }
            }
            Reply::Drawn(drawn) => {
                self.state.set_drawn(*drawn);
                self.pacer.drawn(
                    self.state
                        .frame
                        .as_ref()
                        .and_then(|frame| frame.next_change),
                );
            }
            Reply::Thumbnails(thumbnails, next_change) => {
                self.state.gallery.add_thumbnails(thumbnails);
                self.thumbnail_pacer.drawn(next_change);
            }
            Reply::ExportPlanned(plan) => self.state.export.plan = Some(plan),
            Reply::ExportProgress(share) => self.state.export.progress = Some(share),
            Reply::Exported(text) => {
                self.export = None;
                self.state.export.progress = None;
                self.state.show_message((self.reword)(&text), now);
            }
            Reply::Picked(name) => self.state.pick_and_reveal(name),
            Reply::Message(text) => self.state.show_message(text, now),
            // Only a window has a clipboard.
            Reply::Copied(_) => {}
        }
    }

    /// Whether a frame has been asked for, and has not come yet.
    pub fn is_drawing(&self) -> bool {
        self.pacer.is_drawing()
    }

    /// To be called once the state is on the screen.
    pub fn presented(&mut self) {
        self.pacer.presented();
        self.thumbnail_pacer.presented();

        // The timeline's rows wait for a picture, so that they never hold up the first.
        if self.rows_are_stale
            && !self.awaits_rows
            && self.pending_loads == 0
            && self.pacer.has_drawn()
        {
            self.rows_are_stale = false;
            self.awaits_rows = true;
            self.send(WorkerCommand::ListRows);
        }
    }

    /// Asks the workers for what is due. Returns when something next will be.
    pub fn update(&mut self, now: Instant, is_visible: bool) -> Option<Instant> {
        if self.reloader.due.is_some_and(|due| due <= now) {
            self.reload();
        }

        let frame_due = match self.state.mode {
            _ if !is_visible => None,
            ViewerMode::Gallery => self.update_thumbnails(now),
            ViewerMode::Document => self.update_frame(now),
        };
        frame_due.into_iter().chain(self.reloader.due).min()
    }

    fn reload(&mut self) {
        match self.state.mode {
            ViewerMode::Gallery => self.load_thumbnails(),
            ViewerMode::Document => {
                self.load(WorkerCommand::Reload(Box::new(self.state.item().clone())))
            }
        }
    }

    fn update_frame(&mut self, now: Instant) -> Option<Instant> {
        if self.pending_loads > 0 || self.state.info.is_none() {
            return None;
        }

        let request = self.state.draw_request();
        match self.pacer.next_frame(&request, &self.state.clock, now) {
            NextFrame::Now(time) => self.send(WorkerCommand::Draw(time, request)),
            NextFrame::At(due) => return Some(due),
            NextFrame::Unscheduled => {}
        }
        None
    }

    fn update_thumbnails(&mut self, now: Instant) -> Option<Instant> {
        let request = self.state.thumbnail_request();
        match self
            .thumbnail_pacer
            .next_frame(&request, &self.state.gallery.clock, now)
        {
            NextFrame::Now(time) => self.thumbnail_worker.draw(time, request),
            NextFrame::At(due) => return Some(due),
            NextFrame::Unscheduled => {}
        }
        None
    }

    fn open(&mut self, index: usize, document: Option<Result<Document>>) {
        self.state.select(index, Instant::now());
        self.thumbnail_worker.set_playlist(Vec::new());
        self.load(WorkerCommand::Open(
            Box::new(self.state.item().clone()),
            document,
        ));
    }

    fn load(&mut self, command: WorkerCommand) {
        self.start_reading();
        self.pending_loads += 1;
        self.send(command);
    }

    fn take_loaded(&mut self, loaded: Result<DocumentInfo>, now: Instant) {
        self.pending_loads -= 1;
        if loaded.is_ok() {
            self.muted.clear();
        }
        if self.pending_loads > 0 {
            return;
        }

        self.state.set_loaded(loaded, self.start.take(), now);
        self.state.load_error = self.state.load_error.as_deref().map(self.reword);
        self.rows_are_stale = true;
        self.pacer.invalidate();
        if self.files() != self.reloader.files {
            self.watch_files();
        }
    }

    fn show_gallery(&mut self) {
        self.state.show_gallery();
        self.load_thumbnails();
    }

    fn load_thumbnails(&mut self) {
        self.start_reading();
        if let Some(playlist) = rescanned(&self.state.playlist) {
            self.state.replace_playlist(playlist);
            self.watch_files();
        }

        self.thumbnail_worker
            .set_playlist(self.state.playlist.clone());
        self.thumbnail_pacer.invalidate();
    }

    /// Watching starts before reading, so that no change falls between the two.
    fn start_reading(&mut self) {
        self.watch_files();
        self.reloader.due = None;
    }

    fn watch_files(&mut self) {
        let notify = self.notify.clone();
        let folders = match self.state.mode {
            ViewerMode::Gallery => folders_of(&self.state.playlist),
            ViewerMode::Document => Vec::new(),
        };
        let trees = Vec::from_iter(folders.iter().map(|folder| folder.absolute.clone()));

        self.reloader
            .watch(self.files(), &trees, move || notify(Notice::FileChanged));
    }

    /// For an item: its file, those that it linked to when it last loaded, and its counterpart's.
    fn files(&self) -> Vec<PathBuf> {
        let file_of = |item: &PlaylistItem| item.absolute_path().map(Path::to_owned);
        if self.state.mode == ViewerMode::Gallery {
            return self.state.playlist.iter().filter_map(file_of).collect();
        }

        let mut files = Vec::from_iter(file_of(self.state.item()));
        if let Some(info) = self.state.info.as_ref().filter(|_| !files.is_empty()) {
            files.extend_from_slice(info.document.linked_files());
        }
        files.extend(self.state.item().other().and_then(file_of));
        files
    }

    fn options_for_new_items(&self) -> ItemOptions {
        ItemOptions {
            events: Vec::new(),
            ..self.state.item().options.clone()
        }
    }

    fn add_items(&mut self, items: Vec<PlaylistItem>) {
        if !items.is_empty() {
            let next = self.state.index + 1;
            self.state.playlist.splice(next..next, items);
            self.state.gallery.forget_thumbnails();
            self.open(next, None);
        }
    }

    /// The ids in rows that are out of date may be those of another version of the file.
    fn update_muted(&mut self) {
        if self.pending_loads > 0 || !self.state.panel.is_of_current_version {
            return;
        }

        let muted = self.state.panel.muted_ids();
        if muted != self.muted {
            self.send(WorkerCommand::Mute(muted.clone()));
            self.muted = muted;
            self.pacer.invalidate();
        }
    }

    /// The dialog stays open while it says that a choice is wrong.
    fn start_export(&mut self) {
        if matches!(self.state.export.plan, Some(Err(_))) {
            return;
        }

        self.state
            .dialog
            .take_if(|dialog| *dialog == Dialog::Export);
        if self.export.is_some() {
            return self
                .state
                .show_message("Another export is still running", Instant::now());
        }

        let (handle, ticket) = ExportHandle::new();
        self.send(WorkerCommand::Export(
            self.state.export_request(),
            self.read_command,
            ticket,
        ));
        self.export = Some(handle);
        self.state.export.progress = Some(0.0);
    }
}
