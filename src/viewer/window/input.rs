//! Shares the keys and the pointer between the interface and the document.

use std::time::Instant;

use kurbo::{Point, Vec2};
use winit::event::{KeyEvent, MouseButton, MouseScrollDelta, WindowEvent};
use winit::keyboard::ModifiersState;

use super::keys;
use crate::viewer::controller::Controller;
use crate::viewer::model::{
    Action, ClickAreas, GalleryAction, PanelAction, ROW_HEIGHT, State, ViewerMode,
};
use crate::viewer::worker::WorkerCommand;
use crate::{Event, Time};

/// A press becomes a pan once the pointer has gone this far.
const DRAG_DISTANCE: f64 = 4.0;

const ROWS_PER_NOTCH: f64 = 2.0;
const NOTCHES_PER_DOUBLING: f64 = 4.0;
const NOTCHES_PER_LANE: f64 = 10.0;
const GALLERY_NOTCH: f64 = 76.0;

/// Where the document is told that the button came up, if that was off the picture.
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
    Repeating(Action),
}

impl Input {
    /// Sends the document what is its own, and returns what the user asks of the viewer.
    pub fn handle(&mut self, event: &WindowEvent, controller: &mut Controller) -> Option<Action> {
        match *event {
            WindowEvent::ModifiersChanged(modifiers) => {
                self.modifiers = modifiers.state();
                None
            }
            WindowEvent::KeyboardInput {
                ref event,
                is_synthetic: false,
                ..
            } => self.key(event, controller),
            WindowEvent::CursorMoved { position, .. } => {
                let to = Vec2::new(position.x, position.y) / controller.state.density;
                self.move_pointer(to.to_point(), controller)
            }
            WindowEvent::CursorLeft { .. } if matches!(self.drag, Drag::None) => {
                controller.state.pointer = None;
                self.send_pointer(Event::Move, controller);
                None
            }
            WindowEvent::MouseInput { state, button, .. } => match (button, state.is_pressed()) {
                (MouseButton::Left, true) => self.press(controller),
                (MouseButton::Left, false) => {
                    self.release(controller);
                    None
                }
                (MouseButton::Right, true) => Some(Action::ToggleMenu),
                _ => None,
            },
            WindowEvent::MouseWheel { delta, .. } => self.wheel(delta, &controller.state),
            WindowEvent::PinchGesture { delta, .. } if delta.is_finite() => {
                Some(zoom(delta.exp(), &controller.state))
            }
            _ => None,
        }
    }

    /// The document has the keys that it claims, and those that the viewer has no use for.
    /// With a modifier, a key is always the viewer's.
    fn key(&self, key: &KeyEvent, controller: &mut Controller) -> Option<Action> {
        if !key.state.is_pressed() {
            return None;
        }
        let state = &controller.state;
        let action = keys::action(key, self.modifiers, state);

        let has_modifier = !(self.modifiers - ModifiersState::SHIFT).is_empty();
        if !has_modifier
            && state.mode == ViewerMode::Document
            && state.dialog.is_none()
            && let Some(typed) = key.logical_key.to_text().and_then(|text| text.parse().ok())
            && let Some(info) = &state.info
            && (info.document.listens_for_key(typed) || (action.is_none() && info.is_interactive()))
        {
            send(Event::Key(typed), controller);
            return None;
        }

        if action.is_some() {
            controller.state.last_activity = Some(Instant::now());
        }
        action
    }

    fn move_pointer(&mut self, to: Point, controller: &mut Controller) -> Option<Action> {
        let state = &mut controller.state;
        let from = state.pointer.replace(to).unwrap_or(to);
        state.last_activity = Some(Instant::now());

        match self.drag {
            Drag::Repeating(ref action) => return Some(action.clone()),
            Drag::Panning => state.pan(to - from),
            Drag::Pressed(start) if start.distance(to) > DRAG_DISTANCE => {
                self.drag = Drag::Panning;
                state.pan(to - start);
            }
            Drag::Pressed(_) | Drag::None => self.send_pointer(Event::Move, controller),
        }
        None
    }

