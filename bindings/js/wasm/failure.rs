//! The library's errors, as `src/errors.ts` reads them.

use serde_json::json;
use svgplay::{Error, ErrorKind};
use wasm_bindgen::JsValue;

pub type Result<T> = std::result::Result<T, Failure>;

/// An error that is thrown as a string of JSON. Whatever else is thrown has cut a call short.
pub struct Failure(Error);

impl Failure {
    pub fn argument(message: impl std::fmt::Display) -> Self {
        Self(Error::new(ErrorKind::Argument, message))
    }
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        Self(error)
    }
}

impl From<serde_json::Error> for Failure {
    fn from(error: serde_json::Error) -> Self {
        Self::argument(error)
    }
}

impl From<Failure> for JsValue {
    fn from(Failure(error): Failure) -> Self {
        let kind = match error.kind() {
            ErrorKind::Io => "file",
            ErrorKind::Malformed => "parse",
            ErrorKind::Limit => "limit",
            ErrorKind::Argument => "argument",
            _ => "other",
        };
        let fields = json!({ "kind": kind, "message": error.to_string(), "line": error.line() });
        fields.to_string().into()
    }
}
