//! The event loop: input in, requests to the worker, pictures out, and sleep whenever nothing is due.

use std::path::Path;
use std::sync::Arc;
use std::sync::mpsc::{self, Sender};
use std::time::{Duration, Instant};

use kurbo::{Point, Size};
use winit::application::ApplicationHandler;
use winit::dpi::LogicalSize;
use winit::event::{ElementState, KeyEvent, MouseButton, MouseScrollDelta, WindowEvent};
use winit::event_loop::{ActiveEventLoop, ControlFlow, EventLoopProxy};
use winit::keyboard::ModifiersState;
use winit::window::{Fullscreen, Window, WindowId};

use super::camera::Camera;
use super::clock::Clock;
use super::screen::Screen;
use super::state::{Action, State, Targets};
use super::theme::SURROUND;
use super::worker::{self, Command, Reply, Request};
use super::{Item, Settings, Source, controls, fault, overlays, panel, watch};
use crate::error::{Error, Result};
use crate::sketch::Sketch;
use crate::{Document, Event, Time};

/// A file is read again only once writes to it have paused for this long.
const SETTLE: Duration = Duration::from_millis(80);
/// How often the time in the bar is updated while the picture stands still.
const TICK: Duration = Duration::from_millis(50);
/// A press becomes a pan once the pointer has gone this far.
const DRAG_DISTANCE: f64 = 4.0;

pub struct App {
    state: State,
    settings: Settings,
    proxy: EventLoopProxy<Reply>,
    worker: Sender<Command>,
    window: Option<(Arc<Window>, Screen)>,
    first_size: Size,
    watcher: Option<notify::RecommendedWatcher>,
    reload_at: Option<Instant>,
    /// How many loads the worker has yet to answer, and whether it is drawing.
    loading: usize,
    drawing: bool,
    /// The last request, when it was made, and until when its picture holds.
    asked: Option<(Request, Instant, Option<Time>)>,
    /// When the window was last presented, and whether it had the bar.
    presented: (Instant, bool),
    frame_interval: Duration,
    hidden: bool,
    targets: Targets,
    drag: Drag,
    modifiers: ModifiersState,
    canvas: Vec<u8>,
    title: String,
    failure: Option<Error>,
}

#[derive(Clone, PartialEq)]
enum Drag {
    None,
    /// On the document, from this point.
    Pressed(Point),
    Panning,
    Scrubbing(Action),
}

impl App {
    pub fn new(
        items: Vec<Item>,
        first: Result<Document>,
        settings: Settings,
        proxy: EventLoopProxy<Reply>,
    ) -> Result<Self> {
        let (now, replies) = (Instant::now(), proxy.clone());
        let player = first.as_ref().ok().and_then(|document| worker::player(&items[0], document).ok());
        let (width, height) = player.map_or((640, 480), |player| player.size());
        let first_size = window_size(&items[0], Size::new(width.into(), height.into()));
        let mut app = Self {
            state: State::new(items, Clock::new(Time::ZERO, settings.paused, now)),
            worker: worker::spawn(move |reply| drop(replies.send_event(reply)))?,
            settings,
            proxy,
            window: None,
            first_size,
            watcher: None,
            reload_at: None,
            loading: 0,
            drawing: false,
            asked: None,
            presented: (now, false),
            frame_interval: Duration::from_secs(1) / 60,
            hidden: false,
            targets: Targets::new(),
            drag: Drag::None,
            modifiers: ModifiersState::empty(),
            canvas: Vec::new(),
            title: String::new(),
            failure: None,
        };
        app.open(0, Some(first));
        Ok(app)
    }

    pub fn finish(self) -> Result<Vec<(Time, Event)>> {
        let (sender, receiver) = mpsc::channel();
        self.ask(Command::Log(sender));
        let log = if self.settings.keep_log { receiver.recv().unwrap_or_default() } else { Vec::new() };
        self.failure.map_or(Ok(log), Err)
    }

    fn ask(&self, command: Command) {
        // The worker lives as long as its sender does.
        let _ = self.worker.send(command);
    }

    fn open(&mut self, index: usize, document: Option<Result<Document>>) {
        let state = &mut self.state;
        (state.index, state.info, state.picked, state.camera, state.panel_scroll) =
            (index, None, None, Camera::Fit, 0.0);
        let (item, proxy) = (Box::new(state.item().clone()), self.proxy.clone());
        self.watcher = match &item.source {
            Source::File(path) => watch::watch(path, move || drop(proxy.send_event(Reply::FileChanged))),
            Source::Bytes(_) => None,
        };
        (self.reload_at, self.loading) = (None, self.loading + 1);
        self.ask(Command::Load { item, document, reload: false });
    }