    fn press(&mut self, controller: &Controller) -> Option<Action> {
        let pointer = controller.state.pointer?;
        let action = self
            .click_areas
            .at(pointer)
            .map(|(_, action)| action.clone());

        self.drag = match &action {
            Some(action) if action.follows_pointer() => Drag::Repeating(action.clone()),
            Some(_) => Drag::None,
            None => {
                self.send_pointer(Event::Down, controller);
                Drag::Pressed(pointer)
            }
        };
        action
    }

    fn release(&mut self, controller: &Controller) {
        let state = &controller.state;
        let Some(pointer) = state.pointer else {
            return;
        };

        match std::mem::take(&mut self.drag) {
            Drag::Pressed(_) => {
                if state.panel.is_open {
                    let time = state.clock.time(Instant::now());
                    controller.send(WorkerCommand::Pick(time, state.to_pixels(pointer)));
                }
                self.send_pointer(Event::Up, controller);
            }
            Drag::Panning => self.send_pointer(Event::Up, controller),
            Drag::Repeating(_) | Drag::None => {}
        }
    }

    fn wheel(&self, delta: MouseScrollDelta, state: &State) -> Option<Action> {
        let notches = match delta {
            MouseScrollDelta::LineDelta(x, y) => Vec2::new(x.into(), y.into()),
            MouseScrollDelta::PixelDelta(pixels) => {
                Vec2::new(pixels.x, pixels.y) / state.density / (ROWS_PER_NOTCH * ROW_HEIGHT)
            }
        };
        let pan = |notches: f64| Action::Panel(PanelAction::Pan(-notches / NOTCHES_PER_LANE));
        let is_over_rows = state
            .pointer
            .is_some_and(|pointer| state.layout().rows().contains(pointer));

        Some(match state.mode {
            _ if state.dialog.is_some() => return None,
            ViewerMode::Gallery => {
                Action::Gallery(GalleryAction::Scroll(-GALLERY_NOTCH * notches.y))
            }
            _ if !is_over_rows || self.modifiers.control_key() => {
                zoom((notches.y / NOTCHES_PER_DOUBLING).exp2(), state)
            }
            _ if notches.x.abs() > notches.y.abs() => pan(notches.x),
            _ if self.modifiers.shift_key() => pan(notches.y),
            _ => Action::Panel(PanelAction::Scroll(-ROWS_PER_NOTCH * notches.y)),
        })
    }

    fn send_pointer(&self, event: fn(f64, f64) -> Event, controller: &Controller) {
        let state = &controller.state;
        let listens = state
            .info
            .as_ref()
            .is_some_and(|info| info.listens_for_pointer);
        if !listens || state.mode == ViewerMode::Gallery {
            return;
        }

        let on_picture = state
            .pointer
            .filter(|pointer| self.click_areas.at(*pointer).is_none());
        let point = on_picture.unwrap_or(FAR_AWAY);
        match event(point.x, point.y) {
            Event::Move(..) if on_picture.is_none() => send(Event::Leave, controller),
            event => send(event, controller),
        }
    }
}

/// A zoom of time if the pointer is on the panel, and otherwise of the picture.
fn zoom(factor: f64, state: &State) -> Action {
    match state.pointer {
        Some(pointer) if state.layout().panel.contains(pointer) => {
            Action::Panel(PanelAction::Zoom(factor))
        }
        _ => Action::Zoom(factor),
    }
}

/// An event's time and position are rounded to six decimals, so that printing it loses nothing.
fn send(event: Event, controller: &Controller) {
    let state = &controller.state;
    let seconds = state.clock.time(Instant::now()).as_secs();
    let time = Time::from_secs((seconds * 1e6).floor() / 1e6);

    let to_viewport = state.camera_transform().inverse();
    let event = event.map_position(|x, y| {
        let exact = (to_viewport * state.to_pixels(Point::new(x, y))).to_vec2();
        ((exact * 64.0).round() / 64.0).into()
    });
    controller.send(WorkerCommand::Send(time, event));
}
