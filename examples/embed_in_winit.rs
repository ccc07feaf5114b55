//! Plays a file in a winit window of your own: `cargo run --example embed_in_winit --
//! samples/switch.svg`.

use std::error::Error;
use std::rc::Rc;
use std::time::{Duration, Instant};

use svgplay::{Color, Document, Event, LoadOptions, Player, RenderOptions, Time};
use winit::application::ApplicationHandler;
use winit::dpi::PhysicalSize;
use winit::event::WindowEvent;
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
        let attributes = Window::default_attributes()
            .with_inner_size(PhysicalSize::new(width, height))
            .with_resizable(false);
        let window = Rc::new(event_loop.create_window(attributes)?);
        let surface = self.surface.insert(Surface::new(
            &softbuffer::Context::new(window.clone())?,
            window,
        )?);
        Ok(surface.resize(width.try_into()?, height.try_into()?)?)
    }

    fn handle(&mut self, event_loop: &ActiveEventLoop, event: WindowEvent) -> Result<()> {
        let (now, (x, y), Some(surface)) = (
            Time::from(self.started.elapsed()),
            self.pointer,
            &mut self.surface,
        ) else {
            return Ok(());
        };

        match event {
            WindowEvent::CloseRequested => event_loop.exit(),
            WindowEvent::CursorMoved { position, .. } => {
                self.pointer = position.into();
                self.player.send(now, Event::Move(position.x, position.y))?;
            }
            WindowEvent::MouseInput { state, .. } => self.player.send(
                now,
                if state.is_pressed() {
                    Event::Down(x, y)
                } else {
                    Event::Up(x, y)
                },
            )?,
            WindowEvent::RedrawRequested => {
                let mut buffer = surface.buffer_mut()?;
                let pixels = self.player.render(now)?.premultiplied().as_chunks().0;
                for (out, pixel) in buffer.iter_mut().zip(pixels) {
                    *out = u32::from_be_bytes(*pixel) >> 8;
                }
                buffer.present()?;
                // Sleep until the picture next changes, which may be never.
                let wait = self
                    .player
                    .next_change(now)?
                    .map(|next| Duration::from_secs_f64((next - now).as_secs()).max(FRAME));
                event_loop
                    .set_control_flow(wait.map_or(ControlFlow::Wait, ControlFlow::wait_duration));
                return Ok(());
            }
            _ => return Ok(()),
        }

        surface.window().request_redraw();
        Ok(())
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

    fn new_events(&mut self, _: &ActiveEventLoop, cause: winit::event::StartCause) {
        if let (winit::event::StartCause::ResumeTimeReached { .. }, Some(surface)) =
            (cause, &self.surface)
        {
            surface.window().request_redraw();
        }
    }

    fn window_event(&mut self, event_loop: &ActiveEventLoop, _: WindowId, event: WindowEvent) {
        let result = self.handle(event_loop, event);
        self.settle(event_loop, result);
    }
}

fn main() -> Result<()> {
    let document = Document::open(
        std::env::args_os()
            .nth(1)
            .ok_or("usage: embed_in_winit FILE")?,
        &LoadOptions::default(),
    )?;

    let player = Player::new(
        &document,
        &RenderOptions::default()
            .width(480)
            .background(Color::rgba(255, 255, 255, 255)),
    )?;

    let mut app = App {
        player,
        started: Instant::now(),
        pointer: (0.0, 0.0),
        surface: None,
        outcome: Ok(()),
    };

    EventLoop::new()?.run_app(&mut app)?;
    app.outcome
}
