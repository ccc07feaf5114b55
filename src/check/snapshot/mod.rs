//! Formats 2 and 3: svgplay's own record of a document over its whole timeline.
//!
//! A snapshot keeps the document as it was, and a fingerprint of each moment. A frame that has its
//! fingerprint is the same. For one that has not, the kept document is drawn again, and if that
//! still has the fingerprint, but for rounding, it stands for the old picture. If it does not, then
//! fonts, links or svgplay itself have changed, and the fingerprints and a few real pictures must
//! do.

mod case;
mod digest;
mod drawn_with;
mod record;
mod row;
mod verify;
mod warnings;

pub use case::{CurrentDocument, SnapshotCase};
pub use drawn_with::{DrawnWith, SnapshotSet};
pub use record::{EarlierCanvas, Recording};
pub use row::{FORMAT, FORMAT_WITH_OPTIONS, SnapshotRow, SnapshotSettings, StoredFile};
