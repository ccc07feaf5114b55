//! Conformance playback: cases from manifests, rendered and compared with their references.

mod bless;
mod checker;
mod compare;
mod fonts;
mod manifest;
mod report;

pub use bless::{bless, start_manifests};
pub use checker::{Checker, Verdict};
#[cfg(feature = "viewer")]
pub use compare::OpaqueImage;
pub use manifest::{Case, read_all};
pub use report::report;
