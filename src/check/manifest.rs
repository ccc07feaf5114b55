//! Manifests: one JSON object on each line, for each case. `docs/conformance.md` gives the format.

use std::fs;
use std::path::{Path, PathBuf};

use serde_json::Value as Json;

use crate::error::{Error, Position, Result, Warnings};
use crate::{Color, Event, Time, document};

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
    pub frames: Vec<Moment>,
}

#[derive(Clone, Debug)]
pub struct Moment {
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
}

/// The files in a folder that have one of these extensions, in order.
pub fn files_in(folder: &Path, extensions: &[&str]) -> Result<Vec<PathBuf>> {
    let entries = fs::read_dir(folder).map_err(|cause| Error::io(folder, "read the folder", &cause))?;
    let wanted = |path: &PathBuf| {
        path.extension().is_some_and(|own| extensions.iter().any(|wanted| own.eq_ignore_ascii_case(wanted)))
    };
    let mut files: Vec<PathBuf> =
        entries.flatten().map(|entry| entry.path()).filter(wanted).filter(|path| path.is_file()).collect();
    files.sort();
    Ok(files)
}

/// The cases of some manifests, or folders of them.
pub fn read_all(paths: &[PathBuf]) -> Result<Vec<Case>> {
    let mut cases = Vec::new();
    for path in paths {
        let before = cases.len();
        for manifest in if path.is_dir() { files_in(path, &["jsonl"])? } else { vec![path.clone()] } {
            cases.extend(read(&manifest)?);
        }
        if cases.len() == before {
            return Err(Error::argument("there are no cases here; --bless starts a manifest from a folder of SVGs")
                .in_file(path.display()));
        }
    }
    Ok(cases)
}

pub fn read(path: &Path) -> Result<Vec<Case>> {
    let bytes = fs::File::open(path)
        .and_then(document::read_limited)
        .map_err(|cause| Error::io(path, "read the manifest", &cause))?;
    let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
    let row = |(text, line): (&str, u32)| {
        let fault = |column: usize, cause: String| {
            Error::malformed(cause).at(Position { line, column: column as u32 }).in_file(path.display())
        };
        let json = serde_json::from_str(text)
            .map_err(|cause| fault(cause.column().max(1), "this line of the manifest is not a JSON object".into()))?;
        case(&json, path, folder).map_err(|cause| fault(1, cause))
    };
    document::decode_text(&bytes, &mut Warnings::default())
        .lines()
        .zip(1..)
        .filter(|(text, _)| !text.trim().is_empty())
        .map(row)
        .collect()
}

fn field<'a, T>(
    json: &'a Json,
    name: &str,
    kind: &str,
    read: impl Fn(&'a Json) -> Option<T>,
) -> std::result::Result<T, String> {
    read(&json[name]).ok_or_else(|| format!("\"{name}\" must be {kind}"))
}

fn case(json: &Json, manifest: &Path, folder: &Path) -> std::result::Result<Case, String> {
    let side = |name| {
        field(json, name, "a whole number of pixels", |side| {
            u32::try_from(side.as_u64()?).ok().filter(|side| *side > 0)
        })
    };
    let file = field(json, "file", "a path", Json::as_str)?;
    let background = |color: &Json| {
        if color.is_null() { Some(Color::rgba(255, 255, 255, 255)) } else { color.as_str()?.parse().ok() }
    };
    let events = |events: &Json| match events {
        Json::Null => Some(Vec::new()),
        _ => events.as_array()?.iter().map(|event| Event::parse_timed(event.as_str()?).ok()).collect(),
    };
    let moment = |frame: &Json| {
        let time = |time: &Json| {
            time.as_f64().filter(|time| *time >= 0.0).map(Time::from_secs).or_else(|| time.as_str()?.parse().ok())
        };
        Ok(Moment {
            time: field(frame, "time", "a number of seconds", time)?,
            reference: folder.join(field(frame, "reference", "a path", Json::as_str)?),
            allowed: field(frame, "allowed", "a whole number of pixels", |count| {
                if count.is_null() { Some(0) } else { count.as_u64() }
            })? as usize,
        })
    };
    Ok(Case {
        id: crate::error::printable(json["id"].as_str().unwrap_or(file)),
        manifest: manifest.to_owned(),
        folder: folder.to_owned(),
        file: folder.join(file),
        size: (side("width")?, side("height")?),
        background: field(json, "background", "a colour", background)?,
        events: field(json, "events", "a list of events such as \"1.5:click@10,20\"", events)?,
        frames: field(json, "frames", "a list of frames", |frames| {
            frames.as_array().filter(|frames| !frames.is_empty())
        })?
        .iter()
        .map(moment)
        .collect::<std::result::Result<_, String>>()?,
    })
}
