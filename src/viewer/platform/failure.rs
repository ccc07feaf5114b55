//! The error for when the system does not give the window what it needs.

use std::fmt::Display;

use crate::{Error, ErrorKind};

pub fn failure(what: &str, cause: impl Display) -> Error {
    Error::new(ErrorKind::Io, format!("{what}: {cause}"))
}