    fn act(&mut self, action: Action, event_loop: &ActiveEventLoop) {
        let (now, count) = (Instant::now(), self.state.items.len());
        let Some((window, _)) = &self.window else { return };
        match action {
            Action::Quit => event_loop.exit(),
            Action::FullScreen => {
                window.set_fullscreen(window.fullscreen().is_none().then_some(Fullscreen::Borderless(None)))
            }
            Action::Dismiss if window.fullscreen().is_some() && !self.state.help_open => window.set_fullscreen(None),
            Action::Skip(by) if count > 1 => {
                self.open((self.state.index + count).saturating_add_signed(by) % count, None)
            }
            Action::Save => self.ask(Command::Save(self.state.clock.time(now))),
            action => self.state.perform(action, now),
        }
    }

    fn key(&mut self, key: &KeyEvent, event_loop: &ActiveEventLoop) {
        let typed = key.logical_key.to_text().and_then(|text| text.parse::<char>().ok());
        let free = !(self.modifiers.control_key() || self.modifiers.alt_key() || self.modifiers.super_key());
        let action = controls::action(&key.logical_key, self.modifiers.shift_key());
        match (typed.zip(self.state.info.as_ref()).filter(|_| free), action) {
            (Some((c, info)), action) if info.claims(c) || action.is_none() && info.is_interactive() => {
                self.send(Event::Key(c))
            }
            (_, Some(action)) => {
                self.state.last_activity = Some(Instant::now());
                self.act(action, event_loop);
            }
            (_, None) => {}
        }
    }

    /// Sends the document an event. Its time and position are rounded so that printing the log loses nothing.
    fn send(&mut self, event: Event) {
        let time = Time::from_secs((self.state.clock.time(Instant::now()).as_secs() * 1e6).floor() / 1e6);
        let to_viewport = self.state.view().inverse() * kurbo::Affine::scale(self.state.density);
        self.ask(Command::Send(
            time,
            event.moved(|point| (((to_viewport * point).to_vec2() * 64.0).round() / 64.0).to_point()),
        ));
    }

    fn send_pointer(&mut self, event: fn(f64, f64) -> Event) {
        if self.state.info.as_ref().is_some_and(|info| info.follows_pointer) {
            // Away from the document, the pointer is far outside its viewport.
            let point = self.state.pointer.filter(|_| self.target().is_none()).unwrap_or(Point::new(-1e6, -1e6));
            self.send(event(point.x, point.y));
        }
    }

    fn target(&self) -> Option<Action> {
        self.targets
            .iter()
            .rfind(|(area, _)| self.state.pointer.is_some_and(|pointer| area.contains(pointer)))
            .map(|(_, action)| action.clone())
    }

    fn pointer_moved(&mut self, to: Point, event_loop: &ActiveEventLoop) {
        let from = self.state.pointer.replace(to).unwrap_or(to);
        self.state.last_activity = Some(Instant::now());
        let start = match self.drag.clone() {
            Drag::Scrubbing(scrub) => return self.act(scrub, event_loop),
            Drag::Panning => from,
            Drag::Pressed(start) if start.distance(to) > DRAG_DISTANCE => start,
            Drag::Pressed(_) | Drag::None => return self.send_pointer(Event::Move),
        };
        let (viewport, stage) = self.state.framing();
        (self.drag, self.state.camera) =
            (Drag::Panning, self.state.camera.panned((to - start) * self.state.density, viewport, stage));
    }

    fn button(&mut self, pressed: bool, event_loop: &ActiveEventLoop) {
        let Some(pointer) = self.state.pointer else { return };
        match (pressed, self.target(), std::mem::replace(&mut self.drag, Drag::None)) {
            (true, Some(action), _) => {
                if matches!(action, Action::Scrub(_)) {
                    self.drag = Drag::Scrubbing(action.clone());
                }
                self.act(action, event_loop);
            }
            (true, None, _) => {
                self.drag = Drag::Pressed(pointer);
                self.send_pointer(Event::Down);
            }
            (false, _, drag @ (Drag::Pressed(_) | Drag::Panning)) => {
                if self.state.panel_open && drag != Drag::Panning {
                    self.ask(Command::Pick(
                        self.state.clock.time(Instant::now()),
                        (pointer.to_vec2() * self.state.density).to_point(),
                    ));
                }
                self.send_pointer(Event::Up);
            }
            (false, ..) => {}
        }
    }

    fn wheel(&mut self, delta: MouseScrollDelta, event_loop: &ActiveEventLoop) {
        let notches = match delta {
            MouseScrollDelta::LineDelta(_, lines) => f64::from(lines),
            MouseScrollDelta::PixelDelta(pixels) => pixels.y / self.state.density / (2.0 * panel::ROW),
        };
        match self.state.pointer.filter(|pointer| self.state.panel().contains(*pointer)) {
            Some(_) => self.state.scroll_panel(Some(-2.0 * notches)),
            None => self.act(Action::Zoom((notches / 4.0).exp2()), event_loop),
        }
    }

