//! Plays a file in a winit window of your own, which can be resized:
//! `cargo run --example embed_in_winit -- samples/switch.svg`.

use std::error::Error;
use std::rc::Rc;
use std::time::{Duration, Instant};

use svgplay::{Color, Document, Event, LoadOptions, Player, RenderOptions, Time, View};
use winit::application::ApplicationHandler;
use winit::dpi::PhysicalSize;
use winit::event::{MouseButton, StartCause, WindowEvent};
use winit::event_loop::{ActiveEventLoop, ControlFlow, EventLoop};
use winit::window::{Window, WindowId};

type Result<T> = std::result::Result<T, Box<dyn Error>>;
type Surface = softbuffer::Surface<Rc<Window>, Rc<Window>>;

const FRAME: Duration = Duration::from_millis(16);

struct App {
    player: Player,
    started: Instant,
    pointer: (f64, f64),
    surface: Option<Surface>,
    outcome: Result<()>,
}

impl App {
    fn open(&mut self, event_loop: &ActiveEventLoop) -> Result<()> {
        let (width, height) = self.player.size();
        let attributes =
            Window::default_attributes().with_inner_size(PhysicalSize::new(width, height));
        let window = Rc::new(event_loop.create_window(attributes)?);

        let context = softbuffer::Context::new(window.clone())?;
        self.surface = Some(Surface::new(&context, window)?);
        Ok(())
    }

    fn handle(&mut self, event_loop: &ActiveEventLoop, event: WindowEvent) -> Result<()> {
        let now = Time::from(self.started.elapsed());
        let (x, y) = self.pointer;

        match event {
            WindowEvent::CloseRequested => event_loop.exit(),
            WindowEvent::RedrawRequested => return self.draw(event_loop, now),
            WindowEvent::Resized(_) => {}
            WindowEvent::CursorMoved { position, .. } => {
                self.pointer = position.into();
                self.player.send(now, Event::Move(position.x, position.y))?;
            }
            WindowEvent::CursorLeft { .. } => self.player.send(now, Event::Leave)?,
            WindowEvent::MouseInput {
                state,
                button: MouseButton::Left,
                ..
            } => {
                let event = if state.is_pressed() {
                    Event::Down
                } else {
                    Event::Up
                };
                self.player.send(now, event(x, y))?;
            }
            _ => return Ok(()),
        }

        self.request_redraw();
        Ok(())
    }

    fn draw(&mut self, event_loop: &ActiveEventLoop, now: Time) -> Result<()> {
        let Some(surface) = &mut self.surface else {
            return Ok(());
        };

        // A window that is minimized may have no size.
        let (width, height): (u32, u32) = surface.window().inner_size().into();
        let size = (width.max(1), height.max(1));
        surface.resize(size.0.try_into()?, size.1.try_into()?)?;
        self.player
            .set_view(View::fitting(self.player.page_size(), size))?;

        // The background is opaque, so premultiplied alpha changes no colour.
        let mut buffer = surface.buffer_mut()?;
        let pixels = self.player.render(now)?.premultiplied().as_chunks().0;
        for (out, pixel) in buffer.iter_mut().zip(pixels) {
            *out = u32::from_be_bytes(*pixel) >> 8;
        }
        buffer.present()?;

        // Sleep until the picture next changes, which may be never.
        let next_change = self.player.next_change(now)?;
        let wait =
            next_change.map(|next| Duration::from_secs_f64((next - now).as_secs()).max(FRAME));
        event_loop.set_control_flow(wait.map_or(ControlFlow::Wait, ControlFlow::wait_duration));
        Ok(())
    }

    fn request_redraw(&self) {
        if let Some(surface) = &self.surface {
            surface.window().request_redraw();
        }
    }

    fn settle(&mut self, event_loop: &ActiveEventLoop, result: Result<()>) {
        if result.is_err() {
            self.outcome = result;
            event_loop.exit();
        }
    }
}

impl ApplicationHandler for App {
    fn resumed(&mut self, event_loop: &ActiveEventLoop) {
        let result = self.open(event_loop);
        self.settle(event_loop, result);
    }

    fn new_events(&mut self, _: &ActiveEventLoop, cause: StartCause) {
        if matches!(cause, StartCause::ResumeTimeReached { .. }) {
            self.request_redraw();
        }
    }

    fn window_event(&mut self, event_loop: &ActiveEventLoop, _: WindowId, event: WindowEvent) {
        let result = self.handle(event_loop, event);
        self.settle(event_loop, result);
    }
}

fn main() -> Result<()> {
    let path = std::env::args_os()
        .nth(1)
        .ok_or("usage: embed_in_winit FILE")?;
    let document = Document::open(path, &LoadOptions::default())?;
    let white = Color::rgba(255, 255, 255, 255);
    let options = RenderOptions::default().width(480).background(white);

    let mut app = App {
        player: Player::new(&document, &options)?,
        started: Instant::now(),
        pointer: (0.0, 0.0),
        surface: None,
        outcome: Ok(()),
    };
    EventLoop::new()?.run_app(&mut app)?;
    app.outcome
}
