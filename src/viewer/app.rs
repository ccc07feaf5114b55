//! The event loop: input in, requests to the worker, pictures out, and sleep when nothing is due.

use std::path::{Path, PathBuf};
use std::sync::{Arc, mpsc};
use std::time::{Duration, Instant};

use kurbo::Size;
use winit::application::ApplicationHandler;
use winit::event::WindowEvent;
use winit::event_loop::{ActiveEventLoop, ControlFlow, EventLoopProxy};
use winit::window::{Fullscreen, Window, WindowId};

use super::input::Input;
use super::model::{self, Action, Clock, State};
use super::pacer::{FramePacer, NextFrame};
use super::platform::{self, FileWatcher, Presenter};
use super::playlist::{ItemOptions, PlaylistItem};
use super::ui;
use super::worker::{Reply, Worker, WorkerCommand};
use crate::error::{Error, Result};
use crate::{Document, Event, Time};

/// A file is read again only once writes to it have paused for this long.
const RELOAD_DELAY: Duration = Duration::from_millis(80);
/// How often the time in the bar is updated while the picture stands still.
const BAR_INTERVAL: Duration = Duration::from_millis(50);

#[derive(Clone, Debug, Default)]
pub struct Settings {
    pub start: Time,
    pub paused: bool,
    /// Do not look for a graphics adapter.
    pub software: bool,
    pub returns_events: bool,
}

/// What other threads tell the event loop.
pub enum Notice {
    Reply(Reply),
    FileChanged,
    Hidden(bool),
}

pub struct App {
    state: State,
    settings: Settings,
    input: Input,
    pacer: FramePacer,
    worker: Worker,
    proxy: EventLoopProxy<Notice>,

    first_size: Size,
    window: Option<OpenWindow>,
    is_covered: bool,
    is_hidden: bool,

    watcher: Option<FileWatcher>,
    watched_files: Vec<PathBuf>,
    reload_at: Option<Instant>,
    /// How many loads the worker has yet to answer.
    pending_loads: usize,

    failure: Option<Error>,
}

struct OpenWindow {
    window: Arc<Window>,
    presenter: Presenter,
    pixels: Vec<u8>,
    title: String,
    presented_at: Instant,
    presented_bar: bool,
}

impl App {
    pub fn new(
        playlist: Vec<PlaylistItem>,
        first: Result<Document>,
        settings: Settings,
        proxy: EventLoopProxy<Notice>,
    ) -> Result<Self> {
        let notify = notifier(&proxy);
        let mut app = Self {
            first_size: ui::first_window_size(&playlist[0], first.as_ref().ok()),
            state: State::new(playlist, Clock::new(settings.paused, Instant::now())),
            settings,
            input: Input::default(),
            pacer: FramePacer::new(),
            worker: Worker::spawn(move |reply| notify(Notice::Reply(reply)))?,
            proxy,
            window: None,
            is_covered: false,
            is_hidden: false,
            watcher: None,
            watched_files: Vec::new(),
            reload_at: None,
            pending_loads: 0,
            failure: None,
        };

        app.open(0, Some(first));
        Ok(app)
    }

    pub fn finish(self) -> Result<Vec<(Time, Event)>> {
        if let Some(error) = self.failure {
            return Err(error);
        }
        if !self.settings.returns_events {
            return Ok(Vec::new());
        }

        let (sender, receiver) = mpsc::channel();
        self.worker.send(WorkerCommand::ListEvents(sender));
        Ok(receiver.recv().unwrap_or_default())
    }

    fn open(&mut self, index: usize, document: Option<Result<Document>>) {
        self.state.select(index);
        self.load(WorkerCommand::Open(
            Box::new(self.state.item().clone()),
            document,
        ));
    }

    /// Watching starts before reading, so that no change falls between the two.
    fn load(&mut self, command: WorkerCommand) {
        self.watch_files();
        self.reload_at = None;
        self.pending_loads += 1;
        self.worker.send(command);
    }

    /// The item's file, those that it linked to when it last loaded, and that of its counterpart.
    fn files(&self) -> Vec<PathBuf> {
        let mut files = Vec::from_iter(self.state.item().absolute_path().map(Path::to_owned));
        if let Some(info) = self.state.info.as_ref().filter(|_| !files.is_empty()) {
            files.extend_from_slice(info.document.linked_files());
        }

        let other = self.state.item().other();
        files.extend(
            other
                .and_then(PlaylistItem::absolute_path)
                .map(Path::to_owned),
        );
        files
    }