    fn dropped(&mut self, path: &Path) {
        match (Item { events: Vec::new(), ..self.state.item().clone() }).for_path(path) {
            Ok(items) => {
                let next = self.state.index + 1;
                self.state.items.splice(next..next, items);
                self.open(next, None);
            }
            Err(error) => self.state.say(error.to_string(), Instant::now()),
        }
    }

    fn present(&mut self) -> Result<()> {
        let (now, state) = (Instant::now(), &self.state);
        let Some((window, screen)) = self.window.as_mut().filter(|_| state.size.0 > 0 && state.size.1 > 0) else {
            return Ok(());
        };
        let width = state.size.0 as usize;
        self.canvas.resize(width * state.size.1 as usize * 4, 0);
        // Until the worker has caught up with a new size, the last picture is shown as far as it goes.
        let mut drawn = state.shot.iter().flat_map(|(request, shot)| shot.pixels.chunks(request.size.0 as usize * 4));
        for row in self.canvas.chunks_mut(width * 4) {
            let source = drawn.next().map_or(&[][..], |source| &source[..source.len().min(width * 4)]);
            row[..source.len()].copy_from_slice(source);
            row[source.len()..].as_chunks_mut().0.fill(SURROUND.to_rgba());
        }
        let mut sketch = Sketch::new(state.size, state.density);
        self.targets = overlays::draw(state, &mut sketch, now);
        sketch.finish(&mut self.canvas);
        let title = state.title(now);
        if self.title != title {
            window.set_title(&title);
            self.title = title;
        }
        self.presented = (now, state.shows_bar(now));
        window.pre_present_notify();
        screen.show(state.size, &self.canvas)
    }

    fn redraw(&self) {
        self.window.iter().for_each(|(window, _)| window.request_redraw());
    }

    /// Asks for a frame if one is due. Otherwise returns when one will be.
    fn request_frame(&mut self, now: Instant) -> Option<Instant> {
        if self.drawing || self.loading > 0 || self.state.info.is_none() {
            return None;
        }
        let request = self.state.request(now);
        let due = match &self.asked {
            Some((last, when, holds)) if *last == (Request { time: last.time, ..request.clone() }) => {
                self.state.clock.due(last.time, *holds, now)?.max(*when + self.frame_interval)
            }
            _ => now,
        };
        if due > now {
            return Some(due);
        }
        // Counting from when the frame was due keeps the pace even.
        let paced = self
            .asked
            .as_ref()
            .map(|(_, when, _)| *when + self.frame_interval)
            .filter(|slot| *slot <= now && now < *slot + self.frame_interval);
        (self.drawing, self.asked) = (true, Some((request.clone(), paced.unwrap_or(now), None)));
        self.ask(Command::Draw(request));
        None
    }

    fn create_window(&mut self, event_loop: &ActiveEventLoop) -> Result<()> {
        let size = LogicalSize::new(self.first_size.width, self.first_size.height);
        let attributes = Window::default_attributes()
            .with_title(self.state.title(Instant::now()))
            .with_inner_size(size)
            .with_min_inner_size(LogicalSize::new(160, 120));
        #[cfg(all(unix, not(target_os = "macos")))]
        let attributes = winit::platform::x11::WindowAttributesExtX11::with_name(attributes, "svgplay", "svgplay");
        let window = Arc::new(
            event_loop.create_window(attributes).map_err(|cause| fault(format!("cannot open a window: {cause}")))?,
        );
        (self.state.size, self.state.density) = (window.inner_size().into(), window.scale_factor());
        if let Some(rate @ 1000..) = window.current_monitor().and_then(|monitor| monitor.refresh_rate_millihertz()) {
            self.frame_interval = Duration::from_secs(1000) / rate;
        }
        self.window = Some((window.clone(), Screen::new(&window, self.settings.software)?));
        Ok(())
    }

    fn check(&mut self, result: Result<()>, event_loop: &ActiveEventLoop) {
        if let Err(error) = result {
            self.failure = Some(error);
            event_loop.exit();
        }
    }
}

/// A size that was asked for is kept. Otherwise an icon is enlarged, and a poster reduced, to something comfortable.
fn window_size(item: &Item, size: Size) -> Size {
    match &item.trial {
        Some(_) => Size::new(1100.0, 640.0),
        None if item.render.has_size() || item.render.scale != 1.0 => size,
        None => {
            let scaled = size * (560.0 / size.max_side()).max(1.0).min(1280.0 / size.width).min(800.0 / size.height);
            Size::new(scaled.width.max(320.0), scaled.height.max(200.0)).round()
        }
    }
}

