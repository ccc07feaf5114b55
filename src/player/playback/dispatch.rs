//! Turns what the user does into the events that a browser would raise, in its order (UI Events
//! §3.3 and §3.4).

use kurbo::Point;

use super::event::Event;
use super::session::Session;
use super::values::set_value;
use crate::animation::{EventType, Signal};
use crate::base::error::{Error, Result, quote};
use crate::css::style::Interaction;
use crate::css::value::Attr;
use crate::document::{Dom, ElementId, Tag};
use crate::scene::hit_test;
use crate::timing::{Edge, Time};

const DOUBLE_CLICK_SECONDS: f64 = 0.5;

const FOCUS_EVENTS: [EventType; 4] = [
    EventType::Focus,
    EventType::FocusIn,
    EventType::Blur,
    EventType::FocusOut,
];

/// What one event must know of those before it.
#[derive(Clone, Copy, Default)]
pub struct PointerMemory {
    pub position: Option<Point>,
    last_click: Option<(Time, ElementId)>,
}

/// Dispatches an event at a time that no earlier one is after.
pub struct Dispatcher<'a> {
    pub session: &'a mut Session,
    pub pointer: &'a mut PointerMemory,
    pub time: Time,
}

impl Dispatcher<'_> {
    pub fn dispatch(&mut self, event: &Event) -> Result<()> {
        let position = event.position();
        if let Some(point) = position {
            self.move_to(point)?;
        }

        match event {
            Event::Move(..) => {}
            Event::Down(..) => self.press()?,
            Event::Up(..) => self.release()?,
            Event::Click(x, y) => {
                self.press()?;
                // Pressing may have changed what is under the pointer.
                self.move_to(Point::new(*x, *y))?;
                self.release()?;
            }
            Event::Hover(id) => self.move_onto(id)?,
            Event::ClickOn(id) => {
                self.move_onto(id)?;
                self.press()?;
                self.release()?;
            }
            Event::Leave => {
                self.pointer.position = None;
                self.hover(Vec::new(), false)?;
            }
            Event::Key(key) => self.type_key(*key)?,
            Event::Begin(id) => self.call(self.animation_with_id(id)?, Edge::Begin)?,
            Event::End(id) => self.call(self.animation_with_id(id)?, Edge::End)?,
            Event::Text { .. } | Event::Set { .. } | Event::Var { .. } => {
                if let Some(edit) = event.edit() {
                    set_value(self.session, self.time, &edit)?;
                }
            }
        }

        self.pointer.position = position.or(self.pointer.position);
        Ok(())
    }

    /// Whether something else has come under the pointer since it last moved.
    pub fn is_hover_stale(&mut self) -> Result<bool> {
        match self.pointer.position {
            Some(point) => Ok(self.elements_at(point)? != self.interaction().hovered),
            None => Ok(false),
        }
    }

    pub fn update_hover(&mut self) -> Result<()> {
        self.pointer
            .position
            .map_or(Ok(()), |point| self.move_to(point))
    }

    fn move_to(&mut self, point: Point) -> Result<()> {
        let hovered = self.elements_at(point)?;
        self.hover(hovered, self.pointer.position != Some(point))
    }

    /// The pointer then has no position, so it stays on the element however that moves.
    fn move_onto(&mut self, id: &str) -> Result<()> {
        let dom = &self.session.timeline().document.dom;
        let element = dom.named(id)?;

        self.pointer.position = None;
        self.hover(dom.ancestry(element).collect(), true)
    }

    fn hover(&mut self, hovered: Vec<ElementId>, has_moved: bool) -> Result<()> {
        let before = self.interaction();

        if hovered != before.hovered {
            self.raise(EventType::MouseOut, &before.hovered)?;
            self.raise(
                EventType::MouseLeave,
                &difference(&before.hovered, &hovered),
            )?;
            self.raise(EventType::MouseOver, &hovered)?;
            self.raise(
                EventType::MouseEnter,
                &difference(&hovered, &before.hovered),
            )?;
        }
        if has_moved {
            self.raise(EventType::MouseMove, &hovered)?;
        }

        self.set_interaction(Interaction { hovered, ..before })
    }

    fn press(&mut self) -> Result<()> {
        let before = self.interaction();
        self.raise(EventType::MouseDown, &before.hovered)?;

        let focused = before
            .hovered
            .iter()
            .copied()
            .find(|&element| self.is_focusable(element));
        if focused != before.focused {
            if let Some(element) = before.focused {
                self.raise(EventType::Blur, &[element])?;
                self.bubble(EventType::FocusOut, element)?;
            }
            if let Some(element) = focused {
                self.raise(EventType::Focus, &[element])?;
                self.bubble(EventType::FocusIn, element)?;
            }
        }

        self.set_interaction(Interaction {
            pressed: before.hovered.clone(),
            focused,
            ..before
        })
    }

    fn release(&mut self) -> Result<()> {
        let before = self.interaction();
        self.raise(EventType::MouseUp, &before.hovered)?;

        // A click goes to the nearest element that holds both ends of it.
        let mut clicked = before.hovered.clone();
        clicked.retain(|element| before.pressed.contains(element));

        self.set_interaction(Interaction {
            pressed: Vec::new(),
            ..before
        })?;
        self.click(&clicked)
    }

    fn click(&mut self, clicked: &[ElementId]) -> Result<()> {
        let Some(&target) = clicked.first() else {
            return Ok(());
        };
        self.raise(EventType::Click, clicked)?;

        let is_second = self
            .pointer
            .last_click
            .take()
            .is_some_and(|(time, element)| {
                element == target && (self.time - time).as_secs() < DOUBLE_CLICK_SECONDS
            });
        if is_second {
            self.raise(EventType::DblClick, clicked)?;
        } else {
            self.pointer.last_click = Some((self.time, target));
        }

        let dom = &self.session.timeline().document.dom;
        match clicked
            .iter()
            .find(|&&element| dom[element].tag() == Tag::A)
        {
            Some(&link) => self.follow_link(link),
            None => Ok(()),
        }
    }

    /// A link sets the `:target`. One to an animation seeks to its begin, or begins it if it has none (SMIL Animation
    /// §3.6.5).
    fn follow_link(&mut self, link: ElementId) -> Result<()> {
        self.session.scene(self.time)?;
        let style = self
            .session
            .styles(self.time)
            .animated_style(link)
            .current
            .style;

        let target = self
            .session
            .timeline()
            .document
            .dom
            .by_url(style.text(Attr::Href));
        if target.is_some() {
            self.set_interaction(Interaction {
                target,
                ..self.interaction()
            })?;
        }

        let timeline = self.session.timeline();
        let Some(timed) = target.and_then(|target| timeline.document.timed_index(target)) else {
            return Ok(());
        };

        let Some(begin) = timeline.seek_target(self.now(), timed) else {
            return self.call(timed, Edge::Begin);
        };

        // The pointer stays where it is while the document goes back.
        let interaction = self.interaction();
        self.session.seek(self.time, begin)?;
        self.set_interaction(interaction)
    }

    fn type_key(&mut self, key: char) -> Result<()> {
        let focused = self.interaction().focused.unwrap_or(ElementId::ROOT);
        self.bubble(EventType::KeyDown, focused)?;
        self.signal(Signal::Key(key))
    }

    /// The target of the pointer, then its ancestors. Where nothing is drawn, that is the root.
    fn elements_at(&mut self, point: Point) -> Result<Vec<ElementId>> {
        if !self
            .session
            .timeline()
            .environment
            .viewport
            .to_rect()
            .contains(point)
        {
            return Ok(Vec::new());
        }

        let elements = hit_test(&self.session.scene(self.time)?.root, point);
        Ok(if elements.is_empty() {
            vec![ElementId::ROOT]
        } else {
            with_html_ancestors(&self.session.timeline().document.dom, elements)
        })
    }

    fn is_focusable(&self, id: ElementId) -> bool {
        let document = &self.session.timeline().document;

        // As in Chromium, listening for the focus is enough to be able to take it.
        let listens = FOCUS_EVENTS
            .into_iter()
            .any(|event| document.listens_for(Signal::Event(id, event)));
        listens || document.dom[id].attribute("tabindex").is_some() || document.dom[id].is_anchor()
    }

    fn animation_with_id(&self, id: &str) -> Result<usize> {
        let document = &self.session.timeline().document;
        let timed = document
            .dom
            .by_id(id)
            .and_then(|element| document.timed_index(element));
        timed.ok_or_else(|| Error::argument(format!("no animation has the id {}", quote(id))))
    }

    fn bubble(&mut self, event: EventType, target: ElementId) -> Result<()> {
        let path: Vec<ElementId> = self
            .session
            .timeline()
            .document
            .dom
            .ancestry(target)
            .collect();
        self.raise(event, &path)
    }

    fn raise(&mut self, event: EventType, targets: &[ElementId]) -> Result<()> {
        for &target in targets {
            self.signal(Signal::Event(target, event))?;
        }
        Ok(())
    }

    fn signal(&mut self, signal: Signal) -> Result<()> {
        let now = self.now();
        self.session.change(|timeline| timeline.signal(now, signal))
    }

    fn call(&mut self, timed: usize, edge: Edge) -> Result<()> {
        let now = self.now();
        self.session
            .change(|timeline| timeline.call(now, timed, edge))
    }

    fn interaction(&self) -> Interaction {
        self.session.timeline().interaction(self.now()).value
    }

    fn set_interaction(&mut self, interaction: Interaction) -> Result<()> {
        let now = self.now();
        self.session
            .change(|timeline| timeline.interact(now, interaction))
    }

    /// The event's time on the document's clock.
    fn now(&self) -> Time {
        self.session.document_time(self.time)
    }
}

fn difference(these: &[ElementId], those: &[ElementId]) -> Vec<ElementId> {
    these
        .iter()
        .copied()
        .filter(|element| !those.contains(element))
        .collect()
}

/// The scene nests boxes in the order of painting, and events bubble through the document. A
/// pseudo-element is never a target.
fn with_html_ancestors(dom: &Dom, hit: Vec<ElementId>) -> Vec<ElementId> {
    let mut elements = Vec::new();
    for id in hit {
        if elements.contains(&id) {
            continue;
        }

        if dom.is_css_box(id) {
            let boxes = dom.ancestry(id).take_while(|&id| dom.is_css_box(id));
            elements.extend(boxes.filter(|&id| dom[id].pseudo.is_none()));
        } else {
            elements.push(id);
        }
    }
    elements
}
