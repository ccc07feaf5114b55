//! What it takes to show a case beside what it is compared with.

use std::path::PathBuf;

use super::case::TestCase;
use super::image::{ComparedImage, Tolerance};
use super::options::CheckOptions;
use super::references::ReferenceCase;
use super::snapshot::SnapshotCase;
use crate::base::error::Result;
use crate::player::frame_source::PlayerSetup;
use crate::{Color, ColorScheme, Document, Event, LoadOptions, RenderOptions, Time};

/// How a case is played, and what it is compared with.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct CaseSetup {
    /// The document, with any `#fragment`.
    pub file: PathBuf,
    /// The document itself, if it is made from its file, as that of a page of HTML is.
    pub document: Option<Document>,
    /// How it is loaded.
    pub load: LoadOptions,
    /// The colour scheme that `load` has.
    pub color_scheme: ColorScheme,
    /// How it is drawn.
    pub render: RenderOptions,
    /// What it is sent.
    pub events: Vec<(Time, Event)>,
    /// What it should look like.
    pub expected: Expectation,
    /// How an expected document is drawn.
    pub expected_render: RenderOptions,
    /// What to call the expected picture, and the actual one.
    pub headings: [&'static str; 2],
}

/// What a case should look like.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Expectation {
    /// Another document, such as this one as it was when its snapshot was recorded, and how closely.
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
            document: None,
            load: options.load_options.clone(),
            color_scheme: ColorScheme::Light,
            render: options.render_options.clone(),
            events: Vec::new(),
            expected: Expectation::Missing,
            expected_render: options.render_options.clone(),
            headings: case.headings(),
        };

        // If something cannot be loaded, the verdict says why.
        let _ = setup.fill_in(case, &options.clone().timeout(None));
        if setup.load.preferences.prefers_dark {
            setup.color_scheme = ColorScheme::Dark;
        }
        setup
    }

    fn fill_in(&mut self, case: &TestCase, options: &CheckOptions) -> Result<()> {
        match case {
            TestCase::References(case) => {
                self.load = options.load_options_in(&case.folder);
                self.render = options.render_options(case.size);
                self.events = case.events.clone();
                self.expected = Expectation::References(References {
                    case: Box::new(case.clone()),
                    options: Box::new(options.clone()),
                });
            }
            TestCase::Snapshot(case) => self.fill_in_snapshot(case, &case.own_options(options)?)?,
            TestCase::Pair(case) => {
                let pair = case.open(options)?;
                self.compare(&pair.setups[1], &pair.setups[0], pair.tolerance);
            }
            TestCase::Reftest(test) => {
                let setups = test.setups(options)?;
                self.document = Some(setups[0].document.clone());
                self.compare(
                    &setups[0],
                    &setups[1],
                    Tolerance::Levels(test.references[0].fuzz.levels),
                );
            }
            TestCase::Skipped(_) | TestCase::Unreadable(..) => {}
        }
        Ok(())
    }

    fn fill_in_snapshot(&mut self, case: &SnapshotCase, options: &CheckOptions) -> Result<()> {
        self.load = options.load_options_in(&case.folder);

        if let Some(row) = &case.row {
            let recorded = PlayerSetup::new(
                case.recorded_document(row, options)?,
                options.render_options(row.canvas()),
                row.settings.parsed_events()?,
            );
            self.compare(&recorded, &recorded, Tolerance::Levels(options.tolerance));
        }
        Ok(())
    }

    fn compare(&mut self, actual: &PlayerSetup, expected: &PlayerSetup, tolerance: Tolerance) {
        self.render = actual.options.clone();
        self.events = actual.events.clone();
        self.expected = Expectation::Document(expected.document.clone(), tolerance);
        self.expected_render = expected.options.clone();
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