impl ApplicationHandler<Reply> for App {
    fn resumed(&mut self, event_loop: &ActiveEventLoop) {
        if self.window.is_none() {
            let created = self.create_window(event_loop);
            self.check(created, event_loop);
        }
    }

    fn user_event(&mut self, _: &ActiveEventLoop, reply: Reply) {
        let (now, state) = (Instant::now(), &mut self.state);
        match reply {
            Reply::FileChanged => return self.reload_at = Some(now + SETTLE),
            Reply::Loaded(_) if self.loading > 1 => self.loading -= 1,
            Reply::Loaded(loaded) => {
                (self.loading, self.asked) = (0, None);
                state.loaded(loaded, std::mem::take(&mut self.settings.start), now);
            }
            Reply::Retimed(info) if self.loading == 0 => {
                state.clock.follow(info.timing, info.is_interactive(), now);
                (state.info, self.asked) = (Some(info), None);
            }
            Reply::Retimed(_) => {}
            Reply::Drawn(request, shot) => {
                let shot = *shot;
                self.drawing = false;
                self.asked.iter_mut().for_each(|asked| asked.2 = shot.as_ref().ok().and_then(|shot| shot.next_change));
                state.draw_error = shot.as_ref().err().map(Error::to_string);
                state.shot = shot.ok().map(|shot| (request, shot));
            }
            Reply::Picked(name) => {
                state.picked = name;
                state.scroll_panel(None);
            }
            Reply::Said(message) => state.say(message, now),
        }
        self.redraw();
    }

    fn window_event(&mut self, event_loop: &ActiveEventLoop, _: WindowId, event: WindowEvent) {
        match event {
            WindowEvent::CloseRequested | WindowEvent::Destroyed => event_loop.exit(),
            WindowEvent::RedrawRequested => {
                let presented = self.present();
                return self.check(presented, event_loop);
            }
            WindowEvent::Resized(size) => self.state.size = size.into(),
            WindowEvent::ScaleFactorChanged { scale_factor, .. } => self.state.density = scale_factor,
            WindowEvent::Occluded(hidden) => self.hidden = hidden,
            WindowEvent::Focused(_) => {
                self.hidden = self.window.as_ref().is_some_and(|(window, _)| window.is_minimized() == Some(true))
            }
            WindowEvent::ModifiersChanged(modifiers) => return self.modifiers = modifiers.state(),
            WindowEvent::KeyboardInput { event, is_synthetic: false, .. } if event.state.is_pressed() => {
                self.key(&event, event_loop)
            }
            WindowEvent::CursorMoved { position, .. } => {
                self.pointer_moved(
                    Point::new(position.x / self.state.density, position.y / self.state.density),
                    event_loop,
                );
            }
            WindowEvent::CursorLeft { .. } if self.drag == Drag::None => {
                self.state.pointer = None;
                self.send_pointer(Event::Move);
            }
            WindowEvent::MouseInput { state, button: MouseButton::Left, .. } => {
                self.button(state == ElementState::Pressed, event_loop)
            }
            WindowEvent::MouseWheel { delta, .. } => self.wheel(delta, event_loop),
            WindowEvent::PinchGesture { delta, .. } if delta.is_finite() => {
                self.act(Action::Zoom(delta.exp()), event_loop)
            }
            WindowEvent::DroppedFile(path) => self.dropped(&path),
            _ => return,
        }
        self.redraw();
    }

    fn about_to_wait(&mut self, event_loop: &ActiveEventLoop) {
        let now = Instant::now();
        if self.reload_at.take_if(|due| *due <= now).is_some() {
            self.loading += 1;
            self.ask(Command::Load { item: Box::new(self.state.item().clone()), document: None, reload: true });
        }
        let mut wake = vec![self.reload_at];
        if !self.hidden && self.state.size.0 > 0 && self.state.size.1 > 0 {
            let (last, had_bar) = self.presented;
            let tick = (had_bar && self.state.clock.is_running(last)).then_some(last + TICK);
            let expired = self.state.message.take_if(|(_, until)| *until <= now).is_some();
            if expired || had_bar != self.state.shows_bar(now) || tick.is_some_and(|tick| tick <= now) {
                self.redraw();
            }
            let message = self.state.message.as_ref().map(|(_, until)| *until);
            wake.extend([
                self.request_frame(now),
                tick.filter(|tick| *tick > now),
                self.state.bar_deadline(now),
                message,
            ]);
        }
        event_loop.set_control_flow(wake.into_iter().flatten().min().map_or(ControlFlow::Wait, ControlFlow::WaitUntil));
    }
}
