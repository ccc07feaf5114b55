//! The documents that the window steps through.

use std::borrow::Cow;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::{Duration, Instant};

use crate::check::{CaseResult, Expectation, References, Suite, Tolerance, Verdict};
use crate::files::{documents_below, read_limited, split_fragment};
use crate::{
    Color, ColorScheme, Document, Event, LoadOptions, Player, RenderOptions, Result, Time,
    printable,
};

/// The size of a document that gives none (CSS 2 §10.3.2).
const DEFAULT_SIZE: (f64, f64) = (300.0, 150.0);

/// The viewport of such a document, which would otherwise be a small strip.
const FLUID_VIEWPORT: (u32, u32) = (800, 600);

#[derive(Clone)]
pub struct PlaylistItem {
    pub name: String,
    source: ItemSource,
    /// The folder that was opened, if the item was found below one.
    pub folder: Option<Arc<SourceFolder>>,
    pub options: ItemOptions,
    pub comparison: Option<Arc<Comparison>>,
}

/// How an item is loaded and played.
#[derive(Clone, Default)]
pub struct ItemOptions {
    pub load: LoadOptions,
    /// This takes the place of the one in `load`, since a key changes it.
    pub color_scheme: ColorScheme,
    pub render: RenderOptions,
    pub events: Vec<(Time, Event)>,
    /// How long loading, or one frame, may take.
    pub timeout: Option<Duration>,
    /// The flags that gave `load` and `render`, for the command line of an export.
    pub flags: Vec<Flag>,
}

/// An option of the command line.
#[derive(Clone, Debug, PartialEq)]
pub struct Flag {
    /// Without its dashes.
    pub name: String,
    pub value: Option<String>,
}

#[derive(PartialEq)]
pub struct SourceFolder {
    pub as_given: PathBuf,
    pub absolute: PathBuf,
}

#[derive(Clone)]
enum ItemSource {
    /// The absolute path finds the file again even if the current folder is deleted and made anew.
    File {
        as_given: PathBuf,
        absolute: PathBuf,
    },
    Bytes(Cow<'static, [u8]>),
    Loaded(Document),
}

/// What an item is shown beside, and how the two compare.
pub struct Comparison {
    pub banner: String,
    pub verdict: Verdict,
    pub counterpart: Counterpart,
}

pub enum Counterpart {
    /// Whichever of a case's references is nearest in time.
    References(References),
    /// Another document, and then the difference.
    Document {
        other: Box<PlaylistItem>,
        headings: [String; 2],
        tolerance: Tolerance,
    },
    /// A document has no snapshot, or one that cannot be read.
    Missing,
}

impl PlaylistItem {
    pub fn from_bytes(name: &str, bytes: Cow<'static, [u8]>, options: &ItemOptions) -> Self {
        Self::new(name, ItemSource::Bytes(bytes), options.clone())
    }

    /// An item for a file, or one for each SVG below a folder.
    pub fn from_path(path: &Path, options: &ItemOptions) -> Result<Vec<Self>> {
        if !path.is_dir() {
            let name = path.file_name().unwrap_or_default().to_string_lossy();
            return Ok(vec![Self::from_file(&name, path, options.clone())]);
        }

        let folder = SourceFolder {
            as_given: path.to_owned(),
            absolute: absolute(path),
        };
        Self::from_folder(&Arc::new(folder), options)
    }

    pub fn from_folder(folder: &Arc<SourceFolder>, options: &ItemOptions) -> Result<Vec<Self>> {
        let mut items = Vec::new();
        for file in documents_below(&folder.as_given)? {
            let below = file.strip_prefix(&folder.as_given).unwrap_or(&file);
            items.push(Self {
                folder: Some(folder.clone()),
                ..Self::from_file(&below.to_string_lossy(), &file, options.clone())
            });
        }
        Ok(items)
    }

    pub fn from_file(name: &str, path: &Path, options: ItemOptions) -> Self {
        Self::new(name, ItemSource::file(path), options)
    }

    pub fn from_document(name: &str, document: Document, options: ItemOptions) -> Self {
        Self::new(name, ItemSource::Loaded(document), options)
    }

