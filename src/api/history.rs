//! The event log, and the timeline that it makes. Each event is hit-tested against the frame of its own time.

use std::sync::Arc;

use kurbo::Point;

use super::Event;
use crate::animation::{Signal, Timeline};
use crate::deadline::Effort;
use crate::document::ElementId;
use crate::error::{Error, Result, quote};
use crate::scene::{Node, Resolver, Stage, hit};
use crate::style::Interaction;
use crate::timing::{Edge, End, Time};

pub struct History {
    stage: Arc<Stage>,
    /// With no events.
    untouched: Timeline,
    /// In order of time, with positions in the viewport.
    pub log: Vec<(Time, Event)>,
    /// Never empty. A link that seeks starts a new one.
    epochs: Vec<Epoch>,
    resolver: Resolver,
    /// The epoch that the resolver holds the scene of.
    resolved: usize,
    last_click: Option<(Time, ElementId)>,
    pub effort: Effort,
}

#[derive(Clone)]
struct Epoch {
    from: Time,
    /// What is added to the player's time to give the document's.
    shift: Time,
    timeline: Timeline,
}

const DOUBLE_CLICK_SECONDS: f64 = 0.5;

impl History {
    pub fn new(stage: Arc<Stage>, timeline: Timeline, effort: Effort) -> Self {
        let epochs = vec![Epoch { from: Time::MIN, shift: Time::ZERO, timeline: timeline.clone() }];
        let resolver = Resolver::default();
        Self { stage, untouched: timeline, log: Vec::new(), epochs, resolver, resolved: 0, last_click: None, effort }
    }

    pub fn without_caches(&self) -> Self {
        Self {
            stage: self.stage.clone(),
            untouched: self.untouched.clone(),
            log: self.log.clone(),
            epochs: self.epochs.clone(),
            resolver: Resolver::default(),
            ..*self
        }
    }

    /// The timeline after every event.
    pub fn latest(&self) -> &Timeline {
        &self.epochs[self.epochs.len() - 1].timeline
    }

    /// The scene at a time, and when it next changes.
    pub fn scene(&mut self, time: Time) -> Result<(Arc<Node>, End)> {
        let index = self.epochs.partition_point(|epoch| epoch.from <= time) - 1;
        if std::mem::replace(&mut self.resolved, index) != index {
            self.forget_scene();
        }
        let Epoch { shift, timeline, .. } = &self.epochs[index];
        let (scene, span) = self.resolver.resolve(&self.stage, timeline, time + *shift, self.effort)?;
        Ok((scene, (span.until() + -*shift).min(self.epochs.get(index + 1).map(|next| next.from).into())))
    }

