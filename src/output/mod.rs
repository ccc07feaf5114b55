//! Writing files without losing any.
//!
//! A file is written under a temporary name and renamed once it is whole, so an error, a signal or
//! a timeout leaves an earlier one as it was. A file that was read is never written.

mod destination;
mod file;
mod protected;
mod unfinished;

pub use destination::Destination;
pub use file::{OutputFile, Outputs};
pub use protected::ProtectedFiles;
pub use unfinished::{
    ChildProcess, TemporaryFile, defer_signals, discard_overdue, discard_unfinished_and_exit,
};
