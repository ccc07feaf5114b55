//! Tests of what documents draw: against references, against snapshots, and against each other.
//!
//! `references` is format 1 of a manifest, in which a case lists pictures from anywhere.
//! `snapshot` is format 2, which svgplay records itself. `docs/conformance.md` gives both.

mod assertion;
mod bless;
mod case;
mod checker;
mod diff;
mod discover;
mod film;
mod image;
mod manifest;
mod moments;
mod references;
#[cfg(feature = "cli")]
mod report;
#[cfg(feature = "cli")]
mod side_by_side;
mod snapshot;
mod store;
mod verdict;

pub use assertion::{SnapshotOptions, assert_same, assert_snapshot};
pub use bless::{Blessing, bless};
pub use case::TestCase;
pub use checker::Checker;
pub use diff::{DiffOptions, Difference, DocumentPair, diff};
pub use discover::discover;
pub use image::{ComparedImage, Tolerance};
pub use manifest::Manifest;
pub use references::ReferenceCase;
#[cfg(feature = "cli")]
pub use report::{CaseResult, html_page, json_summary, junit_xml};
#[cfg(feature = "cli")]
pub use side_by_side::SideBySide;
pub use verdict::Verdict;
