//! Finding and reading documents, and writing files without losing any, as the `svgplay` program
//! does.
//!
//! A file is written under a temporary name and renamed once it is whole, so an error, a signal or
//! a timeout leaves an earlier one as it was. A file that was read is never written.

// Blessing writes plain files. Streams, files that can be gone back in and ffmpeg are for exports.
#[cfg(feature = "check")]
#[cfg_attr(not(feature = "export"), allow(dead_code))]
mod destination;
#[cfg(feature = "check")]
mod folders;
mod input;
#[cfg(feature = "check")]
#[cfg_attr(not(feature = "export"), allow(dead_code))]
mod output;
#[cfg(feature = "check")]
mod protected;
mod resolved_path;
#[cfg(feature = "check")]
#[cfg_attr(not(feature = "export"), allow(dead_code))]
mod unfinished;

pub use input::{documents_below, has_extension, read_limited, split_fragment};
pub use resolved_path::ResolvedPath;
#[cfg(feature = "check")]
pub use {output::write, unfinished::discard_unfinished_and_exit};

#[cfg(feature = "check")]
pub(crate) use {
    destination::Destination,
    folders::{files_in, is_plainly_below, way_from, with_slashes},
    input::{search, search_for, without_fragment},
    output::Outputs,
    protected::ProtectedFiles,
    unfinished::defer_signals,
};
#[cfg(feature = "export")]
pub(crate) use {
    output::OutputFile,
    unfinished::{ChildProcess, TemporaryFile, discard_overdue},
};
