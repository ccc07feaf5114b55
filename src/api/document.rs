//! A loaded document, and what can be known of it without playing it.

use std::fmt;
use std::fs::File;
use std::path::Path;
use std::sync::Arc;

use super::{ColorScheme, LoadOptions};
use crate::animation::{Extent, Timeline};
use crate::document::{Links, read_limited};
use crate::error::{Error, Result, Warning, Warnings};
use crate::scene::Stage;
use crate::timing::Time;

/// An animated SVG document. It never changes, and clones are cheap, so any number of threads can play it at once.
#[derive(Clone)]
pub struct Document {
    pub(crate) stage: Arc<Stage>,
    warnings: Arc<[Warning]>,
    name: Option<Arc<str>>,
}

/// How long a document plays.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Timing {
    /// When the last change is over: zero for a still document, and `None` for an endless one.
    pub duration: Option<Time>,
    /// How an endless document repeats, if it does.
    pub repeat: Option<Loop>,
}

/// From `start` on, the frame at any time is the frame one `period` later.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Loop {
    /// The end of the lead-in.
    pub start: Time,
    /// The shortest time in which every animation comes round.
    pub period: Time,
}

/// One animation of one attribute or property.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Animation {
    /// The id of the animated element, or a path such as `/svg/g[2]/rect[1]` if it has none.
    pub target: String,
    /// The attribute or property.
    pub attribute: String,
    /// The animation element's name, or `@keyframes` and the rule's name.
    pub source: String,
    /// The line of that element or rule.
    pub line: u32,
    /// The begin and the end of each interval, with `None` for one that never ends.
    pub intervals: Vec<(Time, Option<Time>)>,
    /// Whether more intervals follow those that are listed.
    pub continues: bool,
    /// The length of one iteration, if it has one.
    pub iteration: Option<Time>,
}

/// No more of one animation's intervals than this are listed.
const MOST_INTERVALS: usize = 1000;

impl Document {
    /// Loads an `.svg` or `.svgz` file.
    pub fn open(path: impl AsRef<Path>, options: &LoadOptions) -> Result<Self> {
        let path = path.as_ref();
        let bytes =
            File::open(path).and_then(read_limited).map_err(|cause| Error::io(path, "read the file", &cause))?;
        Self::load(&bytes, path.parent(), Some(&path.display().to_string()), options)
    }

    /// Loads a document from memory, in any encoding, compressed or not.
    pub fn from_bytes(bytes: impl AsRef<[u8]>, options: &LoadOptions) -> Result<Self> {
        Self::load(bytes.as_ref(), None, None, options)
    }

    pub(crate) fn load(bytes: &[u8], folder: Option<&Path>, name: Option<&str>, options: &LoadOptions) -> Result<Self> {
        let (links, mut warnings) = (Links::new(folder, options.resources.as_deref()), Warnings::default());
        let stage =
            Stage::load(bytes, &links, &options.fonts, options.color_scheme == ColorScheme::Dark, &mut warnings);
        let stage = Arc::new(stage.map_err(|error| name.into_iter().fold(error, Error::in_file))?);
        Ok(Self { stage, warnings: warnings.finish().into(), name: name.map(Arc::from) })
    }

    /// The width and the height that the document asks for, in pixels.
    pub fn size(&self) -> (f64, f64) {
        self.stage.size.into()
    }

    /// What is ignored, and what browsers would not play, in source order.
    pub fn warnings(&self) -> &[Warning] {
        &self.warnings
    }

    /// How long it plays if no event comes.
    pub fn timing(&self) -> Timing {
        self.stage.extent(&self.stage.timeline).into()
    }

    /// Its animations, with the intervals that begin by a time, if no event comes.
    pub fn animations(&self, until: Time) -> Vec<Animation> {
        animations(&self.stage.timeline, until)
    }

    /// Adds the document's name to an error.
    pub(crate) fn blame(&self, error: Error) -> Error {
        self.name.iter().fold(error, Error::in_file)
    }
}

pub(super) fn animations(timeline: &Timeline, until: Time) -> Vec<Animation> {
    let describe = |mut listing: crate::animation::Listing| {
        let mut intervals = Vec::new();
        let continues = listing.intervals.any(|(begin, end)| {
            let enough = !intervals.is_empty() && begin > until || intervals.len() == MOST_INTERVALS;
            intervals.extend((!enough).then_some((begin, end.time())));
            enough
        });
        Animation {
            target: timeline.score.dom.label(listing.target),
            attribute: listing.attribute.to_owned(),
            source: listing.source,
            line: listing.position.line,
            intervals,
            continues,
            iteration: listing.iteration.time(),
        }
    };
    let mut animations: Vec<Animation> = timeline.listings().map(describe).collect();
    animations.sort_by_key(|animation| animation.line);
    animations
}

impl From<Extent> for Timing {
    fn from(Extent { settled, endless, period }: Extent) -> Self {
        Self { duration: (!endless).then_some(settled), repeat: period.map(|period| Loop { start: settled, period }) }
    }
}

impl fmt::Debug for Document {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.debug_struct("Document").field("name", &self.name).field("size", &self.size()).finish_non_exhaustive()
    }
}
