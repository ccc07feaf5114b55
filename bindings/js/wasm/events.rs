//! Times and events, to and from the objects of `src/events.ts`.

use serde::Deserialize;
use serde_json::{Value, json};
use svgplay::{Event, Moment, Time};

use crate::failure::{Failure, Result};

/// Seconds, or text such as `250ms` or `50%`.
#[derive(Deserialize)]
#[serde(untagged)]
pub enum TimeArgument {
    Seconds(f64),
    Text(String),
}

/// Any kind of event. Each has only some of the fields.
#[derive(Default, Deserialize)]
#[serde(default)]
pub struct EventArgument {
    time: Option<TimeArgument>,
    r#type: String,
    id: Option<String>,
    x: f64,
    y: f64,
    key: String,
    name: String,
    /// With the type `written`, the event as the command line writes it.
    value: String,
}

impl TimeArgument {
    pub fn moment(&self) -> Result<Moment> {
        match self {
            Self::Seconds(seconds) => Ok(Moment::At(Time::from_secs(*seconds))),
            Self::Text(text) => Ok(text.parse()?),
        }
    }

    pub fn time(&self) -> Result<Time> {
        match self {
            Self::Seconds(seconds) => Ok(Time::from_secs(*seconds)),
            Self::Text(text) => Ok(text.parse()?),
        }
    }
}

impl EventArgument {
    pub fn timed(&self) -> Result<(Time, Event)> {
        match &self.time {
            Some(time) => Ok((time.time()?, self.event()?)),
            None => Ok(Event::parse_timed(&self.value)?),
        }
    }

    pub fn event(&self) -> Result<Event> {
        let Self { x, y, .. } = *self;
        Ok(match (self.r#type.as_str(), self.id.clone()) {
            ("move", _) => Event::Move(x, y),
            ("down", _) => Event::Down(x, y),
            ("up", _) => Event::Up(x, y),
            ("click", None) => Event::Click(x, y),
            ("click", Some(id)) => Event::ClickOn(id),
            ("hover", Some(id)) => Event::Hover(id),
            ("leave", _) => Event::Leave,
            ("key", _) => format!("key={}", self.key).parse()?,
            ("begin", Some(id)) => Event::Begin(id),
            ("end", Some(id)) => Event::End(id),
            ("text", Some(id)) => Event::text(id, &self.value),
            ("set", Some(id)) => Event::set(id, &self.name, &self.value),
            ("var", _) => Event::var(&self.name, &self.value),
            ("written", _) => self.value.parse()?,
            (other, _) => return Err(Failure::argument(format!("{other} is not an event"))),
        })
    }
}

pub fn timed_events(arguments: &[EventArgument]) -> Result<Vec<(Time, Event)>> {
    arguments.iter().map(EventArgument::timed).collect()
}

/// The inverse of [`EventArgument::timed`].
pub fn event_fields(time: Time, event: &Event) -> Value {
    let at = |kind, x, y| json!({ "type": kind, "x": x, "y": y });
    let on = |kind, id| json!({ "type": kind, "id": id });

    let mut fields = match event {
        Event::Move(x, y) => at("move", x, y),
        Event::Down(x, y) => at("down", x, y),
        Event::Up(x, y) => at("up", x, y),
        Event::Click(x, y) => at("click", x, y),
        Event::ClickOn(id) => on("click", id),
        Event::Hover(id) => on("hover", id),
        Event::Leave => json!({ "type": "leave" }),
        Event::Key(key) => json!({ "type": "key", "key": key }),
        Event::Begin(id) => on("begin", id),
        Event::End(id) => on("end", id),
        Event::Text { id, text } => json!({ "type": "text", "id": id, "value": text }),
        Event::Set { id, name, value } => {
            json!({ "type": "set", "id": id, "name": name, "value": value })
        }
        Event::Var { name, value } => json!({ "type": "var", "name": name, "value": value }),
        other => json!({ "type": "written", "value": other.to_string() }),
    };
    fields["time"] = time.as_secs().into();
    fields
}
