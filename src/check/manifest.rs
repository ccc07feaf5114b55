//! Manifests: one JSON object on each line, for each case.

use std::collections::BTreeSet;
use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};

use serde::de::DeserializeOwned;
use serde_json::{Map, Value};
use serde_path_to_error::Segment;

use super::case::TestCase;
use super::references::{ReferenceCase, ReferenceRow};
use super::snapshot::{FORMAT, FORMAT_WITH_OPTIONS, SnapshotCase, SnapshotRow};
use crate::base::error::{Error, Position, Result, Warnings};
use crate::base::files::{read_limited, with_slashes};
use crate::document::decode_text;

/// The manifest that `--bless` starts in a folder.
pub const SNAPSHOT_MANIFEST: &str = "snapshots.jsonl";

/// So much of a file is read to tell whether it is a manifest.
const SNIFFED_BYTES: u64 = 1 << 20;

pub struct Manifest {
    pub path: PathBuf,
    pub folder: PathBuf,
    /// The way to that from the folder that is being checked. It is empty or ends with a slash.
    pub prefix: String,
    pub entries: Vec<ManifestEntry>,
}

pub struct ManifestEntry {
    /// `None` for a document that it ought to list, and does not.
    pub line: Option<String>,
    pub case: TestCase,
    /// False if it is outside the folder or the set that is being checked.
    pub is_wanted: bool,
}

impl ManifestEntry {
    pub fn unlisted(case: SnapshotCase) -> Self {
        Self {
            line: None,
            case: TestCase::Snapshot(case),
            is_wanted: true,
        }
    }
}

impl Manifest {
    pub fn empty(path: &Path, prefix: &str) -> Self {
        let folder = match path.parent() {
            Some(folder) if !folder.as_os_str().is_empty() => folder,
            _ => Path::new("."),
        };

        Self {
            path: path.to_owned(),
            folder: folder.to_owned(),
            prefix: prefix.to_owned(),
            entries: Vec::new(),
        }
    }

    /// Other things are kept in `.jsonl` files too. One with any line that looks like a case is a
    /// manifest, so that a mistake in another line is reported rather than passed over.
    pub fn is_one(path: &Path) -> bool {
        if path.ends_with(SNAPSHOT_MANIFEST) {
            return true;
        }

        let mut start = Vec::new();
        let read =
            File::open(path).and_then(|file| file.take(SNIFFED_BYTES).read_to_end(&mut start));
        let is_like_a_case = |line: &str| {
            let has = |field: &str| line.contains(&format!("\"{field}\""));
            has("file") && (has("reference") || has("digest") || has("frames") && has("width"))
        };
        read.is_err()
            || decode_text(&start, &mut Warnings::default())
                .lines()
                .any(is_like_a_case)
    }

    pub fn read(path: &Path, prefix: &str) -> Result<Self> {
        let bytes = File::open(path)
            .and_then(read_limited)
            .map_err(|cause| Error::io(path, "read the manifest", &cause))?;

        let mut manifest = Self::empty(path, prefix);
        for (text, line) in decode_text(&bytes, &mut Warnings::default())
            .lines()
            .zip(1..)
        {
            if text.trim().is_empty() {
                continue;
            }

            let error_at = |column: usize, message: String| {
                let column = column.max(1) as u32;
                Error::malformed(message)
                    .at(Position { line, column })
                    .in_file(path.display())
            };
            let object = serde_json::from_str(text).map_err(|cause| {
                error_at(
                    cause.column(),
                    "this line of the manifest is not a JSON object".into(),
                )
            })?;

            manifest.entries.push(ManifestEntry {
                line: Some(text.to_owned()),
                is_wanted: true,
                case: manifest
                    .parse_case(object)
                    .map_err(|message| error_at(1, message))?,
            });
        }
        Ok(manifest)
    }

    /// Whether the manifest has the name that `--bless` gives one.
    pub fn is_for_snapshots(&self) -> bool {
        self.path
            .file_name()
            .is_some_and(|name| name == SNAPSHOT_MANIFEST)
    }

