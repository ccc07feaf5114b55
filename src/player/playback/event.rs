//! What a user or a program can do to a document.

use std::fmt;
use std::str::FromStr;

use kurbo::Point;

use crate::base::error::{Error, Result, quote};
use crate::base::syntax::number;
use crate::document::Edit;
use crate::timing::Time;

/// Something that a user does, or a value that a program sets. Positions are in the pixels of a frame, and the pointer first moves
/// there.
///
/// It displays and parses as the command line writes it, such as `click@10,20`, `key=a`,
/// `begin#spin` or `set#bar:width=40`.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Event {
    /// The pointer moves.
    Move(f64, f64),
    /// The button goes down.
    Down(f64, f64),
    /// The button comes up, which is a click on whatever it also went down on.
    Up(f64, f64),
    /// The button goes down and comes up.
    Click(f64, f64),
    /// The pointer moves onto the element with this id, wherever that is.
    Hover(String),
    /// The pointer moves onto the element with this id, and clicks.
    ClickOn(String),
    /// The pointer leaves the picture.
    Leave,
    /// A key is typed, for `accessKey()`.
    Key(char),
    /// `beginElement()` on the animation with this id.
    Begin(String),
    /// `endElement()` on the animation with this id.
    End(String),
    /// Replaces an element's text, as [`LoadOptions::text`](crate::LoadOptions::text) does.
    Text {
        /// The element's id.
        id: String,
        /// Never read as markup.
        text: String,
    },
    /// Sets a property, an attribute that is drawn, the `class`, the `style` or a `data-` attribute, as
    /// [`LoadOptions::set`](crate::LoadOptions::set) does. Transitions and CSS animations start from it.
    Set {
        /// The element's id.
        id: String,
        /// Such as `fill`, `width` or `class`.
        name: String,
        /// As the document would write it.
        value: String,
    },
    /// Sets a custom property on the root. Transitions start from it.
    Var {
        /// With or without its `--`.
        name: String,
        /// As CSS would write it.
        value: String,
    },
}

impl Event {
    /// Parses a time and an event, as in `1.5s:click@10,20`.
    pub fn parse_timed(text: &str) -> Result<(Time, Self)> {
        // The time may have colons of its own, and so may what follows.
        let split = text
            .match_indices(':')
            .find(|(index, _)| text[index + 1..].starts_with(char::is_alphabetic));
        let (index, _) = split.ok_or_else(|| {
            Error::argument(format!("{} is not like 1.5s:click@10,20", quote(text)))
        })?;
        Ok((text[..index].parse()?, text[index + 1..].parse()?))
    }

    /// An [`Event::Text`].
    pub fn text(id: impl Into<String>, text: impl Into<String>) -> Self {
        Self::Text {
            id: id.into(),
            text: text.into(),
        }
    }

    /// An [`Event::Set`].
    pub fn set(id: impl Into<String>, name: impl Into<String>, value: impl Into<String>) -> Self {
        Self::Set {
            id: id.into(),
            name: name.into(),
            value: value.into(),
        }
    }

    /// An [`Event::Var`].
    pub fn var(name: impl Into<String>, value: impl Into<String>) -> Self {
        Self::Var {
            name: name.into(),
            value: value.into(),
        }
    }

    /// What the event sets, if it is a value from outside.
    pub(crate) fn edit(&self) -> Option<Edit> {
        match self.clone() {
            Self::Text { id, text } => Some(Edit::Text { id, text }),
            Self::Set { id, name, value } => Some(Edit::Set { id, name, value }),
            Self::Var { name, value } => Some(Edit::Var { name, value }),
            _ => None,
        }
    }

    fn of_edit(edit: Edit) -> Self {
        match edit {
            Edit::Text { id, text } => Self::Text { id, text },
            Edit::Set { id, name, value } => Self::Set { id, name, value },
            Edit::Var { name, value } => Self::Var { name, value },
        }
    }

    pub(crate) fn position(&self) -> Option<Point> {
        match *self {
            Self::Move(x, y) | Self::Down(x, y) | Self::Up(x, y) | Self::Click(x, y) => {
                Some(Point::new(x, y))
            }
            _ => None,
        }
    }

    /// This event at another x and y, if it has a position.
    pub fn map_position(self, change: impl FnOnce(f64, f64) -> (f64, f64)) -> Self {
        self.moved(|point| change(point.x, point.y).into())
    }

    pub(crate) fn moved(self, change: impl FnOnce(Point) -> Point) -> Self {
        let at = |make: fn(f64, f64) -> Self, x, y| {
            let point = change(Point::new(x, y));
            make(point.x, point.y)
        };

        match self {
            Self::Move(x, y) => at(Self::Move, x, y),
            Self::Down(x, y) => at(Self::Down, x, y),
            Self::Up(x, y) => at(Self::Up, x, y),
            Self::Click(x, y) => at(Self::Click, x, y),
            other => other,
        }
    }
}

impl FromStr for Event {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        if text == "leave" {
            return Ok(Self::Leave);
        }

        if let Some(rest) = text.strip_prefix("text#") {
            return Edit::parse_text(rest).map(Self::of_edit);
        }
        if let Some(rest) = text.strip_prefix("set#") {
            return Edit::parse_set(rest).map(Self::of_edit);
        }
        if let Some(rest) = text.strip_prefix("var:") {
            return Edit::parse_var(rest).map(Self::of_edit);
        }

        let parse = || {
            let (name, rest) = text.split_at(text.find(['@', '=', '#'])? + 1);
            let at = |make: fn(f64, f64) -> Self| {
                rest.split_once(',')
                    .and_then(|(x, y)| Some(make(number(x.trim())?, number(y.trim())?)))
            };
            match name {
                "move@" => at(Self::Move),
                "down@" => at(Self::Down),
                "up@" => at(Self::Up),
                "click@" => at(Self::Click),
                "key=" => rest.parse().ok().map(Self::Key),
                "hover#" if !rest.is_empty() => Some(Self::Hover(rest.to_owned())),
                "click#" if !rest.is_empty() => Some(Self::ClickOn(rest.to_owned())),
                "begin#" if !rest.is_empty() => Some(Self::Begin(rest.to_owned())),
                "end#" if !rest.is_empty() => Some(Self::End(rest.to_owned())),
                _ => None,
            }
        };

        let forms = "click#ID, hover#ID, click@X,Y, down@X,Y, up@X,Y, move@X,Y, leave, key=C, \
                     begin#ID, end#ID, text#ID=TEXT, set#ID:NAME=VALUE or var:NAME=VALUE";
        parse().ok_or_else(|| Error::argument(format!("{} is not one of {forms}", quote(text))))
    }
}

impl fmt::Display for Event {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Move(x, y) => write!(f, "move@{x},{y}"),
            Self::Down(x, y) => write!(f, "down@{x},{y}"),
            Self::Up(x, y) => write!(f, "up@{x},{y}"),
            Self::Click(x, y) => write!(f, "click@{x},{y}"),
            Self::Hover(id) => write!(f, "hover#{id}"),
            Self::ClickOn(id) => write!(f, "click#{id}"),
            Self::Leave => f.write_str("leave"),
            Self::Key(key) => write!(f, "key={key}"),
            Self::Begin(id) => write!(f, "begin#{id}"),
            Self::End(id) => write!(f, "end#{id}"),
            Self::Text { id, text } => write!(f, "text#{id}={text}"),
            Self::Set { id, name, value } => write!(f, "set#{id}:{name}={value}"),
            Self::Var { name, value } => write!(f, "var:{name}={value}"),
        }
    }
}
