//! The timing attributes of an animation element (§3.2.1 and §3.3).

use rustc_hash::FxHashMap;

use crate::animation::signal::Signal;
use crate::base::error::{Warnings, quote, shorten};
use crate::base::spelling::{nearest, suggestion};
use crate::base::syntax::number;
use crate::document::{Dom, Element, ElementId};
use crate::timing::{Condition, Edge, End, Restart, Time, TimeList, TimingSpec};

/// Why an item of `begin` or `end` never comes.
type ItemError = &'static str;

/// What may follow an id in `begin` or `end`, for suggestions.
const EVENT_NAMES: &str = "begin end beginEvent endEvent repeatEvent load click dblclick mousedown \
    mouseup mouseover mouseout mouseenter mouseleave mousemove focus blur focusin focusout keydown";

const KEYWORDS: [&str; 4] = ["indefinite", "always", "whenNotActive", "never"];

const INVALID: ItemError = "is not a time, a syncbase or an event";

pub struct TimingReader<'a> {
    pub dom: &'a Dom,
    /// The index of each timed element.
    pub timed: FxHashMap<ElementId, usize>,
    /// The number of each signal that has been met so far.
    pub signals: FxHashMap<Signal, usize>,
}

impl TimingReader<'_> {
    /// An attribute that is not valid is ignored, as SMIL asks, with a warning.
    pub fn read(
        &mut self,
        element: &Element,
        target: Option<ElementId>,
        warnings: &mut Warnings,
    ) -> TimingSpec {
        let mut spec = TimingSpec {
            begin: self.read_list(element, "begin", target, warnings),
            end: self.read_list(element, "end", target, warnings),
            min: read(element, "min", Time::parse_clock, warnings).unwrap_or(Time::ZERO),
            max: read(element, "max", parse_duration, warnings).unwrap_or(End::Indefinite),
            restart: read(element, "restart", |text| text.parse().ok(), warnings)
                .unwrap_or(Restart::Always),
            freeze: element.attribute("fill").map(str::trim) == Some("freeze"),
            ..TimingSpec::default()
        };
        if element.attribute("begin").is_none() {
            spec.begin.offsets.push(Time::ZERO);
        }

        let dur = read(element, "dur", parse_duration, warnings).unwrap_or(End::Indefinite);
        let repeat_count = read(element, "repeatCount", parse_repeat_count, warnings);
        let repeat_dur = read(element, "repeatDur", parse_duration, warnings);
        spec.repeat(dur, repeat_count, repeat_dur);
        spec
    }

    fn read_list(
        &mut self,
        element: &Element,
        name: &str,
        target: Option<ElementId>,
        warnings: &mut Warnings,
    ) -> TimeList {
        let mut list = TimeList::default();
        for item in element
            .attribute(name)
            .unwrap_or_default()
            .split(';')
            .map(str::trim)
        {
            if !item.is_empty()
                && let Err(cause) = self.add_item(item, target, &mut list)
            {
                let message = if item.contains(',') && !item.contains('(') {
                    format!(
                        "in {name}, {} has a comma where a list needs a semicolon, so it never comes{}",
                        quote(item),
                        suggestion(Some(shorten(&item.replace(',', ";"), 60)))
                    )
                } else {
                    let suggestion = warnings.suggest(|| self.mended_item(item));
                    format!(
                        "in {name}, {} {cause}, so it never comes{suggestion}",
                        quote(item)
                    )
                };
                warnings.add(element.position, message);
            }
        }

        list.offsets.sort();
        list
    }

    /// §3.6.7.
    fn add_item(
        &mut self,
        text: &str,
        target: Option<ElementId>,
        list: &mut TimeList,
    ) -> Result<(), ItemError> {
        if text == "indefinite" {
            list.indefinite = true;
        } else if let Some(offset) = Time::parse_offset(text) {
            list.offsets.push(offset);
        } else if text.starts_with("wallclock(") {
            return Err("depends on the wall clock, which is not supported");
        } else if let Some(rest) = text
            .strip_prefix("accessKey(")
            .or(text.strip_prefix("accesskey("))
        {
            let (key, offset) = parse_access_key(rest).ok_or(INVALID)?;
            list.conditions
                .push((self.condition_for(Signal::Key(key)), offset));
        } else {
            self.add_syncbase_or_event(text, target, list)?;
        }
        Ok(())
    }

    fn add_syncbase_or_event(
        &mut self,
        text: &str,
        target: Option<ElementId>,
        list: &mut TimeList,
    ) -> Result<(), ItemError> {
        let (base, offset) = split_unescaped(text, &['+', '-', ' ']);
        let offset =
            parse_optional_offset(offset).ok_or("is not valid (a - in an id is written \\-)")?;

        let (source, name) = match split_unescaped(base, &['.']) {
            (name, "") => (target, name),
            (id, name) => {
                let file = target.map_or(ElementId::ROOT, |target| self.dom[target].file);
                (self.dom.by_id_in(file, &id.replace('\\', "")), &name[1..])
            }
        };
        let source = source.ok_or("names no element")?;
        let timed = self
            .timed
            .get(&source)
            .copied()
            .ok_or("does not name an animation");
        let repeat_count = name
            .strip_prefix("repeat(")
            .and_then(|rest| rest.strip_suffix(')'));

        let condition = match name {
            "begin" => Condition::Sync(timed?, Edge::Begin),
            "end" => Condition::Sync(timed?, Edge::End),
            "beginEvent" => Condition::Reached(timed?, Edge::Begin),
            "endEvent" => Condition::Reached(timed?, Edge::End),
            "repeatEvent" | "repeat" => Condition::Repeat(timed?, None),
            "load" | "SVGLoad" => {
                list.offsets.push(offset);
                return Ok(());
            }
            _ if let Some(count) = repeat_count => {
                Condition::Repeat(timed?, Some(count.parse().or(Err(INVALID))?))
            }
            _ if let Ok(event) = name.parse() => self.condition_for(Signal::Event(source, event)),
            _ => {
                list.conditions
                    .push((self.condition_for(Signal::Unsupported), offset));
                return Err("is not an event that svgplay raises");
            }
        };

        list.conditions.push((condition, offset));
        Ok(())
    }

    /// An item of `begin` or `end`, with its id or its event spelt as it was probably meant.
    fn mended_item(&self, item: &str) -> Option<String> {
        if let Some(id) = self.id_with_hyphen(item) {
            return Some(id.replace('-', "\\-") + &item[id.len()..]);
        }
        let (base, offset) = split_unescaped(item, &['+', '-', ' ']);
        let event = |name: &str| match name.strip_prefix("on").unwrap_or(name) {
            "hover" => Some("mouseover"),
            "start" => Some("begin"),
            "finish" => Some("end"),
            bare => {
                let names = || EVENT_NAMES.split_ascii_whitespace();
                names()
                    .find(|known| *known == bare && bare != name)
                    .or(nearest(name, names()))
            }
        };

        let meant = match split_unescaped(base, &['.']) {
            (name, "") if self.dom.by_id(name).is_some() => format!("{name}.end"),
            (name, "") => event(name).or(nearest(name, KEYWORDS))?.to_owned(),
            (id, name) if self.dom.by_id(id).is_some() => format!("{id}.{}", event(&name[1..])?),
            (id, name) => {
                let without_hash = id
                    .strip_prefix('#')
                    .filter(|id| self.dom.by_id(id).is_some());
                format!("{}{name}", without_hash.or(self.dom.nearest_id(id))?)
            }
        };
        Some(meant + offset)
    }

    /// The id that an item starts with, if that has a hyphen which is taken for a minus.
    fn id_with_hyphen<'i>(&self, item: &'i str) -> Option<&'i str> {
        let (id, _) = item.split_once('.')?;
        (id.contains('-') && self.dom.by_id(id).is_some()).then_some(id)
    }

    fn condition_for(&mut self, signal: Signal) -> Condition {
        let next = self.signals.len();
        Condition::Signal(*self.signals.entry(signal).or_insert(next))
    }
}

