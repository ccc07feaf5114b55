//! The event loop: input in, pictures out, and sleep when nothing is due.

use std::sync::Arc;
use std::time::{Duration, Instant};

use kurbo::Size;
use winit::application::ApplicationHandler;
use winit::event::WindowEvent;
use winit::event_loop::{ActiveEventLoop, ControlFlow, EventLoopProxy};
use winit::window::{Fullscreen, Window, WindowId};

use super::desktop::{Desktop, DesktopReply};
use super::input::Input;
use crate::viewer::controller::{Controller, Ending, Notice, Settings};
use crate::viewer::export::ExportField;
use crate::viewer::model::{Action, Dialog};
use crate::viewer::platform::{self, Presenter};
use crate::viewer::playlist::PlaylistItem;
use crate::viewer::ui::{self, WindowLayers};
use crate::viewer::worker::Reply;
use crate::{Error, Result};

/// How often the time in the bar is updated while the picture stands still.
const BAR_INTERVAL: Duration = Duration::from_millis(50);

/// What other threads tell the event loop.
pub enum WindowNotice {
    Controller(Notice),
    Desktop(DesktopReply),
    Hidden(bool),
}

pub struct App {
    controller: Controller,
    input: Input,
    desktop: Desktop,
    proxy: EventLoopProxy<WindowNotice>,

    first_size: Size,
    wants_adapter: Option<bool>,
    window: Option<OpenWindow>,
    is_covered: bool,
    is_hidden: bool,

    on_ending: fn(Ending) -> Result<()>,
    failure: Option<Error>,
}

struct OpenWindow {
    window: Arc<Window>,
    presenter: Presenter,
    layers: WindowLayers,
    /// A redraw that was not asked for means that the system has lost some of the picture.
    expects_redraw: bool,
    title: String,
    presented_at: Instant,
    presented_bar: bool,
}

impl OpenWindow {
    fn request_redraw(&mut self) {
        self.expects_redraw = true;
        self.window.request_redraw();
    }
}

impl App {
    pub fn new(
        playlist: Vec<PlaylistItem>,
        settings: Settings,
        on_ending: fn(Ending) -> Result<()>,
        proxy: EventLoopProxy<WindowNotice>,
    ) -> Result<Self> {
        Ok(Self {
            first_size: ui::first_window_size(&playlist[0], settings.first.as_ref()),
            wants_adapter: settings.wants_adapter,
            controller: Controller::new(
                playlist,
                settings,
                notifier(&proxy, WindowNotice::Controller),
            )?,
            input: Input::default(),
            desktop: Desktop::new(notifier(&proxy, WindowNotice::Desktop)),
            proxy,
            window: None,
            is_covered: false,
            is_hidden: false,
            on_ending,
            failure: None,
        })
    }

    pub fn outcome(self) -> Result<()> {
        self.failure.map_or(Ok(()), Err)
    }

    fn act(&mut self, action: Action, event_loop: &ActiveEventLoop) {
        let Some(OpenWindow { window, .. }) = &self.window else {
            return;
        };
        let state = &mut self.controller.state;
        let is_full_screen = window.fullscreen().is_some();

        match action {
            Action::Quit => event_loop.exit(),
            Action::ToggleFullScreen => {
                window.set_fullscreen((!is_full_screen).then_some(Fullscreen::Borderless(None)));
            }
            Action::Dismiss if is_full_screen && state.dialog.is_none() => {
                window.set_fullscreen(None)
            }
            Action::ChooseFiles => self.desktop.choose_files(state.item().absolute_path()),
            Action::ChooseExportFolder => self.desktop.choose_folder(),
            Action::CopyExportCommand => {
                if let Some(Ok(plan)) = &state.export.plan {
                    self.desktop.copy_command(plan.command_line.clone());
                }
            }
            Action::Paste => self.desktop.paste(),
            other => return self.controller.act(other),
        }
        state.dialog.take_if(|dialog| *dialog == Dialog::Menu);
    }

    fn open_window(&mut self, event_loop: &ActiveEventLoop) -> Result<()> {
        let now = Instant::now();
        let state = &mut self.controller.state;
        let title = state.title(now);
        let window = Arc::new(platform::create_window(
            event_loop,
            &title,
            self.first_size,
        )?);

        state.density = window.scale_factor();
        state.resize(window.inner_size().into());
        let millihertz = window
            .current_monitor()
            .and_then(|monitor| monitor.refresh_rate_millihertz());
        if let Some(millihertz @ 1000..) = millihertz {
            self.controller
                .set_frame_interval(Duration::from_secs(1000) / millihertz);
        }
        platform::watch_visibility(&window, notifier(&self.proxy, WindowNotice::Hidden));

        self.window = Some(OpenWindow {
            presenter: Presenter::new(&window, self.wants_adapter)?,
            window,
            layers: WindowLayers::default(),
            expects_redraw: false,
            title,
            presented_at: now,
            presented_bar: false,
        });
        Ok(())
    }

    fn present(&mut self) -> Result<()> {
        self.controller.presented();
        let state = &self.controller.state;
        let Some(open) = self.window.as_mut().filter(|_| state.has_area()) else {
            return Ok(());
        };
        let now = Instant::now();

        if !std::mem::take(&mut open.expects_redraw) {
            open.layers.invalidate();
        }
        open.presented_at = now;
        open.presented_bar = state.shows_bar(now);

        let title = state.title(now);
        if open.title != title {
            open.window.set_title(&title);
            open.title = title;
        }

        self.input.click_areas = ui::draw(state, now, &mut open.layers, |picture| {
            if picture.damage.parts().is_empty() {
                return Ok(());
            }
            open.window.pre_present_notify();
            open.presenter.present(picture)
        })?;
        Ok(())
    }

