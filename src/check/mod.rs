//! Tests of what documents draw: against references, against snapshots, and against each other.
//!
//! Manifests and documents go in, and [`Verdict`]s and reports come out. Most tests need only
//! [`assert_snapshot`](crate::assert_snapshot) and [`diff`](crate::diff). This module is for programs that run
//! whole folders as `svgplay check` does, or that show a comparison.

// `references` is format 1 of a manifest, in which a case lists pictures from anywhere. `snapshot` is
// formats 2 and 3, which svgplay records itself. `docs/testing.md` gives them all.
pub(crate) mod assertion;
mod bless;
mod case;
mod causes;
mod compared_frame;
pub(crate) mod diff;
mod discover;
mod image;
mod manifest;
mod moments;
mod options;
mod pairs;
mod references;
mod reftests;
mod report;
mod sets;
mod setup;
#[cfg(feature = "export")]
mod side_by_side;
mod snapshot;
mod store;
mod suite;
mod verdict;

pub use bless::Blessing;
pub use diff::DocumentPair;
pub use image::{ComparedImage, Tolerance};
pub use options::CheckOptions;
pub use report::CaseResult;
pub use setup::{CaseSetup, Expectation, References};
pub use suite::{ReportFormat, Suite};
pub use verdict::{ComparedMoment, Verdict};
