//! The documents that the window steps through.

use std::borrow::Cow;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::{Duration, Instant};

use crate::check::{Case, Checker, Verdict};
use crate::error::{Error, Result, printable};
use crate::paths::files_in;
use crate::{Color, Document, Event, LoadOptions, Player, RenderOptions, Time};

/// The viewport of a document that gives no size, which would otherwise be a small strip.
const FLUID_VIEWPORT: (u32, u32) = (800, 600);

#[derive(Clone)]
pub struct PlaylistItem {
    pub name: String,
    source: ItemSource,
    pub options: ItemOptions,
    pub checked_case: Option<Arc<CheckedCase>>,
}

/// How an item is loaded and played.
#[derive(Clone)]
pub struct ItemOptions {
    pub load: LoadOptions,
    pub render: RenderOptions,
    pub events: Vec<(Time, Event)>,
    /// How long loading, or one frame, may take.
    pub timeout: Option<Duration>,
}

#[derive(Clone)]
enum ItemSource {
    /// The absolute path finds the file again even if the current folder is deleted and made anew.
    File {
        as_given: PathBuf,
        absolute: PathBuf,
    },
    Bytes(Cow<'static, [u8]>),
}

/// A conformance case, which is shown beside its references.
pub struct CheckedCase {
    pub checker: Checker,
    pub case: Case,
    pub verdict: Verdict,
}

impl PlaylistItem {
    pub fn from_bytes(name: &str, bytes: Cow<'static, [u8]>, options: &ItemOptions) -> Self {
        Self::new(name, ItemSource::Bytes(bytes), options.clone())
    }

    /// An item for a file, or one for each SVG in a folder.
    pub fn from_path(path: &Path, options: &ItemOptions) -> Result<Vec<Self>> {
        let files = if path.is_dir() {
            files_in(path, &["svg", "svgz"])?
        } else {
            vec![path.to_owned()]
        };
        if files.is_empty() {
            let message = "there is no .svg or .svgz file in this folder";
            return Err(Error::argument(message).in_file(path.display()));
        }

        let mut items = Vec::new();
        for file in &files {
            let name = file.file_name().unwrap_or_default().to_string_lossy();
            items.push(Self::new(&name, ItemSource::file(file), options.clone()));
        }
        Ok(items)
    }

    pub fn from_case(checked: Arc<CheckedCase>) -> Self {
        let CheckedCase { checker, case, .. } = &*checked;
        let options = ItemOptions {
            load: checker.load_options_for(case),
            render: checker.render_options_for(case),
            events: case.events.clone(),
            timeout: checker.timeout,
        };

        let item = Self::new(&case.id, ItemSource::file(&case.file), options);
        Self {
            checked_case: Some(checked),
            ..item
        }
    }

    fn new(name: &str, source: ItemSource, options: ItemOptions) -> Self {
        Self {
            name: printable(name),
            source,
            options,
            checked_case: None,
        }
    }

    pub fn path_as_given(&self) -> Option<&Path> {
        match &self.source {
            ItemSource::File { as_given, .. } => Some(as_given),
            ItemSource::Bytes(_) => None,
        }
    }

    pub fn absolute_path(&self) -> Option<&Path> {
        match &self.source {
            ItemSource::File { absolute, .. } => Some(Document::file_of(absolute)),
            ItemSource::Bytes(_) => None,
        }
    }

    /// The deadline of work that starts now.
    pub fn deadline(&self) -> Option<Instant> {
        self.options.timeout.map(|timeout| Instant::now() + timeout)
    }

    pub fn open(&self) -> Result<Document> {
        let options = self.options.load.clone().deadline(self.deadline());
        match &self.source {
            ItemSource::File { as_given, absolute } => {
                Document::open_as(absolute, &as_given.display().to_string(), &options)
            }
            ItemSource::Bytes(bytes) => {
                let bytes = bytes.to_vec();
                Document::load(move || Ok(bytes), None, Some(&self.name), &options)
            }
        }
    }

    /// A player for the window. It has no background, since that is part of the window's backdrop.
    pub fn player(&self, document: &Document) -> Result<Player> {
        let mut options = self.options.render.clone().background(Color::default());
        if document.has_default_size() && !options.has_size() {
            options = options.width(FLUID_VIEWPORT.0).height(FLUID_VIEWPORT.1);
        }
        Player::new(document, &options.deadline(self.deadline()))
    }
}

impl ItemSource {
    fn file(path: &Path) -> Self {
        let absolute = std::path::absolute(path).unwrap_or_else(|_| path.to_owned());
        Self::File {
            as_given: path.to_owned(),
            absolute,
        }
    }
}

impl CheckedCase {
    /// The index of the reference whose time is nearest.
    pub fn nearest_frame(&self, time: Time) -> usize {
        let frames = &self.case.frames;
        let distance = |index: &usize| (frames[*index].time - time).ticks().abs();
        (0..frames.len()).min_by_key(distance).unwrap_or(0)
    }

    /// The time of the first frame that fails, or else of the first frame.
    pub fn opening_time(&self) -> Time {
        for (frame, wrong) in self.case.frames.iter().zip(&self.verdict.wrong_pixels) {
            if *wrong > frame.allowed {
                return frame.time;
            }
        }
        self.case.frames[0].time
    }
}