    fn request_redraw(&mut self) {
        if let Some(open) = &mut self.window {
            open.request_redraw();
        }
    }

    /// The next picture is then presented whole.
    fn forget_picture(&mut self) {
        if let Some(open) = &mut self.window {
            open.layers.invalidate();
        }
    }

    /// Redraws the interface if time has changed it. Returns when time next will.
    fn update_interface(&mut self, now: Instant) -> Option<Instant> {
        let open = self.window.as_mut()?;
        let state = &mut self.controller.state;
        let bar_is_counting = open.presented_bar && state.clock.is_running(open.presented_at);
        let mut next_count = bar_is_counting.then_some(open.presented_at + BAR_INTERVAL);

        let count_is_due = next_count.take_if(|due| *due <= now).is_some();
        let message_expired = state
            .message
            .take_if(|message| message.until <= now)
            .is_some();
        if count_is_due || message_expired || open.presented_bar != state.shows_bar(now) {
            open.request_redraw();
        }

        let message_until = state.message.as_ref().map(|message| message.until);
        [next_count, state.bar_deadline(now), message_until]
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

fn notifier<T>(
    proxy: &EventLoopProxy<WindowNotice>,
    wrap: fn(T) -> WindowNotice,
) -> impl Fn(T) + Send + Sync + use<T> {
    let proxy = proxy.clone();
    move |notice| {
        // This fails only once the event loop has ended.
        let _ = proxy.send_event(wrap(notice));
    }
}

impl ApplicationHandler<WindowNotice> for App {
    fn resumed(&mut self, event_loop: &ActiveEventLoop) {
        if self.window.is_none() {
            let opened = self.open_window(event_loop);
            self.exit_on_error(opened, event_loop);
        }
    }

    fn user_event(&mut self, _: &ActiveEventLoop, notice: WindowNotice) {
        let controller = &mut self.controller;
        match notice {
            WindowNotice::Controller(Notice::Reply(Reply::Copied(frame))) => {
                self.desktop.copy(frame)
            }
            WindowNotice::Controller(notice) => controller.receive(notice),
            WindowNotice::Desktop(DesktopReply::Paths(paths)) => controller.add_paths(&paths),
            WindowNotice::Desktop(DesktopReply::Folder(path)) => {
                let text = path.to_string_lossy().into_owned();
                controller.act(Action::SetExportField(ExportField::Destination, text));
            }
            WindowNotice::Desktop(DesktopReply::Markup(text)) => {
                controller.add_text("pasted.svg", text)
            }
            WindowNotice::Desktop(DesktopReply::Message(text)) => {
                controller.state.show_message(text, Instant::now())
            }
            WindowNotice::Hidden(hidden) => {
                self.is_hidden = hidden;
                self.forget_picture();
            }
        }
        self.request_redraw();
    }

    fn window_event(&mut self, event_loop: &ActiveEventLoop, _: WindowId, event: WindowEvent) {
        if matches!(
            event,
            WindowEvent::Resized(_) | WindowEvent::Occluded(_) | WindowEvent::Focused(_)
        ) {
            self.forget_picture();
        }

        match event {
            WindowEvent::CloseRequested | WindowEvent::Destroyed => event_loop.exit(),
            WindowEvent::RedrawRequested => {
                let presented = self.present();
                self.exit_on_error(presented, event_loop);
                return;
            }
            WindowEvent::Resized(size) => self.controller.state.resize(size.into()),
            WindowEvent::ScaleFactorChanged { scale_factor, .. } => {
                self.controller.state.density = scale_factor
            }
            WindowEvent::Occluded(covered) => self.is_covered = covered,
            // Some systems say nothing of minimizing but that the focus has gone.
            WindowEvent::Focused(_) => {
                let is_minimized = |open: &OpenWindow| open.window.is_minimized() == Some(true);
                self.is_covered = self.window.as_ref().is_some_and(is_minimized);
            }
            WindowEvent::DroppedFile(path) => self.controller.add_paths(&[path]),
            WindowEvent::Moved(_) | WindowEvent::AxisMotion { .. } => return,
            other => {
                if let Some(action) = self.input.handle(&other, &mut self.controller) {
                    self.act(action, event_loop);
                }
            }
        }
        self.request_redraw();
    }

    /// All is cleaned up here. On Wayland a surface must not outlive the event loop, and on macOS
    /// Cmd-Q ends the process as soon as this returns.
    fn exiting(&mut self, _: &ActiveEventLoop) {
        self.window = None;

        let ending = self.controller.finish();
        if self.failure.is_none() {
            self.failure = (self.on_ending)(ending).err();
        }
    }

    fn about_to_wait(&mut self, event_loop: &ActiveEventLoop) {
        let now = Instant::now();
        let is_visible = !self.is_hidden && !self.is_covered && self.controller.state.has_area();

        let interface_due = is_visible.then(|| self.update_interface(now)).flatten();
        let work_due = self.controller.update(now, is_visible);
        event_loop.set_control_flow(match interface_due.into_iter().chain(work_due).min() {
            Some(earliest) => ControlFlow::WaitUntil(earliest),
            None => ControlFlow::Wait,
        });
    }
}
