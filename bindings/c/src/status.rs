//! Turns errors and panics into statuses, each with a message for the thread that had it.

use std::cell::RefCell;
use std::ffi::{CString, c_char};
use std::fmt::Display;
use std::panic::{AssertUnwindSafe, catch_unwind};

use svgplay::{Error, ErrorKind};

/// Whether a call worked, and the broad cause if it did not. Later releases may add others.
pub type SvgplayStatus = i32;

pub const SVGPLAY_OK: SvgplayStatus = 0;
/// An argument makes no sense, or is NULL.
pub const SVGPLAY_ERROR_ARGUMENT: SvgplayStatus = 1;
/// A file could not be read.
pub const SVGPLAY_ERROR_IO: SvgplayStatus = 2;
/// The input is not an SVG document.
pub const SVGPLAY_ERROR_MALFORMED: SvgplayStatus = 3;
/// The input is past one of the limits that the manual lists.
pub const SVGPLAY_ERROR_LIMIT: SvgplayStatus = 4;
/// The time limit passed. A player is as it was before the call.
pub const SVGPLAY_ERROR_TIMEOUT: SvgplayStatus = 5;
/// A fault in the library. A player that has had one can only be freed.
pub const SVGPLAY_ERROR_INTERNAL: SvgplayStatus = 6;

#[derive(Default)]
struct LastError {
    message: CString,
    line: u32,
}

thread_local! {
    static LAST_ERROR: RefCell<LastError> = RefCell::default();
}

/// Why this thread's last failed call failed, as one line of UTF-8. It is never NULL, and is valid
/// until another call fails on this thread.
#[unsafe(no_mangle)]
pub extern "C" fn svgplay_last_error() -> *const c_char {
    let message = LAST_ERROR.try_with(|error| error.borrow().message.as_ptr());
    message.unwrap_or(c"".as_ptr())
}

/// The line of the document that the last error is about, from 1, or 0 if it is about none.
#[unsafe(no_mangle)]
pub extern "C" fn svgplay_last_error_line() -> u32 {
    LAST_ERROR
        .try_with(|error| error.borrow().line)
        .unwrap_or(0)
}

/// Runs the body of a function that C calls. No panic gets past it.
pub fn guard(work: impl FnOnce() -> svgplay::Result<()>) -> SvgplayStatus {
    match catch_unwind(AssertUnwindSafe(work)) {
        Ok(Ok(())) => SVGPLAY_OK,
        Ok(Err(error)) => fail(status_of(error.kind()), &error, error.line()),
        Err(panic) => {
            let cause = panic.downcast_ref::<String>().map(String::as_str);
            let cause = cause.or(panic.downcast_ref::<&str>().copied());
            internal_error(cause.unwrap_or("it has panicked"))
        }
    }
}

pub fn internal_error(cause: &str) -> SvgplayStatus {
    fail(
        SVGPLAY_ERROR_INTERNAL,
        format!("a fault in svgplay: {cause}"),
        None,
    )
}

pub fn bad_argument(message: impl Display) -> Error {
    Error::new(ErrorKind::Argument, message)
}

/// A text for C. Control characters are escaped, so it has no NUL.
pub fn c_string(text: impl Display) -> CString {
    CString::new(svgplay::printable(&text.to_string())).unwrap_or_default()
}

fn fail(status: SvgplayStatus, message: impl Display, line: Option<u32>) -> SvgplayStatus {
    let error = LastError {
        message: c_string(message),
        line: line.unwrap_or(0),
    };
    // A thread that is ending has nowhere to keep it.
    _ = LAST_ERROR.try_with(|last| last.replace(error));
    status
}

fn status_of(kind: ErrorKind) -> SvgplayStatus {
    match kind {
        ErrorKind::Argument => SVGPLAY_ERROR_ARGUMENT,
        ErrorKind::Io => SVGPLAY_ERROR_IO,
        ErrorKind::Malformed => SVGPLAY_ERROR_MALFORMED,
        ErrorKind::Limit => SVGPLAY_ERROR_LIMIT,
        ErrorKind::Timeout => SVGPLAY_ERROR_TIMEOUT,
        _ => SVGPLAY_ERROR_INTERNAL,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_panic_becomes_a_status_with_its_message() {
        assert_eq!(guard(|| panic!("no\0{}", "good")), SVGPLAY_ERROR_INTERNAL);

        let message = LAST_ERROR.with_borrow(|error| error.message.clone().into_string().unwrap());
        assert!(message.starts_with("a fault in svgplay: no") && message.ends_with("good"));
    }
}