    pub fn from_case(suite: &Suite, result: &CaseResult, options: &ItemOptions) -> Self {
        let (id, verdict) = (result.id(), result.verdict.clone());
        let setup = suite.setup(result);
        let options = ItemOptions {
            load: setup.load,
            color_scheme: setup.color_scheme,
            render: setup.render,
            events: setup.events,
            ..options.clone()
        };

        let counterpart = match setup.expected {
            Expectation::References(references) => Counterpart::References(references),
            Expectation::Document(recorded, tolerance) => Counterpart::Document {
                other: Box::new(Self::from_document(
                    id,
                    recorded,
                    ItemOptions {
                        render: setup.expected_render,
                        ..options.clone()
                    },
                )),
                headings: [setup.headings[1], setup.headings[0]].map(String::from),
                tolerance,
            },
            _ => Counterpart::Missing,
        };

        let banner = if verdict.passes() {
            format!("{id} passes")
        } else {
            format!("{id} fails: {}", verdict.summary())
        };
        let item = match setup.document {
            Some(document) => Self::from_document(id, document, options),
            None => Self::from_file(id, &setup.file, options),
        };
        Self {
            comparison: Some(Arc::new(Comparison {
                banner,
                verdict,
                counterpart,
            })),
            ..item
        }
    }

    pub fn counterpart(&self) -> Option<&Counterpart> {
        Some(&self.comparison.as_ref()?.counterpart)
    }

    /// The document that it is compared with.
    pub fn other(&self) -> Option<&Self> {
        match self.counterpart()? {
            Counterpart::Document { other, .. } => Some(other),
            Counterpart::References(..) | Counterpart::Missing => None,
        }
    }

    /// How many equal parts the window is split into. The item is in the first.
    pub fn panes(&self) -> u32 {
        match self.counterpart() {
            None | Some(Counterpart::Missing) => 1,
            Some(Counterpart::References(..)) => 2,
            Some(Counterpart::Document { .. }) => 3,
        }
    }

    fn new(name: &str, source: ItemSource, options: ItemOptions) -> Self {
        Self {
            name: printable(name),
            source,
            folder: None,
            options,
            comparison: None,
        }
    }

    pub fn path_as_given(&self) -> Option<&Path> {
        match &self.source {
            ItemSource::File { as_given, .. } => Some(as_given),
            ItemSource::Bytes(_) | ItemSource::Loaded(_) => None,
        }
    }

    pub fn absolute_path(&self) -> Option<&Path> {
        match &self.source {
            ItemSource::File { absolute, .. } => Some(split_fragment(absolute).0),
            ItemSource::Bytes(_) | ItemSource::Loaded(_) => None,
        }
    }

    /// The deadline of work that starts now.
    pub fn deadline(&self) -> Option<Instant> {
        self.options.timeout.map(|timeout| Instant::now() + timeout)
    }

    pub fn open(&self) -> Result<Document> {
        let options = self.options.load.clone();
        let options = options
            .color_scheme(self.options.color_scheme)
            .deadline(self.deadline());
        match &self.source {
            ItemSource::File { as_given, absolute } => {
                Document::open(absolute, &options.name(as_given.display().to_string()))
            }
            ItemSource::Loaded(document) => Ok(document.clone()),
            ItemSource::Bytes(bytes) => Document::from_bytes(bytes, &options.name(&self.name)),
        }
    }

    /// The text of the item's document. This reads the file again, which cannot be done with a
    /// pipe.
    pub fn source_text(&self) -> Option<String> {
        if let ItemSource::Bytes(bytes) = &self.source {
            return Document::source_text(bytes).ok();
        }
        let path = self.absolute_path().filter(|path| path.is_file())?;
        let bytes = std::fs::File::open(path).and_then(read_limited).ok()?;
        Document::source_text(&bytes).ok()
    }

    /// A player for the window. It has no background, since that is part of the window's backdrop.
    pub fn player(&self, document: &Document) -> Result<Player> {
        Player::new(
            document,
            &self.render_options(document).background(Color::default()),
        )
    }

    /// For work that starts now.
    pub fn render_options(&self, document: &Document) -> RenderOptions {
        let options = self.options.render.clone().deadline(self.deadline());
        let is_framed = options.has_size() || options.is_cropped();
        if document.size() == DEFAULT_SIZE && !is_framed {
            return options.width(FLUID_VIEWPORT.0).height(FLUID_VIEWPORT.1);
        }
        options
    }
}

impl ItemSource {
    fn file(path: &Path) -> Self {
        Self::File {
            as_given: path.to_owned(),
            absolute: absolute(path),
        }
    }
}

fn absolute(path: &Path) -> PathBuf {
    std::path::absolute(path).unwrap_or_else(|_| path.to_owned())
}

impl Comparison {
    /// The first moment that fails, or else the first that was compared.
    pub fn opening_time(&self) -> Time {
        let moments = &self.verdict.moments;
        let opening = moments
            .iter()
            .find(|moment| moment.differs)
            .or(moments.first());
        opening.map_or(Time::ZERO, |moment| moment.time)
    }
}
