//! A line of a manifest in format 2 or 3.

use std::num::NonZeroU32;

use serde::{Deserialize, Serialize};

use super::drawn_with::DrawnWith;
use crate::base::syntax::Decimal;
use crate::{Time, Timing};

pub const FORMAT: u64 = 2;

/// The format of a row that has `drawn_with`. A release that would ignore that refuses the row.
pub const FORMAT_WITH_OPTIONS: u64 = 3;

#[derive(Clone, Debug, Deserialize, Serialize)]
pub struct SnapshotRow {
    pub format: u64,
    /// From the manifest's folder, with slashes.
    pub file: String,
    /// The document's own.
    pub size: (f64, f64),
    /// The width and the height of the pictures.
    pub width: NonZeroU32,
    pub height: NonZeroU32,
    pub duration: Option<f64>,
    #[serde(rename = "loop")]
    pub repeat: Option<LoopRow>,
    pub warnings: Vec<String>,
    /// Where it was recorded. Others may round some pixels otherwise.
    pub platform: String,
    /// The checksum of the files that the document links to, if it does. Older rows never have it.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub links_crc32: Option<u32>,
    #[serde(default, skip_serializing_if = "DrawnWith::is_empty")]
    pub drawn_with: DrawnWith,
    pub digest: StoredFile,
    pub pictures: Vec<StoredPicture>,
    #[serde(flatten)]
    pub settings: SnapshotSettings,
}

/// What people may write in a row. Recording it again keeps these.
#[derive(Clone, Debug, Default, Deserialize, Serialize)]
pub struct SnapshotSettings {
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub id: Option<String>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub events: Vec<String>,
    #[serde(flatten)]
    pub unknown_fields: serde_json::Map<String, serde_json::Value>,
}

#[derive(Clone, Copy, Debug, Deserialize, Serialize)]
pub struct LoopRow {
    pub start: f64,
    pub period: f64,
}

/// A file that was written for a snapshot.
#[derive(Clone, Debug, Default, Deserialize, Serialize)]
pub struct StoredFile {
    /// From the manifest's folder, with slashes.
    pub file: String,
    /// Tells that the file is still the one that was written.
    pub crc32: u32,
}

#[derive(Clone, Debug, Deserialize, Serialize)]
pub struct StoredPicture {
    pub time: f64,
    #[serde(flatten)]
    pub stored: StoredFile,
}

impl SnapshotRow {
    /// The fields that format 1 did not have.
    pub const FIELDS: [&str; 10] = [
        "format",
        "size",
        "duration",
        "loop",
        "warnings",
        "platform",
        "links_crc32",
        "drawn_with",
        "digest",
        "pictures",
    ];

    pub fn canvas(&self) -> (u32, u32) {
        (self.width.get(), self.height.get())
    }

    pub fn stored_files(&self) -> impl Iterator<Item = &StoredFile> {
        let pictures = self.pictures.iter().map(|picture| &picture.stored);
        pictures.chain([&self.digest])
    }

    /// `None` if a document plays as long as was recorded.
    pub fn timing_change(&self, timing: Timing) -> Option<String> {
        let before = describe_timing(self.duration, self.repeat);
        let after = describe_timing(timing.duration.map(to_seconds), LoopRow::of(timing));

        let article = if after.starts_with("endless") {
            "an"
        } else {
            "a"
        };
        (before != after).then(|| format!("{before} became {article} {after}"))
    }
}

impl LoopRow {
    pub fn of(timing: Timing) -> Option<Self> {
        timing.repeat.map(|repeat| Self {
            start: to_seconds(repeat.start),
            period: to_seconds(repeat.period),
        })
    }
}

/// To the microsecond, so that it is short and reads back as it was.
pub fn to_seconds(time: Time) -> f64 {
    (time.as_secs() * 1e6).round() / 1e6
}

fn describe_timing(duration: Option<f64>, repeat: Option<LoopRow>) -> String {
    match (duration, repeat) {
        (Some(0.0), _) => "still picture".into(),
        (Some(duration), _) => format!("single run of {} s", Decimal(duration)),
        (None, Some(LoopRow { start: 0.0, period })) => format!("loop of {} s", Decimal(period)),
        (None, Some(LoopRow { start, period })) => {
            format!("loop of {} s after {} s", Decimal(period), Decimal(start))
        }
        (None, None) => "endless run that never repeats".into(),
    }
}