    pub fn cases(&self) -> impl Iterator<Item = &TestCase> {
        self.entries.iter().map(|entry| &entry.case)
    }

    pub fn wanted_cases(&self) -> impl Iterator<Item = &TestCase> {
        let wanted = self.entries.iter().filter(|entry| entry.is_wanted);
        wanted.map(|entry| &entry.case)
    }

    /// Adds a document below its folder that has no snapshot.
    pub fn expect(&mut self, document: &Path) {
        let file = with_slashes(document, &self.folder);
        let relative = document.strip_prefix(&self.folder).unwrap_or(document);
        let case = SnapshotCase {
            has_unicode_name: relative.to_str().is_some(),
            ..SnapshotCase::new(&self.folder, &self.prefix, file, None)
        };
        self.entries.push(ManifestEntry::unlisted(case));
    }

    /// Whether another is this one again, as it was found for another path.
    pub fn is_same_file(&self, other: &Self) -> bool {
        let place = |manifest: &Self| {
            Some(
                manifest
                    .folder
                    .canonicalize()
                    .ok()?
                    .join(manifest.path.file_name()?),
            )
        };
        place(self).is_some_and(|own| Some(own) == place(other))
    }

    /// Takes in what is wanted of the same file.
    pub fn merge(&mut self, other: Self) {
        let expected = |entry: &ManifestEntry| match &entry.case {
            TestCase::Snapshot(case) if entry.line.is_none() => Some(case.file.clone()),
            _ => None,
        };
        let known: BTreeSet<String> = self.entries.iter().filter_map(expected).collect();

        // Both have the same lines, before all that is only expected.
        for (index, entry) in other.entries.into_iter().enumerate() {
            match (expected(&entry), self.entries.get_mut(index)) {
                (Some(file), _) if !known.contains(&file) => self.expect(&self.folder.join(file)),
                (None, Some(own)) => own.is_wanted |= entry.is_wanted,
                _ => {}
            }
        }
    }

    fn parse_case(&self, object: Map<String, Value>) -> Result<TestCase, String> {
        // Format 1 has no number, and may have any field that it does not know.
        let format = object.get("format").and_then(Value::as_u64);
        match format.filter(|_| !object.contains_key("frames")) {
            None | Some(..FORMAT) => {
                let row: ReferenceRow = deserialize(object)?;
                Ok(TestCase::References(
                    ReferenceCase::new(row, &self.folder).map_err(invalid)?,
                ))
            }
            Some(FORMAT | FORMAT_WITH_OPTIONS) => {
                let row: SnapshotRow = deserialize(object)?;
                row.settings
                    .parsed_events()
                    .map_err(|_| invalid("events"))?;

                let file = row.file.clone();
                Ok(TestCase::Snapshot(SnapshotCase::new(
                    &self.folder,
                    &self.prefix,
                    file,
                    Some(row),
                )))
            }
            Some(later) => Err(format!(
                "this case is in format {later}, which needs a later svgplay"
            )),
        }
    }
}

/// serde's own words name Rust's types, so they are kept only where no field can be named.
fn deserialize<T: DeserializeOwned>(object: Map<String, Value>) -> Result<T, String> {
    serde_path_to_error::deserialize(object).map_err(|error| {
        let message = error.inner().to_string();
        let field = error.path().iter().rev().find_map(|segment| match segment {
            Segment::Map { key } => Some(key),
            _ => None,
        });

        match field {
            Some(field) if !message.starts_with("missing field") => invalid(field),
            _ => message,
        }
    })
}

fn invalid(field: &str) -> String {
    let expected = match field {
        "width" | "height" | "allowed" => "a whole number of pixels",
        "file" | "reference" => "a path",
        "background" => "a colour",
        "events" => "a list of events such as \"1.5:click@10,20\"",
        "time" | "duration" | "start" | "period" => "a number of seconds",
        "frames" => "a list of frames",
        _ => "as `bless` wrote it",
    };
    format!("\"{field}\" must be {expected}")
}
