//! The library's errors as the exceptions of `svgplay._errors`.

use std::str::FromStr;

use pyo3::prelude::*;
use svgplay::{Error, ErrorKind};

pub fn exception(error: Error) -> PyErr {
    let class = match error.kind() {
        ErrorKind::Io => "FileError",
        ErrorKind::Malformed => "ParseError",
        ErrorKind::Limit => "LimitError",
        ErrorKind::Argument => "ArgumentError",
        ErrorKind::Timeout => "DeadlineError",
        _ => "Error",
    };
    raise(class, &error.to_string(), error.line())
}

pub fn bad_argument(message: &str) -> PyErr {
    raise("ArgumentError", message, None)
}

pub fn parse<T: FromStr<Err = Error>>(text: &str) -> PyResult<T> {
    text.parse().map_err(exception)
}

fn raise(class: &str, message: &str, line: Option<u32>) -> PyErr {
    Python::attach(|py| {
        let made = py
            .import("svgplay._errors")
            .and_then(|errors| errors.call_method1(class, (message, line)));
        made.map_or_else(|failure| failure, PyErr::from_value)
    })
}
