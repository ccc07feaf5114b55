//! A loaded document, and what can be known of it without playing it.

use std::fmt;
use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::clip::Clip;
use super::engine::Engine;
use super::framing::{element_area, survey_times, trimmed};
use super::intro::choose_clip;
use super::load_options::LoadOptions;
use super::render_options::RenderOptions;
use super::timing::{Animation, Timing};
use crate::animation::Signal;
use crate::base::deadline::Effort;
use crate::base::error::{Error, ErrorKind, Result, Warning, Warnings};
use crate::base::files::{read_limited, split_fragment};
use crate::base::stack;
use crate::document::{decode_text, inflate};
use crate::load::{LoadedDocument, Loader};
use crate::player::playback::{Event, Session};
use crate::timing::Time;

/// An animated SVG document. It never changes, and clones are cheap, so any number of threads can
/// play it at once.
#[derive(Clone)]
pub struct Document {
    pub(crate) loaded: Arc<LoadedDocument>,
    warnings: Arc<[Warning]>,
    /// What errors call it.
    name: Option<Arc<str>>,
    file: Option<Arc<Path>>,
    linked_files: Arc<[PathBuf]>,
    #[cfg(feature = "check")]
    links_checksum: Option<u32>,
    #[cfg(any(feature = "convert", feature = "encode"))]
    options: Arc<LoadOptions>,
    /// The bytes that it was loaded from.
    #[cfg(feature = "convert")]
    source: Arc<Vec<u8>>,
}

impl Document {
    /// Loads an `.svg` or `.svgz` file. Its name may be followed by `#` and a
    /// [fragment](LoadOptions::fragment).
    pub fn open(path: impl AsRef<Path>, options: &LoadOptions) -> Result<Self> {
        let path = path.as_ref();
        let name = options.name.clone().unwrap_or(path.display().to_string());

        let file = split_fragment(path).0.to_owned();
        let label = PathBuf::from(&name);
        let read = move || {
            File::open(file)
                .and_then(read_limited)
                .map_err(|cause| Error::io(&label, "read the file", &cause))
        };
        Self::load_as(read, path, &options.clone().name(name))
    }

    /// Loads a document from memory, in any encoding, compressed or not.
    pub fn from_bytes(bytes: impl AsRef<[u8]>, options: &LoadOptions) -> Result<Self> {
        let bytes = bytes.as_ref().to_vec();
        Self::load(move || Ok(bytes), None, options.clone())
    }

    /// Loads a document from a stream. No more is read than the limits allow, and waiting for the
    /// stream counts towards the deadline.
    pub fn from_reader(reader: impl Read + Send + 'static, options: &LoadOptions) -> Result<Self> {
        let read = move || {
            read_limited(reader)
                .map_err(|cause| Error::new(ErrorKind::Io, format!("cannot read: {cause}")))
        };
        Self::load(read, None, options.clone())
    }

    /// The text of a document's file, unpacked and decoded. The lines and columns of errors, warnings
    /// and animations are counted in it.
    pub fn source_text(bytes: &[u8]) -> Result<String> {
        Ok(decode_text(&inflate(bytes)?, &mut Warnings::default()).into_owned())
    }

    /// Loads what `read` gives as if it were at a path.
    pub(crate) fn load_as(
        read: impl FnOnce() -> Result<Vec<u8>> + Send + 'static,
        path: &Path,
        options: &LoadOptions,
    ) -> Result<Self> {
        let (path, fragment) = split_fragment(path);
        let mut options = options.clone();
        options.fragment = fragment.map(str::to_owned).or(options.fragment);

        let document = Self::load(read, path.parent(), options)?;
        Ok(Self {
            file: Some(path.into()),
            ..document
        })
    }

    fn load(
        read: impl FnOnce() -> Result<Vec<u8>> + Send + 'static,
        folder: Option<&Path>,
        options: LoadOptions,
    ) -> Result<Self> {
        let links = options.links_from(folder);
        let mut loader = Loader::new(
            options.fonts.clone(),
            options.preferences.clone(),
            options.effort,
        );
        let effort = options.effort.serial();
        let name = options.name.clone();

        let document = effort.deadline.run(move || {
            let bytes = read()?;
            let mut warnings = Warnings::default();
            let mut loaded = stack::with_room(|| {
                loader.load(&bytes, options.fragment.as_deref(), &links, &mut warnings)
            })?;

            let selection = loaded.timeline.document.dom.selection.as_ref();
            if let Some(selection) = selection.filter(|selection| !selection.has_view_box) {
                loaded.selected_area = Some(element_area(&loaded, selection.element(), effort)?);
            }

            Ok(Self {
                file: None,
                loaded: Arc::new(loaded),
                warnings: warnings.finish().into(),
                name: options.name.as_deref().map(Arc::from),
                #[cfg(any(feature = "convert", feature = "encode"))]
                options: Arc::new(options),
                #[cfg(feature = "convert")]
                source: Arc::new(bytes),
                #[cfg(feature = "check")]
                links_checksum: links.checksum(),
                linked_files: links.into_named_files().into(),
            })
        });
        document.map_err(|error| with_name(error, name.as_deref()))
    }

    /// The width and the height that the document asks for, in pixels.
    pub fn size(&self) -> (f64, f64) {
        let selected = self.loaded.selected_area;
        selected.map_or(self.loaded.size, |area| area.size()).into()
    }