    /// For asking about styles at the time of the last call of [`Self::scene`].
    pub fn pass(&self, time: Time) -> crate::scene::Pass<'_> {
        let Epoch { shift, timeline, .. } = &self.epochs[self.resolved];
        self.resolver.pass(&self.stage, timeline, time + *shift, self.effort.serial())
    }

    pub fn forget_scene(&mut self) {
        self.resolver = Resolver::default();
    }

    pub fn record(&mut self, time: Time, event: Event) -> Result<()> {
        let index = self.log.partition_point(|(earlier, _)| *earlier <= time);
        if index == self.log.len() {
            self.dispatch(time, &event)?;
            self.log.push((time, event));
            return Ok(());
        }
        let mut log = self.log.clone();
        log.insert(index, (time, event));
        self.replay(log)
    }

    /// Starts again with another log. If that fails, nothing has changed.
    pub fn replay(&mut self, log: Vec<(Time, Event)>) -> Result<()> {
        let mut fresh = Self::new(self.stage.clone(), self.untouched.clone(), self.effort);
        log.into_iter().try_for_each(|(time, event)| fresh.record(time, event))?;
        *self = fresh;
        Ok(())
    }

    fn dispatch(&mut self, time: Time, event: &Event) -> Result<()> {
        let at = |x: &f64, y: &f64| Point::new(*x, *y);
        match event {
            Event::Move(x, y) => self.point(time, at(x, y)).map(drop),
            Event::Down(x, y) => self.press(time, at(x, y)),
            Event::Up(x, y) => self.release(time, at(x, y)),
            Event::Click(x, y) => self.press(time, at(x, y)).and_then(|()| self.release(time, at(x, y))),
            Event::Key(key) => {
                let focused = self.interaction(time).focused.unwrap_or(ElementId::ROOT);
                self.raise(time, "keydown", self.ancestry(focused));
                self.change(time, |timeline, now| Ok(timeline.signal(now, Signal::Key(*key))))
            }
            Event::Begin(id) | Event::End(id) => {
                let score = &self.untouched.score;
                let timed = score.dom.by_id(id).and_then(|element| score.timed_index(element));
                let timed = timed.ok_or_else(|| Error::argument(format!("no animation has the id {}", quote(id))))?;
                self.call(time, timed, if matches!(event, Event::Begin(_)) { Edge::Begin } else { Edge::End })
            }
        }
    }

    /// Changes the latest timeline at a time. `change` says whether the scene may now be different.
    fn change(&mut self, time: Time, change: impl FnOnce(&mut Timeline, Time) -> Result<bool>) -> Result<()> {
        let last = self.epochs.len() - 1;
        let Epoch { shift, timeline, .. } = &mut self.epochs[last];
        if change(timeline, time + *shift)? {
            self.forget_scene();
        }
        Ok(())
    }

    fn call(&mut self, time: Time, timed: usize, edge: Edge) -> Result<()> {
        self.change(time, |timeline, now| {
            timeline.call(now, timed, edge);
            Ok(true)
        })
    }

    fn raise(&mut self, time: Time, name: &'static str, targets: impl IntoIterator<Item = ElementId>) {
        for target in targets {
            let _ = self.change(time, |timeline, now| Ok(timeline.signal(now, Signal::Event(target, name))));
        }
    }

    fn ancestry(&self, element: ElementId) -> Vec<ElementId> {
        self.untouched.score.dom.ancestry(element).collect()
    }

    fn interaction(&self, time: Time) -> Interaction {
        self.latest().interaction(time + self.epochs[self.epochs.len() - 1].shift).0
    }

    fn interact(&mut self, time: Time, interaction: Interaction) -> Result<()> {
        self.change(time, |timeline, now| timeline.interact(now, interaction))
    }

    fn point(&mut self, time: Time, point: Point) -> Result<Interaction> {
        let mut hovered = Vec::new();
        if self.untouched.environment.viewport.to_rect().contains(point) {
            hovered = hit(&self.scene(time)?.0, point);
            hovered.extend(hovered.is_empty().then_some(ElementId::ROOT));
        }
        let before = self.interaction(time);
        if hovered != before.hovered {
            let only_in = |these: &[ElementId], those: &[ElementId]| {
                these.iter().copied().filter(|element| !those.contains(element)).collect::<Vec<_>>()
            };
            self.raise(time, "mouseout", before.hovered.clone());
            self.raise(time, "mouseleave", only_in(&before.hovered, &hovered));
            self.raise(time, "mouseover", hovered.clone());
            self.raise(time, "mouseenter", only_in(&hovered, &before.hovered));
        }
        if self.log.iter().rev().find_map(|(_, event)| position(event)) != Some(point) {
            self.raise(time, "mousemove", hovered.clone());
        }
        let after = Interaction { hovered, ..before };
        self.interact(time, after.clone()).map(|()| after)
    }

    fn press(&mut self, time: Time, point: Point) -> Result<()> {
        let before = self.point(time, point)?;
        self.raise(time, "mousedown", before.hovered.clone());
        let score = self.untouched.score.clone();
        // As in Chromium, listening for the focus is enough to be able to take it.
        let focusable = |&id: &ElementId| {
            let listens = ["focus", "focusin", "blur", "focusout"]
                .into_iter()
                .any(|name| score.listens_for(Signal::Event(id, name)));
            listens || score.dom[id].attribute("tabindex").is_some() || score.dom[id].tag() == "a"
        };
        let focused = before.hovered.iter().copied().find(focusable);
        for (element, own, bubbling) in [(before.focused, "blur", "focusout"), (focused, "focus", "focusin")] {
            if let Some(element) = element.filter(|_| focused != before.focused) {
                self.raise(time, own, [element]);
                self.raise(time, bubbling, self.ancestry(element));
            }
        }
        self.interact(time, Interaction { pressed: before.hovered.clone(), focused, ..before })
    }

    fn release(&mut self, time: Time, point: Point) -> Result<()> {
        let before = self.point(time, point)?;
        self.raise(time, "mouseup", before.hovered.clone());
        let clicked: Vec<ElementId> =
            before.hovered.iter().copied().filter(|element| before.pressed.contains(element)).collect();
        self.interact(time, Interaction { pressed: Vec::new(), ..before })?;
        self.raise(time, "click", clicked.clone());
        let Some(&target) = clicked.first() else { return Ok(()) };
        match self.last_click.take() {
            Some((then, earlier)) if earlier == target && (time - then).as_secs() < DOUBLE_CLICK_SECONDS => {
                self.raise(time, "dblclick", clicked.clone())
            }
            _ => self.last_click = Some((time, target)),
        }
        self.follow_link(time, &clicked)
    }

    /// A link to an animation seeks to its begin, or begins it if it has none (SMIL Animation §3.6.5).
    fn follow_link(&mut self, time: Time, clicked: &[ElementId]) -> Result<()> {
        let score = self.untouched.score.clone();
        let Some(&link) = clicked.iter().find(|&&element| score.dom[element].tag() == "a") else { return Ok(()) };
        self.scene(time)?;
        let style = self.pass(time).styled(link).0.lineage.style;
        let target = score.dom.by_url(style.keyword(crate::value::Attr::Href));
        let Some(timed) = target.and_then(|target| score.timed_index(target)) else { return Ok(()) };
        let shift = self.epochs[self.epochs.len() - 1].shift;
        let Some(begin) = self.latest().seek_target(time + shift, timed) else {
            return self.call(time, timed, Edge::Begin);
        };
        let (mut timeline, interaction) = (self.latest().clone(), self.interaction(time));
        timeline.rewind(begin);
        self.epochs.push(Epoch { from: time, shift: begin - time, timeline });
        self.interact(time, interaction)
    }
}

fn position(event: &Event) -> Option<Point> {
    match *event {
        Event::Move(x, y) | Event::Down(x, y) | Event::Up(x, y) | Event::Click(x, y) => Some(Point::new(x, y)),
        _ => None,
    }
}
