//! Tests of what documents draw: against references, against snapshots, and against each other.
//!
//! Manifests and documents go in, and [`Verdict`]s and reports come out. Most tests need only
//! [`assert_snapshot`](crate::assert_snapshot) and [`diff`](crate::diff). This module is for programs that run
//! whole folders as `svgplay check` does, or that show a comparison.

mod causes;
pub(crate) mod diff;
#[cfg_attr(not(feature = "check"), allow(dead_code))]
mod image;
#[cfg_attr(not(feature = "check"), allow(dead_code))]
mod moments;
#[cfg(feature = "export")]
mod side_by_side;
#[cfg_attr(not(feature = "check"), allow(dead_code))]
mod verdict;

// These need files. `references` is format 1 of a manifest, in which a case lists pictures from
// anywhere. `snapshot` is formats 2 and 3, which svgplay records itself. `docs/testing.md` gives them all.
#[cfg(feature = "check")]
pub(crate) mod assertion;
#[cfg(feature = "check")]
mod bless;
#[cfg(feature = "check")]
mod case;
#[cfg(feature = "check")]
mod compared_frame;
#[cfg(feature = "check")]
mod discover;
#[cfg(feature = "check")]
mod manifest;
#[cfg(feature = "check")]
mod options;
#[cfg(feature = "check")]
mod pairs;
#[cfg(feature = "check")]
mod references;
#[cfg(feature = "check")]
mod reftests;
#[cfg(feature = "check")]
mod report;
#[cfg(feature = "check")]
mod sets;
#[cfg(feature = "check")]
mod setup;
#[cfg(feature = "check")]
mod snapshot;
#[cfg(feature = "check")]
mod store;
#[cfg(feature = "check")]
mod suite;

pub use diff::DocumentPair;
pub use image::{ComparedImage, Tolerance};
pub use verdict::{ComparedMoment, Verdict};
#[cfg(feature = "check")]
pub use {
    bless::Blessing,
    options::CheckOptions,
    report::CaseResult,
    setup::{CaseSetup, Expectation, References},
    suite::{ReportFormat, Suite},
};