    /// What is ignored, and what browsers would not play, in source order.
    pub fn warnings(&self) -> &[Warning] {
        &self.warnings
    }

    /// How long it plays if no event comes.
    pub fn timing(&self) -> Timing {
        Timing::of(&self.loaded.extent(&self.loaded.timeline))
    }

    /// The stretch of time that stands for it, if no event comes. [`Player::clip`](crate::Player::clip)
    /// gives that for another viewport, or after events.
    pub fn clip(&self) -> Result<Clip> {
        let options = RenderOptions::default()
            .values_only(true)
            .parallel(false)
            .timed(false);
        Engine::new(self.loaded.clone(), options)
            .and_then(|engine| choose_clip(&engine))
            .map_err(|error| self.locate_error(error))
    }

    /// The document's animations, with the intervals that begin by a time, if no event comes.
    pub fn animations(&self, until: Time) -> Vec<Animation> {
        let timeline = Arc::new(self.loaded.timeline.clone());
        Animation::list(
            &Session::new(self.loaded.clone(), timeline, Effort::default()),
            until,
        )
    }

    /// Reads the fonts that its text has before any animation or event. Otherwise each is read by
    /// the first frame that needs it, when a [`FontHost`](crate::FontHost) may have no time to wait.
    pub fn read_fonts(&self) {
        stack::with_room(|| self.loaded.read_fonts());
    }

    /// What errors call it: its [given name](LoadOptions::name), or the path that it was opened by.
    pub fn name(&self) -> Option<&str> {
        self.name.as_deref()
    }

    /// The file that it was opened from, without any fragment.
    pub fn file(&self) -> Option<&Path> {
        self.file.as_deref()
    }

    /// Every local file that its links name, whether or not that could be read.
    pub fn linked_files(&self) -> &[PathBuf] {
        &self.linked_files
    }

    /// The checksum of what the linked files held, or `None` if there are none.
    #[cfg(feature = "check")]
    pub(crate) fn links_checksum(&self) -> Option<u32> {
        self.links_checksum
    }

    /// The events that it may be waiting for, the likeliest first.
    #[cfg(feature = "encode")]
    pub(crate) fn possible_triggers(&self) -> Vec<Event> {
        crate::player::playback::possible_triggers(&self.loaded.timeline.document)
    }

    #[cfg(feature = "convert")]
    pub(crate) fn source(&self) -> &[u8] {
        &self.source
    }

    /// What follows its links again, under the same rules.
    #[cfg(feature = "convert")]
    pub(crate) fn links(&self) -> crate::document::Links {
        self.options.links_from(self.file().and_then(Path::parent))
    }

    #[cfg(any(feature = "convert", feature = "encode"))]
    pub(crate) fn load_options(&self) -> &LoadOptions {
        &self.options
    }

    /// The values from outside that it was loaded with.
    #[cfg(feature = "encode")]
    pub(crate) fn edits(&self) -> &[crate::document::Edit] {
        &self.options.preferences.edits
    }

    /// The options that it was loaded with and that can have no bearing on it.
    #[cfg(feature = "encode")]
    pub(crate) fn unused_options(&self) -> Vec<super::unused::UnusedOption> {
        super::unused::unused_options(&self.loaded, &self.options, &self.linked_files)
    }

    /// Does the trimming that `options` ask for, and returns them with a fixed crop in its place.
    /// The crop holds all that is drawn at the `times`, or by default over the whole animation.
    /// Events with positions take no part, since those are in the cropped frame.
    pub(crate) fn trimmed(
        &self,
        options: &RenderOptions,
        events: &[(Time, Event)],
        times: Option<&[Time]>,
    ) -> Result<RenderOptions> {
        let loaded = self.loaded.clone();
        let times = times.map_or_else(|| survey_times(&loaded), <[Time]>::to_vec);
        let own_options = options.clone();
        let mut events = events.to_vec();
        events.retain(|(_, event)| event.position().is_none());
        events.sort_by_key(|(time, _)| *time);

        let measure = move || trimmed(&loaded, &own_options, &events, &times);
        options
            .effort
            .deadline
            .run(measure)
            .map_err(|error| self.locate_error(error))
    }

    /// Adds the document's name to an error.
    pub(crate) fn locate_error(&self, error: Error) -> Error {
        with_name(error, self.name.as_deref())
    }
}

/// What a window must know to share its input with the document.
impl Document {
    /// Whether an `accessKey()` waits for a key.
    pub fn listens_for_key(&self, key: char) -> bool {
        self.loaded.timeline.document.listens_for(Signal::Key(key))
    }

    /// Whether the pointer can change anything.
    pub fn listens_for_pointer(&self) -> bool {
        self.loaded.timeline.document.follows_pointer()
    }

    /// Whether anything waits for an event.
    pub fn listens_for_events(&self) -> bool {
        self.loaded.timeline.document.has_signals()
    }
}

fn with_name(error: Error, name: Option<&str>) -> Error {
    match name {
        Some(name) => error.in_file(name),
        None => error,
    }
}

impl fmt::Debug for Document {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.debug_struct("Document")
            .field("name", &self.name)
            .field("size", &self.size())
            .finish_non_exhaustive()
    }
}
