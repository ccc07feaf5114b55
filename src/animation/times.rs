//! The timing attributes of a SMIL element.

use rustc_hash::FxHashMap;

use crate::document::{Dom, Element, ElementId};
use crate::error::{Warnings, quote};
use crate::syntax::number;
use crate::timing::{Condition, Edge, End, Restart, Spec, Time, TimeList};

/// Something that a user does, which a `begin` or `end` may wait for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Signal {
    Event(ElementId, &'static str),
    Key(char),
}

/// The events that svgplay raises, under each name that they go by.
const EVENTS: [(&str, &str); 25] = [
    ("click", "click"),
    ("activate", "click"),
    ("DOMActivate", "click"),
    ("dblclick", "dblclick"),
    ("mousedown", "mousedown"),
    ("pointerdown", "mousedown"),
    ("mouseup", "mouseup"),
    ("pointerup", "mouseup"),
    ("mouseover", "mouseover"),
    ("pointerover", "mouseover"),
    ("mouseout", "mouseout"),
    ("pointerout", "mouseout"),
    ("mouseenter", "mouseenter"),
    ("pointerenter", "mouseenter"),
    ("mouseleave", "mouseleave"),
    ("pointerleave", "mouseleave"),
    ("mousemove", "mousemove"),
    ("pointermove", "mousemove"),
    ("focus", "focus"),
    ("blur", "blur"),
    ("focusin", "focusin"),
    ("DOMFocusIn", "focusin"),
    ("focusout", "focusout"),
    ("DOMFocusOut", "focusout"),
    ("keydown", "keydown"),
];

pub struct TimingReader<'a> {
    pub dom: &'a Dom,
    /// The index of each timed element.
    pub timed: &'a FxHashMap<ElementId, usize>,
    pub signals: FxHashMap<Signal, usize>,
}

impl TimingReader<'_> {
    /// An attribute that is not valid is ignored, as SMIL asks, with a warning.
    pub fn read(&mut self, element: &Element, target: Option<ElementId>, warnings: &mut Warnings) -> Spec {
        let mut spec = Spec {
            begin: self.list(element, "begin", target, warnings),
            end: self.list(element, "end", target, warnings),
            ..Spec::default()
        };
        if element.attribute("begin").is_none() {
            spec.begin.offsets.push(Time::ZERO);
        }
        let duration = |text: &str| match text {
            "indefinite" | "media" => Some(End::Indefinite),
            _ => Time::parse_clock(text).filter(|time| *time > Time::ZERO).map(End::At),
        };
        let count =
            |text: &str| if text == "indefinite" { Some(f64::INFINITY) } else { number(text).filter(|n| *n > 0.0) };
        let restart = |text: &str| match text {
            "always" => Some(Restart::Always),
            "whenNotActive" => Some(Restart::WhenNotActive),
            "never" => Some(Restart::Never),
            _ => None,
        };
        spec.repeat(
            attribute(element, "dur", duration, warnings).unwrap_or(End::Indefinite),
            attribute(element, "repeatCount", count, warnings),
            attribute(element, "repeatDur", duration, warnings),
        );
        spec.min = attribute(element, "min", Time::parse_clock, warnings).unwrap_or(Time::ZERO);
        spec.max = attribute(element, "max", duration, warnings).unwrap_or(End::Indefinite);
        spec.restart = attribute(element, "restart", restart, warnings).unwrap_or(Restart::Always);
        spec.freeze = element.attribute("fill").map(str::trim) == Some("freeze");
        spec
    }

    fn list(&mut self, element: &Element, name: &str, target: Option<ElementId>, warnings: &mut Warnings) -> TimeList {
        let mut list = TimeList::default();
        let items = element.attribute(name).unwrap_or_default().split(';').map(str::trim);
        for item in items.filter(|item| !item.is_empty()) {
            if let Err(cause) = self.item(item, target, &mut list) {
                warnings.add(element.position, format!("in {name}, {} {cause}, so it never comes", quote(item)));
            }
        }
        list.offsets.sort();
        list
    }

    fn item(&mut self, text: &str, target: Option<ElementId>, list: &mut TimeList) -> Result<(), &'static str> {
        const INVALID: &str = "is not a time, a syncbase or an event";
        if text == "indefinite" {
            list.indefinite = true;
            return Ok(());
        } else if let Some(offset) = Time::parse_offset(text) {
            list.offsets.push(offset);
            return Ok(());
        } else if text.starts_with("wallclock(") {
            return Err("depends on the wall clock, which is not supported");
        }
        let offset = |text: &str| if text.trim().is_empty() { Some(Time::ZERO) } else { Time::parse_offset(text) };
        if let Some(rest) = text.strip_prefix("accessKey(").or(text.strip_prefix("accesskey(")) {
            let mut characters = rest.chars();
            let (key, rest) = characters.next().zip(characters.as_str().strip_prefix(')')).ok_or(INVALID)?;
            list.conditions.push((self.signal(Signal::Key(key)), offset(rest).ok_or(INVALID)?));
            return Ok(());
        }
        let (base, rest) = split_unescaped(text, &['+', '-', ' ']);
        let offset = offset(rest).ok_or("is not valid (a - in an id is written \\-)")?;
        let (source, event) = match split_unescaped(base, &['.']) {
            (event, "") => (target, event),
            (id, event) => (self.dom.by_id(&id.replace('\\', "")), &event[1..]),
        };
        let source = source.ok_or("names no element")?;
        let timed = self.timed.get(&source).copied().ok_or("does not name an animation");
        let condition = match event {
            "begin" => Condition::Sync(timed?, Edge::Begin),
            "end" => Condition::Sync(timed?, Edge::End),
            "beginEvent" => Condition::Reached(timed?, Edge::Begin),
            "endEvent" => Condition::Reached(timed?, Edge::End),
            "repeatEvent" | "repeat" => Condition::Repeat(timed?, None),
            "load" | "SVGLoad" => {
                list.offsets.push(offset);
                return Ok(());
            }
            _ => match event.strip_prefix("repeat(").and_then(|rest| rest.strip_suffix(')')) {
                Some(count) => Condition::Repeat(timed?, Some(count.parse().map_err(|_| INVALID)?)),
                None => {
                    let known = EVENTS.iter().find(|(name, _)| *name == event).map(|(_, name)| *name);
                    // An event that never comes still leaves an interval open-ended.
                    list.conditions.push((self.signal(Signal::Event(source, known.unwrap_or_default())), offset));
                    return known.map(drop).ok_or("is not an event that svgplay raises");
                }
            },
        };
        list.conditions.push((condition, offset));
        Ok(())
    }

    fn signal(&mut self, signal: Signal) -> Condition {
        let next = self.signals.len();
        Condition::Signal(*self.signals.entry(signal).or_insert(next))
    }
}

fn attribute<T>(
    element: &Element,
    name: &str,
    parse: impl Fn(&str) -> Option<T>,
    warnings: &mut Warnings,
) -> Option<T> {
    let text = element.attribute(name)?;
    let value = parse(text.trim());
    if value.is_none() {
        warnings.add(element.position, format!("{name}={} is not valid, so it is ignored", quote(text)));
    }
    value
}

/// Splits before the first of `marks` that has no backslash in front of it.
fn split_unescaped<'a>(text: &'a str, marks: &[char]) -> (&'a str, &'a str) {
    let found = text.match_indices(marks).find(|(index, _)| !text[..*index].ends_with('\\'));
    text.split_at(found.map_or(text.len(), |(index, _)| index))
}