    fn watch_files(&mut self) {
        let notify = notifier(&self.proxy);
        self.watched_files = self.files();
        self.watcher = FileWatcher::new(&self.watched_files, move || notify(Notice::FileChanged));
    }

    fn add_dropped(&mut self, path: &Path) {
        let options = ItemOptions {
            events: Vec::new(),
            ..self.state.item().options.clone()
        };

        match PlaylistItem::from_path(path, &options) {
            Ok(items) => {
                let next = self.state.index + 1;
                self.state.playlist.splice(next..next, items);
                self.open(next, None);
            }
            Err(error) => self.state.show_message(error.to_string(), Instant::now()),
        }
    }

    fn act(&mut self, action: Action, event_loop: &ActiveEventLoop) {
        let Some(OpenWindow { window, .. }) = &self.window else {
            return;
        };
        let now = Instant::now();
        let is_full_screen = window.fullscreen().is_some();
        let count = self.state.playlist.len();

        match action {
            Action::Quit => event_loop.exit(),
            Action::ToggleFullScreen => {
                window.set_fullscreen((!is_full_screen).then_some(Fullscreen::Borderless(None)));
            }
            Action::Dismiss if is_full_screen && !self.state.help_open => {
                window.set_fullscreen(None)
            }
            Action::Skip(by) if count > 1 => {
                self.open(
                    (self.state.index + count).saturating_add_signed(by) % count,
                    None,
                );
            }
            Action::Save => self
                .worker
                .send(WorkerCommand::Save(self.state.clock.time(now))),
            other => model::perform(&mut self.state, other, now),
        }
    }

    fn receive(&mut self, reply: Reply) {
        let now = Instant::now();
        match reply {
            Reply::Loaded(loaded) => {
                self.pending_loads -= 1;
                if self.pending_loads > 0 {
                    return;
                }
                // Only the first item starts where the settings say.
                self.state
                    .set_loaded(loaded, std::mem::take(&mut self.settings.start), now);
                self.pacer.invalidate();
                if self.files() != self.watched_files {
                    self.watch_files();
                }
            }
            Reply::Retimed(_) if self.pending_loads > 0 => {}
            Reply::Retimed(info) => {
                self.state.set_info(info, now);
                self.pacer.invalidate();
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
            Reply::Picked(name) => self.state.pick_and_reveal(name),
            Reply::Message(text) => self.state.show_message(text, now),
        }
    }

    fn open_window(&mut self, event_loop: &ActiveEventLoop) -> Result<()> {
        let now = Instant::now();
        let title = self.state.title(now);
        let window = Arc::new(platform::create_window(
            event_loop,
            &title,
            self.first_size,
        )?);

        self.state.size = window.inner_size().into();
        self.state.density = window.scale_factor();
        let millihertz = window
            .current_monitor()
            .and_then(|monitor| monitor.refresh_rate_millihertz());
        if let Some(millihertz @ 1000..) = millihertz {
            self.pacer.interval = Duration::from_secs(1000) / millihertz;
        }

        let notify = notifier(&self.proxy);
        platform::watch_visibility(&window, move |hidden| notify(Notice::Hidden(hidden)));

        self.window = Some(OpenWindow {
            presenter: Presenter::new(&window, self.settings.software)?,
            window,
            pixels: Vec::new(),
            title,
            presented_at: now,
            presented_bar: false,
        });
        Ok(())
    }

    fn present(&mut self) -> Result<()> {
        self.pacer.presented();
        let Some(open) = self.window.as_mut().filter(|_| self.state.has_area()) else {
            return Ok(());
        };
        let now = Instant::now();

        self.input.click_areas = ui::draw(&self.state, now, &mut open.pixels);
        open.presented_at = now;
        open.presented_bar = self.state.shows_bar(now);

        let title = self.state.title(now);
        if open.title != title {
            open.window.set_title(&title);
            open.title = title;
        }

        open.window.pre_present_notify();
        open.presenter.present(self.state.size, &open.pixels)
    }

    fn request_redraw(&self) {
        if let Some(open) = &self.window {
            open.window.request_redraw();
        }
    }

    /// Asks for a frame if one is due. Otherwise returns when one will be.
    fn update_frame(&mut self, now: Instant) -> Option<Instant> {
        if self.pending_loads > 0 || self.state.info.is_none() {
            return None;
        }

        let request = self.state.draw_request(now);
        match self.pacer.next_frame(&request, &self.state.clock, now) {
            NextFrame::Now => {
                self.pacer.requested(request.clone(), now);
                self.worker.send(WorkerCommand::Draw(request));
                None
            }
            NextFrame::At(due) => Some(due),
            NextFrame::Unscheduled => None,
        }
    }

    /// Redraws the interface if time has changed it. Returns when time next will.
    fn update_interface(&mut self, now: Instant) -> Option<Instant> {
        let open = self.window.as_ref()?;
        let bar_is_counting = open.presented_bar && self.state.clock.is_running(open.presented_at);
        let mut next_count = bar_is_counting.then_some(open.presented_at + BAR_INTERVAL);

        let count_is_due = next_count.take_if(|due| *due <= now).is_some();
        let message_expired = self
            .state
            .message
            .take_if(|message| message.until <= now)
            .is_some();
        if count_is_due || message_expired || open.presented_bar != self.state.shows_bar(now) {
            self.request_redraw();
        }

        let message_until = self.state.message.as_ref().map(|message| message.until);
        [next_count, self.state.bar_deadline(now), message_until]
            .into_iter()
            .flatten()
            .min()
    }

    fn exit_on_error(&mut self, result: Result<()>, event_loop: &ActiveEventLoop) {
        if let Err(error) = result {
            self.failure = Some(error);
            event_loop.exit();
        }
    }
}

fn notifier(proxy: &EventLoopProxy<Notice>) -> impl Fn(Notice) + Clone + Send + use<> {
    let proxy = proxy.clone();
    move |notice| {
        // This fails only once the event loop has ended.
        let _ = proxy.send_event(notice);
    }
}

impl ApplicationHandler<Notice> for App {
    fn resumed(&mut self, event_loop: &ActiveEventLoop) {
        if self.window.is_none() {
            let opened = self.open_window(event_loop);
            self.exit_on_error(opened, event_loop);
        }
    }

