//! A loaded document, and what can be known of it without playing it.

use std::fmt;
use std::fs::File;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::clip::Clip;
use super::engine::Engine;
use super::framing::{element_area, survey_times, trimmed};
use super::intro::choose_clip;
use super::options::{LoadOptions, RenderOptions};
use super::timing::{Animation, Timing};
use crate::deadline::Effort;
use crate::document::{Links, read_limited, split_fragment};
use crate::error::{Error, Result, Warning, Warnings};
use crate::load::{LoadedDocument, Loader};
use crate::playback::{Event, Session};
use crate::stack;
use crate::timing::Time;

/// An animated SVG document. It never changes, and clones are cheap, so any number of threads can
/// play it at once.
#[derive(Clone)]
pub struct Document {
    pub(super) loaded: Arc<LoadedDocument>,
    warnings: Arc<[Warning]>,
    /// What errors call it.
    name: Option<Arc<str>>,
    #[cfg_attr(not(feature = "export"), allow(dead_code))]
    file: Option<Arc<Path>>,
    #[cfg_attr(not(feature = "check"), allow(dead_code))]
    linked_files: Arc<[PathBuf]>,
    #[cfg_attr(not(feature = "check"), allow(dead_code))]
    links_checksum: Option<u32>,
    #[cfg_attr(not(feature = "export"), allow(dead_code))]
    options: Arc<LoadOptions>,
}

impl Document {
    /// Loads an `.svg` or `.svgz` file. Its name may be followed by `#` and a
    /// [fragment](LoadOptions::fragment).
    pub fn open(path: impl AsRef<Path>, options: &LoadOptions) -> Result<Self> {
        let path = path.as_ref();
        Self::open_as(path, &path.display().to_string(), options)
    }

    /// Loads a document from memory, in any encoding, compressed or not.
    pub fn from_bytes(bytes: impl AsRef<[u8]>, options: &LoadOptions) -> Result<Self> {
        let bytes = bytes.as_ref().to_vec();
        Self::load(move || Ok(bytes), None, None, options)
    }

    /// [`Self::open`], with the name that errors give it.
    pub(crate) fn open_as(path: &Path, name: &str, options: &LoadOptions) -> Result<Self> {
        let file = split_fragment(path).0.to_owned();
        let label = PathBuf::from(name);
        let read = move || {
            File::open(file)
                .and_then(read_limited)
                .map_err(|cause| Error::io(&label, "read the file", &cause))
        };
        Self::load_as(read, path, name, options)
    }

    /// Loads what `read` gives as if it were at a path.
    pub(crate) fn load_as(
        read: impl FnOnce() -> Result<Vec<u8>> + Send + 'static,
        path: &Path,
        name: &str,
        options: &LoadOptions,
    ) -> Result<Self> {
        let (path, fragment) = split_fragment(path);
        let mut options = options.clone();
        options.fragment = fragment.map(str::to_owned).or(options.fragment);

        let document = Self::load(read, path.parent(), Some(name), &options)?;
        Ok(Self {
            file: Some(path.into()),
            ..document
        })
    }

    /// Loads what `read` gives. Reading counts towards the deadline, since a pipe can stall.
    pub(crate) fn load(
        read: impl FnOnce() -> Result<Vec<u8>> + Send + 'static,
        folder: Option<&Path>,
        name: Option<&str>,
        options: &LoadOptions,
    ) -> Result<Self> {
        let links = Links::new(folder, options.resources.as_deref());
        let mut loader = Loader::new(
            options.fonts.clone(),
            options.preferences.clone(),
            options.deadline,
        );
        let effort = Effort {
            use_all_cores: false,
            deadline: options.deadline,
        };
        let fragment = options.fragment.clone();
        let own_name = name.map(Arc::from);
        let own_options = Arc::new(options.clone());

        let document = options.deadline.run(move || {
            let bytes = read()?;
            let mut warnings = Warnings::default();
            let mut loaded = stack::with_room(|| {
                loader.load(&bytes, fragment.as_deref(), &links, &mut warnings)
            })?;

            let selection = loaded.timeline.document.dom.selection.as_ref();
            if let Some(selection) = selection.filter(|selection| !selection.has_view_box) {
                loaded.selected_area = Some(element_area(&loaded, selection.element(), effort)?);
            }

            Ok(Self {
                file: None,
                loaded: Arc::new(loaded),
                warnings: warnings.finish().into(),
                name: own_name,
                options: own_options,
                links_checksum: links.checksum(),
                linked_files: links.into_named_files().into(),
            })
        });
        document.map_err(|error| with_name(error, name))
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
        let options = RenderOptions::default().without_size_limit();
        Engine::new(self.loaded.clone(), options)
            .and_then(|engine| choose_clip(&engine))
            .map_err(|error| self.locate_error(error))
    }

    /// Its animations, with the intervals that begin by a time, if no event comes.
    pub fn animations(&self, until: Time) -> Vec<Animation> {
        let timeline = Arc::new(self.loaded.timeline.clone());
        Animation::list(
            &Session::new(self.loaded.clone(), timeline, Effort::default()),
            until,
        )
    }

    /// The file that a path names, without any fragment.
    #[cfg(feature = "check")]
    pub(crate) fn file_of(path: &Path) -> &Path {
        split_fragment(path).0
    }

    /// Every local file that its links name, whether or not that could be read.
    #[cfg(feature = "check")]
    pub(crate) fn linked_files(&self) -> &[PathBuf] {
        &self.linked_files
    }

    /// Of what those files held. It is `None` if there are none.
    #[cfg(feature = "check")]
    pub(crate) fn links_checksum(&self) -> Option<u32> {
        self.links_checksum
    }

    /// The one that it was read from.
    #[cfg(feature = "export")]
    pub(crate) fn file(&self) -> Option<&Path> {
        self.file.as_deref()
    }

    /// The events that it may be waiting for, the likeliest first.
    #[cfg(feature = "export")]
    pub(crate) fn possible_triggers(&self) -> Vec<Event> {
        crate::playback::possible_triggers(&self.loaded.timeline.document)
    }

    /// The options that it was loaded with and that can have no bearing on it.
    #[cfg(feature = "export")]
    pub(crate) fn unused_options(&self) -> Vec<super::unused::UnusedOption> {
        super::unused::unused_options(&self.loaded, &self.options, &self.linked_files)
    }

    /// Some options, with a crop to what is drawn at any of some times in place of their trimming.
    /// The events must have no positions.
    pub(crate) fn trimmed(
        &self,
        options: &RenderOptions,
        events: &[(Time, Event)],
        times: Option<&[Time]>,
    ) -> Result<RenderOptions> {
        let loaded = self.loaded.clone();
        let times = times.map_or_else(|| survey_times(&loaded), <[Time]>::to_vec);
        let own_options = options.clone();
        let events = events.to_vec();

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
#[cfg(feature = "viewer")]
impl Document {
    /// Whether an `accessKey()` waits for a key.
    pub(crate) fn listens_for_key(&self, key: char) -> bool {
        self.loaded
            .timeline
            .document
            .listens_for(crate::animation::Signal::Key(key))
    }

    /// Whether the pointer can change anything.
    pub(crate) fn listens_for_pointer(&self) -> bool {
        self.loaded.timeline.document.follows_pointer()
    }

    /// Whether anything waits for an event.
    pub(crate) fn listens_for_events(&self) -> bool {
        self.loaded.timeline.document.has_signals()
    }

    /// Whether its size is the one that a document gets for giving none.
    pub(crate) fn has_default_size(&self) -> bool {
        self.size() == crate::viewport::DEFAULT_SIZE.into()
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
