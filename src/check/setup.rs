//! What it takes to show a case beside what it is compared with.

use std::path::PathBuf;

use super::case::TestCase;
use super::image::{ComparedImage, Tolerance};
use super::options::CheckOptions;
use super::references::ReferenceCase;
use crate::base::error::Result;
use crate::{Color, Document, Event, LoadOptions, RenderOptions, Time};

/// How a case is played, and what it is compared with.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct CaseSetup {
    /// The document, with any `#fragment`.
    pub file: PathBuf,
    /// How it is loaded.
    pub load: LoadOptions,
    /// How it is drawn.
    pub render: RenderOptions,
    /// What it is sent.
    pub events: Vec<(Time, Event)>,
    /// What it should look like.
    pub expected: Expectation,
}

/// What a case should look like.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Expectation {
    /// The document as it was when its snapshot was recorded, and how closely.
    Document(Document, Tolerance),
    /// Pictures of some moments.
    References(References),
    /// The case has no snapshot, or one that cannot be read.
    Missing,
}

/// The pictures that a case lists. There is at least one.
#[derive(Clone, Debug)]
pub struct References {
    case: Box<ReferenceCase>,
    options: Box<CheckOptions>,
}

impl CaseSetup {
    pub(super) fn of(case: &TestCase, options: &CheckOptions) -> Self {
        let mut setup = Self {
            file: case.document_path(),
            load: options.load_options_in(case.folder()),
            render: options.render_options.clone(),
            events: Vec::new(),
            expected: Expectation::Missing,
        };

        match case {
            TestCase::References(case) => {
                setup.render = options.render_options(case.size);
                setup.events = case.events.clone();
                setup.expected = Expectation::References(References {
                    case: Box::new(case.clone()),
                    options: Box::new(options.clone()),
                });
            }
            TestCase::Snapshot(case) => {
                if let Some(row) = &case.row
                    && let Ok(recorded) = case.recorded_document(row, options)
                {
                    setup.render = options.render_options(row.canvas());
                    setup.events = row.settings.parsed_events().unwrap_or_default();
                    setup.expected =
                        Expectation::Document(recorded, Tolerance::Levels(options.tolerance));
                }
            }
        }
        setup
    }
}

impl References {
    /// What the document is drawn over to be compared.
    pub fn background(&self) -> Color {
        self.case.background
    }

    /// The time of each picture, in the order of the manifest and of the verdict's moments.
    pub fn times(&self) -> Vec<Time> {
        self.case.frames.iter().map(|frame| frame.time).collect()
    }

    /// The index of the picture that is nearest to a time.
    pub fn nearest(&self, time: Time) -> usize {
        self.case.nearest_frame(time)
    }

    /// How many pixels may be wrong in the picture that is nearest to a time.
    pub fn allowed_near(&self, time: Time) -> usize {
        self.case.frames[self.nearest(time)].allowed
    }

    /// Reads the picture that is nearest to a time, and puts it over the background.
    pub fn picture_near(&self, time: Time) -> Result<ComparedImage> {
        self.case
            .reference(&self.options, &self.case.frames[self.nearest(time)])
    }
}