    fn user_event(&mut self, _: &ActiveEventLoop, notice: Notice) {
        match notice {
            Notice::Reply(reply) => self.receive(reply),
            Notice::Hidden(hidden) => self.is_hidden = hidden,
            Notice::FileChanged => {
                self.reload_at = Some(Instant::now() + RELOAD_DELAY);
                return;
            }
        }
        self.request_redraw();
    }

    fn window_event(&mut self, event_loop: &ActiveEventLoop, _: WindowId, event: WindowEvent) {
        match event {
            WindowEvent::CloseRequested | WindowEvent::Destroyed => event_loop.exit(),
            WindowEvent::RedrawRequested => {
                let presented = self.present();
                self.exit_on_error(presented, event_loop);
                return;
            }
            WindowEvent::Resized(size) => self.state.size = size.into(),
            WindowEvent::ScaleFactorChanged { scale_factor, .. } => {
                self.state.density = scale_factor
            }
            WindowEvent::Occluded(covered) => self.is_covered = covered,
            // Some systems say nothing of minimizing but that the focus has gone.
            WindowEvent::Focused(_) => {
                let is_minimized = |open: &OpenWindow| open.window.is_minimized() == Some(true);
                self.is_covered = self.window.as_ref().is_some_and(is_minimized);
            }
            WindowEvent::DroppedFile(path) => self.add_dropped(&path),
            WindowEvent::Moved(_) | WindowEvent::AxisMotion { .. } => return,
            other => {
                if let Some(action) = self.input.handle(&other, &mut self.state, &self.worker) {
                    self.act(action, event_loop);
                }
            }
        }
        self.request_redraw();
    }

    fn about_to_wait(&mut self, event_loop: &ActiveEventLoop) {
        let now = Instant::now();
        if self.reload_at.is_some_and(|due| due <= now) {
            self.load(WorkerCommand::Reload(Box::new(self.state.item().clone())));
        }

        let mut wake_times = vec![self.reload_at];
        if !self.is_hidden && !self.is_covered && self.state.has_area() {
            wake_times.push(self.update_interface(now));
            wake_times.push(self.update_frame(now));
        }

        event_loop.set_control_flow(match wake_times.into_iter().flatten().min() {
            Some(earliest) => ControlFlow::WaitUntil(earliest),
            None => ControlFlow::Wait,
        });
    }
}
