//! The values that a program gives a document from outside.

use crate::base::error::{Error, Result, quote};

/// A change to a document, which is made as it is loaded or while it plays. The public `Event` has the
/// same three variants, but is of a later stage than loading and the timeline.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Edit {
    Text {
        id: String,
        text: String,
    },
    /// An attribute or a property.
    Set {
        id: String,
        name: String,
        value: String,
    },
    /// A custom property of the root. The name may lack its `--`.
    Var {
        name: String,
        value: String,
    },
}

/// The prefixes that the name of an attribute may have.
const PREFIXES: [&str; 2] = [":xlink", ":xml"];

impl Edit {
    /// Reads `ID=TEXT`.
    pub fn parse_text(written: &str) -> Result<Self> {
        let (id, text) = split_at_equals(written, "ID=TEXT")?;
        Ok(Self::Text {
            id: id.into(),
            text: text.into(),
        })
    }

    /// Reads `ID:NAME=VALUE`. An id may have colons of its own.
    pub fn parse_set(written: &str) -> Result<Self> {
        const FORM: &str = "ID:NAME=VALUE";

        let (key, value) = split_at_equals(written, FORM)?;
        let before_last_colon = key.rsplit_once(':').map_or("", |(before, _)| before);
        let id = PREFIXES
            .iter()
            .find_map(|prefix| before_last_colon.strip_suffix(prefix))
            .unwrap_or(before_last_colon);
        if id.is_empty() || key.ends_with(':') {
            return Err(not_like(written, FORM));
        }

        Ok(Self::Set {
            id: id.into(),
            name: key[id.len() + 1..].into(),
            value: value.into(),
        })
    }

    /// Reads `NAME=VALUE`.
    pub fn parse_var(written: &str) -> Result<Self> {
        let (name, value) = split_at_equals(written, "NAME=VALUE")?;
        Ok(Self::Var {
            name: name.into(),
            value: value.into(),
        })
    }
}

/// The name of a custom property, with its `--`.
pub fn custom_property_name(name: &str) -> String {
    format!("--{}", name.strip_prefix("--").unwrap_or(name))
}

fn split_at_equals<'a>(written: &'a str, form: &str) -> Result<(&'a str, &'a str)> {
    let parts = written.split_once('=').filter(|(key, _)| !key.is_empty());
    parts.ok_or_else(|| not_like(written, form))
}

fn not_like(written: &str, form: &str) -> Error {
    Error::argument(format!("{} is not like {form}", quote(written)))
}
