//! One entry of the playlist.

use std::borrow::Cow;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use crate::check::{Bench, Case, Verdict, files_in};
use crate::error::{Error, Result, printable};
use crate::{Document, Event, LoadOptions, RenderOptions, Time};

#[derive(Clone)]
pub struct Item {
    pub name: String,
    pub source: Source,
    pub load: LoadOptions,
    pub render: RenderOptions,
    pub events: Vec<(Time, Event)>,
    pub trial: Option<Arc<Trial>>,
}

#[derive(Clone)]
pub enum Source {
    File(PathBuf),
    Bytes(Cow<'static, [u8]>),
}

/// A conformance case, shown beside its references.
pub struct Trial {
    pub bench: Bench,
    pub case: Case,
    pub verdict: Verdict,
}

impl Item {
    pub fn open(&self) -> Result<Document> {
        match &self.source {
            Source::File(path) => Document::open(path, &self.load),
            Source::Bytes(bytes) => Document::load(bytes, None, Some(&self.name), &self.load),
        }
    }

    /// An item like this one for a file, or one for each SVG in a folder.
    pub fn for_path(&self, path: &Path) -> Result<Vec<Self>> {
        let files = if path.is_dir() { files_in(path, &["svg", "svgz"])? } else { vec![path.to_owned()] };
        if files.is_empty() {
            return Err(Error::argument("there is no .svg or .svgz file in this folder").in_file(path.display()));
        }
        let name = |file: &Path| printable(&file.file_name().unwrap_or_default().to_string_lossy());
        Ok(files
            .into_iter()
            .map(|file| Self { name: name(&file), source: Source::File(file), trial: None, ..self.clone() })
            .collect())
    }
}

impl Trial {
    /// The index of the reference whose time is nearest.
    pub fn nearest(&self, time: Time) -> usize {
        let distance = |index: &usize| (self.case.frames[*index].time - time).ticks().abs();
        (0..self.case.frames.len()).min_by_key(distance).unwrap_or(0)
    }

    /// The time of the first frame that fails, or else of the first frame.
    pub fn opening(&self) -> Time {
        let failing = self.case.frames.iter().zip(&self.verdict.wrong).find(|(frame, wrong)| **wrong > frame.allowed);
        failing.map(|(frame, _)| frame).or(self.case.frames.first()).map_or(Time::ZERO, |frame| frame.time)
    }
}
