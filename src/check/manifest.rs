//! Manifests: one JSON object on each line, for each case. `docs/conformance.md` gives the format.

use std::fs::File;
use std::num::NonZeroU32;
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};
use serde_path_to_error::Segment;

use crate::document::{decode_text, read_limited};
use crate::error::{Error, Position, Result, Warnings, printable};
use crate::paths::files_in;
use crate::{Color, Event, Time};

const WHITE: Color = Color::rgba(255, 255, 255, 255);

/// One document, and the frames that it must give.
#[derive(Clone, Debug)]
pub struct Case {
    pub id: String,
    pub manifest: PathBuf,
    /// The manifest's folder.
    pub folder: PathBuf,
    pub file: PathBuf,
    pub size: (u32, u32),
    pub background: Color,
    pub events: Vec<(Time, Event)>,
    /// Never empty.
    pub frames: Vec<CaseFrame>,
}

#[derive(Clone, Debug)]
pub struct CaseFrame {
    pub time: Time,
    pub reference: PathBuf,
    /// How many pixels may be wrong.
    pub allowed: usize,
}

impl Case {
    /// The part of the id before its first slash.
    pub fn suite(&self) -> &str {
        self.id.split_once('/').map_or("cases", |(suite, _)| suite)
    }

    /// The manifest, the document and the references.
    pub fn files(&self) -> impl Iterator<Item = &PathBuf> {
        let references = self.frames.iter().map(|frame| &frame.reference);
        references.chain([&self.manifest, &self.file])
    }
}

impl CaseFrame {
    pub fn has_svg_reference(&self) -> bool {
        self.reference
            .extension()
            .is_some_and(|extension| extension.eq_ignore_ascii_case("svg"))
    }
}

/// One line of a manifest in format 1. Unknown fields are ignored, and null counts as absent.
#[derive(Deserialize, Serialize)]
pub(super) struct Row {
    /// Anything but a string counts as absent.
    #[serde(default)]
    pub id: serde_json::Value,
    pub file: String,
    pub width: NonZeroU32,
    pub height: NonZeroU32,
    pub background: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub events: Option<Vec<String>>,
    pub frames: Vec<RowFrame>,
}

#[derive(Deserialize, Serialize)]
pub(super) struct RowFrame {
    pub time: RowTime,
    pub allowed: Option<u64>,
    pub reference: String,
}

#[derive(Deserialize, Serialize)]
#[serde(untagged)]
pub(super) enum RowTime {
    Seconds(f64),
    ClockValue(String),
}

/// The cases of some manifests, or folders of them.
pub fn read_all(paths: &[PathBuf]) -> Result<Vec<Case>> {
    let mut cases = Vec::new();
    for path in paths {
        let manifests = if path.is_dir() {
            files_in(path, &["jsonl"])?
        } else {
            vec![path.clone()]
        };

        let count_before = cases.len();
        for manifest in manifests {
            cases.extend(read(&manifest)?);
        }
        if cases.len() == count_before {
            let message =
                "there are no cases here; --bless starts a manifest from a folder of SVGs";
            return Err(Error::argument(message).in_file(path.display()));
        }
    }
    Ok(cases)
}

pub(super) fn read(manifest: &Path) -> Result<Vec<Case>> {
    let mut cases = Vec::new();
    for (text, line) in read_text(manifest)?.lines().zip(1..) {
        if text.trim().is_empty() {
            continue;
        }

        let error_at = |column: usize, message: String| {
            let position = Position {
                line,
                column: column.max(1) as u32,
            };
            Error::malformed(message)
                .at(position)
                .in_file(manifest.display())
        };
        let object: serde_json::Map<_, _> = serde_json::from_str(text).map_err(|cause| {
            error_at(
                cause.column(),
                "this line of the manifest is not a JSON object".into(),
            )
        })?;

        let case = serde_path_to_error::deserialize(object)
            .map_err(|cause| explain(&cause))
            .and_then(|row: Row| row.into_case(manifest));
        cases.push(case.map_err(|message| error_at(1, message))?);
    }
    Ok(cases)
}

pub(super) fn read_text(manifest: &Path) -> Result<String> {
    let bytes = File::open(manifest)
        .and_then(read_limited)
        .map_err(|cause| Error::io(manifest, "read the manifest", &cause))?;
    Ok(decode_text(&bytes, &mut Warnings::default()).into_owned())
}

impl Row {
    fn into_case(self, manifest: &Path) -> Result<Case, String> {
        let folder = match manifest.parent() {
            Some(folder) if !folder.as_os_str().is_empty() => folder,
            _ => Path::new("."),
        };

        let background = match self.background {
            Some(text) => text.parse().map_err(|_| invalid("background"))?,
            None => WHITE,
        };

        let mut events = Vec::new();
        for text in self.events.unwrap_or_default() {
            events.push(Event::parse_timed(&text).map_err(|_| invalid("events"))?);
        }

        let mut frames = Vec::new();
        for frame in self.frames {
            frames.push(CaseFrame {
                time: frame.time.parse().ok_or_else(|| invalid("time"))?,
                reference: folder.join(frame.reference),
                allowed: frame.allowed.unwrap_or(0) as usize,
            });
        }
        if frames.is_empty() {
            return Err(invalid("frames"));
        }

        Ok(Case {
            id: printable(self.id.as_str().unwrap_or(&self.file)),
            manifest: manifest.to_owned(),
            folder: folder.to_owned(),
            file: folder.join(self.file),
            size: (self.width.get(), self.height.get()),
            background,
            events,
            frames,
        })
    }
}

impl RowTime {
    fn parse(&self) -> Option<Time> {
        match self {
            Self::Seconds(seconds) => (*seconds >= 0.0).then(|| Time::from_secs(*seconds)),
            Self::ClockValue(text) => text.parse().ok(),
        }
    }
}

/// serde's own words name Rust's types, so they are kept only for a field that is missing.
fn explain(error: &serde_path_to_error::Error<serde_json::Error>) -> String {
    let message = error.inner().to_string();
    let field = error.path().iter().rev().find_map(|segment| match segment {
        Segment::Map { key } => Some(key),
        _ => None,
    });

    match field {
        Some(field) if !message.starts_with("missing field") => invalid(field),
        _ => message,
    }
}

fn invalid(field: &str) -> String {
    let expected = match field {
        "width" | "height" | "allowed" => "a whole number of pixels",
        "file" | "reference" => "a path",
        "background" => "a colour",
        "events" => "a list of events such as \"1.5:click@10,20\"",
        "time" => "a number of seconds",
        _ => "a list of frames",
    };
    format!("\"{field}\" must be {expected}")
}
