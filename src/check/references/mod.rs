//! Format 1: a case lists some moments, and a reference picture for each.

mod bless;
mod case;
mod fonts;
mod play;

pub use bless::{RecordedReference, record_references};
pub use case::{CaseFrame, ReferenceCase, ReferenceRow};