fn read<T>(
    element: &Element,
    name: &str,
    parse: impl Fn(&str) -> Option<T>,
    warnings: &mut Warnings,
) -> Option<T> {
    let text = element.attribute(name)?;
    let value = parse(text.trim());

    if value.is_none() {
        let suggestion = warnings.suggest(|| {
            let keywords = KEYWORDS.into_iter().filter(|word| parse(word).is_some());
            let tidied = text.replace(' ', "").replace(',', ".").replace("sec", "s");
            let keyword = nearest(text.trim(), keywords).map(str::to_owned);
            keyword.or(parse(&tidied).map(|_| tidied))
        });
        let message = format!("{name}={} is not valid, so it is ignored", quote(text));
        warnings.add(element.position, message + &suggestion);
    }
    value
}

fn parse_duration(text: &str) -> Option<End> {
    match text {
        "indefinite" | "media" => Some(End::Indefinite),
        _ => Time::parse_clock(text)
            .filter(|time| *time > Time::ZERO)
            .map(End::At),
    }
}

fn parse_repeat_count(text: &str) -> Option<f64> {
    match text {
        "indefinite" => Some(f64::INFINITY),
        _ => number(text).filter(|count| *count > 0.0),
    }
}

/// What follows `accessKey(`. The key may itself be a parenthesis.
fn parse_access_key(text: &str) -> Option<(char, Time)> {
    let mut characters = text.chars();
    let key = characters.next()?;
    let offset = characters.as_str().strip_prefix(')')?;
    Some((key, parse_optional_offset(offset)?))
}

fn parse_optional_offset(text: &str) -> Option<Time> {
    if text.trim().is_empty() {
        Some(Time::ZERO)
    } else {
        Time::parse_offset(text)
    }
}

/// Splits before the first of `marks` that has no backslash in front of it.
fn split_unescaped<'a>(text: &'a str, marks: &[char]) -> (&'a str, &'a str) {
    let found = text
        .match_indices(marks)
        .find(|(index, _)| !text[..*index].ends_with('\\'));
    text.split_at(found.map_or(text.len(), |(index, _)| index))
}
