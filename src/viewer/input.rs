//! Shares the keys and the pointer between the interface and the document.

use std::time::Instant;

use kurbo::Point;
use winit::event::{KeyEvent, MouseButton, MouseScrollDelta, WindowEvent};
use winit::keyboard::ModifiersState;

use super::keys;
use super::model::{Action, ClickAreas, ROW_HEIGHT, State};
use super::worker::{Worker, WorkerCommand};
use crate::{Event, Time};

/// A press becomes a pan once the pointer has gone this far.
const DRAG_DISTANCE: f64 = 4.0;

const ROWS_PER_NOTCH: f64 = 2.0;
const NOTCHES_PER_DOUBLING: f64 = 4.0;

/// Where the document is told that the pointer is while it is elsewhere.
const FAR_AWAY: Point = Point::new(-1e6, -1e6);

#[derive(Default)]
pub struct Input {
    /// As they were last drawn.
    pub click_areas: ClickAreas,
    drag: Drag,
    modifiers: ModifiersState,
}

#[derive(Default)]
enum Drag {
    #[default]
    None,
    /// On the document, from this point.
    Pressed(Point),
    Panning,
    Scrubbing(Action),
}

impl Input {
    /// Sends the document what is its own, and returns what the user asks of the window.
    pub fn handle(
        &mut self,
        event: &WindowEvent,
        state: &mut State,
        worker: &Worker,
    ) -> Option<Action> {
        match *event {
            WindowEvent::ModifiersChanged(modifiers) => {
                self.modifiers = modifiers.state();
                None
            }
            WindowEvent::KeyboardInput {
                ref event,
                is_synthetic: false,
                ..
            } => self.key(event, state, worker),
            WindowEvent::CursorMoved { position, .. } => {
                let to = Point::new(position.x / state.density, position.y / state.density);
                self.move_pointer(to, state, worker)
            }
            WindowEvent::CursorLeft { .. } if matches!(self.drag, Drag::None) => {
                state.pointer = None;
                self.send_pointer(Event::Move, state, worker);
                None
            }
            WindowEvent::MouseInput {
                state: button,
                button: MouseButton::Left,
                ..
            } => {
                if button.is_pressed() {
                    return self.press(state, worker);
                }
                self.release(state, worker);
                None
            }
            WindowEvent::MouseWheel { delta, .. } => wheel(delta, state),
            WindowEvent::PinchGesture { delta, .. } if delta.is_finite() => {
                Some(Action::Zoom(delta.exp()))
            }
            _ => None,
        }
    }

    /// The document has the keys that it claims, and those that the window has no use for.
    /// With a modifier, a key is always the window's.
    fn key(&self, key: &KeyEvent, state: &mut State, worker: &Worker) -> Option<Action> {
        if !key.state.is_pressed() {
            return None;
        }
        let action = keys::action(key, self.modifiers.shift_key());

        let has_modifier =
            self.modifiers.control_key() || self.modifiers.alt_key() || self.modifiers.super_key();
        if !has_modifier
            && let Some(typed) = key.logical_key.to_text().and_then(|text| text.parse().ok())
            && let Some(info) = &state.info
            && (info.document.listens_for_key(typed) || (action.is_none() && info.is_interactive()))
        {
            send(Event::Key(typed), state, worker);
            return None;
        }

        if action.is_some() {
            state.last_activity = Some(Instant::now());
        }
        action
    }

    fn move_pointer(&mut self, to: Point, state: &mut State, worker: &Worker) -> Option<Action> {
        let from = state.pointer.replace(to).unwrap_or(to);
        state.last_activity = Some(Instant::now());

        match self.drag {
            Drag::Scrubbing(ref scrub) => return Some(scrub.clone()),
            Drag::Panning => state.pan(to - from),
            Drag::Pressed(start) if start.distance(to) > DRAG_DISTANCE => {
                self.drag = Drag::Panning;
                state.pan(to - start);
            }
            Drag::Pressed(_) | Drag::None => self.send_pointer(Event::Move, state, worker),
        }
        None
    }

    fn press(&mut self, state: &State, worker: &Worker) -> Option<Action> {
        let pointer = state.pointer?;
        let action = self.click_areas.action_at(pointer).cloned();

        self.drag = match &action {
            Some(scrub @ Action::Scrub(_)) => Drag::Scrubbing(scrub.clone()),
            Some(_) => Drag::None,
            None => {
                self.send_pointer(Event::Down, state, worker);
                Drag::Pressed(pointer)
            }
        };
        action
    }

    fn release(&mut self, state: &State, worker: &Worker) {
        let Some(pointer) = state.pointer else {
            return;
        };

        match std::mem::take(&mut self.drag) {
            Drag::Pressed(_) => {
                if state.panel_open {
                    let time = state.clock.time(Instant::now());
                    worker.send(WorkerCommand::Pick(time, state.to_pixels(pointer)));
                }
                self.send_pointer(Event::Up, state, worker);
            }
            Drag::Panning => self.send_pointer(Event::Up, state, worker),
            Drag::Scrubbing(_) | Drag::None => {}
        }
    }

    fn send_pointer(&self, event: fn(f64, f64) -> Event, state: &State, worker: &Worker) {
        if !state
            .info
            .as_ref()
            .is_some_and(|info| info.listens_for_pointer)
        {
            return;
        }

        let point = match state.pointer {
            Some(pointer) if self.click_areas.action_at(pointer).is_none() => pointer,
            _ => FAR_AWAY,
        };
        send(event(point.x, point.y), state, worker);
    }
}

fn wheel(delta: MouseScrollDelta, state: &mut State) -> Option<Action> {
    let notches = match delta {
        MouseScrollDelta::LineDelta(_, lines) => f64::from(lines),
        MouseScrollDelta::PixelDelta(pixels) => {
            pixels.y / state.density / (ROWS_PER_NOTCH * ROW_HEIGHT)
        }
    };

    if state
        .pointer
        .is_some_and(|pointer| state.layout().panel.contains(pointer))
    {
        state.scroll_panel(-ROWS_PER_NOTCH * notches);
        return None;
    }
    Some(Action::Zoom((notches / NOTCHES_PER_DOUBLING).exp2()))
}

/// An event's time and position are rounded to six decimals, so that printing it loses nothing.
fn send(event: Event, state: &State, worker: &Worker) {
    let seconds = state.clock.time(Instant::now()).as_secs();
    let time = Time::from_secs((seconds * 1e6).floor() / 1e6);

    let to_viewport = state.camera_transform().inverse();
    let event = event.moved(|point| {
        let exact = (to_viewport * state.to_pixels(point)).to_vec2();
        ((exact * 64.0).round() / 64.0).to_point()
    });
    worker.send(WorkerCommand::Send(time, event));
}
