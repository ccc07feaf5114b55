//! Exports from the window: the user's `choices` in; a `command` line out, and the files that it writes.
//!
//! The options of an export are read from its command line by the program's own parser. So the line
//! that the dialog shows cannot come to mean anything else.

mod choices;
mod command;
mod destination;
mod job;
mod ticket;

pub use choices::{ExportChoices, ExportField, ExportRequest, ExportSubject};
pub use command::{CommandOptions, CommandReader};
pub use destination::frame_path;
pub use job::ExportOrder;
pub use ticket::{ExportHandle, ExportTicket};
